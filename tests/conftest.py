import gc
from types import SimpleNamespace

import pytest
from audit import Audit
from hypothesis import HealthCheck, settings

from sage_conformal import limits, models

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=20,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--audit-rank", type=int, default=2, help="check facts up to this rank")
    parser.addoption("--seeds", type=int, default=2, help="random cases of each kind")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("seeds")))


@pytest.fixture(scope="module", autouse=True)
def collector():
    """Dask and xdist have threads, and PARI is corrupted if one of those frees its objects."""
    gc.disable()
    yield
    gc.collect()


@pytest.fixture(autouse=True)
def young_garbage():
    yield
    gc.collect(1)


@pytest.fixture(autouse=True)
def audit(request, monkeypatch):
    """Every test runs with the facts of its small systems checked."""
    audit = Audit(request.config.getoption("audit_rank"))
    audit.watch(monkeypatch)
    yield audit
    audit.drain()


@pytest.fixture(scope="session")
def a3():
    """The objects of section IV of the paper, in its coordinates."""
    M = models.calogero("D3")
    S, (p1, p2, p3) = M.spherical(), M.momenta()
    I3 = M.liouville_integral(3 * p1 * p2 * p3)
    I4 = M.liouville_integral(p1**2 * p2**2 + p1**2 * p3**2 + p2**2 * p3**2)
    cubic, quartic = S.multiplet(I3), S.multiplet(I4)
    integrals = {
        "I": S.hamiltonian(),
        "J2": quartic.linear_integral(),
        "Ja": cubic.bilinear_integral(1 / 2),
        "Jb": cubic.bilinear_integral(3 / 2),
    }
    return SimpleNamespace(
        M=M, S=S, I3=I3, I4=I4, cubic=cubic, quartic=quartic, integrals=integrals, **integrals
    )


@pytest.fixture
def small_memory():
    before, limits.memory = limits.memory, 10**7
    yield
    limits.memory = before

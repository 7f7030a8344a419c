import gc
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest
from audit import Audit
from hypothesis import HealthCheck, settings
from marks import long_except
from operator_audit import OperatorAudit

from sage_conformal import limits, models
from sage_conformal._runtime import deadlines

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
    parser.addoption("--seeds", type=int, default=3, help="random cases of each kind")
    parser.addoption("--whole-algebras", default="", help="further types, such as B4,F4,A4,H4")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        seeds = range(metafunc.config.getoption("seeds"))
        metafunc.parametrize("seed", long_except(seeds, 0))


@pytest.fixture
def random(request, seed):
    """The name of a test holds its seed and its other parameters."""
    return Random(request.node.name)


@pytest.fixture(scope="module", autouse=True)
def collector():
    """Dask and xdist have threads, and PARI is corrupted if one of those frees its objects."""
    gc.disable()
    yield
    gc.collect()
    gc.freeze()  # what is left will stay, so later collections need not walk through it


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


@pytest.fixture(autouse=True)
def operator_audit(audit, monkeypatch):
    operator_audit = OperatorAudit(audit.rank)
    operator_audit.watch(monkeypatch)
    yield operator_audit
    operator_audit.drain()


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
def ticking(monkeypatch):
    """A clock that ticks at each look puts a deadline at the same place on any machine."""
    monkeypatch.setattr(deadlines, "monotonic", count().__next__)
    monkeypatch.setattr(deadlines, "_next_look", 0)


@pytest.fixture
def small_memory():
    before, limits.memory = limits.memory, 10**7
    yield
    limits.memory = before

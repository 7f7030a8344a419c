"""Deadlines, on clocks that do not depend on the speed of the machine."""

import os
import subprocess
import sys
import threading
from itertools import count

import pytest
from sage.all import var

from sage_conformal import ConformalMechanics, TooLargeError, models, time_limit
from sage_conformal._runtime import deadlines
from sage_conformal._runtime.forks import in_child


def fresh(name, tag):
    return models.calogero(name, g=var(f"g_{tag}"))


CALLS = {
    "find_integrals": lambda M, S, t: M.find_integrals(1, timeout=t),
    "special_parameters": lambda M, S, t: S.special_parameters(4, timeout=t),
    "known_integrals": lambda M, S, t: M.known_integrals(3, timeout=t),
    "independent_integrals": lambda M, S, t: S.independent_integrals(timeout=t),
    "commuting_integrals": lambda M, S, t: S.commuting_integrals(timeout=t),
    "integrals_of_order": lambda M, S, t: S.integrals_of_order(6, timeout=t),
    "centralizer": lambda M, S, t: S.centralizer([], 4, timeout=t),
    "hilbert_series": lambda M, S, t: models.calogero("B11").spherical().hilbert_series(t),
    "integral_counts": lambda M, S, t: S.integral_counts(77, timeout=t),
    "express": lambda M, S, t: S.express(S.hamiltonian() ** 2, [S.hamiltonian()], timeout=t),
    "rank": lambda M, S, t: M.rank(M.liouville_integrals(), timeout=t),
    "is_integral": lambda M, S, t: M.is_integral(M.coordinates()[0], timeout=t),
    "multiplet": lambda M, S, t: S.multiplet(M.liouville_integrals()[1], timeout=t),
    "expand": lambda M, S, t: M.liouville_integrals()[2].expand(timeout=t),
    "harmonics": lambda M, S, t: S.quantum().harmonics(12, timeout=t),
    "eigenvalues": lambda M, S, t: S.quantum().eigenvalues(S.quantum().hamiltonian(), 4, t),
    "intertwiners": lambda M, S, t: S.quantum().intertwiners(timeout=t),
    "action": lambda M, S, t: M.quantum().casimir()(M.coordinates()[0], timeout=t),
    "symbol": lambda M, S, t: M.quantum().liouville_integrals()[1].expression(timeout=t),
    "trajectory": lambda M, S, t: M.trajectory((4, 2, 1), (0, 1, 0), timeout=t, g_trajectory=1),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_with_no_partial_result_raises(name, ticking):
    M = fresh("B3", name)
    with pytest.raises(TimeoutError, match="within 2 s"):
        CALLS[name](M, M.spherical(), 2)


def test_an_algebra_that_is_cut_anywhere_claims_only_what_is_true(ticking):
    S, tables = fresh("A3", "cut").spherical(), []
    for ticks in (int(2.5**k) for k in count()):
        tables.append(algebra := S.symmetry_algebra(timeout=ticks))
        if algebra.is_complete():
            break
    assert list(algebra.orders().values()) == [2, 4, 6, 9]  # as in the paper's Hilbert series
    assert len({repr(table) for table in tables}) > 4
    for table in tables[:-1]:
        assert not table.generates_all_integrals() or table.relations().is_complete()
        for pair, value in table.brackets().items():
            assert algebra.ring()(str(value)) == algebra.brackets()[pair]
        bound = table.relations().weight_bound()
        if len(table.generators()) == 4 and not any(table.relations().gens()):
            assert bound < 18  # the weight of J9^2


def test_typed_generators_that_were_not_checked_are_not_claimed(ticking):
    x, y, px, py, a = var("x y px py a_unchecked")
    M = ConformalMechanics((px**2 + py**2) / 2 + a / x**2, [x, y], [px, py])
    algebra = M.symmetry_algebra({"P": py, "wrong": px}, timeout=1)
    assert "wrong" not in algebra.generators() and "time ran out" in repr(algebra)
    assert not algebra.is_complete()


def test_generators_say_how_far_they_came(ticking):
    S = fresh("A4", "late").spherical()
    found = S.minimal_generators(8, timeout=300)
    assert not found.is_complete and "time ran out on the way to 8" in found.statement
    assert found == S.minimal_generators(8)[: len(found)]


def test_an_outer_limit_is_not_swallowed(ticking):
    M = fresh("A2", "outer")
    with pytest.raises(TimeoutError, match="within 9 s"), time_limit(9):
        M.relations(M.liouville_integrals(), timeout=10**6)


def test_a_timeout_works_in_a_thread(ticking):
    def search():
        with pytest.raises(TimeoutError) as raised:
            models.calogero("A25").spherical().independent_integrals(timeout=2)
        errors.append(raised.value)

    errors = []
    (thread := threading.Thread(target=search)).start()
    thread.join()
    assert errors


ALARMED = """
import signal
from sage_conformal import models
from cysignals.alarm import AlarmInterrupt, alarm

M = models.free_particle(3)
alarm(1000)
print(M.symmetry_algebra().simplified().is_closed(), signal.getitimer(signal.ITIMER_REAL)[0] > 0)
try:
    alarm(0.3)
    models.calogero("A5").spherical().symmetry_algebra(max_order=16, timeout=10**4)
except AlarmInterrupt:
    print("fired")
"""


@pytest.mark.long
def test_the_alarm_of_the_caller_still_fires():
    output = subprocess.check_output([sys.executable, "-c", ALARMED], text=True)
    assert output.split() == ["True", "True", "fired"]


def test_a_call_into_c_ends_with_its_timeout_and_its_crash_is_an_error(tmp_path, monkeypatch):
    def stuck():
        import flint

        (tmp_path / str(os.getpid())).touch()
        flint.fmpz(2**997 - 1).factor()

    # The time runs out once the child has left its number.
    monkeypatch.setattr(deadlines, "monotonic", lambda: 9 * len(os.listdir(tmp_path)))
    with pytest.raises(TimeoutError), time_limit(3):
        in_child("a factorization", stuck)
    with pytest.raises(ProcessLookupError):
        os.kill(int(*os.listdir(tmp_path)), 0)
    with pytest.raises(TooLargeError, match=r"a factorization did not fit.*limits\.memory"):
        in_child("a factorization", os.abort)

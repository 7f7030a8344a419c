"""A partial result says what it lacks and how to go on, and never passes for a whole one."""

import pickle
import time
from itertools import combinations

import pytest
from sage.all import dumps, latex, loads

from sage_conformal import limits, models, survey
from sage_conformal._classification.algebras import relations
from sage_conformal._classification.algebras.function_solver import FunctionSolver


@pytest.fixture(scope="module")
def S():
    return models.calogero("A3").spherical()


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("is_quantum", [False, True], ids=["classical", "quantum"])
def test_a_table_names_its_unknown_brackets_and_the_bound(S, is_quantum):
    system = S.quantum() if is_quantum else S
    algebra = system.symmetry_algebra(max_order=9)
    pairs = set(combinations(algebra.generators(), 2))
    assert set(algebra.unknown_brackets()) == pairs - set(algebra.brackets()) != set()
    for text in map(words, (algebra, algebra.table(), loads(dumps(algebra)))):
        assert all(f"{a}, {b}" in text for a, b in algebra.unknown_brackets())
        assert "max_order = 9; raise max_order" in text and "other brackets vanish" not in text
    assert "unknown" in latex(algebra) and "raise max_order" in words(algebra.relations())
    assert len(system.symmetry_algebra(max_order=12).unknown_brackets()) == 1


def test_a_whole_algebra_gives_no_advice(S):
    algebra = S.symmetry_algebra()
    assert algebra.unknown_brackets() == [] and "raise" not in words(algebra)


@pytest.mark.parametrize("is_quantum", [False, True], ids=["classical", "quantum"])
def test_given_generators_stop_at_the_same_bound(is_quantum):
    M = models.calogero("A2")
    M = M.quantum() if is_quantum else M
    known = M.known_integrals()
    assert "max_order = 5; raise max_order" in words(M.symmetry_algebra(known, max_order=5))
    assert M.symmetry_algebra(known, max_order=6).unknown_brackets() == []


def test_lack_of_time_is_named(ticking):
    algebra = models.calogero("B4").spherical().symmetry_algebra(max_order=30, timeout=50)
    assert "raise the timeout" in words(algebra) and not algebra.is_complete()


def test_lack_of_memory_is_named_and_raising_it_helps(monkeypatch):
    monkeypatch.setattr(relations, "_MOST_UNKNOWNS", 1)
    I = (S := models.calogero("B2").spherical()).hamiltonian()
    assert f"limits.memory = {limits.memory:,}" in words(S.relations([I**2, I**3]))
    monkeypatch.setattr(limits, "memory", 100 * limits.memory)
    assert S.relations([I**2, I**3]).is_complete()


def test_the_most_generators_are_named_and_the_advice_works(monkeypatch):
    monkeypatch.setattr(FunctionSolver, "most_generators", 2)
    M = models.free_particle(3)
    A, B = (M.known_integrals()[name] for name in ("L12", "L23"))
    assert "give the unknown brackets among the generators" in words(M.symmetry_algebra([A, B]))
    assert M.symmetry_algebra([A, B, A.bracket(B)]).is_closed()


def test_relations_name_their_own_bound(S):
    I = S.hamiltonian()
    ideal = S.relations([I**2, I**3], max_weight=10)
    for text in (words(ideal), words(loads(dumps(ideal)))):
        assert "higher weight are unknown" in text and "raise max_weight" in text
    assert "unknown" not in words(S.relations([I**2, I**3], max_weight=12))


def test_a_forgotten_call_has_the_value_of_the_call(S):
    partial, whole = S.symmetry_algebra(max_order=9), S.symmetry_algebra()
    operators, I = S.quantum().symmetry_algebra(max_order=9), S.hamiltonian()
    for name in ("is_complete", "is_closed", "generates_all_integrals"):
        assert getattr(whole, name) and getattr(whole, name)() is True
        assert not getattr(partial, name) and not getattr(operators, name)
        assert getattr(partial, name) == False != getattr(whole, name)  # noqa: E712
    assert not partial.relations().is_complete and not operators.relations().is_complete
    assert not I.is_zero and not I.is_one and (I - I).is_zero and not (I - I).is_unit
    assert not S.quantum().hamiltonian().is_zero
    mixed = S.relations([I, I**2 + 1])
    assert not (mixed.is_zero or mixed.is_homogeneous() or mixed.is_homogeneous)
    assert pickle.loads(pickle.dumps(whole.is_complete))()
    for needs_an_argument in (S.is_integral, S.rank([I]).certificate.verify):
        with pytest.raises(TypeError, match="missing 1 required"):
            bool(needs_an_argument)


def test_the_attributes_of_lists_are_bools(S):
    flags = S.independent_integrals().is_complete, S.rank([S.hamiltonian()]).is_proved
    assert all(type(flag) is bool for flag in flags)


def test_a_simplified_algebra_tells_old_generators_from_new():
    algebra = models.calogero("A2").symmetry_algebra().simplified()
    assert r"I_{\mathrm{3}} &:= \frac{1}{2}\,{I_{\mathrm{3}}}^{\mathrm{old}}" in latex(algebra)
    assert "I3 := 1/2*I3_old" in str(algebra)


def pause(system):
    time.sleep(1)


@pytest.mark.long
def test_a_stored_timeout_is_run_again_with_no_limit(tmp_path):
    statuses = [
        survey(pause, ["A1"], directory=tmp_path, timeout=timeout).records[0]["status"]
        for timeout in (0.1, None)
    ]
    assert statuses == ["timeout", "ok"]

"""The same questions, put to H, I and a radial Hamiltonian, as functions and as operators."""

import pytest
from audit import is_conserved
from sage.all import SR
from systems import PLANE, a, x, y

from sage_conformal import ConformalMechanics, models
from sage_conformal.mechanics import NamedIntegrals

BASES = {"typed": lambda: PLANE, "catalog": lambda: models.calogero("A2")}
PARTS = {
    "H": lambda M: M,
    "I": lambda M: M.spherical(),
    "radial": lambda M: M.spherical().oscillator(1),
    "quantum H": lambda M: M.quantum(),
    "quantum I": lambda M: M.quantum().spherical(),
}


@pytest.fixture(params=[(base, part) for base in BASES for part in PARTS], ids=" ".join)
def system(request):
    base, part = request.param
    return PARTS[part](BASES[base]())


def test_known_integrals_have_one_type_and_are_conserved(system):
    known = system.known_integrals()
    assert type(known) is NamedIntegrals and system.hamiltonian() in known.values()
    H = system.hamiltonian().expand()
    assert all(F.parent() is system and not H.bracket(F.expand()) for F in known.values())


def test_the_generator_of_a_one_element_algebra_must_be_conserved(system):
    algebra = system.symmetry_algebra({"E": system.hamiltonian()})
    assert list(algebra.generators()) == ["E"] and algebra.is_complete()
    moving = system.some_elements()[-1 if system == system.conformal() else 1]
    with pytest.raises(ValueError, match="F2 is not conserved"):
        system.symmetry_algebra([system.hamiltonian(), moving])


def test_related_systems_lead_back(system):
    assert system.conformal().spherical() is system.spherical()
    assert system.classical().conformal().quantum() is system.conformal().quantum()
    assert system.conformal().has_coerce_map_from(system.spherical())
    assert not system.spherical().has_coerce_map_from(system.conformal())


@pytest.mark.parametrize("part", ["H", "quantum H"])
def test_one_driver_adds_the_same_brackets_to_functions_and_to_operators(part):
    system = PARTS[part](models.free_particle(3))
    known = system.known_integrals()
    algebra = system.symmetry_algebra({"A": known["L12"], "P": known["P1"]})
    assert list(algebra.generators()) == ["A", "P", "A_P"]
    P, Q = algebra.ring().gens()[1:3]
    assert algebra.brackets() == {("A", "P"): Q, ("A", "A_P"): -P, ("P", "A_P"): 0}
    assert algebra.generators()["A_P"] == known["L12"].bracket(known["P1"])


@pytest.mark.parametrize("part", PARTS)
def test_an_algebra_with_no_time_says_what_is_missing(part, ticking):
    algebra = PARTS[part](models.inverse_squares(3)).symmetry_algebra(timeout=1)
    assert not algebra.is_complete() and "raise the timeout" in algebra.statement


def test_a_subclass_keeps_its_class_with_new_parameters():
    class Mine(ConformalMechanics):
        pass

    px, py = PLANE.momenta()
    M = Mine(px**2 + py**2 + a / x**2, [x, y], [px, py])
    assert isinstance((M.hamiltonian() * SR.var("w")).parent(), Mine)
    assert is_conserved(M.subs(a=1).minimal_generators(1)[0])

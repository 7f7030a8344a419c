"""Each entry of the catalog has its known integrals, and the search finds them."""

import pytest
from sage.all import QQ, SR, sin

from sage_conformal import models

HALF = QQ(1) / 2

#: Each system with its number of independent integrals of H.
CATALOG = {
    "free 1": (lambda: models.free_particle(1), 1),
    "free 3": (models.free_particle, 5),
    "conformal particle": (models.conformal_particle, 1),
    "two particles": (lambda: models.calogero_with_center_of_mass(2), 3),
    "three particles": (lambda: models.calogero_with_center_of_mass(3), 5),
    "Higgs": (lambda: models.cuboctahedric_higgs_oscillator().conformal(), 5),
    "inverse squares 3": (models.inverse_squares, 5),
    "inverse squares 4": (lambda: models.inverse_squares(4), 7),
    "TTW 1": (lambda: models.ttw(1), 3),
    "TTW 2": (lambda: models.ttw(2), 3),
    "TTW 1/2": (lambda: models.ttw(HALF), 3),
    "TTW 3/2": (lambda: models.ttw(1.5), 3),
    "dihedral 2/3": (lambda: models.dihedral("2/3"), 3),
    "monopole": (models.charge_monopole, 4),
}


@pytest.mark.parametrize("name", CATALOG)
def test_known_integrals(name):
    build, rank = CATALOG[name]
    M = build()
    known = M.known_integrals()
    assert all(M.hamiltonian().expand().bracket(F.expand()) == 0 for F in known.values())
    assert M.rank(known) == rank
    S = M.spherical()
    assert all(
        S.hamiltonian().expand().bracket(J.expand()) == 0 for J in S.known_integrals().values()
    )


@pytest.mark.parametrize(
    "name, integral, order",
    [
        ("free 3", "P2", None),
        ("free 3", "L13", None),
        ("conformal particle", "H", None),
        ("three particles", "I1", None),
        ("three particles", "I3", None),
        ("three particles", "W1", 2),
        ("Higgs", "I3", None),
        ("Higgs", "I4", None),
        ("inverse squares 3", "H2", None),
        ("inverse squares 3", "I13", None),
        ("inverse squares 4", "I24", None),
        ("TTW 1", "A", None),
        ("TTW 1", "B", None),
        ("TTW 2", "A", None),
        ("TTW 1/2", "B", 5),
        ("TTW 3/2", "B", 9),
        ("monopole", "J1", None),
    ],
)
def test_the_search_finds_them(name, integral, order):
    M = CATALOG[name][0]()
    wanted = M.known_integrals()[integral]
    found = M.find_integrals(wanted.spin(), order)
    assert all(M.hamiltonian().expand().bracket(F.expand()) == 0 for F in found)
    assert "ansatz" in found.statement and not found.is_complete
    ideal = M.relations([*found, wanted], max_weight=max(F.order() for F in [*found, wanted]))
    names = ideal.ring().gens()[: len(found) + 1]
    assert any(
        f.derivative(names[-1]) and not any(f.derivative(names[-1]).derivative(v) for v in names)
        for f in ideal.gens()
    )


def test_the_search_finds_nothing_else():
    assert len(models.inverse_squares(3).find_integrals(1)) == 3
    assert len(models.inverse_squares(3).find_integrals(HALF)) == 0
    assert len(models.free_particle(3).find_integrals(0)) == 1 + 3 + 6


def test_the_monopole_has_the_rotation_algebra():
    M = models.charge_monopole()
    J = M.known_integrals()
    assert J["J1"].bracket(J["J2"]) == -J["J3"]


def test_the_dihedral_model_is_calogeros():
    phi, p_phi, g = SR.var("phi p_phi g")
    assert models.dihedral(5).casimir() == p_phi**2 + 25 * g**2 / sin(5 * phi) ** 2
    assert (
        models.calogero("I2(5)")(models.dihedral(5).hamiltonian().expression())
        == models.calogero("I2(5)").hamiltonian()
    )

"""Each entry of the catalog has its known integrals, and the search finds them."""

from itertools import combinations, permutations
from random import Random

import precise
import pytest
from marks import long
from sage.all import QQ, SR, PolynomialRing, cos, diagonal_matrix, matrix, sin, vector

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
    "spins 2": (lambda: models.spin_calogero(2), 3),
    "spins 3": (models.spin_calogero, 6),
    "Wolfes": (models.wolfes, 4),
    "TTW k": (lambda: models.ttw(SR.var("k")), 1),
    "Neumann 3": (lambda: models.neumann().conformal(), 2),
    "Neumann 4": (lambda: models.neumann([1, 1, 2, 5]).conformal(), 3),
    "Higgs oscillator": (lambda: models.higgs_oscillator().conformal(), 4),
    "Kepler": (lambda: models.kepler_on_sphere().conformal(), 4),
    "Gaffet": (lambda: models.gaffet().conformal(), 2),
    "Reissner-Nordström": (models.near_horizon_reissner_nordstrom, 4),
    "Kerr": (models.near_horizon_kerr, 2),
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
        long("Higgs", "I4", None),
        ("inverse squares 3", "H2", None),
        ("inverse squares 3", "I13", None),
        long("inverse squares 4", "I24", None),
        ("TTW 1", "A", None),
        ("TTW 1", "B", None),
        long("TTW 2", "A", None),
        ("TTW 1/2", "B", 5),
        long("TTW 3/2", "B", 9),
        ("monopole", "J1", None),
    ],
)
def test_the_search_finds_them(name, integral, order):
    M = CATALOG[name][0]()
    wanted = M.known_integrals()[integral]
    found = M.find_integrals(wanted.spin(), order)
    assert all(M.hamiltonian().expand().bracket(F.expand()) == 0 for F in found)
    assert found.is_complete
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


def in_a_fraction_field(M):
    """Return its x and p there, and a map of its elements, by way of their text."""
    variables = (*M.coordinates(), *M.momenta(), *M.internal_variables(), *M.parameters())
    field = PolynomialRing(QQ, list(map(str, variables))).fraction_field()
    n = len(M.coordinates())
    return field.gens()[:n], field.gens()[n : 2 * n], lambda F: field(str(M(F).expression()))


def rate(f, velocities):
    return sum(f.derivative(variable) * velocity for variable, velocity in velocities.items())


def rank_at_a_point(functions, variables):
    point = {variable: 2**i + i % 3 for i, variable in enumerate(variables)}
    return matrix(QQ, [[f.derivative(v).subs(point) for v in point] for f in functions]).rank()


def newtons_equations(H, x, p):
    return {
        **dict(zip(x, p, strict=True)),
        **{b: -H.derivative(a) for a, b in zip(x, p, strict=True)},
    }


@pytest.mark.parametrize("n", [3, long(4)])
def test_spin_calogero_against_its_equations_of_motion(n):
    """The spins move as ds/dt = [B, s], where B has s_ij/(x_i - x_j)^2 off its diagonal."""
    M = models.spin_calogero(n)
    x, p, plain = in_a_fraction_field(M)
    spins = dict(zip(combinations(range(n), 2), M.internal_variables(), strict=True))
    upper = matrix(n, n, {pair: plain(spin) for pair, spin in spins.items()})
    s = upper - upper.T
    L = matrix(n, n, lambda i, j: p[i] if i == j else s[i, j] / (x[i] - x[j]))
    B = matrix(n, n, lambda i, j: 0 if i == j else s[i, j] / (x[i] - x[j]) ** 2)
    H, turning = (L**2).trace() / 2, B * s - s * B
    velocities = newtons_equations(H, x, p) | {s[pair]: turning[pair] for pair in spins}
    known = {name: plain(F) for name, F in M.known_integrals().items() if name != "L4"}
    assert known["H"] == H and known["L3"] == (L**3).trace()
    assert known["L2S2"] == (L**2 * s**2).trace()
    assert all(rate(known[name], velocities) == 0 for name in (known if n == 3 else ["L1S2"]))
    assert n > 3 or rank_at_a_point(known.values(), velocities) == 6
    for pair, spin in spins.items():
        assert plain(M.hamiltonian().bracket(spin)) == turning[pair]


@pytest.mark.long
def test_wolfes_against_newtons_equations():
    M = models.wolfes(2, 3)
    x, p, plain = in_a_fraction_field(M)
    potential = sum(4 / (u - v) ** 2 + 27 / (u + v - 2 * w) ** 2 for u, v, w in permutations(x))
    H = (sum(b**2 for b in p) + potential) / 2
    known = {name: plain(F) for name, F in M.known_integrals().items()}
    assert known["H"] == H
    assert all(rate(f, newtons_equations(H, x, p)) == 0 for f in known.values())
    assert rank_at_a_point(known.values(), [*x, *p]) == 4


@pytest.mark.parametrize(
    "name", ["Neumann 4", "Higgs oscillator", "Kepler", "Gaffet", "Reissner-Nordström", "Kerr"]
)
def test_known_integrals_by_numerical_derivatives(name):
    M, random = CATALOG[name][0](), Random(name)
    x, p = ([str(v) for v in group] for group in (M.coordinates(), M.momenta()))
    point = {v: precise.C(random.uniform(-2, 2)) for v in (*x, *p, *map(str, M.parameters()))}
    canonical = dict.fromkeys(zip(p, x, strict=True), lambda _: 1)
    H = precise.compiled(M.hamiltonian().expression())
    for F in (*M.known_integrals().values(), M.casimir()):
        rate = precise.bracket(H, precise.compiled(F.expression()), canonical)
        assert precise.is_close(rate(point), 0)


def test_the_kerr_particle_is_on_its_mass_shell():
    """The metric is that of Bardeen and Horowitz, with the radius of the throat 1."""
    M = models.near_horizon_kerr()
    (r, theta, _), (p_r, p_theta, p_phi), (m,) = M.coordinates(), M.momenta(), M.parameters()
    warp = 1 + cos(theta) ** 2
    drag = vector([r, 0, 0, 1])
    metric = warp * diagonal_matrix([-(r**2), r**-2, 1, 0])
    metric += 4 * sin(theta) ** 2 / warp * drag.outer_product(drag)
    momentum = vector([-M.hamiltonian().expression(), p_r, p_theta, p_phi])
    assert M(momentum * metric.inverse() * momentum) == -(m**2)


def test_a_symbolic_ttw_model_has_the_rational_ones():
    k = SR.var("k")
    M = models.ttw(k)
    force = M.casimir().bracket(M.momenta()[1])
    for value in (2, HALF * 3):
        assert "A" in M.subs(k=value).known_integrals()
        N = models.ttw(value)
        assert force.subs(k=value) == N.casimir().bracket(N.momenta()[1])


def test_the_runge_lenz_vector_closes():
    algebra = models.kepler_on_sphere().conformal().symmetry_algebra()
    _, L, Ax, Ay, I, _ = algebra.ring().gens()
    assert algebra.is_closed() and algebra.bracket(Ax, Ay) == L * (I - 2 * L**2)

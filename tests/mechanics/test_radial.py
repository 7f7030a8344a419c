"""Spherical systems in an oscillator or a Coulomb potential."""

from itertools import combinations, combinations_with_replacement

import numpy
import oracle
import pytest
from audit import is_conserved
from central_motion import calogero_potential, motion
from marks import long, long_except
from sage.all import (
    QQ,
    SR,
    dumps,
    exp,
    function,
    latex,
    loads,
    sin,
    sqrt,
    var,
    vector,
)
from sage.all import TestSuite as Suite

from sage_conformal import ConformalMechanics, RadialMechanics, models, survey

omega, gamma, kappa, r, a, u, v, pu, pv = var("omega gamma kappa r a u v pu pv")
V = function("V")


def sphere(name, **couplings):
    return models.calogero(name, **couplings).spherical()


def free(dimension):
    M = models.free_particle(dimension)
    return M.spherical(), vector(M.coordinates()), vector(M.momenta())


# Known integrals and algebras


@pytest.mark.parametrize("curvature", [0, kappa])
def test_the_runge_lenz_vector_and_its_algebra(curvature):
    """With a curvature it is that of Higgs. The flat algebra is so(4) at a negative energy."""
    S, x, p = free(3)
    C, moved, L = S.coulomb(gamma, curvature), p + curvature * (x * p) * x, x.cross_product(p)
    algebra = C.symmetry_algebra()
    A = [algebra.generators()[f"R_P{i}"] for i in (1, 2, 3)]
    assert A == list(moved.cross_product(L) - gamma * x / sqrt(x * x))
    H, *rotations = map(SR, algebra.ring().gens()[:4])
    square = sum(entry**2 for entry in rotations)
    for (i, j), rotation in zip(combinations((1, 2, 3), 2), rotations, strict=True):
        expected = algebra.ring()(2 * (H - curvature * square) * rotation)
        assert algebra.bracket(f"R_P{i}", f"R_P{j}") - expected in algebra.relations()
    assert algebra.is_closed() and len(algebra.generators()) == 7
    assert sum(f * f for f in A) == gamma**2 + (2 * C.hamiltonian() - curvature * L * L) * (L * L)


@pytest.mark.parametrize("curvature", [0, kappa])
def test_the_tensor_of_fradkin(curvature):
    S, x, p = free(3)
    known, moved = S.oscillator(omega, curvature).known_integrals(), p + curvature * (x * p) * x
    for i, j in combinations_with_replacement(range(3), 2):
        assert known[f"R_P{i + 1}_P{j + 1}"] == moved[i] * moved[j] + omega**2 * x[i] * x[j]


def test_the_cubic_algebra_of_higgs():
    O = free(2)[0].oscillator(omega, kappa)
    known = O.known_integrals()
    A, B = (known["R_P1_P1"] - known["R_P2_P2"]) / 2, known["R_P1_P2"]
    algebra = O.symmetry_algebra({"H": known["H"], "L": known["L12"], "A": A, "B": B})
    H, L, A, B, k, w = algebra.ring().gens()
    assert (algebra.bracket(L, A), algebra.bracket(L, B)) == (-2 * B, 2 * A)
    assert algebra.bracket(A, B) == -2 * (w**2 + k * H) * L + k**2 * L**3
    (relation,) = algebra.relations().gens()
    assert relation == A**2 + B**2 - (H - k * L**2 / 2) ** 2 + w**2 * L**2
    assert algebra.is_complete() and algebra.simplified().generators()["H"] == known["H"]


def test_the_trace_of_the_lax_matrices_of_perelomov():
    """In a trap, L + i omega X and L - i omega X move by commutators, up to opposite phases."""
    M = models.calogero_with_center_of_mass(3)
    O, L = M.spherical().oscillator(omega), M.lax_matrix()
    X = L.parent()([[M(x) * (i == j) for j in range(3)] for i, x in enumerate(M.coordinates())])
    square = L * L
    second = (square * X * X).trace() * 4 + (L * X * L * X).trace() * 2
    expected = (square * square).trace() + omega**2 * second / 3 + omega**4 * (X**4).trace()
    assert O.radial_integral((square * square).trace()) == expected


@pytest.mark.parametrize("k", [1, 2, QQ(3) / 2, QQ(1) / 3])
@pytest.mark.parametrize("build", [models.tremblay_turbiner_winternitz, models.post_winternitz])
def test_the_order_in_a_wedge(build, k):
    """For k = a/b, the angular factor has order 2b and the radial one 2a; its odd part loses 1."""
    O, k = build(k), QQ(k)
    found = O.independent_integrals()
    assert [J.order() for J in found] == [2, 2, 2 * (k.numer() + k.denom()) - 1]
    assert not O.hamiltonian().expand().bracket(found[-1].expand())


def test_the_hamiltonians_of_the_catalog():
    C = models.post_winternitz(3, 1, a)
    (r, phi), (p_r, p_phi) = C.coordinates(), C.momenta()
    walls = 9 * (1 / (1 - sin(3 * phi / 2) ** 2) + a / sin(3 * phi / 2) ** 2) / 4
    assert C.hamiltonian() == p_r**2 / 2 + (p_phi**2 + walls) / (2 * r**2) - gamma / r
    O = models.smorodinsky_winternitz([1, a], 3)
    (x, y), (px, py) = O.coordinates(), O.momenta()
    assert O.hamiltonian() == (px**2 + py**2 + 9 * x**2 + 9 * y**2) / 2 + 1 / x**2 + a / y**2
    algebra = O.symmetry_algebra()
    generators, at = algebra.generators(), ((1, 2), (3, -5))
    values = {name: J.evaluate(*at, a=7) for name, J in generators.items()}
    assert algebra.is_closed()
    for (left, right), f in algebra.brackets().items():
        assert f(**values, a=7) == generators[left].bracket(generators[right]).evaluate(*at, a=7)
    assert models.post_winternitz(var("k")).subs(k=3) is models.post_winternitz(3)


# Against the independent flow


KINDS = {
    "oscillator": (lambda S, k: S.oscillator(2, k), lambda r: 2 * r**2),
    "coulomb": (lambda S, k: S.coulomb(30, k), lambda r: -30 / r),
    "no force": (lambda S, k: S.coulomb(0, k), lambda r: 0 * r),
    "quartic": (lambda S, k: S.radial_potential(r**4 - 1 / r, k), lambda r: r**4 - 1 / r),
}
STARTS = {
    "A3": ((1.1, 0.4, -0.3, -1.2), (0.3, -0.5, 0.9, -0.7)),
    "B3": ((1.5, 0.9, 0.4), (0.3, -0.5, 0.9)),
    "G2": ((0.3, 0.9, -1.2), (0.3, -0.5, 0.2)),
    "D4": ((1.6, 1.0, 0.5, 0.1), (0.3, -0.5, 0.9, 0.2)),
}


@pytest.mark.parametrize("curvature", [0, QQ(1) / 7, -QQ(1) / 20])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", long_except(STARTS, "G2"))
def test_every_integral_is_conserved(name, kind, curvature):
    (build, radial), S, times = KINDS[kind], sphere(name, g=QQ(1) / 2), numpy.linspace(0, 0.3, 4)
    O, walls = build(S, curvature), calogero_potential(oracle.positive_roots(name), 0.5)
    x, p = motion(walls, radial, float(curvature), *STARTS[name], times)
    found = O.independent_integrals()
    assert len(found) == 2 * len(S.conformal().degrees()) - 1 - (kind == "quartic")
    integrals = [*found, *O.known_integrals().values()]
    if kind != "quartic":
        f = S.multiplet(S.conformal().liouville_integrals()[1])
        integrals += [J for m in f.projections()[::3] for J in O.rotated_integrals(f, m)]
    for J in integrals:
        values = J.numerical()(x, p)
        assert not numpy.iscomplexobj(values) and values == pytest.approx(values[0], 1e-6, 1e-6)
    path = O.trajectory(*STARTS[name], duration=0.3, samples=4)
    assert numpy.allclose([path.coordinates, path.momenta], [x, p], atol=1e-7)


def oscillator_period(energy, strength, curvature):
    return 2 * numpy.pi / numpy.sqrt(strength**2 + 2 * curvature * energy)


def coulomb_period(energy, strength, curvature):
    """The energy is curvature N^2 / 2 - strength^2 / (2 N^2) in the action N."""
    squares = numpy.roots([curvature, -2 * energy, -(strength**2)])
    action = numpy.sqrt(squares[squares > 0].min())
    return 2 * numpy.pi / (strength**2 / action**3 + curvature * action)


@pytest.mark.parametrize("curvature", [long(0), 0.1, long(-0.02)])
@pytest.mark.parametrize(
    "kind, strength, period",
    [("oscillator", 2, oscillator_period), ("coulomb", 40, coulomb_period)],
)
@pytest.mark.parametrize("is_typed", [False, True])
def test_orbits_close(is_typed, kind, strength, period, curvature):
    S, start = sphere("A3", g=1), STARTS["A3"]
    if is_typed:
        S, start = models.ttw(3, 1, 2).spherical(), ((2, 0.3), (0.5, 1))
    O = getattr(S, kind)(a, kappa)
    energy = float(O.hamiltonian().evaluate(*start, a=strength, kappa=curvature))
    duration = period(energy, strength, curvature)
    path = O.trajectory(*start, duration=duration, samples=4, a=strength, kappa=curvature)
    states = numpy.vstack([path.coordinates, path.momenta]).T
    assert numpy.allclose(states[3], states[0], atol=1e-6)
    assert not numpy.allclose(states[1], states[0], atol=1e-2)
    assert path.values(O.hamiltonian()) == pytest.approx(energy) and len(path.plot()) > 1


# Sets of integrals


@pytest.mark.parametrize(
    "name", ["A1", "I2(7)", "A1xB2", long("H3"), long("F4"), long("A5"), long("D6"), long("E6")]
)
@pytest.mark.parametrize("kind", ["oscillator", "coulomb"])
def test_maximal_superintegrability(name, kind):
    O = getattr(sphere(name), kind)(a, kappa)
    found = O.independent_integrals()
    orders = [J.order() for J in found]
    assert len(found) == O.rank([*found, found[0] ** 2]) == 2 * len(O.conformal().degrees()) - 1
    assert found.is_complete and found.certificate.verify(found) and orders == sorted(orders)
    assert all(J.parent() is O and is_conserved(J) for J in found)


@pytest.mark.parametrize("kind", ["oscillator", "coulomb"])
def test_the_recorded_conservation_by_expansion(kind):
    O = getattr(sphere("A3"), kind)(a, kappa)
    H = O.hamiltonian().expand()
    assert not any(H.bracket(J.expand()) for J in O.known_integrals().values())


def test_an_integral_belongs_to_its_own_potential():
    S = sphere("B3")
    O, F = S.oscillator(omega), S.conformal().liouville_integrals()[1]
    J = O.radial_integral(F)
    assert O.is_integral(J * S.hamiltonian() + J**2) and not O.is_integral(J * F)
    for other in (S.oscillator(1), S.oscillator(omega, 1), S.coulomb(omega), S.conformal()):
        assert not other.is_integral(J)
    assert not O.is_integral(J.subs(omega=1)) and S.oscillator(1).is_integral(J.subs(omega=1))
    assert J.subs(omega=0) == F and not O.is_integral(J.diff(omega))


def test_any_potential_keeps_the_spherical_integrals():
    S = sphere("B3")
    O = S.radial_potential(V, kappa)
    found = O.independent_integrals()
    assert len(found) == 4 and not found.is_complete and O.rank([*found, found[2] ** 2]).is_proved
    assert not O.hamiltonian().expand().bracket(found[2].expand())
    assert O.subs({V(u): u**2 / 2}) is S.oscillator(1, kappa)
    with pytest.raises(ValueError, match="only in an oscillator or a Coulomb"):
        O.radial_integral(S.conformal().hamiltonian())


@pytest.mark.long
def test_the_relation_of_a_planar_model_at_a_point():
    O, point = models.trapped_calogero("B2", curvature=kappa), ((3, 4), (2, -7))
    at = {"g_short": 2, "g_long": 3, "kappa": 5, "omega": 7}
    algebra = O.symmetry_algebra()
    values = [*(J.evaluate(*point, **at) for J in algebra.generators().values()), *at.values()]
    by_name = dict(zip([*algebra.generators(), *at], values, strict=True))
    (relation,) = algebra.relations().gens()
    assert algebra.is_closed() and relation(**by_name) == 0
    _, _, A, B = algebra.generators().values()
    assert O.express(A.bracket(B), algebra.generators())(**by_name) == A.bracket(B).evaluate(
        *point, **at
    )


# Parents


def test_coercion():
    S = sphere("B2")
    M, O, C = S.conformal(), S.oscillator(omega), S.coulomb(1)
    assert O is S.oscillator(-omega) and (O.conformal(), O.spherical()) == (M, S)
    assert O.parameters() == (*S.parameters(), omega) and O.potential()(3) == 9 * omega**2 / 2
    for system in (S, M):
        assert (system.hamiltonian() + C.hamiltonian()).parent() is C
        assert system.hamiltonian().bracket(O.hamiltonian()).parent() is O
    assert O.hamiltonian() == M.hamiltonian() + omega**2 * M.boost()
    assert O.hamiltonian() - C.hamiltonian() == omega**2 * M.boost() + 1 / M.radius()
    assert O(M.boost()) == C(M.boost()) and "extended by a" in repr((a * O.one()).parent())
    Suite(S.coulomb(gamma, kappa)).run(raise_on_failure=True)


def test_the_ways_to_give_a_potential():
    S, x, _ = free(2)
    ways = [r**4, lambda s: s**4, (u**4).function(u), (x * x) ** 2, S.conformal().radius() ** 4]
    assert len(set(map(S.radial_potential, ways))) == 1
    found = S.radial_potential(1 - 2 / r).independent_integrals()
    assert len(found) == 3 and found.is_complete and all(map(is_conserved, found))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda S, x: S.oscillator(x), "frequency must be constant"),
        (lambda S, x: S.coulomb(1, r), "curvature must be constant"),
        (lambda S, x: S.coulomb(None), "must be a number"),
        (lambda S, x: S.oscillator("omega"), "is not an expression"),
        (lambda S, x: S.radial_potential(x**2), "not seen to depend on r"),
        (lambda S, x: S.radial_potential(lambda s: s * x), "its argument alone"),
        (lambda S, x: S.radial_potential(exp(-r)), "polar"),
        (lambda S, x: S.coulomb(gamma).trajectory((1, 0), (0, 1)), "missing parameter gamma"),
        (lambda S, x: S.coulomb(1).independent_integrals([x]), "of the conformal system"),
        (lambda S, x: S.radial_potential(u**2), "but no r"),
        (lambda S, x: S.coulomb(1, 1).trajectory((1, 0), (0, 2)), "time 0.68.* the equator"),
        (lambda S, x: S.coulomb(1, -1).trajectory((0.5, 0), (3, 3), duration=8), "hyperboloid"),
        (lambda S, x: S.coulomb(1, -1).trajectory((2, 0), (0, 1)), "outside the gnomonic"),
        (lambda S, x: S.coulomb(1 / a).subs(a=0), "singular"),
    ],
)
def test_refusals(call, message):
    S, x, _ = free(2)
    with pytest.raises((TypeError, ValueError), match=message):
        call(S, x[0])


@pytest.mark.parametrize(
    "conformal, term, potential",
    [
        ((pu**2 + pv**2) / 2 + a / u**2, 3 * u**2 + 3 * v**2, 3 * r**2),
        (pu**2 / (2 * a) + pv**2 / 2, -gamma / sqrt(a * u**2 + v**2), -gamma / r),
        ((pu**2 + pv**2) / (2 * a), -gamma / sqrt(u**2 + v**2), -gamma * sqrt(a) / r),
        ((pu**2 + pv**2 / u**2) / (2 * a), -gamma / u, -gamma * sqrt(a) / r),
        ((pu**2 + pv**2 / u**2) / 2, exp(-u) + u**2, exp(-r) + r**2),
        ((pu**2 + pv**2) / (2 * u**2 + 2 * v**2), a / (u**2 + v**2), a / (2 * r)),
        ((pu**2 + pv**2) / 2 + 1 / (u**2 + v**2), (u**2 + v**2) ** 3, r**6),
    ],
    ids=["oscillator", "masses", "mass", "polar mass", "polar", "parabolic", "sextic"],
)
def test_a_typed_hamiltonian_is_split(conformal, term, potential):
    with pytest.raises(ValueError, match="RadialMechanics takes the same arguments"):
        ConformalMechanics(conformal + term, [u, v], [pu, pv])
    O = RadialMechanics(conformal + term, [u, v], [pu, pv])
    assert O.conformal() is ConformalMechanics(conformal, [u, v], [pu, pv])
    assert O.hamiltonian() == conformal + term and (O.potential()(r) - potential).expand() == 0


def test_a_typed_hamiltonian_that_is_not_radial():
    with pytest.raises(ValueError, match="apart from a function of r"):
        RadialMechanics((pu**2 + pv**2) / 2 + u**2 + 2 * v**2, [u, v], [pu, pv])
    with pytest.raises(ValueError, match="r names a spherical coordinate"):
        RadialMechanics((pu**2 + pv**2) / 2 + 1 / (u**2 + v**2 + r**2), [u, v], [pu, pv])
    with pytest.raises(ValueError, match=r"r = sqrt\(u\^2\)"):
        RadialMechanics(pu**2 / 2 + 1 / u, [u], [pu])


def test_saving():
    O = sphere("A2").coulomb(gamma, kappa)
    others = sphere("E8").radial_potential(exp(-a * r) / r + sin(r)), free(2)[0].radial_potential(V)
    for system in (O, (a * O.one()).parent(), *others):
        assert loads(dumps(system)) is system and latex(system)
    path = O.trajectory((2, 1, -3), (0, 1, -1), g=1, gamma=1, kappa=0, samples=3)
    for result in (O.independent_integrals(), free(2)[0].coulomb(1).symmetry_algebra(), path):
        assert loads(dumps(result)) == result


@pytest.mark.long
def test_a_survey():
    cases = [("trapped_calogero", {"cartan_type": "B3"}), (free(2)[0].coulomb(a), {"a": 1})]
    assert survey("rank", cases).column("certified rank") == [5, 3]

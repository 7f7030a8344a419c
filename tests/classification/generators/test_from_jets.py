"""Bases, minimal generators and centralizers of systems that have no Hilbert series."""

import re
from itertools import combinations
from math import comb, factorial
from random import Random

import pytest
from audit import is_conserved
from marks import long
from sage.all import QQ, SR, Infinity, dumps, loads, matrix, sqrt
from systems import a, cuboctahedron, flat, px, py, space, x, y, z

from sage_conformal import ConformalMechanics, SphericalMechanics, TooLargeError, models, survey


def orders(found):
    return [J.order() for J in found]


def span_dimension(functions, **parameters):
    """The rank of their exact values at more points than there are functions."""
    random, size = Random(1), len(functions[0].parent().conformal().coordinates())
    points = [[random.sample(range(1, 60), size) for _ in "xp"] for _ in range(len(functions) + 3)]
    return matrix(
        QQ, [[F.evaluate(*point, **parameters) for point in points] for F in functions]
    ).rank()


def test_the_integrals_of_neumanns_system_are_the_polynomials_in_uhlenbecks():
    S = models.neumann()
    bases = [S.integrals_of_order(k) for k in range(7)]
    assert [len(basis) for basis in bases] == [1, 0, 2, 0, 3, 0, 4]
    assert [basis.upper_bound for basis in bases] == [1, 0, 2, 0, 3, 0, 4]
    generators = S.minimal_generators(6)
    assert orders(generators) == [2, 2] and generators.is_complete
    assert generators[0] == S.hamiltonian() and all(map(is_conserved, generators))
    q, p, k = S.coordinates(), S.momenta(), S.parameters()
    uhlenbeck = [
        S(
            2 * q[i] ** 2 / sum(v**2 for v in q)
            + sum((q[i] * p[j] - q[j] * p[i]) ** 2 / (k[i] - k[j]) for j in range(3) if j != i)
        )
        for i in range(3)
    ]
    assert span_dimension([S(1), *generators], a1=1, a2=3, a3=7) == 3
    assert span_dimension([S(1), *generators, *uhlenbeck], a1=1, a2=3, a3=7) == 3


@pytest.mark.parametrize("angles, order", [(1, 4), (2, 3), (3, 2)])
def test_the_free_sphere_has_the_killing_tensors_of_delong_takeuchi_and_thompson(angles, order):
    S = models.free_particle(angles + 1).spherical()
    count = comb(angles + order, order + 1) * comb(angles + order - 1, order) // angles
    assert len(S.integrals_of_order(order)) == count
    generators = S.minimal_generators(order)  # I is a polynomial in the angular momenta
    assert orders(generators) == [1] * comb(angles + 1, 2) and generators.is_complete


def test_the_origins_of_a_basis_name_its_products():
    for S, k in ((models.neumann(), 4), (models.calogero("A3").spherical(), 6)):
        basis, generators = S.integrals_of_order(k), S.minimal_generators(k)
        for element, (_, recipe) in zip(basis, basis.origins, strict=True):
            factors = re.findall(r"G(\d+)\^?(\d*)", recipe)
            assert element == S.prod(generators[int(i) - 1] ** int(e or 1) for i, e in factors)
    assert "invariant are counted" in basis.statement


def test_the_integrals_of_h_have_every_spin():
    M = models.free_particle(3)
    killing = [
        factorial(k + 3) * factorial(k + 2) // (12 * factorial(k) * factorial(k + 1))
        for k in range(3)
    ]
    assert [len(M.integrals_of_order(k)) for k in range(3)] == killing == [1, 6, 20]
    assert orders(M.minimal_generators(2)) == [1] * 6
    assert orders(models.calogero("A2").minimal_generators(4)) == [2, 2, 3, 4]


@pytest.mark.parametrize("order, expected", [(4, [2, 4]), long(9, [2, 4, 6, 9])])
def test_a_typed_cuboctahedron_has_the_generators_of_the_paper(order, expected):
    found = space(cuboctahedron((x, y, z), [a] * 6)).spherical().minimal_generators(order)
    assert orders(found) == expected and found.is_complete


def test_the_generic_system_on_the_sphere_needs_the_bracket_of_racahs_algebra():
    S = models.inverse_squares(3).spherical()
    found = S.minimal_generators(5)
    assert orders(found) == [2, 2, 2, 3] and found.is_complete
    assert span_dimension([found[3], found[1].bracket(found[2])], a1=1, a2=2, a3=5) == 1
    assert len(S.centralizer(found[1], 4)) == 0


def test_a_generator_after_a_relation_is_confirmed_exactly():
    """Along the wall, P.L = 0. Each product of two among P_4 and the L_i4 gets a correction."""
    q, p = SR.var("q", n=4), SR.var("k", n=4)
    M = ConformalMechanics(sum(v**2 for v in p) / 2 + a / q[3] ** 2, q, p)
    found = M.minimal_generators(2)
    assert orders(found) == [1] * 6 + [2] * comb(5, 2) and found.is_complete
    assert len(M.integrals_of_order(2)) == comb(7, 2) - 1 + comb(5, 2)


def test_henon_and_heiles_has_a_quartic_generator_for_one_ratio_of_its_couplings():
    def generators(ratio):
        potential = x**2 + 16 * y**2 + 2 * x**2 * y + 2 * ratio * y**3 / 3
        return orders(flat(potential).minimal_generators(4))

    assert generators(16) == [2, 4] and generators(15) == [2]


def test_the_centralizer_of_a_rotation_is_the_rotation_in_the_other_plane():
    S = models.free_particle(4).spherical()
    q, p = S.coordinates(), S.momenta()
    L = {(i, j): S(q[i] * p[j] - q[j] * p[i]) for i, j in combinations(range(4), 2)}
    found = S.centralizer(L[0, 1], 1)
    assert found.is_complete and len(found) == 1
    assert span_dimension([*found, L[0, 1], L[2, 3]]) == 2
    assert len(S.centralizer([L[0, 1], L[2, 3]], 2)) == 0
    with pytest.raises(ValueError, match="does not commute with H"):
        S.conformal().centralizer(q[0], 1)


def test_a_centralizer_in_the_plane_agrees_with_separation_in_cartesian_coordinates():
    M = models.inverse_squares(2)
    (x1, _), (p1, _), (a1, _) = M.coordinates(), M.momenta(), M.parameters()
    assert len(M.centralizer(p1**2 + 2 * a1 / x1**2, 4)) == 0
    assert len(M.centralizer(M.hamiltonian(), 2)) == 2
    ratio = M(p1**2 + 2 * a1 / x1**2) / M.hamiltonian()
    assert "a factor of lower order counts as 1" in M.centralizer(ratio, 2).statement
    with pytest.raises(ValueError, match="number 2 does not commute with H"):
        M.centralizer([ratio, M.dilatation()], 2)


def test_nothing_is_claimed_where_the_bound_is_missing_or_not_reached():
    spins = models.spin_calogero(2).spherical()
    for found in (spins.minimal_generators(1), spins.integrals_of_order(1)):
        assert not found.is_complete and "internal variables" in found.statement
        assert found.upper_bound is None and all(map(is_conserved, found))
    # This metric is flat, and its rotation holds the arctangent of x, which no ansatz has.
    short = flat(0, (1 + x**2) ** 2 * px**2 + py**2).integrals_of_order(1)
    assert len(short) < short.upper_bound == 3 and not short.is_complete


def test_order_0_has_no_bound_where_a_coordinate_may_be_conserved():
    S = SphericalMechanics(px**2 + x * y, [x, y], [px, py])
    assert S.is_integral(y)
    for found in (S.integrals_of_order(0), S.minimal_generators(0), S.centralizer([], 0)):
        assert not found.is_complete and found.upper_bound is None
    with pytest.raises(ValueError, match="conserves a function of the coordinates alone"):
        SphericalMechanics(x, [x], [px]).integrals_of_order(2)


def test_a_relativistic_particle_has_its_momenta_as_polynomial_generators():
    S = SphericalMechanics(sqrt(1 + px**2 + py**2), [x, y], [px, py])
    found = S.minimal_generators(1)
    assert {S(px), S(py)} <= set(found) and set(orders(found)) == {1} and not found.is_complete
    assert all(map(is_conserved, S.find_integrals(1)))


def test_the_orders_are_true_for_a_quartic_kinetic_term():
    M = SphericalMechanics(px**4, [x], [px]).conformal()
    assert [orders(M.integrals_of_order(k)) for k in (2, 4)] == [[2], [4, 4]]
    assert orders(M.minimal_generators(3)) == [1] and orders(M.minimal_generators(4)) == [1, 4]


def test_a_centralizer_is_not_complete_if_coefficients_may_differ_with_the_region():
    M = ConformalMechanics((px**2 + py**2) / 2, [x, y], [px, py])
    J = M(x * py - y * px + abs(x) / x * px)
    found = M.centralizer(J**2, 1)
    assert is_conserved(J) and len(found) == 0
    assert not found.is_complete and "signs of the roots" in found.statement


def test_a_sign_that_is_invariant_spoils_the_centralizer_of_a_calogero_model_too():
    S = models.calogero("B3", g_long=1, g_short=1).spherical()
    _, A, B = S.minimal_generators(6)
    q = S.coordinates()
    wall = sum(v**4 for v in q) - sum(v**2 for v in q) ** 2 / 2
    sign = S(abs(wall) / wall)
    assert not S.centralizer((1 + sign) * A + (1 - sign) * B, 4).is_complete
    assert S.centralizer(A * sqrt(-S.hamiltonian()), 4).is_complete


def test_a_centralizer_on_a_line_is_complete_though_the_radius_is_an_absolute_value():
    found = ConformalMechanics(px**2 / 2, [x], [px]).centralizer(px**2, 2)
    assert list(found) == [px] and found.is_complete


def test_every_order_needs_a_timeout_and_says_how_far_it_came(ticking):
    S = models.neumann()
    with pytest.raises(ValueError, match="give a finite max_order, or a timeout"):
        S.minimal_generators(Infinity)
    found = S.minimal_generators(Infinity, timeout=3000)
    assert not found.is_complete and "on the way to every order" in found.statement
    assert "None" not in found.statement
    assert list(found) == list(S.minimal_generators(4))[: len(found)]


def test_too_high_an_order_is_refused_at_once():
    with pytest.raises(TooLargeError, match="lower the order"):
        models.neumann().minimal_generators(500)


def test_a_basis_keeps_its_bound_when_it_is_saved_and_loses_it_when_it_is_changed():
    basis = models.neumann().integrals_of_order(2)
    copy = loads(dumps(basis))
    assert (list(copy), copy.upper_bound, copy.statement) == (list(basis), 2, basis.statement)
    copy.pop()
    assert copy.upper_bound is None


@pytest.mark.long
def test_a_survey_finds_the_generators_of_a_typed_system():
    (record,) = survey("generators", [models.neumann()]).records
    assert record["values"] == {"generator orders": ["2", "2"], "up to order": 4, "complete": True}

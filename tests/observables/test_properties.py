"""Seeded property tests."""

from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, SR, cos, prod, sin, sqrt

from sage_conformal import SphericalMechanics, models

t, u, pt, pu = SR.var("t u pt pu")
SPHERE = SphericalMechanics(pt**2 + pu**2 / sin(t) ** 2, [t, u], [pt, pu])
MONOPOLE, A2, B2 = models.charge_monopole(), models.calogero("A2"), models.calogero("B2")


def atoms(M):
    x = M.coordinates()
    return [
        *x,
        *M.momenta(),
        *M.parameters(),
        sqrt(sum(v**2 for v in x)),
        1 / (x[0] - x[1]),
        sqrt(3),
    ]


def invariants(M):
    F = M.liouville_integrals()[1]
    return [
        M.casimir(),
        M.dilatation(),
        M.radius(),
        F,
        *list(M.spherical().multiplet(F))[:2],
        M(M.parameters()[0]),
    ]


def polynomials(parent, factors, size=3):
    coefficient = st.fractions(-3, 3, max_denominator=3).map(lambda c: QQ(c.as_integer_ratio()))
    term = st.tuples(coefficient, st.lists(st.sampled_from(factors), min_size=1, max_size=size))
    return st.lists(term, min_size=1, max_size=3).map(
        lambda terms: sum(parent(c) * prod(map(parent, chosen)) for c, chosen in terms)
    )


FAMILIES = [
    polynomials(SPHERE, [pt, pu, sin(t), cos(u / 2), 1 / sin(t + u), cos(2 * t)]),
    polynomials(MONOPOLE, atoms(MONOPOLE)),
    polynomials(A2, atoms(A2)),
    polynomials(A2, invariants(A2), 2),
    polynomials(B2, atoms(B2) + invariants(B2)[:3], 2),
]
TRIPLES = st.one_of(st.tuples(family, family, family) for family in FAMILIES)


@given(TRIPLES)
def test_bracket_laws(triple):
    a, b, c = triple
    assert a.bracket(b) == -b.bracket(a)
    assert a.bracket(b + 2 * c) == a.bracket(b) + 2 * a.bracket(c)
    assert a.bracket(b * c) == a.bracket(b) * c + b * a.bracket(c)
    assert a.bracket(b.bracket(c)) + b.bracket(c.bracket(a)) + c.bracket(a.bracket(b)) == 0


@given(TRIPLES)
def test_equal_elements_hash_alike(triple):
    a, b, c = triple
    assert a * (b + c) == a * b + a * c
    assert hash(a * (b + c)) == hash((a * b + a * c).expand())


@given(st.one_of(FAMILIES))
def test_round_trip_through_an_expression(element):
    assert element.parent()(element.expression()) == element
    assert element.parent()(element.to_sympy()) == element


@given(st.one_of(FAMILIES[2:4]))
def test_round_trip_through_angles(element):
    assert A2(element.expression("spherical")) == element


@given(FAMILIES[3], FAMILIES[3])
def test_the_general_and_orbit_charts_agree(a, b):
    general_a, general_b = A2(a.expression()), A2(b.expression())
    point = ((1, 3, -4), (2, -5, 3))
    general = general_a.bracket(general_b).evaluate(*point, g=2)
    assert A2(a.expand().bracket(b.expand()).evaluate(*point, g=2)) == general
    assert A2(a.bracket(b).evaluate(*point, g=2)) == general


@given(polynomials(SPHERE, [pt, sin(t), cos(u / 2), sqrt(2), sqrt(-1), sqrt(1 + pu**2), 1 / pt]))
def test_the_root_of_a_square_is_found_to_depend_on_it(element):
    """If it were taken for independent, both factors of zero would count as units."""
    root = (element**2).sqrt()
    assert (root - element) * (root + element) == 0
    assert not element or not ((root - element).is_unit() and (root + element).is_unit())

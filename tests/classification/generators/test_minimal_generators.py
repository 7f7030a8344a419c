"""The Hilbert series, minimal generators and centralizers."""

from collections import Counter

import oracle
import pytest
from calogero_models import spherical
from marks import long
from sage.all import QQ, PowerSeriesRing, RecursivelyEnumeratedSet, identity_matrix, matrix, prod


def frozen(element):
    element.set_immutable()
    return element


def molien_counts(name, bound):
    """Average over every element of the group."""
    roots = [a for a, _ in oracle.positive_roots(name)]
    size, series = len(roots[0]), PowerSeriesRing(roots[0].base_ring(), "t", default_prec=bound + 2)
    mirrors = [identity_matrix(size) - 2 * a.outer_product(a) / (a * a) for a in roots]
    group = list(
        RecursivelyEnumeratedSet([frozen(mirrors[0])], lambda w: [frozen(w * s) for s in mirrors])
    )
    t, counts = series.gen(), [0] * (bound + 1)
    for polynomial, times in Counter(w.charpoly() for w in group).items():
        h = (1 - t) ** (size - matrix(roots).rank()) / series(polynomial.reverse().list())
        for k in range(bound + 1):
            counts[k] += times * (h[k] ** 2 - (h[k + 1] * h[k - 1] if k else 0))
    return [count / len(group) for count in counts]


@pytest.mark.parametrize("name", ["A3", "A4", "B3", "D4", "G2", "F4", "H3", "I2(5)"])
def test_the_hilbert_series_against_a_sum_over_elements(name):
    S, expected = spherical(name), molien_counts(name, 30)
    assert S.integral_counts(30) == expected
    series = S.hilbert_series()
    ring = PowerSeriesRing(QQ, "t", default_prec=31)
    assert (ring(series.numerator()) / ring(series.denominator())).padded_list(31) == expected


@pytest.mark.long
def test_the_counts_of_a4_against_averaged_polynomials():
    tops = oracle.AveragedPowers(5, 42)
    assert spherical("A4").integral_counts(12) == [tops.values(k).rank() for k in range(13)]


def test_known_hilbert_series():
    assert spherical("A3").integral_counts(12) == [1, 0, 1, 0, 2, 0, 3, 0, 4, 1, 5, 1, 7]
    t = spherical("H3").hilbert_series().parent().gen()
    assert spherical("H3").hilbert_series() == (1 + t**15) / prod(1 - t**d for d in (2, 6, 10))
    assert spherical("A1xA1xA1").hilbert_series() == (1 + t**3) / (1 - t**2) ** 3
    assert spherical("A1").hilbert_series() == 1


@pytest.mark.parametrize("name, rank", [("E7", 7), ("H4", 4), ("B9", 9), ("A12", 12)])
def test_the_series_has_a_pole_of_order_2n_minus_3(name, rank):
    denominator = spherical(name).hilbert_series().denominator()
    assert denominator.valuation(denominator.parent().gen() - 1) == 2 * rank - 3


@pytest.mark.parametrize(
    "name, bound",
    [
        ("A3", 12),
        ("B3", 12),
        ("H3", 15),
        ("A4", 8),
        ("B4", 8),
        ("D4", 8),
        ("F4", 8),
        ("H4", 8),
        ("A5", 6),
        ("E6", 6),
    ],
)
def test_generators_reach_the_hilbert_series(name, bound):
    S = spherical(name)
    assert S.minimal_generators(bound).is_complete
    assert [len(S.integrals_of_order(k)) for k in range(bound + 1)] == S.integral_counts(bound)


@pytest.mark.parametrize(
    "name, orders", [("A3", [2, 4, 6, 9]), ("B3", [2, 4, 6, 9]), ("H3", [2, 6, 10, 15])]
)
def test_rank_three_has_the_invariants_of_its_rotation_group(name, orders):
    generators = spherical(name).minimal_generators(15)
    assert [J.order() for J in generators] == orders
    assert {kind for kind, _ in generators.origins[1:]} == {"multiplets"}


@pytest.mark.parametrize("name, bound", [("A4", 7), long("D4", 4)])
def test_generators_are_real_conserved_and_of_their_order(name, bound):
    S = spherical(name, g=2)
    x, p = ((1, 2, 4, 9), (3, -1, 2, 5)) if name != "A4" else ((1, 2, 4, 9, -16), (3, -1, 2, 5, -9))
    for J in S.minimal_generators(bound):
        assert S.hamiltonian().expand().bracket(J.expand()) == 0
        assert J.expand().order() == J.order()
        assert J.expand().evaluate(x, p) == J.evaluate(x, p) and J.evaluate(x, p) in QQ


def test_a_dunkl_integral_is_conserved_at_a_point():
    S, point = spherical("F4"), ((1, 2, 4, 9), (3, -1, 2, 5))
    generators = S.minimal_generators(4)
    assert generators.origins[1][0] == "Dunkl"
    assert S.hamiltonian().bracket(generators[1]).evaluate(*point, g_short=1, g_long=2) == 0
    values = {generators[1].evaluate(*point, g_short=sign, g_long=2) for sign in (1, -1)}
    assert len(values) == 1


def test_a_centralizer_that_is_known():
    """Coordinate planes of Z2^4: the integrals of two complementary planes commute."""
    S = spherical("B1xB1xB1xB1")
    (x1, x2, x3, x4), (p1, p2, p3, p4), (g1, g2, g3, g4) = (
        S.coordinates(),
        S.momenta(),
        S.parameters(),
    )
    first = (x1 * p2 - x2 * p1) ** 2 + (g1 * x2 / x1) ** 2 + (g2 * x1 / x2) ** 2
    second = (x3 * p4 - x4 * p3) ** 2 + (g3 * x4 / x3) ** 2 + (g4 * x3 / x4) ** 2
    found = S.centralizer(first, 2)
    assert len(found) == 2 and found.is_complete
    assert all(F.expand().bracket(first) == 0 for F in found)
    assert S.express(second, [S.hamiltonian(), first, *found]).degree() <= 2


@pytest.mark.long
def test_a_centralizer_that_is_empty():
    """Top parts commute if integrals do, and only those of the I^a J^b commute with J's."""
    S, tops = spherical("A4"), oracle.AveragedPowers(5, 15)
    J = S.minimal_generators(4)[1]
    gradients = [J.gradient(x, p, g=0) for x, p in tops.points]
    for k in range(1, 9):
        commuting = tops.values(k).rank() - tops.brackets(k, gradients).rank()
        assert commuting == (0 if k % 2 else k // 4 + 1)
    assert list(S.centralizer(J, 8)) == []


@pytest.mark.long
def test_d4_has_a_real_polynomial_commuting_set():
    S = spherical("D4")
    cubic = S.minimal_generators(3)[1]
    (sextic,) = S.centralizer(cubic, 6)
    assert sextic.order() == 6 and cubic.expand().bracket(sextic.expand()) == 0
    assert S.rank([S.hamiltonian(), cubic, sextic]) == 3


def test_everything_commutes_with_the_hamiltonian():
    S = spherical("A3")
    assert [F.order() for F in S.centralizer(S.hamiltonian(), 6)] == [4, 6, 6]

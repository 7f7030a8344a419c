"""Identities that exact values prove, and generators from Dunkl operators."""

import oracle
import pytest
from calogero_models import spherical
from marks import long
from sage.all import QQ, dumps, loads, prod, sqrt, var

from sage_conformal import NotPolynomialError, models


@pytest.fixture
def no_expansion(monkeypatch):
    def refuse(*_):
        raise AssertionError("a primitive was expanded")

    monkeypatch.setattr("sage_conformal._observables.interpreter.Expansion.primitive", refuse)


def element(polynomial, factors):
    return sum(c * prod(map(pow, factors, row)) for row, c in polynomial.dict().items())


@pytest.mark.long
@pytest.mark.parametrize("couplings", [{"g": 2}, {"g": var("a_values") + 1}])
def test_a_bracket_of_e6(couplings, no_expansion):
    S = spherical("E6", **couplings)
    J = S.minimal_generators(9)
    F = J[1].bracket(J[2]) * J[0] + J[1].bracket(J[3]) * 7
    G = element(S.express(F, J), [*J, *S.parameters()])
    assert F == G
    x, p = (1, 2, 4, 9, 17, -30, -30, 30), (3, -1, 2, 5, 1, 1, 1, -1)
    at = {str(g): 5 for g in S.parameters()}
    assert F.evaluate(x, p, **at) == G.evaluate(x, p, **at) != 0
    with pytest.raises(NotPolynomialError):
        S.express(F, J[:5])


@pytest.mark.long
def test_a_lower_term_is_not_overlooked(no_expansion):
    """Enclosures would see it first, so this asks the values alone."""
    S = spherical("A5")
    (I, J4, *_, J6), (g,) = S.minimal_generators(6), S.parameters()
    zero = J4.bracket(J6 * J4) - J4.bracket(J6) * J4
    for extra in (0, g**13, g * J6, I * J4, J4 / (g + 1), sqrt(3) * J4.bracket(J6)):
        (image,) = S._space.atlas.value_images([(zero + extra)._observable])
        assert bool(image) == bool(extra)


def test_functions_outside_the_theorem_are_left_to_expansion():
    S = spherical("B5", g=0)
    (x1, x2, *_), (p1, p2, *_), J = S.coordinates(), S.momenta(), S.minimal_generators(4)[1]
    moment = S(x1 * p2 - x2 * p1)
    assert S.is_integral(moment)
    for F in (moment * J, 1 / J, sqrt(J), S.multiplet(S.conformal().liouville_integrals()[1])[0]):
        assert S._space.atlas.value_images([F._observable]) is None


@pytest.mark.long
def test_values_agree_with_expanded_integrals():
    S = spherical("A5")
    _, A, B, *_ = S.minimal_generators(4)
    for first in (A.expand(), S(A.expression())):
        assert S.is_integral(first)
        images = S._space.atlas.value_images([f._observable for f in (A * B, first * B, B * B)])
        assert images[0] == images[1] != images[2]


def test_a_relation_of_e6(no_expansion):
    S = spherical("E6", g=1)
    I, A, B, C, _ = S.minimal_generators(6)
    named = {"I": I, "X": A.bracket(B), "Y": A.bracket(C), "Z": A.bracket(I * B + 2 * C + A)}
    ideal = S.relations(named)
    I, X, Y, Z = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(Z - I * X - 2 * Y) and ideal.is_complete()


@pytest.mark.long
def test_a_centralizer_of_e7(no_expansion):
    S = spherical("E7")
    I, A, *_ = S.minimal_generators(6)
    assert list(S.centralizer([A, I * A], 8)) == []
    assert [F.order() for F in S.centralizer(I * A, 6)] == [6]


@pytest.mark.parametrize(
    "name, bound",
    [
        ("D6", 8),
        ("A6", 8),
        long("E6", 12),
        long("E7", 12),
        long("E8", 12),
        ("D4xA1", 6),
        ("F4xI2(5)", 8),
    ],
)
def test_the_hilbert_series_is_attained(name, bound):
    S = spherical(name)
    assert [len(S.integrals_of_order(k)) for k in range(bound + 1)] == S.integral_counts(bound)


def test_a_search_that_falls_short_says_so(monkeypatch):
    monkeypatch.setattr("sage_conformal._calogero.generators.candidates._WORDS", 0)
    S = spherical("D6", g=var("g_short_search"))
    generators = S.minimal_generators(6)
    assert not generators.is_complete and "may be missing" in generators.statement
    assert S._space.atlas.value_images([generators[-1]._observable]) is None


def test_a_generator_from_a_word_is_real_conserved_and_saved():
    S = spherical("D6")
    generators, x, p = S.minimal_generators(5), (1, 2, 4, 9, 17, 31), (3, -1, 2, 5, 1, 7)
    J, (kind, recipe) = generators[-1], generators.origins[-1]
    assert (J.order(), kind) == (5, "Dunkl") and "<" in recipe
    by_x, by_p = (J.gradient(x, p, g=2)[half] for half in (slice(6), slice(6, 12)))
    path = oracle.motion(oracle.positive_roots("D6"), {"g": 2}, *map(oracle.vector, (x, p)), 2)
    assert sum(a * y[1] + b * 2 * y[2] for a, b, y in zip(by_x, by_p, path, strict=True)) == 0
    assert J.evaluate(x, p, g=2) == J.evaluate(x, p, g=-2) == loads(dumps(J)).evaluate(x, p, g=2)
    assert J.evaluate(x, p, g=2) in QQ and J.subs(g=2).evaluate(x, p) == J.evaluate(x, p, g=2)
    assert J.numerical(g=2)(x, p) == pytest.approx(float(J.evaluate(x, p, g=2)))


@pytest.mark.long
def test_a_multiplet_from_a_word_expands():
    S, x, p = spherical("D4", g=1), (1, 2, 4, 9), (3, -1, 2, 5)
    components = list(map(S._element, S._space.model.dunkl_chain(0, "uuuusdd").coefficients.c))
    assert all(c.expand().evaluate(x, p) == c.evaluate(x, p) for c in components)
    assert S.multiplet_from_leading(components[0].expand(), 1).spin() == 1 and all(components)


@pytest.mark.long
def test_a_typed_integral_is_proved_and_then_evaluated():
    S = models.calogero("D3").spherical()
    I, J4, _, J9 = S.minimal_generators(9)
    typed = S(J4.expression())
    assert typed * J9 * J9 == J4 * J9 * J9 != typed * J9 * J9 + I

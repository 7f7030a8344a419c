"""Relations, expressions and symmetry algebras."""

from itertools import combinations

import pytest
from marks import long
from sage.all import QQ, SR, PolynomialRing, sqrt

from sage_conformal import NotPolynomialError, models


def at_point(polynomial, elements, x, p, **parameters):
    """Evaluate a polynomial in named elements, from their exact values."""
    values = {
        **parameters,
        **{name: F.evaluate(x, p, **parameters) for name, F in elements.items()},
    }
    return polynomial(*(values[name] for name in polynomial.parent().variable_names()))


def test_independent_input_gives_the_zero_ideal(a3):
    ideal = a3.S.relations({"I": a3.I, "J": a3.J2})
    assert ideal.is_zero() and ideal.is_complete()
    S = models.calogero("E6").spherical()
    assert S.relations(S.independent_integrals()).is_zero()


def test_repeated_input(a3):
    ideal = a3.S.relations({"A": a3.Ja, "B": a3.Ja, "C": 2 * a3.Ja, "Z": 0})
    A, B, C, Z, _ = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(A - B, C - 2 * A, Z) and ideal.is_complete()


def test_inhomogeneous_input(a3):
    ideal = a3.S.relations(
        {"A": a3.I + 1, "B": a3.I**2 + a3.J2 * sqrt(6), "C": a3.J2 * sqrt(6) - 3}
    )
    A, B, C, _ = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(B - C - 3 - (A - 1) ** 2) and ideal.is_complete()


def test_a_numeric_coupling():
    M = models.calogero("D3", g=0.5)
    S, (_, I3, I4) = M.spherical(), M.liouville_integrals()
    cubic, quartic = S.multiplet(I3), S.multiplet(I4 - M.hamiltonian() ** 2)
    functions = [
        S.hamiltonian(),
        quartic.linear_integral("rational"),
        *map(cubic.bilinear_integral, (0.5, 1.5)),
    ]
    ideal = S.relations(functions)
    casimir, J, Ja, Jb = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(Jb - Ja / 3 - 4 * J * casimir - casimir**3 / 3 - casimir**2)


def test_against_plain_elimination():
    M = models.free_particle(4)
    momenta = {name: F for name, F in M.known_integrals().items() if name != "H"}
    ideal = M.relations(momenta)
    source = PolynomialRing(QQ, list(momenta))
    target = PolynomialRing(QQ, [str(v) for v in M.coordinates() + M.momenta()])
    kernel = source.hom([target(F.expression()) for F in momenta.values()]).kernel()
    assert source.ideal([source(f) for f in ideal.gens()]) == kernel
    assert ideal.is_complete() and len(ideal.gens()) == 5


def test_relations_among_deferred_integrals():
    M = models.calogero("E8")
    F = M.liouville_integrals()[1]
    ideal = M.relations({"H": M.hamiltonian(), "A": F, "B": F * M.hamiltonian()})
    H, A, B, _ = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(B - H * A)


def test_a_search_can_be_bounded(a3):
    ideal = a3.S.relations(a3.integrals, max_weight=5)
    assert (
        ideal.is_zero() and ideal.weight_bound() == 5 and "complete up to weight 5" in repr(ideal)
    )
    assert not a3.S.relations(a3.integrals, timeout=1e-9).is_complete()


def test_express(a3):
    others = {name: a3.integrals[name] for name in ("I", "J2", "Ja")}
    polynomial = a3.S.express(a3.Jb, others)
    casimir, J2, Ja, g = polynomial.parent().gens()
    root = polynomial.base_ring().gen()
    assert (
        polynomial == Ja / 3 + 2 * root / 3 * J2 * casimir + casimir**3 / 3 + 4 * g**2 * casimir**2
    )
    assert a3.S.express(0, others) == 0 and a3.S.express(a3.I + 2, others) == casimir + 2
    with pytest.raises(NotPolynomialError, match=r"not a polynomial in I, J2, Ja, g$"):
        a3.S.express(a3.J2.bracket(a3.Ja), others)


def test_express_says_when_its_answer_is_bounded(a3):
    generators = {"A": a3.I**2 + a3.I, "B": a3.I**2}
    with pytest.raises(NotPolynomialError, match="of weight at most 2"):
        a3.S.express(a3.I, generators, max_weight=2)
    assert str(a3.S.express(a3.I, generators)) == "A - B"
    with pytest.raises(NotPolynomialError, match="of weight at most 16; raise max_weight"):
        a3.S.express(a3.J2, generators)


@pytest.mark.parametrize("name, weight", [("A3", 18), ("B3", 18), long("H3", 30)])
def test_the_symmetry_algebra_of_rank_three(name, weight):
    S = models.calogero(name).spherical()
    algebra = S.symmetry_algebra()
    generators, (relation,) = algebra.generators(), algebra.relations().gens()
    assert algebra.is_complete() and algebra.generates_all_integrals()
    assert relation.degree() == weight
    assert relation.monomial_coefficient(algebra.ring().gen(3) ** 2) == 1

    point = ((1, 2, 4, -7), (3, -1, 2, -4)) if name == "A3" else ((1, 2, 4), (3, -1, 2))
    couplings = {str(g): i + 2 for i, g in enumerate(S.parameters())}
    assert S(at_point(relation.change_ring(SR), generators, *point, **couplings)) == 0
    for (a, b), polynomial in algebra.brackets().items():
        expected = generators[a].bracket(generators[b]).evaluate(*point, **couplings)
        assert S(at_point(polynomial.change_ring(SR), generators, *point, **couplings)) == expected

    _, a, b, c = algebra.ring().gens()[:4]
    bracket = algebra.bracket
    assert bracket(a, bracket(b, c)) + bracket(b, bracket(c, a)) + bracket(c, bracket(a, b)) == 0
    assert algebra.quotient_ring()(relation) == 0 != algebra.quotient_ring()(c)


def test_a_symmetry_algebra_with_a_numeric_coupling():
    assert models.calogero("A3", g=2).spherical().symmetry_algebra().generates_all_integrals()


def test_rank_four_states_its_bound():
    algebra = models.calogero("B4").spherical().symmetry_algebra()
    assert not algebra.is_complete() and "up to order 8" in repr(algebra)
    assert algebra.brackets()["J4a", "J4b"].degree() == 7
    with pytest.raises(ValueError, match="was not computed"):
        algebra.bracket("J6a", "J6b")


def test_the_conformal_algebra_is_the_papers(a3):
    H, W3, W4 = a3.M.hamiltonian(), *a3.M.wojciechowski_integrals()
    algebra = a3.M.symmetry_algebra({"H": H, "I3": a3.I3, "I4": a3.I4, "W3": W3, "W4": W4})
    H, I3, I4, W3, W4, _ = algebra.ring().gens()
    assert {pair: value for pair, value in algebra.brackets().items() if value} == {
        ("I3", "W3"): 18 * (I3**2 - 2 * I4 * H),
        ("I4", "W4"): 8 * (4 * I4**2 - 2 * I3**2 * H / 3 - 4 * I4 * H**2),
        ("I3", "W4"): 8 * I3 * (3 * I4 - 4 * H**2),
        ("I4", "W3"): 8 * I3 * (3 * I4 - 4 * H**2),
        ("W3", "W4"): 4 * (2 * W3 * I4 - 3 * I3 * W4),
    }
    assert algebra.is_complete() and algebra.relations().is_zero()


def test_closing_a_users_integrals():
    """The Racah algebra: three quadratic integrals, their one bracket, and its square."""
    M = models.inverse_squares(3)
    known = {name: F for name, F in M.known_integrals().items() if name.startswith("I")}
    algebra = M.spherical().symmetry_algebra(known)
    assert list(algebra.orders().values()) == [2, 2, 2, 3] and algebra.is_complete()
    generators, point, couplings = (
        algebra.generators(),
        ((1, 2, 4), (3, -1, 2)),
        {"a1": 1, "a2": 2, "a3": 5},
    )
    assert [at_point(f, generators, *point, **couplings) for f in algebra.relations().gens()] == [0]
    for a, b in combinations(generators, 2):
        expected = generators[a].bracket(generators[b]).evaluate(*point, **couplings)
        assert at_point(algebra.brackets()[a, b], generators, *point, **couplings) == expected
    with pytest.raises(ValueError, match="K is not conserved"):
        M.symmetry_algebra({"K": M.boost()})

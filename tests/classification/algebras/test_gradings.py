"""Searches that find their own weights, and tables that are made short."""

from itertools import combinations
from math import prod
from random import Random

import pytest
from marks import long, long_except
from sage.all import QQ, SR, dumps, latex, loads

from sage_conformal import NotPolynomialError, models

x1, x2, p1, p2 = SR.var("x1 x2 p1 p2")


def test_coordinates_have_weights():
    M = models.free_particle(2)
    assert str(M.express(x1**2 + x2**2, [x1 + x2, x1 * x2])) == "F1^2 - 2*F2"
    assert str(M.express(x1**2 - x2**4, [x1 + x2**2, x1 - x2**2])) == "F1*F2"
    with pytest.raises(NotPolynomialError, match=r"in F1, F2$"):
        M.express(x1 - x2, [x1 + x2, x1 * x2])


def test_a_bound_on_the_orders_still_reaches_as_far():
    ideal = models.free_particle(2).relations([x1**2, x1**3], max_weight=3)
    A, B = ideal.ring().gens()
    assert A**3 - B**2 in ideal


def test_heavy_weights_do_not_slow_a_search():
    ideal = models.free_particle(2).relations(
        [x1**31 * p1, x1**17 * p1, x1**2 * p1**3, x2**23 * x1]
    )
    A, B, C, _ = ideal.ring().gens()
    assert ideal.is_complete() and A**7 * C**2 - B**13 in ideal


def test_the_papers_algebra_in_its_own_generators(a3):
    f3, f4 = a3.cubic[-1.5], a3.quartic[-2]
    given = {"f3": f3, "f4": f4, "g3": a3.I.bracket(f3), "g4": a3.I.bracket(f4)}
    table = {
        (a, b): a3.S.express(given[a].bracket(given[b]), given) for a, b in combinations(given, 2)
    }
    f3, f4, g3, g4, _ = table["f3", "g3"].parent().gens()
    assert table["f3", "g3"] == 18 * (f3**2 - f4)
    assert table["f4", "g4"] == 8 * (4 * f4**2 - f3**2 / 3 - f4)
    assert table["f3", "g4"] == table["f4", "g3"] == 8 * f3 * (3 * f4 - 1)
    assert table["g3", "g4"] == 4 * (2 * g3 * f4 - 3 * f3 * g4)


@pytest.fixture(scope="module")
def b2():
    """The generators of the Calogero-Moser space of Bonnafé and Rouquier."""
    M = models.calogero("B2")
    sigma, pi, Sigma, eu = 2 * M.boost(), M(x1**2 * x2**2), 2 * M.hamiltonian(), M.dilatation()
    Pi = M.liouville_integral(p1**2 * p2**2)
    eu1, eu2 = Pi.bracket(sigma) / 4, Sigma.bracket(pi) / 4
    delta = ((eu * eu2 - Sigma * pi) / sigma).expand()
    names = "sigma", "pi", "Sigma", "Pi", "eu", "eu1", "eu2", "delta"
    return M, dict(zip(names, (sigma, pi, Sigma, Pi, eu, eu1, eu2, delta), strict=True))


@pytest.mark.long
def test_the_nine_relations_of_b2(b2):
    M, generators = b2
    ideal = M.relations(generators)
    ring = ideal.ring()
    sigma, pi, Sigma, Pi, eu, eu1, eu2, delta, g_short, g_long = ring.gens()
    A2, B2 = -(g_long**2), -(g_short**2)
    Q = 4 * delta - eu**2 + sigma * Sigma + 4 * A2 - 4 * B2
    published = [
        eu * eu1 - sigma * Pi - Sigma * delta,
        eu * eu2 - Sigma * pi - sigma * delta,
        delta * eu1 - Pi * eu2 - B2 * Sigma * eu,
        delta * eu2 - pi * eu1 - B2 * sigma * eu,
        delta**2 - pi * Pi - B2 * eu**2,
        eu1**2 - Pi * Q - B2 * Sigma**2,
        eu2**2 - pi * Q - B2 * sigma**2,
        eu1 * eu2 - delta * Q + B2 * sigma * Sigma,
        eu * Q - sigma * eu1 - Sigma * eu2,
    ]
    assert ideal.is_complete() and len(ideal.gens()) == 9
    assert ring.ideal(ideal.gens()) == ring.ideal(published)


@pytest.mark.long
def test_the_brackets_of_b2(b2):
    M, generators = b2
    formulas, random = [F.expression() for F in generators.values()], Random(0)
    point = {v: QQ(random.randrange(1, 99)) for v in (x1, x2, p1, p2, *M.parameters())}
    values = [QQ(f.subs(point)) for f in (*formulas, *M.parameters())]
    for (F, f), (G, g) in combinations(zip(generators.values(), formulas, strict=True), 2):
        pairs = ((x1, p1), (x2, p2))
        expected = sum(f.diff(p) * g.diff(x) - f.diff(x) * g.diff(p) for x, p in pairs)
        assert M.express(F.bracket(G), generators)(*values) == expected.subs(point)


@pytest.mark.parametrize("couplings", [{}, {"g_short": 1, "g_long": 2}], ids=str)
def test_the_euler_element_of_b2_has_degree_eight(b2, couplings):
    M, generators = b2
    five = [F.subs(**couplings) for F in list(generators.values())[:5]]
    ideal = M.subs(**couplings).relations(five)
    (relation,) = ideal.gens()
    assert ideal.is_complete() and max(row[4] for row in relation.exponents()) == 8


def table_of(algebra):
    return [*algebra.brackets().values(), *algebra.relations().gens()]


@pytest.mark.parametrize("name, most_terms", [("A3", 26), long("B3", 60)])
def test_tables_become_short(name, most_terms):
    short = models.calogero(name).spherical().symmetry_algebra().simplified()
    coefficients = [c for f in table_of(short) for c in f.coefficients()]
    assert len(coefficients) <= most_terms and all(
        c.is_integer() and abs(c) < 1000 for c in coefficients
    )
    assert short.is_complete() and short.generates_all_integrals()
    assert ":=" in latex(short) and repr(loads(dumps(short))) == repr(short)


ALGEBRAS = {
    "A3": lambda a3: a3.S.symmetry_algebra(),
    "numerical": lambda a3: a3.S.subs(g=2).symmetry_algebra(),
    "irrational": lambda a3: a3.S.symmetry_algebra({n: a3.integrals[n] for n in ("I", "J2", "Ja")}),
    "partial": lambda _: models.calogero("D4").spherical().symmetry_algebra(max_order=6),
    "typed": lambda _: models.higgs_oscillator().symmetry_algebra(),
    "conformal": lambda _: models.calogero("B2").symmetry_algebra(),
}


@pytest.mark.parametrize("name", long_except(ALGEBRAS, "typed"))
def test_a_simplified_algebra_has_the_values_of_its_generators(name, a3):
    algebra = ALGEBRAS[name](a3)
    short, random = algebra.simplified().simplified(), Random(name)
    system = next(iter(short.generators().values())).parent()
    point = [[random.uniform(1, 2) for _ in system.coordinates()] for _ in "xp"]
    parameters = {str(v): random.uniform(1, 2) for v in system.parameters()}

    def value(F):
        return F.numerical(**parameters)(*point)

    def check(polynomial, generators, expected):
        values = [*map(value, generators.values()), *parameters.values()]
        terms = [float(c) * prod(map(pow, values, row)) for row, c in polynomial.dict().items()]
        assert abs(sum(terms) - expected) <= 1e-6 * (1 + sum(map(abs, terms)))

    new = short.generators()
    for (a, b), polynomial in short.brackets().items():
        check(polynomial, new, value(new[a].bracket(new[b]).expand()))
    for relation in short.relations().gens():
        check(relation, new, 0)
    for key, polynomial in short.change_of_generators().items():
        check(polynomial, algebra.generators(), value(new[key]))
    assert sum(len(f.dict()) for f in table_of(short)) <= sum(
        len(f.dict()) for f in table_of(algebra)
    )

"""All the generators, brackets and relations through rank 4."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import combinations
from operator import mul, truediv
from random import Random

import pytest
from calogero_models import spherical
from group_averages import generator_orders
from marks import long, long_except
from recipes import FIELD, Recipes, residue
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    Infinity,
    PolynomialRing,
    QuadraticField,
    TermOrder,
    dumps,
    latex,
    loads,
    matrix,
    prod,
    sqrt,
    var,
    vector,
)
from sage.libs.singular.function import singular_function
from sage.libs.singular.option import opt_ctx

from sage_conformal import survey
from sage_conformal._reflection.bivectors import bivector_orbits
from sage_conformal._reflection.vectors import dense


@cache
def whole(name):
    return spherical(name).symmetry_algebra(max_order=Infinity)


def pytest_generate_tests(metafunc):
    if "whole_type" in metafunc.fixturenames:
        further = filter(None, metafunc.config.getoption("whole_algebras").split(","))
        metafunc.parametrize("whole_type", long_except(["A3", "B3", "H3", "D4", *further], "A3"))


def random_point(S, seed):
    random, size = Random(seed), len(S.coordinates())
    x, p = (vector(QQ, random.sample(range(1, 500), size)) for _ in "xp")
    if size > len(S.conformal().degrees()):
        x, p = (v * size - sum(v) * vector([1] * size) for v in (x, p))
    return x, p, {str(g): ZZ(random.randrange(2, 99)) for g in S.parameters()}


def dunkl_bivector(S):
    """Return the first of the orbit that a generator sums over."""
    group = S._space.model.group
    for J in S.minimal_generators(Infinity):
        if (identity := getattr(J._observable, "identity", ("",)))[0] == "dunkl":
            bivectors = bivector_orbits(group)
            roots = [vector(dense(root, group.dimension)) for root in bivectors.roots]
            pairs = bivectors.orbits[identity[1]][0]
            half = sum(roots[i].outer_product(roots[j]) for i, j in pairs)
            return half - half.T
    return None


def count_minimal_relations(algebra):
    """Ask Singular, for the top parts modulo a prime."""
    orders, relations = list(algebra.orders().values()), algebra.relations().gens()
    ring = PolynomialRing(FIELD, len(orders), "J", order=TermOrder("wdegrevlex", orders))
    tops = [
        ring({row[: len(orders)]: residue(c) for row, c in terms if not any(row[len(orders) :])})
        for terms in ([(tuple(row), c) for row, c in f.dict().items()] for f in relations)
    ]
    with opt_ctx(deg_bound=max(f.degree() for f in tops)):
        return len(singular_function("minbase")(ring.ideal(tops)))


def test_the_size_of_the_algebra(whole_type):
    """No relation is spare, and the Hilbert series shows that none is missing."""
    algebra, series = whole(whole_type), spherical(whole_type).hilbert_series()
    count, relations = len(algebra.generators()), algebra.relations().gens()
    assert len(relations) == count_minimal_relations(algebra)
    assert len(algebra.brackets()) == count * (count - 1) // 2 and algebra.is_complete()
    couplings, t = algebra.ring().ngens() - count, series.parent().gen()
    assert algebra.relations().hilbert_series() == series / (1 - t) ** couplings
    assert all(f.is_homogeneous() for f in relations)


def test_the_relations_at_fresh_points_of_the_oracle(whole_type):
    """The first point fixes the constant factors."""
    S, algebra = spherical(whole_type), whole(whole_type)
    generators = S.minimal_generators(Infinity)
    texts = [recipe for _, recipe in generators.origins]
    recipes = Recipes(whole_type, S.conformal().degrees(), texts, dunkl_bivector(S))

    def values_at(x, p, couplings):
        point = x.change_ring(FIELD), p.change_ring(FIELD), couplings
        return [recipes.value(i, *point) for i in range(len(texts))]

    (x, p, couplings), *fresh = (random_point(S, seed) for seed in range(3))
    own = [residue(J.evaluate(x, p, **couplings)) for J in generators]
    factors = list(map(truediv, own, values_at(x, p, couplings)))
    for x, p, couplings in fresh:
        values = [*map(mul, factors, values_at(x, p, couplings)), *map(FIELD, couplings.values())]
        for f in algebra.relations().gens():
            assert not sum(residue(c) * prod(map(pow, values, row)) for row, c in f.dict().items())


def test_the_brackets_at_a_fresh_point(whole_type):
    S, algebra = spherical(whole_type), whole(whole_type)
    x, p, couplings = random_point(S, 5)
    generators, size = algebra.generators(), len(x)
    field = QuadraticField(5) if whole_type[0] == "H" else QQ
    values = [field(J.evaluate(x, p, **couplings)) for J in generators.values()]
    gradients = {key: vector(field, J.gradient(x, p, **couplings)) for key, J in generators.items()}
    for (a, b), f in algebra.brackets().items():
        left, right = gradients[a], gradients[b]
        expected = left[size:] * right[:size] - left[:size] * right[size:]
        assert f.change_ring(field)(*values, *couplings.values()) == expected


def test_the_jacobi_identity(whole_type):
    """It holds modulo the relations, which is tested at a generic point of their variety."""
    S, algebra = spherical(whole_type), whole(whole_type)
    x, p, couplings = random_point(S, 6)
    ring, size = algebra.ring(), len(algebra.generators())
    values = [J.evaluate(x, p, **couplings) for J in algebra.generators().values()]
    field = QQ if whole_type[0] != "H" else QQ[sqrt(5)]
    point, table = list(map(field, [*values, *couplings.values()])), matrix(ring, size)
    for (a, b), f in algebra.brackets().items():
        i, j = (ring.variable_names().index(key) for key in (a, b))
        table[i, j], table[j, i] = f, -f
    tensor = table.apply_map(lambda f: f(*point), field)
    flows = {
        (j, k): tensor
        * vector(field, [table[j, k].derivative(v)(*point) for v in ring.gens()[:size]])
        for j, k in combinations(range(size), 2)
    }
    for i, j, k in combinations(range(size), 3):
        assert flows[j, k][i] - flows[i, k][j] + flows[i, j][k] == 0


@pytest.mark.long
def test_the_jacobi_identity_in_the_quotient_ring():
    algebra = whole("D4")
    Q, bracket = algebra.quotient_ring(), algebra.bracket
    for a, b, c in combinations(Q.gens()[1:13:2], 3):
        assert (
            Q(bracket(a, bracket(b, c)) + bracket(b, bracket(c, a)) + bracket(c, bracket(a, b)))
            == 0
        )
    assert Q.is_integral_domain() and len(repr(Q)) < 300
    assert Q.gen(12) ** 2 != 0 and algebra.relations().dimension() == 6


@pytest.mark.long
def test_singular_confirms_the_basis_and_that_no_relation_is_spare():
    ideal = spherical("B4", g=0).symmetry_algebra(max_order=Infinity).relations()
    assert len(ideal.groebner_basis()) > len(ideal.gens())
    ring = ideal.ring().change_ring(GF(32003))
    modular = ring.ideal([ring(f) for f in ideal.gens()])
    assert {f.lm() for f in modular.groebner_basis()} == {
        ring(f.lm()) for f in ideal.groebner_basis()
    }
    assert len(singular_function("minbase")(modular)) == len(ideal.gens())


@pytest.mark.parametrize(
    "name, orders",
    [
        ("A1", []),
        ("I2(7)", [2]),
        ("A2xA1", [2, 2, 6, 7]),
        ("B1xB1xB1xB1", [2] * 6 + [3] * 4),
        ("D4", None),
        long("A4", None),
        long("B4", None),
        long("F4", None),
        long("G2xA2", None),
    ],
)
def test_no_generator_lies_past_the_bound(name, orders):
    S = spherical(name)
    generators = S.minimal_generators(Infinity)
    assert generators.is_complete and "every order" in generators.statement
    last = max((J.order() for J in generators), default=0)
    assert list(S.minimal_generators(last + 9)) == list(generators)
    expected = generator_orders(name, last + 2) if orders is None else orders
    assert [J.order() for J in generators] == expected


def test_past_rank_four_there_is_no_bound(ticking):
    with pytest.raises(ValueError, match="only through rank 4"):
        spherical("A5").minimal_generators(Infinity)
    found = spherical("B5").minimal_generators(Infinity, timeout=50)
    assert not found.is_complete and "on the way to every order" in found.statement


a = var("a_whole")


@pytest.mark.parametrize(
    "g", [3, 1 / a, sqrt(a), *map(long, [0, sqrt(2) + 1, a + 1, a**2, a / (a + 1)])]
)
def test_other_couplings(g):
    S = spherical("A2xA1", g1=g, g2=2 * g)
    algebra, x, p = S.symmetry_algebra(), (1, 3, -4, 7, -7), (2, 5, -7, 1, -1)
    at = {"a_whole": 4} if S.parameters() else {}
    generators = algebra.generators()
    values = [*(J.evaluate(x, p, **at) for J in generators.values()), *at.values()]

    def value(f):
        return sum(
            c * prod(v**e for v, e in zip(values, row, strict=True)) for row, c in f.dict().items()
        )

    assert algebra.is_complete() and abs(value(algebra.relations().gens()[0]).n(500)) < 1e-50
    for (left, right), f in algebra.brackets().items():
        expected = generators[left].bracket(generators[right]).evaluate(x, p, **at)
        assert abs((value(f) - expected).n(500)) < 1e-50


@pytest.mark.long
def test_a_finite_order_gives_part_of_the_whole():
    part, algebra = spherical("D4").symmetry_algebra(max_order=12), whole("D4")
    assert part.relations().weight_bound() == 12 and not part.is_complete()
    assert list(part.relations().gens()) == [
        f for f in algebra.relations().gens() if f.degree() <= 12
    ]
    assert all(algebra.brackets()[pair] == f for pair, f in part.brackets().items())
    assert spherical("D4").symmetry_algebra(max_order=40) == algebra


@pytest.mark.long
def test_a_large_algebra_prints_a_summary_and_is_saved():
    algebra = whole("D4")
    assert (
        len(repr(algebra)) < 600 and "35 relations" in repr(algebra) and len(latex(algebra)) < 900
    )
    table = repr(algebra.table())
    assert all(f"{{{a}, {b}}} = {f}\n" in table for (a, b), f in algebra.brackets().items() if f)
    loaded = loads(dumps(algebra))
    assert loaded == algebra and loaded.ring() is algebra.ring()
    assert loaded.relations().groebner_basis() == algebra.relations().groebner_basis()


def test_the_whole_algebra_in_a_thread():
    with ThreadPoolExecutor() as pool:
        S = spherical("B1xB1xB1xB1", g=a)
        algebra = pool.submit(S.symmetry_algebra, max_order=SR(Infinity)).result()
    # The squares of the six angular momenta, and their products around the four triangles.
    assert algebra.is_complete() and list(algebra.orders().values()) == [2] * 6 + [3] * 4


def test_infinity_in_the_wrong_place():
    with pytest.raises(TypeError, match="max_order=Infinity"):
        spherical("A3").symmetry_algebra(Infinity)
    with pytest.raises(ValueError, match="must be finite"):
        spherical("A3").integrals_of_order(Infinity)


@pytest.mark.long
def test_a_survey_takes_an_infinite_order():
    (record,) = survey("generators", ["D4"], max_order=Infinity).records
    assert len(record["values"]["generator orders"]) == 13

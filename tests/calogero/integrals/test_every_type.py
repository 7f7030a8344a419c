"""The Liouville integrals of every type, against an independent computation."""

from random import Random

import oracle
import pytest
from calogero_models import LARGE, QUICK, SMALL, generic_point
from marks import long, long_except
from sage.all import QQ, SR, PolynomialRing, QQbar, prod, vector

from sage_conformal import models

COUPLINGS = {"g": QQ(3) / 2, "g_short": QQ(2), "g_long": QQ(1) / 3}


def point(name):
    """Return two vectors in the span of the roots, off the mirrors."""
    roots, random = oracle.positive_roots(name), Random(1)
    while True:
        if name[0] in "HI":
            x, p = (vector(QQ, [random.randint(-9, 9) for _ in roots[0][0]]) for _ in "xp")
        else:
            x, p = (sum(random.randint(-9, 9) * a for a, _ in roots) for _ in "xp")
        if x * p and all(a * x for a, _ in roots):
            return roots, x, p


def equal(value, expected):
    return QQbar(value) == QQbar(expected)


@pytest.mark.parametrize("name", long_except(SMALL + LARGE, *QUICK, "E6"))
def test_against_newtons_equations(name):
    M, (roots, x, p) = models.calogero(name), point(name)
    couplings = {str(g): COUPLINGS[str(g)] for g in M.parameters()}
    casimir = oracle.casimir(roots, couplings, x, p)
    assert equal(M.casimir().evaluate(x, p, **couplings), casimir)

    degree = next(d for d in [*M.degrees()[1:], 2 * M.degrees()[1]] if d % 2 == 0)
    orbit = [a for a, g in roots if g == roots[0][1]]
    ring = PolynomialRing(orbit[0].base_ring(), M.momenta())
    symbol = sum((a * vector(ring.gens())) ** degree for a in orbit)
    symbol = symbol.change_ring(QQ) if name[0] == "I" else symbol
    integral = M.liouville_integral(symbol)
    f = M.spherical().multiplet(integral)

    path = oracle.motion(roots, couplings, x, p, degree + 2)
    along = sum((a * path) ** degree for a in orbit)
    scaled = oracle.scaled_coefficients(along, degree, x, p)
    c = [value * (x * x) ** (k - degree // 2) for k, value in enumerate(scaled)]
    assert equal(integral.evaluate(x, p, **couplings), along[degree])
    assert equal(
        f.bilinear_integral(1).evaluate(x, p, **couplings), oracle.bilinear_integral(c, casimir, 1)
    )


@pytest.mark.parametrize("name", ["A12", long("E8")])
def test_the_highest_integral_of_a_large_type(name):
    M, (roots, x, p) = models.calogero(name), point(name)
    degree = M.degrees()[-1]
    path = oracle.motion(roots, {"g": 1}, x, p, degree + 2)
    along = sum(v**degree for v in (path if name == "A12" else [2 * a * path for a, _ in roots]))
    oracle.scaled_coefficients(along, degree, x, p)
    integral = M.liouville_integrals()[-1]
    assert integral.evaluate(x, p, g=1) == along[degree]
    assert (integral.order(), integral.spin()) == (degree, degree / 2)


def test_a_gradient_against_the_symbolic_derivative():
    M = models.calogero("B3")
    F, values = M.liouville_integrals()[1], (1, 2, 4, 3, -1, 2, 5, 7)
    variables = M.coordinates() + M.momenta()
    at = dict(zip(variables + M.parameters(), values, strict=True))
    expected = tuple(F.expression().derivative(v).subs(at) for v in variables)
    assert F.gradient(values[:3], values[3:6], g_short=5, g_long=7) == expected


@pytest.mark.parametrize("name", ["E6", long("E8"), long("H4"), "A12", "I2(11)"])
def test_brackets_of_deferred_integrals_vanish_at_a_point(name):
    """The value of a bracket comes from gradients, not from what is known of the two."""
    M = models.calogero(name)
    (x, p, couplings), integrals = generic_point(M), M.liouville_integrals()
    f = M.spherical().multiplet(integrals[1])
    assert integrals[0].bracket(integrals[1]).evaluate(x, p, **couplings) == 0
    assert M.casimir().bracket(f.bilinear_integral(f.spin())).evaluate(x, p, **couplings) == 0
    assert M.casimir().bracket(integrals[1]).evaluate(x, p, **couplings) != 0


@pytest.mark.parametrize("name, factor", [("A3", 1), ("B3", 2), ("C3", 2), ("D3", 1), ("B2", 2)])
def test_lax_traces_are_the_liouville_integrals(name, factor):
    M = models.calogero(name)
    L = M.lax_matrix()
    for degree, integral in list(zip(M.degrees(), M.liouville_integrals(), strict=True))[:2]:
        assert (L**degree).trace() == factor * integral


@pytest.mark.parametrize(
    "name, degree", [("D4", 6), ("C4", 8), ("G2", 6), long("F4", 6), long("E6", 5), long("H3", 6)]
)
def test_lax_traces_at_a_point(name, degree):
    M = models.calogero(name)
    x, p, couplings = generic_point(M)
    L = M.lax_matrix().apply_map(lambda entry: entry.evaluate(x, p, **couplings), SR)
    integral = M.liouville_integrals()[M.degrees().index(degree)]
    ring = PolynomialRing(QQ, "z")
    field = QQ.extension(ring([36, 0, -8, 0, 1]), "a", embedding=QQbar(5).sqrt() + QQbar.gen())
    L = L.apply_map(
        lambda entry: field(QQbar(entry)) if entry not in QQ else field(QQ(entry)), field
    )
    assert equal(
        (L**degree).trace(), (1 if name == "E6" else 2) * integral.evaluate(x, p, **couplings)
    )


def test_a_top_part_that_is_invariant_on_the_span_only():
    M = models.calogero("A2")
    p1, p2, _ = M.momenta()
    assert M.liouville_integral(p1**2 + p1 * p2 + p2**2) == M.hamiltonian()


def test_a_product_of_top_parts_gives_the_product_of_integrals():
    M = models.calogero("A12")
    sums = [sum(p**k for p in M.momenta()) for k in (3, 4)]
    assert M.liouville_integral(prod(sums)) == prod(map(M.liouville_integral, sums))


@pytest.mark.long
def test_identities_among_deferred_integrals():
    M = models.calogero("E8")
    S, (_, F, G, *_) = M.spherical(), M.liouville_integrals()
    assert (F + G) ** 2 - F**2 - G**2 == 2 * F * G
    x, p, couplings = generic_point(M)
    (dF, dG) = (vector(integral.gradient(x, p, **couplings)) for integral in (F, G))
    assert dF[8:] * dG[:8] == dF[:8] * dG[8:] != 0
    assert F.bracket(G) == 0 and F != G
    assert S.multiplet(F * G) == S.multiplet(F).couple(S.multiplet(G), 10)
    assert M.casimir().bracket(F) == M.wojciechowski_integrals()[0]
    assert hash(F * 2 - F) == hash(F)

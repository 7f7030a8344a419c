"""Input as people give it, and what is refused."""

import re
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from sage.all import (
    QQ,
    RDF,
    RR,
    SR,
    CartanType,
    Manifold,
    RealField,
    dumps,
    exp,
    latex,
    loads,
    log,
    matrix,
    pi,
    sage_eval,
    sin,
)

from sage_conformal import (
    ConformalMechanics,
    SphericalMechanics,
    TooLargeError,
    clebsch_gordan,
    models,
    wigner_d,
)

x, y, z, px, py, pz, t = SR.var("x y z px py pz t")


@pytest.mark.parametrize(
    "value",
    [
        QQ(3) / 2,
        1.5,
        Fraction(3, 2),
        numpy.float64(1.5),
        numpy.float32(1.5),
        RR(1.5),
        RDF(1.5),
        SR(3) / 2,
        SR(1.5),
        "3/2",
        " 1.5 ",
        Decimal("1.5"),
    ],
    ids=repr,
)
def test_spins_and_projections(value, a3):
    assert a3.cubic[value] == a3.cubic[QQ(3) / 2]
    assert a3.cubic.bilinear_integral(value) == a3.Jb
    assert a3.cubic.couple(a3.quartic, value).spin() == QQ(3) / 2
    assert QQ(wigner_d(value, value, value) ** 2) == QQ(1) / 8
    assert clebsch_gordan(value, value, 3, value, value, 3) == 1


@pytest.mark.parametrize(
    "tenth",
    [0.1, RR(0.1), RDF(0.1), numpy.float32(0.1), RealField(200)("0.1"), SR(0.1), Decimal("0.1")],
    ids=repr,
)
def test_decimals_are_the_rationals_that_were_typed(tenth):
    assert models.calogero("A2", g=tenth) is models.calogero("A2", g=QQ(1) / 10)
    assert models.conformal_particle().hamiltonian().evaluate([1], [tenth], g=0) == QQ(1) / 200


def test_decimals_in_a_hamiltonian():
    M = ConformalMechanics(0.5 * px**2 + 0.1 / x**2.0, [x], [px])
    assert M is ConformalMechanics(px**2 / 2 + 1 / (10 * x**2), [x], [px])
    assert "." not in str(M.hamiltonian())
    assert M.hamiltonian() * 0.25 == M.hamiltonian() / 4 == Fraction(1, 4) * M.hamiltonian()
    assert M(1 / 3) == QQ(1) / 3
    assert M(sage_eval("0.1234567890123456789")) == QQ(1234567890123456789) / 10**19


def plane(hamiltonian, brackets=None):
    return ConformalMechanics(hamiltonian, [x, y], [px, py], brackets)


def d3():
    return models.calogero("D3")


def cubic():
    return d3().spherical().multiplet(d3().liouville_integrals()[1])


def value(*point, **parameters):
    return d3().hamiltonian().evaluate(*point, **parameters)


FREE = (px**2 + py**2) / 2
REFUSALS = {
    "K = 1/2*x^2 + 1/2*y^2 and D = {H, K}, the remainder {H, D} - 2 H is -4*x^2": lambda: plane(
        FREE + x**2
    ),
    "cannot derive the boost K": lambda: plane(px**4),
    "not conformal": lambda: plane(FREE + exp(x)),
    "algebraic in the momenta, such as px": lambda: plane(FREE + exp(px)),
    "log(x) is not algebraic": lambda: plane(FREE + log(x)),
    "the remainder": lambda: plane(FREE + sin(x)),
    "pi is not an algebraic number": lambda: plane(FREE + pi / x**2),
    "must be a sum of products": lambda: SphericalMechanics(px**2 + sin(sin(t)), [t], [px]),
    "an exponent must be a rational number": lambda: plane(FREE + x**t),
    "give a list and not a set": lambda: ConformalMechanics(FREE, {x, y}, [px, py]),
    "no short decimal form": lambda: plane(FREE + 2**0.5 / x**2),
    "not a finite number": lambda: models.calogero("A2", g=float("nan")),
    "is not an expression": lambda: plane("__import__('os')"),
    "is an equation": lambda: plane(FREE == 1),
    "unequal length": lambda: ConformalMechanics(FREE, [x, y], [px]),
    "x is repeated": lambda: ConformalMechanics(FREE, [x, x], [px, py]),
    "must be symbolic variables": lambda: ConformalMechanics(FREE, [x, 2 * y], [px, py]),
    "Jacobi identity": lambda: ConformalMechanics(
        FREE + pz**2 / 2, [x, y, z], [px, py, pz], {(px, py): z / x**3}
    ),
    "not antisymmetric": lambda: plane(FREE, {(px, py): 1, (py, px): 1}),
    "not conserved": lambda: d3().spherical().multiplet(d3().dilatation()),
    "recurrence does not close": lambda: d3().spherical().multiplet_from_leading(cubic()[-1.5], 1),
    "not invariant": lambda: d3().liouville_integral(d3().momenta()[0]),
    "not homogeneous": lambda: d3().liouville_integral(1 + sum(p**2 for p in d3().momenta())),
    "not a polynomial in the momenta": lambda: d3().liouville_integral(d3().coordinates()[0]),
    "not a polynomial in the radial momentum": lambda: (
        d3().spherical().multiplet(d3().liouville_integrals()[2] / d3().hamiltonian())
    ),
    "not angular": lambda: d3().spherical()(d3().boost()),
    "out of range": lambda: cubic()[2.5],
    "wrong parity": lambda: cubic().bilinear_integral(1),
    "half-integer": lambda: cubic().linear_integral(),
    "not to 4": lambda: cubic().couple(cubic(), 4),
    "expected a multiplet": lambda: cubic().couple(d3().hamiltonian(), 1),
    "add up to zero": lambda: d3().spherical().multilinear_integrals([(cubic(), 0.5)]),
    "normalization must be": lambda: cubic().bilinear_integral(0.5, "unit"),
    "a spin must be one of": lambda: wigner_d(0.3, 0, 0),
    "rational number such as 3/2": lambda: cubic()["1/0"],
    "'A3~' is an affine": lambda: models.calogero("A3~"),
    "['A', 3, 1] is an affine": lambda: models.calogero(["A", 3, 1]),
    "affine or indefinite": lambda: models.calogero(CartanType(["G", 2, 1])),
    "no finite reflection group of type E9": lambda: models.calogero("E9"),
    "no finite reflection group of type A0": lambda: models.calogero("A0"),
    "is not a Cartan type": lambda: models.calogero("Calogero"),
    "expected a Cartan type": lambda: models.calogero(3),
    "unknown coupling g_long": lambda: models.calogero("A3", g_long=1),
    "singular hyperplane x1 + x3 = 0": lambda: value((1, 2, -1), (0, 0, 0), g=1),
    "singular at this point: x vanishes": lambda: (
        plane(FREE + 1 / x**2).hamiltonian().evaluate((0, 1), (0, 0))
    ),
    "position is off the span": lambda: (
        models.calogero("A2").casimir().evaluate((1, 2, 4), (0, 0, 0), g=1)
    ),
    "momentum is off the span": lambda: (
        models.calogero("A2").casimir().evaluate((1, 2, -3), (1, 0, 0), g=1)
    ),
    "wrong length": lambda: value((1, 2), (0, 0, 0), g=1),
    "missing parameter g": lambda: value((1, 2, 4), (0, 0, 0)),
    "unknown parameter gg: the parameters are g; did you mean g?": lambda: value(
        (1, 2, 4), (0, 0, 0), gg=1
    ),
    "unknown symbol z": lambda: d3().hamiltonian().diff(z),
    "lacks a value for p_phi": lambda: value(r=1, theta=1, phi=1, p_r=0, p_theta=0, g=1),
    "singular on their axis": lambda: value((1, 0, 1), (0, 0, 1), chart="spherical", g=1),
    "two different systems: Calogero model of type D3, and": lambda: (
        d3().hamiltonian() + models.calogero("B3").hamiltonian()
    ),
    "two different systems": lambda: (
        d3().hamiltonian().bracket(models.calogero("D3", g=1).hamiltonian())
    ),
    "spin_calogero or wolfes has a Lax matrix": lambda: plane(FREE).lax_matrix(),
    "that of a parameter": lambda: d3().relations({"g": d3().hamiltonian()}),
    "cannot name a variable": lambda: d3().relations({"a+b": d3().hamiltonian()}),
    "chart must be": lambda: d3().hamiltonian().expression("polar"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_their_cause(message):
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        REFUSALS[message]()


ABSURD = {
    "limits.rank": lambda: models.calogero("A100000"),
    "past limits.rank": lambda: models.free_particle(10**6),
    "limits.spin": lambda: wigner_d(10**6, 0, 0),
    "past limits.spin": lambda: models.calogero("I2(10000000)"),
    "limits.exponent": lambda: d3().hamiltonian() ** 10**9,
    "past limits.exponent": lambda: plane(FREE)((x + y) ** 10**6),
    "a power with exponent": lambda: (models.free_particle(8).casimir() ** 500).expand(),
}


@pytest.mark.parametrize("message", ABSURD)
def test_absurd_sizes_are_refused(message):
    with pytest.raises(TooLargeError, match=message):
        ABSURD[message]()


def test_elements_of_two_systems_are_unequal():
    assert d3().hamiltonian() != models.calogero("B3").hamiltonian()


def test_names_that_python_or_a_sage_ring_would_refuse():
    u, p, beta, scale, alpha = map(sympy.Symbol, ("u", "p_{u}", r"\beta", "lambda", "\u03b1"))
    typed = p**2 / 2 + (beta + scale * alpha) / u**2
    M = ConformalMechanics(typed, [u], [p])
    H = M.hamiltonian()
    assert H.to_sympy() == typed and loads(dumps(H)) == H
    assert H.evaluate([1], [2], beta=1, lambda_=2, alpha=3) == 9
    assert H.evaluate({u: 1, p: 2, beta: 1, scale: 2, alpha: 3}) == 9
    assert H.subs({scale: 0, beta: 0}) == p**2 / 2
    assert str(M.express(M.casimir(), [H])) == "2*beta + 2*lambda_*alpha"
    assert M(M.casimir().polynomial()) == M.casimir()
    assert r"\beta" in latex(H) and "p_{u}" in latex(H) and "\\" not in H.to_mathematica()


def test_names_stay_apart_and_stay_text():
    first, second, odd = map(sympy.Symbol, ("beta", r"\beta", r"\input{a, b}"))
    M = models.conformal_particle(g=first - second + odd)
    assert len(M.parameters()) == 3 and len(set(M.spherical().ring().variable_names())) > 3
    assert M.casimir().evaluate([1], [0], **{"beta": 5, r"\beta": 3, odd.name: 1}) == 9
    assert r"\input" not in latex(M) and M.casimir().to_sympy().has(odd)


def test_containers():
    M, (X, P) = plane(FREE + 1 / x**2), (sympy.Matrix(sympy.symbols(s)) for s in ("x y", "px py"))
    assert ConformalMechanics(P.T * P / 2 + sympy.Matrix([X[0] ** -2]), X, P.T) is M
    assert ConformalMechanics(FREE + 1 / x**2, matrix([x, y]).T, numpy.array([px, py])) is M
    assert M.hamiltonian().evaluate(sympy.Matrix([1, 2]), matrix([0, 2])) == 3
    manifold = Manifold(2, "N")
    chart = manifold.chart("c1 c2")
    field = manifold.scalar_field(chart[0] ** -2)
    N = ConformalMechanics(FREE + field.expr(), chart, [px, py])
    assert N.hamiltonian() - FREE == N(field) and N.coordinates() == chart[:]

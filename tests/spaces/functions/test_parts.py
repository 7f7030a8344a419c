"""Top symbols, coefficients, numerators, factors and variables."""

import paper_formulas as paper
import pytest
from sage.all import SR, cos, sin, sqrt

from sage_conformal import SphericalMechanics, models

x1, x2, x3, p1, p2, p3, g, a1 = SR.var("x1 x2 x3 p1 p2 p3 g a1")


def test_top_symbols(a3):
    for J2 in (a3.J2, a3.J2.expand(), a3.J2.expand() * 2 - a3.J2):
        assert J2.top_symbol() == paper.J2_FREE and J2.top_symbol().parent() is a3.S
    assert (a3.I4 - 4 * a3.M.hamiltonian() ** 2).top_symbol() == (
        -(p1**4) - p2**4 - p3**4 - p1**2 * p2**2 - p1**2 * p3**2 - p2**2 * p3**2
    )
    kinetic = a3.M(p1**2 + p2**2 + p3**2) / 2
    assert (a3.M.hamiltonian() - kinetic).top_symbol() == a3.M.hamiltonian() - kinetic


def test_top_symbols_where_roots_cancel():
    M = models.free_particle(2)
    assert M(sqrt(p1**2 + x1**2) - abs(p1)).top_symbol() == x1**2 / (2 * abs(p1))
    assert M((p1 + x1) / (p2**2 + 1)).top_symbol() == p1 / p2**2 and M(0).top_symbol() == 0


def test_a_top_symbol_needs_no_expansion():
    M = models.calogero("B6")
    assert M.liouville_integrals()[-1].top_symbol().variables() == M.momenta()


def test_coefficients(a3):
    assert a3.J2.coefficient(g, 0) == paper.J2_FREE and a3.J2.coefficient(g) == 0
    assert a3.J2.coefficient(g**2 * paper.p_theta * paper.p_phi) == paper.K2
    assert a3.I3.coefficient(a3.M.radial_momentum(), 3) == paper.F_CUBIC
    assert a3.M.hamiltonian().coefficient(a3.M.radius(), -2) == a3.I / 2
    H = models.inverse_squares(2).hamiltonian()
    assert H.coefficient(x1, -2) == a1 and H.coefficient(p1, 2) * 2 == 1


@pytest.mark.parametrize(
    "name, monomial, message",
    [
        ("D3", x1, "not a sum of powers of x1"),
        ("D3", p1 + p2, "not a variable"),
        ("D3", p1 * paper.p_phi, "not both"),
        ("A2", p1, "span of the roots"),
    ],
)
def test_coefficients_that_do_not_exist(name, monomial, message):
    with pytest.raises(ValueError, match=message):
        models.calogero(name).hamiltonian().coefficient(monomial)


def test_fractions_and_factors_are_those_of_sage():
    M = models.calogero("B2")
    typed = 3 * (p1**2 - g**2 * x2**2) / (4 * (x1 - x2) ** 2) - x1 * (p1 - g * x2) / (6 * x2)
    F = M(typed)
    assert F.numerator() / F.denominator() == F
    assert F.denominator() == typed.denominator() and F.numerator() == typed.numerator()
    factors = F.factor()
    assert factors.value() == F == M(factors)
    assert sorted(e for _, e in factors) == sorted(
        e for f, e in typed.factor_list() if f.variables()
    )


def test_factors_in_angles():
    t, p = SR.var("t p")
    S = SphericalMechanics(p**2, [t], [p])
    assert [e for f, e in S(p / (1 - cos(t) ** 2)).factor() if f == sin(t)] == [-2]


def test_variables():
    M = models.calogero("A2")
    assert M(x1 - x2).variables() == (x1, x2) and M(x1 * g).variables() == (x1, g)
    assert M.boost().variables() == (x1, x2, x3)
    assert (M.hamiltonian() - M.hamiltonian().top_symbol()).variables() == (x1, x2, x3, g)
    free = models.free_particle(2)
    assert free(abs(x1) / x1 + (p1 + 1) ** 2 - p1 * (p1 + 2)).variables() == (x1,)

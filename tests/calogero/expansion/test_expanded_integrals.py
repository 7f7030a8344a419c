"""Expanded integrals are conserved, and have the values and gradients of deferred ones."""

import pytest
from calogero_models import PRODUCTS, QUICK, SMALL, generic_point
from marks import long_except
from sage.all import ZZ

from sage_conformal import models


@pytest.mark.parametrize("name", long_except(SMALL, *QUICK) + PRODUCTS)
def test_expanded_integrals_are_conserved_and_have_the_deferred_values(name):
    M = models.calogero(name)
    S, (x, p, couplings) = M.spherical(), generic_point(M)
    for integral in M.liouville_integrals()[1:3]:
        f = S.multiplet(integral)
        J = f.linear_integral() if f.spin() in ZZ else f.sum_of_squares()
        assert S.hamiltonian().expand().bracket(J.expand()) == 0
        for F in (J, f[1 - f.spin()]):
            assert M(F.expand().evaluate(x, p, **couplings)) == F.evaluate(x, p, **couplings)
            assert F.expand().order() == F.order()


@pytest.mark.parametrize("name", ["A3", "G2", "H3", "I2(6)", "A1xB2"])
def test_gradients_of_expanded_and_deferred_integrals(name):
    M = models.calogero(name)
    x, p, couplings = generic_point(M)
    F = M.wojciechowski_integrals()[0]
    pairs = zip(F.gradient(x, p, **couplings), F.expand().gradient(x, p, **couplings), strict=True)
    assert all(M(a) == b for a, b in pairs)

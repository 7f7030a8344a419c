"""Integrals as elements of a Sage polynomial ring over the angular variables."""

import pytest
from typed_systems import SYSTEMS


@pytest.mark.parametrize(
    "name", ["radius", "sqrt(3)", "masses", "spin", "angles", "monopole", "A3"]
)
def test_the_ring_over_the_angular_variables(name):
    S = SYSTEMS[name]().spherical()
    polynomial = S.hamiltonian().polynomial()
    assert polynomial.parent().variable_names() == S.ring().variable_names()
    assert S(polynomial) == S.hamiltonian()


def test_polynomials_of_a_calogero_model(a3):
    assert a3.Ja.polynomial().parent() is a3.S.ring()
    assert (
        a3.J2.polynomial()
        == a3.J2.polynomial().base_ring().gen()
        * a3.quartic.linear_integral("rational").polynomial()
    )
    assert a3.S(a3.J2.polynomial()) == a3.J2
    assert a3.S(a3.I.expression()).polynomial() == a3.I.polynomial()
    x1, x2, _ = a3.M.coordinates()
    with pytest.raises(ValueError, match="not invariant"):
        a3.S(x1 / x2).polynomial()
    with pytest.raises(ValueError, match="not a polynomial"):
        (1 / a3.I).polynomial()

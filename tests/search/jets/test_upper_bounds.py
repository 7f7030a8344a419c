"""The upper bound from jets: its value, its certificate, and the systems that have none."""

from dataclasses import replace
from itertools import accumulate

import pytest
from marks import long
from sage.all import QQ, SR, cos, cot, dumps, loads
from systems import a, f, flat, pf, pt, px, py, space, sphere, t, x, y, z

from sage_conformal import SphericalMechanics, models

HALF = QQ("1/2")


@pytest.mark.parametrize(
    "name, order", [long("A3", 6), long("B3", 6), ("G2", 6), ("H3", 4), ("D4", 3)]
)
def test_the_bound_agrees_with_the_hilbert_series(name, order):
    S = models.calogero(name).spherical()
    found = S.find_integrals(order)
    assert found.is_complete
    counts = [sum(F.order() <= k for F in found) for k in range(order + 1)]
    assert counts == list(accumulate(S.integral_counts(order)))


def test_an_empty_list_is_a_theorem():
    found = models.inverse_squares(3).find_integrals(HALF)
    assert (found, found.upper_bound, found.is_complete) == ([], 0, True)
    assert loads(dumps(found)).certificate.verify([])


def test_a_region_with_more_integrals_counts():
    """The motion is free where x is negative."""
    found = space(a * (x + abs(x)) / (y * (x**2 + z**2 + y * z))).spherical().find_integrals(1)
    assert (found.upper_bound, found.is_complete) == (4, False)
    assert (
        SphericalMechanics(pf**2 + abs(f - 100) - f, [f], [pf]).find_integrals(1).upper_bound == 2
    )


@pytest.mark.parametrize(
    "build, cause, integral",
    [
        (lambda: models.spin_calogero(2), "internal variables", "s12"),
        (lambda: flat(a * cos(x), px**2), "degenerate", "py"),
        (lambda: flat(a * cos(x), px**4 + py**2), "not quadratic", "py"),
        (lambda: models.near_horizon_reissner_nordstrom(), "not quadratic", "p_phi"),
    ],
)
def test_where_there_is_no_bound(build, cause, integral):
    found = build().spherical().find_integrals(1)
    assert (found.upper_bound, found.certificate, found.is_complete) == (None, None, False)
    assert cause in found.statement and "polynomial of degree at most 1" in found.statement
    assert SR.symbol(integral) in found


def test_a_certificate_refuses_what_it_does_not_prove():
    S = sphere(-2 * a * cot(t))
    found = S.find_integrals(2)
    certificate, rest = found.certificate, found[:-1]
    assert certificate.verify(found) and certificate.verify([*rest, found[-1] + 2 * found[1]])
    wrong = [found[1] + 1, S(pt**2), found[-1] * pf, 1 / S(pf), S.conformal().hamiltonian(), 0]
    assert not any(certificate.verify([*rest, F]) for F in wrong)
    assert not replace(certificate, upper_bound=5, count=5).verify(rest)
    assert not replace(certificate, degree=1).verify(found)
    assert not replace(certificate, points=[{}]).verify(found)
    found.pop()
    assert (found.upper_bound, found.is_complete) == (None, False)

"""Derivatives in each chart."""

import pytest
from marks import long
from sage.all import SR, diff, jacobian
from systems import PLANE

from sage_conformal import SphericalMechanics, models

x, y, px, py, t, pt, a, b, g = SR.var("x y px py t pt a b g")


@pytest.mark.parametrize(
    "M",
    [long(PLANE), long(models.calogero("B2")), models.charge_monopole(), models.ttw(1)],
    ids=str,
)
def test_derivatives_are_those_of_the_formula(M):
    F = list(M.known_integrals().values())[-1] * M.radius()
    for v in (M.coordinates()[-1], M.momenta()[0], M.parameters()[-1]):
        for form in (F, F.expand()):
            assert diff(form, v) == diff(F.expression(), v)
        assert F.diff(v, 2) == F.diff(v, v) == diff(F.expression(), v, 2)
    (r, *angles), (p_r, *momenta) = M.spherical_coordinates()
    for v in (r, p_r, angles[0], momenta[-1]):
        assert diff(F, v) == diff(F.expression("spherical"), v)


def test_derivatives_in_the_papers_coordinates(a3):
    (r, _, _), (_, p_theta, _) = a3.M.spherical_coordinates()
    assert diff(a3.I, p_theta) == 2 * p_theta and diff(a3.I, p_theta).parent() is a3.S
    assert diff(a3.M.hamiltonian(), r) == -a3.I / r**3
    assert jacobian([a3.M.boost()], a3.M.coordinates()).list() == list(a3.M.coordinates())
    S = SphericalMechanics(pt**2 + a / t.sin() ** 2, [t], [pt])
    assert S.hamiltonian().diff(t) == -2 * a * t.cos() / t.sin() ** 3


def test_a_derivative_on_the_span_is_the_gradient():
    M, point = models.calogero("A2"), [(1, 2, -3), (3, -1, -2)]
    F = M.liouville_integrals()[1] * M.boost()
    values = tuple(F.diff(v).evaluate(*point, g=2) for v in M.coordinates() + M.momenta())
    assert values == F.gradient(*point, g=2)

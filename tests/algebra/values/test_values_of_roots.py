"""Values of roots and absolute values: principal branches, singular points and assumptions."""

import precise
import pytest
from sage.all import QQ, I, QQbar, cos, log, pi, sqrt
from systems_with_roots import CIRCLE, PLANE, R, a, pr, pt, px, py, r, t, x, y, z

from sage_conformal import ConformalMechanics, models


def test_substitution_keeps_a_root_principal():
    M = ConformalMechanics((px**2 + py**2) / 2 + sqrt(a / x) / sqrt(x) / x, [x, y], [px, py])
    H, point = M.hamiltonian(), ((-1, 1), (0, 0))
    assert H.subs(a=1).evaluate(*point) == (2 * H).subs(a=1).evaluate(*point) / 2 == -1
    assert M(sqrt(y / x)).subs(x=-1, y=1) == M(sqrt(y / x)).subs(y=1).subs(x=-1) == I
    assert M(sqrt(y / x)).evaluate((cos(2), 1), (0, 0)).n().imag() > 0
    assert PLANE(sqrt(-1 - I * x / 10**8)).numerical()((1, 1), (0, 0)).imag < 0


def test_values():
    M = ConformalMechanics((px**2 + py**2) / 2 + 1 / abs(x + I * y) ** 2, [x, y], [px, py])
    assert M.hamiltonian().evaluate((3, 4), (0, 0)) == QQ(1) / 25
    root = sqrt(1 / M(x))
    assert root.evaluate((-4, 1), (0, 0)) == I / 2
    assert precise.compiled(root.expression())({"x": precise.C(-4)}) == precise.C(I / 2)
    assert QQbar(M(1 / (R + x) * (x - 2) + 1).evaluate((2, 0), (0, 0))) == 1
    assert M(1 / (R + x)).gradient((2, 0), (0, 0)) == (-QQ(1) / 8, 0, 0, 0)


@pytest.mark.parametrize(
    "function, point",
    [
        (sqrt(2) * x**3 / y, (0, 0)),
        (sqrt(3) * x**4 * y / (x**6 + y**2), (0, 0)),
        (1 / (R + x), (-2, 0)),
        (1 / (x - 2 * y), (log(4), log(2))),
    ],
    ids=str,
)
def test_singular_points(function, point):
    with pytest.raises(ValueError, match="singular"):
        PLANE(function).evaluate(point, (0, 0))


def test_assumptions_are_enforced_at_points():
    modulus = ConformalMechanics(px**2 / 2 + abs(a + I) ** 2 / x**2, [x], [px]).hamiltonian()
    assert modulus.subs(a=I) == px**2 / 2 + 4 / x**2
    for attempt in (
        lambda: PLANE(abs(a)).evaluate((1, 1), (0, 0), a=I),
        lambda: PLANE(abs(a + I)).numerical(a=1j)((1, 1), (0, 0)),
        lambda: PLANE(abs(a)).subs(a=sqrt(z)),
        lambda: (2 * modulus).subs(a=I),
        lambda: abs(models.calogero("B2", g=a).liouville_integrals()[1]).subs(a=I),
    ):
        with pytest.raises(ValueError, match="a must be real"):
            attempt()
    with pytest.raises(ValueError, match="radius r must be positive"):
        CIRCLE(abs(r)).evaluate((-1, pi / 3), (0, 0))
    M = ConformalMechanics(pr**2 / 2 + pt**2 / (r * abs(r)), [r, t], [pr, pt])
    assert M.casimir() == 2 * pt**2

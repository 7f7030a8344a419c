"""Values for parameters and for variables."""

from sage.all import QQ, SR, matrix, sqrt, vector
from systems import PLANE

from sage_conformal import ConformalMechanics, models

x, y, px, py, t, pt, a, b, g = SR.var("x y px py t pt a b g")


def test_every_form_of_subs():
    H, expected = PLANE.hamiltonian(), (px**2 + py**2) / 2 + 2 / y**2
    M = ConformalMechanics(expected, [x, y], [px, py])
    for image in (
        H.subs(a=0, b=2),
        H.subs({a: 0, "b": 2.0}),
        H.subs(a == 0, b == 2),
        H.subs([a == 0, {b: 2}]),
        H.substitute({a: 0}, b=2),
        H.subs(a=b - 2, b=b).subs(b=2),
        H(a=0, b=2),
    ):
        assert image.parent() is M and image == expected
    assert PLANE.subs(a=0, b=2) is M and PLANE.spherical().subs(a=0, b=2) is M.spherical()
    assert H.subs(a=b, b=a) == (px**2 + py**2) / 2 + b / x**2 + a / y**2


def test_subs_in_the_catalog():
    assert models.ttw(2).subs(beta=1).subs(alpha=0) is models.ttw(2, 0, 1)
    assert models.calogero("B3").subs(g=1, g_long=a) is models.calogero("B3", g=1, g_long=a)
    M, free = models.calogero("A2"), models.calogero("A2", g=0)
    assert M.lax_matrix().subs(g=0) == matrix.diagonal([free(p) for p in M.momenta()])
    F = M.liouville_integrals()[1]
    assert F.subs(g=0) == F.expand().subs(g=0) == sum(p**3 for p in M.momenta())
    assert ((g * F) / g).subs(g=0) == F.subs(g=0) == vector([F]).subs(g=0)[0] != F
    assert M.spherical().multiplet(F).subs(g=0) == free.spherical().multiplet(F.subs(g=0))


def test_subs_keeps_an_element_deferred():
    M = models.calogero("E7")
    J = M.spherical().multiplet(M.liouville_integrals()[1]).linear_integral()
    point = [(1, 2, 4, 8, 16, 37, 71, -71), (3, -1, 2, 5, 1, 0, 1, -1)]
    assert J.subs(g=2).evaluate(*point) == J.evaluate(*point, g=2)


def test_subs_for_variables_gives_an_expression():
    H = PLANE.hamiltonian()
    for image, expected in (
        (H.subs(px=0, py=0, a=1), 1 / x**2 + b / y**2),
        (H.subs(a=x**2, b=0), (px**2 + py**2) / 2 + 1),
        (PLANE.boost().subs(r=2), 2),
        (PLANE.boost().subs({PLANE.radius(): 2}), 2),
        (PLANE(1 / (sqrt(x**2 + y**2) + x)).subs(x=1, y=0), QQ(1) / 2),
    ):
        assert image.parent() is SR and (image - expected).expand().is_trivial_zero()
    assert PLANE(1 / (1 + abs(a))).subs(a=1) == QQ(1) / 2

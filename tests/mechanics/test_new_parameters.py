"""Symbols that a system lacks extend it."""

import pytest
from sage.all import SR, dumps, loads, matrix, sin
from sage.all import TestSuite as Suite

from sage_conformal import models

omega, nu = SR.var("omega nu")


@pytest.fixture(params=["B2", "inverse squares", "Kerr"])
def M(request):
    builders = {
        "inverse squares": lambda: models.inverse_squares(2),
        "Kerr": models.near_horizon_kerr,
    }
    return builders.get(request.param, lambda: models.calogero("B2"))()


def test_a_trap(M):
    H, D, K = M.hamiltonian(), M.dilatation(), M.boost()
    trapped, before = H + omega**2 * K, M.parameters()
    assert trapped.parent().parameters() == (*before, omega) and M.parameters() == before
    assert trapped.parent() is (K * omega**2 + H).parent() is M(omega).parent()
    assert trapped.bracket(D) == 2 * H - 2 * omega**2 * K and trapped.bracket(M.casimir()) == 0
    assert trapped.diff(omega) == 2 * omega * K and not M.is_integral(trapped)
    assert trapped.subs(omega=0) == H and trapped.subs(omega=0).parent() is M
    assert trapped.subs(omega=nu) - H == nu**2 * K
    assert str(M.express(trapped, {"H": H, "K": K})) in ("K*omega^2 + H", "H + K*omega^2")
    assert M.rank([trapped, H, K]) == 2
    assert loads(dumps(trapped)) == trapped and loads(dumps(trapped)).parent() is trapped.parent()


def test_two_extensions_meet(M):
    H = M.hamiltonian()
    F, G = omega * H, H / nu
    assert (F + G).parent().parameters()[-2:] == (nu, omega) and (F + G) - G == F != G
    assert omega not in M and omega in F.parent() and F - F + H in M.conformal()(F).parent()
    assert (matrix([[F, G]]) * matrix([[G], [F]]))[0, 0] == 2 * omega / nu * H**2
    Suite(F.parent()).run(skip="_test_poisson_bracket", raise_on_failure=True)


def test_values_need_the_new_parameter(a3):
    F, point = a3.I + omega * a3.J2, ((1, 2, 4), (3, -1, 2))
    expected = a3.I.evaluate(*point, g=1) + 3 * a3.J2.evaluate(*point, g=1)
    assert F.evaluate(*point, g=1, omega=3) == expected and F.parent() is F.parent().spherical()
    assert F.numerical(g=1, omega=3)(*point) == pytest.approx(float(expected))
    with pytest.raises(ValueError, match="missing parameter omega"):
        F.evaluate(*point, g=1)
    values = a3.S.trajectory(*point, duration=0.01, g=1).values(F, omega=3)
    assert values == pytest.approx(float(expected))


def test_angles_and_new_parameters_mix(a3):
    theta = a3.M.spherical_coordinates()[0][1]
    F = a3.S(omega * sin(theta) ** 2)
    assert F.expression("spherical") == omega * sin(theta) ** 2
    with pytest.raises(ValueError, match="theta is a spherical coordinate"):
        F.subs(omega=theta)


def test_a_variant_does_not_take_back_a_parameter(a3):
    with pytest.raises(ValueError, match="g is no parameter"):
        a3.M.subs(g=0)(a3.M.hamiltonian())


def test_linear_combinations_of_multiplets(a3):
    H, f = a3.M.hamiltonian(), a3.quartic
    h = a3.cubic.couple(a3.cubic, 2) + a3.cubic.couple(a3.cubic.descendant(), 2)
    combined = 2 * f - h / 3 + omega * a3.S.multiplet(H**2) + a3.I * f
    expected = (2 + a3.I) * a3.I4 - h.conformal_integral() / 3 + omega * H**2
    assert combined.conformal_integral() == expected
    assert sum([f, f]) == f * 2 and (-f)[0] == -f[0]
    assert (f + omega * f).subs(omega=1).linear_integral() == 2 * a3.J2
    with pytest.raises(ValueError, match="cannot be added"):
        f + a3.cubic
    with pytest.raises(ValueError, match="integral of I"):
        H * f


def test_a_lost_underscore_is_noticed():
    with pytest.warns(UserWarning, match="did you mean p_theta"):
        models.kepler_on_sphere()(SR.var("ptheta"))

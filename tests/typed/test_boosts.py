"""The boost K: derived in other coordinates, given, or missing."""

import pytest
from sage.all import SR, cos, cosh, dumps, exp, latex, loads, matrix, sin, sinh, sqrt, vector

from sage_conformal import ConformalMechanics

u, v, w, pu, pv, pw, a, b, m, q = SR.var("u v w pu pv pw a b m q")
#: The Cartesian coordinates of each system.
MAPS = {
    "cylindrical": (u * cos(v), u * sin(v), w),
    "parabolic": ((u**2 - v**2) / 2, u * v),
    "paraboloidal": (u * v * cos(w), u * v * sin(w), (u**2 - v**2) / 2),
    "elliptic": (b * cosh(u) * cos(v), b * sinh(u) * sin(v)),
    "logarithmic": (exp(u) * cos(v), exp(u) * sin(v)),
    "bipolar": (sinh(u) / (cosh(u) - cos(v)), sin(v) / (cosh(u) - cos(v))),
    "shifted": (u - b, v + 1),
    "polar off centre": (u * cos(v) - b, u * sin(v)),
    "projective": (u, u * v),
    "inverted": (u / (u**2 + v**2), v / (u**2 + v**2)),
}


@pytest.mark.parametrize("name", MAPS)
def test_the_boost_is_half_the_squared_distance(name):
    position = vector(SR, MAPS[name])
    coordinates, momenta = [u, v, w][: len(position)], [pu, pv, pw][: len(position)]
    jacobian = matrix([[entry.diff(c) for entry in position] for c in coordinates])
    momentum = jacobian.adjugate() * vector(momenta) / jacobian.det()
    H = momentum * momentum / 2 + a * sum(entry**-2 for entry in position)
    M = ConformalMechanics(H, coordinates, momenta)
    assert M.boost() == position * position / 2 and M.dilatation() == position * momentum
    assert loads(dumps(M)) is M is ConformalMechanics(H, coordinates, momenta, boost=M.boost())
    integral = momentum[0] ** 2 + 2 * a / position[0] ** 2
    f = M.spherical().multiplet(integral)
    assert f[-1] == position[0] ** 2 / (position * position) and f.conformal_integral() == integral
    assert "aligned" in latex(f)


def test_integrals_are_found_in_cylindrical_coordinates():
    M = ConformalMechanics((pu**2 + pv**2 / u**2 + pw**2) / 2 + a / w**2, [u, v, w], [pu, pv, pw])
    found = M.find_integrals(0.5)
    assert len(found) == 2 and M.express(pu * cos(v) - pv * sin(v) / u, found).degree() == 1
    assert M.spin_components(M.hamiltonian() + pv) == {0: M(pv), 1: M.hamiltonian()}
    with pytest.raises(ValueError, match="neither Cartesian nor polar"):
        M.casimir().expression("spherical")


def test_a_boost_that_depends_on_the_momenta():
    W = sqrt(m**2 + (u * pu) ** 2 + pv**2 + pw**2 / sin(v) ** 2)
    arguments = u * (W - q), [u, v, w], [pu, pv, pw]
    with pytest.raises(ValueError, match=r"cannot derive the boost.*boost=K") as error:
        ConformalMechanics(*arguments)
    assert "not conformal" not in str(error.value)
    with pytest.raises(ValueError, match="the given boost does not form so"):
        ConformalMechanics(*arguments, boost=W / u)
    with pytest.raises(ValueError, match="must not be zero"):
        ConformalMechanics(*arguments, boost=0)
    M = ConformalMechanics(*arguments, boost=(W + q) / u)
    with pytest.raises(ValueError, match="depends on the coordinates alone"):
        M.find_integrals(1)
    assert M.casimir() == 4 * (m**2 - q**2 + pv**2 + pw**2 / sin(v) ** 2)
    assert list(M.spherical().multiplet(2 * M.hamiltonian())) == [1, 0, M.casimir()]
    assert loads(dumps(M)) is M and M.subs(q=0).boost() == W / u


def test_a_boost_chooses_the_origin():
    free = (pu**2 + pv**2) / 2, [u, v], [pu, pv]
    M = ConformalMechanics(*free, boost=((u - b) ** 2 + v**2) / 2)
    assert M.casimir() == ((u - b) * pv - v * pu) ** 2 and M is not ConformalMechanics(*free)


@pytest.mark.parametrize(
    "term, kinetic, named",
    [
        (b * (u**2 + v**2), pu**2 + pv**2, "the oscillator term"),
        (-b / sqrt(u**2 + v**2), pu**2 + pv**2, "the Coulomb term -b/sqrt"),
        (b * u**2 - q / u, pu**2 + pv**2 / u**2, "the oscillator and Coulomb term b"),
        (b / (u**2 + v**2), (pu**2 + pv**2) / (u**2 + v**2), "the Coulomb term b/"),
        (exp(-u), pu**2 + pv**2 / u**2, "a term that depends on r alone"),
    ],
)
def test_a_radial_term_is_named(term, kinetic, named):
    with pytest.raises(ValueError, match=f"not conformal.*apart from {named}.*spherical"):
        ConformalMechanics(kinetic / 2 + term, [u, v], [pu, pv])


def test_a_curved_metric_has_no_boost_found():
    with pytest.raises(ValueError, match="none was found"):
        ConformalMechanics(pu**2 + pv**2 / sin(u) ** 2, [u, v], [pu, pv])

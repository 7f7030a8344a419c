"""Exponentials, phases, symbolic multiples, higher roots and unknown functions."""

import numpy
import precise
import pytest
from audit import is_conserved
from sage.all import (
    QQ,
    SR,
    I,
    cos,
    cosh,
    coth,
    csch,
    dumps,
    exp,
    function,
    loads,
    pi,
    real_nth_root,
    sech,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from sage_conformal import ConformalMechanics, SphericalMechanics, UndecidedError

x, y, px, py, a, k = SR.var("x y px py a k")
V, U = function("V"), function("U")
THIRD = QQ(1) / 3
S = SphericalMechanics(px**2 + py**2, [x, y], [px, py])

EQUAL = [
    (cosh(x) ** 2, 1 + sinh(x) ** 2),
    (sinh(x + y), sinh(x) * cosh(y) + cosh(x) * sinh(y)),
    (tanh(x / 2), coth(x) - csch(x)),
    (sech(2 * x), 2 * exp(2 * x) / (exp(4 * x) + 1)),
    (sqrt(cosh(x) + 1), sqrt(2) * cosh(x / 2)),
    (sqrt(cosh(x) - 1), sqrt(2) * abs(sinh(x / 2))),
    (exp(3 * I * x), (cos(x) + I * sin(x)) ** 3),
    (sin(x + I * y), sin(x) * cosh(y) + I * cos(x) * sinh(y)),
    (exp((1 + I) * x + I * pi / 2), exp(x) * (I * cos(x) - sin(x))),
    (sin(x + a), sin(x) * cos(a) + cos(x) * sin(a)),
    (sin(x + 1) + sin(x - 1), 2 * sin(x) * (2 * cos(SR(1) / 2) ** 2 - 1)),
    (sin((k + 1) * x), sin(k * x) * cos(x) + cos(k * x) * sin(x)),
    (tan(x / k), sin(2 * x / k) / (1 + cos(2 * x / k))),
    (cos(sqrt(8) * x), 1 - 2 * sin(sqrt(2) * x) ** 2),
    (sin(2 * sqrt(k) * x), 2 * sin(sqrt(k) * x) * cos(sqrt(k) * x)),
    (1 / (x**THIRD - 1), (x ** (2 * THIRD) + x**THIRD + 1) / (x - 1)),
    (((x**2 + 1) * y) ** THIRD, (x**2 + 1) ** THIRD * y**THIRD),
    ((x**2 * y**4) ** THIRD, (x**2) ** THIRD * (y**2) ** (2 * THIRD)),
    (abs(x ** (2 * THIRD)), (x**2) ** THIRD),
    ((x ** (THIRD / 2) + 1) * (x ** (THIRD / 2) - 1), x**THIRD - 1),
    (x**THIRD * (-x) ** THIRD, (-(x**2)) ** THIRD),
    (real_nth_root(x * y, 3), real_nth_root(x, 3) * real_nth_root(y, 3)),
    (V(sin(x) ** 2), V(1 - cos(x) ** 2)),
    (exp(V(x) + V(y)) + 1, (cosh(V(x)) + sinh(V(x))) * exp(V(y)) + 1),
]
UNEQUAL = [
    (sin(k * x), sin(x)),
    (sin(k * x), sin(k) * sin(x)),
    (sqrt(cosh(x) - 1), sqrt(2) * sinh(x / 2)),
    (sqrt(cos(x) + I * sin(x)), exp(I * x / 2)),
    (exp(1), SR(QQ(2718281828459045) / 10**15)),
    ((x**3) ** THIRD, x),
    ((x**2) ** THIRD, x ** (2 * THIRD)),
    ((x * y) ** THIRD, x**THIRD * y**THIRD),
    (real_nth_root(x, 3), x**THIRD),
    (V(x), V(y)),
    (V(x), V(-x)),
    (V(x), U(x)),
    (V(x), V(x).diff(x)),
    (U(x, y), U(y, x)),
]


@pytest.mark.parametrize("left, right", EQUAL, ids=str)
def test_identities(left, right):
    F, G = S(left), S(right)
    assert F == G and hash(F) == hash(G) and S.rank([F, G]) <= 1
    assert S((F * 2).expression()) == 2 * G and loads(dumps(F * 2)) == 2 * G


@pytest.mark.parametrize("left, right", UNEQUAL, ids=str)
def test_differences(left, right):
    assert S(left) != S(right)


@pytest.mark.parametrize(
    "typed",
    [
        a / sinh(x - y / 2) ** 2,
        exp(k * x + 3 * I * y),
        1 / sin(k * x + a),
        cos(x * y + 1),
        (x * y) ** (-2 * THIRD),
        1 / (1 + x**THIRD + y ** (QQ(2) / 5)),
        sin(x) ** (QQ(5) / 6),
    ],
    ids=str,
)
@pytest.mark.parametrize("sign", [1, -1])
def test_values_and_derivatives(typed, sign):
    values = {"x": sign * QQ(7) / 5, "y": QQ(2) / 3, "a": QQ(1) / 2, "k": QQ(3) / 7}
    point = {name: precise.C(value) for name, value in values.items()}
    given = {str(v): values[str(v)] for v in typed.variables() if str(v) in "ak"}
    at, exact = ([values["x"], values["y"]], [0, 0]), precise.compiled(typed)
    slope = precise.derivative(exact, "x")
    for F, expected in ((S(typed), exact(point)), (S(px).bracket(typed), slope(point))):
        assert precise.is_close(precise.C(F.evaluate(*at, **given).n(2000)), expected)
        assert F.numerical(**given)(*at) == pytest.approx(complex(expected))
    assert precise.is_close(precise.C(S(typed).gradient(*at, **given)[1].n(2000)), slope(point))


def test_unknown_functions_have_the_derivatives_of_sage():
    typed = V(y / x) * U(x, x * y).diff(x) + exp(V(x))
    for v, p in ((x, px), (y, py)):
        assert S(p).bracket(typed) == typed.diff(v)
    assert S((S(px).bracket(typed)).to_sympy()) == typed.diff(x)
    assert S(V(x).diff(x)).evaluate([2, 0], [0, 0]) == V(x).diff(x).subs(x=2)
    assert S.rank([V(x), V(x).diff(x), V(y)]) == 2


def test_an_unknown_potential_can_be_defined_later():
    M = ConformalMechanics((px**2 + py**2) / 2 + V(y / x) / x**2, [x, y], [px, py])
    rate = M.hamiltonian().bracket(px)
    assert is_conserved(M.casimir()) and rate != 0 and loads(dumps(M)) is M
    assert M.subs({V(k): a / k**2}) is ConformalMechanics(
        (px**2 + py**2) / 2 + a / y**2, [x, y], [px, py]
    )
    assert rate.subs({V(k): a / k**2}) == 0 and rate.subs(V(k) == 1) == 2 / x**3
    with pytest.raises(ValueError, match="the function V is unknown"):
        M.trajectory((1, 1), (0, 0))
    with pytest.raises(ValueError, match="must not depend on y"):
        M.subs({V(x): y})


def test_arguments_that_agree_in_a_region_are_refused():
    with pytest.raises(UndecidedError, match="two arguments of V"):
        S(V(x) - V(abs(x)))


def test_phases_take_values():
    F = SphericalMechanics(px**2 + 1 / sin(k * x + a) ** 2, [x], [px]).hamiltonian() * 2
    assert F.subs(k=2, a=pi / 2) == 2 * px**2 + 2 / cos(2 * x) ** 2
    assert F.subs(k=I, a=0) == 2 * px**2 - 2 / sinh(x) ** 2
    assert F.subs(a=1, k=a + 1) == 2 * px**2 + 2 / sin(a * x + x + 1) ** 2


def test_a_phase_brings_no_wall_at_the_mirror_angle():
    shifted = SphericalMechanics(px**2 + 1 / sin(x + a) ** 2, [x], [px])
    plain = SphericalMechanics(px**2 + 1 / sin(x) ** 2, [x], [px])
    paths = shifted.trajectory([0.3], [1], a=0.3), plain.trajectory([0.6], [1])
    assert numpy.allclose(paths[0].coordinates[1] + 0.3, paths[1].coordinates[1])
    H = shifted.hamiltonian()
    assert H.numerical(a=0.3)([0.3], [1]) == pytest.approx(1 + numpy.sin(0.6) ** -2)
    assert H.denominator() == sin(x + a) ** 2


def test_a_derivative_goes_to_mathematica_as_one():
    assert S(V(x).diff(x, 2)).to_mathematica() == "Derivative[2][V][x]"
    assert S(U(x * y, y).diff(x) / y).to_mathematica() == "Derivative[1, 0][U][x*y, y]"


def test_constants_become_variables_of_the_ring():
    ideal = S.relations({"A": cos(x + a), "B": cos(x), "C": sin(x)})
    A, B, C, _, cos_a, sin_a = ideal.ring().gens()
    expected = [A - B * cos_a + C * sin_a, B**2 + C**2 - 1, cos_a**2 + sin_a**2 - 1]
    assert ideal.is_complete() and ideal.ring().ideal(ideal.gens()) == ideal.ring().ideal(expected)
    assert str(S.express(exp(x + 1), [exp(x)])) == "F1*exp_1"


def test_a_particle_in_an_exponential_wall_follows_its_exact_path():
    wall = SphericalMechanics(px**2 + exp(-2 * x), [x], [px])
    path = wall.trajectory([0], [0], duration=20)
    assert numpy.allclose(path.coordinates[1], numpy.log(numpy.cosh(2 * path.times)))


def test_exponentials_do_not_overflow_a_finite_fraction():
    assert S(tanh(x)).numerical()([[1, 800], [0, 0]], [0, 0]) == pytest.approx([numpy.tanh(1), 1])
    path = SphericalMechanics(px**2 - sech(x) ** 2, [x], [px]).trajectory([0], [2], duration=100)
    assert path.momenta[1][-1] == pytest.approx(3**0.5)


def test_a_definition_that_may_be_complex_is_refused():
    M = SphericalMechanics(px**2 + abs(V(x)) ** 2, [x], [px])
    assert M.subs({V(k): I * k}).hamiltonian() == px**2 + x**2
    for definition in (I * k, sqrt(k)):
        with pytest.raises(ValueError, match="V was taken to be real"):
            (M.hamiltonian() - px).subs({V(k): definition})


def test_powers_vanish_with_their_base():
    for typed in (x ** (THIRD / 2), real_nth_root(x, 3)):
        assert S(typed + y).evaluate([0, 5], [0, 0]) == 5
    with pytest.raises(ValueError, match="singular"):
        S(x ** (-THIRD / 2)).evaluate([0, 5], [0, 0])


def test_transcendental_numbers_have_signs():
    assert S(cos(2)) < 0 < S(sin(2)) and 2 < S(exp(1)) < 3


def test_constants_with_like_names_stay_apart():
    found = S.express(V(a) * x + V(-a) + cos(a) * SR.var("cos_a"), [x])
    assert len(found.dict()) == 3 and "V_minus_a" in str(found)


def test_factors_that_are_powers_are_bracketed():
    factors = S(exp(-2 * x) * y).factor()
    assert repr(factors) == "(e^x)^-2 * y" and loads(dumps(factors)).value() == factors.value()

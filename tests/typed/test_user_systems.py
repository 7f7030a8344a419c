"""Systems that a user writes down."""

from random import Random

import precise
import pytest
from audit import is_conserved
from marks import long_except
from sage.all import QQ, SR, I, PolynomialRing, cos, cot, csc, pi, sin, sqrt, tan, vector
from sage.all import TestSuite as Suite
from typed_systems import SYSTEMS, R, a, b, m, plane, pt, pu, px, py, t, u, with_spin, x, y

from sage_conformal import ConformalMechanics, SphericalMechanics, models


@pytest.mark.parametrize("name", long_except(SYSTEMS, "angles", "monopole", "A1", "A3"))
def test_sage_test_suite(name):
    M = SYSTEMS[name]()
    for parent in (M, M.spherical()):
        Suite(parent).run(raise_on_failure=True)
    assert M.spherical().conformal() is M is SYSTEMS[name]()


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_radial_split_of_the_typed_formula(name):
    """The value of H comes from its formula in plain Sage, and the rest from the package."""
    M, random = SYSTEMS[name](), Random(3)
    x, p = ([QQ(random.randrange(1, 999)) / 1000 for _ in M.coordinates()] for _ in "xp")
    if name[0] == "A":
        x[-1], p[-1] = -sum(x[:-1]), -sum(p[:-1])
    others = {str(v): QQ(i + 2) for i, v in enumerate(M.parameters() + M.internal_variables())}
    point = dict(zip(map(str, M.coordinates() + M.momenta()), x + p, strict=True)) | others
    r, p_r, casimir, bracket = (
        precise.C(SR(F.evaluate(x, p, **others)).n(precise.C.prec()))
        for F in (
            M.radius(),
            M.radial_momentum(),
            M.casimir(),
            M.radial_momentum().bracket(M.radius()),
        )
    )
    H = precise.compiled(M.hamiltonian().expression())({k: precise.C(v) for k, v in point.items()})
    assert precise.is_close(H, p_r**2 / 2 + casimir / (2 * r**2)) and precise.is_close(bracket, 1)


def test_unequal_masses():
    M = SYSTEMS["masses"]()
    assert M.boost() == (m * x**2 + 3 * y**2) / 2
    assert M.dilatation() == x * px + y * py
    f = M.spherical().multiplet(px + py)
    assert is_conserved(M(f.bilinear_integral(1 / 2)))
    assert M(M.casimir().expression("spherical")) == M.casimir()
    assert M.liouville_integral(px + py) == px + py


def test_the_same_function_gives_the_same_parent():
    assert plane(a / x**2 + a / y**2) is plane(a * (x**2 + y**2) / (x * y) ** 2)
    assert plane(a / x**2) is not plane(b / x**2)


def test_three_particles_typed_by_hand_agree_with_the_catalog():
    catalog = models.calogero_with_center_of_mass(3)
    M = ConformalMechanics(
        catalog.hamiltonian().expression(), catalog.coordinates(), catalog.momenta()
    )
    symbol = sum(p**3 for p in M.momenta())
    typed, built = (
        N.spherical().multiplet(N.liouville_integral(symbol)).bilinear_integral(1 / 2)
        for N in (M, catalog)
    )
    assert typed.evaluate((1, 2, 5), (3, -1, 4), g=2) == built.evaluate((1, 2, 5), (3, -1, 4), g=2)


def test_square_roots_are_recognised():
    M = plane(0)
    assert M(sqrt(4 * x**2 + 4 * y**2)) == 2 * M.radius()
    assert M(sqrt(x**4 + x**2 * y**2)) ** 2 == x**2 * R**2
    assert M(1 / (R + x)) == (R - x) / y**2
    assert M(sqrt(2) * sqrt(3)) == sqrt(6)
    assert M(sqrt(3 + 2 * sqrt(2))) == 1 + sqrt(2)
    assert M(sqrt(x**2)) != x
    assert M(abs(x)).evaluate((-2, 1), (0, 0)) == 2


def test_a_removable_singularity_of_the_normal_form():
    assert plane(0)(1 / (R + x)).evaluate((2, 0), (0, 0)) == QQ(1) / 4
    S = SphericalMechanics(pt**2, [t], [pt])
    assert S(1 / (1 + sin(t))).evaluate([pi / 2], [0]) == QQ(1) / 2
    with pytest.raises(ValueError, match="singular"):
        S(1 / (1 - sin(t))).evaluate([pi / 2], [0])


def test_trigonometric_identities():
    S = SphericalMechanics(pt**2 + pu**2, [t, u], [pt, pu])
    pairs = [
        (2 * sin(t) ** 2, sin(2 * t) * tan(t)),
        (sin(t), 2 * sin(t / 2) * cos(t / 2)),
        (cos(t / 2), 4 * cos(t / 6) ** 3 - 3 * cos(t / 6)),
        (csc(t) ** 2, 1 + cot(t) ** 2),
        (tan(t + u), (tan(t) + tan(u)) / (1 - tan(t) * tan(u))),
        (sum(csc(t + k * pi / 3) ** 2 for k in range(3)), 9 * csc(3 * t) ** 2),
        (sum(csc(t + k * pi / 5) ** 2 for k in range(5)), 25 * csc(5 * t) ** 2),
    ]
    for left, right in pairs:
        assert S(left) == S(right)
        assert hash(S(left)) == hash(S(right))
    assert S(sin(t / 2)) != S(sin(t / 3))
    assert S(pt).bracket(sin(t / 3)) == cos(t / 3) / 3


def test_internal_spin_variables():
    M = with_spin()
    s1, s2, s3 = M.internal_variables()
    assert M.parameters() == (a,)
    assert M(s1).bracket(s2) == s3
    assert M.is_integral(s3) and M.is_integral(s1**2 + s2**2) and not M.is_integral(s1)
    assert M.casimir().evaluate((1, 0), (0, 2), a=1, s3=5) == 24
    assert M.rank([s3, s1**2 + s2**2, s1**2 + s2**2 + s3**2]) == 2


def test_coercion(a3):
    M, S = a3.M, a3.S
    x1, (p1, p2, p3) = M.coordinates()[0], M.momenta()
    assert (a3.J2 * M.boost()).parent() is M and (sqrt(6) * a3.J2 + 1).parent() is S
    assert M.has_coerce_map_from(S) and not S.has_coerce_map_from(M)
    assert a3.J2 in S and M.boost() not in S and x1 in M
    assert M.boost() * 2 - x1**2 == M(sum(v**2 for v in M.coordinates()[1:]))
    assert M.hamiltonian().bracket(x1) == p1
    assert (a3.I3 * x1).bracket(p2) == a3.I3.bracket(p2) * x1
    assert not M.is_integral(p1 * p2 * p3)
    assert (a3.J2 * x1).parent() is M and not S.is_integral(x1 * p2)
    assert hash(S(QQ(2) / 3)) == hash(QQ(2) / 3) and hash(M(a3.J2)) == hash(a3.J2)


def test_sage_polynomials_and_fractions_as_input():
    ring = PolynomialRing(QQ, "x, y, px, py, a")
    X, Y, PX, PY, A = ring.gens()
    M = ConformalMechanics((PX**2 + PY**2) / 2 + A / X**2, [X, Y], vector([PX, PY]))
    assert M is plane(a / x**2)
    assert M(X * PY) + Y == x * py + y


def test_sympy_as_input():
    sympy = pytest.importorskip("sympy")
    X, Y, PX, PY, A = sympy.symbols("x y px py a")
    M = ConformalMechanics(
        0.5 * (PX**2 + PY**2) + A * X / sympy.sqrt(X**2 + Y**2) ** 3, [X, Y], [PX, PY]
    )
    assert M is SYSTEMS["radius"]()
    assert M(sympy.I * X) == I * x


@pytest.mark.parametrize("name", ["r", "I", "k", "u1", "Q1", "p_r", "theta", "x1", "e", "self"])
def test_a_parameter_may_have_any_name(name):
    symbol = SR.symbol(name)
    for M in (
        models.calogero("A2", g=symbol),
        plane(symbol**2 / x**2),
        SphericalMechanics(pt**2 + symbol**2 / sin(t) ** 2, [t], [pt]).conformal(),
    ):
        S = M.spherical()
        assert M.parameters() == (symbol,)
        assert M(M.hamiltonian().expression("spherical")) == M.hamiltonian()
        assert S(S.hamiltonian().polynomial()) == S.hamiltonian()
    assert plane(symbol**2 / x**2).hamiltonian().evaluate((1, 1), (0, 0), **{name: 3}) == 9
    assert plane(symbol / x**2).hamiltonian().numerical()((1, 1), (0, 0), **{name: 3}) == 3


@pytest.mark.parametrize("g", [0, 2 * I, sqrt(-3), sqrt(2), -QQ(1) / 2, sqrt(a), a + 1], ids=str)
def test_special_couplings(g, a3):
    M = models.calogero("D3", g=g)
    J = M.spherical().multiplet(M.liouville_integrals()[1]).bilinear_integral(1 / 2)
    point, parameters = ((1, 2, 4), (3, -1, 2)), {"a": 5} if M.parameters() else {}
    expected = a3.Ja.evaluate(*point, g=SR(g).subs(a=5))
    assert expected in QQ
    assert J.evaluate(*point, **parameters) == J.expand().evaluate(*point, **parameters) == expected
    assert M.casimir().expand().bracket(J.expand()) == 0

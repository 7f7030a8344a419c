"""Partial fractions over each kind of wall, against Sage's fraction fields and plain values."""

from itertools import combinations
from random import Random

import precise
import pytest
from sage.all import QQ, SR, PolynomialRing, cos, dumps, loads, prod, sin, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics

X, P = SR.var("x1 x2 x3 x4"), SR.var("p1 p2 p3 p4")
(x1, x2, x3, x4), (a, b) = X, SR.var("a b")
NAMES = [str(v) for v in (*X, *P, a, b)]
FIELD = PolynomialRing(QQ, NAMES).fraction_field()
FREE = ConformalMechanics(sum(p**2 for p in P) / 2 + (a + b) / x4**2, X, P)
TORUS = SphericalMechanics(sum(p**2 for p in P) + a + b, X, P)
SQUARE = sum(x**2 for x in X)

RATIONAL_WALLS = {
    "particles": [u - v for u, v in combinations(X, 2)],
    "skew": [x1, x2, x1 + x2, 2 * x1 - x2, x1 + x2 + x3, 3 * x3 - x2, x4 - x1],
    "affine": [x1 - x2, x1 - x2 + 1, x2 + 2, x1 + 3, x3 - x1],
    "parameters": [x1 - a * x2, x2 - b * x3, x1 - a * b * x3, x1 - x2, a * x1 + b * x2],
    "quadrics": [x1**2 + x2**2, x1 * x2 - x3**2, x1 - x2, x1, x3, SQUARE, x1**2 - a * x3 * x4],
}
OTHER_WALLS = {
    "irrational": [x1 - sqrt(2) * x2, x1 + sqrt(2) * x2, x1**2 - 2 * x2**2, x2 - sqrt(3) * x3, x3],
    "radius": [sqrt(SQUARE), SQUARE, sqrt(SQUARE) + x1, x1 - x2, x2, x1],
    "angles": [sin(x1 - x2), sin(x2 - x3), sin(x1 - x3), sin(x1 + x2), cos(x3 - x4)],
    "half angles": [sin((x1 - x2) / 2), sin(x1 - x2), sin((x2 - x3) / 2), 2 + cos(x1)],
}
WALLS = {**RATIONAL_WALLS, **OTHER_WALLS}


def system(kind):
    return TORUS if "angles" in kind else FREE


def random_sum(random, kind):
    factors = [*P[:2], a, *(map(cos, X[:3]) if "angles" in kind else X)]
    return sum(
        random.randint(1, 5)
        * prod(random.choices(factors, k=random.randrange(3)))
        / prod(random.choices(WALLS[kind], k=random.randint(1, 2)))
        for _ in range(2)
    )


def in_field(expression):
    return FIELD(str(expression))


@pytest.mark.parametrize("kind", RATIONAL_WALLS)
def test_against_a_fraction_field(kind, seed):
    random = Random(f"{kind} {seed}")
    typed = [random_sum(random, kind) for _ in range(3)]
    (F, G, H), (f, g, h) = map(FREE, typed), map(in_field, typed)
    pairs = [(in_field(x), in_field(p)) for x, p in zip(X, P, strict=True)]
    bracket = sum(
        f.derivative(p) * g.derivative(x) - f.derivative(x) * g.derivative(p) for x, p in pairs
    )
    for element, expected in (
        (F * G - H, f * g - h),
        (F.bracket(G), bracket),
        (F.diff(a), f.derivative(in_field(a))),
        (H / F, h / f),
    ):
        assert in_field(element.expression()) == expected
        assert element == SR(expected.numerator()) / SR(expected.denominator())
        assert loads(dumps(element)) == element != element + 1 / WALLS[kind][0]


@pytest.mark.parametrize("kind", WALLS)
def test_identities_leave_no_term(kind, seed):
    random, M = Random(f"{kind} {seed}"), system(kind)
    F, G, H = (M(random_sum(random, kind)) for _ in range(3))
    wall = M(random.choice(WALLS[kind]))
    for zero in (
        (F * wall + G) / wall - G / wall - F,
        (F * G).expand() * H - F * (G * H).expand(),
        F.bracket((G * H).expand()) - F.bracket(G) * H - G * F.bracket(H),
    ):
        assert len(zero.expand()._observable.expansion) == 0


@pytest.mark.parametrize("kind", OTHER_WALLS)
def test_against_values(kind, seed):
    random, M = Random(f"{kind} {seed}"), system(kind)
    f, g = (random_sum(random, kind) for _ in range(2))
    point = {name: precise.C(random.uniform(-3, 3)) for name in NAMES}
    for element, expected in ((M(f) * M(g), f * g), (M(f).diff(x1), f.diff(x1))):
        written = loads(dumps(element)).expression()
        assert precise.is_close(*(precise.compiled(e)(point) for e in (written, expected)))


@pytest.mark.parametrize(
    "M, u, v, w, value",
    [
        (FREE, x1 - x2, x2 - x3, x3 - x1, 0),
        (FREE, x1 - a * x2, a * x2 - sqrt(2) * x3, sqrt(2) * x3 - x1, 0),
        (FREE, x1**2 - x2 * x3, x2 * x3 + x4**2, -(x1**2) - x4**2, 0),
        (TORUS, *((u - v).tan() for u, v in ((x1, x2), (x2, x3), (x3, x1))), 1),
    ],
    ids=["particles", "parameters", "quadrics", "cotangents"],
)
def test_three_walls_that_meet(M, u, v, w, value):
    assert M(1 / (u * v)) + M(1 / (v * w)) + M(1 / (w * u)) == value
    assert M(1 / (u * v)) + M(1 / (v * w)) - M(1 / (w * u)) != value


def test_a_wall_that_is_no_pole_does_no_harm():
    """The normal form of this product is over x2 - x3, which a term that cancels brought in."""
    F = FREE(1 / ((x1 - x2) * (x1 - x3))) + FREE(1 / (x2 - x3)) - FREE(1 / (x2 - x3))
    point = (5, 2, 2, 1), (0, 0, 0, 0)
    assert F.evaluate(*point) == F.subs(x1=5, x2=2, x3=2) == QQ(1) / 9
    assert F.numerical()(*point) == pytest.approx(1 / 9)
    assert str(F) == str(1 / ((x1 - x2) * (x1 - x3)))
    with pytest.raises(ValueError, match="x1 - x2 vanishes"):
        F.evaluate((2, 2, 5, 1), (0, 0, 0, 0))


def test_walls_that_coincide_for_one_value_of_a_parameter():
    V = 1 / ((x1 - a * x2) * (x1 - x2)) + 1 / x2**2
    M = ConformalMechanics(sum(p**2 for p in P) / 2 + V, X, P)
    start, F = ((3, 1, 0, 0), (0, 0, 0, 0)), M.hamiltonian() * 2
    assert F.evaluate(*start, a=1) == QQ(5) / 2
    assert F.subs(a=1) == sum(p**2 for p in P) + 2 * V.subs(a=1)
    assert M.trajectory(*start, a=1).values(F) == pytest.approx(2.5)


@pytest.mark.parametrize(
    "M, terms",
    [
        (FREE, [a * (P[0] + P[1]) / (x1 - x2) ** 2, b / (x2 - x3) ** 2, P[2] ** 3]),
        (FREE, [1 / ((x1 - x2) ** 2 * (x1 - x3) ** 2), 1 / (x2 - x3) ** 4]),
        (FREE, [x3 / (x1**2 + x2**2), a / (x1 + 2 * x4)]),
        (TORUS, [a / sin(x1 - x2) ** 2, b / sin(x2 + x3) ** 2, 1 / cos(x3 - x4) ** 2]),
    ],
    ids=["linear", "inverse squares", "quadric", "angles"],
)
def test_each_simple_fraction_prints_once(M, terms):
    printed = sum(map(M, terms)).expression().operands()
    assert sorted(map(str, printed)) == sorted(map(str, terms))


def test_many_walls_that_coincide():
    x, p = SR.var("x1 x2 x3 x4 x5"), SR.var("p1 p2 p3 p4 p5")
    H = sum(q**2 for q in p) / 2 + sum(1 / ((u - v) * (u - a * v)) for u, v in combinations(x, 2))
    M, point = ConformalMechanics(H, x, p), ((1, 3, 7, 12, 20), (1,) * 5)
    value, F = H.subs(dict(zip([*x, *p, a], [*point[0], *point[1], 1], strict=True))), M(2 * H)
    assert F.evaluate(*point, a=1) == F.subs(a=1).evaluate(*point) == 2 * value
    assert F.numerical(a=1)(*point) == pytest.approx(float(2 * value))
    with pytest.raises(ValueError, match="singular"):
        (F / (a - 1)).expand().evaluate(*point, a=1)


def test_forces_where_walls_nearly_coincide():
    V = 1 / ((x1 - a * x2) * (3 * x1 - b * x2)) + 1 / x2**2
    M, start = ConformalMechanics((P[0] ** 2 + P[1] ** 2) / 2 + V, X[:2], P[:2]), ((3, 1), (1, 2))
    path = M.trajectory(*start, a=0.1, b=0.3)
    assert path.momenta == pytest.approx(M.subs(a=0.1, b=0.3).trajectory(*start).momenta)


def test_a_wall_with_an_absolute_value():
    F, G = FREE(1 / (x1 - abs(a) * x2)), FREE((x1 + abs(a) * x2) / (x1**2 - a**2 * x2**2))
    assert QQ(F - G + 1) == 1 and FREE.rank([F, G]) == 1
    assert ((F - G) * P[0] + x1).spin() == -QQ(1) / 2


def test_a_rank_over_irrational_walls():
    V = 1 / (x1 - sqrt(2) * x2) ** 2 + 1 / (x2 - sqrt(3) * x3) ** 2 + 1 / (x1 - x3) ** 2
    M = ConformalMechanics(sum(p**2 for p in P) / 2 + V, X, P)
    rank = M.rank([M.hamiltonian(), M.casimir(), M.boost(), M.dilatation()])
    assert rank == 3 and rank.is_proved

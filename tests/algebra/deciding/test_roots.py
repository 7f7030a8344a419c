"""Roots and absolute values: one normal form, and honest answers where roots are dependent."""

import pytest
from sage.all import QQ, I, cos, dumps, loads, next_prime, pi, sin, sqrt
from systems_with_roots import CIRCLE, HALF, PLANE, R, a, pt, px, py, r, t, x, y

from sage_conformal import UndecidedError, models
from sage_conformal._algebra.deciding import cells


@pytest.mark.parametrize(
    "M, left, right",
    [
        (PLANE, abs(x * y), abs(x) * abs(y)),
        (PLANE, sqrt(1 + y**2 / x**2) * abs(x), R),
        (PLANE, sqrt(8 * a**2 * px), 2 * sqrt(2) * abs(a) * sqrt(px)),
        (PLANE, abs(x + I * y), R),
        (PLANE, abs(sqrt(x)), sqrt(abs(x))),
        (PLANE, abs(x**2 - x * y + y**2), x**2 - x * y + y**2),
        (CIRCLE, sqrt(1 + cos(t)), sqrt(2 * cos(t / 2) ** 2)),
        (CIRCLE, abs(4 * cos(t / 3) ** 3 - 3 * cos(t / 3)), abs(cos(t))),
        (CIRCLE, sqrt(2 * sin(t / 2) * cos(t / 2)), sqrt(sin(t))),
        (CIRCLE, abs(r * (2 + sin(t))), r * (2 + sin(t))),
        (CIRCLE, 2 * cos(t / 2) ** 2, 1 + cos(t)),
        (CIRCLE, sqrt(2 + cos(t)) * sin(t / 2), sqrt(1 + 2 * cos(t / 2) ** 2) * sin(t / 2)),
    ],
    ids=str,
)
def test_one_normal_form(M, left, right):
    first, second = (M(side) * M.radius() for side in (left, right))
    assert str(first) == str(second) == str(loads(dumps(first)))
    assert first == second and hash(first) == hash(second)


@pytest.mark.parametrize(
    "M, left, right, is_equal",
    [
        (PLANE, sqrt(x) * sqrt(-x), I * abs(x), True),
        (PLANE, sqrt(x * y), sqrt(x) * sqrt(y), False),
        (PLANE, abs(x**2 - 2 * y**2), abs(x - sqrt(2) * y) * abs(x + sqrt(2) * y), True),
        (PLANE, sqrt(2 * x**2 + y**2 + 2 * x * R), R + x, True),
        (PLANE, abs(x + y) + abs(x - y), abs(x) + abs(y) + abs(abs(x) - abs(y)), True),
        (PLANE, abs(x + y), abs(x) + abs(y), False),
        (PLANE, sqrt((x + I * y) ** 2), x + I * y, False),
        # They differ only in a narrow strip, far from where random points fall.
        (PLANE, abs((x - 10**6) * (x - 10**6 - 1)), (x - 10**6) * (x - 10**6 - 1), False),
        (CIRCLE, sqrt(1 + cos(t)) * sqrt(1 - cos(t)), abs(sin(t)), True),
        (CIRCLE, sqrt(1 + sin(t)), abs(cos(t / 2) + sin(t / 2)), True),
        (CIRCLE, sqrt(1 + cos(t)), sqrt(2) * cos(t / 2), False),
        (CIRCLE, sqrt((pt**2 + sqrt(2) * cos(t) ** 2) ** 2), pt**2 + sqrt(2) * cos(t) ** 2, True),
    ],
    ids=str,
)
def test_dependent_roots(M, left, right, is_equal):
    assert (M(left) == M(right)) == is_equal == M(left - right).is_zero()
    assert M.is_integral(M(left - right) * M.boost()) == is_equal


def test_every_route_to_a_root():
    M = models.calogero("A2")
    H, S = M.hamiltonian(), M.spherical()
    J = S.multiplet(M.liouville_integrals()[1]).bilinear_integral(HALF)
    assert sqrt(4 * H) == 2 * sqrt(H) == M(sqrt(4 * H.expression()))
    assert sqrt(J) == sqrt(J.expand()) == sqrt(M(J.expression())) == loads(dumps(sqrt(J).expand()))
    assert sqrt(H**2) == H and sqrt(M.dilatation() ** 2) != M.dilatation()
    rank = M.rank([sqrt(H), sqrt(4 * H), M(sqrt(H.expression()))])
    assert rank == 1
    A, B, _ = (ideal := M.relations([sqrt(H), sqrt(4 * H)])).ring().gens()
    assert ideal == ideal.ring().ideal(B - 2 * A) and ideal.is_complete()


def test_a_stored_root_of_the_casimir_needs_no_expansion():
    S = models.calogero("E7").spherical()
    _, ratio, *_ = S.commuting_integrals()
    assert S.rank([ratio, loads(dumps(ratio))]) == 1


def test_numbers():
    F, M = models.calogero("E6").liouville_integrals()[-1], PLANE
    assert (2 ** (QQ(1) / 3) * F) ** 3 == 2 * F**3
    assert sqrt(M(3 + 2 * sqrt(2))) == 1 + sqrt(2) and sqrt(M(2 * I)) == 1 + I
    p, q = next_prime(10**25), next_prime(10**26)  # too large to factor as a product
    assert sqrt(M(p * q)) == sqrt(M(p)) * sqrt(M(q))


@pytest.mark.parametrize(
    "M, functions, rank",
    [
        (CIRCLE, [CIRCLE.casimir(), pt**2 + 1 / sqrt(2 * cos(t / 2) ** 2)], 1),
        (CIRCLE, [pt * sqrt(1 + sin(t)), pt * abs(cos(t / 2) + sin(t / 2))], 1),
        (PLANE, [px + abs(x * y), px + abs(x) * abs(y)], 1),
        (PLANE, [px + sqrt(x) * sqrt(-x), px + I * abs(x)], 1),
        (CIRCLE, [sqrt(1 + cos(t + pi / 4)), pt * cos(pi / 9)], 2),
        (PLANE, [x + abs(x), y * (x - abs(x))], 1),
        (PLANE, [x + abs(x), px * (x + abs(x)), x], 2),
    ],
    ids=str,
)
def test_ranks(M, functions, rank):
    found = M.rank(functions)
    assert found == rank and found.is_proved
    assert found.certificate.verify(map(M, functions))


def test_relations_hold_in_every_region():
    ideal = PLANE.relations([sqrt(x) * sqrt(-x), abs(x)])
    A, B, _ = ideal.ring().gens()
    assert ideal.ring().ideal(A**2 + B**2) < ideal and ideal.is_complete()
    ideal = PLANE.relations([x, abs(x)], max_weight=4)
    A, B, _ = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(A**2 - B**2) and not ideal.is_complete()


@pytest.mark.parametrize(
    "function, order",
    [
        (sqrt(px**2 + 1) - abs(px), -1),
        (sqrt(px**2 + x) - px, 1),
        (sqrt(px**4 + py**2) - px**2, 0),
        (sqrt(px**2 + 1) - abs(px) - 1 / (2 * abs(px)), -3),
        (px**3 * (sqrt(x) * sqrt(-x) - I * abs(x)) + px, 1),
    ],
    ids=str,
)
def test_orders_when_roots_cancel(function, order):
    assert PLANE(function).order() == order


@pytest.mark.long
def test_deferred_absolute_values():
    F = models.calogero("A2").liouville_integrals()[1]
    assert (1 / (sqrt(F**2 + 1) - F)).order() == 3 and (1 / (abs(F) - F + 1)).order() == 0
    M = models.calogero("A4")
    F = M.liouville_integrals()[1]
    assert M.rank([abs(F), F]) == 1 and abs(F) != F


def test_the_hamiltonians_of_a_calogero_model_are_positive():
    M = models.calogero("D4")
    H, casimir = M.hamiltonian(), M.casimir()
    f = M.spherical().multiplet(M.liouville_integrals()[1])
    assert abs(H) == H and sqrt(casimir**2) == casimir and f.frequency(1) == 4 * sqrt(casimir)
    attractive = models.calogero("D4", g=I / 9).casimir()
    assert abs(attractive) != attractive


def test_a_root_that_vanishes_in_a_region():
    root = sqrt(py * (px + abs(px)))
    assert str(PLANE.express(root * px, {"B": root * abs(px)})) == "B"


@pytest.mark.long
def test_the_order_of_a_bracket_that_vanishes():
    J, T = models.calogero("A3").spherical().commuting_integrals()
    assert J.bracket(T.expand()).order() == 0


def test_what_cannot_be_decided_says_so(monkeypatch):
    with pytest.raises(UndecidedError, match="vanishes for some signs"):
        PLANE(1 / (x + abs(x)))
    with pytest.raises(UndecidedError, match="cannot decide the order"):
        PLANE(sqrt(-(px**2) - I) + I * abs(px)).order()
    with pytest.raises(UndecidedError, match="cannot decide the order"):
        PLANE(abs(px**2 + 1 / px**2 - 3) - px**2 - 1 / px**2 + 3).order()
    monkeypatch.setattr(cells, "_MOST_CELLS", 1)
    zero = PLANE(sqrt(py) * sqrt(-py) - I * abs(py))
    for question in (
        zero.is_zero,
        lambda: zero * x in PLANE.spherical(),
        lambda: (sqrt(y) * sqrt(-y) - I * abs(y)) * x in PLANE.quantum().spherical(),
        lambda: PLANE.relations([zero, py]),
    ):
        with pytest.raises(UndecidedError, match="depend on each other"):
            question()
    assert not PLANE.rank([zero]).is_proved

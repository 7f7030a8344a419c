"""Whatever is typed gives the right result, or an error that names a cause."""

import operator

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from messages import is_clear
from sage.all import CC, QQ, SR, I, cos, exp, log, pi, sin, sinh, sqrt, tan, var

from sage_conformal import models

x1, x2, p1, p2, a = var("x1 x2 p1 p2 a")
POINT = {x1: QQ("7/11"), x2: QQ("-5/13"), p1: QQ("3/17"), p2: QQ("19/7"), a: QQ("2/23")}
LEAVES = st.sampled_from([*POINT, *map(SR, [0, 1, -2, QQ("3/4"), 0.25, 1001, I, pi, sqrt(2)])])
UNARY = st.sampled_from([sin, cos, tan, sinh, exp, log, sqrt, abs, lambda e: e ** QQ("-2/3")])
BINARY = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
TREES = st.recursive(
    LEAVES,
    lambda inner: st.tuples(UNARY, inner) | st.tuples(BINARY, inner, inner),
    max_leaves=6,
)


def built(tree):
    if not isinstance(tree, tuple):
        return tree
    operands = list(map(built, tree[1:]))
    assume(tree[0] is not operator.pow or not operands[1].is_numeric() or abs(operands[1]) < 2000)
    return SR(tree[0](*operands))


@settings(max_examples=300)
@given(TREES)
def test_the_expression_reader(tree):
    try:
        expression = built(tree)
    except (ArithmeticError, ValueError, RuntimeError):  # Sage's errors for a pole
        assume(False)
    try:
        element = models.free_particle(2)(expression)
    except (ValueError, TypeError) as error:
        assert is_clear(error)
        return
    written = element.expand().expression()
    expected, found = (CC(e.subs(POINT).n(300)) for e in (expression, written))
    assert abs(found - expected) <= 1e-9 * (1 + abs(expected))

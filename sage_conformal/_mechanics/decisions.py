"""Exact answers about observables, with as little expansion as each allows."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import flint
from flint import acb, arb, fmpq

from .._algebra.function import ZERO, Function, total
from .._algebra.generators import Variable
from .._algebra.numbers import sqrt
from .._algebra.scalars import Balls
from .interpreter import Interpreter, order_bound
from .observables import Bracket, Expanded, Observable, Power, Primitive
from .points import Point, random_integers

#: Bits of the balls, tried in turn until one is narrow.
_PRECISIONS = (512, 4096, 32768)
_NARROW = arb(10) ** -60


def _sample(observable: Observable, is_enough: Any, top_only: bool = False) -> acb | None:
    """Return a ball that holds the value at a fixed real point, if it has one there."""
    space = observable.space
    integers = random_integers(space, seed=0)
    for precision in _PRECISIONS:
        with flint.ctx.workprec(precision):
            given = {variable: acb(fmpq(n, 2**30)) for variable, n in integers.items()}
            try:
                value = Point(space, Balls(), given, top_only)(observable)
            except ZeroDivisionError:
                continue
            if value.rad() < _NARROW or is_enough(value):
                return value
    return None


def is_seen_nonzero(observable: Observable, top_only: bool = False) -> bool:
    """Return True only if a rigorous enclosure of some value excludes zero."""
    value = _sample(observable, lambda ball: not ball.contains(0), top_only)
    return value is not None and not value.contains(0)


def fingerprint(observable: Observable) -> tuple[Fraction, Fraction]:
    """Return two rationals that equal observables share: a value, if it is a simple one."""
    value = _sample(observable, lambda ball: False) or acb(0)
    parts = []
    for part in (value.real, value.imag):
        mantissa, exponent = part.mid().man_exp()
        parts.append((int(mantissa) * Fraction(2) ** int(exponent)).limit_denominator(10**18))
    return parts[0], parts[1]


def is_zero(observable: Observable) -> bool:
    if observable.expansion is None:
        if isinstance(observable, Bracket) and observable.vanishes:
            return True
        if is_seen_nonzero(observable):
            return False
        if not observable.space.is_cheap_to_expand(observable) and not FormalExpansion()(
            observable
        ):
            return True
    return not observable.space.expand(observable)


class FormalExpansion(Interpreter):
    """
    Expands with each primitive, and each bracket that no rule gives, as a new variable.
    A zero here is a zero of the observable.
    """

    def __init__(self) -> None:
        super().__init__()
        self._primitives: dict[Variable, Primitive] = {}

    def leaf(self, node: Expanded) -> Function:
        return node.expansion

    def primitive(self, node: Primitive) -> Function:
        variable = Variable(repr(node.identity), internal=True)
        self._primitives[variable] = node
        return Function.of(variable)

    def sum(self, node: Observable, values: list[Function]) -> Function:
        return total(values)

    def sqrt(self, node: Observable, radicand: Function) -> Function:
        return sqrt(radicand)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if isinstance(node, Bracket) and node.vanishes else node.operands

    def bracket(self, node: Bracket, values: list[Function]) -> Function:
        if node.vanishes:
            return ZERO
        left, right = (
            {v: f.derivative(v) for v in f.variables() if v not in node.space.parameters}
            for f in values
        )
        return total(
            first * total(second * self._basic(node, a, b) for b, second in right.items())
            for a, first in left.items()
        )

    def _basic(self, node: Bracket, a: Variable, b: Variable) -> Function:
        space = node.space
        if a == b:
            return ZERO
        radial = (
            space.expand(space.radius).variables() | space.expand(space.radial_momentum).variables()
        )
        if {a, b} <= radial:
            return space.bracket(Function.of(a), Function.of(b))
        for first, second, sign in ((a, b, 1), (b, a, -1)):
            if second in self._primitives:
                if first in radial:
                    return ZERO
                if self._primitives.get(first) is space.casimir:
                    return self(self._primitives[second].rate()) * sign
        low, high = sorted((a.key, b.key))
        return Function.of(Variable(repr((low, high)), internal=True)) * (1 if low == a.key else -1)


def commutes(observable: Observable, family: str) -> bool:
    """Return whether ``observable`` commutes with ``"H"``, ``"D"``, ``"K"`` or ``"I"``."""
    if family not in observable.commutes:
        space = observable.space
        generator = {
            "H": space.hamiltonian,
            "D": space.dilatation,
            "K": space.boost,
            "I": space.casimir,
        }
        if not is_zero(generator[family].bracket(observable)):
            return False
        observable.known_to([family])
    return True


def is_angular(observable: Observable) -> bool:
    return commutes(observable, "D") and commutes(observable, "K")


def evident_order(observable: Observable) -> Fraction | None:
    """Return the degree in the momenta if the top parts are seen not to cancel."""
    is_attained = isinstance(observable, Expanded) or is_seen_nonzero(observable, top_only=True)
    return order_bound(observable) if is_attained else None


def order(observable: Observable) -> Fraction:
    """Return the degree in the momenta; 0 for zero."""
    if (evident := evident_order(observable)) is not None:
        return evident
    if is_zero(observable):
        return Fraction(0)
    return Fraction(observable.space.order_grading.degree(observable.space.expand(observable)))


class _Spin(Interpreter):
    """Finds the conformal spin where the graph shows it, and ``None`` elsewhere."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if "D" in node.commutes else node.operands

    def visit(self, node: Observable) -> Fraction | None:
        if "D" in node.commutes:
            return Fraction(0)
        if any(self.values[operand] is None for operand in node.operands):
            return None
        return super().visit(node)

    def leaf(self, node: Expanded) -> Fraction | None:
        change = node.space.dilatation.bracket(node)
        assert isinstance(change, Expanded)
        after, before = node.space.in_one_chart([change, node], [change.expansion, node.expansion])
        if after.denominator.total_degree() > before.denominator.total_degree():
            return None
        ratio = (after / before).rational()
        return None if ratio is None else -Fraction(int(ratio.p), 2 * int(ratio.q))

    def sum(self, node: Observable, values: list[Fraction]) -> Fraction | None:
        return values[0] if len(set(values)) == 1 else None

    def product(self, node: Observable, values: list[Fraction]) -> Fraction:
        return values[0] + values[1]

    bracket = product

    def power(self, node: Power, base: Fraction) -> Fraction:
        return base * node.exponent

    def sqrt(self, node: Observable, radicand: Fraction) -> Fraction:
        return radicand / 2


def spin(observable: Observable) -> Fraction | None:
    """Return ``s`` with ``{D, F} = -2 s F``, or ``None`` if there is none."""
    found = _Spin()(observable)
    if found is not None or isinstance(observable, Expanded):
        return found
    if is_zero(observable):
        return Fraction(0)
    change = observable.space.dilatation.bracket(observable)
    guess, _ = fingerprint(change / observable)
    is_pure = is_zero(change - observable * fmpq(guess.numerator, guess.denominator))
    return -guess / 2 if is_pure else None

"""Exact answers about observables, with as little expansion as each allows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar
from zlib import crc32

import flint
from flint import acb, arb, fmpq

from .._algebra.branches import Branches, branches_of, vanishes
from .._algebra.growth import growth
from .._algebra.normal_form import ZERO, NormalForm, total, unify
from .._algebra.scalars import Balls, RoundedBalls, UnluckyPoint
from .._algebra.symbols import Variable
from .._errors import UndecidedError
from .interpreter import Interpreter, graph, order_bound
from .nodes import Bracket, Expanded, Observable, Power, Primitive, SquareRoot
from .points import Point, random_integers

Answer = TypeVar("Answer")

#: Bits of the balls, tried in turn until one is narrow.
_PRECISIONS = (512, 4096, 32768)
_NARROW = arb(10) ** -60


def _sample(
    observable: Observable, balls: Balls, is_enough: Any, top_only: bool = False
) -> acb | None:
    """Return a ball that holds the value at a fixed real point, if it has one there."""
    space = observable.space
    # A parameter has the same value in every system.
    integers = random_integers(space, seed=0) | {
        v: crc32(v.name.encode()) | 1 for v in space.parameters
    }
    for precision in _PRECISIONS:
        with flint.ctx.workprec(precision):
            given = {variable: acb(fmpq(n, 2**30)) for variable, n in integers.items()}
            try:
                value = Point(space, balls, given, top_only)(observable)
            except (UnluckyPoint, UndecidedError):
                break
            except ZeroDivisionError:
                continue
            if value.rad() < _NARROW or is_enough(value):
                return value
    return None


def is_seen_nonzero(observable: Observable, top_only: bool = False) -> bool:
    """Return True only if a rigorous enclosure of some value excludes zero."""
    value = _sample(observable, Balls(), lambda ball: not ball.contains(0), top_only)
    return value is not None and not value.contains(0)


def fingerprint(observable: Observable) -> tuple[Fraction, Fraction]:
    """Return two rationals that equal observables share: a value, if it is a simple one."""
    value = _sample(observable, RoundedBalls(), lambda ball: False) or acb(0)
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
    if not (function := observable.space.expand(observable)) or not function.roots():
        return not function
    return decide([observable], lambda branches, functions: branches.is_zero(*functions))


def agree(left: Observable, right: Observable) -> bool:
    """Return whether observables of two spaces with the same points are the same function."""
    a, b = (_sample(f, Balls(), lambda ball: False) for f in (left, right))
    if a is not None and b is not None and not a.overlaps(b):
        return False
    difference = left.space.in_coordinates(left) - right.space.in_coordinates(right)
    return vanishes(difference, left.space.domain)


def decide(
    observables: Sequence[Observable], question: Callable[[Branches, list[NormalForm]], Answer]
) -> Answer:
    """Put a question on expansions; in coordinates, if their signs are unclear in a chart."""
    space = observables[0].space
    functions = space.in_one_chart(observables, [space.expand(f) for f in observables])
    try:
        return question(branches_of(functions, space.domain), functions)
    except UndecidedError:
        if not any(variable.internal for f in functions for variable in f.variables()):
            raise
    functions = [space.in_coordinates(f) for f in observables]
    return question(branches_of(functions, space.domain), functions)


def has_roots(observable: Observable) -> bool:
    """Return whether it may be a different analytic function in different regions."""
    if observable.space.dimension == 1:  # the radius is an absolute value
        return True
    leaves = observable.space.defining_functions()
    nodes = graph(observable)
    leaves += [node.expansion for node in nodes if isinstance(node, Expanded)]
    return any(f.roots() for f in leaves) or any(isinstance(node, SquareRoot) for node in nodes)


def has_own_root(node: Observable) -> bool:
    """Return whether a node brings in a root, other than those of -I that multiplets use."""
    if isinstance(node, SquareRoot):
        return node.space.casimir_root not in (node, *node.operands)
    return isinstance(node, Expanded) and bool(node.expansion.roots())


def divides(divisor: Observable, multiple: Observable) -> bool:
    """Return whether ``multiple`` vanishes in each region where ``divisor`` does."""

    def question(branches: Branches, functions: list[NormalForm]) -> bool:
        def holds_on(chosen: Sequence[Any]) -> bool:
            return all(branch(functions[0]) or not branch(functions[1]) for branch in chosen)

        if not branches.is_single and functions[0].norm():
            return True
        return holds_on(branches.seen) and holds_on(branches.all())

    if has_roots(divisor):
        return decide([divisor, multiple], question)
    return not is_zero(divisor) or is_zero(multiple)


def constant_value(observable: Observable) -> NormalForm | None:
    """Return the algebraic number that an observable is, if it is one."""
    space = observable.space
    if not commutes(observable, "D") or order(observable):
        return None
    for relation in decide([space.constant(1), observable], Branches.linear_relations):
        return -relation.get(0, ZERO)
    return None


def is_seen_real(observable: Observable) -> bool:
    """Return whether it is built of real functions, with no root of unknown sign."""
    space, nodes = observable.space, graph(observable)
    leaves = [node.expansion for node in nodes if isinstance(node, Expanded)]
    return (
        all(map(space.domain.is_real, leaves))
        and not any(isinstance(node, SquareRoot) for node in nodes)
        and (space.has_real_primitives() or not any(isinstance(n, Primitive) for n in nodes))
    )


class FormalExpansion(Interpreter):
    """
    Expands with each primitive, and each bracket that no rule gives, as a new variable.
    A zero here is a zero of the observable.
    """

    def __init__(self) -> None:
        super().__init__()
        self._primitives: dict[Variable, Primitive] = {}

    def leaf(self, node: Expanded) -> NormalForm:
        return node.expansion

    def primitive(self, node: Primitive) -> NormalForm:
        variable = Variable(repr(node.identity), internal=True)
        self._primitives[variable] = node
        return NormalForm.of(variable)

    def sum(self, node: Observable, values: list[NormalForm]) -> NormalForm:
        return total(values)

    def sqrt(self, node: Observable, radicand: NormalForm) -> NormalForm:
        return node.space.domain.sqrt(radicand)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if isinstance(node, Bracket) and node.vanishes else node.operands

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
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

    def _basic(self, node: Bracket, a: Variable, b: Variable) -> NormalForm:
        space = node.space
        if a == b:
            return ZERO
        radial = (
            space.expand(space.radius).variables() | space.expand(space.radial_momentum).variables()
        )
        if {a, b} <= radial:
            return space.bracket(NormalForm.of(a), NormalForm.of(b))
        for first, second, sign in ((a, b, 1), (b, a, -1)):
            if second in self._primitives:
                if first in radial:
                    return ZERO
                if self._primitives.get(first) is space.casimir:
                    return self(self._primitives[second].rate()) * sign
        low, high = sorted((a.key, b.key))
        return NormalForm.of(Variable(repr((low, high)), internal=True)) * (
            1 if low == a.key else -1
        )


def commutes(observable: Observable, family: str) -> bool:
    """Return whether ``observable`` commutes with ``"H"``, ``"D"``, ``"K"`` or ``"I"``."""
    if family not in observable.commutes:
        if not is_zero(observable.space.generators()[family].bracket(observable)):
            return False
        observable.known_to([family])
    return True


def is_angular(observable: Observable) -> bool:
    return commutes(observable, "D") and commutes(observable, "K")


def evident_order(observable: Observable) -> Fraction | None:
    """Return the degree in the momenta if the top parts are seen not to cancel."""
    if isinstance(observable, Expanded) and not observable.expansion.roots():
        return order_bound(observable)
    # A complex radicand may near its top part from across the branch cut; a root is never on it.
    radicands = (node.operands[0] for node in graph(observable) if isinstance(node, SquareRoot))
    if not all(isinstance(f, SquareRoot) or is_seen_real(f) for f in radicands):
        return None
    # If a denominator cancels in another region, the order is higher there. From three
    # dimensions on, the roots of -I have independent top parts.
    below = graph(*(n for n in graph(observable) if isinstance(n, Power) and n.exponent < 0))
    if below and (observable.space.dimension < 3 or any(map(has_own_root, below))):
        return None
    return order_bound(observable) if is_seen_nonzero(observable, top_only=True) else None


def order(observable: Observable) -> Fraction:
    """Return the degree in the momenta; 0 for zero."""
    if (evident := evident_order(observable)) is not None:
        return evident
    if is_zero(observable):
        return Fraction(0)
    grading, domain = observable.space.order_grading, observable.space.domain
    return Fraction(
        decide([observable], lambda _, functions: growth(functions[0], grading, domain))
    )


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
        after, before = unify(
            node.space.in_one_chart([change, node], [change.expansion, node.expansion])
        )
        if not after:
            return Fraction(0)
        ratio = after.numerator.leading_coefficient() / before.numerator.leading_coefficient()
        return _spin_of(ratio) if after == before * ratio else None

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
    if found is not None or (isinstance(observable, Expanded) and not has_roots(observable)):
        return found
    if is_zero(observable):
        return Fraction(0)
    change = observable.space.dilatation.bracket(observable)
    if not has_roots(observable):
        ratio = fmpq(*fingerprint(change / observable)[0].as_integer_ratio())
        return _spin_of(ratio) if is_zero(change - observable * ratio) else None
    for relation in decide([observable, change], Branches.linear_relations):
        if (ratio := (-relation.get(0, ZERO)).rational()) is not None:
            return _spin_of(ratio)
    return None


def _spin_of(eigenvalue: fmpq) -> Fraction:
    return -Fraction(int(eigenvalue.p), 2 * int(eigenvalue.q))

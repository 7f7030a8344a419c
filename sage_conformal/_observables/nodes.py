"""Functions on phase space, as graphs of operations that are expanded only on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from operator import mul
from typing import TYPE_CHECKING, Any

from flint import fmpq

from .._algebra.normal_form import NormalForm, Operand
from .._limits import check_limit

if TYPE_CHECKING:
    from .._spaces.phase_space import PhaseSpace
    from .interpreter import Interpreter

#: Families of functions in involution. An observable records which it belongs to and
#: which it commutes with, so that a bracket which vanishes by a theorem costs nothing.
FAMILIES = frozenset({"H", "D", "K", "I", "liouville", "ratios"})
ANGULAR = frozenset({"D", "K"})
SPHERICAL_INTEGRAL = frozenset({"H", "D", "K", "I"})


class Observable:
    """A node of the graph. Arithmetic on expanded operands is done at once."""

    #: What interpreters have found, kept for the next question.
    expansion: NormalForm | None = None
    order_bound: Fraction | None = None
    #: Whether the expansion is worth keeping when it arises on the way to another.
    is_kept = False
    #: A way to write this that is better than its normal form.
    formula: Callable[[], Any] | None = None
    #: What a paper would call this, in plain text and in LaTeX.
    label: tuple[str, str] | None = None

    def __init__(self, space: PhaseSpace, operands: Sequence[Observable] = ()) -> None:
        self.space = space
        self.operands = tuple(operands)
        self.commutes = self.belongs = FAMILIES if operands else frozenset()
        for operand in operands:
            self.commutes &= operand.commutes
            self.belongs &= operand.belongs

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        """Return the value of this node, given those of its operands."""
        raise NotImplementedError

    def known_to(self, commute: Iterable[str] = (), belong: Iterable[str] = ()) -> Observable:
        """Record proved facts, and return this observable."""
        self.commutes = self.commutes.union(commute)
        self.belongs = self.belongs.union(belong)
        if self.commutes >= ANGULAR and self.commutes & {"H", "I"}:
            self.commutes |= SPHERICAL_INTEGRAL
        return self

    def rebuilt(self, operands: Sequence[Observable]) -> Observable:
        """Return the same operation on other operands."""
        return type(self)(operands[0].space, operands)

    def named(self, text: str, latex: str) -> Observable:
        """Return this observable under a name; a node that others share is not renamed."""
        copy = self._settled(Sum(self.space, [self]))
        copy.label, copy.formula = (text, latex), self.formula
        return copy

    def rational(self) -> fmpq | None:
        """Return the rational number that this visibly is."""
        return None

    @staticmethod
    def _settled(node: Observable) -> Observable:
        if not all(isinstance(operand, Expanded) for operand in node.operands):
            return node
        return node.expanded()

    def expanded(self) -> Expanded:
        """Return this observable as a single leaf."""
        leaf = Expanded(self.space, self.space.expand(self))
        leaf.known_to(self.commutes, self.belongs)
        return leaf

    def _lifted(self, other: Observable | Operand) -> Observable:
        return (
            other if isinstance(other, Observable) else Expanded(self.space, NormalForm.of(other))
        )

    def __add__(self, other: Observable | Operand) -> Observable:
        return add_observables(self.space, [self, self._lifted(other)])

    __radd__ = __add__

    def __neg__(self) -> Observable:
        return self * -1

    def __sub__(self, other: Observable | Operand) -> Observable:
        return self + -other

    def __rsub__(self, other: Operand) -> Observable:
        return -self + other

    def __mul__(self, other: Observable | Operand) -> Observable:
        other = self._lifted(other)
        for number, factor in ((self, other), (other, self)):
            if (value := number.rational()) is not None and value in (0, 1):
                return factor if value else number
        return self._settled(Product(self.space, [self, other]))

    __rmul__ = __mul__

    def __truediv__(self, other: Observable | Operand) -> Observable:
        return self * self._lifted(other) ** -1

    def __pow__(self, exponent: int) -> Observable:
        check_limit("exponent", exponent)
        if exponent in (0, 1):
            return self if exponent else self._lifted(1)
        return self._settled(Power(self, exponent))

    def sqrt(self) -> Observable:
        """Return the principal root: always the same node, so that it is seen to be one root."""
        return self._root

    @cached_property
    def _root(self) -> Observable:
        return self._settled(SquareRoot(self.space, [self]))

    def bracket(self, other: Observable) -> Observable:
        return self._settled(Bracket(self, other))


class Expanded(Observable):
    """A function in normal form."""

    expansion: NormalForm

    def __init__(self, space: PhaseSpace, function: NormalForm) -> None:
        super().__init__(space)
        self.expansion = function
        if function.rational() is not None or space.is_constant(function):
            self.commutes = self.belongs = FAMILIES

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.leaf(self)

    def rational(self) -> fmpq | None:
        return self.expansion.rational()


class Primitive(Observable):
    """An angular function that its phase space can evaluate without expanding it."""

    is_kept = True
    order_bound: Fraction

    def __init__(self, space: PhaseSpace, identity: tuple[Any, ...], order: int) -> None:
        super().__init__(space)
        self.identity = identity
        self.order_bound = Fraction(order)
        #: The degree in the momenta and the couplings together.
        self.weight = order
        self.known_to(ANGULAR)

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.primitive(self)

    def expand(self) -> NormalForm:
        raise NotImplementedError

    def value(self, point: Any) -> Any:
        raise NotImplementedError

    def rate(self) -> Observable:
        """Return the bracket of the Casimir with this, in terms of primitives."""
        raise NotImplementedError


class Sum(Observable):
    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.sum(self, values)


class Product(Observable):
    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.product(self, values)


class Power(Observable):
    def __init__(self, base: Observable, exponent: int) -> None:
        super().__init__(base.space, [base])
        self.exponent = exponent

    def rebuilt(self, operands: Sequence[Observable]) -> Observable:
        return Power(operands[0], self.exponent)

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.power(self, *values)


class SquareRoot(Observable):
    def rebuilt(self, operands: Sequence[Observable]) -> Observable:
        return operands[0].space.root_of(operands[0])

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.sqrt(self, *values)


class Bracket(Observable):
    def __init__(self, left: Observable, right: Observable) -> None:
        super().__init__(left.space, [left, right])
        self.belongs = frozenset()
        self.vanishes = bool(
            left is right or left.belongs & right.commutes or right.belongs & left.commutes
        )

    def rebuilt(self, operands: Sequence[Observable]) -> Observable:
        return Bracket(*operands)

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.bracket(self, values)


def add_observables(space: PhaseSpace, terms: Iterable[Observable]) -> Observable:
    """Return the sum, as one node."""
    nonzero = [term for term in terms if term.rational() != 0]
    if len(nonzero) <= 1:
        return nonzero[0] if nonzero else space.constant(0)
    return Observable._settled(Sum(space, nonzero))


def multiply_observables(space: PhaseSpace, factors: Iterable[Observable]) -> Observable:
    return reduce(mul, factors, space.constant(1))

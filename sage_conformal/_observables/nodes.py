"""Functions on phase space, as graphs of operations that are expanded only on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property, reduce
from operator import mul
from typing import TYPE_CHECKING, Any
from weakref import ref

from flint import fmpq

from .._algebra.deciding.linear_relations import Combination, common_denominator
from .._algebra.forms.normal_form import NormalForm, Operand
from .._algebra.forms.symbols import Variable
from .._algebra.fractions.partial_fractions import PartialFractions
from .._runtime.limits import check_limit
from .facts import ANGULAR, FAMILIES, WithFacts, are_known_to_commute

if TYPE_CHECKING:
    from .interpreter import Interpreter
    from .space import Space

#: What a paper would call a function, in plain text and in LaTeX.
Label = tuple[str, str]
#: Gives a symbolic expression that reads better than the normal form.
Formula = Callable[[], Any]


class Observable(WithFacts):
    """
    A node of the graph. Cheap arithmetic on expanded operands is done at once.

    Nodes are shared, so the function that a node stands for never changes, and neither does its
    label. A node does gain what is computed from it: its expansion, its order, and the brackets
    that are found to vanish. :meth:`known_to` and :meth:`presented` return another node.
    """

    #: The answers of :class:`Expansion` and :class:`OrderBound`, kept for the next question.
    expansion: NormalForm | None = None
    order_bound: Fraction | None = None

    #: The parameters in it that its system lacks.
    new_parameters: frozenset[Variable] = frozenset()
    _label: Label | None = None
    _formula: Formula | None = None

    def __init__(
        self, space: Space, operands: Sequence[Observable] = (), is_bracket: bool = False
    ) -> None:
        self.space = space
        self.operands = tuple(operands)
        if operands:
            self._inherit_facts(operands, is_bracket)
        for operand in operands:
            if operand.new_parameters:
                self.new_parameters |= operand.new_parameters

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        """Return the value of this node, given those of its operands."""
        raise NotImplementedError

    # Facts

    def known_to(self, commute: Iterable[str] = (), belong: Iterable[str] = ()) -> Observable:
        """Return this function with facts that a theorem gives."""
        commute, belong = frozenset(commute), frozenset(belong)
        if commute <= self._commutes and belong <= self._belongs:
            return self
        variant = self._variant()
        variant.learn(commute, belong)
        return variant

    def commutes_with(self, generator: str, is_zero: Callable[[Observable], bool]) -> bool:
        """Decide by the bracket with H, D, K, I or a radial Hamiltonian, and remember a yes."""
        if not self.is_known_to_commute({generator}):
            if not is_zero(self.space.generator(generator).bracket(self)):
                return False
            self.learn([generator])
        return True

    # How it is shown

    @property
    def label(self) -> Label | None:
        return self._label

    @property
    def formula(self) -> Formula | None:
        return self._formula

    def presented(self, label: Label | None = None, formula: Formula | None = None) -> Observable:
        """Return this function under a label, or with a formula, or both."""
        if label in (None, self._label) and formula in (None, self._formula):
            return self
        variant = self._variant()
        variant._label, variant._formula = label or self._label, formula or self._formula
        return variant

    def _variant(self) -> Observable:
        """Return a new node for the same function."""
        return copy(self)

    # Normal forms

    def normal_form(self) -> NormalForm:
        """Return the expansion, in whichever chart suits it."""
        return self.space.atlas.expand(self)

    def in_coordinates(self) -> NormalForm:
        """Return the expansion in the independent ones of the user's variables."""
        return self.space.atlas.in_coordinates(self)

    def rational(self) -> fmpq | None:
        """Return the rational number that this visibly is."""
        return None

    @staticmethod
    def _settled(node: Observable) -> Observable:
        is_ready = all(isinstance(operand, Expanded) for operand in node.operands)
        return node.expanded() if is_ready and node.space.sizes.is_done_at_once(node) else node

    def held(self) -> Observable:
        """Return this function as a node with which no arithmetic is done at once."""
        return Sum(self)

    def expanded(self) -> Expanded:
        """Return this observable as a single leaf."""
        leaf = Expanded(self.space, self.normal_form())
        leaf.origin = self.origin if isinstance(self, Expanded) else ref(self)
        leaf.learn(self._commutes, self._belongs)
        return leaf

    # Arithmetic

    def _lifted(self, other: Observable | Operand) -> Observable:
        return other if isinstance(other, Observable) else self.space.constant(other)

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
        return self._settled(Product(self, other))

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
        return self._settled(SquareRoot(self))

    def bracket(self, other: Observable) -> Observable:
        return self._settled(Bracket(self, other))


class Expanded(Observable):
    """A function in normal form."""

    expansion: NormalForm
    #: The same function as a graph, while that lives. It is quicker to take to another chart.
    origin: ref[Observable] | None = None

    def __init__(self, space: Space, function: NormalForm) -> None:
        super().__init__(space)
        self.expansion = function = function.simplest()
        self.new_parameters = space.new_among(function.possible_variables())
        if not isinstance(function, PartialFractions) and (
            function.rational() is not None or space.is_constant(function)
        ):
            self._commutes = self._belongs = FAMILIES

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.leaf(self)

    def rational(self) -> fmpq | None:
        return self.expansion.seen_rational()


class Primitive(Observable):
    """An angular function that its model can evaluate without expanding it."""

    order_bound: Fraction

    def __init__(self, space: Space, identity: tuple[Any, ...], order: int) -> None:
        super().__init__(space)
        self.identity = identity
        self.order_bound = Fraction(order)
        #: The degree in the momenta and the couplings together.
        self.weight = order
        self.learn(ANGULAR)

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.primitive(self)

    def _variant(self) -> Observable:
        return self.held()  # a copy would be expanded and evaluated again

    def expand(self) -> NormalForm:
        raise NotImplementedError

    def value(self, point: Any) -> Any:
        raise NotImplementedError

    def rate(self) -> Observable:
        """Return the bracket of the Casimir with this, in terms of primitives."""
        raise NotImplementedError

    def is_real(self) -> bool:
        raise NotImplementedError


class Operation(Observable):
    """A node with operands."""

    #: Its name in stored files.
    kind: str

    def __init__(self, *operands: Observable) -> None:
        super().__init__(operands[0].space, operands)

    def options(self) -> dict[str, Any]:
        """Return what :meth:`build` needs besides the operands."""
        return {}

    @classmethod
    def build(cls, operands: Sequence[Observable], options: Mapping[str, Any]) -> Observable:
        return cls(*operands)


class Sum(Operation):
    kind = "sum"

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.sum(self, values)


class Product(Operation):
    kind = "product"

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.product(self, values)


class Power(Operation):
    kind = "power"

    def __init__(self, base: Observable, exponent: int) -> None:
        super().__init__(base)
        self.exponent = exponent

    def options(self) -> dict[str, Any]:
        return {"exponent": int(self.exponent)}

    @classmethod
    def build(cls, operands: Sequence[Observable], options: Mapping[str, Any]) -> Observable:
        return cls(operands[0], options["exponent"])

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.power(self, *values)


class SquareRoot(Operation):
    kind = "sqrt"

    @classmethod
    def build(cls, operands: Sequence[Observable], options: Mapping[str, Any]) -> Observable:
        """For a rebuilt -I, return the node that the multiplets use."""
        (radicand,) = operands
        if isinstance(radicand, Product):
            (left, right), space = radicand.operands, radicand.space
            if left is space.generators["I"] and right.rational() == -1:
                return space.casimir_root
        return radicand.sqrt()

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.sqrt(self, *values)

    def _variant(self) -> Observable:
        return self.held()  # a copy would be taken for a second root


class Bracket(Operation):
    kind = "bracket"

    def __init__(self, left: Observable, right: Observable) -> None:
        Observable.__init__(self, left.space, (left, right), is_bracket=True)
        self.vanishes = are_known_to_commute(left, right)

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.bracket(self, values)


def add_observables(space: Space, terms: Iterable[Observable]) -> Observable:
    """Return the sum, as one node."""
    nonzero = [term for term in terms if term.rational() != 0]
    if len(nonzero) <= 1:
        return nonzero[0] if nonzero else space.constant(0)
    return Observable._settled(Sum(*nonzero))


def combine_observables(observables: Sequence[Observable], weights: Combination) -> Observable:
    """Return the combination, cleared of the denominators in the weights."""
    scale = common_denominator(list(weights.values()))
    terms = (observables[i] * (c * scale) for i, c in weights.items())
    return add_observables(observables[0].space, terms)


def multiply_observables(space: Space, factors: Iterable[Observable]) -> Observable:
    return reduce(mul, factors, space.constant(1))


def horner(terms: Sequence[Observable], variable: Observable) -> Observable:
    """Return the polynomial in ``variable`` with these coefficients, highest first."""
    result = variable.space.constant(0)
    for term in terms:
        result = result * variable + term
    return result


def parameters_of(*observables: Observable) -> tuple[Variable, ...]:
    """Return those of their system, and then the new ones."""
    new = frozenset().union(*(f.new_parameters for f in observables))
    return *observables[0].space.parameters, *sorted(new, key=lambda variable: variable.name)

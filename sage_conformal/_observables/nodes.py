"""
Functions on phase space, as graphs of operations that are expanded only on demand.

The formula of an integral can be far too long to write out, while its value, order or spin is cheap
to find. So an *observable* is a node in a graph of sums, products, powers, square roots and Poisson
brackets. A leaf is either :class:`Expanded`, a function in normal form, or a :class:`Primitive`, a
function that the model can evaluate without a formula. To *expand* a node is to compute its normal
form. See "Deferred elements" in ``doc/methods.md``.
"""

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
    label. A node does cache what is computed from it: its expansion, its order, and the brackets
    that are found to vanish. :meth:`with_facts` and :meth:`presented` leave the node unchanged, and
    return a new node if there is anything to add.
    """

    #: The cached results of :class:`Expansion` and :class:`OrderBound`.
    expansion: NormalForm | None = None
    order_bound: Fraction | None = None

    #: The parameters that occur in this function but are not parameters of its system.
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
        """Return the value of this node under an interpreter, given the values of its operands."""
        raise NotImplementedError

    # Facts

    def with_facts(self, commute: Iterable[str] = (), belong: Iterable[str] = ()) -> Observable:
        """
        Return this function, marked as commuting with some families and belonging to others.

        Nothing is checked, so the caller must have a theorem for each fact.
        """
        commute, belong = frozenset(commute), frozenset(belong)
        if commute <= self._commutes and belong <= self._belongs:
            return self
        variant = self._variant()
        variant.learn(commute, belong)
        return variant

    def commutes_with(self, generator: str, is_zero: Callable[[Observable], bool]) -> bool:
        """
        Return whether this function commutes with H, D, K, I or a radial Hamiltonian.

        The bracket is computed unless a fact gives the answer. If it vanishes, that is recorded.
        """
        if not self.is_known_to_commute({generator}):
            if not is_zero(self.space.generator(generator).bracket(self)):
                return False
            self.learn([generator])
        return True

    # Labels and formulas for printing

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
        """Return the expansion in the user's variables, using only the independent ones."""
        return self.space.atlas.in_coordinates(self)

    def rational(self) -> fmpq | None:
        """Return this function as a rational number if it visibly is one, and else ``None``."""
        return None

    @staticmethod
    def _expanded_if_cheap(node: Observable) -> Observable:
        """Return the node expanded if its operands are expanded and the step is cheap."""
        is_ready = all(isinstance(operand, Expanded) for operand in node.operands)
        return node.expanded() if is_ready and node.space.sizes.is_done_at_once(node) else node

    def deferred(self) -> Observable:
        """Return this function wrapped in a sum of one term, so that arithmetic on it defers."""
        return Sum(self)

    def expanded(self) -> Expanded:
        """Return this observable as a single leaf."""
        leaf = Expanded(self.space, self.normal_form())
        leaf.origin = self.origin if isinstance(self, Expanded) else ref(self)
        leaf.learn(self._commutes, self._belongs)
        return leaf

    # Arithmetic

    def _as_observable(self, other: Observable | Operand) -> Observable:
        return other if isinstance(other, Observable) else self.space.constant(other)

    def __add__(self, other: Observable | Operand) -> Observable:
        return add_observables(self.space, [self, self._as_observable(other)])

    __radd__ = __add__

    def __neg__(self) -> Observable:
        return self * -1

    def __sub__(self, other: Observable | Operand) -> Observable:
        return self + -other

    def __rsub__(self, other: Operand) -> Observable:
        return -self + other

    def __mul__(self, other: Observable | Operand) -> Observable:
        other = self._as_observable(other)
        for number, factor in ((self, other), (other, self)):
            if (value := number.rational()) is not None and value in (0, 1):
                return factor if value else number
        return self._expanded_if_cheap(Product(self, other))

    __rmul__ = __mul__

    def __truediv__(self, other: Observable | Operand) -> Observable:
        return self * self._as_observable(other) ** -1

    def __pow__(self, exponent: int) -> Observable:
        check_limit("exponent", exponent)
        if exponent in (0, 1):
            return self if exponent else self._as_observable(1)
        return self._expanded_if_cheap(Power(self, exponent))

    def sqrt(self) -> Observable:
        """Return the principal root. Each call gives the same node, so it counts as one root."""
        return self._root

    @cached_property
    def _root(self) -> Observable:
        return self._expanded_if_cheap(SquareRoot(self))

    def bracket(self, other: Observable) -> Observable:
        return self._expanded_if_cheap(Bracket(self, other))


class Expanded(Observable):
    """A function in normal form."""

    expansion: NormalForm
    #: A weak reference to the graph that this leaf was expanded from. The graph is quicker to
    #: convert to another chart than the expansion is.
    origin: ref[Observable] | None = None

    def __init__(self, space: Space, function: NormalForm) -> None:
        super().__init__(space)
        self.expansion = function = function.simplest()
        self.new_parameters = space.new_parameters_among(function.possible_variables())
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
        return self.deferred()  # a copy would be expanded and evaluated again

    def expand(self) -> NormalForm:
        raise NotImplementedError

    def value(self, point: Any) -> Any:
        raise NotImplementedError

    def rate(self) -> Observable:
        """Return the bracket {I, F} of the Casimir with this function F, in terms of primitives."""
        raise NotImplementedError

    def is_real(self) -> bool:
        raise NotImplementedError


class Operation(Observable):
    """A node with operands."""

    #: The name of the operation in stored files.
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
        """Return the root of the operand; for -I, the node sqrt(-I) that the multiplets share."""
        (radicand,) = operands
        if isinstance(radicand, Product):
            (left, right), space = radicand.operands, radicand.space
            if left is space.generators["I"] and right.rational() == -1:
                return space.casimir_root
        return radicand.sqrt()

    def apply(self, interpreter: Interpreter, values: list[Any]) -> Any:
        return interpreter.sqrt(self, *values)

    def _variant(self) -> Observable:
        return self.deferred()  # a copy would be taken for a second root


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
    return Observable._expanded_if_cheap(Sum(*nonzero))


def combine_observables(observables: Sequence[Observable], weights: Combination) -> Observable:
    """Return the linear combination with these weights, times their common denominator."""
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
    """Return the parameters of the observables' system, then their other parameters by name."""
    new = frozenset().union(*(f.new_parameters for f in observables))
    return *observables[0].space.parameters, *sorted(new, key=lambda variable: variable.name)

"""
Operators as graphs, which are expanded only on demand.

A node is a sum, product or commutator of other nodes, or a leaf. Expanding a node into
normal-ordered terms can be very expensive, so each node also records what follows from its
construction alone: a bound on its order, its degree in x, and the generators that it commutes with.
Many questions are answered from these facts. See "Operators" and "Recorded facts" in
``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.normal_form import ONE, NormalForm, Operand
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.symbols import Variable
from ..._observables.facts import FAMILIES, WithFacts
from ..._observables.nodes import Observable, add_observables
from .normal_ordering import KeyedTerms, WorkBudgetExceeded, combine_terms, work_budget

if TYPE_CHECKING:
    from .frames import CoordinateFrame, Frame
    from .orbit_frame import OrbitFrame
    from .space import QuantumSpace

#: A function that applies an operator to a state of some module.
Act = Callable[["Node", KeyedTerms], KeyedTerms]
#: A constant and a classical function. Their product is the symbol of an operator, up to terms of
#: lower order that have a factor hbar.
ScaledSymbol = tuple[NormalForm, Observable]


class FromRecipe:
    """An operator or a multiplet of operators that records how it was built, as its *recipe*."""

    #: The name of a builder in ``recipes.py``, and the arguments of that builder.
    recipe: tuple[Any, ...]

    def ingredients(self) -> Iterator[Any]:
        """Yield the entries of the recipe, with its lists unpacked."""
        pending = list(reversed(self.recipe))
        while pending:
            if isinstance(entry := pending.pop(), (list, tuple)):
                pending += reversed(entry)
            else:
                yield entry

    @cached_property
    def possible_variables(self) -> frozenset[Variable]:
        """A superset of the variables in the coefficients and explicit terms of the recipe."""
        found: set[Variable] = set()
        for entry in self.ingredients():
            if isinstance(entry, NormalForm):
                found |= entry.possible_variables()
            elif isinstance(entry, FromRecipe):
                found |= entry.possible_variables
        return frozenset(found)


class Node(FromRecipe, WithFacts):
    """
    An operator in the graph.

    The operator that a node stands for never changes. The node does gain facts about that operator,
    and caches the terms that are computed for it.
    """

    #: Whether the order is proved to equal ``order_bound``.
    attains_bound = False
    #: The weight at and above which :meth:`up_to_weight` returns all the terms.
    full_weight = 0

    def __init__(
        self,
        space: QuantumSpace,
        order: int,
        operands: Sequence[Node] = (),
        is_bracket: bool = False,
    ) -> None:
        self.space, self.order_bound, self.operands = space, order, tuple(operands)
        if operands:
            self._inherit_facts(operands, is_bracket)
        self.has_reflections: bool = any(operand.has_reflections for operand in operands)
        #: The terms of the operator in each frame, and its image of the delta function in each
        #: ``DeltaModule``, as far as these have been computed.
        self.cached_terms: dict[Any, KeyedTerms] = {}

    @cached_property
    def is_chart_polynomial(self) -> bool:
        """Whether the graph shows that the operator is a polynomial in the orbit chart."""
        return all(operand.is_chart_polynomial for operand in self.operands)

    @property
    def degree_in_x(self) -> int | None:
        """The degree of homogeneity in x, or ``None`` if the graph does not show one."""
        return 0 if "D" in self.commutes else self._degree_in_x

    @cached_property
    def _degree_in_x(self) -> int | None:
        return None

    def terms(self, frame: Frame) -> KeyedTerms:
        if frame not in self.cached_terms:
            self.cached_terms[frame] = self._expand(frame)
        return self.cached_terms[frame]

    def _expand(self, frame: Frame) -> KeyedTerms:
        raise NotImplementedError

    def up_to_weight(self, frame: OrbitFrame, weight: float) -> KeyedTerms:
        """
        Return terms that act like the operator on invariants of degree at most ``weight``.

        The *weight* of a derivative by the basic invariants is the sum of their degrees in x.
        Derivatives of a higher weight annihilate such invariants, and so may be left out.
        """
        return self.terms(frame)

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms | None:
        """
        Return the image of a state, using ``act`` to apply the operators that make up this node.

        Return ``None`` if the node can only act through its expanded terms.
        """
        return None

    def classical_symbol(
        self, classical_symbol: Callable[[Node], ScaledSymbol]
    ) -> ScaledSymbol | None:
        """
        Return the classical symbol, using the given function for the symbols of the operands.

        Return ``None`` if the symbol must be read from the expanded terms.
        """
        return None


class LeafOperator(Node):
    """A node without operands, which supplies its own terms in each frame."""

    def _expand(self, frame: Frame) -> KeyedTerms:
        return frame.leaf(self)

    def in_coordinates(self, frame: CoordinateFrame) -> KeyedTerms:
        raise NotImplementedError

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        raise NotImplementedError


class IdentityOperator(Node):
    recipe = ("identity",)

    def __init__(self, space: QuantumSpace) -> None:
        super().__init__(space, 0)
        self.learn(FAMILIES, FAMILIES)

    @cached_property
    def is_chart_polynomial(self) -> bool:
        return self.space.quantisation.has_orbit_chart

    def _expand(self, frame: Frame) -> KeyedTerms:
        return {frame.unit: ONE}

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms:
        return state

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        return ONE, self.space.phase.constant(1)


class LinearCombination(Node):
    """A sum of operators with constant coefficients. The empty sum is the zero operator."""

    def __init__(self, space: QuantumSpace, pairs: Sequence[tuple[NormalForm, Node]]) -> None:
        nodes = [node for _, node in pairs] or [space.one]
        super().__init__(space, max(node.order_bound for node in nodes), nodes)
        self.pairs, self.recipe = pairs, ("combination", pairs)

    @cached_property
    def _degree_in_x(self) -> int | None:
        degrees = {node.degree_in_x for node in self.operands}
        return degrees.pop() if len(degrees) == 1 else None

    def _expand(self, frame: Frame) -> KeyedTerms:
        return combine_terms((c, node.terms(frame)) for c, node in self.pairs)

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms:
        return combine_terms((c, act(node, state)) for c, node in self.pairs)

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        terms = [
            (c * classical_symbol(node)[0], classical_symbol(node)[1]) for c, node in self.pairs
        ]
        if len(terms) == 1:
            return terms[0]
        return ONE, add_observables(self.space.phase, (f * c for c, f in terms))


class _BinaryNode(Node):
    @cached_property
    def _degree_in_x(self) -> int | None:
        left, right = (node.degree_in_x for node in self.operands)
        return None if left is None or right is None else left + right


class Product(_BinaryNode):
    def __init__(self, left: Node, right: Node) -> None:
        super().__init__(left.space, left.order_bound + right.order_bound, (left, right))
        self.recipe = "product", left, right

    def _expand(self, frame: Frame) -> KeyedTerms:
        return frame.product(self.operands[0].terms(frame), self.operands[1].terms(frame))

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms:
        return act(self.operands[0], act(self.operands[1], state))

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        (a, f), (b, g) = map(classical_symbol, self.operands)
        return a * b, f * g


class Commutator(_BinaryNode):
    """The operator [left, right]/hbar."""

    def __init__(self, left: Node, right: Node) -> None:
        is_lower = not (left.has_reflections or right.has_reflections)
        order = max(left.order_bound + right.order_bound - is_lower, 0)
        super().__init__(left.space, order, (left, right), is_bracket=True)
        self.recipe = "commutator", left, right

    def _expand(self, frame: Frame) -> KeyedTerms:
        return frame.commutator(*(node.terms(frame) for node in self.operands))

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms:
        a, b = self.operands
        difference = combine_terms([(1, act(a, act(b, state))), (-1, act(b, act(a, state)))])
        return {key: f / self.space.hbar for key, f in difference.items()}

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        (a, f), (b, g) = map(classical_symbol, self.operands)
        return a * b * -IMAGINARY_UNIT, f.bracket(g)


class Opaque(Node):
    """A copy of an operator that forgets what it commutes with, so its commutators are computed."""

    def __init__(self, operand: Node) -> None:
        super().__init__(operand.space, operand.order_bound, [operand])
        self._commutes = self._belongs = frozenset()
        self.recipe = "opaque", operand

    def _expand(self, frame: Frame) -> KeyedTerms:
        return self.operands[0].terms(frame)


def cheap_terms(node: Node, frame: Frame, work: float) -> KeyedTerms | None:
    """
    Return the terms of an operator, or ``None`` if they cost more than ``work`` pairs of terms.
    """
    with suppress(WorkBudgetExceeded), work_budget(work):
        return node.terms(frame)
    return None


def split_constant(node: Node) -> tuple[NormalForm, Node]:
    """Return (c, A) with ``node = c A``, since the constant c would slow down the work on A."""
    return (
        node.pairs[0]
        if isinstance(node, LinearCombination) and len(node.pairs) == 1
        else (ONE, node)
    )


def known_to_commute(node: Node, families: Iterable[str]) -> Node:
    """Record a proved fact: the operator and its multiples commute with these families."""
    (unscaled := split_constant(node)[1]).learn(families)
    node.learn(unscaled.commutes)
    return node


def scaled(factor: Operand, node: Node) -> Node:
    factor, (own, unscaled) = NormalForm.of(factor), split_constant(node)
    if not factor or is_seen_zero(unscaled):
        return node.space.zero
    return (
        unscaled
        if (factor := factor * own) == 1
        else LinearCombination(node.space, [(factor, unscaled)])
    )


def is_seen_zero(node: Node) -> bool:
    return isinstance(node, LinearCombination) and not node.pairs


def constant_of(node: Node) -> NormalForm | None:
    """Return the value of an operator that is evidently constant, and otherwise ``None``."""
    factor, unscaled = split_constant(node)
    return factor if unscaled is node.space.one else factor * 0 if is_seen_zero(unscaled) else None

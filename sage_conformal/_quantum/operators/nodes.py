"""Operators as graphs, which are written out only on demand."""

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
from .normal_ordering import OverBudget, Terms, combined, within

if TYPE_CHECKING:
    from .frames import CoordinateFrame, Frame
    from .orbit_frame import OrbitFrame
    from .space import QuantumSpace

#: Applies an operator to a state of some module.
Act = Callable[["Node", Terms], Terms]
#: A constant times a classical function, which is the symbol but for terms with a factor hbar
#: and a lower order.
ScaledSymbol = tuple[NormalForm, Observable]


class FromRecipe:
    """An operator, or a multiplet of operators."""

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
        """Those of its coefficients and written terms, and perhaps more."""
        found: set[Variable] = set()
        for entry in self.ingredients():
            if isinstance(entry, NormalForm):
                found |= entry.possible_variables()
            elif isinstance(entry, FromRecipe):
                found |= entry.possible_variables
        return frozenset(found)


class Node(FromRecipe, WithFacts):
    """The operator never changes, but the node gains facts, and keeps the terms computed for it."""

    #: Whether a theorem says that its order is the ``order_bound``.
    attains_bound = False
    #: The weight from which :meth:`up_to_weight` leaves no term out.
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
        #: Its terms in each frame, and its image of the first state of each module.
        self.known: dict[Any, Terms] = {}

    @cached_property
    def fits_chart(self) -> bool:
        """Whether it is seen to be a polynomial in the orbit chart."""
        return all(operand.fits_chart for operand in self.operands)

    @property
    def degree(self) -> int | None:
        """Its degree of homogeneity in x, where the graph shows one."""
        return 0 if "D" in self.commutes else self._degree

    @cached_property
    def _degree(self) -> int | None:
        return None

    def terms(self, frame: Frame) -> Terms:
        if frame not in self.known:
            self.known[frame] = self._expand(frame)
        return self.known[frame]

    def _expand(self, frame: Frame) -> Terms:
        raise NotImplementedError

    def up_to_weight(self, frame: OrbitFrame, weight: float) -> Terms:
        """Return terms that act as it does on the invariants of at most that degree."""
        return self.terms(frame)

    def act(self, act: Act, state: Terms) -> Terms | None:
        """Return the image of a state from those under its parts, unless it has none."""
        return None

    def classical_symbol(
        self, classical_symbol: Callable[[Node], ScaledSymbol]
    ) -> ScaledSymbol | None:
        """Return it from those of its parts, unless it must be read from the terms."""
        return None


class Leaf(Node):
    def _expand(self, frame: Frame) -> Terms:
        return frame.leaf(self)

    def in_coordinates(self, frame: CoordinateFrame) -> Terms:
        raise NotImplementedError

    def in_chart(self, frame: OrbitFrame) -> Terms:
        raise NotImplementedError


class Identity(Node):
    recipe = ("identity",)

    def __init__(self, space: QuantumSpace) -> None:
        super().__init__(space, 0)
        self.learn(FAMILIES, FAMILIES)

    @cached_property
    def fits_chart(self) -> bool:
        return self.space.quantisation.has_orbit_chart

    def _expand(self, frame: Frame) -> Terms:
        return {frame.unit: ONE}

    def act(self, act: Act, state: Terms) -> Terms:
        return state

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        return ONE, self.space.phase.constant(1)


class LinearCombination(Node):
    """A sum with constant coefficients; with no term, zero."""

    def __init__(self, space: QuantumSpace, pairs: Sequence[tuple[NormalForm, Node]]) -> None:
        nodes = [node for _, node in pairs] or [space.one]
        super().__init__(space, max(node.order_bound for node in nodes), nodes)
        self.pairs, self.recipe = pairs, ("combination", pairs)

    @cached_property
    def _degree(self) -> int | None:
        degrees = {node.degree for node in self.operands}
        return degrees.pop() if len(degrees) == 1 else None

    def _expand(self, frame: Frame) -> Terms:
        return combined((c, node.terms(frame)) for c, node in self.pairs)

    def act(self, act: Act, state: Terms) -> Terms:
        return combined((c, act(node, state)) for c, node in self.pairs)

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        terms = [
            (c * classical_symbol(node)[0], classical_symbol(node)[1]) for c, node in self.pairs
        ]
        if len(terms) == 1:
            return terms[0]
        return ONE, add_observables(self.space.phase, (f * c for c, f in terms))


class _Pair(Node):
    @cached_property
    def _degree(self) -> int | None:
        left, right = (node.degree for node in self.operands)
        return None if left is None or right is None else left + right


class Product(_Pair):
    def __init__(self, left: Node, right: Node) -> None:
        super().__init__(left.space, left.order_bound + right.order_bound, (left, right))
        self.recipe = "product", left, right

    def _expand(self, frame: Frame) -> Terms:
        return frame.product(self.operands[0].terms(frame), self.operands[1].terms(frame))

    def act(self, act: Act, state: Terms) -> Terms:
        return act(self.operands[0], act(self.operands[1], state))

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        (a, f), (b, g) = map(classical_symbol, self.operands)
        return a * b, f * g


class Commutator(_Pair):
    """The commutator, divided by hbar."""

    def __init__(self, left: Node, right: Node) -> None:
        is_lower = not (left.has_reflections or right.has_reflections)
        order = max(left.order_bound + right.order_bound - is_lower, 0)
        super().__init__(left.space, order, (left, right), is_bracket=True)
        self.recipe = "commutator", left, right

    def _expand(self, frame: Frame) -> Terms:
        return frame.commutator(*(node.terms(frame) for node in self.operands))

    def act(self, act: Act, state: Terms) -> Terms:
        a, b = self.operands
        difference = combined([(1, act(a, act(b, state))), (-1, act(b, act(a, state)))])
        return {key: f / self.space.hbar for key, f in difference.items()}

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        (a, f), (b, g) = map(classical_symbol, self.operands)
        return a * b * -IMAGINARY_UNIT, f.bracket(g)


class Opaque(Node):
    """The same operator, of which no fact is known."""

    def __init__(self, operand: Node) -> None:
        super().__init__(operand.space, operand.order_bound, [operand])
        self._commutes = self._belongs = frozenset()
        self.recipe = "opaque", operand

    def _expand(self, frame: Frame) -> Terms:
        return self.operands[0].terms(frame)


def cheap_terms(node: Node, frame: Frame, work: float) -> Terms | None:
    """Return them, unless that takes more than so many pairs of terms."""
    with suppress(OverBudget), within(work):
        return node.terms(frame)
    return None


def split_constant(node: Node) -> tuple[NormalForm, Node]:
    """Take off a constant factor, which would slow the work on the rest."""
    return (
        node.pairs[0]
        if isinstance(node, LinearCombination) and len(node.pairs) == 1
        else (ONE, node)
    )


def known_to_commute(node: Node, families: Iterable[str]) -> Node:
    """Record a theorem, for its multiples too."""
    (core := split_constant(node)[1]).learn(families)
    node.learn(core.commutes)
    return node


def scaled(factor: Operand, node: Node) -> Node:
    factor, (own, core) = NormalForm.of(factor), split_constant(node)
    if not factor or is_seen_zero(core):
        return node.space.zero
    return (
        core if (factor := factor * own) == 1 else LinearCombination(node.space, [(factor, core)])
    )


def is_seen_zero(node: Node) -> bool:
    return isinstance(node, LinearCombination) and not node.pairs


def constant_of(node: Node) -> NormalForm | None:
    """Return the constant that it visibly is."""
    factor, core = split_constant(node)
    return factor if core is node.space.one else factor * 0 if is_seen_zero(core) else None

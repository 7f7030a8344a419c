"""Operators that act on states part by part, which needs the terms of their leaves alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from math import inf
from operator import methodcaller

from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import ONE, NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.values.substitution import replacing
from ..._observables.facts import SPHERICAL_INTEGRAL
from .frames import CoordinateFrame, Frame
from .nodes import LinearCombination, Node, Product, cheap_terms
from .normal_ordering import Derivation, Exponents, Terms, applied, combined, gathered
from .orbit_frame import EULER, OrbitFrame
from .towers import Part

#: On a state with more terms, it pays to expand an operator if that takes so many pairs of terms.
_LONG_STATE, _SHORT_WORK = 100, 10_000_000


class Module(ABC):
    """What operators act on. A state is :data:`Terms`."""

    @abstractmethod
    def apply(self, node: Node, state: Terms) -> Terms:
        """Act by the terms of an operator."""

    def is_symmetric(self, state: Terms) -> bool:
        """Return whether the reflections are seen to fix a state."""
        return False

    def prefers_terms(self, node: Node, state: Terms) -> bool:
        """Return whether they act faster than its parts."""
        return False

    def __call__(self, node: Node, state: Terms) -> Terms:
        images: dict[tuple[Node, int], tuple[Terms, Terms]] = {}

        def image(node: Node, state: Terms) -> Terms:
            if isinstance(node, Restricted) and self.is_symmetric(state):
                return act(node.operands[0], state)
            by_parts = None if self.prefers_terms(node, state) else node.act(act, state)
            return self.apply(node, state) if by_parts is None else by_parts

        def act(node: Node, state: Terms) -> Terms:
            if state and (node, id(state)) not in images:
                images[node, id(state)] = state, image(node, state)  # it must outlive its id
            return state and images[node, id(state)][1]

        try:
            return act(node, state)
        finally:
            images.clear()


class Restricted(Node):
    """The differential operator that acts as another does on symmetric functions."""

    def __init__(self, operand: Node) -> None:
        super().__init__(operand.space, operand.order_bound, [operand])
        self._commutes, self._belongs = operand.commutes & {"D", "K"}, frozenset()
        self.has_reflections, self.recipe = False, ("restricted", operand)

    def _expand(self, frame: Frame) -> Terms:
        return _SymmetricSymbols(self.space.coordinates)(self.operands[0], {None: ONE})


def restricted(node: Node) -> Node:
    return Restricted(node) if node.has_reflections else node


class _SymmetricSymbols(Module):
    """Operators, where a reflection on the right is dropped."""

    def __init__(self, frame: CoordinateFrame) -> None:
        self._frame = frame

    def apply(self, node: Node, state: Terms) -> Terms:
        terms = self._frame.product(node.terms(self._frame), state)
        return gathered((None, symbol) for symbol in terms.values())


class _ChartModule(Module):
    """Powers of r, each times a polynomial on which a table of derivatives acts."""

    def __init__(self, frame: OrbitFrame, variables: Sequence[Variable], sign: int) -> None:
        self.frame, self._tables, self._unit = frame, cache(self._tables_at), frame.hbar * sign
        self._derivations: list[Derivation] = [methodcaller("derivative", v) for v in variables]
        #: The weight to which each operator was needed so far; those terms serve lighter states.
        self._reached: dict[Node, float] = {}

    @abstractmethod
    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]: ...

    def _weight(self, state: Terms) -> float:
        """Return a weight past which no term of an operator acts on the state."""
        return inf

    def _tables_at(
        self, node: Node, exponent: int, weight: float
    ) -> dict[int, dict[Exponents, NormalForm]]:
        on_power = replacing({EULER: self.frame.hbar * exponent})
        terms = node.up_to_weight(self.frame, weight)
        return {key: self.table(on_power(f)) for key, f in terms.items()}

    def table(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        """Return the coefficient of each derivative."""
        return {row: c * self._unit ** sum(row) for row, c in self._rows(symbol).items()}

    def apply(self, node: Node, state: Terms) -> Terms:
        if (weight := self._reached.get(node, 0)) < node.full_weight:
            weight = max(weight, min(node.full_weight, self._weight(state)))
            self._reached[node] = weight
        return gathered(
            (exponent + key, total(applied(table, self._derivations, f)))
            for exponent, f in state.items()
            for key, table in self._tables(node, exponent, weight).items()
        )


class PolynomialStates(_ChartModule):
    """The wave functions of the orbit chart, which are polynomials in u."""

    def __init__(self, frame: OrbitFrame) -> None:
        super().__init__(frame, frame.coordinates, 1)

    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        return by_exponents(symbol, self.frame.calculus.momenta)

    def _weight(self, state: Terms) -> float:
        return max((int(self.frame.weights.degree(f)) for f in state.values()), default=0)


class Deltas(_ChartModule):
    """
    The derivatives of a delta function at a ``point`` of the orbit chart, as polynomials in P.
    There u acts as ``point - hbar d/dP``.
    """

    def __init__(self, frame: OrbitFrame, point: Sequence[int]) -> None:
        super().__init__(frame, frame.calculus.momenta, -1)
        pairs = zip(frame.coordinates, point, strict=True)
        self._centred = replacing({u: NormalForm.of(u) + value for u, value in pairs})
        self._is_short = cache(lambda node: cheap_terms(node, frame, _SHORT_WORK) is not None)

    def prefers_terms(self, node: Node, state: Terms) -> bool:
        is_long = sum(map(len, state.values())) > _LONG_STATE
        return is_long and isinstance(node, Part) and self._is_short(node)

    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        reordered = self.frame.calculus.reordered(symbol, -1)
        return by_exponents(self._centred(reordered), self.frame.coordinates)

    def image(self, node: Node) -> Terms:
        """Return that of the delta function. Those of the parts of an integral are kept."""
        if self not in node.known:
            has_parts = all(operand.commutes >= SPHERICAL_INTEGRAL for operand in node.operands)
            if has_parts and isinstance(node, Product):
                node.known[self] = self(node.operands[0], self.image(node.operands[1]))
            elif has_parts and isinstance(node, LinearCombination):
                node.known[self] = combined((c, self.image(term)) for c, term in node.pairs)
            else:
                node.known[self] = self(node, {0: ONE})
        return node.known[self]

"""
The action of operators on states.

An operator acts through its graph: a product acts factor by factor, and a sum term by term. So only
the leaves of the graph must be expanded, and never the whole operator. Each subclass of
:class:`Module` is one space of states.
"""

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
from ..._classification.algebras.monomial_values import Exponents
from ..._observables.facts import SPHERICAL_INTEGRAL
from .frames import CoordinateFrame, Frame
from .nodes import LinearCombination, Node, Product, cheap_terms
from .normal_ordering import Derivation, KeyedTerms, combine_terms, derivative_terms, sum_by_key
from .orbit_frame import EULER, OrbitFrame
from .towers import TowerOperator

#: On a state with more than ``_LONG_STATE`` terms, it pays to expand an operator first, provided
#: that the expansion multiplies at most ``_SHORT_WORK`` pairs of terms.
_LONG_STATE, _SHORT_WORK = 100, 10_000_000


class Module(ABC):
    """A space of states on which operators act. A state is stored as :data:`KeyedTerms`."""

    @abstractmethod
    def apply(self, node: Node, state: KeyedTerms) -> KeyedTerms:
        """Return the image of a state, computed from the expanded terms of the operator."""

    def is_symmetric(self, state: KeyedTerms) -> bool:
        """Return whether the state is evidently invariant under the reflections."""
        return False

    def prefers_terms(self, node: Node, state: KeyedTerms) -> bool:
        """Return whether expanding the operator is faster than acting through its graph."""
        return False

    def __call__(self, node: Node, state: KeyedTerms) -> KeyedTerms:
        """Return the image of a state. A node that recurs in the graph acts on each state once."""
        images: dict[tuple[Node, int], tuple[KeyedTerms, KeyedTerms]] = {}

        def image(node: Node, state: KeyedTerms) -> KeyedTerms:
            if isinstance(node, Restricted) and self.is_symmetric(state):
                return act(node.operands[0], state)
            by_parts = None if self.prefers_terms(node, state) else node.act(act, state)
            return self.apply(node, state) if by_parts is None else by_parts

        def act(node: Node, state: KeyedTerms) -> KeyedTerms:
            if state and (node, id(state)) not in images:
                images[node, id(state)] = state, image(node, state)  # it must outlive its id
            return state and images[node, id(state)][1]

        try:
            return act(node, state)
        finally:
            images.clear()


class Restricted(Node):
    """The operator without reflections that acts on symmetric functions as the operand does."""

    def __init__(self, operand: Node) -> None:
        super().__init__(operand.space, operand.order_bound, [operand])
        self._commutes, self._belongs = operand.commutes & {"D", "K"}, frozenset()
        self.has_reflections, self.recipe = False, ("restricted", operand)

    def _expand(self, frame: Frame) -> KeyedTerms:
        return _RestrictedOperators(self.space.coordinate_frame)(self.operands[0], {None: ONE})


def restricted(node: Node) -> Node:
    return Restricted(node) if node.has_reflections else node


class _RestrictedOperators(Module):
    """The operators themselves as a module, in which a reflection on the right counts as 1."""

    def __init__(self, frame: CoordinateFrame) -> None:
        self._frame = frame

    def apply(self, node: Node, state: KeyedTerms) -> KeyedTerms:
        terms = self._frame.product(node.terms(self._frame), state)
        return sum_by_key((None, symbol) for symbol in terms.values())


class _ChartModule(Module):
    """
    States in the orbit chart: sums of r^k times a polynomial in the ``variables``, keyed by k.

    An operator acts on the polynomials through a table of the coefficient of each derivative. A
    derivative by one of the variables comes with the factor ``sign * hbar``.
    """

    def __init__(self, frame: OrbitFrame, variables: Sequence[Variable], sign: int) -> None:
        self.frame, self._tables, self._unit = frame, cache(self._tables_at), frame.hbar * sign
        self._derivations: list[Derivation] = [methodcaller("derivative", v) for v in variables]
        #: The highest weight up to which the terms of each operator have been needed. Those terms
        #: also serve every state of a lower weight.
        self._reached: dict[Node, float] = {}

    @abstractmethod
    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        """Return the coefficients of a symbol, by the exponents of what acts as a derivative."""

    def _weight(self, state: KeyedTerms) -> float:
        """Return a bound such that all derivatives of a higher weight annihilate the state."""
        return inf

    def _tables_at(
        self, node: Node, exponent: int, weight: float
    ) -> dict[int, dict[Exponents, NormalForm]]:
        """Return the tables with which an operator acts on r^exponent, by the power of r gained."""
        on_power = replacing({EULER: self.frame.hbar * exponent})
        terms = node.up_to_weight(self.frame, weight)
        return {key: self.table(on_power(f)) for key, f in terms.items()}

    def table(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        """Return the coefficient of each derivative in a symbol, including its power of hbar."""
        return {row: c * self._unit ** sum(row) for row, c in self._rows(symbol).items()}

    def apply(self, node: Node, state: KeyedTerms) -> KeyedTerms:
        if (weight := self._reached.get(node, 0)) < node.full_weight:
            weight = max(weight, min(node.full_weight, self._weight(state)))
            self._reached[node] = weight
        return sum_by_key(
            (exponent + key, total(derivative_terms(table, self._derivations, f)))
            for exponent, f in state.items()
            for key, table in self._tables(node, exponent, weight).items()
        )


class PolynomialStates(_ChartModule):
    """The wave functions of the orbit chart, which are polynomials in u."""

    def __init__(self, frame: OrbitFrame) -> None:
        super().__init__(frame, frame.coordinates, 1)

    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        return by_exponents(symbol, self.frame.calculus.momenta)

    def _weight(self, state: KeyedTerms) -> float:
        return max((int(self.frame.weights.degree(f)) for f in state.values()), default=0)


class DeltaModule(_ChartModule):
    """
    The derivatives of a delta function at a ``point`` of the orbit chart, written as polynomials in
    the momenta P. On these polynomials, u acts as ``point - hbar d/dP``.
    """

    def __init__(self, frame: OrbitFrame, point: Sequence[int]) -> None:
        super().__init__(frame, frame.calculus.momenta, -1)
        pairs = zip(frame.coordinates, point, strict=True)
        self._centred = replacing({u: NormalForm.of(u) + value for u, value in pairs})
        self._is_short = cache(lambda node: cheap_terms(node, frame, _SHORT_WORK) is not None)

    def prefers_terms(self, node: Node, state: KeyedTerms) -> bool:
        is_long = sum(map(len, state.values())) > _LONG_STATE
        return is_long and isinstance(node, TowerOperator) and self._is_short(node)

    def _rows(self, symbol: NormalForm) -> dict[Exponents, NormalForm]:
        reordered = self.frame.calculus.reordered(symbol, -1)
        return by_exponents(self._centred(reordered), self.frame.coordinates)

    def image(self, node: Node) -> KeyedTerms:
        """
        Return the image of the delta function itself under an operator.

        The image is cached on the node. For a sum or product of spherical integrals, it is built
        from the cached images of the operands.
        """
        if self not in node.cached_terms:
            has_parts = all(operand.commutes >= SPHERICAL_INTEGRAL for operand in node.operands)
            if has_parts and isinstance(node, Product):
                node.cached_terms[self] = self(node.operands[0], self.image(node.operands[1]))
            elif has_parts and isinstance(node, LinearCombination):
                node.cached_terms[self] = combine_terms(
                    (c, self.image(term)) for c, term in node.pairs
                )
            else:
                node.cached_terms[self] = self(node, {0: ONE})
        return node.cached_terms[self]

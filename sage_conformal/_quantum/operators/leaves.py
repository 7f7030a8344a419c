"""The leaves of the graph: the operators from which all others are built."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING

from ..._algebra.forms.normal_form import ONE
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.values.scalars import Exact
from ..._observables.facts import GENERATOR_FACTS
from .frames import SLOW_TERM, CoordinateFrame
from .nodes import LeafOperator, Node, ScaledSymbol
from .normal_ordering import KeyedTerms, spend_work, sum_by_key
from .orbit_frame import OrbitFrame

if TYPE_CHECKING:
    from .space import QuantumSpace

#: For each generator, its order and its degree of homogeneity in x.
GENERATORS = {"H": (2, -2), "iD": (1, 0), "K": (0, 2), "I": (2, 0)}


class ExplicitOperator(LeafOperator):
    """An operator that is given by its terms in the user's coordinates."""

    def __init__(self, space: QuantumSpace, terms: KeyedTerms) -> None:
        frame = space.coordinate_frame
        super().__init__(space, max(int(frame.grading.degree(f)) for f in terms.values()))
        self.cached_terms[frame], self.recipe = terms, ("written", list(terms.items()))
        self.has_reflections, self.size = set(terms) != {None}, sum(map(len, terms.values()))

    @cached_property
    def _by_radius(self) -> KeyedTerms | None:
        """The terms in the orbit chart, if the operator is a polynomial function of that chart."""
        if self.order_bound or self.has_reflections:
            return None
        return self.space.quantisation.in_orbit_chart(
            *self.cached_terms[self.space.coordinate_frame].values()
        )

    @cached_property
    def is_chart_polynomial(self) -> bool:
        return self._by_radius is not None

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        assert self._by_radius is not None
        return self._by_radius


class _HomogeneousLeaf(LeafOperator):
    """A standard operator of the system, which is homogeneous of a known degree in x."""

    def __init__(self, space: QuantumSpace, order: int, degree_in_x: int) -> None:
        super().__init__(space, order)
        self._degree_in_x, self.is_chart_polynomial = (
            degree_in_x,
            space.quantisation.has_orbit_chart,
        )


class ConformalGenerator(_HomogeneousLeaf):
    """H, iD, K or I."""

    def __init__(self, space: QuantumSpace, name: str) -> None:
        order, degree_in_x = GENERATORS[name]
        super().__init__(space, order, degree_in_x)
        self.learn(*GENERATOR_FACTS[name[-1]])
        self.name, self.recipe = name, ("generator", name)
        if order == 2:
            self.full_weight = order * max(space.phase.model.degrees, default=0)

    def in_coordinates(self, frame: CoordinateFrame) -> KeyedTerms:
        return sum_by_key([(None, self.space.quantisation.generator(self.name))])

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        return frame.generator(self.name)

    def up_to_weight(self, frame: OrbitFrame, weight: float) -> KeyedTerms:
        return frame.generator(self.name, weight)

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        return IMAGINARY_UNIT if self.name == "iD" else ONE, self.space.phase.generators[
            self.name[-1]
        ]


class Radius(_HomogeneousLeaf):
    """A power of r."""

    def __init__(self, space: QuantumSpace, exponent: int) -> None:
        super().__init__(space, 0, exponent)
        self.learn(["K", "I"], ["K"])
        self._exponent, self.recipe = exponent, ("radius", exponent)

    def in_coordinates(self, frame: CoordinateFrame) -> KeyedTerms:
        return {None: self.space.phase.radius.in_coordinates() ** self._exponent}

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        return {self._exponent: ONE}

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        return ONE, self.space.phase.radius**self._exponent


class Invariant(_HomogeneousLeaf):
    """Multiplication by one of the standard invariant polynomials in x."""

    def __init__(self, space: QuantumSpace, index: int) -> None:
        self._model, self._index, self.recipe = space.calogero, index, ("invariant", index)
        super().__init__(space, 0, self._model.group.degrees[index])
        self.learn(["K"])

    def in_coordinates(self, frame: CoordinateFrame) -> KeyedTerms:
        group = self._model.group
        spend_work(comb(group.degrees[self._index] + group.rank, group.rank) * SLOW_TERM)
        return {None: group.invariant(self._index, self._model.chart.vectors[0], Exact())}

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        return {self._degree_in_x: frame.geometry.standard_invariant(self._index)}

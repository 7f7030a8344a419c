"""The operators from which all others are built."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING

from .._algebra.grading import Grading
from .._algebra.normal_form import ONE, NormalForm
from .._algebra.numbers import IMAGINARY_UNIT
from .._algebra.scalars import Exact
from .._calogero.invariant_geometry import RADIUS
from .frames import SLOW_TERM, CoordinateFrame
from .nodes import SPHERICAL_INTEGRAL, Leaf, Node, Shadow
from .orbit_frame import OrbitFrame
from .symbols import Terms, gathered, spend

if TYPE_CHECKING:
    from .space import QuantumSpace

#: The order and the degree in x of each generator, and the families that it commutes with and
#: belongs to.
GENERATORS = {
    "H": (2, -2, ["H", "I", "liouville"], ["H", "so(1,2)", "liouville"]),
    "iD": (1, 0, ["D", "I"], ["D", "so(1,2)"]),
    "K": (0, 2, ["K", "I"], ["K", "so(1,2)"]),
    "I": (2, 0, list(SPHERICAL_INTEGRAL), ["I", "so(1,2)"]),
}
#: A longer function is not tested for invariance.
_CONVERTED_TERMS = 300


class Written(Leaf):
    """An operator that is given by its terms in the user's variables."""

    def __init__(self, space: QuantumSpace, terms: Terms) -> None:
        frame = space.coordinates
        super().__init__(space, max(int(frame.grading.degree(f)) for f in terms.values()))
        self.known[frame], self.recipe = terms, ("written", list(terms.items()))
        self.has_reflections, self.size = set(terms) != {None}, sum(map(len, terms.values()))

    @cached_property
    def _by_radius(self) -> Terms | None:
        """Its terms in the orbit chart, if it multiplies by a polynomial of that."""
        if not self.space.is_calogero or self.order_bound or self.has_reflections:
            return None
        chart, (function,) = (
            self.space.calogero.orbit_chart,
            self.known[self.space.coordinates].values(),
        )
        if self.size > _CONVERTED_TERMS or function.denominator_size() > _CONVERTED_TERMS:
            return None
        if not chart.holds(function.combined()):
            return None
        parts = Grading({RADIUS: 1}).parts(chart.converted(function)) or {}
        terms = {int(k): part * NormalForm.of(RADIUS) ** -int(k) for k, part in parts.items()}
        is_polynomial = all(self.space.phase.is_constant(f.parts()[1]) for f in terms.values())
        return terms if terms and is_polynomial else None

    @cached_property
    def fits_chart(self) -> bool:
        return self._by_radius is not None

    def in_chart(self, frame: OrbitFrame) -> Terms:
        assert self._by_radius is not None
        return self._by_radius


class _Named(Leaf):
    """One of the system's own, of a known degree."""

    def __init__(self, space: QuantumSpace, order: int, degree: int) -> None:
        super().__init__(space, order)
        self._degree, self.fits_chart = degree, space.is_calogero


class Generator(_Named):
    """H, iD, K or I."""

    def __init__(self, space: QuantumSpace, name: str) -> None:
        order, degree, *facts = GENERATORS[name]
        super().__init__(space, order, degree)
        self.learn(*facts)
        self.name, self.recipe = name, ("generator", name)
        if space.is_calogero and order == 2:
            self.full_weight = order * max(space.calogero.group.degrees)

    def in_coordinates(self, frame: CoordinateFrame) -> Terms:
        return gathered([(None, frame.generator(self.name))])

    def in_chart(self, frame: OrbitFrame) -> Terms:
        return frame.generator(self.name)

    def up_to_weight(self, frame: OrbitFrame, weight: float) -> Terms:
        return frame.generator(self.name, weight)

    def shadow(self, shadow: Callable[[Node], Shadow]) -> Shadow:
        return IMAGINARY_UNIT if self.name == "iD" else ONE, self.space.phase.generators[
            self.name[-1]
        ]


class Radius(_Named):
    """A power of r."""

    def __init__(self, space: QuantumSpace, exponent: int) -> None:
        super().__init__(space, 0, exponent)
        self.learn(["K", "I"], ["K"])
        self._exponent, self.recipe = exponent, ("radius", exponent)

    def in_coordinates(self, frame: CoordinateFrame) -> Terms:
        return {None: self.space.phase.radius.in_coordinates() ** self._exponent}

    def in_chart(self, frame: OrbitFrame) -> Terms:
        return {self._exponent: ONE}

    def shadow(self, shadow: Callable[[Node], Shadow]) -> Shadow:
        return ONE, self.space.phase.radius**self._exponent


class Invariant(_Named):
    """A standard invariant of the position."""

    def __init__(self, space: QuantumSpace, index: int) -> None:
        self._model, self._index, self.recipe = space.calogero, index, ("invariant", index)
        super().__init__(space, 0, self._model.group.degrees[index])
        self.learn(["K"])

    def in_coordinates(self, frame: CoordinateFrame) -> Terms:
        group = self._model.group
        spend(comb(group.degrees[self._index] + group.rank, group.rank) * SLOW_TERM)
        return {None: group.invariant(self._index, self._model.chart.vectors[0], Exact())}

    def in_chart(self, frame: OrbitFrame) -> Terms:
        return {self._degree: frame.geometry.standard_invariant(self._index)}

"""
The base class of the primitives of a Calogero model, and the Casimir I as a primitive.

A primitive is an angular function that the model can evaluate at a point without expanding it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.kernel.differentiation import add_up, dot
from ..._observables.facts import GENERATOR_FACTS
from ..._observables.nodes import Formula, Observable, Primitive
from ..._observables.points import Point
from ..._spaces.core.phase_space import GENERATOR_LABELS, PhaseSpace

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class CalogeroPrimitive(Primitive):
    def __init__(self, space: PhaseSpace, identity: tuple[Any, ...], order: int) -> None:
        self.model = cast("CalogeroModel", space.model)
        super().__init__(space, identity, order)

    def is_real(self) -> bool:
        """Return whether the squared couplings are real; a primitive is even in each coupling."""
        return all(self.space.domain.is_real(g**2) for g in self.model.couplings)

    def radius_power(self, point: Point, exponent: int) -> Any:
        """Return the value of ``r^exponent``. An even power is computed without a square root."""
        x, _ = self.model.chart.vectors_at(point)
        even = dot(x, x) ** (exponent // 2)
        return even * point(self.model.space.radius) if exponent % 2 else even


class Casimir(CalogeroPrimitive):
    def __init__(self, space: PhaseSpace, formula: Formula) -> None:
        super().__init__(space, ("casimir",), 2 if space.dimension > 1 else 0)
        self.weight, self._label, self._formula = 2, GENERATOR_LABELS["I"], formula
        self.learn(*GENERATOR_FACTS["I"])

    def expand(self) -> NormalForm:
        return self.model.geometry.casimir(self.model.couplings)

    def value(self, point: Point) -> Any:
        model = self.model
        x, p = model.chart.vectors_at(point)
        terms = [dot(p, p)]
        # In rank one there is no angular momentum, and the potential is the top part.
        squares = model.coupling_values(point, 2, model.group.rank == 1)
        for (part, block, number), square in zip(model.group.orbits, squares, strict=True):
            if square is not None:
                terms.append(part.inverse_squares(number, x[block], point.scalars) * square)
        return dot(x, x) * add_up(terms) - dot(x, p) ** 2

    def rate(self) -> Observable:
        return self.space.constant(0)

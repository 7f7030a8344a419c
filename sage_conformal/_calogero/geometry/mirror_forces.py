"""The potential of a Calogero model, and its equations of motion in floating point."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy

from ..._algebra.forms.symbols import Variable
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.differentiation import add_up
from ..._algebra.values.scalars import Expressions, real_if_close
from ..._numerics.values import constants_at
from ..._spaces.core.model import Forces, HamiltonianPartials, Walls

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class MirrorForces(Forces):
    """The forces of the potential ``sum_a g_a^2 (a.a) / (2 (a.x)^2)``, summed over the mirrors."""

    def __init__(self, model: CalogeroModel) -> None:
        self._model, self._group = model, model.group

    def potential(self, positions: Sequence[Any]) -> Any:
        pairs = zip(self._group.orbits, self._model.couplings, strict=True)
        terms = (
            to_symbolic(g**2 / 2) * part.inverse_squares(i, positions[block], Expressions())
            for (part, block, i), g in pairs
        )
        return add_up(list(terms))

    def _mirrors(self, parameters: Mapping[Variable, Any]) -> list[tuple[Any, list[float]]]:
        """Return the squared coupling and a normal of each mirror that repels or attracts."""
        constant, size = constants_at(self._model.space, parameters), self._group.dimension
        squares = (real_if_close(constant(g**2)) for g in self._model.couplings)
        return [
            (square, [0.0] * block.start + normal + [0.0] * (size - block.stop))
            for square, (part, block, number) in zip(squares, self._group.orbits, strict=True)
            if square
            for normal in part.normals(number)
        ]

    def walls(self, parameters: Mapping[Variable, Any]) -> Walls:
        return Walls(normals=[normal for _, normal in self._mirrors(parameters)])

    def velocity_field(
        self, slopes: HamiltonianPartials | None, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        mirrors, size = self._mirrors(parameters), self._group.dimension
        roots = numpy.array([normal for _, normal in mirrors]).reshape(-1, size)
        strengths = numpy.array([square for square, _ in mirrors]) * (roots**2).sum(axis=1)

        def field(state: Any) -> Any:
            x, p = state[:size], state[size:]
            reciprocals = 1 / (roots @ x)
            force = (strengths * reciprocals**3) @ roots
            if slopes is None:
                return numpy.concatenate([p, force])
            a, b, c = slopes((p @ p + strengths @ reciprocals**2) / 2, x @ p, x @ x / 2)
            return numpy.concatenate([a * p + b * x, a * force - b * p - c * x])

        return field

"""
The flows of H, of I and of a radial Hamiltonian, in floating point.

Each Hamiltonian is a function of H, D and K. So its flow is a combination of their three flows,
with its partial derivatives by those generators as the coefficients.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable
from .._algebra.text.typed_parts import TypedParts
from .._spaces.core.model import HamiltonianPartials
from .._spaces.functions.radial_potential import POTENTIAL_RADIUS, RadialPotential
from .tables import FunctionTable

#: A curved motion ends where 1 + kappa r^2, or its reciprocal, is so large.
_EDGE = 1e5


class NumericalFlow:
    """A flow whose coordinates have no edge. Without ``slopes`` it is the flow of H."""

    def __init__(self, slopes: HamiltonianPartials | None = None) -> None:
        self.slopes = slopes

    def check_start(self) -> None:
        """Refuse the point at which the slopes were last taken, if it is at an edge."""

    def events(self, field: Callable[[Any], Any]) -> list[Any]:
        """Return the events, for SciPy, that the motion reaches an edge."""
        return []

    def edge_error(self, time: float) -> ValueError:
        raise NotImplementedError


def casimir_slopes(H: Any, D: Any, K: Any) -> Sequence[Any]:
    return 4 * K, -2 * D, 4 * H


class RadialFlow(NumericalFlow):
    """With curvature, the gnomonic coordinates end at the equator, or far out on a hyperboloid."""

    #: The value of 1 + kappa r^2 where the slopes were last taken.
    _scale: Any

    def __init__(self, potential: RadialPotential, parameters: Mapping[Variable, Any]) -> None:
        super().__init__(self._slopes)
        by_boost = potential.function.derivative(POTENTIAL_RADIUS) / NormalForm.of(POTENTIAL_RADIUS)
        functions = [by_boost, potential.curvature]
        self._table = FunctionTable(functions, [POTENTIAL_RADIUS], parameters, TypedParts())
        self._is_curved = bool(potential.curvature)

    def _slopes(self, H: Any, D: Any, K: Any) -> Sequence[Any]:
        force, kappa = self._table(numpy.sqrt([2 * K]))
        self._scale = scale = 1 + 2 * kappa * K
        return scale, scale * kappa * D, kappa * (2 * H + kappa * D**2) + force

    def _room(self) -> Any:
        """Return a number that is negative past the edge of the coordinates, or too near to it."""
        return min(self._scale.real - 1 / _EDGE, _EDGE - self._scale.real)

    def check_start(self) -> None:
        if self._is_curved and self._room() <= 0:
            raise ValueError(
                f"1 + curvature * r^2 is {self._scale:g} at the starting point, which is outside "
                "the gnomonic coordinates or at their edge"
            )

    def events(self, field: Callable[[Any], Any]) -> list[Any]:
        def room(time: float, state: Any) -> Any:
            field(state)
            return self._room()

        room.terminal = True  # type: ignore[attr-defined]
        return [room] * self._is_curved

    def edge_error(self, time: float) -> ValueError:
        edge = "the equator" if self._scale.real > 1 else "the far hyperboloid"
        return ValueError(
            f"at time {time:g} the motion reaches {edge}, where the gnomonic coordinates fail; "
            "take a shorter duration"
        )

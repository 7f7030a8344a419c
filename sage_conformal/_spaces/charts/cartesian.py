"""Charts in which K is a quadratic form in all the coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.symbols import Symbol, Variable, unused_variable
from ..._algebra.kernel.differentiation import dot
from ..core.chart import Chart
from ..core.notation import Notation
from ..core.phase_space import PhaseSpace
from .orthonormal_frames import Vector, orthonormal_frame
from .spherical_coordinates import SphericalCoordinates


class CartesianChart(Chart):
    """A chart with 2K = x.M.x, where M is the matrix ``masses``; by default the identity."""

    kind = "cartesian"

    def __init__(self, *variables: Any, masses: Sequence[Vector] | None = None) -> None:
        super().__init__(*variables)
        self._masses = masses

    @property
    def scaled_pairs(self) -> list[tuple[Variable, Variable]]:
        return list(zip(self.coordinates, self.momenta, strict=True))

    def lowered(self, vector: Vector) -> Vector:
        """Return the momentum M.v that belongs to a velocity v."""
        return vector if self._masses is None else [dot(row, vector) for row in self._masses]

    def frame(self) -> tuple[list[Vector], list[Vector]]:
        """Return bases, of positions and of momenta, in which 2K is a sum of squares."""
        size = range(len(self.coordinates))
        units = [[ONE if i == j else ZERO for j in size] for i in size]
        return orthonormal_frame(units, self._masses)

    def spherical_variables(self) -> tuple[list[Variable], list[Variable]]:
        return self._spherical_variables

    @cached_property
    def _spherical_variables(self) -> tuple[list[Variable], list[Variable]]:
        dimension = self.dimension
        polar = ["theta"] if dimension == 3 else [f"theta{i}" for i in range(1, dimension - 1)]
        names = ["r", *polar, "phi"][:dimension]
        return (
            [unused_variable(name, self.meanings) for name in names],
            [unused_variable(f"p_{name}", self.meanings) for name in names],
        )

    def in_angles(self, space: PhaseSpace) -> Notation:
        return SphericalCoordinates(space, self)

    def on_sphere(self, space: PhaseSpace) -> Iterator[tuple[str, Symbol, NormalForm]]:
        """Yield the components of the unit vector x/r, and of r times the tangential momentum."""
        r, p_r = space.radius.normal_form(), space.radial_momentum.normal_form()
        x = [NormalForm.of(variable) for variable in self.coordinates]
        for variable, position in zip(self.coordinates, x, strict=True):
            yield f"{variable.name}_hat", variable, position / r
        for variable, lowered in zip(self.momenta, self.lowered(x), strict=True):
            yield f"{variable.name}_hat", variable, NormalForm.of(variable) * r - lowered * p_r

    def radial_momenta(self, space: PhaseSpace) -> dict[Variable, NormalForm]:
        radius = space.radius.normal_form()
        return {p: radius.derivative(x) for x, p in self.scaled_pairs}

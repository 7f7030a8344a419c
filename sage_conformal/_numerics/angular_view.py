"""
What pictures need to know of a system: its potential and walls on the unit sphere.

The angular potential is the Casimir I at zero momenta. Points of the sphere are passed as
``directions``: an array of unit vectors, with their components along the first axis.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, cast

import numpy

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Cosine, Exponential, Sine, Variable
from .._algebra.values.scalars import Arrays
from .._observables.points import Point
from .._spaces.charts.cartesian import CartesianChart
from .._spaces.charts.orthonormal_frames import NOT_DEFINITE
from .._spaces.core.model import Walls
from .._spaces.core.phase_space import PhaseSpace
from .._spaces.functions.point_arguments import Scope
from .values import FloatingPoint, constants_at, numerical_parameters

#: A potential that is complex on at least this share of the points is drawn by its real part.
#: Otherwise the points where it is complex are left out.
_COMPLEX_SHARE = 0.95


def _crossing_zero(wall: NormalForm) -> NormalForm:
    """Replace 1 + cos or 1 - cos, which only touch zero, by the sine."""
    cosine = wall.generators()[0]
    if isinstance(cosine, Cosine) and (wall - NormalForm.of(cosine)).rational() in (1, -1):
        return NormalForm.of(Sine(cosine.angle, cosine.level))
    return wall


class AngularView(ABC):
    """A system on unit vectors in an orthonormal frame. Obtain one with :func:`angular_view`."""

    def __init__(self, space: PhaseSpace, parameters: Mapping[Variable, Any]) -> None:
        self.space, self._parameters = space, parameters
        self.dimension = space.dimension

    @abstractmethod
    def coordinates(self, directions: Any) -> dict[Variable, Any]:
        """Return the user's coordinates of unit vectors."""

    @abstractmethod
    def cartesian(self, coordinates: Any) -> Any:
        """Convert points from the user's coordinates to the orthonormal frame."""

    def _point_at_rest(self, coordinates: Mapping[Variable, Any]) -> Point:
        at_rest = dict.fromkeys(self.space.chart.momenta, numpy.float64(0))
        given = {**self._parameters, **at_rest, **coordinates}
        return FloatingPoint(self.space, Arrays(), given)

    def potential(self, directions: Any) -> Any:
        with numpy.errstate(all="ignore"):
            coordinates = self.coordinates(directions)
            values = self._point_at_rest(coordinates)(self.space.casimir)
            is_complex = abs(numpy.imag(values)) > 1e-7 * abs(values)
            if numpy.mean(is_complex) < _COMPLEX_SHARE:  # as where a radicand is negative
                values = numpy.where(is_complex, numpy.nan, values)
            for variable, value in coordinates.items():
                if variable.is_declared:
                    values = numpy.where(value < 0, numpy.nan, values)
            return _on_grid(values, directions)

    @cached_property
    def _walls(self) -> Walls:
        return self.space.model.forces.walls(self._parameters)

    @cached_property
    def _normals(self) -> Any:
        if not self._walls.normals:
            return numpy.zeros((0, self.dimension))
        return self.cartesian(numpy.transpose(self._walls.normals)).T

    def walls(self, directions: Any) -> list[Any]:
        """Return functions that change sign where the potential is singular."""
        substitute = self._point_at_rest(self.coordinates(directions)).substitute
        return [
            *numpy.tensordot(self._normals, directions, 1),
            *(_on_grid(substitute(_crossing_zero(f)), directions) for f in self._walls.equations),
        ]

    def force_centres(self) -> Any:
        """Return the unit normals of the mirrors, with both signs."""
        units = self._normals / numpy.linalg.norm(self._normals, axis=1, keepdims=True)
        return numpy.vstack([units, -units])


def _on_grid(values: Any, directions: Any) -> Any:
    return numpy.real(values) + numpy.zeros(directions.shape[1:])


class _CartesianView(AngularView):
    def __init__(self, space: PhaseSpace, parameters: Mapping[Variable, Any]) -> None:
        super().__init__(space, parameters)
        if self.dimension <= 3:
            constant = constants_at(space, parameters)
            self._basis, self._dual = (
                numpy.array([[constant(entry) for entry in row] for row in rows])
                for rows in cast(CartesianChart, space.chart).frame()
            )
            if numpy.iscomplexobj(self._basis):
                raise ValueError(NOT_DEFINITE)

    def coordinates(self, directions: Any) -> dict[Variable, Any]:
        positions = numpy.tensordot(self._basis.T, directions, 1)
        return dict(zip(self.space.chart.coordinates, positions, strict=True))

    def cartesian(self, coordinates: Any) -> Any:
        return self._dual @ coordinates


class _PolarView(AngularView):
    """The view of a system in polar coordinates, whose angles are read as spherical angles."""

    @cached_property
    def _turns(self) -> int:
        """The number of turns in a period of the azimuth. Pictures compress them into one turn."""
        level = self.space.angle_levels.get(self.space.chart.angular_coordinates[-1], 1)
        return level // 2 if level % 2 == 0 else level

    def coordinates(self, directions: Any) -> dict[Variable, Any]:
        chart = self.space.chart
        *polar, azimuth = chart.angular_coordinates
        given: dict[Variable, Any] = {
            v: numpy.float64(x) for v, x in chart.radial_variables.items()
        }
        given[azimuth] = numpy.arctan2(directions[1], directions[0]) % (2 * numpy.pi) * self._turns
        given.update((angle, numpy.arccos(numpy.clip(directions[2], -1, 1))) for angle in polar)
        return given

    def cartesian(self, coordinates: Any) -> Any:
        chart = self.space.chart
        values = dict(zip(chart.coordinates, coordinates, strict=True))
        *polar, azimuth = (values.pop(angle) for angle in chart.angular_coordinates)
        (radius,) = values.values()
        direction = [numpy.cos(azimuth / self._turns), numpy.sin(azimuth / self._turns)]
        for angle in polar:
            direction = [*(entry * numpy.sin(angle) for entry in direction), numpy.cos(angle)]
        return numpy.array(direction) * radius


_VIEWS: dict[str, type[AngularView]] = {"cartesian": _CartesianView, "spherical": _PolarView}


def why_no_sphere(space: PhaseSpace) -> str | None:
    """Return the reason why the system cannot be drawn on a sphere, or ``None`` if it can."""
    if not space.model.is_separated:
        return "D moves more than the radius, as the coordinates are neither Cartesian nor polar"
    for angle in space.chart.angular_coordinates:
        applied = space.casimir.normal_form().ring.applied
        if any(isinstance(g, Exponential) and angle in g.variables for g in applied):
            return f"{angle.name} stands in an exponential or hyperbolic function, and is no angle"
    return None


def angular_view(scope: Scope, parameters: Mapping[str, Any]) -> AngularView:
    space, values = scope.space, numerical_parameters(scope, parameters)
    if (reason := why_no_sphere(space)) is not None:
        raise ValueError(f"there is no sphere to draw: {reason}; plot numerical() instead")
    return _VIEWS[space.chart.kind](space, values)

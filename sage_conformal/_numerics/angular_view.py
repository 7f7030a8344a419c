"""What pictures need to know of a system: its potential and walls on unit vectors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy

from .._algebra.normal_form import NormalForm
from .._algebra.scalars import Arrays
from .._algebra.symbols import Cosine, Sine, Variable
from .._observables.points import Point
from .._spaces.evaluation import name_parameters
from .._spaces.phase_space import PhaseSpace
from .._spaces.spherical_coordinates import NOT_DEFINITE
from .values import as_array, constants_at


def _crossing_zero(wall: NormalForm) -> NormalForm:
    """Replace 1 + cos or 1 - cos, which only touch zero, by the sine."""
    cosine = wall.generators()[0]
    if isinstance(cosine, Cosine) and (wall - NormalForm.of(cosine)).rational() in (1, -1):
        return NormalForm.of(Sine(cosine.angle, cosine.level))
    return wall


class AngularView:
    """
    A system on unit vectors in an orthonormal frame; polar coordinates are read as
    spherical ones.
    """

    def __init__(self, space: PhaseSpace, parameters: Mapping[str, Any]) -> None:
        self._space, self._parameters = space, parameters
        self._constant = constants_at(space, parameters)
        if not space.is_separated:
            raise ValueError("D moves more than the radius here, so there is no sphere to draw")
        self.dimension = space.dimension
        if space.radial_index is None and self.dimension <= 3:
            self._basis, self._dual = (
                numpy.array([[self._constant(e) for e in row] for row in rows])
                for rows in space.frame()
            )
            if numpy.iscomplexobj(self._basis):
                raise ValueError(NOT_DEFINITE)
        elif space.radial_index is not None:
            self._angles = [v for i, v in enumerate(space.coordinates) if i != space.radial_index]
            # An angle whose period is longer than a turn is drawn compressed.
            self._level = (
                space.expand(space.casimir).trimmed().ring.levels.get(self._angles[-1], 1)
                if self._angles
                else 1
            )
            self._level = (self._level + 1) // 2 if self._level % 2 == 0 else self._level

    def _point(self, directions: Any) -> Point:
        space = self._space
        given: dict[Variable, Any] = {
            v: as_array(x) for v, x in name_parameters(space, self._parameters).items()
        }
        given.update(dict.fromkeys(space.momenta, numpy.float64(0)))
        if space.radial_index is None:
            given.update(
                zip(space.coordinates, numpy.tensordot(self._basis.T, directions, 1), strict=True)
            )
        else:
            given[space.coordinates[space.radial_index]] = numpy.float64(1)
            given[self._angles[-1]] = (
                numpy.arctan2(directions[1], directions[0]) % (2 * numpy.pi) * self._level
            )
            if self.dimension == 3:
                given[self._angles[0]] = numpy.arccos(numpy.clip(directions[2], -1, 1))
        return Point(space, Arrays(), given)

    def potential(self, directions: Any) -> Any:
        with numpy.errstate(all="ignore"):
            return numpy.real(self._point(directions)(self._space.casimir)) + numpy.zeros(
                directions.shape[1:]
            )

    def walls(self, directions: Any) -> list[Any]:
        """Return functions that change sign where the potential is singular."""
        if len(normals := self._normals()):
            return list(numpy.tensordot(normals, directions, 1))
        point = self._point(directions)
        return [
            numpy.real(point.substitute(wall)) + numpy.zeros(directions.shape[1:])
            for wall in map(_crossing_zero, self._space.walls())
        ]

    def _normals(self) -> Any:
        normals = [
            n
            for coupling, group in self._space.mirrors()
            if self._constant(coupling) != 0
            for n in group
        ]
        return numpy.array(normals) @ self._basis.T if normals else numpy.zeros((0, self.dimension))

    def force_centres(self) -> Any:
        units = self._normals() / numpy.linalg.norm(self._normals(), axis=1, keepdims=True)
        return numpy.vstack([units, -units])

    def cartesian(self, coordinates: Any) -> Any:
        """Return points in the frame, from the user's coordinates."""
        if self._space.radial_index is None:
            return self._dual @ coordinates
        *polar, azimuth = numpy.delete(coordinates, self._space.radial_index, axis=0)
        direction = [numpy.cos(azimuth / self._level), numpy.sin(azimuth / self._level)]
        for angle in polar:
            direction = [*(entry * numpy.sin(angle) for entry in direction), numpy.cos(angle)]
        return numpy.array(direction) * coordinates[self._space.radial_index]

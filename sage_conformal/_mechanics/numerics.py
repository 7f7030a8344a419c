"""Floating-point values, motions, and what pictures need to know of a system."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import flint
import numpy

from .._algebra.function import Function
from .._algebra.generators import Cosine, Sine, Variable
from .._algebra.scalars import Arrays, Balls, real_if_close
from .._algebra.substitution import Substitution
from .evaluation import name_parameters, name_values
from .observables import Observable
from .phase_space import PhaseSpace
from .points import Point

_TOLERANCE = 1e-11


def _array(value: Any) -> Any:
    try:
        return (
            real_if_close(numpy.asarray(value, dtype=complex))
            if not _is_real_array(value)
            else value
        )
    except (TypeError, ValueError):
        raise TypeError(f"{value!r} is not a number or an array of numbers") from None


def _is_real_array(value: Any) -> bool:
    return isinstance(value, numpy.ndarray) and value.dtype == numpy.float64


def numerical_function(
    observable: Observable, is_angular: bool, fixed: Mapping[str, Any]
) -> Callable[..., Any]:
    space, scalars = observable.space, Arrays()
    name_parameters(space, fixed)

    def evaluate(*point: Any, **parameters: Any) -> Any:
        values = name_values(space, is_angular, point, {**fixed, **parameters})
        given = {variable: _array(value) for variable, value in values.items()}
        shape = numpy.broadcast_shapes(*map(numpy.shape, given.values()))
        scalars.doubtful = False
        with numpy.errstate(all="ignore"):
            result = numpy.array(
                Point(space, scalars, given)(observable) + numpy.zeros(shape, complex)
            )
        for index in map(tuple, numpy.argwhere(numpy.broadcast_to(scalars.doubtful, shape))):
            at = {v: numpy.broadcast_to(value, shape)[index] for v, value in given.items()}
            result[index] = _precise_value(observable, at)
        return real_if_close(result)[()]

    return evaluate


def _precise_value(observable: Observable, values: Mapping[Variable, Any]) -> complex:
    """Evaluate at one point with enough digits to outlast the cancellation in a normal form."""
    with flint.ctx.workprec(400):
        given = {variable: flint.acb(complex(value)) for variable, value in values.items()}
        try:
            return complex(Point(observable.space, Balls(), given)(observable))
        except ZeroDivisionError:
            return complex("nan")


def constants_at(space: PhaseSpace, parameters: Mapping[str, Any]) -> Substitution:
    """Return the numerical evaluation of functions of the parameters."""
    given = {
        variable: _array(value) for variable, value in name_parameters(space, parameters).items()
    }
    return Point(space, Arrays(), given).substitute


def integrate(
    space: PhaseSpace,
    is_angular: bool,
    start: Sequence[Any],
    keywords: Mapping[str, Any],
    duration: float,
    samples: int,
) -> tuple[Any, Any, dict[str, Any]]:
    """Return the times, a row of values for each of the user's variables, and the parameters."""
    from scipy.integrate import solve_ivp

    if not numpy.isfinite(duration) or duration == 0:
        raise ValueError(f"the duration must be a nonzero number, not {duration}")
    given = {
        v: _array(value) for v, value in name_values(space, is_angular, start, keywords).items()
    }
    variables = (*space.coordinates, *space.momenta, *space.internal_variables)
    if missing := [v.name for v in (*variables, *space.parameters) if v not in given]:
        raise ValueError(f"missing parameter {missing[0]}: give its value as {missing[0]}=...")
    parameters = {v.name: given[v].item() for v in space.parameters}
    field = space.velocity_field(is_angular, parameters)
    state = numpy.array([given[v] for v in variables])
    with numpy.errstate(all="ignore"):
        if (
            numpy.iscomplexobj(state)
            or numpy.iscomplexobj(first := field(state))
            or not numpy.isfinite(first).all()
        ):
            raise ValueError(
                "the equations of motion are singular or complex at the starting point"
            )
        space.check_numerical_point(state)
        times = numpy.linspace(0, duration, samples)
        solution = solve_ivp(
            lambda _, y: field(y),
            (0, duration),
            state,
            "DOP853",
            times,
            rtol=_TOLERANCE,
            atol=_TOLERANCE,
        )
    if not solution.success:
        raise ValueError(
            f"the motion runs into a singularity after time {max([0, *solution.t], key=abs):g}"
        )
    return times, solution.y, parameters


def _crossing_zero(wall: Function) -> Function:
    """Replace 1 + cos or 1 - cos, which only touch zero, by the sine."""
    cosine = wall.generators()[0]
    if isinstance(cosine, Cosine) and (wall - Function.of(cosine)).rational() in (1, -1):
        return Function.of(Sine(cosine.angle, cosine.level))
    return wall


class AngularView:
    """
    A system on unit vectors in an orthonormal frame; polar coordinates are read as
    spherical ones.
    """

    def __init__(self, space: PhaseSpace, parameters: Mapping[str, Any]) -> None:
        self._space, self._parameters = space, parameters
        self._constant = constants_at(space, parameters)
        self.dimension = (len(space.variables) - len(space.internal_variables)) // 2
        if space.radial_index is None and self.dimension <= 3:
            self._basis, self._dual = (
                numpy.array([[self._constant(e) for e in row] for row in rows])
                for rows in space.frame()
            )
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
            v: _array(x) for v, x in name_parameters(space, self._parameters).items()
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

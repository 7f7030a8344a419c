"""
Floating-point values of observables, on NumPy arrays.

A graph is evaluated in floating point, and once more at a point whose last bits are changed. Where
the two values differ too much, digits were lost to cancellation, and the value is computed again in
ball arithmetic at a higher precision. This is a test, not a proof; see "Shortcuts" in
``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

import flint
import numpy

from .._algebra.forms.symbols import Variable
from .._algebra.values.scalars import Arrays, RoundedBalls, real_if_close
from .._algebra.values.substitution import Substitution
from .._observables.nodes import Expanded, Observable
from .._observables.points import Point
from .._spaces.core.notation import added_variables
from .._spaces.core.phase_space import PhaseSpace, space_of
from .._spaces.functions.assumptions import UnsafeValues
from .._spaces.functions.point_arguments import (
    Scope,
    assign_parameters,
    assign_values,
    cartesian_functions,
)

#: A value is computed again in ball arithmetic if its relative change exceeds ``_TOLERANCE`` when
#: the point gets a relative change of a few times ``_PERTURBATION``.
_PERTURBATION, _TOLERANCE = 2.0**-52, 1e-9
_PRECISIONS = (400, 1600, 6400)
_NEGLIGIBLE = 1e-80


class FloatingPoint(Point):
    """
    A point for numerical evaluation, which divides by the denominators as they were typed.

    The denominator of a normal form may have further zeros, which are no poles of the function.
    """

    def leaf(self, node: Expanded) -> Any:
        rest, divisors = space_of(node).chart.typed.split(node.expansion)
        values = [self.substitute(part.function) for part in divisors]
        if not all(map(self.scalars.is_nonzero, values)):
            raise ZeroDivisionError("a denominator vanishes")
        return prod((value**-1 for value in values), start=self.substitute(rest))


def as_array(value: Any) -> Any:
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


def numerical_point(
    scope: Scope, point: Sequence[Any], keywords: Mapping[str, Any]
) -> dict[Variable, Any]:
    """Return arrays for the system's own variables, and for the parameters that were given."""
    space = scope.space
    given = {v: as_array(value) for v, value in assign_values(scope, point, keywords).items()}
    if not (functions := cartesian_functions(space, given)):
        return given
    radius, *_ = angles = added_variables(space)
    if numpy.any(given[radius].real <= 0):
        raise ValueError(f"the radius {radius.name} must be positive")
    substitute = constants_at(space, given)
    with numpy.errstate(all="ignore"):
        values = {v: as_array(substitute(f)) for v, f in functions.items()}
    return {v: value for v, value in given.items() if v not in angles} | values


def unsafe_numbers(space: PhaseSpace, given: Mapping[Variable, Any]) -> UnsafeValues:
    """Return the variables with complex values, and the positive ones with negative values."""
    return UnsafeValues(
        [v for v, x in given.items() if numpy.iscomplexobj(x)],
        [v for v, x in given.items() if space.domain.is_positive(v) and numpy.any(x.real < 0)],
    )


def numerical_function(
    observable: Observable, scope: Scope, fixed: Mapping[str, Any]
) -> Callable[..., Any]:
    space, scalars = space_of(observable), Arrays()
    assign_parameters(scope, {k: v for k, v in fixed.items() if (k, type(v)) != ("chart", str)})

    @cache
    def written_out() -> Observable | None:
        """Return the graph expanded, if that is affordable: a pole, as of 1/r, may then cancel."""
        is_graph = not isinstance(observable, Expanded)
        function = space.sizes.affordable_expansion(observable) if is_graph else None
        return None if function is None else Expanded(space, function)

    def evaluate(*point: Any, **parameters: Any) -> Any:
        given = numerical_point(scope, point, {**fixed, **parameters})
        unsafe_numbers(space, given).check_at_point(observable)
        shape = numpy.broadcast_shapes(*map(numpy.shape, given.values()))
        scalars.doubtful = False
        with numpy.errstate(all="ignore"):
            result = numpy.array(
                FloatingPoint(space, scalars, given)(observable) + numpy.zeros(shape, complex)
            )
            doubtful = scalars.doubtful
            if not isinstance(observable, Expanded):
                # If digits are lost anywhere in the graph, the result depends on the last bits.
                perturbed = {
                    v: x * (1 + (i + 1) * _PERTURBATION) for i, (v, x) in enumerate(given.items())
                }
                change = abs(FloatingPoint(space, scalars, perturbed)(observable) - result)
                doubtful = doubtful | (change > _TOLERANCE * abs(result))
            if scalars.may_overflow:
                doubtful = doubtful | ~numpy.isfinite(result)
        if not numpy.isfinite(result).all() and (leaf := written_out()) is not None:
            return numerical_function(leaf, scope, fixed)(*point, **parameters)
        for index in map(tuple, numpy.argwhere(numpy.broadcast_to(doubtful, shape))):
            at = {v: numpy.broadcast_to(value, shape)[index] for v, value in given.items()}
            result[index] = _precise_value(observable, at)
        return real_if_close(result)[()]

    return evaluate


def _precise_value(observable: Observable, values: Mapping[Variable, Any]) -> complex:
    """Evaluate at one point in ball arithmetic, raising the precision until the value is sharp."""
    for precision in _PRECISIONS:
        with flint.ctx.workprec(precision):
            given = {variable: flint.acb(complex(value)) for variable, value in values.items()}
            try:
                ball = FloatingPoint(observable.space, RoundedBalls(), given)(observable)
            except ZeroDivisionError:
                return complex("nan")
            if ball.rel_accuracy_bits() >= 53 or ball.rad() < _NEGLIGIBLE:
                break
    return 0j if ball.contains(0) else complex(ball)


def numerical_parameters(scope: Scope, parameters: Mapping[str, Any]) -> dict[Variable, Any]:
    given = {v: as_array(value) for v, value in assign_parameters(scope, parameters).items()}
    unsafe_numbers(scope.space, given).check_declarations(scope.space.domain)
    return given


def constants_at(space: PhaseSpace, parameters: Mapping[Variable, Any]) -> Substitution:
    """Return the numerical evaluation of functions of the parameters."""
    return Point(space, Arrays(), parameters).substitute

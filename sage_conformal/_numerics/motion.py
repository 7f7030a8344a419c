"""Numerical solutions of the equations of motion."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable, by_name
from .._algebra.kernel.names import plain_name
from .._algebra.text.typed_parts import TypedParts
from .._runtime.deadlines import checkpoint
from .._runtime.limits import check_memory
from .._spaces.core.model import Slopes
from .._spaces.functions.assumptions import is_periodic
from .._spaces.functions.point_arguments import Scope
from .._spaces.functions.radial_potential import POTENTIAL_RADIUS, RadialPotential
from .tables import FunctionTable
from .values import numerical_point, unsafe_numbers

_TOLERANCE = 1e-11
#: SciPy holds each number several times.
_SAMPLE_BYTES = 32
#: A curved motion ends where 1 + kappa r^2, or its reciprocal, is so large.
_EDGE = 1e5


def integrate(
    scope: Scope,
    start: Sequence[Any],
    keywords: Mapping[str, Any],
    duration: float,
    samples: int,
    potential: RadialPotential | None,
) -> tuple[Any, Any, dict[str, Any]]:
    """Return the times, a row of values for each of the user's variables, and the parameters."""
    if not numpy.isfinite(duration) or duration == 0:
        raise ValueError(f"the duration must be a nonzero number, not {duration}")
    space, given = scope.space, numerical_point(scope, start, keywords)
    variables = (*space.chart.coordinates, *space.chart.momenta, *space.chart.internal_variables)
    own = [v for v in scope.new_parameters if potential and v in potential.parameters]
    if missing := [v.name for v in (*variables, *space.parameters, *own) if v not in given]:
        is_moving = missing[0] in by_name(space.chart.coordinates + space.chart.momenta)
        kind = "variable" if is_moving else "parameter"
        raise ValueError(
            f"missing {kind} {missing[0]}: give its value as {plain_name(missing[0])}=..."
        )
    declared = {v: value for v, value in given.items() if v.is_declared}
    unsafe_numbers(space, declared).check_at_point(space.hamiltonian)
    parameters = {v: given[v].reshape(()) for v in scope.parameters if v in given}
    slopes: Slopes | None = _casimir_slopes if scope.is_angular else None
    if potential is not None:
        slopes = radial = _RadialSlopes(potential, parameters)
    field = space.model.forces.velocity_field(slopes, parameters)

    def velocity(time: float, state: Any) -> Any:
        checkpoint()
        return field(state)

    def room(time: float, state: Any) -> Any:
        """It is negative past the edge of the gnomonic coordinates, or too near to it."""
        field(state)
        return min(radial.scale.real - 1 / _EDGE, _EDGE - radial.scale.real)

    room.terminal = True  # type: ignore[attr-defined]
    bounded = [v for v in variables if v.is_declared and not is_periodic(space.hamiltonian, v)]
    is_curved = potential is not None and bool(potential.curvature)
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
        if is_curved and room(0, state) <= 0:
            raise ValueError(
                f"1 + curvature * r^2 is {radial.scale:g} at the starting point, which is outside "
                "the gnomonic coordinates or at their edge"
            )
        space.chart.check_numerical_point(state)
        check_memory("the trajectory", samples, _SAMPLE_BYTES * (len(state) + 1), unit="samples")
        from scipy.integrate import solve_ivp

        times = numpy.linspace(0, duration, samples)
        solution = solve_ivp(
            velocity,
            (0, duration),
            state,
            "DOP853",
            times,
            events=[*(_staying_positive(variables.index(v)) for v in bounded), *[room] * is_curved]
            or None,
            rtol=_TOLERANCE,
            atol=_TOLERANCE,
        )
    for variable, crossings in zip(bounded, solution.t_events or (), strict=False):
        if len(crossings):
            raise ValueError(
                f"at time {crossings[0]:g} the motion leaves the region {variable.name} > 0, which "
                "was declared; take a shorter duration, or a symbol with no declared sign"
            )
    if solution.status == 1:
        edge = "the equator" if radial.scale.real > 1 else "the far hyperboloid"
        raise ValueError(
            f"at time {solution.t_events[-1][0]:g} the motion reaches {edge}, where the gnomonic "
            "coordinates fail; take a shorter duration"
        )
    if not solution.success:
        raise ValueError(
            f"the motion runs into a singularity after time {max([0, *solution.t], key=abs):g}"
        )
    return times, solution.y, {v.name: value.item() for v, value in parameters.items()}


def _staying_positive(index: int) -> Callable[[float, Any], Any]:
    """Return the event, for SciPy, that a coordinate becomes negative."""

    def height(time: float, state: Any) -> Any:
        return state[index] + _TOLERANCE

    height.terminal = True  # type: ignore[attr-defined]
    return height


def _casimir_slopes(H: Any, D: Any, K: Any) -> Sequence[Any]:
    return 4 * K, -2 * D, 4 * H


class _RadialSlopes:
    #: The 1 + kappa r^2 of the last call.
    scale: Any

    def __init__(self, potential: RadialPotential, parameters: Mapping[Variable, Any]) -> None:
        by_boost = potential.function.derivative(POTENTIAL_RADIUS) / NormalForm.of(POTENTIAL_RADIUS)
        functions = [by_boost, potential.curvature]
        self._table = FunctionTable(functions, [POTENTIAL_RADIUS], parameters, TypedParts())

    def __call__(self, H: Any, D: Any, K: Any) -> Sequence[Any]:
        force, kappa = self._table(numpy.sqrt([2 * K]))
        self.scale = scale = 1 + 2 * kappa * K
        return scale, scale * kappa * D, kappa * (2 * H + kappa * D**2) + force

"""
Numerical solutions of the equations of motion.

Hamilton's equations are integrated by SciPy's DOP853, a Runge-Kutta method of order 8. An error is
raised if the motion reaches a singularity or the edge of the coordinates, or if a variable that was
declared positive becomes negative.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy

from .._algebra.forms.symbols import Variable, by_name
from .._algebra.kernel.names import plain_name
from .._runtime.deadlines import checkpoint
from .._runtime.limits import check_memory
from .._spaces.functions.assumptions import is_periodic
from .._spaces.functions.point_arguments import Scope
from .flows import NumericalFlow
from .values import numerical_point, unsafe_numbers

#: The relative and the absolute tolerance of the integrator.
_TOLERANCE = 1e-11
#: The memory for one number of a sample, of which SciPy holds several copies.
_SAMPLE_BYTES = 32


def integrate(
    scope: Scope,
    start: Sequence[Any],
    keywords: Mapping[str, Any],
    duration: float,
    samples: int,
    needed: Collection[Variable],
    flow_at: Callable[[Mapping[Variable, Any]], NumericalFlow],
) -> tuple[Any, Any, dict[str, Any]]:
    """
    Integrate the motion from the point that ``start`` and ``keywords`` give.

    Return the times, an array with a row of values for each of the user's variables, and the values
    of the parameters by name. The new parameters in ``needed`` occur in the Hamiltonian, so they
    must have values. The function ``flow_at`` returns the flow for given values of the parameters.
    """
    if not numpy.isfinite(duration) or duration == 0:
        raise ValueError(f"the duration must be a nonzero number, not {duration}")
    space, given = scope.space, numerical_point(scope, start, keywords)
    variables = space.chart.dynamical_variables
    own = [v for v in scope.new_parameters if v in needed]
    if missing := [v.name for v in (*variables, *space.parameters, *own) if v not in given]:
        is_moving = missing[0] in by_name(space.chart.coordinates + space.chart.momenta)
        kind = "variable" if is_moving else "parameter"
        raise ValueError(
            f"missing {kind} {missing[0]}: give its value as {plain_name(missing[0])}=..."
        )
    declared = {v: value for v, value in given.items() if v.is_declared}
    unsafe_numbers(space, declared).check_at_point(space.hamiltonian)
    parameters = {v: given[v].reshape(()) for v in scope.parameters if v in given}
    flow = flow_at(parameters)
    field = space.model.forces.velocity_field(flow.slopes, parameters)

    def velocity(time: float, state: Any) -> Any:
        checkpoint()
        return field(state)

    bounded = [v for v in variables if v.is_declared and not is_periodic(space.hamiltonian, v)]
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
        flow.check_start()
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
            events=[*(_staying_positive(variables.index(v)) for v in bounded), *flow.events(field)]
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
        raise flow.edge_error(solution.t_events[-1][0])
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

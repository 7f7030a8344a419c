"""
The walls and the equations of motion of a typed system, from the normal form of H.

A *wall* is an irreducible factor of a denominator, on whose zeros the potential is singular.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy

from .._algebra.forms.normal_form import SMALL_DENOMINATOR, NormalForm, Summand
from .._algebra.forms.symbols import Variable
from .._algebra.kernel.guarded import polynomial_factors
from .._numerics.tables import FunctionTable
from .._spaces.core.model import Forces, HamiltonianPartials, Walls
from .._spaces.core.phase_space import PhaseSpace


def few_summands(function: NormalForm) -> list[Summand]:
    """Return the function as one fraction if its denominator is small, or as partial fractions."""
    is_small = function.denominator_size() <= SMALL_DENOMINATOR
    return (function.combined() if is_small else function).summands()


def wall_equations(space: PhaseSpace, function: NormalForm) -> list[NormalForm]:
    """Return the irreducible factors of the function's denominator, other than K."""
    boost = space.boost.normal_form()
    factors: list[NormalForm] = []
    for numerator, powers in few_summands(function):
        own = (
            NormalForm(numerator.ring, f) for f, _ in polynomial_factors(numerator.denominator)[1]
        )
        factors += [f for f in (*own, *(wall for wall, _ in powers)) if f not in factors]
    return [factor for factor in factors if (factor / boost).rational() is None]


class TypedForces(Forces):
    def __init__(self, space: PhaseSpace) -> None:
        self._space = space

    def potential(self, positions: Sequence[Any]) -> Any:
        return None

    def walls(self, parameters: Mapping[Variable, Any]) -> Walls:
        space, casimir = self._space, self._space.casimir.normal_form()
        rest, divisors = space.chart.typed.split(casimir)
        typed = {str(part.expression): part.function for part in divisors}
        return Walls(equations=[*wall_equations(space, rest), *typed.values()])

    def velocity_field(
        self, slopes: HamiltonianPartials | None, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        space, variables = self._space, self._space.variables
        functions = [space.generators[name].normal_form() for name in ("HDK" if slopes else "H")]
        rates = [space.structure.bracket(f, NormalForm.of(v)) for f in functions for v in variables]
        if slopes is None:
            return FunctionTable(rates, variables, parameters, space.chart.typed)
        table = FunctionTable([*rates, *functions], variables, parameters, space.chart.typed)

        def field(state: Any) -> Any:
            values = table(state)
            return numpy.dot(slopes(*values[-3:].tolist()), values[:-3].reshape(3, -1))

        return field

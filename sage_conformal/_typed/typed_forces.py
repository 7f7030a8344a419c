"""The walls and the equations of motion of a typed system, from the normal form of H."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._algebra.guarded import factorization
from .._algebra.normal_form import SMALL_DENOMINATOR, NormalForm, Summand
from .._algebra.symbols import Variable
from .._numerics.tables import FunctionTable
from .._spaces.model import Forces, Walls
from .._spaces.phase_space import PhaseSpace


def few_summands(function: NormalForm) -> list[Summand]:
    """Return the single fraction if its denominator is small, and else the partial ones."""
    is_small = function.denominator_size() <= SMALL_DENOMINATOR
    return (function.combined() if is_small else function).summands()


def wall_equations(space: PhaseSpace, function: NormalForm) -> list[NormalForm]:
    """Return the irreducible factors of a denominator, other than K."""
    boost = space.boost.normal_form()
    factors: list[NormalForm] = []
    for numerator, powers in few_summands(function):
        own = (NormalForm(numerator.ring, f) for f, _ in factorization(numerator.denominator)[1])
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
        self, is_angular: bool, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        space, variables = self._space, self._space.variables
        generators = (space.hamiltonian, space.boost, space.dilatation)
        functions = [f.normal_form() for f in generators[: 3 if is_angular else 1]]
        rates = [space.structure.bracket(f, NormalForm.of(v)) for f in functions for v in variables]
        if not is_angular:
            return FunctionTable(rates, variables, parameters, space.chart.typed)
        H, K, D = functions
        table = FunctionTable(
            [*rates, K * 4, H * 4, D * -2], variables, parameters, space.chart.typed
        )

        def field(state: Any) -> Any:
            """The rates under I = 4 K H - D^2, from the short ones under its factors."""
            values = table(state)
            return values[-3:].dot(values[:-3].reshape(3, -1))

        return field

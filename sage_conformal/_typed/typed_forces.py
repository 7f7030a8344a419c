"""The walls and the equations of motion of a typed system, from the normal form of H."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy

from .._algebra.normal_form import NormalForm
from .._algebra.scalars import Arrays, real_if_close
from .._algebra.substitution import Substitution
from .._algebra.symbols import Variable
from .._spaces.model import Forces, Walls
from .._spaces.phase_space import PhaseSpace


def wall_equations(space: PhaseSpace) -> list[NormalForm]:
    """Return the irreducible factors of the denominator of I, other than K."""
    casimir, boost = space.casimir.normal_form(), space.boost.normal_form()
    factors = [NormalForm(casimir.ring, factor) for factor, _ in casimir.denominator.factor()[1]]
    return [factor for factor in factors if (factor / boost).rational() is None]


class TypedForces(Forces):
    def __init__(self, space: PhaseSpace) -> None:
        self._space = space

    def potential(self, positions: Sequence[Any]) -> Any:
        return None

    def walls(self, parameters: Mapping[Variable, Any]) -> Walls:
        return Walls(equations=wall_equations(self._space))

    def velocity_field(
        self, is_angular: bool, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        space, scalars = self._space, Arrays()
        generator = (space.casimir if is_angular else space.hamiltonian).normal_form()
        rates = [space.structure.bracket(generator, NormalForm.of(v)) for v in space.variables]

        def field(state: Any) -> Any:
            given = {**parameters, **dict(zip(space.variables, state, strict=True))}
            return real_if_close(
                numpy.array(list(map(Substitution(scalars, given.__getitem__), rates)))
            )

        return field

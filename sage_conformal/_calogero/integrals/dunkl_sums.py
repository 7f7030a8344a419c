"""
Spherical integrals from Dunkl's angular momenta, of lower orders than the paper's integrals.

For a bivector B, the Dunkl angular momentum B(x, p) + i sum_a g_a B(x, a)/(a.x) s_a
commutes with I. The sum of its j-th powers over the orbit of B is invariant, so it acts on
invariant functions as an integral with top part sum_B B(x, p)^j. See "Generators" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.kernel.differentiation import add_up
from ..._algebra.values.batches import taken
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.nodes import Observable
from ..._observables.points import Point
from ..._reflection.bivectors import BivectorOrbits, bivector_orbits
from ..._reflection.components import RootComponent
from ..._reflection.group import Group
from ..._reflection.permutations import Exchanges
from ..._spaces.core.phase_space import PhaseSpace
from .dunkl import (
    DunklOperator,
    DunklPrimitive,
    FastPoint,
    OrbitFunction,
    interpolate_in_orbit_chart,
)


def has_dunkl_sums(group: Group) -> bool:
    return len(group.blocks) == 1 and isinstance(group.blocks[0][0], RootComponent)


class DunklSum(DunklPrimitive):
    """The sum of one power of the Dunkl angular momenta over one orbit of bivectors."""

    def __init__(self, space: PhaseSpace, orbit: int, exponent: int) -> None:
        super().__init__(space, ("dunkl", orbit, exponent), exponent)
        self.learn(SPHERICAL_INTEGRAL)
        self._orbit, self._exponent = orbit, exponent

    def rate(self) -> Observable:
        return self.space.constant(0)

    def _powers(self, fast_point: FastPoint) -> _AngularMomentumPowers:
        return _AngularMomentumPowers(fast_point, bivector_orbits(self.model.group), self._orbit)

    def value(self, point: Point) -> Any:
        if (key := ("dunkl", self._orbit)) not in point.memo:
            model = self.model
            x, p = model.chart.vectors_at(point)
            fast_point = FastPoint(
                model.group, x, p, model.coupling_values(point, 2), point.scalars
            )
            point.memo[key] = self._powers(fast_point)
        return point.memo[key].sum(self._exponent)

    def expand(self) -> NormalForm:
        model, j = self.model, self._exponent
        result = interpolate_in_orbit_chart(
            model, lambda fast_point: self._powers(fast_point).sum(j), (j, j)
        )
        if model.geometry.structure.bracket(model.space.casimir.normal_form(), result):
            raise ArithmeticError(
                "the interpolated integral is not conserved; please report this as a bug"
            )
        return result


class _AngularMomentumPowers:
    """The powers of the angular momenta of an orbit, applied to a constant."""

    def __init__(self, fast_point: FastPoint, bivectors: BivectorOrbits, number: int) -> None:
        wedges = numpy.array(bivectors.orbits[number]).transpose(1, 2, 0)
        x, p = fast_point.along(bivectors.roots)

        def paired(members: Any, other: Callable[[Any], Any]) -> Any:
            pairs = ((i[members], j[members]) for i, j in wedges)
            return add_up([taken(x, i) * other(j) - taken(x, j) * other(i) for i, j in pairs])

        def numerators(orbit: int, exchange: Exchanges) -> Any:
            overlaps = fast_point.numbers(bivectors.overlaps(orbit))
            starts = exchange.mirrors * count
            return paired(exchange.members, lambda roots: taken(overlaps, starts + roots))

        action, count = bivectors.action(number), len(bivectors.roots)
        exchanges = {orbit: bivectors.exchanges(number, orbit) for orbit in fast_point.squares}
        diagonal = paired(action.kept, partial(taken, p))
        self._operator = DunklOperator(fast_point, action, diagonal, exchanges, numerators)
        self._states: list[OrbitFunction] = [{0: fast_point.numbers([1] * len(action.kept))}]

    def sum(self, exponent: int) -> Any:
        """
        Return the sum over the orbit of one power of the angular momenta.

        The operator L is Hermitian, so <1, L^j 1> = <L^h 1, L^(j-h) 1> with h = j // 2, and only
        half of the powers are computed.
        """
        states, operator, half = self._states, self._operator, exponent // 2
        while len(states) <= exponent - half:
            states.append(operator(states[-1], is_odd=len(states) % 2 == 0))
        return operator.total(operator.product(states[half], states[exponent - half]), exponent)

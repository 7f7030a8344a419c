"""
Spherical integrals from Dunkl's angular momenta, for orders below those of the paper's.

For a bivector B, the Dunkl angular momentum B(x, p) + i sum_a g_a B(x, a)/(a.x) s_a
commutes with I. The sum of its j-th powers over the orbit of B is invariant, so it acts on
invariant functions as an integral with top part sum_B B(x, p)^j.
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
from .dunkl import DunklOperator, DunklPrimitive, Site, State, interpolated


def has_dunkl_sums(group: Group) -> bool:
    return len(group.blocks) == 1 and isinstance(group.blocks[0][0], RootComponent)


class DunklSum(DunklPrimitive):
    """The sum of a power over one orbit of bivectors."""

    def __init__(self, space: PhaseSpace, orbit: int, exponent: int) -> None:
        super().__init__(space, ("dunkl", orbit, exponent), exponent)
        self.learn(SPHERICAL_INTEGRAL)
        self._orbit, self._exponent = orbit, exponent

    def rate(self) -> Observable:
        return self.space.constant(0)

    def _powers(self, site: Site) -> _Powers:
        return _Powers(site, bivector_orbits(self.model.group), self._orbit)

    def value(self, point: Point) -> Any:
        if (key := ("dunkl", self._orbit)) not in point.memo:
            model = self.model
            x, p = model.chart.vectors_at(point)
            site = Site(model.group, x, p, model.coupling_values(point, 2), point.scalars)
            point.memo[key] = self._powers(site)
        return point.memo[key].sum(self._exponent)

    def expand(self) -> NormalForm:
        model, j = self.model, self._exponent
        result = interpolated(model, lambda site: self._powers(site).sum(j), (j, j))
        if model.geometry.structure.bracket(model.space.casimir.normal_form(), result):
            raise ArithmeticError(
                "the interpolated integral is not conserved; please report this as a bug"
            )
        return result


class _Powers:
    """The powers of the angular momenta of an orbit, applied to a constant."""

    def __init__(self, site: Site, bivectors: BivectorOrbits, number: int) -> None:
        wedges = numpy.array(bivectors.orbits[number]).transpose(1, 2, 0)
        x, p = site.along(bivectors.roots)

        def paired(members: Any, other: Callable[[Any], Any]) -> Any:
            pairs = ((i[members], j[members]) for i, j in wedges)
            return add_up([taken(x, i) * other(j) - taken(x, j) * other(i) for i, j in pairs])

        def numerators(orbit: int, some: Exchanges) -> Any:
            overlaps, starts = site.numbers(bivectors.overlaps(orbit)), some.mirrors * count
            return paired(some.members, lambda roots: taken(overlaps, starts + roots))

        action, count = bivectors.action(number), len(bivectors.roots)
        exchanges = {orbit: bivectors.exchanges(number, orbit) for orbit in site.squares}
        diagonal = paired(action.kept, partial(taken, p))
        self._operator = DunklOperator(site, action, diagonal, exchanges, numerators)
        self._states: list[State] = [{0: site.numbers([1] * len(action.kept))}]

    def sum(self, exponent: int) -> Any:
        """The operator is Hermitian, so half the power on each side will do."""
        states, operator, half = self._states, self._operator, exponent // 2
        while len(states) <= exponent - half:
            states.append(operator(states[-1], is_odd=len(states) % 2 == 0))
        return operator.total(operator.product(states[half], states[exponent - half]), exponent)

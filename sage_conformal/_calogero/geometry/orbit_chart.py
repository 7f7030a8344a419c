"""
The orbit chart of one Calogero model, with its couplings.

:mod:`.invariant_geometry` defines the variables, which depend on the group alone. This module
converts Cartesian functions to them, evaluates them at points, and knows which functions of them
are positive. See "The orbit chart" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.domain import REAL
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Balls, UnluckyPoint
from ..._observables.facts import ANGULAR
from ..._observables.nodes import Expanded, Observable
from ..._observables.points import Point
from ..._spaces.core.angular_ring import AngularRing
from ..._spaces.core.phase_space import PhaseSpace
from .invariant_geometry import RADIAL_MOMENTUM, RADIUS

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class OrbitChart:
    """The variables r, p_r, u_i and Q_i of :class:`InvariantGeometry`, for given couplings."""

    def __init__(self, model: CalogeroModel) -> None:
        self._model, self._group, self._chart = model, model.group, model.chart

    @cached_property
    def angular_variables(self) -> tuple[Variable, ...]:
        """The u_i and the Q_i."""
        return *self._model.geometry.coordinates, *self._model.geometry.momenta

    @cached_property
    def _variables(self) -> frozenset[Variable]:
        return frozenset(
            [*self.angular_variables, RADIUS, RADIAL_MOMENTUM, *self._chart.parameters]
        )

    # From Cartesian coordinates

    @cached_property
    def radius(self) -> NormalForm:
        """The radius r = sqrt(x.x) in Cartesian coordinates."""
        x, _ = self._chart.vectors
        return self._model.space.domain.sqrt(dot(x, x))

    def is_cartesian(self, function: NormalForm) -> bool:
        """Return whether a function has variables that this chart lacks."""
        # A look at the ring alone settles most cases without a pass over the terms.
        if function.ring.variables <= self._variables:
            return False
        return not all(map(self._chart.is_parameter, function.variables() - self._variables))

    def holds(self, function: NormalForm) -> bool:
        """Return whether a Cartesian function is invariant, and is rational in x, p and r."""
        chart, is_constant = self._chart, self._model.space.is_constant
        inner = (*function.roots(), *function.applied())
        roots = {generator for generator in inner if not is_constant(NormalForm.of(generator))}
        copies = list(zip((chart.coordinates, chart.momenta), chart.vectors, strict=True))
        return roots <= set(self.radius.roots()) and self._group.fixes(function, copies)

    def converted(self, function: NormalForm) -> NormalForm:
        """Rewrite a Cartesian function in this chart. It must pass the test :meth:`holds`."""
        positions = (self._chart.coordinates, self._chart.vectors[0])
        return self._model.geometry.from_cartesian(
            function.combined(), positions, self._chart.momenta, self.radius, self._model.couplings
        )

    # Values and range

    def value(self, point: Point, variable: Variable) -> Any:
        x, p = self._chart.vectors_at(point)
        if variable == RADIUS:
            return point.scalars.sqrt(dot(x, x))
        radius = point.substitute.generator(RADIUS)
        if variable == RADIAL_MOMENTUM:
            return dot(x, p) * radius**-1
        if variable not in self.angular_variables:  # a formal one has no value
            raise UnluckyPoint
        geometry, memo, scalars = self._model.geometry, point.memo, point.scalars
        if variable not in memo and variable in geometry.coordinates:
            invariants, degrees = self._group.chart_invariants(x, scalars), self._group.degrees
            values = [u * radius**-d for u, d in zip(invariants[1:], degrees[1:], strict=True)]
            memo.update(zip(geometry.coordinates, values, strict=True))
        elif variable not in memo:
            couplings, unit = (
                self._model.coupling_values(point, 1),
                point.substitute(IMAGINARY_UNIT),
            )
            values = geometry.momentum_values(x, p, radius, couplings, unit, scalars)
            memo.update(zip(geometry.momenta, values, strict=True))
        return memo[variable]

    def chart_values(self, given: Callable[[Variable], Any]) -> Callable[[Variable], Any]:
        """Return the ball value of each variable, from those ``given`` for x, p and parameters."""
        space = self._model.space
        values = {variable: given(variable) for variable in (*space.variables, *space.parameters)}
        return Point(space, Balls(), values).substitute.generator

    def positive_functions(self) -> list[NormalForm]:
        """
        Return r, I and 2 H r^2, which are positive apart from zeros that separate no regions.

        That needs a rank of at least 3, and couplings that are real polynomials. Otherwise the list
        is empty.
        """
        space, couplings = self._model.space, self._model.couplings
        if self._group.rank < 3 or not all(
            space.domain.is_real(g) and g.denominator.is_one() and not g.roots() for g in couplings
        ):
            return []
        casimir = space.casimir.normal_form()
        return [space.radius.normal_form(), casimir, casimir + space.dilatation.normal_form() ** 2]

    @cached_property
    def has_positive_energy(self) -> bool:
        """Whether all the couplings are real, so that H and I are sums of squares."""
        return all(map(REAL.is_real, self._model.couplings))

    def known_sign(self, polynomial: NormalForm) -> int:
        """
        Return the sign of a polynomial that is I or H times a function free of the momenta.

        The polynomial may be in either chart. The result is 0 if the sign is not known.
        """
        space, group, used = self._model.space, self._group, polynomial.variables()
        if not self.has_positive_energy or space.atlas.order_grading.degree(polynomial) != 2:
            return 0
        forms: Iterable[NormalForm] = ()
        if not self.is_cartesian(polynomial):
            if used.issuperset(self._model.geometry.momenta):
                forms = (f.normal_form() for f in (space.casimir, space.hamiltonian))
        elif used.issuperset(space.variables[group.rank :]):
            pairs = zip(group.mirror_counts, self._model.couplings, strict=True)
            if polynomial.numerator.total_degree() >= 2 * sum(n for n, g in pairs if g):
                forms = (f.in_coordinates().combined() for f in (space.casimir, space.hamiltonian))
        for ratio in (polynomial / form for form in forms if form):
            if ratio.variables().isdisjoint(space.atlas.order_grading.weights):
                return space.domain.sign(ratio)
        return 0


class OrbitRing(AngularRing):
    """The polynomials in the u_i, the Q_i and the parameters."""

    def __init__(self, space: PhaseSpace, chart: OrbitChart) -> None:
        super().__init__(space)
        self._chart = chart

    @cached_property
    def meanings(self) -> dict[Variable, Observable]:
        variables = (*self._chart.angular_variables, *self._space.parameters)
        return {v: Expanded(self._space, NormalForm.of(v)).with_facts(ANGULAR) for v in variables}

    def restricted(self, observable: Observable) -> NormalForm:
        function = observable.normal_form()
        if not self._chart.is_cartesian(function):
            return function
        if not self._chart.holds(function):
            raise ValueError(
                "the function is not invariant under the reflection group, so it is not in the ring"
            )
        return self._chart.converted(function)

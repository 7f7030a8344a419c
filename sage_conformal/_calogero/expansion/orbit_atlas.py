"""
The two charts in which functions of a Calogero model are expanded, and the way between them.

Invariant functions are short in the orbit chart, while other functions exist only in Cartesian
coordinates. When an operation meets both kinds, a short invariant Cartesian function moves to the
orbit chart, and otherwise everything moves to Cartesian coordinates. See "The orbit chart" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import ref

from ..._algebra.forms.domain import Domain
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.fractions.partial_fractions import PartialFractions
from ..._algebra.kernel.differentiation import dot
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.formal import FormalExpansion
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, Primitive, SquareRoot, Sum, parameters_of
from ..._observables.points import Point, RootChoice
from ..._observables.space import Space
from ..._spaces.core.atlas import Atlas
from ..generators.ray_images import ray_images
from ..geometry.invariant_geometry import RADIAL_MOMENTUM, RADIUS
from ..geometry.root_span import RootSpan
from .cartesian_forms import CartesianForms

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: A Cartesian function of up to this many terms moves to the orbit chart, when it is combined with
#: a function that is written there.
_CONVERTED_TERMS = 300
#: Up to this estimated number of terms, expanding in Cartesian coordinates is quicker than moving
#: to the orbit chart.
_SHORT_TERMS = 10_000


class OrbitAtlas(Atlas):
    """Invariant functions are expanded in the orbit chart, all others in Cartesian coordinates."""

    _chart: RootSpan

    def __init__(self, model: CalogeroModel) -> None:
        super().__init__(model.chart)
        self._model, self._orbit_chart = model, model.orbit_chart
        self._is_cartesian = model.orbit_chart.is_cartesian

    @cached_property
    def domain(self) -> Domain:
        real = frozenset([RADIAL_MOMENTUM, *self._model.geometry.coordinates])
        return Domain(frozenset([RADIUS]), real, ref(self._orbit_chart))

    @cached_property
    def order_grading(self) -> Grading:
        momenta = (*self._chart.momenta, RADIAL_MOMENTUM, *self._model.geometry.momenta)
        return Grading(dict.fromkeys(momenta, 1))

    @cached_property
    def spin_grading(self) -> Grading:
        return Grading({**super().spin_grading.weights, RADIUS: -1, RADIAL_MOMENTUM: 1})

    def expand(self, observable: Observable, budget: int | None = None) -> NormalForm:
        if observable.expansion is None and self._stays_in_coordinates(observable):
            observable.expansion = self.in_coordinates(observable)
        if observable.expansion is None:
            self._model.sizes.check_expandable(observable)
        return super().expand(observable, budget)

    def _stays_in_coordinates(self, observable: Observable) -> bool:
        """
        Return whether a graph with primitives is to be expanded in Cartesian coordinates.

        That is so if it has a Cartesian leaf, and either its Cartesian form is short or some such
        leaf cannot move to the orbit chart.
        """
        nodes = graph(observable)
        if not any(isinstance(node, Primitive) for node in nodes):
            return False
        leaves = (node.expansion for node in nodes if isinstance(node, Expanded))
        cartesian = list(filter(self._is_cartesian, leaves))
        return bool(cartesian) and (
            self._is_short(observable) or not all(map(self._is_convertible, cartesian))
        )

    def is_long_in_coordinates(self, observable: Observable) -> bool:
        """Return whether the observable must be expanded in coordinates, and is long there."""
        return self._stays_in_coordinates(observable) and not self._is_short(observable)

    def _is_short(self, observable: Observable) -> bool:
        return self._model.sizes.partial_fraction_terms(observable) <= _SHORT_TERMS

    def _is_convertible(self, function: NormalForm) -> bool:
        """Return whether a Cartesian function is invariant, and short enough to move charts."""
        return (
            max(len(function), function.denominator_size() // 10) <= _CONVERTED_TERMS
            and len(function.combined()) <= _CONVERTED_TERMS
            and self._orbit_chart.holds(function.combined())
        )

    def _prepared(self, observable: Observable) -> Observable:
        return observable

    def formal_expansion(self, space: Space) -> Callable[[Observable], NormalForm]:
        return FormalExpansion()

    def value_images(
        self, terms: Sequence[Observable], top_only: bool = False
    ) -> list[NormalForm] | None:
        is_cheap = not terms or self._model.sizes.is_cheap_to_expand(Sum(*terms))
        return None if is_cheap else ray_images(self._model, terms, top_only)

    @cached_property
    def _cartesian_forms(self) -> CartesianForms:
        return CartesianForms(self._model)

    def in_coordinates(self, observable: Observable) -> NormalForm:
        if observable is self._model.space.radius:
            return self._orbit_chart.radius
        if observable.expansion is not None and not _has_auxiliary_variables(observable.expansion):
            return observable.expansion
        if isinstance(observable, Expanded) and observable.origin:
            observable = observable.origin() or observable
        self._model.sizes.check_partial_fractions(observable)
        return self._cartesian_forms(observable)

    def direct_expansion(self, observable: Observable) -> None:
        return None

    def internal_value(self, point: Point, variable: Variable) -> Any:
        return self._orbit_chart.value(point, variable)

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        is_in_chart = _has_auxiliary_variables(left) or _has_auxiliary_variables(right)
        return (self._model.geometry if is_in_chart else self._chart).structure.bracket(left, right)

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]:
        if all(isinstance(f, PartialFractions) or self._is_cartesian(f) for f in expansions):
            return expansions
        cartesian = [i for i, f in enumerate(expansions) if self._is_cartesian(f)]
        in_chart = (
            [i for i, f in enumerate(expansions) if _has_auxiliary_variables(f)]
            if cartesian
            else []
        )
        if not in_chart:
            return expansions
        converted = list(expansions)
        is_radial = all(
            expansions[i].variables() <= {RADIUS, RADIAL_MOMENTUM, *parameters_of(observables[i])}
            for i in in_chart
        )
        if not is_radial and all(self._is_convertible(expansions[i]) for i in cartesian):
            for i in cartesian:
                converted[i] = self._orbit_chart.converted(expansions[i])
        else:
            for i in in_chart:
                converted[i] = self.in_coordinates(observables[i])
        return converted

    def charts_for_roots(self, nodes: Sequence[Observable]) -> Iterator[RootChoice]:
        if not any(isinstance(n, Expanded) and self._is_cartesian(n.expansion) for n in nodes):
            yield RootChoice({}, self.expand)
        yield RootChoice({RADIUS: self._orbit_chart.radius}, self.in_coordinates)

    def derivative(self, function: NormalForm, parameter: Variable) -> NormalForm:
        """
        Differentiate by a parameter at fixed x and p.

        The momenta Q of the orbit chart then change with the couplings, which adds a term for each.
        """
        geometry, result = self._model.geometry, function.derivative(parameter)
        rates = [g.derivative(parameter) for g in self._model.couplings]
        if any(rates) and not function.variables().isdisjoint(geometry.momenta):
            for momentum, shifts in zip(geometry.momenta, geometry.gauge_components, strict=True):
                result -= function.derivative(momentum) * dot(shifts, rates)
        return result

    def has_radial_variables(self, function: NormalForm) -> bool:
        return not self._is_cartesian(function)

    def faithful_expansion(
        self, observables: Sequence[Observable]
    ) -> Callable[[Observable], NormalForm]:
        leaves = [node.expansion for node in graph(*observables) if isinstance(node, Expanded)]
        if any(map(self._is_cartesian, leaves)):
            return self.in_coordinates
        # An integral is zero if it vanishes on a hypersurface that its flow crosses. So it is
        # enough to expand it where one variable is zero.
        space, every = self._model.space, Sum(*observables)
        if self._model.group.rank == 1 or not self._is_polynomial(observables, {RADIUS}):
            return self.expand
        if self.are_polynomial_integrals(observables):
            flow, variable = space.casimir, self._model.geometry.coordinates[0]
        elif radial := space.radial_flows(every):
            flow, variable = radial[0], RADIAL_MOMENTUM
        else:
            return self.expand

        def restricted(observable: Observable) -> NormalForm:
            return self.expand(observable).at_zero(variable)

        rate = flow.bracket(Expanded(space, NormalForm.of(variable)))
        return restricted if restricted(rate) else self.expand

    def are_polynomial_integrals(self, observables: Sequence[Observable]) -> bool:
        """
        Return whether the observables are seen to be integrals of I, polynomial in the orbit chart.
        """
        are_integrals = all(f.commutes >= SPHERICAL_INTEGRAL for f in observables)
        return are_integrals and self._is_polynomial(observables, set())

    def _is_polynomial(self, observables: Sequence[Observable], but: set[Variable]) -> bool:
        """
        Return whether the observables are seen to be polynomials in the orbit chart.

        The variables in ``but`` may also occur in denominators and under roots.
        """
        is_parameter = self._chart.is_parameter

        def is_polynomial(node: Observable) -> bool:
            if not isinstance(node, Expanded):
                return not isinstance(node, SquareRoot) and getattr(node, "exponent", 1) > 0
            function = node.expansion
            fixed = [function.parts()[1], *(root.radicand for root in function.roots())]
            return not self._is_cartesian(function) and all(
                is_parameter(v) for f in fixed for v in f.variables() - but
            )

        return all(map(is_polynomial, graph(*observables)))


def _has_auxiliary_variables(function: NormalForm) -> bool:
    return any(variable.is_auxiliary for variable in function.variables())

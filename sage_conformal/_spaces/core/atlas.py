"""The variables in which observables are expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from ..._algebra.forms.domain import Domain
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._observables.interpreter import Expansion
from ..._observables.nodes import Expanded, Observable
from ..._observables.points import Point, RootChoice
from ..._observables.radius_elimination import LeafExpansion, RadiusElimination
from ..._observables.space import Space
from .slices import on_a_slice

if TYPE_CHECKING:
    from .chart import Chart


class Atlas:
    """
    The user's chart alone. A subclass adds charts of internal variables, in which functions
    are smaller.
    """

    def __init__(self, chart: Chart, holds_radius: bool = False) -> None:
        """With ``holds_radius``, r and p_r themselves are variables of the chart."""
        self._chart, self._holds_radius = chart, holds_radius
        self._kept: WeakSet[Observable] = WeakSet()

    @cached_property
    def domain(self) -> Domain:
        return self._chart.domain

    @cached_property
    def order_grading(self) -> Grading:
        return Grading(dict.fromkeys(self._chart.momenta, 1))

    @cached_property
    def spin_grading(self) -> Grading:
        """Twice the conformal spin."""
        return Grading(self._chart.spin_weights)

    def expand(self, observable: Observable, budget: int | None = None) -> NormalForm:
        if observable.expansion is None:
            observable.expansion = Expansion(self._kept, budget)(self._prepared(observable))
        return observable.expansion

    def _prepared(self, observable: Observable) -> Observable:
        """Return the same function as a graph that is cheaper to expand."""
        if all(isinstance(operand, Expanded) for operand in observable.operands):
            return observable
        return RadiusElimination(observable.space.generators).rewritten(observable)

    def formal_expansion(self, space: Space) -> Callable[[Observable], NormalForm]:
        """Return a ring homomorphism onto free variables; a zero there is a zero."""
        return LeafExpansion(space.generators)

    def value_images(
        self, terms: Sequence[Observable], top_only: bool = False
    ) -> list[NormalForm] | None:
        """
        Return functions with the linear relations of the terms, or of their top parts, if a theorem
        lets values prove those and expanding is not cheap.
        """
        return None

    def keep(self, *observables: Observable) -> None:
        """Keep their expansions, should those arise on the way to another."""
        self._kept.update(observables)

    def in_coordinates(self, observable: Observable) -> NormalForm:
        return self.expand(observable)

    def direct_expansion(self, observable: Observable) -> NormalForm | None:
        """Return the expansion in the user's variables, unless another chart is the usual one."""
        return self.expand(observable)

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]:
        """Return the expansions of some observables in a chart that holds them all."""
        return expansions

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        return self._chart.structure.bracket(left, right)

    def internal_value(self, point: Point, variable: Variable) -> Any:
        """Return the value of a variable of another chart."""
        raise NotImplementedError

    def derivative(self, function: NormalForm, variable: Variable) -> NormalForm:
        """Differentiate at fixed values of the user's other variables."""
        return function.derivative(variable)

    def has_radial_variables(self, function: NormalForm) -> bool:
        """Return whether r and p_r are variables of the chart that a function is written in."""
        return self._holds_radius

    def faithful_expansion(
        self, observables: Sequence[Observable]
    ) -> Callable[[Observable], NormalForm]:
        """
        Return an injective ring homomorphism, on the Poisson algebra that ``observables``
        generate, into the functions of one chart.
        """
        return on_a_slice(observables) or self.expand

    def charts_for_roots(self, nodes: Sequence[Observable]) -> Iterator[RootChoice]:
        """Yield ways to write all the roots among some nodes in one chart, cheapest first."""
        yield RootChoice({}, self.expand)

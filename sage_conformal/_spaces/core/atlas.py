"""
The variables in which observables are expanded.

An observable is a graph of sums, products and brackets. To *expand* it is to compute its normal
form. The *atlas* of a phase space chooses the variables for that. They need not be the user's: see
"The orbit chart" in ``doc/methods.md``.
"""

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
    The atlas that consists of the user's chart alone.

    A subclass may add auxiliary charts, in which functions have fewer terms.
    """

    def __init__(self, chart: Chart, holds_radius: bool = False) -> None:
        """The flag ``holds_radius`` says that r and p_r are themselves variables of the chart."""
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
        """The grading by twice the conformal spin."""
        return Grading(self._chart.spin_weights)

    def expand(self, observable: Observable, budget: int | None = None) -> NormalForm:
        """
        Return the normal form of the observable, and store it on the observable.

        If the work exceeds the ``budget``, ``ExpansionOverBudget`` is raised.
        """
        if observable.expansion is None:
            observable.expansion = Expansion(self._kept, budget)(self._prepared(observable))
        return observable.expansion

    def _prepared(self, observable: Observable) -> Observable:
        """Return an equal observable whose graph is cheaper to expand."""
        if all(isinstance(operand, Expanded) for operand in observable.operands):
            return observable
        return RadiusElimination(observable.space.generators).rewritten(observable)

    def formal_expansion(self, space: Space) -> Callable[[Observable], NormalForm]:
        """
        Return a map that writes an observable in free variables, which stand for its leaves.

        An observable whose image is zero is zero. A nonzero image proves nothing.
        """
        return LeafExpansion(space.generators)

    def value_images(
        self, terms: Sequence[Observable], top_only: bool = False
    ) -> list[NormalForm] | None:
        """
        Return short functions that obey the same linear relations as the ``terms``, or as their top
        parts if ``top_only`` is set.

        The functions are made of exact values at points; see "Proofs by values" in
        ``doc/proofs.md``. The result is ``None`` if that theorem does not apply, or if the terms
        are cheap to expand.
        """
        return None

    def keep(self, *observables: Observable) -> None:
        """Store the expansions of these observables if they arise while another is expanded."""
        self._kept.update(observables)

    def in_coordinates(self, observable: Observable) -> NormalForm:
        """Return the normal form of the observable in the user's variables."""
        return self.expand(observable)

    def direct_expansion(self, observable: Observable) -> NormalForm | None:
        """
        Return the expansion in the user's variables, or ``None`` if this atlas usually expands in
        an auxiliary chart.
        """
        return self.expand(observable)

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]:
        """Return the ``expansions`` of the observables, converted to one common chart."""
        return expansions

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        return self._chart.structure.bracket(left, right)

    def internal_value(self, point: Point, variable: Variable) -> Any:
        """Return the value at a point of a variable of an auxiliary chart."""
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
        Return an injective ring homomorphism from the Poisson algebra that the ``observables``
        generate into the functions of one chart.
        """
        return on_a_slice(observables) or self.expand

    def charts_for_roots(self, nodes: Sequence[Observable]) -> Iterator[RootChoice]:
        """Yield ways to write all the roots among some nodes in one chart, cheapest first."""
        yield RootChoice({}, self.expand)

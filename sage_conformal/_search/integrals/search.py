"""
The integrals of a system, order by order, until they are as many as the jets allow.

The jets at a point give an upper bound on the number of integrals of each spin and order. The
search tries products and brackets of earlier integrals first, since they need no ansatz. It then
adds lower parts to Killing tensors, in an ansatz that is widened until the bound is reached. See
"The search for integrals" in ``doc/methods.md``, and "The number of integrals" in
``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import combinations
from typing import NamedTuple

from ..._algebra.deciding.linear_relations import primitive_factor
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._classification.ranks.sampling import linearly_independent, region_ranks
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.nodes import Expanded, Observable, multiply_observables
from ..._runtime.deadlines import checked
from ..._runtime.errors import ZeroDivisorError
from ..._runtime.limits import TooLargeError
from ..._spaces.core.phase_space import PhaseSpace
from ..ansatz.direct import integrals_in_fixed_ansatz
from ..ansatz.killing import KillingTensors
from ..ansatz.lifting import lift_killing_tensors
from ..jets.bounds import Bound, integral_bound, is_affordable
from ..jets.flows import VectorFields


class GradedIntegral(NamedTuple):
    #: Twice the spin.
    two_s: int
    order: int
    observable: Observable


@dataclass
class IntegralBasis:
    """Linearly independent integrals of spin ``two_s/2``, up to an ``order``."""

    two_s: int
    order: int
    bound: Bound | None
    observables: list[Observable] = field(default_factory=list)
    #: Why there is no bound, or the ansatz could not be widened.
    hindrance: str = ""
    #: A description of the ansatz that was used, if there is no bound.
    ansatz: str = ""

    @property
    def upper_bound(self) -> int | None:
        return self.bound.counts[-1] if self.bound and self.bound.has_every_region else None

    def falls_short(self, order: int) -> bool:
        return self.bound is not None and len(self.observables) < self.bound.counts[order]

    @cached_property
    def is_complete(self) -> bool:
        """Whether the integrals reach the upper bound, and are independent in every region."""
        count = len(self.observables)
        return count == self.upper_bound and min(region_ranks(self.observables), default=0) == count


class IntegralSearch:
    """A search for the integrals of H, which keeps the generators found at all spins."""

    def __init__(self, space: PhaseSpace, extra: int = 0, widenings: int = 2) -> None:
        """
        Start from the generators H and I.

        To reach a bound, an ansatz is widened up to ``widenings`` times. It may be widened
        ``extra`` more times, whether or not there is a bound.
        """
        self.space, self.flows = space, VectorFields(space)
        self._extra, self._widenings = extra, widenings
        self._tensors = cache(partial(KillingTensors, self.flows))
        #: The integrals found that are no polynomials in earlier ones, starting with H and I.
        self.generators = list(self._seeds())

    def _seeds(self) -> Iterator[GradedIntegral]:
        """Yield H and I, each if it is a nonconstant polynomial in the momenta."""
        for two_s, observable in ((2, self.space.hamiltonian), (0, self.space.casimir)):
            function = observable.in_coordinates()
            order = self.polynomial_order(function)
            if order is not None and not self.space.is_constant(function):
                yield GradedIntegral(two_s, max(order, two_s, 1), observable)

    def polynomial_order(self, function: NormalForm) -> int | None:
        """
        Return the degree of a polynomial in the momenta, or ``None`` for any other function.

        Internal variables count as momenta here, as they do in an ansatz.
        """
        grading = Grading(dict.fromkeys(self.space.variables[self.space.dimension :], 1))
        order = int(grading.degree(function))
        return order if self.flows.has_order_at_most(function, order) else None

    def start(self, two_s: int, order: int) -> IntegralBasis:
        """Return an empty basis with its upper bound, or with the reason why there is none."""
        if self.flows.obstacle:
            return IntegralBasis(two_s, order, None, hindrance=self.flows.obstacle)
        if not is_affordable(self.flows, two_s, order):
            return IntegralBasis(two_s, order, None, hindrance="the jets would pass limits.memory")
        basis = IntegralBasis(two_s, order, integral_bound(self.flows, two_s, order))
        if basis.upper_bound is None:
            basis.hindrance = "the regions of the signs of the roots could not all be found"
        return basis

    def basis(self, two_s: int, order: int) -> IntegralBasis:
        if not self.can_search(two_s):
            raise ValueError(
                "the search for a positive spin needs a boost that depends on the coordinates "
                "alone; type the integrals"
            )
        return self.fill(self.start(two_s, order))

    def fill(self, basis: IntegralBasis) -> IntegralBasis:
        for order in range(basis.two_s, basis.order + 1):
            self.extend(basis, order)
        return basis

    def products(self, two_s: int, order: int) -> list[Observable]:
        """Return the products of the generators that have this spin and order."""
        return list(self._products(two_s, order, self.generators))

    def extend(self, basis: IntegralBasis, order: int) -> None:
        """Add the integrals of one more order."""
        wanted = basis.bound and basis.bound.counts[order]
        if len(basis.observables) == wanted:
            return
        self._keep(basis, self.products(basis.two_s, order))
        attempts = self._attempts(basis, order)
        while len(basis.observables) != wanted and (found := next(attempts, None)) is not None:
            new = self._keep(basis, found)
            self.generators += (GradedIntegral(basis.two_s, order, f) for f in new)

    def can_search(self, two_s: int) -> bool:
        """
        Return whether integrals of spin ``two_s/2`` can be sought.

        An ansatz for a positive spin needs a radius that is a function of the coordinates.
        """
        return not two_s or self.space.boost.in_coordinates().variables().isdisjoint(
            self.flows.momenta
        )

    def _keep(self, basis: IntegralBasis, candidates: list[Observable]) -> list[Observable]:
        """Add to the basis the candidates that are independent of it, and return those."""
        count, both = len(basis.observables), [*basis.observables, *candidates]
        new = [both[i] for i in linearly_independent(both) if i >= count] if candidates else []
        basis.observables += new
        return new

    def _products(
        self, two_s: int, order: int, factors: Sequence[GradedIntegral], *chosen: Observable
    ) -> Iterator[Observable]:
        if not two_s and not order:
            yield multiply_observables(self.space, chosen)
        for i, (d, k, factor) in enumerate(checked(factors)):
            if d <= two_s and 0 < k <= order and two_s - d <= order - k:
                yield from self._products(two_s - d, order - k, factors[i:], *chosen, factor)

    def _attempts(self, basis: IntegralBasis, order: int) -> Iterator[list[Observable]]:
        """Yield lists of candidate integrals, the cheapest list first."""
        two_s = basis.two_s
        if self.flows.obstacle:
            found, basis.ansatz = integrals_in_fixed_ansatz(self.space, two_s, order, self._extra)
            yield found
            return
        yield [
            f.observable.bracket(g.observable)
            for f, g in combinations(self.generators, 2)
            if (f.two_s + g.two_s, f.order + g.order - 1) == (two_s, order)
        ]
        widths = range(self._extra + self._widenings * bool(basis.bound) + 1)
        for attempt, width in enumerate([None] * self.flows.has_linear_walls + [*widths]):
            try:
                functions = lift_killing_tensors(
                    self.flows, self._tensors(width or 0), two_s, order, width
                )
            except (TooLargeError, ZeroDivisorError) as error:
                if not attempt and not basis.bound:
                    raise
                basis.hindrance = basis.hindrance or str(error)
                return
            yield [self._integral(f, two_s) for f in sorted(functions, key=len)]
            if not basis.bound and not self._extra:
                return

    def _integral(self, function: NormalForm, two_s: int) -> Observable:
        """
        Return a conserved function as an observable, scaled so that its top part has short
        coefficients, most of them positive.
        """
        space = self.space
        top = space.atlas.order_grading.top(function)
        factor = primitive_factor(top, space.parameters)
        function *= min(factor, -factor, key=lambda c: str(space.chart.write(top * c)).count("-"))
        return Expanded(space, function).with_facts(["H"] if two_s else SPHERICAL_INTEGRAL)

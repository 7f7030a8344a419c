"""
The polynomial integrals of any system, order by order, with the upper bound from the jets.

The search finds integrals spin by spin. Here the products of earlier generators are put first, and
an integral of the search becomes a generator only if it is independent of those products. The jets
bound the number of integrals up to an order. That bound, less the basis of the lower orders, bounds
the basis of the order itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.kernel.matrices import dependent_rows
from ..._classification.generators.by_order import Choice, Generator, IntegralsByOrder
from ..._classification.ranks.linear_dependence import proved_relations
from ..._classification.ranks.sampling import Sampler, linearly_independent, region_ranks
from ..._observables.decisions import varies_with_region
from ..._observables.nodes import Observable
from ..._runtime.deadlines import has_deadline
from ..._runtime.errors import UndecidedError
from ..._runtime.limits import TooLargeError
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace
from ..jets.bounds import is_affordable
from .search import IntegralBasis, IntegralSearch


class IntegralsFromJets(IntegralsByOrder):
    """The integrals with the spins ``2s <= most_two_s``: the spin 0 for I, and all spins for H."""

    noun, bound_name = "polynomial integral", "the bound from the jets"

    def __init__(self, space: PhaseSpace, family: str, most_two_s: float) -> None:
        self._search, self._most_two_s = IntegralSearch(space), most_two_s
        super().__init__(space, family, has_regular_kinetic_term=not self._search.flows.obstacle)
        #: What the search has found, by twice the spin.
        self._bases: dict[int, IntegralBasis] = {}
        self._hindrance = self._search.flows.obstacle or ""

    def _choices(self, orders: range) -> Iterator[Choice]:
        for order in progress(orders, "searching order by order"):
            # The jets of the last order bound all the others, but a timeout would leave nothing.
            bases = self._searched(order, order if has_deadline() else orders[-1])
            lower = self._basis_below(order)
            products, candidates = self._open_products(order), self._candidates(order)
            functions = [*lower, *map(self.product, products), *(g.observable for g in candidates)]
            kept = [i - len(lower) for i in linearly_independent(functions) if i >= len(lower)]
            found = [*lower, *(functions[len(lower) + i] for i in kept)]
            most = _upper_bound(bases, order)
            yield Choice(
                [products[i] for i in kept if i < len(products)],
                [candidates[i - len(products)] for i in kept if i >= len(products)],
                None if most is None else most - len(lower),
                len(found) == most == min(region_ranks(found)),
            )

    def _basis_below(self, order: int) -> list[Observable]:
        return [self.product(m) for found in self.at_order[:order] for m in found.basis]

    def _searched(self, order: int, last_order: int) -> list[IntegralBasis]:
        """Search each spin up to an order, with jets that serve up to the ``last_order``."""
        search, spins = self._search, range(int(min(order, self._most_two_s)) + 1)
        for two_s in spins:
            known = self._bases.get(two_s)
            if known is None or known.order < order:
                if not (search.flows.obstacle or is_affordable(search.flows, two_s, last_order)):
                    raise TooLargeError(
                        f"the jets of order {last_order} would pass limits.memory; lower the "
                        "order, or raise that limit"
                    )
                self._bases[two_s] = search.start(two_s, last_order)
                self._bases[two_s].observables = known.observables if known else []
            if known is None and not two_s:
                search.extend(self._bases[0], 0)
            if search.can_search(two_s):
                search.extend(self._bases[two_s], order)
            self._hindrance = self._hindrance or self._bases[two_s].hindrance
        return [self._bases[two_s] for two_s in spins]

    def _candidates(self, order: int) -> list[Generator]:
        """Return the generators of the search that have this order, with H and I first."""
        origins = {
            self.space.hamiltonian: ("Hamiltonian", "the Hamiltonian"),
            self.space.casimir: ("casimir", "the Casimir"),
        }
        return [
            Generator(observable, order, *origins.get(observable, ("search", "from the search")))
            for two_s, ansatz_order, observable in self._search.generators
            if two_s <= self._most_two_s and self._true_order(observable, ansatz_order) == order
        ]

    def _true_order(self, integral: Observable, ansatz_order: int) -> int | None:
        """Return the order of an integral. Without a bound, its ansatz may have had another."""
        if not self._search.flows.obstacle:
            return ansatz_order
        function = integral.in_coordinates()
        order = self._search.polynomial_order(function)
        if order == 0 and not self.space.is_constant(function):
            raise ValueError(
                "this system conserves a function of the coordinates alone, so each order has "
                "infinitely many integrals; find_integrals gives those within an ansatz"
            )
        return order

    def confirm(self, max_order: int) -> None:
        for order in range(self.confirmed + 1, max_order + 1):
            if leading := self.at_order[order].leading:
                products = (m for m in self.at_order[order].basis if len(m) > 1)
                functions = [*self._basis_below(order), *map(self.product, [*products, *leading])]
                if self._relation_count(functions) < len(leading):
                    raise UndecidedError(
                        f"at order {order}, products are dependent for some signs of the roots "
                        "only, so there are no minimal generators; use find_integrals"
                    )
            self.confirmed = order

    def _relation_count(self, functions: Sequence[Observable]) -> int:
        """Return the number of linear relations among some integrals, exactly."""
        sampler = Sampler(functions, fixes_parameters=True)
        guesses = dependent_rows(sampler.value_rows(functions))
        expand = sampler.faithful_expansion(functions)

        def images(indices: Sequence[int]) -> list[NormalForm]:
            return [expand(functions[i]) for i in indices]

        return len(proved_relations(self.space, guesses, images, len(functions)))

    def may_differ_by_region(self, integrals: Sequence[Observable]) -> bool:
        functions = [*self.space.structure.table.values(), *(f.in_coordinates() for f in integrals)]
        return any(f.roots() for f in functions) and any(map(varies_with_region, integrals))

    def are_counted(self, integrals: Sequence[Observable]) -> bool:
        flows = self._search.flows
        return not flows.obstacle and all(
            flows.has_order_at_most(f.in_coordinates(), inf) and not varies_with_region(f)
            for f in integrals
        )

    def remark(self, generators: Sequence[Generator] = ()) -> str:
        sentences = ["This holds for generic parameters."] * bool(self.space.parameters)
        if self.space.chart.internal_variables:
            sentences.append(
                "Here internal variables count as momenta, though in order() they do not."
            )
        if self._hindrance:
            sentences.append(f"The search may have fallen short, since {self._hindrance}.")
        if not all(found.is_reached for found in self.at_order[1:]):
            by_spin = ", spin by spin" * bool(self._most_two_s)
            sentences.append(f"For a wider ansatz, use find_integrals with extra_degree{by_spin}.")
        return " ".join(sentences)


def _upper_bound(bases: Sequence[IntegralBasis], order: int) -> int | None:
    """Return the most integrals of all these spins up to an order, if each spin has a bound."""
    bounds = [basis.bound for basis in bases if basis.bound and basis.upper_bound is not None]
    return sum(bound.counts[order] for bound in bounds) if len(bounds) == len(bases) else None

"""
The algebra of all the integrals, where a basis of every order is known to be complete.

Each bracket is then a combination of the basis, and so is each leading monomial, which gives a
Gröbner basis of the relations. The algebra is whole once the monomials outside the leading ones are
as many as the Hilbert series says, and no generator can have a higher order.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from math import inf
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._algebra.forms.monomials import exponents_of_factors
from ..._algebra.forms.normal_form import NormalForm
from ..._observables.nodes import Observable
from ..._runtime.deadlines import Deadline
from ..._runtime.limits import TooLargeError
from ..algebras.closure import BracketSolver, IndexPair, closed_algebra
from ..algebras.ideals import quotient_series
from ..algebras.monomial_values import Polynomial
from ..algebras.presentation import Presentation
from ..algebras.relations import Relations
from ..algebras.stops import TIMEOUT, Stop, memory_stop, resource_stop
from ..ranks.variable_names import named_by_order, unused_names
from .by_order import Generator, GeneratorMonomial, IntegralsByOrder
from .minimal_generators import has_all_generators, search_up_to
from .minimal_relations import needed_relations

#: The order up to which the algebra is found by default, past three dimensions.
_DEFAULT_ORDER = 8
#: The share of the time that goes to the generators, if there is an end to them and if not.
_SHARE, _ENDLESS_SHARE = 2 / 3, 1 / 10


class SearchedOrders(NamedTuple):
    """How far the generators of an algebra were sought."""

    search: IntegralsByOrder
    wanted: float
    reached: int
    #: Whether no generator, bracket or relation of the whole algebra has a higher weight.
    is_whole: bool
    #: What ended the search, unless it is whole.
    stops: tuple[Stop, ...]

    @property
    def generators(self) -> list[Generator]:
        return [g for g in self.search.generators if g.order <= self.reached]

    @property
    def has_complete_basis(self) -> bool:
        return bool(self.generators) and not self.search.extend(self.reached)


class BasisSolver(BracketSolver):
    """
    Writes brackets and leading monomials in a complete basis, in stages of rising weight. The first
    generator is the Hamiltonian. A subclass has its own form for the terms of a combination.
    """

    share = 1

    def __init__(self, searched: SearchedOrders, generators: Sequence[Any]) -> None:
        super().__init__(generators, searched.reached)
        self.table = {(0, j): {} for j in range(1, len(generators))}
        self.search, self.searched = searched.search, searched
        self.orders = [g.order for g in searched.generators]
        #: What each leading monomial equals, and the rules that do not follow from others.
        self.rules: dict[GeneratorMonomial, Any] = {}
        self.needed: set[GeneratorMonomial] = set()
        #: The weight up to which the table and the rules are complete.
        self._reached = 0

    @abstractmethod
    def _planned_stages(self) -> list[int]:
        """Return the weights at which a timeout leaves a result, as far as the memory allows."""

    @cached_property
    def _stages(self) -> list[int]:
        return self._planned_stages()

    @abstractmethod
    def _in_basis(
        self,
        monomials: Sequence[GeneratorMonomial],
        brackets: Collection[tuple[GeneratorMonomial, GeneratorMonomial]],
    ) -> Iterator[tuple[Any, Any]]:
        """Yield each monomial and each bracket, with the terms of what it equals."""

    @abstractmethod
    def _top_part(self, terms: Any, weight: int) -> Mapping[GeneratorMonomial, NormalForm]:
        """Return the terms whose generators have the full weight."""

    @abstractmethod
    def _bracket_polynomial(self, terms: Any, pair: IndexPair) -> Polynomial: ...

    @abstractmethod
    def _relations(self, weight_bound: int | None, deadline: Deadline) -> Relations:
        """Return the rules as relations, which are complete up to the ``weight_bound``."""

    def weight(self, pair: IndexPair) -> int:
        return self.orders[pair[0]] + self.orders[pair[1]] - 1

    def obstacle(self, pair: IndexPair) -> Stop | None:
        if self.weight(pair) > self.max_order:
            return self.searched.stops[0]
        return None if self._reach(self.weight(pair)) else memory_stop()

    def expressed(self, pair: IndexPair) -> Polynomial:
        return self.table[pair]

    def relations(self, deadline: Deadline) -> Relations:
        stops = self.searched.stops
        with deadline.stage():
            stops += () if self._reach(self.searched.reached) else (memory_stop(),)
        is_whole = self.searched.is_whole and self._reached == self.searched.reached
        found = self._relations(None if is_whole else self._reached, deadline)
        if found.weight_bound is not None:
            found.stops = tuple(dict.fromkeys([*stops, *[TIMEOUT] * deadline.cut_short]))
        return found

    def _reach(self, weight: int) -> bool:
        """Go through the stages up to a weight, and return whether the memory sufficed."""
        while self._reached < weight and self._stages:
            try:
                self._solve(self._stages[0])
                del self._stages[0]
            except TooLargeError:
                self._stages.clear()
        return self._reached >= weight

    def _solve(self, stage: int) -> None:
        search, weights = self.search, range(self._reached + 1, stage + 1)
        every_pair = combinations(range(1, len(self.orders)), 2)
        pairs = {((i,), (j,)): (i, j) for i, j in every_pair if self.weight((i, j)) in weights}
        leading = [m for weight in weights for m in search.at_order[weight].leading]
        rules = dict(self.rules)
        for key, terms in self._in_basis(leading, list(pairs)):
            if key in pairs:
                self.table[pairs[key]] = self._bracket_polynomial(terms, pairs[key])
            else:
                rules[key] = terms
        needed = set[GeneratorMonomial]()
        if leading:
            tops = {m: self._top_part(terms, search.order(m)) for m, terms in rules.items()}
            needed = needed_relations(self.orders, tops, weights.start)
        self.rules, self.needed, self._reached = rules, self.needed | needed, stage


def algebra_of_all_integrals(
    search: IntegralsByOrder,
    max_order: float | None,
    deadline: Deadline,
    solver_for: Callable[[SearchedOrders], BracketSolver],
    constants: Observable,
) -> Presentation:
    """
    Return the algebra of the minimal generators, up to ``max_order``, which may be infinite. Their
    names avoid those of the parameters of the system, and of any others in ``constants``.
    """
    searched = _searched_orders(search, max_order, deadline)
    found = searched.generators
    named = named_by_order(search.space, [g.observable for g in found], [g.order for g in found])
    names = unused_names(list(named), [constants])
    algebra = closed_algebra(solver_for(searched), names, searched.reached, deadline)
    if searched.is_whole and algebra.relations.weight_bound is None:
        return replace(algebra, scope="all")
    return algebra.stopped_by(searched.stops)


def _searched_orders(
    search: IntegralsByOrder, max_order: float | None, deadline: Deadline
) -> SearchedOrders:
    usual = _DEFAULT_ORDER if search.space.dimension > 3 else inf
    wanted, last = usual if max_order is None else max_order, None
    with deadline.stage(_ENDLESS_SHARE if wanted == inf and search.why_endless else _SHARE):
        if search.why_endless:
            search_up_to(search, wanted)
        else:
            last = _highest_weight(search, wanted)
    if last is not None:
        return SearchedOrders(search, wanted, last, True, ())
    reached = int(min(wanted, search.searched_order))
    stop = Stop("max_order", reached) if reached >= wanted else resource_stop(deadline)
    return SearchedOrders(search, wanted, reached, False, (stop,))


def _highest_weight(search: IntegralsByOrder, wanted: float) -> int | None:
    """Search up to ``wanted``. If that covers the whole algebra, return its highest weight."""
    reached = 0
    while (order := _next_difference(search, reached)) or not has_all_generators(search):
        if order is None:
            search_up_to(search, inf)
        elif reached >= wanted:
            return None
        step = search.searched_order if order is None else max(order, reached + reached // 6 + 2)
        if search.extend(reached := int(min(step, wanted))):
            return None
    orders = [g.order for g in search.generators]
    relations = (k for k, found in enumerate(search.at_order) if found.leading)
    last = max([*orders, *relations, sum(orders[-2:]) - 1 if len(orders) > 2 else 0])
    return last if last <= wanted and not search.extend(last) else None


def _next_difference(search: IntegralsByOrder, max_order: int) -> int | None:
    """
    Return the first order at which the monomials outside the leading ones are not as many as the
    Hilbert series says.
    """
    if not (orders := [g.order for g in search.generators if g.order <= max_order]):
        return None if search.space.dimension == 1 else 2
    ring, series = PolynomialRing(QQ, len(orders), "v"), search.hilbert_series()
    monomials = (m for found in search.at_order[: max_order + 1] for m in found.leading)
    leading = [ring({exponents_of_factors(m, len(orders)): 1}) for m in monomials]
    excess = quotient_series(ring.ideal(leading), orders, series.parent().gen()) - series
    return int(excess.numerator().valuation()) if excess else None

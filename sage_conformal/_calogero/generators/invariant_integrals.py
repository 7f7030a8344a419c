"""Generators of the invariant polynomial integrals, and a basis of products, order by order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from ..._algebra.kernel.matrices import independent_rows
from ..._observables.nodes import Observable, multiply_observables
from ..._reflection.hilbert import integral_counts
from ..._runtime.limits import check_memory
from ..._runtime.progress import progress
from .candidates import Candidates, Generator
from .top_values import PRIME, Span, TopValues

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The rising indices of some generators. At one order, tuples compare as their monomials do: in
#: the reverse lexicographic order in which the first generator is the least.
Monomial = tuple[int, ...]

_SPARE_POINTS, _LEAST_POINTS = 2, 32
_RESIDUE_BYTES = 100


class Level(NamedTuple):
    """What was found at one order."""

    #: The monomials whose top parts are independent of those of lesser ones, rising.
    basis: list[Monomial]
    #: The others whose divisors are all in a basis. Each leads a relation.
    leading: list[Monomial]
    #: The coefficient of the Hilbert series.
    allowed: int


class GeneratorSearch:
    """
    Compares top parts modulo a prime with the count that the Hilbert series allows. Reaching that
    count proves a basis complete.
    """

    def __init__(self, model: CalogeroModel) -> None:
        self.model, self.space = model, model.space
        self.generators: list[Generator] = []
        self.levels = [Level([()], [], 1)]
        #: The order up to which exact values have confirmed the leading monomials.
        self.confirmed = 0
        #: An order past which there is no new generator, once that is known.
        self.generator_bound: int | None = None
        self._candidates = Candidates(model)
        self._top: TopValues | None = None

    def extend(self, max_order: int) -> list[int]:
        """Search that far, and return the orders with fewer integrals than the series allows."""
        if orders := range(len(self.levels), max_order + 1):
            counts = integral_counts(self.model.group, max_order)
            try:
                for order in progress(orders, "searching order by order"):
                    level, found = self._search(order, counts)
                    self.generators, self.levels = self.generators + found, [*self.levels, level]
            finally:
                self._top = None
        levels = enumerate(self.levels[: max_order + 1])
        return [order for order, level in levels if len(level.basis) < level.allowed]

    def integrals(self, order: int) -> list[Observable]:
        """Return the basis of an order that has been searched, with the new generators last."""
        basis = sorted(self.levels[order].basis, key=lambda monomial: monomial[::-1])
        return list(map(self.product, basis))

    def order(self, monomial: Monomial) -> int:
        return sum(self.generators[index].order for index in monomial)

    def product(self, monomial: Monomial) -> Observable:
        powers = (self.generators[i].observable ** e for i, e in Counter(monomial).items())
        return multiply_observables(self.space, powers)

    def top_values(self, top: TopValues, monomials: Sequence[Monomial]) -> Any:
        """Return a row for each monomial."""

        @cache
        def values(monomial: Monomial) -> Any:
            if not monomial:
                return numpy.ones(top.count, dtype=numpy.int64)
            return values(monomial[1:]) * top(self.generators[monomial[0]].observable) % PRIME

        return numpy.array(list(map(values, monomials)), dtype=numpy.int64).reshape(-1, top.count)

    def _search(self, order: int, counts: Sequence[int]) -> tuple[Level, list[Generator]]:
        if not (wanted := counts[order]):
            return Level([], [], 0), []
        check_memory(f"the search at order {order}", wanted**2, _RESIDUE_BYTES, unit="numbers")
        size, products = wanted + _SPARE_POINTS, self._products(order)
        if (top := self._top) is None or top.count < size:
            ample = min(max(2 * wanted, _LEAST_POINTS), max(counts)) + _SPARE_POINTS
            top = self._top = TopValues.at_random(self.model, ample)
        rows = self.top_values(top, products)[:, :size]
        chosen = independent_rows(rows.tolist(), PRIME)
        basis, found = [products[i] for i in chosen], []
        if missing := wanted - len(basis):
            span = Span(rows[chosen])
            for candidate in self._candidates.of_order(order, self.generators, top, missing):
                if span.grows_by(candidate.values[:size]):
                    found.append(candidate.build())
                    self.space.atlas.keep(found[-1].observable)
                    if len(found) == missing:
                        break
        leading = sorted(set(products).difference(basis))
        basis += [(len(self.generators) + i,) for i in range(len(found))]
        return Level(basis, leading, wanted), found

    def _products(self, order: int) -> list[Monomial]:
        """Return, rising, those that no leading monomial of a lower order divides."""
        known = {monomial for level in self.levels for monomial in level.basis}
        products = (
            (index, *rest)
            for index, generator in enumerate(self.generators)
            for rest in self.levels[order - generator.order].basis
            if rest and index <= rest[0]
        )
        return [m for m in products if all(m[:i] + m[i + 1 :] in known for i in range(1, len(m)))]

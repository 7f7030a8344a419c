"""
The invariant polynomial integrals of a Calogero model, order by order.

The top part of such an integral is an invariant polynomial in the angular momenta, and the Hilbert
series counts those polynomials. So a basis is proved complete when its top parts are independent
modulo a prime, and as many as the Hilbert series says. Where products of earlier generators fall
short, :mod:`.candidates` supplies new ones. See "Generators" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..._algebra.kernel.matrices import independent_rows
from ..._classification.generators.by_order import Choice, Generator, IntegralsByOrder
from ..._observables.decisions import has_own_root, varies_with_region
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, Sum
from ..._reflection.hilbert import hilbert_series, integral_counts
from ..._runtime.limits import check_memory
from ..._runtime.progress import progress
from .candidates import Candidates
from .generator_bound import BOUNDED_RANK, generator_bound
from .ray_solver import RaySolver
from .rays import Rays
from .top_values import PRIME, ResidueSpan, TopValues

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

_SPARE_POINTS, _LEAST_POINTS = 2, 32
_RESIDUE_BYTES = 100


class InvariantIntegrals(IntegralsByOrder):
    noun, bound_name = "invariant polynomial integral", "the Hilbert series"

    def __init__(self, model: CalogeroModel) -> None:
        super().__init__(model.space, "I", has_regular_kinetic_term=True)
        self.model, self._candidates = model, Candidates(model)
        self.why_endless = None
        if model.group.rank > BOUNDED_RANK:
            self.why_endless = (
                f"the orders of the generators are bounded only through rank {BOUNDED_RANK}"
            )

    def _choices(self, orders: range) -> Iterator[Choice]:
        counts, top = integral_counts(self.model.group, orders[-1]), None
        for order in progress(orders, "searching order by order"):
            if not (wanted := counts[order]):
                yield Choice([], [], 0, True)
                continue
            check_memory(f"the search at order {order}", wanted**2, _RESIDUE_BYTES, unit="numbers")
            if top is None or top.count < wanted + _SPARE_POINTS:
                ample = min(max(2 * wanted, _LEAST_POINTS), max(counts)) + _SPARE_POINTS
                top = TopValues.at_random(self.model, ample)
            yield self._choice(order, wanted, top)

    def _choice(self, order: int, wanted: int, top: TopValues) -> Choice:
        """Choose independent products, and then new generators, until there are ``wanted``."""
        size, products = wanted + _SPARE_POINTS, self._open_products(order)
        rows = top.of_monomials(self.generators, products)[:, :size]
        chosen, found = independent_rows(rows.tolist(), PRIME), []
        if missing := wanted - len(chosen):
            span = ResidueSpan(rows[chosen])
            for candidate in self._candidates.of_order(order, self.generators, top, missing):
                if span.grows_by(candidate.values[:size]):
                    found.append(candidate.build())
                    self.space.atlas.keep(found[-1].observable)
                    if len(found) == missing:
                        break
        return Choice([products[i] for i in chosen], found, wanted, len(found) == missing)

    def confirm(self, max_order: int) -> None:
        rays = Rays(self.model, self)
        generators = [g.observable for g in self.generators if g.order <= max_order]
        values = rays.values(generators, rays.scalars(max_order, 1, top_only=True))
        solvers = {
            k % 2: RaySolver(rays, values, k, top_only=True) for k in (max_order - 1, max_order)
        }
        for order in range(self.confirmed + 1, max_order + 1):
            solvers[order % 2].reduced(order, self.at_order[order].leading)
            self.confirmed = order

    def are_counted(self, integrals: Sequence[Observable]) -> bool:
        return self.model.atlas.are_polynomial_integrals(integrals)

    def may_differ_by_region(self, integrals: Sequence[Observable]) -> bool:
        with_roots = list(filter(has_own_root, graph(*integrals)))
        return bool(with_roots) and varies_with_region(Sum(*with_roots))

    def in_counted_form(self, integral: Observable) -> Observable:
        """Move an invariant function of the coordinates to the orbit chart."""
        if isinstance(integral, Expanded):
            with suppress(ValueError):
                moved = Expanded(self.space, self.model.angular_ring.restricted(integral))
                return moved.with_facts(integral.commutes)
        return integral

    def remark(self, generators: Sequence[Generator] = ()) -> str:
        scope = "Only the integrals that the reflection group leaves invariant are counted."
        if all(g.kind == "casimir" for g in generators):
            return scope
        words = ", <word> is one from Dunkl operators" * any("<" in g.recipe for g in generators)
        return (
            f"{scope} In the origins, f1, f2, ... are the multiplets of the Liouville integrals "
            f"after 2H{words}, and [f, h]_S is a coupling."
        )

    def find_generator_bound(self) -> int:
        return generator_bound(self.model, self)

    def hilbert_series(self) -> Any:
        return hilbert_series(self.model.group)

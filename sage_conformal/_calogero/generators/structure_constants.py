"""
Products and brackets of monomials in the generators, written in the basis of the integrals.

The generators and the gradients are evaluated once along the rays. The values of each product or
bracket follow from those, and :mod:`.ray_solver` finds its coefficients. See "The algebra of a
Calogero model" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from ..._algebra.values.batches import Batch
from ..._classification.generators.by_order import GeneratorMonomial
from ..._observables.points import Point
from ..._runtime.progress import progress
from .ray_solver import BasisTerms, RaySolver
from .rays import Rays

MonomialPair = tuple[GeneratorMonomial, GeneratorMonomial]


def structure_constants(
    rays: Rays, products: Collection[GeneratorMonomial], brackets: Collection[MonomialPair]
) -> Iterator[tuple[Any, BasisTerms]]:
    """
    Yield each product, and each pair in ``brackets``, with its expression in the basis.

    The even weights come first, in rising order, and then the odd weights.
    """
    search = rays.search
    weights = {pair: search.order(pair[0] + pair[1]) - 1 for pair in brackets}
    if not (orders := sorted({*map(search.order, products), *weights.values()})):
        return
    generators = [g.observable for g in search.generators if g.order <= orders[-1]]
    values = rays.values(generators, rays.scalars(orders[-1], 1))
    gradients = _gradients(rays, sorted(set().union(*brackets)), max(weights.values(), default=0))
    # One parity at a time halves the memory.
    for some in filter(None, ([k for k in orders if k % 2 == parity] for parity in (0, 1))):
        solver = RaySolver(rays, values, some[-1])
        for order in progress(some, "solving weight by weight"):
            monomials = [monomial for monomial in products if search.order(monomial) == order]
            pairs = [pair for pair in brackets if weights[pair] == order]
            targets = [_bracket_values(rays, gradients[a], gradients[b], order) for a, b in pairs]
            found = solver.reduced(order, monomials, targets)
            yield from zip([*monomials, *pairs], found, strict=True)


def _gradients(
    rays: Rays, monomials: Sequence[GeneratorMonomial], max_order: int
) -> dict[GeneratorMonomial, list[Batch]]:
    functions, size = list(map(rays.search.product, monomials)), 2 * rays.search.space.dimension

    def question(point: Point) -> list[Batch]:
        return [entry for f in functions for entry in point.gradient(f)]

    entries = rays.evaluate(rays.scalars(max_order, 1), question) if monomials else []
    return {m: entries[i * size : (i + 1) * size] for i, m in enumerate(monomials)}


def _bracket_values(rays: Rays, left: Sequence[Batch], right: Sequence[Batch], order: int) -> Batch:
    space, scalars = rays.search.space, rays.scalars(order)
    a, b = (
        dict(zip(space.variables, map(scalars.restricted, f), strict=True)) for f in (left, right)
    )
    return space.structure.contract(a, b, scalars.constant)

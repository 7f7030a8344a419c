"""An upper bound on the number of integrals, from their jets modulo a prime."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import Any, NamedTuple

from flint import nmod_mpoly_ctx

from ..._algebra.values.scalars import Residues, UnluckyPoint
from ..._algebra.values.taylor import ResiduePolynomials
from ..._classification.ranks.sampling import Sampler
from ..._observables.nodes import Expanded
from ..._observables.points import Point, named_values, residue_point
from ..._runtime.deadlines import checked
from ..._runtime.limits import most_allowed
from .flows import Flows
from .prolongation import Prolongation, Slice

#: The coefficients of all the series together, past which no bound is computed.
_MOST_COEFFICIENTS = 2 * 10**8


class Bound(NamedTuple):
    """Jets up to ``depth``, at a point in each region, allow so many integrals up to each order."""

    points: list[dict[str, int]]
    prime: int
    depth: int
    counts: list[int]
    #: Whether each way in which roots depend on each other has its point. If not, it only guides.
    has_every_region: bool


def is_affordable(flows: Flows, two_s: int, order: int, most: int = _MOST_COEFFICIENTS) -> bool:
    return Slice(flows, two_s, not two_s).size(order) <= most_allowed(most)


def _sampler(flows: Flows) -> Sampler:
    """A root may stand in a bracket alone."""
    space = flows.space
    brackets = (Expanded(space, f) for f in space.structure.table.values() if f.roots())
    return Sampler([space.hamiltonian, *brackets], region=0)


def integral_bound(flows: Flows, two_s: int, order: int) -> Bound:
    sampler = _sampler(flows)
    points = sampler.points(len(sampler.choices))
    values = [{v.name: int(value) for v, value in point.given.items()} for point in points]
    found = [_settled(_counts(flows, two_s, order, point), order) for point in points]
    depths, counts = zip(*found, strict=True)
    prime, is_whole = sampler.residues.prime, sampler.has_every_region
    return Bound(values, prime, max(depths), list(map(max, zip(*counts, strict=True))), is_whole)


def recomputed(
    flows: Flows, two_s: int, order: int, points: Sequence[dict[str, int]], prime: int, depth: int
) -> int | None:
    """Return the bound that jets at these points give, if they are regular and deep enough."""
    sampler = _sampler(flows)
    if not sampler.has_every_region or len(points) != len(sampler.choices) or depth < order:
        return None
    residues, found = next(Residues.holding(sampler.numbers, prime)), []
    for values, choice in zip(points, sampler.choices, strict=True):
        integers = named_values([flows.space.hamiltonian], values)
        point = residue_point(flows.space, residues, integers, roots=choice)
        try:
            found.append(next(islice(_counts(flows, two_s, order, point), depth, None))[-1])
        except (KeyError, ZeroDivisionError, UnluckyPoint):
            return None
    return max(found)


def _settled(steps: Iterator[list[int]], order: int) -> tuple[int, list[int]]:
    """Past the order, a degree that changes nothing at a generic point is the last that could."""
    depth, counts = order + 1, next(islice(steps, order + 1, None))
    while (following := next(steps)) != counts:
        depth, counts = depth + 1, following
    return depth, counts


def _counts(flows: Flows, two_s: int, order: int, point: Point) -> Iterator[list[int]]:
    """Yield, for each degree of the jets, how many there are up to each order."""
    where, residues = Slice(flows, two_s, not two_s), point.scalars
    assert isinstance(residues, Residues)
    polynomials = ResiduePolynomials(residues, where.variable_count)
    jets = Prolongation(where, order, polynomials, point.given.__getitem__, point.roots.meanings)
    while True:
        orders = [solution.order for solution in jets.solutions]
        yield list(accumulate(map(orders.count, range(order + 1))))
        relations = list(_relations(jets.advance(), residues.prime))
        jets.solutions = [jets.combined(*relation) for relation in checked(relations)]


def _relations(remainders: Sequence[Any], prime: int) -> Iterator[tuple[int, dict[int, int]]]:
    """Yield the index of each that is cancelled by multiples of earlier ones, with those."""
    context = nmod_mpoly_ctx.get(("t", 1), prime, "lex")
    pivots: dict[tuple[int, ...], tuple[Any, Any]] = {}
    for index, row in enumerate(checked(remainders)):
        recipe = context.constant(0)
        while row and (pivot := pivots.get(row.monomial(0))):
            factor = row.coefficient(0)
            row, recipe = row - pivot[0] * factor, recipe - pivot[1] * factor
        if row:
            scale = pow(int(row.coefficient(0)), -1, prime)
            pivots[row.monomial(0)] = row * scale, (recipe + context.gen(0) ** index) * scale
        else:
            yield index, {int(i): int(weight) for (i,), weight in recipe.terms()}

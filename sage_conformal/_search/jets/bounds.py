"""
An upper bound on the number of integrals, from their jets modulo a prime.

A jet is a Taylor polynomial at a point, and its degree is called the depth here. An integral of
order k is fixed by its jet of depth k. So the dimension of the space of jets that solve the
equation of conservation, at any greater depth, bounds the number of integrals. A random point and a
prime can only raise that dimension. See "The number of integrals" in doc/proofs.md.
"""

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
from .flows import VectorFields
from .prolongation import Prolongation, Slice

#: No bound is computed if all the jets together would hold more coefficients than this.
_MOST_COEFFICIENTS = 2 * 10**8


class Bound(NamedTuple):
    """
    Upper bounds from the jets of some ``depth``, modulo a ``prime``. There is one of the ``points``
    for each region, that is, for each way in which the signs make roots depend on each other.
    """

    points: list[dict[str, int]]
    prime: int
    depth: int
    #: At index k, the most linearly independent integrals that there can be up to order k.
    counts: list[int]
    #: Whether every region has its point. If not, the counts guide a search but prove nothing.
    has_every_region: bool


def is_affordable(
    flows: VectorFields, two_s: int, order: int, most: int = _MOST_COEFFICIENTS
) -> bool:
    return Slice(flows, two_s, not two_s).size(order) <= most_allowed(most)


def _point_sampler(flows: VectorFields) -> Sampler:
    """Return a source of points for the roots in H, and for those that only a bracket has."""
    space = flows.space
    brackets = (Expanded(space, f) for f in space.structure.table.values() if f.roots())
    return Sampler([space.hamiltonian, *brackets], region=0)


def integral_bound(flows: VectorFields, two_s: int, order: int) -> Bound:
    sampler = _point_sampler(flows)
    points = sampler.points(len(sampler.choices))
    values = [{v.name: int(value) for v, value in point.given.items()} for point in points]
    found = [
        _stable_counts(_counts_by_depth(flows, two_s, order, point), order) for point in points
    ]
    depths, counts = zip(*found, strict=True)
    prime, is_whole = sampler.residues.prime, sampler.has_every_region
    return Bound(values, prime, max(depths), list(map(max, zip(*counts, strict=True))), is_whole)


def bound_from_certificate(
    flows: VectorFields,
    two_s: int,
    order: int,
    points: Sequence[dict[str, int]],
    prime: int,
    depth: int,
) -> int | None:
    """
    Return the bound up to this ``order`` that the data of a certificate give. Return ``None`` if a
    region lacks its point, a point is not regular, or the ``depth`` is below the order.
    """
    sampler = _point_sampler(flows)
    if not sampler.has_every_region or len(points) != len(sampler.choices) or depth < order:
        return None
    residues, found = next(Residues.holding(sampler.numbers, prime)), []
    for values, choice in zip(points, sampler.choices, strict=True):
        integers = named_values([flows.space.hamiltonian], values)
        point = residue_point(flows.space, residues, integers, roots=choice)
        try:
            steps = _counts_by_depth(flows, two_s, order, point)
            found.append(next(islice(steps, depth, None))[-1])
        except (KeyError, ZeroDivisionError, UnluckyPoint):
            return None
    return max(found)


def _stable_counts(steps: Iterator[list[int]], order: int) -> tuple[int, list[int]]:
    """
    Return the first depth past the ``order`` whose counts the next depth repeats, and those counts.
    At a generic point, no greater depth could then lower them.
    """
    depth, counts = order + 1, next(islice(steps, order + 1, None))
    while (following := next(steps)) != counts:
        depth, counts = depth + 1, following
    return depth, counts


def _counts_by_depth(
    flows: VectorFields, two_s: int, order: int, point: Point
) -> Iterator[list[int]]:
    """Yield, for the depths 0, 1, 2 and so on, the number of conserved jets up to each order."""
    where, residues = Slice(flows, two_s, not two_s), point.scalars
    assert isinstance(residues, Residues)
    polynomials = ResiduePolynomials(residues, where.variable_count)
    jets = Prolongation(where, order, polynomials, point.given.__getitem__, point.roots.meanings)
    while True:
        orders = [solution.order for solution in jets.solutions]
        yield list(accumulate(map(orders.count, range(order + 1))))
        relations = list(_vanishing_combinations(jets.advance(), residues.prime))
        jets.solutions = [jets.combined(*relation) for relation in checked(relations)]


def _vanishing_combinations(
    remainders: Sequence[Any], prime: int
) -> Iterator[tuple[int, dict[int, int]]]:
    """
    Yield the index of each remainder that multiples of earlier ones cancel, with those multiples.

    The remainders are sparse polynomials, and are eliminated as such, by their leading terms.
    ``dependent_rows`` would need a dense matrix, filled term by term in Python, which alone takes
    longer than this elimination. Nor does it return the multiples.
    """
    context = nmod_mpoly_ctx.get(("t", 1), prime, "lex")
    pivots: dict[tuple[int, ...], tuple[Any, Any]] = {}
    for index, row in enumerate(checked(remainders)):
        # The coefficient of t^i is the multiple of the remainder i that was added to the row.
        multiples = context.constant(0)
        while row and (pivot := pivots.get(row.monomial(0))):
            factor = row.coefficient(0)
            row, multiples = row - pivot[0] * factor, multiples - pivot[1] * factor
        if row:
            scale = pow(int(row.coefficient(0)), -1, prime)
            pivots[row.monomial(0)] = row * scale, (multiples + context.gen(0) ** index) * scale
        else:
            yield index, {int(i): int(weight) for (i,), weight in multiples.terms()}

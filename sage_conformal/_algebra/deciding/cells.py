"""
A rational point in every connected region of the complement of some real hypersurfaces.

This is the cylindrical decomposition of Collins, for open cells only. The variables are eliminated
one at a time, and sample points are then built up in the reverse order, between the real roots in
each variable. For open cells it is enough to project leading coefficients, discriminants and
resultants (McCallum 1993, Strzebonski 2000). See "Equality" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from math import comb
from random import Random

from flint import fmpq, fmpq_mpoly, fmpq_poly

from ..kernel.guarded import polynomial_factors

#: The work grows doubly exponentially, so it is given up past these sizes.
_MOST_CELLS = 3000
_MOST_POLYNOMIALS = 60
_MOST_TERMS = 30_000

#: A point: the value of each variable that matters, by its position in the ring.
Sample = dict[int, fmpq]


def cell_samples(polynomials: Iterable[fmpq_mpoly]) -> list[Sample] | None:
    """Return a point in each region where no polynomial vanishes, or ``None`` past the limits."""
    pending, levels = _separating_factors(polynomials), []
    while pending:
        degrees = [max(column) for column in zip(*(f.degrees() for f in pending), strict=True)]
        position = min((i for i, degree in enumerate(degrees) if degree), key=degrees.__getitem__)
        level = [f for f in pending if f.degrees()[position]]
        if (
            len(level) > _MOST_POLYNOMIALS
            or (projected := _projection_polynomials(level, position)) is None
        ):
            return None
        levels.append((position, level))
        pending = _separating_factors(
            [*(f for f in pending if not f.degrees()[position]), *projected]
        )
    random = Random(0)
    samples: list[Sample] = [{}]
    for position, level in reversed(levels):
        samples = [
            {**sample, position: value}
            for sample in samples
            for value in _between_roots([f.subs(sample) for f in level], position, random)
        ]
        if len(samples) > _MOST_CELLS:
            return None
    return samples


def _separating_factors(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """
    Return the irreducible factors, omitting sums of even monomials with positive coefficients,
    whose zeros separate no regions.
    """
    found = {
        str(factor): factor
        for polynomial in polynomials
        for factor, _ in polynomial_factors(polynomial)[1]
        if any(c < 0 or any(e % 2 for e in row) for row, c in factor.terms())
    }
    return list(found.values())


def _projection_polynomials(level: Sequence[fmpq_mpoly], position: int) -> list[fmpq_mpoly] | None:
    """
    Return the leading coefficients, discriminants and resultants in the variable at ``position``,
    or ``None`` if one of them may be too long.
    """
    pairs = [*combinations(level, 2), *((f, f.derivative(position)) for f in level)]
    if any(_resultant_terms(f, g, position) > _MOST_TERMS for f, g in pairs):
        return None
    variable = level[0].context().gen(position)
    leading = [f // variable ** f.degrees()[position] for f in level]
    return leading + [f.resultant(g, position) for f, g in pairs if g.degrees()[position]]


def _resultant_terms(f: fmpq_mpoly, g: fmpq_mpoly, position: int) -> int:
    """Return a bound on the number of terms of the resultant of two polynomials."""
    m, n = int(f.degrees()[position]), int(g.degrees()[position])
    others = sum(a + b > 0 for a, b in zip(f.degrees(), g.degrees(), strict=True)) - 1
    by_degree = comb(int(f.total_degree() * g.total_degree()) + others, others)
    return min(by_degree, comb(len(f) + n, n) * comb(len(g) + m, m)) if n else 0


def _between_roots(polynomials: Sequence[fmpq_mpoly], position: int, random: Random) -> list[fmpq]:
    """Return a random rational in each interval into which the real roots divide the line."""
    product = fmpq_poly([1])
    for f in polynomials:
        terms = {int(row[position]): c for row, c in f.terms()}
        product *= fmpq_poly([terms.get(e, 0) for e in range(max(terms) + 1)])
    roots = (product / product.gcd(product.derivative())).complex_roots()
    ends = sorted(
        (root.real.lower().fmpq(), root.real.upper().fmpq()) for root, _ in roots if root.imag == 0
    )
    outside = max((abs(end) for pair in ends for end in pair), default=0) + 1
    return [
        low + (high - low) * fmpq(random.randrange(300_000, 700_000), 1_000_003)
        for (_, low), (high, _) in pairwise([(0, -outside), *ends, (outside, 0)])
    ]

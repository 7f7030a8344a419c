"""
Scales of the generators that bring the coefficients of a table near to small integers.

Scaling the generators multiplies each coefficient by a monomial in the scales. So the exponent of a
prime in each coefficient is an affine function of that prime's exponents in the scales. These are
chosen for one prime at a time, so that the prime occurs little, above all in denominators.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import combinations, product
from typing import Any

import numpy
from sage.rings.rational_field import QQ

from ..._runtime.deadlines import Deadline, checked
from .tables import StructureTable

#: A prime in a denominator costs as much as this many in a numerator.
_DENOMINATOR_COST = 8
#: Larger primes are not sought in the coefficients.
_LARGEST_PRIME = 10**5
#: Scaling is allowed this many seconds, even if the deadline has passed.
_LEAST_SECONDS = 1


def rescaled(table: StructureTable, movable: Sequence[int], deadline: Deadline) -> StructureTable:
    """
    Return the table with the generators in ``movable`` scaled to give small coefficients.

    The small primes are treated first, in case the time runs out.
    """
    scales = [QQ.one()] * len(movable)
    with deadline.stage(1, _LEAST_SECONDS):
        table = _rationalized(table, movable)
        terms = _scaling_exponents(table, movable)
        powers = numpy.array([row for _, row in terms], int).reshape(len(terms), len(movable))
        for prime, nonzero in checked(sorted(_valuations([c for c, _ in terms]).items())):
            valuations = numpy.zeros(len(terms), int)
            valuations[list(nonzero)] = list(nonzero.values())
            exponents = _least_cost(valuations, powers)
            scales = [scale * QQ(prime) ** e for scale, e in zip(scales, exponents, strict=True)]
    return table.scaled(dict(zip(movable, scales, strict=True)))


def _valuations(coefficients: Sequence[Any]) -> dict[int, dict[int, int]]:
    """Return the nonzero exponents of primes, by the prime and the index of the coefficient."""
    found: dict[int, dict[int, int]] = defaultdict(dict)
    for place, number in enumerate(map(_content, checked(coefficients))):
        for part, sign in ((number.numer(), 1), (number.denom(), -1)):
            for prime, exponent in part.factor(limit=_LARGEST_PRIME):
                if prime < _LARGEST_PRIME:
                    found[int(prime)][place] = sign * int(exponent)
    return found


def _scaling_exponents(
    table: StructureTable, movable: Sequence[int]
) -> list[tuple[Any, list[int]]]:
    """Return each coefficient, with the exponent of each scale in the factor that it gains."""
    size = range(table.count)
    entries = [(f, [pair.count(k) for k in size]) for pair, f in table.brackets.items()]
    for relation in table.relations:
        leading = table.leading(relation)
        entries.append((relation / relation.dict()[leading], list(leading)))
    return [
        (c, [own[i] - row[i] for i in movable]) for f, own in entries for row, c in f.dict().items()
    ]


def _rationalized(table: StructureTable, movable: Sequence[int]) -> StructureTable:
    """Scale generators by irrational numbers, while that leaves fewer irrational coefficients."""
    terms = _scaling_exponents(table, movable)
    irrational = [(c, powers) for c, powers in terms if c not in QQ]
    moves = {(k, c**-e) for c, powers in irrational for k, e in enumerate(powers) if abs(e) == 1}
    left = {
        (k, s): sum(c * s ** powers[k] not in QQ for c, powers in terms) for k, s in checked(moves)
    }
    if not left or min(left.values()) >= len(irrational):
        return table
    k, scale = min(left, key=lambda move: (left[move], move[0], str(move[1])))
    return _rationalized(table.scaled({movable[k]: scale}), movable)


def _content(number: Any) -> Any:
    """Return the gcd of the rational coordinates of a number in its field."""
    return abs(QQ(number)) if number in QQ else reduce(lambda a, b: a.gcd(b), list(number))


def _least_cost(valuations: Any, powers: Any) -> list[int]:
    """
    Return the exponents of one prime in the scales.

    The cost is a convex function of the exponents, so take short steps for as long as it falls.
    """

    def cost(exponents: Sequence[int]) -> int:
        values = valuations + powers @ numpy.array(exponents, int)
        return int(numpy.maximum(values, -values * _DENOMINATOR_COST).sum())

    size = powers.shape[1]
    widest, lengths = (3, (1, -1, 2, -2)) if size <= 3 else (2, (1, -1))
    groups = [group for n in range(1, widest + 1) for group in combinations(range(size), n)]
    steps = [dict(zip(g, e, strict=True)) for g in groups for e in product(lengths, repeat=len(g))]
    best = [0] * size
    while steps:
        moved = ([e + step.get(i, 0) for i, e in enumerate(best)] for step in checked(steps))
        if cost(step := min(moved, key=cost)) >= cost(best):
            break
        best = step
    return best

"""Scales of the generators that bring the coefficients of a table near to small integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import combinations, product
from typing import Any

import numpy
from sage.rings.rational_field import QQ

from ..._runtime.deadlines import Deadline, checked
from .tables import Table

#: A prime in a denominator counts as so many in a numerator.
_DENOMINATOR_COST = 8
#: Larger primes are not sought in the coefficients.
_LARGEST_PRIME = 10**5
#: However late it is, so many seconds go to the scales.
_LEAST_SECONDS = 1


def rescaled(table: Table, movable: Sequence[int], deadline: Deadline) -> Table:
    """The small primes come first, in case the time runs out."""
    scales = [QQ.one()] * len(movable)
    with deadline.stage(1, _LEAST_SECONDS):
        table = _rationalized(table, movable)
        terms = _terms(table, movable)
        powers = numpy.array([row for _, row in terms], int).reshape(len(terms), len(movable))
        for prime, nonzero in checked(sorted(_valuations([c for c, _ in terms]).items())):
            valuations = numpy.zeros(len(terms), int)
            valuations[list(nonzero)] = list(nonzero.values())
            exponents = _least_cost(valuations, powers)
            scales = [scale * QQ(prime) ** e for scale, e in zip(scales, exponents, strict=True)]
    return table.scaled(dict(zip(movable, scales, strict=True)))


def _valuations(coefficients: Sequence[Any]) -> dict[int, dict[int, int]]:
    """Return those that are not zero, by the prime and the place."""
    found: dict[int, dict[int, int]] = defaultdict(dict)
    for place, number in enumerate(map(_content, checked(coefficients))):
        for part, sign in ((number.numer(), 1), (number.denom(), -1)):
            for prime, exponent in part.factor(limit=_LARGEST_PRIME):
                if prime < _LARGEST_PRIME:
                    found[int(prime)][place] = sign * int(exponent)
    return found


def _terms(table: Table, movable: Sequence[int]) -> list[tuple[Any, list[int]]]:
    """Return each coefficient, with the power of each scale that it takes."""
    size = range(table.count)
    entries = [(f, [pair.count(k) for k in size]) for pair, f in table.brackets.items()]
    for relation in table.relations:
        leading = table.leading(relation)
        entries.append((relation / relation.dict()[leading], list(leading)))
    return [
        (c, [own[i] - row[i] for i in movable]) for f, own in entries for row, c in f.dict().items()
    ]


def _rationalized(table: Table, movable: Sequence[int]) -> Table:
    """Take irrational factors into the generators, while that leaves fewer."""
    terms = _terms(table, movable)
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
    return abs(QQ(number)) if number in QQ else reduce(lambda a, b: a.gcd(b), list(number))


def _least_cost(valuations: Any, powers: Any) -> list[int]:
    """Return the exponents of one prime in the scales. Its cost is convex, so descend."""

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

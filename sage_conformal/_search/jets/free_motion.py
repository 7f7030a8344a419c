"""
The operator v.d/dx of a free particle: its kernel, and its inverse.

It forms sl(2) with x.d/dv, and both of those follow from that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb, prod
from operator import lt
from typing import Any

from ..._runtime.deadlines import checked


def tensor_count(dimension: int, order: int, turns: int) -> int:
    """Return how many :func:`flat_tensors` there are, by Weyl's formula."""
    if dimension < 2 or turns > order:
        return int(not turns and (dimension == 1 or not order))
    rows = comb(order + dimension - 1, order) * comb(turns + dimension - 2, turns)
    return rows * (order - turns + 1) // (order + 1)


def flat_tensors(
    x: Sequence[Any], v: Sequence[Any], order: int, turns: int, one: Any
) -> Iterator[Any]:
    """
    Yield a basis of the Killing tensors of degree ``order`` in v and ``turns`` in x: a product of
    velocities and angular momenta for each semistandard tableau with rows of those lengths.
    """

    @cache
    def angular(i: int, j: int) -> Any:
        return x[i] * v[j] - x[j] * v[i]

    for upper in combinations_with_replacement(range(len(x)), order) if turns <= order else ():
        later = range(upper[0] + 1 if turns else 0, len(x))
        for lower in checked(combinations_with_replacement(later, turns)):
            if all(map(lt, upper, lower)):
                yield prod([*map(angular, upper, lower), *(v[i] for i in upper[turns:])], start=one)


def free_eigenvalues(excess: int, order: int) -> list[int]:
    """Those of v.d/dx x.d/dv on functions of degree ``order`` in v, and ``excess`` more in x."""
    return [j * (excess + j + 1) for j in range(1, order + 1)]


def absorbed(
    source: Any, forward: Callable[[Any], Any], back: Callable[[Any], Any], values: Iterable[int]
) -> tuple[Any, Any]:
    """
    Return G and ``source + forward(G)``, which is zero if it can be. Each step removes one
    eigenspace of ``forward(back(.))``, whose nonzero ``values`` are given.
    """
    found = source * 0
    for value in checked(values):
        if not (step := back(source)):
            break
        step /= -value
        found, source = found + step, source + forward(step)
    return found, source

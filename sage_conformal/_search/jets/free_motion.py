"""
The operator v.d/dx of a free particle: its kernel, and its inverse.

Together with x.d/dv it generates sl(2), and the polynomials in x and v are sums of finite
representations. The kernel consists of their highest weight vectors, which are the Killing tensors
of flat space. The product of the two operators has known integer eigenvalues, so v.d/dx can be
inverted on its image without solving a linear system.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb, prod
from operator import lt
from typing import Any

from ..._runtime.deadlines import checked


def tensor_count(dimension: int, order: int, x_degree: int) -> int:
    """Return the number of tensors that :func:`flat_tensors` yields, by Weyl's formula."""
    if dimension < 2 or x_degree > order:
        return int(not x_degree and (dimension == 1 or not order))
    rows = comb(order + dimension - 1, order) * comb(x_degree + dimension - 2, x_degree)
    return rows * (order - x_degree + 1) // (order + 1)


def flat_tensors(
    x: Sequence[Any], v: Sequence[Any], order: int, x_degree: int, one: Any
) -> Iterator[Any]:
    """
    Yield a basis of the Killing tensors of degree ``order`` in v and ``x_degree`` in x.

    There is one for each semistandard tableau with two rows of those lengths. It is a product of
    an angular momentum for each column of two entries, and a velocity for each other column.
    """

    @cache
    def angular(i: int, j: int) -> Any:
        return x[i] * v[j] - x[j] * v[i]

    for upper in combinations_with_replacement(range(len(x)), order) if x_degree <= order else ():
        later = range(upper[0] + 1 if x_degree else 0, len(x))
        for lower in checked(combinations_with_replacement(later, x_degree)):
            if all(map(lt, upper, lower)):
                yield prod(
                    [*map(angular, upper, lower), *(v[i] for i in upper[x_degree:])], start=one
                )


def free_eigenvalues(excess: int, order: int) -> list[int]:
    """
    Return the eigenvalues j (excess + j + 1), for j from 1 to ``order``, of (v.d/dx)(x.d/dv) on the
    functions of degree ``order`` in v and of degree ``order + excess`` in x.
    """
    return [j * (excess + j + 1) for j in range(1, order + 1)]


def preimage_and_remainder(
    source: Any, forward: Callable[[Any], Any], back: Callable[[Any], Any], values: Iterable[int]
) -> tuple[Any, Any]:
    """
    Solve ``forward(G) = -source`` as far as possible. Return G and the remainder
    ``source + forward(G)``, which is zero if there is a solution.

    The ``values`` are the nonzero eigenvalues of ``forward(back(.))``. Each step removes one of
    the eigenspaces from the remainder.
    """
    found = source * 0
    for value in checked(values):
        if not (step := back(source)):
            break
        step /= -value
        found, source = found + step, source + forward(step)
    return found, source

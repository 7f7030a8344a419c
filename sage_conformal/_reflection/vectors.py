"""Roots and weights as sparse vectors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algebra.kernel.differentiation import Series, weighted_sum
from .._algebra.values.scalars import Scalars
from .._runtime.deadlines import checkpoint

#: A vector as the pairs (index, entry) of its nonzero entries, which are integers or elements of
#: QQ(sqrt(5)).
SparseVector = tuple[tuple[int, Any], ...]


def pairing(vector: SparseVector, x: Sequence[Any], scalars: Scalars) -> Any:
    """
    Return the scalar product of a vector with a point ``x``. For a path the series is cached, so
    that the forces and all the invariants share it.
    """
    if (is_path := isinstance(x[0], Series)) and vector in x[0].memo:
        return x[0].memo[vector]
    found = weighted_sum([(x[index], scalars.number(entry)) for index, entry in vector])
    return x[0].memo.setdefault(vector, found) if is_path else found


def overlap(left: SparseVector, right: SparseVector) -> Any:
    """Return the scalar product of two vectors."""
    entries = dict(left)
    return sum(entries[index] * entry for index, entry in right if index in entries)


def with_opposites(vectors: Sequence[SparseVector]) -> list[SparseVector]:
    return [*vectors, *(tuple((i, -entry) for i, entry in vector) for vector in vectors)]


def square(vector: SparseVector) -> Any:
    return sum(entry**2 for _, entry in vector)


def dense(vector: SparseVector, dimension: int) -> list[Any]:
    entries = dict(vector)
    return [entries.get(index, 0) for index in range(dimension)]


def reflect(vector: SparseVector, root: SparseVector, dimension: int) -> SparseVector:
    if not (along := overlap(vector, root)):
        return vector
    checkpoint()
    entries, shift = dense(vector, dimension), QQ(2) * along / square(root)
    for index, entry in root:
        entries[index] -= shift * entry
    return sparse(entries)


def sparse(entries: Iterable[Any]) -> SparseVector:
    return tuple((i, int(e) if e in ZZ else e) for i, e in enumerate(entries) if e)

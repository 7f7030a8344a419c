"""
Sparse matrices that act on stacks of scalars of any kind.

A stack (see ``batches``) plays the part of a vector. The entries of a matrix are a stack too,
listed row by row. For exact batches the same matrix acts at every point, so the values at all the
points are packed into long integers and multiplied at once (Kronecker substitution).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise, product
from math import lcm
from operator import mul
from typing import Any

import numpy
from flint import fmpq, fmpz

from ..._runtime.deadlines import checked
from ..kernel.differentiation import Jet, map_scalars
from .batches import Batch, Batches, object_array

#: The number of rows that are computed between two checks of the deadline.
_ROWS_PER_BLOCK = 64


class SparsityPattern:
    """The positions of the entries of a sparse matrix: the columns in each row. No row is empty."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.columns = numpy.concatenate(rows)
        #: The index of the first entry of each row, and finally the number of entries.
        self.starts = numpy.cumsum([0, *map(len, rows)])

    def operator(self, entries: Any) -> Any:
        """
        Return the matrix with these ``entries``, which acts on a stack by ``*``. A batch among the
        entries must have the same value at all points.
        """
        return map_scalars(lambda part: _SparseMatrix(self, part), entries)

    def row_sums(self, terms: Callable[[slice], Any]) -> Any:
        """
        Return the sum over each row, where ``terms`` gives the summands for a slice of entries.
        """
        blocks = (
            self.starts[i : i + _ROWS_PER_BLOCK + 1]
            for i in range(0, len(self.starts) - 1, _ROWS_PER_BLOCK)
        )
        sums = [
            numpy.add.reduceat(terms(slice(b[0], b[-1])), b[:-1] - b[0], axis=-1)
            for b in checked(blocks)
        ]
        return numpy.concatenate(sums, axis=-1)


class _SparseMatrix:
    __array_ufunc__ = None

    def __init__(self, pattern: SparsityPattern, entries: Any) -> None:
        self._pattern, self._entries = pattern, entries

    def __mul__(self, stack: Any) -> Any:
        if isinstance(stack, Jet):
            return stack.map(self.__mul__)
        pattern, entries = self._pattern, self._entries
        if not isinstance(stack, Batch):
            return pattern.row_sums(lambda s: entries[..., s] * stack[..., pattern.columns[s]])
        if not (entries.terms and stack.terms):
            return stack * 0
        if not stack.scalars.is_exact:
            return stack.map(_SparseMatrix(pattern, entries.terms[0]).__mul__)
        cuts = numpy.cumsum([len(array) for array in stack.terms.values()])[:-1]
        image = self._exact_product(stack.scalars, numpy.concatenate(list(stack.terms.values())))
        return Batch(stack.scalars, dict(zip(stack.terms, numpy.split(image, cuts), strict=True)))

    __rmul__ = __mul__

    @cached_property
    def _integers(self) -> list[tuple[Any, int]]:
        entries = self._entries
        return list(map(_cleared_denominators, entries.scalars.rational_parts(entries.terms[0][0])))

    def _exact_product(self, scalars: Batches, vectors: Any) -> Any:
        """
        Multiply the matrix with many vectors. Over a quadratic field, the rational and irrational
        parts of both are multiplied separately.
        """
        parts, result = list(map(_cleared_denominators, scalars.rational_parts(vectors))), 0
        for (i, (entries, m)), (j, (numbers, n)) in product(
            *map(enumerate, (self._integers, parts))
        ):
            image = numpy.frompyfunc(fmpq, 2, 1)(self._packed_product(entries, numbers), m * n)
            result = result + scalars.times_root_power(image, i + j)
        return result

    def _packed_product(self, entries: Any, vectors: Any) -> Any:
        """
        Multiply an integer matrix with many integer vectors. These are packed into a single vector
        of long integers, so that GMP does the inner loop.
        """
        pattern = self._pattern
        largest = [int(max(map(abs, array.flat))) for array in (entries, vectors)]
        size = (len(entries) * (largest[0] + 1) * largest[1]).bit_length() // 8 + 1
        half = 1 << 8 * size - 1

        def pack(numbers: Sequence[Any]) -> fmpz:
            digits = b"".join((int(n) + half).to_bytes(size, "little") for n in numbers)
            return fmpz(int.from_bytes(digits, "little"))

        bias = pack([0] * len(vectors))
        packed = object_array([pack(column) - bias for column in vectors.T])
        rows = []
        for start, end in checked(pairwise(pattern.starts)):
            total = sum(map(mul, entries[start:end], packed[pattern.columns[start:end]]), bias)
            digits = int(total).to_bytes(size * len(vectors), "little")
            parts = (digits[k : k + size] for k in range(0, len(digits), size))
            rows.append(object_array([int.from_bytes(part, "little") - half for part in parts]))
        return numpy.stack(rows, axis=-1)


def _cleared_denominators(array: Any) -> tuple[Any, int]:
    """
    Write an array of rationals over a common denominator; return ``(numerators, denominator)``.
    """
    denominator = fmpz(lcm(*{int(number.q) for number in array.flat}))
    return numpy.frompyfunc(lambda n: n.p * (denominator // n.q), 1, 1)(array), int(denominator)

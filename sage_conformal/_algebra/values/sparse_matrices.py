"""Sparse matrices that act on stacked scalars of any kind."""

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

#: Rows that are worked on between two checkpoints.
_ROWS = 64


class Pattern:
    """The columns of the entries of each row. No row is empty."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.columns = numpy.concatenate(rows)
        self.starts = numpy.cumsum([0, *map(len, rows)])

    def operator(self, entries: Any) -> Any:
        """Return a factor for stacks. Batches among the entries must be alike at all points."""
        return map_scalars(lambda part: _Operator(self, part), entries)

    def row_sums(self, terms: Callable[[slice], Any]) -> Any:
        """Add up the terms that belong to each range of entries."""
        blocks = (self.starts[i : i + _ROWS + 1] for i in range(0, len(self.starts) - 1, _ROWS))
        sums = [
            numpy.add.reduceat(terms(slice(b[0], b[-1])), b[:-1] - b[0], axis=-1)
            for b in checked(blocks)
        ]
        return numpy.concatenate(sums, axis=-1)


class _Operator:
    __array_ufunc__ = None

    def __init__(self, pattern: Pattern, entries: Any) -> None:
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
            return stack.map(_Operator(pattern, entries.terms[0]).__mul__)
        cuts = numpy.cumsum([len(array) for array in stack.terms.values()])[:-1]
        image = self._exact(stack.scalars, numpy.concatenate(list(stack.terms.values())))
        return Batch(stack.scalars, dict(zip(stack.terms, numpy.split(image, cuts), strict=True)))

    __rmul__ = __mul__

    @cached_property
    def _integers(self) -> list[tuple[Any, int]]:
        entries = self._entries
        return list(map(_cleared, entries.scalars.rational_parts(entries.terms[0][0])))

    def _exact(self, scalars: Batches, vectors: Any) -> Any:
        """Multiply each rational part of the entries with each of the vectors."""
        parts, result = list(map(_cleared, scalars.rational_parts(vectors))), 0
        for (i, (entries, m)), (j, (numbers, n)) in product(
            *map(enumerate, (self._integers, parts))
        ):
            image = numpy.frompyfunc(fmpq, 2, 1)(self._packed(entries, numbers), m * n)
            result = result + scalars.times_unit(image, i + j)
        return result

    def _packed(self, entries: Any, vectors: Any) -> Any:
        """Write all the vectors into one of long integers, so that GMP does the inner loop."""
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


def _cleared(array: Any) -> tuple[Any, int]:
    """Return the numerators over a common denominator, and that."""
    denominator = fmpz(lcm(*{int(number.q) for number in array.flat}))
    return numpy.frompyfunc(lambda n: n.p * (denominator // n.q), 1, 1)(array), int(denominator)

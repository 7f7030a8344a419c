"""Monomials of a given weighted degree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from ..._runtime.deadlines import checkpoint
from .normal_form import ONE, NormalForm
from .symbols import Symbol

#: Additions between two checkpoints.
_STRIDE = 100_000


def count_by_weight(weights: Sequence[int], bound: int) -> list[int]:
    """Return the number of monomials of each weight from 0 to ``bound``."""
    counts = [1] + [0] * bound
    for weight in weights:
        for total in range(weight, bound + 1):
            counts[total] += counts[total - weight]
            if not total % _STRIDE:
                checkpoint()
    return counts


def exponents_of_weight(weights: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """Yield the exponent vectors of weight ``total``, with the last exponent rising slowest."""
    if not weights or not total:
        if not total:
            yield (0,) * len(weights)
        return
    checkpoint()
    for exponent in range(total // weights[-1] + 1):
        for rest in exponents_of_weight(weights[:-1], total - exponent * weights[-1]):
            yield (*rest, exponent)


def monomials(functions: Sequence[NormalForm], degree: int) -> Iterator[NormalForm]:
    """Yield all products of ``degree`` of the ``functions``, with repetition."""
    for row in exponents_of_weight([1] * len(functions), degree) if degree >= 0 else ():
        yield prod((f**e for f, e in zip(functions, row, strict=True) if e), start=ONE)


def by_exponents(
    function: NormalForm, variables: Sequence[Symbol]
) -> dict[tuple[int, ...], NormalForm]:
    """Map each exponent vector in ``variables`` to its coefficient, in lexicographic order."""
    found = {}
    for monomial, coefficient in function.collect(set(variables).__contains__):
        powers = dict(zip(monomial.ring.generators, monomial.numerator.monomial(0), strict=True))
        found[tuple(int(powers.get(v, 0)) for v in variables)] = coefficient
    return dict(sorted(found.items(), key=lambda item: item[0]))


def exponents_of_factors(factors: Sequence[int], size: int) -> tuple[int, ...]:
    """Turn a monomial, given by the indices of its factors, into a vector of ``size`` exponents."""
    row = [0] * size
    for index in factors:
        row[index] += 1
    return tuple(row)

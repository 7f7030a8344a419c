"""Python loops over the terms of a FLINT polynomial, with checkpoints if the polynomial is long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..._runtime.deadlines import checked

#: The number of terms between two checkpoints. They take some hundredths of a second.
_STRIDE = 10_000


def exponents_in(polynomial: fmpq_mpoly) -> Iterable[tuple[int, ...]]:
    if (size := len(polynomial)) <= _STRIDE:
        return polynomial.monoms()
    strides = checked(range(0, size, _STRIDE))
    return (polynomial.monomial(i) for k in strides for i in range(k, min(k + _STRIDE, size)))


def terms_in(polynomial: fmpq_mpoly) -> Iterator[tuple[tuple[int, ...], fmpq]]:
    return zip(exponents_in(polynomial), polynomial.coeffs(), strict=True)


def from_terms(context: Any, terms: Mapping[tuple[int, ...], fmpq]) -> fmpq_mpoly:
    if len(terms) <= _STRIDE:
        return context.from_dict(terms)
    pairs, strides = iter(terms.items()), checked(range(0, len(terms), _STRIDE))
    return sum(context.from_dict(dict(islice(pairs, _STRIDE))) for _ in strides)

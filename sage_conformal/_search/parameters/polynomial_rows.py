"""Linear conditions whose coefficients are polynomials, as vectors over the rationals."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat

from ..._algebra.kernel.matrices import independent_rows

#: The nonzero coefficients, by the index of the unknown.
Row = dict[int, fmpq_mpoly]

_PRIME = 2**61 - 1


def _as_matrix(rows: Sequence[Row]) -> tuple[list[tuple[int, Any]], fmpz_mat]:
    """Return the terms, those of high degree first, and the rows as coprime integers."""
    entries = [{(i, m): c for i, f in row.items() for m, c in f.terms()} for row in rows]
    terms = sorted(set().union(*entries), key=lambda term: (-sum(term[1]), term))
    place, matrix = {term: j for j, term in enumerate(terms)}, fmpz_mat(len(rows), len(terms))
    for i, row in enumerate(entries):
        content = reduce(fmpq.gcd, row.values(), fmpq(0))
        for term, c in row.items():
            matrix[i, place[term]] = (c / content).p
    return terms, matrix


def independent(rows: Sequence[Row]) -> tuple[list[Row], int]:
    """Return a basis modulo a prime, and the number of terms. A lost condition does no harm."""
    terms, matrix = _as_matrix(rows)
    return [rows[i] for i in independent_rows(matrix, _PRIME)], len(terms)


def interreduced(rows: Sequence[Row]) -> list[Row]:
    """Return the echelon form over the rationals."""
    terms, matrix = _as_matrix(rows)
    if not terms:
        return []
    context = next(f for row in rows for f in row.values()).context()
    form, rank = fmpq_mat(matrix).rref()
    reduced = []
    for coefficients in form.tolist()[:rank]:
        groups: dict[int, dict[Any, fmpq]] = {}
        for (i, monomial), c in zip(terms, coefficients, strict=True):
            if c:
                groups.setdefault(i, {})[monomial] = c
        reduced.append({i: context.from_dict(group) for i, group in groups.items()})
    return reduced

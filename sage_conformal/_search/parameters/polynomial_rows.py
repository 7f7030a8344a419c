"""
Linear conditions whose coefficients are polynomials, as vectors over the rationals.

Such a vector has an entry for each pair of an unknown and a monomial. Row operations with rational
factors keep the solutions for all values of the parameters, so they simplify without any cases.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat

from ..._algebra.kernel.matrices import independent_rows

#: The nonzero coefficients of one linear condition, by the index of the unknown.
PolynomialRow = dict[int, fmpq_mpoly]

_PRIME = 2**61 - 1


def _integer_matrix(rows: Sequence[PolynomialRow]) -> tuple[list[tuple[int, Any]], fmpz_mat]:
    """
    Return the columns as pairs of an unknown and a monomial, by falling degree, and the matrix.
    Each row is scaled to coprime integers.
    """
    entries = [{(i, m): c for i, f in row.items() for m, c in f.terms()} for row in rows]
    terms = sorted(set().union(*entries), key=lambda term: (-sum(term[1]), term))
    place, matrix = {term: j for j, term in enumerate(terms)}, fmpz_mat(len(rows), len(terms))
    for i, row in enumerate(entries):
        content = reduce(fmpq.gcd, row.values(), fmpq(0))
        for term, c in row.items():
            matrix[i, place[term]] = (c / content).p
    return terms, matrix


def independent_conditions(rows: Sequence[PolynomialRow]) -> tuple[list[PolynomialRow], int]:
    """
    Return the rows that are independent of earlier ones modulo a prime, and the number of columns.
    An unlucky prime may drop a condition, which only leaves more candidates.
    """
    terms, matrix = _integer_matrix(rows)
    return [rows[i] for i in independent_rows(matrix, _PRIME)], len(terms)


def interreduced(rows: Sequence[PolynomialRow]) -> list[PolynomialRow]:
    """Return the nonzero rows of the reduced echelon form over the rationals."""
    terms, matrix = _integer_matrix(rows)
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

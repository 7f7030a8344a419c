"""
Gaussian elimination over any of the package's scalars.

Matrices of rationals, or of residues modulo a prime, go to FLINT. All others are eliminated in
Python, where the argument ``is_pivot`` decides which entries count as nonzero.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, nmod, nmod_mat

from ..._runtime.deadlines import checked
from ..._runtime.forks import in_child

Rows = Sequence[Sequence[Any]]

#: The number of operations, ``height * width * min(height, width)``, up to which no child is
#: forked.
_QUICK_ELIMINATION = 700**3


def echelon(
    rows: Rows, is_pivot: Callable[[Any], bool] = bool
) -> tuple[list[list[Any]], list[int]]:
    """Return the nonzero rows of the reduced echelon form, and their pivot columns."""
    if not rows or not rows[0]:
        return [], []
    corner = rows[0][0]
    if isinstance(corner, nmod) or all(isinstance(e, fmpq) for row in rows for e in row):
        matrix = nmod_mat(rows, corner.modulus()) if isinstance(corner, nmod) else fmpq_mat(rows)
        form, rank = matrix.rref()
        reduced = form.tolist()[:rank]
        return reduced, [next(j for j, entry in enumerate(row) if entry != 0) for row in reduced]

    pending = [list(row) for row in rows]
    reduced, pivots = [], []
    for column in range(len(rows[0])):
        found = next((i for i, row in enumerate(pending) if is_pivot(row[column])), None)
        if found is None:
            continue
        row = pending.pop(found)
        scale = row[column] ** -1
        row = [entry * scale for entry in row]
        for other in checked(pending + reduced):
            if is_pivot(factor := other[column]):
                other[column:] = [
                    a - b * factor for a, b in zip(other[column:], row[column:], strict=True)
                ]
        reduced.append(row)
        pivots.append(column)
    return reduced, pivots


def solve(rows: Rows, right: Rows, is_pivot: Callable[[Any], bool] = bool) -> list[list[Any]]:
    """Return the unique ``X`` with ``rows * X = right``, or raise ZeroDivisionError."""
    unknowns = len(rows[0])
    reduced, pivots = echelon([[*a, *b] for a, b in zip(rows, right, strict=True)], is_pivot)
    if pivots != list(range(unknowns)):
        raise ZeroDivisionError("the linear system has no unique solution")
    return [row[unknowns:] for row in reduced]


def independent_rows(rows: Any, prime: int | None = None) -> list[int]:
    """
    Return the indices of the rows that are not linear combinations of earlier rows.

    With a ``prime``, the entries are integers, ``rows`` may be a FLINT matrix, and the elimination
    is modulo that prime. Rows that are independent modulo a prime are independent over the
    rationals too.
    """
    if prime is None:
        if not len(rows) or not len(rows[0]) or not isinstance(corner := rows[0][0], nmod):
            return in_child_if_large(rows, lambda: echelon(list(zip(*rows, strict=True)))[1])
        prime = corner.modulus()
    matrix = nmod_mat(rows, prime)

    def pivots() -> list[int]:
        (form, rank), columns = matrix.transpose().rref(), iter(range(matrix.nrows()))
        return [next(j for j in columns if form[i, j]) for i in range(rank)]

    return _run_elimination(matrix.nrows(), matrix.ncols(), pivots)


def dependent_rows(rows: Rows) -> dict[int, list[int]]:
    """
    Map the index of each row that depends on earlier rows to the indices of the independent rows
    that occur in its linear combination.
    """

    def supports() -> dict[int, list[int]]:
        reduced, pivots = echelon(list(zip(*rows, strict=True)))
        return {
            j: [pivot for pivot, row in zip(pivots, reduced, strict=True) if row[j] != 0]
            for j in sorted(set(range(len(rows))).difference(pivots))
        }

    return in_child_if_large(rows, supports)


def in_child_if_large(rows: Rows, eliminate: Callable[[], Any]) -> Any:
    """
    Return ``eliminate()``, computed in a child process if the matrix ``rows`` is large.

    FLINT's elimination cannot be interrupted, but a child can be killed.
    """
    return _run_elimination(len(rows), len(rows[0]) if len(rows) else 0, eliminate)


def _run_elimination(height: int, width: int, eliminate: Callable[[], Any]) -> Any:
    is_long = height * width * min(height, width) > _QUICK_ELIMINATION
    return in_child("a linear system", eliminate) if is_long else eliminate()

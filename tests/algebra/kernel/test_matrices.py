"""Gaussian elimination over each kind of scalar, against Sage's matrices."""

from fractions import Fraction
from random import Random

import pytest
from flint import fmpq, nmod
from sage.all import GF, QQ, ZZ, matrix

from sage_conformal._algebra.kernel.matrices import dependent_rows, echelon, independent_rows, solve

PRIME = 7
#: Each scalar with its field in Sage. FLINT eliminates the first two, and Python the third.
SCALARS = {
    "fmpq": (fmpq, QQ),
    "nmod": (lambda n: nmod(n, PRIME), GF(PRIME)),
    "Fraction": (Fraction, QQ),
}
each_scalar = pytest.mark.parametrize("scalar, field", SCALARS.values(), ids=SCALARS)


def integer_rows(random: Random) -> list[list[int]]:
    """Return eight rows of rank at most four, with dependent rows among the independent ones."""
    a, b, c, d = matrix(ZZ, 4, 6, lambda i, j: random.randint(-9, 9))
    rows = [0 * a, a, b, 2 * a - 3 * b, c, -c, a + PRIME * d, b + d]
    return [list(map(int, row)) for row in rows]


def converted(rows, scalar):
    return [list(map(scalar, row)) for row in rows]


def in_sage(rows, field):
    return matrix(field, converted(rows, lambda entry: QQ(str(entry))))


@each_scalar
def test_the_echelon_form(scalar, field, random):
    rows = integer_rows(random)
    (reduced, pivots), expected = echelon(converted(rows, scalar)), matrix(field, rows).rref()
    assert in_sage(reduced, field) == expected[: expected.rank()]
    assert tuple(pivots) == expected.pivots()


@each_scalar
def test_independent_rows(scalar, field, random):
    rows = integer_rows(random)
    assert tuple(independent_rows(converted(rows, scalar))) == matrix(field, rows).pivot_rows()


def test_independent_rows_modulo_a_prime(random):
    """The seventh row equals the second modulo the prime, but not over the rationals."""
    rows = integer_rows(random)
    found = tuple(independent_rows(rows, PRIME))
    assert found == matrix(GF(PRIME), rows).pivot_rows() != matrix(QQ, rows).pivot_rows()


@each_scalar
def test_dependent_rows(scalar, field, random):
    rows = integer_rows(random)
    A = matrix(field, rows)
    basis = A.pivot_rows()
    expected = {
        j: [basis[i] for i in A.matrix_from_rows(basis).solve_left(row).support()]
        for j, row in enumerate(A)
        if j not in basis
    }
    assert dependent_rows(converted(rows, scalar)) == expected


@each_scalar
def test_only_a_unique_solution_is_returned(scalar, field):
    rows, right = [[0, 2], [3, 1], [3, 3]], [[1, 4], [5, 0], [6, 4]]
    found = solve(converted(rows, scalar), converted(right, scalar))
    assert in_sage(found, field) == matrix(field, rows).solve_right(matrix(field, right))
    for no_solution_or_many in ([[1], [3]], [[1], [2]]):
        with pytest.raises(ZeroDivisionError, match="no unique solution"):
            solve(converted([[1, 2], [2, 4]], scalar), converted(no_solution_or_many, scalar))


def test_no_rows_and_empty_rows():
    assert independent_rows([]) == independent_rows([[], []]) == []
    assert dependent_rows([]) == {} and dependent_rows([[], []]) == {0: [], 1: []}

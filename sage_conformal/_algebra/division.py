"""
Common factors, factorizations and remainders of FLINT polynomials.

A short polynomial of high degree can have a vast quotient, as x^1000 - 1 has by x - 1. No estimate
tells when, so a step that may pass the memory limit, or take long, is made in a child process.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb

from flint import fmpq, fmpq_mpoly

from .._forks import in_child
from .._limits import memory_budget
from .products import TERM_BYTES, monomial_count

#: Up to this total degree and so many terms, a step is quick and small.
_LOW_DEGREE, _FEW_TERMS = 40, 20_000
#: A step that may make this many terms is not trusted.
_MANY_TERMS = 2_000_000
#: The degree in one variable, and the monomials for each term, from which a polynomial is sparse.
_HIGH_DEGREE, _SPARSE = 64, 10_000
_FACTORED_DEGREE, _FACTORED_TERMS = 150, 3000


def cancelled(left: fmpq_mpoly, right: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    """Return the monic gcd, and the quotients of both by it."""
    if len(right) > 1 and _may_swell(left, right):
        return polynomials_in_child("a common factor", left, lambda: _cancelled(left, right))
    return _cancelled(left, right)


def _cancelled(left: fmpq_mpoly, right: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    common = left.gcd(right)
    return (common, left, right) if common.is_one() else (common, left / common, right / common)


def _may_swell(left: fmpq_mpoly, right: fmpq_mpoly) -> bool:
    if len(left) <= 1:
        return False
    if (terms := len(left) + len(right)) > _FEW_TERMS:
        if terms > _MANY_TERMS or 8 * terms * TERM_BYTES > memory_budget():
            return True
    elif left.total_degree() <= _LOW_DEGREE and right.total_degree() <= _LOW_DEGREE:
        return False
    pairs = zip(left.degrees(), right.degrees(), strict=True)
    shared = [int(max(pair)) for pair in pairs if min(pair) > 0]
    degree = int(max(left.total_degree(), right.total_degree()))
    cells = monomial_count(shared, degree)
    if max(shared, default=0) < _HIGH_DEGREE:
        return cells > max(_MANY_TERMS, _SPARSE * terms)
    whole = max(monomial_count(list(map(int, f.degrees())), degree) for f in (left, right))
    return min(cells * terms, max(whole, cells * (max(shared) // _SPARSE))) > _MANY_TERMS


def factorization(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Return the content, and the irreducible factors with their exponents."""
    if len(polynomial) <= 1 or (
        len(polynomial) <= _FACTORED_TERMS and polynomial.total_degree() <= _FACTORED_DEGREE
    ):
        return polynomial.factor()

    def as_text() -> tuple[fmpq, list[tuple[str, int]]]:
        content, factors = polynomial.factor()
        return content, [(str(factor), exponent) for factor, exponent in factors]

    content, factors = in_child("a factorization", as_text)
    return content, [(fmpq_mpoly(text, polynomial.context()), e) for text, e in factors]


def remainder(polynomial: fmpq_mpoly, equation: fmpq_mpoly, steps: int) -> fmpq_mpoly:
    """Return it for a monic equation, whose leading term divides no term more than so often."""
    most = len(polynomial) * comb(len(equation) - 2 + steps, steps)
    if len(equation) > 2 and most > _MANY_TERMS and most * TERM_BYTES > memory_budget():
        what = "the reduction of a power of a root or sine"
        return polynomials_in_child(what, equation, lambda: [polynomial % equation])[0]
    return polynomial % equation


def polynomials_in_child(
    what: str, like: fmpq_mpoly, compute: Callable[[], Sequence[fmpq_mpoly]]
) -> list[fmpq_mpoly]:
    """FLINT's polynomials do not pickle, so they come back as text, which FLINT reads."""
    texts = in_child(what, lambda: list(map(str, compute())))
    return [fmpq_mpoly(text, like.context()) for text in texts]

"""
Common factors, factorizations, quotients and substitutions of FLINT polynomials.

FLINT cannot be interrupted, and aborts when memory runs out. A short polynomial of high degree can
have a vast quotient, as x^1000 - 1 has by x - 1, and no estimate tells when that happens. So each
operation here looks at the degrees and the numbers of terms, and runs in a child process if it may
pass the memory limit or take long. The thresholds below choose where a result is computed, and do
not change the result.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import comb, inf
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..._runtime.forks import in_child
from ..._runtime.limits import memory_budget, room
from .products import TERM_BYTES, check_power, monomial_count, product_size

#: Up to this total degree and this number of terms, an operation is quick and small.
_LOW_DEGREE, _FEW_TERMS = 40, 20_000
#: An operation that may produce more terms than this is risky.
_MANY_TERMS = 2_000_000
#: The degree in one variable that counts as high for a gcd, and the ratio of possible monomials to
#: actual terms above which polynomials count as sparse.
_HIGH_DEGREE, _SPARSE = 64, 10_000
#: The ratio below which polynomials count as dense, and the number of terms of a short dividend.
_DENSE, _SHORT = 40, 500
#: If both the degree and the number of terms exceed this, long coefficients make a gcd slow.
_SLOW_DEGREE = 5000
#: A substitution is quick up to these degrees of the polynomial and of the result.
_COMPOSED_DEGREE, _QUICK_DEGREE = 12, 7500
#: A factorization is quick up to this degree and this number of terms.
_FACTORED_DEGREE, _FACTORED_TERMS = 150, 3000


def gcd_with_cofactors(left: fmpq_mpoly, right: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    """Return ``(g, left/g, right/g)``, where ``g`` is the monic gcd of the two polynomials."""
    if len(right) > 1 and _is_risky_gcd(left, right):
        found: Sequence[fmpq_mpoly] = _polynomials_from_child(
            "a common factor", left, partial(_gcd_and_cofactors, left, right)
        )
    else:
        found = _gcd_and_cofactors(left, right)
    return found if len(found) > 1 else (found[0], left, right)


def _gcd_and_cofactors(left: fmpq_mpoly, right: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    """Return ``(g, left/g, right/g)`` for the gcd ``g``, or only ``(g,)`` if the gcd is 1."""
    common = left.gcd(right)
    return (common,) if common.is_one() else (common, left / common, right / common)


def _is_risky_gcd(left: fmpq_mpoly, right: fmpq_mpoly) -> bool:
    """Return whether the gcd or its cofactors may take too much memory or time."""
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
    possible_terms = monomial_count(shared, degree)
    if max(shared, default=0) < _HIGH_DEGREE:
        return possible_terms > max(_MANY_TERMS, _SPARSE * terms)
    if min(max(shared), terms) > _SLOW_DEGREE:
        return True
    if possible_terms < _DENSE * terms and room() == inf:
        return False
    whole = max(monomial_count(list(map(int, f.degrees())), degree) for f in (left, right))
    is_vast = min(possible_terms * terms, whole) > _MANY_TERMS
    return is_vast or max(shared) > _MANY_TERMS // _DENSE


def polynomial_factors(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Return the content, and the irreducible factors with their exponents."""
    if len(polynomial) <= 1 or (len(polynomial) <= _FACTORED_TERMS and _has_low_degree(polynomial)):
        return polynomial.factor()

    def as_text() -> tuple[fmpq, list[tuple[str, int]]]:
        content, factors = polynomial.factor()
        return content, [(str(factor), exponent) for factor, exponent in factors]

    content, factors = in_child("a factorization", as_text)
    return content, [(fmpq_mpoly(text, polynomial.context()), e) for text, e in factors]


def _has_low_degree(polynomial: fmpq_mpoly) -> bool:
    """Return whether the degree allows quick factoring. In one variable it may be higher."""
    degree = polynomial.total_degree()
    return degree <= _FACTORED_DEGREE or (
        degree <= 4 * _FACTORED_DEGREE and sum(map(bool, polynomial.degrees())) == 1
    )


def remainder(polynomial: fmpq_mpoly, equation: fmpq_mpoly) -> fmpq_mpoly:
    """Return ``polynomial`` modulo the equation of a root, a sine or an algebraic number."""
    if len(equation) > 2 and _has_long_quotient(polynomial, equation):
        what = "the reduction of a power of a root or sine"
        return _polynomials_from_child(what, equation, lambda: [polynomial % equation])[0]
    return polynomial % equation


def divided(polynomial: fmpq_mpoly, divisor: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    """Return the quotient and the remainder."""
    if len(divisor) > 1 and _has_long_quotient(polynomial, divisor):
        return _polynomials_from_child("a quotient", divisor, lambda: divmod(polynomial, divisor))
    return divmod(polynomial, divisor)


def _has_long_quotient(polynomial: fmpq_mpoly, divisor: fmpq_mpoly) -> bool:
    """
    Return whether a bound on the number of terms of the quotient exceeds the memory budget.

    The bound is far too high for low degrees, so there it is heeded only under a memory cap.
    """
    if len(polynomial) < _SHORT and polynomial.total_degree() <= _LOW_DEGREE:
        return False
    pairs = zip(polynomial.degrees(), divisor.monomial(0), strict=True)
    steps = max(min(int(degree // e) for degree, e in pairs if e), 0)
    if steps <= _LOW_DEGREE and room() == inf:
        return False
    most = len(polynomial) * comb(len(divisor) - 1 + steps, steps)
    return most > _MANY_TERMS and most * TERM_BYTES > memory_budget()


def composed(polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly], context: Any) -> fmpq_mpoly:
    """Substitute ``images`` for the variables. The images and the result lie in ``context``."""
    if polynomial.total_degree() > _COMPOSED_DEGREE or max(map(len, images)) > _LOW_DEGREE:
        degrees = zip(images, map(int, polynomial.degrees()), strict=True)
        if powers := [(image, e) for image, e in degrees if e > 0 and len(image) > 1]:
            for image, exponent in powers:
                check_power(image, exponent)
            degree = max(e * int(image.total_degree()) for image, e in powers)
            if product_size(powers) > _MANY_TERMS or degree > _QUICK_DEGREE:
                compute = partial(polynomial.compose, *images, ctx=context)
                return _polynomials_from_child("a substitution", images[0], lambda: [compute()])[0]
    return polynomial.compose(*images, ctx=context)


def _polynomials_from_child(
    what: str, like: fmpq_mpoly, compute: Callable[[], Sequence[fmpq_mpoly]]
) -> list[fmpq_mpoly]:
    """
    Compute polynomials with the same context as ``like`` in a child process.

    FLINT's polynomials do not pickle, so they come back as text, which FLINT parses.
    """
    texts = in_child(what, lambda: list(map(str, compute())))
    return [fmpq_mpoly(text, like.context()) for text in texts]

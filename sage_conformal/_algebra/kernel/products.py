"""
Products and powers of FLINT polynomials that respect the memory limit and Ctrl-C.

The cost of a product is measured in pairs of terms, one from each factor. If a product is too long
or too large for one call into FLINT, the longer factor is split as ``m*a + b`` with a monomial
``m``, and the halves are multiplied in turn. Between these steps come a checkpoint and a check of
the memory.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import comb, prod

import flint
from flint import fmpq_mpoly

from ..._runtime.deadlines import checkpoint
from ..._runtime.limits import available_cores, check_memory, memory_budget, room

#: Pairs of terms below which a product needs no precaution.
_SMALL_PRODUCT = 50_000
#: The most pairs of terms in one call into FLINT, which cannot be interrupted: about a second.
_LARGEST_STEP = 150_000_000
#: The slowdown for coefficients longer than a machine word, the bits of a word, and the number of
#: pairs for each possible monomial above which a product counts as dense.
_LONG_COEFFICIENTS, _WORD_BITS, _DENSE = 5, 63, 32
#: Memory of a term with a word-sized coefficient, FLINT's working space included.
TERM_BYTES = 64
#: ``TERM_BYTES`` covers the exponents of this many variables. Each further variable adds a byte.
_VARIABLES_IN_A_TERM = 24
#: The address space that a thread reserves for its stack and its heap.
_THREAD_BYTES = 200 * 10**6


def multiply(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    """Return the product, in steps short enough to interrupt and small enough to hold."""
    checkpoint()
    if len(left) * len(right) < _SMALL_PRODUCT:
        return left * right
    term_bytes = TERM_BYTES + max(left.context().nvars() - _VARIABLES_IN_A_TERM, 0)
    term_bytes += (_coefficient_bits(left) + _coefficient_bits(right)) // 8
    capacity = max(memory_budget() // term_bytes, _SMALL_PRODUCT)
    with _all_cores():
        return _multiply_in_steps(left, right, capacity, term_bytes)


def _multiply_in_steps(
    left: fmpq_mpoly, right: fmpq_mpoly, capacity: int, term_bytes: int
) -> fmpq_mpoly:
    checkpoint()
    if len(left) < len(right):
        left, right = right, left
    pairs = len(left) * len(right)
    if _is_one_step(left, right, pairs) and (
        pairs <= capacity or _monomial_bound(left, right) <= capacity
    ):
        return left * right
    monomial, high, low = _halves(left)
    first = _multiply_in_steps(high, right, capacity, term_bytes)
    check_memory("a product", len(first) * len(left) // (2 * len(high)), term_bytes)
    product = first * monomial + _multiply_in_steps(low, right, capacity, term_bytes)
    check_memory("a product", len(product), term_bytes)
    return product


def _is_one_step(left: fmpq_mpoly, right: fmpq_mpoly, pairs: int) -> bool:
    """
    Return whether a product is quick enough for one call into FLINT.

    Long coefficients make a product slower, unless it is so dense that FLINT packs it.
    """
    if pairs <= _LARGEST_STEP // _LONG_COEFFICIENTS:
        return True
    possible_terms = prod(
        int(a + b) + 1 for a, b in zip(left.degrees(), right.degrees(), strict=True)
    )
    is_short = max(_coefficient_bits(left), _coefficient_bits(right)) < _WORD_BITS
    return pairs <= _LARGEST_STEP and (is_short or possible_terms * _DENSE < pairs)


def _halves(polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """Return ``m, a, b`` with ``polynomial = m*a + b`` and neither part zero."""
    first, middle, last = (
        polynomial.monomial(i) for i in (0, len(polynomial) // 2, -1 % len(polynomial))
    )
    # In lexicographic order the exponents of the first varying generator decrease.
    index = next(i for i, (a, b) in enumerate(zip(first, last, strict=True)) if a != b)
    monomial = polynomial.context().gen(index) ** max(middle[index], last[index] + 1)
    return monomial, *divmod(polynomial, monomial)


def _monomial_bound(left: fmpq_mpoly, right: fmpq_mpoly) -> int:
    degrees = [int(a + b) for a, b in zip(left.degrees(), right.degrees(), strict=True)]
    return monomial_count(degrees, int(left.total_degree() + right.total_degree()))


def product_size(powers: Sequence[tuple[fmpq_mpoly, int]]) -> int:
    """Bound the number of terms in the product of the ``f^e``, for pairs ``(f, e)`` in one ring."""
    degrees = zip(*([e * int(d) for d in f.degrees()] for f, e in powers), strict=True)
    return min(
        prod(comb(len(f) + e - 1, e) for f, e in powers),
        monomial_count(list(map(sum, degrees)), sum(e * int(f.total_degree()) for f, e in powers)),
    )


def monomial_count(degrees: list[int], total_degree: int) -> int:
    """Bound the number of monomials with the given partial and total degrees."""
    used = [degree for degree in degrees if degree > 0]
    return min(prod(degree + 1 for degree in used), comb(total_degree + len(used), len(used)))


def _coefficient_bits(polynomial: fmpq_mpoly) -> int:
    """Estimate the bits of a coefficient from the first, the middle and the last term."""
    samples = {0, len(polynomial) // 2, len(polynomial) - 1}
    return max(polynomial.coefficient(i).height_bits() for i in samples)


def check_power(polynomial: fmpq_mpoly, exponent: int) -> None:
    """Refuse a power that could pass the memory limit."""
    if polynomial.is_zero() or exponent <= 1:
        return
    bits = exponent * (_coefficient_bits(polynomial) + (len(polynomial) - 1).bit_length())
    # A product of long integers needs several times their size.
    check_memory("a coefficient of a power", bits * 3 // 10, 4, unit="digits")
    terms = product_size([(polynomial, exponent)]) if exponent > 2 else 0
    check_memory(f"a power with exponent {exponent}", terms, TERM_BYTES + bits // 8)


@contextmanager
def _all_cores() -> Iterator[None]:
    """Lend FLINT threads for one product; none may be left running when Sage forks."""
    before = flint.ctx.threads
    flint.ctx.threads = max(before, int(min(available_cores(), 4, room() / 4 / _THREAD_BYTES)))
    try:
        yield
    finally:
        flint.ctx.threads = before

"""
Gröbner bases of saturated ideals, with certificates of membership, computed by Singular.

The saturation of an ideal ``I`` by a polynomial ``d`` consists of all ``p`` for which some
``p d^k`` lies in ``I``. It is found by taking the ideal quotient by ``d`` until the ideal stops
growing. Each basis element comes with such a ``k``, and with ``p d^k`` written in the generators of
``I``, which is what a reduction rule needs. See "The normal form of partial fractions" in
doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ

from ..._runtime.forks import in_child
from ..forms.normal_form import NormalForm, unify
from ..forms.numbers import to_sage
from ..forms.symbols import Symbol
from ..kernel.literals import to_flint

#: The terms of a polynomial in unnamed variables, so that ideals of one shape are solved once.
_Shape = tuple[tuple[tuple[int, ...], fmpq], ...]
#: Up to this degree, or this product of the degrees, a basis takes less time than a fork.
_LOW_DEGREE, _EASY_PRODUCT = 6, 200


class CertifiedElement(NamedTuple):
    """
    An element of a saturated ideal, with its certificate:
    ``polynomial * prod(divisors ^ exponents) = sum(weights * generators)``.
    """

    polynomial: NormalForm
    exponents: Sequence[int]
    weights: Sequence[NormalForm]


def saturated_basis(
    generators: Sequence[NormalForm],
    divisors: Sequence[NormalForm],
    is_main: Callable[[Symbol], bool],
) -> Iterator[CertifiedElement]:
    """
    Yield a Gröbner basis of the ideal of the ``generators``, saturated by the ``divisors``.

    The order is degree reverse lexicographic in the symbols that ``is_main`` selects, and the other
    symbols form a second, lower block. So the result is also a Gröbner basis over the field of
    rational functions in those other symbols.
    """
    polynomials = unify([f.trimmed() for f in (*generators, *divisors)])
    ring = polynomials[0].ring
    order = sorted(range(len(ring.generators)), key=lambda i: not is_main(ring.generators[i]))
    inverse = sorted(range(len(order)), key=order.__getitem__)

    def shape(polynomial: fmpq_mpoly) -> _Shape:
        return tuple((tuple(int(row[i]) for i in order), c) for row, c in polynomial.terms())

    def function(terms: _Shape) -> NormalForm:
        rows = {tuple(row[i] for i in inverse): c for row, c in terms}
        return NormalForm.fraction(ring, ring.context.from_dict(rows))

    shapes = tuple(shape(f.numerator) for f in polynomials)
    main = sum(map(is_main, ring.generators))
    for terms, exponents, weights in _saturated_basis(
        (main, len(order) - main),
        shapes[: len(generators)] + tuple(shape(e.polynomial) for e in ring.equations),
        shapes[len(generators) :],
    ):
        if polynomial := function(terms):
            yield CertifiedElement(
                polynomial, exponents, list(map(function, weights[: len(generators)]))
            )


@lru_cache(maxsize=4096)
def _saturated_basis(
    blocks: tuple[int, int], generators: Sequence[_Shape], divisors: Sequence[_Shape]
) -> list[tuple[_Shape, list[int], list[_Shape]]]:
    compute = partial(_from_singular, blocks, generators, divisors)
    degrees = [max(sum(row) for row, _ in f) for f in (*generators, *divisors) if f]
    is_hard = max(degrees) > _LOW_DEGREE and prod(degrees) > _EASY_PRODUCT
    return in_child("a Gröbner basis of the walls", compute) if is_hard else compute()


def _from_singular(
    blocks: tuple[int, int], generators: Sequence[_Shape], divisors: Sequence[_Shape]
) -> list[tuple[_Shape, list[int], list[_Shape]]]:
    first, *second = (TermOrder("degrevlex", size) for size in blocks if size)
    ring = PolynomialRing(QQ, sum(blocks), "v", order=sum(second, first))

    def converted(terms: _Shape) -> Any:
        return ring({row: to_sage(c) for row, c in terms})

    def shape(polynomial: Any) -> _Shape:
        return tuple((tuple(map(int, row)), to_flint(c)) for row, c in polynomial.dict().items())

    ideal = saturated = ring.ideal(list(map(converted, generators)))
    factors, powers = list(map(converted, divisors)), [0] * len(divisors)
    for i, factor in enumerate(factors):
        while not (larger := saturated.quotient(ring.ideal(factor))) <= saturated:
            saturated = larger
            powers[i] += 1

    members = []
    for polynomial in saturated.groebner_basis():
        exponents = list(powers)
        multiple = prod(map(pow, factors, exponents), start=polynomial)
        for i in reversed(range(len(factors))):
            while exponents[i] and multiple // factors[i] in ideal:
                multiple //= factors[i]
                exponents[i] -= 1
        weights = multiple.lift(ideal.gens())
        members.append((shape(polynomial), exponents, list(map(shape, weights))))
    return members

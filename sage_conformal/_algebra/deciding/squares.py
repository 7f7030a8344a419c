"""
Whether a function is a square already, in a tower of quadratic extensions.

The tower (see ``radicals``) is descended one generator g at a time. Writing the function as a + b g
and its square root as u + v g reduces the question to square roots in the field below. At the
bottom, the square root of a polynomial is taken.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from operator import mul

from flint.utils.flint_exceptions import DomainError

from ..forms.domain import number_root
from ..forms.normal_form import NormalForm
from ..forms.symbols import Symbol


def square_root_in(function: NormalForm, tower: Sequence[Symbol]) -> NormalForm | None:
    """
    Return a square root of either sign, in the field that the ``tower`` generates over the rational
    functions and the algebraic numbers; or ``None`` if there is none.
    """
    if not function:
        return function
    if not tower:
        top, bottom = function.parts()
        root = _polynomial_square_root(top * bottom)
        return root and root / bottom
    *lower, last = tower
    generator = NormalForm.of(last)
    even, odd = function.split(last)
    if not odd:
        if root := square_root_in(even, lower):
            return root
        root = square_root_in(even / generator**2, lower)
        return root and root * generator
    # (u + v g)^2 has the norm (u^2 - v^2 g^2)^2, and the even part u^2 + v^2 g^2.
    if norm := square_root_in(even**2 - odd**2 * generator**2, lower):
        for twice_square in (even + norm, even - norm):
            if root := square_root_in(twice_square / 2, lower):
                return root + odd * generator / (root * 2)
    return None


def _polynomial_square_root(polynomial: NormalForm) -> NormalForm | None:
    """
    Return the square root of a polynomial, or ``None``. If the coefficients are irrational, the
    terms of the root are found from the highest down, as in long division.
    """
    ring = polynomial.ring
    pairs = zip(ring.generators, polynomial.numerator.degrees(), strict=True)
    if any(degree % 2 for g, degree in pairs if not g.is_number):
        return None
    if any(exponent % 2 for _, exponent in polynomial.norm().numerator.factor_squarefree()[1]):
        return None
    monomial, scale = _leading_term(polynomial)
    if any(exponent % 2 for exponent in monomial.numerator.monomial(0)):
        return None
    monic = polynomial / scale
    if not any(generator.is_number for generator in monic.generators()):
        with suppress(DomainError):
            return NormalForm(monic.ring, monic.numerator.sqrt()) * number_root(scale)
        return None
    root = first = NormalForm(monomial.ring, monomial.numerator.sqrt())
    remainder = monic - monomial
    while remainder:
        monomial, coefficient = _leading_term(remainder)
        term = monomial * coefficient / (first * 2)
        if not term.denominator.is_one():
            return None
        remainder -= term * (root * 2 + term)
        root += term
    return root * number_root(scale)


def _leading_term(polynomial: NormalForm) -> tuple[NormalForm, NormalForm]:
    """Return the highest monomial in the generators other than numbers, and its coefficient."""
    ring, terms = polynomial.ring, polynomial.numerator
    mask = [not generator.is_number for generator in ring.generators]
    rows = [terms.monomial(0)] if all(mask) else terms.monoms()
    monomial = ring.context.term(1, max(tuple(map(mul, mask, map(int, row))) for row in rows))
    return NormalForm(ring, monomial), NormalForm.fraction(ring, terms // monomial)

"""
Values at points where a denominator vanishes only because roots were cleared from it.

The normal form writes 1/(1 + sqrt(x)) as (1 - sqrt(x))/(1 - x), which is 0/0 at x = 1. Modulo the
equations of the roots, a fraction n/d can be written with any denominator in the ideal quotient
(d) : (n). So a Gröbner basis of that ideal is searched for a denominator that does not vanish. See
"Shortcuts" in doc/proofs.md.
"""

from __future__ import annotations

from math import lcm
from typing import Any

from flint import fmpq_mpoly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._runtime.forks import in_child
from ..forms.normal_form import NormalForm, total
from ..forms.numbers import to_sage
from ..kernel.literals import to_flint
from .substitution import Substitution

#: A fraction with more terms than this is not examined.
_MOST_TERMS = 2000


def regular_value(function: NormalForm, substitute: Substitution) -> NormalForm:
    """
    Return the value of a function under a substitution, rewriting the fraction if its denominator
    vanishes. Raise ``ZeroDivisionError`` if no form with a value is found.
    """
    try:
        return substitute(function)
    except ZeroDivisionError:
        if (value := _continued_value(function, substitute)) is None:
            raise
        return value


def _continued_value(function: NormalForm, substitute: Substitution) -> NormalForm | None:
    """
    Return the value of the fraction, written with a denominator that does not vanish; or ``None``
    if no such form is found.
    """
    if not function.ring.equations or function.denominator_size() > _MOST_TERMS:
        return None
    function = function.trimmed()
    ring = function.ring
    if not ring.equations or len(function) > _MOST_TERMS:
        return None
    polynomials = PolynomialRing(QQ, len(ring.generators), "v")

    def converted(polynomial: fmpq_mpoly) -> Any:
        return polynomials({tuple(map(int, row)): to_sage(c) for row, c in polynomial.terms()})

    multiples = polynomials.ideal(
        [converted(function.denominator), *(converted(e.polynomial) for e in ring.equations)]
    )

    def denominators() -> list[dict[tuple[int, ...], Any]]:
        quotient = multiples.quotient(polynomials.ideal(converted(function.numerator)))
        return [{tuple(row): to_flint(c) for row, c in f.dict().items()} for f in quotient.gens()]

    for terms in in_child("a Gröbner basis", denominators):
        denominator = NormalForm.fraction(ring, ring.context.from_dict(terms))
        if substitute.scalars.is_nonzero(value := substitute(denominator)):
            return substitute(function * denominator) / value
    return _by_terms(function, substitute) if function.roots() else None


def _by_terms(function: NormalForm, substitute: Substitution) -> NormalForm | None:
    """
    Return the value as a sum over the monomials in the roots, or ``None`` if a term has no value.

    A term such as x^(1/2) x^(2/3)/x counts as zero where a power of the term is regular and zero.
    """
    values, roots = [], function.roots()
    for monomial, coefficient in function.collect(roots.__contains__):
        term = monomial * coefficient
        try:
            values.append(substitute(term))
        except ZeroDivisionError:
            try:
                if substitute.scalars.is_nonzero(
                    substitute(term ** lcm(*(g.index for g in term.roots())))
                ):
                    return None
            except ZeroDivisionError:
                return None
    return total(values)

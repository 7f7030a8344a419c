"""Values where a denominator vanishes only because roots were cleared from it."""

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

#: A larger fraction is not examined.
_MOST_TERMS = 2000


def regular_value(function: NormalForm, substitute: Substitution) -> NormalForm:
    """Return the value, or raise ``ZeroDivisionError`` if no way to write the fraction has one."""
    try:
        return substitute(function)
    except ZeroDivisionError:
        if (value := _continued_value(function, substitute)) is None:
            raise
        return value


def _continued_value(function: NormalForm, substitute: Substitution) -> NormalForm | None:
    """
    Return the value from another way to write the fraction, if one has a denominator that
    does not vanish. All such denominators form an ideal quotient.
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
    """A term such as x^(1/2) x^(2/3)/x tends to zero where a power of it is regular and zero."""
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

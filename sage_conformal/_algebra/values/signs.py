"""The signs of numbers and of factored functions, and changes of the declared sign of variables."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.complex_arb import ComplexBallField

from ..forms.domain import REAL, Domain, factors, number_sign
from ..forms.normal_form import NormalForm
from ..forms.symbols import Variable, by_name
from ..forms.writing import to_symbolic
from .scalars import Exact
from .substitution import replacing

#: The precision, in bits, of the enclosure that must exclude zero to show a sign.
PRECISION = 2000


def constant_sign(value: NormalForm) -> int | None:
    """
    Return the sign of a real constant, if the constant is algebraic or an enclosure shows the sign.
    Otherwise return ``None``.
    """
    if value.is_number():
        return number_sign(value) if REAL.is_real(value) else None
    try:
        ball = ComplexBallField(PRECISION)(to_symbolic(value))
    except (TypeError, ValueError):
        return None
    is_real = REAL.is_real(value) or ball.imag().is_zero()
    return None if ball.contains_zero() or not is_real else 1 if ball.real() > 0 else -1


def seen_sign(function: NormalForm) -> int:
    """Return 1 if a function is seen never to be negative, -1 if never positive, and else 0."""
    sign = 1
    for factor, exponent in factors(function.combined()) if function else ():
        sign *= REAL.sign(factor**exponent) or (constant_sign(factor) or 0) ** abs(exponent)
    return sign


def with_variables(
    function: NormalForm, variables: Iterable[Variable], domain: Domain = REAL
) -> NormalForm:
    """
    Replace each of the user's variables in a function by its namesake among ``variables``, which
    may differ in whether it is declared positive.
    """
    named = by_name(variables)
    images = {
        v: NormalForm.of(named[v.name])
        for v in function.possible_variables()
        if not v.is_auxiliary and named.get(v.name, v) != v
    }
    return replacing(images, Exact(domain))(function) if images else function

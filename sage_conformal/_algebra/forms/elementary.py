"""
Exponentials, sines and cosines of sums of products, in normal form.

The argument is split into rational multiples of monomials, and the addition theorems do the rest.
Distinct monomials are linearly independent over the rationals, so their functions are algebraically
independent: by Ax's theorem, and for numbers by the Lindemann-Weierstrass theorem. See "Equality"
in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpz
from sage.functions.trig import cos, sin
from sage.rings.qqbar import QQbar
from sage.symbolic.constants import pi
from sage.symbolic.operators import add_vararg, mul_vararg

from ..._runtime.limits import check_limit
from .angle_fractions import coarsened
from .normal_form import ONE, ZERO, NormalForm, total
from .numbers import IMAGINARY_UNIT, algebraic_number, sage_number
from .ring import angle_name, ring_on
from .symbols import (
    Angle,
    Cosine,
    Exponential,
    Monomial,
    Root,
    Surd,
    Symbol,
    Transcendental,
    Unknown,
    Variable,
)

PI = Transcendental(pi)
_I = Surd(-1)


class ArgumentError(ValueError):
    """The argument of a sine, cosine or exponential cannot be split into admissible monomials."""

    def __str__(self) -> str:
        return (
            "the argument of a trigonometric, hyperbolic or exponential function must be a sum of "
            "products of variables and their powers, such as k*phi + alpha, and a rational "
            "multiple of pi; use a parameter for any other factor"
        )


def multiple_angle(angle: Angle, multiple: Fraction) -> tuple[NormalForm, NormalForm]:
    """Return the cosine and sine of a rational multiple of an angle."""
    check_limit("exponent", multiple.numerator, f"the multiple {{}} of {angle_name(angle)}")
    if not multiple:
        return ONE, ZERO
    ring = ring_on(frozenset([Cosine(angle, multiple.denominator)]))
    cosine, sine = ring.multiple_angle(angle, abs(multiple.numerator))
    return NormalForm(ring, cosine), NormalForm(ring, sine if multiple > 0 else -sine)


def cos_sin_of_sum(pairs: Iterable[tuple[NormalForm, NormalForm]]) -> tuple[NormalForm, NormalForm]:
    """Return the cosine and sine of a sum, given the pair (cosine, sine) of each term."""
    cosine, sine = ONE, ZERO
    for c, s in pairs:
        cosine, sine = cosine * c - sine * s, sine * c + cosine * s
    return cosine, sine


def cos_sin(argument: NormalForm) -> tuple[NormalForm, NormalForm]:
    return cos_sin_of_sum(
        (_cos_sin_of_imaginary if is_imaginary else _cos_sin_of_real)(angle, multiple)
        for angle, multiple, is_imaginary in _angle_terms(argument)
    )


def exponential(argument: NormalForm) -> NormalForm:
    result = ONE
    for angle, multiple, is_imaginary in _angle_terms(argument):
        if is_imaginary:
            c, s = _cos_sin_of_real(angle, multiple)
            result *= c + s * IMAGINARY_UNIT
        else:
            result *= _real_exponential(angle, multiple)
    return result


def unknown(name: str, arguments: Sequence[NormalForm], orders: Sequence[int]) -> NormalForm:
    """Return the unknown function ``name`` at ``arguments``, differentiated to the ``orders``."""
    written = [coarsened(argument.combined()).trimmed() for argument in arguments]
    return NormalForm.of(Unknown(name, written, orders))


def _cos_sin_of_real(angle: Angle, multiple: Fraction) -> tuple[NormalForm, NormalForm]:
    """Return the cosine and sine of ``multiple * angle``, where the angle may be pi."""
    if angle != PI:
        return multiple_angle(angle, multiple)
    check_limit("exponent", multiple.denominator, "the denominator {} of a multiple of pi")
    turn = sage_number(multiple) * pi
    return _closed_form(cos(turn)), _closed_form(sin(turn))


def _cos_sin_of_imaginary(angle: Angle, multiple: Fraction) -> tuple[NormalForm, NormalForm]:
    """Return the cosine and sine of ``i * multiple * angle``, in terms of real exponentials."""
    growing = _real_exponential(angle, multiple)
    return (growing + 1 / growing) / 2, (growing - 1 / growing) * IMAGINARY_UNIT / 2


def _closed_form(number: Any) -> NormalForm:
    """Convert a symbolic algebraic number, and keep the radicals in which Sage has written it."""
    if number.operator() is add_vararg:
        return total(map(_closed_form, number.operands()))
    if number.operator() is mul_vararg:
        return prod(map(_closed_form, number.operands()), start=ONE)
    return algebraic_number(QQbar(number), number)


def _real_exponential(angle: Angle, multiple: Fraction) -> NormalForm:
    if angle == PI:
        raise ArgumentError
    return NormalForm.of(Exponential(angle, multiple.denominator)) ** multiple.numerator


def _angle_terms(argument: NormalForm) -> Iterator[tuple[Angle, Fraction, bool]]:
    """
    Split an argument into terms ``c*m`` or ``i*c*m``, with a rational ``c`` and a monomial ``m``.

    Yield ``m`` as an angle, ``c``, and whether the term has the factor ``i``.
    """
    top, bottom = argument.parts()
    if len(bottom) > 1:
        raise ArgumentError
    for monomial, coefficient in top.collect(lambda generator: True):
        real, imaginary = monomial.split(_I)
        product = (real or imaginary) / bottom
        generators, value = product.generators(), coefficient.rational()
        angle = _as_variable(product) or Monomial(product)
        if angle != PI and not all(map(_is_admissible, generators)):
            raise ArgumentError
        assert value is not None
        yield angle, Fraction(int(value.p), int(value.q)), not real


def _as_variable(function: NormalForm) -> Variable | None:
    return next((v for v in function.variables() if function == NormalForm.of(v)), None)


def _is_admissible(generator: Symbol) -> bool:
    """
    Return whether a generator may occur in the monomial of an angle.

    Distinct monomials in the admitted generators are linearly independent over the rationals.
    """
    if isinstance(generator, Root):
        return generator.index == 2 and type(_as_variable(generator.radicand)) is Variable
    if isinstance(generator, Surd):
        return bool(fmpz(generator.square).is_probable_prime())
    return type(generator) in (Variable, Unknown)

"""
Rewrite a function in the largest fraction of each angle that suffices for it.

A ring holds the sine and cosine of one fraction ``t/n`` of an angle ``t``, and ``n`` is called the
*level*. A higher level is *finer*, and a lower one *coarser*. Arithmetic moves to a common, finer
level, so a result may be written in ``t/2`` although it is a rational function of ``cos(t)`` and
``sin(t)``. This module lowers the level again, one prime factor at a time. The level of an
exponential ``exp(t/n)`` is lowered likewise.
"""

from __future__ import annotations

from math import gcd

from flint import fmpq_mpoly, fmpz

from .normal_form import ZERO, NormalForm
from .ring import Ring, ring_on
from .symbols import Angle, Cosine, Elementary, Exponential, Sine


def coarsened(function: NormalForm) -> NormalForm:
    """Return a function at its coarsest levels: ``2 cos(t/2)^2`` becomes ``1 + cos(t)``."""
    if all(g.level == 1 for g in function.ring.applied if isinstance(g, Elementary)):
        return function
    function = function.trimmed()
    for generator in function.ring.applied:
        if isinstance(generator, Exponential) and generator.level > 1:
            function = _in_highest_power(function, generator)
    for angle, level in function.ring.levels.items():
        for prime, exponent in fmpz(level).factor():
            for _ in range(exponent):
                if (coarser := _in_multiple(function, angle, int(prime))) is None:
                    break
                function = coarser.trimmed()
    return function


def _in_highest_power(function: NormalForm, exponential: Exponential) -> NormalForm:
    """
    Rewrite a function of ``exp(t/n)`` in ``exp(k t/n)``, for the largest possible divisor k of n.
    """
    ring, parts = function.ring, (function.numerator, function.denominator)
    position = ring.position[exponential]
    step = gcd(exponential.level, *(int(row[position]) for f in parts for row in f.monoms()))
    coarse = exponential.at(exponential.level // step)
    generators = [coarse if g == exponential else g for g in ring.generators]
    if coarse not in (target := ring_on(frozenset(generators))).position:
        return function  # a radicand still needs the finer exponential
    strides = [step if g == coarse else 1 for g in generators]
    images = [target.gen(g) for g in generators]
    return NormalForm.fraction(
        target, *(f.deflate(strides).compose(*images, ctx=target.context) for f in parts)
    )


def _in_multiple(function: NormalForm, angle: Angle, multiple: int) -> NormalForm | None:
    """
    Rewrite a function of ``u = angle/level`` in ``k u``, where ``k = multiple``, or return
    ``None``.

    The function is split as ``a + b sin(k u)``, with ``a`` and ``b`` free of ``sin(u)``. It can be
    rewritten if ``a`` and ``b`` depend on ``cos(u)`` only through ``cos(k u)``.
    """
    ring = function.ring
    level = ring.levels.get(angle, 1)
    if level % multiple:
        return None
    cosine, sine = ring.multiple_angle(angle, multiple)
    even, odd = function.split(Sine(angle, level))
    odd /= NormalForm(ring, sine / ring.gen(Sine(angle, level)))
    coarse = angle, level // multiple
    parts = []
    for part in (even, odd):
        part = part.refined(angle, level)
        base = part.ring.include(cosine, ring)
        top, bottom = (
            _in_powers(part.ring, polynomial, base, NormalForm.of(Cosine(*coarse)))
            for polynomial in (part.numerator, part.denominator)
        )
        if top is None or bottom is None:
            return None
        parts.append(top / bottom)
    return parts[0] + parts[1] * NormalForm.of(Sine(*coarse))


def _in_powers(
    ring: Ring, polynomial: fmpq_mpoly, base: fmpq_mpoly, image: NormalForm
) -> NormalForm | None:
    """
    Expand ``polynomial`` in powers of ``base``, and substitute ``image`` for ``base``.

    ``base`` is a polynomial in one generator. Return ``None`` if that generator remains in a
    coefficient of the expansion.
    """
    position = next(i for i, degree in enumerate(base.degrees()) if degree)
    digits = []
    while polynomial:
        polynomial, digit = divmod(polynomial, base)
        if digit.degrees()[position] > 0:
            return None
        digits.append(NormalForm(ring, digit).trimmed())
    result = ZERO
    for digit in reversed(digits):
        result = result * image + digit
    return result

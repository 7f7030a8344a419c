"""Functions of angles, written with the coarsest fraction of each angle that serves."""

from __future__ import annotations

from flint import fmpq_mpoly, fmpz

from .normal_form import ZERO, NormalForm
from .ring import Ring
from .symbols import Cosine, Sine, Variable


def coarsened(function: NormalForm) -> NormalForm:
    """Return the same function, with ``2 cos(t/2)^2`` as ``1 + cos(t)`` and so on."""
    if all(level == 1 for level in function.ring.levels.values()):
        return function
    function = function.trimmed()
    for angle, level in function.ring.levels.items():
        for prime, exponent in fmpz(level).factor():
            for _ in range(exponent):
                if (coarser := _in_multiple(function, angle, int(prime))) is None:
                    break
                function = coarser.trimmed()
    return function


def _in_multiple(function: NormalForm, angle: Variable, multiple: int) -> NormalForm | None:
    """Rewrite a function in a multiple of the finest part of ``angle``, if it can be."""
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
    """Replace ``base``, a polynomial in one generator that occurs in no other way."""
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

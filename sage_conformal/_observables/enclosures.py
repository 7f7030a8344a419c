"""
Values at one fixed real point, in ball arithmetic.

An *enclosure* is a complex ball that is proved to contain the value of a function. If it excludes
zero, the function is not zero, and nothing has to be expanded. See "Shortcuts" in
``doc/proofs.md``.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any
from zlib import crc32

import flint
from flint import acb, arb, fmpq

from .._algebra.values.scalars import Balls, RoundedBalls, UnluckyPoint
from .._runtime.errors import UndecidedError
from .nodes import Observable, parameters_of
from .points import Point, random_integers

#: The working precisions in bits, tried in turn until the radius of a ball is below ``_NARROW``.
_PRECISIONS = (512, 4096, 32768)
_NARROW = arb(10) ** -60


def enclosure(
    observable: Observable, balls: Balls, is_enough: Any, top_only: bool = False
) -> acb | None:
    """
    Return a ball that contains the value at a fixed real point, or ``None`` if none is found.

    The precision rises until the ball is narrow or satisfies the predicate ``is_enough``. With
    ``top_only``, the value is that of the top part in the momenta.
    """
    space = observable.space
    # A parameter has the same value in every system.
    integers = random_integers(space, seed=0) | {
        v: crc32(v.name.encode()) | 1 for v in parameters_of(observable)
    }
    for precision in _PRECISIONS:
        with flint.ctx.workprec(precision):
            given = {variable: acb(fmpq(n, 2**30)) for variable, n in integers.items()}
            try:
                value = Point(space, balls, given, top_only)(observable)
            except (UnluckyPoint, UndecidedError):
                break
            except ZeroDivisionError:
                continue
            if value.rad() < _NARROW or is_enough(value):
                return value
    return None


def is_seen_nonzero(observable: Observable, top_only: bool = False) -> bool:
    """Return True only if a rigorous enclosure of some value excludes zero."""
    value = enclosure(observable, Balls(), lambda ball: not ball.contains(0), top_only)
    return value is not None and not value.contains(0)


def rounded_value(observable: Observable) -> tuple[Fraction, Fraction]:
    """
    Return the real and imaginary part of the value at the fixed point, rounded to fractions.

    Equal observables have the same fingerprint. A value that is a simple fraction is returned
    exactly, and a value that cannot be found counts as zero.
    """
    value = enclosure(observable, RoundedBalls(), lambda ball: False) or acb(0)
    parts = []
    for part in (value.real, value.imag):
        mantissa, exponent = part.mid().man_exp()
        parts.append((int(mantissa) * Fraction(2) ** int(exponent)).limit_denominator(10**18))
    return parts[0], parts[1]

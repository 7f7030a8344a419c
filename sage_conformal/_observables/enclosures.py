"""Values at one fixed real point, in ball arithmetic."""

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

#: Bits of the balls, tried in turn until one is narrow.
_PRECISIONS = (512, 4096, 32768)
_NARROW = arb(10) ** -60


def enclosure(
    observable: Observable, balls: Balls, is_enough: Any, top_only: bool = False
) -> acb | None:
    """Return a ball that holds the value at a fixed real point, if it has one there."""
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


def fingerprint(observable: Observable) -> tuple[Fraction, Fraction]:
    """Return two rationals that equal observables share: a value, if it is a simple one."""
    value = enclosure(observable, RoundedBalls(), lambda ball: False) or acb(0)
    parts = []
    for part in (value.real, value.imag):
        mantissa, exponent = part.mid().man_exp()
        parts.append((int(mantissa) * Fraction(2) ** int(exponent)).limit_denominator(10**18))
    return parts[0], parts[1]

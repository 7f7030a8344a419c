"""
A step with Sage's algebraic numbers, which may spend long in PARI.

No Python runs there, so no checkpoint is reached, and the result does not pickle in its exact
form, so a fork is of no use. Sage can jump out of PARI, which is safe in the middle of a long
computation, but may crash between short ones. So a step in a field of low degree stays shielded.
One in a high degree runs with the user's own handlers, and under a time limit with an alarm.
"""

from __future__ import annotations

import signal
import warnings
from collections.abc import Callable, Iterable
from math import prod
from time import monotonic
from typing import Any, TypeVar

from cysignals.signals import AlarmInterrupt
from sage.rings.qqbar import ANExtensionElement, ANRoot

from .deadlines import has_deadline, seconds_left, timeout_error
from .interrupts import interruptibly, is_holding, with_alarm

Result = TypeVar("Result")

#: Up to this degree, a step is short.
_LOW_DEGREE = 16
#: Seconds past a deadline in which a step may still end by itself.
_GRACE = 0.25
#: No alarm is set further ahead, since the system refuses a vast time.
_LONGEST_ALARM = 10**7


def degree_bound(numbers: Iterable[Any]) -> int:
    """Estimate the degree of the field of some numbers, from the way Sage has built them."""
    pending, seen, degrees = list(numbers), set(), {}
    while pending:
        if (recipe := getattr(pending.pop(), "_descr", None)) is None or id(recipe) in seen:
            continue
        seen.add(id(recipe))
        if isinstance(recipe, ANExtensionElement):
            degrees[id(recipe.generator())] = recipe.generator().field().degree()
        elif isinstance(recipe, ANRoot):
            degrees[id(recipe)] = recipe._poly.poly().degree()
            pending += recipe._poly.poly().list()
        else:
            pending += (getattr(recipe, name, None) for name in ("_left", "_right", "_arg"))
    return int(prod(degrees.values()))


def in_pari(degree: int, compute: Callable[..., Result], *arguments: Any) -> Result:
    """Return the result of a step in a field of about this degree, unless it is stopped."""
    if degree <= _LOW_DEGREE:
        return compute(*arguments)
    if not (has_deadline() and is_holding()):
        return interruptibly(compute, *arguments)
    seconds, start = max(seconds_left(), 0) + _GRACE, monotonic()
    due, interval = signal.getitimer(signal.ITIMER_REAL)
    if 0 < due < seconds + _GRACE or seconds > _LONGEST_ALARM:
        return interruptibly(compute, *arguments)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "cypari2 leaked")  # it says so of any step cut short
            return interruptibly(with_alarm, seconds, lambda: compute(*arguments))
    except AlarmInterrupt:
        if monotonic() < start + seconds:
            raise
        raise timeout_error() from None
    finally:  # the user's alarm keeps its time
        signal.setitimer(signal.ITIMER_REAL, due and max(start + due - monotonic(), 1e-6), interval)

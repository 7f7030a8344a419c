"""
Time limits and Ctrl-C for computations with Sage's algebraic numbers, which may stay long in PARI.

No Python runs inside PARI, so no checkpoint is reached. A fork is of no use either, because the
result does not pickle in its exact form. Sage can jump out of PARI, which is safe in the middle of
a long computation, but may crash between short ones. So a step in a number field of low degree
stays shielded from interrupts. A step in a field of high degree runs with the user's own signal
handlers, and an alarm enforces any time limit.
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

Value = TypeVar("Value")

#: Up to this degree of the number field, a step is short.
_LOW_DEGREE = 16
#: Seconds past a deadline in which a step may still end by itself.
_GRACE = 0.25
#: No alarm is set more seconds ahead than this, since the operating system refuses a huge time.
_LONGEST_ALARM = 10**7


def degree_bound(numbers: Iterable[Any]) -> int:
    """
    Estimate the degree of the field that some algebraic numbers generate.

    The estimate is the product of the degrees of the roots and extensions from which Sage has built
    the numbers, so it needs no call into PARI.
    """
    pending, seen, degrees = list(numbers), set(), {}
    while pending:
        if (descriptor := getattr(pending.pop(), "_descr", None)) is None or id(descriptor) in seen:
            continue
        seen.add(id(descriptor))
        if isinstance(descriptor, ANExtensionElement):
            degrees[id(descriptor.generator())] = descriptor.generator().field().degree()
        elif isinstance(descriptor, ANRoot):
            degrees[id(descriptor)] = descriptor._poly.poly().degree()
            pending += descriptor._poly.poly().list()
        else:
            pending += (getattr(descriptor, name, None) for name in ("_left", "_right", "_arg"))
    return int(prod(degrees.values()))


def in_pari(degree: int, compute: Callable[..., Value], *arguments: Any) -> Value:
    """
    Return ``compute(*arguments)``, a step in a number field of about the given ``degree``.

    If the degree is high, Ctrl-C and the time limit can stop the step at any instruction.
    """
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
            warnings.filterwarnings("ignore", "cypari2 leaked")  # warned of after any aborted step
            return interruptibly(with_alarm, seconds, lambda: compute(*arguments))
    except AlarmInterrupt:
        if monotonic() < start + seconds:
            raise
        raise timeout_error() from None
    finally:  # restore the user's alarm, at its original time
        signal.setitimer(signal.ITIMER_REAL, due and max(start + due - monotonic(), 1e-6), interval)

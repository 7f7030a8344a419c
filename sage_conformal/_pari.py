"""
A step with Sage's algebraic numbers, which may spend long in PARI.

No Python runs there, so no checkpoint is reached, and the result does not pickle in its exact
form, so a fork is of no use. But PARI is made to be interrupted. The step therefore runs with the
user's own handlers, and under a time limit with an alarm, which is set for a little past that.
"""

from __future__ import annotations

import signal
import warnings
from collections.abc import Callable
from time import monotonic
from typing import Any, TypeVar

from cysignals.signals import AlarmInterrupt

from ._deadlines import has_deadline, seconds_left, timeout_error
from ._interrupts import interruptibly, is_holding, with_alarm

Result = TypeVar("Result")

#: Seconds past a deadline in which a step may still end by itself.
_GRACE = 0.25
#: No alarm is set further ahead, since the system refuses a vast time.
_LONGEST_ALARM = 10**7


def in_pari(compute: Callable[..., Result], *arguments: Any) -> Result:
    """Return the result, unless Ctrl-C, an alarm or a time limit ends the step."""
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

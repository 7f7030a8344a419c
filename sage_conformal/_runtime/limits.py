"""
Bounds that turn a computation too large for the machine into an error.

FLINT ends the process when memory runs out, so the size of a result is estimated first and compared
with a *budget*. The budget is ``limits.memory``, or half of the *room* if that is less. The room is
what remains under a *cap* on the address space, as set by ``ulimit -v``.
"""

from __future__ import annotations

import ctypes
import gc
import os
import resource
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf, log10

import flint

_USUAL_MEMORY = 2 * 10**9


class TooLargeError(ValueError):
    r"""
    A computation was refused because it would pass one of the :data:`limits`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.calogero("A1000")
        Traceback (most recent call last):
        ...
        TooLargeError: the rank 1000 is past limits.rank = 100; raise that limit to go on
    """

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        limit_was_met.set()


@dataclass(slots=True)
class Limits:
    r"""
    The type of ``sage_conformal.limits``; assign to an attribute to change it.

    - ``memory`` -- bytes that one expansion may take; the size of a search grows with it
    - ``rank`` -- largest rank of a reflection group, or dimension of a catalog model
    - ``spin`` -- largest conformal spin
    - ``exponent`` -- largest exponent or order, multiple or fraction of an angle, and degree
      of the algebraic numbers in one function

    FLINT ends the process when memory runs out, so sizes are estimated first.
    Under an address-space cap (``ulimit -v``), at most half of what is left is used.

    EXAMPLES::

        sage: from sage_conformal import limits
        sage: limits
        Limits(memory=2000000000, rank=100, spin=500, exponent=1000)
        sage: limits.memory = 8 * 10^9
        sage: limits.memory = 2 * 10^9
    """

    memory: int = _USUAL_MEMORY
    rank: int = 100
    spin: int = 500
    exponent: int = 1000


limits = Limits()
#: Set once a limit has stopped a computation. A survey reads this flag to learn whether a result
#: depends on the limits.
limit_was_met = threading.Event()

#: Requests below this many bytes are granted without asking the operating system.
_NEGLIGIBLE_BYTES = 10**6
#: With fewer bytes of room than this, :func:`check_room` watches whether the room shrinks.
_RESERVE = 240 * 10**6
#: The size to which the room may shrink while it is watched.
_least_room: float | None = None
_LIFT = "lift the memory cap (ulimit -v)"


def check_limit(name: str, value: float, what: str = "", per_unit: int = 1) -> None:
    """
    Raise ``TooLargeError`` if ``abs(value)`` exceeds ``per_unit`` times the limit called ``name``.

    ``what`` describes the quantity in the message, with ``{}`` in place of the value.
    """
    bound = getattr(limits, name)
    if abs(value) > bound * per_unit:
        shown = value if abs(value) < 10**12 else roughly(abs(int(value)))
        times = f"{per_unit} times " * (per_unit > 1)
        raise TooLargeError(
            f"{(what or f'the {name} {{}}').replace('{}', str(shown), 1)} is past {times}"
            f"limits.{name} = {bound}; raise that limit to go on"
        )


def most_allowed(usual: int) -> int:
    """Return the bound ``usual``, scaled up in proportion if ``limits.memory`` was raised."""
    return max(usual, usual * int(limits.memory) // _USUAL_MEMORY)


def address_space() -> int:
    """Return the bytes that count against a memory cap now, or 0 if the system does not tell."""
    return _process_sizes()[0]


def private_memory() -> int:
    """
    Return the resident bytes that belong to no file, or 0 if the system does not tell.

    A forked child starts with this much memory.
    """
    _, resident, shared = _process_sizes()
    return resident - shared


def _process_sizes() -> list[int]:
    """Return the virtual, resident and shared size of this process in bytes, or zeros."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            return [int(pages) * resource.getpagesize() for pages in file.read().split()[:3]]
    except OSError:
        return [0, 0, 0]


def room() -> float:
    """Return the bytes that remain under the memory cap; infinity if there is no cap."""
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    return inf if cap == resource.RLIM_INFINITY else max(cap - address_space(), 0)


def memory_budget() -> int:
    """Return the bytes that one expansion may take now."""
    return int(min(limits.memory, room() / 2))


def memory_remedy(budget: int) -> str:
    """Return advice on how to enlarge ``budget``, for an error message."""
    return "raise limits.memory" if budget == int(limits.memory) else _LIFT


def check_memory(
    what: str, count: int, bytes_each: int, advice: str = "", unit: str = "terms"
) -> None:
    """Raise ``TooLargeError`` if ``count`` terms of ``bytes_each`` would exceed the budget."""
    size = int(count) * int(bytes_each)
    if size <= min(_NEGLIGIBLE_BYTES, limits.memory) or size <= (budget := memory_budget()):
        return
    if size <= limits.memory:
        _release_memory()
        if size <= (budget := memory_budget()):
            return
    raise TooLargeError(
        f"{what} is estimated at {roughly(count)} {unit} and {roughly(size // 10**6)} MB, "
        f"past the limit of {budget // 10**6:,} MB; {memory_remedy(budget)} to go on{advice}"
    )


def check_room() -> None:
    """
    Raise ``TooLargeError`` if the process is close to its memory cap and still growing.

    A Sage session that is merely close to the cap, perhaps after such an error, may go on with
    computations that need little memory.
    """
    global _least_room
    if (left := room()) > _RESERVE:
        _least_room = None
    elif _least_room is None:
        _least_room = left * 2 / 3
    elif left < _least_room:
        _release_memory()
        if room() < _least_room * 5 / 4:
            _least_room = None
            raise _out_of_memory("the computation")


@contextmanager
def as_too_large_error(what: str) -> Iterator[None]:
    """Turn a ``MemoryError`` or ``RecursionError`` into a ``TooLargeError`` about ``what``."""
    try:
        yield
    except MemoryError:
        raise _out_of_memory(what) from None
    except RecursionError:
        raise TooLargeError(
            f"{what} is nested too deeply for Python's recursion limit of "
            f"{sys.getrecursionlimit()}; raise that with sys.setrecursionlimit to go on"
        ) from None


def _out_of_memory(what: str) -> TooLargeError:
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    if cap == resource.RLIM_INFINITY:
        return TooLargeError(f"{what} needs more memory than this machine has")
    return TooLargeError(
        f"{what} needs more than the memory cap of {cap // 10**6:,} MB; {_LIFT} to go on"
    )


def _release_memory() -> None:
    """
    Hand unused memory back to the operating system.

    Until then, the memory of an abandoned computation counts against the cap.
    """
    gc.collect()
    flint.ctx.cleanup()
    with suppress(AttributeError, OSError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


def available_cores() -> int:
    """Return the number of cores on which this process may run."""
    has_affinity = hasattr(os, "sched_getaffinity")
    return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1


def roughly(count: int) -> str:
    """Return ``count`` as text, rounded to two significant digits or to a power of ten."""
    count = int(count)
    if count >= 10**12:
        return f"10^{round(log10(count))}"
    return f"{round(count, 2 - len(str(count))):,}"

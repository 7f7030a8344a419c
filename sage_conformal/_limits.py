"""Bounds that turn a computation too large for the machine into an error."""

from __future__ import annotations

import os
import resource
from dataclasses import dataclass
from math import log10
from pathlib import Path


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

    #: How many were made. A survey asks, to know whether a result may depend on the limits.
    _count = 0

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        TooLargeError._count += 1


@dataclass(slots=True)
class Limits:
    r"""
    The type of ``sage_conformal.limits``; assign to an attribute to change it.

    - ``memory`` -- bytes that one expansion may take
    - ``rank`` -- largest rank of a reflection group, or dimension of a catalog model
    - ``spin`` -- largest conformal spin
    - ``exponent`` -- largest exponent, and largest multiple or fraction of an angle

    FLINT ends the process when memory runs out, so sizes are estimated first.
    Under an address-space cap (``ulimit -v``), at most half of what is left is used.

    EXAMPLES::

        sage: from sage_conformal import limits
        sage: limits
        Limits(memory=2000000000, rank=100, spin=500, exponent=1000)
        sage: limits.memory = 8 * 10^9
        sage: limits.memory = 2 * 10^9
    """

    memory: int = 2 * 10**9
    rank: int = 100
    spin: int = 500
    exponent: int = 1000


limits = Limits()

#: Requests below this many bytes are granted without asking the operating system.
_NEGLIGIBLE_BYTES = 10**6


def check_limit(name: str, value: float) -> None:
    """Refuse a ``value`` past the limit called ``name``."""
    bound = getattr(limits, name)
    if abs(value) > bound:
        raise TooLargeError(
            f"the {name} {value} is past limits.{name} = {bound}; raise that limit to go on"
        )


def memory_budget() -> int:
    """Return the bytes that one expansion may take now."""
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    if cap == resource.RLIM_INFINITY:
        return int(limits.memory)
    statistics = Path("/proc/self/statm")
    pages = int(statistics.read_text().split()[0]) if statistics.exists() else 0
    return min(int(limits.memory), max(cap - pages * resource.getpagesize(), 0) // 2)


def check_memory(what: str, terms: int, bytes_per_term: int, advice: str = "") -> None:
    """Refuse to build ``terms`` terms if they would pass the memory limit."""
    size = int(terms) * int(bytes_per_term)
    if size <= min(_NEGLIGIBLE_BYTES, limits.memory) or size <= (budget := memory_budget()):
        return
    remedy = "raise limits.memory" if budget == limits.memory else "lift the memory cap"
    raise TooLargeError(
        f"{what} is estimated at {roughly(terms)} terms and {roughly(size // 10**6)} MB, "
        f"past the limit of {budget // 10**6:,} MB; {remedy} to go on{advice}"
    )


def available_cores() -> int:
    """Return the number of cores on which this process may run."""
    has_affinity = hasattr(os, "sched_getaffinity")
    return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1


def roughly(count: int) -> str:
    """Return ``count`` to two digits, or as a power of ten."""
    count = int(count)
    if count >= 10**12:
        return f"10^{round(log10(count))}"
    return f"{round(count, 2 - len(str(count))):,}"

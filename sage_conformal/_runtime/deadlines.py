"""
Time limits that read the clock, so they work in any thread and leave the caller's alarm alone.

A time limit is enforced only at a *checkpoint*: a call of :func:`checkpoint`, which every long loop
makes. Ctrl-C and an alarm take effect there too. A long call into C reaches no checkpoint, so it
goes through ``forks.in_child`` or ``pari.in_pari``.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ContextDecorator, contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic
from typing import TypeVar

from .interrupts import deliver_interrupts, shielded
from .limits import as_too_large_error, check_room

Item = TypeVar("Item")

#: Seconds between two checks of the deadline and the memory. Checkpoints in between do nothing.
_PAUSE = 0.005
#: The time limit that ends first: its end on the monotonic clock, and its length in seconds.
_limit = ContextVar("limit", default=(inf, inf))
_next_look = 0.0


def checkpoint() -> None:
    """
    Deliver an interrupt that was held back. Raise ``TimeoutError`` past a deadline, and
    ``TooLargeError`` close to a memory cap.
    """
    global _next_look
    if monotonic() > _next_look:
        deliver_interrupts()
        if (now := monotonic()) > _limit.get()[0]:
            raise timeout_error()
        _next_look = now + _PAUSE
        check_room()


def checked(items: Iterable[Item]) -> Iterator[Item]:
    """Iterate with a checkpoint after each item."""
    for item in items:
        yield item
        checkpoint()


def has_deadline() -> bool:
    return _limit.get()[0] < inf


def seconds_left() -> float:
    return _limit.get()[0] - monotonic()


def timeout_error() -> TimeoutError:
    return TimeoutError(f"no result within {_limit.get()[1]:g} s; raise the timeout to go on")


class Deadline:
    """A time by which to finish, ``seconds`` from now. With ``None`` there is no limit."""

    def __init__(self, seconds: float | None) -> None:
        self._seconds = inf if seconds is None else seconds
        self._end = monotonic() + self._seconds
        #: Whether some :meth:`stage` was abandoned for lack of time.
        self.cut_short = False

    @property
    def has_passed(self) -> bool:
        return monotonic() > self._end

    def enforced(self) -> AbstractContextManager[None]:
        """Return a context in which a checkpoint past this deadline raises ``TimeoutError``."""
        return _TimeLimit(self._end, self._seconds)

    @contextmanager
    def stage(self, share: float = 1, least: float = 0) -> Iterator[None]:
        """
        Run a block for at most a ``share`` of the time left, but allow it ``least`` seconds.

        If that time runs out, the block is abandoned without an error, and ``cut_short`` is set.
        The ``TimeoutError`` of an enclosing time limit is passed on.
        """
        end = monotonic() + max(share * (self._end - monotonic()), least)
        try:
            with _TimeLimit(end, self._seconds):
                yield
        except TimeoutError:
            if not end < monotonic() <= _limit.get()[0]:
                raise
            self.cut_short = True


class _TimeLimit(ContextDecorator):
    """
    A context that limits the time of a block, within any enclosing limit.

    The block may be the user's own code, so an interrupt can arrive while the context is entered or
    left. A ``MemoryError`` or ``RecursionError`` in the block becomes a ``TooLargeError``.
    """

    def __init__(self, end: float, seconds: float) -> None:
        self._own = end, seconds
        self._outer: list[tuple[float, float]] = []

    def __enter__(self) -> None:
        global _next_look
        self._outer.append(outer := _limit.get())
        _next_look = 0.0
        try:
            _limit.set(min(outer, self._own))
        except BaseException:  # then no __exit__ follows
            _limit.set(outer)
            raise

    @shielded
    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        _limit.set(self._outer.pop())
        if isinstance(error, (MemoryError, RecursionError)):
            with as_too_large_error("the computation"):
                raise error

"""
Work that only the main thread may do, asked for by another.

PARI, and so every number field, crashes outside the main thread, and that is where
``multiprocessing`` and Dask unpickle their results. The main thread is usually waiting for them,
and only a signal wakes it. This takes ``SIGURG``, which is otherwise ignored.
"""

from __future__ import annotations

import gc
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import Context
from typing import Any, TypeVar

from .interrupts import shielded

Result = TypeVar("Result")

#: Seconds after which the signal is sent again, as it may have come just before a wait began.
_PATIENCE = 0.05
_requests: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
_serving = threading.Lock()


def in_main_thread(compute: Callable[[], Result]) -> Result:
    main = threading.main_thread()
    if threading.current_thread() is main or signal.getsignal(signal.SIGURG) is not _serve:
        return compute()
    answer: Future[Result] = Future()
    _requests.append((compute, answer))
    while not answer.done():
        signal.pthread_kill(main.ident or 0, signal.SIGURG)
        wait([answer], _PATIENCE)
    return answer.result()


@contextmanager
def collecting_by_hand() -> Iterator[Callable[[], object]]:
    """
    Suspend the garbage collector, and yield a function for the main thread to call meanwhile.
    It runs in whichever thread allocates, and freeing an object of PARI in another corrupts PARI.
    """
    if not gc.isenabled() or threading.current_thread() is not threading.main_thread():
        yield lambda: None
        return
    gc.disable()
    try:
        yield lambda: gc.collect(1)
    finally:
        gc.enable()


@shielded
def _serve(*_: Any) -> None:
    """A request that Ctrl-C interrupts stays in line. The main thread's deadline does not apply."""
    if not _serving.acquire(blocking=False):
        return
    try:
        while _requests:
            compute, answer = _requests[0]
            try:
                answer.set_result(Context().run(compute))
            except Exception as error:
                answer.set_exception(error)
            _requests.popleft()
    finally:
        _serving.release()


if threading.current_thread() is threading.main_thread() and not signal.getsignal(signal.SIGURG):
    signal.signal(signal.SIGURG, _serve)
    os.register_at_fork(after_in_child=_requests.clear)


def collect_garbage() -> None:
    """Another thread must not free PARI's objects."""
    if threading.current_thread() is threading.main_thread():
        gc.collect()

"""
Let another thread hand work to the main thread.

PARI, and so every number field, crashes outside the main thread, but ``multiprocessing`` and Dask
unpickle their results in other threads. Such a thread queues its work for the main thread. The main
thread is usually waiting for those results, and only a signal wakes it. The signal used is
``SIGURG``, which is otherwise ignored.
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

Value = TypeVar("Value")

#: Seconds after which the signal is sent again, as it may have come just before a wait began.
_RESEND_SECONDS = 0.05
_requests: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
_serving = threading.Lock()


def in_main_thread(compute: Callable[[], Value]) -> Value:
    """Return ``compute()``, evaluated in the main thread if ``SIGURG`` has our handler."""
    main = threading.main_thread()
    if threading.current_thread() is main or signal.getsignal(signal.SIGURG) is not _serve_requests:
        return compute()
    answer: Future[Value] = Future()
    _requests.append((compute, answer))
    while not answer.done():
        signal.pthread_kill(main.ident or 0, signal.SIGURG)
        wait([answer], _RESEND_SECONDS)
    return answer.result()


@contextmanager
def collecting_by_hand() -> Iterator[Callable[[], object]]:
    """
    Suspend the garbage collector, and yield a function that the main thread calls to collect.

    The automatic collector runs in whichever thread allocates, and freeing an object of PARI
    outside the main thread corrupts PARI.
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
def _serve_requests(*_: Any) -> None:
    """
    Answer the queued requests; this is the handler of ``SIGURG``.

    A request that Ctrl-C interrupts stays in the queue. The main thread's deadline does not apply.
    """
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
    signal.signal(signal.SIGURG, _serve_requests)
    os.register_at_fork(after_in_child=_requests.clear)


def collect_garbage() -> None:
    """Collect garbage, but only in the main thread: no other may free PARI's objects."""
    if threading.current_thread() is threading.main_thread():
        gc.collect()

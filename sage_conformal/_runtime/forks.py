"""
Run a risky call into C in a forked child process.

A call into FLINT, Singular or Maxima cannot be interrupted safely, and may end the process when
memory runs out. The child makes the call, on Linux under a memory cap, and sends the pickled result
or exception through a pipe. The parent passes checkpoints while it waits, so it can kill the child
at any time. If the child dies without an answer, the parent raises an ordinary error.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import resource
import selectors
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from io import RawIOBase
from typing import BinaryIO, NamedTuple, TypeVar

from .deadlines import checkpoint
from .interrupts import INTERRUPTS, shielded
from .limits import TooLargeError, address_space, memory_budget, memory_remedy, private_memory

Value = TypeVar("Value")

#: Seconds between two checkpoints while the parent waits.
_POLL_SECONDS = 0.02
#: The memory that a child may take however small its budget is, for Python's own needs.
_LEAST_BYTES = 50 * 10**6
_PR_SET_PDEATHSIG = 1
#: Signals that must end the child. Sage would turn them into exceptions, or start a debugger.
_FATAL_SIGNALS = (
    signal.SIGABRT,
    signal.SIGBUS,
    signal.SIGHUP,
    signal.SIGILL,
    signal.SIGQUIT,
    signal.SIGSEGV,
    signal.SIGTERM,
)
_is_child = False


@shielded
def in_child(what: str, compute: Callable[[], Value]) -> Value:
    """
    Return ``compute()``, evaluated in a child process. The result must pickle.

    ``what`` names the computation in error messages. The child is killed on a timeout, on Ctrl-C,
    and when this process ends.
    """
    if _is_child:
        return compute()
    checkpoint()
    budget, parent, (reading, writing) = memory_budget(), os.getpid(), os.pipe()
    with open(reading, "rb", buffering=0) as source, open(writing, "wb") as sink:
        child = 0
        try:
            if child := _fork():
                sink.close()
                answer = _read_answer(source)
            else:
                _run_as_child(compute, sink, budget, parent)
        finally:
            if os.getpid() != parent:  # whatever happens, the child never returns to the caller
                os._exit(0)
            if child:
                ending = _reaped(child)
    try:
        is_result, value = pickle.loads(answer)
    except (EOFError, pickle.UnpicklingError):
        raise _failure(what, budget, ending) from None
    if not is_result:
        raise value
    return value


def _fork() -> int:
    """Fork with interrupts blocked in the child, since Ctrl-C is sent to the child as well."""
    parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return os.fork()  # the child needs none of the other threads
    finally:
        if os.getpid() == parent:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _Ending(NamedTuple):
    """
    How a child ended.

    ``number`` is the signal that ended the child, or 0. ``growth`` is its peak memory in bytes,
    beyond the memory that it inherited from the parent.
    """

    number: int = 0
    growth: int = 0


def _reaped(child: int) -> _Ending:
    """
    Kill a child, wait for it, and return how it ended.

    A child that has closed its pipe is ending already, so the kill does not mask the cause.
    """
    with suppress(ProcessLookupError, ChildProcessError):  # the user may ignore SIGCHLD
        os.kill(child, signal.SIGKILL)
        _, status, usage = os.wait4(child, 0)
        growth = usage.ru_maxrss * 1024 - private_memory() if sys.platform == "linux" else 0
        return _Ending(max(-os.waitstatus_to_exitcode(status), 0), growth)
    return _Ending()


def _failure(what: str, budget: int, ending: _Ending) -> Exception:
    """
    Return the error to raise for a child that ended without an answer.

    When memory runs out, Python and Singular exit, and FLINT and GMP abort. Any other signal is
    blamed on memory only if the child had used at least half of its budget.
    """
    cause = ""
    if number := ending.number:
        name = signal.Signals(number).name if number in set(signal.Signals) else f"signal {number}"
        cause = f"its process was ended by {name}"
        if number != signal.SIGABRT and ending.growth < max(budget, _LEAST_BYTES) / 2:
            return RuntimeError(f"{what} was not finished: {cause} ({signal.strsignal(number)})")
    return TooLargeError(
        f"{what} did not fit in {budget // 10**6:,} MB{cause and f', and {cause}'}; "
        f"{memory_remedy(budget)} to go on"
    )


def _read_answer(source: RawIOBase) -> bytearray:
    """Read the pipe to its end, with checkpoints while waiting."""
    answer = bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(source, selectors.EVENT_READ)
        while True:
            if selector.select(_POLL_SECONDS):
                if not (data := source.read(1 << 20)):
                    return answer
                answer += data
            checkpoint()


def _run_as_child(compute: Callable[[], object], sink: BinaryIO, budget: int, parent: int) -> None:
    """In the child, set the memory cap and the signals, then compute and send the answer."""
    global _is_child
    _is_child = True
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        cap, hard = resource.getrlimit(resource.RLIMIT_AS)
        if cap == resource.RLIM_INFINITY:
            cap = address_space() + max(budget, _LEAST_BYTES)
        resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for number in INTERRUPTS:
        signal.signal(number, signal.SIG_IGN)
    for number in _FATAL_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    for stream in (1, 2):  # silence the messages that FLINT and Singular print before they die
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    if os.getppid() == parent:
        try:
            answer = pickle.dumps((True, compute()))
        except MemoryError:
            raise
        except Exception as error:
            answer = pickle.dumps((False, error))
        sink.write(answer)
        sink.flush()

"""A call into C that can neither be interrupted nor survive a lack of memory, made in a fork."""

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

Result = TypeVar("Result")

#: Seconds between checkpoints.
_PATIENCE = 0.02
#: What a child may take in any case, for Python's own needs.
_LEAST_BYTES = 50 * 10**6
_PR_SET_PDEATHSIG = 1
#: Sage would turn these into exceptions, or start a debugger.
_FATAL = (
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
def in_child(what: str, compute: Callable[[], Result]) -> Result:
    """Return a result that pickles. The child ends with a timeout, Ctrl-C, or this process."""
    if _is_child:
        return compute()
    checkpoint()
    budget, parent, (reading, writing) = memory_budget(), os.getpid(), os.pipe()
    with open(reading, "rb", buffering=0) as source, open(writing, "wb") as sink:
        child = 0
        try:
            if child := _fork():
                sink.close()
                answer = _collected(source)
            else:
                _serve(compute, sink, budget, parent)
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
    """Ctrl-C goes to the child as well, so the child starts with interrupts blocked."""
    parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return os.fork()  # the child needs none of the other threads
    finally:
        if os.getpid() == parent:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _Ending(NamedTuple):
    """The signal that ended a child, or 0, and the most bytes that it held beyond its parent's."""

    number: int = 0
    growth: int = 0


def _reaped(child: int) -> _Ending:
    """A child that has closed its pipe keeps the cause of its own end."""
    with suppress(ProcessLookupError, ChildProcessError):  # the user may ignore SIGCHLD
        os.kill(child, signal.SIGKILL)
        _, status, usage = os.wait4(child, 0)
        growth = usage.ru_maxrss * 1024 - private_memory() if sys.platform == "linux" else 0
        return _Ending(max(-os.waitstatus_to_exitcode(status), 0), growth)
    return _Ending()


def _failure(what: str, budget: int, ending: _Ending) -> Exception:
    """
    Without memory, Python and Singular exit, and FLINT and GMP abort. Any other signal stands for
    a lack of memory only if the child had taken much of its budget.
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


def _collected(source: RawIOBase) -> bytearray:
    answer = bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(source, selectors.EVENT_READ)
        while True:
            if selector.select(_PATIENCE):
                if not (data := source.read(1 << 20)):
                    return answer
                answer += data
            checkpoint()


def _serve(compute: Callable[[], object], sink: BinaryIO, budget: int, parent: int) -> None:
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
    for number in _FATAL:
        signal.signal(number, signal.SIG_DFL)
    for stream in (1, 2):  # FLINT and Singular print their last words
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

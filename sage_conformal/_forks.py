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
from typing import BinaryIO, TypeVar

from ._deadlines import checkpoint
from ._limits import TooLargeError, address_space, memory_budget, memory_remedy

Result = TypeVar("Result")

#: Seconds between checkpoints.
_PATIENCE = 0.02
#: What a child may take in any case, for Python's own needs.
_LEAST_BYTES = 50 * 10**6
_PR_SET_PDEATHSIG = 1
_is_child = False


def in_child(what: str, compute: Callable[[], Result]) -> Result:
    """Return a result that pickles. The child ends with a timeout, Ctrl-C, or this process."""
    if _is_child:
        return compute()
    checkpoint()
    budget, parent, (reading, writing) = memory_budget(), os.getpid(), os.pipe()
    with open(reading, "rb", buffering=0) as source, open(writing, "wb") as sink:
        child = 0
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                child = os.fork()  # the child needs none of the other threads
            if child:
                sink.close()
                answer = _collected(source)
            else:
                _serve(compute, sink, budget, parent)
        finally:
            if os.getpid() != parent:  # whatever happens, the child never returns to the caller
                os._exit(0)
            if child:
                with suppress(ProcessLookupError, ChildProcessError):
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)
    try:
        is_result, value = pickle.loads(answer)
    except (EOFError, pickle.UnpicklingError):
        raise TooLargeError(
            f"{what} did not fit in {budget // 10**6:,} MB; {memory_remedy(budget)} to go on"
        ) from None
    if not is_result:
        raise value
    return value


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
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (signal.SIGABRT, signal.SIGSEGV):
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

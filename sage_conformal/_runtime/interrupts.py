"""
Ctrl-C and ``alarm``, held back until the package can stop safely.

Sage answers both signals by jumping out of whatever C code is running, and Python by raising an
exception between any two instructions. Singular, Pynac and python-flint do not survive that, and
neither does a half-filled cache. So public calls are *shielded*: while one runs in the main thread,
SIGINT and SIGALRM are *held*, that is, only recorded. At the next checkpoint, or when the call
ends, they are *delivered*: the user's handlers are put back and the signal is sent again. Code that
reaches no checkpoint is interrupted after a second all the same.

A signal has one handler in the operating system, and one in Python. The system's handlers are
swapped for each call. In Python, Sage's own handlers are replaced for good by :func:`_receive`,
which behaves like them between calls: restoring them would, for a moment, leave SIGALRM fatal to
the process.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Callable
from functools import partial, wraps
from inspect import FullArgSpec, getfullargspec, isfunction, unwrap
from threading import get_ident, main_thread
from time import monotonic
from types import FrameType
from typing import Any, TypeVar, cast

# The functions of the module `signal` convert to enumerations, which takes longer than a swap.
from _signal import SIGALRM, SIGINT, getsignal  # isort: skip

from cysignals.pysignals import changesignal, getossignal, python_os_handler, setossignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

INTERRUPTS = (SIGINT, SIGALRM)
#: Seconds that an interrupt waits for a checkpoint.
_PATIENCE = 1.0

_main_thread_id = main_thread().ident
_is_holding = False
#: For each signal that is held: its number, the system's handler, and Python's handler if that must
#: be put back too.
_saved: list[tuple[int, Any, Any]] = []
#: The arrival time of each signal that has not been delivered yet.
_pending: dict[int, float] = {}


def shielded(function: Function) -> Function:
    """Wrap a function so that an interrupt waits for a checkpoint, or for the end of the call."""

    @wraps(function)
    def shielded_call(*arguments: Any, **keywords: Any) -> Any:
        if _is_holding or get_ident() != _main_thread_id:
            return function(*arguments, **keywords)
        try:
            _hold()
            return function(*arguments, **keywords)
        finally:
            _release()
            while _pending:
                _deliver()

    vars(shielded_call)["_sage_argspec_"] = partial(_arguments_of, shielded_call)
    return cast(Function, shielded_call)


def _arguments_of(function: Callable[..., Any]) -> FullArgSpec:
    """Return the signature of a wrapped function for Sage's help, which ignores wrappers."""
    return getfullargspec(unwrap(function))


def shield_methods(cls: Class) -> Class:
    """
    Shield the public methods, operators and Sage hooks of a class.

    Members that the class inherits are shielded too, if they are defined in this package.
    """
    for base in cls.__mro__:
        if base.__module__.startswith("sage_conformal."):
            for name, member in list(vars(base).items()):
                is_entry = not name.startswith("_") or name.endswith("_")
                if is_entry and (replacement := _shielded_member(member)) is not None:
                    setattr(base, name, replacement)
    return cls


def _shielded_member(member: Any) -> Any:
    """Return a shielded method or property; ``None`` for other members and shielded ones."""
    if isinstance(member, (staticmethod, classmethod)):
        return (function := _shielded_member(member.__func__)) and type(member)(function)
    if isinstance(member, property):
        return (function := _shielded_member(member.fget)) and member.getter(function)
    return shielded(member) if isfunction(member) and member.__code__ is not _WRAPPER_CODE else None


def is_holding() -> bool:
    """Return whether the caller is inside a shielded call in the main thread."""
    return _is_holding and get_ident() == _main_thread_id


def interruptibly(compute: Callable[..., Value], *arguments: Any) -> Value:
    """
    Return ``compute(*arguments)``, with the user's own signal handlers in force.

    This serves for the user's code, and for a step in PARI that may be long: no Python runs inside
    PARI, so only Sage's handlers can end such a step.
    """
    if not is_holding():
        return compute(*arguments)
    try:
        _release()
        _deliver()
        return compute(*arguments)
    finally:
        _hold()


def with_alarm(seconds: float, compute: Callable[[], Value]) -> Value:
    """
    Return ``compute()``, or let Sage's handlers raise ``AlarmInterrupt`` after ``seconds``.

    Signals must not be held during this call. No alarm is set if the user has given Ctrl-C another
    meaning.
    """
    action = getossignal(signal.SIGHUP)  # Sage has the same handler there, never swapped
    is_sages = _is_handled(action) and not callable(getsignal(signal.SIGHUP))
    if not is_sages or getsignal(SIGINT) not in (_receive, signal.default_int_handler):
        return compute()
    with changesignal(SIGINT, _receive), changesignal(SIGALRM, _receive):
        for number in INTERRUPTS:
            setossignal(number, action)
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            return compute()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


def deliver_interrupts() -> None:
    """Run the user's handlers for the signals that were held back. They usually raise."""
    if _pending:
        interruptibly(lambda: None)


def _hold() -> None:
    """Start holding interrupts, and save the handlers that are replaced."""
    global _is_holding
    _is_holding = True
    for number in INTERRUPTS:
        handler, action = getsignal(number), getossignal(number)
        if handler is _receive:
            _saved.append((number, action, None))
            setossignal(number, python_os_handler)
        elif _is_handled(action):
            is_sages = handler is python_check_interrupt or not callable(handler)
            _saved.append((number, action, None if is_sages else handler))
            signal.signal(number, _receive)


def _is_handled(action: Any) -> bool:
    """
    Return whether a handler of the operating system is neither SIG_DFL nor SIG_IGN.

    The printed form is used because ``==`` would compare the flags too.
    """
    return "SIG_" not in repr(action)


def _release() -> None:
    """Stop holding interrupts, and put the saved handlers back."""
    global _is_holding
    try:
        while _saved:
            number, action, handler = _saved[-1]
            if handler is not None:
                signal.signal(number, handler)
            setossignal(number, action)
            del _saved[-1]
    finally:
        if _saved:  # a restored handler has raised before the others were restored
            _release()
        _is_holding = False


def _receive(number: int, frame: FrameType | None) -> None:
    """
    Handle an interrupt in Python: record it during a shielded call, and raise it otherwise.

    Sage's handler in the operating system reports each of its signals to Python as SIGINT, so the
    type of the exception tells which signal came.
    """
    is_entering = frame is not None and (
        frame.f_code is _WRAPPER_CODE or frame.f_code is _hold.__code__
    )
    try:
        python_check_interrupt(number, frame)
        if number == SIGALRM:
            raise AlarmInterrupt
    except KeyboardInterrupt as interrupt:
        if not (_is_holding or is_entering):
            _take_pending()
            raise
        _record(SIGALRM if isinstance(interrupt, AlarmInterrupt) else SIGINT, frame)
    else:
        if _is_holding:
            _record(number, frame)


def _record(number: int, frame: FrameType | None) -> None:
    if not _pending:
        _fallback.start()
    if monotonic() > _pending.setdefault(number, monotonic()) + _PATIENCE:
        _fallback.deliver(frame)


def _take_pending() -> list[int]:
    numbers = list(_pending)
    _fallback.stop()
    _pending.clear()
    return numbers


def _deliver() -> None:
    _send(_take_pending())


def _send(numbers: list[int]) -> None:
    if numbers:
        try:
            signal.pthread_kill(get_ident(), numbers[0])
        finally:
            _send(numbers[1:])


class _Fallback:
    """
    Delivers an interrupt that no checkpoint has picked up.

    That happens when the signal comes again after ``_PATIENCE`` seconds, which is how a blocking
    wait is ended, or at the second tick of a timer of CPU time. All ticks during one call into C
    count as one, so that the checkpoint after a long product gets its turn.
    """

    def __init__(self) -> None:
        self._has_timer = self._has_ticked = False

    def start(self) -> None:
        self._has_ticked = False
        if getsignal(signal.SIGVTALRM) == signal.SIG_DFL and not any(signal.getitimer(_TIMER)):
            self._has_timer = True
            signal.signal(signal.SIGVTALRM, self._tick)
            signal.setitimer(_TIMER, _PATIENCE / 2, _PATIENCE / 2)

    def _tick(self, number: int, frame: FrameType | None) -> None:
        has_ticked, self._has_ticked = self._has_ticked, True
        if has_ticked and not _is_inside_import(frame):
            self.deliver(frame)

    def deliver(self, frame: FrameType | None) -> None:
        if frame is None or frame.f_globals is not globals():  # no handler is being swapped
            deliver_interrupts()

    def stop(self) -> None:
        if self._has_timer:
            signal.setitimer(_TIMER, 0)
            signal.signal(signal.SIGVTALRM, signal.SIG_IGN)  # this drops a tick on its way
            signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
            self._has_timer = False


def _is_inside_import(frame: FrameType | None) -> bool:
    """
    Return whether a module is being imported inside the current shielded call.

    SymPy or Matplotlib may take seconds to load, and an interrupt would leave them broken.
    """
    while frame is not None and frame.f_code is not _WRAPPER_CODE:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _start_afresh() -> None:
    """Reset the state after a fork: the child is in no call, and has no pending signals."""
    global _main_thread_id
    _main_thread_id = get_ident()
    _take_pending()
    _release()


_TIMER = signal.ITIMER_VIRTUAL
_fallback = _Fallback()
#: The code object that all shielded functions share.
_WRAPPER_CODE = shielded(lambda: None).__code__
os.register_at_fork(after_in_child=_start_afresh)
shielded(lambda: None)()  # Sage's handlers are replaced now, and not by the user's first call

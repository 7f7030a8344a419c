"""
Running one case in a process of its own, so that neither a crash nor a hang can spread.

This module runs inside the executor. It starts the script :mod:`.guardian` in a new process group,
sends it the task, and waits for its answer. It kills the group once the case or the survey has
ended. See "Workers" in ``doc/surveys.md``.
"""

from __future__ import annotations

import json
import os
import pickle
import selectors
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .libraries import PACKAGE
from .lifeline import Lifeline
from .worker import Task

_GUARDIAN = Path(__file__).with_name("guardian.py")
#: Seconds between checks of the lifeline, and seconds that a guardian gets to clean up.
_POLL_SECONDS, _GRACE_SECONDS = 0.1, 5


def run_isolated(task: Task, timeout: float | None, lifeline: Lifeline) -> dict[str, Any]:
    """
    Return the outcome of a task, which may be a failure, a crash or a timeout.

    Raise ``RuntimeError`` if the worker could not start, or if the guardian or the survey ended.
    """
    _check(lifeline)
    # The crash report of cysignals would push the cause out of sight, and leave a folder.
    environment = {**os.environ, "CYSIGNALS_CRASH_QUIET": "1"}
    later = {name: environment.pop(name) for name in ["PYTHONPATH"] if name in environment}
    settings = {
        "task": asdict(task),
        "timeout": timeout,
        "parent": os.getpid(),
        "environment": later,
        "path": _import_path(),
    }
    with subprocess.Popen(
        [sys.executable, "-P", "-u", _GUARDIAN],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        start_new_session=True,
    ) as guardian:
        try:
            answer = _exchange(guardian, pickle.dumps(settings), lifeline)
        finally:
            _stop(guardian)
    try:
        outcome = json.loads(answer.splitlines()[-1])
    except (ValueError, IndexError):
        cause = answer.decode(errors="replace").strip()[-300:] or "it was killed"
        raise RuntimeError(f"the process that watched this case ended: {cause}") from None
    if not outcome.pop("has_started"):
        raise RuntimeError(outcome["message"])
    return outcome


def _check(lifeline: Lifeline) -> None:
    if lifeline.is_cut():
        raise RuntimeError("the survey has ended")


def _import_path() -> list[str]:
    """Return the worker's import path: this copy of the package, installed folders, the others."""
    entries = [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]
    return [str(PACKAGE.parent), *sorted(entries, key=lambda entry: "-packages" not in entry)]


def _exchange(guardian: Any, settings: bytes, lifeline: Lifeline) -> bytes:
    with suppress(BrokenPipeError), open(guardian.stdin.fileno(), "wb", closefd=False) as file:
        file.write(settings)
    answer = bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(guardian.stdout, selectors.EVENT_READ)
        while True:
            if selector.select(_POLL_SECONDS):
                if not (data := guardian.stdout.read(1 << 20)):
                    return bytes(answer)
                answer += data
            elif guardian.poll() is not None and not selector.select(0):
                return bytes(answer)  # a fork of this process holds the other end
            else:
                _check(lifeline)


def _stop(guardian: Any) -> None:
    with suppress(OSError):
        guardian.stdin.write(b"stop")
    with suppress(subprocess.TimeoutExpired):
        guardian.wait(_GRACE_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(guardian.pid, signal.SIGKILL)

"""One case, computed in a process that is there for nothing else."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.env import DOT_SAGE

from .._limits import TooLargeError, limits
from .libraries import file_digest, is_installed, results_version
from .shipping import unpacked
from .values import leaves, stored_values

#: Where libraries keep their settings and caches.
_IGNORED = tuple(
    os.path.join(os.path.abspath(os.path.expanduser(folder)), "")
    for folder in ("/dev", "/etc", "/proc", "/sys", "/usr/share", "~/.cache", "~/.config", DOT_SAGE)
)


@dataclass
class Task:
    #: Pickles of the function with its options, and of the builder with its couplings.
    computation: Sequence[bytes]
    case: Sequence[bytes]
    limits: dict[str, int]


class _Inputs:
    """The files that are read from now on, with the digests that they have then."""

    def __init__(self) -> None:
        self.digests: dict[str, str | None] = {}
        self._met: set[str] = set()
        sys.addaudithook(self._heard)

    def _heard(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))
        if os.path.basename(folder := os.path.dirname(path)) == "__pycache__":
            name = os.path.basename(path).partition(".")[0]
            path = os.path.join(os.path.dirname(folder), f"{name}.py")
        if path not in self._met:
            self._met.add(path)
            is_read = not arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
            if is_read and not path.startswith(_IGNORED) and not is_installed(path):
                self.digests[path] = file_digest(path)


def serve(settings: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a record that tell what came of a :class:`Task`."""
    task, version, inputs = Task(**settings), results_version(), _Inputs()
    for name, value in task.limits.items():
        setattr(limits, name, value)
    try:
        function, options = unpacked(task.computation)
        builder, couplings = unpacked(task.case)
        outcome = stored_values(function(builder(couplings), **options))
        lost = leaves(list(outcome["objects"].values()), "lost")
        outcome.update(status="ok", message="; ".join(dict.fromkeys(lost)))
    except BaseException as error:
        message = f"{type(error).__name__}: {error}"
        outcome = {"status": "failed", "message": message, "stderr": traceback.format_exc(-20)}
    if TooLargeError._count:
        outcome["limits"] = task.limits
    return {**outcome, "version": version, "inputs": dict(inputs.digests)}

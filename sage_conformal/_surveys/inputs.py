"""
The files that a case reads, so that its record is not reused once they have changed.

An audit hook in the worker notes each file and folder that Python reads, with a digest of its
contents. Installed libraries, and their settings and caches, are left out. See "Resuming" in
``doc/surveys.md``.
"""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from traceback import walk_stack
from typing import Any

from sage.env import DOT_SAGE

from .libraries import file_digest, is_installed

#: Where libraries keep their settings and caches.
_IGNORED = tuple(
    os.path.join(os.path.abspath(os.path.expanduser(folder)), "")
    for folder in ("/dev", "/etc", "/proc", "/sys", "/usr/share", "~/.cache", "~/.config", DOT_SAGE)
)
#: The key, among the paths, for the digest of the working directory and the user's import path.
_LOCATION_KEY = "."


class Inputs:
    """Records the files and folders that this process reads, with their digests when first read."""

    def __init__(self) -> None:
        self.digests: dict[str, str | None] = {}
        self._seen_paths: set[str] = set()
        sys.addaudithook(self._on_audit_event)

    def _on_audit_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "os.listdir", "os.scandir") or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0] or "."))
        if os.path.basename(folder := os.path.dirname(path)) == "__pycache__":
            name = os.path.basename(path).partition(".")[0]
            path = os.path.join(os.path.dirname(folder), f"{name}.py")
        is_file = event == "open" and os.path.exists(path) and "-info" + os.sep not in path
        if path not in self._seen_paths and (is_file or not _is_importing()):
            self._seen_paths.add(path)
            is_read = event != "open" or not arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
            if is_read and not path.startswith(_IGNORED) and not is_installed(path):
                self.digests[path] = _digest(path)

    def lasting(self) -> dict[str, str | None]:
        """Return the digests, without the temporary files: those that were read and are gone."""
        found = dict(self.digests)
        return {path: known for path, known in found.items() if not known or os.path.exists(path)}


def _is_importing() -> bool:
    """
    Return whether ``importlib`` is on the stack.

    Its search for a module or for metadata reads many paths that do not bear on the result.
    """
    names = (frame.f_globals.get("__name__") or "" for frame, _ in walk_stack(sys._getframe()))
    return any(name.startswith("importlib") for name in names)


def _digest(path: str) -> str | None:
    if path == _LOCATION_KEY:
        folders = dict.fromkeys(map(os.path.abspath, [".", *map(str, sys.path)]))
        return _of_names([folder for folder in folders if not is_installed(folder)])
    with suppress(OSError, ValueError):
        return _of_names(sorted(os.listdir(path)))
    return file_digest(path)


def _of_names(names: list[str]) -> str:
    return hashlib.sha256(ascii(names).encode()).hexdigest()[:32]


def with_place(digests: Mapping[str, str | None]) -> dict[str, str | None]:
    """
    Add a digest of the working directory and the import path, if any file was read.

    The same relative names mean other files when the script runs in another folder.
    """
    return {**digests, _LOCATION_KEY: _digest(_LOCATION_KEY)} if digests else {}


def unchanged_test() -> Callable[[Mapping[str, Any]], bool]:
    """Return a test of stored digests, which reads each file once for all the cases."""
    current = cache(_digest)
    return lambda digests: all(current(path) == known for path, known in digests.items())

"""Telling installed code, which is identified by its name, from the user's own code."""

from __future__ import annotations

import hashlib
import os
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]


def results_version() -> str:
    """Return the version of the package's results, which changes whenever its source does."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes())
    return f"{sys.modules[PACKAGE.name].__version__}+{digest.hexdigest()[:12]}"


def file_digest(path: str) -> str | None:
    """Return a digest of the contents of a file, or ``None`` if there is no such file to read."""
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except (OSError, ValueError):
        return None


@cache
def _library_folders() -> list[Path]:
    folders = [sysconfig.get_path("stdlib"), *sys.modules["sage"].__path__]
    return [PACKAGE, *(Path(folder).resolve() for folder in folders)]


def is_installed(path: str) -> bool:
    """Return whether a file belongs to Python, Sage, this package, or another installed one."""
    resolved = Path(path).resolve()
    return not {"site-packages", "dist-packages"}.isdisjoint(resolved.parts) or any(
        map(resolved.is_relative_to, _library_folders())
    )


def is_library(name: Any) -> bool:
    """Return whether ``name`` is the name of an imported module that is installed code."""
    module = sys.modules.get(name) if isinstance(name, str) else None
    if module is None or name in ("__main__", "__mp_main__"):
        return False
    place = vars(module).get("__file__") or next(iter(vars(module).get("__path__", ())), None)
    return name.partition(".")[0] in sys.stdlib_module_names if not place else is_installed(place)


def is_importable(module: Any) -> bool:
    """Return whether the argument is a module that a worker can import by its name."""
    return (
        isinstance(module, ModuleType)
        and module.__name__ not in ("__main__", "__mp_main__")
        and sys.modules.get(module.__name__) is module
    )


def library_names() -> dict[int, tuple[str, str]]:
    """Return, by ``id``, the module and name of what Sage and this package export."""
    return {
        id(value): (module, name)
        for module in ("sage.all", PACKAGE.name)
        for name, value in list(vars(sys.modules[module]).items())
        if not name.startswith("_") and type(value).__module__ != "builtins"
    }

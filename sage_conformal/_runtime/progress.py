"""Progress bars for people, silence for scripts."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from .deadlines import checked

Item = TypeVar("Item")

_DELAY_SECONDS = 2


def _is_watched() -> bool:
    """Return whether the output goes to a terminal or a notebook."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    return sys.stderr is not None and sys.stderr.isatty()


def progress(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Iterate over ``items`` with checkpoints, and show a bar if the loop takes noticeably long."""
    if _is_watched():
        from tqdm import tqdm

        items = tqdm(items, description, total, leave=False, delay=_DELAY_SECONDS, miniters=1)
    return checked(items)

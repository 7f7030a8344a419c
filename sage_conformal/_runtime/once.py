"""A cache for the objects that belong to a space, and that live as long as the space does."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any


class BuildsOnce:
    def __init__(self) -> None:
        #: The objects that :meth:`once` has built, by their builders and arguments.
        self.built: dict[Hashable, Any] = {}

    def once(self, build: Callable[..., Any], *arguments: Hashable) -> Any:
        """Return ``build(self, *arguments)``, which is computed only once for these arguments."""
        if (key := (build, *arguments)) not in self.built:
            self.built[key] = build(self, *arguments)
        return self.built[key]

"""Pieces of LaTeX, and text that has a typeset form too."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def aligned(rows: list[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


class Typeset(str):
    """Text that shows itself with no quotes, and as LaTeX where that is wanted."""

    latex: Callable[[], str]

    def __repr__(self) -> str:
        return str(self)

    def _latex_(self) -> str:
        return self.latex()

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)

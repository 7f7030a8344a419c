"""Pieces of LaTeX."""

from __future__ import annotations

import re


def latex_text(text: str) -> str:
    """Return text for math mode. Special characters become words or are escaped outside."""
    words = {"\\": r"\backslash{}", "^": r"\hat{\ }", "~": r"\sim{}"}
    pieces = re.split(r"([\\^~_{}$&#%])", text)
    return "".join(
        words.get(piece, "\\" + piece) if i % 2 else rf"\text{{{piece}}}"
        for i, piece in enumerate(pieces)
        if piece
    )


def aligned(rows: list[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"

"""Pieces of LaTeX."""

from __future__ import annotations


def aligned(rows: list[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"

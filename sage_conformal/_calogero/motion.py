"""The equations of motion of a Calogero model, in floating point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy


def velocity_field(
    mirrors: Sequence[tuple[Any, list[list[float]]]], is_angular: bool
) -> Callable[[Any], Any]:
    """
    Return the time derivative of ``(x, p)`` under H or I, given squared couplings with
    their roots.
    """
    size = len(mirrors[0][1][0])
    roots = numpy.array([root for square, group in mirrors if square for root in group]).reshape(
        -1, size
    )
    strengths = numpy.array([square for square, group in mirrors if square for _ in group]) * (
        roots**2
    ).sum(axis=1)

    def field(state: Any) -> Any:
        x, p = state[:size], state[size:]
        reciprocals = 1 / (roots @ x)
        force = (strengths * reciprocals**3) @ roots
        if not is_angular:
            return numpy.concatenate([p, force])
        twice_energy = p @ p + strengths @ reciprocals**2
        return 2 * numpy.concatenate(
            [(x @ x) * p - (x @ p) * x, (x @ x) * force + (x @ p) * p - twice_energy * x]
        )

    return field

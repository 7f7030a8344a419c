"""Values modulo a prime. They find candidates and prove independence, never an identity."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice
from typing import Any

from .._algebra.generators import Variable
from .._algebra.matrices import echelon
from .._algebra.scalars import Residues
from .._mechanics.observables import Observable
from .._mechanics.points import Point, numbers_in, random_integers, regular_points, residue_point


class Sampler:
    """A growing list of points at which the given observables are regular."""

    def __init__(
        self,
        observables: Sequence[Observable],
        top_only: bool = False,
        fixed: Mapping[Variable, int] | None = None,
    ) -> None:
        space = observables[0].space
        self.residues = next(Residues.holding(numbers_in(observables)))
        candidates = (
            residue_point(
                space, self.residues, {**random_integers(space, seed), **(fixed or {})}, top_only
            )
            for seed in count(1)
        )
        self._source: Iterator[Point] = regular_points(candidates, [space.radius, *observables])
        self._points: list[Point] = []

    def points(self, number: int) -> list[Point]:
        self._points.extend(islice(self._source, max(number - len(self._points), 0)))
        return self._points[:number]


def dependencies(columns: Sequence[Sequence[Any]]) -> dict[int, list[int]]:
    """Return, for each column that is a combination of earlier ones, those that it needs."""
    reduced, pivots = echelon(list(zip(*columns, strict=True)))
    return {
        j: [pivot for pivot, row in zip(pivots, reduced, strict=True) if row[j] != 0]
        for j in sorted(set(range(len(columns))).difference(pivots))
    }

"""
Exact values that determine an invariant polynomial integral of I.

The top part of such an integral, of order k, is an invariant polynomial in the angular momenta.
That polynomial is zero if it vanishes at points where a basis of the invariant polynomials of
degree k has independent values. So an integral is zero if it vanishes along the *rays* (x, t p)
through such points, as a polynomial in t and the parameters. See "Proofs by values" in
``doc/proofs.md``, and :mod:`.ray_point` for batches, atoms and depths.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate, count, islice
from math import comb, isqrt, lcm
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy
from flint import fmpq, fmpq_mat, fmpz_mat

from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.matrices import independent_rows
from ..._algebra.values.batches import Atoms, Batch, Batches
from ..._algebra.values.scalars import exact_numbers
from ..._classification.generators.by_order import IntegralsByOrder
from ..._observables.nodes import Observable
from ..._observables.points import Point
from ..._reflection.group import Group
from ..._runtime.deadlines import checked
from ..._runtime.main_thread import collect_garbage
from ..._runtime.progress import progress
from .ray_point import RayPoint
from .top_values import PRIME, TopValues

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The most points that share a position. They also share the work on the walls a.x of the mirrors.
_POINTS_PER_POSITION = 64
_SPARE_POINTS = 2
#: The number of positions among which the cheapest is chosen, and the number of draws after which
#: the range of the coordinates grows.
_CHOICES, _TRIES = 4, 30


class _PointsOverPosition(NamedTuple):
    """Points that share one position: the integer values of each variable, and the top parts."""

    values: dict[Variable, list[int]]
    top: TopValues


class Rays:
    """
    A growing list of points whose rays determine the integrals.

    The ``search`` must have reached the Hilbert series at each order for which points are needed.
    """

    def __init__(self, model: CalogeroModel, search: IntegralsByOrder) -> None:
        self.model, self.search = model, search
        self._field = exact_numbers(model.group.numbers)
        self.atoms = Atoms()
        self._positions: list[_PointsOverPosition] = []
        self.pivots = cache(self._pivots)

    def _pivots(self, order: int) -> list[int]:
        """Return the indices of the first points that make the basis of an order invertible."""
        basis, rank = self.search.at_order[order].basis, self.model.group.rank
        columns: list[Any] = []
        found: list[int] = []
        while missing := len(basis) - len(found):
            while missing > 0:
                if len(columns) == len(self._positions):
                    self._add_position(
                        min(
                            missing + _SPARE_POINTS,
                            _POINTS_PER_POSITION,
                            comb(order + rank - 2, order),
                        )
                    )
                top = self._positions[len(columns)].top
                columns.append(top.of_monomials(self.search.generators, basis))
                missing -= top.count
            found = independent_rows(numpy.hstack(columns).T.tolist(), PRIME)
        return found

    def _add_position(self, size: int) -> None:
        """Add up to ``size`` points at a new position x, with integer momenta orthogonal to x."""
        model, random = self.model, Random(len(self._positions))
        _, x = min(islice(_positions(model.group, random, 4 + len(self._positions)), _CHOICES))
        kernel, _ = (fmpz_mat([x]) * _metric(model.group)[0]).nullspace()
        tangents = fmpz_mat(kernel.transpose().tolist()[: len(x) - 1]).lll()
        weights = [random.sample(range(-size - 4, size + 5), 2 * size) for _ in x[2:]]
        momenta = (fmpz_mat([*weights, [1] * 2 * size]).transpose() * tangents).tolist()
        # A gradient divides by this minor.
        momenta = [p for p in momenta if x[-2] * p[-1] != x[-1] * p[-2]][:size]
        rows = [*([n] for n in x), *(list(map(int, row)) for row in zip(*momenta, strict=True))]
        values = dict(zip(model.space.variables, rows, strict=True))
        self._positions.append(_PointsOverPosition(values, TopValues(model, values)))

    def _count(self, order: int) -> int:
        """Return how many points from the start of the list determine a top part of this order."""
        return pivots[-1] + 1 if (pivots := self.pivots(order)) else 0

    def scalars(self, order: int, step: int = 2, top_only: bool = False) -> Batches:
        """
        Return the batches for integrals whose parts have this order, less multiples of ``step``.

        The depth of a term is its degree in the couplings, which is the amount by which its order
        is lower. Each depth gets the points that its own order, and the lower orders, need.
        """
        counts = [self._count(k) if (order - k) % step == 0 else 0 for k in range(order, -1, -1)]
        lengths = list(accumulate(counts[::-1], max))[::-1]
        return Batches(self._field, self.atoms, lengths[:1] if top_only else lengths)

    def values(self, observables: Sequence[Observable], scalars: Batches) -> list[Batch]:
        if not scalars.lengths:
            return [Batch(scalars, {}) for _ in observables]
        return self.evaluate(scalars, lambda point: list(map(point, observables)))

    def evaluate(
        self, scalars: Batches, question: Callable[[Point], Sequence[Batch]]
    ) -> list[Batch]:
        """Call ``question`` on the points over each position in turn, and join the answers."""
        answers: list[Sequence[Batch]] = []
        start = 0
        for position in progress(self._positions, "evaluating"):
            if not any(
                lengths := [min(max(n - start, 0), position.top.count) for n in scalars.lengths]
            ):
                break
            if answers and sum(lengths[1:]) > _POINTS_PER_POSITION:
                collect_garbage()  # power series refer to themselves
            own = Batches(self._field, self.atoms, lengths)
            given = {
                v: own.of([self._field.rational(fmpq(n)) for n in row])
                for v, row in position.values.items()
            }
            answers.append(question(RayPoint(self.model, own, given)))
            start += position.top.count
        return [scalars.joined(parts) for parts in zip(*answers, strict=True)]


def _positions(group: Group, random: Random, bound: int) -> Iterator[tuple[int, list[int]]]:
    """
    Yield small integer positions that lie off the mirrors and have a rational radius.

    Each comes as a pair: the common denominator of the 1/(a.x) over the roots a, and the position.
    The cost of a value grows with that denominator.
    """
    field = exact_numbers(group.numbers)
    metric, scale = _metric(group)
    for tries in checked(count()):
        size = bound + tries // _TRIES * (1 + group.rank**2 // 20)
        x = [0, *(random.randint(-size, size) for _ in range(group.rank - 1))]
        normal = (metric * fmpz_mat([x]).transpose()).entries()
        rest = dot(x, normal)
        for first in range(1, size + 1):
            square = int((rest + first * (2 * normal[0] + first * metric[0, 0])) * scale)
            if isqrt(square) ** 2 == square:
                y = group.embed([field.rational(fmpq(n)) for n in (first, *x[1:])], field)
                walls = [w for part, at, i in group.orbits for w in part.walls(i, y[at], field)]
                if all(walls) and any(x[-2:]):
                    yield lcm(*(field.denominator(1 / wall) for wall in walls)), [first, *x[1:]]


def _metric(group: Group) -> tuple[Any, Any]:
    """Return the metric of the independent coordinates, as an integer matrix and a denominator."""
    return fmpq_mat(group.inverse_metric).inv().numer_denom()

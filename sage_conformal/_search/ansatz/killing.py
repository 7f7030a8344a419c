"""Killing tensors: the integrals of the kinetic term alone, and the top parts of all others."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import lcm, prod
from typing import Any

import numpy

from ..._algebra.deciding.linear_relations import linear_relations
from ..._algebra.forms.elementary import ArgumentError, cos_sin
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.numbers import new_root
from ..._algebra.forms.symbols import Exponential, Symbol, Variable
from ..._runtime.deadlines import checked
from ..._runtime.limits import TooLargeError
from ..jets.flows import FirstOrderOperator, Flows
from ..jets.free_motion import flat_tensors, tensor_count
from .boxes import Box, check_unknowns

#: Up to this order, tensors that are no products are sought at once.
_LOW_ORDER = 2


class KillingTensors:
    """Products of lower ones, and what an ansatz of some ``width`` adds to those."""

    def __init__(self, flows: Flows, width: int) -> None:
        self._flows, self._width, self._space = flows, width, flows.space
        self._bases: dict[tuple[int, int], list[NormalForm]] = {(0, 0): [ONE]}
        self._generators: dict[tuple[int, int], list[NormalForm]] = {}

    def __call__(self, two_s: int, order: int) -> list[NormalForm]:
        """Return independent ones of spin ``two_s/2``; all, in a flat space."""
        if order < two_s:
            return []
        if (two_s, order) not in self._bases:
            most = tensor_count(self._space.dimension, order, order - two_s)
            check_unknowns(most)
            self._bases[two_s, order] = (
                list(flat_tensors(*self._flat, order, order - two_s, ONE))
                if self._flat
                else self._basis(two_s, order, most)
            )
        return self._bases[two_s, order]

    @cached_property
    def _flat(self) -> tuple[list[NormalForm], list[NormalForm]] | None:
        """The position from the origin and the velocity, if free motion is uniform."""
        free, boost = (self._flows.leading(name) for name in "HK")
        velocities = [free[q] for q in self._flows.coordinates]
        if any(map(free, velocities)):
            return None
        return [-boost(v) for v in velocities], velocities

    def _basis(self, two_s: int, order: int, most: int) -> list[NormalForm]:
        found: list[NormalForm] = []
        for d in range(two_s + 1):
            for k in range(max(d, 1), order - two_s + d + 1):
                if (d, k) != (two_s, order) and self(d, k):
                    rest = self(two_s - d, order - k)
                    found += (g * f for g in checked(self._generators[d, k]) for f in rest)
                    found = self._independent(found)
        count = len(found)
        if count < most and (two_s, order) in ((0, 2), (2, 2)):
            generator = self._space.generators["H" if two_s else "I"].in_coordinates()
            top = self._space.atlas.order_grading.top(generator).combined()
            found = self._independent(
                [*found, top] if top.variables() & {*self._flows.momenta} else found
            )
        if len(found) < most and (order <= _LOW_ORDER or self._width):
            with suppress(TooLargeError):
                found = self._independent([*found, *self._solved(two_s, order)])
        self._generators[two_s, order] = found[count:]
        return found

    def _independent(self, functions: list[NormalForm]) -> list[NormalForm]:
        dependent = {max(r) for r in linear_relations(functions, self._space.parameters)}
        return [f for i, f in enumerate(functions) if i not in dependent]

    def _solved(self, two_s: int, order: int) -> Iterator[NormalForm]:
        flows, reach = self._flows, order + self._width
        free = flows.equation(two_s)[1]
        atoms = {g: 1 for row in flows.kinetic for f in row for g in f.generators()}
        atoms.update(self._further_atoms(free, two_s))
        growing = (NormalForm.of(g) ** n for g, n in atoms.items() if isinstance(g, Exponential))
        denominator = prod([*growing, *flows.walls_of(free)], start=ONE) ** reach
        box = Box(flows, free, denominator, atoms)
        lowest = box.denominator_rows.max(axis=0)
        steps = [max(atoms.get(g, 1), getattr(g, "level", 1)) for g in box.generators]
        limits = [
            ([i], int(e) + reach * n) for i, (e, n) in enumerate(zip(lowest, steps, strict=True))
        ]
        weights, weight = self._spin_weights(box, denominator, two_s)
        rows = box.rows(order, limits, lambda rows: rows @ weights, [(weight,)])
        dilatation = flows.leading("D")
        return (f for f, _ in box.solutions(rows) if not dilatation(f) + f * two_s)

    def _spin_weights(self, box: Box, denominator: NormalForm, two_s: int) -> tuple[Any, int]:
        """Return those of the generators and the numerator, or zeros unless D just scales."""
        dilatation = self._flows.leading("D")
        functions = [denominator, *map(NormalForm.of, box.generators)]
        rates: list[Any] = [(dilatation(f) / f).rational() for f in functions]
        if None in rates:
            return numpy.zeros((len(box.generators), 1), dtype=int), 0
        scale = lcm(*(int(rate.q) for rate in rates))
        below, *weights = (int(rate * scale) for rate in rates)
        return numpy.array([weights], dtype=int).T, below - two_s * scale

    def _further_atoms(self, free: FirstOrderOperator, two_s: int) -> Iterator[tuple[Symbol, int]]:
        """Yield what a tensor may have though the metric lacks it, each with a power of it."""
        flows = self._flows
        used = {v for row in flows.kinetic for entry in row for v in entry.variables()}
        for i, q in enumerate(flows.coordinates):
            if q not in used and q in free.variables:
                yield from self._cyclic_atoms(q, self._squared_frequency(i, two_s))
        for wall in flows.walls_of(free) if self._width else ():
            if self._is_a_square_of_distance(wall):
                sign = 1 if wall.numerator.coeffs()[-1] > 0 else -1
                yield from ((g, 1) for g in new_root(wall * sign).roots())

    def _is_a_square_of_distance(self, wall: NormalForm) -> bool:
        """Such a wall is a fold of the chart, as 1 - z is on a sphere, and has a regular root."""
        ratio = self._flows.squared_gradient(wall) / wall
        is_unit = not any((part / wall).is_polynomial() for part in ratio.parts())
        return is_unit and not wall.applied()

    def _cyclic_atoms(
        self, coordinate: Variable, square: NormalForm | None
    ) -> Iterator[tuple[Symbol, int]]:
        """The tensors are polynomials in it, or in its sines at a frequency with this square."""
        angle = NormalForm.of(coordinate)
        is_inside = any(coordinate in g.variables - {g} for g in self._flows.generators)
        is_bare = not is_inside or coordinate in self._flows.generators
        functions = [angle] if self._width or (is_bare and not square) else []
        if (square is None or (square and self._width)) and not self._space.chart.spin_weights.get(
            coordinate
        ):
            functions += cos_sin(angle)
        if square:
            with suppress(ArgumentError):
                functions += cos_sin(angle * self._space.domain.any_sqrt(square))
        for f in functions:
            degrees = map(max, f.numerator.degrees(), f.denominator.degrees())
            pairs = zip(f.ring.generators, degrees, strict=True)
            yield from ((g, int(e)) for g, e in pairs if e > 0)

    def _squared_frequency(self, index: int, two_s: int) -> NormalForm | None:
        """
        If the angles span a space of constant curvature, the squared length N of a Killing vector
        gives it: |grad N|^2 / 4 N is that, plus a multiple of N / K.
        """
        flows, boost = self._flows, self._space.boost.in_coordinates().combined()
        if not (norm := flows.metric[index][index]):  # type: ignore[index]
            return None
        if not two_s and self._space.is_constant(norm / boost):  # a translation of the angles
            return ZERO
        functions = [ONE, norm / boost, flows.squared_gradient(norm) / (norm * -4)]
        relations = linear_relations(functions, self._space.parameters)
        return next((r.get(0, ZERO) for r in relations if 2 in r), None)

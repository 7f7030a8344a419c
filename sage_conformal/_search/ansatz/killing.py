"""
Killing tensors: the integrals of the kinetic term alone.

The top part of any integral, of the highest order in the momenta, is a Killing tensor. In flat
Cartesian coordinates the tensors are the polynomials in the momenta and angular momenta. Elsewhere
we take products of lower tensors first. If those are fewer than flat space has, an ansatz in the
functions of the metric looks for more. See "The search for integrals" in doc/methods.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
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
from ..jets.flows import FirstOrderOperator, VectorFields
from ..jets.free_motion import flat_tensors, tensor_count
from .base import check_unknowns, without_dependent
from .common_denominator import MonomialAnsatz, NumeratorEquation

#: Up to this order, even the narrowest search uses an ansatz for tensors that are not products.
_LOW_ORDER = 2


class KillingTensors:
    """
    The Killing tensors of a system, by spin and order. A positive ``width`` raises the degrees of
    the ansatz by that much, and admits further functions into it.
    """

    def __init__(self, flows: VectorFields, width: int) -> None:
        self._flows, self._width, self._space = flows, width, flows.space
        self._bases: dict[tuple[int, int], list[NormalForm]] = {(0, 0): [ONE]}
        #: The tensors of each basis that are not products of lower ones.
        self._generators: dict[tuple[int, int], list[NormalForm]] = {}

    def __call__(self, two_s: int, order: int) -> list[NormalForm]:
        """Return linearly independent tensors of spin ``two_s/2``. In flat space they span all."""
        if order < two_s:
            return []
        if (two_s, order) not in self._bases:
            most = tensor_count(self._space.dimension, order, order - two_s)
            check_unknowns(most)
            self._bases[two_s, order] = (
                list(flat_tensors(*self._flat_motion, order, order - two_s, ONE))
                if self._flat_motion
                else self._basis(two_s, order, most)
            )
        return self._bases[two_s, order]

    @cached_property
    def _flat_motion(self) -> tuple[list[NormalForm], list[NormalForm]] | None:
        """The position from the origin and the velocity, if free motion is uniform."""
        free, boost = (self._flows.leading(name) for name in "HK")
        velocities = [free[q] for q in self._flows.coordinates]
        if any(map(free, velocities)):
            return None
        return [-boost(v) for v in velocities], velocities

    def _basis(self, two_s: int, order: int, most: int) -> list[NormalForm]:
        """Try products, the top part of H or I, and an ansatz, until there are ``most`` tensors."""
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
                found = self._independent([*found, *self._from_ansatz(two_s, order)])
        self._generators[two_s, order] = found[count:]
        return found

    def _independent(self, functions: list[NormalForm]) -> list[NormalForm]:
        return without_dependent(functions, linear_relations(functions, self._space.parameters))

    def _from_ansatz(self, two_s: int, order: int) -> Iterator[NormalForm]:
        """Return the tensors among monomials over a power of the walls of the metric."""
        flows, reach = self._flows, order + self._width
        free = flows.equation(two_s)[1]
        # For each generator, its degree in a tensor of order 1.
        degrees = {g: 1 for row in flows.kinetic for f in row for g in f.generators()}
        degrees.update(self._further_generators(free, two_s))
        growing = (NormalForm.of(g) ** n for g, n in degrees.items() if isinstance(g, Exponential))
        denominator = prod([*growing, *flows.walls_of(free)], start=ONE) ** reach
        equation = NumeratorEquation(flows, free, denominator, degrees)
        lowest = equation.denominator_exponents.max(axis=0)
        steps = [max(degrees.get(g, 1), getattr(g, "level", 1)) for g in equation.generators]
        limits = [
            ([i], int(e) + reach * n) for i, (e, n) in enumerate(zip(lowest, steps, strict=True))
        ]
        weights, weight = self._spin_weights(equation.generators, denominator, two_s)
        ansatz = MonomialAnsatz(equation, order, limits, lambda rows: rows @ weights, [(weight,)])
        dilatation, found = flows.leading("D"), (s.function for s in ansatz.solutions())
        return (f for f in found if not dilatation(f) + f * two_s)

    def _spin_weights(
        self, generators: Sequence[Symbol], denominator: NormalForm, two_s: int
    ) -> tuple[Any, int]:
        """
        Return the integer weights by which D scales the ``generators``, and the weight of a
        numerator that gives the spin ``two_s/2``. All are zero if D does more than scale.
        """
        dilatation = self._flows.leading("D")
        functions = [denominator, *map(NormalForm.of, generators)]
        rates: list[Any] = [(dilatation(f) / f).rational() for f in functions]
        if None in rates:
            return numpy.zeros((len(generators), 1), dtype=int), 0
        scale = lcm(*(int(rate.q) for rate in rates))
        below, *weights = (int(rate * scale) for rate in rates)
        return numpy.array([weights], dtype=int).T, below - two_s * scale

    def _further_generators(
        self, free: FirstOrderOperator, two_s: int
    ) -> Iterator[tuple[Symbol, int]]:
        """Yield generators that a tensor may have though the metric lacks them, with degrees."""
        flows = self._flows
        used = {v for row in flows.kinetic for entry in row for v in entry.variables()}
        for i, q in enumerate(flows.coordinates):
            if q not in used and q in free.variables:
                yield from self._cyclic_generators(q, self._squared_frequency(i, two_s))
        for wall in flows.walls_of(free) if self._width else ():
            if self._is_a_square_of_distance(wall):
                sign = 1 if wall.numerator.coeffs()[-1] > 0 else -1
                yield from ((g, 1) for g in new_root(wall * sign).roots())

    def _is_a_square_of_distance(self, wall: NormalForm) -> bool:
        """
        Return whether a wall vanishes like the square of a distance, as 1 - z does on a sphere.
        The chart folds there, and the square root of the wall is a regular function.
        """
        ratio = self._flows.squared_gradient(wall) / wall
        is_unit = not any((part / wall).is_polynomial() for part in ratio.parts())
        return is_unit and not wall.applied()

    def _cyclic_generators(
        self, coordinate: Variable, square: NormalForm | None
    ) -> Iterator[tuple[Symbol, int]]:
        """
        Yield the generators for a cyclic coordinate, each with its degree. The tensors are
        polynomials in the coordinate, or in its sine and cosine at a frequency with this
        ``square``, which is ``None`` if it is unknown.
        """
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
        Return the squared frequency w^2 at which tensors depend on a cyclic coordinate, if known.

        Let N be the squared length of the Killing vector along that coordinate. If the angles span
        a space of constant curvature, |grad N|^2 / 4 N is w^2 plus a multiple of N / K.
        """
        flows, boost = self._flows, self._space.boost.in_coordinates().combined()
        if not (norm := flows.metric[index][index]):  # type: ignore[index]
            return None
        if not two_s and self._space.is_constant(norm / boost):  # a translation of the angles
            return ZERO
        functions = [ONE, norm / boost, flows.squared_gradient(norm) / (norm * -4)]
        relations = linear_relations(functions, self._space.parameters)
        return next((r.get(0, ZERO) for r in relations if 2 in r), None)

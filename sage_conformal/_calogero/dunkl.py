"""
Spherical integrals from Dunkl's angular momenta, for orders below those of the paper's.

For a bivector B, the Dunkl angular momentum B(x, p) + i sum_a g_a B(x, a)/(a.x) s_a
commutes with I. The sum of its j-th powers over the orbit of B is invariant, so it acts on
invariant functions as an integral with top part sum_B B(x, p)^j.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

from .._algebra.calculus import add_up, combination, dot, map_scalars
from .._algebra.normal_form import ZERO, NormalForm, total
from .._algebra.numbers import IMAGINARY_UNIT
from .._algebra.scalars import Exact, Scalars
from .._deadlines import checked, checkpoint
from .._observables.nodes import SPHERICAL_INTEGRAL, Observable
from .._observables.points import Point
from .._progress import progress
from .._reflection.bivectors import bivector_orbits
from .._reflection.components import RootComponent
from .._reflection.group import Group
from .._reflection.interpolation import substitute
from .._reflection.vectors import pairing
from .._spaces.phase_space import PhaseSpace
from .primitives import CalogeroPrimitive


def has_dunkl_sums(group: Group) -> bool:
    return len(group.blocks) == 1 and isinstance(group.blocks[0][0], RootComponent)


class DunklSum(CalogeroPrimitive):
    """The sum of a power over one orbit of bivectors, made even in each coupling."""

    def __init__(self, space: PhaseSpace, orbit: int, exponent: int) -> None:
        super().__init__(space, ("dunkl", orbit, exponent), exponent)
        self._learn(SPHERICAL_INTEGRAL)
        self._bivectors, self._orbit, self._exponent = (
            bivector_orbits(self.model.group),
            orbit,
            exponent,
        )

    def rate(self) -> Observable:
        return self.space.constant(0)

    def value(self, point: Point) -> Any:
        model = self.model
        x, p = model.chart.vectors_at(point)
        couplings = [0 if g is None else g for g in model.coupling_values(point, 1)]
        if all(type(g) is int for g in couplings):
            scalars, values, restore = point.scalars.accelerated([*x, *p], model.group.numbers)
            momenta = self._angular_momenta(values[: len(x)], values[len(x) :], scalars)
            return map_scalars(
                restore, add_up([value**self._exponent for value in checked(momenta)])
            )
        unit = point.substitute(IMAGINARY_UNIT)
        values = [*x, *p, *(unit * g for g in couplings)]
        scalars, values, restore = point.scalars.accelerated(values, model.group.numbers)
        size = len(x)
        return map_scalars(
            restore, self._sum(values[:size], values[size : 2 * size], values[2 * size :], scalars)
        )

    def _angular_momenta(self, x: Sequence[Any], p: Sequence[Any], scalars: Scalars) -> list[Any]:
        a, b = ([pairing(root, v, scalars) for root in self._bivectors.roots] for v in (x, p))
        return [
            add_up([a[i] * b[j] - a[j] * b[i] for i, j in bivector])
            for bivector in checked(self._bivectors.orbits[self._orbit])
        ]

    def _exchange_terms(
        self, x: Sequence[Any], scalars: Scalars
    ) -> list[list[tuple[int, int, Any]]]:
        """Return, for each bivector B, the orbit of a, the position of s_a B, and B(x, a)/(a.x)."""
        bivectors, number = self._bivectors, scalars.number
        along, overlaps = (
            [pairing(root, x, scalars) for root in bivectors.roots],
            bivectors.overlaps,
        )
        reciprocals = [value**-1 for value in along[: len(bivectors.mirrors)]]
        rows = []
        for bivector, images in zip(
            bivectors.orbits[self._orbit], bivectors.action(self._orbit), strict=True
        ):
            checkpoint()
            row = []
            for m, (orbit, _) in enumerate(bivectors.mirrors):
                weights = [
                    pair
                    for i, j in bivector
                    for pair in ((i, overlaps(j)[m]), (j, -overlaps(i)[m]))
                ]
                if terms := [(along[i], number(weight)) for i, weight in weights if weight]:
                    row.append((orbit, images[m], combination(terms) * reciprocals[m]))
            rows.append(row)
        return rows

    def _sum(
        self, x: Sequence[Any], p: Sequence[Any], couplings: Sequence[Any], scalars: Scalars
    ) -> Any:
        """Return the value, given ``i g`` for each orbit of mirrors."""
        diagonal, rows = self._angular_momenta(x, p, scalars), self._exchange_terms(x, scalars)
        # Reversing all the signs transposes the matrix, so the first sign is free.
        results = []
        for signs in product((1, -1), repeat=len(couplings) - 1):
            signed = [g * sign for g, sign in zip(couplings, (1, *signs), strict=True)]
            matrix = [
                [(image, entry * signed[orbit]) for orbit, image, entry in row]
                for row in checked(rows)
            ]
            state = [value * 0 + 1 for value in diagonal]
            for _ in range(self._exponent):
                state = [
                    combination([(own, value), *((state[image], entry) for image, entry in row)])
                    for own, value, row in checked(zip(state, diagonal, matrix, strict=True))
                ]
            results.append(add_up(state))
        return add_up(results) / len(results)

    def expand(self) -> NormalForm:
        """Interpolate: the coefficient of a monomial in the Q_i is an invariant of known degree."""
        model, geometry, scalars = self.model, self.model.geometry, Exact()
        group, interpolation = model.group, geometry.interpolation
        lift = interpolation.scalars.to_function

        @cache
        def sample(index: int) -> dict[Any, tuple[NormalForm, NormalForm]]:
            # The value is homogeneous, so the common factor i of p and g is restored below.
            x = [lift(entry) for entry in interpolation.sample(index)]
            slopes = ([lift(entry) for entry in row] for row in geometry.sample_gradients(index)[1])
            vectors = [group.embed(group.raised(row, scalars), scalars) for row in slopes]
            vectors += [group.reciprocals(orbit, x, scalars) for orbit in range(len(group.orbits))]
            weights = [*map(NormalForm.of, geometry.momenta), *model.couplings]
            p = [dot(column, weights) for column in zip(*vectors, strict=True)]
            value = self._sum(x, p, model.couplings, scalars) * IMAGINARY_UNIT**self._exponent
            return {m.key(): (m, c) for m, c in value.collect(geometry.momenta.__contains__)}

        grading = geometry.filtration
        monomials = {key: m for index in range(3) for key, (m, _) in sample(index).items()}
        result = total(
            monomial
            * substitute(
                interpolation.solve_functions(
                    int(grading.degree(monomial)),
                    lambda index, key=key: sample(index).get(key, (ZERO, ZERO))[1],  # type: ignore[misc]
                ),
                geometry.on_sphere,
            )
            for key, monomial in progress(list(monomials.items()), "interpolating")
        )
        if geometry.structure.bracket(model.space.casimir.normal_form(), result):
            raise ArithmeticError(
                "the interpolated integral is not conserved; please report this as a bug"
            )
        return result

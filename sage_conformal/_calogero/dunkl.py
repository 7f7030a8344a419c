"""
Spherical integrals from Dunkl's angular momenta, for orders below those of the paper's.

For a bivector B, the Dunkl angular momentum B(x, p) + i sum_a g_a B(x, a)/(a.x) s_a
commutes with I. The sum of its j-th powers over the orbit of B is invariant, so it acts on
invariant functions as an integral with top part sum_B B(x, p)^j.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import combinations, product
from typing import TYPE_CHECKING, Any

from .._algebra.calculus import add_up, combination, dot, map_scalars
from .._algebra.function import ZERO, Function, total
from .._algebra.numbers import IMAGINARY_UNIT
from .._algebra.scalars import Exact, Scalars
from .._mechanics.observables import SPHERICAL_INTEGRAL, Observable, Primitive
from .._mechanics.points import Point
from .._progress import progress
from .components import RootComponent, dense, pairing
from .group import Group
from .interpolation import substitute
from .root_systems import reflect

if TYPE_CHECKING:
    from .space import CalogeroSpace


class RootPlanes:
    """The action of an irreducible group on the planes that two of its roots span."""

    def __init__(self, group: Group) -> None:
        ((part, _),) = group.blocks
        assert isinstance(part, RootComponent)
        self._dimension = part.dimension
        self.mirrors = [(orbit, root) for orbit, roots in enumerate(part.roots) for root in roots]
        positive = [root for _, root in self.mirrors]
        self.roots = positive + [tuple((i, -entry) for i, entry in root) for root in positive]
        self._index = {root: i for i, root in enumerate(self.roots)}
        self._generators = [
            positive.index(root) if root in positive else self._index[root] - len(positive)
            for root in part.simple_roots
        ]
        self._reflected = cache(
            lambda mirror, i: self._index[reflect(self.roots[i], positive[mirror], part.dimension)]
        )
        self._bivector = cache(self._wedge)

    def _wedge(self, i: int, j: int) -> tuple[Any, ...]:
        a, b = (dense(self.roots[k], self._dimension) for k in (i, j))
        return tuple(a[m] * b[n] - a[n] * b[m] for m, n in combinations(range(self._dimension), 2))

    def _image(self, mirror: int, pair: tuple[int, int]) -> tuple[int, int]:
        return self._reflected(mirror, pair[0]), self._reflected(mirror, pair[1])

    @cached_property
    def orbits(self) -> list[list[tuple[int, int]]]:
        """The orbits of the bivectors, each as a pair of roots, smallest first."""
        seen, found = set(), []
        for seed in product(self._generators, range(len(self.mirrors))):
            if any(bivector := self._bivector(*seed)) and bivector not in seen:
                seen.add(bivector)
                orbit = [seed]
                for pair in orbit:
                    for image in (self._image(mirror, pair) for mirror in self._generators):
                        if (bivector := self._bivector(*image)) not in seen:
                            seen.add(bivector)
                            orbit.append(image)
                found.append(orbit)
        return sorted(found, key=len)

    @cache  # noqa: B019
    def action(self, number: int) -> list[list[int]]:
        """Return, for each bivector of an orbit, the position of its image in each mirror."""
        orbit = self.orbits[number]
        position = {self._bivector(*pair): i for i, pair in enumerate(orbit)}
        mirrors = range(len(self.mirrors))
        return [
            [position[self._bivector(*self._image(m, pair))] for m in mirrors] for pair in orbit
        ]

    @cache  # noqa: B019
    def overlaps(self, i: int) -> list[Any]:
        """Return the product of a root with the root of each mirror."""
        entries = dense(self.roots[i], self._dimension)
        return [sum(entries[k] * entry for k, entry in root) for _, root in self.mirrors]


root_planes = cache(RootPlanes)


def has_dunkl_sums(group: Group) -> bool:
    return len(group.blocks) == 1 and isinstance(group.blocks[0][0], RootComponent)


class DunklSum(Primitive):
    """The sum of an even power over one orbit of planes, made even in each coupling."""

    space: CalogeroSpace

    def __init__(self, space: CalogeroSpace, orbit: int, exponent: int) -> None:
        super().__init__(space, ("dunkl", orbit, exponent), exponent)
        self.known_to(SPHERICAL_INTEGRAL)
        self._planes, self._orbit, self._exponent = root_planes(space.group), orbit, exponent

    def rate(self) -> Observable:
        return self.space.constant(0)

    def value(self, point: Point) -> Any:
        space = self.space
        x, p = space.position_and_momentum(point)
        couplings = [0 if g is None else g for g in space.coupling_values(point, 1)]
        if all(type(g) is int for g in couplings):
            scalars, values, restore = point.scalars.accelerated([*x, *p], space.group.numbers)
            momenta = self._angular_momenta(values[: len(x)], values[len(x) :], scalars)
            return map_scalars(restore, add_up([value**self._exponent for value in momenta]))
        unit = point.substitute(IMAGINARY_UNIT)
        values = [*x, *p, *(unit * g for g in couplings)]
        scalars, values, restore = point.scalars.accelerated(values, space.group.numbers)
        size = len(x)
        return map_scalars(
            restore, self._sum(values[:size], values[size : 2 * size], values[2 * size :], scalars)
        )

    def _angular_momenta(self, x: Sequence[Any], p: Sequence[Any], scalars: Scalars) -> list[Any]:
        planes = self._planes
        along_x, along_p = ([pairing(root, v, scalars) for root in planes.roots] for v in (x, p))
        return [
            along_x[i] * along_p[j] - along_x[j] * along_p[i] for i, j in planes.orbits[self._orbit]
        ]

    def _sum(
        self, x: Sequence[Any], p: Sequence[Any], couplings: Sequence[Any], scalars: Scalars
    ) -> Any:
        """Return the value, given ``i g`` for each orbit of mirrors."""
        planes, diagonal = self._planes, self._angular_momenta(x, p, scalars)
        along = [pairing(root, x, scalars) for root in planes.roots]
        reciprocals = [along[m] ** -1 for m in range(len(planes.mirrors))]
        rows = [
            [
                (
                    orbit,
                    image,
                    (along[i] * scalars.number(b) - along[j] * scalars.number(a)) * reciprocal,
                )
                for (orbit, _), image, a, b, reciprocal in zip(
                    planes.mirrors,
                    images,
                    planes.overlaps(i),
                    planes.overlaps(j),
                    reciprocals,
                    strict=True,
                )
                if a or b
            ]
            for (i, j), images in zip(
                planes.orbits[self._orbit], planes.action(self._orbit), strict=True
            )
        ]
        # Reversing all the signs transposes the matrix, so the first sign is free.
        results = []
        for signs in product((1, -1), repeat=len(couplings) - 1):
            signed = [g * sign for g, sign in zip(couplings, (1, *signs), strict=True)]
            matrix = [
                [(image, entry * signed[orbit]) for orbit, image, entry in row] for row in rows
            ]
            state = [value * 0 + 1 for value in diagonal]
            for _ in range(self._exponent):
                state = [
                    combination([(own, value), *((state[image], entry) for image, entry in row)])
                    for own, value, row in zip(state, diagonal, matrix, strict=True)
                ]
            results.append(add_up(state))
        return add_up(results) / len(results)

    def expand(self) -> Function:
        """Interpolate: the coefficient of a monomial in the Q_i is an invariant of known degree."""
        space, geometry, scalars = self.space, self.space.geometry, Exact()
        group, interpolation = space.group, geometry.interpolation
        lift = interpolation.scalars.to_function

        @cache
        def sample(index: int) -> dict[Any, tuple[Function, Function]]:
            # The value is homogeneous, so the common factor i of p and g is restored below.
            x = [lift(entry) for entry in interpolation.sample(index)]
            slopes = ([lift(entry) for entry in row] for row in geometry.sample_gradients(index)[1])
            vectors = [group.embed(group.raised(row, scalars), scalars) for row in slopes]
            vectors += [group.gauge_field(orbit, x, scalars) for orbit in range(len(group.orbits))]
            weights = [*map(Function.of, geometry.momenta), *space.couplings]
            p = [dot(column, weights) for column in zip(*vectors, strict=True)]
            value = self._sum(x, p, space.couplings, scalars) * (-1) ** (self._exponent // 2)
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
        if space.bracket(space.expand(space.casimir), result):
            raise ArithmeticError(
                "the interpolated integral is not conserved; please report this as a bug"
            )
        return result

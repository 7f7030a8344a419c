"""
Orbits of bivectors under an irreducible reflection group.

A bivector, such as the wedge product of two roots, defines an angular momentum, and a power sum
over its orbit is an invariant. An orbit is found by applying the simple reflections to a seed until
no new bivector appears.
"""

from __future__ import annotations

from functools import cache, cached_property
from itertools import combinations, product
from math import prod
from typing import Any

from .._runtime.deadlines import checked
from .components import RootComponent
from .group import Group
from .permutations import Exchanges, OrbitAction
from .vectors import dense, overlap, reflect, with_opposites

#: A sum of wedge products of two roots, each root given by its index in ``BivectorOrbits.roots``.
Bivector = tuple[tuple[int, int], ...]

#: A sum of several wedges has an orbit as large as the group, so such sums are used only for groups
#: up to this order.
_LARGEST_GROUP = 2000


class BivectorOrbits:
    """The action of an irreducible group on some orbits of bivectors."""

    def __init__(self, group: Group) -> None:
        ((part, _),) = group.blocks
        assert isinstance(part, RootComponent)
        self._dimension, self._group_order = part.dimension, prod(part.degrees)
        #: For each mirror, the number of its orbit and its root.
        self.mirrors = [(orbit, root) for orbit, roots in enumerate(part.roots) for root in roots]
        positive = [root for _, root in self.mirrors]
        self.roots = with_opposites(positive)
        index = {root: i for i, root in enumerate(self.roots)}
        self._simple = [index[root] % len(positive) for root in part.simple_roots]
        self._reflected = cache(
            lambda mirror, i: index[reflect(self.roots[i], positive[mirror], part.dimension)]
        )
        self._components = cache(self._wedge)
        self.action, self.overlaps = cache(self._action), cache(self._overlaps)
        self.exchanges = cache(self._exchanges)

    def _wedge(self, bivector: Bivector) -> tuple[Any, ...]:
        """Return the components (m, n) of a bivector, for m < n."""
        pairs = [[dense(self.roots[k], self._dimension) for k in pair] for pair in bivector]
        return tuple(
            sum(a[m] * b[n] - a[n] * b[m] for a, b in pairs)
            for m, n in combinations(range(self._dimension), 2)
        )

    def _image(self, mirror: int, bivector: Bivector) -> Bivector:
        return tuple((self._reflected(mirror, i), self._reflected(mirror, j)) for i, j in bivector)

    @cached_property
    def orbits(self) -> list[list[Bivector]]:
        """
        The orbits of single wedges, smallest first, and then the orbits of sums of wedges. The sums
        are included because their odd powers need not cancel over the orbit.
        """
        seeds: list[Bivector] = [
            (pair,) for pair in product(self._simple, range(len(self.mirrors)))
        ]
        if self._group_order <= _LARGEST_GROUP:
            pairs = tuple(combinations(self._simple, 2))
            seeds += [pairs[:count] for count in range(2, len(pairs) + 1)]
        seen, found = set(), []
        for seed in seeds:
            if any(components := self._components(seed)) and components not in seen:
                seen.add(components)
                found.append(orbit := [seed])
                for bivector in orbit:
                    for image in (self._image(mirror, bivector) for mirror in self._simple):
                        if (components := self._components(image)) not in seen:
                            seen.add(components)
                            orbit.append(image)
        return sorted(found, key=lambda orbit: (len(orbit[0]), len(orbit)))

    def _positions(self, number: int) -> dict[tuple[Any, ...], int]:
        """Return the position of each bivector in the orbit ``number``, keyed by its components."""
        return {self._components(bivector): i for i, bivector in enumerate(self.orbits[number])}

    def _action(self, number: int) -> OrbitAction:
        position = self._positions(number)
        return OrbitAction([position.get(tuple(-entry for entry in row)) for row in position])

    def _exchanges(self, number: int, mirror_orbit: int) -> Exchanges:
        action, position = self.action(number), self._positions(number)
        kept = [self.orbits[number][i] for i in action.kept]
        roots = {m: root for m, (orbit, root) in enumerate(self.mirrors) if orbit == mirror_orbit}
        images = [
            [position[self._components(self._image(m, b))] for b in kept] for m in checked(roots)
        ]
        return action.exchanges(list(roots.values()), images)

    def _overlaps(self, mirror_orbit: int) -> list[Any]:
        """
        Return the scalar products of each mirror of an orbit with all the roots, as a flat list.
        """
        mirrors = (root for orbit, root in self.mirrors if orbit == mirror_orbit)
        return [overlap(root, mirror) for mirror in mirrors for root in self.roots]


bivector_orbits = cache(BivectorOrbits)

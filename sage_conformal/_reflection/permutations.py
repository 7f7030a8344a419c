"""The action of the mirrors on an orbit of vectors or bivectors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy

from .._algebra.values.sparse_matrices import Pattern
from .components import RootComponent
from .group import Group
from .vectors import Sparse, reflect, with_opposites


class Exchanges(NamedTuple):
    """The pairs of a member and a mirror that moves it, for one orbit of mirrors."""

    roots: Sequence[Sparse]
    #: The images, with a row for each member that is kept.
    pattern: Pattern
    members: numpy.ndarray
    mirrors: numpy.ndarray
    images: numpy.ndarray


class OrbitAction:
    """
    A function on the orbit will be even or odd. So where the orbit has opposite members, it is
    computed for only one of each pair.
    """

    def __init__(self, opposites: Sequence[int | None]) -> None:
        self.size = len(opposites)
        partners = [i if j is None else j for i, j in enumerate(opposites)]
        self.kept = [i for i, j in enumerate(partners) if i <= j]
        place = {member: k for k, member in enumerate(self.kept)}
        #: For each member, that among the kept ones which is it or its opposite; and the sign.
        self.places = numpy.array([place[min(i, j)] for i, j in enumerate(partners)])
        self.signs = [1 if i <= j else -1 for i, j in enumerate(partners)]

    def exchanges(self, roots: Sequence[Sparse], images: Sequence[Sequence[int]]) -> Exchanges:
        """The ``images`` have a row for each mirror and a column for each member that is kept."""
        table, kept = numpy.array(images).T, numpy.array(self.kept)
        moves = table != kept[:, None]
        moves[:, 0] |= ~moves.any(axis=1)  # a zero entry stands in for an empty row
        rows, mirrors = moves.nonzero()
        pattern = Pattern([row[mask] for row, mask in zip(table, moves, strict=True)])
        return Exchanges(roots, pattern, kept[rows], mirrors, table[rows, mirrors])


@cache
def weight_action(
    group: Group, factor: int
) -> tuple[list[Sparse], OrbitAction, dict[int, Exchanges]]:
    """Return the extra weights of a factor, and its exchanges by the numbers of their couplings."""
    part, block = group.blocks[factor]
    assert isinstance(part, RootComponent)
    weights = part.extra_weights
    position = {weight: i for i, weight in enumerate(weights)}
    action = OrbitAction(list(map(position.get, with_opposites(weights)[len(weights) :])))

    def placed(vectors: Sequence[Sparse]) -> list[Sparse]:
        return [tuple((block.start + i, entry) for i, entry in vector) for vector in vectors]

    def exchanges(roots: Sequence[Sparse]) -> Exchanges:
        kept = [weights[i] for i in action.kept]
        images = [[position[reflect(w, root, part.dimension)] for w in kept] for root in roots]
        return action.exchanges(placed(roots), images)

    own = {orbit: i for orbit, (_, other, i) in enumerate(group.orbits) if other == block}
    return placed(weights), action, {orbit: exchanges(part.roots[i]) for orbit, i in own.items()}

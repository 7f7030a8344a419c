"""How the reflections permute an orbit of vectors or bivectors, called its *members*."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy

from .._algebra.values.sparse_matrices import SparsityPattern
from .components import RootComponent
from .group import Group
from .vectors import SparseVector, reflect, with_opposites


class Exchanges(NamedTuple):
    """
    The pairs of a kept member and a mirror that moves it, for one orbit of mirrors.

    The arrays ``members``, ``mirrors`` and ``images`` have an entry for each pair: the index of the
    member, of the mirror in ``roots``, and of the reflected member.
    """

    roots: Sequence[SparseVector]
    #: The pairs as a sparse matrix, with a row for each kept member and the images as columns.
    pattern: SparsityPattern
    members: numpy.ndarray
    mirrors: numpy.ndarray
    images: numpy.ndarray


class OrbitAction:
    """
    The members of an orbit at which a function must be computed, given the index of the opposite of
    each member (``None`` if the orbit lacks it).

    The functions on the orbit are even or odd. So of two opposite members only one is ``kept``.
    """

    def __init__(self, opposites: Sequence[int | None]) -> None:
        self.size = len(opposites)
        partners = [i if j is None else j for i, j in enumerate(opposites)]
        self.kept = [i for i, j in enumerate(partners) if i <= j]
        place = {member: k for k, member in enumerate(self.kept)}
        #: For each member, the position in ``kept`` of the member itself or of its opposite.
        self.places = numpy.array([place[min(i, j)] for i, j in enumerate(partners)])
        #: For each member, 1 if it is kept, and -1 if its opposite is.
        self.signs = [1 if i <= j else -1 for i, j in enumerate(partners)]

    def exchanges(
        self, roots: Sequence[SparseVector], images: Sequence[Sequence[int]]
    ) -> Exchanges:
        """
        Return the exchanges for the mirrors of ``roots``. ``images[m][k]`` is the index of the
        image of the k-th kept member in mirror m.
        """
        table, kept = numpy.array(images).T, numpy.array(self.kept)
        moves = table != kept[:, None]
        moves[:, 0] |= ~moves.any(axis=1)  # a zero entry stands in for an empty row
        rows, mirrors = moves.nonzero()
        pattern = SparsityPattern([row[mask] for row, mask in zip(table, moves, strict=True)])
        return Exchanges(roots, pattern, kept[rows], mirrors, table[rows, mirrors])


@cache
def weight_action(
    group: Group, factor: int
) -> tuple[list[SparseVector], OrbitAction, dict[int, Exchanges]]:
    """
    Return the ``extra_weights`` of an irreducible factor, the action on them, and the exchanges for
    each orbit of mirrors of that factor, keyed by the index of the orbit in ``group.orbits``.
    """
    part, block = group.blocks[factor]
    assert isinstance(part, RootComponent)
    weights = part.extra_weights
    position = {weight: i for i, weight in enumerate(weights)}
    action = OrbitAction(list(map(position.get, with_opposites(weights)[len(weights) :])))

    def placed(vectors: Sequence[SparseVector]) -> list[SparseVector]:
        return [tuple((block.start + i, entry) for i, entry in vector) for vector in vectors]

    def exchanges(roots: Sequence[SparseVector]) -> Exchanges:
        kept = [weights[i] for i in action.kept]
        images = [[position[reflect(w, root, part.dimension)] for w in kept] for root in roots]
        return action.exchanges(placed(roots), images)

    own = {orbit: i for orbit, (_, other, i) in enumerate(group.orbits) if other == block}
    return placed(weights), action, {orbit: exchanges(part.roots[i]) for orbit, i in own.items()}

"""The Lax matrix: a Dunkl operator acting on an orbit of weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._algebra.scalars import Scalars
from .._reflection.components import RootComponent, Sparse, dense, pairing
from .._reflection.group import Group
from .._reflection.root_systems import reflect


def lax_rows(
    group: Group, x: Sequence[Any], p: Sequence[Any], couplings: Sequence[Any], scalars: Scalars
) -> list[list[Any]]:
    """
    Return L, given ``i g`` for each orbit: mu.p on the diagonal, and i g_a (a.mu)/(a.x)
    where the reflection in a exchanges the two weights. Components give diagonal blocks.
    """
    labels: list[tuple[int, Sparse]] = []
    for part, block in group.blocks:
        if not isinstance(part, RootComponent):
            raise ValueError("a dihedral type has no Lax matrix here; use liouville_integrals()")
        labels += [(block.start, weight) for weight in part.weight_orbit]
    position = {label: i for i, label in enumerate(labels)}
    rows = [[x[0] * 0] * len(labels) for _ in labels]
    for i, (start, weight) in enumerate(labels):
        rows[i][i] = pairing(weight, p[start:], scalars)
    for (part, block, number), coupling in zip(group.orbits, couplings, strict=True):
        assert isinstance(part, RootComponent)
        for root in part.roots[number]:
            strength = coupling * pairing(root, x[block], scalars) ** -1
            entries = dense(root, part.dimension)
            for weight in part.weight_orbit:
                if overlap := sum(entries[k] * entry for k, entry in weight):
                    image = position[block.start, reflect(weight, root, part.dimension)]
                    rows[position[block.start, weight]][image] += strength * scalars.number(overlap)
    return rows

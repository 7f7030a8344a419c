"""The quantum counterparts of the generators of a Calogero model, built by the classical plans."""

from __future__ import annotations

from collections.abc import Callable
from math import factorial

from ..._algebra.forms.numbers import rational_sqrt
from ..._calogero.generators.candidates import ConstructionPlan
from ..operators.arithmetic import quantum_bracket
from ..operators.nodes import Node, scaled
from ..operators.space import QuantumSpace
from ..operators.towers import CoupledTower, Tower, liouville_tower
from .traces import dunkl_trace, word_tower


def charge(space: QuantumSpace, index: int) -> Node:
    """Return the charge whose classical limit is the generator with this index in the search."""
    kind, *data = space.calogero.invariant_integrals.generators[index].plan
    if kind == "linear":
        tower = _tower(space, data[0])
        paper = tower.classical.scale / rational_sqrt(factorial(tower.two_s))  # type: ignore[union-attr]
        return scaled(1 / paper, tower.linear_integral)
    if kind == "bracket":
        return quantum_bracket(*(space.once(charge, i) for i in data))
    return dunkl_trace(space, kind, *data) if kind == "sum" else space.generators["I"]


def _tower(space: QuantumSpace, plan: ConstructionPlan) -> Tower:
    kind, *data = plan
    builders: dict[str, Callable[..., Tower]] = {"liouville": liouville_tower, "word": word_tower}
    return space.once(builders.get(kind, _coupled), *data)


def _coupled(
    space: QuantumSpace, left: ConstructionPlan, right: ConstructionPlan, two_s: int
) -> Tower:
    return CoupledTower(_tower(space, left), _tower(space, right), two_s)

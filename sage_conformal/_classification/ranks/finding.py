"""The outcome of a search, from which the result that a user sees is built."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..._observables.nodes import Label
from .jacobian import RankWitness


@dataclass
class Finding:
    """Conserved functions or operators, with a statement of what they are and of what is proved."""

    integrals: list[Any]
    statement: str
    is_complete: bool
    #: For independent integrals, the proof of their independence.
    witness: RankWitness | None = None
    #: For generators and for a basis, the kind and the recipe of each.
    origins: Sequence[tuple[str, str]] = ()
    #: For a basis, an upper bound on its size.
    upper_bound: int | None = None
    #: For named integrals, their names, and the order of the search that they come from, if any.
    names: Sequence[str] = ()
    order: int | None = None
    #: The labels of operators, by their nodes. A function carries its own label.
    labels: Mapping[Any, Label] = field(default_factory=dict)

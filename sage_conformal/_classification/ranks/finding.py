"""What a search returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..._observables.nodes import Observable
from .jacobian import Witness


@dataclass
class Finding:
    """Integrals, with a statement of what they are and of how much of that is proved."""

    observables: list[Observable]
    statement: str
    is_complete: bool
    #: For independent integrals, the proof of that.
    witness: Witness | None = None
    #: For generators, the kind and the recipe of each.
    origins: Sequence[tuple[str, str]] = ()

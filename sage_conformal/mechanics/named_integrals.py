"""Integrals by name, from the catalog or from a search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._display.results import named_latex, named_text
from .._stored import Stored
from ._result import Result, order_text


class NamedIntegrals(Stored, Result, dict):
    r"""
    A dictionary of integrals by name, with a ``statement`` of where they come from.

    - ``order`` -- how far a search went; 0 if the catalog supplied the integrals
    - ``is_complete`` -- whether that search reached its upper bound for every spin

    EXAMPLES::

        sage: from sage_conformal import models
        sage: known = models.gaffet().known_integrals(order=3)
        sage: list(known), known.order, known.is_complete
        (['I', 'J3'], 3, True)
    """

    def __init__(
        self, named: Mapping[str, Any], order: int, statement: str, is_complete: bool
    ) -> None:
        super().__init__(named)
        self.order, self.statement, self.is_complete = order, statement, is_complete

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "named integrals",
            "elements": [[name, element._stored()] for name, element in self.items()],
            "order": self.order,
            "statement": self.statement,
            "is_complete": self.is_complete,
        }

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        is_plain = not all(isinstance(f, Stored) and type(key) is str for key, f in self.items())
        return (dict, (dict(self),)) if is_plain else self.__reduce__()

    def _table_rows(self) -> list[tuple[str, ...]]:
        rows = ((str(name), order_text(F), repr(F)) for name, F in self.items())
        return [("name", "order", "integral"), *rows]

    def __repr__(self) -> str:
        return named_text(self, self.statement)

    def _latex_(self) -> str:
        return named_latex(self, self.statement)

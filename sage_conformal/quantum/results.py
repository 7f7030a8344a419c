"""Collections of operators, with a statement of what is known about them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .._display.results import named_latex, named_text
from .._quantum.questions.recipes import encode_recipes
from .._stored import Stored
from ..mechanics._result import Result, order_text
from ..mechanics.integrals import Integrals


def stored_operators(operators: Sequence[Any]) -> dict[str, Any]:
    """
    Return the stored form of some operators, which share one table of recipes. They are stored in
    the system of the first, or in its conformal system if their parents differ.
    """
    if not operators:
        return {"system": None}
    system = operators[0].parent()
    if any(A.parent() is not system for A in operators):
        system = system.conformal()
    labels = [A._label and list(A._label) for A in operators]
    return {
        "system": system._stored(),
        "labels": labels,
        **encode_recipes(list(map(system._node, operators))),
    }


class Charges(Integrals):
    r"""
    The :class:`~sage_conformal.Integrals` of a quantum system.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: charges = models.calogero("B3").quantum().spherical().minimal_generators(6)
        sage: len(charges), charges.is_complete, charges.origins[2]
        (3, True, ('multiplets', 'J_3 of f2'))
    """

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "charges",
            "statement": self.statement,
            "is_complete": self.is_complete,
            "origins": [list(origin) for origin in self.origins],
            **stored_operators(self),
        }


class Intertwiners(Stored, Result, dict):
    r"""
    Lists of operators, by the names of the couplings that they raise by `\hbar`, with a
    ``statement``. No completeness is claimed.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: list(models.calogero("G2").quantum().spherical().intertwiners())
        ['g_short, g_long']
    """

    is_complete = False

    def __init__(self, named: Mapping[str, list[Any]], statement: str) -> None:
        super().__init__(named)
        self.statement = statement

    def __missing__(self, key: Any) -> list[Any]:
        if not isinstance(key, str) and str(key) in self:
            return self[str(key)]
        raise KeyError(f"no intertwiner is listed for {key}. {self.statement}")

    def _stored(self) -> dict[str, Any]:
        lists = [[name, stored_operators(operators)] for name, operators in self.items()]
        return {"kind": "intertwiners", "lists": lists, "statement": self.statement}

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def _table_rows(self) -> list[tuple[str, ...]]:
        rows = ((name, order_text(X), repr(X)) for name, some in self.items() for X in some)
        return [("raises", "order", "operator"), *rows]

    def __repr__(self) -> str:
        return named_text(self, self.statement)

    def _latex_(self) -> str:
        return named_latex(self, self.statement)

"""Lists of integrals that say how much of them is proved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from sage.rings.integer_ring import ZZ

from .._display.results import integrals_latex, integrals_text
from .._observables.node_table import encode_observables
from .._runtime.interrupts import shielded
from .._stored import Stored
from ._result import Result, order_text
from .bound import BoundCertificate
from .rank import RankCertificate

WITHDRAWN = "This list was changed, so nothing is claimed of it."


def _withdrawing(name: str) -> Callable[..., Any]:
    """Return the method of a list with this name, changed to withdraw the claims on the list."""
    change = getattr(list, name)

    @shielded
    def method(self: Integrals, *arguments: Any, **keywords: Any) -> Any:
        before = sorted(map(id, self))
        origins = dict(zip(map(id, self), self.origins, strict=False))
        result = change(self, *arguments, **keywords)
        if before == sorted(map(id, self)):
            self.origins = [origins[id(element)] for element in self if origins]
        else:
            self.statement = WITHDRAWN
            self.is_complete, self.certificate, self.origins = False, None, []
            self._upper_bound = None
        return result

    return method


class _Claimed(list):
    """A list whose changes keep the claims about it true."""

    append, clear, extend, insert, pop, remove, reverse, sort = (
        property(lambda self, name=name: partial(_withdrawing(name), self))  # type: ignore[misc]
        for name in ("append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort")
    )
    __delitem__, __iadd__, __imul__, __setitem__ = map(
        _withdrawing, ("__delitem__", "__iadd__", "__imul__", "__setitem__")
    )


class Integrals(Stored, Result, _Claimed):
    r"""
    A list of elements with a ``statement`` of what it is.

    - ``is_complete`` -- whether it is proved to be all that was asked for
    - ``certificate`` -- the :class:`~sage_conformal.mechanics.BoundCertificate` of a search, or for
      independent integrals their :class:`RankCertificate`; otherwise ``None``
    - ``origins`` -- for generators and for a basis of one order, the kind and the recipe of each

    Adding or removing an entry withdraws all of those.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.calogero("A3").spherical().integrals_of_order(9)
        [<function of order 9 in the momenta, an estimated 64,000 terms; see .expression()>  (G4)]
        Found 1 of order 9; the Hilbert series allows 1, so the basis is complete. Only the
        integrals that the reflection group leaves invariant are counted. G1, G2, ... are the
        minimal_generators.
    """

    def __init__(
        self,
        elements: Iterable[Any],
        statement: str,
        is_complete: bool,
        certificate: RankCertificate | BoundCertificate | None = None,
        origins: Sequence[tuple[str, str]] = (),
        upper_bound: int | None = None,
    ) -> None:
        super().__init__(elements)
        self.statement = statement
        self.is_complete = is_complete
        self.certificate = certificate
        self.origins = list(origins)
        self._upper_bound = upper_bound

    @property
    def upper_bound(self) -> Any:
        r"""
        For ``find_integrals`` and ``integrals_of_order``, the most integrals that the basis can
        have; ``None`` if there is no bound.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.neumann().find_integrals(2).upper_bound
            3
        """
        most = getattr(self.certificate, "upper_bound", self._upper_bound)
        return None if most is None else ZZ(most)

    def _table_rows(self) -> list[tuple[str, ...]]:
        recipes = [recipe for _, recipe in self.origins] or [""] * len(self)
        rows = zip(map(order_text, self), recipes, map(repr, self), strict=True)
        return [("order", "origin", "integral"), *rows]

    def _stored(self) -> dict[str, Any]:
        system: Any = self[0].parent() if self else None
        is_mixed = any(
            element.parent()._hamiltonian.family != system._hamiltonian.family for element in self
        )
        return {
            "kind": "integrals",
            "system": system and (system.conformal() if is_mixed else system)._stored(),
            "statement": self.statement,
            "is_complete": self.is_complete,
            "certificate": self.certificate and self.certificate._stored(),
            **({} if self._upper_bound is None else {"upper_bound": self._upper_bound}),
            "origins": [list(origin) for origin in self.origins],
            **encode_observables([self[0].parent()._node(element) for element in self]),
        }

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def __repr__(self) -> str:
        return integrals_text(self, self.origins, self.statement)

    def _latex_(self) -> str:
        return integrals_latex(self, self.origins, self.statement)

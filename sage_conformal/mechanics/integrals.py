"""Results that say how much of them is proved."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from sage.misc.latex import latex

from .._classification.rank import rank_at
from .._display.typesetting import aligned, latex_text
from .._observables.node_table import encode_observables
from .._stored import UNCHECKED, Stored


@dataclass(frozen=True)
class RankCertificate(Stored):
    r"""
    The Jacobian at ``point`` has this ``rank`` modulo ``prime``, which proves that many
    functions independent.

    The point gives an integer for each independent variable and each parameter. Of the
    two square roots of a residue, the smaller is used; a root that depends on the others
    takes the signs that it has in some real region.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: certificate = models.calogero("H3").spherical().independent_integrals().certificate
        sage: certificate.rank, is_prime(certificate.prime), sorted(certificate.point)
        (3, True, ['g', 'p1', 'p2', 'p3', 'x1', 'x2', 'x3'])
    """

    point: dict[str, int]
    prime: int
    rank: int

    def _stored(self) -> dict[str, Any]:
        return {"kind": "certificate", **asdict(self)}

    def verify(self, functions: Iterable[Any]) -> bool:
        r"""
        Compute the Jacobian of ``functions`` again, and return whether it has this rank.

        If the prime does not respect their algebraic numbers and roots, the next that does is
        used. So True always proves that many of ``functions`` independent.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.calogero("B3").spherical().independent_integrals()
            sage: found.certificate.verify(found), found.certificate.verify(found[:2])
            (True, False)
        """
        elements = list(functions)
        observables = elements[0].parent().conformal()._observables(elements) if elements else []
        return rank_at(observables, self.point, self.prime) == self.rank


class Rank(Stored, int):
    r"""
    An integer with a ``certificate`` of it as a lower bound. ``is_proved`` tells whether it
    is known to be the upper bound too. With absolute values a rank can vary with the region,
    and this is the largest.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.calogero("E6")
        sage: rank = M.rank([M.hamiltonian(), M.hamiltonian()^2]); rank, rank.is_proved
        (1, True)
    """

    certificate: RankCertificate
    is_proved: bool
    _is_checked: bool

    def __new__(
        cls, certificate: RankCertificate, is_proved: bool, is_checked: bool = True
    ) -> Rank:
        rank = super().__new__(cls, certificate.rank)
        rank.certificate, rank.is_proved = certificate, is_proved
        rank._is_checked = is_checked
        return rank

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "rank",
            "certificate": self.certificate._stored(),
            "is_proved": self.is_proved,
            "is_checked": self._is_checked,
        }

    def __repr__(self) -> str:
        if not self._is_checked:
            return f"{int(self)} ({UNCHECKED})"
        return (
            f"{int(self)}"
            if self.is_proved
            else f"{int(self)} (proved as a lower bound; probably exact)"
        )

    def _latex_(self) -> str:
        return latex_text(repr(self))


def _withdrawing(name: str) -> Callable[..., Any]:
    """Return the method of a list with this name, made to drop what was claimed of the list."""
    change = getattr(list, name)

    def method(self: Integrals, *arguments: Any, **keywords: Any) -> Any:
        before = sorted(map(id, self))
        origins = dict(zip(map(id, self), self.origins, strict=False))
        result = change(self, *arguments, **keywords)
        if before == sorted(map(id, self)):
            self.origins = [origins[id(element)] for element in self if origins]
        else:
            self.statement = "This list was changed, so nothing is claimed of it."
            self.is_complete, self.certificate, self.origins = False, None, []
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


class Integrals(Stored, _Claimed):
    r"""
    A list of elements with a ``statement`` of what it is.

    - ``is_complete`` -- whether it is proved to be all that was asked for
    - ``certificate`` -- for independent integrals, their :class:`RankCertificate`
    - ``origins`` -- for generators, the kind and the recipe of each

    Adding or removing an entry withdraws all of those.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.calogero("A3").spherical().integrals_of_order(9)
        [<function of order 9 in the momenta>]
        Found 1 of order 9; the Hilbert series allows 1, so the basis is complete.
    """

    def __init__(
        self,
        elements: Iterable[Any],
        statement: str,
        is_complete: bool,
        certificate: RankCertificate | None = None,
        origins: Sequence[tuple[str, str]] = (),
    ) -> None:
        super().__init__(elements)
        self.statement = statement
        self.is_complete = is_complete
        self.certificate = certificate
        self.origins = list(origins)

    def _stored(self) -> dict[str, Any]:
        system = self[0].parent() if self else None
        is_mixed = any(element.parent() is not system for element in self)
        return {
            "kind": "integrals",
            "system": system and (system.conformal() if is_mixed else system)._stored(),
            "statement": self.statement,
            "is_complete": self.is_complete,
            "certificate": self.certificate and self.certificate._stored(),
            "origins": [list(origin) for origin in self.origins],
            **encode_observables([self[0].parent()._observable(element) for element in self]),
        }

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def _notes(self) -> list[str]:
        return (
            [f"  ({recipe})" for _, recipe in self.origins]
            if len(self.origins) == len(self)
            else [""] * len(self)
        )

    def __repr__(self) -> str:
        rows = [f"{element!r}{note}" for element, note in zip(self, self._notes(), strict=True)]
        return "[" + ",\n ".join(rows) + "]\n" + textwrap.fill(self.statement, 90)

    def _latex_(self) -> str:
        rows = [
            rf"& {latex(element)} \quad {latex_text(note)}"
            for element, note in zip(self, self._notes(), strict=True)
        ]
        return aligned(
            rows + ["& " + latex_text(line) for line in textwrap.wrap(self.statement, 90)]
        )

"""A symmetry algebra by generators, brackets and relations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Self

from .monomial_values import Polynomial
from .relations import Relations
from .stops import Stop, advice

#: The most unknown brackets that an abridged remark names.
_NAMED_BRACKETS = 6


@dataclass
class Presentation:
    """Generators, which are functions or operators, with their brackets and relations."""

    #: The names of the generators, and then of the further variables of the polynomials.
    names: list[str]
    generators: list[Any]
    table: dict[tuple[int, int], Polynomial]
    relations: Relations
    #: What the generators are: ``"given"`` by the user, the ``"known"`` integrals of the system,
    #: ``"all"`` that the invariant polynomial integrals need, or ``"some"`` of those, namely the
    #: ones that could be checked in time. An integer is the order up to which generators were
    #: sought.
    scope: str | int
    #: For a simplified algebra, each generator as a polynomial in the original ones.
    change: list[Polynomial] | None = None
    #: The bounds at which the computation stopped, leaving brackets or generators unknown.
    stops: tuple[Stop, ...] = ()

    @property
    def missing_brackets(self) -> list[tuple[int, int]]:
        pairs = combinations(range(len(self.generators)), 2)
        return [pair for pair in pairs if pair not in self.table]

    @property
    def advice(self) -> list[str]:
        """A sentence on each bound that left something unknown."""
        is_open = self.missing_brackets or self.relations.weight_bound is not None
        stops = (*self.stops, *self.relations.stops)
        return advice(stops) if is_open or stops else []

    def stopped_by(self, stops: Iterable[Stop]) -> Self:
        return replace(self, stops=tuple(dict.fromkeys((*self.stops, *stops))))

    def remarks(self, bracket: str, is_abridged: bool = True) -> list[str]:
        """
        Return sentences on what the table and the relations leave out.

        The ``bracket`` is a format with a ``%s`` for each of two names.
        """
        remarks, relations = [], self.relations
        if missing := self.missing_brackets:
            named = missing[:_NAMED_BRACKETS] if is_abridged else missing
            pairs = ", ".join(bracket % (self.names[i], self.names[j]) for i, j in named)
            more = f", and the {len(missing) - len(named)} others of .unknown_brackets()"
            some = "1 bracket was" if len(missing) == 1 else f"{len(missing)} brackets were"
            verb = "is" if len(missing) == 1 else "are"
            remarks.append(
                f"{some} not computed, and {verb} unknown: {pairs}{more * (named != missing)}."
            )
        if not all(self.table.values()):
            remarks.append(
                "Those that are neither unknown nor in the table vanish."
                if missing
                else "The other brackets vanish."
            )
        if relations.weight_bound is not None:
            remarks.append(f"The relations are {relations.status}, and higher ones are unknown.")
        else:
            remarks.append(f"There are no {'other ' * bool(relations.polynomials)}relations.")
        if isinstance(self.scope, int):
            remarks.append(f"Generators were sought up to order {self.scope}.")
        elif self.scope == "known":
            remarks.append("Integrals beyond the known ones were not sought.")
        elif self.scope == "some":
            remarks.append(
                "Some of the generators were not found or not checked, and are left out."
            )
        elif self.scope == "all":
            remarks.append(
                "By the Hilbert series, these generate every invariant polynomial integral."
            )
        return [*remarks, *self.advice]

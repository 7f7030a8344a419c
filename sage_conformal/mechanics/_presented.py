"""What an algebra of functions and one of operators have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.structure.sage_object import SageObject

from .._classification.algebras.monomial_values import Polynomial
from .._classification.algebras.presentation import Presentation
from .._display.algebras import (
    AlgebraKind,
    algebra_latex,
    algebra_summary,
    algebra_text,
    is_large,
    summary_latex,
)
from .._runtime.completion import completions
from .._runtime.predicates import predicate
from .._stored import Stored
from ._result import Result


class PresentedAlgebra(Stored, Result, SageObject):
    """Generators, a table of their brackets, and relations."""

    _kind: AlgebraKind
    _presentation: Presentation
    #: The names of the generators, and then of the parameters.
    _names: list[str]
    _elements: list[Any]
    _table: dict[tuple[int, int], Polynomial]
    #: The table as Sage polynomials.
    _brackets: dict[tuple[int, int], Any]
    _relation_terms: list[Polynomial]
    relations: Callable[[], Any]

    def __dir__(self) -> list[str]:
        return completions(self, list(object.__dir__(self)), {"save"})

    def __eq__(self, other: object) -> bool:
        """Compare the generators with their names, the table, the relations, and the claims."""
        return isinstance(other, type(self)) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash(tuple(self._names))

    def _parts(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def _change(self) -> dict[str, Any]:
        """Return each generator as a polynomial in those before a simplification, if any."""
        return {}

    def _remarks(self, is_abridged: bool = True) -> list[str]:
        return self._presentation.remarks(self._kind.text, is_abridged)

    def _summary(self) -> list[str] | None:
        table, relations = self._table.values(), self._relation_terms
        if not is_large([*table, *relations]):
            return None
        return algebra_summary(self._kind, self.orders(), table, relations, self._remarks())

    def _repr_(self) -> str:
        return "\n".join(lines) if (lines := self._summary()) else self._text(is_abridged=True)

    def _latex_(self) -> str:
        return summary_latex(lines) if (lines := self._summary()) else self._table_latex()

    def _text(self, is_abridged: bool) -> str:
        remarks, change = self._remarks(is_abridged), self._change()
        relations = self.relations().gens()
        return algebra_text(
            self._kind, self.orders(), self.brackets(), relations, change, remarks, is_abridged
        )

    def _table_latex(self) -> str:
        remarks, change = self._remarks(), self._presentation.change or []
        relations, count = self._relation_terms, len(self._elements)
        return algebra_latex(
            self._kind, self._names, count, self._table, relations, change, remarks
        )

    @property
    def statement(self) -> str:
        return " ".join(self._remarks())

    def _table_text(self) -> str:
        return self._text(is_abridged=False)

    def generators(self) -> dict[str, Any]:
        r"""
        Return the generators by name, as elements of the system.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).symmetry_algebra().generators()
            {'H': 1/2*p1^2, 'P1': p1}
        """
        return dict(zip(self._names, self._elements, strict=False))

    def orders(self) -> dict[str, Any]:
        r"""
        Return the order of each generator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().orders()
            {'H': 2, 'I3': 3, 'W3': 4}
        """
        return {name: element.order() for name, element in self.generators().items()}

    def brackets(self) -> dict[tuple[str, str], Any]:
        r"""
        Return a polynomial for each pair of generators that was computed: their Poisson bracket,
        or for operators `i/\hbar` times their commutator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().brackets()["I3", "W3"]
            -24*H^3 + 18*I3^2
        """
        return {(self._names[i], self._names[j]): value for (i, j), value in self._brackets.items()}

    def unknown_brackets(self) -> list[tuple[str, str]]:
        r"""
        Return the pairs of generators whose bracket was not computed, and so is not among the
        :meth:`brackets`. The printed algebra says which bound stopped the search.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").spherical().symmetry_algebra(max_order=9).unknown_brackets()
            [('J4', 'J9'), ('J6', 'J9')]
        """
        return [(self._names[i], self._names[j]) for i, j in self._presentation.missing_brackets]

    def _index(self, name: str) -> int:
        if name not in (names := self._names[: len(self._elements)]):
            raise ValueError(f"{name!r} is not one of the generators {', '.join(names)}")
        return names.index(name)

    @predicate
    def is_closed(self) -> bool:
        r"""
        Return whether every bracket of these generators is in the table, and their relations
        are proved complete. That says nothing of other integrals.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").symmetry_algebra()
            sage: algebra.is_closed(), algebra.is_complete()
            (True, False)
        """
        return not self._presentation.missing_brackets and self.relations().is_complete()

    @predicate
    def is_complete(self) -> bool:
        r"""
        Return whether this :meth:`is_closed` and is proved to be the algebra that was asked
        for: the one that given generators span, or by default that of
        :meth:`generates_all_integrals`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").spherical().symmetry_algebra(max_order=9).is_complete()
            False
        """
        return self.is_closed() and self._presentation.scope in ("given", "all")

    @predicate
    def generates_all_integrals(self) -> bool:
        r"""
        Return whether the Hilbert series proves that this is the algebra of all integrals of
        `\mathcal{I}` that are polynomials in the orbit chart, for generic couplings.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("G2").spherical().symmetry_algebra().generates_all_integrals()
            True
        """
        return self._presentation.scope == "all"

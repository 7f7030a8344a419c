"""The integrals that come with a typed system, as in the catalog."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from operator import mul
from typing import Any

from sage.symbolic.ring import SR

from .._algebra.kernel.held import released
from .._algebra.kernel.matrices import Rows
from .._multiplets.decomposition import decompose, from_top_part
from .._observables.nodes import Expanded, Observable, add_observables
from .._spaces.core.model import KnownIntegrals
from .._spaces.core.phase_space import PhaseSpace
from .definition import Definition


class TypedIntegrals(KnownIntegrals):
    """The integrals that a definition lists: formulas, and traces of products of matrices."""

    def __init__(self, space: PhaseSpace, definition: Definition) -> None:
        self._space, self._definition = space, definition
        self._products: dict[str, Rows] = {}

    def by_name(self) -> dict[str, Observable]:
        return dict(self._known)

    @cached_property
    def _known(self) -> dict[str, Observable]:
        """The integrals by name. Each trace is recorded as conserved, by the Lax equation."""
        definition = self._definition
        return {
            **{name: self._with_formula(expression) for name, expression in definition.integrals},
            **{
                name: self._trace(word).with_facts(["H"]).presented((name, rf"\mathrm{{{name}}}"))
                for name, word in definition.traces
            },
        }

    def _trace(self, word: str) -> Observable:
        """Return the trace of the product of the matrices in a word of at least two letters."""
        left, right = map(self._product, (word[: len(word) // 2], word[len(word) // 2 :]))
        return add_observables(self._space, map(self._dot, left, zip(*right, strict=True)))

    def _product(self, word: str) -> Rows:
        """Return the product of the matrices that the letters of a word name."""
        if word not in self._products:
            found: Rows
            if len(word) == 1:
                space, rows = self._space, dict(self._definition.matrices)[word]
                found = [
                    [Expanded(space, space.reader(SR(entry))) for entry in row] for row in rows
                ]
            else:
                columns = list(zip(*self._product(word[-1]), strict=True))
                found = [[self._dot(row, c) for c in columns] for row in self._product(word[:-1])]
            self._products[word] = found
        return self._products[word]

    def _dot(self, row: Sequence[Observable], column: Sequence[Observable]) -> Observable:
        return add_observables(self._space, map(mul, row, column))

    def lax_rows(self) -> Rows | None:
        rows = dict(self._definition.matrices).get("L")
        return rows and [[released(SR(entry)) for entry in row] for row in rows]

    def _with_formula(self, expression: Any) -> Observable:
        """Return the observable of an expression, which prints as that expression."""
        leaf = Expanded(self._space, self._space.reader(expression))
        return leaf.presented(formula=lambda: expression)

    def sources(self) -> list[Observable]:
        return list(self.by_name().values())

    def multiplets(self) -> list[list[Observable]]:
        return [decompose(integral).c for integral in self.sources()]

    def with_top_part(self, expression: Any, positive: Collection[str]) -> Observable:
        return from_top_part(self._space, expression, positive).integral

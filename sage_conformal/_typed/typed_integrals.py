"""The integrals that come with a typed system, as in the catalog."""

from __future__ import annotations

from typing import Any

from .._algebra.normal_form import NormalForm
from .._algebra.symbols import unused_variable
from .._multiplets.decomposition import decompose, from_top_part
from .._observables.decisions import commutes
from .._observables.nodes import Expanded, Observable
from .._spaces.model import KnownIntegrals
from .._spaces.phase_space import PhaseSpace
from .definition import Definition


class TypedIntegrals(KnownIntegrals):
    def __init__(self, space: PhaseSpace, definition: Definition) -> None:
        self._space, self._definition = space, definition

    def by_name(self) -> dict[str, Observable]:
        return {name: self._typed(expression) for name, expression in self._definition.integrals}

    def _typed(self, expression: Any) -> Observable:
        leaf = Expanded(self._space, self._space.reader(expression))
        return leaf.presented(formula=lambda: expression)

    def for_algebra(self) -> dict[str, Observable]:
        """A system that is not from the catalog starts from its conserved momenta."""
        if self._definition.name is not None:
            return self.by_name()
        space = self._space
        taken = {parameter.name for parameter in space.parameters}
        momenta = (Expanded(space, NormalForm.of(p)) for p in space.chart.momenta)
        return {
            unused_variable(f"P{i}", taken).name: p
            for i, p in enumerate(momenta, 1)
            if commutes(p, "H")
        }

    def sources(self) -> list[Observable]:
        return list(self.by_name().values())

    def multiplets(self) -> list[list[Observable]]:
        return [decompose(integral).c for integral in self.sources()]

    def with_top_part(self, expression: Any) -> Observable:
        return from_top_part(self._space, expression).integral

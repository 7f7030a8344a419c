"""The classical Casimir I, which is the Hamiltonian of the spherical system."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import inf
from typing import Any, cast

from .._algebra.forms.symbols import Variable
from .._calogero.calogero_model import CalogeroModel
from .._calogero.generators.invariant_algebra import has_plain_couplings, invariant_solver
from .._calogero.generators.invariant_integrals import InvariantIntegrals
from .._classification.algebras.presentation import Presentation
from .._classification.generators.basis_algebra import algebra_of_all_integrals
from .._classification.generators.by_order import IntegralsByOrder
from .._classification.ranks.complete_sets import independent_set
from .._classification.ranks.jacobian import select_independent
from .._classification.ranks.variable_names import named_by_order
from .._numerics.flows import NumericalFlow, casimir_slopes
from .._observables.nodes import Observable
from .._runtime.deadlines import Deadline
from .._search.integrals.by_jets import IntegralsFromJets
from .._search.integrals.discovery import SearchedIntegrals
from .classical import ClassicalHamiltonian
from .hamiltonian import SphericalRole


class SphericalHamiltonian(SphericalRole, ClassicalHamiltonian):
    def numerical_flow(self, parameters: Mapping[Variable, Any]) -> NumericalFlow:
        return NumericalFlow(casimir_slopes)

    def integrals_of_spin(self, two_s: int) -> str:
        """Return the words for the integrals that a search finds."""
        return "of I"

    def _named_integrals(self, found: SearchedIntegrals | None) -> dict[str, Observable]:
        """Keep all that a search has found of spin 0, and add what raises the rank."""
        space = self.space
        sources, own = (None, []) if found is None else (found.sources, found.spherical)
        chosen = independent_set(space, sources).integrals
        if own:
            both = [space.casimir, *own, *chosen]
            new = select_independent(space, both, len(chosen), both)[0]
            chosen = [*own, *(f for f in new if f not in own)]
        return named_by_order(space, chosen)

    def integrals_by_order(self) -> IntegralsByOrder:
        return IntegralsFromJets(self.space, self.family, most_two_s=0)


class CalogeroSphericalHamiltonian(SphericalHamiltonian):
    """I of a Calogero model. A Hilbert series counts the integrals; values give the algebra."""

    @property
    def _model(self) -> CalogeroModel:
        return cast(CalogeroModel, self.space.model)

    def integrals_by_order(self) -> InvariantIntegrals:
        return self._model.invariant_integrals

    def has_quick_algebra(self, max_order: float | None) -> bool:
        has_end = self.integrals_by_order().why_endless is None
        return max_order == inf and has_end and has_plain_couplings(self._model)

    def default_algebra(
        self, max_order: float | None, deadline: Deadline, **options: Any
    ) -> Presentation:
        search, solver_for = self.integrals_by_order(), partial(invariant_solver, self._model)
        return algebra_of_all_integrals(search, max_order, deadline, solver_for, self.node)

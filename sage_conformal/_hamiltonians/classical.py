"""What the Hamiltonians of functions on phase space have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from math import inf
from typing import Any, Self

from .._algebra.forms.symbols import Variable
from .._algebra.forms.writing import symbol_name
from .._classification.algebras.function_solver import FunctionSolver
from .._classification.ranks.finding import Finding
from .._classification.ranks.variable_names import ring_constants
from .._numerics.flows import NumericalFlow
from .._observables.decisions import commutes
from .._observables.interpreter import order_bound
from .._observables.nodes import Observable
from .._runtime.limits import limits
from .._search.integrals.discovery import SearchedIntegrals, search_all_spins
from .._spaces.core.phase_space import PhaseSpace
from .._spaces.functions.specialization import Specialization
from .hamiltonian import Hamiltonian, Proposal

#: An algebra starts from a search to a lower order, if that has found more generators than this.
_MOST_SEARCHED = 12
#: With more generators from a search, an algebra stops by default at twice their order.
_FEW_SEARCHED = 6
_FROM_THE_CATALOG = "From the integrals that are known for this model. Give an order for a search."


class ClassicalHamiltonian(Hamiltonian):
    space: PhaseSpace

    @property
    def node(self) -> Observable:
        return self.space.generator(self.family)

    @property
    def new_parameters(self) -> frozenset[Variable]:
        """The parameters that the Hamiltonian has and its phase space lacks."""
        return frozenset()

    def commutes(self, node: Observable, family: str) -> bool:
        return commutes(node, family)

    def specialized(self, specialization: Specialization) -> Self:
        return self.on(specialization.target)

    def encode(self) -> dict[str, Any]:
        """Return the plain data that tells this Hamiltonian from the others on its space."""
        return {"part": self.part}

    @abstractmethod
    def numerical_flow(self, parameters: Mapping[Variable, Any]) -> NumericalFlow: ...

    # Integrals that are built on those of H

    def known_integrals(self, order: int | None) -> Finding:
        found = self._searched_integrals(order)
        named = self._named_integrals(found)
        finding = Finding(list(named.values()), _FROM_THE_CATALOG, False, names=list(named))
        if found is not None:
            finding.statement, finding.is_complete = self._search_claims(found)
            finding.order = found.order
        return finding

    @abstractmethod
    def _named_integrals(self, found: SearchedIntegrals | None) -> dict[str, Observable]:
        """Return the integrals that come from those of H: of a search, or else of the catalog."""

    def _search_claims(self, found: SearchedIntegrals) -> tuple[str, bool]:
        """Return a statement on the search, and whether it has found all the integrals."""
        return found.statement + found.advice, found.is_complete

    def _searched_integrals(self, order: int | None) -> SearchedIntegrals | None:
        """Return the integrals of all spins, unless the catalog has them and no order is given."""
        if order is None and self.space.model.name is not None:
            return None
        return self.space.once(_search_within_limits, order, astuple(limits))

    def chosen_integrals(
        self,
        choose: Callable[[Sequence[Observable] | None], Finding],
        given: Sequence[Observable] | None,
    ) -> Finding:
        """Apply a rule to integrals of H. By default they come from the catalog or a search."""
        if given is not None or (found := self._searched_integrals(None)) is None:
            return choose(given)
        finding = choose(found.sources)
        finding.statement += f" {self._search_claims(found)[0]}"
        return finding

    # The algebra of the integrals

    def _default_proposal(self) -> Proposal:
        known = self.known_integrals(None)
        while len(known.integrals) > _MOST_SEARCHED and known.order and known.order > 1:
            known = self.known_integrals(known.order - 1)
        return self._proposal_of(known, self._scope_of(known))

    def _scope_of(self, known: Finding) -> str | int:
        return "known" if known.order is None else known.order

    def constant_names(self, nodes: Sequence[Observable]) -> list[str]:
        return list(map(symbol_name, ring_constants(nodes))) if nodes else []

    def _solver(
        self, nodes: Sequence[Observable], max_order: float | None, scope: str | int, **options: Any
    ) -> FunctionSolver:
        if max_order is None and isinstance(scope, int) and len(nodes) > _FEW_SEARCHED:
            return FunctionSolver(nodes, 2 * int(max(map(order_bound, nodes))), False)
        return FunctionSolver(nodes, inf if max_order is None else max_order)


def _search_within_limits(
    space: PhaseSpace, order: int | None, _limits: tuple[int, ...]
) -> SearchedIntegrals:
    """Search for integrals. The limits decide how far, so they are part of the cache key."""
    return search_all_spins(space, order)

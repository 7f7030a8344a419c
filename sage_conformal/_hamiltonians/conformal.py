"""The classical H of a conformal system."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import inf
from typing import Any

from .._algebra.forms.symbols import Variable
from .._numerics.flows import NumericalFlow
from .._observables.nodes import Observable
from .._search.integrals.by_jets import IntegralsFromJets
from .._search.integrals.discovery import SearchedIntegrals
from .classical import ClassicalHamiltonian
from .hamiltonian import ConformalRole


class ConformalHamiltonian(ConformalRole, ClassicalHamiltonian):
    def numerical_flow(self, parameters: Mapping[Variable, Any]) -> NumericalFlow:
        return NumericalFlow()

    def integrals_of_spin(self, two_s: int) -> str:
        """Return the words for the integrals that a search finds."""
        return f"of spin {Fraction(two_s, 2)}"

    def _named_integrals(self, found: SearchedIntegrals | None) -> dict[str, Observable]:
        named = self.space.model.integrals.by_name() if found is None else found.named
        return {"H": self.node, **named}

    def integrals_by_order(self) -> IntegralsFromJets:
        return IntegralsFromJets(self.space, self.family, most_two_s=inf)

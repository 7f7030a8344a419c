"""The classical Hamiltonian of a spherical system in a radial potential, flat or curved."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn, Self

from .._algebra.forms.symbols import Variable
from .._classification.ranks.finding import Finding
from .._classification.ranks.radial_sets import named_radial_set
from .._numerics.flows import RadialFlow
from .._observables.nodes import Observable
from .._search.integrals.discovery import SearchedIntegrals
from .._spaces.core.phase_space import GENERATOR_LABELS
from .._spaces.functions.radial_potential import RadialPotential
from .._spaces.functions.specialization import Specialization
from .classical import ClassicalHamiltonian


class RadialHamiltonian(ClassicalHamiltonian):
    part, label, subsystems = "radial", GENERATOR_LABELS["H"], ("I", "H")

    def __init__(self, potential: RadialPotential) -> None:
        super().__init__(potential.space)
        self.potential, self.family = potential, potential.family
        # The space knows this function only while something holds it.
        self._node = potential.hamiltonian

    @property
    def node(self) -> Observable:
        return self._node

    @property
    def new_parameters(self) -> frozenset[Variable]:
        return self.space.new_parameters_among(frozenset(self.potential.parameters))

    def specialized(self, specialization: Specialization) -> Self:
        return type(self)(specialization.potential(self.potential))

    def encode(self) -> dict[str, Any]:
        return {**super().encode(), **self.potential.encode()}

    def numerical_flow(self, parameters: Mapping[Variable, Any]) -> RadialFlow:
        return RadialFlow(self.potential, parameters)

    def _named_integrals(self, found: SearchedIntegrals | None) -> dict[str, Observable]:
        sources = self.space.model.integrals.named_sources() if found is None else found.named
        return named_radial_set(self.potential, sources)

    def _search_claims(self, found: SearchedIntegrals) -> tuple[str, bool]:
        statement = f"Built on the conformal system's integrals. {found.statement[:-1]} for that"
        return f"{statement} system.{found.advice}", False

    def _scope_of(self, known: Finding) -> str:
        return "known"

    def integrals_by_order(self) -> NoReturn:
        raise NotImplementedError(
            "the integrals of each order are not bounded in a radial potential yet; use "
            "known_integrals() for those that multiplets give, or spherical() for those of I, "
            "which are conserved here too"
        )

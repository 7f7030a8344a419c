"""The quantum Calogero model, in which each squared coupling g^2 becomes g (g - hbar)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.fractions.partial_fractions import in_partial_fractions
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Exact
from ..._calogero.calogero_model import CalogeroModel
from ..._calogero.geometry.invariant_geometry import RADIUS
from ..._reflection.components import Dihedral
from ..._spaces.core.phase_space import PhaseSpace
from .flat_quantisation import FlatQuantisation
from .normal_ordering import KeyedTerms

#: A function with more terms than this is not tested for invariance.
_CONVERTED_TERMS = 300


class CalogeroQuantisation(FlatQuantisation):
    has_orbit_chart = True

    @staticmethod
    def _ordering_problem(phase: PhaseSpace) -> None:
        return None

    @property
    def model(self) -> CalogeroModel:
        return cast(CalogeroModel, self.phase.model)

    @cached_property
    def strengths(self) -> list[NormalForm]:
        """The strength g (g - hbar) of the potential, for each orbit of mirrors."""
        return [g * (g - self.hbar) for g in self.model.couplings]

    @cached_property
    def exponents(self) -> list[NormalForm]:
        """For each orbit of mirrors, the exponent g/hbar of a.x in the ground state."""
        return [g / self.hbar for g in self.model.couplings]

    def as_walls(self, functions: Sequence[NormalForm]) -> list[NormalForm]:
        """
        Return the functions in a form whose reciprocals are kept as partial fractions.

        They stay unchanged in the low dimensions where one common denominator is shorter.
        """
        size, blocks = self.phase.dimension, self.model.group.blocks
        if size <= 2 or (size <= 4 and any(isinstance(part, Dihedral) for part, _ in blocks)):
            return list(functions)
        return [in_partial_fractions(f, self.phase.wall_variables) for f in functions]

    def _hamiltonian(self) -> NormalForm:
        x, p = self.model.chart.vectors
        walls, pairs = self.as_walls(x), zip(self.model.group.orbits, self.strengths, strict=True)
        potential = total(
            part.inverse_squares(number, walls[block], Exact()) * strength
            for (part, block, number), strength in pairs
            if strength
        )
        return (potential - dot(p, p)) / 2

    def in_orbit_chart(self, function: NormalForm) -> KeyedTerms | None:
        chart = self.model.orbit_chart
        if len(function) > _CONVERTED_TERMS or function.denominator_size() > _CONVERTED_TERMS:
            return None
        if not chart.holds(function.combined()):
            return None
        parts = Grading({RADIUS: 1}).parts(chart.converted(function)) or {}
        terms = {int(k): part * NormalForm.of(RADIUS) ** -int(k) for k, part in parts.items()}
        is_polynomial = all(self.phase.is_constant(f.parts()[1]) for f in terms.values())
        return terms if terms and is_polynomial else None

"""Charts in which one coordinate is the radius."""

from __future__ import annotations

from typing import Any

from ..._algebra.forms.domain import Domain
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..core.chart import Chart
from ..core.notation import Notation
from ..core.phase_space import PhaseSpace


class PolarChart(Chart):
    """A chart whose coordinate at ``radial_index`` is the radius r > 0; the others are angles."""

    kind = "spherical"

    def __init__(self, *variables: Any, radial_index: int) -> None:
        super().__init__(*variables)
        r, p_r = self._radial_pair = self.coordinates[radial_index], self.momenta[radial_index]
        self.radial_variables = {r: 1, p_r: 0}
        self.angular_coordinates = [v for v in self.coordinates if v != r]
        self.domain = Domain(frozenset([r]))

    @property
    def scaled_pairs(self) -> list[tuple[Variable, Variable]]:
        return [self._radial_pair]

    def spherical_variables(self) -> tuple[list[Variable], list[Variable]]:
        return [], []

    def in_angles(self, space: PhaseSpace) -> Notation:
        return Notation(space)

    def radial_momenta(self, space: PhaseSpace) -> dict[Variable, NormalForm]:
        raise ValueError(
            "a top part needs Cartesian momenta; in angles, use multiplet_from_leading"
        )

"""Charts that are neither Cartesian nor a radius with angles."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import NoReturn

from ..._algebra.forms.grading import Degree
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..core.chart import Chart
from ..core.phase_space import PhaseSpace


class CurvilinearChart(Chart):
    """A chart in which D, the ``dilatation``, is an arbitrary function. It has no angles."""

    kind = "curvilinear"
    dilatation: NormalForm

    @property
    def scaled_pairs(self) -> list[tuple[Variable, Variable]]:
        return []

    @cached_property
    def spin_weights(self) -> dict[Variable, Degree]:
        """Twice the conformal spin of each variable v for which {D, v} is a multiple of v."""
        weights: dict[Variable, Degree] = {}
        for variable in self.variables:
            function = NormalForm.of(variable)
            rate = (self.structure.bracket(self.dilatation, function) / function).rational()
            if rate is not None:
                weights[variable] = -Fraction(int(rate.p), int(rate.q))
        return weights

    def spherical_variables(self) -> tuple[list[Variable], list[Variable]]:
        return [], []

    def in_angles(self, space: PhaseSpace) -> NoReturn:
        raise ValueError(
            "the coordinates of this system are neither Cartesian nor polar, so it has no "
            "spherical ones; radius() and radial_momentum() give r and p_r"
        )

    def radial_momenta(self, space: PhaseSpace) -> dict[Variable, NormalForm]:
        raise ValueError("a top part needs Cartesian momenta; here, use multiplet_from_leading")

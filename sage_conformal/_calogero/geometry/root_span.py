"""The Cartesian chart of a Calogero model: the span of the roots in its ambient space."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import to_sage
from ..._algebra.forms.poisson import PoissonStructure
from ..._algebra.forms.symbols import Variable, unused_variable
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.values.scalars import Arrays, Exact, Expressions, Scalars
from ..._observables.points import Point
from ..._reflection.group import Group
from ..._reflection.root_systems import TETRAHEDRON
from ..._spaces.charts.cartesian import CartesianChart
from ..._spaces.charts.orthonormal_frames import Vector, orthonormal_frame


class RootSpan(CartesianChart):
    """
    Cartesian coordinates on the span of the roots.

    If the span is smaller than the ambient space, as in type A, the earliest coordinates that are
    linearly independent on it serve as variables, and the others are combinations of them.
    """

    is_canonical = needs_whole_point = True

    def __init__(self, group: Group, couplings: Sequence[NormalForm]) -> None:
        self.group, self._couplings = group, couplings
        used = (sorted(g.variables(), key=lambda v: v.name) for g in couplings)
        parameters = tuple(dict.fromkeys(v for variables in used for v in variables))
        taken = {v.name for v in parameters}
        x, p = (
            [unused_variable(f"{letter}{i + 1}", taken) for i in range(group.dimension)]
            for letter in "xp"
        )
        super().__init__(x, p, (), parameters, {})
        self.variables = tuple(v[i] for v in (x, p) for i in group.independent)
        # As in the constructor of the model, the name g stands for all the couplings.
        if "g" not in taken and (
            named := [v for v in parameters if v.name in group.coupling_names]
        ):
            self.aliases = {"g": named}

    def _embedded(self, values: Sequence[Any], scalars: Scalars) -> list[list[Any]]:
        """Return all the coordinates, and all the momenta, from the independent ones."""
        rank = self.group.rank
        return [self.group.embed(half, scalars) for half in (values[:rank], values[rank:])]

    @cached_property
    def vectors(self) -> list[list[NormalForm]]:
        """The position and the momentum, as functions."""
        return self._embedded([NormalForm.of(v) for v in self.variables], Exact())

    def vectors_at(self, point: Point) -> list[list[Any]]:
        if "vectors" not in point.memo:
            values = [point.given[v] for v in self.variables]
            point.memo["vectors"] = self._embedded(values, point.scalars)
        return point.memo["vectors"]

    @cached_property
    def meanings(self) -> dict[str, NormalForm]:
        variables = (*self.coordinates, *self.momenta, *self.parameters)
        functions = (*self.vectors[0], *self.vectors[1], *map(NormalForm.of, self.parameters))
        return {v.name: f for v, f in zip(variables, functions, strict=True)}

    @cached_property
    def structure(self) -> PoissonStructure:
        rank, number = self.group.rank, cache(NormalForm.of)
        return PoissonStructure(
            {
                (p, x): number(entry)
                for p, row in zip(self.variables[rank:], self.group.inverse_metric, strict=True)
                for x, entry in zip(self.variables, row, strict=False)
            }
        )

    def _points(self) -> tuple[Any, ...]:
        return *super()._points(), self.group

    def full_gradient(self, partials: list[NormalForm]) -> list[NormalForm]:
        group, scalars = self.group, Exact()
        halves = (partials[: group.rank], partials[group.rank :])
        return [
            entry for half in halves for entry in group.embed(group.raised(half, scalars), scalars)
        ]

    def frame(self) -> tuple[list[Vector], list[Vector]]:
        """
        Return orthonormal bases of the span, for the positions and for the momenta.

        For type A they give the Jacobi coordinates, and for A3 the coordinates of the paper.
        """
        rows = self.group.spanning_vectors()
        if self.group.name == "A3" and not self.group.center_of_mass:
            rows = [list(row) for row in zip(*TETRAHEDRON, strict=True)]
        return orthonormal_frame([[NormalForm.of(entry) for entry in row] for row in rows])

    def _factor_form(self, function: NormalForm) -> Any:
        """Write a mirror's equation in all the coordinates, not only the independent ones."""
        if self.group.rank == self.group.dimension or function.numerator.total_degree() != 1:
            return None
        for part, block, number in self.group.orbits:
            walls = part.walls(number, self.vectors[0][block], Exact())
            for index, wall in enumerate(walls):
                if wall.variables() == function.variables() and (
                    ratio := (function / wall).rational()
                ):
                    symbols = [v.symbol for v in self.coordinates[block]]
                    return part.walls(number, symbols, Expressions())[index] * to_sage(ratio)
        return None

    def check_point(self, values: Mapping[Variable, NormalForm]) -> None:
        group, scalars = self.group, Exact()
        x, p = ([values[v] for v in variables] for variables in (self.coordinates, self.momenta))
        for name, vector in (("position", x), ("momentum", p)):
            projected = group.embed([vector[i] for i in group.independent], scalars)
            for variable, given, expected in zip(self.coordinates, vector, projected, strict=True):
                if given != expected:
                    law = to_symbolic(NormalForm.of(variable) - self.meanings[variable.name])
                    raise ValueError(
                        f"the {name} is off the span of the roots of {group.name}, where {law} = 0"
                    )
        for (part, block, number), coupling in zip(group.orbits, self._couplings, strict=True):
            for index, wall in enumerate(part.walls(number, x[block], scalars) if coupling else ()):
                if not wall:
                    law = part.walls(
                        number, [v.symbol for v in self.coordinates[block]], Expressions()
                    )[index]
                    raise ValueError(f"the point lies on the singular hyperplane {law} = 0")

    def check_numerical_point(self, state: Any) -> None:
        group = self.group
        for vector in (state[: group.dimension], state[group.dimension :]):
            if not numpy.allclose(vector, group.embed(vector[group.independent], Arrays())):
                raise ValueError(f"the starting point is off the span of the roots of {group.name}")

"""
The Liouville integrals of a Calogero model.

Each invariant polynomial in the momenta is the top part of one Liouville integral. The *standard*
integrals belong to the group's standard basic invariants. For any other top part, the polynomial is
written in those invariants, and the standard integrals are substituted for them.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import cache, partial
from typing import TYPE_CHECKING, Any, cast

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.writing import abbreviated
from ..._algebra.kernel.matrices import Rows
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import replacing
from ..._multiplets.decomposition import read_top_part
from ..._observables.nodes import Formula, Observable, add_observables, multiply_observables
from ..._spaces.core.model import KnownIntegrals
from .lax import lax_rows
from .liouville_multiplet import LiouvilleMultiplet

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class LiouvilleIntegrals(KnownIntegrals):
    def __init__(self, model: CalogeroModel) -> None:
        self._model = model
        #: The indices of the standard invariants after the first, which is x.x.
        self.indices = range(1, model.group.rank)
        self.multiplet = cache(partial(LiouvilleMultiplet, model))

    def standard(self, index: int) -> Observable:
        """Return the integral whose top part is a standard invariant; 2H for the first."""
        if index:
            return self.multiplet(index).integral
        hamiltonian = self._model.space.hamiltonian
        return (hamiltonian * 2).presented(formula=lambda: 2 * cast(Formula, hamiltonian.formula)())

    def by_name(self) -> dict[str, Observable]:
        """
        Return the Liouville integrals after 2H as I3, I4, ..., and Wojciechowski's integrals as W3,
        W4, ... The number is the degree; a repeated degree gets a suffix, as in I4_1 and I4_2.
        """
        degrees = self._model.group.degrees[1:]
        tags = [
            f"{d}_{degrees[:i].count(d) + 1}" if degrees.count(d) > 1 else f"{d}"
            for i, d in enumerate(degrees)
        ]
        return {
            **{f"I{tag}": self.standard(index) for index, tag in enumerate(tags, 1)},
            **{f"W{tag}": self.multiplet(index).descendant for index, tag in enumerate(tags, 1)},
        }

    def sources(self) -> list[Observable]:
        return [self.standard(index) for index in self.indices]

    def multiplets(self) -> list[list[Observable]]:
        return [self.multiplet(index).coefficients.c for index in self.indices]

    def lax_rows(self) -> Rows:
        return lax_rows(self._model)

    def with_top_part(self, expression: Any, positive: Collection[str]) -> Observable:
        """Return the Liouville integral whose top part is the given invariant polynomial."""
        space = self._model.space
        terms = (
            multiply_observables(space, (self.standard(i) ** e for i, e in enumerate(row) if e)) * c
            for row, c in self.in_standard_invariants(expression, positive).items()
        )
        return add_observables(space, terms)

    def in_standard_invariants(
        self, expression: Any, positive: Collection[str]
    ) -> dict[tuple[int, ...], NormalForm]:
        """Write a top part in the standard invariants, as coefficients by their exponents."""
        space, group = self._model.space, self._model.group
        momenta = space.chart.momenta
        symbol, degree = read_top_part(space, expression, positive)
        ambient = [NormalForm.of(v) for v in momenta]
        if not group.fixes(symbol, [(momenta, ambient)]):
            on_span = [space.chart.meanings[v.name] for v in momenta]
            symbol = replacing(dict(zip(momenta, on_span, strict=True)))(symbol)
            if not group.fixes(symbol, [(momenta, on_span)]):
                raise ValueError(
                    f"the top part {abbreviated(expression)} is not invariant under the reflection "
                    f"group {group.name}"
                )
        # A power sum of a large classical type is recognised without solving for it.
        for index in range(group.rank):
            if group.degrees[index] == degree and len(symbol) <= group.dimension:
                ratio = symbol / group.invariant(index, ambient, Exact())
                if space.is_constant(ratio):
                    return {tuple(int(i == index) for i in range(group.rank)): ratio}
        return self._model.geometry.standard_interpolation.decompose(symbol, momenta)

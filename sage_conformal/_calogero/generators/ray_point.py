"""
Values along the rays (x, t p), by the powers of t.

The values are *batches*, as defined in :mod:`sage_conformal._algebra.values.batches`: polynomials
whose coefficients are arrays with an entry for each point. Their variables, the *atoms*, stand for
constants such as the squared couplings. The *depth* of a term says how far its power of t lies
below the :func:`order_bound` of the observable. So t itself never appears, and the terms of depth 0
are the top part.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Symbol, Variable
from ..._algebra.kernel.differentiation import Jet, Series, add_up, dot, map_scalars
from ..._algebra.values.batches import Batch, Batches, depth_of
from ..._algebra.values.scalars import Jets, Scalars
from ..._algebra.values.substitution import Substitution
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.interpreter import order_bound
from ..._observables.nodes import Expanded, Observable
from ..._observables.points import Point

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class RayPoint(Point):
    """
    Evaluates observables along several rays at once.

    A denominator may depend on the position, but on no other variable of the point.
    """

    def __init__(
        self,
        model: CalogeroModel,
        batches: Batches,
        given: Mapping[Variable, Any],
        scalars: Scalars | None = None,
    ) -> None:
        super().__init__(model.space, scalars or batches, given)
        self._model, self._batches = model, batches
        self.substitute = _WithAtoms(self, batches)

    def _moved(self, scalars: Scalars, given: Mapping[Variable, Any]) -> Point:
        return RayPoint(self._model, self._batches, given, scalars)

    def coupling(self, function: NormalForm, exponent: int) -> Batch | None:
        """Return a power of a coupling, with the exponent as its depth; ``None`` if too deep."""
        value = self._batches.constant(function**exponent, exponent)
        return value if value.terms else None

    def _lowered(self, value: Any, depth: Any) -> Any:
        """Return the value with ``depth`` added to the depth of each term."""
        return value * self._batches.constant(ONE, int(depth)) if depth else value

    def sum(self, node: Observable, values: list[Any]) -> Any:
        depths = (order_bound(node) - order_bound(term) for term in node.operands)
        return add_up(list(map(self._lowered, values, depths)))

    def leaf(self, node: Expanded) -> Any:
        function, top = node.expansion, order_bound(node)
        parts = self.space.atlas.order_grading.parts(function) if top else {0: function}
        assert parts is not None
        return add_up([self._lowered(self.substitute(f), top - k) for k, f in parts.items()])

    def gradient(self, observable: Observable) -> list[Any]:
        """
        Return the gradient.

        For an integral of I, four entries need no differentiation. They follow from Euler's
        identity in the momenta, and from the conservation under the flows of H, D and K.
        """
        if not observable.commutes >= SPHERICAL_INTEGRAL:
            return super().gradient(observable)
        size, top = self.space.dimension - 2, int(order_bound(observable))
        point, zero = self._with_few_jets
        jet = zero + point(observable)

        def weighted(value: Batch) -> Batch:
            terms = value.terms.items()
            return Batch(value.scalars, {m: array * (top - depth_of(m)) for m, array in terms})

        euler = map_scalars(weighted, jet.value)
        by_p = self._completed(jet.partials[size:], euler * 0, euler)
        return [*self._completed(jet.partials[:size], euler, dot(self._force, by_p) * -1), *by_p]

    @cached_property
    def _with_few_jets(self) -> tuple[Point, Jet]:
        """
        A point that differentiates by all but the last two coordinates and their momenta, and the
        zero among its jets.
        """
        size, variables = self.space.dimension, self.space.variables
        varied = [*variables[: size - 2], *variables[size:-2]]
        jets = Jet.variables([self.given[v] for v in (*varied, *variables)])[: len(varied)]
        jets = [Jet(jet.value, jet.partials[: len(varied)], jet.level) for jet in jets]
        given = {**self.given, **dict(zip(varied, jets, strict=True))}
        return self._moved(Jets(self.scalars, jets[0].level), given), jets[0] * 0

    def _completed(self, first: Sequence[Any], along_x: Any, along_p: Any) -> list[Any]:
        """
        Return the covector that starts with the entries ``first``, and whose products with x and p
        are ``along_x`` and ``along_p``.
        """
        values = [self.given[v] for v in self.space.variables]
        (*x, a, b), (*p, c, d) = values[: len(first) + 2], values[len(first) + 2 :]
        u, v, scale = along_x - dot(x, first), along_p - dot(p, first), (a * d - b * c) ** -1
        return [*first, (u * d - v * b) * scale, (v * a - u * c) * scale]

    @cached_property
    def _force(self) -> list[Any]:
        """The independent components of the force."""
        model, group = self._model, self._model.group
        x, _ = model.chart.vectors_at(self)
        path = [Series([entry].__getitem__) for entry in x]  # only its start is read
        force = [self.scalars.rational(fmpq(0))] * group.dimension
        squares = model.coupling_values(self, 2)
        for (part, block, number), square in zip(group.orbits, squares, strict=True):
            if square is not None:
                terms = part.inverse_cubes(number, path[block], square, self.scalars)
                force[block] = [f + term[0] for f, term in zip(force[block], terms, strict=True)]
        return [force[i] for i in group.independent]


class _WithAtoms(Substitution):
    """A substitution that keeps the constants, such as the parameters, as atoms."""

    def __init__(self, point: RayPoint, batches: Batches) -> None:
        super().__init__(point.scalars, point._variable)
        self._space, self._batches = point.space, batches

    def __call__(self, function: NormalForm) -> Any:
        is_constant = function.seen_rational() is not None or self._space.is_constant(function)
        return self._batches.constant(function) if is_constant else super().__call__(function)

    def _compute(self, generator: Symbol) -> Any:
        function = NormalForm.of(generator)
        return self(function) if self._space.is_constant(function) else super()._compute(generator)

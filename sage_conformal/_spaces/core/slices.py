"""
Integrals restricted to a slice across the flows that conserve them, where they are far shorter.

Let a function commute with some of K, D and H, or with a radial Hamiltonian, and vanish where as
many variables are fixed. If at one regular point there the brackets of those generators with those
variables have a nonzero determinant, all its derivatives vanish at that point. So it is zero, if it
is one analytic function.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from flint import acb, acb_mat, ctx, fmpq

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Unknown, Variable
from ..._algebra.kernel.matrices import echelon
from ..._algebra.values.scalars import Balls, Exact, UnluckyPoint
from ..._observables.decisions import varies_with_region
from ..._observables.interpreter import graph
from ..._observables.nodes import Bracket, Expanded, Observable, Sum, parameters_of
from ..._observables.points import Point, random_integers

if TYPE_CHECKING:
    from .phase_space import PhaseSpace

_ATTEMPTS, _PRECISION = 3, 512


def on_a_slice(observables: Sequence[Observable]) -> Point | None:
    """Return a restriction that is injective on their Poisson algebra, if one is found."""
    every = Sum(*observables)
    space = cast("PhaseSpace", every.space)
    flows = [space.generators[name] for name in "KDH" if name in every.commutes]
    if not flows:
        flows = space.radial_flows(every)[:1]
        every = Sum(every, *flows)
    if flows and not varies_with_region(every):
        # A vanishing momentum removes the most terms, and fixed coordinates the most walls.
        chart, leaves = space.chart, [n.expansion for n in graph(every) if isinstance(n, Expanded)]
        applied = {g for f in (*leaves, *space.model.defining_functions()) for g in f.ring.applied}
        if any(isinstance(g, Unknown) for g in applied):  # it need not be analytic
            return None
        angles = {*chart.angular_coordinates, *(v for g in applied for v in g.variables)}
        ordered = [chart.momenta[0], *chart.coordinates, *chart.momenta[1:]]
        candidates = [variable for variable in ordered if variable not in angles]
        for seed in range(_ATTEMPTS):
            integers = random_integers(space, seed, parameters=parameters_of(every))
            values = {v: fmpq(n, 7) for v, n in integers.items()}
            values.update((v, fmpq(i * i + i * seed + 1)) for i, v in enumerate(chart.coordinates))
            values[ordered[0]] = fmpq(seed)
            if fixed := _crossed_variables(every, flows, candidates, values):
                given = {v: NormalForm.of(values[v] if v in fixed else v) for v in values}
                return Point(space, Exact(space.domain), given)
    return None


def _crossed_variables(
    function: Observable,
    flows: Sequence[Observable],
    candidates: Sequence[Variable],
    values: Mapping[Variable, fmpq],
) -> list[Variable]:
    """Return a variable for each flow, or none if they do not cross at a regular point."""
    space, balls = function.space, Balls()
    with ctx.workprec(_PRECISION), suppress(ZeroDivisionError, UnluckyPoint):
        point = Point(space, balls, {v: acb(value) for v, value in values.items()})
        leaves = [Expanded(space, NormalForm.of(v)) for v in candidates]
        rates = [[point(Bracket(flow, leaf)) for leaf in leaves] for flow in flows]
        columns = echelon(rates, balls.is_nonzero)[1]
        needed = point.gradient(Sum(function, *flows))
        needed += map(point.substitute, space.structure.table.values())
        if (
            len(columns) == len(flows)
            and all(value.is_finite() for value in needed)
            and balls.is_nonzero(acb_mat([[row[j] for j in columns] for row in rates]).det())
        ):
            return [candidates[j] for j in columns]
    return []

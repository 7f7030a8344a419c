"""
Integrals restricted to a slice across the flows that conserve them, where they are far shorter.

Let a function F commute with k Hamiltonians: some of K, D and H, or one radial Hamiltonian. A
*slice* is the set on which k chosen variables have fixed values. Suppose that at one regular point
of the slice, the k by k matrix of the brackets of those Hamiltonians with those variables is
invertible. Then their flows carry the slice over a neighbourhood of the point. So if F vanishes on
the slice, and is a single analytic function, it vanishes everywhere. Relations between integrals
can therefore be proved on the slice. See "Shortcuts" in ``doc/proofs.md``.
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
    """
    Return the restriction to a slice, as a map that is injective on the Poisson algebra of the
    observables; or ``None`` if no such slice is found.
    """
    every = Sum(*observables)
    space = cast("PhaseSpace", every.space)
    flows = [space.generators[name] for name in "KDH" if name in every.commutes]
    if not flows:
        flows = space.radial_flows(every)[:1]
        every = Sum(every, *flows)
    if flows and not varies_with_region(every):
        # Fixing a momentum at zero removes the most terms, and fixing coordinates the most walls.
        chart, leaves = space.chart, [n.expansion for n in graph(every) if isinstance(n, Expanded)]
        applied = {g for f in (*leaves, *space.model.defining_functions()) for g in f.ring.applied}
        if any(isinstance(g, Unknown) for g in applied):  # such a function need not be analytic
            return None
        angles = {*chart.angular_coordinates, *(v for g in applied for v in g.variables)}
        ordered = [chart.momenta[0], *chart.coordinates, *chart.momenta[1:]]
        candidates = [variable for variable in ordered if variable not in angles]
        for seed in range(_ATTEMPTS):
            integers = random_integers(space, seed, parameters=parameters_of(every))
            values = {v: fmpq(n, 7) for v, n in integers.items()}
            values.update((v, fmpq(i * i + i * seed + 1)) for i, v in enumerate(chart.coordinates))
            values[ordered[0]] = fmpq(seed)
            if fixed := _transversal_variables(every, flows, candidates, values):
                given = {v: NormalForm.of(values[v] if v in fixed else v) for v in values}
                return Point(space, Exact(space.domain), given)
    return None


def _transversal_variables(
    function: Observable,
    flows: Sequence[Observable],
    candidates: Sequence[Variable],
    values: Mapping[Variable, fmpq],
) -> list[Variable]:
    """
    Choose one of the ``candidates`` for each flow, so that fixing them gives a slice transversal to
    the flows at the point ``values``. Return an empty list if ball arithmetic does not show such a
    choice, or if the function or a flow is singular at the point.
    """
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

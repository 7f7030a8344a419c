"""
The Lax matrix L: a Dunkl operator acting on an orbit of weights.

The traces of the powers of L are Liouville integrals. Here they serve to print those integrals; the
values and expansions come from :mod:`.liouville_multiplet`.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

from sage.matrix.constructor import matrix
from sage.symbolic.ring import SR

from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.text.reading import Reader
from ..._algebra.values.scalars import Expressions
from ..._observables.nodes import Formula
from ..._reflection.components import RootComponent
from ..._reflection.vectors import SparseVector, overlap, pairing, reflect

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: A trace of L^k is written out if L has at most this many closed paths of length k.
_WRITTEN_PATHS = 5000


def trace_formula(model: CalogeroModel, index: int) -> Formula | None:
    """
    Return the formula of a standard Liouville integral as the trace of a power of L.

    Return ``None`` if the integral is no such trace, or if the trace would be long.
    """
    group = model.group
    (part, _, number), degree = group.invariants[index - 1], group.degrees[index]
    if len(group.blocks) > 1 or not isinstance(part, RootComponent) or not part.is_trace(number):
        return None
    if len(part.weight_orbit) ** degree > _WRITTEN_PATHS:
        return None
    copies = 1 + part.has_paired_weights

    def formula() -> Any:
        """Write the trace in all the coordinates, even if they are not independent."""
        trace = (matrix(SR, lax_rows(model)) ** degree).trace() / copies
        return model.chart.write(Reader(walls=model.chart.wall_variables)(trace))

    return cache(formula)


def lax_rows(model: CalogeroModel) -> list[list[Any]]:
    """
    Return L as expressions: mu.p on the diagonal, and i g_a (a.mu)/(a.x) where the reflection in
    the root a exchanges the two weights. Each irreducible factor gives one diagonal block.
    """
    group, chart, scalars = model.group, model.chart, Expressions()
    x, p = ([v.symbol for v in variables] for variables in (chart.coordinates, chart.momenta))
    couplings = [to_symbolic(g * IMAGINARY_UNIT) for g in model.couplings]
    labels: list[tuple[int, SparseVector]] = []
    for part, block in group.blocks:
        if not isinstance(part, RootComponent):
            raise ValueError("a dihedral type has no Lax matrix here; use liouville_integrals()")
        labels += [(block.start, weight) for weight in part.weight_orbit]
    position = {label: i for i, label in enumerate(labels)}
    rows = [[x[0] * 0] * len(labels) for _ in labels]
    for i, (start, weight) in enumerate(labels):
        rows[i][i] = pairing(weight, p[start:], scalars)
    for (part, block, number), coupling in zip(group.orbits, couplings, strict=True):
        assert isinstance(part, RootComponent)
        for root in part.roots[number]:
            strength = coupling * pairing(root, x[block], scalars) ** -1
            for weight in part.weight_orbit:
                if along := overlap(root, weight):
                    image = position[block.start, reflect(weight, root, part.dimension)]
                    rows[position[block.start, weight]][image] += strength * scalars.number(along)
    return rows

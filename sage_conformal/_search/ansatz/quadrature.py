"""
A lower part of an integral: a function whose rate in free motion cancels some source.

The ansatz is read from the source, as in the Risch-Norman method. A derivative deepens each pole by
one, changes each degree by a known amount, and keeps roots and parities.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod
from random import Random
from typing import Any

import numpy
from flint import fmpz_mat

from ..._algebra.deciding.elimination import Combination
from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Exponential, Sine, Symbol, Unknown, Variable
from ..._algebra.kernel.guarded import factorization
from ..jets.flows import FirstOrderOperator, Flows
from .boxes import Box, Limit


def quadratures(
    flows: Flows, free: FirstOrderOperator, sources: Sequence[NormalForm], order: int, width: int
) -> Iterator[tuple[NormalForm, Combination]]:
    """Yield G of this ``order``, and weights of the sources, whose sum ``free(G)`` cancels."""
    sources = [f.combined() for f in sources]
    used = {g for f in (*sources, *free.rates.values()) for g in f.generators()}
    denominator = _denominator(flows, free, sources, used, order, width)
    box = Box(flows, free, denominator, _atoms(flows, used, width), sources)
    random = Random(0)
    targets = box.exponents(sum(f * random.randrange(1, 10**9) for f in box.sources))
    shifts = [rows for rows in box.shifts() if len(rows)]
    differences = [rows - rows[0] for rows in map(box.exponents, box.equations())]
    classes = _quotient(numpy.concatenate([*differences, *(s - shifts[0][0] for s in shifts)]))
    wanted = map(tuple, classes(targets - shifts[0][0]).tolist())
    rows = box.rows(order, _limits(box, targets, shifts, order, width), classes, wanted)
    return (pair for pair in box.solutions(rows) if pair[1])


def _atoms(flows: Flows, used: set[Symbol], width: int) -> Iterator[Symbol]:
    """An antiderivative may have lower derivatives of a function, or an angle itself."""
    inside = {v for g in used if not isinstance(g, Variable) for v in g.variables}
    yield from (q for q in flows.coordinates if width or q not in inside)
    for g in used:
        if isinstance(g, Unknown):
            for orders in product(*(range(n + 1) for n in g.orders)):
                yield Unknown(g.name, g.arguments, orders)


def _denominator(
    flows: Flows,
    free: FirstOrderOperator,
    sources: Sequence[NormalForm],
    used: set[Symbol],
    order: int,
    width: int,
) -> NormalForm:
    """A pole is one less than in the sources, unless free motion or a generator is singular."""
    generators = [NormalForm.of(g) for g in used]
    singular = common_denominator([free.combined.derivative(f) for f in generators])
    special = (
        f**2 for g, f in zip(used, generators, strict=True) if isinstance(g, Sine | Exponential)
    )
    singular = prod(special, start=singular)
    poles = common_denominator(sources)
    result = flows.metric_denominator
    for polynomial, exponent in factorization(poles.numerator)[1]:
        if not flows.space.is_constant(wall := NormalForm(poles.ring, polynomial)):
            result *= wall ** (int(exponent) - (not (singular / wall).is_polynomial()))
    walls = prod(flows.walls_of(free), start=ONE)
    return common_denominator([1 / result, walls**-order]) * walls**width


def _limits(box: Box, targets: Any, shifts: Sequence[Any], order: int, width: int) -> list[Limit]:
    """
    Bound the degree in each generator, in the bare coordinates, and in the unknown functions.
    Growth like that of a Killing tensor may leave no trace in the sources.
    """
    groups = [[i] for i in range(len(box.generators))]
    groups += [box.columns(box.is_coordinate), box.columns(lambda g: isinstance(g, Unknown))]

    def degree(rows: Any, group: Sequence[int]) -> int:
        return int(rows[:, group].sum(axis=1).max())

    def limit(group: Sequence[int]) -> int:
        integrated = degree(targets, group) - min(degree(rows, group) for rows in shifts)
        return max(integrated, degree(box.denominator_rows, group) + order) + width

    return [(group, limit(group)) for group in groups]


def _quotient(vectors: Any) -> Callable[[Any], Any]:
    """Return the map of rows to their remainders modulo the lattice of some ``vectors``."""
    basis: list[list[int]] = []

    def remainders(rows: Any) -> Any:
        for row in basis:
            pivot = next(i for i, entry in enumerate(row) if entry)
            rows = rows - numpy.outer(rows[:, pivot] // row[pivot], row)
        return rows

    while len(vectors := vectors[vectors.any(axis=1)]):
        form = fmpz_mat([*basis, vectors[0].tolist()]).hnf()
        basis[:] = [list(map(int, row)) for row in form.tolist() if any(row)]
        vectors = remainders(vectors)
    return remainders

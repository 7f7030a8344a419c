"""
The ansatz for a lower part of an integral: a function whose rate in free motion cancels a source.

Finding such a function is a quadrature along the geodesics. The ansatz is read from the sources, as
in the Risch-Norman method: a derivative deepens each pole by one, changes each degree by a known
amount, and keeps roots and parities. See "The search for integrals" in doc/methods.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod
from random import Random
from typing import Any

import numpy
from flint import fmpz_mat

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Exponential, Sine, Symbol, Unknown, Variable
from ..._algebra.kernel.guarded import polynomial_factors
from ..jets.flows import FirstOrderOperator, VectorFields
from .common_denominator import DegreeLimit, MonomialAnsatz, NumeratorEquation


def quadrature_ansatz(
    flows: VectorFields,
    free: FirstOrderOperator,
    sources: Sequence[NormalForm],
    order: int,
    width: int,
) -> MonomialAnsatz:
    """
    Return an ansatz for a function G of this ``order`` with ``free(G) + sum w_j source_j = 0``.
    A positive ``width`` allows higher degrees and deeper poles.
    """
    sources = [f.combined() for f in sources]
    used = {g for f in (*sources, *free.rates.values()) for g in f.generators()}
    denominator = _trial_denominator(flows, free, sources, used, order, width)
    further = _antiderivative_generators(flows, used, width)
    equation = NumeratorEquation(flows, free, denominator, further, sources)
    # A random combination has the terms of all the sources.
    random = Random(0)
    mixed = sum(f.numerator * random.randrange(1, 10**9) for f in equation.sources)
    targets = equation.exponents(mixed)
    # Modulo a lattice, the operator shifts all exponent vectors alike. Only the classes of
    # monomials that it sends to the classes of the targets can take part.
    shifts = [rows for rows in equation.shifts() if len(rows)]
    differences = [
        rows - rows[0] for rows in map(equation.exponents, equation.generator_relations())
    ]
    lattice = numpy.concatenate([*differences, *(rows - shifts[0][0] for rows in shifts)])
    classes = _reduction_modulo(lattice)
    wanted = map(tuple, classes(targets - shifts[0][0]).tolist())
    limits = _degree_limits(equation, targets, shifts, order, width)
    return MonomialAnsatz(equation, order, limits, classes, wanted)


def _antiderivative_generators(
    flows: VectorFields, used: set[Symbol], width: int
) -> Iterator[Symbol]:
    """
    Yield generators that an antiderivative may have besides the ``used`` ones: coordinates, and
    lower derivatives of an unknown function. An angle itself takes a positive ``width``.
    """
    inside = {v for g in used if not isinstance(g, Variable) for v in g.variables}
    yield from (q for q in flows.coordinates if width or q not in inside)
    for g in used:
        if isinstance(g, Unknown):
            for orders in product(*(range(n + 1) for n in g.orders)):
                yield Unknown(g.name, g.arguments, orders)


def _trial_denominator(
    flows: VectorFields,
    free: FirstOrderOperator,
    sources: Sequence[NormalForm],
    used: set[Symbol],
    order: int,
    width: int,
) -> NormalForm:
    """
    Return the denominator of the ansatz. Each pole is one order lower than in the sources, except
    where free motion or one of the ``used`` generators is singular.
    """
    generators = [NormalForm.of(g) for g in used]
    singular = common_denominator([free.combined.derivative(f) for f in generators])
    special = (
        f**2 for g, f in zip(used, generators, strict=True) if isinstance(g, Sine | Exponential)
    )
    singular = prod(special, start=singular)
    poles = common_denominator(sources)
    result = flows.metric_denominator
    for polynomial, exponent in polynomial_factors(poles.numerator)[1]:
        if not flows.space.is_constant(wall := NormalForm(poles.ring, polynomial)):
            result *= wall ** (int(exponent) - (not (singular / wall).is_polynomial()))
    walls = prod(flows.walls_of(free), start=ONE)
    return common_denominator([1 / result, walls**-order]) * walls**width


def _degree_limits(
    equation: NumeratorEquation, targets: Any, shifts: Sequence[Any], order: int, width: int
) -> list[DegreeLimit]:
    """
    Bound the degree of a numerator in each generator, in all the coordinates together, and in all
    the unknown functions together. It must reach the ``targets`` after one of the ``shifts``. It
    may also grow like a Killing tensor, since that may leave no trace in the sources.
    """
    groups = [[i] for i in range(len(equation.generators))]
    groups.append(equation.columns(equation.flows.coordinates.__contains__))
    groups.append(equation.columns(lambda g: isinstance(g, Unknown)))

    def degree(rows: Any, group: Sequence[int]) -> int:
        return int(rows[:, group].sum(axis=1).max())

    def limit(group: Sequence[int]) -> int:
        integrated = degree(targets, group) - min(degree(rows, group) for rows in shifts)
        return max(integrated, degree(equation.denominator_exponents, group) + order) + width

    return [(group, limit(group)) for group in groups]


def _reduction_modulo(vectors: Any) -> Callable[[Any], Any]:
    """Return the function that reduces rows modulo the lattice which the ``vectors`` span."""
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

"""Polynomial integrals that commute with given ones."""

from __future__ import annotations

from collections.abc import Sequence

from .._algebra.function import Function, total
from .._algebra.generators import Variable
from .._algebra.linear import common_denominator, linear_relations
from .._algebra.matrices import independent_rows
from .._algebra.monomials import exponents_of_weight
from .._mechanics.decisions import is_zero, order
from .._mechanics.observables import Observable, add_observables, multiply_observables
from .._mechanics.phase_space import PhaseSpace
from .._mechanics.points import random_integers
from .._progress import progress
from .sampling import Sampler, dependencies


def new_commuting_integrals(
    space: PhaseSpace, given: Sequence[Observable], basis: Sequence[Observable], max_order: int
) -> list[Observable]:
    """
    Return a basis of the combinations of ``basis`` that commute with all of ``given``,
    modulo polynomials in I and in those of ``given`` that commute with the rest.

    Coefficients are functions of the parameters. Values modulo a prime, at fixed parameters,
    can only show too many solutions, so an empty answer is a proof.
    """
    central = [
        f
        for f in given
        if order(f) >= 1 and order(f).denominator == 1 and all(is_zero(f.bracket(g)) for g in given)
    ]
    central.insert(0, space.casimir)
    orders = [max(int(order(f)), 1) for f in central]
    obvious = [
        multiply_observables(space, (f**e for f, e in zip(central, row, strict=True) if e))
        for weight in range(max_order + 1)
        for row in exponents_of_weight(orders, weight)
    ]
    integers = random_integers(space, seed=0)
    sampler = Sampler([*given, *basis], fixed={v: integers[v] for v in space.parameters})
    points = sampler.points(len(obvious) + len(basis) + 2)
    spanning = [*obvious, *basis]
    kept = independent_rows([[point(f) for point in points] for f in spanning])
    unknowns = [spanning[i] for i in kept if i >= len(obvious)]
    brackets = [[f.bracket(g) for f in given] for g in unknowns]
    columns = [
        [point(b) for b in row for point in points[: len(unknowns) + 2]]
        for row in progress(brackets, "sampling brackets")
    ]
    guesses = dependencies(columns) if columns else {}
    support = sorted({i for j, needed in guesses.items() for i in (j, *needed)})

    # One auxiliary variable for each condition makes them a single linear problem.
    tags = [Function.of(Variable(f"condition{i}", internal=True)) for i in range(len(given))]

    expand = space.faithful_expansion([*given, *unknowns])

    def conditions(row: Sequence[Observable]) -> Function:
        return total(expand(bracket) * tag for bracket, tag in zip(row, tags, strict=True))

    found = []
    for relation in linear_relations([conditions(brackets[i]) for i in support], space.parameters):
        scale = common_denominator(list(relation.values()))
        found.append(
            add_observables(
                space, (unknowns[support[i]] * (c * scale) for i, c in relation.items())
            )
        )
    return found

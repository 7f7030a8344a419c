"""Polynomial integrals that commute with given ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from .._algebra.branches import relations_among
from .._algebra.linear import Combination, common_denominator, linear_relations
from .._algebra.matrices import independent_rows
from .._algebra.monomials import exponents_of_weight
from .._algebra.normal_form import NormalForm, total
from .._algebra.symbols import Variable
from .._calogero.model import CalogeroSpace
from .._observables.decisions import is_zero, order
from .._observables.interpreter import order_bound
from .._observables.nodes import Expanded, Observable, add_observables, multiply_observables
from .._progress import progress
from .sampling import Sampler, dependencies


class Centralizer(NamedTuple):
    found: list[Observable]
    #: Whether they are new beside all the obvious ones, and not only beside those whose terms
    #: have at most the order of the search.
    is_beyond_all: bool


def new_commuting_integrals(
    space: CalogeroSpace,
    given: Sequence[Observable],
    basis: Sequence[Observable],
    max_order: int,
    is_whole_basis: bool,
) -> Centralizer:
    """
    Return a basis of the combinations of ``basis`` that commute with all of ``given``,
    modulo the obvious ones: polynomials in I and in those of ``given`` that commute with the
    rest. Coefficients are functions of the parameters.
    """
    central = [f for f in given if all(is_zero(f.bracket(g)) for g in given)]
    central, is_beyond_all = _reduced(space, [space.casimir, *central])
    obvious = _products(central, max_order, or_less=True)
    spanning = [*obvious, *basis]
    sampler = Sampler([*given, *spanning], fixes_parameters=True)
    points = sampler.points(len(spanning) + 2)
    expand = (
        space.in_coordinates
        if sampler.needs_coordinates
        else space.faithful_expansion([*given, *spanning])
    )

    dropped = dependencies([[point(f) for point in points] for f in spanning])
    # If the basis spans the obvious ones too, the rank that was found cannot be too low.
    is_counted = is_whole_basis and len(dropped) == len(obvious) <= min(dropped, default=0)
    if not (is_counted and space.are_polynomial_integrals(central)):
        proved = _proved(space, dropped, lambda i: expand(spanning[i]), len(spanning))
        dropped = {max(relation): [] for relation in proved}
    unknowns = [f for i, f in enumerate(spanning) if i >= len(obvious) and i not in dropped]

    brackets = [[f.bracket(g) for f in given] for g in unknowns]
    columns = [
        [point(b) for b in row for point in points[: len(unknowns) + 2]]
        for row in progress(brackets, "sampling brackets")
    ]
    # One auxiliary variable for each condition makes them a single linear problem.
    tags = [NormalForm.of(Variable(f"condition{i}", internal=True)) for i in range(len(given))]

    def conditions(i: int) -> NormalForm:
        return total(expand(b) * tag for b, tag in zip(brackets[i], tags, strict=True))

    solutions = _proved(space, dependencies(columns) if columns else {}, conditions, len(unknowns))
    return Centralizer([_combined(unknowns, solution) for solution in solutions], is_beyond_all)


def _proved(
    space: CalogeroSpace,
    guesses: dict[int, list[int]],
    term: Callable[[int], NormalForm],
    size: int,
) -> list[Combination]:
    """Return all the relations among the terms. A prime can only show too many of them."""
    support = sorted({i for j, needed in guesses.items() for i in (j, *needed)})
    for indices in (support, list(range(size))):
        found = relations_among([term(i) for i in indices], space.domain, space.parameters)
        if len(found) == len(guesses):
            break
    return [{indices[i]: c for i, c in relation.items()} for relation in found]


def _combined(observables: Sequence[Observable], weights: Combination) -> Observable:
    scale = common_denominator(list(weights.values()))
    terms = (observables[i] * (c * scale) for i, c in weights.items())
    return add_observables(observables[0].space, terms)


def _products(factors: Sequence[Observable], total_order: int, or_less: bool) -> list[Observable]:
    """Return the products of that order, where a factor counts as at least 1."""
    orders = [max(order(f), Fraction(1)) for f in factors]
    scale = lcm(*(k.denominator for k in orders))
    return [
        multiply_observables(factors[0].space, (f**e for f, e in zip(factors, row, strict=True)))
        for weight in range(0 if or_less else total_order * scale, total_order * scale + 1)
        for row in exponents_of_weight([int(k * scale) for k in orders], weight)
    ]


def _reduced(space: CalogeroSpace, central: Sequence[Observable]) -> tuple[list[Observable], bool]:
    """
    Return generators of the same algebra in which no top part is a polynomial in the others,
    and whether those are independent. Then no polynomial is of lower order than its terms.
    """
    pending = [_in_orbit_chart(space, f) for f in central]
    if space.group.rank == 1 or not space.are_polynomial_integrals(pending):
        return list(dict.fromkeys(central)), False
    accepted: list[Observable] = []
    while pending:
        pending.sort(key=order)
        candidate = pending.pop(0)
        if not (degree := int(order(candidate))):  # a constant
            continue
        if order_bound(candidate) != degree:
            candidate = candidate.expanded()
        terms = [*(_products(accepted, degree, or_less=False) if accepted else ()), candidate]
        points = Sampler(terms, top_only=True, fixes_parameters=True).points(len(terms) + 2)
        relations = []
        if dependencies([[point(f) for point in points] for f in terms]):
            tops = [space.order_grading.top(space.expand(f)) for f in terms]
            relations = [r for r in linear_relations(tops, space.parameters) if len(terms) - 1 in r]
        if relations:
            pending += [*accepted, _combined(terms, relations[0]).expanded()]
            accepted = []
        else:
            accepted.append(candidate)
    (point,) = Sampler(accepted, top_only=True).points(1)
    return accepted, len(independent_rows([point.gradient(f) for f in accepted])) == len(accepted)


def _in_orbit_chart(space: CalogeroSpace, observable: Observable) -> Observable:
    """Move an invariant function of the coordinates there."""
    if isinstance(observable, Expanded):
        with suppress(ValueError):
            moved = Expanded(space, space.in_angular_ring(observable))
            return moved.known_to(observable.commutes)
    return observable

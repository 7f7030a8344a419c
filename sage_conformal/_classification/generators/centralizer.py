"""
Polynomial integrals that commute with given ones.

The condition is linear, so it is solved on a basis of the integrals up to an order. Polynomials in
the Hamiltonian, and in those given integrals that commute with the rest, are obvious solutions and
are left out. Top parts often show that the highest orders have only obvious solutions, which spares
the exact work there.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import chain
from math import lcm
from typing import cast

from ..._algebra.deciding.linear_relations import linear_relations
from ..._algebra.forms.monomials import exponents_of_weight
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.matrices import dependent_rows, independent_rows
from ..._observables.decisions import is_zero
from ..._observables.degrees import order
from ..._observables.interpreter import order_bound
from ..._observables.nodes import (
    Label,
    Observable,
    combine_observables,
    multiply_observables,
    parameters_of,
)
from ..._runtime.progress import progress
from ..ranks.finding import Finding
from ..ranks.linear_dependence import proved_relations
from ..ranks.sampling import Sampler
from .by_order import IntegralsByOrder


def centralizer(search: IntegralsByOrder, given: Sequence[Observable], max_order: int) -> Finding:
    """Find the integrals up to an order that commute with the ``given`` integrals."""
    is_complete, hamiltonian = not search.extend(max_order), search.space.generator(search.family)
    bases = list(map(search.basis, range(max_order + 1)))
    found, is_beyond_all = _new_commuting_integrals(
        search, given or [hamiltonian], bases, is_complete
    )
    name = cast(Label, hamiltonian.label)[0]
    limit = f" whose terms have order at most {max_order}" if found and not is_beyond_all else ""
    if limit and any(order(f) < 1 for f in given):
        limit += " (a factor of lower order counts as 1)"
    if not is_complete:
        scope = "among the integrals found, which may be incomplete"
    elif search.may_differ_by_region([*given, *chain(*bases)]):
        is_complete = False
        scope = "but there may be others whose coefficients differ with the signs of the roots"
    else:
        generic = "for generic couplings " * bool(parameters_of(hamiltonian, *given))
        scope = f"and {generic}there are no others"
    subject = f"{search.noun} commutes" if len(found) == 1 else f"{search.noun}s commute"
    statement = (
        f"Up to order {max_order}, {len(found)} {subject} with the given ones besides "
        f"polynomials in those and {name}{limit}, {scope}."
    )
    return Finding(found, statement, is_complete)


def _new_commuting_integrals(
    search: IntegralsByOrder,
    given: Sequence[Observable],
    bases: Sequence[Sequence[Observable]],
    is_whole_basis: bool,
) -> tuple[list[Observable], bool]:
    """
    Return a basis of the combinations of ``bases`` that commute with all of ``given``,
    modulo the obvious solutions. Coefficients are functions of the parameters.

    Also return whether the solutions are new modulo all the obvious ones, and not only modulo
    those whose terms have at most the order of the search.
    """
    space = search.space
    central = [f for f in given if all(is_zero(f.bracket(g)) for g in given)]
    central, is_beyond_all = _reduced(search, [space.generator(search.family), *central])
    max_order = len(bases) - 1
    if is_whole_basis and is_beyond_all and search.are_counted(given):
        max_order = _last_open_order(given, central, bases)
    obvious = _products(central, max_order, or_less=True)
    spanning = [*obvious, *chain(*bases[: max_order + 1])]
    sampler = Sampler([*given, *spanning] if max_order else spanning, fixes_parameters=True)
    points = sampler.points(len(spanning) + 2)
    expansion = cache(lambda: sampler.faithful_expansion([*given, *spanning]))

    def images(terms: Sequence[Observable]) -> list[NormalForm]:
        return space.atlas.value_images(terms) or [expansion()(f) for f in terms]

    dropped = dependent_rows([[point(f) for point in points] for f in spanning])
    # If the basis spans the obvious ones too, the rank that was found cannot be too low.
    is_counted = is_whole_basis and len(dropped) == len(obvious) <= min(dropped, default=0)
    if not (is_counted and search.are_counted(central)):
        proved = proved_relations(
            space, dropped, lambda some: images([spanning[i] for i in some]), len(spanning)
        )
        dropped = {max(relation): [] for relation in proved}
    unknowns = [f for i, f in enumerate(spanning) if i >= len(obvious) and i not in dropped]

    brackets = [[f.bracket(g) for f in given] for g in unknowns]
    columns = [
        [point(b) for b in row for point in points[: len(unknowns) + 2]]
        for row in progress(brackets, "sampling brackets")
    ]
    # One auxiliary variable for each condition makes them a single linear problem.
    tags = [NormalForm.of(Variable(f"condition{i}", is_auxiliary=True)) for i in range(len(given))]

    def conditions(some: Sequence[int]) -> list[NormalForm]:
        by_given = [images([brackets[i][k] for i in some]) for k in range(len(given))]
        return [dot(row, tags) for row in zip(*by_given, strict=True)]

    solutions = proved_relations(
        space, dependent_rows(columns) if columns else {}, conditions, len(unknowns)
    )
    return [combine_observables(unknowns, solution) for solution in solutions], is_beyond_all


def _last_open_order(
    given: Sequence[Observable],
    central: Sequence[Observable],
    bases: Sequence[Sequence[Observable]],
) -> int:
    """
    Return the highest order at which there may be a solution that is not obvious.

    At each higher order, only the top parts of obvious integrals commute with the top parts of the
    ``given`` ones. So subtracting an obvious integral lowers the order of any solution there.
    """
    sampler = Sampler([*given, *chain(*bases)], top_only=True, fixes_parameters=True)
    for k, basis in progress(list(enumerate(bases))[:0:-1], "comparing top parts"):
        points, obvious = sampler.points(len(basis) + 2), _products(central, k, or_less=False)
        brackets = ([f.deferred().bracket(g) for f in given] for g in basis)
        rows = [[point(b) for b in row for point in points] for row in brackets]
        if len(basis) - len(independent_rows(rows)) > len(obvious):
            return k
    return 0


def _products(factors: Sequence[Observable], total_order: int, or_less: bool) -> list[Observable]:
    """Return the products of the ``total_order``, in which each factor counts as at least 1."""
    orders = [max(order(f), Fraction(1)) for f in factors]
    scale = lcm(*(k.denominator for k in orders))
    return [
        multiply_observables(factors[0].space, (f**e for f, e in zip(factors, row, strict=True)))
        for weight in range(0 if or_less else total_order * scale, total_order * scale + 1)
        for row in exponents_of_weight([int(k * scale) for k in orders], weight)
    ]


def _reduced(
    search: IntegralsByOrder, central: Sequence[Observable]
) -> tuple[list[Observable], bool]:
    """
    Return generators of the same algebra in which no top part is a polynomial in the others,
    and whether the top parts are functionally independent. If they are, no polynomial in the
    generators has a lower order than its terms.
    """
    space = search.space
    pending = list(map(search.in_counted_form, central))
    if space.dimension == 1 or not search.are_counted(pending):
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
        sampler = Sampler(terms, top_only=True, fixes_parameters=True)
        relations = []
        if dependent_rows(sampler.value_rows(terms)):
            tops = space.atlas.value_images(terms, top_only=True) or [
                space.atlas.order_grading.top(f.normal_form()) for f in terms
            ]
            relations = [
                r for r in linear_relations(tops, parameters_of(*terms)) if len(terms) - 1 in r
            ]
        if relations:
            if not is_zero(rest := combine_observables(terms, relations[0])):
                pending += [*accepted, rest.expanded()]
                accepted = []
        else:
            accepted.append(candidate)
    (point,) = Sampler(accepted, top_only=True).points(1)
    return accepted, len(independent_rows([point.gradient(f) for f in accepted])) == len(accepted)

"""
The search for a real polynomial commuting set of a Calogero model of rank 4.

Such a set is I with two further integrals. Order by order, :mod:`.cells` solves {F, G} = 0 for the
coefficients of F and G. On each component of the solutions, a point is sought that is rational in
the couplings, and its pair is checked to commute and to be independent. See "Commuting pairs" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from math import prod
from typing import Any

from ..._algebra.forms.normal_form import NormalForm, total
from ..._classification.algebras.ideals import from_sage
from ..._classification.generators.by_order import GeneratorMonomial
from ..._classification.ranks.finding import Finding
from ..._classification.ranks.jacobian import certified_rank
from ..._observables.decisions import is_zero
from ..._observables.nodes import Observable, combine_observables
from ..._runtime.deadlines import Deadline
from ..._runtime.errors import UndecidedError
from ..._runtime.forks import in_child
from ..._runtime.progress import progress
from ..calogero_model import CalogeroModel
from ..generators.invariant_integrals import InvariantIntegrals
from .bracket_table import BracketTable
from .cells import solution_components

#: The coefficients of an integral, as fractions of Sage polynomials in the ratios.
_Solution = dict[GeneratorMonomial, Any]


def polynomial_commuting_set(
    search: InvariantIntegrals, max_order: int, deadline: Deadline
) -> Finding:
    """Return I, together with a commuting pair of the least orders if one is found."""
    space, reached = search.space, 0
    _check_group_and_couplings(search.model)
    generic = "for generic couplings " * bool(space.parameters)
    with deadline.stage():
        for order in progress(range(1, max_order + 1), "searching order by order"):
            if pair := _pair_of_order(search, order):
                statement = (
                    "These 3 real polynomial integrals are independent and in involution, which is "
                    f"the most possible. It is proved that {generic}no such set has all its orders "
                    f"below {order}."
                )
                integrals = [space.casimir, *pair]
                return Finding(integrals, statement, True, certified_rank(space, integrals)[0])
            reached = order
    late = f", where the time ran out on the way to {max_order}" * (reached < max_order)
    statement = (
        f"Up to order {reached}{late}, it is proved that {generic}no two invariant polynomial "
        "integrals, real or complex, commute and are independent with I. Higher orders are "
        f"unknown; raise {'the timeout' if late else 'max_order'} to go on."
    )
    return Finding([space.casimir], statement, False)


def _check_group_and_couplings(model: CalogeroModel) -> None:
    if model.group.rank != 4:
        raise ValueError(
            f"this search is for rank 4, not {model.group.rank}. In rank 3 any integral will do "
            "beside I; in any rank, see commuting_integrals and centralizer"
        )
    if model.invariant_integrals.extend(2) or model.invariant_integrals.generators[0].order < 2:
        raise ValueError("this search needs a group that fixes no plane; drop center_of_mass")
    for g in model.couplings:
        variables = list(g.variables())
        is_symbol = len(variables) == 1 and (g / NormalForm.of(*variables)).rational() is not None
        if not (is_symbol or (g.is_number() and model.space.domain.is_real(g**2))):
            raise ValueError(
                "each coupling must be a real number, or a rational multiple of a symbol"
            )


def _pair_of_order(search: InvariantIntegrals, order: int) -> list[Observable]:
    """Return a commuting pair whose higher order is ``order``, or ``[]`` if there is none."""
    if search.extend(2 * order - 1):
        raise UndecidedError("the generators that were found fall short of the Hilbert series")
    if not any(map(any, search.at_order[order].basis)):
        return []
    table, is_open = BracketTable(search, order), False
    for lower in range(1, order + 1):
        points = in_child("a Gröbner basis", partial(_pairs_on_components, table, lower, order))
        for pair in ([_integral(search, table, f) for f in point] for point in points):
            integrals = [search.space.casimir, *pair]
            if pair and certified_rank(search.space, integrals)[0].rank == 3:
                if not is_zero(pair[0].bracket(pair[1])):
                    raise ArithmeticError(
                        "a solution does not commute; please report this as a bug"
                    )
                return pair
            is_open = True
    if is_open:
        raise UndecidedError(
            f"there are solutions at order {order}, but none was found that is independent and "
            f"rational in the couplings; below that order there are none"
        )
    return []


def _pairs_on_components(table: BracketTable, lower: int, order: int) -> list[list[_Solution]]:
    """
    Return a pair of these orders from each component that exists for generic couplings.

    A component on which no rational point is found gives an empty list in place of a pair.
    """
    found: list[list[_Solution]] = []
    for prime, *pair in solution_components(table, lower, order):
        ring, ratios = prime.ring(), table.ratios_in(prime.ring())
        unknowns = [v for v in ring.gens() if v not in ratios]
        if _eliminated(prime, unknowns):
            continue
        if (values := _rational_point(prime, unknowns)) is None:
            found.append([])
        else:
            point = list(map(ring.fraction_field(), [*values, *ratios]))
            found.append([{m: point[0].parent()(c(*point)) for m, c in f.items()} for f in pair])
    return found


def _eliminated(ideal: Any, variables: Sequence[Any]) -> Any:
    """Return the common factor of the members of an ideal that are free of some variables."""
    members = (ideal.elimination_ideal(variables) if variables else ideal).gens()
    return reduce(lambda a, b: a.gcd(b), members)


def _rational_point(ideal: Any, unknowns: Sequence[Any]) -> list[Any] | None:
    """
    Return values of the unknowns, rational in the ratios, that solve the ideal; or ``None``.

    The unknowns are fixed one by one: a free unknown at a small integer, and any other by a linear
    factor of its equation.
    """
    values = []
    for unknown in unknowns[::-1]:
        equation = _eliminated(ideal, [v for v in unknowns if v != unknown])
        factors = [f for f, _ in equation.factor()] if equation else [unknown - n for n in range(3)]
        linear = (f for f in factors if f.degree(unknown) == 1)
        generic = (f for f in linear if not _eliminated(ideal + f, unknowns))
        if (chosen := next(generic, None)) is None:
            return None
        ideal += chosen
        values.append(unknown - chosen / chosen.derivative(unknown))
    return values[::-1]


def _integral(search: InvariantIntegrals, table: BracketTable, solution: _Solution) -> Observable:
    """Return a solution as an observable, with the couplings and the unit put back in."""

    def function(polynomial: Any) -> NormalForm:
        ratios = table.ratios[::-1]
        terms = from_sage(polynomial).items()
        return total(prod(map(pow, ratios, row[::-1]), start=c) for row, c in terms)

    top = table.top_order(solution)
    weights = {
        i: function(c.numerator())
        / function(c.denominator())
        * table.unit ** (top - table.order(m))
        for i, (m, c) in enumerate(solution.items())
        if c
    }
    return combine_observables(list(map(search.product, solution)), weights)

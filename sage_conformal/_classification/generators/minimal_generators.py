"""
A basis of the integrals of one order, and minimal generators, with what is proved of each.

Products that reach the upper bound at every order show that the generators are complete. That the
generators are minimal needs more: each product that was dependent modulo a prime must be dependent
exactly, or else a new generator of that order might be a product after all.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from math import inf

from ..._runtime.deadlines import Deadline, has_deadline
from ..._runtime.limits import TooLargeError
from ..algebras.stops import TIMEOUT, advice, resource_stop
from ..ranks.finding import Finding
from .by_order import Generator, GeneratorMonomial, IntegralsByOrder


def basis_of_order(search: IntegralsByOrder, order: int) -> Finding:
    search.extend(order)
    found = search.at_order[order]
    if found.upper_bound is None:
        verdict = "there is no upper bound, so the basis is not proved complete"
    else:
        completeness = "complete" if found.is_reached else "not proved complete"
        verdict = f"{search.bound_name} allows {found.upper_bound}, so the basis is {completeness}"
    monomials = search.basis_monomials(order) if order else []
    legend = "G1, G2, ... are the minimal_generators." * bool(monomials)
    claim = f"Found {len(found.basis)} of order {order}; {verdict}."
    return Finding(
        search.basis(order),
        " ".join(filter(None, [claim, search.remark(), legend])),
        found.is_reached,
        origins=[("product", _monomial_text(monomial)) for monomial in monomials],
        upper_bound=found.upper_bound,
    )


def _monomial_text(monomial: GeneratorMonomial) -> str:
    return "*".join(f"G{i + 1}" + f"^{e}" * (e > 1) for i, e in Counter(monomial).items())


def search_up_to(search: IntegralsByOrder, max_order: float) -> None:
    """For an infinite order, search to the bound on the generators, or until the time is up."""
    if max_order < inf:
        search.extend(int(max_order))
    elif search.why_endless is None:
        search.extend(search.find_generator_bound())
    elif has_deadline():
        with suppress(TooLargeError):
            while True:
                search.extend(search.searched_order + 2)
    else:
        raise ValueError(
            f"{search.why_endless}; give a finite max_order, or a timeout to this method"
        )


def has_all_generators(search: IntegralsByOrder) -> bool:
    bound = search.generator_bound
    return bound is not None and bound <= search.searched_order and not search.extend(bound)


def minimal_generators(search: IntegralsByOrder, wanted: float, deadline: Deadline) -> Finding:
    """Return the generators up to the ``wanted`` order, which may be infinite."""
    with deadline.stage(2 / 3):
        search_up_to(search, wanted)
    proved = searched = int(min(wanted, search.searched_order))
    if not (shortfalls := search.extend(searched)):
        with deadline.stage():
            if last := max(
                (g.order for g in _unconfirmed(search) if g.order <= searched), default=0
            ):
                search.confirm(last)
        proved = min([searched, *(g.order - 1 for g in _unconfirmed(search))])
    is_all = wanted == inf and proved == searched and has_all_generators(search)
    late = way_on = ""
    if proved < wanted and not is_all:
        stop = resource_stop(deadline)
        means, goal = (
            "time" if stop == TIMEOUT else "memory",
            "every order" if wanted == inf else wanted,
        )
        late, way_on = f", where the {means} ran out on the way to {goal}", advice([stop])[0]
        if stop == TIMEOUT and wanted == inf and search.why_endless:
            way_on = "Raise the timeout to go on."
    if is_all:
        claim = (
            f"Generators for every order. Their products reach {search.bound_name} up to order "
            f"{search.generator_bound}, and none can have a higher one."
        )
    else:
        claim = f"Generators up to order {proved}{late}. {_verdict(search, shortfalls)}."
    generators = [g for g in search.generators if g.order <= proved]
    return Finding(
        [g.observable for g in generators],
        " ".join(filter(None, [claim, way_on, search.remark(generators)])),
        not (shortfalls or late),
        origins=[(g.kind, g.recipe) for g in generators],
    )


def _verdict(search: IntegralsByOrder, shortfalls: list[int]) -> str:
    if not shortfalls:
        return f"Their products reach {search.bound_name}, so the list is complete to that order"
    cause = f"Products fall short of {search.bound_name} at orders {shortfalls}"
    if all(search.at_order[k].upper_bound is None for k in shortfalls):
        cause = "There is no upper bound"
    return f"{cause}, so generators may be missing, and the list is not proved minimal"


def _unconfirmed(search: IntegralsByOrder) -> list[Generator]:
    """Return the generators that might be products after all, had the prime hidden a rank."""
    dependent = (k for k, found in enumerate(search.at_order) if found.leading)
    first = next((k for k in dependent if k > search.confirmed), inf)
    return [g for g in search.generators if g.order >= first]

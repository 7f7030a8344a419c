"""Minimal generators of the integrals of a Calogero model, and what is proved of them."""

from __future__ import annotations

from math import inf

from ..._calogero.generators.candidates import Generator
from ..._calogero.generators.generator_bound import BOUNDED_RANK, generator_bound
from ..._calogero.generators.invariant_integrals import GeneratorSearch
from ..._calogero.generators.ray_solver import RaySolver
from ..._calogero.generators.rays import Rays
from ..._runtime.deadlines import Deadline, has_deadline
from ..._runtime.limits import TooLargeError, limits
from ..algebras.stops import TIMEOUT, Stop, advice
from ..ranks.finding import Finding


def basis_of_order(search: GeneratorSearch, order: int) -> Finding:
    is_complete = order not in search.extend(order)
    level = search.levels[order]
    statement = (
        f"Found {len(level.basis)} of order {order}; the Hilbert series allows {level.allowed}, so "
        f"the basis is {'complete' if is_complete else 'not proved complete'}."
    )
    return Finding(search.integrals(order), statement, is_complete)


def search_all(search: GeneratorSearch) -> None:
    """Search up to the bound on the generators, or in a higher rank until that is too much."""
    if search.model.group.rank <= BOUNDED_RANK:
        search.extend(generator_bound(search))
    elif has_deadline():
        try:
            while True:
                search.extend(len(search.levels) + 1)
        except TooLargeError:
            return
    else:
        raise ValueError(
            f"the orders of the generators are bounded only through rank {BOUNDED_RANK}; give a "
            "finite max_order, or a timeout"
        )


def has_all_generators(search: GeneratorSearch) -> bool:
    bound = search.generator_bound
    return bound is not None and bound < len(search.levels) and not search.extend(bound)


def minimal_generators(search: GeneratorSearch, wanted: float, deadline: Deadline) -> Finding:
    """Those up to an order, which may be infinite."""
    with deadline.stage(2 / 3):
        search_all(search) if wanted == inf else search.extend(int(wanted))
    proved = searched = int(min(wanted, len(search.levels) - 1))
    if not (shortfalls := search.extend(searched)):
        with deadline.stage():
            _confirm(search, searched)
        proved = min([searched, *(g.order - 1 for g in _doubtful(search))])
    is_all = wanted == inf and proved == searched and has_all_generators(search)
    stop = TIMEOUT if deadline.cut_short else Stop("memory", int(limits.memory))
    means, goal = (
        "time" if stop == TIMEOUT else "memory",
        "every order" if wanted == inf else wanted,
    )
    late = f", where the {means} ran out on the way to {goal}" * (proved < wanted and not is_all)
    if is_all:
        claim = (
            f"Generators for every order. Their products reach the Hilbert series up to order "
            f"{search.generator_bound}, and none can have a higher one"
        )
    elif shortfalls:
        claim = (
            f"Generators up to order {proved}{late}. Products fall short of the Hilbert series at "
            f"orders {shortfalls}, so generators may be missing, and the list is not proved minimal"
        )
    else:
        claim = (
            f"Generators up to order {proved}{late}. Their products reach the Hilbert series, so "
            "the list is complete to that order"
        )
    generators = [g for g in search.generators if g.order <= proved]
    words = ", <word> is one from Dunkl operators" * any("<" in g.recipe for g in generators)
    way_on = f"{advice([stop])[0]} " if late else ""
    statement = (
        f"{claim}. {way_on}In the origins, f1, f2, ... are the multiplets of the Liouville "
        f"integrals after 2H{words}, and [f, h]_S is a coupling."
    )
    origins = [(g.kind, g.recipe) for g in generators]
    observables = [g.observable for g in generators]
    return Finding(observables, statement, not (shortfalls or late), None, origins)


def _doubtful(search: GeneratorSearch) -> list[Generator]:
    """Return those that might be products after all, had the prime hidden a rank."""
    dependent = (k for k, level in enumerate(search.levels) if level.leading)
    first = next((k for k in dependent if k > search.confirmed), inf)
    return [g for g in search.generators if g.order >= first]


def _confirm(search: GeneratorSearch, max_order: int) -> None:
    """Find the relations among the top parts exactly, as far as there are new generators."""
    if last := max((g.order for g in _doubtful(search) if g.order <= max_order), default=0):
        rays = Rays(search)
        generators = [g.observable for g in search.generators if g.order <= last]
        values = rays.values(generators, rays.scalars(last, 1, top_only=True))
        solvers = {k % 2: RaySolver(rays, values, k, top_only=True) for k in (last - 1, last)}
        for order in range(search.confirmed + 1, last + 1):
            solvers[order % 2].reduced(order, search.levels[order].leading)
            search.confirmed = order

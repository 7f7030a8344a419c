"""
Searches for which the user gives no order, or no spin.

This module chooses the default orders, and runs the search through all the spins that supplies the
known integrals of a system outside the catalog. See "The search for integrals" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from ..._algebra.forms.normal_form import NormalForm
from ..._classification.ranks.variable_names import named_by_order
from ..._observables.decisions import commutes, is_zero
from ..._observables.nodes import Expanded, Observable
from ..._runtime.errors import UndecidedError
from ..._runtime.limits import TooLargeError
from ..._spaces.core.phase_space import PhaseSpace
from ..jets.bounds import integral_bound, is_affordable
from .search import GradedIntegral, IntegralSearch

#: The most by which a default order is raised, and the largest size of the jets that may be
#: computed to decide that.
_LOOK_AHEAD, _QUICK_JETS = 4, 300_000
#: The default order of a search of all the spins, by the number of coordinates. With more
#: coordinates, the order is 1.
_ORDERS = {1: 2, 2: 10, 3: 4, 4: 4, 5: 3, 6: 2, 7: 2}


def default_order(space: PhaseSpace, two_s: int) -> int:
    """Return the order of the simplest integrals that the known systems have at this spin."""
    has_one_angle = len(space.chart.angular_coordinates) == 1
    return two_s + 2 * (two_s == 0 or has_one_angle)


def first_nontrivial_order(search: IntegralSearch, two_s: int) -> int:
    """
    Return :func:`default_order`, raised if need be to the first order at which the upper bound
    leaves room for an integral that is no polynomial in H and I.
    """
    flows, order = search.flows, default_order(search.space, two_s)
    quick = range(order + _LOOK_AHEAD, order, -1)
    last = next((k for k in quick if is_affordable(flows, two_s, k, _QUICK_JETS)), None)
    if last is None or flows.obstacle:
        return order
    counts = integral_bound(flows, two_s, last).counts
    trivial = accumulate(len(search.products(two_s, k)) for k in range(last + 1))
    surplus = [count - least for count, least in zip(counts, trivial, strict=True)]
    return max(order, next((k for k, count in enumerate(surplus) if count > 0), order))


@dataclass
class SearchedIntegrals:
    """Generators of the integrals of all spins up to an ``order``, besides H and I."""

    space: PhaseSpace
    order: int
    generators: list[GradedIntegral]
    is_complete: bool

    @property
    def statement(self) -> str:
        verdict = "found all the integrals" if self.is_complete else "may have missed some"
        return f"From a search up to order {self.order}, which {verdict} there."

    @property
    def advice(self) -> str:
        return "" if self.is_complete else " For each spin, find_integrals says what is missing."

    @property
    def sources(self) -> list[Observable]:
        """All the generators, as the integrals of H from which multiplets are built."""
        return [generator.observable for generator in self.generators]

    @property
    def spherical(self) -> list[Observable]:
        """The generators of spin 0, which are integrals of I."""
        return [generator.observable for generator in self.generators if not generator.two_s]

    @property
    def named(self) -> dict[str, Observable]:
        """The integrals by name: P1, P2, ... for conserved momenta, and the others by order."""
        space, momenta = self.space, dict(self._momenta())
        others = [
            g
            for g in self.generators
            if not any(is_zero(g.observable - p) for p in momenta.values())
        ]
        named = named_by_order(space, [g.observable for g in others])
        if space.is_constant(space.casimir.in_coordinates()):
            del named["I"]
        return {**momenta, **named}

    def _momenta(self) -> Iterator[tuple[str, Observable]]:
        space = self.space
        for i, variable in enumerate(space.model.possible_cyclic_momenta, 1):
            if commutes(momentum := Expanded(space, NormalForm.of(variable)), "H"):
                yield f"P{i}", momentum


def search_all_spins(space: PhaseSpace, order: int | None) -> SearchedIntegrals:
    """
    Search for the integrals of all spins up to ``order``.

    With no ``order``, a default is used, and the search makes less effort. It widens an ansatz once
    instead of twice, and stops at the first order above 1 where it falls short of the bound. It
    also stops, without an error, where a step is too large or cannot be decided.
    """
    search = IntegralSearch(space, widenings=1) if order is None else IntegralSearch(space)
    known, reached, is_complete = len(search.generators), 0, False
    usual = 1 if search.flows.obstacle else _ORDERS.get(space.dimension, 1)
    last = usual if order is None else order
    try:
        bases = [search.start(two_s, last) for two_s in range(last + 1)]
        for k in range(last + 1):
            for basis in bases[: k + 1]:
                if search.can_search(basis.two_s):
                    search.extend(basis, k)
            reached = k
            if order is None and k > 1 and any(basis.falls_short(k) for basis in bases):
                break
        is_complete = all(basis.is_complete for basis in bases)
    except (TooLargeError, UndecidedError):
        if order is not None:
            raise
    return SearchedIntegrals(space, reached, search.generators[known:], is_complete)

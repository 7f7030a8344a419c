"""A symmetry algebra by generators, brackets and relations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice
from math import inf
from typing import Any, Self

from ..._algebra.forms.normal_form import NormalForm
from ..._observables.decisions import commutes, is_zero
from ..._observables.interpreter import order_bound
from ..._observables.nodes import Observable, add_observables, multiply_observables
from ..._runtime.deadlines import Deadline, checked
from ..._spaces.core.phase_space import PhaseSpace
from ..ranks.variable_names import ring_constants, ring_names
from .closure import close_under_brackets
from .ideals import from_sage, sage_polynomials
from .monomial_values import Polynomial
from .relations import Relations, find_relations
from .simplification import shortened
from .stops import TIMEOUT, Stop, advice
from .tables import Table

#: With more generators from a search, an algebra stops by default at twice their order.
_FEW_SEARCHED = 6
#: The brackets may take this much of the time that is left.
_SHARE = 2 / 3
#: However short the timeout, so many seconds go to checking the generators.
_LEAST_CHECK = 0.5
#: Unless the whole table is asked for, so many unknown brackets are named.
_NAMED_BRACKETS = 6


@dataclass
class Presentation:
    #: Those of the generators, then of the parameters.
    names: list[str]
    generators: list[Observable]
    table: dict[tuple[int, int], Polynomial]
    relations: Relations
    #: The generators are the ``"given"`` ones of a user, the ``"known"`` ones of the system, or
    #: ``"all"`` that invariant polynomial integrals need. An integer is the order up to which
    #: they were sought, and ``"some"`` are those that could be checked in time.
    scope: str | int
    #: For a simplified algebra, each generator as a polynomial in the original ones.
    change: list[Polynomial] | None = None
    #: What left brackets or generators unknown.
    stops: tuple[Stop, ...] = ()

    @property
    def missing_brackets(self) -> list[tuple[int, int]]:
        pairs = combinations(range(len(self.generators)), 2)
        return [pair for pair in pairs if pair not in self.table]

    @property
    def advice(self) -> list[str]:
        """A sentence on each bound that left something unknown."""
        is_open = self.missing_brackets or self.relations.weight_bound is not None
        stops = (*self.stops, *self.relations.stops)
        return advice(stops) if is_open or stops else []

    def stopped_by(self, stops: Iterable[Stop]) -> Self:
        return replace(self, stops=(*self.stops, *stops))

    def remarks(self, bracket: str, is_abridged: bool = True) -> list[str]:
        """Return sentences on what is left out. The ``bracket`` is a pattern for two names."""
        remarks, relations = [], self.relations
        if missing := self.missing_brackets:
            named = missing[:_NAMED_BRACKETS] if is_abridged else missing
            pairs = ", ".join(bracket % (self.names[i], self.names[j]) for i, j in named)
            more = f", and the {len(missing) - len(named)} others of .unknown_brackets()"
            some = "1 bracket was" if len(missing) == 1 else f"{len(missing)} brackets were"
            verb = "is" if len(missing) == 1 else "are"
            remarks.append(
                f"{some} not computed, and {verb} unknown: {pairs}{more * (named != missing)}."
            )
        if not all(self.table.values()):
            remarks.append(
                "Those that are neither unknown nor in the table vanish."
                if missing
                else "The other brackets vanish."
            )
        if relations.weight_bound is not None:
            remarks.append(f"The relations are {relations.status}, and higher ones are unknown.")
        else:
            remarks.append(f"There are no {'other ' * bool(relations.polynomials)}relations.")
        if isinstance(self.scope, int):
            remarks.append(f"Generators were sought up to order {self.scope}.")
        elif self.scope == "known":
            remarks.append("Integrals beyond the known ones were not sought.")
        elif self.scope == "some":
            remarks.append(
                "Some of the generators were not found or not checked, and are left out."
            )
        elif self.scope == "all":
            remarks.append(
                "By the Hilbert series, these generate every invariant polynomial integral."
            )
        return [*remarks, *self.advice]


def generated_algebra(
    space: PhaseSpace,
    family: str,
    candidates: Callable[[], tuple[list[str], list[Observable], str | int]],
    max_order: float | None,
    deadline: Deadline,
) -> Presentation:
    """
    Close integrals of ``family``, which is that of a Hamiltonian, under brackets.

    The ``candidates`` give their names, themselves, and their scope.
    """
    keys: list[str] = []
    observables: list[Observable] = []
    reached: str | int = "some"
    with deadline.stage(1, _LEAST_CHECK):
        names, given, scope = candidates()
        ring_names(names, given)
        for name, observable in checked(zip(names, given, strict=True)):
            if not commutes(observable, family):
                raise ValueError(
                    f"{name} is not conserved, so it is no generator of a symmetry algebra"
                )
            keys.append(name)
            observables.append(observable)
        reached = scope
    if not keys:
        keys, observables = [family[0]], [space.generator(family)]
    has_many = max_order is None and isinstance(reached, int) and len(keys) > _FEW_SEARCHED
    last = 2 * int(max(map(order_bound, observables))) if has_many else max_order
    algebra = closed_algebra(space, keys, observables, last, deadline, reached, not has_many)
    if isinstance(reached, int):
        return algebra.stopped_by([Stop("known", reached + 1)])
    return algebra.stopped_by([TIMEOUT] * (reached == "some"))


def closed_algebra(
    space: PhaseSpace,
    keys: Sequence[str],
    observables: Sequence[Observable],
    max_order: float | None,
    deadline: Deadline,
    scope: str | int,
    tests_primality: bool = True,
) -> Presentation:
    bound = None if max_order is None or max_order == inf else int(max_order)
    names = ring_names(keys, observables)
    closure = close_under_brackets(space, observables, bound, deadline, _SHARE)
    for position, (i, j) in enumerate(closure.added, len(keys)):
        name = f"{names[i]}_{names[j]}"
        names.insert(position, name + "_" * (name in names))
    relations = find_relations(
        space, closure.generators, bound, deadline, tests_primality, "max_order"
    )
    stops = tuple(sorted(closure.stops))
    return Presentation(names, closure.generators, closure.table, relations, scope, stops=stops)


def simplified(presentation: Presentation, family: str, deadline: Deadline) -> Presentation:
    """Return the same algebra with a short table. H, I and the Hamiltonian stay as they are."""
    names, generators, table, relations = (
        presentation.names,
        presentation.generators,
        dict(sorted(presentation.table.items())),
        presentation.relations,
    )
    space, count, earlier = generators[0].space, len(generators), presentation.change or []
    given = [*table.values(), *relations.polynomials, *earlier]
    ring, converted = sage_polynomials(None, relations.weights, given)
    polynomials = iter(converted)
    kept = [space.generator(name) for name in {"H", "I", family}]
    brackets = {pair: next(polynomials) for pair in table}
    # The search breaks ties by the size of coefficients, so the scale must not be an accident.
    equations = [f / f.lc() for f in islice(polynomials, len(relations.polynomials))]
    short = shortened(
        Table(ring, relations.weights, count, brackets, equations, ring.gens()),
        [i for i, f in enumerate(generators) if not any(is_zero(f - g) for g in kept)],
        deadline,
    )
    factors = [*generators, *(space.constant(NormalForm.of(g)) for g in ring_constants(generators))]

    def element(polynomial: Any) -> Observable:
        terms = from_sage(polynomial).items()
        return add_observables(
            space, (multiply_observables(space, map(pow, factors, row)) * c for row, c in terms)
        )

    original = [*polynomials, *ring.gens()[count:]] if earlier else ring.gens()
    return Presentation(
        names,
        [element(f) for f in short.change[:count]],
        {pair: from_sage(f) for pair, f in short.brackets.items()},
        replace(relations, polynomials=list(map(from_sage, short.relations)), basis=None),
        presentation.scope,
        [from_sage(ring(f(*original))) for f in short.change[:count]],
        presentation.stops,
    )

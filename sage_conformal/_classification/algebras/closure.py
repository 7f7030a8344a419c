"""
The one way in which an algebra of functions or of operators is closed under brackets.

The brackets of the generators are taken by rising weight, and each is written as a polynomial in
the generators. A bracket that is no polynomial becomes a new generator. The relations are sought
last. How a bracket is written is left to a solver: by linear algebra on products, or from values or
images where a complete basis of the integrals is known.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import combinations
from math import inf
from typing import Any

from ..._algebra.forms.normal_form import ONE
from ..._runtime.deadlines import Deadline
from ..._runtime.progress import progress
from .monomial_values import Polynomial
from .presentation import Presentation
from .relations import Relations
from .stops import TIMEOUT, Stop

#: The indices ``i < j`` of two generators.
IndexPair = tuple[int, int]


class BracketSolver(ABC):
    """Writes brackets of some generators, up to the weight ``max_order``, as polynomials."""

    #: The share of the time that the brackets may take. The relations get the rest.
    share = 2 / 3
    #: Brackets become new generators only while there are fewer than so many.
    most_generators = inf

    def __init__(self, generators: Sequence[Any], max_order: float) -> None:
        self.generators, self.max_order = list(generators), max_order
        #: The brackets that are known. A solver may enter more than it was asked for.
        self.table: dict[IndexPair, Polynomial] = {}

    @abstractmethod
    def weight(self, pair: IndexPair) -> Any:
        """Return a bound on the order of a bracket."""

    def priority(self, pair: IndexPair) -> tuple[Any, ...]:
        """Return the key by which brackets are taken, and so chosen as new generators."""
        return self.weight(pair), *pair

    def obstacle(self, pair: IndexPair) -> Stop | None:
        """Return the bound that keeps a bracket from being written, if there is one."""
        is_too_high = self.weight(pair) > self.max_order
        return Stop("max_order", int(self.max_order)) if is_too_high else None

    def is_seen_zero(self, pair: IndexPair) -> bool:
        """Return whether a bracket with an obstacle is proved to vanish all the same."""
        return False

    @abstractmethod
    def expressed(self, pair: IndexPair) -> Polynomial | None:
        """Return a bracket as a polynomial, or ``None`` if it is none."""

    def add_generator(self, pair: IndexPair) -> None:
        """Append a bracket that is no polynomial to the generators."""
        raise NotImplementedError

    @abstractmethod
    def relations(self, deadline: Deadline) -> Relations: ...

    def variable_names(self, names: Sequence[str]) -> list[str]:
        """Return the names of the generators, followed by those of any further variables."""
        return list(names)

    def presentation(self, *fields: Any, stops: tuple[Stop, ...]) -> Presentation:
        return Presentation(*fields, stops=stops)  # type: ignore[misc]


def closed_algebra(
    solver: BracketSolver, names: Sequence[str], scope: str | int, deadline: Deadline
) -> Presentation:
    """Return the algebra of a solver's generators, with these ``names`` and this ``scope``."""
    variables, stops = solver.variable_names(names), {TIMEOUT}
    pending = set(combinations(range(len(names)), 2))
    with deadline.stage(solver.share):
        while pair := _next_generator(solver, pending, stops):
            _add_generator(solver, pair, variables)
            last = len(solver.generators) - 1
            pending.update((i, last) for i in range(last))
        stops.remove(TIMEOUT)
    relations = solver.relations(deadline)
    return solver.presentation(
        variables, solver.generators, solver.table, relations, scope, stops=tuple(sorted(stops))
    )


def _next_generator(
    solver: BracketSolver, pending: set[IndexPair], stops: set[Stop]
) -> IndexPair | None:
    """Fill in the table until a bracket is no polynomial, and return its pair."""
    for pair in progress(sorted(pending, key=solver.priority), "closing the algebra"):
        pending.remove(pair)
        if pair in solver.table:
            continue
        if stop := solver.obstacle(pair):
            if solver.is_seen_zero(pair):
                solver.table[pair] = {}
            else:
                stops.add(stop)
        elif (polynomial := solver.expressed(pair)) is not None:
            solver.table[pair] = polynomial
        elif len(solver.generators) < solver.most_generators:
            return pair
        else:
            stops.add(Stop("generators", int(solver.most_generators)))
    return None


def _add_generator(solver: BracketSolver, pair: IndexPair, variables: list[str]) -> None:
    """Make a bracket the last generator, with a name and a place in each monomial of the table."""
    place, name = len(solver.generators), "_".join(variables[i] for i in pair)
    solver.add_generator(pair)
    variables.insert(place, name + "_" * (name in variables))
    for key, polynomial in solver.table.items():
        solver.table[key] = {(*row[:place], 0, *row[place:]): c for row, c in polynomial.items()}
    solver.table[pair] = {tuple(int(i == place) for i in range(len(variables))): ONE}

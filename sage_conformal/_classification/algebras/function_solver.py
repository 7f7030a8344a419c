"""Poisson brackets of any functions as polynomials in them, by linear algebra on their products."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Any

from ..._observables.decisions import is_zero
from ..._observables.interpreter import order_bound
from ..._observables.nodes import Observable
from ..._runtime.deadlines import Deadline, checkpoint
from ..._spaces.core.phase_space import space_of
from ..ranks.variable_names import ring_names
from .closure import BracketSolver, IndexPair
from .monomial_values import Monomials, Polynomial
from .relations import Relations, express, find_relations


class FunctionSolver(BracketSolver):
    """Writes Poisson brackets as polynomials, in which the parameters are further variables."""

    most_generators = 24

    def __init__(
        self, generators: Sequence[Observable], max_order: float, tests_primality: bool = True
    ) -> None:
        super().__init__(generators, max_order)
        self._space, self._tests_primality = space_of(generators[0]), tests_primality
        self._brackets: dict[IndexPair, Observable] = {}
        self._monomials: Monomials | None = None

    def _bracket(self, pair: IndexPair) -> Observable:
        if pair not in self._brackets:
            checkpoint()
            self._brackets[pair] = self.generators[pair[0]].bracket(self.generators[pair[1]])
        return self._brackets[pair]

    def weight(self, pair: IndexPair) -> Fraction:
        return order_bound(self._bracket(pair))

    def priority(self, pair: IndexPair) -> tuple[Any, ...]:
        return self.weight(pair), *reversed(pair)

    def is_seen_zero(self, pair: IndexPair) -> bool:
        return is_zero(self._brackets.pop(pair))

    def expressed(self, pair: IndexPair) -> Polynomial | None:
        polynomial: Polynomial | None = {}
        if not is_zero(bracket := self._bracket(pair)):
            self._monomials = self._monomials or Monomials(self._space, self.generators)
            polynomial = express(self._monomials, bracket)[0]
        if polynomial is not None:
            del self._brackets[pair]
        return polynomial

    def add_generator(self, pair: IndexPair) -> None:
        self.generators.append(self._brackets.pop(pair))
        self._monomials = None

    def relations(self, deadline: Deadline) -> Relations:
        self._brackets, self._monomials = {}, None
        bound = None if self.max_order == inf else int(self.max_order)
        return find_relations(
            self._space, self.generators, bound, deadline, self._tests_primality, "max_order"
        )

    def variable_names(self, names: Sequence[str]) -> list[str]:
        return ring_names(names, self.generators)

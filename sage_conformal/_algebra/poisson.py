"""Poisson brackets of functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import Any

from .._errors import ZeroDivisorError
from .calculus import add_up
from .matrices import independent_rows
from .normal_form import ZERO, NormalForm, total
from .symbols import Variable

Pair = tuple[Variable, Variable]


class PoissonStructure:
    """The bracket with the given values on pairs of variables, each pair listed once."""

    def __init__(self, table: Mapping[Pair, NormalForm]) -> None:
        self.table = {pair: value for pair, value in table.items() if value}
        groups: dict[Any, tuple[NormalForm, list[Pair]]] = {}
        for pair, value in self.table.items():
            groups.setdefault(value.key(), (value, []))[1].append(pair)
        self._groups = list(groups.values())

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        left_variables, right_variables = left.variables(), right.variables()
        left_partial, right_partial = cache(left.derivative), cache(right.derivative)
        result = ZERO
        for value, pairs in self._groups:
            terms = ZERO
            for a, b in pairs:
                if a in left_variables and b in right_variables:
                    terms += left_partial(a) * right_partial(b)
                if b in left_variables and a in right_variables:
                    terms += -left_partial(b) * right_partial(a)
            result += terms * value
        return result

    def contract(
        self,
        left: Mapping[Variable, Any],
        right: Mapping[Variable, Any],
        evaluate: Callable[[NormalForm], Any],
    ) -> Any:
        """Return the bracket at a point, from two gradients there."""
        return add_up(
            [
                add_up([left[a] * right[b] - left[b] * right[a] for a, b in pairs])
                * evaluate(value)
                for value, pairs in self._groups
            ]
        )

    def least_rank(self) -> int:
        """Return a rank that the bracket has almost everywhere, in every region."""
        variables = list(dict.fromkeys(v for pair in self.table for v in pair))
        entry = self.table.get
        rows = [[entry((a, b), ZERO) - entry((b, a), ZERO) for b in variables] for a in variables]
        try:
            return len(independent_rows(rows))
        except ZeroDivisorError:
            return 2  # from {K, D} = -2 K

    def jacobi_failures(self) -> Iterator[tuple[tuple[Variable, ...], NormalForm]]:
        """Yield the triples of variables that break the Jacobi identity, with the remainder."""
        if all(value.is_number() for value in self.table.values()):
            return
        variables = sorted({v for pair in self.table for v in pair}, key=lambda v: v.key)
        for triple in combinations(variables, 3):
            a, b, c = map(NormalForm.of, triple)
            cycles = ((a, b, c), (b, c, a), (c, a, b))
            if remainder := total(self.bracket(f, self.bracket(g, h)) for f, g, h in cycles):
                yield triple, remainder

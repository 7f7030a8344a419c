"""
Poisson brackets of functions, from a table of the brackets of the variables.

By the Leibniz rule, ``{f, g}`` is the sum of ``{a, b} (df/da dg/db - df/db dg/da)`` over the pairs
``(a, b)`` of the table. Pairs with the same value of ``{a, b}`` form a group, so that each value is
multiplied in only once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from itertools import combinations, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from ..._runtime.errors import ZeroDivisorError
from ..kernel.differentiation import add_up
from ..kernel.matrices import independent_rows
from .grading import Degree, Grading
from .normal_form import ZERO, NormalForm, total
from .symbols import Variable

VariablePair = tuple[Variable, Variable]


class _OrientedPair(NamedTuple):
    """
    A pair of variables from the table, in its own order or reversed.

    The two orders sort next to each other, because their terms in a bracket tend to cancel.
    """

    group: int
    position: int
    is_reversed: bool
    left: Variable
    right: Variable


class PoissonStructure:
    """
    A Poisson bracket, given by a ``table`` of the values ``{a, b}`` that lists each pair once.
    """

    def __init__(self, table: Mapping[VariablePair, NormalForm]) -> None:
        self.table = {pair: value for pair, value in table.items() if value}
        groups: dict[Any, tuple[NormalForm, list[VariablePair]]] = {}
        for pair, value in self.table.items():
            groups.setdefault(value.key(), (value, []))[1].append(pair)
        self._groups = list(groups.values())

    @cached_property
    def _partners(self) -> dict[Variable, list[_OrientedPair]]:
        """For each variable ``a``, the pairs ``(a, b)`` whose bracket is not zero."""
        found = defaultdict(list)
        for group, (_, pairs) in enumerate(self._groups):
            for index, (a, b) in enumerate(pairs):
                found[a].append(_OrientedPair(group, index, False, a, b))
                found[b].append(_OrientedPair(group, index, True, b, a))
        return dict(found)

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        left_partial, right_partial = cache(left.derivative), cache(right.derivative)
        partners, used = self._partners, right.variables()
        entries = (e for a in left.variables() for e in partners.get(a, ()) if e.right in used)
        result = ZERO
        for group, own in groupby(sorted(entries), attrgetter("group")):
            terms = ZERO
            for entry in own:
                partial = left_partial(entry.left)
                terms += (-partial if entry.is_reversed else partial) * right_partial(entry.right)
            result += terms * self._groups[group][0]
        return result

    def contract(
        self,
        left: Mapping[Variable, Any],
        right: Mapping[Variable, Any],
        evaluate: Callable[[NormalForm], Any],
    ) -> Any:
        """Return the bracket of two functions at a point, from their gradients there."""
        return add_up(
            [
                add_up([left[a] * right[b] - left[b] * right[a] for a, b in pairs])
                * evaluate(value)
                for value, pairs in self._groups
            ]
        )

    def shifts(self, grading: Grading) -> dict[VariablePair, Degree]:
        """Return ``deg {a, b} - deg a - deg b`` for each pair ``(a, b)`` of the table."""
        weight = grading.weights.get
        return {
            (a, b): grading.degree(value) - weight(a, 0) - weight(b, 0)
            for (a, b), value in self.table.items()
        }

    def top(self, grading: Grading) -> PoissonStructure:
        """Return the structure with only the pairs of highest shift: a bracket's top part."""
        shifts = self.shifts(grading)
        highest = max(shifts.values())
        return PoissonStructure({p: f for p, f in self.table.items() if shifts[p] == highest})

    def least_rank(self) -> int:
        """Return a lower bound on the rank of the bracket at generic points of every region."""
        variables = list(dict.fromkeys(v for pair in self.table for v in pair))
        entry = self.table.get
        rows = [[entry((a, b), ZERO) - entry((b, a), ZERO) for b in variables] for a in variables]
        try:
            return len(independent_rows(rows))
        except ZeroDivisorError:
            return 2  # from {K, D} = -2 K

    def jacobi_failures(self) -> Iterator[tuple[tuple[Variable, ...], NormalForm]]:
        """Yield the triples of variables that break the Jacobi identity, with the remainder."""
        varying = {pair: value for pair, value in self.table.items() if not value.is_number()}
        variables = sorted(self._partners, key=lambda v: v.key)
        for a, b, c in combinations(variables, 3) if varying else ():
            remainder = total(
                self.bracket(NormalForm.of(f), varying[pair]) * sign
                for f, g, h in ((a, b, c), (b, c, a), (c, a, b))
                for pair, sign in (((g, h), 1), ((h, g), -1))
                if pair in varying
            )
            if remainder:
                yield (a, b, c), remainder

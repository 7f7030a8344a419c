"""Poisson brackets of functions."""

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

Pair = tuple[Variable, Variable]


class _Entry(NamedTuple):
    """A pair of the table, or its reverse. The two sort together, as their terms tend to cancel."""

    group: int
    position: int
    is_reversed: bool
    left: Variable
    right: Variable


class PoissonStructure:
    """The bracket with the given values on pairs of variables, each pair listed once."""

    def __init__(self, table: Mapping[Pair, NormalForm]) -> None:
        self.table = {pair: value for pair, value in table.items() if value}
        groups: dict[Any, tuple[NormalForm, list[Pair]]] = {}
        for pair, value in self.table.items():
            groups.setdefault(value.key(), (value, []))[1].append(pair)
        self._groups = list(groups.values())

    @cached_property
    def _partners(self) -> dict[Variable, list[_Entry]]:
        """The brackets of each variable with others."""
        found = defaultdict(list)
        for group, (_, pairs) in enumerate(self._groups):
            for index, (a, b) in enumerate(pairs):
                found[a].append(_Entry(group, index, False, a, b))
                found[b].append(_Entry(group, index, True, b, a))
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
        """Return the bracket at a point, from two gradients there."""
        return add_up(
            [
                add_up([left[a] * right[b] - left[b] * right[a] for a, b in pairs])
                * evaluate(value)
                for value, pairs in self._groups
            ]
        )

    def shifts(self, grading: Grading) -> dict[Pair, Degree]:
        """Return what the bracket of each pair adds to a degree."""
        weight = grading.weights.get
        return {
            (a, b): grading.degree(value) - weight(a, 0) - weight(b, 0)
            for (a, b), value in self.table.items()
        }

    def top(self, grading: Grading) -> PoissonStructure:
        """Return the pairs that give the top part of a bracket."""
        shifts = self.shifts(grading)
        highest = max(shifts.values())
        return PoissonStructure({p: f for p, f in self.table.items() if shifts[p] == highest})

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

"""
Shifts of the generators that leave few terms in a table, and small coefficients.

The tier of a term is the weight that its generators lack of the top one. A search starts from the
given generators, or from those that vanish at a singular point of the top tier. It goes down tier
by tier, where shifts act linearly, and ends with single shifts for as long as one helps. So it is
greedy, and a shorter table may exist.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..._algebra.forms.monomials import exponents_of_weight
from ..._runtime.deadlines import Deadline
from ..._runtime.progress import progress
from .ideals import in_singular
from .scaling import rescaled
from .tables import Table

#: A generator, and a monomial that may be added to it.
Move = tuple[int, Any]
#: Sets of terms that are tried for cancellation, in one tier of few moves.
_TRIALS = 150


def shortened(table: Table, movable: Sequence[int], deadline: Deadline) -> Table:
    found = []
    with deadline.stage():
        search = _Search(table, movable, deadline)
        found.append(search.descended(table, search.moves))
        for start in progress([table, *search.singular_starts()], "shifting generators"):
            found.append(search.descended(search.by_tiers(start), search.moves))
    fitting = [candidate for candidate in found or [table] if candidate.size() <= table.size()]
    scaled = (rescaled(candidate, movable, deadline) for candidate in fitting)
    return min([table, *scaled], key=Table.length)


class _Search:
    def __init__(self, table: Table, movable: Sequence[int], deadline: Deadline) -> None:
        self._table, self._movable, self._deadline = table, movable, deadline
        self._tiers: dict[int, list[Move]] = defaultdict(list)
        for index in movable:
            top = table.weights[index]
            for weight in [top] if table.is_graded() else range(top + 1):
                for row in exponents_of_weight(table.weights, weight):
                    move = index, table.ring({row: 1})
                    if not row[index] and table.can_shift(*move):
                        self._tiers[top - table.order(row)].append(move)
        self.moves = [move for tier in sorted(self._tiers) for move in self._tiers[tier]]

    def _is_late(self) -> bool:
        return self._deadline.has_passed

    def singular_starts(self) -> Iterator[Table]:
        """Move to the origin each point, with I = 1, at which all the top parts vanish."""
        table, movable = self._table, self._movable
        fixed = [i for i in range(table.count) if i not in movable]
        if len(fixed) != 1 or not movable or not table.relations or self._is_late():
            return
        ring = PolynomialRing(table.ring.base_ring(), len(movable), "v")
        values = dict(zip(movable, ring.gens(), strict=True)) | {fixed[0]: ring.one()}
        images = [values.get(i, ring.zero()) for i in range(table.ring.ngens())]
        ideal = ring.ideal([ring(f(*images)) for f in table.top().polynomials()])
        points = []
        with self._deadline.stage(1 / 4):
            points = in_singular(ideal.gens(), lambda: _points(ideal))
        for point in points:
            start = table
            for index, variable in zip(movable, ring.gens(), strict=True):
                power, rest = divmod(table.weights[index], table.weights[fixed[0]])
                shift = -point[str(variable)] * table.ring.gen(fixed[0]) ** power
                if not rest and table.can_shift(index, shift):
                    start = start.shifted(index, shift)
            yield start

    def descended(self, table: Table, moves: Sequence[Move], is_top_only: bool = False) -> Table:
        has_moved = True
        while has_moved:
            has_moved = False
            for index, monomial in moves:
                seen = table.top() if is_top_only else table
                if not self._is_late() and (t := _best_multiple(seen, index, monomial)):
                    table, has_moved = table.shifted(index, monomial * t), True
        return table

    def by_tiers(self, table: Table) -> Table:
        for tier, moves in sorted(self._tiers.items()):
            if not tier:
                table = self.descended(table, moves, is_top_only=True)
            elif not self._is_late():
                multiples = self._sparsest(table, tier, moves)
                for (index, monomial), t in zip(moves, multiples, strict=True):
                    table = table.shifted(index, monomial * t) if t else table
        return table

    def _sparsest(self, table: Table, tier: int, moves: Sequence[Move]) -> Sequence[Any]:
        """Cancel as many terms as there are moves, in many ways; keep the one that cancels most."""
        top = table.top()
        columns = [
            {key: terms[1] for key, terms in top.moving_terms(*move).items() if 1 in terms}
            for move in moves
        ]
        columns.append(table.terms_of_tier(tier))
        keys = sorted(set().union(*columns))
        rows = matrix(table.ring.base_ring(), [[f.get(key, 0) for f in columns] for key in keys])
        best, random = (
            (rows.column(-1).hamming_weight() if keys else 0, 0, [0] * len(moves)),
            Random(0),
        )
        for _ in range(_TRIALS // (1 + len(moves) // 8) ** 2 + 1 if keys else 0):
            if self._is_late():
                break
            shuffled = rows[random.sample(range(len(keys)), len(keys))]
            chosen = shuffled[list(shuffled[:, :-1].pivot_rows())]
            multiples = list(chosen[:, :-1].solve_right(-chosen.column(-1)))
            left = rows * vector(rows.base_ring(), [*multiples, 1])
            best = min(
                best, (left.hamming_weight(), len(str(left)), multiples), key=lambda t: t[:2]
            )
        return best[2]


def _points(ideal: Any) -> list[dict[str, Any]]:
    found = ideal.variety() if ideal.dimension() == 0 else []
    return [{str(variable): value for variable, value in point.items()} for point in found]


def _best_multiple(table: Table, index: int, monomial: Any) -> Any:
    """Each coefficient is a polynomial in the multiple. Take their most common root."""
    line, roots = table.ring.base_ring()["t"], Counter[Any]()
    for polynomial in map(line, table.moving_terms(index, monomial).values()):
        if polynomial.degree() == 1:
            roots[-polynomial[0] / polynomial[1]] += 1
        elif polynomial.degree() > 1:
            roots.update(polynomial.roots(multiplicities=False))
    best = max(roots, key=roots.__getitem__, default=0)
    return best if roots[best] > roots[0] else None

"""
Shifts of the generators that leave few terms in a table, and small coefficients.

A *shift* adds to one generator a polynomial in the other variables. The search starts from the
given generators, or from generators that vanish at a singular point of the top parts. It first
shortens the top parts, and then the terms of each deficit in turn, on which the shifts of that
deficit act linearly. (:mod:`.tables` defines top parts and deficits.) It ends with single shifts,
for as long as one removes a term. So the search is greedy, and a shorter table may exist. See
"Ranks and relations" in ``doc/methods.md``.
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
from .tables import StructureTable

#: The index of a generator, and a monomial of which a multiple may be added to that generator.
Move = tuple[int, Any]
#: The number of sets of terms that are tried for cancellation at one deficit, if it has few moves.
_TRIALS = 150


def shortened(table: StructureTable, movable: Sequence[int], deadline: Deadline) -> StructureTable:
    """Return the shortest table found by shifting and scaling the generators in ``movable``."""
    found = []
    with deadline.stage():
        search = _ShiftSearch(table, movable, deadline)
        found.append(search.greedily_shifted(table, search.moves))
        for start in progress([table, *search.singular_starts()], "shifting generators"):
            found.append(search.greedily_shifted(search.by_deficits(start), search.moves))
    fitting = [candidate for candidate in found or [table] if candidate.size() <= table.size()]
    scaled = (rescaled(candidate, movable, deadline) for candidate in fitting)
    return min([table, *scaled], key=StructureTable.length)


class _ShiftSearch:
    """The moves that a table allows, grouped by their deficit, and the strategies that use them."""

    def __init__(self, table: StructureTable, movable: Sequence[int], deadline: Deadline) -> None:
        self._table, self._movable, self._deadline = table, movable, deadline
        self._by_deficit: dict[int, list[Move]] = defaultdict(list)
        for index in movable:
            top = table.weights[index]
            for weight in [top] if table.is_graded() else range(top + 1):
                for row in exponents_of_weight(table.weights, weight):
                    move = index, table.ring({row: 1})
                    if not row[index] and table.can_shift(*move):
                        self._by_deficit[top - table.order(row)].append(move)
        self.moves = [
            move for deficit in sorted(self._by_deficit) for move in self._by_deficit[deficit]
        ]

    def _is_late(self) -> bool:
        return self._deadline.has_passed

    def singular_starts(self) -> Iterator[StructureTable]:
        """
        Yield a table for each point with I = 1 at which all the top parts vanish.

        The generators are shifted by powers of I, where their weights allow, so that they vanish at
        that point. Nothing is yielded unless such points are finitely many.
        """
        table, movable = self._table, self._movable
        fixed = [i for i in range(table.count) if i not in movable]
        if len(fixed) != 1 or not movable or not table.relations or self._is_late():
            return
        ring = PolynomialRing(table.ring.base_ring(), len(movable), "v")
        values = dict(zip(movable, ring.gens(), strict=True)) | {fixed[0]: ring.one()}
        images = [values.get(i, ring.zero()) for i in range(table.ring.ngens())]
        ideal = ring.ideal([ring(f(*images)) for f in table.top_parts().polynomials()])
        points = []
        with self._deadline.stage(1 / 4):
            points = in_singular(ideal.gens(), lambda: _isolated_points(ideal))
        for point in points:
            start = table
            for index, variable in zip(movable, ring.gens(), strict=True):
                power, rest = divmod(table.weights[index], table.weights[fixed[0]])
                shift = -point[str(variable)] * table.ring.gen(fixed[0]) ** power
                if not rest and table.can_shift(index, shift):
                    start = start.shifted(index, shift)
            yield start

    def greedily_shifted(
        self, table: StructureTable, moves: Sequence[Move], is_top_only: bool = False
    ) -> StructureTable:
        """
        Apply the best multiple of each move in turn, until none removes a term.

        With ``is_top_only``, only the terms of the top parts are counted.
        """
        has_moved = True
        while has_moved:
            has_moved = False
            for index, monomial in moves:
                seen = table.top_parts() if is_top_only else table
                if not self._is_late() and (t := _best_multiple(seen, index, monomial)):
                    table, has_moved = table.shifted(index, monomial * t), True
        return table

    def by_deficits(self, table: StructureTable) -> StructureTable:
        """Shorten the top parts first, and then the terms of each deficit, from the least up."""
        for deficit, moves in sorted(self._by_deficit.items()):
            if not deficit:
                table = self.greedily_shifted(table, moves, is_top_only=True)
            elif not self._is_late():
                multiples = self._sparsest(table, deficit, moves)
                for (index, monomial), t in zip(moves, multiples, strict=True):
                    table = table.shifted(index, monomial * t) if t else table
        return table

    def _sparsest(
        self, table: StructureTable, deficit: int, moves: Sequence[Move]
    ) -> Sequence[Any]:
        """
        Return a multiple of each move, such that few terms of this deficit remain.

        Each trial solves a linear system to cancel a random set of terms, as many as there are
        independent moves. The trial that leaves the fewest terms wins.
        """
        top = table.top_parts()
        columns = [
            {key: terms[1] for key, terms in top.shifted_coefficients(*move).items() if 1 in terms}
            for move in moves
        ]
        columns.append(table.terms_of_deficit(deficit))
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


def _isolated_points(ideal: Any) -> list[dict[str, Any]]:
    """Return the points of a zero-dimensional ideal over its field, and none for other ideals."""
    found = ideal.variety() if ideal.dimension() == 0 else []
    return [{str(variable): value for variable, value in point.items()} for point in found]


def _best_multiple(table: StructureTable, index: int, monomial: Any) -> Any:
    """
    Return the t for which a shift by ``t * monomial`` leaves the fewest terms.

    Each coefficient of the shifted table is a polynomial in t, so this is their most common root.
    Return ``None`` if no t is better than 0.
    """
    line, roots = table.ring.base_ring()["t"], Counter[Any]()
    for polynomial in map(line, table.shifted_coefficients(index, monomial).values()):
        if polynomial.degree() == 1:
            roots[-polynomial[0] / polynomial[1]] += 1
        elif polynomial.degree() > 1:
            roots.update(polynomial.roots(multiplicities=False))
    best = max(roots, key=roots.__getitem__, default=0)
    return best if roots[best] > roots[0] else None

"""
Sums of simple fractions, added and multiplied term by term.

A *simple fraction* is a numerator over a product of powers of walls. The arithmetic here only
merges terms with equal denominators. :meth:`FractionSum.reduced` gives the normal form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import groupby
from typing import NamedTuple

from ..._runtime.limits import check_memory
from ..forms.normal_form import ZERO, NormalForm, total
from ..forms.ring import Ring, join, ring_on
from ..kernel.products import TERM_BYTES
from .arrangement import arrangement
from .reduction_rules import Denominator
from .walls import Wall, WallVariables

#: Pairs of terms below which a product needs no check of the memory.
_SMALL_PRODUCT = 1_000_000


class FractionSum(NamedTuple):
    """
    A sum of simple fractions, not necessarily in normal form.

    ``terms`` maps each denominator, a tuple of indices into ``walls``, to its numerator. All
    numerators are over ``ring``, which holds the walls too. A numerator may be a fraction itself,
    but its own denominator has no coordinate.
    """

    ring: Ring
    walls: tuple[Wall, ...]
    terms: dict[Denominator, NormalForm]

    @staticmethod
    def of(numerator: NormalForm, powers: Iterable[tuple[Wall, int]] = ()) -> FractionSum:
        """Return ``numerator`` over a product of powers of distinct walls, as a sum of one term."""
        powers = sorted(powers)
        ring = reduce(join, (wall.polynomial.ring for wall, _ in powers), numerator.ring)
        denominator = tuple(i for i, (_, exponent) in enumerate(powers) for _ in range(exponent))
        return FractionSum(ring, tuple(w for w, _ in powers), {denominator: numerator.over(ring)})

    def size(self) -> int:
        return sum(map(len, self.terms.values()))

    def powers(self, denominator: Denominator) -> list[tuple[Wall, int]]:
        return [(self.walls[i], len(list(copies))) for i, copies in groupby(denominator)]

    def mapped(self, change: Callable[[NormalForm], NormalForm]) -> FractionSum:
        """Apply to each numerator a map that stays in the ring."""
        images = ((d, change(numerator)) for d, numerator in self.terms.items())
        return self._replace(terms={d: image for d, image in images if image})

    def over(self, ring: Ring, walls: tuple[Wall, ...]) -> FractionSum:
        """Return this sum over another ring and list of walls, which must hold all that it uses."""
        terms = self.terms
        if ring is not self.ring:
            terms = {denominator: f.over(ring) for denominator, f in terms.items()}
        if walls != self.walls:
            index = _wall_indices(walls)
            moved = [index.get(wall, -1) for wall in self.walls].__getitem__
            terms = {tuple(sorted(map(moved, d))): f for d, f in terms.items()}
        return FractionSum(ring, walls, terms)

    def plus(self, other: FractionSum) -> FractionSum:
        left, right = over_common_walls([self, other])
        terms = dict(left.terms)
        for denominator, f in right.terms.items():
            terms[denominator] = terms[denominator].plus(f) if denominator in terms else f
        return left._replace(terms=terms)

    def times(self, other: FractionSum) -> FractionSum:
        left, right = sorted(over_common_walls([self, other]), key=lambda factor: len(factor.terms))
        is_large = left.size() * right.size() > _SMALL_PRODUCT
        terms: dict[Denominator, NormalForm] = {}
        for first, f in left.terms.items():
            for second, g in right.terms.items():
                both, term = tuple(sorted(first + second)), f.times(g)
                terms[both] = terms[both].plus(term) if both in terms else term
            if is_large:
                check_memory("a product", sum(map(len, terms.values())), 2 * TERM_BYTES)
        return left._replace(terms=terms)

    def reduced(self, variables: WallVariables, are_remainders: bool = False) -> FractionSum:
        """Return the normal form for these walls, in their order."""
        if not self.walls:
            return self._replace(terms={d: f for d, f in self.terms.items() if f})
        return self._replace(
            terms=arrangement(self.walls, variables, self.ring).reduce(self.terms, are_remainders)
        )

    def trimmed(self) -> FractionSum:
        """Drop the walls, roots and numbers that do not occur."""
        ring, walls = self.ring, tuple(self.walls[i] for i in sorted(set().union(*self.terms)))
        unused = set(ring.radicals)
        for wall in walls if unused else ():
            unused.difference_update(map(ring.position.get, wall.polynomial.ring.generators))
        for f in self.terms.values():
            if not unused:
                break
            degrees = f.numerator.degrees()
            unused = {i for i in unused if degrees[i] <= 0}
        if unused:
            ring = ring_on(frozenset(g for i, g in enumerate(ring.generators) if i not in unused))
        return self.over(ring, walls)

    def combined(self) -> NormalForm:
        """Return the sum over one denominator."""
        reciprocals = [wall.polynomial.inverse() for wall in self.walls]

        def added(terms: Sequence[tuple[Denominator, NormalForm]]) -> NormalForm:
            parts = []
            for first, group in groupby(terms, lambda term: term[0][:1]):
                inner = [(denominator[1:], f) for denominator, f in group]
                parts.append(added(inner) * reciprocals[first[0]] if first else inner[0][1])
            return total(parts)

        return added(sorted(self.terms.items())) if self.terms else ZERO


def over_common_walls(sums: Sequence[FractionSum]) -> list[FractionSum]:
    """Return the sums over a common ring and a common list of walls."""
    ring, walls = reduce(join, (f.ring for f in sums)), reduce(_union, (f.walls for f in sums))
    return [f.over(ring, walls) for f in sums]


def _union(first: tuple[Wall, ...], second: tuple[Wall, ...]) -> tuple[Wall, ...]:
    if not second or first == second:
        return first
    return tuple(sorted({**dict.fromkeys(first), **dict.fromkeys(second)})) if first else second


@lru_cache(maxsize=64)
def _wall_indices(walls: tuple[Wall, ...]) -> dict[Wall, int]:
    return {wall: index for index, wall in enumerate(walls)}

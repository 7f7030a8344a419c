"""
Shifts and scales of the generators that shorten a table of brackets and its relations.

A shift adds a multiple of one monomial to one generator, and is made if it leaves fewer terms.
Scales are then chosen prime by prime. Both searches are greedy, so a shorter table may exist.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations, product
from math import inf
from operator import mul
from time import monotonic
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._algebra.monomials import exponents_of_weight
from .._progress import progress

Pair = tuple[int, int]
#: A prime in a denominator counts as so many in a numerator.
_DENOMINATOR_COST = 8
#: Larger primes are not sought in the coefficients.
_LARGEST_PRIME = 10**5


class Simplification:
    """
    A ``table`` and ``relations`` over a Sage ring, whose first ``count`` variables are generators.
    Only the ``movable`` ones change, and ``change`` gives the present ones in the original ones.
    """

    def __init__(
        self,
        ring: Any,
        weights: Sequence[int],
        count: int,
        table: Mapping[Pair, Any],
        relations: Sequence[Any],
        movable: Sequence[int],
    ) -> None:
        self._ring, self._weights, self._movable = ring, weights, movable
        self.table, self.relations, self.change = dict(table), list(relations), list(ring.gens())
        self._count = count
        degrees = (set(map(self._weight, f.exponents())) for f in (*table.values(), *relations))
        self._is_graded = all(len(found) <= 1 for found in degrees)
        self._with_t = PolynomialRing(ring.base_ring(), ring.ngens() + 1, "v")

    def _weight(self, row: Sequence[int]) -> int:
        return sum(map(mul, self._weights, row))

    def run(self, timeout: float | None) -> None:
        deadline = monotonic() + (inf if timeout is None else timeout)
        moves = [(i, m) for i in self._movable for m in self._monomials(i)]
        has_moved = True
        while has_moved:
            has_moved = False
            for index, monomial in progress(moves, "shifting generators"):
                if monotonic() < deadline and (t := self._best_multiple(index, monomial)):
                    self._shift(index, monomial * t)
                    has_moved = True
        self._rationalize()
        self._rescale()

    # Shifts

    def _monomials(self, index: int) -> list[Any]:
        """Return those that may be added to a generator, with the most generators first."""
        top = self._weights[index]
        rows = [
            row
            for weight in ([top] if self._is_graded else range(top + 1))
            for row in exponents_of_weight(self._weights, weight)
            if not row[index]
        ]
        rows.sort(key=lambda row: (self._weight(row[: self._count]), row[::-1]), reverse=True)
        return [self._ring({row: 1}) for row in rows]

    def _entry(self, i: int, j: int) -> Any:
        if i == j or max(i, j) >= self._count:
            return self._ring.zero()
        return self.table[i, j] if i < j else -self.table[j, i]

    def _shifted(self, index: int, shift: Any, lift: Callable[[Any], Any], t: Any) -> list[Any]:
        """Return the table and then the relations, for the generator plus ``t * shift``."""
        gens = self._ring.gens()
        rule = {lift(gens[index]): lift(gens[index]) - lift(shift) * t}
        slopes = {k: d for k, gen in enumerate(gens) if (d := shift.derivative(gen))}

        def bracket(i: int, j: int) -> Any:
            if index not in (i, j):
                return lift(self.table[i, j])
            added = sum(
                d * (self._entry(k, j) if i == index else self._entry(i, k))
                for k, d in slopes.items()
            )
            return lift(self.table[i, j]) + lift(self._ring(added)) * t

        polynomials = [*(bracket(*pair) for pair in self.table), *map(lift, self.relations)]
        return [f.parent()(f.subs(rule)) for f in polynomials]

    def _best_multiple(self, index: int, monomial: Any) -> Any:
        """Each coefficient is a polynomial in the multiple. Take their most common root."""
        *gens, t = self._with_t.gens()
        try:
            polynomials = self._shifted(index, monomial, self._ring.hom(gens, check=False), t)
        except KeyError:  # it needs a bracket that was not computed
            return None
        line, roots = self._ring.base_ring()["t"], Counter[Any]()
        for polynomial in polynomials:
            coefficients: dict[Any, dict[int, Any]] = defaultdict(dict)
            for row, c in polynomial.dict().items():
                coefficients[tuple(row)[:-1]][tuple(row)[-1]] = c
            for terms in coefficients.values():
                roots.update(_roots(line(terms)))
        best = max(roots, key=roots.__getitem__, default=0)
        return best if roots[best] > roots[0] else None

    def _shift(self, index: int, shift: Any) -> None:
        self._replace(self._shifted(index, shift, self._ring, 1))
        self.change[index] += shift(*self.change)

    def _replace(self, polynomials: Sequence[Any]) -> None:
        self.relations = list(polynomials[len(self.table) :])
        self.table = dict(zip(self.table, polynomials, strict=False))

    # Scales

    def _scale(self, factors: Mapping[int, Any]) -> None:
        gens = self._ring.gens()
        images = [gen / factors.get(i, 1) for i, gen in enumerate(gens)]
        brackets = [f * factors.get(i, 1) * factors.get(j, 1) for (i, j), f in self.table.items()]
        self._replace([self._ring(f(*images)) for f in (*brackets, *self.relations)])
        self.change = [f * factors.get(i, 1) for i, f in enumerate(self.change)]

    def _terms(self) -> Iterator[tuple[Any, list[int]]]:
        """Yield each coefficient, with the power of each scale that it takes."""
        entries = [
            (f, [(k == i) + (k == j) for k in range(self._ring.ngens())])
            for (i, j), f in self.table.items()
        ]
        for relation in self.relations:
            lead = max(relation.dict(), key=lambda row: tuple(row)[: self._count][::-1])
            entries.append((relation / relation.dict()[lead], list(lead)))
        for polynomial, own in entries:
            for row, c in polynomial.dict().items():
                yield c, [own[i] - row[i] for i in self._movable]

    def _rationalize(self) -> None:
        """Take irrational factors into the generators, where that leaves fewer."""
        while irrational := [(c, powers) for c, powers in self._terms() if c not in QQ]:
            terms = list(self._terms())
            moves = {
                (k, c**-e) for c, powers in irrational for k, e in enumerate(powers) if abs(e) == 1
            }
            left = {
                (k, s): sum(c * s ** powers[k] not in QQ for c, powers in terms) for k, s in moves
            }
            if not left or min(left.values()) >= len(irrational):
                return
            k, scale = min(left, key=lambda move: (left[move], move[0], str(move[1])))
            self._scale({self._movable[k]: scale})

    def _rescale(self) -> None:
        terms = [(_content(c), powers) for c, powers in self._terms()]
        primes = {
            p
            for c, _ in terms
            for part in (c.numer(), c.denom())
            for p, _ in part.factor(limit=_LARGEST_PRIME)
        }
        scales = [QQ.one()] * len(self._movable)
        for prime in primes:
            exponents = _least_cost(
                [(int(c.valuation(prime)), powers) for c, powers in terms], len(scales)
            )
            scales = [scale * QQ(prime) ** e for scale, e in zip(scales, exponents, strict=True)]
        self._scale(dict(zip(self._movable, scales, strict=True)))


def _roots(polynomial: Any) -> list[Any]:
    if polynomial.degree() == 1:
        return [-polynomial[0] / polynomial[1]]
    return polynomial.roots(multiplicities=False) if polynomial.degree() > 1 else []


def _content(number: Any) -> Any:
    return abs(QQ(number)) if number in QQ else reduce(lambda a, b: a.gcd(b), list(number))


def _least_cost(terms: Sequence[tuple[int, Sequence[int]]], size: int) -> Sequence[int]:
    """Return the exponents of one prime in the scales. Its cost is convex, so descend."""

    def cost(exponents: Sequence[int]) -> int:
        values = (v + sum(map(mul, exponents, powers)) for v, powers in terms)
        return sum(v if v > 0 else -v * _DENOMINATOR_COST for v in values)

    widest, lengths = (3, (1, -1, 2, -2)) if size <= 3 else (2, (1, -1))
    groups = [group for n in range(1, widest + 1) for group in combinations(range(size), n)]
    steps = [dict(zip(g, e, strict=True)) for g in groups for e in product(lengths, repeat=len(g))]
    best = [0] * size
    while steps:
        step = min(([e + step.get(i, 0) for i, e in enumerate(best)] for step in steps), key=cost)
        if cost(step) >= cost(best):
            break
        best = step
    return best

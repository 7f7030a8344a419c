"""
A table of brackets with its relations, under changes of the generators.

The *order* of a term is the weight of the generators in it; the parameters do not count. Its
*deficit* is the amount by which that order lies below the highest order in the same polynomial. The
terms of deficit 0 form the *top part* of the polynomial.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import mul
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

#: The index of a polynomial among the brackets and relations, and the exponents of one of its
#: terms.
TermPosition = tuple[int, tuple[int, ...]]


@dataclass(frozen=True)
class StructureTable:
    """
    The brackets and relations of an algebra, as polynomials in a Sage ring.

    The first ``count`` variables of the ring are the generators, and the others are parameters.
    """

    ring: Any
    weights: Sequence[int]
    count: int
    brackets: Mapping[tuple[int, int], Any]
    relations: Sequence[Any]
    #: Each variable, as a polynomial in the variables from before all shifts and scalings.
    change: Sequence[Any]

    def polynomials(self) -> list[Any]:
        return [*self.brackets.values(), *self.relations]

    def _with(self, polynomials: Sequence[Any]) -> StructureTable:
        brackets = dict(zip(self.brackets, polynomials, strict=False))
        return replace(self, brackets=brackets, relations=polynomials[len(brackets) :])

    def size(self) -> int:
        """Return the number of terms in all the polynomials."""
        return sum(len(f.dict()) for f in self.polynomials())

    def length(self) -> int:
        """Return the number of characters in the brackets and the monic relations."""
        monic = (f / f.dict()[self.leading(f)] for f in self.relations)
        return sum(len(str(f)) for f in (*self.brackets.values(), *monic))

    def leading(self, relation: Any) -> Any:
        """Return the exponents of the term with the highest power of the last generator."""
        return max(relation.dict(), key=lambda row: tuple(row)[: self.count][::-1])

    # Weights

    def order(self, row: Sequence[int]) -> int:
        """Return the weight of the generators in a monomial."""
        return sum(map(mul, self.weights[: self.count], row))

    def is_graded(self) -> bool:
        weights = (
            {sum(map(mul, self.weights, row)) for row in f.dict()} for f in self.polynomials()
        )
        return all(len(found) <= 1 for found in weights)

    def terms_of_deficit(self, deficit: int) -> dict[TermPosition, Any]:
        """Return the coefficients of all the terms that have this deficit."""
        found = {}
        for place, polynomial in enumerate(self.polynomials()):
            terms = {tuple(row): c for row, c in polynomial.dict().items()}
            order = max(map(self.order, terms), default=0) - deficit
            found.update({(place, row): c for row, c in terms.items() if self.order(row) == order})
        return found

    def top_parts(self) -> StructureTable:
        """Return the table of the top parts of the polynomials."""
        parts: list[dict[Any, Any]] = [{} for _ in self.polynomials()]
        for (place, row), c in self.terms_of_deficit(0).items():
            parts[place][row] = c
        return self._with(list(map(self.ring, parts)))

    # Changes

    def _entry(self, i: int, j: int) -> Any:
        if i == j or max(i, j) >= self.count:
            return self.ring.zero()
        return self.brackets[i, j] if i < j else -self.brackets[j, i]

    def can_shift(self, index: int, shift: Any) -> bool:
        """Return whether the table has all the brackets that a shift of this generator needs."""
        partners = [i + j - index for i, j in self.brackets if index in (i, j)]
        used = [k for k in range(self.count) if shift.derivative(self.ring.gen(k))]
        return all(
            k == j or (min(k, j), max(k, j)) in self.brackets for k in used for j in partners
        )

    def _shifted(self, index: int, shift: Any, lift: Callable[[Any], Any], t: Any) -> list[Any]:
        """
        Return the brackets and relations after ``t * shift`` is added to a generator.

        The map ``lift`` takes polynomials to a ring that holds ``t``.
        """
        gens = self.ring.gens()
        rule = {lift(gens[index]): lift(gens[index]) - lift(shift) * t}
        slopes = {k: d for k, gen in enumerate(gens) if (d := shift.derivative(gen))}

        def bracket(i: int, j: int) -> Any:
            pairs = {k: (k, j) if i == index else (i, k) for k in slopes if index in (i, j)}
            added = self.ring.sum(slopes[k] * self._entry(*pair) for k, pair in pairs.items())
            return lift(self.brackets[i, j]) + lift(added) * t

        polynomials = [*(bracket(*pair) for pair in self.brackets), *map(lift, self.relations)]
        return [f.parent()(f.subs(rule)) for f in polynomials]

    def shifted(self, index: int, shift: Any) -> StructureTable:
        """Return the table after ``shift``, a polynomial in the others, is added to a generator."""
        change = [f + shift(*self.change) * (i == index) for i, f in enumerate(self.change)]
        return replace(self._with(self._shifted(index, shift, self.ring, 1)), change=change)

    def shifted_coefficients(self, index: int, shift: Any) -> dict[TermPosition, dict[int, Any]]:
        """Return the coefficient of each term after a shift by ``t * shift``, by powers of t."""
        *gens, t = PolynomialRing(self.ring.base_ring(), self.ring.ngens() + 1, "v").gens()
        found: dict[TermPosition, dict[int, Any]] = defaultdict(dict)
        for place, f in enumerate(self._shifted(index, shift, self.ring.hom(gens, check=False), t)):
            for exponents, c in f.dict().items():
                *row, power = exponents
                found[place, tuple(row)][power] = c
        return found

    def scaled(self, factors: Mapping[int, Any]) -> StructureTable:
        """Return the table after each generator is multiplied by its entry in ``factors``."""
        scales = [factors.get(i, 1) for i in range(self.ring.ngens())]
        images = [gen / scale for gen, scale in zip(self.ring.gens(), scales, strict=True)]
        brackets = [f * scales[i] * scales[j] for (i, j), f in self.brackets.items()]
        table = self._with([self.ring(f(*images)) for f in (*brackets, *self.relations)])
        return replace(table, change=list(map(mul, self.change, scales)))

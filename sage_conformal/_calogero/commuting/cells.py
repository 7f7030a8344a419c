"""
Two polynomial integrals that commute and are independent with I, as solutions of a bilinear system.

Take such a pair with F of the least order. Then F commutes with nothing of a lower order but the
polynomials in I, and G is no polynomial in I and F. Each has a leading monomial with the
coefficient 1, and unknown ones below it. So each choice of those two monomials is an affine system.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..._classification.generators.by_order import Monomial
from .bracket_table import BasisCombination, BracketTable, without_casimir


def components(
    table: BracketTable, a: int, b: int
) -> Iterator[tuple[Any, BasisCombination, BasisCombination]]:
    """Yield the prime ideals of the solutions of those orders that may be such a pair, with it."""
    for first in table.basis(a):
        # Subtracting the I^k F^n clears these from G.
        powers = (tuple(sorted(first * n)) for n in range(1, b // a + 1))
        cleared = {(0,) * k + power for power in powers for k in range(b // 2)}
        for second in table.basis(b):
            is_new = second not in cleared and (a, first) < (b, second)
            if is_new and _may_commute(table, first, second):
                supports = table.below(first), [m for m in table.below(second) if m not in cleared]
                ring, f, g = _general(table, (first, second), supports)
                yield from _solutions(table, ring, f, g)


def _general(
    table: BracketTable, leads: Sequence[Monomial], supports: Sequence[Sequence[Monomial]]
) -> tuple[Any, BasisCombination, BasisCombination]:
    """Return a ring and two elements. The coefficients of lower terms are greater variables."""
    places = sorted(
        (table.order(m) - table.order(leads[i]), -i, m) for i in (0, 1) for m in supports[i]
    )
    ring = PolynomialRing(table.field, len(places) + max(len(table.ratios), 1), "c")
    f, g = elements = [{lead: ring.one()} for lead in leads]
    for (_, index, monomial), unknown in zip(places, ring.gens(), strict=False):
        elements[index][monomial] = unknown
    return ring, f, g


def _may_commute(table: BracketTable, first: Monomial, second: Monomial) -> bool:
    """The top parts, freed of their factors I, must commute where I = 0. That is a small system."""
    leads = [without_casimir(m)[1] for m in (first, second)]
    supports = [[m for m in table.basis(table.order(lead)) if m[0] and m < lead] for lead in leads]
    ring, f, g = _general(table, leads, supports)
    equations = [c for m, c in table.bracket(f, g, 0).items() if m[0]]
    return not equations or not ring.ideal(equations).groebner_basis()[0].is_unit()


def _solutions(
    table: BracketTable, ring: Any, f: BasisCombination, g: BasisCombination
) -> Iterator[tuple[Any, BasisCombination, BasisCombination]]:
    """Take the equations by falling order and rising power of I, since most are then linear."""
    ideal = ring.ideal(0)
    for depth in range(table.top(f) + table.top(g)):
        equations = sorted(table.bracket(f, g, depth).items(), reverse=True)
        for _, layer in groupby(equations, lambda term: term[0].count(0)):
            if new := list(_reduced(ideal, dict(layer)).values()):
                ideal = ring.ideal((ideal + new).groebner_basis())
                if table.restricts_couplings(ideal.gens()):
                    return
        f, g = _reduced(ideal, f), _reduced(ideal, g)
    for prime in [ideal] if ideal.is_zero() else ideal.minimal_associated_primes():
        pair = _reduced(prime, f), _reduced(prime, g)
        if not (table.restricts_couplings(prime.gens()) or _is_obvious(table, prime, *pair)):
            yield prime, *pair


def _reduced(ideal: Any, element: BasisCombination) -> BasisCombination:
    return {monomial: rest for monomial, c in element.items() if (rest := ideal.reduce(c))}


def _is_obvious(table: BracketTable, prime: Any, f: BasisCombination, g: BasisCombination) -> bool:
    """Return whether it is seen that, on a whole component, F or G is not as we may assume."""
    a, b, one = table.top(f), table.top(g), prime.ring().one()
    lower = (m for k in range(min(a, b // 2 + 1)) for m in table.basis(k))
    if _are_dependent(prime, [table.whole_bracket(f, {m: one}) for m in lower]):
        return True
    power: BasisCombination = {(): one}
    obvious = []
    for n in range(b // a + 1):
        power = table.product(power, f) if n else power
        shifts = ((0,) * k for k in range((b - n * a) // 2 + 1))
        obvious += [{shift + m: c for m, c in power.items()} for shift in shifts]
    return _are_dependent(prime, [*obvious, g])


def _are_dependent(prime: Any, elements: Sequence[BasisCombination]) -> bool:
    """Eliminate with no division, over the ring modulo a prime ideal."""

    def cleared(
        row: BasisCombination, pivot: BasisCombination, column: Monomial
    ) -> BasisCombination:
        a, b = pivot[column], row.get(column, 0)
        return _reduced(prime, {m: row.get(m, 0) * a - pivot.get(m, 0) * b for m in {*row, *pivot}})

    rows = [_reduced(prime, element) for element in elements]
    while rows and all(rows):
        entries = ((c.degree(), i, m) for i, row in enumerate(rows) for m, c in row.items())
        _, index, column = min(entries)
        pivot = rows.pop(index)
        rows = [cleared(row, pivot, column) if column in row else row for row in rows]
    return bool(rows)

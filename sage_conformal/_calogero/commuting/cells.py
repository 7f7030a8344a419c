"""
Two polynomial integrals that commute and are independent with I, as solutions of a bilinear system.

Take such a pair F, G in which F has the least possible order. Then F commutes with nothing of a
lower order but the polynomials in I, and G is no polynomial in I and F. Each of F and G has a
leading monomial with the coefficient 1, and unknown coefficients below it. So each choice of the
two leading monomials gives an affine space of unknowns, a *cell*, on which {F, G} = 0 is a
polynomial system. See "Commuting pairs" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..._classification.generators.by_order import GeneratorMonomial
from .bracket_table import BasisCombination, BracketTable, without_casimir


def solution_components(
    table: BracketTable, a: int, b: int
) -> Iterator[tuple[Any, BasisCombination, BasisCombination]]:
    """
    Yield the irreducible components of {F, G} = 0, for F of order ``a`` and G of order ``b``.

    Each comes as its prime ideal, followed by F and G reduced modulo that ideal. A component is
    left out if it is seen to restrict the couplings, or to break one of the conditions on F and G.
    """
    for first in table.basis(a):
        # Subtracting multiples of the I^k F^n from G removes these monomials.
        powers = (tuple(sorted(first * n)) for n in range(1, b // a + 1))
        cleared = {(0,) * k + power for power in powers for k in range(b // 2)}
        for second in table.basis(b):
            is_new = second not in cleared and (a, first) < (b, second)
            if is_new and _may_commute(table, first, second):
                supports = table.below(first), [m for m in table.below(second) if m not in cleared]
                ring, f, g = _general_pair(table, (first, second), supports)
                yield from _solutions(table, ring, f, g)


def _general_pair(
    table: BracketTable,
    leads: Sequence[GeneratorMonomial],
    supports: Sequence[Sequence[GeneratorMonomial]],
) -> tuple[Any, BasisCombination, BasisCombination]:
    """
    Return a ring of unknowns, and the general F and G with the given leading monomials.

    Each monomial in the ``supports`` has an unknown coefficient. The unknowns of lower terms are
    the greater variables of the ring.
    """
    places = sorted(
        (table.order(m) - table.order(leads[i]), -i, m) for i in (0, 1) for m in supports[i]
    )
    ring = PolynomialRing(table.field, len(places) + max(len(table.ratios), 1), "c")
    f, g = elements = [{lead: ring.one()} for lead in leads]
    for (_, index, monomial), unknown in zip(places, ring.gens(), strict=False):
        elements[index][monomial] = unknown
    return ring, f, g


def _may_commute(table: BracketTable, first: GeneratorMonomial, second: GeneratorMonomial) -> bool:
    """
    Return whether integrals with these leading monomials pass a quick test for commuting.

    Their top parts, divided by their powers of I, must commute where I = 0. That is a small system.
    """
    leads = [without_casimir(m)[1] for m in (first, second)]
    supports = [[m for m in table.basis(table.order(lead)) if m[0] and m < lead] for lead in leads]
    ring, f, g = _general_pair(table, leads, supports)
    equations = [c for m, c in table.bracket(f, g, 0).items() if m[0]]
    return not equations or not ring.ideal(equations).groebner_basis()[0].is_unit()


def _solutions(
    table: BracketTable, ring: Any, f: BasisCombination, g: BasisCombination
) -> Iterator[tuple[Any, BasisCombination, BasisCombination]]:
    """
    Yield the components of {f, g} = 0 in one cell, as :func:`solution_components` does.

    The equations are taken by falling order and rising power of I, since most are then linear.
    """
    ideal = ring.ideal(0)
    for depth in range(table.top_order(f) + table.top_order(g)):
        equations = sorted(table.bracket(f, g, depth).items(), reverse=True)
        for _, layer in groupby(equations, lambda term: term[0].count(0)):
            if new := list(_reduced_modulo(ideal, dict(layer)).values()):
                ideal = ring.ideal((ideal + new).groebner_basis())
                if table.restricts_couplings(ideal.gens()):
                    return
        f, g = _reduced_modulo(ideal, f), _reduced_modulo(ideal, g)
    for prime in [ideal] if ideal.is_zero() else ideal.minimal_associated_primes():
        pair = _reduced_modulo(prime, f), _reduced_modulo(prime, g)
        if not (table.restricts_couplings(prime.gens()) or _is_redundant(table, prime, *pair)):
            yield prime, *pair


def _reduced_modulo(ideal: Any, element: BasisCombination) -> BasisCombination:
    return {monomial: rest for monomial, c in element.items() if (rest := ideal.reduce(c))}


def _is_redundant(
    table: BracketTable, prime: Any, f: BasisCombination, g: BasisCombination
) -> bool:
    """
    Return whether a whole component is seen to break one of the conditions on F and G: F commutes
    with a further integral of lower order, or G is a polynomial in I and F.
    """
    a, b, one = table.top_order(f), table.top_order(g), prime.ring().one()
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
    """
    Return whether the elements are linearly dependent modulo a prime ideal.

    The quotient ring is only a domain, so the elimination uses no division.
    """

    def cleared(
        row: BasisCombination, pivot: BasisCombination, column: GeneratorMonomial
    ) -> BasisCombination:
        a, b = pivot[column], row.get(column, 0)
        return _reduced_modulo(
            prime, {m: row.get(m, 0) * a - pivot.get(m, 0) * b for m in {*row, *pivot}}
        )

    rows = [_reduced_modulo(prime, element) for element in elements]
    while rows and all(rows):
        entries = ((c.degree(), i, m) for i, row in enumerate(rows) for m, c in row.items())
        _, index, column = min(entries)
        pivot = rows.pop(index)
        rows = [cleared(row, pivot, column) if column in row else row for row in rows]
    return bool(rows)

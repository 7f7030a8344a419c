"""
Gaussian elimination on sparse polynomials, whose coefficients are polynomials in some scalars.

The generators of the ring are divided into *scalars*, such as parameters and algebraic numbers, and
the rest. A polynomial is a row, with a column for each monomial in the rest. Only leading terms are
cancelled, and no fraction is formed. The images of monomials under a differential operator mostly
have distinct leading terms, so they cost next to nothing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..._runtime.deadlines import checkpoint
from ..forms.normal_form import NormalForm
from ..forms.ring import Ring
from ..forms.symbols import Symbol
from ..kernel.guarded import gcd_with_cofactors, remainder
from ..kernel.products import multiply

#: The nonzero coefficients of a linear combination, by index.
Combination = dict[int, NormalForm]


class _EliminationRow(NamedTuple):
    polynomial: fmpq_mpoly
    #: How ``polynomial`` is combined from the input: the coefficient of the i-th power of an extra
    #: variable multiplies the i-th polynomial that was added.
    cofactors: fmpq_mpoly


class Elimination:
    """
    Takes the polynomials of a ring one by one, and tells which are linear combinations of the
    earlier ones, with coefficients in the generators for which ``is_scalar`` holds.
    """

    def __init__(self, ring: Ring, is_scalar: Callable[[Symbol], bool]) -> None:
        self._ring, self._count = ring, 0
        flags = list(map(is_scalar, ring.generators))
        self._nonscalar_count = flags.count(False)
        order = sorted(range(len(flags)), key=flags.__getitem__)
        self._context = fmpq_mpoly_ctx.get(("w", len(flags) + 1), "lex")
        self._back: dict[int | str, int | str] = dict(enumerate(order))
        self._forth: dict[int | str, int | str] = {old: new for new, old in enumerate(order)}
        self._equations = [
            self._reordered(e.polynomial) for e in ring.equations if flags[e.position]
        ]
        self._padding = (0,) * (sum(flags) + 1)
        #: For each leading monomial, the pivot row and its leading coefficient, which is free of
        #: algebraic generators.
        self._pivots: dict[tuple[int, ...], tuple[_EliminationRow, fmpq_mpoly]] = {}

    def add(self, polynomial: fmpq_mpoly) -> Combination | None:
        """
        Add a polynomial. If it depends on the earlier ones, return the linear relation, in which
        the new polynomial has the coefficient 1. Otherwise return ``None``.
        """
        tag = self._context.gen(len(self._ring.generators))
        row, self._count = (
            _EliminationRow(self._reordered(polynomial), tag**self._count),
            self._count + 1,
        )
        while row.polynomial:
            checkpoint()
            monomial, coefficient = self._leading(row)
            if monomial not in self._pivots:
                self._pivots[monomial] = self._as_pivot(row, coefficient)
                return None
            pivot, lead = self._pivots[monomial]
            if not lead.is_one():
                _, coefficient, scale = gcd_with_cofactors(coefficient, lead)
                row = _EliminationRow(*(multiply(part, scale) for part in row))
            row = _EliminationRow(*map(fmpq_mpoly.__sub__, row, self._times(pivot, coefficient)))
        return self._combination(row.cofactors)

    def _reordered(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial in the working ring, whose order has the scalars last."""
        return polynomial.project_to_context(self._context, self._forth)

    def _leading(self, row: _EliminationRow) -> tuple[tuple[int, ...], fmpq_mpoly]:
        """Return the leading monomial in the non-scalars, and its coefficient in the scalars."""
        exponents = row.polynomial.monomial(0)
        monomial = exponents[: self._nonscalar_count]
        if not any(exponents[self._nonscalar_count :]):
            return monomial, self._context.constant(row.polynomial.coefficient(0))
        return monomial, row.polynomial // self._context.term(1, monomial + self._padding)

    def _times(self, row: _EliminationRow, factor: fmpq_mpoly) -> _EliminationRow:
        parts = [multiply(part, factor) for part in row]
        for equation in () if factor.is_constant() else self._equations:
            parts = [remainder(part, equation) for part in parts]
        return _EliminationRow(*parts)

    def _as_pivot(
        self, row: _EliminationRow, lead: fmpq_mpoly
    ) -> tuple[_EliminationRow, fmpq_mpoly]:
        """
        Clear the algebraic generators from the leading coefficient of a row, and divide the row by
        its content. Return the row and its new leading coefficient.
        """
        if self._equations and not lead.is_constant():
            own = NormalForm(self._ring, lead.project_to_context(self._ring.context, self._back))
            row = self._times(row, self._reordered(own.inverse().over(self._ring).numerator))
            lead = self._leading(row)[1]
        content = lead
        for part in reversed(row):
            content = content if content.is_constant() else gcd_with_cofactors(content, part)[0]
        content *= (lead / content).leading_coefficient()
        return _EliminationRow(*(part / content for part in row)), lead / content

    def _combination(self, cofactors: fmpq_mpoly) -> Combination:
        groups: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        places = [int(self._forth[i]) for i in range(len(self._forth))]
        for exponents, c in cofactors.terms():
            groups[int(exponents[-1])][tuple(exponents[i] for i in places)] = c
        ring = self._ring
        weights = {i: NormalForm.fraction(ring, ring.context.from_dict(groups[i])) for i in groups}
        scale = weights[self._count - 1].inverse()
        return {i: weights[i] * scale for i in sorted(weights)}

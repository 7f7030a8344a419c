"""
Gaussian elimination on sparse polynomials, whose coefficients are polynomials in some scalars.

Only leading terms are cancelled, and no fraction is formed. The images of monomials under a
differential operator mostly have distinct leading terms, so they cost next to nothing.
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
from ..kernel.guarded import cancelled, remainder
from ..kernel.products import multiply

#: The nonzero coefficients of a linear combination, by index.
Combination = dict[int, NormalForm]


class _Row(NamedTuple):
    polynomial: fmpq_mpoly
    #: Its coefficients in the given polynomials, by the powers of one more variable.
    recipe: fmpq_mpoly


class Elimination:
    """Takes polynomials of a ring one by one, and tells which depend on the earlier ones."""

    def __init__(self, ring: Ring, is_scalar: Callable[[Symbol], bool]) -> None:
        self._ring, self._count = ring, 0
        flags = list(map(is_scalar, ring.generators))
        self._moving = flags.count(False)
        order = sorted(range(len(flags)), key=flags.__getitem__)
        self._context = fmpq_mpoly_ctx.get(("w", len(flags) + 1), "lex")
        self._back: dict[int | str, int | str] = dict(enumerate(order))
        self._forth: dict[int | str, int | str] = {old: new for new, old in enumerate(order)}
        self._equations = [self._moved(e.polynomial) for e in ring.equations if flags[e.position]]
        self._padding = (0,) * (sum(flags) + 1)
        #: By leading monomial, a row and its coefficient there, which has no algebraic generator.
        self._pivots: dict[tuple[int, ...], tuple[_Row, fmpq_mpoly]] = {}

    def add(self, polynomial: fmpq_mpoly) -> Combination | None:
        """Return its relation to the earlier ones, in which it has the coefficient 1."""
        tag = self._context.gen(len(self._ring.generators))
        row, self._count = _Row(self._moved(polynomial), tag**self._count), self._count + 1
        while row.polynomial:
            checkpoint()
            monomial, coefficient = self._leading(row)
            if monomial not in self._pivots:
                self._pivots[monomial] = self._as_pivot(row, coefficient)
                return None
            pivot, lead = self._pivots[monomial]
            if not lead.is_one():
                _, coefficient, scale = cancelled(coefficient, lead)
                row = _Row(*(multiply(part, scale) for part in row))
            row = _Row(*map(fmpq_mpoly.__sub__, row, self._times(pivot, coefficient)))
        return self._combination(row.recipe)

    def _moved(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.project_to_context(self._context, self._forth)

    def _leading(self, row: _Row) -> tuple[tuple[int, ...], fmpq_mpoly]:
        exponents = row.polynomial.monomial(0)
        monomial = exponents[: self._moving]
        if not any(exponents[self._moving :]):
            return monomial, self._context.constant(row.polynomial.coefficient(0))
        return monomial, row.polynomial // self._context.term(1, monomial + self._padding)

    def _times(self, row: _Row, factor: fmpq_mpoly) -> _Row:
        parts = [multiply(part, factor) for part in row]
        for equation in () if factor.is_constant() else self._equations:
            parts = [remainder(part, equation) for part in parts]
        return _Row(*parts)

    def _as_pivot(self, row: _Row, lead: fmpq_mpoly) -> tuple[_Row, fmpq_mpoly]:
        if self._equations and not lead.is_constant():
            own = NormalForm(self._ring, lead.project_to_context(self._ring.context, self._back))
            row = self._times(row, self._moved(own.inverse().over(self._ring).numerator))
            lead = self._leading(row)[1]
        content = lead
        for part in reversed(row):
            content = content if content.is_constant() else cancelled(content, part)[0]
        content *= (lead / content).leading_coefficient()
        return _Row(*(part / content for part in row)), lead / content

    def _combination(self, recipe: fmpq_mpoly) -> Combination:
        groups: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        places = [int(self._forth[i]) for i in range(len(self._forth))]
        for exponents, c in recipe.terms():
            groups[int(exponents[-1])][tuple(exponents[i] for i in places)] = c
        ring = self._ring
        weights = {i: NormalForm.fraction(ring, ring.context.from_dict(groups[i])) for i in groups}
        scale = weights[self._count - 1].inverse()
        return {i: weights[i] * scale for i in sorted(weights)}

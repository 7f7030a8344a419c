"""The Sage ring that holds the table of an algebra of operators."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import prod
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Root, Symbol, Variable
from ..._algebra.forms.writing import generator_symbol, symbol_name
from ..._algebra.kernel.names import plain_name, plain_names
from ..._classification.algebras.ideals import from_sage, sage_polynomials
from ..._classification.algebras.monomial_values import Polynomial


class TableRing:
    """
    A Sage ring of polynomials in named generators, large enough for the coefficients ``samples``.

    The constants are the parameters, and any functions of them that occur in the samples. If all
    the samples are polynomials, the ring is *flat*: the constants are further variables of the
    ring. Otherwise they are the variables of its base field.
    """

    def __init__(
        self,
        names: Sequence[str],
        weights: Sequence[int],
        parameters: Sequence[Variable],
        samples: Collection[NormalForm],
    ) -> None:
        used = sorted({g for c in samples for g in c.generators()}, key=lambda g: g.key)
        self._numbers = [g for g in used if g.is_number]
        self._constants = list(dict.fromkeys([*parameters, *(g for g in used if not g.is_number)]))
        self._constant_names = plain_names(list(map(_constant_name, self._constants)))
        self.is_flat = all(c.is_polynomial() for c in samples)
        #: The names of the variables of the ring.
        self.names = [*names, *self._constant_names * self.is_flat]
        self._weights = [*weights, *[1] * len(self._constant_names) * self.is_flat]
        self.ring = self.converted([])[0]

    def holds(self, c: NormalForm) -> bool:
        """Return whether the ring contains a coefficient."""
        is_known = {*self._constants, *self._numbers}.issuperset(c.generators())
        return is_known and (c.is_polynomial() or not self.is_flat)

    def by_variables(self, polynomial: Polynomial) -> Polynomial:
        """
        Return the coefficients of a polynomial, by the exponents of all variables of the ring.
        """
        if not self.is_flat:
            return polynomial
        terms = ((row, by_exponents(c, self._constants)) for row, c in polynomial.items())
        return {row + own: c for row, parts in terms for own, c in parts.items()}

    def converted(self, polynomials: Sequence[Polynomial]) -> tuple[Any, list[Any]]:
        """Return a Sage ring, and the polynomials as elements of that ring."""
        if self.is_flat:
            flat = list(map(self.by_variables, polynomials))
            return sage_polynomials(self.names, self._weights, flat, self._numbers)
        parts = (part for f in polynomials for c in f.values() for part in c.parts())
        tables = [by_exponents(part, self._constants) for part in parts]
        base, found = sage_polynomials(self._constant_names, None, tables, self._numbers)
        ring = PolynomialRing(base.fraction_field(), len(self.names), self.names)
        values = (top / bottom for top, bottom in zip(found[::2], found[1::2], strict=True))
        return ring, [ring({row: next(values) for row in f}) for f in polynomials]

    def read(self, value: Any) -> Polynomial:
        """
        Convert a Sage polynomial back, as the inverse of :meth:`converted`. A polynomial in the
        same variables over a larger field is accepted too.
        """
        is_own = getattr(getattr(value, "parent", int)(), "_names", None) == tuple(self.names)
        f = value if is_own else self.ring(value)
        if isinstance(f.base_ring(), FractionField_generic):
            return {
                tuple(row): self._constant(c.numerator()) / self._constant(c.denominator())
                for row, c in f.dict().items()
            }
        count, found = (
            len(self.names) - len(self._constant_names),
            dict[tuple[int, ...], NormalForm](),
        )
        for row, c in from_sage(f).items():
            found[row[:count]] = self._term(row[count:], c) + found.get(row[:count], 0)
        return found

    def _term(self, exponents: Sequence[int], c: NormalForm) -> NormalForm:
        return prod(map(pow, map(NormalForm.of, self._constants), exponents), start=c)

    def _constant(self, polynomial: Any) -> NormalForm:
        return total(self._term(row, c) for row, c in from_sage(polynomial).items())


def _constant_name(symbol: Symbol) -> str:
    if isinstance(symbol, Root):
        return plain_name(str(generator_symbol(symbol)))
    return symbol_name(symbol)

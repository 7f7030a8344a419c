"""
Taylor series in several variables as scalars, stored by their homogeneous parts.

The part of degree n is a polynomial in the displacements from the centre, and is computed when it
is first asked for. A root, exponential or sine f of a series u follows from Euler's identity
n f_n = sum_k k u_k (df/du)_(n-k). The series serve the bound in "The number of integrals" in
doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly, nmod, nmod_mpoly_ctx

from ..forms.normal_form import NormalForm
from ..forms.symbols import Algebraic, Variable
from ..kernel.differentiation import Series, weighted_sum
from .scalars import Residues, Scalars


class DisplacementPolynomials:
    """
    The polynomials in ``count`` displacements over the exact scalars ``base``, as normal forms.
    """

    def __init__(self, base: Scalars, count: int) -> None:
        self.base = base
        self.symbols = [Variable(f"jet{i}", is_auxiliary=True) for i in range(count)]
        self.variables: list[Any] = list(map(NormalForm.of, self.symbols))

    def constant(self, value: Any) -> Any:
        return NormalForm.of(value)

    def value(self, constant: Any) -> Any:
        """Return a constant polynomial as a scalar of ``base``."""
        return constant

    def derivative(self, polynomial: Any, index: int) -> Any:
        return polynomial.derivative(self.symbols[index])


class ResiduePolynomials(DisplacementPolynomials):
    """The polynomials in ``count`` displacements modulo a prime, in FLINT's own type."""

    def __init__(self, base: Residues, count: int) -> None:
        self.base, self._prime = base, base.prime
        self._context = nmod_mpoly_ctx.get(("u", count), base.prime, "lex")
        self.variables = list(self._context.gens())

    def constant(self, value: Any) -> Any:
        return self._context.constant(int(value))

    def value(self, constant: Any) -> nmod:
        return nmod(constant.coefficient(0) if constant else 0, self._prime)

    def derivative(self, polynomial: Any, index: int) -> Any:
        return polynomial.derivative(index)


class Taylor(Scalars):
    """
    Series as scalars. The coefficient ``n`` is homogeneous of degree ``n`` in the displacements.
    """

    def __init__(self, polynomials: DisplacementPolynomials) -> None:
        self._polynomials, self._base = polynomials, polynomials.base
        self._zero = polynomials.constant(0)
        self._monomial, self._derivative = cache(self._new_monomial), cache(self.unknown)
        #: The series that are known to have only a constant term.
        self._constant_series: set[Series] = set()

    def series(self, *parts: Any) -> Series:
        """Return the finite series with these homogeneous parts."""
        series = Series(lambda n: parts[n] if n < len(parts) else self._zero)
        self._constant_series.update([series] if len(parts) <= 1 else [])
        return series

    def constant(self, value: Any) -> Series:
        return self.series(self._polynomials.constant(value))

    def _centre(self, series: Series) -> Any:
        return self._polynomials.value(series[0])

    def _from_derivatives(
        self, value: Any, arguments: Sequence[Series], partial: Callable[[int], Series]
    ) -> Series:
        """
        Return the series of a function of ``arguments``, given its ``value`` at the centre and the
        series ``partial(i)`` of its derivative by each argument.
        """
        partial = cache(partial)

        def part(n: int) -> Any:
            if not n:
                return self._polynomials.constant(value)
            terms = (
                argument[k] * partial(i)[n - k] * k
                for i, argument in enumerate(arguments)
                for k in range(1, n + 1)
                if argument[k]
            )
            return sum(terms, self._zero) / n

        return Series(part)

    def rational(self, value: fmpq) -> Series:
        return self.constant(self._base.rational(value))

    def algebraic(self, generator: Algebraic) -> Series:
        return self.constant(self._base.algebraic(generator))

    def root(self, value: Series, index: int) -> Series:
        centre = self._base.root(self._centre(value), index)
        root: Series = self._from_derivatives(
            centre, [value], lambda _: root * (value * index) ** -1
        )
        return root

    def exp(self, angle: Series, level: int) -> Series:
        centre = self._base.exp(self._centre(angle), level)
        power: Series = self._from_derivatives(
            centre, [angle], lambda _: power * self._reciprocal(level)
        )
        return power

    def cos_sin(self, angle: Series, level: int) -> tuple[Series, Series]:
        c, s = self._base.cos_sin(self._centre(angle), level)
        cosine: Series = self._from_derivatives(
            c, [angle], lambda _: sine * self._reciprocal(-level)
        )
        sine: Series = self._from_derivatives(
            s, [angle], lambda _: cosine * self._reciprocal(level)
        )
        return cosine, sine

    def _reciprocal(self, number: int) -> Any:
        return self._polynomials.constant(1) / number

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> Series:
        def partial(by: int) -> Series:
            higher = tuple(n + (i == by) for i, n in enumerate(orders))
            return self._derivative(name, tuple(arguments), higher)

        return self._from_derivatives(
            self._base.unknown(name, list(map(self._centre, arguments)), orders), arguments, partial
        )

    def is_nonzero(self, value: Series) -> bool:
        return bool(value[0])

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> Series:
        """Evaluate monomial by monomial, since Horner's scheme would nest the series too deeply."""
        terms: dict[tuple[tuple[Series, int], ...], Any] = {}
        for exponents, c in polynomial.terms():
            powers = [(v, int(e)) for v, e in zip(values, exponents, strict=True) if e]
            number = self._polynomials.constant(self._base.rational(c))
            factor = prod(
                (v[0] ** e for v, e in powers if v in self._constant_series), start=number
            )
            varying = tuple(pair for pair in powers if pair[0] not in self._constant_series)
            terms[varying] = terms.get(varying, self._zero) + factor
        return weighted_sum([(self._monomial(powers), c) for powers, c in terms.items()])

    def _new_monomial(self, powers: tuple[tuple[Series, int], ...]) -> Series:
        if len(powers) > 1:
            return self._monomial(powers[:-1]) * self._monomial(powers[-1:])
        return pow(*powers[0]) if powers else self.rational(fmpq(1))

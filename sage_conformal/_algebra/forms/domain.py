"""
What is assumed to be real or positive, and the normal form of roots under those assumptions.

The rule ``sqrt(a b) = sqrt(a) sqrt(b)`` fails for principal roots if both factors are negative. So
a radicand is factored, and a factor gets a root of its own only if it is never negative. The tests
of signs and of reality here are sufficient but not necessary: a function is *seen* to be
nonnegative if its terms show it, as in a sum of squares. See "What is assumed" and "Equality" in
doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import prod
from typing import Any, Protocol

from flint import fmpz
from sage.rings.rational_field import QQ

from ..._runtime.limits import check_limit
from ..._runtime.pari import degree_bound, in_pari
from ..kernel.guarded import polynomial_factors
from .angle_fractions import coarsened
from .elementary import PI
from .normal_form import ONE, ZERO, NormalForm
from .numbers import algebraic_number, new_root, to_algebraic
from .symbols import (
    Elementary,
    Exponential,
    Root,
    Sine,
    Symbol,
    Transcendental,
    Trigonometric,
    Variable,
)
from .writing import to_symbolic


class InternalRange(Protocol):
    """What a model knows about the values that its auxiliary variables can take."""

    @property
    def has_positive_energy(self) -> bool:
        """Whether the Hamiltonian H and the Casimir I are never negative."""

    def chart_values(self, given: Callable[[Variable], Any]) -> Callable[[Variable], Any]:
        """Return balls that enclose the auxiliary variables, given balls for the user's."""

    def positive_functions(self) -> list[NormalForm]:
        """Return polynomials that are positive on a connected and dense part of the range."""

    def known_sign(self, polynomial: NormalForm) -> int:
        """Return the sign of an irreducible polynomial if the model knows it, and else 0."""


def _no_chart() -> None:
    return None


@dataclass(frozen=True)
class Domain:
    """
    The assumptions on which variables are real and which are positive.

    A user's variables and parameters are real, and are positive if their ``is_positive`` says so.
    An auxiliary variable may be complex, unless it is listed in ``positive`` or ``real``.
    """

    positive: frozenset[Symbol] = frozenset()
    real: frozenset[Symbol] = frozenset()
    #: A weak reference to the chart of the auxiliary variables.
    chart: Callable[[], InternalRange | None] = _no_chart

    def sqrt(self, radicand: NormalForm) -> NormalForm:
        return self.root(radicand, 2)

    def any_sqrt(self, radicand: NormalForm) -> NormalForm:
        """Return a square root of either sign: ``x`` rather than ``abs(x)`` for ``x^2``."""
        powers = list(factors(radicand))
        rest = prod((f for f, e in powers if e % 2), start=ONE)
        return prod((f ** (e // 2) for f, e in powers), start=self.sqrt(rest))

    def root(self, radicand: NormalForm, index: int) -> NormalForm:
        """
        Return the principal root of a prime index, in normal form.

        Each factor that is never negative, and the square of each real factor, gets a root of its
        own. The remaining factors stay under one root.
        """
        if radicand.is_number():
            return number_root(radicand, index)
        return _normalized_root(self, Root(radicand, index))

    def power(
        self, base: NormalForm, exponent: Fraction, raised: Callable[[NormalForm, int], NormalForm]
    ) -> NormalForm:
        """
        Return the principal value of ``base^exponent``; ``raised(f, n)`` computes integer powers.

        The exponent is split into fractions whose denominators are prime powers, as in 5/6 = 1/2 +
        1/3. So only roots of the same prime index are nested.
        """
        check_exponent(exponent)
        if not base and exponent > 0:
            return base
        result, powers = ONE, fmpz(exponent.denominator).factor() or [(1, 0)]
        for prime, count in ((int(p), int(e)) for p, e in powers):
            part = prime**count
            rest, share = exponent.denominator // part, exponent
            if rest > 1:
                share = Fraction(exponent.numerator * pow(rest, -1, part) % part, part)
            root = reduce(self.root, [prime] * count, base)
            result, exponent = result * raised(root, share.numerator), exponent - share
        return result

    def is_positive(self, generator: Symbol) -> bool:
        return generator.is_positive or generator in self.positive

    def is_real(self, function: NormalForm) -> bool:
        """Return whether a function is seen to be real."""
        return all(_is_real_generator(self, generator) for generator in function.generators())

    def sign(self, function: NormalForm) -> int:
        """Return 1 if a function is seen never to be negative, -1 if never positive, or else 0."""
        return prod(
            (self.known_sign(factor) if exponent % 2 else int(self.is_real(factor)))
            for factor, exponent in factors(function)
        )

    def known_sign(self, factor: NormalForm) -> int:
        """Return the :meth:`sign` of an irreducible polynomial, from its terms or the model."""
        chart = self.chart()
        return self.factor_sign(factor) or (0 if chart is None else chart.known_sign(factor))

    def factor_sign(self, factor: NormalForm) -> int:
        """Return the :meth:`sign` of a polynomial, as far as its terms alone show it."""
        if factor.is_number():
            return number_sign(factor)
        if not self.is_real(factor):
            return 0
        return self._termwise_sign(factor) or _quadratic_sign(factor)

    def _termwise_sign(self, polynomial: NormalForm) -> int:
        """
        Return the sign that all terms of a real polynomial share, or 0.

        This recognises a sum of squares and positive quantities, with coefficients of a fixed sign
        such as ``2 + cos(t)``.
        """

        def is_unbounded(g: Symbol) -> bool:
            return not g.is_number and (g in self.positive or not isinstance(g, Trigonometric))

        ring = polynomial.ring
        signed = [
            i
            for i, g in enumerate(ring.generators)
            if is_unbounded(g) and not _is_nonnegative(self, g)
        ]
        if any(row[i] % 2 for row in polynomial.numerator.monoms() for i in signed):
            return 0
        signs = {_dominant_sign(c) for _, c in polynomial.collect(is_unbounded)}
        return signs.pop() if len(signs) == 1 else 0


def check_exponent(exponent: Fraction) -> None:
    check_limit("exponent", int(exponent))
    check_limit("exponent", exponent.denominator, "the index {} of a root")


#: The domain that assumes nothing beyond what the variables themselves declare.
REAL = Domain()


@lru_cache(maxsize=256)
def _normalized_root(domain: Domain, whole: Root) -> NormalForm:
    """Compute :meth:`Domain.root`. The radicand and index come as a ``Root``, which is hashable."""
    index = whole.index

    def irreducible_root(radicand: NormalForm) -> NormalForm:
        coarse = coarsened(radicand)
        is_coarser = _is_coarser(coarse, radicand)
        return domain.root(coarse, index) if is_coarser else new_root(radicand, index)

    root, rest, number = ONE, ONE, ONE
    for factor, exponent in factors(whole.radicand):
        if factor.is_number():
            number *= factor**exponent
        elif sign := domain.factor_sign(factor):
            whole_part, left = divmod(exponent, index)
            root *= (factor * sign) ** whole_part
            root *= _positive_root(factor * sign, index) ** left if left else ONE
            number *= sign ** abs(exponent)
        else:
            half = int(exponent / 2) if domain.is_real(factor) else 0
            if index == 2 and abs(exponent) > 1 and (sign := domain.known_sign(factor)):
                root *= (factor * sign) ** (half := int(exponent / 2))
            elif half:
                root *= irreducible_root(factor**2) ** half
            rest *= factor ** (exponent - 2 * half)
    if rest.is_number():
        return root * number_root(number * rest, index)
    if sign := number_sign(number):
        root, number = root * number_root(number * sign, index), NormalForm.of(sign)
    return root * irreducible_root(rest * number)


def _positive_root(factor: NormalForm, index: int) -> NormalForm:
    """Return the root of a nonnegative factor. The root of an exponential is an exponential."""
    first = factor.generators()[0]
    if isinstance(first, Exponential) and factor == NormalForm.of(first):
        return NormalForm.of(first.at(first.level * index))
    return new_root(factor, index)


def _is_coarser(function: NormalForm, other: NormalForm) -> bool:
    """Return whether ``other`` divides some angle more finely than ``function`` does."""
    return other.trimmed().ring.refines(function.trimmed().ring)


@lru_cache(maxsize=4096)
def _is_real_generator(domain: Domain, generator: Symbol) -> bool:
    if isinstance(generator, Variable):
        is_free = not generator.is_auxiliary and (
            not isinstance(generator, Transcendental) or generator == PI
        )
        return is_free or generator in domain.positive or generator in domain.real
    if isinstance(generator, Elementary):
        return _is_real_generator(domain, generator.angle)
    if isinstance(generator, Root):
        return domain.sign(generator.radicand) > 0
    if generator.is_number:
        return bool(generator.value.imag() == 0)  # type: ignore[attr-defined]
    return all(map(domain.is_real, generator.arguments))


def _is_nonnegative(domain: Domain, generator: Symbol) -> bool:
    """Return whether a generator that occurs in a real polynomial is seen never to be negative."""
    if isinstance(generator, Root):
        return (
            _is_real_generator(domain, generator) and domain.sign(generator.radicand.parts()[1]) > 0
        )
    return domain.is_positive(generator) or isinstance(generator, Exponential)


def factors(function: NormalForm) -> Iterator[tuple[NormalForm, int]]:
    """
    Yield the factors of a function with their exponents: rationals and irreducible polynomials.

    Each factor is written in its coarsest angles, and ``1 - cos(t)^2`` is factored as ``sin(t)^2``.
    """
    function = coarsened(function)
    ring = function.ring
    for polynomial, side in ((function.numerator, 1), (function.denominator, -1)):
        for angle, level in ring.levels.items():
            polynomial, squares = ring.without_sine_squares(polynomial, angle)
            sine, count = ring.gen(Sine(angle, level)), 2 * squares
            if polynomial and not polynomial % sine:
                polynomial, count = polynomial / sine, count + 1
            if count:
                yield NormalForm.of(Sine(angle, level)), side * count
        content, irreducibles = polynomial_factors(polynomial)
        yield NormalForm.of(content), side
        for irreducible, exponent in irreducibles:
            factor = coarsened(NormalForm(ring, irreducible)).trimmed()
            is_coarser = _is_coarser(factor, function)
            for inner, times in factors(factor) if is_coarser else [(factor, 1)]:
                yield inner, side * int(exponent) * times


def number_root(number: NormalForm, index: int = 2) -> NormalForm:
    """Return the principal root of an algebraic number."""
    if number.rational() is not None:
        return new_root(number, index)
    symbol = to_symbolic(number) ** (1 / QQ(index))
    return algebraic_number(to_algebraic(number).nth_root(index), symbol)


def number_sign(number: NormalForm) -> int:
    """Return the sign of an algebraic number; 0 if it is not real."""
    if (value := number.rational()) is None:
        value = to_algebraic(number)
        if in_pari(degree_bound([value]), bool, value.imag()):
            return 0
    return int(value > 0) - int(value < 0)


def _dominant_sign(polynomial: NormalForm) -> int:
    """
    Return the sign of a polynomial in sines and cosines, or 0 if the following test fails.

    Sines and cosines are at most 1 in size. So the sign is fixed if the constant term is at least
    as large as the coefficients of all terms that can have the other sign, taken together.
    """
    if polynomial.is_number():
        return number_sign(polynomial)
    terms = polynomial.collect(lambda generator: not generator.is_number)
    for sign in (1, -1):
        least = ZERO
        for monomial, c in terms:
            if monomial == 1:
                least += c * sign
            elif number_sign(c) != sign or any(e % 2 for e in monomial.numerator.monomial(0)):
                least -= c * number_sign(c)
        if number_sign(least) >= 0:
            return sign
    return 0


def _quadratic_sign(polynomial: NormalForm) -> int:
    """
    Return the sign of a real polynomial if it is quadratic and semidefinite, and else 0.

    The test completes the square in one generator after another.
    """
    positions = [i for i, g in enumerate(polynomial.ring.generators) if not g.is_number]
    if any(sum(row[i] for i in positions) > 2 for row in polynomial.numerator.monoms()):
        return 0
    signs = set()
    while not polynomial.is_number():
        ring = polynomial.ring
        position = ring.position[next(g for g in polynomial.generators() if not g.is_number)]
        slope = polynomial.numerator.derivative(position)
        if not (curvature := NormalForm.fraction(ring, slope.derivative(position))):
            return 0
        signs.add(number_sign(curvature))
        polynomial -= NormalForm(ring, slope) ** 2 / (curvature * 2)
    if polynomial:
        signs.add(number_sign(polynomial))
    return signs.pop() if len(signs) == 1 else 0

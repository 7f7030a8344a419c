"""
The kinds of scalars in which functions are evaluated.

A ``Substitution`` evaluates a function with the arithmetic operators, and asks a ``Scalars`` object
for everything else: roots, sines, exponentials and unknown functions. So the same code gives exact
functions, algebraic numbers, residues modulo a prime, complex balls, floating-point arrays and
first derivatives (jets). "Shortcuts" in doc/proofs.md says what a residue or a ball proves.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, count, groupby
from math import lcm, prod
from operator import mul
from random import Random
from typing import Any

import numpy
from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpz, nmod, nmod_poly
from flint.utils.flint_exceptions import DomainError
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..forms.domain import REAL, Domain
from ..forms.elementary import cos_sin, exponential, unknown
from ..forms.normal_form import NormalForm, total, unify
from ..forms.numbers import ConstantField, constant_field, new_root, to_sage
from ..forms.ring import ring_on
from ..forms.symbols import Algebraic, Symbol
from ..kernel.differentiation import Jet, add_up, innermost, map_scalars
from ..kernel.guarded import composed
from ..kernel.literals import to_flint


class UnluckyPoint(ArithmeticError):
    """The scalars cannot give the value of a root at this point; another point is needed."""


class Scalars:
    """A kind of scalars, with the operations that evaluation needs beyond +, -, * and powers."""

    def rational(self, value: fmpq) -> Any:
        raise NotImplementedError

    def root(self, value: Any, index: int) -> Any:
        """Return the principal root of a prime index."""
        raise NotImplementedError

    def sqrt(self, value: Any) -> Any:
        return self.root(value, 2)

    def algebraic(self, generator: Algebraic) -> Any:
        raise NotImplementedError

    def cos_sin(self, angle: Any, level: int) -> tuple[Any, Any]:
        """Return the cosine and sine of ``angle / level``."""
        raise NotImplementedError

    def exp(self, angle: Any, level: int) -> Any:
        """Return the exponential of ``angle / level``."""
        raise NotImplementedError

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> Any:
        """
        Return the value of the unknown function ``name``, differentiated ``orders[i]`` times by its
        argument ``i``.
        """
        raise ValueError(
            f"the function {name} is unknown, so this has no numerical value; define it first, "
            f"as in subs({{{name}({', '.join(f'u{i + 1}' for i in range(len(orders)))}): ...}})"
        )

    def is_nonzero(self, value: Any) -> bool:
        return bool(value != 0)

    def sum(self, values: Sequence[Any]) -> Any:
        return add_up(values)

    def divides_cheaply(self, value: Any) -> bool:
        """Return whether dividing by ``value`` is safe and costs no more than a product."""
        return False

    def denominator(self, value: Any) -> int:
        """Return a factor that makes ``value`` integral, or 1 if that would not save time."""
        return 1

    def number(self, value: Any) -> Any:
        """Convert an element of QQ or of a quadratic field. An integer stays an ``int``."""
        if type(value) is int:
            return value
        if value not in self._numbers:
            self._numbers[value] = self._convert(value)
        return self._numbers[value]

    @cached_property
    def _numbers(self) -> dict[Any, Any]:
        return {}

    def _convert(self, value: Any) -> Any:
        if value in QQ:
            value = to_flint(value)
            return int(value.p) if value.q == 1 else self.rational(value)
        root = self.sqrt(self.rational(to_flint(value.parent().gen() ** 2)))
        return root * self.rational(to_flint(value[1])) + self.rational(to_flint(value[0]))

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> Any:
        """Evaluate by Horner's scheme. The value of an unused variable may be ``None``."""

        def horner(terms: list[tuple[tuple[int, ...], fmpq]], position: int) -> Any:
            while position < len(values) and not terms[0][0][position]:
                position += 1
            if position == len(values):
                return self.rational(terms[0][1])
            result, last = None, 0
            for exponent, group in groupby(terms, lambda term: int(term[0][position])):
                inner = horner(list(group), position + 1)
                result = (
                    inner
                    if result is None
                    else result * values[position] ** (last - exponent) + inner
                )
                last = exponent
            return result * values[position] ** last if last else result

        return horner(list(polynomial.terms()), 0) if polynomial else self.rational(fmpq(0))

    def accelerated(
        self, values: Sequence[Any], numbers: Iterable[Symbol]
    ) -> tuple[Scalars, list[Any], Callable[[Any], Any]]:
        """
        Return ``(scalars, values, back)``: faster scalars, the ``values`` converted to them, and
        the map back. The faster scalars hold the algebraic ``numbers``, but perhaps no other square
        root.
        """
        return self, list(values), lambda value: value


class Exact(Scalars):
    """Normal forms as scalars. Roots are simplified with the signs that ``domain`` knows."""

    def __init__(self, domain: Domain = REAL) -> None:
        self._domain = domain

    def rational(self, value: fmpq) -> NormalForm:
        return NormalForm.of(value)

    def root(self, value: NormalForm, index: int) -> NormalForm:
        return self._domain.root(value, index)

    def algebraic(self, generator: Algebraic) -> NormalForm:
        return NormalForm.of(generator)

    def cos_sin(self, angle: NormalForm, level: int) -> tuple[NormalForm, NormalForm]:
        return cos_sin(angle / level)

    def exp(self, angle: NormalForm, level: int) -> NormalForm:
        return exponential(angle / level)

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> NormalForm:
        return unknown(name, arguments, orders)

    def sum(self, values: Sequence[Any]) -> NormalForm:
        return total(values).simplest()

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> NormalForm:
        if not values or not all(value is None or value.is_polynomial() for value in values):
            return super().polynomial(polynomial, values)
        images = unify([NormalForm.of(0 if value is None else value) for value in values])
        ring = images[0].ring
        if ring.equations and max(map(len, images)) > 1:
            # Horner's scheme reduces as it goes, which keeps powers of sums small.
            return super().polynomial(polynomial, values)
        return NormalForm.fraction(
            ring, composed(polynomial, [f.numerator for f in images], ring.context)
        )

    def accelerated(
        self, values: Sequence[Any], numbers: Iterable[Symbol]
    ) -> tuple[Scalars, list[Any], Callable[[Any], Any]]:
        used = set(numbers)
        for value in values:
            map_scalars(lambda function: used.update(function.generators()), value)
        if not all(generator.is_number for generator in used):
            return super().accelerated(values, numbers)
        fast = exact_numbers(used)
        return fast, [map_scalars(fast.from_function, value) for value in values], fast.to_function


class Expressions(Scalars):
    """Sage's symbolic expressions, for formulas that are only shown."""

    def number(self, value: Any) -> Any:
        return value if type(value) is int else SR(value)


class _Field(Scalars):
    """The common base of the exact fields, in which division is as cheap as a product."""

    def divides_cheaply(self, value: Any) -> bool:
        return self.is_nonzero(innermost(value))


class Rationals(_Field):
    """FLINT's rational numbers."""

    from_function = staticmethod(NormalForm.rational)
    to_function = staticmethod(NormalForm.of)

    def rational(self, value: fmpq) -> fmpq:
        return value

    def root(self, value: fmpq, index: int) -> fmpq:
        return new_root(NormalForm.of(value), index).rational()

    def denominator(self, value: fmpq) -> int:
        return int(value.q)


class AlgebraicNumbers(_Field):
    """The elements of a Sage number field."""

    def __init__(self, constants: ConstantField) -> None:
        self._field, self.generator = constants.field, constants.field.gen()
        self.from_function = constants.element
        self.to_function = constants.function

    def rational(self, value: fmpq) -> Any:
        return self._field(to_sage(value))

    def root(self, value: Any, index: int) -> Any:
        return self.from_function(new_root(self.to_function(value), index))

    def denominator(self, value: Any) -> int:
        return lcm(*(int(part.denom()) for part in list(value)))


def exact_numbers(generators: Collection[Symbol]) -> Rationals | AlgebraicNumbers:
    """Return the scalars of the number field that some algebraic numbers generate."""
    return AlgebraicNumbers(constant_field(generators)) if generators else Rationals()


class Residues(_Field):
    """
    Integers modulo a prime ``p = 120120 m + 1``, so that -1 and the primes up to 13 are squares.

    The exponentials of angles lie in the multiplicative subgroup whose order is the largest prime
    factor of p - 1. There every angle can be divided by an integer.
    """

    _STEP = 120120

    def __init__(self, prime: int) -> None:
        self.prime = prime
        self._order = _largest_factor(prime - 1)

    @staticmethod
    def holding(generators: Iterable[Symbol], first: int | None = None) -> Iterator[Residues]:
        """
        Yield, in a fixed order, the residue fields in which the algebraic numbers among
        ``generators`` exist and obey their relations. The prime ``first`` is tried before the
        others.
        """
        ring = ring_on(frozenset(generator for generator in generators if generator.is_number))
        is_suitable = first is not None and Residues._is_suitable(first)
        for prime in chain([first] * is_suitable, map(_prime, count())):
            residues = Residues(prime)  # type: ignore[arg-type]
            try:
                values = [
                    residues.algebraic(g)
                    if isinstance(g, Algebraic)
                    else residues.sqrt(residues.rational(fmpq(g.square)))  # type: ignore[attr-defined]
                    for g in ring.generators
                ]
                if all(residues.polynomial(e.polynomial, values) == 0 for e in ring.equations):
                    yield residues
            except (UnluckyPoint, ZeroDivisionError):
                continue

    @staticmethod
    def _is_suitable(prime: int) -> bool:
        return (
            prime % Residues._STEP == 1
            and 1 < prime < 2**63
            and fmpz(prime).is_prime()
            and _largest_factor(prime - 1) > 2**30
        )

    def rational(self, value: fmpq) -> nmod:
        return nmod(value.p, self.prime) / nmod(value.q, self.prime)

    def root(self, value: nmod, index: int) -> nmod:
        if index > 2:
            roots = nmod_poly([-value, *[0] * (index - 1), 1], self.prime).roots()
            if not roots:
                raise UnluckyPoint
            return min((root for root, _ in roots), key=int)
        try:
            root = value.sqrt()
        except DomainError:
            raise UnluckyPoint from None
        return min(root, -root, key=int)

    def algebraic(self, generator: Algebraic) -> nmod:
        coefficients = [self.rational(to_flint(c)) for c in generator.value.minpoly()]
        roots = sorted((root for root, _ in nmod_poly(coefficients, self.prime).roots()), key=int)
        if not roots:
            raise UnluckyPoint
        # Varying the choice with the prime lets some prime respect the relations among numbers.
        return roots[hash((self.prime, *map(int, coefficients), generator.conjugate)) % len(roots)]

    def cos_sin(self, angle: nmod, level: int) -> tuple[nmod, nmod]:
        phase = self._power(2, angle, level)
        return (phase + 1 / phase) / 2, (phase - 1 / phase) / (2 * self.sqrt(nmod(-1, self.prime)))

    def exp(self, angle: nmod, level: int) -> nmod:
        return self._power(3, angle, level)

    def _power(self, base: int, angle: nmod, level: int) -> nmod:
        """Return the stand-in for the exponential of ``angle / level``, as a power of ``base``."""
        turn = int(angle) * pow(level, -1, self._order) % self._order
        return nmod(base, self.prime) ** ((self.prime - 1) // self._order * turn)

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> nmod:
        """
        Return a pseudorandom residue: a generic function has unrelated values and derivatives.
        """
        random = Random(repr((name, list(map(int, arguments)), tuple(orders))))
        return nmod(random.randrange(self.prime), self.prime)

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> nmod:
        return self.rational(polynomial(*(fmpq(int(value or 0)) for value in values)))


#: The number of primes 120120 m + 1, at the start of the sequence, for which m is prime too.
_PRIMES_WITH_PRIME_M = 16


@cache
def _largest_factor(number: int) -> int:
    return max(int(factor) for factor, _ in fmpz(number).factor())


@cache
def _prime(index: int) -> int:
    """
    Return the prime with this index in the fixed sequence of moduli 120120 m + 1.

    The first few have a prime m, as do the moduli in the certificates of stored format 1. The later
    ones fill every residue class, so that any algebraic number exists modulo some of them.
    """
    first = _prime(index - 1) // Residues._STEP + 1 if index else 2**45
    multiples = (m for m in count(first) if index >= _PRIMES_WITH_PRIME_M or fmpz(m).is_prime())
    return next(filter(Residues._is_suitable, (Residues._STEP * m + 1 for m in multiples)))


class Balls(Scalars):
    """Complex balls at FLINT's working precision."""

    _FEW_TERMS = 200
    _WAVES = 5

    def rational(self, value: fmpq) -> acb:
        return acb(value)

    def root(self, value: acb, index: int) -> acb:
        if value.real < 0 and value.imag.contains(0) and not value.imag.is_zero():
            raise UnluckyPoint  # the ball lies across the branch cut
        return _ball_root(value, index)

    def algebraic(self, generator: Algebraic) -> acb:
        field, parts = ComplexIntervalField(ctx.prec), []
        for part in (generator.value.real(), generator.value.imag()):
            ends = field(part).real().endpoints() if part != 0 else (field(0).real().center(),) * 2
            low, high = (arb(to_flint(end.exact_rational())) for end in ends)
            parts.append(low.union(high))
        return acb(*parts)

    def cos_sin(self, angle: acb, level: int) -> tuple[acb, acb]:
        return (angle / level).cos(), (angle / level).sin()

    def exp(self, angle: acb, level: int) -> acb:
        return (angle / level).exp()

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> acb:
        """
        Evaluate a fixed sum of plane waves in place of the unknown function. An expression that is
        nonzero for this one choice is not identically zero.
        """
        random, result = Random(name), acb(0)
        for _ in range(self._WAVES):
            shift, *rates = (fmpq(random.randrange(1, 10**6), 300_007) for _ in (0, *orders))
            phase = add_up([acb(shift), *map(mul, arguments, rates)]) + acb.pi() * sum(orders) / 2
            result += phase.cos() * prod(map(pow, rates, orders))
        return result

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> acb:
        if len(polynomial) > self._FEW_TERMS:  # FLINT substitutes exact values much faster
            exact = {
                i: value.real.fmpq()
                for i, value in enumerate(values)
                if value is not None and value.is_exact() and value.imag == 0
            }
            polynomial = polynomial.subs(exact)
        return super().polynomial(polynomial, values)

    def is_nonzero(self, value: acb) -> bool:
        return not value.contains(0)


class RoundedBalls(Balls):
    """
    Balls that take a radicand to be real if its imaginary part may be zero. The results are
    estimates, and prove nothing.
    """

    def root(self, value: acb, index: int) -> acb:
        return _ball_root(acb(value.real) if value.imag.contains(0) else value, index)


def _ball_root(value: acb, index: int) -> acb:
    return value.sqrt() if index == 2 else value.root(index)


class Arrays(Scalars):
    """NumPy arrays of floating-point numbers, complex where need be."""

    #: The most terms times points that one vectorised step handles.
    _BLOCK = 200_000

    def __init__(self) -> None:
        self._tables: dict[int, tuple[fmpq_mpoly, Any, Any]] = {}
        #: A mask of the points where a sum has cancelled to less than nine good digits, or where a
        #: radicand lies close to the branch cut.
        self.doubtful: Any = False
        #: Whether an exponential was taken, whose powers can overflow in a finite fraction.
        self.may_overflow = False

    def _table(self, polynomial: fmpq_mpoly) -> tuple[Any, Any]:
        """Return the exponents and the coefficients of a polynomial as arrays."""
        if id(polynomial) not in self._tables:
            if len(self._tables) > 1000:
                self._tables.clear()
            coefficients = numpy.array([self.rational(c) for c in polynomial.coeffs()])
            exponents = numpy.array(polynomial.monoms(), dtype=int)
            self._tables[id(polynomial)] = polynomial, exponents, coefficients
        return self._tables[id(polynomial)][1:]

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> Any:
        if polynomial.is_constant():
            return super().polynomial(polynomial, values)
        exponents, coefficients = self._table(polynomial)
        used = [i for i, degree in enumerate(polynomial.degrees()) if degree]
        arrays = numpy.broadcast_arrays(*(values[i] for i in used))
        powers = [
            numpy.vander(a.ravel(), exponents[:, i].max() + 1, True)
            for i, a in zip(used, arrays, strict=True)
        ]
        step = max(self._BLOCK // max(arrays[0].size, 1), 1)
        result = size = numpy.zeros(arrays[0].size)
        for start in range(0, len(coefficients), step):
            block = slice(start, start + step)
            factors = (table[:, exponents[block, i]] for i, table in zip(used, powers, strict=True))
            terms = prod(factors, start=coefficients[block])
            result, size = result + terms.sum(axis=1), size + abs(terms).sum(axis=1)
        self.doubtful = self.doubtful | (size > 1e6 * abs(result)).reshape(arrays[0].shape)
        return result.reshape(arrays[0].shape)

    def sum(self, values: Sequence[Any]) -> Any:
        result, size = add_up(values), add_up(list(map(abs, values)))
        self.doubtful = self.doubtful | ~(size <= 1e6 * abs(result))  # also where poles cancel
        return result

    def rational(self, value: fmpq) -> Any:
        return numpy.float64(int(value.p) / int(value.q))

    def root(self, value: Any, index: int) -> Any:
        is_near_cut = (numpy.real(value) < 0) & (abs(numpy.imag(value)) < 1e-6 * abs(value))
        self.doubtful = self.doubtful | (
            is_near_cut & (abs(numpy.imag(value)) > 1e-13 * abs(value))
        )
        value = real_if_close(value)
        return numpy.emath.sqrt(value) if index == 2 else numpy.emath.power(value, 1 / index)

    def algebraic(self, generator: Algebraic) -> Any:
        return real_if_close(complex(generator.value))

    def cos_sin(self, angle: Any, level: int) -> tuple[Any, Any]:
        return numpy.cos(angle / level), numpy.sin(angle / level)

    def exp(self, angle: Any, level: int) -> Any:
        self.may_overflow = True
        return numpy.exp(angle / level)

    def is_nonzero(self, value: Any) -> bool:
        return True


def real_if_close(value: Any) -> Any:
    """Drop an imaginary part that is only rounding error."""
    is_real = numpy.abs(numpy.imag(value)) <= 1e-7 * numpy.abs(value)
    return numpy.real(value) if numpy.all(is_real | numpy.isnan(value)) else value


class Jets(Scalars):
    """
    The scalars of ``base``, together with their jets (values with first derivatives) of the given
    ``level``. Levels tell nested differentiations apart.
    """

    def __init__(self, base: Scalars, level: int) -> None:
        self._base = base
        self._level = level
        self.rational = base.rational  # type: ignore[method-assign]
        self.algebraic = base.algebraic  # type: ignore[method-assign]
        self.accelerated = base.accelerated  # type: ignore[method-assign]

    def varies(self, value: Any) -> bool:
        """Return whether a value is a jet of this level, and not a constant for it."""
        return isinstance(value, Jet) and value.level == self._level

    def root(self, value: Any, index: int) -> Any:
        if not self.varies(value):
            return self._base.root(value, index)
        root = self._base.root(value.value, index)
        return value.chain(root, root ** (1 - index) / index)

    def exp(self, angle: Any, level: int) -> Any:
        if not self.varies(angle):
            return self._base.exp(angle, level)
        value = self._base.exp(angle.value, level)
        return angle.chain(value, value / level)

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> Any:
        def derivative(by: int | None, centre: Sequence[Any]) -> Any:
            return self._base.unknown(name, centre, [n + (i == by) for i, n in enumerate(orders)])

        return self._by_chain_rule(derivative, arguments)

    def cos_sin(self, angle: Any, level: int) -> tuple[Any, Any]:
        if not self.varies(angle):
            return self._base.cos_sin(angle, level)
        cosine, sine = self._base.cos_sin(angle.value, level)
        return angle.chain(cosine, -sine / level), angle.chain(sine, cosine / level)

    def is_nonzero(self, value: Any) -> bool:
        return self._base.is_nonzero(innermost(value))

    def polynomial(self, polynomial: fmpq_mpoly, values: Sequence[Any]) -> Any:
        def derivative(by: int | None, centre: Sequence[Any]) -> Any:
            return self._base.polynomial(
                polynomial if by is None else polynomial.derivative(by), centre
            )

        return self._by_chain_rule(derivative, values)

    def _by_chain_rule(
        self, derivative: Callable[[int | None, Sequence[Any]], Any], values: Sequence[Any]
    ) -> Any:
        """
        Return the jet of a function at ``values``. ``derivative(i, centre)`` gives the partial
        derivative by the argument ``i``, and the function itself if ``i`` is ``None``.
        """
        centre = [value.value if self.varies(value) else value for value in values]
        result = derivative(None, centre)
        changes = [
            value.chain(result * 0, derivative(i, centre))
            for i, value in enumerate(values)
            if self.varies(value)
        ]
        return add_up([*changes, result])

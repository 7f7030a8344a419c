"""
Algebraic functions in a normal form, so that equality is decided exactly.

A function is a fraction of FLINT polynomials in *generators*: variables, transcendental functions,
algebraic numbers and roots (see :mod:`.symbols`). The numerator is reduced modulo the equations of
the algebraic generators, such as ``sin(t)^2 = 1 - cos(t)^2``. The denominator is cleared of those
generators by multiplying with conjugates, is monic, and is coprime to the numerator. Functions are
then compared term by term. Roots that depend on each other need more than this; see "Equality" in
doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from typing import Any, Union

from flint import fmpq, fmpq_mpoly, fmpz

from ..._runtime.errors import ZeroDivisorError
from ..._runtime.limits import check_limit
from ..kernel.guarded import gcd_with_cofactors
from ..kernel.matrices import solve
from ..kernel.products import check_power, multiply
from ..kernel.terms import from_terms, terms_in
from .ring import Ring, join, ring_on
from .symbols import (
    Algebraic,
    Angle,
    Applied,
    Cosine,
    Elementary,
    Exponential,
    Root,
    Sine,
    Symbol,
    Unknown,
    Variable,
)

Operand = Union["NormalForm", int, fmpz, fmpq]
RATIONAL = (int, fmpz, fmpq)
#: A common denominator of up to this many terms is computed where it gives a tidier answer.
SMALL_DENOMINATOR = 2000
#: A common denominator of up to this many terms is computed to see whether some poles cancel.
LARGE_DENOMINATOR = 100_000
#: Roots that are nested up to this depth are cleared from a denominator of any degree.
_SHALLOW = 7
#: A simple fraction: its numerator, and the factors of its denominator with their exponents.
Summand = tuple["NormalForm", Sequence[tuple["NormalForm", int]]]


class NormalForm:
    """
    A reduced fraction over a :class:`Ring`, with a monic denominator that is free of algebraic
    generators.

    An operation on functions over different rings takes place in the smallest ring that holds both.
    """

    __slots__ = ("denominator", "numerator", "ring")
    __hash__ = None  # type: ignore[assignment]

    def __init__(
        self, ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None
    ) -> None:
        """Wrap a fraction that is in normal form already. For others, use :meth:`fraction`."""
        self.ring = ring
        self.numerator = numerator
        self.denominator = ring.one if denominator is None else denominator

    @staticmethod
    def fraction(
        ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None
    ) -> NormalForm:
        """Return the normal form of a fraction whose denominator has no algebraic generator."""
        return NormalForm.reduced(ring, numerator, denominator)._without_unused_radicals()

    @staticmethod
    def reduced(
        ring: Ring, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None
    ) -> NormalForm:
        """Return the normal form like :meth:`fraction`, but keep unused roots in the ring."""
        numerator = ring.reduce(numerator)
        if denominator is not None and not denominator.is_one():
            _, numerator, denominator = gcd_with_cofactors(numerator, denominator)
            if (scale := denominator.leading_coefficient()) != 1:
                numerator, denominator = numerator / scale, denominator / scale
        return NormalForm(ring, numerator, denominator)

    @staticmethod
    def of(value: Operand | Symbol) -> NormalForm:
        """Return a rational number or a generator as a function."""
        if isinstance(value, NormalForm):
            return value
        if isinstance(value, Symbol):
            ring = ring_on(frozenset([value]))
            return NormalForm(ring, ring.gen(value))
        return NormalForm(_RATIONALS, _RATIONALS.one * value)

    # Inspection

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (NormalForm, *RATIONAL)):
            return NotImplemented
        left, right = unify([self, NormalForm.of(other)])
        return bool(left.numerator == right.numerator and left.denominator == right.denominator)

    def __len__(self) -> int:
        return len(self.numerator) + len(self.denominator) - 1

    def generators(self) -> list[Symbol]:
        """Return the generators that occur."""
        degrees = zip(self.numerator.degrees(), self.denominator.degrees(), strict=True)
        return [g for g, pair in zip(self.ring.generators, degrees, strict=True) if max(pair) > 0]

    def variables(self) -> set[Variable]:
        """Return the variables that occur, also inside roots and other functions."""
        return {variable for generator in self.generators() for variable in generator.variables}

    def possible_variables(self) -> frozenset[Variable]:
        """Return a superset of :meth:`variables`, cheaply, without looking at the terms."""
        return self.ring.variables

    def roots(self) -> list[Root]:
        """Return the roots, other than algebraic numbers, that occur outside a root."""
        if not self.ring.has_roots:
            return []
        return [generator for generator in self.generators() if isinstance(generator, Root)]

    def applied(self) -> list[Applied]:
        """Return the transcendental functions that occur outside a root."""
        if not self.ring.applied:
            return []
        return [generator for generator in self.generators() if isinstance(generator, Applied)]

    def is_number(self) -> bool:
        """Return whether this function is an algebraic number, that is, has no other generator."""
        return all(generator.is_number for generator in self.generators())

    def is_polynomial(self) -> bool:
        return bool(self.denominator.is_one())

    def rational(self) -> fmpq | None:
        """Return this function as a rational number, if it is one."""
        if len(self.numerator) > 1 or not (
            self.numerator.is_constant() and self.denominator.is_one()
        ):
            return None
        return self.numerator.coefficient(0) if self else fmpq(0)

    def seen_rational(self) -> fmpq | None:
        """Return :meth:`rational` if that needs no reduction of partial fractions, or ``None``."""
        return self.rational()

    def key(self) -> tuple[Any, ...]:
        """Return hashable data; functions with equal keys are equal."""
        trimmed = self.trimmed()
        generators = tuple(generator.text for generator in trimmed.ring.generators)
        return generators, str(trimmed.numerator), str(trimmed.denominator)

    def collect(self, selected: Callable[[Symbol], bool]) -> list[tuple[NormalForm, NormalForm]]:
        """Return the pairs (monomial in the selected generators, its coefficient)."""
        mask = [selected(generator) for generator in self.ring.generators]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for exponents, coefficient in terms_in(self.numerator):
            monomial = tuple(e if chosen else 0 for e, chosen in zip(exponents, mask, strict=True))
            rest = tuple(0 if chosen else e for e, chosen in zip(exponents, mask, strict=True))
            groups.setdefault(monomial, {})[rest] = coefficient
        ring, context = self.ring, self.ring.context
        return [
            (
                NormalForm.fraction(ring, context.from_dict({monomial: 1})),
                NormalForm.fraction(ring, from_terms(context, terms), self.denominator),
            )
            for monomial, terms in groups.items()
        ]

    def parts(self) -> tuple[NormalForm, NormalForm]:
        """Return the numerator and the denominator."""
        return NormalForm(self.ring, self.numerator), NormalForm.fraction(
            self.ring, self.denominator
        )

    def split(self, generator: Symbol) -> tuple[NormalForm, NormalForm]:
        """Return ``a`` and ``b`` in ``a + b*generator``, for a sine or a square root."""
        if generator not in self.ring.position:
            return self, ZERO
        odd, even = divmod(self.numerator, self.ring.gen(generator))
        a, b = (NormalForm.fraction(self.ring, part, self.denominator) for part in (even, odd))
        return a, b

    def at_zero(self, variable: Variable) -> NormalForm:
        """Set a variable to zero. It must occur neither under a root nor as an angle."""
        if variable not in self.ring.position:
            return self
        zero = {self.ring.position[variable]: 0}
        top, bottom = self.numerator.subs(zero), self.denominator.subs(zero)
        if bottom.is_zero():
            raise ZeroDivisionError("a denominator vanishes")
        return NormalForm.fraction(self.ring, top, bottom).trimmed()

    # The function as a sum of fractions: one here, and several in the subclass PartialFractions

    def summands(self) -> list[Summand]:
        return [(self, ())]

    def with_numerators(self, numerators: Sequence[NormalForm]) -> NormalForm:
        """
        Replace the numerators of the :meth:`summands`. Each new numerator must consist of some of
        the terms of the old one.
        """
        return numerators[0]

    def combined(self) -> NormalForm:
        """Return this function as a single fraction."""
        return self

    def denominator_size(self) -> int:
        """Bound the number of terms in the denominator of :meth:`combined`."""
        return len(self.denominator)

    def simplest(self) -> NormalForm:
        """
        Return this function as a plain ``NormalForm`` if it visibly has no wall, or else as is.
        """
        return self

    # Change of ring

    def over(self, ring: Ring) -> NormalForm:
        """Return this function over another ring that holds it."""
        if ring is self.ring:
            return self
        numerator = ring.include(self.numerator, self.ring)
        denominator = ring.include(self.denominator, self.ring)
        if ring.algebraics or ring.refines(self.ring):
            return NormalForm.reduced(ring, numerator, denominator)
        return NormalForm(ring, numerator, denominator)

    def trimmed(self) -> NormalForm:
        """Return this function over the smallest ring."""
        return self.over(ring_on(frozenset(self.generators())))

    def refined(self, angle: Angle, level: int) -> NormalForm:
        """Return this function over a ring with the sine and cosine of ``angle / level``."""
        return self.over(join(self.ring, ring_on(frozenset([Cosine(angle, level)]))))

    def _without_unused_radicals(self) -> NormalForm:
        ring = self.ring
        if not ring.radicals:
            return self
        degrees = self.numerator.degrees()
        unused = [ring.generators[i] for i in ring.radicals if degrees[i] <= 0]
        return self.over(ring_on(frozenset(ring.generators).difference(unused))) if unused else self

    # Arithmetic

    def __neg__(self) -> NormalForm:
        return NormalForm(self.ring, -self.numerator, self.denominator)

    def __add__(self, other: Operand) -> NormalForm:
        if isinstance(other, RATIONAL):
            return NormalForm(
                self.ring, self.numerator + self.denominator * other, self.denominator
            )
        if not isinstance(other, NormalForm):
            return NotImplemented
        if not (self and other):
            return self or other
        left, right = unify([self, other])
        return left.plus(right)._without_unused_radicals()

    __radd__ = __add__

    def plus(self, other: NormalForm) -> NormalForm:
        """Add a single fraction over the same ring, and keep that ring."""
        if self.denominator.is_one() and other.denominator.is_one():
            return NormalForm(self.ring, self.numerator + other.numerator)
        common, own_rest, other_rest = gcd_with_cofactors(self.denominator, other.denominator)
        numerator = multiply(self.numerator, other_rest) + multiply(other.numerator, own_rest)
        lost, numerator, left = gcd_with_cofactors(numerator, common)
        rest = other.denominator if lost.is_one() else multiply(left, other_rest)
        return NormalForm(self.ring, numerator, multiply(own_rest, rest))

    def __sub__(self, other: Operand) -> NormalForm:
        return self + -other

    def __rsub__(self, other: Operand) -> NormalForm:
        return -self + other

    def __mul__(self, other: Operand) -> NormalForm:
        if isinstance(other, RATIONAL):
            if other == 1:
                return self
            return (
                NormalForm(self.ring, self.numerator * other, self.denominator) if other else ZERO
            )
        if not isinstance(other, NormalForm):
            return NotImplemented
        for number, function in ((self, other), (other, self)):
            if (value := number.rational()) is not None:
                return function * value
        left, right = unify([self, other])
        return left.times(right)._without_unused_radicals()

    __rmul__ = __mul__

    def times(self, other: NormalForm | fmpq) -> NormalForm:
        """Multiply by a nonzero number or a single fraction over the same ring; keep that ring."""
        ring = self.ring
        if not isinstance(other, NormalForm):
            return NormalForm(ring, self.numerator * other, self.denominator)
        if self.denominator.is_one() and other.denominator.is_one():
            return NormalForm(ring, ring.reduce(multiply(self.numerator, other.numerator)))
        left_top, right_bottom = _cancel(self.numerator, other.denominator)
        right_top, left_bottom = _cancel(other.numerator, self.denominator)
        numerator, denominator = multiply(left_top, right_top), multiply(left_bottom, right_bottom)
        if (reduced := ring.reduce(numerator)) is not numerator:
            numerator, denominator = _cancel(reduced, denominator)
        return NormalForm(ring, numerator, denominator)

    def __truediv__(self, other: Operand) -> NormalForm:
        if not isinstance(other, (NormalForm, *RATIONAL)):
            return NotImplemented
        return self * NormalForm.of(other).inverse()

    def __rtruediv__(self, other: Operand) -> NormalForm:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> NormalForm:
        check_limit("exponent", exponent)
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent <= 1:
            return self if exponent else ONE
        check_power(self.numerator, exponent)
        check_power(self.denominator, exponent)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> NormalForm:
        if not self:
            raise ZeroDivisionError("division by zero")
        if (cofactor := self._cofactor()) is not None:
            self.check_nesting()
            if not (product := self * cofactor):
                raise ZeroDivisorError
            return cofactor * product.inverse()
        scale = self.numerator.leading_coefficient()
        return NormalForm(self.ring, self.denominator / scale, self.numerator / scale)

    def check_nesting(self) -> None:
        """
        Raise ``TooLargeError`` if clearing the roots of this function would give too high a degree.

        Each root that is cleared from inside another doubles the degree.
        """
        if (nesting := max((root.nesting for root in self.roots()), default=0)) > _SHALLOW:
            what = f"the degree {{}} of a denominator that is cleared of {nesting} nested roots"
            check_limit("exponent", int(self.numerator.total_degree() + 2) << nesting, what)

    def norm(self) -> NormalForm:
        """
        Multiply the numerator by its conjugates until it is free of sines, roots and algebraic
        numbers, and return that polynomial.

        The result vanishes wherever the numerator does. It is zero for a zero divisor.
        """
        function = self.parts()[0]
        while (cofactor := function._cofactor()) is not None:
            function *= cofactor.parts()[0]
        return function

    def _cofactor(self) -> NormalForm | None:
        """
        Return a factor whose product with the numerator is free of its deepest algebraic generator,
        or ``None`` if the numerator has no such generator.

        For a sine or a square root ``g``, the factor is the conjugate ``a - b g`` of ``a + b g``,
        without the common factor of ``a`` and ``b``. For an algebraic number of higher degree, it
        is the inverse of the numerator, found from a linear system.
        """
        ring, degrees = self.ring, self.numerator.degrees()
        if (equation := next((e for e in ring.equations if degrees[e.position] > 0), None)) is None:
            return None
        gen = ring.context.gen(equation.position)
        if not isinstance(generator := ring.generators[equation.position], Algebraic):
            if equation.degree == 2:
                odd, even = divmod(self.numerator, gen)
                _, even, odd = gcd_with_cofactors(even, odd)
                return NormalForm(ring, even - odd * gen)
            if not self.numerator % gen ** (exponent := int(degrees[equation.position])):
                return NormalForm(ring, gen ** (equation.degree - exponent))
            assert isinstance(generator, Root)
            return self._other_conjugates(generator)
        powers = [gen**e for e in range(equation.degree)]
        images = [ring.reduce(self.numerator * power) for power in powers]
        rows = [
            [NormalForm.fraction(ring, image // power % gen) for image in images]
            for power in powers
        ]
        weights = solve(rows, [[ONE]] + [[ZERO]] * (equation.degree - 1))
        return total(
            NormalForm(ring, power) * w for power, (w,) in zip(powers, weights, strict=True)
        )

    def _other_conjugates(self, root: Root) -> NormalForm:
        """
        Return the product of the numerator's other conjugates over a root of odd prime index.

        That product is the adjugate of multiplication by the numerator. The Faddeev-LeVerrier
        recurrence for the characteristic polynomial gives it with no division by a function.
        """
        what = "the square {} of the index of a root in a sum, in a denominator,"
        check_limit("exponent", root.index**2, what)
        top, adjugate = NormalForm(self.ring, self.numerator), ONE
        for k in range(1, root.index):
            product = (top * adjugate).over(self.ring)
            trace = NormalForm(self.ring, product.numerator % self.ring.gen(root)) * root.index
            adjugate = product - trace / k
        return adjugate

    def derivative(self, variable: Variable) -> NormalForm:
        if self.denominator.is_one():
            return _derivative(self.ring, self.numerator, variable)
        top = _derivative(self.ring, self.numerator, variable)
        bottom = _derivative(self.ring, self.denominator, variable)
        reciprocal = NormalForm.fraction(self.ring, self.ring.one, self.denominator)
        return (top - NormalForm(self.ring, self.numerator) * (bottom * reciprocal)) * reciprocal


def _derivative(ring: Ring, polynomial: fmpq_mpoly, variable: Variable) -> NormalForm:
    """Differentiate a polynomial in the generators by the chain rule."""
    return total(
        NormalForm.fraction(ring, polynomial.derivative(position)) * rate
        for position, rate in generator_derivatives(ring, variable)
    )


@lru_cache(maxsize=4096)
def generator_derivatives(ring: Ring, variable: Variable) -> list[tuple[int, NormalForm]]:
    """Return the positions of the generators that vary with a variable, and their derivatives."""
    varying = (pair for pair in enumerate(ring.generators) if variable in pair[1].variables)
    return [
        (position, _derivative_of_generator(generator, variable)) for position, generator in varying
    ]


def _derivative_of_generator(generator: Symbol, variable: Variable) -> NormalForm:
    if isinstance(generator, Root):
        power = generator.power
        power.check_nesting()
        return NormalForm.of(generator) * (power.derivative(variable) / (power * generator.index))
    inner = [argument.derivative(variable) for argument in generator.arguments]
    if isinstance(generator, Unknown):
        return total(NormalForm.of(generator.differentiated(i)) * f for i, f in enumerate(inner))
    if not isinstance(generator, Elementary):
        return ONE
    slope = (inner[0] if inner else ONE) / generator.level
    if isinstance(generator, Exponential):
        return NormalForm.of(generator) * slope
    if isinstance(generator, Sine):
        return NormalForm.of(Cosine(generator.angle, generator.level)) * slope
    return -NormalForm.of(Sine(generator.angle, generator.level)) * slope


def _cancel(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Sequence[fmpq_mpoly]:
    return (
        (numerator, denominator)
        if denominator.is_one()
        else gcd_with_cofactors(numerator, denominator)[1:]
    )


def unify(functions: Sequence[NormalForm]) -> list[NormalForm]:
    """Return the functions over one common ring."""
    ring = reduce(join, (function.ring for function in functions))
    return [function.over(ring) for function in functions]


def total(functions: Iterable[NormalForm]) -> NormalForm:
    """Return the sum, added in a balanced tree to keep the operands small."""
    terms = list(functions) or [ZERO]
    while len(terms) > 1:
        terms = [sum(terms[i : i + 2], ZERO) for i in range(0, len(terms), 2)]
    return terms[0]


_RATIONALS = ring_on(frozenset())
ZERO = NormalForm.of(0)
ONE = NormalForm.of(1)

"""Expressions as people give them, read into functions. No text is ever evaluated."""

from __future__ import annotations

import operator
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from math import prod
from numbers import Number
from typing import Any

from sage.functions.trig import cos, sin
from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .._errors import UndecidedError, ZeroDivisorError
from .._limits import check_limit
from .conjugation import COMPLEX_PARTS
from .domain import REAL, Domain
from .literals import FLOATS, as_list, from_sympy, is_sympy, read_rational
from .normal_form import ONE, NormalForm, total
from .numbers import algebraic_number, in_radicals, to_flint
from .partial_fractions import PartialFractions, power
from .ring import Ring, join, ring_on
from .symbols import Cosine, Transcendental, Variable
from .walls import NO_WALLS, WallVariables

#: The powers of the cosine and the sine in each trigonometric function.
TRIGONOMETRIC = {
    "cos": (1, 0),
    "sin": (0, 1),
    "tan": (-1, 1),
    "cot": (1, -1),
    "sec": (-1, 0),
    "csc": (0, -1),
}
_COMPLEX_FLOATS = (complex, ComplexNumber, ComplexDoubleElement)
_LARGE_PART = 100


def exact_expression(value: Any) -> Any:
    """Return a number, polynomial, fraction or Sage or SymPy expression, free of floats."""
    if isinstance(value, (str, bytes)):
        raise TypeError(
            f"the text {value!r} is not an expression; build one from symbolic variables"
        )
    if is_sympy(value):
        return from_sympy(value)
    if isinstance(value, _COMPLEX_FLOATS):
        value = complex(value)
        return exact_expression(value.real) + I * exact_expression(value.imag)
    if isinstance(value, FLOATS) or (isinstance(value, Number) and not hasattr(value, "parent")):
        return SR(QQ(read_rational(value, "a number").as_integer_ratio()))
    if not isinstance(value, Expression):
        try:
            if not hasattr(value, "parent"):
                raise TypeError
            value = SR(value)
        except TypeError:
            raise TypeError(f"{value!r} is not an algebraic expression") from None
    if value.is_relational():
        raise TypeError(f"{value} is an equation, not an expression")
    return _without_floats(SR(value), {})[0]


def _without_floats(expression: Any, large: dict[int, tuple[Any, Any]]) -> tuple[Any, int]:
    """Return also the number of parts visited. A ``large`` part is visited once, by its hash."""
    if expression.is_numeric():
        number = expression.pyobject()
        if isinstance(number, AlgebraicNumber_base):  # these print as decimals
            return in_radicals(QQbar(number)), 1
        is_float = isinstance(number, FLOATS + _COMPLEX_FLOATS)
        return exact_expression(number) if is_float else expression, 1
    known = large.get(hash(expression))
    if known is not None and known[0].is_trivially_equal(expression):
        return known[1], _LARGE_PART
    operands = expression.operands()
    found = [_without_floats(operand, large) for operand in operands]
    exact, visits = [part for part, _ in found], 1 + sum(count for _, count in found)
    result = (
        expression if all(map(operator.is_, operands, exact)) else expression.operator()(*exact)
    )
    if visits >= _LARGE_PART:
        large[hash(expression)] = expression, result
    return result, visits


def read_symbols(values: Any, what: str) -> list[Variable]:
    """Return the variables in a list of symbols, or the one symbol given."""
    symbols = [exact_expression(value) for value in as_list(values)]
    for symbol in symbols:
        if not symbol.is_symbol():
            raise TypeError(f"{what} must be symbolic variables, and {symbol} is not one")
    return [Variable(str(symbol)) for symbol in symbols]


class Reader:
    """
    Reads exact expressions.

    - ``symbols`` -- the meaning of each name; by default every name is a variable
    - ``angles`` -- the variables that may stand inside trigonometric functions
    - ``domain`` -- what is known to be positive
    - ``walls`` -- the variables in which the result is kept in partial fractions
    """

    def __init__(
        self,
        symbols: Mapping[str, NormalForm] | None = None,
        angles: Collection[Variable] = (),
        domain: Domain = REAL,
        walls: WallVariables = NO_WALLS,
    ) -> None:
        self._symbols = symbols
        self._angles = angles
        self._domain = domain
        self._walls = walls
        #: The parts of the current expression, by their hashes. A power of a matrix repeats them.
        self._parts: dict[int, tuple[Any, NormalForm]] = {}

    def __call__(self, expression: Any) -> NormalForm:
        try:
            function = self._part(expression).simplest()
            return function if isinstance(function, PartialFractions) else function.trimmed()
        finally:
            self._parts.clear()

    def _part(self, expression: Any) -> NormalForm:
        known = self._parts.get(key := hash(expression))
        if known is None or not known[0].is_trivially_equal(expression):
            known = self._parts[key] = expression, self._read(expression)
        return known[1]

    def _read(self, expression: Any) -> NormalForm:
        if expression.is_symbol():
            return self._symbol(str(expression))
        operation, operands = expression.operator(), expression.operands()
        if operation is add_vararg:
            return total(map(self._part, operands))
        if operation is mul_vararg:
            return prod(map(self._part, operands), start=ONE)
        try:
            if (
                operation is operator.pow
                and operands[1].is_numeric()
                and operands[1].pyobject() in QQ
            ):
                return self._power(expression, operands[0], QQ(operands[1].pyobject()))
            if not expression.variables():
                return self._constant(expression)
            if str(operation) in TRIGONOMETRIC:
                pair = self._cos_sin(operands[0], expression)
                return prod(map(self._raised, pair, TRIGONOMETRIC[str(operation)]), start=ONE)
        except ZeroDivisorError as error:
            raise UndecidedError(f"in {expression}: {error}") from None
        except ZeroDivisionError:
            raise ValueError(f"{expression} divides by zero") from None
        if str(operation) in COMPLEX_PARTS:
            return COMPLEX_PARTS[str(operation)](self._part(operands[0]), self._domain)
        raise ValueError(
            f"{expression} is not algebraic: use rational functions, square roots, "
            "and trigonometric functions of angles"
        )

    def _symbol(self, name: str) -> NormalForm:
        if self._symbols is None:
            return NormalForm.of(Variable(name))
        if name not in self._symbols:
            known = ", ".join(self._symbols)
            raise ValueError(f"unknown symbol {name}: the symbols of this system are {known}")
        return self._symbols[name].over(self._ring)

    @cached_property
    def _ring(self) -> Ring:
        """One for all the symbols, so that parts need not be moved from ring to ring."""
        return reduce(join, (f.ring for f in (self._symbols or {}).values()))

    def _constant(self, expression: Any) -> NormalForm:
        if expression.is_numeric() and expression.pyobject() in QQ:
            return NormalForm.of(to_flint(expression.pyobject()))
        try:
            return algebraic_number(QQbar(expression), expression)
        except (TypeError, ValueError, NotImplementedError):
            return self._transcendental(expression)

    def _transcendental(self, expression: Any) -> NormalForm:
        raise ValueError(f"{expression} is not an algebraic number; use a parameter in its place")

    def _power(self, expression: Any, base: Any, exponent: Any) -> NormalForm:
        check_limit("exponent", exponent)
        value, index = self._part(base), int(exponent.denom())
        if index > 1 and value.is_number() and (index > 2 or value.rational() is None):
            return self._constant(expression)
        if index & (index - 1):
            raise ValueError(
                f"{expression} is not supported: the only roots of variables are square roots"
            )
        while index > 1:
            value, index = self._domain.sqrt(value), index // 2
        return self._raised(value, int(exponent.numer()))

    def _raised(self, base: NormalForm, exponent: int) -> NormalForm:
        return power(base, exponent, self._walls)

    def _cos_sin(self, argument: Any, whole: Any) -> tuple[NormalForm, NormalForm]:
        """Expand the cosine and sine of a rational combination of angles and pi."""
        argument, cosine, sine = argument.expand(), ONE, NormalForm.of(0)
        shift = argument
        for symbol in argument.variables():
            angle, multiple = Variable(str(symbol)), argument.coefficient(symbol)
            if angle not in self._angles:
                raise ValueError(
                    f"{whole} is not algebraic, and {symbol} is not an angle of the system"
                )
            if not (multiple.is_numeric() and multiple.pyobject() in QQ):
                break
            shift -= multiple * symbol
            c, s = multiple_angle(angle, read_rational(multiple, "a multiple"))
            cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        if shift.variables() or not (shift / pi).is_numeric():
            raise ValueError(
                f"{whole} is not algebraic: its argument must be a rational combination of angles "
                "and pi"
            )
        c, s = self._part(cos(shift)), self._part(sin(shift))
        return cosine * c - sine * s, sine * c + cosine * s


class ValueReader(Reader):
    """Reads the coordinates of a point, among which pi and other numbers may stand."""

    def _transcendental(self, expression: Any) -> NormalForm:
        if expression.is_infinity() or str(expression) == "NaN":
            raise ValueError(f"{expression} is not a finite number")
        return NormalForm.of(Transcendental(expression))


def multiple_angle(angle: Variable, multiple: Fraction) -> tuple[NormalForm, NormalForm]:
    """Return the cosine and sine of a rational multiple of an angle."""
    check_limit("exponent", multiple.numerator)
    if not multiple:
        return ONE, NormalForm.of(0)
    ring = ring_on(frozenset([Cosine(angle, multiple.denominator)]))
    cosine, sine = ring.multiple_angle(angle, abs(multiple.numerator))
    return NormalForm(ring, cosine), NormalForm(ring, sine if multiple > 0 else -sine)

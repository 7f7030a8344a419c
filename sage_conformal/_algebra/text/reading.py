"""
Reading exact symbolic expressions into normal forms.

The tree of an expression is walked, and each operation is carried out on normal forms. No text is
ever evaluated.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import Any, Self

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..._runtime.errors import UndecidedError, ZeroDivisorError
from ..._runtime.limits import TooLargeError, as_too_large_error
from ..forms.domain import REAL, Domain, check_exponent
from ..forms.elementary import PI, ArgumentError, cos_sin, exponential, unknown
from ..forms.normal_form import ONE, NormalForm, total
from ..forms.numbers import algebraic_number
from ..forms.ring import join
from ..forms.symbols import Transcendental, Variable, named_variable
from ..fractions.partial_fractions import PartialFractions, integer_power
from ..fractions.walls import NO_WALLS, WallVariables
from ..kernel.held import operation_of
from ..kernel.literals import to_flint
from ..kernel.names import unknown_function
from ..values.conjugation import COMPLEX_PARTS

#: Each trigonometric function as cos^a sin^b, by (a, b). The hyperbolic ones have the same powers.
TRIGONOMETRIC = {
    "cos": (1, 0),
    "sin": (0, 1),
    "tan": (-1, 1),
    "cot": (1, -1),
    "sec": (-1, 0),
    "csc": (0, -1),
}


class PoleError(ValueError):
    """An expression divides by zero."""


class Reader:
    """
    Converts exact symbolic expressions to normal forms.

    - ``symbols`` -- the meanings of some names; any other name is a variable
    - ``momenta`` -- the variables that may stand in no transcendental function
    - ``domain`` -- what is known to be positive
    - ``walls`` -- the variables in which the result is kept in partial fractions

    A call takes an expression, and the names of the variables outside ``symbols`` that are
    ``positive``. Sage's assumptions play no part.
    """

    def __init__(
        self,
        symbols: Mapping[str, NormalForm] | None = None,
        momenta: Collection[Variable] = (),
        domain: Domain = REAL,
        walls: WallVariables = NO_WALLS,
    ) -> None:
        self._symbols, self._momenta = symbols or {}, momenta
        self._domain, self._walls = domain, walls
        meanings = self._symbols.values()
        #: Returns a common ring for all the symbols, so that parts need not move from ring to ring.
        self._ring = cache(lambda: reduce(join, (f.ring for f in meanings)))
        #: The subexpressions read so far, by their hashes. An entry of a power of a matrix, for
        #: example, repeats the same ones many times.
        self._parts: dict[int, tuple[Any, NormalForm]] = {}
        self._positive: Collection[str] = ()

    @as_too_large_error("the expression")
    def __call__(self, expression: Any, positive: Collection[str] = ()) -> NormalForm:
        function = self._fresh(positive)._part(expression).simplest()
        return function if isinstance(function, PartialFractions) else function.trimmed()

    def with_phase(self, expression: Any, positive: Collection[str] = ()) -> NormalForm:
        """Read an expression that may have a multiple of pi as a summand."""
        return self._fresh(positive)._phase(expression)

    def _fresh(self, positive: Collection[str]) -> Self:
        """Return a copy of this reader for one expression, so that no state outlasts a call."""
        reader = object.__new__(type(self))
        vars(reader).update(vars(self), _parts={}, _positive=positive)
        return reader

    def _part(self, expression: Any) -> NormalForm:
        known = self._parts.get(key := hash(expression))
        if known is None or not known[0].is_trivially_equal(expression):
            known = self._parts[key] = expression, self._read(expression)
        return known[1]

    def _read(self, expression: Any) -> NormalForm:
        if expression.is_symbol():
            return self._symbol(str(expression))
        operation, operands = operation_of(expression)
        if operation is add_vararg:
            return total(map(self._part, operands))
        if operation is mul_vararg:
            return prod(map(self._part, operands), start=ONE)
        if _is_rational(expression):
            return NormalForm.of(to_flint(expression.pyobject()))
        try:
            if operation is operator.pow and _is_rational(operands[1]):
                return self._power(expression, operands[0], QQ(operands[1].pyobject()))
            if (found := unknown_function(expression)) is not None:
                arguments = [self._argument(self._part(f), expression) for f in operands]
                return unknown(found[0], arguments, found[1])
            if not expression.variables() and (number := self._number(expression)) is not None:
                return number
            return self._function(expression)
        except ZeroDivisorError as error:
            raise UndecidedError(f"in {expression}: {error}") from None
        except ZeroDivisionError:
            raise PoleError(f"{expression} divides by zero") from None
        except ArgumentError as error:
            raise ValueError(f"cannot read {expression}: {error}") from None

    def _symbol(self, name: str) -> NormalForm:
        if name not in self._symbols:
            return NormalForm.of(named_variable(name, self._positive))
        return self._symbols[name].over(self._ring())

    def _number(self, expression: Any) -> NormalForm | None:
        """
        Return a constant expression as an algebraic number, or ``None`` if it is not seen to be
        one.
        """
        try:
            return algebraic_number(QQbar(expression), expression)
        except TooLargeError:
            raise
        except (TypeError, ValueError, NotImplementedError):
            return None

    def _power(self, expression: Any, base: Any, exponent: Any) -> NormalForm:
        value, top, index = self._part(base), int(exponent.numer()), int(exponent.denom())
        check_exponent(Fraction(top, index))
        if index == 1:
            return self._raised(value, top)
        is_irrational = value.is_number() and (index > 2 or value.rational() is None)
        if is_irrational and (number := self._number(expression)) is not None:
            return number
        return self._domain.power(value, Fraction(top, index), self._raised)

    def _raised(self, base: NormalForm, exponent: int) -> NormalForm:
        return integer_power(base, exponent, self._walls)

    def _function(self, expression: Any) -> NormalForm:
        operation, operands = operation_of(expression)
        if (name := str(operation)) in COMPLEX_PARTS:
            return COMPLEX_PARTS[name](self._part(operands[0]), self._domain)
        if name == "real_nth_root" and _is_rational(operands[1]):
            return self._real_root(self._part(operands[0]), int(operands[1]))
        if name == "exp" or name.removesuffix("h") in TRIGONOMETRIC:
            return self._elementary(name, self._argument(self._phase(operands[0]), expression))
        if not expression.variables():
            raise ValueError(
                f"{expression} is not an algebraic number; use a parameter in its place"
            )
        if operation is operator.pow:
            raise ValueError(
                f"cannot read {expression}: an exponent must be a rational number; a power of a "
                "positive coordinate x is an exponential in u, where x = exp(u)"
            )
        raise ValueError(
            f"{expression} is not algebraic: use rational powers, trigonometric, hyperbolic "
            'and exponential functions, or an unknown one such as function("V")'
        )

    def _elementary(self, name: str, argument: NormalForm) -> NormalForm:
        if name == "exp":
            return exponential(argument)
        if name in TRIGONOMETRIC:
            pair = cos_sin(argument)
        else:
            up, down = exponential(argument), exponential(-argument)
            pair = (up + down) / 2, (up - down) / 2
        return prod(map(self._raised, pair, TRIGONOMETRIC[name.removesuffix("h")]), start=ONE)

    def _real_root(self, radicand: NormalForm, index: int) -> NormalForm:
        if not self._domain.is_real(radicand):
            raise ValueError("a real root needs a radicand that is seen to be real")
        if index % 2 == 0 or not radicand:
            return self._domain.power(radicand, Fraction(1, index), self._raised)
        size = self._domain.power(radicand**2, Fraction(index + 1, 2 * index), self._raised)
        return size / radicand

    def _phase(self, expression: Any) -> NormalForm:
        """Read an angle, splitting off a summand that is a numerical multiple of pi."""
        powers = expression.find(SR.wild(0) ** SR.wild(1)) if expression.has(PI.symbol) else None
        if powers is not None and not any(power.has(PI.symbol) for power in powers):
            turns = expression.expand().coefficient(PI.symbol)
            if turns.is_numeric():
                rest = (expression - turns * PI.symbol).expand()
                return self._part(rest) + self._part(turns) * NormalForm.of(PI)
        return self._part(expression)

    def _argument(self, function: NormalForm, whole: Any) -> NormalForm:
        """Return the argument of the transcendental function ``whole``; refuse momenta in it."""
        for variable in function.variables().intersection(self._momenta):
            raise ValueError(
                f"cannot read {whole}: functions must be algebraic in the momenta, such as "
                f"{variable.name}"
            )
        return function.combined()


def _is_rational(expression: Any) -> bool:
    return bool(expression.is_numeric() and expression.pyobject() in QQ)


class ValueReader(Reader):
    """Reads the coordinates of a point, which may contain pi and other transcendental numbers."""

    def _number(self, expression: Any) -> NormalForm:
        if expression.is_infinity() or str(expression) == "NaN":
            raise ValueError(f"{expression} is not a finite number")
        number = super()._number(expression)
        return NormalForm.of(Transcendental(expression)) if number is None else number

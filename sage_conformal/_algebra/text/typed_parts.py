"""
The divisors and roots in a formula that the user typed, recognised again in other functions.

A normal form clears the sines from a denominator, and so turns 1/sin(t + a) into
sin(t - a)/(cos(a)^2 - cos(t)^2). That form is hard to read, and has a false pole at t = a on which
floating point fails. Multiplying a function by a typed divisor shows whether its denominator came
from that divisor, which can then be restored.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from sage.functions.trig import cos, sin

from ..forms.domain import REAL, Domain
from ..forms.normal_form import NormalForm, Summand, unify
from ..fractions.partial_fractions import PartialFractions
from ..kernel.held import held, operation_of, released, without_assumptions
from .reading import Reader

#: A function with more terms than this is left as it is.
_MOST_TERMS = 1000
#: The number of split functions that are cached.
_REMEMBERED = 200
#: The function by which each of these trigonometric functions divides.
_DENOMINATOR_FUNCTIONS = {"tan": cos, "sec": cos, "cot": sin, "csc": sin}


class TypedPart(NamedTuple):
    """A divisor or root as typed, in the held form of ``kernel.held``, and its normal form."""

    held: Any
    function: NormalForm

    @property
    def expression(self) -> Any:
        return released(self.held)


class TypedParts:
    """
    The divisors and roots of a held ``formula``, whose symbols named in ``positive`` are positive.
    """

    def __init__(
        self, formula: Any = None, domain: Domain = REAL, positive: Collection[str] = ()
    ) -> None:
        self._formula, self._read, self._positive = formula, Reader(domain=domain), positive
        self._known: dict[int, tuple[NormalForm, NormalForm, list[TypedPart]]] = {}

    def __bool__(self) -> bool:
        return bool(self.roots or self._divisors)

    def _walk(self) -> Iterator[tuple[Any, list[Any]]]:
        """Yield the operator and the operands of each subexpression."""
        pending = [] if self._formula is None else [self._formula]
        while pending:
            yield (found := operation_of(pending.pop()))
            pending += found[1]

    def _parts(self, expressions: list[Any]) -> list[TypedPart]:
        distinct = {str(expression): expression for expression in expressions}.values()
        return [TypedPart(held(f), self._read(f, self._positive)) for f in distinct]

    @cached_property
    def roots(self) -> list[TypedPart]:
        """The typed roots that the normal form splits into several roots."""
        powers = (operands for operation, operands in self._walk() if operation is operator.pow)
        found = [
            without_assumptions(operator.pow, base, abs(e))
            for base, e in powers
            if e.is_numeric() and not e.is_integer()
        ]
        return [part for part in self._parts(found) if len(part.function.roots()) > 1]

    @cached_property
    def _divisors(self) -> list[TypedPart]:
        """The typed divisors that gain false zeros in the normal form, longest first."""
        found = []
        for operation, operands in self._walk():
            if operation is operator.pow and operands[1].is_integer() and operands[1] < 0:
                found.append(operands[0])
            elif str(operation) in _DENOMINATOR_FUNCTIONS and len(operands) == 1:
                found.append(_DENOMINATOR_FUNCTIONS[str(operation)](operands[0]))
        cleared = [
            part
            for part in self._parts(found)
            if part.function.is_polynomial() and _gains_zeros(part.function)
        ]
        return sorted(cleared, key=lambda part: -len(part.function))

    def split(self, function: NormalForm) -> tuple[NormalForm, list[TypedPart]]:
        """
        Return ``(rest, divisors)``, where the function is ``rest`` over the product of the typed
        ``divisors``. A divisor is taken out only from a single fraction, and only if that lowers
        the degree of the denominator.
        """
        if isinstance(function, PartialFractions) or function.is_polynomial() or not self._divisors:
            return function, []
        if id(function) not in self._known:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            self._known[id(function)] = function, *self._split(function)
        return self._known[id(function)][1:]

    def _split(self, function: NormalForm) -> tuple[NormalForm, list[TypedPart]]:
        found = []
        for part in self._divisors if len(function) <= _MOST_TERMS else ():
            while part.function.variables() <= function.variables():
                rest = function * part.function
                after, before = (f.denominator.total_degree() for f in unify([rest, function]))
                if after >= before or len(rest) > len(function) * len(part.function):
                    break
                function = rest
                found.append(part)
        return function, found

    def summands(self, function: NormalForm) -> list[Summand]:
        """Return the summands of a function; a single fraction is put over the typed divisors."""
        rest, parts = self.split(function)
        return [(rest, [(part.function, 1) for part in parts])] if parts else function.summands()


def _gains_zeros(divisor: NormalForm) -> bool:
    """
    Return whether clearing the sines and roots from a divisor adds zeros, because its norm has new
    factors. A plain sine gains none.
    """
    cleared = [g for g in divisor.generators() if g.depth]
    is_multiple = len(cleared) == 1 and not divisor.numerator % divisor.ring.gen(cleared[0])
    return bool(cleared) and len(divisor) > 1 and not is_multiple

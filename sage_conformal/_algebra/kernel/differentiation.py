"""
Automatic differentiation over any scalars: gradients and Taylor series.

A formula is differentiated by evaluating it on objects that carry derivatives along. A :class:`Jet`
carries a gradient, by the sum, product and chain rules. A :class:`Series` carries the Taylor
coefficients in one variable. The scalars inside need only have arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import add, mul, sub
from typing import Any

from ..._runtime.deadlines import checkpoint


class Jet:
    """
    A value with its first partial derivatives.

    For higher derivatives, the value and the partials are jets themselves, and ``level`` is the
    depth of that nesting. In arithmetic between two jets, the one of lower level counts as a
    constant.
    """

    __slots__ = ("level", "partials", "value")
    __array_ufunc__ = None  # NumPy defers to the reflected operators

    def __init__(self, value: Any, partials: Sequence[Any], level: int) -> None:
        self.value = value
        self.partials = partials
        self.level = level

    @staticmethod
    def variables(values: Sequence[Any]) -> list[Jet]:
        """Return the jets of independent variables at the point ``values``."""
        level = 1 + max((value.level for value in values if isinstance(value, Jet)), default=0)
        zero = values[0] * 0
        return [
            Jet(value, [zero + int(i == j) for j in range(len(values))], level)
            for i, value in enumerate(values)
        ]

    def chain(self, value: Any, slope: Any) -> Jet:
        """Return the jet ``f(self)`` by the chain rule, given the ``value`` and ``slope`` of f."""
        return Jet(value, [partial * slope for partial in self.partials], self.level)

    def map(self, convert: Callable[[Any], Any]) -> Jet:
        """Apply a linear map to the value and the derivatives."""
        return Jet(convert(self.value), [convert(partial) for partial in self.partials], self.level)

    def __neg__(self) -> Jet:
        return self * -1

    def __add__(self, other: Any) -> Jet:
        if type(other) is not Jet or other.level < self.level:
            return Jet(self.value + other, self.partials, self.level)
        if other.level > self.level:
            return other + self
        return Jet(
            self.value + other.value, list(map(add, self.partials, other.partials)), self.level
        )

    __radd__ = __add__

    def __sub__(self, other: Any) -> Jet:
        if type(other) is Jet and other.level == self.level:
            partials = list(map(sub, self.partials, other.partials))
            return Jet(self.value - other.value, partials, self.level)
        return self + -other

    def __rsub__(self, other: Any) -> Jet:
        return -self + other

    def __mul__(self, other: Any) -> Jet:
        if type(other) is not Jet or other.level < self.level:
            return self.chain(self.value * other, other)
        if other.level > self.level:
            return other * self
        a, b = self.value, other.value
        pairs = zip(self.partials, other.partials, strict=False)
        return Jet(a * b, [da * b + a * db for da, db in pairs], self.level)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Jet:
        if isinstance(other, int):
            return self.map(lambda part: part / other)
        return self * other**-1

    def __pow__(self, exponent: int) -> Jet:
        if exponent == 0:
            return self * 0 + 1
        lower = self.value ** (exponent - 1)
        return self.chain(lower * self.value, lower * exponent)


def innermost(value: Any) -> Any:
    """Return the scalar value of a jet, however deeply nested; a scalar is returned as it is."""
    while isinstance(value, Jet):
        value = value.value
    return value


def map_scalars(convert: Callable[[Any], Any], value: Any) -> Any:
    """Apply a linear map to a scalar, or to all the scalars in a jet."""
    if isinstance(value, Jet):
        return value.map(lambda part: map_scalars(convert, part))
    return convert(value)


class Series:
    """A lazy power series: ``rule(n)`` computes the coefficient n, and may use earlier ones."""

    __slots__ = ("known", "memo", "rule")

    def __init__(self, rule: Callable[[int], Any]) -> None:
        self.rule = rule
        self.known: list[Any] = []
        #: A cache for series that are derived from this one.
        self.memo: dict[Any, Series] = {}

    def __getitem__(self, order: int) -> Any:
        known = self.known
        while len(known) <= order:
            checkpoint()
            known.append(self.rule(len(known)))
        return known[order]

    def __add__(self, other: Series) -> Series:
        return Series(lambda n: self[n] + other[n])

    def __sub__(self, other: Series) -> Series:
        return Series(lambda n: self[n] - other[n])

    def __mul__(self, other: Any) -> Series:
        if not isinstance(other, Series):
            return Series(lambda n: self[n] * other)

        def convolution(n: int) -> Any:
            first = self[n] * other[0]
            other[n]
            return sum(map(mul, self.known[:n], other.known[n:0:-1]), first)

        return Series(convolution)

    def __pow__(self, exponent: int) -> Series:
        """Return an integer power of this series. The exponent must not be zero."""
        if exponent < 0:
            return self.unit_power(exponent)
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def unit_power(self, exponent: int) -> Series:
        """
        Return any integer power of a series with an invertible constant term.

        For ``b = a^e``, J. C. P. Miller's recurrence is
        ``n a[0] b[n] = sum(((e + 1) j - n) a[j] b[n - j] for j = 1, ..., n)``.
        """
        reciprocal = self[0] ** -1

        scaled: list[Any] = []  # the ((exponent + 1) j - n) self[j], for j = 1, ..., n

        def rule(n: int) -> Any:
            if n == 0:
                return self[0] ** exponent
            if len(scaled) < n:
                scaled[:] = [*map(sub, scaled, self.known[1:]), self[n] * (exponent * n)]
            return dot(scaled, result.known[::-1]) * reciprocal / n

        result = Series(rule)
        return result


def add_up(terms: Sequence[Any]) -> Any:
    """Return the sum of one or more scalars or series."""
    if isinstance(terms[0], Series):
        return Series(lambda n: add_up([term[n] for term in terms]))
    return sum(terms[1:], terms[0])


def weighted_sum(pairs: Sequence[tuple[Any, Any]]) -> Any:
    """Return the sum of ``term * weight`` over one or more pairs, for scalars or series."""
    if isinstance(pairs[0][0], Series):
        return Series(lambda n: weighted_sum([(term[n], weight) for term, weight in pairs]))
    return add_up(
        [term if type(weight) is int and weight == 1 else term * weight for term, weight in pairs]
    )


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    assert len(left) == len(right)
    return add_up(list(map(mul, left, right)))


def unit_power(base: Any, exponent: int) -> Any:
    """Return a power of an invertible scalar or series."""
    return base.unit_power(exponent) if isinstance(base, Series) else base**exponent

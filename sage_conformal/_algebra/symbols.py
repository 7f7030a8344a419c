"""The symbols that functions are made of: variables, sines and cosines, roots."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.rings.qqbar import QQbar
from sage.symbolic.ring import SR

if TYPE_CHECKING:
    from .normal_form import NormalForm


class Symbol:
    """
    A generator of the ring of a normal form.

    The ``depth`` is 0 for a transcendental generator. An algebraic one is deeper than
    all that its equation mentions, so sorting by ``key`` gives a lexicographic order in
    which those equations are a Gröbner basis.
    """

    #: Whether this is an algebraic number.
    is_number = False

    def __init__(self, depth: int, *identity: Any) -> None:
        self.depth = depth
        self.key = (-depth, type(self).__name__, *identity)
        self._hash = hash(self.key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbol) and self.key == other.key

    def requires(self) -> tuple[Symbol, ...]:
        """Return the symbols that a ring with this one must also hold."""
        return ()


class Variable(Symbol):
    """A coordinate, momentum or parameter; an ``internal`` one is never a user's."""

    def __init__(self, name: str, internal: bool = False) -> None:
        super().__init__(0, not internal, name)
        self.name = name
        self.internal = internal

    @cached_property
    def symbol(self) -> Any:
        return SR.symbol(self.name)


class Transcendental(Variable):
    """A number such as pi among the coordinates of a point."""

    def __init__(self, value: Any) -> None:
        super().__init__(str(value))
        self.symbol = value


class Trigonometric(Symbol):
    """The sine or cosine of ``angle / level``."""

    def __init__(self, depth: int, angle: Variable, level: int) -> None:
        super().__init__(depth, angle.key, level)
        self.angle = angle
        self.level = level

    def requires(self) -> tuple[Symbol, ...]:
        return Cosine(self.angle, self.level), Sine(self.angle, self.level)


class Cosine(Trigonometric):
    def __init__(self, angle: Variable, level: int) -> None:
        super().__init__(0, angle, level)


class Sine(Trigonometric):
    def __init__(self, angle: Variable, level: int) -> None:
        super().__init__(1, angle, level)


class Surd(Symbol):
    """The square root of -1, of a prime, or of a cofactor too large to factor."""

    is_number = True

    def __init__(self, square: int) -> None:
        super().__init__(1, square)
        self.square = self.discriminant = square

    @cached_property
    def value(self) -> Any:
        return QQbar(self.square).sqrt()


class Algebraic(Symbol):
    """An algebraic number of degree above 2, with the ``symbol`` that it prints as."""

    is_number = True

    def __init__(self, value: Any, symbol: Any) -> None:
        polynomial = value.minpoly()
        self.conjugate = polynomial.roots(QQbar, multiplicities=False).index(value)
        super().__init__(2, str(polynomial), self.conjugate)
        self.value = value
        self.symbol = symbol
        integral = polynomial * polynomial.denominator()
        #: A multiple of each prime that ramifies in its field.
        self.discriminant = int(integral.discriminant() * integral.leading_coefficient())


class Root(Symbol):
    """For a radicand ``n/d``, the product of ``d`` and its principal square root."""

    def __init__(self, radicand: NormalForm) -> None:
        self.radicand = radicand.trimmed()
        depths = [generator.depth for generator in self.radicand.ring.generators]
        super().__init__(max([2, *depths]) + 1, self.radicand.key())

    def requires(self) -> tuple[Symbol, ...]:
        return self.radicand.ring.generators


def unused_variable(name: str, taken: Collection[str]) -> Variable:
    while name in taken:
        name += "_"
    return Variable(name)

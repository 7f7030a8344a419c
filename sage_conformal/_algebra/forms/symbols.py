"""The symbols that functions are made of: variables, functions of those, numbers and roots."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any, Self

from sage.rings.qqbar import QQbar

from ..kernel.names import sage_symbol

if TYPE_CHECKING:
    from .normal_form import NormalForm

_LONGEST_TEXT = 5000
#: The symbol of this name is positive without a declaration.
PLANCK_NAME = "hbar"


class Symbol:
    """
    A generator of the ring of a normal form.

    The ``depth`` is 0 for a transcendental generator. An algebraic one is deeper than
    all that its equation mentions, so sorting by ``key`` gives a lexicographic order in
    which those equations are a Gröbner basis.
    """

    #: Whether this is an algebraic number.
    is_number = False
    #: Whether this is a variable that takes positive values alone.
    is_positive = False
    #: The functions inside it.
    arguments: Sequence[NormalForm] = ()

    def __init__(self, depth: int, *identity: Any) -> None:
        self.depth = depth
        self.key = (-depth, type(self).__name__, *identity)
        self._hash = hash(self.key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbol) and self.key == other.key

    @cached_property
    def text(self) -> str:
        """Stands for the key inside others, which would double in length with each nesting."""
        text = repr(self.key)
        return text if len(text) <= _LONGEST_TEXT else sha256(text.encode()).hexdigest()

    @cached_property
    def variables(self) -> frozenset[Variable]:
        """Those on which it depends."""
        return frozenset().union(*(argument.variables() for argument in self.arguments))

    def requires(self) -> tuple[Symbol, ...]:
        """Return the symbols that a ring with this one must also hold."""
        return tuple(g for argument in self.arguments for g in argument.ring.generators)


class Variable(Symbol):
    """
    A coordinate, momentum or parameter; an ``internal`` one is never a user's.

    A variable that was declared ``positive`` differs from the one of the same name and any sign.
    """

    def __init__(self, name: str, internal: bool = False, positive: bool = False) -> None:
        self.name, self.internal = name, internal
        self.is_declared = positive and name != PLANCK_NAME
        self.is_positive = positive or name == PLANCK_NAME
        super().__init__(0, not internal, name, *["positive"] * self.is_declared)

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return frozenset([self])

    @cached_property
    def symbol(self) -> Any:
        return sage_symbol(self.name)


class Transcendental(Variable):
    """A number such as pi among the coordinates of a point."""

    def __init__(self, value: Any) -> None:
        super().__init__(str(value))
        self.symbol = value


class Monomial(Symbol):
    """A product such as ``k*phi``, or 1, in the place of an angle. It generates no ring."""

    def __init__(self, product: NormalForm) -> None:
        self.arguments = (product.trimmed(),)
        super().__init__(0, product.key())


Angle = Variable | Monomial


class Applied(Symbol):
    """A transcendental function, at some arguments."""


class Elementary(Applied):
    """The cosine, sine or exponential of ``angle / level``."""

    def __init__(self, angle: Angle, level: int) -> None:
        super().__init__(int(isinstance(self, Sine)), angle.key, level)
        self.angle, self.level, self.arguments = angle, level, angle.arguments

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return self.angle.variables

    def at(self, level: int) -> Self:
        return type(self)(self.angle, level)


class Exponential(Elementary):
    pass


class Trigonometric(Elementary):
    def requires(self) -> tuple[Symbol, ...]:
        return Cosine(self.angle, self.level), Sine(self.angle, self.level), *super().requires()


class Cosine(Trigonometric):
    pass


class Sine(Trigonometric):
    pass


class Unknown(Applied):
    """A function that has only a name, differentiated so often by each of its arguments."""

    def __init__(self, name: str, arguments: Sequence[NormalForm], orders: Sequence[int]) -> None:
        self.name, self.arguments, self.orders = name, tuple(arguments), tuple(orders)
        super().__init__(0, name, tuple(f.key() for f in arguments), self.orders)

    def differentiated(self, index: int) -> Unknown:
        orders = [order + (i == index) for i, order in enumerate(self.orders)]
        return Unknown(self.name, self.arguments, orders)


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
    """For a radicand ``n/d``, the product of ``d`` and its principal root of a prime ``index``."""

    def __init__(self, radicand: NormalForm, index: int = 2) -> None:
        self.radicand, self.index = radicand.trimmed(), index
        self.arguments = (self.radicand,)
        depths = [generator.depth for generator in self.radicand.ring.generators]
        super().__init__(max([2, *depths]) + 1, self.radicand.key(), index)

    @cached_property
    def nesting(self) -> int:
        """The length of the longest chain of roots of sums that ends in this one."""
        inner = max((root.nesting for root in self.radicand.roots()), default=0)
        return inner + (len(self.radicand) > 1)

    @cached_property
    def power(self) -> NormalForm:
        """The polynomial that this is a root of."""
        top, bottom = self.radicand.parts()
        return top * bottom ** (self.index - 1)


def named_variable(name: str, positive_names: Collection[str]) -> Variable:
    return Variable(name, positive=name in positive_names)


def declared_names(variables: Iterable[Variable]) -> list[str]:
    """Return the names of those that were declared positive, sorted."""
    return sorted(variable.name for variable in variables if variable.is_declared)


def by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables}


def doubly_signed(variables: Collection[Variable]) -> frozenset[str]:
    """Return the names that stand both for a positive variable and for one of any sign."""
    return frozenset(v.name for v in variables if v.is_declared and Variable(v.name) in variables)


def check_one_sign(variables: Collection[Variable]) -> None:
    if names := doubly_signed(variables):
        raise ValueError(
            f"{min(names)} was declared positive for some of these functions, and has any sign in "
            "others; read each of them again in one system, as in M(F.expression())"
        )


def unused_variable(name: str, taken: Collection[str]) -> Variable:
    while name in taken:
        name += "_"
    return Variable(name)

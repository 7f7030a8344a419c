"""
The symbols that functions are made of: variables, transcendental functions, numbers and roots.
"""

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

    The ``depth`` is 0 for a transcendental generator. An algebraic generator is deeper than all
    other generators in its equation. So sorting by ``key`` gives a lexicographic order in which
    those equations are a Gröbner basis.
    """

    #: Whether the symbol is an algebraic number.
    is_number = False
    #: Whether the symbol is a variable that takes only positive values.
    is_positive = False
    #: The functions inside the symbol, such as a radicand or the arguments of an unknown function.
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
        """
        The key as text, or a digest of a long key, for use inside the keys of other symbols.

        Without the digest, keys would double in length with each level of nesting.
        """
        text = repr(self.key)
        return text if len(text) <= _LONGEST_TEXT else sha256(text.encode()).hexdigest()

    @cached_property
    def variables(self) -> frozenset[Variable]:
        """The variables on which this symbol depends."""
        return frozenset().union(*(argument.variables() for argument in self.arguments))

    def requires(self) -> tuple[Symbol, ...]:
        """Return the symbols that a ring with this one must also hold."""
        return tuple(g for argument in self.arguments for g in argument.ring.generators)


class Variable(Symbol):
    """
    A coordinate, momentum or parameter.

    An auxiliary variable is introduced by the package, and never equals a user's variable. A
    variable that was declared ``positive`` differs from the variable of the same name that has any
    sign.
    """

    def __init__(self, name: str, is_auxiliary: bool = False, positive: bool = False) -> None:
        self.name, self.is_auxiliary = name, is_auxiliary
        self.is_declared = positive and name != PLANCK_NAME
        self.is_positive = positive or name == PLANCK_NAME
        super().__init__(0, not is_auxiliary, name, *["positive"] * self.is_declared)

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return frozenset([self])

    @cached_property
    def symbol(self) -> Any:
        return sage_symbol(self.name)


class Transcendental(Variable):
    """A number such as pi, say among the coordinates of a point, treated as one more variable."""

    def __init__(self, value: Any) -> None:
        super().__init__(str(value))
        self.symbol = value


class Monomial(Symbol):
    """
    A product such as ``k*phi``, or the number 1, as the argument of a sine, cosine or exponential.

    It serves only as an angle, and is never itself a generator of a ring.
    """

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
        """Return the same function of ``angle / level``, for another level."""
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
    """An unknown function such as ``V(x, y)``, differentiated ``orders[i]`` times by argument i."""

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
        #: A multiple of each prime that ramifies in the field of this number.
        self.discriminant = int(integral.discriminant() * integral.leading_coefficient())


class Root(Symbol):
    """
    The generator ``d * (n/d)^(1/index)`` for a radicand ``n/d`` and a prime ``index``.

    The root is the principal one. The factor ``d`` makes the generator a root of the polynomial
    ``n * d^(index - 1)``, so that its equation is monic and has no denominator.
    """

    def __init__(self, radicand: NormalForm, index: int = 2) -> None:
        self.radicand, self.index = radicand.trimmed(), index
        self.arguments = (self.radicand,)
        depths = [generator.depth for generator in self.radicand.ring.generators]
        super().__init__(max([2, *depths]) + 1, self.radicand.key(), index)

    @cached_property
    def nesting(self) -> int:
        """The depth of nesting of this root, in which only roots of sums count."""
        inner = max((root.nesting for root in self.radicand.roots()), default=0)
        return inner + (len(self.radicand) > 1)

    @cached_property
    def power(self) -> NormalForm:
        """The polynomial ``n * d^(index - 1)``, which equals this generator to its index."""
        top, bottom = self.radicand.parts()
        return top * bottom ** (self.index - 1)


def named_variable(name: str, positive_names: Collection[str]) -> Variable:
    return Variable(name, positive=name in positive_names)


def declared_names(variables: Iterable[Variable]) -> list[str]:
    """Return the sorted names of the variables that were declared positive."""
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

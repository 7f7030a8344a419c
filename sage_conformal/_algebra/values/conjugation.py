"""Complex conjugates and absolute values of functions of real variables."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from ..._runtime.errors import UndecidedError
from ..forms.domain import Domain, factors
from ..forms.normal_form import ONE, NormalForm
from ..forms.numbers import IMAGINARY_UNIT, algebraic_number
from ..forms.symbols import Algebraic, Root, Surd, Symbol
from ..forms.writing import to_symbolic
from .substitution import rewritten


def conjugate(function: NormalForm, domain: Domain) -> NormalForm:
    if domain.is_real(function):
        return function
    return rewritten(function, {g: _conjugate_generator(g, domain) for g in function.generators()})


def absolute(function: NormalForm, domain: Domain) -> NormalForm:
    def of_factor(f: NormalForm) -> NormalForm:
        sign = domain.known_sign(f)
        return f * sign if sign else domain.sqrt(f * conjugate(f, domain))

    return prod((of_factor(f) ** exponent for f, exponent in factors(function)), start=ONE)


def real_part(function: NormalForm, domain: Domain) -> NormalForm:
    return (function + conjugate(function, domain)) / 2


def imaginary_part(function: NormalForm, domain: Domain) -> NormalForm:
    return (conjugate(function, domain) - function) * IMAGINARY_UNIT / 2


#: The four functions above, by the names that Sage gives them.
COMPLEX_PARTS: dict[str, Callable[[NormalForm, Domain], NormalForm]] = {
    "abs": absolute,
    "conjugate": conjugate,
    "real_part": real_part,
    "imag_part": imaginary_part,
}


def _conjugate_generator(generator: Symbol, domain: Domain) -> NormalForm:
    function = NormalForm.of(generator)
    if domain.is_real(function):
        return function
    if isinstance(generator, Surd):
        return -function
    if isinstance(generator, Algebraic):
        return algebraic_number(generator.value.conjugate())
    if not isinstance(generator, Root):
        raise UndecidedError(
            f"cannot conjugate {to_symbolic(function)}, as its argument is not seen to be real"
        )
    # A root of f times its conjugate is the square of the root of |f|, also where f is negative.
    radicand, index = generator.radicand, generator.index
    square = absolute(radicand, domain)
    if index > 2:
        square = domain.root(square, index) ** 2
    return (function / radicand.parts()[1]) ** (index - 1) * square / radicand * radicand.parts()[1]

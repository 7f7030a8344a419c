"""Complex conjugates and absolute values of functions of real variables."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from .domain import Domain, factors
from .normal_form import ONE, NormalForm
from .numbers import IMAGINARY_UNIT, algebraic_number
from .substitution import rewritten
from .symbols import Algebraic, Root, Surd, Symbol


def conjugate(function: NormalForm, domain: Domain) -> NormalForm:
    if domain.is_real(function):
        return function
    return rewritten(function, {g: _conjugate(g, domain) for g in function.generators()})


def absolute(function: NormalForm, domain: Domain) -> NormalForm:
    def of_factor(f: NormalForm) -> NormalForm:
        sign = domain.factor_sign(f)
        return f * sign if sign else domain.sqrt(f * conjugate(f, domain))

    return prod((of_factor(f) ** exponent for f, exponent in factors(function)), start=ONE)


def real_part(function: NormalForm, domain: Domain) -> NormalForm:
    return (function + conjugate(function, domain)) / 2


def imaginary_part(function: NormalForm, domain: Domain) -> NormalForm:
    return (conjugate(function, domain) - function) * IMAGINARY_UNIT / 2


#: These functions by the names that Sage gives them.
COMPLEX_PARTS: dict[str, Callable[[NormalForm, Domain], NormalForm]] = {
    "abs": absolute,
    "conjugate": conjugate,
    "real_part": real_part,
    "imag_part": imaginary_part,
}


def _conjugate(generator: Symbol, domain: Domain) -> NormalForm:
    function = NormalForm.of(generator)
    if domain.is_real(function):
        return function
    if isinstance(generator, Surd):
        return -function
    if isinstance(generator, Algebraic):
        return algebraic_number(generator.value.conjugate())
    assert isinstance(generator, Root)
    # The conjugate of sqrt(f) is |f| / sqrt(f), also where f is negative.
    radicand = generator.radicand
    return function * (absolute(radicand, domain) / radicand)

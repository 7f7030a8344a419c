"""Complex conjugates and absolute values of functions of real variables."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from .domain import Domain, factors
from .function import ONE, Function
from .generators import Algebraic, Generator, Root, Surd
from .numbers import IMAGINARY_UNIT, algebraic_number
from .substitution import rewritten


def conjugate(function: Function, domain: Domain) -> Function:
    if domain.is_real(function):
        return function
    return rewritten(function, {g: _conjugate(g, domain) for g in function.generators()})


def absolute(function: Function, domain: Domain) -> Function:
    def of_factor(f: Function) -> Function:
        sign = domain.factor_sign(f)
        return f * sign if sign else domain.sqrt(f * conjugate(f, domain))

    return prod((of_factor(f) ** exponent for f, exponent in factors(function)), start=ONE)


def real_part(function: Function, domain: Domain) -> Function:
    return (function + conjugate(function, domain)) / 2


def imaginary_part(function: Function, domain: Domain) -> Function:
    return (conjugate(function, domain) - function) * IMAGINARY_UNIT / 2


#: These functions by the names that Sage gives them.
COMPLEX_PARTS: dict[str, Callable[[Function, Domain], Function]] = {
    "abs": absolute,
    "conjugate": conjugate,
    "real_part": real_part,
    "imag_part": imaginary_part,
}


def _conjugate(generator: Generator, domain: Domain) -> Function:
    function = Function.of(generator)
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

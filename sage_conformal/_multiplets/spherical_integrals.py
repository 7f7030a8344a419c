"""
The integrals of I that section III of the paper builds from multiplets.

Under the flow of I, a rotated coefficient turns at a rate proportional to its projection m. So the
coefficient with m = 0 is conserved, as is a product whose projections add up to zero, and a
quotient of two coefficients with the same m. See "III. Its constants of motion" in
``doc/equations.md``, and "Conventions" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import comb, factorial, prod
from typing import NamedTuple

from flint import fmpq

from .._algebra.forms.normal_form import ONE, NormalForm
from .._algebra.forms.numbers import rational_sqrt
from .._observables.decisions import is_zero
from .._observables.facts import SPHERICAL_INTEGRAL
from .._observables.nodes import Observable, add_observables, horner
from ..so3.wigner import coupled_states
from .coefficients import AngularCoefficients
from .recurrence import apply_delta
from .rotation import CasimirRootPair, eigenfunction, norm


class ScaledIntegral(NamedTuple):
    """A rational integral, and the number that gives it the paper's normalisation."""

    integral: Observable
    scale: NormalForm


def _conserved(integral: Observable, scale: NormalForm) -> ScaledIntegral:
    return ScaledIntegral(integral.with_facts(SPHERICAL_INTEGRAL), scale)


def linear(f: AngularCoefficients) -> ScaledIntegral:
    """Return J_s of the paper's equation (int-lin), as a sum over the c_k, for integer s."""
    terms = [c * w for c, w in zip(f.c[::2], linear_weights(f.two_s // 2), strict=True)]
    return _conserved(horner(terms, f.space.casimir), f.scale / rational_sqrt(factorial(f.two_s)))


def linear_weights(spin: int) -> list[int]:
    """Return the integer coefficients of ``c_(2l) I^(s - l)`` in J_s, for l = 0, ..., s."""
    sign = (-1) ** (spin // 2)
    return [
        sign * _odd_double_factorial(l) * _odd_double_factorial(spin - l) for l in range(spin + 1)
    ]


def linear_by_operator(f: AngularCoefficients) -> ScaledIntegral:
    """Return J_s computed from c_0 alone, by the paper's equation (f-fx)."""
    spin = f.two_s // 2
    weight = fmpq((-1) ** (spin // 2) * _odd_double_factorial(spin), 4**spin * factorial(f.two_s))
    integral = apply_delta(f.c[0], f.two_s) * weight
    return _conserved(integral, f.scale / rational_sqrt(factorial(f.two_s)))


def bilinear(f: AngularCoefficients, j: int) -> ScaledIntegral:
    """Return J_s^m of the paper's equation (Jsm), for m = j - s."""
    a, b = eigenfunction(f, j)
    return _conserved(a**2 + f.space.casimir * b**2, norm(f, j) ** 2 * (-1) ** f.two_s)


def singlet(f: AngularCoefficients) -> ScaledIntegral:
    """Return ``sum_m (-1)^(s - m) f_{s,m} f_{s,-m}``, which is zero for half-integer s."""
    d, c = f.two_s, f.c
    terms = (c[k] * fmpq((-1) ** k, comb(d, k)) * c[d - k] for k in range(d + 1) if d % 2 == 0)
    return _conserved(add_observables(f.space, terms), f.scale**2)


def sum_of_squares(f: AngularCoefficients) -> ScaledIntegral:
    """Return ``sum_m I^(s - m) f_{s,m}^2``."""
    terms = [c**2 * fmpq(1, comb(f.two_s, k)) for k, c in enumerate(f.c)]
    return _conserved(horner(terms, f.space.casimir), f.scale**2)


def blend(f: AngularCoefficients, h: AngularCoefficients, two_s: int) -> ScaledIntegral:
    """
    Return the integral of the paper's equation (Fss).

    The rotated coefficients of ``f`` and ``h`` are coupled to the spin ``two_s/2``. The state with
    m = 0 is conserved, and a power of sqrt(-I) frees it of that root.
    """
    square, states = coupled_states(f.two_s, h.two_s, two_s)
    part = (f.two_s + h.two_s - two_s) // 2 % 2
    terms = (
        eigenfunction(f, j).times(eigenfunction(h, l))[part]
        * (weight * comb(f.two_s, j) * comb(h.two_s, l))
        for (j, l), weight in states[two_s // 2].items()
    )
    square /= comb(two_s, two_s // 2) * 2 ** (f.two_s + h.two_s)
    return _conserved(add_observables(f.space, terms), f.scale * h.scale * rational_sqrt(square))


def multilinear(factors: Sequence[tuple[AngularCoefficients, int]]) -> list[Observable]:
    """
    Return the integrals a and b, where a + b sqrt(-I) is a product of rotated coefficients.

    Each factor is given as a multiplet and its j = m + s, and is multiplied by sqrt(-I)^s.
    """
    if not factors:
        raise ValueError("no factors were given")
    if doubled := sum(2 * j - f.two_s for f, j in factors):
        raise ValueError(f"the projections must add up to zero, not to {Fraction(doubled, 2)}")
    scale = prod((norm(f, j) for f, j in factors), start=ONE)
    parts = reduce(CasimirRootPair.times, (eigenfunction(f, j) for f, j in factors))
    return [(part * scale).with_facts(SPHERICAL_INTEGRAL) for part in parts]


def ratio(f: AngularCoefficients, j: int, h: AngularCoefficients, l: int) -> Observable:
    """Return the quotient of two rotated coefficients, which must have the same m."""
    denominator = eigenfunction(h, l).joined()
    if is_zero(denominator):
        raise ValueError("the rotated coefficient in the denominator is zero")
    power = f.space.casimir_root ** ((h.two_s - f.two_s) // 2)
    quotient = eigenfunction(f, j).joined() / denominator * power * (norm(f, j) / norm(h, l))
    return quotient.with_facts(SPHERICAL_INTEGRAL)


def _odd_double_factorial(count: int) -> int:
    """Return ``(2 count - 1)!!``."""
    return prod(range(1, 2 * count, 2))

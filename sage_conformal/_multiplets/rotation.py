"""
The rotated coefficients of the paper's equation (fx), on which the bracket with I is diagonal.

They are the combinations of the c_k that a Wigner rotation gives, with powers of sqrt(-I) as
weights. The rotated coefficient with m = j - s is
``norm(f, j) * eigenfunction(f, j) / sqrt(-I)^s``. The eigenfunction is kept as a pair
:class:`CasimirRootPair`, so that products of eigenfunctions need no square root.
"""

from __future__ import annotations

from math import comb
from typing import NamedTuple

from flint import fmpq

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.numbers import IMAGINARY_UNIT, rational_sqrt
from .._observables.nodes import Observable, horner
from .._spaces.core.phase_space import space_of
from ..so3.wigner import rotation_weights
from .coefficients import AngularCoefficients


class CasimirRootPair(NamedTuple):
    """The function ``even + odd * sqrt(-I)``, with parts that are free of that root."""

    even: Observable
    odd: Observable

    def times(self, other: CasimirRootPair) -> CasimirRootPair:
        (a, b), (c, d) = self, other
        return CasimirRootPair(a * c - space_of(a).casimir * (b * d), a * d + b * c)

    def joined(self) -> Observable:
        return self.even + self.even.space.casimir_root * self.odd


def norm(f: AngularCoefficients, j: int) -> NormalForm:
    return f.scale * rational_sqrt(fmpq(comb(f.two_s, j), 2**f.two_s))


def eigenfunction(f: AngularCoefficients, j: int) -> CasimirRootPair:
    """Return the rotated coefficient with m = j - s, times ``sqrt(-I)^s / norm(f, j)``."""
    terms = [c * w for c, w in zip(f.c, rotation_weights(f.two_s, j), strict=True)]
    parity, variable = f.two_s % 2, -f.space.casimir
    return CasimirRootPair(
        horner(terms[parity::2], variable), horner(terms[1 - parity :: 2], variable)
    )


def rotated(f: AngularCoefficients, j: int) -> Observable:
    root = f.space.casimir_root
    power = root.sqrt() ** -f.two_s if f.two_s % 2 else root ** (-f.two_s // 2)
    return eigenfunction(f, j).joined() * power * norm(f, j)


def frequency(f: AngularCoefficients, j: int) -> Observable:
    """Return the rate -4 i m sqrt(-I) at which the rotated coefficient with m = j - s turns."""
    return f.space.casimir_root * (IMAGINARY_UNIT * (-2 * (2 * j - f.two_s)))

"""
A multiplet: the angular coefficients of an integral of H.

An integral of spin s = d/2 is ``sum_k c_k p_r^(d-k) / r^k``, where the d + 1 functions c_k are
*angular*: they commute with D and K. The bracket with I maps the c_k to each other by

    {I, c_k} = 2 (k + 1) c_(k+1) - 2 (d - k + 1) I c_(k-1).

See the paper's equations (decomp), (recurrent) and (fs'm), and "Conventions" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import comb

from .._algebra.forms.normal_form import ONE, NormalForm
from .._algebra.forms.numbers import rational_sqrt
from .._observables.nodes import Observable, add_observables
from .._spaces.core.phase_space import space_of
from ..so3.ladder import ladder
from ..so3.wigner import coupled_states
from .radial import from_radial_terms


class AngularCoefficients:
    """
    The ``c[k]`` in the integral ``scale * sum_k c_k p_r^(d-k) / r^k`` of H, of spin ``d/2``.

    Square roots of integers stay in ``scale``, so that the heavy work is rational.
    """

    def __init__(self, c: Sequence[Observable], scale: NormalForm = ONE) -> None:
        self.c = list(c)
        self.scale = scale
        self.space = space_of(c[0])
        self.two_s = len(c) - 1
        self.space.atlas.keep(*c)

    @cached_property
    def integral(self) -> Observable:
        terms = {(self.two_s - k, -k): c for k, c in enumerate(self.c)}
        return (from_radial_terms(self.space, terms) * self.scale).with_facts(["H"])

    def component(self, k: int) -> Observable:
        """Return f_{s,m} for ``m = k - s``."""
        return self.c[k] * (self.scale / rational_sqrt(comb(self.two_s, k)))

    def rate(self, k: int) -> Observable:
        """Return {I, c_k} by the recurrence, without computing a bracket."""
        action, c = ladder(self.two_s), self.c
        terms = []
        if k < self.two_s:
            terms.append(c[k + 1] * (2 * action.raising[k]))
        if k > 0:
            terms.append(c[k - 1] * (self.space.casimir * (-2 * action.lowering[k])))
        return add_observables(self.space, terms)

    def descendant(self) -> AngularCoefficients:
        """Return the multiplet of the bracket of I with this integral."""
        return AngularCoefficients([self.rate(k) for k in range(self.two_s + 1)], self.scale)

    def times(self, integral: Observable) -> AngularCoefficients:
        return AngularCoefficients([c * integral for c in self.c], self.scale)

    def plus(self, other: AngularCoefficients) -> AngularCoefficients:
        pairs = zip(self.c, other.c, strict=True)
        return AngularCoefficients(
            [a + b * (other.scale / self.scale) for a, b in pairs], self.scale
        )

    def couple(self, other: AngularCoefficients, two_s: int) -> AngularCoefficients:
        """Return the Clebsch-Gordan coupling of the two multiplets to the spin ``two_s/2``."""
        square, states = coupled_states(self.two_s, other.two_s, two_s)
        left, right = self.c, other.c
        coefficients = [
            add_observables(
                self.space, (left[k] * weight * right[l] for (k, l), weight in state.items())
            )
            for state in states
        ]
        return AngularCoefficients(coefficients, self.scale * other.scale * rational_sqrt(square))

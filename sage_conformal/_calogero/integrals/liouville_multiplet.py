"""
The multiplet of a standard Liouville integral.

Each coefficient c_k is a primitive. Its value at a point comes from the Taylor series of the
motion, in :mod:`.flow`. Its formula in the orbit chart is computed only on demand: c_0 is the
standard invariant on the unit sphere, and the recurrence gives the others. See "Conventions" and
"Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.labels import conformal_name
from ..._multiplets.recurrence import next_coefficient
from ..._observables.nodes import Observable
from ..._observables.points import Point
from ..._runtime.progress import progress
from .flow import TaylorMotion
from .lax import trace_formula
from .primitives import CalogeroPrimitive

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class LiouvilleMultiplet:
    """The coefficients c_k of the Liouville integral of one standard invariant."""

    def __init__(self, model: CalogeroModel, index: int) -> None:
        self.model, self.index = model, index
        self.two_s = model.group.degrees[index]
        self.coefficients = AngularCoefficients(
            [LiouvilleCoefficient(self, k) for k in range(self.two_s + 1)]
        )
        self._expanded: list[NormalForm] = []

    def expansion(self, k: int) -> NormalForm:
        """
        Return c_k in the orbit chart.

        For k = d the recurrence is taken one step further, where it must give zero; that proves the
        integral conserved. The work is done on the c_k / i^k, which have rational coefficients and
        obey the recurrence with -I for I and the bracket {Q, u} = 1.
        """
        geometry, found = self.model.geometry, self._expanded
        if not found:
            found.append(geometry.standard_invariant(self.index))
        steps = range(len(found), k + 1 + (k == self.two_s))
        for _ in progress(steps, f"the multiplet of spin {self.two_s}/2"):
            casimir = -self.model.space.casimir.normal_form()
            following = next_coefficient(
                geometry.real_structure.bracket, casimir, found, self.two_s
            )
            if len(found) > self.two_s and following:
                raise ArithmeticError("the recurrence does not close; please report this as a bug")
            found.append(following)
        return found[k] * IMAGINARY_UNIT**k

    @cached_property
    def integral(self) -> Observable:
        integral = self.coefficients.integral.with_facts(["liouville"], ["liouville"])
        return integral.presented(conformal_name(self.two_s), trace_formula(self.model, self.index))

    @cached_property
    def descendant(self) -> Observable:
        """Wojciechowski's integral: the bracket of I with the Liouville integral."""
        return self.coefficients.descendant().integral.presented(conformal_name(self.two_s, 1))


class LiouvilleCoefficient(CalogeroPrimitive):
    def __init__(self, multiplet: LiouvilleMultiplet, k: int) -> None:
        super().__init__(multiplet.model.space, ("liouville", multiplet.index, k), k)
        self.multiplet, self.k = multiplet, k

    def expand(self) -> NormalForm:
        return self.multiplet.expansion(self.k)

    def value(self, point: Point) -> Any:
        model, k, two_s = self.model, self.k, self.multiplet.two_s
        x, p = model.chart.vectors_at(point)
        key = ("flow", k > 1)  # the couplings first act on c_2
        if key not in point.memo:
            squares = model.coupling_values(point, 2) if k > 1 else [None] * len(model.couplings)
            point.memo[key] = TaylorMotion(model.group, x, p, squares, point.scalars)
        coefficient = point.memo[key].taylor_coefficient(self.multiplet.index, k)
        return coefficient * self.radius_power(point, 2 * k - two_s)

    def rate(self) -> Observable:
        return self.multiplet.coefficients.rate(self.k)

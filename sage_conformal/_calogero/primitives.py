"""The angular functions of a Calogero model that have values before they have an expansion."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._algebra.calculus import add_up, dot
from .._algebra.normal_form import NormalForm
from .._algebra.numbers import IMAGINARY_UNIT
from .._multiplets.coefficients import Form, next_coefficient
from .._multiplets.names import conformal_name
from .._observables.nodes import Observable, Primitive
from .._observables.points import Point
from .._progress import progress
from .flow import Flow

if TYPE_CHECKING:
    from .model import CalogeroSpace


class Casimir(Primitive):
    space: CalogeroSpace

    def __init__(self, space: CalogeroSpace) -> None:
        super().__init__(space, ("casimir",), 2 if space.group.rank > 1 else 0)
        self.weight = 2

    def expand(self) -> NormalForm:
        return self.space.geometry.casimir(self.space.couplings)

    def value(self, point: Point) -> Any:
        x, p = self.space.position_and_momentum(point)
        terms = [dot(p, p)]
        # In rank one there is no angular momentum, and the potential is the top part.
        squares = self.space.coupling_values(point, 2, self.space.group.rank == 1)
        for (part, block, number), square in zip(self.space.group.orbits, squares, strict=True):
            if square is not None:
                terms.append(part.potential(number, x[block], point.scalars) * square)
        return dot(x, x) * add_up(terms) - dot(x, p) ** 2

    def rate(self) -> Observable:
        return self.space.constant(0)


class LiouvilleMultiplet:
    """The coefficients c_k of the Liouville integral of one standard invariant."""

    def __init__(self, space: CalogeroSpace, index: int) -> None:
        self.space, self.index = space, index
        self.degree = space.group.degrees[index]
        self.form = Form([LiouvilleCoefficient(self, k) for k in range(self.degree + 1)])
        self._expanded: list[NormalForm] = []

    def expansion(self, k: int) -> NormalForm:
        """
        Return c_k. The step after c_d must give zero, which proves the integral conserved.

        The c_k / i^k are rational, and obey the recurrence of -I under {Q, u} = 1.
        """
        space, found = self.space, self._expanded
        if not found:
            found.append(space.geometry.standard_invariant(self.index))
        steps = range(len(found), k + 1 + (k == self.degree))
        for _ in progress(steps, f"the multiplet of spin {self.degree}/2"):
            bracket, casimir = space.geometry.real_structure.bracket, -space.expand(space.casimir)
            following = next_coefficient(bracket, casimir, found, self.degree)
            if len(found) > self.degree and following:
                raise ArithmeticError("the recurrence does not close; please report this as a bug")
            found.append(following)
        return found[k] * IMAGINARY_UNIT**k

    @cached_property
    def integral(self) -> Observable:
        return self.form.integral.named(*conformal_name(self.degree)).known_to(
            ["liouville"], ["liouville"]
        )

    @cached_property
    def descendant(self) -> Observable:
        """Wojciechowski's integral."""
        return self.form.descendant().integral.named(*conformal_name(self.degree, 1))


class LiouvilleCoefficient(Primitive):
    space: CalogeroSpace

    def __init__(self, multiplet: LiouvilleMultiplet, k: int) -> None:
        super().__init__(multiplet.space, ("liouville", multiplet.index, k), k)
        self._multiplet, self._k = multiplet, k

    def expand(self) -> NormalForm:
        return self._multiplet.expansion(self._k)

    def value(self, point: Point) -> Any:
        space, k, degree = self.space, self._k, self._multiplet.degree
        x, p = space.position_and_momentum(point)
        scale = dot(x, x) ** (k - (degree + 1) // 2)
        if degree % 2:
            scale = scale * point(space.radius)
        key = ("flow", k > 1)  # the couplings first act on c_2
        if key not in point.memo:
            squares = space.coupling_values(point, 2) if k > 1 else [None] * len(space.couplings)
            point.memo[key] = Flow(space.group, x, p, squares, point.scalars)
        return point.memo[key].taylor_coefficient(self._multiplet.index, k) * scale

    def rate(self) -> Observable:
        return self._multiplet.form.rate(self._k)

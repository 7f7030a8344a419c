"""
Angular coefficients of Liouville integrals at a point, from the Taylor series of the motion.

Along a motion with p_r = 0 at t = 0, an invariant f of degree d is the polynomial

    f(x(t)) = sum_k c_k r^(d - 2k) t^k,

where r is the radius at t = 0, and the c_k are the angular coefficients of the Liouville integral
with top part f(p). Newton's equations give the Taylor series of x(t) term by term, so the c_k have
exact values without any formula for them. See "Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import lcm
from typing import Any

from flint import fmpz

from ..._algebra.kernel.differentiation import Series, add_up, dot, innermost, map_scalars
from ..._algebra.values.scalars import Scalars
from ..._reflection.group import Group


def tangential(x: Sequence[Any], p: Sequence[Any]) -> list[Any]:
    """Return the momentum without its radial part."""
    drift = dot(x, p) * dot(x, x) ** -1
    return [momentum - position * drift for position, momentum in zip(x, p, strict=True)]


def in_fast_scalars(
    group: Group, x: Sequence[Any], p: Sequence[Any], squares: Sequence[Any], scalars: Scalars
) -> tuple[list[Any], list[Any], dict[int, Any], Scalars, Callable[[Any], Any]]:
    """
    Convert a point and its squared couplings to the fastest scalars that hold them.

    Return x, p, the nonzero squared couplings by their orbit of mirrors, the fast scalars, and the
    function that converts a value back.
    """
    active, size = [orbit for orbit, g in enumerate(squares) if g is not None], group.dimension
    scalars, values, restore = scalars.accelerated(
        [*x, *p, *(squares[orbit] for orbit in active)], group.numbers
    )
    strengths = dict(zip(active, values[2 * size :], strict=True))
    return values[:size], values[size : 2 * size], strengths, scalars, restore


class TaylorMotion:
    """
    The Taylor series of the motion that starts at x with the tangential part of p.

    The ``squares`` are the squared couplings, with ``None`` for a coupling that is zero.
    """

    def __init__(
        self,
        group: Group,
        x: Sequence[Any],
        p: Sequence[Any],
        squares: Sequence[Any],
        scalars: Scalars,
    ) -> None:
        self._group = group
        x, p, strengths, scalars, self._restore = in_fast_scalars(group, x, p, squares, scalars)
        self._scalars, size = scalars, group.dimension
        p = tangential(x, p)

        # Time is measured in a unit that makes the coefficients integers, which are cheaper.
        walls = [w for o in strengths for w in self._walls(o, x)]
        denominators = [
            lcm(*(scalars.denominator(innermost(value)) for value in group_of_values))
            for group_of_values in (
                [innermost(wall) ** -1 for wall in walls],
                x,
                p,
                strengths.values(),
            )
        ]
        self._unit = denominators[0] ** 2 * denominators[1] * denominators[2] * denominators[3]
        if self._unit > 1:
            self._unit *= int(fmpz.primorial_ui(max(group.degrees)))

        forces: list[list[Series]] = [[] for _ in x]

        def position(index: int) -> Series:
            def rule(n: int) -> Any:
                if n < 2:
                    return p[index] * self._unit if n else x[index]
                return add_up([force[n - 2] for force in forces[index]] or [x[index] * 0]) / (
                    n * (n - 1)
                )

            return Series(rule)

        self._path = [position(index) for index in range(size)]
        for orbit, strength in strengths.items():
            part, block, number = group.orbits[orbit]
            force = part.inverse_cubes(number, self._path[block], strength * self._unit**2, scalars)
            for terms, term in zip(forces[block], force, strict=True):
                terms.append(term)
        self._invariant = cache(lambda index: group.invariant(index, self._path, scalars))

    def _walls(self, orbit: int, x: Sequence[Any]) -> list[Any]:
        part, block, number = self._group.orbits[orbit]
        walls = part.walls(number, [innermost(value) for value in x[block]], self._scalars)
        if not all(map(self._scalars.is_nonzero, walls)):
            raise ZeroDivisionError("the point is on a mirror")
        return walls

    def taylor_coefficient(self, index: int, k: int) -> Any:
        """Return the coefficient of t^k in a standard invariant along the motion."""
        return map_scalars(self._restore, self._invariant(index)[k] / self._unit**k)

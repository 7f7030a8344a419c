"""
Intersections of linear walls, with the rules that restrict a polynomial to them.

As for any arrangement of hyperplanes, a *flat* is the affine subspace on which some linear walls
vanish. Each wall eliminates one coordinate, so a polynomial is restricted to a flat by successive
divisions, with no Gröbner basis to compute. The quotients tell how the polynomial differs from its
restriction by multiples of the walls. See "The normal form of partial fractions" in doc/proofs.md.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from ..forms.normal_form import ONE, NormalForm
from ..forms.ring import Ring, join
from ..forms.symbols import Symbol
from .reduction_rules import Quotients, Rule, WallIdentity, combined_weights, divide_by_all
from .walls import Wall, WallVariables


class _Restriction(NamedTuple):
    """A linear wall restricted to a flat, with the coordinates that remain in it."""

    polynomial: NormalForm
    coordinates: list[Symbol]
    #: A key that two restrictions share exactly if they are proportional, or both constant.
    direction: Any


class Flat:
    """
    An intersection of linear walls, with one rule for each wall, in triangular form.

    Flats are made by :meth:`cut` from :func:`whole_space` and are cached, so all arrangements share
    them.
    """

    def __init__(
        self, variables: WallVariables, ring: Ring, parent: Flat | None, rules: list[Rule]
    ) -> None:
        self._variables, self.ring, self._parent, self.rules = variables, ring, parent, rules
        self._cuts: dict[Wall, Flat] = {}
        self._restrictions: dict[Wall, _Restriction] = {}

    def divide(self, function: NormalForm) -> tuple[Quotients, NormalForm]:
        """Divide a function by the rules of this flat. Its ring must contain the flat's ring."""
        return divide_by_all(function, self.rules, is_triangular=True)

    def restricted(self, polynomial: NormalForm, position: int) -> WallIdentity:
        """
        Return the remainder of a wall on this flat, as a combination of that wall and the flat's
        walls. ``position`` is the wall's place among the distinct walls of a denominator.
        """
        quotients, remainder = self.divide(polynomial.over(join(polynomial.ring, self.ring)))
        weights = combined_weights((divisor.identity, -q) for divisor, q in quotients)
        return WallIdentity(remainder, {**weights, (position, ()): ONE})

    def cut(self, wall: Wall) -> Flat:
        """Return the intersection of this flat with a linear wall that does not contain it."""
        if wall not in self._cuts:
            identity = self.restricted(wall.polynomial, len(self.rules))
            rules = [*self.rules, Rule(identity, self._variables.is_coordinate)]
            self._cuts[wall] = Flat(self._variables, identity.polynomial.ring, self, rules)
        return self._cuts[wall]

    def restriction(self, wall: Wall) -> _Restriction:
        if (known := self._restrictions.get(wall)) is None:
            known = self._restrictions[wall] = self._restrict(wall)
        return known

    def _restrict(self, wall: Wall) -> _Restriction:
        polynomial = wall.polynomial
        if self._parent is not None:
            above = self._parent.restriction(wall)
            if self.rules[-1].leading.keys().isdisjoint(above.coordinates):
                return above
            polynomial = above.polynomial
        ring = join(polynomial.ring, self.ring)
        polynomial = divide_by_all(polynomial.over(ring), self.rules[-1:], is_triangular=True)[1]
        coordinates = list(filter(self._variables.is_coordinate, polynomial.generators()))
        if not coordinates:
            return _Restriction(polynomial, [], None)
        slope = NormalForm(ring, polynomial.numerator.derivative(ring.position[coordinates[0]]))
        monic = NormalForm(ring, polynomial.numerator).times(slope.inverse().over(ring))
        return _Restriction(polynomial, coordinates, monic.key())


@lru_cache(maxsize=16)
def whole_space(variables: WallVariables, numbers: Ring) -> Flat:
    """
    Return the flat on which no wall is set to zero.

    ``numbers`` is a ring of algebraic numbers. All flats cut from this one compute over it, so that
    they respect the relations between those numbers.
    """
    return Flat(variables, numbers, None, [])

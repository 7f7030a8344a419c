"""Intersections of linear walls, with the rules that restrict a polynomial to them."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from ..forms.normal_form import ONE, NormalForm
from ..forms.ring import Ring, join
from ..forms.symbols import Symbol
from .reduction_rules import Identity, Quotients, Rule, combined_weights, divide_by_all
from .walls import Wall, WallVariables


class _Restriction(NamedTuple):
    """A linear wall on a flat."""

    polynomial: NormalForm
    coordinates: list[Symbol]
    #: The same for two walls exactly if they are proportional, or both constant.
    direction: Any


class Flat:
    """It has one rule for each wall, in triangular form. All arrangements share it."""

    def __init__(
        self, variables: WallVariables, ring: Ring, parent: Flat | None, rules: list[Rule]
    ) -> None:
        self._variables, self.ring, self._parent, self.rules = variables, ring, parent, rules
        self._cuts: dict[Wall, Flat] = {}
        self._restrictions: dict[Wall, _Restriction] = {}

    def divide(self, function: NormalForm) -> tuple[Quotients, NormalForm]:
        """Divide a function whose ring holds this one's."""
        return divide_by_all(function, self.rules, is_triangular=True)

    def restricted(self, polynomial: NormalForm, position: int) -> Identity:
        """Return the remainder of a wall, which comes at that ``position`` in a denominator."""
        quotients, remainder = self.divide(polynomial.over(join(polynomial.ring, self.ring)))
        weights = combined_weights((divisor.identity, -q) for divisor, q in quotients)
        return Identity(remainder, {**weights, (position, ()): ONE})

    def cut(self, wall: Wall) -> Flat:
        """Return the intersection with a wall that does not hold this flat."""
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
    """Return the flat of no wall. Its ring holds ``numbers``, so that it sees their relations."""
    return Flat(variables, numbers, None, [])

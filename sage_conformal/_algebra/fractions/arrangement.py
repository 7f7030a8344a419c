"""
The normal form of sums of simple fractions over given walls.

Walls obey relations such as ``(x - y) + (y - z) = x - z``, so a function can be split into simple
fractions in many ways. To single out one, number the walls and order the denominators
lexicographically, the first wall counting most. All denominators with the distinct walls
``a < ... < b < c``, their *support*, share the ideal

    J(a, ..., b, c) = (J(a, ..., b) + (c)) : (product of the walls after c)^infinity,

starting from the zero ideal. A numerator in that ideal can be traded for fractions with lower
denominators. In normal form, each numerator is its own remainder modulo its ideal, and such a sum
is zero only if it has no term. Only the ideals of the denominators that occur are computed. The
proof is under "The normal form of partial fractions" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from heapq import heapify, heappop, heappush
from math import prod
from typing import Any, NamedTuple

from ..forms.normal_form import ONE, NormalForm, total
from ..forms.ring import Ring, ring_on
from ..forms.symbols import Cosine, Variable
from .flats import Flat, whole_space
from .reduction_rules import Denominator, Rule, WallIdentity, combined_weights, divide_by_all
from .saturation import saturated_basis
from .walls import Wall, WallVariables


class _Stratum(NamedTuple):
    """
    The ideal of a support: the flat of its linear walls, and a Gröbner basis of the rest of the
    ideal on that flat.
    """

    flat: Flat
    rules: Sequence[Rule] = ()

    @property
    def is_empty(self) -> bool:
        """Whether the ideal contains 1, so that every numerator can be traded away."""
        rules = self.rules or self.flat.rules
        return bool(rules) and not rules[-1].leading


class Arrangement:
    """
    An ordered list of walls, with the ideals that reduce fractions over them.

    The linear walls must come first. ``levels`` holds ``cos(t/n)`` for the fraction ``t/n`` in
    which each angle of the walls is written.
    """

    def __init__(
        self, walls: Sequence[Wall], variables: WallVariables, levels: frozenset[Cosine]
    ) -> None:
        self._walls, self._variables = walls, variables
        self._ring = ring = ring_on(levels.union(*(w.polynomial.ring.generators for w in walls)))
        self._linear_count = sum(wall.is_linear for wall in walls)
        numbers = frozenset(g for g in ring.generators if g.is_number and ring.algebraics)
        self._space = whole_space(variables, ring_on(numbers))
        self._strata: dict[Denominator, _Stratum] = {(): _Stratum(self._space)}
        self._last_by_direction = cache(self._directions)
        self._curved_walls = cache(self._curved_on)

    def reduce(
        self, terms: Mapping[Denominator, NormalForm], are_remainders: bool = False
    ) -> dict[Denominator, NormalForm]:
        """
        Return the normal form of a sum of fractions, with the highest denominator first.

        ``terms`` maps denominators to numerators, which are all over one ring. Set
        ``are_remainders`` if they come from normal forms for fewer walls: each numerator is then
        reduced by the linear walls of its denominator already, and that division is skipped.
        """
        pending, result, last = dict(terms), {}, (len(self._walls),)
        unchanged = set(terms if are_remainders else ())
        heap = [denominator + last for denominator in pending]
        heapify(heap)
        while heap:
            denominator = heappop(heap)[:-1]
            if not (numerator := pending.pop(denominator)):
                continue
            support = tuple(dict.fromkeys(denominator))
            flat, rules = self._stratum(support)
            quotients, remainder = (
                ([], numerator) if denominator in unchanged else flat.divide(numerator)
            )
            if rules:
                more, remainder = divide_by_all(remainder, rules, is_triangular=len(rules) == 1)
                quotients += more
            if remainder:
                result[denominator] = remainder
            for divisor, quotient in quotients:
                for position, divisors, weight in divisor.weights:
                    at = denominator.index(support[position])
                    lower = tuple(sorted(denominator[:at] + denominator[at + 1 :] + divisors))
                    term = quotient.times(weight)
                    unchanged.discard(lower)
                    if lower in pending:
                        pending[lower] = pending[lower].plus(term)
                    else:
                        pending[lower] = term
                        heappush(heap, lower + last)
        return result

    def _stratum(self, support: Denominator) -> _Stratum:
        if (known := self._strata.get(support)) is None:
            known, index = self._stratum(support[:-1]), support[-1]
            if not known.is_empty:
                cut = self._linear_cut if index < self._linear_count else self._curved_cut
                known = cut(known, support)
            self._strata[support] = known
        return known

    def _rule(self, identity: WallIdentity) -> Rule:
        return Rule(identity, self._variables.is_coordinate)

    def _polynomial(self, index: int) -> NormalForm:
        return self._walls[index].polynomial.over(self._ring)

    # Linear walls

    def _directions(self, flat: Flat, first: int) -> dict[Any, int]:
        """Map each direction on a flat to the last linear wall, from ``first`` on, that has it."""
        indices = range(first, self._linear_count)
        return {flat.restriction(self._walls[i]).direction: i for i in indices}

    def _linear_cut(self, parent: _Stratum, support: Denominator) -> _Stratum:
        """
        Return the ideal of a support that ends in a linear wall, from the ideal without that wall.

        The ideal of a flat is prime. So saturation leaves it unchanged, unless it contains a later
        wall, in which case it becomes the whole ring.
        """
        wall = self._walls[index := support[-1]]
        stratum = _Stratum(flat := parent.flat.cut(wall))
        if stratum.is_empty:
            return _Stratum(self._space, flat.rules[-1:])
        directions = self._last_by_direction(parent.flat, support[-2] + 1 if support[1:] else 0)
        last_parallel = directions[parent.flat.restriction(wall).direction]
        for later in (
            *[last_parallel] * (last_parallel != index),
            *range(self._linear_count, len(self._walls)),
        ):
            quotients, remainder = flat.divide(self._polynomial(later))
            if not remainder:
                weights = combined_weights(((d.identity, q) for d, q in quotients), (later,))
                return _Stratum(self._space, [self._rule(WallIdentity(ONE, weights))])
        return stratum

    # Curved walls: all those that are not linear

    def _curved_on(self, flat: Flat) -> dict[int, _CurvedWall]:
        indices = range(self._linear_count, len(self._walls))
        return {
            i: _CurvedWall(flat.divide(self._polynomial(i))[1], self._variables) for i in indices
        }

    def _curved_cut(self, parent: _Stratum, support: Denominator) -> _Stratum:
        """Return the ideal of a support that ends in a curved wall, from the ideal without it."""
        index, walls = support[-1], self._curved_walls(parent.flat)
        identities = [rule.identity for rule in parent.rules]
        identities.append(parent.flat.restricted(self._polynomial(index), len(support) - 1))
        inside = frozenset().union(*(f.polynomial.variables() for f in identities))
        later = [i for i in reversed(walls) if i > index and walls[i].may_contain_component(inside)]
        if later or parent.rules or self._walls[index].has_angles:
            identities = list(self._saturated(parent.flat, identities, later))
        rules: list[Rule] = []
        for rule in sorted(map(self._rule, identities), key=lambda f: sum(f.leading.values())):
            if not any(map(rule.is_multiple_of, rules)):
                rules.append(rule)
        return _Stratum(parent.flat, rules)

    def _saturated(
        self, flat: Flat, identities: Sequence[WallIdentity], later: Sequence[int]
    ) -> Iterator[WallIdentity]:
        """
        Yield a Gröbner basis of the ideal of ``identities``, saturated by the walls ``later``.
        """
        walls = self._curved_walls(flat)
        generators = [f.scaled(f.polynomial.parts()[1]) for f in identities]
        for polynomial, exponents, weights in saturated_basis(
            [f.polynomial for f in generators],
            [walls[i].numerator for i in later],
            self._variables.is_coordinate,
        ):
            divisors = tuple(i for i, e in zip(later, exponents, strict=True) for _ in range(e))
            polynomial = prod((walls[i].denominator for i in divisors), start=polynomial)
            multiples = [*zip(generators, weights, strict=True)]
            # Singular was given the walls restricted to the flat. The true walls differ from those
            # by multiples of the flat's rules, which must be added to the identity.
            difference = prod(map(self._polynomial, divisors), start=polynomial)
            difference -= total(f.polynomial * weight for f, weight in multiples)
            quotients, remainder = flat.divide(difference.over(self._ring))
            assert not remainder
            multiples += [(divisor.identity, quotient) for divisor, quotient in quotients]
            yield WallIdentity(polynomial, combined_weights(multiples, divisors))


def arrangement(walls: tuple[Wall, ...], variables: WallVariables, ring: Ring) -> Arrangement:
    """Return the cached arrangement of ``walls`` that reduces numerators over ``ring``."""
    used = frozenset().union(*(wall.variables for wall in walls)) if ring.levels else ()
    levels = frozenset(Cosine(a, level) for a, level in ring.levels.items() if a in used)
    return _arrangement(walls, variables, levels)


_arrangement = lru_cache(maxsize=256)(Arrangement)


class _CurvedWall:
    """A wall that is not linear, restricted to a flat."""

    def __init__(self, remainder: NormalForm, variables: WallVariables) -> None:
        (self.numerator, self.denominator), self._variables = remainder.parts(), variables
        self._coordinates = variables.coordinates & remainder.variables()
        self._answers: dict[frozenset[Variable], bool] = {}

    def may_contain_component(self, inside: frozenset[Variable]) -> bool:
        """
        Return whether this wall may vanish on a component of a variety whose equations have only
        the variables ``inside``. If it cannot, saturation by the wall is skipped.

        Expand the wall in the other coordinates, which are free on such a component. The wall can
        vanish there only if all its coefficients have a common zero.
        """
        outside = self._coordinates - inside
        if outside not in self._answers:
            self._answers[outside] = self._has_common_zero(outside)
        return self._answers[outside]

    def _has_common_zero(self, outside: frozenset[Variable]) -> bool:
        variables, by = self._variables, WallVariables(outside, frozenset()).is_coordinate
        coefficients = [c for _, c in self.numerator.collect(by)]
        if any(map(variables.is_scalar, coefficients)):
            return False
        return len(coefficients) == 1 or not any(
            variables.is_scalar(member.polynomial)
            for member in saturated_basis(coefficients, [], variables.is_coordinate)
        )

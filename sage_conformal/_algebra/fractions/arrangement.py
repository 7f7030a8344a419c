"""
The normal form of sums of simple fractions over given walls.

Denominators are ordered lexicographically, the first wall counting most. Those with the walls
``a < ... < b`` share one ideal: that of the walls before ``b``, with ``b`` added, and saturated by
all the walls after ``b``. A numerator in that ideal can be traded for lower denominators, and the
remainders by it are independent. Only the ideals of the denominators that occur are computed.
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
from .reduction_rules import Denominator, Identity, Rule, combined_weights, divide_by_all
from .saturation import saturated_basis
from .walls import Wall, WallVariables


class _Stratum(NamedTuple):
    """An ideal: the flat of its linear walls, and a Gröbner basis of the rest on that."""

    flat: Flat
    rules: Sequence[Rule] = ()

    @property
    def is_empty(self) -> bool:
        rules = self.rules or self.flat.rules
        return bool(rules) and not rules[-1].leading


class Arrangement:
    """Walls in an order with the linear ones first, and the angles divided as in ``levels``."""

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
        Return the normal form of numerators over one ring, highest denominator first. They
        ``are_remainders`` if they are normal for fewer walls, and so for their linear ones.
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

    def _rule(self, identity: Identity) -> Rule:
        return Rule(identity, self._variables.is_coordinate)

    def _polynomial(self, index: int) -> NormalForm:
        return self._walls[index].polynomial.over(self._ring)

    # Linear walls

    def _directions(self, flat: Flat, first: int) -> dict[Any, int]:
        """Return the last linear wall in each direction on a flat."""
        indices = range(first, self._linear_count)
        return {flat.restriction(self._walls[i]).direction: i for i in indices}

    def _linear_cut(self, parent: _Stratum, support: Denominator) -> _Stratum:
        """The ideal is prime, so saturation leaves it or, if a later wall is in it, empties it."""
        wall = self._walls[index := support[-1]]
        stratum = _Stratum(flat := parent.flat.cut(wall))
        if stratum.is_empty:
            return _Stratum(self._space, flat.rules[-1:])
        directions = self._last_by_direction(parent.flat, support[-2] + 1 if support[1:] else 0)
        twin = directions[parent.flat.restriction(wall).direction]
        for later in (*[twin] * (twin != index), *range(self._linear_count, len(self._walls))):
            quotients, remainder = flat.divide(self._polynomial(later))
            if not remainder:
                weights = combined_weights(((d.identity, q) for d, q in quotients), (later,))
                return _Stratum(self._space, [self._rule(Identity(ONE, weights))])
        return stratum

    # Other walls

    def _curved_on(self, flat: Flat) -> dict[int, _CurvedWall]:
        indices = range(self._linear_count, len(self._walls))
        return {
            i: _CurvedWall(flat.divide(self._polynomial(i))[1], self._variables) for i in indices
        }

    def _curved_cut(self, parent: _Stratum, support: Denominator) -> _Stratum:
        index, walls = support[-1], self._curved_walls(parent.flat)
        identities = [rule.identity for rule in parent.rules]
        identities.append(parent.flat.restricted(self._polynomial(index), len(support) - 1))
        inside = frozenset().union(*(f.polynomial.variables() for f in identities))
        later = [i for i in reversed(walls) if i > index and walls[i].may_hold_a_part(inside)]
        if later or parent.rules or self._walls[index].has_angles:
            identities = list(self._saturated(parent.flat, identities, later))
        rules: list[Rule] = []
        for rule in sorted(map(self._rule, identities), key=lambda f: sum(f.leading.values())):
            if not any(map(rule.is_multiple_of, rules)):
                rules.append(rule)
        return _Stratum(parent.flat, rules)

    def _saturated(
        self, flat: Flat, identities: Sequence[Identity], later: Sequence[int]
    ) -> Iterator[Identity]:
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
            # Singular saw the divisors on the flat. The walls themselves differ by its rules.
            difference = prod(map(self._polynomial, divisors), start=polynomial)
            difference -= total(f.polynomial * weight for f, weight in multiples)
            quotients, remainder = flat.divide(difference.over(self._ring))
            assert not remainder
            multiples += [(divisor.identity, quotient) for divisor, quotient in quotients]
            yield Identity(polynomial, combined_weights(multiples, divisors))


def arrangement(walls: tuple[Wall, ...], variables: WallVariables, ring: Ring) -> Arrangement:
    """Return the one for numerators over ``ring``."""
    used = frozenset().union(*(wall.variables for wall in walls)) if ring.levels else ()
    levels = frozenset(Cosine(a, level) for a, level in ring.levels.items() if a in used)
    return _arrangement(walls, variables, levels)


_arrangement = lru_cache(maxsize=256)(Arrangement)


class _CurvedWall:
    """A wall that is not linear, on a flat."""

    def __init__(self, remainder: NormalForm, variables: WallVariables) -> None:
        (self.numerator, self.denominator), self._variables = remainder.parts(), variables
        self._coordinates = variables.coordinates & remainder.variables()
        self._answers: dict[frozenset[Variable], bool] = {}

    def may_hold_a_part(self, inside: frozenset[Variable]) -> bool:
        """
        Return False only if it vanishes on no component of any variety in these variables. For
        that, its coefficients by the other coordinates must all vanish somewhere.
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

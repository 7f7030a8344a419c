"""Partial fractions arranged to be read: each denominator once, and no wall that is no pole."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement
from math import comb, prod

from ..deciding.linear_relations import linear_relations
from ..forms.angle_fractions import coarsened
from ..forms.domain import REAL
from ..forms.normal_form import ONE, SMALL_DENOMINATOR, NormalForm, Summand, total
from ..forms.numbers import IMAGINARY_UNIT
from ..forms.symbols import Cosine, Symbol
from ..fractions.fraction_sums import FractionSum
from ..fractions.partial_fractions import PartialFractions, in_partial_fractions
from ..fractions.walls import Wall, WallVariables

#: Longer functions keep their normal form, apart from joining the powers of the same walls.
TIDIED_TERMS = 600
#: A single fraction over more walls that are not linear is slow to split.
_MOST_CURVED_WALLS = 3
#: A common denominator of so few terms is formed to see which walls are poles.
_SHORT_DIVISOR = 30
#: Products of inverse squares among which a shorter form is sought.
_MOST_CANDIDATES = 100

Powers = tuple[tuple[Wall, int], ...]
Fractions = list[tuple[Powers, NormalForm]]


def split_for_reading(function: NormalForm, variables: WallVariables) -> NormalForm:
    """Return a single fraction as partial ones, if that is quick and keeps its radicands whole."""
    if any(root.index > 2 for root in function.roots()):
        return function.combined() if function.denominator_size() <= _SHORT_DIVISOR else function
    is_complex = IMAGINARY_UNIT.ring.generators[0] in function.ring.position
    if (
        is_complex
        and function.denominator_size() <= _SHORT_DIVISOR
        and REAL.is_real(function.combined())
    ):
        function = function.combined()
    if isinstance(function, PartialFractions) or len(function) > TIDIED_TERMS:
        return function
    walls = [wall for wall, _ in variables.factored(function.parts()[1])[1]]
    if sum(not wall.is_linear and len(wall.variables) > 1 for wall in walls) > _MOST_CURVED_WALLS:
        return function
    return in_partial_fractions(function, variables).simplest()


def tidied(function: PartialFractions, outer: Callable[[Symbol], bool]) -> list[Summand]:
    """Return the summands. The coefficient of each ``outer`` monomial takes its shortest form."""
    if len(function) > TIDIED_TERMS:
        fractions = _by_walls(function)
    else:
        in_walls = {g for wall in function.sum.walls for g in wall.polynomial.generators()}
        fractions = [
            (powers, numerator * monomial)
            for monomial, coefficient in function.collect(lambda g: outer(g) and g not in in_walls)
            for powers, numerator in _shortest(coefficient)
        ]
    groups = defaultdict(list)
    for powers, numerator in fractions:
        kept = tuple((wall, e) for wall, e in powers if not _is_in_one_cosine(wall))
        others = (wall.polynomial**-e for wall, e in powers if _is_in_one_cosine(wall))
        groups[kept].append(prod(others, start=numerator))
    return [
        (coarsened(total(numerators)), [(wall.polynomial, e) for wall, e in powers])
        for powers, numerators in groups.items()
    ]


def _is_in_one_cosine(wall: Wall) -> bool:
    """Such walls read better as a product: a squared sine, for one."""
    first, *others = wall.polynomial.generators()
    return isinstance(first, Cosine) and not others


def _shortest(function: NormalForm) -> Fractions:
    if not isinstance(function, PartialFractions):
        return [((), function)]
    function = function.over_its_poles()
    is_curved = not all(wall.is_linear for wall in function.sum.walls)
    if is_curved and function.denominator_size() <= _SHORT_DIVISOR:  # a curved wall may be left
        exact = split_for_reading(function.combined(), function.wall_variables)
        if not isinstance(exact, PartialFractions):
            return [((), exact)]
        function = (
            exact.over_its_poles() if len(exact.sum.walls) < len(function.sum.walls) else function
        )
    forms = [_by_walls(function)]
    if function.denominator_size() <= SMALL_DENOMINATOR:
        terms = function.sum
        forms.append([_joined((tuple(terms.powers(d)), f) for d, f in terms.terms.items())])
    return min(forms + _in_inverse_squares(function), key=_length)


def _in_inverse_squares(function: PartialFractions) -> list[Fractions]:
    """Return it as a form in the inverse squares of its walls, if it is one and they are few."""
    variables, terms = function.wall_variables, function.sum
    degree, *others = {len(denominator) for denominator in terms.terms} or {0}
    if (
        others
        or degree < 4
        or degree % 2
        or not all(wall.is_linear for wall in terms.walls)
        or comb(len(terms.walls) + degree // 2 - 1, degree // 2) > _MOST_CANDIDATES
    ):
        return []
    choices = sorted(
        combinations_with_replacement(terms.walls, degree // 2), key=lambda c: len({*c})
    )
    candidates = [tuple((wall, 2 * n) for wall, n in Counter(c).items()) for c in choices]
    functions = [PartialFractions(variables, FractionSum.of(ONE, powers)) for powers in candidates]
    parameters = function.variables() - variables.coordinates - variables.excluded
    return [
        [(candidates[i], -weight) for i, weight in relation.items() if i < len(candidates)]
        for relation in linear_relations([*functions, function], parameters)
        if len(candidates) in relation
    ]


def _by_walls(function: PartialFractions) -> Fractions:
    """Join the fractions that differ only in the powers of their walls."""
    groups, terms = defaultdict(list), function.sum
    for denominator, numerator in terms.terms.items():
        groups[frozenset(denominator)].append((tuple(terms.powers(denominator)), numerator))
    return list(map(_joined, groups.values()))


def _joined(fractions: Iterable[tuple[Powers, NormalForm]]) -> tuple[Powers, NormalForm]:
    given = [(dict(powers), numerator) for powers, numerator in fractions]
    walls = sorted({wall for powers, _ in given for wall in powers})
    highest = tuple((wall, max(powers.get(wall, 0) for powers, _ in given)) for wall in walls)
    return highest, total(
        prod((wall.polynomial ** (e - powers.get(wall, 0)) for wall, e in highest), start=numerator)
        for powers, numerator in given
    )


def _length(fractions: Fractions) -> int:
    """Count roughly the symbols that would be written, with powers as products."""
    return sum(
        sum(1 + int(sum(row)) for row in numerator.numerator.monoms())
        + sum(e * (1 if wall.has_angles else len(wall.polynomial)) for wall, e in powers)
        for powers, numerator in fractions
    )

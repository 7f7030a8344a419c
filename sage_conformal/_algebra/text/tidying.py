"""
Partial fractions rearranged for printing: each denominator once, and only walls that are poles.

A wall is a polynomial that stands in a denominator (see ``fractions.walls``). The normal form of
partial fractions is unique, but is often not the shortest way to write a function. So the terms are
regrouped by their walls, put over one denominator, or written in inverse squares of the walls, and
the shortest result is kept. See "Printing" in doc/methods.md.
"""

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

#: A function with more terms keeps its normal form, except that fractions over powers of the same
#: walls are added up.
TIDIED_TERMS = 600
#: A fraction over more nonlinear walls than this is not split, because that would be slow.
_MOST_NONLINEAR_WALLS = 3
#: A common denominator of at most this many terms is formed, to see which walls are poles.
_SHORT_DIVISOR = 30
#: The most products of inverse squares among which a shorter form is sought.
_MOST_CANDIDATES = 100

#: A denominator: walls with their exponents.
WallPowers = tuple[tuple[Wall, int], ...]
#: A sum of fractions, each given by its denominator and its numerator.
WallFractions = list[tuple[WallPowers, NormalForm]]


def split_for_reading(function: NormalForm, variables: WallVariables) -> NormalForm:
    """
    Split a single fraction into partial fractions, if that is quick and keeps radicands whole.
    """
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
    if (
        sum(not wall.is_linear and len(wall.variables) > 1 for wall in walls)
        > _MOST_NONLINEAR_WALLS
    ):
        return function
    return in_partial_fractions(function, variables).simplest()


def tidied(function: PartialFractions, outer: Callable[[Symbol], bool]) -> list[Summand]:
    """
    Return the summands to print. The function is collected by monomials in the generators for which
    ``outer`` holds, and each coefficient takes its shortest form.
    """
    if len(function) > TIDIED_TERMS:
        fractions = _by_walls(function)
    else:
        in_walls = {g for wall in function.sum.walls for g in wall.polynomial.generators()}
        fractions = [
            (powers, numerator * monomial)
            for monomial, coefficient in function.collect(lambda g: outer(g) and g not in in_walls)
            for powers, numerator in _shortest_fractions(coefficient)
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
    """
    Return whether a wall is a polynomial in one cosine alone. Such walls read better multiplied
    together: (1 - cos) (1 + cos) is a squared sine.
    """
    first, *others = wall.polynomial.generators()
    return isinstance(first, Cosine) and not others


def _shortest_fractions(function: NormalForm) -> WallFractions:
    if not isinstance(function, PartialFractions):
        return [((), function)]
    function = function.over_its_poles()
    is_nonlinear = not all(wall.is_linear for wall in function.sum.walls)
    if is_nonlinear and function.denominator_size() <= _SHORT_DIVISOR:  # a false pole may be left
        exact = split_for_reading(function.combined(), function.wall_variables)
        if not isinstance(exact, PartialFractions):
            return [((), exact)]
        function = (
            exact.over_its_poles() if len(exact.sum.walls) < len(function.sum.walls) else function
        )
    forms = [_by_walls(function)]
    if function.denominator_size() <= SMALL_DENOMINATOR:
        terms = function.sum
        forms.append(
            [_added_fractions((tuple(terms.powers(d)), f) for d, f in terms.terms.items())]
        )
    return min(forms + _in_inverse_squares(function), key=_length)


def _in_inverse_squares(function: PartialFractions) -> list[WallFractions]:
    """
    Write a function as a homogeneous polynomial in the inverse squares of its walls. Return a list
    with that form, or an empty list if there is none or the candidate terms are too many.
    """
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


def _by_walls(function: PartialFractions) -> WallFractions:
    """Add up the fractions whose denominators differ only in the exponents of their walls."""
    groups, terms = defaultdict(list), function.sum
    for denominator, numerator in terms.terms.items():
        groups[frozenset(denominator)].append((tuple(terms.powers(denominator)), numerator))
    return list(map(_added_fractions, groups.values()))


def _added_fractions(
    fractions: Iterable[tuple[WallPowers, NormalForm]],
) -> tuple[WallPowers, NormalForm]:
    """Return the sum of some fractions over their least common denominator."""
    given = [(dict(powers), numerator) for powers, numerator in fractions]
    walls = sorted({wall for powers, _ in given for wall in powers})
    highest = tuple((wall, max(powers.get(wall, 0) for powers, _ in given)) for wall in walls)
    return highest, total(
        prod((wall.polynomial ** (e - powers.get(wall, 0)) for wall, e in highest), start=numerator)
        for powers, numerator in given
    )


def _length(fractions: WallFractions) -> int:
    """Count roughly the symbols that would be written, with powers as products."""
    return sum(
        sum(1 + int(sum(row)) for row in numerator.numerator.monoms())
        + sum(e * (1 if wall.has_angles else len(wall.polynomial)) for wall, e in powers)
        for powers, numerator in fractions
    )

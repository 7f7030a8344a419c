"""
Rules that trade a part of a numerator for fractions with lower denominators.

Suppose that a polynomial ``p`` is a combination of the walls of a denominator ``D``, as in
``p = a w1 + b w2``. Then ``q p / D = q a / (D/w1) + q b / (D/w2)``, and each fraction on the right
has lost a wall. In general a term of the combination may also be divided by later walls, which then
join the denominator. So a numerator is divided by ``p``: the remainder stays over ``D``, and the
quotient ``q`` moves to lower denominators. See "The normal form of partial fractions" in
doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import ge, mul
from typing import NamedTuple

from flint import fmpq

from ..._runtime.deadlines import checkpoint
from ..forms.normal_form import NormalForm
from ..forms.ring import Ring
from ..forms.symbols import Symbol
from ..kernel.guarded import divided

#: A product of walls, as their indices in rising order. An index is repeated for a power.
Denominator = tuple[int, ...]


class WallIdentity(NamedTuple):
    """
    A polynomial as a combination of walls: ``polynomial = sum(weight * wall / divisors)``.

    ``weights`` maps ``(position, divisors)`` to the weight. ``position`` is the place of the wall
    among the distinct walls of a denominator, and ``divisors`` is a product of later walls.
    """

    polynomial: NormalForm
    weights: dict[tuple[int, Denominator], NormalForm]

    def scaled(self, factor: NormalForm) -> WallIdentity:
        return WallIdentity(
            self.polynomial * factor, {k: w * factor for k, w in self.weights.items()}
        )


def combined_weights(
    multiples: Iterable[tuple[WallIdentity, NormalForm]], divisors: Denominator = ()
) -> dict[tuple[int, Denominator], NormalForm]:
    """Return the weights of ``sum(factor * identity) / divisors``, for pairs (identity, factor)."""
    found: dict[tuple[int, Denominator], NormalForm] = {}
    for identity, factor in multiples:
        for (position, own), weight in identity.weights.items():
            key = position, tuple(sorted(own + divisors))
            found[key] = found[key] + weight * factor if key in found else weight * factor
    return {key: weight for key, weight in found.items() if weight}


class Rule:
    """
    An identity, scaled to be monic so that numerators can be divided by its polynomial.

    The leading monomial is taken in the symbols that ``is_main`` selects, in degree reverse
    lexicographic order. All other symbols count as coefficients.
    """

    def __init__(self, identity: WallIdentity, is_main: Callable[[Symbol], bool]) -> None:
        function = identity.polynomial
        ring, terms = function.ring, function.numerator
        mask = list(map(is_main, ring.generators))
        row = max(
            (tuple(map(mul, mask, map(int, row))) for row in terms.monoms()),
            key=lambda row: (sum(row), [-e for e in reversed(row)]),
        )
        self.leading = {g: e for g, e in zip(ring.generators, row, strict=True) if e}
        self.monomial = NormalForm(ring, ring.context.term(1, row))
        leading = NormalForm.fraction(ring, terms // self.monomial.numerator, function.denominator)
        self.identity = identity.scaled(leading.inverse())
        self._divisors: dict[Ring, Divisor] = {}

    def is_multiple_of(self, other: Rule) -> bool:
        """Return whether the leading monomial of ``other`` divides that of this rule."""
        return all(map(ge, (self.leading.get(g, 0) for g in other.leading), other.leading.values()))

    def over(self, ring: Ring) -> Divisor:
        if ring not in self._divisors:
            self._divisors[ring] = Divisor(self, ring)
        return self._divisors[ring]


class Divisor:
    """A rule, converted to one ring for dividing the numerators over that ring."""

    def __init__(self, rule: Rule, ring: Ring) -> None:
        self.identity, self._ring = rule.identity, ring
        self._polynomial = polynomial = rule.identity.polynomial.over(ring)
        self._monomial = rule.monomial.over(ring).numerator
        #: Whether FLINT's lexicographic order gives the same leading term, so that FLINT can divide
        #: by the whole polynomial.
        self._is_lexicographic = polynomial.denominator.is_one() and polynomial.numerator.monomial(
            0
        ) == self._monomial.monomial(0)

    @cached_property
    def weights(self) -> list[tuple[int, Denominator, NormalForm | fmpq]]:
        return [
            (position, divisors, weight.rational() or weight.over(self._ring))
            for (position, divisors), weight in self.identity.weights.items()
        ]

    @cached_property
    def _image(self) -> NormalForm:
        """The lower terms by which the rule replaces its leading monomial."""
        return NormalForm(self._ring, self._monomial).plus(-self._polynomial)

    def divide(self, function: NormalForm) -> tuple[NormalForm | None, NormalForm]:
        """Return the quotient, or ``None`` if it is zero, and the remainder."""
        ring, total = self._ring, None
        divisor = self._polynomial.numerator if self._is_lexicographic else self._monomial
        while True:
            parts = divided(function.numerator, divisor)
            if parts[0].is_zero():
                return total, function
            quotient, function = (NormalForm.reduced(ring, f, function.denominator) for f in parts)
            total = quotient if total is None else total.plus(quotient)
            if not self._is_lexicographic:
                function = function.plus(quotient.times(self._image))
            elif not ring.equations:
                return total, function


Quotients = list[tuple[Divisor, NormalForm]]


def divide_by_all(
    function: NormalForm, rules: Sequence[Rule], is_triangular: bool
) -> tuple[Quotients, NormalForm]:
    """
    Divide a function by several rules; return the quotients and the remainder, over its ring.

    Set ``is_triangular`` if no rule brings back the leading symbol of an earlier rule. One pass
    over the rules is then enough.
    """
    quotients: Quotients = []
    while True:
        checkpoint()
        count = len(quotients)
        for rule in rules:
            divisor = rule.over(function.ring)
            quotient, function = divisor.divide(function)
            if quotient is not None:
                quotients.append((divisor, quotient))
        if is_triangular or len(quotients) == count:
            return quotients, function

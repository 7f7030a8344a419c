"""Functions that are kept as sums of simple fractions, with no common denominator."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import cached_property, partial
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..._runtime.errors import ZeroDivisorError
from ..._runtime.limits import check_limit, check_memory
from ..forms.normal_form import (
    ONE,
    RATIONAL,
    SMALL_DENOMINATOR,
    ZERO,
    NormalForm,
    Operand,
    Summand,
    generator_rates,
    total,
)
from ..forms.ring import Ring
from ..forms.symbols import Symbol, Variable
from ..kernel.products import TERM_BYTES, check_power, product_size
from .fraction_sums import FractionSum, aligned
from .walls import Wall, WallVariables


class State(IntEnum):
    """What is known of the terms."""

    RAW = 0
    #: They are a sum of normal forms.
    SUM = 1
    NORMAL = 2


class PartialFractions(NormalForm):
    """
    A sum of simple fractions, in the normal form of its :class:`Arrangement`: it is zero only
    if it has no term. Arithmetic is reduced to that form when the result is first looked at.

    What is inherited works on the single fraction, which is computed only then.
    """

    def __init__(
        self, variables: WallVariables, raw: FractionSum, state: State = State.RAW
    ) -> None:
        self.wall_variables, self._latest, self._state = variables, raw, state

    @cached_property
    def sum(self) -> FractionSum:
        raw, variables = self._latest.trimmed(), self.wall_variables
        if self._state < State.NORMAL:
            try:
                raw = raw.reduced(variables, self._state is State.SUM).trimmed()
            except ZeroDivisorError:  # the walls have dependent roots, which this clears
                cleared = _split(raw.combined(), variables)
                if cleared is None:
                    raise
                raw = cleared.reduced(variables).trimmed()
        self._latest, self._state = raw, State.NORMAL
        return raw

    def _like(self, raw: FractionSum, state: State = State.RAW) -> PartialFractions:
        return PartialFractions(self.wall_variables, raw, state)

    @cached_property
    def ring(self) -> Ring:  # type: ignore[override]
        return self.sum.ring

    # The single fraction

    def combined(self) -> NormalForm:
        return self._combined

    @cached_property
    def _combined(self) -> NormalForm:
        check_memory("the common denominator", self.denominator_size(), 2 * TERM_BYTES)
        return self.sum.combined()

    @cached_property
    def numerator(self) -> fmpq_mpoly:
        return self.over(self.ring).numerator

    @cached_property
    def denominator(self) -> fmpq_mpoly:
        return self.over(self.ring).denominator

    def over(self, ring: Ring) -> NormalForm:
        return self.combined().over(ring)

    def denominator_size(self) -> int:
        highest: dict[Wall, int] = {}
        for denominator in self.sum.terms:
            for wall, exponent in self.sum.powers(denominator):
                highest[wall] = max(highest.get(wall, 0), exponent)
        return product_size(
            [(wall.norm.over(self.ring).numerator, e) for wall, e in highest.items()]
        )

    # Inspection

    def summands(self) -> list[Summand]:
        return self._summands

    @cached_property
    def _summands(self) -> list[Summand]:
        return [
            (f, [(wall.polynomial, exponent) for wall, exponent in self.sum.powers(denominator)])
            for denominator, f in self.sum.terms.items()
        ]

    def simplest(self) -> NormalForm:
        return self if self._latest.walls else self.sum.terms.get((), ZERO)

    def __bool__(self) -> bool:
        return bool(self.sum.terms)

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, (NormalForm, *RATIONAL)) else NotImplemented

    def __len__(self) -> int:
        return self._size

    @cached_property
    def _size(self) -> int:
        return self.sum.size()

    def generators(self) -> list[Symbol]:
        return self._generators

    @cached_property
    def _generators(self) -> list[Symbol]:
        ring, used = self.ring, {g for w in self.sum.walls for g in w.polynomial.generators()}
        used.update(g for w in self.sum.walls if w.has_angles for g in self._refined(w))
        for f in self.sum.terms.values():
            if len(used.intersection(ring.generators)) == len(ring.generators):
                break
            used.update(f.generators())
        return [g for g in ring.generators if g in used]

    def possible_variables(self) -> frozenset[Variable]:
        return self._latest.ring.variables

    def _refined(self, wall: Wall) -> list[Symbol]:
        return wall.polynomial.over(self.ring).generators()

    def is_polynomial(self) -> bool:
        return not self.sum.walls and self.simplest().is_polynomial()

    def rational(self) -> fmpq | None:
        return None if self.sum.walls else self.simplest().rational()

    def seen_rational(self) -> fmpq | None:
        return None if self._latest.walls else self.rational()

    def key(self) -> tuple[Any, ...]:
        if self.denominator_size() <= SMALL_DENOMINATOR:
            return self.combined().key()
        return tuple(
            (f.key(), tuple((wall.key(), exponent) for wall, exponent in powers))
            for f, powers in self.summands()
        )

    def collect(self, selected: Callable[[Symbol], bool]) -> list[tuple[NormalForm, NormalForm]]:
        in_walls = (g for wall in self.sum.walls for g in wall.polynomial.generators())
        if any(map(selected, filter(self.wall_variables.is_coordinate, in_walls))):
            return self.combined().collect(selected)
        groups: dict[Any, tuple[NormalForm, FractionSum]] = {}
        for denominator, f in self.sum.terms.items():
            for monomial, coefficient in f.collect(selected):
                key = monomial.over(self.ring).numerator.monomial(0)
                _, part = groups.setdefault(key, (monomial, self.sum._replace(terms={})))
                part.terms[denominator] = coefficient.over(self.ring)
        ordered = (groups[key] for key in sorted(groups, reverse=True))
        return [(monomial, self._like(part, State.NORMAL).simplest()) for monomial, part in ordered]

    def with_numerators(self, numerators: Sequence[NormalForm]) -> NormalForm:
        changed = zip(self.sum.terms, numerators, strict=True)
        terms = {denominator: f.over(self.ring) for denominator, f in changed if f}
        return self._like(self.sum._replace(terms=terms), State.NORMAL).simplest()

    def avoiding(self, walls: Collection[Wall]) -> FractionSum:
        """
        Return a form that is free of some walls, if the function has one. Those that are not
        linear are removed only from the fractions that have no linear wall.
        """
        order = sorted(self.sum.walls, key=lambda wall: (not wall.is_linear, wall not in walls))
        moved = self.sum.over(self.ring, tuple(order))
        with suppress(ZeroDivisorError):
            moved = moved.reduced(self.wall_variables)
        return moved.over(self.ring, self.sum.walls).trimmed()

    def over_its_poles(self) -> PartialFractions:
        """Return it without the walls that only its relations to others brought in."""
        function = self
        for wall in reversed(self.sum.walls):
            if (
                wall in function.sum.walls
                and wall not in (terms := function.avoiding([wall])).walls
            ):
                function = self._like(terms)
        return function

    def in_clusters(self) -> list[PartialFractions]:
        """
        Split the terms by the coordinates in their walls. A pole in the parameters that the sum
        lacks mostly cancels within each part, whose common denominator is short.
        """
        terms, clusters = self.sum, defaultdict[frozenset[Variable], dict](dict)
        for denominator, f in terms.terms.items():
            used = frozenset().union(*(terms.walls[i].variables for i in denominator))
            clusters[used & self.wall_variables.coordinates][denominator] = f
        return [self._like(terms._replace(terms=part), State.NORMAL) for part in clusters.values()]

    # Arithmetic

    def _operand(self, other: Operand, is_factor: bool = False) -> FractionSum | None:
        """Return the terms of a function, unless its denominator is no product of walls."""
        if not isinstance(other, PartialFractions):
            terms = _split(NormalForm.of(other), self.wall_variables)
            return self._like(terms).sum if is_factor and terms and terms.walls else terms
        if other.wall_variables != self.wall_variables:
            return self._operand(rewalled(other, self.wall_variables), is_factor)
        return other._as_factor() if is_factor else other._latest

    def _as_factor(self) -> FractionSum:
        return self.sum if len(self._latest.terms) > 1 else self._latest

    def __neg__(self) -> NormalForm:
        return self * -1

    def __add__(self, other: Operand) -> NormalForm:
        if not isinstance(other, (NormalForm, *RATIONAL)):
            return NotImplemented
        if not isinstance(other, PartialFractions) and not other:
            return self
        if (terms := self._operand(other)) is None:
            return self.combined() + NormalForm.of(other).combined()
        is_reduced = not terms.walls or (
            isinstance(other, PartialFractions)
            and terms is other._latest
            and other._state >= State.SUM
        )
        return self._like(
            self._latest.plus(terms), min(self._state, State.SUM if is_reduced else State.RAW)
        )

    __radd__ = __add__

    def __mul__(self, other: Operand) -> NormalForm:
        if not isinstance(other, (NormalForm, *RATIONAL)):
            return NotImplemented
        factor = NormalForm.of(other)
        if not isinstance(factor, PartialFractions) and (value := factor.rational()) is not None:
            return self._like(self._latest.mapped(lambda f: f * value), self._state)
        if (terms := self._operand(factor, True)) is None:
            return self.combined() * factor.combined()
        return self._like(self._as_factor().times(terms))

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> NormalForm:
        check_limit("exponent", exponent)
        if exponent < 0:
            return self.inverse() ** -exponent
        for f in self._latest.terms.values():
            check_power(f.numerator, exponent)
        return prod([self] * (exponent - 1), start=self) if exponent else ONE

    def inverse(self) -> NormalForm:
        terms = self._latest if len(self._latest.terms) == 1 else self.sum
        if len(terms.terms) != 1:
            return reciprocal(self.combined(), self.wall_variables, is_forced=True)
        ((denominator, numerator),) = terms.terms.items()
        walls = (wall.polynomial**exponent for wall, exponent in terms.powers(denominator))
        return prod(walls, start=reciprocal(numerator, self.wall_variables, is_forced=True))

    def derivative(self, variable: Variable) -> NormalForm:
        return total(self._derivative_terms(variable))

    def _derivative_terms(self, variable: Variable) -> Iterator[NormalForm]:
        own, ring = self.sum, self.ring
        is_coordinate = variable in self.wall_variables.coordinates
        if is_coordinate or all(f.denominator.is_one() for f in own.terms.values()):
            for i, rate in generator_rates(ring, variable):
                yield self._like(own.mapped(partial(_by_generator, i)), State.NORMAL) * rate
        else:
            for denominator, f in own.terms.items():
                one = own._replace(terms={denominator: ONE.over(ring)})
                yield self._like(one) * f.derivative(variable)
        slopes = {
            i: wall.slope(variable).over(ring)
            for i, wall in enumerate(own.walls)
            if variable in wall.variables
        }
        terms: dict[tuple[int, ...], NormalForm] = {}
        for denominator, f in own.terms.items() if slopes else ():
            for i in slopes.keys() & denominator:
                higher = tuple(sorted((*denominator, i)))
                term = f.times(slopes[i]) * -denominator.count(i)
                terms[higher] = terms[higher].plus(term) if higher in terms else term
        if terms:
            yield self._like(own._replace(terms=terms))


def _by_generator(position: int, function: NormalForm) -> NormalForm:
    """Differentiate the numerator alone."""
    numerator = function.numerator.derivative(position)
    return NormalForm.reduced(function.ring, numerator, function.denominator)


def _split(function: NormalForm, variables: WallVariables) -> FractionSum | None:
    """Return a single fraction over its walls, unless another factor has a coordinate."""
    if function.denominator.is_one():
        return FractionSum.of(function)
    numerator, denominator = function.parts()
    if variables.is_scalar(denominator):
        return FractionSum.of(function)
    rest, powers = variables.factored(denominator)
    return FractionSum.of(numerator / rest, powers) if variables.is_scalar(rest) else None


def in_partial_fractions(function: NormalForm, variables: WallVariables) -> NormalForm:
    """Return a function as partial fractions, even a polynomial, if it can be written so."""
    if isinstance(function, PartialFractions) or (terms := _split(function, variables)) is None:
        return function
    return PartialFractions(variables, terms)


def in_one_normal_form(functions: Sequence[NormalForm]) -> list[FractionSum] | None:
    """Return their terms for the walls of them all, if some have walls and all can."""
    first = next((f for f in functions if isinstance(f, PartialFractions) and f.sum.walls), None)
    if first is None:
        return None
    sums = [terms for f in functions if (terms := first._operand(f, is_factor=True)) is not None]
    if len(sums) == len(functions):
        with suppress(ZeroDivisorError):
            return [f.reduced(first.wall_variables) for f in aligned(sums)]
    return None


def rewalled(function: NormalForm, variables: WallVariables) -> NormalForm:
    """Return a function over the walls of other variables."""
    return total(
        prod((reciprocal(wall, variables, True) ** e for wall, e in powers), start=numerator)
        for numerator, powers in function.summands()
    )


def reciprocal(
    function: NormalForm, variables: WallVariables, is_forced: bool = False
) -> NormalForm:
    """
    Return the inverse, as partial fractions if its walls may come to have a large product, or
    with ``is_forced`` if it has any.
    """
    if isinstance(function, PartialFractions) or not function or variables.is_scalar(function):
        return function.inverse()
    numerator, denominator = function.parts()
    if not variables.may_have_walls(numerator):
        return function.inverse()
    rest, powers = variables.factored(numerator)
    cofactor = denominator / rest
    below = [] if cofactor.denominator.is_one() else variables.factored(cofactor.parts()[1])[1]
    if not is_forced and all(_is_harmless(wall, variables) for wall, _ in [*powers, *below]):
        return function.inverse()
    return PartialFractions(variables, FractionSum.of(ONE, powers)) * cofactor


def power(base: NormalForm, exponent: int, variables: WallVariables) -> NormalForm:
    return base**exponent if exponent >= 0 else reciprocal(base, variables) ** -exponent


def _is_harmless(wall: Wall, variables: WallVariables) -> bool:
    """A product of coordinates is short, and so is one of functions of a few angles."""
    if wall.is_linear:
        return len(wall.polynomial) == 1
    return variables.are_few and len(wall.variables & variables.coordinates) == 1

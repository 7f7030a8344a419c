"""
Functions that are kept as sums of simple fractions, with no common denominator.

The common denominator of a potential such as the sum of all ``1/(x_i - x_j)^2`` is too large to
expand for many particles. :class:`PartialFractions` offers the methods of ``NormalForm``, but keeps
one numerator for each product of walls. See "Partial fractions" in doc/methods.md, and "The normal
form of partial fractions" in doc/proofs.md.
"""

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
    generator_derivatives,
    total,
)
from ..forms.ring import Ring
from ..forms.symbols import Symbol, Variable
from ..kernel.products import TERM_BYTES, check_power, product_size
from .fraction_sums import FractionSum, over_common_walls
from .walls import Wall, WallVariables


class ReductionState(IntEnum):
    """How far the terms of a sum of fractions are known to be reduced."""

    #: Nothing is known.
    RAW = 0
    #: The terms are a sum of normal forms, each perhaps for different walls.
    SUM = 1
    #: The terms are in normal form.
    NORMAL = 2


class PartialFractions(NormalForm):
    """
    A function as a sum of simple fractions, in the normal form of its :class:`Arrangement`.

    In that form a function is zero only if it has no term. Arithmetic is lazy: ``_latest`` holds
    the terms as they stand, and they are reduced when ``sum`` is first read.

    Methods inherited from ``NormalForm`` work on the function over a common denominator, which is
    computed only when one of them needs it.
    """

    def __init__(
        self, variables: WallVariables, raw: FractionSum, state: ReductionState = ReductionState.RAW
    ) -> None:
        self.wall_variables, self._latest, self._state = variables, raw, state

    @cached_property
    def sum(self) -> FractionSum:
        """The terms in normal form."""
        raw, variables = self._latest.trimmed(), self.wall_variables
        if self._state < ReductionState.NORMAL:
            try:
                raw = raw.reduced(variables, self._state is ReductionState.SUM).trimmed()
            except ZeroDivisorError:  # dependent roots in the walls; combining clears them
                cleared = _as_fraction_sum(raw.combined(), variables)
                if cleared is None:
                    raise
                raw = cleared.reduced(variables).trimmed()
        self._latest, self._state = raw, ReductionState.NORMAL
        return raw

    def _like(
        self, raw: FractionSum, state: ReductionState = ReductionState.RAW
    ) -> PartialFractions:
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
        return [
            (monomial, self._like(part, ReductionState.NORMAL).simplest())
            for monomial, part in ordered
        ]

    def with_numerators(self, numerators: Sequence[NormalForm]) -> NormalForm:
        changed = zip(self.sum.terms, numerators, strict=True)
        terms = {denominator: f.over(self.ring) for denominator, f in changed if f}
        return self._like(self.sum._replace(terms=terms), ReductionState.NORMAL).simplest()

    def avoiding(self, walls: Collection[Wall]) -> FractionSum:
        """
        Return the terms in a form without the given ``walls``, if the function has such a form.

        The sum is reduced with those walls ordered first. A wall that is not linear is removed only
        from the fractions that have no linear wall.
        """
        order = sorted(self.sum.walls, key=lambda wall: (not wall.is_linear, wall not in walls))
        moved = self.sum.over(self.ring, tuple(order))
        with suppress(ZeroDivisorError):
            moved = moved.reduced(self.wall_variables)
        return moved.over(self.ring, self.sum.walls).trimmed()

    def over_its_poles(self) -> PartialFractions:
        """
        Return this function without the walls that are no poles of it, where possible.

        Such walls enter the normal form only through their relations to other walls.
        """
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
        Split the sum into parts whose terms have the same coordinates in their walls.

        Single terms may have a pole in the parameters that the whole sum lacks. Such a pole mostly
        cancels within each part, and the common denominator of a part is short.
        """
        terms, clusters = self.sum, defaultdict[frozenset[Variable], dict](dict)
        for denominator, f in terms.terms.items():
            used = frozenset().union(*(terms.walls[i].variables for i in denominator))
            clusters[used & self.wall_variables.coordinates][denominator] = f
        return [
            self._like(terms._replace(terms=part), ReductionState.NORMAL)
            for part in clusters.values()
        ]

    # Arithmetic

    def _operand(self, other: Operand, is_factor: bool = False) -> FractionSum | None:
        """
        Return ``other`` as a sum of fractions, or ``None`` if its denominator is no product of
        walls. With ``is_factor``, the terms are reduced in preparation for a product.
        """
        if not isinstance(other, PartialFractions):
            terms = _as_fraction_sum(NormalForm.of(other), self.wall_variables)
            return self._like(terms).sum if is_factor and terms and terms.walls else terms
        if other.wall_variables != self.wall_variables:
            return self._operand(with_wall_variables(other, self.wall_variables), is_factor)
        return other._as_factor() if is_factor else other._latest

    def _as_factor(self) -> FractionSum:
        """Return the terms to use in a product: reduced, unless there is at most one."""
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
            and other._state >= ReductionState.SUM
        )
        return self._like(
            self._latest.plus(terms),
            min(self._state, ReductionState.SUM if is_reduced else ReductionState.RAW),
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
            for i, rate in generator_derivatives(ring, variable):
                yield (
                    self._like(own.mapped(partial(_by_generator, i)), ReductionState.NORMAL) * rate
                )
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
    """Differentiate the numerator by the generator at ``position``, and keep the denominator."""
    numerator = function.numerator.derivative(position)
    return NormalForm.reduced(function.ring, numerator, function.denominator)


def _as_fraction_sum(function: NormalForm, variables: WallVariables) -> FractionSum | None:
    """
    Return a single fraction as a numerator over its walls.

    Return ``None`` if a factor of the denominator has a coordinate but is no wall.
    """
    if function.denominator.is_one():
        return FractionSum.of(function)
    numerator, denominator = function.parts()
    if variables.is_scalar(denominator):
        return FractionSum.of(function)
    rest, powers = variables.factored(denominator)
    return FractionSum.of(numerator / rest, powers) if variables.is_scalar(rest) else None


def in_partial_fractions(function: NormalForm, variables: WallVariables) -> NormalForm:
    """Return a function, even a polynomial, as partial fractions if possible, and else as is."""
    if (
        isinstance(function, PartialFractions)
        or (terms := _as_fraction_sum(function, variables)) is None
    ):
        return function
    return PartialFractions(variables, terms)


def in_one_normal_form(functions: Sequence[NormalForm]) -> list[FractionSum] | None:
    """
    Return the terms of each function, in the normal form for the walls of all the functions.

    Return ``None`` if no function is kept over walls, or if some function cannot be written so.
    """
    first = next((f for f in functions if isinstance(f, PartialFractions) and f.sum.walls), None)
    if first is None:
        return None
    sums = [terms for f in functions if (terms := first._operand(f, is_factor=True)) is not None]
    if len(sums) == len(functions):
        with suppress(ZeroDivisorError):
            return [f.reduced(first.wall_variables) for f in over_common_walls(sums)]
    return None


def with_wall_variables(function: NormalForm, variables: WallVariables) -> NormalForm:
    """
    Return a function with its denominators split into walls anew, as ``variables`` defines them.
    """
    return total(
        prod((reciprocal(wall, variables, True) ** e for wall, e in powers), start=numerator)
        for numerator, powers in function.summands()
    )


def reciprocal(
    function: NormalForm, variables: WallVariables, is_forced: bool = False
) -> NormalForm:
    """
    Return ``1/function``, as partial fractions or as a single fraction.

    Partial fractions are chosen if the function has a wall whose products with others may grow
    large. With ``is_forced``, they are chosen whichever walls it has.
    """
    if isinstance(function, PartialFractions) or not function or variables.is_scalar(function):
        return function.inverse()
    numerator, denominator = function.parts()
    if not variables.may_have_walls(numerator):
        return function.inverse()
    rest, powers = variables.factored(numerator)
    cofactor = denominator / rest
    below = [] if cofactor.denominator.is_one() else variables.factored(cofactor.parts()[1])[1]
    if not is_forced and all(_has_short_products(wall, variables) for wall, _ in [*powers, *below]):
        return function.inverse()
    return PartialFractions(variables, FractionSum.of(ONE, powers)) * cofactor


def integer_power(base: NormalForm, exponent: int, variables: WallVariables) -> NormalForm:
    """Return an integer power, with a negative one taken through :func:`reciprocal`."""
    return base**exponent if exponent >= 0 else reciprocal(base, variables) ** -exponent


def _has_short_products(wall: Wall, variables: WallVariables) -> bool:
    """
    Return whether products of such walls stay short, so that a common denominator will do.

    That holds for a wall that is a single coordinate. If there are few coordinates, it also holds
    for a nonlinear wall in only one of them, such as a function of one angle.
    """
    if wall.is_linear:
        return len(wall.polynomial) == 1
    return variables.are_few and len(wall.variables & variables.coordinates) == 1

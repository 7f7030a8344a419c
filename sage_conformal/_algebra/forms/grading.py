"""
Degrees and homogeneous parts of functions, when variables carry weights.

Scale each variable ``v`` of weight ``w`` to ``t^w v``. The degree of a function is the power of
``t`` with which it grows for large ``t``. It is read off the terms: the highest degree in the
numerator, minus the highest in the denominator. A root of index ``n`` has ``1/n`` of the degree of
its radicand, and transcendental functions count as degree 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from ..kernel.terms import exponents_in, from_terms, terms_in
from .normal_form import ZERO, NormalForm, Summand
from .ring import Ring
from .symbols import Root, Symbol, Variable

Degree = int | Fraction


class Grading:
    """A grading by the ``weights`` of some variables. All other variables have weight 0."""

    def __init__(self, weights: Mapping[Variable, Degree]) -> None:
        self.weights = weights
        self._by_ring: dict[Ring, list[tuple[int, Degree]]] = {}

    def _weight(self, generator: Symbol) -> Degree:
        if isinstance(generator, Root):
            top, bottom = map(self.degree, generator.radicand.parts())
            weight = Fraction(top + (generator.index - 1) * bottom, generator.index)
            return int(weight) if weight.denominator == 1 else weight
        return self.weights.get(generator, 0) if isinstance(generator, Variable) else 0

    def _degrees(self, ring: Ring, polynomial: fmpq_mpoly) -> list[Degree]:
        if ring not in self._by_ring:
            weights = enumerate(map(self._weight, ring.generators))
            self._by_ring[ring] = [(i, weight) for i, weight in weights if weight]
        used = self._by_ring[ring]
        return [sum(weight * int(row[i]) for i, weight in used) for row in exponents_in(polynomial)]

    def _split(self, ring: Ring, polynomial: fmpq_mpoly) -> dict[Degree, fmpq_mpoly]:
        groups: dict[Degree, dict[tuple[int, ...], fmpq]] = {}
        for degree, (exponents, c) in zip(
            self._degrees(ring, polynomial), terms_in(polynomial), strict=True
        ):
            groups.setdefault(degree, {})[exponents] = c
        return {degree: from_terms(ring.context, terms) for degree, terms in groups.items()}

    def denominator_degree(self, summand: Summand) -> Degree:
        """Return the degree of the whole denominator of a summand, its walls included."""
        numerator, powers = summand
        own = max(self._degrees(numerator.ring, numerator.denominator))
        return own + sum(self.degree(wall) * exponent for wall, exponent in powers)

    def _term_degrees(self, function: NormalForm) -> set[Degree]:
        found: set[Degree] = set()
        for summand in function.summands():
            numerator, below = summand[0], self.denominator_degree(summand)
            found.update(d - below for d in self._degrees(numerator.ring, numerator.numerator))
        return found

    def _graded(self, summand: Summand) -> dict[Degree, tuple[fmpq_mpoly, fmpq_mpoly]]:
        """
        Split a summand by degree, into pairs (terms of the numerator, top of the denominator).
        """
        f, below = summand[0], self.denominator_degree(summand)
        top, bottom = (self._split(f.ring, p) for p in (f.numerator, f.denominator))
        return {degree - below: (terms, bottom[max(bottom)]) for degree, terms in top.items()}

    def _parts(self, function: NormalForm, is_top_only: bool) -> dict[Degree, NormalForm]:
        graded = list(map(self._graded, function.summands()))
        degrees = sorted(set().union(*graded))
        return {
            d: function.with_numerators(
                [NormalForm.fraction(function.ring, *f[d]) if d in f else ZERO for f in graded]
            )
            for d in (degrees[-1:] if is_top_only else degrees)
        }

    def degree(self, function: NormalForm) -> Degree:
        """
        Return the highest degree of a term, or 0 for the zero function.

        This is the rate of growth when the variables are scaled by their weights. For partial
        fractions over walls that are not homogeneous, it is only an upper bound on that rate.
        """
        return max(self._term_degrees(function), default=0)

    def term_degrees(self, function: NormalForm) -> list[Degree]:
        """Return the degree of each term of the numerator, and then of the denominator."""
        parts = (function.numerator, function.denominator)
        return [degree for part in parts for degree in self._degrees(function.ring, part)]

    def _has_homogeneous_divisors(self, function: NormalForm) -> bool:
        """
        Return whether all denominators and radicands are homogeneous, and the arguments of all
        transcendental functions are homogeneous of degree 0.
        """
        if not all(map(self._has_weightless_arguments, function.applied())):
            return False
        divisors = {
            id(divisor): divisor
            for f, powers in function.summands()
            for divisor in (NormalForm(f.ring, f.denominator), *(wall for wall, _ in powers))
        }
        return all(len(self._term_degrees(f)) == 1 for f in divisors.values()) and all(
            self.is_homogeneous(root.radicand) for root in function.roots()
        )

    def _has_weightless_arguments(self, generator: Symbol) -> bool:
        arguments = generator.arguments or list(map(NormalForm.of, generator.variables))
        return all(self.is_homogeneous(f) and not self.degree(f) for f in arguments)

    def is_homogeneous(self, function: NormalForm) -> bool:
        return self._has_homogeneous_divisors(function) and len(self._term_degrees(function)) <= 1

    def top(self, function: NormalForm) -> NormalForm:
        """
        Return the top part of a function: the terms of highest degree in its numerator, over those
        in its denominator. Any walls must have weight 0.
        """
        return next(iter(self._parts(function, is_top_only=True).values()), ZERO)

    def parts(self, function: NormalForm) -> dict[Degree, NormalForm] | None:
        """Return the homogeneous parts by degree, or ``None`` if there are infinitely many."""
        if not self._has_homogeneous_divisors(function):
            single = function.combined()
            return None if single is function else self.parts(single)
        return self._parts(function, is_top_only=False)

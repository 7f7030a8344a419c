"""Degrees and homogeneous parts of functions, when variables carry weights."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from operator import mul

from flint import fmpq, fmpq_mpoly

from .normal_form import NormalForm
from .ring import Ring
from .symbols import Root, Symbol, Variable

Degree = int | Fraction


class Grading:
    """Weights of some variables; all others weigh nothing."""

    def __init__(self, weights: Mapping[Variable, Degree]) -> None:
        self.weights = weights

    def _weight(self, generator: Symbol) -> Degree:
        if isinstance(generator, Root):
            weight = Fraction(sum(map(self.degree, generator.radicand.parts())), 2)
            return int(weight) if weight.denominator == 1 else weight
        return self.weights.get(generator, 0) if isinstance(generator, Variable) else 0

    def _degrees(self, ring: Ring, polynomial: fmpq_mpoly) -> list[Degree]:
        weights = [self._weight(generator) for generator in ring.generators]
        return [sum(map(mul, weights, map(int, exponents))) for exponents in polynomial.monoms()]

    def _split(self, ring: Ring, polynomial: fmpq_mpoly) -> dict[Degree, fmpq_mpoly]:
        groups: dict[Degree, dict[tuple[int, ...], fmpq]] = {}
        for degree, (exponents, c) in zip(
            self._degrees(ring, polynomial), polynomial.terms(), strict=True
        ):
            groups.setdefault(degree, {})[exponents] = c
        return {degree: ring.context.from_dict(terms) for degree, terms in groups.items()}

    def degree(self, function: NormalForm) -> Degree:
        """Return the rate of growth when the variables grow by their weights; 0 for zero."""
        top = max(self._degrees(function.ring, function.numerator), default=0)
        return top - max(self._degrees(function.ring, function.denominator))

    def term_degrees(self, function: NormalForm) -> list[Degree]:
        """Return the degree of each term, above and below the fraction bar."""
        parts = (function.numerator, function.denominator)
        return [degree for part in parts for degree in self._degrees(function.ring, part)]

    def is_homogeneous(self, function: NormalForm) -> bool:
        roots = (g for g in function.generators() if isinstance(g, Root))
        return all(self.is_homogeneous(root.radicand) for root in roots) and all(
            len(set(self._degrees(function.ring, part))) <= 1
            for part in (function.numerator, function.denominator)
        )

    def top(self, function: NormalForm) -> NormalForm:
        """Return the terms of highest degree, above and below the fraction bar."""
        if not function:
            return function
        parts = (self._split(function.ring, p) for p in (function.numerator, function.denominator))
        return NormalForm.fraction(function.ring, *(part[max(part)] for part in parts))

    def parts(self, function: NormalForm) -> dict[Degree, NormalForm] | None:
        """Return the homogeneous parts by degree, or ``None`` if there are infinitely many."""
        ring = function.ring
        roots = [g.radicand for g in function.generators() if isinstance(g, Root)]
        if not all(map(self.is_homogeneous, [function.parts()[1], *roots])):
            return None
        shift = self._degrees(ring, function.denominator)[0]
        return {
            degree - shift: NormalForm.fraction(ring, part, function.denominator)
            for degree, part in self._split(ring, function.numerator).items()
        }

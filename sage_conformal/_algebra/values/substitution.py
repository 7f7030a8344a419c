"""
Evaluation of functions: the homomorphism that values of the variables determine.

The value of each generator (a sine, a root, ...) is computed once from the values inside it, and
the numerator and denominator are evaluated as polynomials in the generators. Partial fractions are
evaluated term by term. Only the terms that are singular by themselves are brought over a common
denominator, where their poles may cancel.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import prod
from random import Random
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..forms.domain import Domain
from ..forms.normal_form import LARGE_DENOMINATOR, NormalForm, total
from ..forms.ring import Ring
from ..forms.symbols import (
    Algebraic,
    Exponential,
    Monomial,
    Root,
    Sine,
    Surd,
    Symbol,
    Trigonometric,
    Unknown,
    Variable,
)
from ..fractions.partial_fractions import PartialFractions, integer_power
from ..fractions.walls import Wall, WallVariables
from .scalars import Exact, Scalars


class Substitution:
    """
    The map from functions to ``scalars`` under which each variable v has the value ``variable(v)``.

    ``known`` gives the values of some generators directly. ``meanings`` gives, for other
    generators, a function to be evaluated in their place.
    """

    def __init__(
        self,
        scalars: Scalars,
        variable: Callable[[Variable], Any],
        known: Mapping[Symbol, Any] | None = None,
        meanings: Mapping[Symbol, NormalForm] | None = None,
    ) -> None:
        self.scalars = scalars
        self._variable = variable
        self._values = dict(known or {})
        self._meanings = meanings or {}
        self._reciprocals: dict[Wall, Any] = {}

    def __call__(self, function: NormalForm) -> Any:
        if isinstance(function, PartialFractions):
            return self._sum(function) if function.sum.walls else self(function.simplest())
        numerator = self._polynomial(function.ring, function.numerator)
        if function.denominator.is_one():
            return numerator
        denominator = self._polynomial(function.ring, function.denominator)
        if not self.scalars.is_nonzero(denominator):
            raise ZeroDivisionError("a denominator vanishes")
        return numerator * denominator**-1

    def _sum(self, function: PartialFractions) -> Any:
        """
        Evaluate partial fractions. Single terms may have poles that cancel in the sum, on a wall or
        at special values of the parameters.
        """
        variables, terms = function.wall_variables, function.sum
        if vanishing := {w for w in terms.walls if self._reciprocal(w, variables) is None}:
            terms = function.avoiding(vanishing)
        values, singular = [], {}
        for denominator, numerator in terms.terms.items():
            powers = [(self._reciprocals[wall], e) for wall, e in terms.powers(denominator)]
            try:
                if any(z is None for z, _ in powers):
                    raise ZeroDivisionError
                values.append(prod((z**e for z, e in powers), start=self(numerator)))
            except ZeroDivisionError:
                singular[denominator] = numerator
        if singular:
            values += self._singular_terms(
                PartialFractions(variables, terms._replace(terms=singular))
            )
        return self.scalars.sum(values)

    def _singular_terms(self, function: PartialFractions) -> list[Any]:
        """
        Evaluate terms that are singular one by one, over common denominators. Return a list of
        values whose sum is the value of ``function``.
        """
        values, left = [], []
        for cluster in function.in_clusters():
            try:
                if cluster.denominator_size() > LARGE_DENOMINATOR:
                    raise ZeroDivisionError
                values.append(self(cluster.combined()))
            except ZeroDivisionError:
                left.append(cluster)
        rest = total(left)
        if rest.denominator_size() > LARGE_DENOMINATOR and self._is_pole(rest):
            raise ZeroDivisionError("a denominator vanishes")
        return [*values, self(rest.combined())]

    def _is_pole(self, function: NormalForm) -> bool:
        """
        Return whether a cheap test shows a true pole: a wall vanishes, or the function is still
        singular in the parameters when the coordinates are given random values.
        """
        if not isinstance(function, PartialFractions):
            return False
        variables, walls = function.wall_variables, function.sum.walls
        if any(self._reciprocal(wall, variables) is None for wall in walls):
            return True
        if function.ring.applied:
            return False
        random = Random(0)
        moving = sorted(variables.coordinates | variables.excluded, key=lambda v: v.key)
        point = {v: NormalForm.of(random.randrange(10**6)) for v in moving}
        try:
            self(replacing(point, Exact())(function).combined())
        except ZeroDivisionError:
            return True
        return False

    def _reciprocal(self, wall: Wall, variables: WallVariables) -> Any:
        """Return 1 over the value of a wall, or ``None`` if the wall vanishes."""
        if wall not in self._reciprocals:
            value, inverse = self(wall.polynomial), None
            if self.scalars.is_nonzero(value):
                inverse = (
                    integer_power(value, -1, variables)
                    if isinstance(value, NormalForm)
                    else value**-1
                )
            self._reciprocals[wall] = inverse
        return self._reciprocals[wall]

    def _polynomial(self, ring: Ring, polynomial: fmpq_mpoly) -> Any:
        if polynomial.is_constant():
            return self.scalars.rational(polynomial.coefficient(0) if polynomial else fmpq(0))
        pairs = zip(ring.generators, polynomial.degrees(), strict=True)
        return self.scalars.polynomial(
            polynomial, [self.generator(g) if e else None for g, e in pairs]
        )

    def generator(self, generator: Symbol) -> Any:
        """Return the value of a generator."""
        if generator not in self._values:
            self._values[generator] = self._compute(generator)
        return self._values[generator]

    def _compute(self, generator: Symbol) -> Any:
        scalars = self.scalars
        if generator in self._meanings:
            return self(self._meanings[generator])
        if isinstance(generator, Variable):
            return self._variable(generator)
        if isinstance(generator, Trigonometric):
            pair = scalars.cos_sin(self.generator(generator.angle), generator.level)
            return pair[isinstance(generator, Sine)]
        if isinstance(generator, Exponential):
            return scalars.exp(self.generator(generator.angle), generator.level)
        if isinstance(generator, Monomial):
            return self(*generator.arguments)
        if isinstance(generator, Unknown):
            arguments = list(map(self, generator.arguments))
            return scalars.unknown(generator.name, arguments, generator.orders)
        if isinstance(generator, Surd):
            return scalars.sqrt(scalars.rational(fmpq(generator.square)))
        if isinstance(generator, Root):
            root = scalars.root(self(generator.radicand), generator.index)
            return root * self(generator.radicand.parts()[1])
        assert isinstance(generator, Algebraic)
        return scalars.algebraic(generator)


def replacing(images: Mapping[Variable, NormalForm], scalars: Exact | None = None) -> Substitution:
    """Return the substitution that replaces some variables by functions and keeps the rest."""
    return Substitution(
        scalars or Exact(), lambda v: images[v] if v in images else NormalForm.of(v)
    )


def renormalized(function: NormalForm, domain: Domain) -> NormalForm:
    """Return a function with its roots simplified again, by the signs that ``domain`` knows."""
    return replacing({}, Exact(domain))(function) if function.ring.has_roots else function


def rewritten(function: NormalForm, images: Mapping[Symbol, NormalForm]) -> NormalForm:
    """
    Replace some generators by their ``images``. The other generators stay as they are, even if a
    replaced one occurs inside them, as in a radicand.
    """
    generators = function.ring.generators
    if not any(generator in images for generator in generators):
        return function
    known = {g: images[g] if g in images else NormalForm.of(g) for g in generators}
    return Substitution(Exact(), NormalForm.of, known)(function)

"""Evaluation of functions: the homomorphism that values of the variables determine."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq, fmpq_mpoly

from .domain import Domain
from .normal_form import NormalForm
from .ring import Ring
from .scalars import Exact, Scalars
from .symbols import Algebraic, Root, Sine, Surd, Symbol, Trigonometric, Variable


class Substitution:
    """
    Sends functions to ``scalars``, given the value of each variable. The values of some
    generators may be ``known``, and others may stand for their ``meanings``.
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

    def __call__(self, function: NormalForm) -> Any:
        numerator = self._polynomial(function.ring, function.numerator)
        if function.denominator.is_one():
            return numerator
        denominator = self._polynomial(function.ring, function.denominator)
        if not self.scalars.is_nonzero(denominator):
            raise ZeroDivisionError("a denominator vanishes")
        return numerator * denominator**-1

    def _polynomial(self, ring: Ring, polynomial: fmpq_mpoly) -> Any:
        if polynomial.is_constant():
            return self.scalars.rational(polynomial.coefficient(0) if polynomial else fmpq(0))
        pairs = zip(ring.generators, polynomial.degrees(), strict=True)
        return self.scalars.polynomial(
            polynomial, [self.generator(g) if e else None for g, e in pairs]
        )

    def generator(self, generator: Symbol) -> Any:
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
        if isinstance(generator, Surd):
            return scalars.sqrt(scalars.rational(fmpq(generator.square)))
        if isinstance(generator, Root):
            return scalars.sqrt(self(generator.radicand)) * self(generator.radicand.parts()[1])
        assert isinstance(generator, Algebraic)
        return scalars.algebraic(generator)


def replacing(images: Mapping[Variable, NormalForm], scalars: Exact | None = None) -> Substitution:
    """Return the substitution that replaces some variables by functions and keeps the rest."""
    return Substitution(
        scalars or Exact(), lambda v: images[v] if v in images else NormalForm.of(v)
    )


def renormalized(function: NormalForm, domain: Domain) -> NormalForm:
    """Take all the roots again, with what ``domain`` knows."""
    return replacing({}, Exact(domain.sqrt))(function) if function.roots() else function


def rewritten(function: NormalForm, images: Mapping[Symbol, NormalForm]) -> NormalForm:
    """Replace some generators where they stand outside a root, and touch no other."""
    generators = function.ring.generators
    if not any(generator in images for generator in generators):
        return function
    known = {g: images[g] if g in images else NormalForm.of(g) for g in generators}
    return Substitution(Exact(), NormalForm.of, known)(function)

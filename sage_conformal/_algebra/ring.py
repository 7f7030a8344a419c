"""Polynomial rings on a set of generators, modulo the equations of the algebraic ones."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import product
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly
from sage.matrix.constructor import matrix
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from .._limits import check_limit
from .symbols import Algebraic, Cosine, Root, Sine, Surd, Symbol, Trigonometric, Variable


class Equation(NamedTuple):
    """The monic equation of the generator at ``position``."""

    position: int
    degree: int
    polynomial: fmpq_mpoly


class Ring:
    """A FLINT context with the meaning of its variables. Obtain one with :func:`ring_on`."""

    def __init__(self, generators: Iterable[Symbol]) -> None:
        self.generators = tuple(sorted(generators, key=lambda generator: generator.key))
        self.position = {generator: i for i, generator in enumerate(self.generators)}
        self.context = fmpq_mpoly_ctx.get(("v", len(self.generators)), "lex")
        self.one = self.context.constant(1)
        self.levels = {g.angle: g.level for g in self.generators if isinstance(g, Cosine)}
        #: Positions of the generators that are dropped as soon as they are unused.
        self.radicals = [
            i for i, g in enumerate(self.generators) if isinstance(g, (Surd, Algebraic, Root))
        ]
        self.has_roots = any(isinstance(g, Root) for g in self.generators)
        squares = [g.square for g in self.generators if isinstance(g, Surd)]
        #: The numbers that may depend on the others. Surds can, if they were too large to factor.
        self.algebraics = {
            g
            for g in self.generators
            if isinstance(g, Algebraic)
            or (isinstance(g, Surd) and sum(gcd(g.square, n) > 1 for n in squares) > 1)
        }

    def gen(self, generator: Symbol) -> fmpq_mpoly:
        return self.context.gen(self.position[generator])

    @cached_property
    def equations(self) -> list[Equation]:
        """The equations of the algebraic generators, deepest first."""
        found: list[Equation] = []
        for position in reversed(range(len(self.generators))):
            generator = self.generators[position]
            if generator in self.algebraics:
                found.insert(0, self._minimal_polynomial(position, found))
            elif generator.depth:
                square = _reduce(self._square(generator), found)
                found.insert(0, Equation(position, 2, self.gen(generator) ** 2 - square))
        return found

    def _square(self, generator: Symbol) -> fmpq_mpoly:
        if isinstance(generator, Surd):
            return self.one * generator.square
        if isinstance(generator, Sine):
            return 1 - self.gen(Cosine(generator.angle, generator.level)) ** 2
        assert isinstance(generator, Root)
        radicand = generator.radicand
        return self.include(radicand.numerator * radicand.denominator, radicand.ring)

    def _minimal_polynomial(self, position: int, lower: list[Equation]) -> Equation:
        """Return the equation of an algebraic number over the numbers below it."""
        # A surd is independent of the rest if a prime ramifies in it and not in them.
        ramified = 2 * prod(g.discriminant for g in self.algebraics)
        tower = [
            e
            for e in lower
            if (g := self.generators[e.position]).is_number
            and not (isinstance(g, Surd) and g.square > 0 and gcd(g.square, ramified) == 1)
        ]
        degree, terms = _equation_over(
            self.generators[position], tuple((self.generators[e.position], e.degree) for e in tower)
        )
        gens = [self.context.gen(i) for i in (position, *(e.position for e in tower))]
        polynomial = sum(prod(map(pow, gens, row)) * c for row, c in terms)
        return Equation(position, degree, polynomial)

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return the normal form; ``polynomial`` itself if it is one."""
        return _reduce(polynomial, self.equations)

    def include(self, polynomial: fmpq_mpoly, source: Ring) -> fmpq_mpoly:
        """Rewrite a polynomial of ``source`` here. Generators that are absent must be unused."""
        if source is self:
            return polynomial
        if len(polynomial) <= 1 and polynomial.is_constant():
            return self.one * (polynomial.coefficient(0) if polynomial else 0)
        if not self.refines(source):
            mapping = _positions(source, self)
            if source.context is not self.context:
                return polynomial.project_to_context(self.context, mapping)
        return polynomial.compose(*map(self._image, source.generators), ctx=self.context)

    def refines(self, source: Ring) -> bool:
        """Return whether some angle of ``source`` is divided more finely here."""
        return any(self.levels.get(angle, level) != level for angle, level in source.levels.items())

    def _image(self, generator: Symbol) -> fmpq_mpoly:
        if generator in self.position:
            return self.gen(generator)
        if not isinstance(generator, Trigonometric) or (
            self.levels.get(generator.angle, 0) < generator.level
        ):
            return 0 * self.one
        multiple = self.levels[generator.angle] // generator.level
        return self.multiple_angle(generator.angle, multiple)[isinstance(generator, Sine)]

    def without_sine_squares(
        self, polynomial: fmpq_mpoly, angle: Variable
    ) -> tuple[fmpq_mpoly, int]:
        """Divide out each factor 1 - cos^2 of an angle; return the rest, and their number."""
        square, count = 1 - self.gen(Cosine(angle, self.levels[angle])) ** 2, 0
        while polynomial and not polynomial % square:
            polynomial, count = polynomial / square, count + 1
        return polynomial, count

    def multiple_angle(self, angle: Variable, multiple: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the cosine and sine of a positive multiple of the finest part of ``angle``."""
        level = self.levels[angle]
        cosine = self.gen(Cosine(angle, level))
        first, second = (
            sum((c * cosine**e for e, c in enumerate(chebyshev.coeffs())), 0 * self.one)
            for chebyshev in (fmpz_poly.chebyshev_t(multiple), fmpz_poly.chebyshev_u(multiple - 1))
        )
        return first, second * self.gen(Sine(angle, level))


@lru_cache(maxsize=1024)
def _equation_over(
    number: Any, tower: tuple[tuple[Any, int], ...]
) -> tuple[int, list[tuple[tuple[int, ...], fmpq]]]:
    """Return the degree and the terms of a monic equation, over numbers with their degrees."""
    values = number_field_elements_from_algebraics([number.value, *(g.value for g, _ in tower)])[1]
    degree, one = 1, values[0].parent().one()
    while True:
        rows = [*product(range(degree), *(range(d) for _, d in tower)), (degree, *[0] * len(tower))]
        powers = matrix(QQ, [list(prod(map(pow, values, row), start=one)) for row in rows])
        for relation in powers.left_kernel().basis():
            weights = (c / relation[-1] for c in relation)
            coefficients = [fmpq(int(c.numer()), int(c.denom())) for c in weights]
            return degree, list(zip(rows, coefficients, strict=True))
        degree += 1


def _reduce(polynomial: fmpq_mpoly, equations: list[Equation]) -> fmpq_mpoly:
    degrees = polynomial.degrees() if equations else ()
    for position, degree, equation in equations:
        if degrees[position] >= degree:
            polynomial = polynomial % equation
            degrees = polynomial.degrees()
    return polynomial


@lru_cache(maxsize=4096)
def _positions(source: Ring, target: Ring) -> dict[int | str, int | str]:
    return {i: target.position[g] for g, i in source.position.items() if g in target.position}


@lru_cache(maxsize=4096)
def ring_on(generators: frozenset[Symbol]) -> Ring:
    """Return the smallest ring that holds ``generators``."""
    closed = set(generators)
    for generator in generators:
        closed.update(generator.requires())
    levels: dict[Variable, int] = {}
    for generator in closed:
        if isinstance(generator, Trigonometric):
            levels[generator.angle] = lcm(levels.get(generator.angle, 1), generator.level)
    closed = {g for g in closed if not isinstance(g, Trigonometric)}
    for angle, level in levels.items():
        check_limit("exponent", level)
        closed.update(Cosine(angle, level).requires())
    return Ring(closed) if closed == generators else ring_on(frozenset(closed))


@lru_cache(maxsize=4096)
def join(first: Ring, second: Ring) -> Ring:
    """Return the smallest ring that holds both."""
    return ring_on(frozenset(first.generators + second.generators))

"""
Polynomial rings on a set of generators, modulo the equations of the algebraic generators.

Each sine, root and algebraic number obeys one equation that is monic in it, such as
``sin(t)^2 + cos(t)^2 - 1``. The generators are sorted so that these equations are a Gröbner basis
in lexicographic order, and a polynomial is reduced by dividing by each equation in turn. A ring
holds the sine and cosine of only one fraction ``t/n`` of each angle, where ``n`` is the *level*.
Multiples of that fraction are written with Chebyshev polynomials.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import combinations, product
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly
from sage.matrix.constructor import matrix
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from ..._runtime.deadlines import checked, checkpoint
from ..._runtime.errors import UndecidedError
from ..._runtime.limits import check_limit
from ..._runtime.pari import degree_bound, in_pari
from ..kernel.guarded import composed, remainder
from ..kernel.literals import to_flint
from .symbols import (
    Algebraic,
    Angle,
    Applied,
    Cosine,
    Elementary,
    Exponential,
    Root,
    Sine,
    Surd,
    Symbol,
    Unknown,
    check_one_sign,
)

#: Multiples of an angle that are each within ``limits.exponent`` may combine, over their common
#: denominator, to this many times that limit.
_COMBINED_MULTIPLES = 16


class Equation(NamedTuple):
    """The monic equation of the generator at ``position``."""

    position: int
    degree: int
    polynomial: fmpq_mpoly


class Ring:
    """A FLINT polynomial ring with a symbol for each variable. Obtain one with :func:`ring_on`."""

    def __init__(self, generators: Iterable[Symbol]) -> None:
        self.generators = tuple(sorted(generators, key=lambda generator: generator.key))
        self.position = {generator: i for i, generator in enumerate(self.generators)}
        self.context = fmpq_mpoly_ctx.get(("v", len(self.generators)), "lex")
        self.one = self.context.constant(1)
        #: The level ``n`` of each angle ``t``: the ring holds the sine and cosine of ``t/n``.
        self.levels = {g.angle: g.level for g in self.generators if isinstance(g, Cosine)}
        #: Maps ``cos(t)`` to the generator ``cos(t/n)``, and likewise sines and exponentials.
        self.finest = {g.at(1): g for g in self.generators if isinstance(g, Elementary)}
        self.applied = [g for g in self.generators if isinstance(g, Applied)]
        self.variables = frozenset().union(*(g.variables for g in self.generators))
        check_one_sign(self.variables)
        _check_distinct([g for g in self.applied if isinstance(g, Unknown)])
        #: Positions of the roots and algebraic numbers, which a function drops once unused.
        self.radicals = [
            i for i, g in enumerate(self.generators) if isinstance(g, (Surd, Algebraic, Root))
        ]
        self.has_roots = any(isinstance(g, Root) for g in self.generators)
        squares = [g.square for g in self.generators if isinstance(g, Surd)]
        #: The numbers that may depend on the other numbers. Besides those of degree above 2, these
        #: are surds with a common factor, whose squares were too large to factor.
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
                index = generator.index if isinstance(generator, Root) else 2
                power = _reduce(self._power(generator), found)
                found.insert(0, Equation(position, index, self.gen(generator) ** index - power))
        return found

    def _power(self, generator: Symbol) -> fmpq_mpoly:
        """
        Return the polynomial that equals the square of a surd or sine, or a root to its index.
        """
        if isinstance(generator, Surd):
            return self.one * generator.square
        if isinstance(generator, Sine):
            return 1 - self.gen(Cosine(generator.angle, generator.level)) ** 2
        assert isinstance(generator, Root)
        return self.include(generator.power.numerator, generator.power.ring)

    def _minimal_polynomial(self, position: int, lower: list[Equation]) -> Equation:
        """Return the minimal polynomial of a number over the field of the numbers in ``lower``."""
        # A surd is left out if it is independent: a prime ramifies in its field and in no other.
        ramified = 2 * prod(g.discriminant for g in self.algebraics)
        tower = [
            e
            for e in lower
            if (g := self.generators[e.position]).is_number
            and not (isinstance(g, Surd) and g.square > 0 and gcd(g.square, ramified) == 1)
        ]
        below = prod(e.degree for e in tower)
        check_limit("exponent", below, "the degree {} of the field of the algebraic numbers")
        degree, terms = _equation_over(
            self.generators[position], tuple((self.generators[e.position], e.degree) for e in tower)
        )
        gens = [self.context.gen(i) for i in (position, *(e.position for e in tower))]
        polynomial = sum(prod(map(pow, gens, row)) * c for row, c in terms)
        return Equation(position, degree, polynomial)

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """
        Reduce a polynomial modulo the equations. A reduced one is returned as the same object.
        """
        return _reduce(polynomial, self.equations)

    def include(self, polynomial: fmpq_mpoly, source: Ring) -> fmpq_mpoly:
        """
        Map a polynomial of the ring ``source`` into this ring.

        The polynomial must not use a generator that this ring cannot express.
        """
        if source is self:
            return polynomial
        if len(polynomial) <= 1 and polynomial.is_constant():
            return self.one * (polynomial.coefficient(0) if polynomial else 0)
        if not self.refines(source):
            mapping = _generator_positions(source, self)
            if source.context is not self.context:
                return polynomial.project_to_context(self.context, mapping)
        self._check_multiples(polynomial, source)
        return composed(polynomial, list(map(self._image, source.generators)), self.context)

    def _check_multiples(self, polynomial: fmpq_mpoly, source: Ring) -> None:
        """Raise ``TooLargeError`` if moving to this ring's finer angles gives too high a degree."""
        degrees = polynomial.degrees()
        for angle, level in source.levels.items():
            if (multiple := self.levels.get(angle, level) // level) > 1:
                own = sum(
                    int(degrees[source.position[kind(angle, level)]]) for kind in (Cosine, Sine)
                )
                part = f"{angle_name(angle)}/{self.levels[angle]}"
                what = f"the multiple {{}} of {part}, to which the given multiples combine,"
                check_limit("exponent", own * multiple, what, _COMBINED_MULTIPLES)

    def refines(self, source: Ring) -> bool:
        """Return whether some angle of ``source`` is divided more finely here."""
        return bool(source.finest) and _refines(self, source)

    def _image(self, generator: Symbol) -> fmpq_mpoly:
        """Express a generator of another ring in this ring; return 0 if that is impossible."""
        if generator in self.position:
            return self.gen(generator)
        if not isinstance(generator, Elementary):
            return 0 * self.one
        finest = self.finest.get(generator.at(1))
        if finest is None or not (multiple := finest.level // generator.level):
            return 0 * self.one
        if isinstance(generator, Exponential):
            return self.gen(finest) ** multiple
        return self.multiple_angle(generator.angle, multiple)[isinstance(generator, Sine)]

    def without_sine_squares(self, polynomial: fmpq_mpoly, angle: Angle) -> tuple[fmpq_mpoly, int]:
        """Return ``(q, k)`` with ``polynomial = q (1 - cos^2)^k`` for the largest ``k``."""
        square, count = 1 - self.gen(Cosine(angle, self.levels[angle])) ** 2, 0
        while polynomial and not polynomial % square:
            polynomial, count = polynomial / square, count + 1
        return polynomial, count

    def multiple_angle(self, angle: Angle, multiple: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the cosine and sine of ``multiple * angle/level``, for a positive ``multiple``."""
        level = self.levels[angle]
        cosine = self.gen(Cosine(angle, level))
        first, second = (
            sum((c * cosine**e for e, c in enumerate(chebyshev.coeffs())), 0 * self.one)
            for chebyshev in (fmpz_poly.chebyshev_t(multiple), fmpz_poly.chebyshev_u(multiple - 1))
        )
        return first, second * self.gen(Sine(angle, level))


def angle_name(angle: Angle) -> str:
    return getattr(angle, "name", "an angle")


def _check_distinct(unknowns: list[Unknown]) -> None:
    """
    Raise ``UndecidedError`` if an unknown function occurs at arguments that may agree in a region.

    Its values are treated as independent, which is right only if the arguments differ in every
    region.
    """
    places = {(g.name, g.key[3]): g for g in unknowns}
    for first, second in combinations(places.values(), 2):
        if (first.name, len(first.orders)) == (second.name, len(second.orders)) and not any(
            (a - b).norm() for a, b in zip(first.arguments, second.arguments, strict=True)
        ):
            raise UndecidedError(
                f"cannot decide this: two arguments of {first.name} may agree in a region, as x "
                "and abs(x) do; write them in one way"
            )


@lru_cache(maxsize=1024)
def _equation_over(
    number: Any, tower: tuple[tuple[Any, int], ...]
) -> tuple[int, list[tuple[tuple[int, ...], fmpq]]]:
    """
    Return the degree and the terms of the minimal polynomial of ``number`` over a tower of fields.

    ``tower`` lists the algebraic numbers that generate the fields, with their relative degrees. A
    term is a coefficient with the exponents of ``number`` and of the numbers in ``tower``.
    """
    if not tower:
        own = number.value.minpoly()
        return int(own.degree()), [((e,), to_flint(c)) for e, c in enumerate(own)]
    numbers = [number.value, *(g.value for g, _ in tower)]
    values = in_pari(degree_bound(numbers), number_field_elements_from_algebraics, numbers)[1]
    degree, one = 1, values[0].parent().one()
    while True:
        rows = [*product(range(degree), *(range(d) for _, d in tower)), (degree, *[0] * len(tower))]
        powers = matrix(QQ, [list(prod(map(pow, values, row), start=one)) for row in checked(rows)])
        for relation in powers.left_kernel().basis():
            coefficients = [to_flint(c / relation[-1]) for c in relation]
            return degree, list(zip(rows, coefficients, strict=True))
        degree += 1


def _reduce(polynomial: fmpq_mpoly, equations: list[Equation]) -> fmpq_mpoly:
    degrees = polynomial.degrees() if equations else ()
    for position, degree, equation in equations:
        if degrees[position] >= degree:
            polynomial = remainder(polynomial, equation)
            degrees = polynomial.degrees()
    return polynomial


@lru_cache(maxsize=4096)
def _refines(target: Ring, source: Ring) -> bool:
    return any(target.finest.get(whole, g) != g for whole, g in source.finest.items())


@lru_cache(maxsize=4096)
def _generator_positions(source: Ring, target: Ring) -> dict[int | str, int | str]:
    return {i: target.position[g] for g, i in source.position.items() if g in target.position}


@lru_cache(maxsize=4096)
def ring_on(generators: frozenset[Symbol]) -> Ring:
    """Return the smallest ring that holds ``generators``."""
    checkpoint()
    closed = set(generators)
    for generator in generators:
        closed.update(generator.requires())
    levels: dict[Elementary, int] = {}
    for generator in closed:
        if isinstance(generator, Elementary):
            whole = generator.at(1)
            levels[whole] = lcm(levels.get(whole, 1), generator.level)
    closed = {g for g in closed if not isinstance(g, Elementary)}
    for whole, level in levels.items():
        check_limit(
            "exponent",
            level,
            f"the common denominator {{}} of the multiples of {angle_name(whole.angle)}",
        )
        closed.add(whole.at(level))
    return Ring(closed) if closed == generators else ring_on(frozenset(closed))


@lru_cache(maxsize=4096)
def join(first: Ring, second: Ring) -> Ring:
    """Return the smallest ring that holds the generators of two rings."""
    return ring_on(frozenset(first.generators + second.generators))

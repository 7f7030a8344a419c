"""Spherical coordinates in any dimension, for a system given in Cartesian ones."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

from flint import acb

from .._algebra.calculus import add_up, dot
from .._algebra.domain import REAL, Domain
from .._algebra.normal_form import ONE, ZERO, NormalForm
from .._algebra.reading import Reader, multiple_angle
from .._algebra.scalars import Balls, Exact, UnluckyPoint
from .._algebra.substitution import Substitution
from .._algebra.symbols import Cosine, Sine, Symbol, Trigonometric, Variable
from .._algebra.writing import to_symbolic
from .._observables.nodes import ANGULAR, Observable
from .._observables.points import Point
from .phase_space import PhaseSpace, Vector, unused_variable

NOT_DEFINITE = "the kinetic energy is not positive definite, so there are no spherical coordinates"
_TRIALS = 100


def orthonormal_frame(
    vectors: Sequence[Vector], metric: Sequence[Vector] | None = None
) -> tuple[list[Vector], list[Vector]]:
    """Return the Gram-Schmidt basis of ``vectors``, and its dual."""
    found: list[tuple[Vector, Vector, NormalForm]] = []
    for vector in vectors:
        for earlier, dual, square in found:
            overlap = dot(vector, dual) / square
            vector = [a - b * overlap for a, b in zip(vector, earlier, strict=True)]
        dual = vector if metric is None else [dot(row, vector) for row in metric]
        found.append((vector, dual, square := dot(vector, dual)))
        if not square:
            break
    if not _can_be_positive([square for _, _, square in found]):
        raise ValueError(NOT_DEFINITE)
    basis: list[Vector] = []
    duals: list[Vector] = []
    for vector, dual, square in found:
        top, bottom = map(REAL.sqrt, square.parts())
        length = top / bottom
        basis.append([entry / length for entry in vector])
        duals.append([entry / length for entry in dual])
    return basis, duals


def _can_be_positive(functions: Sequence[NormalForm]) -> bool:
    """Look for real values of the parameters at which all the functions are positive."""
    random = Random(0)
    for signs in [(1,)] * _TRIALS + [(1, -1)] * _TRIALS:

        def draw(_: Variable, signs: tuple[int, ...] = signs) -> acb:
            return acb(random.choice(signs) * 10 ** random.uniform(-3, 3))

        with suppress(ZeroDivisionError, UnluckyPoint):
            values = map(Substitution(Balls(), draw), functions)
            if all(value.real > 0 and value.imag.contains(0) for value in values):
                return True
    return False


def spherical_variables(space: PhaseSpace) -> tuple[list[Variable], list[Variable]]:
    """Return the radius with the angles, and their momenta, for a Cartesian system."""
    dimension = space.dimension
    polar = ["theta"] if dimension == 3 else [f"theta{i}" for i in range(1, dimension - 1)]
    names = ["r", *polar, "phi"][:dimension]
    return (
        [unused_variable(name, space.symbols) for name in names],
        [unused_variable(f"p_{name}", space.symbols) for name in names],
    )


class SphericalChart:
    """
    In an orthonormal frame, ``y = r (sin(theta) cos(phi), sin(theta) sin(phi), cos(theta))``;
    each further dimension adds a polar angle in front and a last component ``r cos``.
    It is a chart for the values of the parameters at which the kinetic energy is positive.
    """

    def __init__(self, space: PhaseSpace) -> None:
        self.space = space
        self._basis, self._dual = space.frame()
        self.coordinates, self.momenta = spherical_variables(space)
        self._angles = self.coordinates[1:]
        self._radius = NormalForm.of(self.coordinates[0])
        sines = [Sine(angle, 1) for angle in self._angles[:-1]]
        # What the frame has under a root is a squared length.
        lengths = [g.radicand for row in self._basis for entry in row for g in entry.roots()]
        masses = [v for f in lengths for v in f.variables() if f == NormalForm.of(v)]
        self._domain = Domain(frozenset([self.coordinates[0], *sines, *masses]))

    @cached_property
    def _direction(self) -> list[NormalForm]:
        direction = [ONE]
        for angle in reversed(self._angles):
            cosine, sine = multiple_angle(angle, Fraction(1))
            direction = (
                [cosine, sine] if len(direction) == 1 else [*(n * sine for n in direction), cosine]
            )
        return direction

    @cached_property
    def _tangents(self) -> list[list[NormalForm]]:
        return [[n.derivative(angle) for n in self._direction] for angle in self._angles]

    def direction(self) -> list[NormalForm]:
        """Return the user's coordinates on the unit sphere."""
        return _combine(self._basis, self._direction)

    def _point(self, radius: NormalForm, radial_momentum: NormalForm) -> Point:
        space = self.space
        weights = [
            NormalForm.of(p) / (dot(tangent, tangent) * radius)
            for p, tangent in zip(self.momenta[1:], self._tangents, strict=True)
        ]
        momentum = _combine([self._direction, *self._tangents], [radial_momentum, *weights])
        values = [n * radius for n in self.direction()] + _combine(self._dual, momentum)
        given = {v: NormalForm.of(v) for v in (*space.parameters, *space.internal_variables)}
        given.update(zip((*space.coordinates, *space.momenta), values, strict=True))
        return Point(space, Exact(self._domain.sqrt), given)

    def expression(self, observable: Observable) -> Any:
        space = self.space
        if observable is space.casimir and (formula := self._casimir_formula()) is not None:
            return formula
        space.check_writable(observable)
        return self.write(self.function(observable))

    def function(self, observable: Observable) -> NormalForm:
        if observable.commutes >= ANGULAR and self.space.is_separated:
            return self._point(ONE, ZERO)(observable)
        return self._point(self._radius, NormalForm.of(self.momenta[0]))(observable)

    def write(self, function: NormalForm) -> Any:
        return to_symbolic(function, {*self.momenta, *self.space.parameters}.__contains__)

    def _casimir_formula(self) -> Any:
        potential = self.space.potential([to_symbolic(n) for n in self.direction()])
        if potential is None:
            return None
        pairs = zip(self.momenta[1:], self._tangents, strict=True)
        kinetic = [to_symbolic(NormalForm.of(p) ** 2 / dot(t, t)) for p, t in pairs]
        return add_up([*kinetic, 2 * potential])

    def read(self, expression: Any) -> NormalForm:
        """Return an expression in these variables as a function of the Cartesian ones."""
        space = self.space
        own = {v.name: NormalForm.of(v) for v in (*self.coordinates, *self.momenta)}
        function = Reader(
            {**space.symbols, **own}, self._angles, Domain(frozenset(self.coordinates[:1]))
        )(expression)
        for generator in function.generators():
            if generator in self._angles or (
                isinstance(generator, Trigonometric) and generator.level > 1
            ):
                raise ValueError(
                    "of a spherical angle, only sines and cosines of whole multiples are "
                    "functions of the coordinates"
                )
        return self._to_cartesian(function)

    @cached_property
    def _to_cartesian(self) -> Substitution:
        space = self.space
        x, p = (
            [space.symbols[v.name] for v in group] for group in (space.coordinates, space.momenta)
        )
        y, momentum = [dot(row, x) for row in self._dual], [dot(row, p) for row in self._basis]
        radius = space.domain.sqrt(dot(y, y))
        images: dict[Symbol, NormalForm] = {
            self.coordinates[0]: radius,
            self.momenta[0]: dot(x, p) / radius,
        }
        outer = radius
        for count, angle in zip(range(len(y) - 1, 0, -1), self._angles, strict=True):
            inner = y[1] if count == 1 else space.domain.sqrt(dot(y[:count], y[:count]))
            images[Cosine(angle, 1)], images[Sine(angle, 1)] = (
                y[count if count > 1 else 0] / outer,
                inner / outer,
            )
            outer = inner
        substitute = Substitution(Exact(space.domain.sqrt), NormalForm.of, images)
        for variable, tangent in zip(self.momenta[1:], self._tangents, strict=True):
            images[variable] = dot([substitute(t) for t in tangent], momentum) * radius
        return Substitution(Exact(space.domain.sqrt), NormalForm.of, images)


def _combine(vectors: Sequence[Vector], weights: Vector) -> list[NormalForm]:
    return [dot(column, weights) for column in zip(*vectors, strict=True)]

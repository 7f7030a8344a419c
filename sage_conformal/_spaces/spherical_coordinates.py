"""Spherical coordinates in any dimension, for a system given in Cartesian ones."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from sage.symbolic.operators import add_vararg

from .._algebra.calculus import add_up, dot
from .._algebra.domain import Domain
from .._algebra.normal_form import ONE, ZERO, NormalForm, Summand, total
from .._algebra.partial_fractions import PartialFractions, in_partial_fractions
from .._algebra.reading import Reader, multiple_angle
from .._algebra.scalars import Exact
from .._algebra.substitution import Substitution
from .._algebra.symbols import Cosine, Sine, Symbol, Trigonometric
from .._algebra.tidying import tidied
from .._algebra.writing import fractions_to_symbolic, to_symbolic
from .._observables.nodes import ANGULAR, Observable
from .._observables.points import Point
from .frames import Vector
from .notation import Notation

if TYPE_CHECKING:
    from .cartesian import CartesianChart
    from .phase_space import PhaseSpace


#: A common denominator up to this many terms is tried in angles too.
_JOINED_TERMS = 300


class SphericalCoordinates(Notation):
    """
    In an orthonormal frame, ``y = r (sin(theta) cos(phi), sin(theta) sin(phi), cos(theta))``;
    each further dimension adds a polar angle in front and a last component ``r cos``.
    It is a chart for the values of the parameters at which the kinetic energy is positive.
    """

    def __init__(self, space: PhaseSpace, chart: CartesianChart) -> None:
        self.space = space
        self._basis, self._dual = chart.frame()
        self.coordinates, self.momenta = chart.spherical_variables()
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
        given = {v: NormalForm.of(v) for v in (*space.parameters, *space.chart.internal_variables)}
        given.update(zip((*space.chart.coordinates, *space.chart.momenta), values, strict=True))
        return Point(space, Exact(self._domain.sqrt), given)

    def expression(self, observable: Observable) -> Any:
        space = self.space
        if observable is space.casimir and (formula := self._casimir_formula()) is not None:
            return formula
        space.sizes.check_writable(observable)
        return self.written(observable)

    def written(self, observable: Observable, most_terms: float = inf) -> Any:
        """Partial fractions keep their walls, unless one denominator is shorter."""
        space = self.space
        if observable.commutes >= ANGULAR and space.model.is_separated:
            point = self._point(ONE, ZERO)
            if observable is space.casimir and space.model.is_typed:
                observable = space.hamiltonian * 2  # the same there, with shorter numerators
        else:
            point = self._point(self._radius, NormalForm.of(self.momenta[0]))
        if space.model.is_typed:
            observable = observable.expanded()
        function, outer = observable.expansion, {*self.momenta, *space.parameters}.__contains__
        if not isinstance(function, PartialFractions):
            single = point(observable)
            return to_symbolic(single, outer) if len(single) <= most_terms else None
        forms, summands = [], self._summands(function, point)
        if sum(len(f) for f, _ in summands) <= most_terms:
            forms.append(fractions_to_symbolic(summands, outer))
        if space.dimension <= 3 and function.denominator_size() <= _JOINED_TERMS:
            single = point.substitute(function.combined())
            if len(single) <= most_terms:
                forms.append(to_symbolic(single, outer))
        return min(forms, key=lambda form: len(forms) > 1 and len(str(form)), default=None)

    def _summands(self, function: PartialFractions, point: Point) -> list[Summand]:
        """A wall that is one term in the angles, such as r^2, goes to its numerator."""
        image, walls, plain, summands = point.substitute, {}, [], []
        for numerator, powers in tidied(function, {*self.space.chart.momenta}.__contains__):
            value, kept = image(numerator), []
            for wall, exponent in powers:
                if id(wall) not in walls:
                    walls[id(wall)] = image(wall)
                top, bottom = walls[id(wall)].parts()
                value *= bottom**exponent
                if len(top) == 1:
                    value /= top**exponent
                else:
                    kept.append((top, exponent))
            if kept:
                summands.append((value, kept))
            else:
                plain.append(value)
        return [*summands, (total(plain), [])]

    def _casimir_formula(self) -> Any:
        potential = self.space.model.forces.potential([to_symbolic(n) for n in self.direction()])
        if potential is None:
            return None
        pairs = zip(self.momenta[1:], self._tangents, strict=True)
        kinetic = [to_symbolic(NormalForm.of(p) ** 2 / dot(t, t)) for p, t in pairs]
        return add_up([*kinetic, 2 * potential])

    def read(self, expression: Any) -> NormalForm:
        """A sum is read term by term where that can be, as it has a large denominator in angles."""
        if self.space.dimension > 3 and expression.operator() is add_vararg:
            with suppress(ValueError):
                terms = map(self._read, expression.operands())
                return total(in_partial_fractions(f, self.space.wall_variables) for f in terms)
        return self._read(expression)

    def _read(self, expression: Any) -> NormalForm:
        space = self.space
        own = {v.name: NormalForm.of(v) for v in (*self.coordinates, *self.momenta)}
        function = Reader(
            {**space.chart.meanings, **own}, self._angles, Domain(frozenset(self.coordinates[:1]))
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
            [space.chart.meanings[v.name] for v in group]
            for group in (space.chart.coordinates, space.chart.momenta)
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

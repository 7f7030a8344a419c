"""
Spherical coordinates in any dimension, for a system given in Cartesian ones.

Observables stay in the variables of their own chart. To write one in angles, it is evaluated at the
symbolic point whose Cartesian coordinates and momenta are functions of the spherical ones. To read
an expression in angles, the inverse canonical transformation is substituted into it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from sage.symbolic.operators import add_vararg, mul_vararg

from ..._algebra.forms.angle_fractions import coarsened
from ..._algebra.forms.domain import Domain
from ..._algebra.forms.elementary import multiple_angle
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, Summand, total
from ..._algebra.forms.symbols import Cosine, Elementary, Sine, Symbol, Variable
from ..._algebra.forms.writing import fractions_to_symbolic, generator_symbol, to_symbolic
from ..._algebra.fractions.partial_fractions import PartialFractions, in_partial_fractions
from ..._algebra.kernel.differentiation import add_up, dot
from ..._algebra.text.reading import Reader
from ..._algebra.text.style import Style
from ..._algebra.text.tidying import tidied
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import Substitution
from ..._observables.facts import ANGULAR
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, parameters_of
from ..._observables.points import Point
from ..core.notation import Notation
from .orthonormal_frames import Vector

if TYPE_CHECKING:
    from ..core.phase_space import PhaseSpace
    from .cartesian import CartesianChart


#: Partial fractions are also tried as a single fraction in the angles, if their common denominator
#: has at most this many terms.
_COMMON_DENOMINATOR_TERMS = 300


class SphericalCoordinates(Notation):
    """
    The notation in a radius, angles, and their conjugate momenta.

    In three dimensions, the position in an orthonormal frame is ``y = r (sin(theta) cos(phi),
    sin(theta) sin(phi), cos(theta))``. Each further dimension puts a new polar angle first,
    multiplies all components by its sine, and appends r times its cosine. The coordinates are valid
    for the values of the parameters at which the kinetic energy is positive.
    """

    def __init__(self, space: PhaseSpace, chart: CartesianChart) -> None:
        self.space = space
        self._basis, self._dual = chart.frame()
        self.coordinates, self.momenta = chart.spherical_variables()
        self._angles, self._style = self.coordinates[1:], Style()
        self._radius = NormalForm.of(self.coordinates[0])
        sines = [Sine(angle, 1) for angle in self._angles[:-1]]
        # Each radicand in the frame is a squared length. If it is a single mass, that is positive.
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
        return _linear_combination(self._basis, self._direction)

    def _cartesian_values_at(
        self, radius: NormalForm, radial_momentum: NormalForm
    ) -> dict[Variable, NormalForm]:
        """Return the user's coordinates and momenta in the angles, for the given r and p_r."""
        chart = self.space.chart
        weights = [
            NormalForm.of(p) / (dot(tangent, tangent) * radius)
            for p, tangent in zip(self.momenta[1:], self._tangents, strict=True)
        ]
        momentum = _linear_combination(
            [self._direction, *self._tangents], [radial_momentum, *weights]
        )
        values = [n * radius for n in self.direction()] + _linear_combination(self._dual, momentum)
        return dict(zip((*chart.coordinates, *chart.momenta), values, strict=True))

    @cached_property
    def cartesian_values(self) -> dict[Variable, NormalForm]:
        return self._cartesian_values_at(self._radius, NormalForm.of(self.momenta[0]))

    def _is_on_sphere(self, observable: Observable) -> bool:
        """Return whether the observable is known not to depend on r and p_r."""
        return observable.commutes >= ANGULAR and self.space.model.is_separated

    def _point(self, observable: Observable) -> Point:
        """Return the symbolic point at which evaluation gives the observable in angles."""
        space = self.space
        leaves = (node.expansion for node in graph(observable) if isinstance(node, Expanded))
        for g in (g for f in leaves for g in f.applied() if isinstance(g, Elementary)):
            if not g.variables.isdisjoint(space.chart.coordinates):
                raise ValueError(
                    f"{generator_symbol(g)} cannot be written in spherical coordinates"
                )
        kept = (*parameters_of(observable), *space.chart.internal_variables)
        values = (
            self._cartesian_values_at(ONE, ZERO)
            if self._is_on_sphere(observable)
            else self.cartesian_values
        )
        return Point(space, Exact(self._domain), {v: NormalForm.of(v) for v in kept} | values)

    def function(self, observable: Observable) -> NormalForm:
        """Return the observable in spherical coordinates, as a single fraction."""
        self.space.sizes.check_writable(observable)
        return self._point(observable)(observable).combined()

    def expression(self, observable: Observable) -> Any:
        space = self.space
        if observable is space.casimir and (formula := self._casimir_formula()) is not None:
            return formula
        space.sizes.check_writable(observable)
        return self.written(observable)

    def written(self, observable: Observable, most_terms: float = inf) -> Any:
        """
        Return the observable as an expression in angles, or ``None`` if it has too many terms.

        Partial fractions stay apart, unless the form over a common denominator is shorter.
        """
        space = self.space
        point = self._point(observable)
        is_written_casimir = observable is space.casimir and isinstance(observable, Expanded)
        if is_written_casimir and self._is_on_sphere(observable):
            observable = space.hamiltonian * 2  # equals I on the sphere, and is shorter
        if space.atlas.direct_expansion(observable) is not None:
            observable = observable.expanded()
        function, style = observable.expansion, self._style
        outer = {*self.momenta, *parameters_of(observable)}.__contains__
        if not isinstance(function, PartialFractions):
            single = point(observable)
            return to_symbolic(single, outer, style) if len(single) <= most_terms else None
        forms, summands = [], self._summands(function, point)
        if sum(len(f) for f, _ in summands) <= most_terms:
            forms.append(fractions_to_symbolic(summands, outer, style))
        if space.dimension <= 3 and function.denominator_size() <= _COMMON_DENOMINATOR_TERMS:
            single = point.substitute(function.combined())
            if len(single) <= most_terms:
                forms.append(to_symbolic(single, outer, style))
        return min(forms, key=lambda form: len(forms) > 1 and len(str(form)), default=None)

    def _summands(self, function: PartialFractions, point: Point) -> list[Summand]:
        """
        Return the partial fractions in angles, each as a numerator and powers of walls.

        A wall that becomes a single term, such as r^2, is absorbed into the numerator.
        """
        image, walls, plain, summands = point.substitute, {}, [], []
        for numerator, powers in tidied(function, {*self.space.chart.momenta}.__contains__):
            value, kept = image(numerator), []
            for wall, exponent in powers:
                if id(wall) not in walls:
                    walls[id(wall)] = _without_common_roots(image(wall))
                top, bottom = walls[id(wall)]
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
        """
        Return I as a kinetic term plus twice the model's potential, or ``None`` if the model has no
        formula for that potential.

        As in the paper, the inverse square of the sine of the first angle is factored out of the
        potential if the result is shorter. On the circle, a short normal form of I is preferred.
        """
        space, direction = self.space, self.direction()
        potential = space.model.forces.potential([to_symbolic(n) for n in direction])
        if potential is None:
            return None
        if space.dimension > 2:
            sine = NormalForm.of(Sine(self._angles[0], 1))
            scaled = space.model.forces.potential([self._style(n / sine) for n in direction])
            potential = min(potential, scaled / to_symbolic(sine) ** 2, key=lambda f: len(str(f)))
        elif space.sizes.is_quick_to_write(space.casimir, _COMMON_DENOMINATOR_TERMS):
            return self.written(space.casimir)
        pairs = zip(self.momenta[1:], self._tangents, strict=True)
        kinetic = [to_symbolic(NormalForm.of(p) ** 2 / dot(t, t)) for p, t in pairs]
        return add_up([*kinetic, 2 * potential])

    def read(self, expression: Any, positive: Collection[str] = ()) -> NormalForm:
        """
        Convert an expression in spherical coordinates to a function of the chart's variables.

        Above three dimensions a sum is converted term by term if possible, because its common
        denominator in the angles is large.
        """
        factors = expression.operands() if expression.operator() is mul_vararg else [expression]
        sums = [factor for factor in factors if factor.operator() is add_vararg]
        if self.space.dimension > 3 and len(sums) == 1:
            with suppress(ValueError):
                rest = expression / sums[0]
                terms = (self._read(term * rest, positive) for term in sums[0].operands())
                return total(in_partial_fractions(f, self.space.wall_variables) for f in terms)
        return self._read(expression, positive)

    def _read(self, expression: Any, positive: Collection[str]) -> NormalForm:
        space = self.space
        own = {v.name: NormalForm.of(v) for v in (*self.coordinates, *self.momenta)}
        momenta, domain = (
            (*space.chart.momenta, *self.momenta),
            Domain(frozenset(self.coordinates[:1])),
        )
        read = Reader({**space.chart.meanings, **own}, momenta, domain)
        return self.to_cartesian(coarsened(read(expression, positive)))

    def to_cartesian(self, function: NormalForm) -> NormalForm:
        allowed = {kind(angle, 1) for angle in self._angles for kind in (Cosine, Sine)}
        for generator in function.ring.generators:
            is_of_angle = isinstance(generator, (Variable, Elementary))
            if is_of_angle and generator.variables & {*self._angles} and generator not in allowed:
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
        substitute = Substitution(Exact(space.domain), NormalForm.of, images)
        for variable, tangent in zip(self.momenta[1:], self._tangents, strict=True):
            images[variable] = dot([substitute(t) for t in tangent], momentum) * radius
        return Substitution(Exact(space.domain), NormalForm.of, images)


def _without_common_roots(wall: NormalForm) -> tuple[NormalForm, NormalForm]:
    """
    Return the numerator and denominator of a wall, both divided by each root of a monomial, such as
    sqrt(m), that divides the numerator.
    """
    top, bottom = wall.parts()
    for root in map(NormalForm.of, top.roots()):
        if len(root**2) == 1 and (lower := top / root).is_polynomial():
            top, bottom = lower, bottom / root
    return top, bottom


def _linear_combination(vectors: Sequence[Vector], weights: Vector) -> list[NormalForm]:
    return [dot(column, weights) for column in zip(*vectors, strict=True)]

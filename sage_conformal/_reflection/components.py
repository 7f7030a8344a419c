"""
An irreducible reflection group: its invariants, and sums over its mirrors.

A *mirror* is the hyperplane a.x = 0 of a root a. Each orbit of mirrors has one coupling in a
Calogero model, whose potential and forces are the sums over mirrors defined here. ``RootComponent``
adds them up root by root. ``Dihedral`` has closed formulas instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import cos, pi, sin
from typing import Any

from sage.functions.trig import cot
from sage.rings.qqbar import QQbar
from sage.symbolic.constants import pi as symbolic_pi

from .._algebra.forms.grading import Grading
from .._algebra.forms.normal_form import ONE, NormalForm
from .._algebra.forms.numbers import IMAGINARY_UNIT, algebraic_number
from .._algebra.forms.symbols import Variable
from .._algebra.kernel.differentiation import Series, add_up, dot, unit_power, weighted_sum
from .._algebra.values.scalars import Exact, Scalars
from .._algebra.values.substitution import replacing
from .vectors import SparseVector, dense, pairing, square, with_opposites

#: One copy of the space that the group acts on, such as the positions or the momenta: its
#: variables, and the functions that they stand for.
VariableCopy = tuple[Sequence[Variable], Sequence[NormalForm]]


class Component:
    """
    An irreducible reflection group, acting on a block of coordinates. A point ``x`` is a list of
    scalars, or of power series (a path) where a method says so.
    """

    letter: str
    dimension: int
    #: The degrees of the basic invariants, in increasing order.
    degrees: list[int]
    #: For each orbit of mirrors, the suffix of its coupling's name.
    orbits: list[str]
    #: A basis of the space that the group acts on, if that is not the whole block.
    span: list[list[Any]] | None = None

    @property
    def extra_weights(self) -> list[SparseVector]:
        """
        An orbit of vectors from which further invariants of two vectors are built.

        The list is empty if the polarized basic invariants generate all the invariants of two
        vectors. They do for types A and B and the dihedral types (Hunziker, Transform. Groups 2
        (1997) 147).
        """
        return []

    def invariant(self, index: int, x: Sequence[Any], scalars: Scalars) -> Any:
        """
        Return the standard basic invariant of degree ``degrees[index]``, at a point or a path.
        """
        raise NotImplementedError

    def chart_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        """
        Return the basic invariants for the orbit chart. They have the standard degrees, and are
        chosen so that the scalar products of their gradients have few terms.
        """
        return [self.invariant(index, x, scalars) for index in range(len(self.degrees))]

    def walls(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        """Return polynomials that vanish on the mirrors of an orbit, and only there."""
        raise NotImplementedError

    def mirror_count(self, orbit: int) -> int:
        raise NotImplementedError

    def inverse_squares(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> Any:
        """Return the sum of (a.a)/(a.x)^2 over the mirrors of an orbit."""
        raise NotImplementedError

    def reciprocals(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        """Return the vector sum of a/(a.x) over the mirrors of an orbit."""
        raise NotImplementedError

    def inverse_cubes(
        self, orbit: int, x: Sequence[Series], weight: Any, scalars: Scalars
    ) -> list[Series]:
        """Return ``weight`` times the sum of (a.a) a/(a.x)^3 over an orbit, along a path."""
        raise NotImplementedError

    def fixes(self, function: NormalForm, copies: Sequence[VariableCopy]) -> bool:
        """Return whether a function is invariant when the group acts on all ``copies`` at once."""
        raise NotImplementedError

    def normals(self, orbit: int) -> list[list[float]]:
        """Return a normal of each mirror, for pictures."""
        raise NotImplementedError

    def exact_normals(self, orbit: int) -> list[list[NormalForm]]:
        raise NotImplementedError


class RootComponent(Component):
    """A group given by its roots, with power sums over an orbit of weights as invariants."""

    #: For each orbit of mirrors, one root for each mirror. The lengths of the roots do not matter.
    roots: list[list[SparseVector]]
    #: Roots whose reflections generate the group.
    simple_roots: list[SparseVector]
    #: An orbit of vectors. If the orbit is symmetric under negation, one of each pair may be given.
    weights: list[SparseVector]
    #: Whether ``weights`` has only one of each pair of opposite vectors.
    has_paired_weights = True

    def invariant(self, index: int, x: Sequence[Any], scalars: Scalars) -> Any:
        degree = self.degrees[index]
        if degree == 2:
            return dot(x, x)
        return add_up(
            [_fast_power(pairing(weight, x, scalars), degree, scalars) for weight in self.weights]
        )

    def is_trace(self, index: int) -> bool:
        """Return whether a standard invariant is the power sum over ``weights``."""
        return True

    def walls(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        return [pairing(root, x, scalars) for root in self.roots[orbit]]

    def mirror_count(self, orbit: int) -> int:
        return len(self.roots[orbit])

    def inverse_squares(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> Any:
        pairs = zip(self.roots[orbit], self.walls(orbit, x, scalars), strict=True)
        return add_up([wall**-2 * scalars.number(square(root)) for root, wall in pairs])

    def reciprocals(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        return self._along_roots(
            orbit, [wall**-1 for wall in self.walls(orbit, x, scalars)], scalars
        )

    def inverse_cubes(
        self, orbit: int, x: Sequence[Series], weight: Any, scalars: Scalars
    ) -> list[Series]:
        terms = []
        for root, wall in zip(self.roots[orbit], self.walls(orbit, x, scalars), strict=True):
            # Dividing by the constant term keeps the coefficients integers where they can be.
            reciprocal = wall[0] ** -1
            strength = reciprocal**3 * weight * scalars.number(square(root))
            terms.append(unit_power(wall * reciprocal, -3) * strength)
        return self._along_roots(orbit, terms, scalars)

    def _along_roots(self, orbit: int, terms: list[Any], scalars: Scalars) -> list[Any]:
        """Return the vector sum of ``terms[i]`` times the i-th root of an orbit."""
        columns: list[list[tuple[Any, Any]]] = [[] for _ in range(self.dimension)]
        for root, term in zip(self.roots[orbit], terms, strict=True):
            for index, entry in root:
                columns[index].append((term, scalars.number(entry)))
        return [weighted_sum(column or [(terms[0], 0)]) for column in columns]

    def fixes(self, function: NormalForm, copies: Sequence[VariableCopy]) -> bool:
        scalars = Exact()
        for root in self.simple_roots:
            images = {}
            for variables, values in copies:
                shift = pairing(root, values, scalars) * 2 / scalars.number(square(root))
                images.update(
                    {variables[i]: values[i] - shift * scalars.number(a) for i, a in root}
                )
            if replacing(images)(function) != function:
                return False
        return True

    def normals(self, orbit: int) -> list[list[float]]:
        return [
            [float(entry) for entry in dense(root, self.dimension)] for root in self.roots[orbit]
        ]

    def exact_normals(self, orbit: int) -> list[list[NormalForm]]:
        number = Exact().number
        return [
            [ONE * number(entry) for entry in dense(root, self.dimension)]
            for root in self.roots[orbit]
        ]

    @cached_property
    def weight_orbit(self) -> list[SparseVector]:
        """The whole orbit of ``weights``, with the opposite vectors included."""
        return with_opposites(self.weights) if self.has_paired_weights else self.weights


class Dihedral(Component):
    """
    The dihedral group with ``m`` mirrors, one of which is the first axis.

    With z = x1 + i x2, the h mirrors of an orbit are the zeros of Im z^h or of Re z^h. So the sums
    over mirrors need no cyclotomic number.
    """

    letter = "I"
    dimension = 2

    def __init__(self, m: int) -> None:
        self.degrees = [2, m]
        self.orbits = [""] if m % 2 else ["_short", "_long"]
        self._m = m
        self._count = m // len(self.orbits)

    def invariant(self, index: int, x: Sequence[Any], scalars: Scalars) -> Any:
        return _complex_power(x, self._m)[0] if index else dot(x, x)

    def walls(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        return [_complex_power(x, self._count)[1 - orbit]]

    def mirror_count(self, orbit: int) -> int:
        return self._count

    def _wall_gradient(self, orbit: int, x: Sequence[Any]) -> list[Any]:
        """Return the gradient of the wall polynomial, divided by its degree."""
        real, imaginary = _complex_power(x, self._count - 1)
        return [real, imaginary * -1] if orbit else [imaginary, real]

    def inverse_squares(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> Any:
        return (
            dot(x, x) ** (self._count - 1) * self.walls(orbit, x, scalars)[0] ** -2 * self._count**2
        )

    def reciprocals(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        reciprocal = self.walls(orbit, x, scalars)[0] ** -1 * self._count
        return [entry * reciprocal for entry in self._wall_gradient(orbit, x)]

    def inverse_cubes(
        self, orbit: int, x: Sequence[Series], weight: Any, scalars: Scalars
    ) -> list[Series]:
        h, squared_radius, (wall,) = self._count, dot(x, x), self.walls(orbit, x, scalars)
        common = unit_power(squared_radius, h - 2) * unit_power(wall, -3) * (weight * h**2)
        return [
            common * (squared_radius * slope * h - wall * position * (h - 1))
            for position, slope in zip(x, self._wall_gradient(orbit, x), strict=True)
        ]

    def fixes(self, function: NormalForm, copies: Sequence[VariableCopy]) -> bool:
        if (
            replacing({variables[1]: -values[1] for variables, values in copies})(function)
            != function
        ):
            return False
        # Read each pair of variables as z and its conjugate, on which rotations are diagonal.
        images, charges = {}, {}
        for (first, second), (z, conjugate) in copies:
            images.update({first: z + conjugate, second: (conjugate - z) * IMAGINARY_UNIT})
            charges.update({first: 1, second: -1})
        degrees = Grading(charges).term_degrees(replacing(images)(function))
        return len({degree % self._m for degree in degrees}) <= 1

    def normals(self, orbit: int) -> list[list[float]]:
        angles = (pi * (k + orbit / 2) / self._count for k in range(self._count))
        return [[-sin(angle), cos(angle)] for angle in angles]

    def exact_normals(self, orbit: int) -> list[list[NormalForm]]:
        """Return a normal of each mirror. The mirrors lie along the powers of cot(pi/m) + i."""
        turn = QQbar.zeta(2 * self._m)
        step = [algebraic_number(turn.real() / turn.imag(), cot(symbolic_pi / self._m)), ONE]
        along = (_complex_power(step, k) for k in range(orbit, self._m, len(self.orbits)))
        return [[-imaginary, real] for real, imaginary in along]


def _fast_power(base: Any, exponent: int, scalars: Scalars) -> Any:
    """Return a power of a scalar or series, by Miller's recurrence where that is faster."""
    if isinstance(base, Series) and exponent > 4 and scalars.divides_cheaply(base[0]):
        return base.unit_power(exponent)
    return base**exponent


def _complex_power(x: Sequence[Any], exponent: int) -> tuple[Any, Any]:
    """Return the real and imaginary parts of ``(x1 + i x2)^exponent``."""
    if exponent == 0:
        return unit_power(dot(x, x), 0), x[0] * 0
    if exponent == 1:
        return x[0], x[1]
    a, b = _complex_power(x, exponent // 2)
    a, b = (a + b) * (a - b), a * b * 2
    return (a * x[0] - b * x[1], a * x[1] + b * x[0]) if exponent % 2 else (a, b)

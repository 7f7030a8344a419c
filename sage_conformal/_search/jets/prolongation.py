"""
The integrals of one spin as power series at a point, degree by degree.

An integral is known from its values on a slice across the flow of D, and for spin 0 also of K.
There it solves a first-order equation, whose lowest part is v.d/du in the displacements u from the
point and the velocities v. So each degree in u follows from the lower ones, up to a Killing tensor
of flat space. What v.d/du cannot cancel is a remainder, and a true integral is a combination of
series whose remainders vanish. See "The number of integrals" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from math import comb
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Symbol, Variable
from ..._algebra.kernel.differentiation import Series, dot, weighted_sum
from ..._algebra.kernel.matrices import Rows, solve
from ..._algebra.values.substitution import Substitution
from ..._algebra.values.taylor import DisplacementPolynomials, Taylor
from ..._runtime.progress import progress
from .flows import VectorFields
from .free_motion import flat_tensors, free_eigenvalues, preimage_and_remainder, tensor_count


@dataclass
class IntegralJet:
    """The jet of a would-be integral: a power series in the displacements, cut at some degree."""

    #: The order in the momenta.
    order: int
    #: The homogeneous parts, by their degree in the displacements.
    parts: list[Any]


class Slice:
    """
    A slice across the flow of D, with the equation on it for the integrals of spin ``two_s/2``.

    The slice fixes a coordinate that D moves. If it ``is_reduced``, it also fixes a momentum that K
    moves. Its variables are the displacements u of the other coordinates, their velocities v at
    u = 0, and, unless it is reduced, the velocity across the slice.
    """

    def __init__(self, flows: VectorFields, two_s: int, is_reduced: bool) -> None:
        self.flows, self._two_s = flows, two_s
        self.dimension = len(flows.coordinates) - 1
        #: The number of velocities across the slice: 0 or 1.
        self.transverse = int(not is_reduced)
        self.variable_count = 2 * self.dimension + self.transverse

        def simplest(name: str, variables: Sequence[Variable]) -> Variable:
            return min(
                filter(flows[name].__getitem__, variables), key=lambda v: len(flows[name][v])
            )

        self._fixed_coordinate = simplest("D", flows.coordinates)
        self._fixed_momentum = simplest("K", flows.momenta) if is_reduced else None
        #: The rates at which D and K cross the slice. At a regular point, none of them vanishes.
        self.crossings = [
            flows["D"][self._fixed_coordinate],
            *[flows["K"][p] for p in [self._fixed_momentum] if p],
        ]

    def size(self, order: int) -> int:
        """Estimate the greatest number of coefficients that all the jets together will hold."""
        n, transverse = self.dimension, self.transverse
        solutions = sum(
            tensor_count(n, b, a) * (1 + transverse * (order - b))
            for b in range(order + 1)
            for a in range(b + 1)
        )
        return solutions * comb(order + 1 + n, n) * comb(order + n + transverse, order)

    def equation(
        self,
        polynomials: DisplacementPolynomials,
        point: Callable[[Variable], Any],
        meanings: Mapping[Symbol, NormalForm],
    ) -> tuple[list[Series], Series]:
        """
        Return the equation ``sum rate_i dF/dy_i + multiplier F = 0`` in the variables y = (u, v),
        as the series of the rates and of the multiplier. Raise ``ZeroDivisionError`` if the
        ``point`` is not regular.
        """
        flows, taylor, n = self.flows, Taylor(polynomials), self.dimension
        coordinates = [q for q in flows.coordinates if q != self._fixed_coordinate]
        momenta = [p for p in flows.momenta if p != self._fixed_momentum]
        shifted = {
            q: taylor.series(polynomials.constant(point(q)), u)
            for q, u in zip(coordinates, polynomials.variables, strict=False)
        }

        def field(values: Sequence[Any]) -> tuple[list[Series], list[Series], Series]:
            given = {**shifted, **dict(zip(momenta, map(taylor.series, values), strict=True))}
            given.update({self._fixed_momentum: taylor.series()} if self._fixed_momentum else {})
            value = Substitution(
                taylor, lambda v: given.get(v) or taylor.constant(point(v)), meanings=meanings
            )
            rate, growth = self._projected_flow(value)
            return list(map(rate, coordinates)), list(map(rate, momenta)), growth

        # The velocities at u = 0 are affine in the momenta, so they can replace the momenta.
        v, indices = polynomials.variables[n:], range(n, self.variable_count)
        velocities, _, growth = field(v)
        forms = [series[0] for series in [*velocities, growth][: len(v)]]
        matrix = [[polynomials.derivative(form, i) for i in indices] for form in forms]
        centred = [w - form + dot(v, row) for w, form, row in zip(v, forms, matrix, strict=True)]
        velocities, forces, growth = field(_solve_constant_system(polynomials, matrix, centred))
        accelerations = [weighted_sum(list(zip(forces, row, strict=True))) for row in matrix]
        return [*velocities, *accelerations], growth * -self._two_s

    def _projected_flow(self, value: Substitution) -> tuple[Callable[[Variable], Series], Series]:
        """
        Return the rate of each variable under H - a D - b K, and the coefficient a. The functions
        a and b are those for which this flow stays on the slice; b is 0 unless that is reduced.
        """
        H, D, K = (self.flows[name] for name in "HDK")
        growth = value(H[self._fixed_coordinate]) * value(D[self._fixed_coordinate]) ** -1

        def rate(variable: Variable) -> Series:
            return value(H[variable]) - growth * value(D[variable])

        if self._fixed_momentum is None:
            return rate, growth
        push = rate(self._fixed_momentum) * value(K[self._fixed_momentum]) ** -1
        return lambda variable: rate(variable) - push * value(K[variable]), growth


def _solve_constant_system(
    polynomials: DisplacementPolynomials, matrix: Rows, right: Sequence[Any]
) -> list[Any]:
    """Solve a linear system with a constant matrix, and polynomials on the right side."""
    size = range(len(matrix))
    units = [[polynomials.value(polynomials.constant(int(i == j))) for j in size] for i in size]
    inverse = solve([list(map(polynomials.value, row)) for row in matrix], units) if matrix else []
    return [dot(right, list(map(polynomials.constant, row))) for row in inverse]


class Prolongation:
    """
    Jets of one ``degree`` that solve the equation on a slice, up to the remainders which
    :meth:`advance` returns. The caller imposes that those vanish.
    """

    def __init__(
        self,
        where: Slice,
        order: int,
        polynomials: DisplacementPolynomials,
        point: Callable[[Variable], Any],
        meanings: Mapping[Symbol, NormalForm],
    ) -> None:
        self._slice, self._order, self._polynomials = where, order, polynomials
        self._rates, self._multiplier = where.equation(polynomials, point, meanings)
        for series in self._rates:
            series[1]  # a singular point shows here
        self._zero = polynomials.constant(0)
        self.degree = 0
        #: The jets, by rising order in the momenta.
        self.solutions = self._new_solutions()

    def _new_solutions(self) -> list[IntegralJet]:
        """Return the jets that start at this degree: one for each flat Killing tensor."""
        n, variables = self._slice.dimension, self._polynomials.variables
        u, v, one = variables[:n], variables[n : 2 * n], self._polynomials.constant(1)
        lower = [self._zero] * self.degree
        return [
            IntegralJet(order, [*lower, tensor * variables[-1] ** rest if rest else tensor])
            for order in range(self._order + 1)
            for rest in range(self._slice.transverse * order + 1)
            for tensor in flat_tensors(u, v, order - rest, self.degree, one)
        ]

    def advance(self) -> list[Any]:
        """Raise the degree by one, and return the remainder of each of the ``solutions``."""
        self.degree += 1
        left = [self._extend(f) for f in progress(self.solutions, f"jets of degree {self.degree}")]
        new = ((f, self._zero) for f in self._new_solutions())
        pairs = sorted(chain(zip(self.solutions, left, strict=True), new), key=lambda p: p[0].order)
        self.solutions = [f for f, _ in pairs]
        return [remainder for _, remainder in pairs]

    def _extend(self, solution: IntegralJet) -> Any:
        """Append the part of the current degree to a jet, and return its remainder."""
        n, derivative, source = self._slice.dimension, self._polynomials.derivative, self._zero
        for degree, part in enumerate(solution.parts):
            gap = self.degree - 1 - degree
            for i, rate in enumerate(self._rates) if part else ():
                if coefficient := rate[gap + (i < n)]:
                    source += coefficient * derivative(part, i)
            source += self._multiplier[gap] * part
        values = {
            value
            for order in range(solution.order + 2)
            for value in free_eigenvalues(self.degree - 1 - order, order)
            if value > 0
        }
        part, remainder = preimage_and_remainder(
            source, self._polarization(n, 0), self._polarization(0, n), values
        )
        solution.parts.append(part)
        return remainder

    def _polarization(self, target: int, origin: int) -> Callable[[Any], Any]:
        """Return v.d/du or u.d/dv: the sum over i of y_(target + i) d/dy_(origin + i)."""
        variables, derivative = self._polynomials.variables, self._polynomials.derivative
        block = range(self._slice.dimension)
        return lambda f: sum(
            (variables[target + i] * derivative(f, origin + i) for i in block), self._zero
        )

    def combined(self, index: int, weights: Mapping[int, Any]) -> IntegralJet:
        """Return the jet at ``index`` plus multiples of other jets, whose order is no higher."""
        own = self.solutions[index]
        parts = list(own.parts)
        for other, weight in weights.items():
            for degree, part in enumerate(self.solutions[other].parts):
                if part:
                    parts[degree] = parts[degree] + part * weight
        return IntegralJet(own.order, parts)

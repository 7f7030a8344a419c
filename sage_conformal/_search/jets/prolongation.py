"""
The integrals of one spin as power series at a point, degree by degree.

An integral is known from its values on a slice across the flow of D, and for spin 0 also of K.
There it solves a first-order equation, whose lowest part is v.d/du in suitable variables.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from math import comb
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Symbol, Variable
from ..._algebra.kernel.differentiation import Series, combination, dot
from ..._algebra.kernel.matrices import Rows, solve
from ..._algebra.values.substitution import Substitution
from ..._algebra.values.taylor import Polynomials, Taylor
from ..._runtime.progress import progress
from .flows import Flows
from .free_motion import absorbed, flat_tensors, free_eigenvalues, tensor_count


@dataclass
class Solution:
    #: In the momenta.
    order: int
    #: The homogeneous parts, by their degree in the displacements.
    parts: list[Any]


class Slice:
    """
    A coordinate that D moves is fixed, and with ``is_reduced`` so is a momentum that K moves. The
    variables are the displacements u of the other coordinates, their velocities v at u = 0, and
    otherwise also the velocity across the slice.
    """

    def __init__(self, flows: Flows, degree: int, is_reduced: bool) -> None:
        self.flows, self.degree = flows, degree
        self.dimension = len(flows.coordinates) - 1
        self.spare = int(not is_reduced)
        self.variable_count = 2 * self.dimension + self.spare

        def simplest(name: str, variables: Sequence[Variable]) -> Variable:
            return min(
                filter(flows[name].__getitem__, variables), key=lambda v: len(flows[name][v])
            )

        self._fixed = simplest("D", flows.coordinates)
        self._frozen = simplest("K", flows.momenta) if is_reduced else None
        #: Where none of these vanishes, the flows cross the slice.
        self.crossings = [flows["D"][self._fixed], *[flows["K"][p] for p in [self._frozen] if p]]

    def size(self, order: int) -> int:
        """Estimate the coefficients in all the series, when they are most."""
        n, spare = self.dimension, self.spare
        solutions = sum(
            tensor_count(n, b, a) * (1 + spare * (order - b))
            for b in range(order + 1)
            for a in range(b + 1)
        )
        return solutions * comb(order + 1 + n, n) * comb(order + n + spare, order)

    def equation(
        self,
        polynomials: Polynomials,
        point: Callable[[Variable], Any],
        meanings: Mapping[Symbol, NormalForm],
    ) -> tuple[list[Series], Series]:
        """
        Return the rates of the variables, and the multiplier. A point that is not regular raises
        ``ZeroDivisionError``.
        """
        flows, taylor, n = self.flows, Taylor(polynomials), self.dimension
        coordinates = [q for q in flows.coordinates if q != self._fixed]
        momenta = [p for p in flows.momenta if p != self._frozen]
        shifted = {
            q: taylor.series(polynomials.constant(point(q)), u)
            for q, u in zip(coordinates, polynomials.variables, strict=False)
        }

        def field(values: Sequence[Any]) -> tuple[list[Series], list[Series], Series]:
            given = {**shifted, **dict(zip(momenta, map(taylor.series, values), strict=True))}
            given.update({self._frozen: taylor.series()} if self._frozen else {})
            value = Substitution(
                taylor, lambda v: given.get(v) or taylor.constant(point(v)), meanings=meanings
            )
            rate, growth = self._along(value)
            return list(map(rate, coordinates)), list(map(rate, momenta)), growth

        # The velocities at u = 0 are affine in the momenta.
        v, indices = polynomials.variables[n:], range(n, self.variable_count)
        velocities, _, growth = field(v)
        forms = [series[0] for series in [*velocities, growth][: len(v)]]
        matrix = [[polynomials.derivative(form, i) for i in indices] for form in forms]
        centred = [w - form + dot(v, row) for w, form, row in zip(v, forms, matrix, strict=True)]
        velocities, forces, growth = field(_solved(polynomials, matrix, centred))
        accelerations = [combination(list(zip(forces, row, strict=True))) for row in matrix]
        return [*velocities, *accelerations], growth * -self.degree

    def _along(self, value: Substitution) -> tuple[Callable[[Variable], Series], Series]:
        """Return the flow of H less what leaves the slice, and the multiple of D in that."""
        H, D, K = (self.flows[name] for name in "HDK")
        growth = value(H[self._fixed]) * value(D[self._fixed]) ** -1

        def rate(variable: Variable) -> Series:
            return value(H[variable]) - growth * value(D[variable])

        if self._frozen is None:
            return rate, growth
        push = rate(self._frozen) * value(K[self._frozen]) ** -1
        return lambda variable: rate(variable) - push * value(K[variable]), growth


def _solved(polynomials: Polynomials, matrix: Rows, right: Sequence[Any]) -> list[Any]:
    """Solve a system whose matrix holds constants, and whose right side does not."""
    size = range(len(matrix))
    units = [[polynomials.value(polynomials.constant(int(i == j))) for j in size] for i in size]
    inverse = solve([list(map(polynomials.value, row)) for row in matrix], units) if matrix else []
    return [dot(right, list(map(polynomials.constant, row))) for row in inverse]


class Prolongation:
    """Series up to some degree that solve the equation, apart from the remainders handed out."""

    def __init__(
        self,
        where: Slice,
        order: int,
        polynomials: Polynomials,
        point: Callable[[Variable], Any],
        meanings: Mapping[Symbol, NormalForm],
    ) -> None:
        self._slice, self._order, self._polynomials = where, order, polynomials
        self._rates, self._multiplier = where.equation(polynomials, point, meanings)
        for series in self._rates:
            series[1]  # a singular point shows here
        self._zero = polynomials.constant(0)
        self.degree = 0
        #: By rising order.
        self.solutions = self._new_solutions()

    def _new_solutions(self) -> list[Solution]:
        """The Killing tensors of flat space are free at each degree."""
        n, variables = self._slice.dimension, self._polynomials.variables
        u, v, one = variables[:n], variables[n : 2 * n], self._polynomials.constant(1)
        lower = [self._zero] * self.degree
        return [
            Solution(order, [*lower, tensor * variables[-1] ** rest if rest else tensor])
            for order in range(self._order + 1)
            for rest in range(self._slice.spare * order + 1)
            for tensor in flat_tensors(u, v, order - rest, self.degree, one)
        ]

    def advance(self) -> list[Any]:
        """Add a degree, and return what each solution then leaves of the equation."""
        self.degree += 1
        left = [self._extend(f) for f in progress(self.solutions, f"jets of degree {self.degree}")]
        new = ((f, self._zero) for f in self._new_solutions())
        pairs = sorted(chain(zip(self.solutions, left, strict=True), new), key=lambda p: p[0].order)
        self.solutions = [f for f, _ in pairs]
        return [remainder for _, remainder in pairs]

    def _extend(self, solution: Solution) -> Any:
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
        part, remainder = absorbed(source, self._polarized(n, 0), self._polarized(0, n), values)
        solution.parts.append(part)
        return remainder

    def _polarized(self, target: int, origin: int) -> Callable[[Any], Any]:
        """Return the operator that turns a variable of one block into that of the other."""
        variables, derivative = self._polynomials.variables, self._polynomials.derivative
        block = range(self._slice.dimension)
        return lambda f: sum(
            (variables[target + i] * derivative(f, origin + i) for i in block), self._zero
        )

    def combined(self, index: int, weights: Mapping[int, Any]) -> Solution:
        """Return a solution plus multiples of others, of no higher order."""
        own = self.solutions[index]
        parts = list(own.parts)
        for other, weight in weights.items():
            for degree, part in enumerate(self.solutions[other].parts):
                if part:
                    parts[degree] = parts[degree] + part * weight
        return Solution(own.order, parts)

"""
All the ways to weigh the variables so that some observables are homogeneous.

A weighting is a combination of the model's basic gradings, and homogeneity imposes linear
conditions on its coefficients. The *multidegree* of an observable lists its degrees in a basis of
the solutions. Every relation among the observables is a sum of homogeneous relations. So a search
can treat one multidegree at a time, and if some weighting makes all the observables positive, each
degree has finitely many monomials. See "Ranks and relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from typing import Any

from flint import fmpq_mpoly, fmpz_mat
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.ring import Ring
from ..._algebra.forms.symbols import Root, Symbol, Variable
from ..._observables.interpreter import Interpreter, graph
from ..._observables.nodes import Bracket, Expanded, Observable, Power, Primitive, parameters_of
from ..._spaces.core.phase_space import space_of

Multidegree = tuple[Any, ...]


class _BasicDegrees(Interpreter):
    """
    Computes the vector of an observable's degrees in the basic gradings.

    Where two terms must have the same degree, the difference of their vectors is added to
    ``conditions``. The observable is homogeneous in each weighting that annihilates all of those.
    """

    def __init__(self, observables: Sequence[Observable]) -> None:
        super().__init__()
        self._space = space = space_of(observables[0])
        new_parameters = parameters_of(*observables)[len(space.parameters) :]
        self._basis = space.model.basic_gradings() + [(Grading({v: 1}), 0) for v in new_parameters]
        self.zero = vector(QQ, len(self._basis))
        self.conditions: list[Any] = []
        self._symbol = cache(self._of_symbol)
        table = space.structure.table.items()
        self._shift = self._equated(
            [self._function(f) - self._symbol(a) - self._symbol(b) for (a, b), f in table]
        )

    def _equated(self, degrees: Sequence[Any]) -> Any:
        """Record that the ``degrees`` must be equal, and return the first."""
        self.conditions += [degree - degrees[0] for degree in degrees if degree != degrees[0]]
        return degrees[0] if degrees else self.zero

    def _of_symbol(self, symbol: Symbol) -> Any:
        if isinstance(symbol, Variable):
            return vector(QQ, [grading.weights.get(symbol, 0) for grading, _ in self._basis])
        if isinstance(symbol, Root):
            return self._function(symbol.power) / symbol.index
        inside = [*map(self._function, symbol.arguments)] or [*map(self._symbol, symbol.variables)]
        return self._equated([self.zero, *inside])

    def _polynomial(self, ring: Ring, polynomial: fmpq_mpoly) -> Any:
        def degree(row: Sequence[Any]) -> Any:
            pairs = zip(ring.generators, row, strict=True)
            return sum((self._symbol(g) * int(e) for g, e in pairs if e), self.zero)

        if not (rows := polynomial.monoms()):
            return self.zero
        if len(rows) > len(rows[0]) + 1:  # a basis of the differences is enough
            reduced, _, rank = fmpz_mat([[1, *row] for row in rows]).rref()
            scale, *first = reduced.tolist()[0]
            others = [degree(row[1:]) for row in reduced.tolist()[1:rank]]
            self._equated([self.zero, *others])
            return degree(first) / int(scale)
        return self._equated(list(map(degree, rows)))

    def _function(self, function: NormalForm) -> Any:
        walls = cache(lambda wall_id: self._function(by_id[wall_id]))
        by_id = {id(wall): wall for _, powers in function.summands() for wall, _ in powers}
        return self._equated(
            [
                self._polynomial(f.ring, f.numerator)
                - self._polynomial(f.ring, f.denominator)
                - sum((walls(id(wall)) * e for wall, e in powers), self.zero)
                for f, powers in function.summands()
            ]
        )

    def leaf(self, node: Expanded) -> Any:
        return self._function(node.expansion)

    def primitive(self, node: Primitive) -> Any:
        return vector(QQ, [node.weight * share for _, share in self._basis])

    def sum(self, node: Observable, values: list[Any]) -> Any:
        return self._equated(values)

    def product(self, node: Observable, values: list[Any]) -> Any:
        return values[0] + values[1]

    def power(self, node: Power, base: Any) -> Any:
        return base * node.exponent

    def sqrt(self, node: Observable, radicand: Any) -> Any:
        return radicand / 2

    def bracket(self, node: Bracket, values: list[Any]) -> Any:
        return values[0] + values[1] + self._shift


class Multigrading:
    """The weightings in which the bracket, and the given observables, are homogeneous."""

    def __init__(self, observables: Sequence[Observable]) -> None:
        self._degrees = degrees = _BasicDegrees(observables)
        for observable in observables:
            degrees(observable)
        self._basis = matrix(QQ, [degrees.zero, *degrees.conditions]).right_kernel_matrix()
        degrees.conditions.clear()

    def degree(self, observable: Observable) -> Multidegree | None:
        """Return the multidegree, or ``None`` if this or an earlier observable is inhomogeneous."""
        degree = self._degrees(observable)
        conditions = self._degrees.conditions
        conditions[:] = [condition for condition in conditions if self._basis * condition]
        return None if conditions else tuple(self._basis * degree)


def positive_form(degrees: Sequence[Multidegree]) -> list[Any] | None:
    """Return a linear form that takes the ``degrees`` to small positive integers, or ``None``."""
    if not all(map(any, degrees)):
        return None
    from scipy.optimize import linprog

    rows = [list(map(float, degree)) for degree in degrees]
    cost = [sum(column) for column in zip(*rows, strict=True)]
    found = linprog(
        cost, [[-e for e in row] for row in rows], [-1] * len(rows), bounds=(None, None)
    )
    if not found.success:
        return None
    form = vector(QQ, [Fraction(x).limit_denominator(1000).as_integer_ratio() for x in found.x])
    weights = [form * vector(QQ, degree) for degree in degrees]
    if min(weights) <= 0:
        return None
    scale = QQ(lcm(*(int(w.denom()) for w in weights))) / gcd(*(int(w.numer()) for w in weights))
    return list(form * scale)


def even_parameters(observables: Sequence[Observable]) -> set[Variable]:
    """Return the parameters in which the observables and their brackets are seen to be even."""
    space, even = space_of(observables[0]), set(parameters_of(*observables))
    functions = [node.expansion for node in graph(*observables) if isinstance(node, Expanded)]
    functions += space.model.hidden_constants(functions)
    for function in (*functions, *space.structure.table.values()):
        for fraction, powers in function.summands() if even else ():
            for f in (fraction, *(wall for wall, _ in powers)):
                even -= _uneven_variables(f)
    return even


def _uneven_variables(fraction: NormalForm) -> set[Variable]:
    """Return the variables that occur to an odd power, or inside a root or another function."""
    found: set[Variable] = set()
    for polynomial in (fraction.numerator, fraction.denominator):
        for generator, step, least in zip(
            fraction.ring.generators, *polynomial.deflation_index(), strict=True
        ):
            if (step | least) % 2 or ((step or least) and not isinstance(generator, Variable)):
                found |= generator.variables
    return found

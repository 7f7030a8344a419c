"""
Homogeneous integrals as polynomials in the generators and the squared couplings, from their values.

The part of least degree in the couplings is a top part, so one invertible linear system writes it
in the basis. Once that combination of the basis is subtracted, the coefficient of the next power of
the couplings is a top part again, of a lower order. FLINT solves each system modulo a prime, lifts
and reconstructs the fractions, and checks them over the integers. See "The algebra of a Calogero
model" in ``doc/methods.md``, and :mod:`.ray_point` for atoms and depths.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy
from flint import fmpq, fmpq_mat

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.values.batches import Batch, Batches, depth_of
from ..._classification.generators.by_order import GeneratorMonomial
from ..._runtime.deadlines import checked, checkpoint
from ..._runtime.forks import in_child
from .rays import Rays

#: An integral written in the basis. Each key is a monomial in the generators, with a packed
#: monomial in the atoms, which here are the squared couplings.
BasisTerms = dict[tuple[GeneratorMonomial, int], NormalForm]

#: A system with more unknowns is slow, so it is solved in a child process that a timeout can end.
_QUICK_UNKNOWNS = 1000


class RaySolver:
    """Writes integrals in the basis, if their weights are ``max_order``, less an even number."""

    def __init__(
        self, rays: Rays, generators: Sequence[Batch], max_order: int, top_only: bool = False
    ) -> None:
        self._rays, self._at_order, self._top_only = rays, rays.search.at_order, top_only
        scalars = self._scalars(max_order)
        self._generators = list(map(scalars.restricted, generators))
        self._products: dict[GeneratorMonomial, Batch] = {(): scalars.rational(fmpq(1))}
        #: The square root that generates the field of the group, or ``None`` for the rationals.
        #: With a root, each point has two rows and each unknown two columns.
        self._root = next(map(NormalForm.of, rays.model.group.numbers), None)
        self._basis_matrices: dict[int, dict[int, Any]] = {}
        self._orders = iter(range(max_order % 2, max_order + 1, 2))

    def _scalars(self, order: int) -> Batches:
        return self._rays.scalars(order, top_only=self._top_only)

    def _product(self, monomial: GeneratorMonomial) -> Batch:
        """
        Return the values of a monomial in the generators.

        A multiple of the first generator is needed only to compute the next such multiple, and is
        then dropped from the cache.
        """
        if monomial not in self._products:
            checkpoint()
            self._products[monomial] = self._generators[monomial[0]] * self._product(monomial[1:])
            if monomial[:2] == (0, 0):
                del self._products[monomial[1:]]
        return self._products[monomial]

    def reduced(
        self, order: int, monomials: Sequence[GeneratorMonomial], others: Sequence[Batch] = ()
    ) -> list[BasisTerms]:
        """
        Write the ``monomials``, and then the integrals with the values ``others``, in the basis.

        All must have the degree ``order`` in the momenta and the couplings together. The top part
        of a monomial should need no greater monomial of the basis; if it does, the sample points
        were special, and ``ArithmeticError`` is raised.
        """
        found = self._solve(order, [*map(self._product, monomials), *others])
        for monomial, terms in zip(monomials, found, strict=False):
            if any(other > monomial for other, atoms in terms if not atoms):
                raise ArithmeticError("the sample points were special; please report this as a bug")
        return found

    def _solve(self, order: int, values: Sequence[Batch]) -> list[BasisTerms]:
        found: list[BasisTerms] = [{} for _ in values]
        rest = self._matrices(order, values, is_basis=False)
        while rest:
            key = min(rest, key=depth_of)
            lower_order = order - depth_of(key)
            (_, top), *lower = self._basis(lower_order).items()
            solution = _dixon_solution(
                self._at_pivots(lower_order, top), self._at_pivots(lower_order, rest.pop(key))
            )
            for other, matrix in checked(lower):
                change = matrix * -solution
                rest[key + other] = rest[key + other] + change if key + other in rest else change
            for terms, column in zip(found, checked(solution.transpose().tolist()), strict=True):
                pairs = zip(self._at_order[lower_order].basis, self._numbers(column), strict=True)
                terms.update(((monomial, key), c) for monomial, c in pairs if c)
        return found

    def _basis(self, order: int) -> dict[int, Any]:
        """Return the :meth:`_matrices` of the basis at one order."""
        while order not in self._basis_matrices:
            k = next(self._orders)
            values = list(map(self._product, self._at_order[k].basis))
            self._basis_matrices[k] = self._matrices(k, values, is_basis=True)
        return self._basis_matrices[order]

    def _matrices(self, order: int, values: Sequence[Batch], is_basis: bool) -> dict[int, Any]:
        """
        Return a rational matrix for each monomial in the atoms, starting with the top part.

        The rows of a matrix belong to the points, and its columns to the ``values``.
        """
        scalars, found = self._scalars(order), {}
        for key in checked(sorted(set().union(*(value.terms for value in values)))):
            if not (size := scalars.length(key)):
                continue
            table = numpy.empty((size, len(values)), dtype=object)
            table.fill(scalars.base.rational(fmpq(0)))
            for column, value in enumerate(values):
                if key in value.terms:
                    table[:, column] = value.terms[key][:size]
            if self._root is not None:
                a, b = scalars.rational_parts(table)
                if is_basis:
                    a, b = numpy.hstack([a, b * (self._root**2).rational()]), numpy.hstack([b, a])
                table = numpy.stack([a, b], axis=1).reshape(2 * size, -1)
            found[key] = fmpq_mat(*table.shape, table.ravel().tolist())
        return found

    def _at_pivots(self, order: int, matrix: Any) -> Any:
        """Return the rows for the points at which the basis of this order is invertible."""
        pivots, width = self._rays.pivots(order), 1 + (self._root is not None)
        if matrix.nrows() == len(pivots) * width:
            return matrix
        rows = matrix.tolist()
        return fmpq_mat([rows[width * i + j] for i in pivots for j in range(width)])

    def _numbers(self, column: Sequence[fmpq]) -> list[NormalForm]:
        if self._root is None:
            return list(map(NormalForm.of, column))
        half = len(column) // 2
        return [self._root * b + a for a, b in zip(column[:half], column[half:], strict=True)]


def _dixon_solution(matrix: Any, right: Any) -> Any:
    solve = partial(matrix.solve, right, "dixon")
    if matrix.nrows() <= _QUICK_UNKNOWNS:
        return solve()
    return fmpq_mat(in_child("a linear system", lambda: solve().tolist()))

"""
The top parts of integrals at many points modulo a prime, which prove them independent.

The *top part* of an integral is its part of highest order in the momenta. All the points are
evaluated at once, in NumPy arrays of machine integers.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from random import Random
from typing import TYPE_CHECKING, Any

import numpy
from flint import fmpq, nmod, nmod_mat

from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.matrices import in_child_if_large
from ..._algebra.values.batches import Atoms, Batch, Batches
from ..._algebra.values.scalars import Residues
from ..._classification.generators.by_order import Generator, GeneratorMonomial
from ..._observables.nodes import Observable
from ..._observables.points import Point

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: This prime is small enough for Singular, and for a product of two residues to fit in a machine
#: word. Modulo it, -1 and the primes up to 13 are squares.
PRIME = 536576041
RESIDUES = Residues(PRIME)


class _ResidueArray(numpy.ndarray):
    """Machine integers whose arithmetic is modulo the prime."""

    __array_priority__ = 1

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        plain = [numpy.asarray(v) if isinstance(v, numpy.ndarray) else v % PRIME for v in inputs]
        return (getattr(ufunc, method)(*plain, **options) % PRIME).view(_ResidueArray)

    def __pow__(self, exponent: Any) -> Any:  # type: ignore[override]
        if exponent < 0:
            return self ** (exponent % (PRIME - 1))
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


class _ResidueBatches(Batches):
    is_exact = False

    def array(self, values: Sequence[Any]) -> Any:
        return numpy.array([int(n) % PRIME for n in values], numpy.int64).view(_ResidueArray)

    def root(self, value: Batch, index: int) -> Batch:
        return self.of([RESIDUES.root(nmod(n, PRIME), index) for n in value.terms[0].tolist()])

    def denominator(self, value: Batch) -> int:
        return 1


class TopValues:
    """
    Maps an observable to the array of the values of its top part at some points.

    All the numbers in the observable must be rational.
    """

    def __init__(self, model: CalogeroModel, points: Mapping[Variable, Sequence[int]]) -> None:
        self.count = max(map(len, points.values()))
        scalars = _ResidueBatches(RESIDUES, Atoms(), [self.count])
        given = {variable: scalars.of(row) for variable, row in points.items()}
        self._point = Point(model.space, scalars, given, top_only=True)
        self._known: dict[Observable, Any] = {}
        #: A cache in which callers keep their own results at these points.
        self.memo: dict[Any, Any] = {}

    @staticmethod
    def at_random(model: CalogeroModel, count: int) -> TopValues:
        """Return ``count`` random points, at each of which r^2 is a square modulo the prime."""
        group, random = model.group, Random(0)
        rows: list[list[int]] = []
        while len(rows) < count:
            row = [random.randrange(PRIME) for _ in model.space.variables]
            x = group.embed([RESIDUES.rational(fmpq(n)) for n in row[: group.rank]], RESIDUES)
            if dot(x, x) ** (PRIME // 2) == 1:
                rows.append(row)
        return TopValues(
            model, dict(zip(model.space.variables, zip(*rows, strict=True), strict=True))
        )

    def __call__(self, observable: Observable) -> Any:
        if observable not in self._known:
            values = self._point(observable).terms.get(0, [0])
            self._known[observable] = numpy.broadcast_to(numpy.asarray(values), self.count)
        return self._known[observable]

    def of_monomials(
        self, generators: Sequence[Generator], monomials: Sequence[GeneratorMonomial]
    ) -> Any:
        """Return an array with a row for each monomial in the generators."""

        @cache
        def values(monomial: GeneratorMonomial) -> Any:
            if not monomial:
                return numpy.ones(self.count, dtype=numpy.int64)
            return values(monomial[1:]) * self(generators[monomial[0]].observable) % PRIME

        return numpy.array(list(map(values, monomials)), dtype=numpy.int64).reshape(-1, self.count)


class ResidueSpan:
    """
    The span of some linearly independent rows, modulo the prime.

    It is held as a basis of the linear functionals that vanish on the rows.
    """

    def __init__(self, rows: Any) -> None:
        def eliminate() -> Any:
            matrix = nmod_mat(*rows.shape, rows.ravel().tolist(), PRIME)
            kernel, size = matrix.nullspace()
            return [[int(kernel[i, j]) for i in range(rows.shape[1])] for j in range(size)]

        self._functionals = numpy.array(in_child_if_large(rows, eliminate))

    def grows_by(self, row: Any) -> bool:
        """Add a row to the span, and return whether it was independent of the earlier rows."""
        images = (self._functionals * row % PRIME).sum(axis=1) % PRIME
        if not images.any():
            return False
        pivot = images.nonzero()[0][0]
        combined = self._functionals * images[pivot] - images[:, None] * self._functionals[pivot]
        self._functionals = numpy.delete(combined % PRIME, pivot, axis=0)
        return True

"""Orthonormal frames for a positive definite kinetic energy, by the Gram-Schmidt process."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from flint import acb

from ..._algebra.forms.domain import REAL
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Balls, UnluckyPoint
from ..._algebra.values.substitution import Substitution

Vector = Sequence[NormalForm]

NOT_DEFINITE = "the kinetic energy is not positive definite, so there are no spherical coordinates"
_TRIALS = 100


def orthonormal_frame(
    vectors: Sequence[Vector], metric: Sequence[Vector] | None = None
) -> tuple[list[Vector], list[Vector]]:
    """
    Return the Gram-Schmidt basis of ``vectors`` in the ``metric``, and the dual basis.

    The default metric is Euclidean. A ``ValueError`` is raised if no values of the parameters are
    found for which the metric is positive definite.
    """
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
    """Return whether random trials find real parameters that make all the functions positive."""
    random = Random(0)
    for signs in [(1,)] * _TRIALS + [(1, -1)] * _TRIALS:

        def draw(variable: Variable, signs: tuple[int, ...] = signs) -> acb:
            sign = 1 if variable.is_positive else random.choice(signs)
            return acb(sign * 10 ** random.uniform(-3, 3))

        with suppress(ZeroDivisionError, UnluckyPoint):
            values = map(Substitution(Balls(), draw), functions)
            if all(value.real > 0 and value.imag.contains(0) for value in values):
                return True
    return False

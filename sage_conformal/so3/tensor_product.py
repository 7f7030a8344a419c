"""Tensor products of spin modules."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq
from sage.categories.modules import Modules
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.matrix.constructor import matrix
from sage.modules.with_basis.morphism import ModuleMorphismByLinearity
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.unique_representation import UniqueRepresentation

from .._algebra.forms.numbers import sage_number, to_sage
from .._algebra.kernel.literals import read_projection
from .._runtime.limits import check_limit, check_memory
from .._runtime.progress import progress
from .._stored import Stored
from .ladder import ENVELOPING, projection
from .representation import Representation
from .spin_module import SpinModule
from .wigner import coupled_degrees, coupled_states

#: Memory of the Sage map that embeds one summand.
_EMBEDDING_BYTES = 2000


class SpinTensorProduct(Representation, CombinatorialFreeModule_Tensor):
    r"""
    A tensor product of spin modules, on which `x (v \otimes w) = x v \otimes w + v \otimes x w`.
    It has ``lie_algebra()``, ``representation_matrix()`` and ``tensor()`` as they do.

    EXAMPLES::

        sage: from sage_conformal import SpinModule
        sage: V = SpinModule(1/2); up = V.highest_weight_vector()
        sage: V.lie_algebra().f(1) * tensor([up, up])
        v[-1/2] # v[1/2] + v[1/2] # v[-1/2]
        sage: TestSuite(tensor([V, SpinModule(1), V])).run()
    """

    @staticmethod
    def __classcall_private__(cls: Any, *factors: Any) -> Any:
        if not factors or not all(isinstance(factor, Representation) for factor in factors):
            raise TypeError("the factors must be spin modules, or tensor products of those")
        degrees = tuple(degree for factor in factors for degree in factor._degrees)
        return UniqueRepresentation.__classcall__(cls, degrees)

    def __init__(self, degrees: tuple[int, ...]) -> None:
        self._degrees = degrees
        category = Modules(QQ).WithBasis().TensorProducts().FiniteDimensional()
        factors = tuple(SpinModule(QQ((degree, 2))) for degree in degrees)
        CombinatorialFreeModule_Tensor.__init__(self, factors, category=category)

    def _stored(self) -> dict[str, Any]:
        return {"kind": "tensor product", "degrees": list(self._degrees)}

    def _positions(self, index: Any) -> list[int]:
        if not isinstance(index, tuple) or len(index) != len(self._degrees):
            raise ValueError(f"a state has one projection for each factor, and {index!r} has not")
        return list(map(read_projection, self._degrees, index))

    def _index(self, positions: Sequence[int]) -> Any:
        return tuple(map(projection, self._degrees, positions))

    def decomposition(self) -> list[Any]:
        r"""
        Return an embedding of a :class:`SpinModule` for each irreducible summand, by rising spin.

        The factors are coupled from left to right. With two, an embedding is a positive
        multiple of the one that :func:`clebsch_gordan` describes, and is rational.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: V = SpinModule(1/2)
            sage: [phi.domain().spin() for phi in tensor([V, V, V]).decomposition()]
            [1/2, 1/2, 3/2]
            sage: singlet, triplet = tensor([V, V]).decomposition()
            sage: singlet(SpinModule(0).highest_weight_vector())
            -v[-1/2] # v[1/2] + v[1/2] # v[-1/2]
        """
        check_limit("spin", QQ((sum(self._degrees), 2)))
        paths = [self._degrees[:1]]
        for d in self._degrees[1:]:
            count = sum(min(path[-1], d) + 1 for path in paths)
            check_memory("the decomposition", count, _EMBEDDING_BYTES)
            paths = [(*path, total) for path in paths for total in coupled_degrees(path[-1], d)]
        return [Embedding(self, path) for path in sorted(paths, key=lambda path: path[::-1])]

    def spin_components(self, vector: Any) -> dict[Any, Any]:
        r"""
        Split a vector into its nonzero parts of definite spin.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: V = SpinModule(1/2); down, up = V.basis()
            sage: tensor([V, V]).spin_components(2 * tensor([up, down]))
            {0: -v[-1/2] # v[1/2] + v[1/2] # v[-1/2], 1: v[-1/2] # v[1/2] + v[1/2] # v[-1/2]}
        """
        if parent(vector) is not self:
            raise TypeError(f"{vector!r} is not a vector of the {self}")
        if not vector:
            return {}
        # The n-th power of the Casimir weights the part of spin d/2 by (d (d + 2))^n.
        e, h, f = ENVELOPING
        casimir, powers = QQ(4) * f * e + h * h + QQ(2) * h, [vector]
        lowest = min(abs(sum(index)) for index in vector.support())
        degrees = range(int(2 * lowest), sum(self._degrees) + 1, 2)
        for _ in progress(degrees[1:], "applying the Casimir"):
            powers.append(casimir * powers[-1])
        states = sorted({index for power in powers for index in power.support()})
        weights = matrix(QQ, [[(d * (d + 2)) ** n for d in degrees] for n in range(len(degrees))])
        parts = weights.inverse() * matrix(QQ, [[v[index] for index in states] for v in powers])
        return {
            sage_number(Fraction(d, 2)): self._from_dict(dict(zip(states, row, strict=True)))
            for d, row in zip(degrees, parts, strict=True)
            if row
        }


class Embedding(Stored, ModuleMorphismByLinearity):
    """One summand. The ``path`` has twice the spin to which the first 1, 2, ... factors couple."""

    def __init__(self, product: SpinTensorProduct, path: Sequence[int]) -> None:
        self._product, self._path = product, tuple(path)
        self._state = cache(self._coupled)
        super().__init__(SpinModule(QQ((path[-1], 2))), self._image, product)

    def _coupled(self, count: int, position: int) -> dict[tuple[int, ...], fmpq]:
        """Return a basis vector of the spin to which the first ``count`` factors couple."""
        if count == 1:
            return {(position,): fmpq(1)}
        before, after = self._path[count - 2 : count]
        _, states = coupled_states(before, self._product._degrees[count - 1], after)
        return {
            (*earlier, l): a * b
            for (k, l), a in states[position].items()
            for earlier, b in self._state(count - 1, k).items()
        }

    def _image(self, m: Any) -> Any:
        terms = self._state(len(self._path), read_projection(self._path[-1], m))
        return self._product._from_dict(
            {self._product._index(row): to_sage(c) for row, c in terms.items()}
        )

    def __call__(self, vector: Any) -> Any:
        return super().__call__(self.domain()(vector))

    def _stored(self) -> dict[str, Any]:
        return {"kind": "embedding", "module": self._product._stored(), "path": list(self._path)}

"""Tensor products of spin modules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import comb, prod
from typing import Any

from flint import fmpq
from sage.categories.modules import Modules
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.unique_representation import UniqueRepresentation

from .._algebra.literals import read_projection
from .._algebra.numbers import to_sage
from .._limits import check_memory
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
        return list(map(read_projection, self._degrees, index))

    def _index(self, positions: Sequence[int]) -> Any:
        return tuple(QQ((2 * k - d, 2)) for d, k in zip(self._degrees, positions, strict=True))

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
        paths = [self._degrees[:1]]
        for d in self._degrees[1:]:
            count = sum(min(path[-1], d) + 1 for path in paths)
            check_memory("the decomposition", count, _EMBEDDING_BYTES)
            paths = [(*path, total) for path in paths for total in coupled_degrees(path[-1], d)]
        return [self._embedding(path) for path in sorted(paths, key=lambda path: path[::-1])]

    def _embedding(self, path: Sequence[int]) -> Any:
        """The ``path`` has twice the spin to which the first one, two, ... factors couple."""

        def state(count: int, position: int) -> dict[tuple[int, ...], fmpq]:
            if count == 1:
                return {(position,): fmpq(1)}
            _, states = coupled_states(path[count - 2], self._degrees[count - 1], path[count - 1])
            return {
                (*earlier, l): a * b
                for (k, l), a in states[position].items()
                for earlier, b in state(count - 1, k).items()
            }

        def image(m: Any) -> Any:
            terms = state(len(path), read_projection(path[-1], m))
            return self.sum_of_terms((self._index(row), to_sage(c)) for row, c in terms.items())

        return SpinModule(QQ((path[-1], 2))).module_morphism(image, codomain=self)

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
        parts: dict[Any, Any] = defaultdict(self.zero)
        projections = {sum(index) for index in vector.support()}
        for embedding in self.decomposition():
            module = embedding.domain()
            for m in (m for m in projections if abs(m) <= module.spin()):
                state = embedding(module.monomial(m))
                weight = self._overlap(state, vector) / self._overlap(state, state)
                parts[module.spin()] += weight * state
        return {spin: part for spin, part in parts.items() if part}

    def _overlap(self, left: Any, right: Any) -> Any:
        """Return the product in which the states |s, m> are orthonormal."""
        return sum(
            c * right[index] * prod(map(comb, self._degrees, self._positions(index)))
            for index, c in left
        )

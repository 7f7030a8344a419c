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
from .wigner import coupled_states, coupled_two_s

#: The memory, in bytes, of the Sage map that embeds one summand.
_EMBEDDING_BYTES = 2000


class SpinTensorProduct(Representation, CombinatorialFreeModule_Tensor):
    r"""
    A tensor product of spin modules, on which `x (v \otimes w) = x v \otimes w + v \otimes x w`.
    Like a spin module, it has ``lie_algebra()``, ``representation_matrix()`` and ``tensor()``.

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
        two_s_values = tuple(two_s for factor in factors for two_s in factor._two_s_values)
        return UniqueRepresentation.__classcall__(cls, two_s_values)

    def __init__(self, two_s_values: tuple[int, ...]) -> None:
        self._two_s_values = two_s_values
        category = Modules(QQ).WithBasis().TensorProducts().FiniteDimensional()
        factors = tuple(SpinModule(QQ((two_s, 2))) for two_s in two_s_values)
        CombinatorialFreeModule_Tensor.__init__(self, factors, category=category)

    def _stored(self) -> dict[str, Any]:
        return {"kind": "tensor product", "degrees": list(self._two_s_values)}

    def _positions(self, index: Any) -> list[int]:
        if not isinstance(index, tuple) or len(index) != len(self._two_s_values):
            raise ValueError(f"a state has one projection for each factor, and {index!r} has not")
        return list(map(read_projection, self._two_s_values, index))

    def _index(self, positions: Sequence[int]) -> Any:
        return tuple(map(projection, self._two_s_values, positions))

    def decomposition(self) -> list[Any]:
        r"""
        Return an embedding of a :class:`SpinModule` for each irreducible summand, by rising spin.

        The factors are coupled from left to right. With two factors, an embedding is a positive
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
        check_limit("spin", QQ((sum(self._two_s_values), 2)))
        paths = [self._two_s_values[:1]]
        for two_s in self._two_s_values[1:]:
            count = sum(min(path[-1], two_s) + 1 for path in paths)
            check_memory("the decomposition", count, _EMBEDDING_BYTES)
            paths = [(*path, total) for path in paths for total in coupled_two_s(path[-1], two_s)]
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
        # The n-th power of the Casimir multiplies the part of spin s by (2s (2s + 2))^n, so the
        # parts follow from the powers by inverting a Vandermonde matrix.
        e, h, f = ENVELOPING
        casimir, powers = QQ(4) * f * e + h * h + QQ(2) * h, [vector]
        lowest = min(abs(sum(index)) for index in vector.support())
        two_s_values = range(int(2 * lowest), sum(self._two_s_values) + 1, 2)
        for _ in progress(two_s_values[1:], "applying the Casimir"):
            powers.append(casimir * powers[-1])
        states = sorted({index for power in powers for index in power.support()})
        eigenvalues = [two_s * (two_s + 2) for two_s in two_s_values]
        weights = matrix(
            QQ, [[value**n for value in eigenvalues] for n in range(len(two_s_values))]
        )
        parts = weights.inverse() * matrix(QQ, [[v[index] for index in states] for v in powers])
        return {
            sage_number(Fraction(two_s, 2)): self._from_dict(dict(zip(states, row, strict=True)))
            for two_s, row in zip(two_s_values, parts, strict=True)
            if row
        }


Representation._tensor_product_class = SpinTensorProduct


class Embedding(Stored, ModuleMorphismByLinearity):
    """
    The embedding of one irreducible summand into a tensor product. ``path[i]`` is twice the spin to
    which the first ``i + 1`` factors couple.
    """

    def __init__(self, product: SpinTensorProduct, path: Sequence[int]) -> None:
        self._product, self._path = product, tuple(path)
        self._state = cache(self._coupled)
        super().__init__(SpinModule(QQ((path[-1], 2))), self._image, product)

    def _coupled(self, count: int, position: int) -> dict[tuple[int, ...], fmpq]:
        """
        Return the basis vector at ``position`` of the spin to which the first ``count`` factors
        couple, as coefficients keyed by the positions in those factors.
        """
        if count == 1:
            return {(position,): fmpq(1)}
        before, after = self._path[count - 2 : count]
        _, states = coupled_states(before, self._product._two_s_values[count - 1], after)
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

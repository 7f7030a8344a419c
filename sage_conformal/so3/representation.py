"""What spin modules and their tensor products share: the action of Sage's Lie algebra."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import combinations, product
from typing import Any, ClassVar

from sage.categories.commutative_rings import CommutativeRings
from sage.matrix.constructor import matrix
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.parent import Parent

from .._algebra.forms.numbers import to_sage
from .._algebra.kernel.literals import read_rational
from .._runtime.completion import completions
from .._stored import Stored
from .ladder import LIE_ALGEBRA, ladder

#: The methods of Sage's modules and vectors that tab completion offers.
_OFFERED = {"an_element", "basis", "dimension", "from_vector", "module_morphism", "save", "zero"}
_OFFERED_BY_VECTORS = {"coefficient", "parent", "save", "support", "tensor", "to_vector"}
_REMEMBERED_INDICES = 2**14


def _as_words(element: Any) -> list[tuple[list[Any], Any]] | None:
    """
    Return an element of the Lie algebra, or of either form of its enveloping algebra, as
    products of basis elements with their coefficients; ``None`` for anything else.
    """
    algebra = parent(element)
    if algebra is LIE_ALGEBRA:
        return [([key], c) for key, c in element.monomial_coefficients().items()]
    if algebra is LIE_ALGEBRA.pbw_basis():
        return [(monomial.to_word_list(), c) for monomial, c in element]
    if algebra in CommutativeRings() or algebra is not LIE_ALGEBRA.universal_enveloping_algebra():
        return None
    keys = {x.lift(): x.leading_support() for x in LIE_ALGEBRA.basis()}
    return [
        ([keys[x] for x, power in zip(algebra.gens(), row, strict=True) for _ in range(power)], c)
        for row, c in element.dict().items()
    ]


class SpinVector(Stored, IndexedFreeModuleElement):
    """A vector on which the Lie algebra and its enveloping algebra act from the left."""

    def __init__(self, module: Any, terms: Mapping[Any, Any]) -> None:
        """
        Check the indices and coefficients. Sage checks neither, and would take the indices 0.5 and
        1/2 for different states.
        """
        checked: dict[Any, Any] = {}
        for index, c in terms.items():
            if not isinstance(c, Rational):
                c = QQ(read_rational(c, "a coefficient").as_integer_ratio())
            index = module._canonical_index(index)
            checked[index] = checked[index] + c if index in checked else c
        super().__init__(module, {index: c for index, c in checked.items() if c})

    def __getitem__(self, index: Any) -> Any:
        return super().__getitem__(self.parent()._canonical_index(index))

    def _acted_upon_(self, scalar: Any, self_on_left: bool = False) -> Any:
        if (words := _as_words(scalar)) is None:
            return IndexedFreeModuleElement._acted_upon_(self, scalar, self_on_left)
        if self_on_left:
            return None
        return self.parent().linear_combination(
            (reduce(SpinVector._acted_on_by, reversed(word), self), c) for word, c in words
        )

    def _acted_on_by(self, key: Any) -> SpinVector:
        """Return x v, for the basis element x of the Lie algebra that has this key."""
        module = self.parent()
        return module.sum_of_terms(
            (image, c * a) for index, c in self for image, a in module._images(key, index)
        )

    def __copy__(self) -> SpinVector:
        return self

    def _stored(self) -> dict[str, Any]:
        module = self.parent()
        terms = [
            [module._positions(index), int(c.numerator()), int(c.denominator())]
            for index, c in self
        ]
        return {"kind": "spin vector", "module": module._stored(), "terms": terms}

    def __dir__(self) -> list[str]:
        return completions(self, IndexedFreeModuleElement.__dir__(self), _OFFERED_BY_VECTORS)


class Representation(Stored):
    """
    The common base of spin modules and their tensor products.

    A basis vector is a product of one vector c_k (see ``ladder``) for each factor. Its *positions*
    are those k, and its *index*, by which Sage knows it, holds the projections m = k - s.
    """

    Element = SpinVector
    #: Twice the spin of each factor.
    _two_s_values: tuple[int, ...]
    #: ``SpinTensorProduct``. That subclass is built from spin modules, so its own module sets this
    #: attribute, just as Sage sets ``CombinatorialFreeModule.Tensor``.
    _tensor_product_class: ClassVar[Callable[..., Representation]]
    basis: Callable[[], Any]
    _tester: Callable[..., Any]

    def _positions(self, index: Any) -> list[int]:
        """Return the k = s + m of each factor of a basis vector."""
        raise NotImplementedError

    def _index(self, positions: Sequence[int]) -> Any:
        """Return the index of the basis vector with these positions."""
        raise NotImplementedError

    @cached_property
    def _canonical_index(self) -> Callable[[Any], Any]:
        """
        The cached function that checks an index given in any form, and returns its exact form.
        """
        return lru_cache(_REMEMBERED_INDICES)(lambda index: self._index(self._positions(index)))

    def _element_constructor_(self, value: Any) -> Any:
        """
        Convert a value, but refuse a vector of another module, which Sage would read as an index.
        """
        if isinstance(value, IndexedFreeModuleElement):
            raise TypeError(f"{value!r} is not a vector of the {self}")
        return super()._element_constructor_(value)  # type: ignore[misc]

    @cached_property
    def _images(self) -> Callable[[Any, Any], list[tuple[Any, Any]]]:
        return lru_cache(_REMEMBERED_INDICES)(
            lambda key, index: list(self._leibniz_terms(key, index))
        )

    def _leibniz_terms(self, key: Any, index: Any) -> Iterator[tuple[Any, Any]]:
        """Yield the terms of x v for basis elements x and v, by the Leibniz rule."""
        positions = self._positions(index)
        for i, (two_s, k) in enumerate(zip(self._two_s_values, positions, strict=True)):
            l, coefficient = ladder(two_s).image(key, k)
            if coefficient:
                yield self._index([*positions[:i], l, *positions[i + 1 :]]), to_sage(coefficient)

    def __dir__(self) -> list[str]:
        return completions(self, Parent.__dir__(self), _OFFERED)

    def _test_representation(self, **options: Any) -> None:
        """Check that the bracket of the algebra acts as the commutator."""
        tester = self._tester(**options)
        for (x, y), v in product(combinations(LIE_ALGEBRA.basis(), 2), tester.some_elements()):
            tester.assertEqual(x.bracket(y) * v, x * (y * v) - y * (x * v))

    def lie_algebra(self) -> Any:
        r"""
        Return Sage's `so(3)`, whose elements multiply vectors from the left, as do products of
        them. Its `e`, `f` and `[e, f]` are `S_+`, `S_-` and `2 S_z`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: V = SpinModule(1); L = V.lie_algebra()
            sage: L is lie_algebras.so(QQ, 3)
            True
            sage: (L.e(1) + L.f(1)) * V.basis()[0]
            2*v[-1] + 2*v[1]
        """
        return LIE_ALGEBRA

    def representation_matrix(self, element: Any) -> Any:
        r"""
        Return the matrix whose columns are the images of the basis under an element of the
        :meth:`lie_algebra` or of its enveloping algebra.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: V = SpinModule(1)
            sage: V.representation_matrix(V.lie_algebra().e(1))
            [0 0 0]
            [1 0 0]
            [0 2 0]
        """
        if _as_words(element) is None:
            raise TypeError(f"{element!r} is not an element of lie_algebra()")
        basis = self.basis()
        position = {index: i for i, index in enumerate(basis.keys())}
        entries = {
            (position[image], column): c
            for index, column in position.items()
            for image, c in element * basis[index]
        }
        return matrix(QQ, len(position), len(position), entries)

    def tensor(self, *others: Any, **options: Any) -> Any:
        r"""
        Return the tensor product, a :class:`~sage_conformal.so3.SpinTensorProduct`. Sage's
        ``tensor([V, W])`` gives the same, and ``tensor([v, w])`` a vector in it.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(1).tensor(SpinModule(1/2))
            Spin-1 module of so(3) # Spin-1/2 module of so(3)
        """
        if not all(isinstance(other, Parent) for other in others):
            raise TypeError("give each factor as a module of its own, as in V.tensor(W, X)")
        if options or not all(isinstance(other, Representation) for other in others):
            return super().tensor(*others, **options)  # type: ignore[misc]
        return self._tensor_product_class(self, *others)

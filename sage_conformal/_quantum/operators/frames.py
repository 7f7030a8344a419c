"""
Frames: the sets of variables in which an operator can be expanded.

In a frame, an operator is a sum of normal-ordered symbols, each times a factor that does not
commute with symbols. That factor is the *key* of the term. :class:`CoordinateFrame` uses the user's
coordinates, and its keys are elements of the reflection group. ``orbit_frame.py`` has the other
frame, whose keys are powers of r.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cache
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.values.substitution import Substitution, replacing
from ..._reflection.elements import GroupElement, elements
from .normal_ordering import Calculus, KeyedTerms, combine_terms, spend_work, sum_by_key

if TYPE_CHECKING:
    from .nodes import LeafOperator
    from .space import QuantumSpace

#: The cost of building or reflecting one term in Python, in multiplied pairs of terms.
SLOW_TERM = 100


class Frame(ABC):
    """A set of variables, with the rule for multiplying the :data:`KeyedTerms` written in them."""

    calculus: Calculus
    #: The key of the factor 1.
    unit: Any
    #: The grading whose degree is the order of a symbol.
    grading: Grading

    @abstractmethod
    def leaf(self, node: LeafOperator) -> KeyedTerms:
        """Return the terms of a leaf of the graph in this frame."""

    @abstractmethod
    def joined(
        self, first: Any, left: NormalForm, second: Any, right: NormalForm
    ) -> tuple[Any, NormalForm, NormalForm]:
        """
        Move the two keys of a product of terms together, commuting one past a symbol.

        The terms are ``left`` with the key ``first``, and ``right`` with the key ``second``. Return
        the key of the product, and the two symbols that remain to be multiplied.
        """

    def product(
        self, left: KeyedTerms, right: KeyedTerms, has_zeroth_term: bool = True
    ) -> KeyedTerms:
        """Return the product. For ``has_zeroth_term``, see :meth:`Calculus.product`."""
        joined = (self.joined(*a, *b) for a in left.items() for b in right.items())
        return sum_by_key(
            (key, self.calculus.product(a, b, has_zeroth_term)) for key, a, b in joined
        )

    def commutator(self, left: KeyedTerms, right: KeyedTerms) -> KeyedTerms:
        """Return [left, right]/hbar. If all keys are 1, the terms without derivatives cancel."""
        has_zeroth_term = not {*left, *right} <= {self.unit}
        pairs = (
            (1, self.product(left, right, has_zeroth_term)),
            (-1, self.product(right, left, has_zeroth_term)),
        )
        return {key: f / self.calculus.hbar for key, f in combine_terms(pairs).items()}


class CoordinateFrame(Frame):
    """
    The user's coordinates. A key is an element of the reflection group, which stands to the right
    of its symbol. The key ``None`` is the identity.
    """

    unit = None

    def __init__(self, space: QuantumSpace) -> None:
        self._space, self._phase = space, space.phase
        self.calculus, self.grading = space.quantisation.calculus, space.quantisation.grading
        self._action = cache(self._substitution)

    def leaf(self, node: LeafOperator) -> KeyedTerms:
        return node.in_coordinates(self)

    def joined(
        self,
        first: GroupElement | None,
        left: NormalForm,
        second: GroupElement | None,
        right: NormalForm,
    ) -> tuple[Any, NormalForm, NormalForm]:
        if first is None:
            return second, left, right
        product = elements(self._space.calogero.group).product(first, second)
        return product, left, self.reflected(first, right)

    def reflected(self, element: GroupElement | None, symbol: NormalForm) -> NormalForm:
        if element is None:
            return symbol
        spend_work(len(symbol) * SLOW_TERM)
        return self._action(element)(symbol)

    def _substitution(self, element: GroupElement) -> Substitution:
        model = self._space.calogero
        moved = (element.moved(vector) for vector in model.chart.vectors)
        images = (vector[i] for vector in moved for i in model.group.independent)
        return replacing(dict(zip(self._phase.variables, images, strict=True)))

"""The variables in which operators are written out, and the user's own among them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cache
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.values.substitution import Substitution, replacing
from ..._reflection.elements import GroupElement, elements
from .normal_ordering import Calculus, Terms, combined, gathered, spend

if TYPE_CHECKING:
    from .nodes import Leaf
    from .space import QuantumSpace

#: The work of one term that is built, or reflected, in Python.
SLOW_TERM = 100


class Frame(ABC):
    """An operator is a sum of symbols, each with a key: :data:`Terms`."""

    calculus: Calculus
    #: The key that stands for no factor.
    unit: Any
    #: Gives the order of a symbol.
    grading: Grading

    @abstractmethod
    def leaf(self, node: Leaf) -> Terms: ...

    @abstractmethod
    def joined(
        self, first: Any, left: NormalForm, second: Any, right: NormalForm
    ) -> tuple[Any, NormalForm, NormalForm]:
        """Return the key of a product of two terms, and their symbols once it is moved aside."""

    def product(self, left: Terms, right: Terms, has_first: bool = True) -> Terms:
        joined = (self.joined(*a, *b) for a in left.items() for b in right.items())
        return gathered((key, self.calculus.product(a, b, has_first)) for key, a, b in joined)

    def commutator(self, left: Terms, right: Terms) -> Terms:
        """Return it divided by hbar."""
        has_first = not {*left, *right} <= {self.unit}
        pairs = (
            (1, self.product(left, right, has_first)),
            (-1, self.product(right, left, has_first)),
        )
        return {key: f / self.calculus.hbar for key, f in combined(pairs).items()}


class CoordinateFrame(Frame):
    """The user's variables. A key is an element of the reflection group, on the right."""

    unit = None

    def __init__(self, space: QuantumSpace) -> None:
        self._space, self._phase = space, space.phase
        self.calculus, self.grading = space.quantisation.calculus, space.quantisation.grading
        self._action = cache(self._substitution)

    def leaf(self, node: Leaf) -> Terms:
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
        spend(len(symbol) * SLOW_TERM)
        return self._action(element)(symbol)

    def _substitution(self, element: GroupElement) -> Substitution:
        model = self._space.calogero
        moved = (element.moved(vector) for vector in model.chart.vectors)
        images = (vector[i] for vector in moved for i in model.group.independent)
        return replacing(dict(zip(self._phase.variables, images, strict=True)))

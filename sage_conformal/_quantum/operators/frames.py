"""The variables in which operators are written out, and the user's own among them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.fractions.partial_fractions import in_partial_fractions
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import Substitution, replacing
from ..._reflection.components import Dihedral
from ..._reflection.elements import Element, elements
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
        variables, size = space.phase.variables, space.phase.dimension
        momenta, bracket = variables[size:], space.phase.structure.bracket
        derivations = [partial(bracket, NormalForm.of(p)) for p in momenta]
        self.calculus = Calculus(momenta, derivations, space.hbar)
        self.grading = Grading(dict.fromkeys(momenta, 1))
        self._action = cache(self._substitution)

    def leaf(self, node: Leaf) -> Terms:
        return node.in_coordinates(self)

    def joined(
        self, first: Element | None, left: NormalForm, second: Element | None, right: NormalForm
    ) -> tuple[Any, NormalForm, NormalForm]:
        if first is None:
            return second, left, right
        product = elements(self._space.calogero.group).product(first, second)
        return product, left, self.reflected(first, right)

    def reflected(self, element: Element | None, symbol: NormalForm) -> NormalForm:
        if element is None:
            return symbol
        spend(len(symbol) * SLOW_TERM)
        return self._action(element)(symbol)

    def _substitution(self, element: Element) -> Substitution:
        model = self._space.calogero
        moved = (element.moved(vector) for vector in model.chart.vectors)
        images = (vector[i] for vector in moved for i in model.group.independent)
        return replacing(dict(zip(self._phase.variables, images, strict=True)))

    # Between the user's p and P = i p

    def with_real_momenta(self, function: NormalForm, sign: int = -1) -> NormalForm:
        """Put -i P for p; with the other sign, i p for P."""
        parts = self.grading.parts(function) or {}
        return total(part * (IMAGINARY_UNIT * sign) ** int(k) for k, part in parts.items())

    def from_weyl(self, function: NormalForm) -> NormalForm:
        return self.calculus.reordered(self.with_real_momenta(function), fmpq(1, 2))

    def depends_on_ordering(self, function: NormalForm) -> bool:
        pairs = zip(self.calculus.momenta, self.calculus.derivations, strict=True)
        return any(derive(function.derivative(p)) for p, derive in pairs)

    # The generators

    def split(self, functions: Sequence[NormalForm]) -> list[NormalForm]:
        """Make their reciprocals partial fractions, unless a common denominator is shorter."""
        size, blocks = self._phase.dimension, self._space.calogero.group.blocks
        if size <= 2 or (size <= 4 and any(isinstance(part, Dihedral) for part, _ in blocks)):
            return list(functions)
        return [in_partial_fractions(f, self._phase.wall_variables) for f in functions]

    def generator(self, name: str) -> NormalForm:
        """Return the symbol of H, of iD, of K or of I."""
        return getattr(self, f"_{name}")

    @cached_property
    def _H(self) -> NormalForm:
        if not self._space.is_calogero:
            return self.with_real_momenta(self._phase.hamiltonian.normal_form())
        model, (x, p) = self._space.calogero, self._space.calogero.chart.vectors
        walls, pairs = self.split(x), zip(model.group.orbits, self._space.strengths, strict=True)
        potential = total(
            part.inverse_squares(number, walls[block], Exact()) * strength
            for (part, block, number), strength in pairs
            if strength
        )
        return (potential - dot(p, p)) / 2

    @cached_property
    def _iD(self) -> NormalForm:
        return self.from_weyl(self._phase.dilatation.in_coordinates()) * IMAGINARY_UNIT

    @cached_property
    def _K(self) -> NormalForm:
        return self._phase.boost.in_coordinates()

    @cached_property
    def _I(self) -> NormalForm:
        hbar, size = self._space.hbar, self._phase.dimension
        euler = self._iD - hbar * fmpq(size, 2)
        return self._K * self._H * 4 + self.calculus.product(euler, euler + hbar * (size - 2))

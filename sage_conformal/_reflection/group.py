"""A product of irreducible reflection groups, on consecutive blocks of coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Surd, Symbol
from .._algebra.kernel.differentiation import dot, weighted_sum
from .._algebra.values.scalars import Scalars
from .cartan_types import SimpleType, type_name
from .components import Component, VariableCopy
from .root_systems import component


class ComponentItem(NamedTuple):
    """
    An orbit of mirrors or a basic invariant of one irreducible component, with the block of
    coordinates of that component and the ``number`` of the item within it.
    """

    component: Component
    block: slice
    number: int


class Group:
    """
    A finite reflection group, as a product of irreducible components.

    The first basic invariant is x.x, which replaces the quadratic invariant of the last component.
    The others follow by increasing degree. With ``center_of_mass``, a factor of type A acts on all
    its coordinates, and has their sum as an invariant of degree 1.
    """

    def __init__(self, factors: tuple[SimpleType, ...], center_of_mass: bool) -> None:
        self.factors = factors
        self.center_of_mass = center_of_mass
        self.name = type_name(factors)
        self.blocks: list[tuple[Component, slice]] = []
        self.dimension = 0
        for letter, n in factors:
            part = component(letter, n, center_of_mass)
            self.blocks.append((part, slice(self.dimension, self.dimension + part.dimension)))
            self.dimension += part.dimension
        self.orbits = [
            ComponentItem(c, block, i) for c, block in self.blocks for i in range(len(c.orbits))
        ]
        self.coupling_names = [f"g{suffix}" for suffix in self.blocks[0][0].orbits]
        if len(factors) > 1:
            self.coupling_names = [
                f"g{position}{'_' * suffix.isdigit()}{suffix}"
                for position, (c, _) in enumerate(self.blocks, 1)
                for suffix in c.orbits
            ]
        invariants = [
            ComponentItem(c, block, i) for c, block in self.blocks for i in range(len(c.degrees))
        ]
        last, block = self.blocks[-1]
        invariants.remove(ComponentItem(last, block, last.degrees.index(2)))
        #: The basic invariants other than x.x.
        self.invariants = sorted(invariants, key=lambda part: part.component.degrees[part.number])
        self.degrees = [2, *(c.degrees[i] for c, _, i in self.invariants)]
        self.rank = len(self.degrees)
        #: The irrational numbers that occur in the roots.
        self.numbers: set[Symbol] = {Surd(5) for letter, _ in factors if letter == "H"}

    @cached_property
    def mirror_counts(self) -> list[int]:
        """The number of mirrors in each orbit."""
        return [part.mirror_count(number) for part, _, number in self.orbits]

    def invariant(self, index: int, x: Sequence[Any], scalars: Scalars) -> Any:
        if index == 0:
            return dot(x, x)
        part, block, number = self.invariants[index - 1]
        return part.invariant(number, x[block], scalars)

    def standard_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        return [self.invariant(index, x, scalars) for index in range(self.rank)]

    def chart_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        found = {block.start: c.chart_invariants(x[block], scalars) for c, block in self.blocks}
        return [dot(x, x), *(found[block.start][i] for _, block, i in self.invariants)]

    def reciprocals(self, orbit: int, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        part, block, number = self.orbits[orbit]
        field = [x[0] * 0] * self.dimension
        field[block] = part.reciprocals(number, x[block], scalars)
        return field

    def fixes(self, function: NormalForm, copies: Sequence[VariableCopy]) -> bool:
        return all(
            part.fixes(
                function, [(variables[block], values[block]) for variables, values in copies]
            )
            for part, block in self.blocks
        )

    # The span of the roots. Its independent coordinates are the earliest ones that can be chosen.

    def spanning_vectors(self) -> list[list[int]]:
        """
        Return a basis of the span: the simple roots of a block, or unit vectors if they fill it.
        """
        rows = []
        for part, block in self.blocks:
            size = range(part.dimension)
            for vector in part.span or [[int(i == j) for j in size] for i in size]:
                rows.append([0] * block.start + vector + [0] * (self.dimension - block.stop))
        return rows

    @cached_property
    def basis(self) -> list[list[fmpq]]:
        """The basis of the span in echelon form."""
        return fmpq_mat(self.spanning_vectors()).rref()[0].tolist()

    @cached_property
    def independent(self) -> list[int]:
        """The indices of the coordinates that are independent on the span."""
        return [next(i for i, entry in enumerate(row) if entry) for row in self.basis]

    @cached_property
    def inverse_metric(self) -> list[list[fmpq]]:
        """The brackets {p_i, x_j} of the independent coordinates."""
        basis = fmpq_mat(self.basis)
        return (basis * basis.transpose()).inv().tolist()

    @cached_property
    def _columns(self) -> list[list[tuple[int, fmpq]]]:
        return [
            [(i, entry) for i, entry in enumerate(column) if entry]
            for column in zip(*self.basis, strict=True)
        ]

    def embed(self, values: Sequence[Any], scalars: Scalars) -> list[Any]:
        """Return all the coordinates of a vector in the span, given the independent ``values``."""
        return [
            weighted_sum(
                [(values[i], 1 if entry == 1 else scalars.rational(entry)) for i, entry in column]
            )
            for column in self._columns
        ]

    def raised(self, covector: Sequence[Any], scalars: Scalars) -> list[Any]:
        """Turn derivatives by the independent coordinates into components of the gradient."""
        if self.rank == self.dimension:
            return list(covector)
        return [
            dot(covector, [scalars.rational(entry) for entry in row]) for row in self.inverse_metric
        ]


group = cache(Group)

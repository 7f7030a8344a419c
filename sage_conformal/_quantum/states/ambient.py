"""
Operators acting on functions of all the user's coordinates, which span the *ambient* space.

The roots may span only a subspace, as in type A. An operator is then defined on that subspace, and
treats a point of the ambient space as its projection on the subspace.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, partial
from math import comb, prod
from typing import Any

from sage.symbolic.ring import SR

from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.writing import as_factors, to_symbolic
from ..._algebra.kernel.differentiation import dot
from ..._algebra.text.reading import Reader
from ..._algebra.values.scalars import Exact, Expressions
from ..._algebra.values.substitution import replacing
from ..._classification.algebras.monomial_values import Exponents
from ..._reflection.elements import GroupElement
from ..._runtime.deadlines import checked
from ..operators.actions import Module
from ..operators.nodes import Node
from ..operators.normal_ordering import KeyedTerms, derivative_terms, sum_by_key
from ..operators.space import QuantumSpace
from ..operators.towers import TowerOperator

#: The basic invariants are multiplied out only if none of them can have more terms than this.
_EXPANDED_TERMS = 3000


class Ambient:
    """The conversions between the variables of operators and the coordinates of wave functions."""

    def __init__(self, space: QuantumSpace) -> None:
        self._space, chart = space, space.phase.chart
        self.coordinates, self.x = chart.coordinates, list(map(NormalForm.of, chart.coordinates))
        self.read = Reader(None, chart.momenta, chart.domain, space.phase.wall_variables)
        #: The vector along which each independent momentum differentiates.
        self.directions = [[ONE * int(a == b) for b in self.coordinates] for a in self.coordinates]
        self.projection, self._images = self.x, {}
        if space.phase.dimension < len(self.x):
            group = space.calogero.group
            rows = (list(map(NormalForm.of, row)) for row in group.inverse_metric)
            self.directions = [group.embed(row, Exact()) for row in rows]
            along = [dot(direction, self.x) for direction in self.directions]
            self.projection = group.embed(along, Exact())
            self._images = dict(zip(space.phase.variables, along, strict=False))

    def lifted(self, function: NormalForm) -> NormalForm:
        """Extend a function on the span of the roots to the ambient space, by projecting first."""
        return replacing(self._images)(function) if self._images else function

    def tables(self, node: Node) -> dict[GroupElement | None, dict[Exponents, NormalForm]]:
        """Return for each group element the coefficient of each derivative along ``directions``."""
        frame, hbar = self._space.coordinate_frame, self._space.hbar
        rows = {
            key: by_exponents(f, frame.calculus.momenta) for key, f in node.terms(frame).items()
        }
        return {
            key: {row: self.lifted(c) * hbar ** sum(row) for row, c in table.items()}
            for key, table in rows.items()
        }

    def moved(self, element: GroupElement) -> dict[Any, NormalForm]:
        """Return the image of each coordinate under an element of the group."""
        return dict(zip(self.coordinates, element.moved(self.x), strict=True))

    # In a Calogero model

    def is_invariant(self, function: NormalForm) -> bool:
        return self._space.calogero.group.fixes(function, [(self.coordinates, self.x)])

    def ground_slopes(self, exponents: Sequence[NormalForm]) -> list[NormalForm]:
        """Return the gradient of log prod (a.x)^e, with one exponent e for each orbit of roots."""
        group, x = self._space.calogero.group, self._space.calogero_quantisation.as_walls(self.x)
        fields = [
            [entry * exponent for entry in group.reciprocals(orbit, x, Exact())]
            for orbit, exponent in enumerate(exponents)
            if exponent
        ]
        return [total(field[i] for field in fields) for i in range(len(x))]

    def ground_state(self, exponents: Sequence[NormalForm]) -> Any:
        """Return prod (a.x)^e as an expression, with one exponent e for each orbit of roots."""
        symbols, orbits = [v.symbol for v in self.coordinates], self._space.calogero.group.orbits
        return prod(
            (
                wall.expand() ** as_factors(exponent)
                for (part, block, number), exponent in zip(orbits, exponents, strict=True)
                for wall in part.walls(number, symbols[block], Expressions())
                if exponent
            ),
            start=SR.one(),
        )

    @cached_property
    def _invariants(self) -> list[Any]:
        group = self._space.calogero.group
        if comb(max(group.degrees) + group.dimension - 1, group.dimension - 1) > _EXPANDED_TERMS:
            return group.chart_invariants(list(map(to_symbolic, self.projection)), Expressions())
        return list(map(to_symbolic, group.chart_invariants(self.projection, Exact())))

    def from_chart(self, state: KeyedTerms) -> Any:
        """Return a state of the orbit chart as a symbolic expression in the coordinates."""
        frame, (square, *others) = self._space.orbit_frame, self._invariants
        return SR.sum(
            prod(map(pow, others, row), start=as_factors(c))
            * square ** (SR(exponent - dot([0, *row], frame.group.degrees)) / 2)
            for exponent, f in state.items()
            for row, c in checked(by_exponents(f, frame.coordinates).items())
        )

    def to_chart(self, polynomial: NormalForm) -> KeyedTerms | None:
        """Return an invariant polynomial as a state of the orbit chart, and otherwise ``None``."""
        frame, phase = self._space.orbit_frame, self._space.phase
        inner = [*polynomial.roots(), *polynomial.applied()]
        if (polynomial := polynomial.simplest()).denominator_size() > _EXPANDED_TERMS:
            return None
        polynomial = polynomial.combined()
        if not (
            all(map(phase.is_constant, [polynomial.parts()[1], *map(NormalForm.of, inner)]))
            and self.is_invariant(polynomial)
            and self.lifted(replacing(self._on_span)(polynomial)) == polynomial
        ):
            return None
        found = frame.geometry.interpolation.decompose(polynomial, self.coordinates)
        return sum_by_key(
            (dot(row, frame.group.degrees), prod(map(pow, frame.geometry.on_sphere, row), start=c))
            for row, c in found.items()
        )

    @cached_property
    def _on_span(self) -> dict[Any, NormalForm]:
        return dict(zip(self.coordinates, self._space.calogero.chart.vectors[0], strict=True))


class FunctionModule(Module):
    """
    Wave functions phi f with a fixed factor phi, of which only f is stored, under the key 0.

    The ``slopes`` are the gradient of log phi. A reflection acts on f alone, so phi must be
    symmetric if the operator has reflections.
    """

    def __init__(
        self, space: QuantumSpace, slopes: Sequence[NormalForm], is_symmetric: bool
    ) -> None:
        self._ambient, self._is_symmetric = space.once(Ambient), is_symmetric
        self._tables = cache(self._ambient.tables)
        self._derivations = [
            partial(self._derivative, direction, dot(direction, slopes))
            for direction in self._ambient.directions
        ]

    def _derivative(
        self, direction: Sequence[NormalForm], slope: NormalForm, f: NormalForm
    ) -> NormalForm:
        pairs = zip(self._ambient.coordinates, direction, strict=True)
        return total(f.derivative(x) * c for x, c in pairs if c) + (f * slope if slope else ZERO)

    def prefers_terms(self, node: Node, state: KeyedTerms) -> bool:
        """
        Expand an operator of a tower first: its steps give fractions far longer than their sum.
        """
        return isinstance(node, TowerOperator)

    def is_symmetric(self, state: KeyedTerms) -> bool:
        return self._is_symmetric and self._ambient.is_invariant(state[0])

    def apply(self, node: Node, state: KeyedTerms) -> KeyedTerms:
        def moved(key: GroupElement | None) -> NormalForm:
            return replacing(self._ambient.moved(key))(state[0]) if key else state[0]

        return sum_by_key(
            (0, total(derivative_terms(table, self._derivations, moved(key))).simplest())
            for key, table in self._tables(node).items()
        )

"""Partial derivatives of observables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._algebra.symbols import Variable
from .._observables.decisions import is_angular
from .._observables.interpreter import Interpreter
from .._observables.nodes import Bracket, Expanded, Observable, Power, Primitive, add_observables
from .spherical_coordinates import SphericalChart


def derivative(observable: Observable, variable: Variable) -> Observable:
    """Differentiate by one of the user's variables or parameters, with the others fixed."""
    space = observable.space
    if variable in space.parameters:
        return _ByParameter(variable)(observable)
    if not space.defers:
        return Expanded(space, space.expand(observable).derivative(variable))
    # In a space that defers, the brackets are canonical; and they defer too.
    if variable in space.coordinates:
        momentum = space.momenta[space.coordinates.index(variable)]
        return Expanded(space, space.symbols[momentum.name]).bracket(observable)
    coordinate = space.coordinates[space.momenta.index(variable)]
    return observable.bracket(Expanded(space, space.symbols[coordinate.name]))


def spherical_derivative(
    observable: Observable, variable: Variable, chart: SphericalChart
) -> Observable:
    """
    Differentiate by a spherical coordinate or momentum. The chart is a canonical
    transformation, so that is a canonical bracket with the conjugate variable.
    """
    space = observable.space
    is_momentum = variable in chart.momenta
    index = (chart.momenta if is_momentum else chart.coordinates).index(variable)

    def function(expression: Any) -> Observable:
        leaf = Expanded(space, chart.read(expression))
        is_angular(leaf)  # once that is recorded, it passes to the result
        return leaf

    def bracket(left: Observable, right: Observable) -> Observable:
        if space.defers:
            return left.bracket(right)
        return Expanded(
            space, space.canonical_structure.bracket(space.expand(left), space.expand(right))
        )

    if not index and space.is_separated:
        r, p_r = space.radius, space.radial_momentum
        return bracket(observable, r) if is_momentum else bracket(p_r, observable)
    if not is_momentum:
        return bracket(function(chart.momenta[index].symbol), observable)
    coordinate = chart.coordinates[index].symbol
    if not index:
        return bracket(observable, function(coordinate))
    return bracket(observable, function(coordinate.cos())) * function(-1 / coordinate.sin())


class _ByParameter(Interpreter):
    """The chain rule. A deferred bracket is canonical, so it holds no parameter of its own."""

    def __init__(self, parameter: Variable) -> None:
        super().__init__()
        self._parameter = parameter

    def leaf(self, node: Expanded) -> Observable:
        space = node.space
        return Expanded(space, space.parameter_derivative(node.expansion, self._parameter))

    def primitive(self, node: Primitive) -> Observable:
        return self.leaf(node.expanded())

    def sum(self, node: Observable, values: Sequence[Observable]) -> Observable:
        return add_observables(node.space, values)

    def product(self, node: Observable, values: Sequence[Observable]) -> Observable:
        return values[0] * node.operands[1] + node.operands[0] * values[1]

    def power(self, node: Power, base: Observable) -> Observable:
        return node.operands[0] ** (node.exponent - 1) * (base * node.exponent)

    def sqrt(self, node: Observable, radicand: Observable) -> Observable:
        return radicand / (node * 2)

    def bracket(self, node: Bracket, values: Sequence[Observable]) -> Observable:
        left, right = node.operands
        return values[0].bracket(right) + left.bracket(values[1])

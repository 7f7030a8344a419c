"""
Partial derivatives of observables.

In a canonical chart a derivative is a bracket: df/dx = {p, f} and df/dp = {f, x}. Derivatives by
parameters, and those in other charts, apply the chain rule to the graph of the observable. Either
way the observable need not be expanded first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._algebra.forms.symbols import Variable, by_name
from ..._observables.decisions import is_angular
from ..._observables.interpreter import Interpreter
from ..._observables.nodes import Bracket, Expanded, Observable, Power, Primitive, add_observables
from ..core.notation import added_variables
from ..core.phase_space import space_of


def partial_derivative(
    observable: Observable, name: str, new: Sequence[Variable] = ()
) -> Observable:
    """
    Differentiate by the variable or parameter called ``name``, with the others fixed. The
    parameters ``new`` are accepted besides those of the system.
    """
    space = space_of(observable)
    chart = space.chart
    own = [*chart.dynamical_variables, *chart.parameters, *new]
    variable = by_name(own).get(name, Variable(name))
    if variable in (*chart.parameters, *new):
        return _ChainRule(variable)(observable)
    if variable in own:
        return _derivative_in_chart(observable, variable)
    if variable in (added := added_variables(space)):
        return _derivative_in_angles(observable, variable)
    names = ", ".join(v.name for v in own + added)
    raise ValueError(f"unknown symbol {variable.name}: the symbols of this system are {names}")


def _derivative_in_chart(observable: Observable, variable: Variable) -> Observable:
    space = space_of(observable)
    if not space.chart.is_canonical:
        return _ChainRule(variable)(observable)
    if variable in space.chart.coordinates:
        momentum = space.chart.momenta[space.chart.coordinates.index(variable)]
        return Expanded(space, space.chart.meanings[momentum.name]).bracket(observable)
    coordinate = space.chart.coordinates[space.chart.momenta.index(variable)]
    return observable.bracket(Expanded(space, space.chart.meanings[coordinate.name]))


def _derivative_in_angles(observable: Observable, variable: Variable) -> Observable:
    """
    Differentiate by a spherical coordinate or momentum.

    The change to spherical coordinates is a canonical transformation, so the derivative is the
    canonical bracket with the conjugate variable.
    """
    space = space_of(observable)
    chart = space.in_angles
    is_momentum = variable in chart.momenta
    index = (chart.momenta if is_momentum else chart.coordinates).index(variable)

    def function(expression: Any) -> Observable:
        leaf = Expanded(space, chart.read(expression))
        is_angular(leaf)  # records the fact, which the result then inherits
        return leaf

    def bracket(left: Observable, right: Observable) -> Observable:
        if space.chart.is_canonical:
            return left.bracket(right)
        return Expanded(
            space, space.chart.canonical_structure.bracket(left.normal_form(), right.normal_form())
        )

    if not index and space.model.is_separated:
        r, p_r = space.radius, space.radial_momentum
        return bracket(observable, r) if is_momentum else bracket(p_r, observable)
    if not is_momentum:
        return bracket(function(chart.momenta[index].symbol), observable)
    coordinate = chart.coordinates[index].symbol
    if not index:
        return bracket(observable, function(coordinate))
    return bracket(observable, function(coordinate.cos())) * function(-1 / coordinate.sin())


class _ChainRule(Interpreter):
    """Maps each node of a graph to its derivative by one variable."""

    def __init__(self, variable: Variable) -> None:
        super().__init__()
        self._variable = variable

    def leaf(self, node: Expanded) -> Observable:
        space = space_of(node)
        return Expanded(space, space.atlas.derivative(node.expansion, self._variable))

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
        space, (left, right) = space_of(node), node.operands
        values_in_table = () if space.chart.is_canonical else space.structure.table.values()
        if any(self._variable in f.variables() for f in values_in_table):
            return self.leaf(node.expanded())
        return values[0].bracket(right) + left.bracket(values[1])

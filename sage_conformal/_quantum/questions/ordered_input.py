"""Input in which the order of factors matters: noncommuting SymPy symbols, and angular momenta."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..._algebra.forms.symbols import by_name
from ..._algebra.text.expressions import exact_expression
from ..._algebra.text.noncommuting import in_symbols, noncommuting_names, with_commuting_symbols
from ..._observables.interpreter import order_bound
from ..operators.arithmetic import adjoint, commutator, linear_combination, power, product_of
from ..operators.nodes import Node
from ..operators.quantisation import Quantisation
from ..operators.space import QuantumSpace
from .decisions import is_zero


def momentum_without_ordering(quantisation: Quantisation, value: Any) -> str | None:
    """
    Return the name of a momentum in the input whose products have no defined ordering, if any.
    """
    if isinstance(value, MPolynomial) and (ring := quantisation.phase.model.angular_ring).holds(
        value
    ):
        pairs = zip(value.parent().gens(), ring.meanings.values(), strict=True)
        return next((str(v) for v, f in pairs if value.degree(v) and order_bound(f)), None)
    names = set(map(str, exact_expression(value).variables()))
    return next((p.name for p in quantisation.momenta_without_ordering if p.name in names), None)


class OrderedInput:
    """
    A reader that turns a SymPy expression in noncommuting symbols into an operator.

    The function ``unordered`` gives the operator of a subexpression in commuting symbols, and
    ``single`` gives the operator of one coordinate or momentum.
    """

    def __init__(
        self, space: QuantumSpace, unordered: Callable[[Any], Node], single: Callable[[Any], Node]
    ) -> None:
        self._space, self._unordered, self._single = space, unordered, single
        chart = space.phase.chart
        radial, conjugate = chart.spherical_variables()
        self._positions = {v.name for v in (*chart.coordinates, *radial)}
        self._momenta = {v.name for v in (*chart.momenta, *conjugate)}

    def __call__(self, expression: Any) -> Node:
        chart = self._space.phase.chart
        for name in noncommuting_names(expression := in_symbols(expression)):
            if name not in self._positions | self._momenta:
                raise TypeError(
                    f"{name} does not commute, so it must be a coordinate or a momentum; those of "
                    f"this system are {', '.join(by_name(chart.coordinates + chart.momenta))}"
                )
        return self._operator(expression)

    def _operator(self, part: Any) -> Node:
        import sympy

        if part.is_commutative or self._momenta.isdisjoint(map(str, part.free_symbols)):
            return self._unordered(with_commuting_symbols(part))
        if part.is_Symbol:
            return self._single(with_commuting_symbols(part))
        if part.is_Add:
            return linear_combination(
                self._space, [(1, self._operator(term)) for term in part.args]
            )
        if part.is_Mul:
            return self._product(part)
        if part.is_Pow and part.exp.is_Integer and part.exp > 0:
            return power(self._operator(part.base), int(part.exp))
        if isinstance(part, sympy.adjoint):
            return adjoint(self._operator(*part.args))
        raise ValueError(f"{part} is no differential operator: it is no polynomial in the momenta")

    def _product(self, part: Any) -> Node:
        commuting, ordered = part.args_cnc()
        front, *factors = map(self._operator, [part.func(*commuting), *ordered])
        if not all(is_zero(commutator(front, factor)) for factor in factors):
            raise TypeError(
                f"SymPy has moved {part.func(*commuting)} to the front of {part}, so its place is "
                "lost; make all the coordinates and momenta noncommuting"
            )
        return product_of([front, *factors])

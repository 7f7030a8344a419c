"""Values for some of the variables in the formula of an observable."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.symbolic.ring import SR

from .._algebra.expressions import substituted_expression
from .._algebra.names import sage_symbol
from .._algebra.reading import ValueReader
from .._algebra.symbols import Variable
from .._observables.nodes import Observable
from .assumptions import check_values
from .evaluation import exact_point, exact_value
from .phase_space import space_of


def substituted(observable: Observable, expression: Any, rules: Mapping[Any, Any]) -> Any:
    """Substitute in an expression of the observable."""
    space = space_of(observable)
    values = {Variable(str(key)): value for key, value in rules.items() if key.is_symbol()}
    numbers = {
        v: ValueReader()(value)
        for v, value in values.items()
        if not (value.variables() or value.is_infinity())
    }
    check_values(observable, numbers)
    try:
        return substituted_expression(expression, rules)
    except (ValueError, ZeroDivisionError, RuntimeError):  # Sage's errors for a pole
        if len(values) < len(rules) or any(v.name not in space.chart.meanings for v in values):
            raise ValueError("the formula is singular there: a denominator vanishes") from None
    point = {Variable(name): sage_symbol(name) for name in space.chart.meanings}
    point |= {v: v.symbol for v in observable.new_parameters} | values
    return SR(exact_value(exact_point(observable, point), observable))

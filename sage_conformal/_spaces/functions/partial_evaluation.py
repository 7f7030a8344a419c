"""Values for some of the variables in the formula of an observable."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.symbolic.ring import SR

from ..._algebra.forms.symbols import Variable, by_name
from ..._algebra.text.expressions import substituted_expression
from ..._algebra.text.reading import ValueReader
from ..._observables.nodes import Observable, parameters_of
from ..core.phase_space import space_of
from .assumptions import check_point
from .evaluation import exact_point, exact_value


def substituted(observable: Observable, expression: Any, rules: Mapping[Any, Any]) -> Any:
    """
    Apply substitution ``rules`` to ``expression``, which is a formula of the observable.

    If the formula has a pole there, the observable itself is evaluated, since the pole may cancel.
    """
    space = space_of(observable)
    own = by_name(space.chart.dynamical_variables)
    own |= by_name(parameters_of(observable))
    named = {str(key): value for key, value in rules.items() if key.is_symbol()}
    values = {own.get(name, Variable(name)): value for name, value in named.items()}
    numbers = {
        v: ValueReader()(value)
        for v, value in values.items()
        if not (value.variables() or value.is_infinity())
    }
    check_point(observable, numbers)
    try:
        return substituted_expression(expression, rules)
    except (ValueError, ZeroDivisionError, RuntimeError):  # Sage's errors for a pole
        if len(values) < len(rules) or any(v.name not in space.chart.meanings for v in values):
            raise ValueError("the formula is singular there: a denominator vanishes") from None
    point = {variable: variable.symbol for variable in own.values()} | values
    return SR(exact_value(exact_point(observable, point), observable))

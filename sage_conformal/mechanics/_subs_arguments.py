"""The arguments of ``subs``, in every form that Sage takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from operator import eq
from typing import Any, NamedTuple, cast

from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.ring import SR

from .._algebra.forms.symbols import Unknown, Variable
from .._algebra.kernel.names import sage_symbol
from .._algebra.text.declarations import positive_names
from .._algebra.text.expressions import defined_function, exact_expression
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.text.reading import Reader
from .._spaces.core.notation import added_variables
from .._spaces.functions.point_arguments import Scope, assign_parameters


class Substitutions(NamedTuple):
    #: The new values of parameters and unknown functions, free of the variables of phase space.
    parameters: ParameterValues
    #: The other substitutions, which can be made only in a symbolic expression.
    others: dict[Any, Any]
    #: Whether the other substitutions name spherical coordinates of a Cartesian system.
    is_in_angles: bool

    def rules(self) -> dict[Any, Any]:
        return {**self.parameters.rules, **self.others}


def as_symbol(value: Any) -> Any:
    """Return the symbol for an element that is a variable, such as the radius."""
    if (observable := getattr(value, "_observable", None)) is None:
        return value
    space, system = observable.space, value.parent().conformal()
    radial = [variable for group in space.chart.spherical_variables() for variable in group[:1]]
    pairs = [
        *zip(radial, (system.radius(), system.radial_momentum()), strict=False),
        *((Variable(name), system(sage_symbol(name))) for name in space.chart.meanings),
    ]
    return next((variable.symbol for variable, element in pairs if value == element), value)


def read_substitutions(
    scope: Scope, arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> Substitutions:
    space = scope.space
    own = {v.name for v in space.chart.dynamical_variables}
    angular = {v.name for v in added_variables(space)}
    named: dict[str, Any] = {}
    others: dict[Any, Any] = {}
    parameters: dict[Variable | Unknown, Any] = {}
    pairs = list(_pairs([*arguments, keywords]))
    for key, given in pairs:
        value = exact_expression(given)
        if isinstance(key, SymbolicFunction):
            if not (isinstance(given, Expression) and given.parent() is not SR):
                raise TypeError(f"name the arguments of {key}, as in {{{key}(u): 1/u^2}}")
            key = key(*given.arguments())
        if not isinstance(key, str) and (unknown := _definition(key, value, own | angular)):
            parameters[unknown] = value
            continue
        if isinstance(key, str) and key in own | angular:
            key = sage_symbol(key)
        elif not isinstance(key, str) and (key := exact_expression(as_symbol(key))).is_symbol():
            key = key if str(key) in own | angular else str(key)
        table = named if isinstance(key, str) else others
        if str(table.setdefault(key, value)) != str(value):
            raise ValueError(f"{key} is given two values, {table[key]} and {value}")
    for variable, value in assign_parameters(scope, named).items():
        if own.isdisjoint(map(str, value.variables())):
            parameters[variable] = value
        else:
            others[variable.symbol] = value
    keys = {str(symbol) for key in others for symbol in key.variables()}
    if keys & angular and keys & (own - {v.name for v in space.chart.internal_variables}):
        raise ValueError("substitute for Cartesian or for spherical variables, not for both")
    positive = positive_names([given for _, given in pairs], known=scope.variables)
    return Substitutions(ParameterValues(parameters, positive), others, bool(keys & angular))


def _definition(key: Any, value: Any, moving: set[str]) -> Unknown | None:
    """Return the function that a key such as ``V(u)`` defines."""
    if hasattr(key, "_observable") or not defined_function(key := exact_expression(key)):
        return None
    for name in moving & {str(v) for v in value.variables()} - set(map(str, key.operands())):
        raise ValueError(f"the definition of {key} must not depend on {name}")
    (unknown,) = Reader()(key).applied()
    return cast(Unknown, unknown)


def _pairs(arguments: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    for argument in arguments:
        if isinstance(argument, Mapping):
            yield from argument.items()
        elif isinstance(argument, (list, tuple)):
            yield from _pairs(argument)
        elif isinstance(argument, Expression) and argument.operator() is eq:
            yield argument.lhs(), argument.rhs()
        elif argument is not None:
            raise TypeError(
                f"{argument!r} is no substitution: give g=0, g == 0, {{g: 0}}, or a list of those"
            )

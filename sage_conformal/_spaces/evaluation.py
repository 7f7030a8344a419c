"""Exact values at a point that a user gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.ring import SR

from .._algebra.branches import vanishes
from .._algebra.domain import REAL
from .._algebra.literals import as_list
from .._algebra.normal_form import NormalForm
from .._algebra.numbers import new_root, to_sage
from .._algebra.reading import ValueReader, exact_expression
from .._algebra.removable import continued_value
from .._algebra.scalars import Exact
from .._algebra.symbols import Transcendental, Variable
from .._algebra.writing import abbreviated, substituted_expression, to_symbolic
from .._observables.nodes import Expanded, Observable
from .._observables.points import Point
from .assumptions import check_values
from .phase_space import PhaseSpace

#: Bits of the enclosure that must show a denominator not to vanish.
_PRECISION = 2000


def name_parameters(space: PhaseSpace, keywords: Mapping[str, Any]) -> dict[Variable, Any]:
    named = {v.name: v for v in (*space.parameters, *space.internal_variables)}
    keywords = dict(keywords)
    for alias, variables in space.parameter_aliases().items():
        if alias in keywords:
            keywords = dict.fromkeys((v.name for v in variables), keywords.pop(alias)) | keywords
    for name in keywords:
        if name not in named:
            hint = "".join(
                f"; did you mean {match}?" for match in get_close_matches(name, named, 1)
            )
            known = f"the parameters are {', '.join(named)}" if named else "this system has none"
            raise ValueError(f"unknown parameter {name}: {known}{hint}")
    return {named[name]: value for name, value in keywords.items()}


def name_values(
    space: PhaseSpace, is_angular: bool, point: Sequence[Any], keywords: Mapping[str, Any]
) -> dict[Variable, Any]:
    """
    Pair each variable with what the user gave for it. An angular function of a system in
    polar coordinates needs no radial values.
    """
    keywords = dict(keywords)
    point = [*point, *(keywords.pop(name) for name in "xp"[len(point) :] if name in keywords)]
    if len(point) != 2:
        raise TypeError(
            "a point is two sequences, the coordinates x and the momenta p; parameters go by name"
        )
    (x, p), values = point, name_parameters(space, keywords)
    radial = space.radial_index if is_angular and space.is_separated else None
    for what, variables, given, default in (
        ("coordinates", space.coordinates, x, 1),
        ("momenta", space.momenta, p, 0),
    ):
        if isinstance(given, (str, bytes, Mapping, set)):
            raise TypeError(f"the {what} of a point must be a sequence of numbers, not {given!r}")
        entries = as_list(given)
        if radial is not None and len(entries) == len(variables) - 1:
            entries.insert(radial, default)
        if len(entries) != len(variables):
            names = [v.name for i, v in enumerate(variables) if i != radial]
            raise ValueError(
                f"the {what} have the wrong length: expected {len(names)} "
                f"({', '.join(names)}), but got {len(entries)}"
            )
        values.update(zip(variables, entries, strict=True))
    return values


class _Values(Exact):
    """Exact values. A root of a number is left as it stands, since it is only shown."""

    def sqrt(self, value: NormalForm) -> NormalForm:
        return REAL.sqrt(value) if value.variables() else new_root(value)

    def is_nonzero(self, value: NormalForm) -> bool:
        """Roots and transcendental numbers can cancel unseen, so they need an enclosure."""
        if not value or value.is_number():
            return bool(value)
        if not all(isinstance(variable, Transcendental) for variable in value.variables()):
            return not vanishes(value, REAL)
        enclosure = ComplexBallField(_PRECISION)(to_symbolic(value.parts()[0]))
        return not enclosure.contains_zero()


def exact_point(observable: Observable, values: Mapping[Variable, Any]) -> Point:
    read = ValueReader()
    given = {variable: read(exact_expression(value)) for variable, value in values.items()}
    observable.space.check_point(given)
    check_values(observable, given)
    return Point(observable.space, _Values(), given)


def exact_value(point: Point, observable: Observable) -> Any:
    try:
        return as_number(point(observable))
    except ZeroDivisionError:
        if not isinstance(observable, Expanded) or not observable.expansion.variables() <= set(
            point.given
        ):
            raise ValueError(
                "the function is singular at this point: a denominator vanishes"
            ) from None
    function = observable.expansion
    with suppress(ZeroDivisionError):
        if (value := continued_value(function, point.substitute)) is not None:
            return as_number(value)
    walls = [NormalForm(function.ring, factor) for factor, _ in function.denominator.factor()[1]]
    vanishing = [
        abbreviated(to_symbolic(f))
        for f in walls
        if not point.scalars.is_nonzero(point.substitute(f))
    ]
    raise ValueError(
        f"the function is singular at this point: {(vanishing or ['a denominator'])[0]} vanishes"
    )


def substituted(observable: Observable, expression: Any, rules: Mapping[Any, Any]) -> Any:
    """Substitute in an expression of the observable."""
    space = observable.space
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
        if len(values) < len(rules) or any(v.name not in space.symbols for v in values):
            raise ValueError("the formula is singular there: a denominator vanishes") from None
    point = {Variable(name): SR.symbol(name) for name in space.symbols} | values
    return SR(exact_value(exact_point(observable, point), observable))


def exact_gradient(point: Point, observable: Observable) -> list[Any]:
    try:
        return [as_number(entry) for entry in point.space.full_gradient(point.gradient(observable))]
    except ZeroDivisionError:
        if point.space.defers:
            raise ValueError(
                "the gradient is singular at this point: a denominator vanishes"
            ) from None
    partials = map(point.space.expand(observable).derivative, point.space.variables)
    return [exact_value(point, Expanded(point.space, partial)) for partial in partials]


def as_number(value: NormalForm) -> Any:
    """Return a Sage rational if the value is one, and a symbolic expression otherwise."""
    rational = value.rational()
    return to_symbolic(value) if rational is None else to_sage(rational)

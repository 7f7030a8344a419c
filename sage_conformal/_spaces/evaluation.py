"""Exact values at a point that a user gives."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from sage.rings.complex_arb import ComplexBallField

from .._algebra.branches import vanishes
from .._algebra.domain import REAL
from .._algebra.normal_form import NormalForm
from .._algebra.numbers import new_root, to_sage
from .._algebra.reading import ValueReader, exact_expression
from .._algebra.removable import continued_value
from .._algebra.scalars import Exact
from .._algebra.symbols import Transcendental, Variable
from .._algebra.writing import abbreviated, to_symbolic
from .._observables.nodes import Expanded, Observable
from .._observables.points import Point
from .assumptions import check_values
from .phase_space import space_of

#: Bits of the enclosure that must show a denominator not to vanish.
_PRECISION = 2000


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
    space_of(observable).chart.check_point(given)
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


def exact_gradient(point: Point, observable: Observable) -> list[Any]:
    space = space_of(observable)
    try:
        return [as_number(entry) for entry in space.chart.full_gradient(point.gradient(observable))]
    except ZeroDivisionError:
        if space.atlas.defers:
            raise ValueError(
                "the gradient is singular at this point: a denominator vanishes"
            ) from None
    partials = map(observable.normal_form().derivative, space.variables)
    return [exact_value(point, Expanded(space, partial)) for partial in partials]


def as_number(value: NormalForm) -> Any:
    """Return a Sage rational if the value is one, and a symbolic expression otherwise."""
    rational = value.rational()
    return to_symbolic(value) if rational is None else to_sage(rational)

"""Exact values at a point that a user gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from random import Random
from typing import Any

from .._algebra.function import Function, total
from .._algebra.generators import Variable
from .._algebra.literals import as_list
from .._algebra.numbers import to_sage
from .._algebra.reading import Reader, ValueReader, exact_expression
from .._algebra.scalars import Exact
from .._algebra.writing import abbreviated, to_symbolic
from .observables import Expanded, Observable
from .phase_space import PhaseSpace
from .points import Point


def name_parameters(space: PhaseSpace, keywords: Mapping[str, Any]) -> dict[Variable, Any]:
    named = {v.name: v for v in (*space.parameters, *space.internal_variables)}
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
    radial = space.radial_index if is_angular else None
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


def exact_point(space: PhaseSpace, values: Mapping[Variable, Any]) -> Point:
    read = ValueReader()
    given = {variable: read(exact_expression(value)) for variable, value in values.items()}
    space.check_point(given)
    return Point(space, Exact(Reader().sqrt), given)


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
    if function.ring.equations:
        # Clearing roots from a denominator can give it zeros that the function lacks.
        first, second = (_limit_along_line(point, function, seed) for seed in (1, 2))
        if first is not None and second is not None and first == second:
            return as_number(first)
    factors = [Function(function.ring, factor) for factor, _ in function.denominator.factor()[1]]
    vanishing = [abbreviated(to_symbolic(f)) for f in factors if not point.substitute(f)]
    raise ValueError(
        f"the function is singular at this point: {(vanishing or ['a denominator'])[0]} vanishes"
    )


def exact_gradient(point: Point, observable: Observable) -> list[Any]:
    try:
        return [as_number(entry) for entry in point.space.full_gradient(point.gradient(observable))]
    except ZeroDivisionError:
        raise ValueError("the gradient is singular at this point: a denominator vanishes") from None


def _limit_along_line(point: Point, function: Function, seed: int) -> Function | None:
    """Apply l'Hôpital's rule along a line of a fixed generic direction."""
    random = Random(seed)
    direction = {
        v: random.randrange(1, 1000) for v in sorted(function.variables(), key=lambda v: v.key)
    }
    parts: Sequence[Function] = function.parts()
    try:
        for _ in range(2 * int(function.denominator.total_degree()) + 1):
            top, bottom = map(point.substitute, parts)
            if top or bottom:
                return top / bottom
            parts = [total(part.derivative(v) * n for v, n in direction.items()) for part in parts]
    except ZeroDivisionError:
        pass
    return None


def as_number(value: Function) -> Any:
    """Return a Sage rational if the value is one, and a symbolic expression otherwise."""
    rational = value.rational()
    return to_symbolic(value) if rational is None else to_sage(rational)

"""A point as a user gives it: two sequences, and parameters by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from .._algebra.literals import as_list
from .._algebra.symbols import Variable
from .phase_space import PhaseSpace


def name_parameters(space: PhaseSpace, keywords: Mapping[str, Any]) -> dict[Variable, Any]:
    named = {v.name: v for v in (*space.parameters, *space.chart.internal_variables)}
    keywords = dict(keywords)
    for alias, variables in space.chart.aliases.items():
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
    chart = space.chart
    radial = chart.radial_variables if is_angular and space.model.is_separated else {}
    for what, variables, given in (
        ("coordinates", chart.coordinates, x),
        ("momenta", chart.momenta, p),
    ):
        if isinstance(given, (str, bytes, Mapping, set)):
            raise TypeError(f"the {what} of a point must be a sequence of numbers, not {given!r}")
        entries, needed = as_list(given), [v for v in variables if v not in radial]
        if len(entries) not in (len(needed), len(variables)):
            raise ValueError(
                f"the {what} have the wrong length: expected {len(needed)} "
                f"({', '.join(v.name for v in needed)}), but got {len(entries)}"
            )
        supplied = dict(
            zip(needed if len(entries) == len(needed) else variables, entries, strict=True)
        )
        values.update({v: supplied.get(v, radial.get(v)) for v in variables})
    return values

"""A point as a user gives it: two sequences or single variables, and parameters by name."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple, cast

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.literals import as_list
from ..._algebra.kernel.names import plain_names
from ..._algebra.text.expressions import read_symbols
from ..charts.spherical_coordinates import SphericalCoordinates
from ..core.notation import added_variables, notation
from ..core.phase_space import PhaseSpace


class Scope(NamedTuple):
    """The variables and parameters to which a user may give values in one system."""

    space: PhaseSpace
    #: Whether the system is the spherical one, so that a point needs no radius.
    is_angular: bool = False
    #: The parameters that the system has in addition to those of its space.
    new_parameters: Sequence[Variable] = ()

    @property
    def parameters(self) -> tuple[Variable, ...]:
        return *self.space.parameters, *self.new_parameters

    @property
    def variables(self) -> tuple[Variable, ...]:
        """All the variables and parameters that have a meaning here."""
        return *self.space.chart.dynamical_variables, *self.parameters


def by_keyword(variables: Sequence[Variable]) -> dict[str, Variable]:
    """
    Map each keyword by which a variable may be given to that variable. The keywords are its name,
    its name as a plain identifier, and the Unicode normal form to which Python converts it.
    """
    keywords = dict(zip(plain_names([v.name for v in variables]), variables, strict=True))
    keywords.update((unicodedata.normalize("NFKC", v.name), v) for v in variables)
    return keywords | {v.name: v for v in variables}


def assign_parameters(scope: Scope, keywords: Mapping[str, Any]) -> dict[Variable, Any]:
    """Match keyword arguments with parameters and internal variables, and refuse unknown names."""
    chart = scope.space.chart
    variables = [*scope.parameters, *chart.internal_variables]
    named, keywords = by_keyword(variables), dict(keywords)
    for alias, meant in chart.aliases.items():
        if alias in keywords and alias not in named:
            keywords = dict.fromkeys((v.name for v in meant), keywords.pop(alias)) | keywords
    for name in keywords:
        if name not in named:
            names = [v.name for v in variables]
            hint = "".join(f"; did you mean {m}?" for m in get_close_matches(name, names, 1))
            known = f"the parameters are {', '.join(names)}" if names else "this system has none"
            raise ValueError(f"unknown parameter {name}: {known}{hint}")
    return {named[name]: value for name, value in keywords.items()}


def assign_values(
    scope: Scope, point: Sequence[Any], keywords: Mapping[str, Any]
) -> dict[Variable, Any]:
    """
    Return the value that the user gave for each variable and parameter.

    The point is given in the chart's own variables, or in its spherical coordinates. For an angular
    function, the values of r and p_r may be left out.
    """
    space, point, keywords = scope.space, list(point), dict(keywords)
    if len(point) == 1 and isinstance(point[0], Mapping):
        given = point.pop().items()
        keywords |= {
            k if isinstance(k, str) else read_symbols(k, "keys")[0].name: v for k, v in given
        }
    kind = keywords.pop("chart") if isinstance(keywords.get("chart"), str) else None
    charts = _coordinate_systems(scope, kind)
    for index, name in list(enumerate("xp"))[len(point) :]:
        if len(point) == index and _is_sequence_keyword(scope, name, keywords):
            point.append(keywords.pop(name))
    if not point:
        for chart in charts:
            if (values := chart.take_named(keywords)) is not None:
                return assign_parameters(scope, keywords) | values
    if len(point) != 2:
        raise TypeError(
            "a point is two sequences, the coordinates x and the momenta p, or each of those "
            "variables by name; parameters go by name"
        )
    values = assign_parameters(scope, keywords)
    for what, given in zip(("coordinates", "momenta"), point, strict=True):
        if isinstance(given, (str, bytes, Mapping, set)):
            raise TypeError(f"the {what} of a point must be a sequence of numbers, not {given!r}")
    x, p = map(as_list, point)
    # A point with one coordinate fewer than the dimension is given by its angles.
    is_angles = len(x) == len(p) == space.dimension - 1 > 0 and charts[-1].radial
    return values | charts[-1 if is_angles else 0].paired(x, p)


def _is_sequence_keyword(scope: Scope, name: str, keywords: Mapping[str, Any]) -> bool:
    """
    Return whether the keyword ``x`` or ``p`` gives a whole sequence. It does unless other
    coordinates or momenta are given by name too.
    """
    chart = scope.space.chart
    others = {v.name for v in (*chart.coordinates, *chart.momenta)} - {"x", "p"}
    return name in keywords and others.isdisjoint(keywords)


class _CoordinateSystem(NamedTuple):
    """One set of coordinates and momenta in which a point may be given."""

    coordinates: Sequence[Variable]
    momenta: Sequence[Variable]
    #: The default values of r and p_r, if the user may leave them out.
    radial: Mapping[Variable, int]
    #: Whether a point that is given by keywords may omit variables, which the function then must
    #: not contain.
    may_omit: bool = False

    def take_named(self, keywords: dict[str, Any]) -> dict[Variable, Any] | None:
        """Remove these variables from ``keywords`` and return their values; ``None`` if absent."""
        variables = [*self.coordinates, *self.momenta]
        named = by_keyword(variables)
        values = {named[name]: keywords.pop(name) for name in list(keywords) if name in named}
        if (
            values
            and not self.may_omit
            and (missing := [v.name for v in variables if v not in {*values, *self.radial}])
        ):
            raise ValueError(f"the point lacks a value for {', '.join(missing)}")
        return {**self.radial, **values} if values else None

    def paired(self, x: Sequence[Any], p: Sequence[Any]) -> dict[Variable, Any]:
        """Match two sequences of values with the coordinates and the momenta."""
        values: dict[Variable, Any] = dict(self.radial)
        for what, variables, entries in (
            ("coordinates", self.coordinates, x),
            ("momenta", self.momenta, p),
        ):
            needed = [v for v in variables if v not in self.radial]
            if len(entries) not in (len(needed), len(variables)):
                raise ValueError(
                    f"the {what} have the wrong length: expected {len(needed)} "
                    f"({', '.join(v.name for v in needed)}), but got {len(entries)}"
                )
            values.update(
                zip(needed if len(entries) == len(needed) else variables, entries, strict=True)
            )
        return values


def _coordinate_systems(scope: Scope, kind: str | None) -> list[_CoordinateSystem]:
    """
    Return the chart's own variables and its spherical coordinates, or only the ``kind`` named.
    """
    space, chart = scope.space, scope.space.chart
    needs_radius = not (scope.is_angular and space.model.is_separated)
    charts = [
        _CoordinateSystem(
            chart.coordinates,
            chart.momenta,
            {} if needs_radius else chart.radial_variables,
            not chart.needs_whole_point,
        )
    ]
    if (added := chart.spherical_variables())[0]:
        charts.append(
            _CoordinateSystem(*added, {} if needs_radius else {added[0][0]: 1, added[1][0]: 0})
        )
    if kind is None:
        return charts
    notation(space, kind)
    return charts[-1:] if kind == "spherical" else charts[:1]


def cartesian_functions(
    space: PhaseSpace, values: Mapping[Variable, Any]
) -> Mapping[Variable, NormalForm]:
    """
    Return the Cartesian variables as functions of the spherical ones, if ``values`` is given in
    spherical coordinates; otherwise an empty mapping.
    """
    if values.keys().isdisjoint(added_variables(space)):
        return {}
    return cast(SphericalCoordinates, space.in_angles).cartesian_values

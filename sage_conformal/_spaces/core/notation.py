"""Observables as symbolic expressions, in the variables of the chart or in angles."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Sequence
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any

from sage.symbolic.ring import SR

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Elementary, Variable
from ..._algebra.kernel.held import held, released
from ..._algebra.text.tidying import TIDIED_TERMS
from ..._observables.nodes import Expanded, Observable

if TYPE_CHECKING:
    from .phase_space import PhaseSpace

#: A function that a user typed with more terms than this is shown by the shorter of the typed
#: formula and the normal form.
_SHORT_TERMS = 12


class Notation:
    """
    Reads and writes functions in one set of coordinates and momenta.

    This class uses the chart's own variables. :class:`SphericalCoordinates` uses a radius and
    angles.
    """

    def __init__(self, space: PhaseSpace) -> None:
        self.space = space
        self.coordinates: Sequence[Variable] = space.chart.coordinates
        self.momenta: Sequence[Variable] = space.chart.momenta

    def read(self, expression: Any, positive: Collection[str] = ()) -> NormalForm:
        """Convert an expression in this notation to a function of the chart's variables."""
        return self.space.reader(expression, positive)

    def written(self, observable: Observable, most_terms: float = inf) -> Any:
        """Return the normal form as an expression, or ``None`` if it has too many terms."""
        function = observable.in_coordinates()
        return self.space.chart.write(function) if len(function) <= most_terms else None

    def expression(self, observable: Observable) -> Any:
        """Return the formula that the observable carries, or else its normal form written out."""
        return released(observable.formula()) if observable.formula else self.written(observable)


def notation(space: PhaseSpace, kind: str | None) -> Notation:
    """Return the notation of the given ``kind``; for ``None``, the chart's own variables."""
    if kind not in (None, "cartesian", "spherical"):
        raise ValueError(f"the chart must be 'cartesian' or 'spherical', not {kind!r}")
    if kind == "spherical":
        return space.in_angles
    if kind not in (None, space.chart.kind):
        own = "angles" if space.chart.kind == "spherical" else "coordinates of its own"
        raise ValueError(f"this system was defined in {own}, so it has no Cartesian coordinates")
    return Notation(space)


def has_angles(space: PhaseSpace) -> bool:
    """Return whether I can be written in spherical coordinates; one with exp(y/x) cannot."""
    functions = space.model.defining_functions() if space.chart.kind == "cartesian" else ()
    applied = (g for f in functions for g in f.ring.applied if isinstance(g, Elementary))
    if not all(space.is_constant(NormalForm.of(g)) for g in applied):
        return False
    try:
        return space.in_angles is not None
    except ValueError:
        return False


def added_variables(space: PhaseSpace) -> list[Variable]:
    """Return the spherical coordinates and momenta that a system has besides its own."""
    return [variable for group in space.chart.spherical_variables() for variable in group]


def _warn_if_mistyped(space: PhaseSpace, name: str) -> None:
    """Warn if a new name differs from a name of the system only in its underscores."""
    names = [*space.chart.meanings, *(v.name for v in added_variables(space))]
    for known in () if name in names else names:
        if known.replace("_", "") == name.replace("_", ""):
            warnings.warn(f"{name} is read as a new parameter; did you mean {known}?", stacklevel=2)


def read_observable(space: PhaseSpace, expression: Any, positive: Collection[str]) -> Observable:
    """
    Read an exact expression in the chart's variables, or in spherical coordinates. Any other
    symbol is a new parameter, which is positive if its name is among the ``positive`` ones.
    """
    foreign = set(map(str, expression.variables())).difference(space.chart.meanings)
    for name in foreign:
        _warn_if_mistyped(space, name)
    if foreign and not foreign.isdisjoint(v.name for v in added_variables(space)):
        return Expanded(space, space.in_angles.read(expression, positive))
    leaf = Expanded(space, space.reader(expression, positive))
    length = len(leaf.expansion)
    if length <= _SHORT_TERMS and length <= len(str(expression)) / 2:
        return leaf
    keep = held if leaf.expansion.ring.has_roots else SR
    typed = keep(expression)

    @cache
    def shorter() -> Any:
        if length > TIDIED_TERMS:
            return typed
        return min(typed, keep(space.chart.write(leaf.expansion)), key=lambda form: len(str(form)))

    return leaf.presented(formula=shorter)

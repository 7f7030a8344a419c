"""
Exact values at a point that a user gives.

The graph of an observable is evaluated node by node, with no expansion. If that divides by zero,
the pole may belong to one node only and cancel in the whole. The observable is then expanded, if
that is affordable, and the expansion is evaluated. A true pole raises an error that names the
denominator that vanishes.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, cast

from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import QQbar

from ..._algebra.deciding.branches import vanishes
from ..._algebra.forms.domain import REAL
from ..._algebra.forms.elementary import ArgumentError, cos_sin, exponential
from ..._algebra.forms.normal_form import SMALL_DENOMINATOR, NormalForm
from ..._algebra.forms.numbers import algebraic_number, new_root, to_sage
from ..._algebra.forms.symbols import (
    Cosine,
    Elementary,
    Exponential,
    Sine,
    Transcendental,
    Unknown,
    Variable,
)
from ..._algebra.forms.writing import abbreviated, to_symbolic
from ..._algebra.kernel.guarded import polynomial_factors
from ..._algebra.text.declarations import positive_names
from ..._algebra.text.expressions import exact_expression
from ..._algebra.text.reading import ValueReader
from ..._algebra.values.removable_poles import regular_value
from ..._algebra.values.scalars import Exact
from ..._algebra.values.signs import PRECISION, constant_sign
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, parameters_of
from ..._observables.points import Point
from ..core.notation import added_variables
from ..core.phase_space import PhaseSpace, space_of
from .assumptions import check_point
from .point_arguments import cartesian_functions


class _SymbolicScalars(Exact):
    """
    Exact arithmetic for values that are returned to the user.

    A transcendental number such as sin(1) is kept as a symbol, since it only has to be shown.
    """

    def root(self, value: NormalForm, index: int) -> NormalForm:
        return REAL.root(value, index) if value.variables() else new_root(value, index)

    def cos_sin(self, angle: NormalForm, level: int) -> tuple[NormalForm, NormalForm]:
        return _elementary_value(cos, Cosine, angle, level), _elementary_value(
            sin, Sine, angle, level
        )

    def exp(self, angle: NormalForm, level: int) -> NormalForm:
        return _elementary_value(exp, Exponential, angle, level)

    def is_nonzero(self, value: NormalForm) -> bool:
        """
        Return whether a value is nonzero.

        Roots and transcendental numbers may obey relations that the normal form does not know. So a
        constant that contains them counts as nonzero only if a ball around it excludes zero.
        """
        if not value or value.is_number():
            return bool(value)
        if any(v.symbol.variables() for v in value.variables()) or any(
            isinstance(g, Unknown) for g in value.ring.applied
        ):
            return not vanishes(value, REAL)
        enclosure = ComplexBallField(PRECISION)(to_symbolic(value.parts()[0]))
        return not enclosure.contains_zero()


def _elementary_value(
    function: Any, kind: type[Elementary], angle: NormalForm, level: int
) -> NormalForm:
    """
    Return ``function(angle/level)`` for a sine, cosine or exponential. The argument ``kind`` is the
    class of the symbol that stands for the result if that is transcendental.
    """
    if (number := angle.rational()) is not None and number < 0 and kind is not Exponential:
        return _elementary_value(function, kind, -angle, level) * (-1 if kind is Sine else 1)
    argument = to_symbolic(angle)
    if argument.variables():
        with suppress(ArgumentError):
            if kind is Exponential:
                return exponential(angle / level)
            return cos_sin(angle / level)[kind is Sine]
    value = function(argument / level)
    try:
        return algebraic_number(QQbar(value), value)
    except (TypeError, ValueError, NotImplementedError):
        return NormalForm.of(kind(Transcendental(argument), level))


def exact_point(observable: Observable, values: Mapping[Variable, Any]) -> Point:
    """Return the point with the given Cartesian or spherical values, after checking them."""
    space, read = space_of(observable), ValueReader()
    known = (*space.chart.coordinates, *space.chart.momenta, *parameters_of(observable))
    positive = positive_names(*values.values(), known=known)
    given = {v: read(exact_expression(value), positive) for v, value in values.items()}
    if functions := cartesian_functions(space, given):
        given = _from_angles(Point(space, _SymbolicScalars(), given), functions)
    space.chart.check_point(given)
    check_point(observable, given)
    return Point(observable.space, _SymbolicScalars(), given)


def _from_angles(
    point: Point, functions: Mapping[Variable, NormalForm]
) -> dict[Variable, NormalForm]:
    """
    Return the values of a point, with the spherical ones replaced by Cartesian ones. The
    ``functions`` give each Cartesian variable in spherical coordinates.
    """
    radius, *_ = angles = added_variables(cast(PhaseSpace, point.space))
    is_number = not to_symbolic(length := point.given[radius]).variables()
    if constant_sign(length) != 1 if is_number else REAL.sign(length) < 0:
        raise ValueError(f"the radius {radius.name} must be positive")
    try:
        values = {variable: point.substitute(function) for variable, function in functions.items()}
    except ZeroDivisionError:
        raise ValueError("spherical coordinates are singular on their axis") from None
    return {v: value for v, value in point.given.items() if v not in angles} | values


def exact_value(point: Point, observable: Observable) -> Any:
    with suppress(ZeroDivisionError):
        return as_number(point(observable))
    function = _evaluable_expansion(point, observable)
    if function is not None:
        with suppress(ZeroDivisionError):
            return as_number(regular_value(function, point.substitute))
    leaves = [node.expansion for node in graph(observable) if isinstance(node, Expanded)]
    walls = _vanishing_walls(point, leaves if function is None else [function])
    raise ValueError(
        f"the function is singular at this point: {next(walls, 'a denominator')} vanishes"
    )


def _evaluable_expansion(point: Point, observable: Observable) -> NormalForm | None:
    """
    Return the expansion in the user's variables, in which a pole of the graph may cancel; or
    ``None`` if it is too costly, or has a variable to which the point gives no value.
    """
    function = observable.space.sizes.affordable_expansion(observable)
    return function if function is not None and function.variables() <= set(point.given) else None


def _vanishing_walls(point: Point, functions: Iterable[NormalForm]) -> Iterator[str]:
    """Yield, as text, the factors of the functions' denominators that vanish at the point."""
    for function in (f for f in functions if f.variables() <= set(point.given)):
        if function.denominator_size() <= SMALL_DENOMINATOR:
            function = function.combined()
        for numerator, powers in function.summands():
            factors = (
                NormalForm(numerator.ring, f)
                for f, _ in polynomial_factors(numerator.denominator)[1]
            )
            for wall in (*factors, *(wall for wall, _ in powers)):
                if not point.scalars.is_nonzero(point.substitute(wall)):
                    yield abbreviated(to_symbolic(wall))


def exact_gradient(point: Point, observable: Observable) -> list[Any]:
    space = space_of(observable)
    with suppress(ZeroDivisionError):
        return [as_number(entry) for entry in space.chart.full_gradient(point.gradient(observable))]
    if (function := _evaluable_expansion(point, observable)) is None:
        raise ValueError("the gradient is singular at this point: a denominator vanishes")
    partials = space.chart.full_gradient(list(map(function.derivative, space.variables)))
    return [exact_value(point, Expanded(space, partial)) for partial in partials]


def as_number(value: NormalForm) -> Any:
    """Return a Sage rational if the value is one, and a symbolic expression otherwise."""
    rational = value.rational()
    return to_symbolic(value) if rational is None else to_sage(rational)

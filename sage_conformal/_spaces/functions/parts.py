"""The parts of a formula: its top symbol, coefficients, numerator, factors and variables."""

from __future__ import annotations

from functools import reduce
from math import prod
from typing import Any, cast

from flint import fmpq

from ..._algebra.deciding.branches import vanishes
from ..._algebra.deciding.growth import leading_part
from ..._algebra.forms.angle_fractions import coarsened
from ..._algebra.forms.domain import factors
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.symbols import Variable, declared_names, named_variable
from ..._algebra.forms.writing import abbreviated
from ..._algebra.text.reading import Reader
from ..._algebra.text.tidying import TIDIED_TERMS
from ..._algebra.values.scalars import Exact
from ..._observables.decisions import is_zero, varies_with_region
from ..._observables.degrees import evident_order
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, Primitive, parameters_of
from ..._observables.points import Point
from ..charts.spherical_coordinates import SphericalCoordinates
from ..core.notation import added_variables, notation
from ..core.phase_space import space_of
from .derivatives import partial_derivative


def top_symbol(observable: Observable) -> Observable:
    """
    Return the part of highest order in the momenta.

    If the top parts of the nodes of the graph are seen not to cancel, the result is computed from
    those top parts alone, and the observable is not expanded.
    """
    space = space_of(observable)
    has_primitives = any(isinstance(node, Primitive) for node in graph(observable))
    if (has_primitives or observable.expansion is None) and evident_order(observable) is not None:
        is_of_momenta = "liouville" in observable.belongs and space.model.has_constant_kinetic_term
        space.sizes.check_top_symbol(observable, is_of_momenta)
        given = {v: NormalForm.of(v) for v in (*space.variables, *parameters_of(observable))}
        if is_of_momenta:  # the result is free of the coordinates, so any position serves
            positions = enumerate(space.variables[: space.dimension])
            given.update((v, NormalForm.of(i * i + 2 * i + 2)) for i, v in positions)
        return Expanded(space, Point(space, Exact(space.domain), given, top_only=True)(observable))
    function = observable.in_coordinates()
    return Expanded(space, leading_part(function, space.atlas.order_grading, space.domain))


def coefficient(observable: Observable, monomial: Any, exponent: int) -> Observable:
    """
    Return the coefficient of ``monomial^exponent`` in the observable.

    The coefficient is taken in Cartesian or in spherical variables, whichever the monomial is
    written in.
    """
    space = space_of(observable)
    positive = declared_names([*space.chart.coordinates, *parameters_of(observable)])
    variables = {named_variable(str(symbol), positive) for symbol in monomial.variables()}
    powers = Reader()(monomial, positive)
    is_monic = len(powers) == 1 and powers.numerator.leading_coefficient() == 1
    if not (variables and is_monic and variables == set(powers.generators())):
        raise ValueError(
            f"{abbreviated(monomial)} is not a variable or a product of powers of variables"
        )
    if variables.isdisjoint(added_variables(space)):
        for variable in variables.intersection(space.chart.coordinates + space.chart.momenta):
            if space.dimension < len(space.chart.coordinates):
                raise ValueError(
                    f"{variable.name} depends on the other variables on the span of the roots, so "
                    "it has no coefficient; use expression().coefficient(...)"
                )
        return Expanded(
            space, _laurent_coefficient(observable.in_coordinates(), powers**exponent, variables)
        )
    angles = cast(SphericalCoordinates, space.in_angles)
    if not variables.isdisjoint(space.chart.coordinates + space.chart.momenta):
        raise ValueError("give Cartesian or spherical variables, not both")
    found = _laurent_coefficient(angles.function(observable), powers**exponent, variables)
    return Expanded(space, angles.to_cartesian(found))


def _laurent_coefficient(
    function: NormalForm, monomial: NormalForm, variables: set[Variable]
) -> NormalForm:
    """Return the coefficient of a monomial in a Laurent polynomial in the ``variables``."""
    divisors = (
        d for f, powers in function.summands() for d in (f.parts()[1], *(w for w, _ in powers))
    )
    if any(not variables.isdisjoint(divisor.variables()) for divisor in divisors):
        function = function.combined()
        ring = function.ring
        others = {i: 1 for i, g in enumerate(ring.generators) if g not in variables}
        shift = NormalForm(ring, function.denominator.term_content().subs(others))
        function, monomial = function * shift, monomial * shift
    terms = function.collect(variables.__contains__)
    for _, c in terms:
        for variable in variables & c.variables():
            raise ValueError(f"the function is not a sum of powers of {variable.name}")
    return next((c for power, c in terms if power == monomial), ZERO)


def fraction(observable: Observable) -> tuple[Observable, Observable]:
    """Return a numerator and a denominator, with integer coefficients."""
    function, divisors = space_of(observable).chart.typed.split(
        observable.in_coordinates().combined()
    )
    top, bottom = coarsened(function).parts()
    bottom = prod((part.function for part in divisors), start=bottom)
    scale = 1 / reduce(fmpq.gcd, bottom.numerator.coeffs())
    scale *= reduce(fmpq.gcd, (top * scale).numerator.coeffs(), fmpq(1)) ** -1
    return Expanded(observable.space, top * scale), Expanded(observable.space, bottom * scale)


def factorization(observable: Observable) -> tuple[Observable, list[tuple[Observable, int]]]:
    """
    Return a numerical unit, and the irreducible factors with their exponents. Each root or sine
    counts as an independent symbol.
    """
    if is_zero(observable):
        raise ArithmeticError("factorization of 0 is not defined")
    unit = ONE
    found: dict[object, tuple[NormalForm, int]] = {}
    for factor, exponent in factors(observable.in_coordinates().combined()):
        if factor.is_number():
            unit *= factor**exponent
        else:
            found[factor.key()] = factor, found.get(factor.key(), (factor, 0))[1] + exponent
    space = observable.space
    return Expanded(space, unit), [(Expanded(space, f), e) for f, e in found.values() if e]


def variables(observable: Observable) -> list[Variable]:
    """Return the variables and parameters on which the observable depends, in the chart's order."""
    space = space_of(observable)
    parameters = parameters_of(observable)
    every = [*space.chart.dynamical_variables, *parameters]
    if (function := space.atlas.direct_expansion(observable)) is not None:
        used = set() if vanishes(function, space.domain) else function.variables()
    elif observable in space.generators.values():
        used = _variables_occurring(every, notation(space, None).expression(observable))
    elif space.sizes.is_quick_to_write(observable, TIDIED_TERMS) and not is_zero(observable):
        used = _variables_occurring(every, notation(space, None).written(observable))
    else:  # a nonzero value of a derivative usually shows the dependence, with no expansion
        used = {v for v in every if not is_zero(partial_derivative(observable, v.name, parameters))}
        if varies_with_region(observable):  # sign(x) depends on x, with derivative zero
            used |= observable.in_coordinates().variables()
    return [variable for variable in every if variable in used]


def _variables_occurring(variables: list[Variable], expression: Any) -> set[Variable]:
    names = set(map(str, expression.variables()))
    return {variable for variable in variables if variable.name in names}

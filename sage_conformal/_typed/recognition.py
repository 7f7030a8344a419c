"""The chart and the boost K of a Hamiltonian that was typed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from .._algebra.branches import vanishes
from .._algebra.calculus import dot
from .._algebra.matrices import solve
from .._algebra.normal_form import NormalForm
from .._algebra.poisson import Pair
from .._algebra.writing import abbreviated
from .._spaces.cartesian import CartesianChart
from .._spaces.chart import Chart
from .._spaces.polar import PolarChart
from .definition import Definition


class ConformalSystem(NamedTuple):
    chart: Chart
    hamiltonian: NormalForm
    dilatation: NormalForm
    boost: NormalForm


def conformal_system(
    definition: Definition, typed: NormalForm, brackets: Mapping[Pair, NormalForm]
) -> ConformalSystem:
    """Try each guess for K. The Hamiltonian ``typed`` is H, also for a spherical definition."""
    guesses = list(_guesses(definition, typed, brackets))
    _check_jacobi_identity(guesses[0][0])
    failures = []
    for chart, boost in guesses:
        hamiltonian, bracket = chart.in_domain(typed), chart.structure.bracket
        dilatation = bracket(hamiltonian, boost)
        remainders = (
            ("{K, D} + 2 K", bracket(boost, dilatation) + boost * 2),
            ("{H, D} - 2 H", bracket(hamiltonian, dilatation) - hamiltonian * 2),
        )
        failure = next(((law, f) for law, f in remainders if not vanishes(f, chart.domain)), None)
        if failure is None:
            return ConformalSystem(chart, hamiltonian, dilatation, boost)
        failures.append((*failure, boost))
    law, remainder, boost = min(failures, key=lambda failure: failure[0].startswith("{K"))
    raise ValueError(
        f"the Hamiltonian is not conformal: with K = {abbreviated(chart.write(boost))} and "
        f"D = {{H, K}}, the remainder {law} is {abbreviated(chart.write(remainder))}"
    )


def _check_jacobi_identity(chart: Chart) -> None:
    for triple, remainder in chart.structure.jacobi_failures():
        if not vanishes(remainder, chart.domain):
            names = ", ".join(variable.name for variable in triple)
            raise ValueError(
                f"the brackets break the Jacobi identity for {names}: the remainder is "
                f"{abbreviated(chart.write(remainder))}"
            )


def _guesses(
    definition: Definition, hamiltonian: NormalForm, brackets: Mapping[Pair, NormalForm]
) -> Iterator[tuple[Chart, NormalForm]]:
    """Yield a chart and its K: for Cartesian, then polar coordinates."""
    coordinates, momenta = definition.conformal_variables
    parameters = definition.parameters
    variables = coordinates, momenta, definition.internal_variables, parameters, brackets

    def is_constant(function: NormalForm) -> bool:
        return function.variables().issubset(parameters)

    x = [NormalForm.of(variable) for variable in coordinates]
    velocities = [hamiltonian.derivative(p) for p in momenta]
    kinetic = [[velocity.derivative(p) for p in momenta] for velocity in velocities]
    if not definition.is_spherical:
        masses = None
        if all(is_constant(entry) for row in kinetic for entry in row):
            with suppress(ZeroDivisionError):
                masses = solve(kinetic, [[NormalForm.of(int(a is b)) for b in x] for a in x])
        chart = CartesianChart(*variables, masses=masses)
        yield chart, dot(x, chart.lowered(x)) / 2
    for index, coordinate in enumerate(x):
        if (inverse_mass := kinetic[index][index]) and is_constant(inverse_mass):
            yield PolarChart(*variables, radial_index=index), coordinate**2 / (inverse_mass * 2)

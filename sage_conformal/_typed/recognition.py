"""
Finding the chart and the boost K of a Hamiltonian that was typed.

The coordinates are first taken to be Cartesian, and then polar, with each suitable coordinate as
the radius; either guess fixes K. If no guess works, K is derived from the metric. A candidate is
accepted if D = {H, K} obeys {K, D} = -2 K and {H, D} = 2 H. See "Finding the boost" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .._algebra.deciding.branches import vanishes
from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.poisson import VariablePair
from .._algebra.forms.writing import abbreviated
from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.matrices import Rows
from .._spaces.charts.cartesian import CartesianChart
from .._spaces.charts.curvilinear import CurvilinearChart
from .._spaces.charts.polar import PolarChart
from .._spaces.core.chart import Chart
from .boosts import derived_boost, kinetic_matrix, metric_of
from .definition import Definition
from .diagnosis import Failure, no_boost_found


class ConformalSystem(NamedTuple):
    chart: Chart
    hamiltonian: NormalForm
    dilatation: NormalForm
    boost: NormalForm


def conformal_system(
    definition: Definition,
    hamiltonian: NormalForm,
    brackets: Mapping[VariablePair, NormalForm],
    boost: NormalForm | None,
) -> ConformalSystem | Failure:
    """
    Return the chart with H, D and K, or the law of so(1,2) that fails.

    K is searched for unless ``boost`` gives it. The ``hamiltonian`` is H, even if the definition is
    a spherical one.
    """
    recognition = _Recognition(definition, hamiltonian, brackets)
    return recognition.searched() if boost is None else recognition.given(boost)


class _Recognition:
    def __init__(
        self,
        definition: Definition,
        hamiltonian: NormalForm,
        brackets: Mapping[VariablePair, NormalForm],
    ) -> None:
        self._definition, self._hamiltonian = definition, hamiltonian
        self._variables = (
            *definition.conformal_variables,
            definition.internal_variables,
            definition.parameters,
            brackets,
        )
        self._curvilinear = CurvilinearChart(*self._variables)
        self._kinetic = kinetic_matrix(hamiltonian, self._curvilinear)

    def given(self, boost: NormalForm) -> ConformalSystem | Failure:
        if vanishes(boost, self._curvilinear.domain):
            raise ValueError("the boost K must not be zero")
        charts = (chart for chart, guess in self._guesses() if guess == chart.in_domain(boost))
        chart = next(charts, self._curvilinear)
        _check_jacobi_identity(chart)
        return self._check_laws(chart, chart.in_domain(boost))

    def searched(self) -> ConformalSystem | Failure:
        guesses, failures = list(self._guesses()), []
        _check_jacobi_identity(guesses[0][0] if guesses else self._curvilinear)
        for chart, boost in guesses:
            if not isinstance(found := self._check_laws(chart, boost), Failure):
                return found
            failures.append(found)
        if (metric := self._metric()) is not None:
            p = [NormalForm.of(v) for v in self._curvilinear.momenta]
            energy = dot(p, [dot(row, p) for row in self._kinetic]) / 2
            for part in (self._hamiltonian, energy):
                if (derived := derived_boost(part, self._curvilinear, metric)) is not None:
                    if not isinstance(
                        found := self._check_laws(self._curvilinear, derived), Failure
                    ):
                        return found
                    failures.append(found)
            for failure in failures:
                if failure.fits_kinetic_term():
                    return failure
        absent = [
            p.name for p in self._curvilinear.momenta if p not in self._hamiltonian.variables()
        ]
        raise ValueError(no_boost_found(metric is not None, absent))

    def _metric(self) -> Rows | None:
        """
        Return the metric, or ``None`` unless H is quadratic in the momenta and not degenerate.
        """
        used = {v for row in self._kinetic for entry in row for v in entry.variables()}
        return metric_of(self._kinetic) if used.isdisjoint(self._curvilinear.momenta) else None

    def _check_laws(self, chart: Chart, boost: NormalForm) -> ConformalSystem | Failure:
        """Check the laws of so(1,2) for a candidate K."""
        hamiltonian, bracket = chart.in_domain(self._hamiltonian), chart.structure.bracket
        dilatation = bracket(hamiltonian, boost)
        if not vanishes(remainder := bracket(boost, dilatation) + boost * 2, chart.domain):
            return Failure(chart, boost, "{K, D} + 2 K", remainder)
        if not vanishes(
            remainder := bracket(hamiltonian, dilatation) - hamiltonian * 2, chart.domain
        ):
            return Failure(chart, boost, "{H, D} - 2 H", remainder)
        if isinstance(chart, CurvilinearChart):
            chart.dilatation = dilatation
        return ConformalSystem(chart, hamiltonian, dilatation, boost)

    def _guesses(self) -> Iterator[tuple[Chart, NormalForm]]:
        """Yield charts, each with its K: first the Cartesian chart, then the polar charts."""
        chart, kinetic = self._curvilinear, self._kinetic

        def is_constant(function: NormalForm) -> bool:
            return function.variables().issubset(chart.parameters)

        x = [NormalForm.of(variable) for variable in chart.coordinates]
        if not self._definition.is_spherical:
            is_flat = all(is_constant(entry) for row in kinetic for entry in row)
            masses = metric_of(kinetic) if is_flat else None
            cartesian = CartesianChart(*self._variables, masses=masses)
            yield cartesian, dot(x, cartesian.lowered(x)) / 2
        for index, coordinate in enumerate(x):
            if (inverse_mass := kinetic[index][index]) and is_constant(inverse_mass):
                polar = PolarChart(*self._variables, radial_index=index)
                yield polar, coordinate**2 / (inverse_mass * 2)


def _check_jacobi_identity(chart: Chart) -> None:
    for triple, remainder in chart.structure.jacobi_failures():
        if not vanishes(remainder, chart.domain):
            names = ", ".join(variable.name for variable in triple)
            raise ValueError(
                f"the brackets break the Jacobi identity for {names}: the remainder is "
                f"{abbreviated(chart.write(remainder))}"
            )

"""
What to tell a user whose Hamiltonian is not seen to be conformal.

If a candidate for K fails, one of the laws of so(1,2) leaves a remainder. A remainder that depends
on r alone comes from a radial potential, such as an oscillator or a Coulomb term, and the message
then names that term and the call which handles it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from .._algebra.deciding.branches import vanishes
from .._algebra.deciding.linear_relations import linear_relations
from .._algebra.forms.grading import Grading
from .._algebra.forms.normal_form import NormalForm, total
from .._algebra.forms.writing import abbreviated
from .._spaces.core.chart import Chart

_HOW_TO_GIVE = "give it as ConformalMechanics(H, x, p, boost=K)"
#: The powers of r that are recognised in a potential.
_RADIAL_TERMS = {2: "oscillator", -1: "Coulomb", 0: "constant", 1: "linear", 4: "quartic"}


class Failure(NamedTuple):
    """A candidate for the boost, a law of so(1,2) that it breaks, and the remainder of that law."""

    chart: Chart
    boost: NormalForm
    law: str
    remainder: NormalForm

    def fits_kinetic_term(self) -> bool:
        """Return whether only terms of lower order in the momenta are at fault."""
        order = Grading(dict.fromkeys(self.chart.momenta, 1)).degree(self.remainder)
        return self.law.startswith("{H") and order < 2

    def __str__(self) -> str:
        return (
            f"with K = {abbreviated(self.chart.write(self.boost))} and D = {{H, K}}, the remainder "
            f"{self.law} is {abbreviated(self.chart.write(self.remainder))}"
        )


class RadialPowers(NamedTuple):
    """A term ``sum_n c_n r^n`` of the Hamiltonian that spoils its conformal symmetry."""

    term: NormalForm
    #: The coefficients c_n, by the exponent n.
    coefficients: dict[int, NormalForm]


def not_conformal(failure: Failure, is_given: bool) -> str:
    advice = _radial_advice(failure)
    if is_given:
        return f"the given boost does not form so(1,2) with H: {failure}.{advice}"
    advice = advice or f" If H has another boost, {_HOW_TO_GIVE}."
    return f"the Hamiltonian is not conformal: {failure}.{advice}"


def no_boost_found(has_metric: bool, absent_momenta: Sequence[str]) -> str:
    reason = (
        "none was found among the functions that its metric suggests"
        if has_metric
        else "that needs a kinetic term which is quadratic in the momenta and not degenerate"
    )
    if absent_momenta:
        reason += f", and H has no {', '.join(absent_momenta)}"
    return (
        f"cannot derive the boost K from this Hamiltonian: {reason}. If you know a K with "
        f"{{H, D}} = 2 H and {{K, D}} = -2 K, where D = {{H, K}}, {_HOW_TO_GIVE}."
    )


def _radial_advice(failure: Failure) -> str:
    chart, call = failure.chart, "radial_potential(V)"
    if (powers := radial_powers(failure)) is not None:
        kinds = " and ".join(_RADIAL_TERMS[n] for n in powers.coefficients)
        term = f"the {kinds} term {abbreviated(chart.write(powers.term))}"
        if kinds == "oscillator":
            call = f"oscillator({chart.write(chart.domain.any_sqrt(powers.coefficients[2] * 2))})"
        elif kinds == "Coulomb":
            call = f"coulomb({chart.write(-powers.coefficients[-1])})"
    elif (
        failure.law.startswith("{H")
        and chart.dimension > 1
        and depends_on_radius_alone(failure.remainder, failure)
    ):
        term = "a term that depends on r alone"
    else:
        return ""
    line = " On a line, r is an absolute value." * (chart.dimension == 1)
    return (
        f" It is conformal apart from {term}. RadialMechanics takes the same arguments, and gives "
        f"M.spherical().{call} for the M without that term.{line}"
    )


def radial_powers(failure: Failure) -> RadialPowers | None:
    """
    Return the terms of H that explain a failure, if they are among the ``_RADIAL_TERMS``.

    A term r^n of H leaves -(n + 2) r^n in the remainder {H, D} - 2 H.
    """
    chart, boost, law, remainder = failure
    radii = [chart.domain.sqrt(boost * 2)]
    radii += [NormalForm.of(v) for v in chart.coordinates if chart.dimension == 1]
    for radius in radii if law.startswith("{H") else ():
        exponents = list(_RADIAL_TERMS)
        functions = [*(radius**n for n in exponents), remainder]
        for relation in linear_relations(functions, chart.parameters):
            if relation.pop(len(exponents), None):
                found = {exponents[i]: relation[i] / (exponents[i] + 2) for i in sorted(relation)}
                return RadialPowers(total(radius**n * c for n, c in found.items()), found)
    return None


def depends_on_radius_alone(function: NormalForm, failure: Failure) -> bool:
    """Return whether the gradient of the function is parallel to the gradient of K."""
    chart = failure.chart
    slopes = [(function.derivative(v), failure.boost.derivative(v)) for v in chart.variables]
    return all(vanishes(a * d - b * c, chart.domain) for (a, b), (c, d) in combinations(slopes, 2))

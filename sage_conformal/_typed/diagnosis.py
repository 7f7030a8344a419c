"""What to tell a user whose Hamiltonian is not seen to be conformal."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from .._algebra.branches import vanishes
from .._algebra.grading import Grading
from .._algebra.linear import linear_relations
from .._algebra.normal_form import NormalForm, total
from .._algebra.writing import abbreviated
from .._spaces.chart import Chart

_HOW_TO_GIVE = "give it as ConformalMechanics(H, x, p, boost=K)"
#: The powers of r that are recognised in a potential.
_RADIAL_TERMS = {2: "oscillator", -1: "Coulomb", 0: "constant", 1: "linear", 4: "quartic"}


class Failure(NamedTuple):
    """With this boost, a law of so(1,2) leaves a remainder."""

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


def wrong_boost(failure: Failure) -> str:
    return f"the given boost does not form so(1,2) with H: {failure}.{_radial_advice(failure)}"


def not_conformal(failure: Failure) -> str:
    advice = _radial_advice(failure) or f" If H has another boost, {_HOW_TO_GIVE}."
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
    if not failure.law.startswith("{H") or (term := _radial_term(failure)) is None:
        return ""
    return (
        f" It is conformal apart from {term}. Build M without that term: the integrals of "
        "M.spherical() are conserved with it too, and M.hamiltonian() plus the term is an element "
        "of M."
    )


def _radial_term(failure: Failure) -> str | None:
    """A term r^n of H leaves -(n + 2) r^n."""
    chart, boost, _, remainder = failure
    radii = [chart.domain.sqrt(boost * 2)]
    radii += [NormalForm.of(v) for v in chart.coordinates if chart.dimension == 1]
    for radius in radii:
        powers = [radius**n for n in _RADIAL_TERMS]
        for relation in linear_relations([*powers, remainder], chart.parameters):
            if relation.pop(len(powers), None):
                exponents = {i: list(_RADIAL_TERMS)[i] for i in sorted(relation)}
                term = total(powers[i] * relation[i] / (n + 2) for i, n in exponents.items())
                kinds = " and ".join(_RADIAL_TERMS[n] for n in exponents.values())
                return f"the {kinds} term {abbreviated(chart.write(term))}"
    slopes = [(remainder.derivative(v), boost.derivative(v)) for v in chart.variables]
    if chart.dimension > 1 and all(
        vanishes(a * d - b * c, chart.domain) for (a, b), (c, d) in combinations(slopes, 2)
    ):
        return "a term that depends on r alone"
    return None

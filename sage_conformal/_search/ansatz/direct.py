"""
The search within one fixed ansatz, for systems to which no bound applies.

An integral of spin s is the sum of c_k p_r^(2s-k) / r^k over k. A recurrence gives every c_k from
the leading coefficient c_0, and the sum is conserved if c_(2s+1) = 0. That is a linear equation for
c_0, whose trial functions come from ``leading_terms``. See "Conventions" and "The search for
integrals" in doc/methods.md.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.fractions.partial_fractions import PartialFractions
from ..._multiplets.decomposition import from_solution
from ..._multiplets.recurrence import run_recurrence
from ..._observables.nodes import Observable
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace
from ..jets.flows import CONDITION_TAG
from .base import Ansatz, without_dependent
from .leading_terms import leading_terms

#: Each unknown here takes several brackets, so more than this would take hours.
_MOST_UNKNOWNS = 20_000


def integrals_in_fixed_ansatz(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[list[Observable], str]:
    """Return a basis of the integrals of spin ``two_s/2`` in an ansatz, and its description."""
    terms, description = leading_terms(space, two_s, order - two_s, extra)
    ansatz = LeadingCoefficientAnsatz(space, two_s, terms)
    integrals = []
    for solution in ansatz.solutions():
        leading = solution.function * common_denominator(list(solution.coefficients.values()))
        integrals.append(from_solution(space, ansatz.recurrence(leading)[:-1]).integral)
    power = f"^{two_s}" * (two_s > 1)
    subject = f"The coefficient of p_r{power}" if two_s else "Each"
    return integrals, f"{subject} was sought as {description} ({len(ansatz.trials)} unknowns)."


class LeadingCoefficientAnsatz(Ansatz):
    """The linearly independent ``terms`` as trial functions for c_0, with c_(2s+1) as the image."""

    def __init__(self, space: PhaseSpace, two_s: int, terms: Iterable[NormalForm]) -> None:
        domain, parameters = space.domain, space.parameters
        super().__init__(((term, [ONE]) for term in terms), parameters, domain, _MOST_UNKNOWNS)
        relations = relations_among(self.factors, domain, parameters)
        self.trials = without_dependent(self.trials, relations)
        self._space = space
        #: Maps c_0 to the list of c_0, ..., c_(2s+1).
        self.recurrence = partial(run_recurrence, space, _fastest_casimir(space), two_s=two_s)

    def images_and_sources(self) -> tuple[list[NormalForm], list[NormalForm]]:
        space, terms = self._space, [self.factors[index] for index, _ in self.trials]
        images = [self.recurrence(term)[-1] for term in progress(terms, "trying the ansatz")]
        # If the radius does not separate, {D, c_0} = {K, c_0} = 0 are further conditions.
        if not space.model.is_separated:
            tag = NormalForm.of(CONDITION_TAG)
            for generator in map(Observable.normal_form, (space.dilatation, space.boost)):
                pairs = zip(images, terms, strict=True)
                images = [f * tag + space.atlas.bracket(generator, term) for f, term in pairs]
        return images, []


def _fastest_casimir(space: PhaseSpace) -> NormalForm:
    """
    Return I in the form whose brackets with the trial functions are quickest. Each of those has
    all the walls, and only linear walls split quickly into partial fractions.
    """
    casimir = space.casimir.in_coordinates()
    if isinstance(casimir, PartialFractions) and (
        space.dimension <= 2 or not all(wall.is_linear for wall in casimir.sum.walls)
    ):
        return casimir.combined()
    return casimir

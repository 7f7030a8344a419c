"""The search within one fixed ansatz, for systems to which no bound applies."""

from __future__ import annotations

from functools import partial
from itertools import islice
from random import Random

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.fractions.partial_fractions import PartialFractions
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import replacing
from ..._multiplets.decomposition import from_solution
from ..._multiplets.recurrence import run_recurrence
from ..._observables.nodes import Observable
from ..._runtime.deadlines import checked
from ..._runtime.limits import most_allowed
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace
from ..jets.flows import TAG
from .boxes import check_unknowns
from .leading_terms import ansatz_terms

#: Each of these unknowns takes several brackets, so more would take hours.
_MOST_UNKNOWNS = 20_000


def _fastest_casimir(space: PhaseSpace) -> NormalForm:
    """The ansatz has all the walls in each term, which only linear ones split quickly."""
    casimir = space.casimir.in_coordinates()
    if isinstance(casimir, PartialFractions) and (
        space.dimension <= 2 or not all(wall.is_linear for wall in casimir.sum.walls)
    ):
        return casimir.combined()
    return casimir


def solved_directly(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[list[Observable], str]:
    """
    Return a basis of the integrals of spin ``two_s/2`` within an ansatz, and that in words.

    The unknown is the leading coefficient c_0, and the equation is that its recurrence closes.
    """
    terms, shape = ansatz_terms(space, two_s, order - two_s, extra)
    ansatz = list(islice(checked(terms), most_allowed(_MOST_UNKNOWNS) + 1))
    check_unknowns(len(ansatz), _MOST_UNKNOWNS)

    solve = partial(relations_among, domain=space.domain, parameters=space.parameters)
    dependent = {max(relation) for relation in solve(ansatz)}
    ansatz = [term for i, term in enumerate(ansatz) if i not in dependent]
    recurrence = partial(run_recurrence, space, _fastest_casimir(space), two_s=two_s)
    remainders = [recurrence(term)[-1] for term in progress(ansatz, "trying the ansatz")]
    if not space.model.is_separated:  # then the ansatz need not be angular
        tag = NormalForm.of(TAG)
        for generator in map(Observable.normal_form, (space.dilatation, space.boost)):
            pairs = zip(remainders, ansatz, strict=True)
            remainders = [f * tag + space.atlas.bracket(generator, term) for f, term in pairs]

    # Special values of the parameters can only add solutions, so they bound the search.
    random = Random(0)
    inner = {v for f in remainders for g in f.ring.applied for v in g.variables}
    specialise = replacing(
        {
            v: NormalForm.of(random.randrange(100, 1000) ** 2)
            for v in space.parameters
            if v not in inner
        },
        Exact(space.domain),
    )
    kept = inner.intersection(space.parameters)
    bound = relations_among([specialise(f) for f in remainders], space.domain, kept)
    support = sorted({i for relation in bound for i in relation})
    relations = solve([remainders[i] for i in support])
    if len(relations) < len(bound):
        support, relations = list(range(len(ansatz))), solve(remainders)

    integrals = []
    for relation in relations:
        leading = total(ansatz[support[i]] * weight for i, weight in relation.items())
        leading *= common_denominator(list(relation.values()))
        integrals.append(from_solution(space, recurrence(leading)[:-1]).integral)
    power = f"^{two_s}" * (two_s > 1)
    subject = f"The coefficient of p_r{power}" if two_s else "Each"
    return integrals, f"{subject} was sought as {shape} ({len(ansatz)} unknowns)."

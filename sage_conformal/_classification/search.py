"""The search for integrals that are polynomial in the momenta."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from itertools import islice
from random import Random

from .._algebra.branches import relations_among
from .._algebra.linear import common_denominator
from .._algebra.normal_form import NormalForm, total
from .._algebra.partial_fractions import PartialFractions
from .._algebra.scalars import Exact
from .._algebra.substitution import replacing
from .._algebra.symbols import Variable
from .._deadlines import checked
from .._limits import TooLargeError, most_allowed
from .._multiplets.decomposition import from_solution
from .._multiplets.recurrence import run_recurrence
from .._observables.nodes import Observable
from .._progress import progress
from .._spaces.phase_space import PhaseSpace
from .ansatz import ansatz_terms
from .finding import Finding

#: Unknown coefficients past which a search would take hours.
_MOST_UNKNOWNS = 20_000


def default_order(space: PhaseSpace, degree: int) -> int:
    """Return the order of the simplest integrals that the known systems have at this spin."""
    has_one_angle = len(space.chart.angular_coordinates) == 1
    return degree + 2 * (degree == 0 or has_one_angle)


def _fastest_casimir(space: PhaseSpace) -> NormalForm:
    """The ansatz has all the walls in each term, which only linear ones split quickly."""
    casimir = space.casimir.in_coordinates()
    if isinstance(casimir, PartialFractions) and (
        space.dimension <= 2 or not all(wall.is_linear for wall in casimir.sum.walls)
    ):
        return casimir.combined()
    return casimir


def find_integrals(space: PhaseSpace, degree: int, order: int, extra: int) -> Finding:
    """
    Find a basis of the integrals of spin ``degree/2`` within an ansatz.

    The unknown is the leading coefficient c_0, and the equation is that its recurrence closes.
    """
    terms, shape = ansatz_terms(space, degree, order - degree, extra)
    most = most_allowed(_MOST_UNKNOWNS)
    if len(ansatz := list(islice(checked(terms), most + 1))) > most:
        raise TooLargeError(
            f"the ansatz has more than {most:,} unknowns; lower the order or the spin, or raise "
            "limits.memory"
        )

    solve = partial(relations_among, domain=space.domain, parameters=space.parameters)
    dependent = {max(relation) for relation in solve(ansatz)}
    ansatz = [term for i, term in enumerate(ansatz) if i not in dependent]
    recurrence = partial(run_recurrence, space, _fastest_casimir(space), degree=degree)
    remainders = [recurrence(term)[-1] for term in progress(ansatz, "trying the ansatz")]
    if (
        not space.model.is_separated
    ):  # the ansatz need not be angular, so that is a further equation
        tag = NormalForm.of(Variable("condition", internal=True))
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
    part = f"the coefficient of p_r{f'^{degree}' * (degree > 1)}" if degree else "each"
    statement = (
        f"A basis of the integrals of spin {Fraction(degree, 2)} within this ansatz, and only "
        f"within it: {part} is {shape} ({len(ansatz)} unknowns). "
        f"This was order={order} and extra_degree={extra}; raise either to widen it."
    )
    return Finding(integrals, statement, is_complete=False)

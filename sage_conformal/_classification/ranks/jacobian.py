"""
Functional independence, from the Jacobian at a point modulo a prime.

The rank of the Jacobian at one point is a lower bound on the number of independent functions. An
upper bound comes from the dimension of phase space, less the flows that conserve the functions, or
else from a symbolic Jacobian. The rank is proved when the two bounds meet. See "Ranks and
relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..._algebra.deciding.branches import branches_of
from ..._algebra.forms.normal_form import SMALL_DENOMINATOR, NormalForm
from ..._algebra.kernel.matrices import independent_rows
from ..._observables.decisions import commutes, divides
from ..._observables.facts import ANGULAR
from ..._observables.nodes import Expanded, Observable
from ..._observables.points import Point, named_values
from ..._runtime.errors import UndecidedError, ZeroDivisorError
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace
from .sampling import Sampler

#: The number of points that are tried on each branch before a rank is reported as a lower bound.
_TRIALS = 2
#: A symbolic Jacobian is reduced only if the functions have at most this many terms in all.
_SYMBOLIC_TERMS = 150


class RankWitness(NamedTuple):
    """
    A proof of independence: at the ``values``, the Jacobian has the ``rank`` modulo ``prime``.
    """

    values: dict[str, int]
    prime: int
    rank: int


def _witness(point: Point, rank: int) -> RankWitness:
    values = {variable.name: int(value) for variable, value in point.given.items()}
    return RankWitness(values, point.scalars.prime, rank)  # type: ignore[attr-defined]


def rank_at(observables: Sequence[Observable], values: Mapping[str, int], prime: int) -> int:
    """
    Return the rank of the Jacobian at a point modulo a prime, which bounds the true rank below.
    """
    if not observables:
        return 0
    integers = named_values(observables, values)
    try:
        points = Sampler(observables).at(integers, prime)
        ranks = (len(independent_rows(list(map(p.gradient, observables)))) for p in points)
        return max(ranks, default=0)
    except ZeroDivisionError:
        return 0


def most_integrals(space: PhaseSpace) -> int:
    """
    Return an upper bound on the number of independent spherical integrals.

    The bound is the dimension of the angular phase space, less 1 if the flow of I is nontrivial in
    every region.
    """
    dimension = len(space.variables) - 2
    if dimension <= 0:
        return 0
    rates = (space.casimir.bracket(Expanded(space, NormalForm.of(v))) for v in space.variables)
    return dimension - (
        space.model.is_regular or any(divides(rate, space.constant(1)) for rate in rates)
    )


def most_commuting(space: PhaseSpace) -> int:
    """
    Return an upper bound on the number of independent angular functions in involution.

    The bound is the number of Casimirs of the bracket, plus half the rank of the bracket on the
    sphere.
    """
    size = len(space.variables)
    return size - 1 - (size if space.model.is_regular else space.structure.least_rank()) // 2


def certified_rank(
    space: PhaseSpace, observables: Sequence[Observable], family: str = "H"
) -> tuple[RankWitness, bool]:
    """
    Return a witness for a lower bound on the rank, and whether that bound is proved to be the rank.

    If the rank varies with the region, the largest is meant. The ``family`` names a Hamiltonian
    that may conserve the observables, in which case the upper bound is lower.
    """
    sampler, best = Sampler([space.casimir, *observables]), None
    for trial in range(_TRIALS * len(sampler.choices)):
        point = sampler.points(trial + 1)[-1]
        rank = len(
            independent_rows([point.gradient(f) for f in progress(observables, "differentiating")])
        )
        if best is None or rank > best.rank:
            best = _witness(point, rank)
            with suppress(UndecidedError):
                if rank == len(observables) or _is_upper_bound(rank, space, observables, family):
                    return best, True
    assert best is not None
    return best, False


def _is_upper_bound(
    rank: int, space: PhaseSpace, observables: Sequence[Observable], family: str
) -> bool:
    """Return whether it is proved that at most ``rank`` of the observables are independent."""
    dimension = len(space.variables)
    if all(f.commutes >= ANGULAR for f in observables):
        dimension -= 2
        if rank == dimension - 1 == most_integrals(space) and all(
            commutes(f, "I") for f in observables
        ):
            return True
    elif (
        rank == dimension - 1
        and any(
            all(commutes(f, flow) for f in observables) for flow in dict.fromkeys([family, "H"])
        )
    ) or (  # the flows of the Hamiltonian and of I are independent, as only one moves r
        rank == dimension - 2
        and family != "I"
        and rank == most_integrals(space) + 1
        and all(commutes(f, flow) for flow in ("I", family) for f in observables)
    ):
        return True
    if rank == dimension:
        return True
    # The rank cannot exceed that of the observables as functions of their building blocks.
    if _has_rank_at_most(rank, space, list(map(space.atlas.formal_expansion(space), observables))):
        return True
    if not all(space.sizes.is_quick_to_write(f, _SYMBOLIC_TERMS) for f in observables):
        return False
    written = [f for f in map(space.atlas.direct_expansion, observables) if f is not None]
    return len(written) == len(observables) and _has_rank_at_most(rank, space, written)


def _has_rank_at_most(rank: int, space: PhaseSpace, functions: Sequence[NormalForm]) -> bool:
    """Return whether the symbolic Jacobian has at most this rank; ``False`` if it is too large."""
    if any(len(f) > _SYMBOLIC_TERMS or f.denominator_size() > SMALL_DENOMINATOR for f in functions):
        return False
    functions = [f.combined() for f in functions]  # elimination divides by their derivatives
    if sum(map(len, functions)) > _SYMBOLIC_TERMS:
        return False
    used = {v for f in functions for v in f.variables() if not space.chart.is_parameter(v)}
    variables = sorted(used, key=lambda variable: variable.key)

    def is_bound(images: Iterable[NormalForm]) -> bool:
        return len(independent_rows([[f.derivative(v) for v in variables] for f in images])) <= rank

    with suppress(ZeroDivisorError):  # with invertible pivots, this holds for any signs
        if is_bound(functions):
            return True
    branches = branches_of(functions, space.domain)
    return not branches.is_single and all(is_bound(map(b, functions)) for b in branches.all())


def select_independent(
    space: PhaseSpace, candidates: Iterable[Observable], wanted: int, regular: Sequence[Observable]
) -> tuple[list[Observable], RankWitness]:
    """
    Return up to ``wanted`` independent candidates, with a witness of their independence.

    Each candidate is kept if it raises the rank of the Jacobian at one point. That point is chosen
    so that the observables in ``regular`` have no singularity there.
    """
    (point,) = Sampler([space.casimir, *regular]).points(1)
    chosen: list[Observable] = []
    rows: list[list[Any]] = []
    for candidate in progress(candidates, "selecting integrals") if wanted else ():
        gradient = point.gradient(candidate)
        if len(independent_rows([*rows, gradient])) > len(rows):
            chosen.append(candidate)
            rows.append(gradient)
            if len(chosen) == wanted:
                break
    return chosen, _witness(point, len(chosen))

"""Functional independence, from the Jacobian at a point modulo a prime."""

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

#: Points tried before a rank below its bound is reported.
_TRIALS = 2
#: A symbolic Jacobian is reduced only if the functions have at most this many terms in all.
_SYMBOLIC_TERMS = 150


class Witness(NamedTuple):
    """The Jacobian at these values of the variables has this rank modulo the prime."""

    values: dict[str, int]
    prime: int
    rank: int


def _witness(point: Point, rank: int) -> Witness:
    values = {variable.name: int(value) for variable, value in point.given.items()}
    return Witness(values, point.scalars.prime, rank)  # type: ignore[attr-defined]


def rank_at(observables: Sequence[Observable], values: Mapping[str, int], prime: int) -> int:
    """Return the lower bound that the Jacobian at a point proves."""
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
    """Bound the number of independent spherical integrals: the flow of I uses one dimension."""
    dimension = len(space.variables) - 2
    if dimension <= 0:
        return 0
    rates = (space.casimir.bracket(Expanded(space, NormalForm.of(v))) for v in space.variables)
    return dimension - (
        space.model.is_regular or any(divides(rate, space.constant(1)) for rate in rates)
    )


def most_commuting(space: PhaseSpace) -> int:
    """
    Bound the number of independent angular functions in involution: the Casimirs of the
    bracket, and half its rank on the sphere.
    """
    size = len(space.variables)
    return size - 1 - (size if space.model.is_regular else space.structure.least_rank()) // 2


def certified_rank(
    space: PhaseSpace, observables: Sequence[Observable], family: str = "H"
) -> tuple[Witness, bool]:
    """
    Return a witness for a lower bound, and whether that is proved to be the rank. If the rank
    varies with the region, this is the largest. They may be integrals of a ``family``.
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
) -> tuple[list[Observable], Witness]:
    """Keep each candidate that raises the rank, at a point where all of ``regular`` are."""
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

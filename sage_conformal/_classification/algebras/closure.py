"""Poisson brackets of generators as polynomials in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._observables.decisions import is_zero
from ..._observables.interpreter import order_bound
from ..._observables.nodes import Observable
from ..._runtime.deadlines import Deadline, checked
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace
from ..ranks.variable_names import ring_constants
from .monomial_values import Monomials, Polynomial
from .relations import express
from .stops import TIMEOUT, Stop

#: A closure stops adding generators at this many.
_MOST_GENERATORS = 24


@dataclass
class Closure:
    generators: list[Observable]
    #: The pair of earlier generators whose bracket each added one is.
    added: list[tuple[int, int]]
    #: The brackets that were computed, by ``(i, j)`` with ``i < j``.
    table: dict[tuple[int, int], Polynomial]
    #: What left the other brackets unknown.
    stops: set[Stop] = field(default_factory=set)


def close_under_brackets(
    space: PhaseSpace,
    observables: Sequence[Observable],
    max_order: int | None,
    deadline: Deadline,
    share: float,
) -> Closure:
    """
    Express each bracket up to ``max_order``, lowest first; one for which that fails is a new
    generator. It takes at most a ``share`` of the time.
    """
    closure = Closure(list(observables), [], {})
    generators, parameters = closure.generators, len(ring_constants(observables))
    tried: set[tuple[int, int]] = set()
    closure.stops.add(TIMEOUT)
    with deadline.stage(share):
        while _adds_generator(space, closure, tried, max_order):
            pass
        closure.stops.remove(TIMEOUT)
    # Monomials that were written before a generator was added lack its exponent.
    size = len(generators) + parameters
    for pair, polynomial in closure.table.items():
        closure.table[pair] = {
            (
                *row[: len(row) - parameters],
                *[0] * (size - len(row)),
                *row[len(row) - parameters :],
            ): c
            for row, c in polynomial.items()
        }
    return closure


def _adds_generator(
    space: PhaseSpace, closure: Closure, tried: set[tuple[int, int]], max_order: int | None
) -> bool:
    """Fill in the table until a bracket is no polynomial."""
    generators = closure.generators
    pairs = ((i, j) for j in range(len(generators)) for i in range(j) if (i, j) not in tried)
    brackets = {(i, j): generators[i].bracket(generators[j]) for i, j in checked(pairs)}
    monomials = Monomials(space, generators)
    rising = sorted(brackets, key=lambda pair: order_bound(brackets[pair]))
    for pair in progress(rising, "closing the algebra"):
        if is_zero(bracket := brackets[pair]):
            closure.table[pair] = {}
        elif max_order is None or order_bound(bracket) <= max_order:
            if (polynomial := express(monomials, bracket)[0]) is not None:
                closure.table[pair] = polynomial
            elif len(generators) < _MOST_GENERATORS:
                generators.append(bracket)
                closure.added.append(pair)
                return True
            else:
                closure.stops.add(Stop("generators", _MOST_GENERATORS))
        else:
            closure.stops.add(Stop("max_order", max_order))
        tried.add(pair)
    return False

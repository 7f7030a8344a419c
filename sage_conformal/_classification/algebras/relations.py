"""
The ideal of algebraic relations among observables, and polynomial expressions in them.

Both are found by linear algebra on the monomials of one weight at a time, as in
:mod:`.monomial_values`. A Gröbner basis of the relations found so far removes their consequences
from the higher weights. See "Ranks and relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from ..._algebra.deciding.linear_relations import Combination
from ..._algebra.forms.normal_form import ONE
from ..._algebra.kernel.differentiation import dot
from ..._observables.interpreter import graph, has_parity, order_bound
from ..._observables.nodes import Bracket, Observable
from ..._runtime.deadlines import Deadline, checked
from ..._runtime.limits import TooLargeError, most_allowed
from ..._spaces.core.phase_space import PhaseSpace
from ..._stored import UNCHECKED
from ..ranks.jacobian import certified_rank
from ..ranks.variable_names import ring_constants
from .ideals import KnownBasis, in_singular, is_prime, sage_polynomials
from .monomial_values import Exponents, Monomials, Polynomial
from .stops import TIMEOUT, Stop, advice, memory_stop

#: The most unknown coefficients in one linear system, and the most monomials that may be listed for
#: each unknown while those of one multidegree are picked out.
_MOST_UNKNOWNS = 3000
_LISTED_PER_UNKNOWN = 100
#: The steps by which ``express`` raises its weight unasked, and the most unknowns that it accepts
#: while it does so.
_FURTHER_WEIGHTS, _QUICK_UNKNOWNS = (1, 1, 2, 2, 3, 3), 300


@dataclass
class Relations:
    """Polynomials that vanish on some generators, and the weight to which they are complete."""

    weights: list[int]
    #: How many of the variables are not parameters.
    generator_count: int
    polynomials: list[Polynomial]
    #: All relations up to this weight are in the ideal; ``None`` if all are.
    weight_bound: int | None
    #: False for a result stored in format 1 without its functions, which cannot be proved again.
    is_checked: bool = True
    basis: KnownBasis | None = None
    #: What ended the search, if there is a ``weight_bound``.
    stops: tuple[Stop, ...] = ()

    @property
    def status(self) -> str:
        bound = self.weight_bound
        status = "proved complete" if bound is None else f"complete up to weight {bound}"
        return status if self.is_checked else f"{status}, {UNCHECKED}"

    @property
    def remark(self) -> str:
        """What is unknown and how to go on, or nothing if the relations are complete."""
        if self.weight_bound is None:
            return ""
        return " ".join(["Relations of a higher weight are unknown.", *advice(self.stops)])


def find_relations(
    space: PhaseSpace,
    observables: Sequence[Observable],
    max_weight: int | None,
    deadline: Deadline,
    tests_primality: bool = True,
    argument: str = "max_weight",
) -> Relations:
    """
    Return the relations among the observables, as far as ``max_weight`` and the deadline allow.

    The search goes weight by weight, among the monomials that no known relation reduces. It ends
    with proof when the ideal is prime and of the dimension that the Jacobian shows: a larger ideal
    would have a smaller dimension. The ideal must be prime over a field that holds all the numbers
    in the functions, for then no complex relation is missing either.

    The ``argument`` is the name under which the user gave ``max_weight``, for use in the advice.
    """
    # Any weights will do, if the time runs out before the true ones are known.
    result = Relations(
        [1] * (len(observables) + len(ring_constants(observables))), len(observables), [], 0
    )
    result.stops = (TIMEOUT,)
    with deadline.stage():
        fits = _search_by_weight(Monomials(space, observables), max_weight, tests_primality, result)
        result.stops = (Stop(argument, max_weight) if fits else memory_stop(),)
    return replace(result, stops=()) if result.weight_bound is None else result


def _search_by_weight(
    monomials: Monomials, max_weight: int | None, tests_primality: bool, result: Relations
) -> bool:
    """
    Add the relations to ``result``, weight by weight, and return whether the memory sufficed.

    The ``result`` is true at every checkpoint, so a timeout may interrupt the search.
    """
    result.weights, dimension = monomials.weights, _least_dimension(monomials)
    if dimension == len(monomials.weights):
        result.weight_bound = None
        return True
    max_weight = None if max_weight is None else monomials.covering(max_weight)
    most = most_allowed(_MOST_UNKNOWNS)
    leading: list[Exponents] = []
    for weight in checked(count(1)):
        result.weight_bound = weight - 1
        if weight - 1 == max_weight:
            return True
        if monomials.count(weight, not monomials.is_graded) > most * _LISTED_PER_UNKNOWN:
            break
        rows = monomials.of_weight(weight, or_less=not monomials.is_graded)
        rows = [
            row
            for row in checked(rows)
            if not any(_divides_monomial(lead, row) for lead in leading)
        ]
        blocks = monomials.in_blocks(rows).values()
        fresh = [block for block in blocks if dot(block[-1], monomials.weights) == weight]
        if any(len(block) > most for block in fresh):
            break
        if not (found := [f for block in fresh for f in _relations_in_block(monomials, block)]):
            continue
        result.polynomials += found
        result.weight_bound = weight
        wanted = dimension if tests_primality else None
        step = partial(_leading_monomials, monomials, result.polynomials, wanted)
        leading, is_complete = in_singular(result.polynomials, step)
        if is_complete:
            result.weight_bound = None
            return True
    return False


def _leading_monomials(
    monomials: Monomials, polynomials: Sequence[Polynomial], dimension: int | None
) -> tuple[list[Exponents], bool]:
    """
    Return a Gröbner basis's leading monomials, and whether the ideal is prime of ``dimension``.
    """
    ring, generators = sage_polynomials(None, monomials.weights, polynomials)
    ideal = ring.ideal(generators)
    leading = [tuple(map(int, f.lm().exponents()[0])) for f in ideal.groebner_basis()]
    is_small = ideal.dimension() == dimension
    return leading, is_small and is_prime(monomials.weights, polynomials, monomials.numbers())


def holds_all_relations(monomials: Monomials, polynomials: Sequence[Polynomial]) -> bool:
    """
    Return whether some true relations are proved to generate the ideal of all relations.

    The criterion is explained in :func:`find_relations`.
    """
    ring, generators = sage_polynomials(None, monomials.weights, polynomials)
    least, numbers = _least_dimension(monomials), monomials.numbers()

    def decide() -> bool:
        dimension = ring.ideal(generators).dimension() if generators else ring.ngens()
        return dimension == least and is_prime(monomials.weights, polynomials, numbers)

    return bool(in_singular(generators, decide))


def _least_dimension(monomials: Monomials) -> int:
    """Return a lower bound on the dimension of the ideal of all relations, from the Jacobian."""
    witness, _ = certified_rank(monomials.space, monomials.observables)
    return witness.rank + sum(not constant.depth for constant in monomials.constants)


def _divides_monomial(divisor: Exponents, row: Exponents) -> bool:
    return all(a <= b for a, b in zip(divisor, row, strict=True))


def _relations_in_block(monomials: Monomials, rows: Sequence[Exponents]) -> list[Polynomial]:
    """Return the linear relations among some monomials: guessed modulo a prime, then proved."""
    guesses = monomials.dependencies(rows) if rows else {}
    if not guesses:
        return []
    support = [rows[i] for i in sorted({i for j, needed in guesses.items() for i in (j, *needed)})]
    relations = monomials.exact_relations(support, len(guesses))
    if len(relations) < len(guesses):  # the prime hid a term, or made up a relation
        support, relations = list(rows), monomials.exact_relations(rows, len(guesses))
    return [{support[i]: c for i, c in relation.items()} for relation in relations]


def express(
    monomials: Monomials, target: Observable, max_weight: int | None = None
) -> tuple[Polynomial | None, int | None]:
    """
    Return ``target`` as a polynomial in the factors of the monomials, paired with ``None``.

    Return ``(None, weight)`` if there is no such polynomial up to that weight, and ``(None, None)``
    if there is none at all.
    """
    weight, degree, is_definite = monomials.degree_of(target)
    is_decisive = monomials.is_graded and is_definite
    if not is_decisive and max_weight is not None:
        weight = monomials.covering(max_weight)

    def candidates(bound: int, most: int) -> list[Exponents]:
        listed = monomials.count(bound, or_less=not is_decisive)
        if listed <= (most * _LISTED_PER_UNKNOWN if degree else most):
            rows = monomials.of_weight(bound, or_less=not is_decisive)
            rows = monomials.in_blocks(rows).get(degree, []) if degree else rows
            if (listed := len(rows)) <= most:
                return rows
        raise TooLargeError(
            f"there are {listed:,} monomials of weight {bound}, and {most:,} is the "
            "most that limits.memory allows; raise that limit to go on"
        )

    rows = candidates(weight, most_allowed(_MOST_UNKNOWNS))
    found = _in_span(monomials, rows, target)
    # With no positive grading, terms of a higher weight may be needed.
    for further in () if monomials.is_graded or max_weight is not None else _FURTHER_WEIGHTS:
        if found is not None:
            break
        try:
            more = candidates(weight + further, _QUICK_UNKNOWNS)
        except TooLargeError:
            break
        found = _in_span(monomials, more, target) if len(more) > len(rows) else None
        weight, rows = weight + further, more
    return found, None if is_decisive or found is not None else weight


def _in_span(monomials: Monomials, rows: list[Exponents], target: Observable) -> Polynomial | None:
    """Return ``target`` as a linear combination of the monomials ``rows``, or ``None``."""
    for support, relations in _attempts(monomials, rows, target):
        for relation in relations:
            if relation.pop(len(support), None) == ONE:
                return {support[i]: -c for i, c in relation.items()}
    return None


def _attempts(
    monomials: Monomials, rows: list[Exponents], target: Observable
) -> Iterator[tuple[list[Exponents], list[Combination]]]:
    """
    Yield subsets of the monomials ``rows``, the cheapest first, each with the proved linear
    relations among its members and ``target``.
    """
    if has_parity(*monomials.factors, target):
        orders, own = list(map(order_bound, monomials.factors)), order_bound(target)
        rows = [row for row in rows if (dot(row, orders) - own) % 2 == 0]
    # A guess evaluates its points one by one. For brackets, which need gradients, that costs more
    # than the proof by values.
    brackets = (node for node in graph(*monomials.factors, target) if isinstance(node, Bracket))
    is_costly_to_guess = len(rows) <= _QUICK_UNKNOWNS and not all(
        node.vanishes for node in brackets
    )
    if (
        is_costly_to_guess
        and (relations := monomials.relations_by_values([*rows, target])) is not None
    ):
        yield rows, relations
        return
    if len(rows) in (guesses := monomials.dependencies(rows, target)):
        support = [rows[i] for i in guesses[len(rows)]]
        yield support, monomials.exact_relations([*support, target], 1)
    if guesses:
        yield rows, monomials.exact_relations([*rows, target], len(guesses))

"""The algebra that any conserved operators generate, by linear algebra on their products."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb, inf, prod

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.elimination import Combination
from ..._algebra.forms.monomials import count_by_weight, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.kernel.differentiation import dot
from ..._calogero.generators.invariant_integrals import Monomial
from ..._classification.algebras.relations import Relations, find_relations
from ..._classification.algebras.stops import TIMEOUT, Stop, memory_stop
from ..._runtime.deadlines import Deadline
from ..._runtime.limits import most_allowed
from ..._runtime.progress import progress
from ..dunkl.delta_basis import Products
from ..operators.arithmetic import bracket
from ..operators.nodes import Node
from ..operators.space import QuantumSpace
from ..questions.decisions import images, is_zero, order, top_part
from .presentations import Expansion, OperatorPresentation, as_monomial, by_rows

_MOST_MONOMIALS = 1000
#: The share of the time that goes to the commutators, and then to the relations of the top parts.
_SHARE, _TOP_SHARE = 2 / 3, 1 / 4


def _monomials(weights: Sequence[int], bound: int) -> list[Monomial]:
    """Return those up to a weight, rising as in the classical search."""
    rows = (exponents_of_weight(weights, weight) for weight in range(bound + 1))
    return [monomial for some in rows for monomial in sorted(map(as_monomial, some))]


def _is_within_reach(weights: Sequence[int], bound: int) -> bool:
    return sum(count_by_weight(weights, bound)) <= most_allowed(_MOST_MONOMIALS)


def _relations(space: QuantumSpace, functions: Sequence[NormalForm]) -> list[Combination]:
    return relations_among(functions, space.phase.domain, space.constants_in(functions))


def expressed(
    node: Node, products: Products, weights: Sequence[int], bound: int
) -> Expansion | None:
    """Write an operator in the products of at most that weight, if it can be."""
    monomials = _monomials(weights, bound)
    for relation in _relations(node.space, images([*map(products.node, monomials), node])[0]):
        if len(monomials) in relation:
            return {monomials[i]: -c for i, c in relation.items() if i < len(monomials)}
    return None


def closed_presentation(
    keys: Sequence[str],
    given: Sequence[Node],
    max_order: float | None,
    deadline: Deadline,
    scope: str | int,
    is_symmetric: bool,
) -> OperatorPresentation:
    """A commutator that is no polynomial in the generators becomes a new one."""
    space, names, nodes = given[0].space, list(keys), list(given)
    weights = [max(order(node), 1) for node in nodes]
    limit = inf if max_order is None else max_order
    products, table = Products(space, nodes, is_symmetric), dict[tuple[int, int], Expansion]()
    pending = set(combinations(range(len(nodes)), 2))
    stops = {TIMEOUT}
    with deadline.stage(_SHARE):
        while pending:
            weight, (i, j) = min((weights[i] + weights[j] - 1, (i, j)) for i, j in pending)
            pending.remove((i, j))
            if weight > limit or not _is_within_reach(weights, weight):
                stops.add(Stop("max_order", int(limit)) if weight > limit else memory_stop())
                continue
            node = bracket(nodes[i], nodes[j])
            found = {} if is_zero(node) else expressed(node, products, weights, weight)
            if found is None:
                weights.append(max(order(node), 1))
                pending.update((k, len(nodes)) for k in range(len(nodes)))
                found, name = {(len(nodes),): ONE}, f"{names[i]}_{names[j]}"
                nodes.append(node)
                names.append(name + "_" * (name in names))
            table[i, j] = found
        stops.remove(TIMEOUT)
    relations = Relations(weights, len(nodes), [], 0)
    # With reflections, a commutator may be as high as the product.
    is_closed = len(table) == comb(len(nodes), 2) and all(
        weights[k] < weights[i] + weights[j]
        for (i, j), terms in table.items()
        for monomial in terms
        for k in monomial
    )
    _find_relations(products, relations, limit, is_closed, deadline)
    rows = {pair: by_rows(terms, len(nodes)) for pair, terms in table.items()}
    return OperatorPresentation(
        names, nodes, rows, relations, scope, stops=tuple(sorted(stops)), is_symmetric=is_symmetric
    )


def _find_relations(
    products: Products, result: Relations, limit: float, is_closed: bool, deadline: Deadline
) -> None:
    """They are complete if every relation of the top parts is the top part of one of them."""
    space, weights = products.factors[0].space, result.weights
    top = _top_relations(products, weights, limit, deadline) if is_closed else None
    bound = top[0] if top else 2 * max(weights) if limit == inf else int(limit)
    leading: list[Counter[int]] = []

    def is_open(monomial: Monomial) -> bool:
        """Multiples of a relation follow from it, if the commutators can reorder them."""
        own = Counter(monomial)
        return not any(lead <= own if is_closed else lead == own for lead in leading)

    result.stops = (TIMEOUT,)
    with deadline.stage():
        for weight in progress(range(1, bound + 1), "finding relations"):
            if not _is_within_reach(weights, weight):
                result.stops = (memory_stop(),)
                return
            monomials = list(filter(is_open, _monomials(weights, weight)))
            if sum(weights[i] for i in monomials[-1]) == weight:
                for relation in _relations(space, images(list(map(products.node, monomials)))[0]):
                    leading.append(Counter(monomials[max(relation)]))
                    terms = {monomials[i]: c for i, c in relation.items()}
                    result.polynomials.append(by_rows(terms, len(weights)))
            result.weight_bound = weight
        if top and sum(map(is_open, _monomials(weights, bound))) == top[1]:
            result.weight_bound, result.stops = None, ()
        else:
            result.stops = (Stop("max_order", bound), *[TIMEOUT] * deadline.cut_short)


def _top_relations(
    products: Products, weights: Sequence[int], limit: float, deadline: Deadline
) -> tuple[int, int] | None:
    """Return the weight that generates those, and how many monomials to there are independent."""
    nodes, space = products.factors, products.factors[0].space
    if any(node.has_reflections for node in nodes):
        return None
    with deadline.stage(_TOP_SHARE):
        tops = list(map(top_part, nodes))
        for index in (i for i, node in enumerate(nodes) if not order(node)):
            if not space.phase.is_constant(tops[index].normal_form()):
                return None
            tops[index] *= 0  # a constant has no part of its weight, which is 1
        found = find_relations(space.phase, tops, None, Deadline(None))
        rows = (row for polynomial in found.polynomials for row in polynomial)
        bound = max((dot(row[: len(weights)], weights) for row in rows), default=0)
        if found.weight_bound is None and bound <= limit and _is_within_reach(weights, bound):
            monomials, written = _monomials(weights, bound), [f.in_coordinates() for f in tops]
            functions = [prod((written[i] for i in m), start=ONE) for m in monomials]
            return bound, len(monomials) - len(_relations(space, functions))
    return None

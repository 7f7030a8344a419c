"""
The commutators and relations of arbitrary operators, by linear algebra on their products.

The *weight* of a generator is its order, or 1 if its order is 0. A commutator is sought as a linear
combination of the monomials up to its own weight, and the relations are found weight by weight in
the same way. The top symbols of the generators commute. If every relation among the top symbols is
the top part of a relation that was found, then no relation is missing. See "Operators" in
``doc/proofs.md``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import comb, inf, prod
from typing import Any

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.elimination import Combination
from ..._algebra.forms.monomials import count_by_weight, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.kernel.differentiation import dot
from ..._classification.algebras.closure import BracketSolver, IndexPair
from ..._classification.algebras.monomial_values import Polynomial
from ..._classification.algebras.presentation import Presentation
from ..._classification.algebras.relations import Relations, find_relations
from ..._classification.algebras.stops import TIMEOUT, Stop, memory_stop
from ..._classification.generators.by_order import GeneratorMonomial
from ..._runtime.deadlines import Deadline
from ..._runtime.limits import most_allowed
from ..._runtime.progress import progress
from ..dunkl.delta_basis import OperatorMonomials
from ..operators.arithmetic import quantum_bracket
from ..operators.nodes import Node
from ..operators.space import QuantumSpace
from ..questions.decisions import faithful_images, is_zero, order, top_part
from .presentations import as_monomial, by_rows, presentation_in

_MOST_MONOMIALS = 1000
#: The share of the time for finding relations that is spent on the relations of the top symbols.
_TOP_SHARE = 1 / 4


def _monomials_up_to(weights: Sequence[int], bound: int) -> list[GeneratorMonomial]:
    """Return the monomials of weight at most ``bound``, in the order of the classical search."""
    rows = (exponents_of_weight(weights, weight) for weight in range(bound + 1))
    return [monomial for some in rows for monomial in sorted(map(as_monomial, some))]


def _is_within_reach(weights: Sequence[int], bound: int) -> bool:
    return sum(count_by_weight(weights, bound)) <= most_allowed(_MOST_MONOMIALS)


def _linear_dependences(space: QuantumSpace, functions: Sequence[NormalForm]) -> list[Combination]:
    return relations_among(functions, space.phase.domain, space.constants_in(functions))


def expressed(
    node: Node, products: OperatorMonomials, weights: Sequence[int], bound: int
) -> Polynomial | None:
    """Write an operator in the monomials of weight at most ``bound``, or return ``None``."""
    monomials = _monomials_up_to(weights, bound)
    for relation in _linear_dependences(
        node.space, faithful_images([*map(products.node, monomials), node])[0]
    ):
        if len(monomials) in relation:
            terms = {monomials[i]: -c for i, c in relation.items() if i < len(monomials)}
            return by_rows(terms, len(weights))
    return None


class OperatorSolver(BracketSolver):
    """
    The solver for arbitrary operators. Its polynomials have only the generators as variables, and
    their coefficients are functions of the parameters.
    """

    def __init__(self, generators: Sequence[Node], max_order: float, is_symmetric: bool) -> None:
        super().__init__(generators, max_order)
        self._weights = [max(order(node), 1) for node in generators]
        self._products = OperatorMonomials(generators[0].space, self.generators, is_symmetric)
        self._bracket = lru_cache(1)(
            lambda i, j: quantum_bracket(self.generators[i], self.generators[j])
        )

    def weight(self, pair: IndexPair) -> int:
        return self._weights[pair[0]] + self._weights[pair[1]] - 1

    def obstacle(self, pair: IndexPair) -> Stop | None:
        if stop := super().obstacle(pair):
            return stop
        return None if _is_within_reach(self._weights, self.weight(pair)) else memory_stop()

    def expressed(self, pair: IndexPair) -> Polynomial | None:
        if is_zero(node := self._bracket(*pair)):
            return {}
        return expressed(node, self._products, self._weights, self.weight(pair))

    def add_generator(self, pair: IndexPair) -> None:
        self._weights.append(max(order(node := self._bracket(*pair)), 1))
        self.generators.append(node)

    def relations(self, deadline: Deadline) -> Relations:
        weights, count = self._weights, len(self.generators)
        # With reflections, a commutator may be as high as the product.
        is_closed = len(self.table) == comb(count, 2) and all(
            weights[k] <= self.weight(pair)
            for pair, polynomial in self.table.items()
            for row in polynomial
            for k in as_monomial(row)
        )
        found = Relations(weights, count, [], 0)
        _search_relations(self._products, found, self.max_order, is_closed, deadline)
        return found

    def presentation(self, *fields: Any, stops: tuple[Stop, ...]) -> Presentation:
        return presentation_in(self._products, *fields, stops=stops)


def _search_relations(
    products: OperatorMonomials,
    result: Relations,
    limit: float,
    is_closed: bool,
    deadline: Deadline,
) -> None:
    """
    Find the relations weight by weight, and record them in ``result``.

    They are complete if every relation among the top symbols is the top part of one of them.
    ``is_closed`` says whether the table of commutators can reorder any monomial.
    """
    space, weights = products.factors[0].space, result.weights
    top = _top_relations(products, weights, limit, deadline) if is_closed else None
    bound = top[0] if top else 2 * max(weights) if limit == inf else int(limit)
    leading: list[Counter[int]] = []

    def is_open(monomial: GeneratorMonomial) -> bool:
        """
        Return whether no relation found so far rewrites the monomial. A relation also rewrites the
        multiples of its leading monomial, if the commutators can reorder those.
        """
        own = Counter(monomial)
        return not any(lead <= own if is_closed else lead == own for lead in leading)

    result.stops = (TIMEOUT,)
    with deadline.stage():
        for weight in progress(range(1, bound + 1), "finding relations"):
            if not _is_within_reach(weights, weight):
                result.stops = (memory_stop(),)
                return
            monomials = list(filter(is_open, _monomials_up_to(weights, weight)))
            if sum(weights[i] for i in monomials[-1]) == weight:
                for relation in _linear_dependences(
                    space, faithful_images(list(map(products.node, monomials)))[0]
                ):
                    leading.append(Counter(monomials[max(relation)]))
                    terms = {monomials[i]: c for i, c in relation.items()}
                    result.polynomials.append(by_rows(terms, len(weights)))
            result.weight_bound = weight
        if top and sum(map(is_open, _monomials_up_to(weights, bound))) == top[1]:
            result.weight_bound, result.stops = None, ()
        else:
            result.stops = (Stop("max_order", bound), *[TIMEOUT] * deadline.cut_short)


def _top_relations(
    products: OperatorMonomials, weights: Sequence[int], limit: float, deadline: Deadline
) -> tuple[int, int] | None:
    """
    Return the weight up to which the relations among the top symbols are generated, and the number
    of linearly independent monomials in the top symbols up to that weight.

    Return ``None`` if those relations are not proved complete within the limits.
    """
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
            monomials, expanded = (
                _monomials_up_to(weights, bound),
                [f.in_coordinates() for f in tops],
            )
            functions = [prod((expanded[i] for i in m), start=ONE) for m in monomials]
            return bound, len(monomials) - len(_linear_dependences(space, functions))
    return None

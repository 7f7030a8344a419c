"""The algebra of all the invariant charges of a Calogero model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from ..._algebra.forms.normal_form import ONE
from ..._calogero.generators.invariant_algebra import generator_stops, searched_orders
from ..._calogero.generators.invariant_integrals import Monomial
from ..._classification.algebras.monomial_values import Polynomial
from ..._classification.algebras.relations import Relations
from ..._classification.algebras.stops import resource_stop
from ..._classification.generators.minimal_relations import needed_relations
from ..._classification.ranks.variable_names import named_by_order, unused_names
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._runtime.deadlines import Deadline
from ..._runtime.limits import TooLargeError
from ..._runtime.progress import progress
from ..dunkl.charges import charge
from ..dunkl.delta_basis import DeltaBasis, Products
from ..operators.arithmetic import bracket
from ..operators.nodes import Node
from ..operators.space import QuantumSpace
from .closure import closed_presentation, expressed
from .presentations import Expansion, OperatorPresentation, by_rows


def invariant_presentation(
    space: QuantumSpace, max_order: float | None, deadline: Deadline, is_symmetric: bool
) -> OperatorPresentation:
    """
    Write each commutator, and each monomial that leads a classical relation, in the basis of the
    classical search. If that has no complete one, close the generators as any others.
    """
    search = space.calogero.generator_search
    wanted, searched, last = searched_orders(search, max_order, deadline)
    stops = generator_stops(wanted, searched, last, deadline)
    found = [g for g in search.generators if g.order <= searched]
    orders, count = [g.order for g in found], len(found)
    nodes = [space.once(charge, i) for i in range(count)]
    named = named_by_order(space.phase, [g.observable for g in found], orders)
    names = unused_names(list(named), [space.phase.constant(space.hbar)])
    if not found or search.extend(searched):
        given = nodes or [space.generators["I"]]
        algebra = closed_presentation(names, given, wanted, deadline, searched, is_symmetric)
        is_whole = last is not None and algebra.relations.weight_bound is None
        return replace(algebra, scope="all") if is_whole else algebra.stopped_by(stops)
    products, basis = Products(space, nodes, is_symmetric), space.once(DeltaBasis)
    table: dict[tuple[int, int], Expansion] = {(0, j): {} for j in range(1, count)}
    rules: dict[Monomial, Expansion] = {}
    needed, reached = set[Monomial](), 0
    with deadline.stage(), suppress(TooLargeError):
        for weight in progress(range(1, searched + 1), "solving weight by weight"):
            pairs = [
                (i, j)
                for i, j in combinations(range(1, count), 2)
                if orders[i] + orders[j] == weight + 1
            ]
            if pairs or search.levels[weight].leading:
                basis.reach(weight)
            for i, j in pairs:
                table[i, j] = basis.expressed(bracket(nodes[i], nodes[j]), products)
            if new := {
                m: basis.expressed(products.node(m), products)
                for m in search.levels[weight].leading
            }:
                needed |= _needed(orders, rules | new, weight)
                rules |= new
            reached = weight
    relations = [by_rows({**rules[m], m: -ONE}, count) for m in rules if m in needed]
    is_whole = reached == last
    if reached < searched:
        stops += (resource_stop(deadline),)
    return OperatorPresentation(
        names,
        nodes,
        {pair: by_rows(terms, count) for pair, terms in table.items()},
        Relations(orders, count, relations, None if is_whole else reached, stops=stops),
        "all" if is_whole else searched,
        stops=stops,
        is_symmetric=is_symmetric,
    )


def _needed(
    orders: Sequence[int], rules: Mapping[Monomial, Expansion], weight: int
) -> set[Monomial]:
    """A relation follows from lower ones if its top part does."""

    def size(monomial: Monomial) -> int:
        return sum(orders[i] for i in monomial)

    tops = {
        lead: {(m, 0): c for m, c in terms.items() if size(m) == size(lead)}
        for lead, terms in rules.items()
    }
    if any(m > lead for lead, terms in tops.items() for m, _ in terms):
        raise ArithmeticError("the sample points were special; please report this as a bug")
    return needed_relations(orders, tops, weight)


def in_generators(
    node: Node, products: Products, presentation: OperatorPresentation
) -> Polynomial | None:
    """Write an operator that the generators of some algebra make, in their products."""
    space, weights = node.space, presentation.relations.weights
    is_own = all(space.built.get((charge, i)) is A for i, A in enumerate(products.factors))
    is_own &= (
        presentation.scope == "all" and node.fits_chart and node.commutes >= SPHERICAL_INTEGRAL
    )
    if is_own and space.once(DeltaBasis).reach(node.order_bound):
        return by_rows(space.once(DeltaBasis).expressed(node, products), len(weights))
    found = expressed(node, products, weights, node.order_bound)
    return None if found is None else by_rows(found, len(weights))

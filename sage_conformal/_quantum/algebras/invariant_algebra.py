"""
The algebra of all the invariant charges of a Calogero model.

The top symbols of the charges are the classical generators, so the classical basis of monomials is
a basis here too. Each commutator, and each leading monomial of a classical relation, is written in
that basis by comparing actions on delta functions. See "Proofs by delta functions" under
"Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from ..._algebra.forms.normal_form import ONE
from ..._classification.algebras.closure import BracketSolver, IndexPair
from ..._classification.algebras.monomial_values import Polynomial
from ..._classification.algebras.presentation import Presentation
from ..._classification.algebras.relations import Relations
from ..._classification.algebras.stops import Stop
from ..._classification.generators.basis_algebra import BasisSolver, SearchedOrders
from ..._classification.generators.by_order import GeneratorMonomial
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._runtime.deadlines import Deadline
from ..dunkl.charges import charge
from ..dunkl.delta_basis import DeltaBasis, OperatorMonomials
from ..operators.arithmetic import quantum_bracket
from ..operators.nodes import Node
from ..operators.space import QuantumSpace
from .operator_solver import OperatorSolver, expressed
from .presentations import MonomialTerms, OperatorPresentation, by_rows, presentation_in


def charge_solver(
    space: QuantumSpace, searched: SearchedOrders, is_symmetric: bool
) -> BracketSolver:
    """
    Return the solver that uses delta functions if the basis is complete, else the general one.
    """
    charges = [space.once(charge, i) for i in range(len(searched.generators))]
    if searched.has_complete_basis:
        return _DeltaSolver(searched, OperatorMonomials(space, charges, is_symmetric))
    return OperatorSolver(charges or [space.generators["I"]], searched.wanted, is_symmetric)


class _DeltaSolver(BasisSolver):
    def __init__(self, searched: SearchedOrders, products: OperatorMonomials) -> None:
        super().__init__(searched, products.factors)
        self._products, self._space = products, products.factors[0].space

    def _planned_stages(self) -> list[int]:
        return list(range(1, self.searched.reached + 1))

    def _in_basis(
        self,
        monomials: Sequence[GeneratorMonomial],
        brackets: Collection[tuple[GeneratorMonomial, GeneratorMonomial]],
    ) -> Iterator[tuple[Any, MonomialTerms]]:
        basis, products, order = self._space.once(DeltaBasis), self._products, self.search.order
        for pair in brackets:
            basis.reach(order(pair[0] + pair[1]) - 1)
            yield (
                pair,
                basis.expressed(quantum_bracket(*(self.generators[i] for (i,) in pair)), products),
            )
        for monomial in monomials:
            basis.reach(weight := order(monomial))
            terms = basis.expressed(products.node(monomial), products)
            if any(other > monomial for other in self._top_part(terms, weight)):
                raise ArithmeticError("the sample points were special; please report this as a bug")
            yield monomial, terms

    def _top_part(self, terms: MonomialTerms, weight: int) -> MonomialTerms:
        return {m: c for m, c in terms.items() if self.search.order(m) == weight}

    def _bracket_polynomial(self, terms: MonomialTerms, pair: IndexPair) -> Polynomial:
        return by_rows(terms, len(self.generators))

    def _relations(self, weight_bound: int | None, deadline: Deadline) -> Relations:
        count, rules = len(self.generators), self.rules
        found = [by_rows({**rules[m], m: -ONE}, count) for m in rules if m in self.needed]
        return Relations(self.orders, count, found, weight_bound)

    def presentation(self, *fields: Any, stops: tuple[Stop, ...]) -> Presentation:
        return presentation_in(self._products, *fields, stops=stops)


def in_generators(
    node: Node, products: OperatorMonomials, presentation: OperatorPresentation
) -> Polynomial | None:
    """Write an operator as a polynomial in the generators of an algebra, or return ``None``."""
    space, weights = node.space, presentation.relations.weights
    is_own = all(space.built.get((charge, i)) is A for i, A in enumerate(products.factors))
    is_own &= (
        presentation.scope == "all"
        and node.is_chart_polynomial
        and node.commutes >= SPHERICAL_INTEGRAL
    )
    if is_own and space.once(DeltaBasis).reach(node.order_bound):
        return by_rows(space.once(DeltaBasis).expressed(node, products), len(weights))
    return expressed(node, products, weights, node.order_bound)

"""
Sums, products and commutators of operators.

These functions usually add a node to the graph and expand nothing. They simplify at once only where
the result is evident, or where the operands are small explicit operators. Constant factors are
moved out of the new node.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, Operand
from ..._algebra.forms.numbers import IMAGINARY_UNIT, split_number
from ..._observables.facts import are_known_to_commute
from ..._reflection.elements import GroupElement
from ..._runtime.limits import check_limit
from .leaves import ExplicitOperator
from .nodes import (
    Commutator,
    LinearCombination,
    Node,
    Product,
    is_seen_zero,
    scaled,
    split_constant,
)
from .normal_ordering import KeyedTerms, combine_terms

if TYPE_CHECKING:
    from .space import QuantumSpace

#: Two explicit operators are multiplied at once if that takes at most about this many pairs of
#: terms.
_AT_ONCE = 200


def explicit_operator(space: QuantumSpace, terms: KeyedTerms) -> Node:
    """Return the operator with the given terms in the user's coordinates."""
    if not (terms := {key: f.simplest() for key, f in terms.items() if f}):
        return space.zero
    if set(terms) == {None} and space.phase.is_constant(terms[None]):
        return scaled(terms[None].combined(), space.one)
    unit = split_number(next(iter(terms.values())).summands()[0][0])[0]
    return scaled(unit, ExplicitOperator(space, combine_terms([(ONE / unit, terms)])))


def linear_combination(space: QuantumSpace, pairs: Iterable[tuple[Operand, Node]]) -> Node:
    """Return the sum of c A over the pairs (c, A), for constants c. Like terms are collected."""
    weights: dict[Node, NormalForm] = {}
    for c, node in pairs:
        factor, unscaled = split_constant(node)
        summands: Sequence[tuple[NormalForm, Node]] = [(ONE, unscaled)]
        if isinstance(unscaled, LinearCombination) and not unscaled.cached_terms:
            summands = unscaled.pairs
        for own, term in summands:
            weights[term] = weights.get(term, ZERO) + factor * own * c
    terms = _with_commutators({node: c for node, c in weights.items() if c})
    if len(terms) <= 1:
        return scaled(*terms[0]) if terms else space.zero
    if all(isinstance(node, ExplicitOperator) or node is space.one for _, node in terms):
        return explicit_operator(
            space, combine_terms((c, node.terms(space.coordinate_frame)) for c, node in terms)
        )
    unit = split_number(terms[0][0])[0]
    return scaled(unit, LinearCombination(space, [(c / unit, node) for c, node in terms]))


def _with_commutators(weights: dict[Node, NormalForm]) -> list[tuple[NormalForm, Node]]:
    """
    Return the nonzero terms of a sum, with each A B - B A replaced by a commutator.

    A commutator has an explicit factor hbar, and more facts are known of it than of two products.
    """
    products = {node.operands: node for node in weights if isinstance(node, Product)}
    for (a, b), node in products.items():
        other = products.get((b, a))
        if node in weights and other in weights and weights[node] == -weights[other]:
            factor, unscaled = split_constant(commutator(a, b))
            weights[unscaled] = (
                weights.get(unscaled, ZERO) + weights.pop(node) * factor * a.space.hbar
            )
            del weights[other]
    return [(c, node) for node, c in weights.items() if c and not is_seen_zero(node)]


def _are_small(left: Node, right: Node) -> bool:
    return (
        isinstance(left, ExplicitOperator)
        and isinstance(right, ExplicitOperator)
        and left.size * right.size << min(left.order_bound, 4) <= _AT_ONCE
    )


def _expanded_if_small(node: Node) -> Node:
    space = node.space
    return (
        explicit_operator(space, node.terms(space.coordinate_frame))
        if _are_small(*node.operands)
        else node
    )


def product(left: Node, right: Node) -> Node:
    (a, left), (b, right), one = split_constant(left), split_constant(right), left.space.one
    if is_seen_zero(left) or is_seen_zero(right):
        return left.space.zero
    if one in (left, right):
        return scaled(a * b, right if left is one else left)
    return scaled(a * b, _expanded_if_small(Product(left, right)))


def commutator(left: Node, right: Node) -> Node:
    """Return [left, right]/hbar."""
    (a, left), (b, right) = split_constant(left), split_constant(right)
    is_constant = any(node is left.space.one or is_seen_zero(node) for node in (left, right))
    if is_constant or are_known_to_commute(left, right):
        return left.space.zero
    return scaled(a * b, _expanded_if_small(Commutator(left, right)))


def quantum_bracket(left: Node, right: Node) -> Node:
    """Return i/hbar times the commutator, which tends to the Poisson bracket."""
    return scaled(IMAGINARY_UNIT, commutator(left, right))


def product_of(factors: Sequence[Node]) -> Node:
    """
    Return the product of one or more factors, as a balanced tree so that the graph is shallow.
    """
    middle = len(factors) // 2
    return (
        product(product_of(factors[:middle]), product_of(factors[middle:]))
        if middle
        else factors[0]
    )


def symmetric_product(left: Node, right: Node) -> Node:
    """Return (left right + right left)/2."""
    half = ONE / 2
    return linear_combination(
        left.space, [(half, product(left, right)), (half, product(right, left))]
    )


def power(base: Node, exponent: int) -> Node:
    """Return ``base`` to a power that is not negative, by repeated squaring."""
    check_limit("exponent", exponent)
    if exponent <= 1:
        return base if exponent else base.space.one
    half = power(base, exponent // 2)
    square = product(half, half)
    return product(base, square) if exponent % 2 else square


def inverse_group_operator(space: QuantumSpace, element: GroupElement | None) -> Node:
    """Return the operator of the inverse of a group element. ``None`` is the identity."""
    return explicit_operator(space, {element and element.inverse(): ONE})


def adjoint(node: Node) -> Node:
    """
    Return the formal adjoint, term by term: the adjoint of A w is w^-1 times the adjoint of A.
    """
    space = node.space
    if not space.phase.domain.is_real(space.hbar):
        raise ValueError("an adjoint needs a real hbar")
    terms = (
        product(
            inverse_group_operator(space, key),
            explicit_operator(space, {None: space.quantisation.adjoint(symbol)}),
        )
        for key, symbol in node.terms(space.coordinate_frame).items()
    )
    return linear_combination(space, ((1, term) for term in terms))

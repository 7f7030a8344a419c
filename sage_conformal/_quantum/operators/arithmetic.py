"""Sums, products and commutators of nodes. What is small or evident is settled at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, Operand
from ..._algebra.forms.numbers import IMAGINARY_UNIT, split_number
from ..._observables.facts import are_known_to_commute
from ..._reflection.elements import GroupElement
from ..._runtime.limits import check_limit
from .leaves import Written
from .nodes import (
    Commutator,
    LinearCombination,
    Node,
    Product,
    is_seen_zero,
    scaled,
    split_constant,
)
from .normal_ordering import Terms, combined

if TYPE_CHECKING:
    from .space import QuantumSpace

#: The pairs of terms up to which written operators are multiplied at once.
_AT_ONCE = 200


def written(space: QuantumSpace, terms: Terms) -> Node:
    """Return the operator with these terms in the user's variables."""
    if not (terms := {key: f.simplest() for key, f in terms.items() if f}):
        return space.zero
    if set(terms) == {None} and space.phase.is_constant(terms[None]):
        return scaled(terms[None].combined(), space.one)
    unit = split_number(next(iter(terms.values())).summands()[0][0])[0]
    return scaled(unit, Written(space, combined([(ONE / unit, terms)])))


def combination(space: QuantumSpace, pairs: Iterable[tuple[Operand, Node]]) -> Node:
    weights: dict[Node, NormalForm] = {}
    for c, node in pairs:
        factor, core = split_constant(node)
        is_open = isinstance(core, LinearCombination) and not core.known
        for own, term in core.pairs if is_open else [(ONE, core)]:  # type: ignore[attr-defined]
            weights[term] = weights.get(term, ZERO) + factor * own * c
    terms = _with_commutators({node: c for node, c in weights.items() if c})
    if len(terms) <= 1:
        return scaled(*terms[0]) if terms else space.zero
    if all(isinstance(node, Written) or node is space.one for _, node in terms):
        return written(space, combined((c, node.terms(space.coordinates)) for c, node in terms))
    unit = split_number(terms[0][0])[0]
    return scaled(unit, LinearCombination(space, [(c / unit, node) for c, node in terms]))


def _with_commutators(weights: dict[Node, NormalForm]) -> list[tuple[NormalForm, Node]]:
    """Recognise A B - B A, which has facts of its own and a factor hbar."""
    products = {node.operands: node for node in weights if isinstance(node, Product)}
    for (a, b), node in products.items():
        other = products.get((b, a))
        if node in weights and other in weights and weights[node] == -weights[other]:
            factor, core = split_constant(commutator(a, b))
            weights[core] = weights.get(core, ZERO) + weights.pop(node) * factor * a.space.hbar
            del weights[other]
    return [(c, node) for node, c in weights.items() if c and not is_seen_zero(node)]


def _are_small(left: Node, right: Node) -> bool:
    return (
        isinstance(left, Written)
        and isinstance(right, Written)
        and left.size * right.size << min(left.order_bound, 4) <= _AT_ONCE
    )


def _settled(node: Node) -> Node:
    space = node.space
    return written(space, node.terms(space.coordinates)) if _are_small(*node.operands) else node


def product(left: Node, right: Node) -> Node:
    (a, left), (b, right), one = split_constant(left), split_constant(right), left.space.one
    if is_seen_zero(left) or is_seen_zero(right):
        return left.space.zero
    if one in (left, right):
        return scaled(a * b, right if left is one else left)
    return scaled(a * b, _settled(Product(left, right)))


def commutator(left: Node, right: Node) -> Node:
    """Return it divided by hbar."""
    (a, left), (b, right) = split_constant(left), split_constant(right)
    is_constant = any(node is left.space.one or is_seen_zero(node) for node in (left, right))
    if is_constant or are_known_to_commute(left, right):
        return left.space.zero
    return scaled(a * b, _settled(Commutator(left, right)))


def bracket(left: Node, right: Node) -> Node:
    """Return i/hbar times the commutator, which tends to the Poisson bracket."""
    return scaled(IMAGINARY_UNIT, commutator(left, right))


def multiplied(factors: Sequence[Node]) -> Node:
    """Return the product of one or more, as a shallow graph."""
    middle = len(factors) // 2
    return (
        product(multiplied(factors[:middle]), multiplied(factors[middle:]))
        if middle
        else factors[0]
    )


def symmetric_product(left: Node, right: Node) -> Node:
    half = ONE / 2
    return combination(left.space, [(half, product(left, right)), (half, product(right, left))])


def power(base: Node, exponent: int) -> Node:
    """The exponent is not negative."""
    check_limit("exponent", exponent)
    if exponent <= 1:
        return base if exponent else base.space.one
    half = power(base, exponent // 2)
    square = product(half, half)
    return product(base, square) if exponent % 2 else square


def undoing(space: QuantumSpace, element: GroupElement | None) -> Node:
    """Return the inverse of an element of the group."""
    return written(space, {element and element.inverse(): ONE})


def adjoint(node: Node) -> Node:
    """Return the formal adjoint, term by term. A reflection goes to the left, as its inverse."""
    space = node.space
    if not space.phase.domain.is_real(space.hbar):
        raise ValueError("an adjoint needs a real hbar")
    terms = (
        product(undoing(space, key), written(space, {None: space.quantisation.adjoint(symbol)}))
        for key, symbol in node.terms(space.coordinates).items()
    )
    return combination(space, ((1, term) for term in terms))

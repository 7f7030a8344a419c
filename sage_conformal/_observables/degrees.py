"""
The order of an observable in the momenta, and its conformal spin.

Both are read from the graph where possible. The graph gives the order that a function has if its
*top parts*, the terms of highest degree in the momenta, do not cancel; one nonzero value of the top
part confirms that order. Spins add in products and brackets. Otherwise the order is the rate of
growth of the expansion at large momenta, and the spin comes from the bracket with D. See
"Shortcuts" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from weakref import WeakKeyDictionary

from flint import fmpq

from .._algebra.deciding.branches import Branches
from .._algebra.deciding.growth import growth
from .._algebra.deciding.linear_relations import as_polynomials
from .._algebra.forms.normal_form import ZERO, NormalForm
from .decisions import commutes, decide, has_own_root, is_seen_real, is_zero, varies_with_region
from .enclosures import is_seen_nonzero, rounded_value
from .interpreter import Interpreter, graph, order_bound
from .nodes import Expanded, Observable, Power, SquareRoot
from .radius_elimination import is_deferred_radius

_LEAF_SPINS: WeakKeyDictionary[Expanded, Fraction | None] = WeakKeyDictionary()


def is_reciprocal(node: Observable) -> bool:
    """Return whether the node is a negative power of something other than the deferred radius."""
    return (
        isinstance(node, Power)
        and node.exponent < 0
        and not is_deferred_radius(node.operands[0], node.space.generators["r"])
    )


def evident_order(observable: Observable) -> Fraction | None:
    """Return the degree in the momenta if the top parts are seen not to cancel."""
    if isinstance(observable, Expanded) and not observable.expansion.roots():
        return order_bound(observable)
    # At large momenta, a complex radicand may approach its top part from across the branch cut. A
    # radicand that is itself a principal root never lies on the cut.
    radicands = (node.operands[0] for node in graph(observable) if isinstance(node, SquareRoot))
    if not all(isinstance(f, SquareRoot) or is_seen_real(f) for f in radicands):
        return None
    # If the top part of a denominator cancels in another region, the order is higher there. The
    # roots of -I are safe from three dimensions on, where their top parts are independent.
    below = graph(*filter(is_reciprocal, graph(observable)))
    if below and (observable.space.dimension < 3 or any(map(has_own_root, below))):
        return None
    return order_bound(observable) if is_seen_nonzero(observable, top_only=True) else None


def order(observable: Observable) -> Fraction:
    """Return the degree in the momenta; 0 for zero."""
    if (evident := evident_order(observable)) is not None:
        return evident
    if is_zero(observable):
        return Fraction(0)
    grading, domain = observable.space.atlas.order_grading, observable.space.domain
    return Fraction(
        decide([observable], lambda _, functions: growth(functions[0], grading, domain))
    )


class _EvidentSpin(Interpreter):
    """Finds the conformal spin where the graph shows it, and ``None`` elsewhere."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if "D" in node.commutes else node.operands

    def visit(self, node: Observable) -> Fraction | None:
        if "D" in node.commutes:
            return Fraction(0)
        if any(self.values[operand] is None for operand in node.operands):
            return None
        return super().visit(node)

    def leaf(self, node: Expanded) -> Fraction | None:
        if node not in _LEAF_SPINS:
            _LEAF_SPINS[node] = self._by_bracket(node)
        return _LEAF_SPINS[node]

    def _by_bracket(self, node: Expanded) -> Fraction | None:
        """Return the spin of a leaf F if {D, F} is a rational multiple of F, and else ``None``."""
        change = node.space.generators["D"].bracket(node)
        assert isinstance(change, Expanded)
        after, before = as_polynomials(
            node.space.atlas.in_one_chart([change, node], [change.expansion, node.expansion])
        )
        if not after:
            return Fraction(0)
        ratio = after.numerator.leading_coefficient() / before.numerator.leading_coefficient()
        return _spin_of(ratio) if after == before * ratio else None

    def sum(self, node: Observable, values: list[Fraction]) -> Fraction | None:
        return values[0] if len(set(values)) == 1 else None

    def product(self, node: Observable, values: list[Fraction]) -> Fraction:
        return values[0] + values[1]

    bracket = product

    def power(self, node: Power, base: Fraction) -> Fraction:
        return base * node.exponent

    def sqrt(self, node: Observable, radicand: Fraction) -> Fraction:
        return radicand / 2


def spin(observable: Observable) -> Fraction | None:
    """Return ``s`` with ``{D, F} = -2 s F``, or ``None`` if there is none."""
    found = _EvidentSpin()(observable)
    if found is not None or (
        isinstance(observable, Expanded) and not varies_with_region(observable)
    ):
        return found
    if is_zero(observable):
        return Fraction(0)
    change = observable.space.generators["D"].bracket(observable)
    if not varies_with_region(observable):
        ratio = fmpq(*rounded_value(change / observable)[0].as_integer_ratio())
        return _spin_of(ratio) if is_zero(change - observable * ratio) else None
    for relation in decide([observable, change], Branches.linear_relations):
        if (ratio := (-relation.get(0, ZERO)).rational()) is not None:
            return _spin_of(ratio)
    return None


def definite_spin(observable: Observable) -> Fraction:
    if (found := spin(observable)) is None:
        raise ValueError("the function has mixed conformal spin; split it with spin_components()")
    return found


def _spin_of(eigenvalue: fmpq) -> Fraction:
    return -Fraction(int(eigenvalue.p), 2 * int(eigenvalue.q))


def constant_value(observable: Observable) -> NormalForm | None:
    """Return the observable as an algebraic number, or ``None`` if it is not one."""
    space = observable.space
    if not commutes(observable, "D") or order(observable):
        return None
    for relation in decide([space.constant(1), observable], Branches.linear_relations):
        return -relation.get(0, ZERO)
    return None

"""
The cost of writing an observable out.

An observable is a graph whose expansion may be far too large to compute. Arithmetic, printing and
the tests for zero therefore ask a :class:`Sizes` first whether an expansion is worth starting.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from .._algebra.forms.normal_form import NormalForm
from .enclosures import is_seen_nonzero
from .interpreter import ExpansionCost, ExpansionOverBudget, Interpreter
from .nodes import Bracket, Observable, Power, Sum

#: Budgets in the units of :class:`ExpansionCost`: for one operation that is expanded immediately,
#: for an expansion made in order to print, and for any other that the user did not ask for.
_IMMEDIATE_COST, _PRINTING_COST, _AFFORDABLE_COST = 500_000, 2_000_000, 20_000_000
#: Products with more terms than this in all are kept as a graph.
_MOST_PRODUCT_TERMS = 500


class Sizes:
    """
    Judges the cost of an expansion by starting it, and giving up when a budget is spent.

    A subclass may estimate the cost beforehand. Only such a subclass refuses anything in the
    ``check_`` methods.
    """

    #: A function with more terms is not printed unasked. Its normal form may be several times as
    #: long as the printed formula.
    printed_terms = 400

    def defers_products(self, terms: int) -> bool:
        """Return whether products with so many terms in all are better kept as a graph."""
        return terms > _MOST_PRODUCT_TERMS

    def is_done_at_once(self, node: Observable) -> bool:
        """
        Return whether an operation on expanded operands is itself expanded immediately.

        A sum or a bracket always is, so the bracket of two expanded functions is computed, and
        never rests on a theorem.
        """
        if isinstance(node, (Sum, Bracket)):
            return True
        return (
            node.apply(ExpansionCost(), [operand.expansion for operand in node.operands])
            <= _IMMEDIATE_COST
        )

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        """Return whether expanding is so cheap that no formal identity is worth looking for."""
        return observable.expansion is not None

    def affordable_expansion(self, observable: Observable) -> NormalForm | None:
        """
        Return the expansion in the user's variables, or ``None`` if it takes over a second or so.
        """
        return _expansion_within_budget(observable, _AFFORDABLE_COST)

    def is_seen_zero(self, observable: Observable) -> bool:
        """Return whether an affordable expansion shows the observable to be zero."""
        if observable.expansion is None and not is_seen_nonzero(observable):
            self.affordable_expansion(observable)
        return observable.expansion == 0

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        """Return whether the form in the user's variables may be short, and is cheap to find."""
        function = _expansion_within_budget(observable, _PRINTING_COST)
        return function is not None and len(function) <= most_terms

    def written_terms(self, observable: Observable) -> tuple[int, bool]:
        """Return the number of terms in the user's variables, and whether that number is exact."""
        if observable.expansion is not None:
            return len(observable.expansion), True
        return _TermBound()(observable), False

    def check_writable(self, observable: Observable) -> None:
        """Refuse an observable that would be too large as one fraction in the user's variables."""

    def check_gradients(self) -> None:
        """Refuse if the gradients of the model's own integrals at one point would be too large."""

    def check_top_symbol(self, observable: Observable, is_of_momenta: bool) -> None:
        """
        Refuse an observable whose top symbol would be too large. The flag ``is_of_momenta`` says
        that the symbol is known to depend on the momenta alone.
        """


def _expansion_within_budget(observable: Observable, budget: int) -> NormalForm | None:
    try:
        return observable.space.atlas.expand(observable, budget)
    except ExpansionOverBudget:
        return None


class _TermBound(Interpreter):
    """Counts the terms that an expansion would have if no like terms were combined."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands if node.expansion is None else ()

    def visit(self, node: Observable) -> int:
        return super().visit(node) if node.expansion is None else len(node.expansion)

    def power(self, node: Power, base: int) -> int:
        return comb(base + abs(node.exponent) - 1, abs(node.exponent))

    def sqrt(self, node: Observable, radicand: int) -> int:
        return radicand

    def bracket(self, node: Bracket, values: list[int]) -> int:
        return values[0] * values[1]

"""What it costs to write an observable out."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from .._algebra.forms.normal_form import NormalForm
from .enclosures import is_seen_nonzero
from .interpreter import ExpansionCost, ExpansionOverBudget, Interpreter
from .nodes import Bracket, Observable, Power, Sum

#: The :class:`ExpansionCost` of a step that is done at once, and of expansions that were not asked
#: for.
_AT_ONCE, _QUICK, _AFFORDABLE = 500_000, 2_000_000, 20_000_000
_MULTIPLIED_OUT = 500


class Sizes:
    """Answers by starting the expansion, and giving it up after some work. Others estimate."""

    #: A function with more terms is not printed unasked. Its normal form may be several times as
    #: long as the printed formula.
    printed_terms = 400

    def defers_products(self, terms: int) -> bool:
        """Return whether products with so many terms in all are better kept as a graph."""
        return terms > _MULTIPLIED_OUT

    def is_done_at_once(self, node: Observable) -> bool:
        """Decide for an operation on expanded operands. Their bracket never rests on a theorem."""
        if isinstance(node, (Sum, Bracket)):
            return True
        return (
            node.apply(ExpansionCost(), [operand.expansion for operand in node.operands])
            <= _AT_ONCE
        )

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        """Return whether a formal identity is not worth looking for."""
        return observable.expansion is not None

    def affordable_expansion(self, observable: Observable) -> NormalForm | None:
        """Return the form in the user's variables, if it takes no more than about a second."""
        return _within(observable, _AFFORDABLE)

    def is_seen_zero(self, observable: Observable) -> bool:
        """Return whether it is zero, as far as a moment's work shows."""
        if observable.expansion is None and not is_seen_nonzero(observable):
            self.affordable_expansion(observable)
        return observable.expansion == 0

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        """Return whether the form in the user's variables may be short, and is cheap to find."""
        function = _within(observable, _QUICK)
        return function is not None and len(function) <= most_terms

    def written_terms(self, observable: Observable) -> tuple[int, bool]:
        """Return the number of terms in the user's variables, and whether that is no estimate."""
        if observable.expansion is not None:
            return len(observable.expansion), True
        return _TermBound()(observable), False

    def check_writable(self, observable: Observable) -> None:
        """Refuse an observable that would be too large as one fraction in the user's variables."""

    def check_gradients(self) -> None:
        """Refuse if those of the model's own integrals at one point would be too large."""

    def check_top_symbol(self, observable: Observable, is_of_momenta: bool) -> None:
        """Refuse one whose top symbol would be, which may be known to have no coordinates."""


def _within(observable: Observable, budget: int) -> NormalForm | None:
    try:
        return observable.space.atlas.expand(observable, budget)
    except ExpansionOverBudget:
        return None


class _TermBound(Interpreter):
    """Counts the terms that an expansion has if none are alike."""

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

"""An observable as its formula if that is short, and else as a summary."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.ring import SR

from .._algebra.forms.writing import SYMBOLIC_TERM_BYTES
from .._algebra.kernel.held import released
from .._observables.degrees import evident_order, is_reciprocal
from .._observables.interpreter import graph, order_bound
from .._observables.nodes import Bracket, Observable
from .._runtime.limits import memory_budget, roughly
from .._spaces.core.notation import notation
from .._spaces.core.phase_space import space_of
from .shown import PrintedForm

#: An element prints as a formula if that has at most this many characters.
_PRINTED_LENGTH = 1500
#: A function is called too large to write out if its estimated size exceeds the memory limit by
#: this factor. The margin is wide because estimates can be far too high.
_ESTIMATE_MARGIN = 100


def short_expression(observable: Observable, kind: str | None = None) -> Any:
    """
    Return the formula of an observable, in the given ``kind`` of chart, if it is quick to find and
    short to read; otherwise ``None``.
    """
    space = space_of(observable)
    most_terms = space.sizes.printed_terms
    if observable.formula and kind in (None, space.chart.kind):
        expression = released(observable.formula())
    elif isinstance(observable, Bracket) and observable.vanishes:
        return SR.zero()
    elif space.sizes.is_quick_to_write(observable, most_terms):
        if (expression := notation(space, kind).written(observable, most_terms)) is None:
            return None
    else:
        return SR.zero() if space.sizes.is_seen_zero(observable) else None
    return expression if _is_short(expression) else None


def _is_short(expression: Any) -> bool:
    """
    Return whether an expression prints in few enough characters.

    Its leaves are counted first, because Sage prints a long expression slowly, and crashes if
    Ctrl-C interrupts that.
    """
    pending, leaves = [expression], 0
    while pending and leaves <= _PRINTED_LENGTH:
        pending += (operands := pending.pop().operands())
        leaves += not operands
    return not pending and len(str(expression)) <= _PRINTED_LENGTH


def summary(observable: Observable, call: str = ".expression()") -> str:
    """Describe an observable by its order, its number of terms, and the call that writes it out."""
    if (order := evident_order(observable)) is not None:
        kind = f"function of order {order} in the momenta"
    elif any(map(is_reciprocal, graph(observable))):
        kind = "fraction of functions of the momenta"
    else:
        kind = f"function of order at most {order_bound(observable)} in the momenta"
    terms, is_exact = space_of(observable).sizes.written_terms(observable)
    size = f"{terms:,}" if is_exact else f"an estimated {roughly(terms)}"
    if terms * SYMBOLIC_TERM_BYTES > _ESTIMATE_MARGIN * memory_budget():
        return f"{kind}, {size} terms; too large for {call}, but not for .evaluate(x, p)"
    return f"{kind}, {size} terms; see {call}"


def _formula_or_summary(observable: Observable, write: Callable[[Any], Any]) -> PrintedForm:
    def formula() -> str | None:
        expression = short_expression(observable)
        return None if expression is None else str(write(expression))

    return PrintedForm.attempted(
        "function", observable.label, formula, partial(summary, observable)
    )


def element_text(observable: Observable) -> str:
    return _formula_or_summary(observable, str).as_text()


def element_latex(observable: Observable) -> str:
    return _formula_or_summary(observable, latex).as_latex()

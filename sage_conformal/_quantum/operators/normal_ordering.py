"""
Normal-ordered symbols of differential operators.

The symbol of an operator is the function of commuting x and P that results when all the momenta are
moved to the right. Leibniz's rule gives the symbol of a product. Throughout ``_quantum``, a
momentum in a symbol stands for P = i p = hbar d/dx, so that the expensive arithmetic is real.

Work is counted in the pairs of terms that are multiplied. A caller can set a budget, to try an
expansion and give it up if it turns out to be expensive.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count, groupby
from math import inf
from typing import Any

from flint import fmpq

from ..._algebra.forms.normal_form import ZERO, NormalForm, Operand, total
from ..._algebra.forms.symbols import Variable
from ..._classification.algebras.monomial_values import Exponents
from ..._runtime.deadlines import checkpoint

#: An expanded operator or a state, as a sum of nonzero functions times factors that do not commute
#: with them. The key is that factor: an element of the reflection group, or the exponent of r.
KeyedTerms = dict[Any, NormalForm]
Derivation = Callable[[NormalForm], NormalForm]

#: The overhead of the Python calls around one product, in pairs of terms.
_OVERHEAD = 200
_budget = ContextVar("budget", default=[inf])  # noqa: B039


class WorkBudgetExceeded(Exception):
    """A computation needs more work than its :func:`work_budget` allows."""


@contextmanager
def work_budget(work: float) -> Iterator[None]:
    """
    Raise :class:`WorkBudgetExceeded` before the block multiplies over ``work`` pairs of terms.
    """
    token = _budget.set([work])
    try:
        yield
    finally:
        _budget.reset(token)


def spend_work(work: float) -> None:
    """Charge work to the current budget, and check the time limit."""
    (left := _budget.get())[0] -= work
    if left[0] < 0:
        raise WorkBudgetExceeded
    checkpoint()


def sum_by_key(pairs: Iterable[tuple[Hashable, NormalForm]]) -> KeyedTerms:
    """Add up the functions that have the same key, and drop the sums that are zero."""
    groups = defaultdict(list)
    for key, function in pairs:
        groups[key].append(function)
    return {key: function for key, group in groups.items() if (function := total(group))}


def combine_terms(pairs: Iterable[tuple[Operand, KeyedTerms]]) -> KeyedTerms:
    """Return the sum of c T over the pairs (c, T), for constants c."""
    return sum_by_key((key, f * c) for c, terms in pairs for key, f in terms.items())


def derivative_terms(
    table: Mapping[Exponents, Any], derivations: Sequence[Callable[[Any], Any]], function: Any
) -> Iterator[Any]:
    """
    Yield the terms c_m D^m f of a differential operator applied to a function f.

    The ``table`` maps the exponents m of the ``derivations`` D to the coefficient c_m. Its keys are
    sorted, so that consecutive terms share their lower derivatives.
    """

    def terms(rows: Iterable[Exponents], index: int, f: Any) -> Iterator[Any]:
        if index == len(derivations):
            yield from (table[row] * f for row in rows)
            return
        reached = 0
        for exponent, group in groupby(rows, lambda row: row[index]):
            while reached < exponent:
                checkpoint()
                reached, f = reached + 1, derivations[index](f)
                if isinstance(f, NormalForm) and not f:
                    return
            yield from terms(group, index + 1, f)

    return terms(table, 0, function)


class Calculus:
    """
    The multiplication of normal-ordered symbols, given that [P_i, f] = hbar D_i(f) for the
    ``momenta`` P_i and the ``derivations`` D_i.
    """

    def __init__(
        self, momenta: Sequence[Variable], derivations: Sequence[Derivation], hbar: NormalForm
    ) -> None:
        self.momenta, self.derivations, self.hbar = momenta, derivations, hbar

    def product(
        self, left: NormalForm, right: NormalForm, has_zeroth_term: bool = True
    ) -> NormalForm:
        """
        Return the symbol of the product, sum_m hbar^m (d_P^m left)(d_x^m right)/m!.

        The term with m = 0 is left out unless ``has_zeroth_term`` is true.
        """
        return self._product(left, right, 0, has_zeroth_term)

    def _product(
        self, left: NormalForm, right: NormalForm, index: int, has_zeroth_term: bool
    ) -> NormalForm:
        if index == len(self.momenta):
            spend_work(has_zeroth_term * len(left) * len(right) + _OVERHEAD)
            return left * right if has_zeroth_term else ZERO
        terms = []
        for k in count(1):
            terms.append(self._product(left, right, index + 1, has_zeroth_term or k > 1))
            if not (left := left.derivative(self.momenta[index])):
                break
            if not (right := self.derivations[index](right)):
                break
            if len(left) < len(right):
                left = left * (self.hbar / k)
            else:
                right = right * (self.hbar / k)
        return total(terms)

    def reordered(self, symbol: NormalForm, share: fmpq | int) -> NormalForm:
        """
        Return exp(share hbar d_P d_x) applied to a symbol, which changes its ordering.

        A ``share`` of 1/2 turns a Weyl symbol into a normal-ordered one. A ``share`` of -1 turns a
        normal-ordered symbol into the symbol with the momenta on the left.
        """
        terms = [symbol]
        while terms[-1]:
            checkpoint()
            pairs = zip(self.momenta, self.derivations, strict=True)
            change = total(derive(terms[-1].derivative(p)) for p, derive in pairs)
            terms.append(change * (self.hbar * share / len(terms)))
        return total(terms)

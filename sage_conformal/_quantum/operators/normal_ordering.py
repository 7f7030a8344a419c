"""
Normal-ordered symbols of differential operators.

Inside this folder a momentum stands for P = i p = hbar d/dx, so that the heavy work is real.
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
from ..._runtime.deadlines import checkpoint

#: Nonzero functions, each by a factor that does not commute with it: a group element, or a power
#: of the radius.
Terms = dict[Any, NormalForm]
Exponents = tuple[int, ...]
Derivation = Callable[[NormalForm], NormalForm]

#: The pairs of terms that take as long as the calls around one product.
_OVERHEAD = 200
_budget = ContextVar("budget", default=[inf])  # noqa: B039


class OverBudget(Exception):
    pass


@contextmanager
def within(work: float) -> Iterator[None]:
    """Raise :class:`OverBudget` before the block has multiplied that many pairs of terms."""
    token = _budget.set([work])
    try:
        yield
    finally:
        _budget.reset(token)


def spend(work: float) -> None:
    (left := _budget.get())[0] -= work
    if left[0] < 0:
        raise OverBudget
    checkpoint()


def gathered(pairs: Iterable[tuple[Hashable, NormalForm]]) -> Terms:
    groups = defaultdict(list)
    for key, function in pairs:
        groups[key].append(function)
    return {key: function for key, group in groups.items() if (function := total(group))}


def combined(pairs: Iterable[tuple[Operand, Terms]]) -> Terms:
    """Return a linear combination with constant coefficients."""
    return gathered((key, f * c) for c, terms in pairs for key, f in terms.items())


def applied(
    table: Mapping[Exponents, Any], derivations: Sequence[Callable[[Any], Any]], function: Any
) -> Iterator[Any]:
    """Yield each coefficient in a sorted table times that derivative of a function."""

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
    """Symbols in ``momenta`` that commute with a function to ``hbar`` times its derivations."""

    def __init__(
        self, momenta: Sequence[Variable], derivations: Sequence[Derivation], hbar: NormalForm
    ) -> None:
        self.momenta, self.derivations, self.hbar = momenta, derivations, hbar

    def product(self, left: NormalForm, right: NormalForm, has_first: bool = True) -> NormalForm:
        """Return sum_m hbar^m (d_P^m left)(d_x^m right)/m!, with or without its first term."""
        return self._product(left, right, 0, has_first)

    def _product(
        self, left: NormalForm, right: NormalForm, index: int, has_first: bool
    ) -> NormalForm:
        if index == len(self.momenta):
            spend(has_first * len(left) * len(right) + _OVERHEAD)
            return left * right if has_first else ZERO
        terms = []
        for k in count(1):
            terms.append(self._product(left, right, index + 1, has_first or k > 1))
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
        Apply exp(share hbar d_P d_x). With 1/2, a Weyl symbol becomes a normal one; with -1, a
        normal one gets its momenta on the left.
        """
        terms = [symbol]
        while terms[-1]:
            checkpoint()
            pairs = zip(self.momenta, self.derivations, strict=True)
            change = total(derive(terms[-1].derivative(p)) for p, derive in pairs)
            terms.append(change * (self.hbar * share / len(terms)))
        return total(terms)

"""Factorizations whose factors may be powers themselves, such as e^x."""

from __future__ import annotations

from typing import Any

from sage.misc.latex import latex
from sage.structure.factorization import Factorization


class BracketedFactorization(Factorization):
    """A factorization that prints its compound factors in brackets, and pickles as Sage's own."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Factorization, (list(self), self.unit(), False, False, False)

    def _shown(self) -> list[tuple[Any, Any, bool]]:
        powers = [*[(self.unit(), 1)] * (self.unit() != 1 or not self), *self]
        return [(f, exponent, repr(f).replace("_", "").isalnum()) for f, exponent in powers]

    def _repr_(self) -> str:
        return " * ".join(
            (f"{f}" if is_name else f"({f})") + f"^{e}" * (e != 1)
            for f, e, is_name in self._shown()
        )

    __repr__ = _repr_

    def _latex_(self) -> str:
        return r" \cdot ".join(
            (f"{{{latex(f)}}}" if is_name else rf"\left({latex(f)}\right)") + f"^{{{e}}}" * (e != 1)
            for f, e, is_name in self._shown()
        )

"""Ideals of relations and tables of brackets, as text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.ring import SR

from .._algebra.normal_form import NormalForm
from .._algebra.writing import to_symbolic
from .typesetting import aligned, latex_text

#: The nonzero coefficients of a polynomial, by their exponents.
Terms = Mapping[tuple[int, ...], NormalForm]

#: Terms of a typeset polynomial on one line, and in all.
_TERMS_PER_LINE = 4
_SHOWN_TERMS = 80


def _latex_name(name: str) -> str:
    if name == "I":
        return r"\mathcal{I}"
    letter, index = name[0], name[1:].strip("_")
    if not letter.isupper() or not index:
        return str(latex(SR.symbol(name)))
    return rf"{letter}_{{\mathrm{{{re.sub('_+', ',', index)}}}}}"


def _typeset(names: Sequence[str], polynomial: Terms) -> str:
    """Write a polynomial for the right-hand column of an ``aligned`` environment."""
    if len(polynomial) > _SHOWN_TERMS:
        return latex_text(f"(a polynomial of {len(polynomial)} terms)")
    terms: list[str] = []
    for row in sorted(polynomial, reverse=True):
        number = to_symbolic(polynomial[row])
        factors = " ".join(
            _latex_name(name) if e == 1 else f"{{{_latex_name(name)}}}^{{{e}}}"
            for name, e in zip(names, row, strict=True)
            if e
        )
        text = str(latex(number)) if len(polynomial[row]) == 1 else rf"\left({latex(number)}\right)"
        text = {"1": "", "-1": "-"}.get(text, text + r"\,") + factors if factors else text
        terms.append(text if text.startswith("-") or not terms else "+ " + text)
    lines = [
        " ".join(terms[i : i + _TERMS_PER_LINE]) for i in range(0, len(terms), _TERMS_PER_LINE)
    ]
    return r" \\ &\quad ".join(lines) or "0"


def _relation_rows(names: Sequence[str], relations: Sequence[Terms]) -> list[str]:
    return [f"0 &= {_typeset(names, polynomial)}" for polynomial in relations]


def ideal_text(ideal: Any, status: str) -> str:
    return f"Ideal ({', '.join(map(str, ideal.gens()))}) of {ideal.ring()} ({status})"


def ideal_latex(names: Sequence[str], relations: Sequence[Terms], status: str) -> str:
    remark = latex_text(f"({'' if relations else 'no relations; '}{status})")
    return aligned([*_relation_rows(names, relations), "&" + remark])


def algebra_text(
    orders: Mapping[str, Any],
    brackets: Mapping[tuple[str, str], Any],
    relations: Sequence[Any],
    remarks: Sequence[str],
) -> str:
    """The brackets and the relations are Sage polynomials."""

    def shown(polynomial: Any) -> str:
        size = len(polynomial.dict())
        return str(polynomial) if size <= _SHOWN_TERMS else f"(a polynomial of {size} terms)"

    lines = [
        f"Poisson algebra with generators {', '.join(orders)} of orders "
        f"{', '.join(map(str, orders.values()))}"
    ]
    lines += [f"  {{{a}, {b}}} = {shown(value)}" for (a, b), value in brackets.items() if value]
    lines += [f"  0 = {shown(relation)}" for relation in relations if relation]
    return "\n".join([*lines, " ".join(remarks)])


def algebra_latex(
    names: Sequence[str],
    table: Mapping[tuple[int, int], Terms],
    relations: Sequence[Terms],
    remarks: Sequence[str],
) -> str:
    rows = [
        rf"\{{{_latex_name(names[i])}, {_latex_name(names[j])}\}} &= {_typeset(names, polynomial)}"
        for (i, j), polynomial in table.items()
        if polynomial
    ]
    return aligned(
        [*rows, *_relation_rows(names, relations), *("&" + latex_text(r) for r in remarks)]
    )

"""
Ideals of relations and tables of brackets, as text and as LaTeX.

The variables of each polynomial are the generators of an algebra, followed by parameters. An
argument ``generator_count`` says how many of them are generators. An argument ``call`` is the
method that the reader is referred to when a polynomial is too long to show.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from math import inf
from textwrap import wrap
from typing import Any, NamedTuple

from sage.misc.latex import latex

from .._algebra.forms.normal_form import ONE, NormalForm
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.names import latex_text, sage_symbol
from .results import counted
from .typesetting import aligned

#: The nonzero coefficients of a polynomial, by their exponents.
TermsByExponents = Mapping[tuple[int, ...], NormalForm]

#: The number of terms on one line of a typeset polynomial.
_TERMS_PER_LINE = 4
#: A polynomial with more terms than this may be replaced by a note on its size.
_SHOWN_TERMS = 80
#: An algebra is printed as a summary if it has more brackets and relations than the first number,
#: or more terms in all than the second.
_SHOWN_ROWS, _SHOWN_TOTAL = 40, 600
_LINE_LENGTH = 90
_BRACKETS, _RELATIONS, _CHANGE = ".brackets()", ".relations().gens()", ".change_of_generators()"
_IN_THE_ORIGINAL = "In terms of the original generators:"


class AlgebraKind(NamedTuple):
    """The name of a kind of algebra, and templates for a bracket as text and as LaTeX."""

    noun: str
    text: str
    latex: str


POISSON = AlgebraKind("Poisson algebra", "{%s, %s}", r"\{%s, %s\}")
OPERATORS = AlgebraKind("Operator algebra", "i/hbar*[%s, %s]", r"\frac{i}{\hbar} [%s, %s]")


def _latex_name(name: str) -> str:
    if name == "I":
        return r"\mathcal{I}"
    letter, index = name[0], name[1:].strip("_")
    if not letter.isupper() or not index:
        return str(latex(sage_symbol(name)))
    return rf"{letter}_{{\mathrm{{{re.sub('_+', ',', index)}}}}}"


def generator_label(name: str) -> tuple[str, str]:
    return name, _latex_name(name)


def _polynomial_latex(
    names: Sequence[str],
    polynomial: TermsByExponents,
    call: str = "",
    replaced: Collection[str] = (),
) -> str:
    """
    Write a polynomial for the right-hand column of an ``aligned`` environment.

    The names in ``replaced`` are marked as old: new generators have taken those names.
    """

    def symbol(name: str) -> str:
        return (
            rf"{{{_latex_name(name)}}}^{{\mathrm{{old}}}}"
            if name in replaced
            else _latex_name(name)
        )

    if len(polynomial) > _SHOWN_TERMS:
        return latex_text(_too_long(len(polynomial), call))
    terms: list[str] = []
    for row in sorted(polynomial, reverse=True):
        number = to_symbolic(polynomial[row])
        factors = " ".join(
            symbol(name) if e == 1 else f"{{{symbol(name)}}}^{{{e}}}"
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


def _too_long(terms: int, call: str) -> str:
    return f"(a polynomial of {terms:,} terms; see {call})"


def _solved_term(
    rows: Collection[Sequence[int]], generator_count: int, highest: float
) -> Sequence[int] | None:
    """
    Return the exponents of the term for which a relation can be solved, or ``None``.

    The ``rows`` are the exponents of all its terms. The chosen term is a pure power g^e of a
    generator that occurs in no other term, with e at most ``highest``. The least e is preferred,
    and then the last generator.
    """
    powers = []
    for index in range(generator_count):
        first, *others = [row for row in rows if row[index]] or [()]
        if first and not others and sum(first) == first[index] <= highest and len(rows) > 1:
            powers.append((first[index], -index, first))
    return min(powers)[2] if powers else None


def _relation_text(
    relation: Any, generator_count: int, highest: float, shown: Callable[[Any], str] = str
) -> str | None:
    """Return a relation as ``g^e = ...``, or ``None`` if :func:`_solved_term` finds no term."""
    terms = {tuple(row): c for row, c in relation.dict().items()}
    if (row := _solved_term(terms, generator_count, highest)) is None:
        return None
    power = relation.parent()({row: 1})
    return f"{power} = {shown(power - relation / terms[tuple(row)])}"


def relation_line(relation: Any, generator_count: int, shown: Callable[[Any], str] = str) -> str:
    """Return a relation solved for a power of a generator if possible, and else as ``0 = ...``."""
    return _relation_text(relation, generator_count, inf, shown) or f"0 = {shown(relation)}"


def _relation_rows(
    names: Sequence[str], generator_count: int, relations: Sequence[TermsByExponents], call: str
) -> list[str]:
    rows = []
    for terms in relations:
        left, right = "0", terms
        if (row := _solved_term(terms, generator_count, inf)) is not None:
            left, scale = _polynomial_latex(names, {tuple(row): ONE}), -terms[tuple(row)]
            right = {other: c / scale for other, c in terms.items() if other != row}
        rows.append(f"{left} &= {_polynomial_latex(names, right, call)}")
    return rows


def relations_text(relations: Sequence[Any], generator_count: int) -> str:
    """Return the relations on one line, each solved for a generator that occurs linearly if any."""
    return ", ".join(_relation_text(f, generator_count, 1) or str(f) for f in relations)


def relations_summary(relations: Collection[TermsByExponents]) -> str:
    terms = sum(map(len, relations))
    return f"{counted(len(relations), 'relation')} with {terms:,} terms; see .gens()"


def relations_statement(status: str, remark: str) -> str:
    return f"The relations are {status}. {remark}".strip()


def ideal_latex(
    names: Sequence[str],
    generator_count: int,
    relations: Sequence[TermsByExponents],
    status: str,
    remark: str,
) -> str:
    words = [f"({'' if relations else 'no relations; '}{status})", remark]
    return aligned(
        [*_relation_rows(names, generator_count, relations, ".gens()"), *_text_rows(words)]
    )


def _text_rows(paragraphs: Sequence[str]) -> list[str]:
    return ["&" + latex_text(line) for text in paragraphs for line in wrap(text, _LINE_LENGTH)]


def is_large(polynomials: Collection[TermsByExponents]) -> bool:
    sizes = [len(polynomial) for polynomial in polynomials if polynomial]
    return len(sizes) > _SHOWN_ROWS or sum(sizes) > _SHOWN_TOTAL


def _heading(kind: AlgebraKind, orders: Mapping[str, Any]) -> str:
    return (
        f"{kind.noun} with generators {', '.join(orders)} of orders "
        f"{', '.join(map(str, orders.values()))}"
    )


def algebra_summary(
    kind: AlgebraKind,
    orders: Mapping[str, Any],
    table: Collection[TermsByExponents],
    relations: Collection[TermsByExponents],
    remarks: Sequence[str],
) -> list[str]:
    """Return the lines of the summary that is printed in place of a large algebra."""
    brackets = counted(sum(map(bool, table)), "nonzero bracket")
    terms = sum(map(len, [*table, *relations]))
    size = f"{brackets} and {counted(len(relations), 'relation')}, with {terms:,} terms in all"
    paragraphs = [_heading(kind, orders), f"It has {size}; see .table().", " ".join(remarks)]
    return [line for text in paragraphs for line in wrap(text, _LINE_LENGTH)]


def summary_latex(lines: Sequence[str]) -> str:
    return aligned(_text_rows(lines))


def algebra_text(
    kind: AlgebraKind,
    orders: Mapping[str, Any],
    brackets: Mapping[tuple[str, str], Any],
    relations: Sequence[Any],
    change: Mapping[str, Any],
    remarks: Sequence[str],
    is_abridged: bool,
) -> str:
    """
    Return the generators, the nonzero brackets and the relations of an algebra as text.

    The ``brackets``, the ``relations`` and the ``change`` of generators are Sage polynomials.
    """

    def shown(polynomial: Any, call: str = _RELATIONS) -> str:
        size = len(polynomial.exponents())
        return _too_long(size, call) if is_abridged and size > _SHOWN_TERMS else str(polynomial)

    lines = [_heading(kind, orders)]
    lines += [f"  {kind.text % pair} = {shown(f, _BRACKETS)}" for pair, f in brackets.items() if f]
    lines += ["  " + relation_line(f, len(orders), shown) for f in relations if f]
    lines.append(" ".join(remarks))
    if moved := {name: f for name, f in change.items() if str(f) != name}:
        old = partial(re.compile(rf"\b({'|'.join(moved)})\b").sub, r"\1_old")
        lines += [
            _IN_THE_ORIGINAL,
            *(f"  {name} := {old(shown(f, _CHANGE))}" for name, f in moved.items()),
        ]
    return "\n".join(lines)


def algebra_latex(
    kind: AlgebraKind,
    names: Sequence[str],
    generator_count: int,
    table: Mapping[tuple[int, int], TermsByExponents],
    relations: Sequence[TermsByExponents],
    change: Sequence[TermsByExponents],
    remarks: Sequence[str],
) -> str:
    symbols = list(map(_latex_name, names))
    rows = [
        f"{kind.latex % (symbols[i], symbols[j])} &= {_polynomial_latex(names, terms, _BRACKETS)}"
        for (i, j), terms in table.items()
        if terms
    ]
    rows += _relation_rows(names, generator_count, relations, _RELATIONS)
    rows += _text_rows(remarks)
    pairs = zip(names, change, strict=False)
    if moved := {name: f for name, f in pairs if _polynomial_latex(names, f) != _latex_name(name)}:
        rows += _text_rows([_IN_THE_ORIGINAL])
        rows += (
            f"{_latex_name(name)} &:= {_polynomial_latex(names, f, _CHANGE, moved)}"
            for name, f in moved.items()
        )
    return aligned(rows)

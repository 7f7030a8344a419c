"""Printing an operator: as a sum of terms with the momenta on the right, or as a summary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.writing import as_factors, to_symbolic
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Expressions
from ..._display.shown import PrintedForm
from ..._observables.nodes import Label
from ..._reflection.elements import elements
from ..operators.leaves import ConformalGenerator
from ..operators.nodes import Node, cheap_terms, split_constant
from .decisions import evident_order

#: An operator prints as a formula within three limits: on the pairs of terms that its expansion
#: multiplies, on the terms of the result, and on the characters of the text.
_PRINTED_WORK, _PRINTED_TERMS, _PRINTED_LENGTH = 200_000, 400, 1500


class PrintedTerm(NamedTuple):
    coefficient: Any
    #: The momenta of the term, with their exponents.
    powers: Sequence[tuple[Any, int]] = ()
    #: The equations of the mirrors whose reflections stand on the right, and so act first.
    mirrors: Sequence[Any] = ()


def terms_of(node: Node) -> list[PrintedTerm]:
    space = node.space
    if (named := _in_all_coordinates(node)) is not None:
        return named
    frame, chart, found = space.coordinate_frame, space.phase.chart, []
    for key, symbol in sorted(
        node.terms(frame).items(), key=lambda pair: (len(w := pair[0].word if pair[0] else ()), w)
    ):
        mirrors = [_equation(node, index) for index in (key.word if key else ())]
        rows = by_exponents(symbol, frame.calculus.momenta)
        for row in sorted(rows, key=lambda row: (sum(row), row), reverse=True):
            powers = [(p.symbol, e) for p, e in zip(frame.calculus.momenta, row, strict=True) if e]
            found.append(
                PrintedTerm(chart.write(rows[row] * IMAGINARY_UNIT ** sum(row)), powers, mirrors)
            )
    return found


def _equation(node: Node, mirror: int) -> Any:
    model = node.space.calogero
    root = elements(model.group).mirrors[mirror].root
    return dot(list(map(to_symbolic, root)), [v.symbol for v in model.chart.coordinates])


def _in_all_coordinates(node: Node) -> list[PrintedTerm] | None:
    """
    Return the terms of H, D or K of a Calogero model as a paper writes them, in all the
    coordinates. Return ``None`` for any other operator.
    """
    space, (factor, unscaled) = node.space, split_constant(node)
    if (
        not (isinstance(unscaled, ConformalGenerator) and unscaled.is_chart_polynomial)
        or unscaled.name == "I"
    ):
        return None
    chart, group = space.calogero.chart, space.calogero.group
    x, p = ([v.symbol for v in variables] for variables in (chart.coordinates, chart.momenta))

    def times(constant: NormalForm) -> Any:
        return as_factors(factor * constant)

    if unscaled.name == "K":
        return [PrintedTerm(as_factors(factor / 2) * dot(x, x))]
    if unscaled.name == "iD":
        terms = [
            PrintedTerm(times(IMAGINARY_UNIT) * a, [(b, 1)]) for a, b in zip(x, p, strict=True)
        ]
        return [*terms, PrintedTerm(times(space.hbar * group.rank / 2))]
    pairs = zip(group.orbits, space.calogero_quantisation.strengths, strict=True)
    potential = (
        PrintedTerm(times(c / 2) * part.inverse_squares(k, x[block], Expressions()))
        for (part, block, k), c in pairs
        if c
    )
    return [*(PrintedTerm(as_factors(factor / 2), [(b, 2)]) for b in p), *potential]


def _joined(terms: Sequence[PrintedTerm], write: Callable[[Any], str], is_latex: bool) -> str:
    pieces: list[str] = []
    for coefficient, powers, mirrors in terms:
        text = write(coefficient)
        factors = [
            *(write(p**e) for p, e in powers),
            *((rf"s_{{{write(wall)}}}" if is_latex else f"s[{wall}]") for wall in mirrors),
        ]
        if factors and (
            SR(coefficient).operator() is add_vararg or (coefficient.is_numeric() and " " in text)
        ):
            text = rf"\left({text}\right)" if is_latex else f"({text})"
        rest = (" " if is_latex else "*").join(factors)
        if factors:
            text = {"1": "", "-1": "-"}.get(text, text + (r" \, " if is_latex else "*")) + rest
        pieces.append(text if not pieces else f"- {text[1:]}" if text[0] == "-" else f"+ {text}")
    return " ".join(pieces) or "0"


def whole_latex(node: Node) -> str:
    return _joined(terms_of(node), lambda f: str(latex(f)), True)


def _short_terms(node: Node) -> list[PrintedTerm] | None:
    if (terms := _in_all_coordinates(node)) is None:
        expansion = cheap_terms(node, node.space.coordinate_frame, _PRINTED_WORK)
        if expansion is None or sum(map(len, expansion.values())) > _PRINTED_TERMS:
            return None
        terms = terms_of(node)
    return terms if len(_joined(terms, str, False)) <= _PRINTED_LENGTH else None


def _operator_summary(node: Node) -> str:
    order = evident_order(node)
    size = f"at most {node.order_bound}" if order is None else order
    call = ".to_latex()" if node.has_reflections else ".expression()"
    return f"operator of order {size}; apply it to a function, or see {call}"


def _shown_operator(
    node: Node, label: Label | None, write: Callable[[Any], str], is_latex: bool
) -> PrintedForm:
    def formula() -> str | None:
        terms = _short_terms(node)
        return None if terms is None else _joined(terms, write, is_latex)

    return PrintedForm.attempted("operator", label, formula, partial(_operator_summary, node))


def operator_text(node: Node, label: Label | None) -> str:
    return _shown_operator(node, label, str, False).as_text()


def operator_latex(node: Node, label: Label | None) -> str:
    return _shown_operator(node, label, lambda f: str(latex(f)), True).as_latex()

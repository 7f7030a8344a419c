"""Multiplets, ranks and lists of integrals, as text and as LaTeX."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sage.misc.latex import latex

from .._algebra.kernel.names import latex_text
from .._multiplets.coefficients import AngularCoefficients
from .._multiplets.labels import component_name
from .._spaces.core.notation import has_angles
from .._stored import UNCHECKED
from .elements import short_expression, summary
from .typesetting import aligned

#: A multiplet with more components is typeset as a summary.
TYPESET_COMPONENTS = 9
_LINE_LENGTH = 90


def multiplet_latex(multiplet: AngularCoefficients) -> str:
    """Typeset the components of a multiplet, in angles if the system has spherical coordinates."""
    if len(multiplet.c) > TYPESET_COMPONENTS:
        spin, count = Fraction(multiplet.two_s, 2), len(multiplet.c)
        return latex_text(f"Multiplet of spin {spin}, {count} components; see f[m].expression()")
    rows, kind = [], "spherical" if has_angles(multiplet.space) else None
    call = ".expression('spherical')" if kind else ".expression()"
    for k in range(len(multiplet.c)):
        component = multiplet.component(k)
        formula = short_expression(component, kind)
        shown = (
            "&: " + latex_text(summary(component, call))
            if formula is None
            else f"&= {latex(formula)}"
        )
        rows.append(f"{component_name(multiplet.two_s, k)[1]} {shown}")
    return aligned(rows)


def rank_text(rank: int, is_proved: bool, is_checked: bool) -> str:
    if not is_checked:
        return f"{rank} ({UNCHECKED})"
    return f"{rank}" if is_proved else f"{rank} (proved as a lower bound; probably exact)"


def _with_notes(
    elements: Sequence[Any], origins: Sequence[tuple[str, str]]
) -> list[tuple[Any, str]]:
    """Pair each element with a note on how it was built, which is empty if that is unknown."""
    if len(origins) != len(elements):
        return [(element, "") for element in elements]
    return [(f, f"  ({recipe})") for f, (_, recipe) in zip(elements, origins, strict=True)]


def integrals_text(
    elements: Sequence[Any], origins: Sequence[tuple[str, str]], statement: str
) -> str:
    rows = [f"{element!r}{note}" for element, note in _with_notes(elements, origins)]
    return _listed(rows, statement)


def integrals_latex(
    elements: Sequence[Any], origins: Sequence[tuple[str, str]], statement: str
) -> str:
    rows = [rf"& {latex(f)} \quad {latex_text(note)}" for f, note in _with_notes(elements, origins)]
    return with_statement(rows, statement)


def named_text(named: Mapping[str, Any], statement: str) -> str:
    rows = (f"{name!r}: {element!r}" for name, element in named.items())
    return _listed(rows, statement, "{}")


def named_latex(named: Mapping[str, Any], statement: str) -> str:
    rows = [f"{latex_text(str(name))} &= {latex(element)}" for name, element in named.items()]
    return with_statement(rows, statement)


def counted(count: int, noun: str = "integral") -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def primes_text(primes: Sequence[tuple[Sequence[Any], int]], statement: str) -> str:
    """List prime ideals, each given by its generators and the number of its integrals."""
    rows = (f"({', '.join(map(str, prime))}): {counted(count)}" for prime, count in primes)
    return _listed(rows, statement)


def primes_latex(primes: Sequence[tuple[Sequence[Any], int]], statement: str) -> str:
    rows = [
        rf"& {' = '.join(map(latex, prime))} = 0 \quad {latex_text(counted(count))}"
        for prime, count in primes
    ]
    return with_statement(rows, statement)


def table_text(rows: Sequence[Sequence[str]], statement: str) -> str:
    """Align a table whose first row has the headings. A column with no entries is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    padded = ([cell.ljust(max(map(len, column))) for cell in column] for column in columns)
    lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    if len(rows) == 1:
        lines = ["There are no entries."]
    return "\n".join([*lines, textwrap.fill(statement, _LINE_LENGTH)])


def _listed(rows: Iterable[str], statement: str, brackets: str = "[]") -> str:
    body = ",\n ".join(rows)
    return f"{brackets[0]}{body}{brackets[1]}\n{textwrap.fill(statement, _LINE_LENGTH)}"


def with_statement(rows: list[str], statement: str) -> str:
    return aligned(
        rows + ["& " + latex_text(line) for line in textwrap.wrap(statement, _LINE_LENGTH)]
    )

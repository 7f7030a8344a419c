"""The paper's names for its integrals, in plain text and in LaTeX."""

from __future__ import annotations

from fractions import Fraction

from .._observables.nodes import Label


def _halved_index(doubled: int) -> tuple[str, Fraction]:
    """Return ``doubled/2`` as the text of an index, in parentheses if needed, and as a fraction."""
    value = Fraction(doubled, 2)
    return (str(value) if value.denominator == 1 and value >= 0 else f"({value})"), value


def _indexed(text: str, latex: str, lower: list[int], upper: int | None = None) -> Label:
    """Return a letter with subscripts and a superscript, which are given as twice their values."""
    below = ",".join(str(Fraction(doubled, 2)) for doubled in lower)
    text += "_" + (_halved_index(lower[0])[0] if len(lower) == 1 else f"({below})")
    latex += f"_{{{below}}}"
    if upper is None:
        return text, latex
    return f"{text}^{_halved_index(upper)[0]}", f"{latex}^{{{_halved_index(upper)[1]}}}"


def conformal_name(two_s: int, descent: int = 0) -> Label:
    text, latex = _indexed("I", "I", [two_s])
    return (f"{text}^({descent})", f"{latex}^{{({descent})}}") if descent else (text, latex)


def component_name(two_s: int, k: int, is_rotated: bool = False) -> Label:
    return _indexed(*(("f~", r"\tilde f") if is_rotated else ("f", "f")), [two_s, 2 * k - two_s])


def linear_name(two_s: int) -> Label:
    return _indexed("J", r"\mathcal{J}", [two_s])


def bilinear_name(two_s: int, j: int) -> Label:
    return _indexed("J", r"\mathcal{J}", [two_s], 2 * j - two_s)


def blend_name(first: int, second: int, two_s: int) -> Label:
    return _indexed("F", r"\mathcal{F}", [first] if first == second else [first, second], two_s)

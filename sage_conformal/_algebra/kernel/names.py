r"""
Names as people write them, such as ``\beta``, ``p_{u}`` or ``lambda``, and their safe forms.

A name is *plain* if it is an ASCII identifier that starts with a letter and is no Python keyword.
Keyword arguments and the variables of Sage's rings need plain names.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from keyword import iskeyword
from typing import Any

from sage.misc.latex import common_varnames, latex_variable_name
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.function_factory import function_factory
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

_LETTERS = {
    *common_varnames,
    "ell",
    "hbar",
    *(f"var{g}" for g in ["epsilon", "theta", "pi", "rho", "sigma", "phi"]),
}
#: The unknown function that was last typed under each name. The object itself is kept, because Sage
#: tells functions of one name apart by their LaTeX and their number of arguments.
_FUNCTIONS: dict[str, Any] = {}


def plain_name(name: str) -> str:
    """Return the plain form of a name, made of ASCII letters, digits and underscores."""
    if not (name.isascii() and name.isidentifier()):
        spelled = "".join(map(_spelled, unicodedata.normalize("NFKC", name.replace("'", "_prime"))))
        name = re.sub(r"[^A-Za-z0-9]+", "_", spelled).strip("_")
    return name + "_" * iskeyword(name) if name[:1].isalpha() else "v" + name


def plain_names(names: Sequence[str]) -> list[str]:
    """Return distinct plain forms of ``names``. A plain name is kept where it first occurs."""
    found: list[str] = []
    for name in names:
        plain = plain_name(name)
        while plain in found or (plain != name and plain in names):
            plain += "_"
        found.append(plain)
    return found


def _spelled(character: str) -> str:
    """Return a character in ASCII; a Greek letter, for example, becomes its English name."""
    if character.isascii():
        return character
    title = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    word = title.split(" WITH ")[0].rpartition(" ")[2]
    return word.capitalize() if "CAPITAL" in title else word.lower()


def sage_symbol(name: str) -> Any:
    """
    Return Sage's symbol with this name.

    If the name is no ASCII identifier and the user gave it no LaTeX, the symbol gets LaTeX that
    typesets the name and runs no other command.
    """
    if (name.isidentifier() and name.isascii()) or _own_latex(name):
        return SR.symbol(name)
    return SR.symbol(name, latex_name=_safe_latex(name))


def _own_latex(name: str) -> str | None:
    """Return the LaTeX that was given to a symbol, if any. Sage prints such LaTeX in braces."""
    shown = SR.symbols[name]._latex_() if name in SR.symbols else ""
    return shown[1:-1] if shown.startswith("{") and shown != latex_variable_name(name) else None


def latex_names(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return the LaTeX that was given to the symbols and unknown functions among some names."""
    ordered = sorted(names)
    functions = {name: _FUNCTIONS[name]._latex_() for name in ordered if name in _FUNCTIONS}
    return {
        "symbols": {name: own for name in ordered if (own := _own_latex(name))},
        "functions": {name: own for name, own in functions.items() if own != name},
    }


def restore_latex_names(stored: Mapping[str, Mapping[str, str]]) -> None:
    """
    Give symbols and functions the LaTeX that :func:`latex_names` recorded.

    LaTeX that the user has chosen in this process is kept.
    """
    for name, own in stored.get("symbols", {}).items():
        if not _own_latex(name):
            SR.symbol(name, latex_name=own)
    for name, own in stored.get("functions", {}).items():
        if name not in _FUNCTIONS:
            _FUNCTIONS[name] = function_factory(name, latex_name=own)


def unknown_function(expression: Any) -> tuple[str, list[int]] | None:
    """
    Recognise an unknown function such as ``V(x, y)``, or a derivative of one.

    Return its name and the order of differentiation in each argument, or ``None`` for any other
    expression. The function is remembered for :func:`sage_function`.
    """
    operation, by = expression.operator(), []
    if isinstance(operation, FDerivativeOperator):
        operation, by = operation.function(), list(operation.parameter_set())
    if not isinstance(operation, SymbolicFunction) or hasattr(operation, "_derivative_"):
        return None
    _FUNCTIONS[operation.name()] = operation
    return operation.name(), [by.count(i) for i in range(len(expression.operands()))]


def sage_function(name: str, orders: Sequence[int] = ()) -> Any:
    """Return the function that was last typed with this name, or one of its derivatives."""
    if name not in _FUNCTIONS:
        is_plain = name.isidentifier()
        _FUNCTIONS[name] = function_factory(name, latex_name=None if is_plain else latex_text(name))
    by = [i for i, order in enumerate(orders) for _ in range(order)]
    return FDerivativeOperator(_FUNCTIONS[name], by) if by else _FUNCTIONS[name]


def _safe_latex(name: str) -> str:
    """Return LaTeX for a letter with an optional subscript; any other name is set as text."""
    match = re.fullmatch(r"(\\?[^\W_]+)(?:_(?:\{(\\?[^\W_]+)\}|(\\?[^\W_]+)))?", name)
    parts = list(filter(None, match.groups())) if match else []
    if not parts or any(part[0] == "\\" and part[1:] not in _LETTERS for part in parts):
        return latex_text(name)
    words = [
        part.lstrip("\\") if part.isascii() else plain_name(part).rstrip("_") for part in parts
    ]
    letter, *index = (
        f"\\{w}" if w in _LETTERS else w if w.isdigit() else latex_variable_name(w) for w in words
    )
    return f"{letter}_{{{index[0]}}}" if index else letter


def latex_text(text: str) -> str:
    r"""
    Return LaTeX that shows ``text`` literally in math mode.

    Special characters are escaped or replaced by commands, outside the ``\text`` groups.
    """
    words = {"\\": r"\backslash{}", "^": r"\hat{\ }", "~": r"\sim{}"}
    pieces = re.split(r"([\\^~_{}$&#%])", text)
    return "".join(
        words.get(piece, "\\" + piece) if i % 2 else rf"\text{{{piece}}}"
        for i, piece in enumerate(pieces)
        if piece
    )

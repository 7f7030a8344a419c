"""Mathematica input."""

from __future__ import annotations

import re
from typing import Any


def mathematica_input(expression: Any) -> str:
    """Write a SymPy expression. There, an underscore is a pattern and capitals are built-ins."""
    import sympy
    from sympy.printing.mathematica import mathematica_code

    symbols = sorted(expression.free_symbols, key=str)
    taken, renamed = {str(symbol) for symbol in symbols}, {}
    for symbol in symbols:
        name = re.sub(r"_+(.?)", lambda match: match[1].upper(), str(symbol))
        if not name[:1].islower():
            name = "var" + name
        if name != str(symbol):
            while name in taken:
                name += "0"
            taken.add(name)
            renamed[symbol] = sympy.Symbol(name)
    return str(mathematica_code(expression.xreplace(renamed)))

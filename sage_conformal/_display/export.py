"""Expressions for SymPy and Mathematica."""

from __future__ import annotations

import re
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

#: Digits that single out the root of a polynomial for Mathematica.
_DIGITS = 30


def sympy_expression(expression: Any) -> Any:
    """Convert a Sage expression. Sage's own way rounds a number that has no radicals."""
    roots: dict[Any, Any] = {}

    def with_symbols(part: Any) -> Any:
        if part.is_numeric() and not _is_exported_exactly(part.pyobject()):
            symbol = SR.symbol()
            roots[symbol._sympy_()] = _indexed_root(QQbar(part.pyobject()))
            return symbol
        operands = part.operands()
        images = [with_symbols(operand) for operand in operands]
        return (
            part
            if all(a is b for a, b in zip(operands, images, strict=True))
            else part.operator()(*images)
        )

    return with_symbols(expression)._sympy_().xreplace(roots)


def _is_exported_exactly(number: Any) -> bool:
    parent = getattr(number, "parent", lambda: None)()
    return parent in (None, ZZ, QQ, I.pyobject().parent())


def _indexed_root(value: Any) -> Any:
    import sympy

    polynomial = sympy.Poly(
        [sympy.Rational(str(c)) for c in value.minpoly()][::-1], sympy.Dummy("t")
    )
    roots = polynomial.all_roots()
    return min(roots, key=lambda root: abs(complex(root.n(_DIGITS)) - complex(value)))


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
    for root in expression.atoms(sympy.CRootOf):  # exact there too, by a nearby number
        polynomial = mathematica_code(root.poly.as_expr(sympy.Symbol("#1")))
        nearby = mathematica_code(root.n(_DIGITS)).replace("e", "*^")
        renamed[root] = sympy.Symbol(f"Root[{{{polynomial} &, {nearby}}}]")
    return str(mathematica_code(expression.xreplace(renamed)))

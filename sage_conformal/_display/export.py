"""Expressions for SymPy and Mathematica."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from .._algebra.kernel.names import plain_name, unknown_function

#: Digits that single out the root of a polynomial for Mathematica.
_DIGITS = 30


def sympy_expression(expression: Any) -> Any:
    """
    Convert a Sage expression to SymPy.

    Sage's own conversion rounds algebraic numbers, splits unusual names and fails on V'(x/y). So
    each such part is replaced by a temporary symbol, and converted separately.
    """
    import sympy

    meanings: dict[Any, Any] = {}

    def stand_in(meaning: Any) -> Any:
        symbol = SR.symbol()
        meanings[symbol._sympy_()] = meaning
        return symbol

    def with_symbols(part: Any) -> Any:
        if part.is_numeric() and not _is_exported_exactly(part.pyobject()):
            return stand_in(_indexed_root(QQbar(part.pyobject())))
        if part.is_symbol() and not str(part).isidentifier():
            return stand_in(sympy.Symbol(str(part)))
        operands = part.operands()
        if (found := unknown_function(part)) is not None:
            return stand_in(_sympy_derivative(*found, list(map(sympy_expression, operands))))
        images = [with_symbols(operand) for operand in operands]
        return (
            part
            if all(a is b for a, b in zip(operands, images, strict=True))
            else part.operator()(*images)
        )

    return with_symbols(expression)._sympy_().xreplace(meanings)


def _sympy_derivative(name: str, orders: Sequence[int], arguments: Sequence[Any]) -> Any:
    """Return the derivative of the given ``orders`` of an unknown function, at ``arguments``."""
    import sympy

    dummies = [sympy.Dummy("xi") for _ in orders]
    value = sympy.Function(name)(*dummies)
    for dummy, order in zip(dummies, orders, strict=True):
        value = value.diff(dummy, order)
    return value.subs(dict(zip(dummies, arguments, strict=True)))


def _is_exported_exactly(number: Any) -> bool:
    parent = getattr(number, "parent", lambda: None)()
    return parent in (None, ZZ, QQ, I.pyobject().parent())


def _indexed_root(value: Any) -> Any:
    """Return an algebraic number as an exact SymPy root of its minimal polynomial."""
    import sympy

    polynomial = sympy.Poly(
        [sympy.Rational(str(c)) for c in value.minpoly()][::-1], sympy.Dummy("t")
    )
    roots = polynomial.all_roots()
    return min(roots, key=lambda root: abs(complex(root.n(_DIGITS)) - complex(value)))


def _mathematica_name(name: str) -> str:
    name = re.sub(r"_+(.?)", lambda match: match[1].upper(), plain_name(name))
    return name if name[:1].islower() else "var" + name


def _with_mathematica_functions(expression: Any) -> Any:
    """
    Write each unknown function and its derivatives as Mathematica names them. SymPy's printer would
    wrap a derivative in ``Hold``.
    """
    import sympy
    from sympy.core.function import AppliedUndef

    def named(derivative: Any) -> Any:
        applied = derivative.expr
        orders = ", ".join(str(derivative.variables.count(a)) for a in applied.args)
        return sympy.Function(f"Derivative[{orders}][{applied.func}]")(*applied.args)

    def renamed(applied: Any) -> Any:
        name = _mathematica_name(str(applied.func))
        is_free = re.fullmatch("[ABFGHJLMP-Z][0-9]*", str(applied.func))
        return applied if is_free else sympy.Function(name)(*applied.args)

    expression = expression.replace(lambda part: isinstance(part, AppliedUndef), renamed)
    expression = expression.replace(lambda part: isinstance(part, sympy.Derivative), named)
    return expression.replace(lambda part: isinstance(part, sympy.Subs), lambda part: part.doit())


def mathematica_input(expression: Any) -> str:
    """
    Return a SymPy expression as input for Mathematica.

    Symbols are renamed, since in Mathematica an underscore marks a pattern and a name with a
    capital may be built in.
    """
    import sympy
    from sympy.printing.mathematica import mathematica_code

    expression = _with_mathematica_functions(expression)
    symbols = sorted(expression.free_symbols, key=str)
    taken, renamed = {str(symbol) for symbol in symbols}, {}
    for symbol in symbols:
        name = _mathematica_name(str(symbol))
        if name != str(symbol):
            while name in taken:
                name += "0"
            taken.add(name)
            renamed[symbol] = sympy.Symbol(name)
    for root in expression.atoms(sympy.CRootOf):  # a nearby number selects the exact root
        polynomial = mathematica_code(root.poly.as_expr(sympy.Symbol("#1")))
        nearby = mathematica_code(root.n(_DIGITS)).replace("e", "*^")
        renamed[root] = sympy.Symbol(f"Root[{{{polynomial} &, {nearby}}}]")
    return str(mathematica_code(expression.xreplace(renamed)))

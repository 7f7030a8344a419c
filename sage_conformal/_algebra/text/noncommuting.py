"""Formulas in symbols that do not commute, whose order a symbolic expression would lose."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import Any

from sage.categories.rings import Rings

from ..kernel.literals import is_sympy

#: A test of whether the symbols with two given names are known to commute.
Commute = Callable[[str, str], bool]


def never(first: str, second: str) -> bool:
    return False


def is_noncommuting(value: Any) -> bool:
    """Return whether a value is a SymPy expression with noncommuting symbols or operators."""
    return is_sympy(value) and value.is_commutative is False


def in_symbols(value: Any) -> Any:
    """Write SymPy's quantum operators as noncommuting symbols, and multiply out commutators."""
    import sympy
    from sympy.physics.quantum import AntiCommutator, Commutator, Operator

    def is_named(part: Any) -> bool:
        return isinstance(part, Operator) and len(part.args) == 1 and part.args[0].is_Symbol

    value = value.replace(Commutator, lambda a, b: a * b - b * a)
    value = value.replace(AntiCommutator, lambda a, b: a * b + b * a)
    return value.replace(is_named, lambda part: sympy.Symbol(str(part.args[0]), commutative=False))


def noncommuting_names(value: Any) -> list[str]:
    return sorted(str(symbol) for symbol in value.free_symbols if not symbol.is_commutative)


def with_commuting_symbols(value: Any) -> Any:
    import sympy

    found = (symbol for symbol in value.atoms(sympy.Symbol) if not symbol.is_commutative)
    value = value.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in found})
    value = value.replace(
        lambda part: isinstance(part, sympy.adjoint), lambda part: sympy.conjugate(*part.args)
    )
    if not value.is_commutative:
        raise TypeError(f"cannot read {value}: write it in symbols for coordinates and momenta")
    return value


def without_order(value: Any, commute: Commute) -> Any:
    """Return a SymPy expression in commuting symbols, or refuse if the order may matter."""
    pending = [value := in_symbols(value)]
    while pending:
        part = pending.pop()
        ordered = [argument for argument in part.args if argument.is_commutative is False]
        if part.is_Add or (part.is_Mul and len(ordered) == 1):
            pending += ordered
            continue
        for first, second in combinations(noncommuting_names(part), 2):
            if not commute(first, second):
                raise TypeError(_lost_order(part, f"{first} and {second}"))
    return with_commuting_symbols(value)


def check_commutative(element: Any) -> None:
    """
    Refuse an element of a noncommutative Sage ring, such as a free algebra, unless it is a scalar
    or a generator. A symbolic expression would lose the order of its factors.
    """
    ring = element.parent()
    is_ordered = ring in Rings() and not ring.is_commutative()
    if is_ordered and element not in ring.base_ring() and element not in ring.gens():
        raise TypeError(_lost_order(element, "its variables"))


def _lost_order(value: Any, names: str) -> str:
    return (
        f"{value} would lose the order of {names}, which do not commute. For a function, use "
        "commuting symbols; for an operator, multiply operators of a quantum system, as in "
        "Q(q) * Q(p)"
    )

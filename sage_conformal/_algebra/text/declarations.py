"""The symbols that a user has declared positive, in Sage or in SymPy."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_mpfi import RIF
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression

from ..forms.symbols import Variable
from ..kernel.literals import is_matrix, is_sympy

#: For each kind of inequality, the sign of its left side minus its right side.
_SIGNS = {operator.gt: 1, operator.ge: 1, operator.lt: -1, operator.le: -1}


def positive_names(*values: Any, known: Iterable[Variable] = ()) -> frozenset[str]:
    """
    Return the names of the symbols to be read as positive in ``values``, the user's raw input.

    This is the only place where declarations are read. The ``known`` variables belong to a system
    already, and keep their signs.
    """
    declared = {*_assumed_positive(), *_positive_in(values)}
    for variable in known:
        (declared.add if variable.is_positive else declared.discard)(variable.name)
    return frozenset(declared)


def _assumed_positive() -> Iterator[str]:
    """
    Yield the names that a linear inequality among Sage's assumptions makes positive. Sage itself
    infers no sign from ``x > 1`` or ``x >= 0``.
    """
    for relation in assumptions():
        is_inequality = isinstance(relation, Expression) and relation.operator() in _SIGNS
        if is_inequality and len(symbols := relation.variables()) == 1:
            excess = (relation.lhs() - relation.rhs()) * _SIGNS[relation.operator()]
            with suppress(TypeError, ValueError):  # it is not linear
                if RIF(excess.diff(*symbols)) > 0 >= RIF(excess.subs({symbols[0]: 0})):
                    yield str(*symbols)


def _positive_in(value: Any) -> Iterator[str]:
    """Yield the names of the symbols in a value, or in its entries, that are marked positive."""
    if isinstance(value, (int, Integer, Rational)):
        return
    if isinstance(value, Expression):
        yield from (str(symbol) for symbol in value.variables() if symbol.is_positive())
    elif is_sympy(value) or (is_matrix(value) and hasattr(value, "atoms")):
        import sympy

        yield from (str(a) for a in value.atoms(sympy.Symbol, sympy.Indexed) if a.is_nonnegative)
    elif hasattr(type(value), "_positive_names"):  # an element of a system
        yield from value._positive_names()
    elif isinstance(value, Mapping):
        yield from _positive_in([*value.keys(), *value.values()])
    elif isinstance(value, (list, tuple, set, frozenset)):
        for entry in value:
            yield from _positive_in(entry)
    elif getattr(value, "dtype", None) == "object":
        yield from _positive_in(value.tolist())

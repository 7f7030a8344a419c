"""Conversion of a formula from Sage, SymPy or Python into an exact symbolic expression."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from numbers import Number
from typing import Any

from sage.functions.other import abs_symbolic, conjugate
from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..._runtime.limits import as_too_large_error
from ..forms.numbers import in_radicals
from ..forms.symbols import Variable
from ..kernel.held import operation_of, without_assumptions
from ..kernel.literals import (
    FLOATS,
    as_list,
    from_sympy,
    is_from_manifold,
    is_matrix,
    is_sympy,
    read_rational,
)
from ..kernel.names import unknown_function
from .noncommuting import Commute, check_commutative, is_noncommuting, never, without_order

_COMPLEX_FLOATS = (complex, ComplexNumber, ComplexDoubleElement)
#: A subexpression with at least this many nodes is remembered, in case it occurs again.
_LARGE_PART = 100


@as_too_large_error("the expression")
def exact_expression(value: Any, commute: Commute = never) -> Any:
    """
    Return a number, polynomial, fraction, or Sage or SymPy expression as a symbolic expression
    without floats. A product of noncommuting symbols is refused, unless ``commute`` says that their
    order does not matter.
    """
    if isinstance(value, (str, bytes)):
        raise TypeError(
            f"the text {value!r} is not an expression; build one from symbolic variables"
        )
    if is_matrix(value):
        if len(entries := as_list(value)) != 1:
            raise TypeError(f"expected one expression, not a matrix with {len(entries)} entries")
        return exact_expression(entries[0], commute)
    if is_from_manifold(value) and hasattr(value, "expr"):
        return exact_expression(value.expr())  # a scalar field, in its default chart
    if is_sympy(value):
        return from_sympy(without_order(value, commute) if is_noncommuting(value) else value)
    if isinstance(value, _COMPLEX_FLOATS):
        value = complex(value)
        return exact_expression(value.real) + I * exact_expression(value.imag)
    if isinstance(value, FLOATS) or (isinstance(value, Number) and not hasattr(value, "parent")):
        return SR(QQ(read_rational(value, "a number").as_integer_ratio()))
    if not isinstance(value, Expression):
        try:
            if not hasattr(value, "parent"):
                raise TypeError
            element, value = value, SR(value)
        except TypeError:
            if hasattr(value, "_symbolic_"):  # it has given its own reason
                raise
            raise TypeError(f"{value!r} is not an algebraic expression") from None
        check_commutative(element)
    if value.is_relational():
        raise TypeError(f"{value} is an equation, not an expression")
    return _without_floats(SR(value), {})[0]


def _without_floats(expression: Any, large: dict[int, tuple[Any, Any]]) -> tuple[Any, int]:
    """
    Return the expression with exact numbers in place of floats, and the number of nodes visited.
    ``large`` remembers the results for large subexpressions by their hashes, so each is visited
    once.
    """
    if expression.is_numeric():
        number = expression.pyobject()
        if isinstance(number, AlgebraicNumber_base):  # these print as decimals
            return in_radicals(QQbar(number)), 1
        is_float = isinstance(number, FLOATS + _COMPLEX_FLOATS)
        return exact_expression(number) if is_float else expression, 1
    known = large.get(hash(expression))
    if known is not None and known[0].is_trivially_equal(expression):
        return known[1], _LARGE_PART
    operands = expression.operands()
    found = [_without_floats(operand, large) for operand in operands]
    exact, visits = [part for part, _ in found], 1 + sum(count for _, count in found)
    result = (
        expression if all(map(operator.is_, operands, exact)) else expression.operator()(*exact)
    )
    if visits >= _LARGE_PART:
        large[hash(expression)] = expression, result
    return result, visits


def read_symbols(values: Any, what: str) -> list[Variable]:
    """Return the variables for a list of symbols, or for one. ``what`` names them in errors."""
    if isinstance(values, (set, frozenset)) and len(values) > 1:
        raise TypeError(f"{what} must be in order, so give a list and not a set")
    symbols = [exact_expression(value) for value in as_list(values)]
    for symbol in symbols:
        if not symbol.is_symbol():
            raise TypeError(f"{what} must be symbolic variables, and {symbol} is not one")
    return [Variable(str(symbol)) for symbol in symbols]


def substituted_expression(expression: Any, rules: Mapping[Any, Any]) -> Any:
    """
    Substitute as Sage does, but without turning sqrt(1/x) into 1/sqrt(x). A key such as ``V(u)``
    defines the function V, with its derivatives, at all arguments.
    """
    definitions = {found[0]: key for key in rules if (found := defined_function(key))}
    plain = {key: value for key, value in rules.items() if not defined_function(key)}
    if not all(key.is_symbol() for key in plain):
        defined = {key: rules[key] for key in definitions.values()}
        return (substituted_expression(expression, defined) if defined else expression).subs(plain)

    def image(part: Any) -> Any:
        operation, operands = operation_of(part)
        if not operands:
            return part.subs(plain)
        images = list(map(image, operands))
        if definitions and (found := unknown_function(part)) and found[0] in definitions:
            key = definitions[found[0]]
            body, arguments = rules[key], key.operands()
            if len(arguments) != len(images):
                raise TypeError(f"{key} and {part} have different numbers of arguments")
            for argument, order in zip(arguments, found[1], strict=True):
                body = body.diff(argument, order) if order else body
            return substituted_expression(body, dict(zip(arguments, images, strict=True)))
        if operation is operator.pow and not images[1].is_integer():
            top, bottom = images[0].numerator_denominator(normalize=False)
            if not top.variables() and not bottom.is_numeric():
                above = top * without_assumptions(conjugate, bottom), images[1]
                below = without_assumptions(abs_symbolic, bottom), 2 * images[1]
                return without_assumptions(operation, *above) / without_assumptions(
                    operation, *below
                )
        return without_assumptions(operation, *images)

    return image(expression)


def defined_function(key: Any) -> tuple[str, list[int]] | None:
    """
    Return the name and the orders of differentiation (all zero) if ``key`` has the form
    ``V(u, v)``, with distinct symbols as arguments and no derivative. Otherwise return ``None``.
    """
    found, arguments = unknown_function(key), key.operands()
    is_plain = all(f.is_symbol() for f in arguments) and len(key.variables()) == len(arguments)
    return found if found and is_plain and not any(found[1]) else None

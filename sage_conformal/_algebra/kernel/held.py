"""
Roots and absolute values that Sage's assumptions cannot rewrite.

After ``assume(x > 0)``, Sage turns ``sqrt(x^2)`` into ``x``, even inside an expression that was
made before. The signs of a system are fixed when the system is built. So an expression that a
system keeps is *held*: each such operation is replaced by an inert function that prints alike.
On the way to the user the expression is *released*, and only those operations stay inert that the
assumptions of the moment would rewrite.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from sage.functions.other import abs_symbolic, conjugate, imag_part, real_nth_root, real_part
from sage.rings.rational_field import QQ
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

_WITH_INDEX: tuple[Any, ...] = (operator.pow, real_nth_root)
_OPERATIONS = (*_WITH_INDEX, abs_symbolic, conjugate, real_part, imag_part)
_PLACES = {id(operation): place for place, operation in enumerate(_OPERATIONS)}


class _Inert(BuiltinFunction):
    """Its arguments are a place in ``_OPERATIONS``, the operand, and the exponent or index."""

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "sage_conformal_held", nargs=3)

    def _eval_(self, place: Any, operand: Any, index: Any) -> Any:
        return None if SR(operand).variables() else _evaluated(place, operand, index)

    def _evalf_(self, place: Any, operand: Any, index: Any, **_: Any) -> Any:
        return _evaluated(int(place.real()), operand, index)

    def _derivative_(self, place: Any, operand: Any, index: Any, diff_param: int) -> Any:
        slope = _evaluated(place, _PLACEHOLDER, index).diff(_PLACEHOLDER)
        return held(slope).subs({_PLACEHOLDER: operand})

    def _sympy_(self, place: Any, operand: Any, index: Any) -> Any:
        template = _evaluated(int(place), _PLACEHOLDER, SR(index))._sympy_()
        return template.subs(_PLACEHOLDER._sympy_(), operand)

    def _print_(self, place: Any, operand: Any, index: Any) -> str:
        return self._shown(place, operand, index, str, "({})")

    def _print_latex_(self, place: Any, operand: Any, index: Any) -> str:
        return self._shown(place, operand, index, lambda f: f._latex_(), r"\left({}\right)")

    @staticmethod
    def _shown(place: Any, operand: Any, index: Any, write: Callable[..., str], group: str) -> str:
        """A power is bracketed, since Sage may raise an inert function to a further one."""
        text, inner = write(_evaluated(place, _PLACEHOLDER, index)), write(operand)
        if _operation_at(place) is operator.pow and SR(index).pyobject() != QQ((1, 2)):
            text, inner = group.format(text), inner if operand.is_symbol() else group.format(inner)
        return text.replace(write(_PLACEHOLDER), inner)


_INERT, _PLACEHOLDER = _Inert(), SR.symbol()
_ANY_INERT = _INERT(*map(SR.wild, range(3)), hold=True)


def _operation_at(place: Any) -> Any:
    return _OPERATIONS[SR(place).pyobject()]


def _evaluated(place: Any, operand: Any, index: Any) -> Any:
    operation = _operation_at(place)
    return operation(operand, index) if operation in _WITH_INDEX else operation(operand)


def operation_of(expression: Any) -> tuple[Any, list[Any]]:
    """Return the operator and the operands, as they would be if nothing were held."""
    operation, operands = expression.operator(), expression.operands()
    if operation is not _INERT:
        return operation, operands
    operation = _operation_at(operands[0])
    return operation, operands[1:] if operation in _WITH_INDEX else operands[1:2]


def _depends_on_signs(operation: Any, operands: list[Any]) -> bool:
    if operation is operator.pow:
        is_sensitive = operands[1].is_numeric() and not operands[1].is_integer()
    else:
        is_sensitive = id(operation) in _PLACES
    return is_sensitive and bool(operands[0].variables())


def _inert(operation: Any, operands: list[Any]) -> Any:
    return _INERT(_PLACES[id(operation)], *[*operands, 0][:2])


@cache
def _unassumed(name: str) -> Any:
    """Return a symbol, to stand for the one of this name, about which nothing is ever assumed."""
    return SR.symbol()


def without_assumptions(operation: Any, *arguments: Any) -> Any:
    """Apply an operation. If Sage's assumptions would rewrite the result, hold it instead."""
    result = operation(*arguments)
    operands = list(map(SR, arguments)) if id(operation) in _PLACES else []
    if not _depends_on_signs(operation, operands):
        return result
    assumed = [v for v in operands[0].variables() if v.is_real()]
    is_square_root = operation is operator.pow and (2 * operands[1]).is_integer()
    if not assumed or (
        is_square_root and not any(v.is_positive() or v.is_negative() for v in assumed)
    ):  # every variable is real here too, and Sage's square roots of real ones are right
        return result
    free = {v: _unassumed(str(v)) for v in assumed}
    is_same = operation(operands[0].subs(free), *operands[1:]).is_trivially_equal(result.subs(free))
    return result if is_same else _inert(operation, operands)


def held(expression: Any) -> Any:
    """Return the same expression, in a form that no later assumption changes."""
    known: dict[int, tuple[Any, Any]] = {}

    def image(part: Any) -> Any:
        if (operation := part.operator()) is None:
            return part
        if (seen := known.get(hash(part))) and seen[0].is_trivially_equal(part):
            return seen[1]
        images = list(map(image, operands := part.operands()))
        if _depends_on_signs(operation, images):
            result = _inert(operation, images)
        else:
            result = part if all(map(operator.is_, operands, images)) else operation(*images)
        known[hash(part)] = part, result
        return result

    return image(SR(expression))


def released(expression: Any) -> Any:
    """Undo :func:`held`, as far as the present assumptions allow."""
    if not expression.has(_ANY_INERT):
        return expression
    operation, operands = operation_of(expression)
    return without_assumptions(operation, *map(released, operands))


def held_parts(expression: Any) -> Iterator[Any]:
    """Yield the outermost roots and complex parts of an expression that is held."""
    if expression.operator() is _INERT:
        yield expression
    elif expression.has(_ANY_INERT):
        for operand in expression.operands():
            yield from held_parts(operand)

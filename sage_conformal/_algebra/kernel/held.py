"""
Roots and absolute values that Sage's assumptions cannot rewrite.

After ``assume(x > 0)``, Sage turns ``sqrt(x^2)`` into ``x``, even inside an expression that was
made before. But the signs of a system's variables are fixed when the system is built. So an
expression that a system keeps is *held*: each root, absolute value, conjugate, real part and
imaginary part is replaced by an inert function that prints alike. On the way to the user the
expression is *released*: the operations are restored, except those that the assumptions of the
moment would rewrite.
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

#: The operations that take an exponent or the index of a root as a second argument.
_WITH_INDEX: tuple[Any, ...] = (operator.pow, real_nth_root)
_OPERATIONS = (*_WITH_INDEX, abs_symbolic, conjugate, real_part, imag_part)
_POSITIONS = {id(operation): position for position, operation in enumerate(_OPERATIONS)}


class _Inert(BuiltinFunction):
    """
    The symbolic function that stands for a held operation.

    Its arguments are the position of the operation in ``_OPERATIONS``, the operand, and the
    exponent or index, which is 0 if the operation has none.
    """

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "sage_conformal_held", nargs=3)

    def _eval_(self, position: Any, operand: Any, index: Any) -> Any:
        return None if SR(operand).variables() else _evaluated(position, operand, index)

    def _evalf_(self, position: Any, operand: Any, index: Any, **_: Any) -> Any:
        return _evaluated(int(position.real()), operand, index)

    def _derivative_(self, position: Any, operand: Any, index: Any, diff_param: int) -> Any:
        slope = _evaluated(position, _PLACEHOLDER, index).diff(_PLACEHOLDER)
        return held(slope).subs({_PLACEHOLDER: operand})

    def _sympy_(self, position: Any, operand: Any, index: Any) -> Any:
        template = _evaluated(int(position), _PLACEHOLDER, SR(index))._sympy_()
        return template.subs(_PLACEHOLDER._sympy_(), operand)

    def _print_(self, position: Any, operand: Any, index: Any) -> str:
        return self._shown(position, operand, index, str, "({})")

    def _print_latex_(self, position: Any, operand: Any, index: Any) -> str:
        return self._shown(position, operand, index, lambda f: f._latex_(), r"\left({}\right)")

    @staticmethod
    def _shown(
        position: Any, operand: Any, index: Any, write: Callable[..., str], group: str
    ) -> str:
        """
        Print the held operation as Sage prints the real one; ``group`` adds parentheses.

        A power is put in parentheses, since Sage may raise an inert function to a further power.
        """
        text, inner = write(_evaluated(position, _PLACEHOLDER, index)), write(operand)
        if _operation_at(position) is operator.pow and SR(index).pyobject() != QQ((1, 2)):
            text, inner = group.format(text), inner if operand.is_symbol() else group.format(inner)
        return text.replace(write(_PLACEHOLDER), inner)


_INERT, _PLACEHOLDER = _Inert(), SR.symbol()
_ANY_INERT = _INERT(*map(SR.wild, range(3)), hold=True)


def _operation_at(position: Any) -> Any:
    return _OPERATIONS[SR(position).pyobject()]


def _evaluated(position: Any, operand: Any, index: Any) -> Any:
    operation = _operation_at(position)
    return operation(operand, index) if operation in _WITH_INDEX else operation(operand)


def operation_of(expression: Any) -> tuple[Any, list[Any]]:
    """Return the operator and the operands, as they would be if nothing were held."""
    operation, operands = expression.operator(), expression.operands()
    if operation is not _INERT:
        return operation, operands
    operation = _operation_at(operands[0])
    return operation, operands[1:] if operation in _WITH_INDEX else operands[1:2]


def _depends_on_signs(operation: Any, operands: list[Any]) -> bool:
    """Return whether assumptions on the variables could change the result of an operation."""
    if operation is operator.pow:
        is_sensitive = operands[1].is_numeric() and not operands[1].is_integer()
    else:
        is_sensitive = id(operation) in _POSITIONS
    return is_sensitive and bool(operands[0].variables())


def _held_operation(operation: Any, operands: list[Any]) -> Any:
    return _INERT(_POSITIONS[id(operation)], *[*operands, 0][:2])


@cache
def _unassumed(name: str) -> Any:
    """Return a stand-in for the symbol ``name``, about which nothing is ever assumed."""
    return SR.symbol()


def without_assumptions(operation: Any, *arguments: Any) -> Any:
    """Apply an operation. If Sage's assumptions would rewrite the result, hold it instead."""
    result = operation(*arguments)
    operands = list(map(SR, arguments)) if id(operation) in _POSITIONS else []
    if not _depends_on_signs(operation, operands):
        return result
    assumed = [v for v in operands[0].variables() if v.is_real()]
    is_square_root = operation is operator.pow and (2 * operands[1]).is_integer()
    if not assumed or (
        is_square_root and not any(v.is_positive() or v.is_negative() for v in assumed)
    ):  # our variables are real too, and Sage's square roots are right for real variables
        return result
    free = {v: _unassumed(str(v)) for v in assumed}
    is_same = operation(operands[0].subs(free), *operands[1:]).is_trivially_equal(result.subs(free))
    return result if is_same else _held_operation(operation, operands)


def held(expression: Any) -> Any:
    """Return an expression in an equal form that no later assumption changes."""
    known: dict[int, tuple[Any, Any]] = {}

    def image(part: Any) -> Any:
        if (operation := part.operator()) is None:
            return part
        if (seen := known.get(hash(part))) and seen[0].is_trivially_equal(part):
            return seen[1]
        images = list(map(image, operands := part.operands()))
        if _depends_on_signs(operation, images):
            result = _held_operation(operation, images)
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
    """Yield the outermost held operations in an expression."""
    if expression.operator() is _INERT:
        yield expression
    elif expression.has(_ANY_INERT):
        for operand in expression.operands():
            yield from held_parts(operand)

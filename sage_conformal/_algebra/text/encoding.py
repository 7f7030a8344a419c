"""Functions and expressions as plain data: lists, strings and integers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from math import prod
from typing import Any, cast

from flint import fmpq
from sage.functions.hyperbolic import cosh, coth, csch, sech, sinh, tanh
from sage.functions.log import exp
from sage.functions.other import abs_symbolic, conjugate, imag_part, real_nth_root, real_part
from sage.functions.trig import cos, cot, csc, sec, sin, tan
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..forms.normal_form import NormalForm, total
from ..forms.ring import ring_on
from ..forms.symbols import (
    Algebraic,
    Cosine,
    Elementary,
    Exponential,
    Monomial,
    Root,
    Sine,
    Surd,
    Symbol,
    Unknown,
    Variable,
    declared_names,
    named_variable,
)
from ..fractions.partial_fractions import PartialFractions, reciprocal
from ..fractions.walls import WallVariables
from ..kernel.held import operation_of, without_assumptions
from ..kernel.literals import nearest_root
from ..kernel.names import sage_function, sage_symbol, unknown_function

_FUNCTIONS = (
    *(cos, cot, csc, sec, sin, tan),
    *(cosh, coth, csch, sech, sinh, tanh, exp),
    *(abs_symbolic, conjugate, real_part, imag_part, real_nth_root),
)
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": add_vararg,
    "*": mul_vararg,
    "^": operator.pow,
    **{str(function): function for function in _FUNCTIONS},
}
_ELEMENTARY: dict[str, type[Elementary]] = {"cos": Cosine, "sin": Sine, "exp": Exponential}


def _encode_algebraic(value: Any) -> list[Any]:
    """Return the minimal polynomial, and a decimal approximation that singles the root out."""
    polynomial = value.minpoly()
    approximation = complex(value)
    return [
        [int(c) for c in polynomial * polynomial.denominator()],
        repr(approximation.real),
        repr(approximation.imag),
    ]


def _decode_algebraic(coefficients: list[int], real: str, imaginary: str) -> Any:
    return nearest_root(coefficients, complex(float(real), float(imaginary)))


def encode_expression(expression: Any) -> list[Any]:
    """Return a symbolic expression as nested lists of the form ``[kind, *operands]``."""
    if expression.is_symbol():
        return ["symbol", str(expression)]
    if expression.is_numeric():
        number = expression.pyobject()
        if number in QQ:
            return ["rational", int(QQ(number).numer()), int(QQ(number).denom())]
        value = QQbar(number)
        if value.minpoly().degree() == 2 and value.real() in QQ and value.imag() in QQ:
            real, imaginary = (
                encode_expression(SR(QQ(part))) for part in (value.real(), value.imag())
            )
            return ["+", real, ["*", imaginary, ["i"]]]
    elif expression.operator() is None and str(expression) == "pi":
        return ["pi"]
    elif (unknown := unknown_function(expression)) is not None:
        return ["unknown", *unknown, *map(encode_expression, expression.operands())]
    own, operands = operation_of(expression)
    for name, operation in _OPERATORS.items():
        if own is operation:
            return [name, *map(encode_expression, operands)]
    return ["algebraic", *_encode_algebraic(QQbar(expression))]


def decode_expression(tree: list[Any]) -> Any:
    kind, *rest = tree
    if kind == "symbol":
        return sage_symbol(rest[0])
    if kind == "unknown":
        return sage_function(*rest[:2])(*map(decode_expression, rest[2:]))
    if kind == "rational":
        return SR(QQ(tuple(rest)))
    if kind == "algebraic":
        return SR(_decode_algebraic(*rest))
    return (
        SR({"i": I, "pi": pi}[kind])
        if not rest
        else without_assumptions(_OPERATORS[kind], *map(decode_expression, rest))
    )


def _encode_generator(generator: Symbol) -> list[Any]:
    if isinstance(generator, Variable):
        kind = "positive" if generator.is_declared else "variable"
        return ["chart" if generator.is_auxiliary else kind, generator.name]
    arguments = list(map(encode_function, generator.arguments))
    if isinstance(generator, Elementary):
        kind = next(name for name, kind in _ELEMENTARY.items() if isinstance(generator, kind))
        if not isinstance(angle := generator.angle, Variable):
            return [kind, arguments[0], int(generator.level)]
        return [
            kind,
            _encode_generator(angle) if angle.is_auxiliary or angle.is_declared else angle.name,
            int(generator.level),
        ]
    if isinstance(generator, Unknown):
        return ["unknown", generator.name, arguments, list(map(int, generator.orders))]
    if isinstance(generator, Surd):
        return ["surd", int(generator.square)]
    if isinstance(generator, Root):
        return ["root", *arguments, int(generator.index)]
    assert isinstance(generator, Algebraic)
    return ["algebraic", _encode_algebraic(generator.value), encode_expression(generator.symbol)]


def _decode_generator(data: list[Any]) -> Symbol:
    kind, first, *rest = data
    if kind in ("variable", "positive", "chart"):
        return Variable(first, kind == "chart", kind == "positive")
    if kind in _ELEMENTARY:
        if isinstance(first, Mapping):
            return _ELEMENTARY[kind](Monomial(decode_function(first)), rest[0])
        angle = Variable(first) if isinstance(first, str) else _decode_generator(first)
        return _ELEMENTARY[kind](cast(Variable, angle), rest[0])
    if kind == "unknown":
        return Unknown(first, list(map(decode_function, rest[0])), rest[1])
    if kind == "algebraic":
        return Algebraic(_decode_algebraic(*first), decode_expression(rest[0]))
    return Surd(first) if kind == "surd" else Root(decode_function(first), *rest)


def encode_signs(variables: Iterable[Variable]) -> dict[str, list[str]]:
    """Return the stored entry that names the variables declared positive; empty if none is."""
    return {"positive": names} if (names := declared_names(variables)) else {}


def decode_variables(data: Mapping[str, Any], key: str) -> tuple[Variable, ...]:
    """Return the variables named in ``data[key]``, positive if ``data["positive"]`` lists them."""
    return tuple(named_variable(name, data.get("positive", ())) for name in data.get(key, ()))


def _encode_fractions(function: PartialFractions) -> dict[str, Any]:
    variables, terms = function.wall_variables, function.sum
    return {
        "coordinates": sorted(v.name for v in variables.coordinates),
        "excluded": sorted(v.name for v in variables.excluded),
        **encode_signs(variables.coordinates),
        "walls": [encode_function(wall.polynomial) for wall in terms.walls],
        "fractions": [[list(d), encode_function(f)] for d, f in terms.terms.items()],
    }


def _decode_fractions(data: Mapping[str, Any]) -> NormalForm:
    groups = (decode_variables(data, key) for key in ("coordinates", "excluded"))
    variables = WallVariables(*map(frozenset, groups))
    reciprocals = [reciprocal(decode_function(f), variables, True) for f in data["walls"]]
    return total(
        prod((reciprocals[i] for i in denominator), start=decode_function(numerator))
        for denominator, numerator in data["fractions"]
    ).simplest()


def encode_function(function: NormalForm) -> dict[str, Any]:
    if isinstance(function := function.simplest(), PartialFractions):
        return _encode_fractions(function)
    function = function.trimmed()
    numerator, denominator = (
        [[[int(e) for e in row], int(c.p), int(c.q)] for row, c in part.terms()]
        for part in (function.numerator, function.denominator)
    )
    generators = [_encode_generator(generator) for generator in function.ring.generators]
    return {"generators": generators, "numerator": numerator, "denominator": denominator}


def decode_function(data: Mapping[str, Any]) -> NormalForm:
    if "fractions" in data:
        return _decode_fractions(data)
    generators = [_decode_generator(entry) for entry in data["generators"]]
    ring = ring_on(frozenset(generators))
    order = [generators.index(generator) for generator in ring.generators]
    numerator, denominator = (
        ring.context.from_dict(
            {tuple(row[i] for i in order): fmpq(p, q) for row, p, q in data[part]}
        )
        for part in ("numerator", "denominator")
    )
    return NormalForm.fraction(ring, numerator, denominator)


def encode_polynomial(polynomial: Mapping[tuple[int, ...], NormalForm]) -> list[Any]:
    """
    Return a list of ``[exponents, coefficient]``. A rational coefficient p/q is stored more
    briefly, as ``[exponents, p, q]``.
    """
    return [
        [
            list(row),
            *((encode_function(c),) if (q := c.rational()) is None else map(int, (q.p, q.q))),
        ]
        for row, c in polynomial.items()
    ]


def decode_polynomial(terms: list[Any]) -> dict[tuple[int, ...], NormalForm]:
    return {
        tuple(row): NormalForm.of(fmpq(*parts)) if parts[1:] else decode_function(*parts)
        for row, *parts in terms
    }

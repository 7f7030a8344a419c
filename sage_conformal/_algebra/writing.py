"""Functions as Sage symbolic expressions, arranged as a paper would print them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly
from sage.functions.trig import cos, sin
from sage.misc.misc_c import balanced_sum
from sage.symbolic.ring import SR

from .._limits import check_memory
from .normal_form import SMALL_DENOMINATOR, NormalForm, Summand
from .numbers import to_sage
from .ring import Ring
from .symbols import Root, Sine, Surd, Symbol, Trigonometric

_SYMBOLIC_TERM_BYTES = 2000
_MESSAGE_LENGTH = 200
#: Numerators up to this many terms are factored.
_FACTORED_TERMS = 60

#: Gives an expression for an irreducible polynomial, or ``None`` to have it written out.
FactorForm = Callable[[NormalForm], Any]


def to_symbolic(
    function: NormalForm,
    outer: Callable[[Symbol], bool] | None = None,
    factor_form: FactorForm | None = None,
) -> Any:
    """
    Return ``function`` as an expression.

    With ``outer``, as a sum over the monomials in those generators, each with a factored
    coefficient. ``factor_form`` may offer another way to write a factor.
    """
    check_memory("the symbolic expression", len(function), _SYMBOLIC_TERM_BYTES)
    if function.denominator_size() > SMALL_DENOMINATOR and len(function.summands()) > 1:
        return fractions_to_symbolic(function.summands(), outer, factor_form)
    function = function.combined()
    if outer is None or not function:
        return _expanded(function.ring, function.numerator) / _factored(
            function.ring, function.denominator
        )
    return balanced_sum(
        [
            to_symbolic(monomial)
            * _factored(coefficient.ring, coefficient.numerator, factor_form, _FACTORED_TERMS)
            / _factored(coefficient.ring, coefficient.denominator, factor_form)
            for monomial, coefficient in function.collect(outer)
        ]
    )


def fractions_to_symbolic(
    summands: Sequence[Summand],
    outer: Callable[[Symbol], bool] | None = None,
    factor_form: FactorForm | None = None,
) -> Any:
    """Return a sum of fractions, each with a factored numerator over its walls."""
    check_memory("the symbolic expression", sum(len(f) for f, _ in summands), _SYMBOLIC_TERM_BYTES)
    walls: dict[tuple[Ring, str], Any] = {}
    terms = []
    for f, powers in summands:
        if not powers:
            terms.append(to_symbolic(f, outer, factor_form))
            continue
        term = _factored(f.ring, f.numerator, factor_form, _FACTORED_TERMS)
        for wall, exponent in powers:
            if (key := (wall.ring, str(wall.numerator))) not in walls:
                walls[key] = _factored(wall.ring, wall.numerator, factor_form)
            term *= walls[key] ** -exponent
        terms.append(term / _factored(f.ring, f.denominator))
    return balanced_sum(terms, SR.zero())


def substituted_expression(expression: Any, rules: Mapping[Any, Any]) -> Any:
    """Substitute as Sage does, but keep it from turning sqrt(1/x) into 1/sqrt(x)."""
    operation, operands = expression.operator(), expression.operands()
    if not operands or not all(key.is_symbol() for key in rules):
        return expression.subs(dict(rules))
    images = [substituted_expression(operand, rules) for operand in operands]
    if operation is operator.pow and not images[1].is_integer():
        top, bottom = images[0].numerator_denominator(normalize=False)
        if not top.variables() and not bottom.is_numeric():
            return (top * bottom.conjugate()) ** images[1] / abs(bottom) ** (2 * images[1])
    return operation(*images)


def abbreviated(expression: Any) -> str:
    """Return an expression as text short enough for an error message."""
    text = str(expression)
    return text if len(text) <= _MESSAGE_LENGTH else text[:_MESSAGE_LENGTH] + " ..."


def _symbol(generator: Symbol) -> Any:
    if isinstance(generator, Trigonometric):
        return (sin if isinstance(generator, Sine) else cos)(
            generator.angle.symbol / generator.level
        )
    if isinstance(generator, Root):
        radicand = generator.radicand
        top = _factored(radicand.ring, radicand.numerator, most_terms=_FACTORED_TERMS)
        bottom = _factored(radicand.ring, radicand.denominator)
        if top.variables():
            return (top / bottom).sqrt() * bottom
        # Sage would turn sqrt(1/x) into 1/sqrt(x), which differs where x is negative.
        return (top * bottom).sqrt() * bottom / (bottom**2).sqrt()
    return generator.symbol  # type: ignore[attr-defined]


def _expanded(ring: Ring, polynomial: fmpq_mpoly) -> Any:
    pairs = list(enumerate(zip(ring.generators, polynomial.degrees(), strict=True)))
    surds = [(i, g.square) for i, (g, _) in pairs if isinstance(g, Surd)]
    symbols = [
        (i, _symbol(g)) for i, (g, degree) in pairs if degree > 0 and not isinstance(g, Surd)
    ]
    terms = []
    for exponents, coefficient in polynomial.terms():
        term = SR(to_sage(coefficient))
        if (square := prod(square for i, square in surds if exponents[i])) != 1:
            term *= SR(square).sqrt()  # one root, so that sqrt(6) is not sqrt(2)*sqrt(3)
        terms.append(prod((s ** int(exponents[i]) for i, s in symbols if exponents[i]), start=term))
    return balanced_sum(terms, SR.zero())


def _factored(
    ring: Ring,
    polynomial: fmpq_mpoly,
    factor_form: FactorForm | None = None,
    most_terms: float = float("inf"),
) -> Any:
    if polynomial.is_constant() or len(polynomial) > most_terms:
        return _expanded(ring, polynomial)
    monomial = polynomial.term_content()
    result, polynomial = _expanded(ring, monomial), polynomial / monomial
    for angle, level in ring.levels.items():
        polynomial, squares = ring.without_sine_squares(polynomial, angle)
        if squares:
            result *= _symbol(Sine(angle, level)) ** (2 * squares)
    content, factors = polynomial.factor()
    for factor, exponent in factors:
        offered = factor_form and factor_form(NormalForm(ring, factor))
        result *= (_expanded(ring, factor) if offered is None else offered) ** int(exponent)
    return result * to_sage(fmpq(content))

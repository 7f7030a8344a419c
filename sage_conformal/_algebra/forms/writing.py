"""
Functions as Sage symbolic expressions, arranged as a paper would print them.

A function is collected by the monomials in some *outer* generators, such as the momenta. Each
coefficient is written in a *style*, by default factored, and factors that all terms share are put
in front. See "Printing" in doc/methods.md.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Sequence
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.misc.misc_c import balanced_sum
from sage.rings.rational_field import QQ
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..._runtime.limits import check_memory
from ..kernel.guarded import polynomial_factors
from ..kernel.held import without_assumptions
from ..kernel.names import plain_name, sage_function
from .normal_form import SMALL_DENOMINATOR, NormalForm, Summand
from .numbers import to_sage
from .ring import Ring
from .symbols import (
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
)

SYMBOLIC_TERM_BYTES = 2000
_MESSAGE_LENGTH = 200
_ELEMENTARY = {Cosine: cos, Sine: sin, Exponential: exp}
#: Numerators up to this many terms are factored.
_FACTORED_TERMS = 60

#: A callback that returns an expression for an irreducible polynomial, or ``None`` to have the
#: polynomial written term by term.
FactorForm = Callable[[NormalForm], Any]


def as_factors(function: NormalForm, offer: FactorForm | None = None) -> Any:
    """
    Return a single fraction as a factored expression.

    ``offer`` is asked for each irreducible factor, and may give another way to write it.
    """
    top = _factored_expression(function.ring, function.numerator, offer, _FACTORED_TERMS)
    return (
        top
        if function.denominator.is_one()
        else top / _factored_expression(function.ring, function.denominator, offer)
    )


def to_symbolic(
    function: NormalForm,
    outer: Callable[[Symbol], bool] | None = None,
    style: Callable[[NormalForm], Any] = as_factors,
) -> Any:
    """
    Return ``function`` as a symbolic expression.

    If ``outer`` is given, the expression is a sum over the monomials in the generators that it
    selects. ``style`` writes each coefficient, and common factors stand in front.
    """
    check_memory("the symbolic expression", len(function), SYMBOLIC_TERM_BYTES)
    if function.denominator_size() > SMALL_DENOMINATOR and len(function.summands()) > 1:
        return fractions_to_symbolic(function.summands(), outer, style)
    function = function.combined()
    if outer is None or not function:
        return expanded(function.ring, function.numerator) / _factored_expression(
            function.ring, function.denominator
        )
    # Collecting by a generator from a sum in the denominator would cut one fraction into many.
    sums = function.denominator / function.denominator.term_content()
    tied = set(NormalForm(function.ring, sums).generators())
    collected = function.collect(lambda generator: outer(generator) and generator not in tied)
    terms = [to_symbolic(monomial) * style(c) for monomial, c in collected]
    return _with_common_factors(terms, _outer_names([function], outer))


def fractions_to_symbolic(
    summands: Sequence[Summand],
    outer: Callable[[Symbol], bool] | None = None,
    style: Callable[[NormalForm], Any] = as_factors,
) -> Any:
    """Return a sum of fractions, each with a factored numerator over its walls."""
    check_memory("the symbolic expression", sum(len(f) for f, _ in summands), SYMBOLIC_TERM_BYTES)
    walls: dict[tuple[Ring, str], Any] = {}
    terms: list[Any] = []
    for f, powers in summands:
        term = style(f) if powers and not f.ring.levels else to_symbolic(f, outer, style)
        for wall, exponent in powers:
            if (key := (wall.ring, str(wall.numerator))) not in walls:
                walls[key] = style(wall)
            term *= walls[key] ** -exponent
        terms += term.operands() if term.operator() is add_vararg else [term] * bool(f)
    parts = [*(f for f, _ in summands), *(wall for _, powers in summands for wall, _ in powers)]
    return _with_common_factors(terms, _outer_names(parts, outer) if outer else None)


def _outer_names(functions: Iterable[NormalForm], outer: Callable[[Symbol], bool]) -> set[str]:
    variables = frozenset().union(*{f.ring.variables for f in functions})
    return {variable.name for variable in variables if outer(variable)}


def _with_common_factors(terms: Sequence[Any], outer: Collection[str] | None) -> Any:
    """
    Return the sum of ``terms``, with their common factor in front.

    No variable named in ``outer`` may occur both in that factor and in the remaining sum, so that
    Sage can still find the coefficients of its powers.
    """
    if len(terms) <= 1 or outer is None:
        return balanced_sum(terms, SR.zero())
    common = _bases_and_exponents(terms[0])
    for term in terms[1:]:
        if not common:
            return balanced_sum(terms, SR.zero())
        own, shared = _bases_and_exponents(term), {}
        for key, (base, exponent) in common.items():
            if key in own and (other := own[key][1]) * exponent > 0:
                is_outer = any(str(v) in outer for v in base.variables())
                if not is_outer or (base.is_symbol() and other == exponent):
                    shared[key] = base, min(exponent, other, key=abs)
        common = shared
    factor = prod((base**exponent for base, exponent in common.values()), start=SR.one())
    inner = balanced_sum([term / factor for term in terms], SR.zero())
    beside = {str(v) for v in factor.variables() if str(v) in outer}
    if not beside.isdisjoint(map(str, inner.variables())):
        return balanced_sum(terms, SR.zero())
    return factor * inner


def _bases_and_exponents(term: Any) -> dict[str, tuple[Any, Any]]:
    """Return the non-numeric factors of a term as (base, exponent), keyed by the base as text."""
    found = {}
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, 1)
        if not factor.is_numeric():
            found[str(base)] = base, QQ(exponent)
    return found


def abbreviated(expression: Any) -> str:
    """Return an expression as text short enough for an error message."""
    text = str(expression)
    return text if len(text) <= _MESSAGE_LENGTH else text[:_MESSAGE_LENGTH] + " ..."


def generator_symbol(generator: Symbol) -> Any:
    if isinstance(generator, Elementary):
        return _ELEMENTARY[type(generator)](generator_symbol(generator.angle) / generator.level)
    if isinstance(generator, Monomial):
        return to_symbolic(generator.arguments[0])
    if isinstance(generator, Unknown):
        function = sage_function(generator.name, generator.orders)
        return function(*map(to_symbolic, generator.arguments))
    if isinstance(generator, Root):
        radicand, exponent = generator.radicand, 1 / QQ(generator.index)
        top = _factored_expression(radicand.ring, radicand.numerator, most_terms=_FACTORED_TERMS)
        bottom = _factored_expression(radicand.ring, radicand.denominator)

        def root(base: Any) -> Any:
            return without_assumptions(operator.pow, base, exponent)

        if top.variables():
            return root(top / bottom) * bottom
        # Sage would turn sqrt(1/x) into 1/sqrt(x), which differs where x is negative.
        return root(top * bottom) * bottom / root(bottom**2)
    return generator.symbol  # type: ignore[attr-defined]


def symbol_name(generator: Symbol) -> str:
    """Return a name for a variable of a Sage ring, such as ``cos_t_over_2`` or ``V_1_t``."""
    if isinstance(generator, Variable):
        return generator.name
    if isinstance(generator, Elementary):
        words = [_ELEMENTARY[type(generator)], generator_symbol(generator.angle)]
        words += ["/", generator.level] * (generator.level > 1)
    else:
        assert isinstance(generator, Unknown)
        orders = generator.orders if any(generator.orders) else ()
        words = [generator.name, *orders, *map(to_symbolic, generator.arguments)]
    spelled = " ".join(map(str, words)).replace("/", " over ").replace("-", " minus ")
    return plain_name(spelled.replace("+", " plus "))


def expanded(ring: Ring, polynomial: fmpq_mpoly) -> Any:
    """Return a polynomial as a symbolic sum of its terms."""
    pairs = list(enumerate(zip(ring.generators, polynomial.degrees(), strict=True)))
    surds = [(i, g.square) for i, (g, _) in pairs if isinstance(g, Surd)]
    symbols = [
        (i, generator_symbol(g))
        for i, (g, degree) in pairs
        if degree > 0 and not isinstance(g, Surd)
    ]
    terms = []
    for exponents, coefficient in polynomial.terms():
        term = SR(to_sage(coefficient))
        if (square := prod(square for i, square in surds if exponents[i])) != 1:
            term *= SR(square).sqrt()  # one root, so that sqrt(6) is not sqrt(2)*sqrt(3)
        terms.append(prod((s ** int(exponents[i]) for i, s in symbols if exponents[i]), start=term))
    return balanced_sum(terms, SR.zero())


def _factored_expression(
    ring: Ring,
    polynomial: fmpq_mpoly,
    factor_form: FactorForm | None = None,
    most_terms: float = float("inf"),
) -> Any:
    if polynomial.is_constant() or len(polynomial) > most_terms:
        return expanded(ring, polynomial)
    monomial = polynomial.term_content()
    result, polynomial = expanded(ring, monomial), polynomial / monomial
    for angle, level in ring.levels.items():
        polynomial, squares = ring.without_sine_squares(polynomial, angle)
        if squares:
            result *= generator_symbol(Sine(angle, level)) ** (2 * squares)
    content, factors = polynomial_factors(polynomial)
    for factor, exponent in factors:
        offered = factor_form and factor_form(NormalForm(ring, factor))
        result *= (expanded(ring, factor) if offered is None else offered) ** int(exponent)
    return result * to_sage(fmpq(content))

"""
Coefficients as a paper would print them.

Several equal expressions are built for a fraction, and the one with the shortest text is chosen.
See "Printing" in doc/methods.md.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import gcd, prod
from typing import Any

from flint import fmpz_mat
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.symbolic.constants import I
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from ..forms.angle_fractions import coarsened
from ..forms.domain import REAL
from ..forms.elementary import cos_sin_of_sum, multiple_angle
from ..forms.normal_form import NormalForm, total
from ..forms.numbers import IMAGINARY_UNIT, sage_number
from ..forms.ring import Ring
from ..forms.symbols import (
    Angle,
    Cosine,
    Elementary,
    Exponential,
    Monomial,
    Sine,
    Symbol,
    Unknown,
    Variable,
)
from ..forms.writing import FactorForm, as_factors, generator_symbol, to_symbolic
from ..kernel.held import without_assumptions
from ..kernel.names import sage_function
from ..values.substitution import rewritten
from .multiple_angles import FractionWriter, TrigonometricPair
from .typed_parts import TypedParts

#: A fraction with more terms, or in more angles, is only factored.
_MOST_TERMS, _MOST_ANGLES = 1500, 4
#: Only a fraction of at most this many terms is tried with typed parts, phases and hyperbolic
#: functions, since each of those trials costs a product.
_FEW_TERMS = 150


class Style:
    """
    Writes a fraction in its shortest form: in multiple angles, in hyperbolic functions, or with the
    divisors and roots that the user ``typed``. ``offer`` may propose an expression for an
    irreducible factor.
    """

    def __init__(self, offer: FactorForm | None = None, typed: TypedParts | None = None) -> None:
        self._offer, self._typed = offer or in_one_angle, TypedParts() if typed is None else typed
        self._writer = cache(self._writer_for)

    def __call__(self, function: NormalForm) -> Any:
        forms = list(self._forms(function))
        form = min(forms, key=lambda form: len(str(form))) if len(forms) > 1 else forms[0]
        for g in function.applied():
            if isinstance(g, Unknown) and any(f.ring.applied for f in g.arguments):
                shorter = sage_function(g.name, g.orders)(*map(self, g.arguments))
                form = form.subs({generator_symbol(g): shorter})
        return _under_one_root(form, function) if function.ring.has_roots else form

    def _forms(self, function: NormalForm) -> Iterator[Any]:
        if len(function) <= _FEW_TERMS:
            yield from self._as_typed(function)
            yield from self._over_roots(function)
            yield from self._with_phases(function)
        yield from self._in_angles(function)

    def _in_angles(self, function: NormalForm) -> Iterator[Any]:
        """
        Yield a form in sines and cosines or in factors, and perhaps one in hyperbolic functions.
        """
        if not function.ring.applied:
            yield as_factors(function, self._offer)
            return
        function = coarsened(function).trimmed()
        ring = function.ring
        if 0 < len(ring.levels) <= _MOST_ANGLES and len(function) <= _MOST_TERMS:
            yield self._writer(ring, ())(function.numerator, function.denominator)
        else:
            yield as_factors(function, self._offer)
        if len(function) <= _FEW_TERMS:
            function = _in_one_exponential(function)
            exponentials = [g for g in function.applied() if isinstance(g, Exponential)]
            if 0 < len(exponentials) <= _MOST_ANGLES:
                yield self._hyperbolic(function, exponentials)

    def _writer_for(
        self, ring: Ring, hyperbolic: tuple[tuple[Angle, Angle], ...]
    ) -> FractionWriter:
        meanings = dict(hyperbolic)
        pairs = [
            TrigonometricPair(
                ring, Cosine(a, level), generator_symbol(meanings.get(a, a)), a in meanings
            )
            for a, level in ring.levels.items()
        ]
        return FractionWriter(ring, pairs, (lambda _: None) if hyperbolic else self._offer)

    def _hyperbolic(self, function: NormalForm, exponentials: Sequence[Exponential]) -> Any:
        """
        Write a function of exponentials in hyperbolic functions, by way of trigonometric ones.

        With u = -i t, exp(u) is cos(t) - i sin(t). Then cos(t) is written as cosh(u), and sin(t) as
        i sinh(u).
        """
        angles = {Variable(f"~{i}", is_auxiliary=True): g for i, g in enumerate(exponentials)}
        sines = {t: Sine(t, g.level) for t, g in angles.items()}
        turned = {t: NormalForm.of(sine) * IMAGINARY_UNIT for t, sine in sines.items()}
        images: dict[Symbol, NormalForm] = {
            g: NormalForm.of(Cosine(t, g.level)) - turned[t] for t, g in angles.items()
        }
        function = rewritten(function, images)
        function = rewritten(function, {sines[t]: turned[t] for t in angles}).trimmed()
        pairs = tuple((t, g.angle) for t, g in angles.items())
        return self._writer(function.ring, pairs)(function.numerator, function.denominator)

    def _with_phases(self, function: NormalForm) -> Iterator[Any]:
        """Yield a form with a factor exp(i m t) for each angle t that occurs in no other way."""
        if not function.ring.levels or IMAGINARY_UNIT.generators()[0] not in function.ring.position:
            return
        phase = SR.zero()
        for (angle, multiple), sign in product(_multiples(function).items(), (1, -1)):
            cosine, sine = multiple_angle(angle, multiple * sign)
            rest = function * (cosine - sine * IMAGINARY_UNIT)
            if not any(isinstance(g, Elementary) and g.angle == angle for g in rest.applied()):
                function = rest
                phase += generator_symbol(angle) * sage_number(multiple * sign)
        if not phase.is_trivial_zero():
            yield self(function) * exp(I * phase)

    def _over_roots(self, function: NormalForm) -> Iterator[Any]:
        """Yield a form with 1/f^(2/3) for f^(1/3)/f. Sage does that itself if f is irreducible."""
        for root in () if function.is_polynomial() else function.roots():
            exponent = int(function.numerator.degrees()[function.ring.position[root]])
            divisor = NormalForm.of(root) ** (root.index - exponent)
            if root.index > 2 and root not in (rest := function * divisor).generators():
                yield self(rest) / to_symbolic(divisor)
                return

    def _as_typed(self, function: NormalForm) -> Iterator[Any]:
        """Yield the forms that use the divisors or the roots that the user typed."""
        rest, divisors = self._typed.split(function)
        if divisors:
            divisor = prod(part.expression for part in divisors)
            yield from (form / divisor for form in self._in_angles(rest))
        for root in self._typed.roots if function.roots() else ():
            for sign in (1, -1) if {*root.function.roots()} == {*function.roots()} else ():
                if not (rest := function * root.function**-sign).roots():
                    yield self(rest) * root.expression**sign


def _in_one_exponential(function: NormalForm) -> NormalForm:
    """
    If a function depends on its exponentials through a single product, such as exp(u - v), rewrite
    it with one generator for that product. The result is for printing only.
    """
    ring, parts = function.ring, (function.numerator, function.denominator)
    own = [g for g in function.applied() if isinstance(g, Exponential)]
    if len(own) < 2:
        return function
    places = [ring.position[g] for g in own]
    origin = function.denominator.monomial(0)
    steps = [[int(row[i] - origin[i]) for i in places] for f in parts for row in f.monoms()]
    reduced, _, rank = fmpz_mat(steps).rref()
    if rank != 1:
        return function
    direction = [int(entry) for entry in reduced.tolist()[0]]
    scale = gcd(*direction) * (1 if next(filter(None, direction)) > 0 else -1)
    direction = [entry // scale for entry in direction]
    angles = (g.arguments[0] if g.arguments else NormalForm.of(g.angle) for g in own)
    argument = total(f * d / g.level for f, d, g in zip(angles, direction, own, strict=True))
    single = NormalForm.of(Exponential(Monomial(argument), 1))
    pivot = direction.index(max(direction, key=abs))

    def image(polynomial: Any) -> NormalForm:
        terms = NormalForm(ring, polynomial).collect(own.__contains__)
        rises = ((m.over(ring).numerator.monomial(0)[places[pivot]], c) for m, c in terms)
        return total(
            c * single ** int((e - origin[places[pivot]]) // direction[pivot]) for e, c in rises
        )

    return (image(parts[0]) / image(parts[1])).trimmed()


def _under_one_root(form: Any, function: NormalForm) -> Any:
    """Write f^e g^e as (f g)^e, for roots of index above 2 whose radicands are never negative."""
    odd = [g.radicand for g in function.roots() if g.index > 2]
    positive = {str(as_factors(radicand)) for radicand in odd if REAL.sign(radicand) > 0}
    if len(positive) < 2 or form.operator() is not mul_vararg:
        return form
    bases, others = defaultdict(list), []
    for factor in form.operands():
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, None)
        inner = base.operands() if base.operator() is mul_vararg else [base]
        if exponent is not None and positive.issuperset(map(str, inner)):
            bases[exponent.pyobject()].append(base)
        else:
            others.append(factor)
    joined = (without_assumptions(operator.pow, prod(group), e) for e, group in bases.items())
    return prod([*others, *joined])


def _multiples(function: NormalForm) -> dict[Angle, Fraction]:
    """Return the highest multiple of each angle in the numerator."""
    ring, found = function.ring, {}
    for angle, level in ring.levels.items():
        i, j = (ring.position[kind(angle, level)] for kind in (Sine, Cosine))
        if degree := max((int(row[i] + row[j]) for row in function.numerator.monoms()), default=0):
            found[angle] = Fraction(degree, level)
    return found


def in_one_angle(polynomial: NormalForm) -> Any:
    """
    Return a polynomial as the expression ``a + b sin(u)`` or ``a + b cos(u)``, where ``u`` is a sum
    of multiples of several angles; or ``None`` if it has no such form.
    """
    if not 2 <= len(multiples := _multiples(polynomial)) <= _MOST_ANGLES:
        return None
    for signs in product((1,), *[(1, -1)] * (len(multiples) - 1)):
        terms = [(a, m * sign) for (a, m), sign in zip(multiples.items(), signs, strict=True)]
        cosine, sine = cos_sin_of_sum(multiple_angle(a, m) for a, m in terms)
        argument = sum(generator_symbol(a) * sage_number(m) for a, m in terms)
        for write, candidate in ((sin, sine), (cos, cosine)):
            leading = candidate.over(polynomial.ring).numerator
            weight = polynomial.numerator[leading.monomial(0)] / leading.leading_coefficient()
            if not _multiples(rest := polynomial - candidate * weight):
                return to_symbolic(rest) + to_symbolic(NormalForm.of(weight)) * write(argument)
    return None

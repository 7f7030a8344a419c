"""Coefficients as a paper would print them."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from math import prod
from typing import Any

from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.symbolic.constants import I
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from .domain import REAL, Domain
from .elementary import multiple_angle
from .levels import coarsened
from .multiple_angles import Shortening, Turn
from .normal_form import ONE, ZERO, NormalForm, unify
from .numbers import IMAGINARY_UNIT, sage_number
from .reading import Reader
from .ring import Ring
from .substitution import rewritten
from .symbols import Angle, Cosine, Elementary, Exponential, Sine, Symbol, Variable
from .writing import FactorForm, as_factors, generator_symbol, to_symbolic

#: A longer fraction, or one in more angles, is only factored.
_MOST_TERMS, _MOST_ANGLES = 1500, 4
#: The same for the typed divisors and the exponentials, each of which costs a product.
_FEW_TERMS = 150


class Style:
    """
    Writes a fraction in its shortest form: in multiple angles, in hyperbolic functions, or over
    the divisors that were ``typed``, where the normal form has cleared a sine or a root from them.
    """

    def __init__(
        self,
        offer: FactorForm | None = None,
        typed: Any = None,
        domain: Domain = REAL,
    ) -> None:
        self._offer, self._typed, self._read = offer or in_one_angle, typed, Reader(domain=domain)
        self._shortening = cache(self._shortening_for)

    def __call__(self, function: NormalForm) -> Any:
        forms = list(self._forms(function))
        form = min(forms, key=lambda form: len(str(form))) if len(forms) > 1 else forms[0]
        return _under_one_root(form, function) if function.ring.has_roots else form

    def _forms(self, function: NormalForm) -> Iterator[Any]:
        if len(function) <= _FEW_TERMS:
            yield from self._over_typed_divisors(function)
            yield from self._over_roots(function)
            yield from self._with_phases(function)
        yield from self._in_angles(function)

    def _in_angles(self, function: NormalForm) -> Iterator[Any]:
        if not function.ring.applied:
            yield as_factors(function, self._offer)
            return
        function = coarsened(function).trimmed()
        ring = function.ring
        if 0 < len(ring.levels) <= _MOST_ANGLES and len(function) <= _MOST_TERMS:
            yield self._shortening(ring, ())(function.numerator, function.denominator)
        else:
            yield as_factors(function, self._offer)
        exponentials = [g for g in function.applied() if isinstance(g, Exponential)]
        if 0 < len(exponentials) <= _MOST_ANGLES and len(function) <= _FEW_TERMS:
            yield self._hyperbolic(function, exponentials)

    def _shortening_for(
        self, ring: Ring, hyperbolic: tuple[tuple[Angle, Angle], ...]
    ) -> Shortening:
        meanings = dict(hyperbolic)
        turns = [
            Turn(ring, Cosine(a, level), generator_symbol(meanings.get(a, a)), a in meanings)
            for a, level in ring.levels.items()
        ]
        return Shortening(ring, turns, (lambda _: None) if hyperbolic else self._offer)

    def _hyperbolic(self, function: NormalForm, exponentials: Sequence[Exponential]) -> Any:
        """With u = -i t, exp(u) is cos(t) - i sin(t); then i sinh(u) is written for sin(t)."""
        angles = {Variable(f"~{i}", internal=True): g for i, g in enumerate(exponentials)}
        sines = {t: Sine(t, g.level) for t, g in angles.items()}
        turned = {t: NormalForm.of(sine) * IMAGINARY_UNIT for t, sine in sines.items()}
        images: dict[Symbol, NormalForm] = {
            g: NormalForm.of(Cosine(t, g.level)) - turned[t] for t, g in angles.items()
        }
        function = rewritten(function, images)
        function = rewritten(function, {sines[t]: turned[t] for t in angles}).trimmed()
        pairs = tuple((t, g.angle) for t, g in angles.items())
        return self._shortening(function.ring, pairs)(function.numerator, function.denominator)

    def _with_phases(self, function: NormalForm) -> Iterator[Any]:
        """Offer exp(i m t) for each angle that occurs in no other way."""
        if not function.ring.levels or IMAGINARY_UNIT.generators()[0] not in function.ring.position:
            return
        phase = SR.zero()
        for (angle, multiple), sign in product(_multiples(function).items(), (1, -1)):
            cosine, sine = multiple_angle(angle, multiple * sign)
            rest = function * (cosine - sine * IMAGINARY_UNIT)
            if not any(isinstance(g, Elementary) and g.angle == angle for g in rest.applied()):
                function, phase = (
                    rest,
                    phase + generator_symbol(angle) * sage_number(multiple * sign),
                )
        if not phase.is_trivial_zero():
            yield self(function) * exp(I * phase)

    def _over_roots(self, function: NormalForm) -> Iterator[Any]:
        """Offer 1/f^(2/3) for f^(1/3)/f. Sage does that itself if f is irreducible."""
        for root in () if function.is_polynomial() else function.roots():
            exponent = int(function.numerator.degrees()[function.ring.position[root]])
            divisor = NormalForm.of(root) ** (root.index - exponent)
            if root.index > 2 and root not in (rest := function * divisor).generators():
                yield self(rest) / to_symbolic(divisor)
                return

    def _over_typed_divisors(self, function: NormalForm) -> Iterator[Any]:
        divisors = []
        for expression, divisor in () if function.is_polynomial() else self._divisors:
            while divisor.variables() <= function.variables():
                rest = function * divisor
                after, before = (f.denominator.total_degree() for f in unify([rest, function]))
                if after >= before or len(rest) > len(function) + len(divisor):
                    break
                function = rest
                divisors.append(expression)
        if divisors:
            yield from (form / prod(divisors) for form in self._in_angles(function))

    @cached_property
    def _divisors(self) -> list[tuple[Any, NormalForm]]:
        found: dict[Any, tuple[Any, NormalForm]] = {}
        pending = [] if self._typed is None else [self._typed]
        while pending:
            part = pending.pop()
            pending += (operands := part.operands())
            if part.operator() is operator.pow and operands[1].is_integer() and operands[1] < 0:
                divisor = self._read(expression := operands[0])
                is_gathered = expression.operator() is sin and len(divisor.ring.levels) == 1
                is_cleared = any(g.depth for g in divisor.generators()) and not is_gathered
                if divisor.is_polynomial() and is_cleared:
                    found.setdefault(str(expression), (expression, divisor.combined()))
        return sorted(found.values(), key=lambda pair: -len(pair[1]))


def _under_one_root(form: Any, function: NormalForm) -> Any:
    """Join equal powers of radicands that are never negative, other than square roots."""
    odd = [g.radicand for g in function.roots() if g.index > 2]
    positive = {str(as_factors(radicand)) for radicand in odd if REAL.sign(radicand) > 0}
    if len(positive) < 2 or form.operator() is not mul_vararg:
        return form
    bases, others = defaultdict(list), []
    for factor in form.operands():
        if factor.operator() is operator.pow and str(factor.operands()[0]) in positive:
            bases[factor.operands()[1].pyobject()].append(factor.operands()[0])
        else:
            others.append(factor)
    return prod([*others, *(prod(group) ** exponent for exponent, group in bases.items())])


def _multiples(function: NormalForm) -> dict[Angle, Fraction]:
    """Return the highest multiple of each angle in the numerator."""
    ring, found = function.ring, {}
    for angle, level in ring.levels.items():
        i, j = (ring.position[kind(angle, level)] for kind in (Sine, Cosine))
        if degree := max((int(row[i] + row[j]) for row in function.numerator.monoms()), default=0):
            found[angle] = Fraction(degree, level)
    return found


def in_one_angle(polynomial: NormalForm) -> Any:
    """Write ``a + b sin(u)`` or ``a + b cos(u)`` so, if ``u`` is a sum of multiples of angles."""
    if not 2 <= len(multiples := _multiples(polynomial)) <= _MOST_ANGLES:
        return None
    for signs in product((1,), *[(1, -1)] * (len(multiples) - 1)):
        cosine, sine, argument = ONE, ZERO, 0
        for (angle, multiple), sign in zip(multiples.items(), signs, strict=True):
            c, s = multiple_angle(angle, multiple * sign)
            cosine, sine = cosine * c - sine * s, sine * c + cosine * s
            argument += generator_symbol(angle) * sage_number(multiple * sign)
        for write, candidate in ((sin, sine), (cos, cosine)):
            leading = candidate.over(polynomial.ring).numerator
            weight = polynomial.numerator[leading.monomial(0)] / leading.leading_coefficient()
            if not _multiples(rest := polynomial - candidate * weight):
                return to_symbolic(rest) + to_symbolic(NormalForm.of(weight)) * write(argument)
    return None

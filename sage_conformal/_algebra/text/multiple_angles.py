"""
The shortest of several ways to write a fraction in sines and cosines.

The *cyclotomic factors* F_n of an angle t are the real functions for which 2 sin(m t/2) is the
product of the F_n over all n that divide m. They are gathered into powers of sin(m t) and cos(m t).
Each other factor is a sum, which is tried in multiple angles and in powers, one angle after the
other. Lengths are only estimated, and the expression is built for the winner alone. See "Printing"
in doc/methods.md.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial, reduce
from math import gcd, prod
from operator import attrgetter
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_poly
from sage.functions.hyperbolic import cosh, coth, sinh, tanh
from sage.functions.trig import cos, cot, sin, tan
from sage.symbolic.ring import SR

from ..forms.normal_form import NormalForm
from ..forms.numbers import sage_number, to_sage
from ..forms.ring import Ring
from ..forms.symbols import Cosine, Sine, Variable
from ..forms.writing import FactorForm, expanded
from ..kernel.guarded import polynomial_factors

#: A polynomial with more terms than this is not factored.
_FACTORED_TERMS = 400
#: A sum with more terms than this is tried in multiple angles, but not in powers.
_SEARCHED_TERMS = 40
#: The penalty, in characters, for a form that shows a zero and a pole that cancel.
_FALSE_POLE_PENALTY = 25
#: The exponents in a product of functions of one angle t. A key is either the n of F_n, or
#: ``(m, is_sine)`` for 2 sin(m t) or 2 cos(m t).
_FactorExponents = Mapping[Any, int]
#: A product of the F_n in hashable form, as the pairs (n, exponent).
_ExponentItems = frozenset[tuple[int, int]]


class _Form(NamedTuple):
    """
    A way to write an expression, as ``scale * build()``. ``length`` estimates the characters in
    ``build()``, which is called only for the form that is chosen.
    """

    scale: fmpq
    length: int
    build: Callable[[], Any]


_UNIT = _Form(fmpq(1), 0, SR.one)


def _product_form(factors: Sequence[tuple[_Form, int]]) -> _Form:
    return _Form(
        prod((f.scale**e for f, e in factors), start=fmpq(1)),
        sum(f.length + 1 + 2 * (abs(e) > 1) for f, e in factors if f.length),
        lambda: prod((f.build() ** e for f, e in factors), start=SR.one()),
    )


def _sum_form(terms: Sequence[_Form]) -> _Form:
    if len(terms) == 1:
        return terms[0]
    content = reduce(fmpq.gcd, (term.scale for term in terms))
    weights = [term.scale / content for term in terms]
    digits = (
        len(str(abs(w))) + 1
        for w, f in zip(weights, terms, strict=True)
        if abs(w) != 1 or not f.length
    )
    return _Form(
        content,
        sum(term.length + 2 for term in terms) + sum(digits),
        lambda: sum(f.build() * to_sage(w) for w, f in zip(weights, terms, strict=True)),
    )


def _totient(n: int) -> int:
    return int(fmpz(n).euler_phi())


def _shortest_form(forms: Any) -> _Form:
    return min(forms, key=attrgetter("length"))


class TrigonometricPair:
    """
    The cosine and sine of one angle t in a ring, and the ways to write polynomials in them. With
    ``is_hyperbolic`` they stand for cosh and sinh.
    """

    def __init__(self, ring: Ring, cosine: Cosine, symbol: Any, is_hyperbolic: bool) -> None:
        self.positions = ring.position[cosine], ring.position[Sine(cosine.angle, cosine.level)]
        self._ring, self._angle, self._symbol = ring, cosine.angle, symbol / cosine.level
        self._level, self._name_length = cosine.level, len(str(symbol)) + 5 + is_hyperbolic
        self._functions = (cosh, sinh, coth, tanh) if is_hyperbolic else (cos, sin, cot, tan)
        self._sign = 1 if is_hyperbolic else -1
        self.basis, self._function = cache(self._basis), cache(self._new_function)

    def occurs_in(self, polynomial: fmpq_mpoly) -> bool:
        return any(polynomial.degrees()[i] > 0 for i in self.positions)

    def _new_function(self, multiple: Fraction, kind: int) -> _Form:
        """Return the form of cos, sin, cot or tan (``kind`` 0 to 3) of a multiple of t."""
        factor = multiple / self._level
        length = self._name_length + (factor != 1) * (len(str(factor)) + 2)
        return _Form(
            fmpq(1), length, lambda: self._functions[kind](self._symbol * sage_number(multiple))
        )

    # Products

    def cyclotomic(self, factor: fmpq_mpoly) -> tuple[fmpq, _FactorExponents] | None:
        """
        Write an irreducible polynomial as a rational number times a product of the F_n. Return the
        number and the exponents, or ``None`` if the polynomial is no such product.
        """
        (i, j), degrees = self.positions, factor.degrees()
        if degrees[j] == sum(degrees) == len(factor) == 1:
            return fmpq(1, 2), {1: 1, 2: 1}
        if degrees[i] != sum(degrees):
            return None
        degree, lead = int(degrees[i]), factor.leading_coefficient()
        weights = {int(row[i]): c * 2 ** (degree - int(row[i])) / lead for row, c in factor.terms()}
        if any(weight.q != 1 for weight in weights.values()):
            return None
        z = fmpz_poly([0, 1])
        polynomial: Any = sum(w.p * (z**2 + 1) ** k * z ** (degree - k) for k, w in weights.items())
        if polynomial in ((z - 1) ** 2, (z + 1) ** 2):
            return (lead * self._sign / 2, {1: 2}) if polynomial(1) == 0 else (lead / 2, {2: 2})
        return (lead / 2**degree, {n: 1}) if (n := int(polynomial.is_cyclotomic())) else None

    def gathered(self, exponents: _ExponentItems, as_sum: Callable[[fmpq_mpoly], _Form]) -> _Form:
        """
        Return the shortest form of a product of the F_n, in sines and cosines of multiples of t.
        Some F_n may be left over, and ``as_sum`` writes those.
        """
        forms, degree = [], sum(abs(e) * _totient(n) for n, e in exponents)
        for powers, left in _groupings(exponents):
            sums = [(as_sum(self._cyclotomic(n)), e) for n, e in left]
            form = _product_form([*self._powers(powers), *sums])
            written = sum(abs(e) * 2 * multiple for (multiple, _), e in powers.items())
            cancels = written + sum(abs(e) * _totient(n) for n, e in left) > degree
            forms.append(form._replace(length=form.length + cancels * _FALSE_POLE_PENALTY))
        return _shortest_form(forms)

    def _cyclotomic(self, n: int) -> fmpq_mpoly:
        """Return F_n, for n > 2, as a polynomial in cos(t)."""
        twice = 2 * self._ring.context.gen(self.positions[0])
        return sum(c * twice**k for k, c in enumerate(fmpz_poly.cos_minpoly(n).coeffs()))

    def _powers(self, powers: _FactorExponents) -> Iterator[tuple[_Form, int]]:
        """
        Yield the factors of a product of 2 sin(m t) and 2 cos(m t), using tan and cot for ratios.
        """
        yield _UNIT._replace(scale=fmpq(2)), sum(powers.values())
        for (multiple, is_sine), exponent in powers.items():
            if powers.get((multiple, not is_sine)) != -exponent:
                yield self._function(multiple, is_sine), exponent
            elif exponent > 0:
                yield self._function(multiple, 2 + is_sine), exponent

    # Sums

    def _basis(self, kind: str, step: int, n: int, is_odd: bool) -> tuple[fmpq_mpoly, _Form]:
        """
        Return the basis function whose highest frequency is ``n``, as a polynomial and as a form.

        The basis of the ``kind`` "multiples" has cos(n t), or sin(n t) if ``is_odd``. The bases
        "cosines" and "sines" have products of cos(step t) and sin(step t), with as many factors of
        the named kind as the parity allows. ``n`` is a multiple of ``step``.
        """
        count = n // step
        if kind == "multiples":
            step, count = n or 1, int(n > 0)
        sines = count - (count - is_odd) % 2 if kind == "sines" else int(is_odd)
        c, s = (self._ring.context.gen(i) for i in self.positions)
        cosine, sine = self._ring.multiple_angle(self._angle, step)
        square = (sine / s) ** 2 * (c**2 - 1) * self._sign
        powers = [
            (self._function(Fraction(step), k), e) for k, e in enumerate((count - sines, sines))
        ]
        return (
            cosine ** (count - sines) * square ** (sines // 2) * sine ** (sines % 2),
            _product_form([(form, e) for form, e in powers if e]),
        )

    def expansion(
        self, polynomial: fmpq_mpoly, kind: str, step: int = 1
    ) -> list[tuple[int, _Form, fmpq_mpoly]]:
        """
        Expand a polynomial in a basis; return the frequency, form and coefficient of each term.
        """
        found, i = [], self.positions[0]
        c, s = (self._ring.context.gen(k) for k in self.positions)
        for is_odd, rest in zip((True, False), divmod(polynomial, s), strict=True):
            while rest:
                degree = int(rest.degrees()[i])
                member, form = self.basis(kind, step, degree + is_odd, is_odd)
                member = member / s if is_odd else member
                coefficient = rest // c**degree / member.leading_coefficient()
                found.append((degree + is_odd, form, coefficient))
                rest -= coefficient * member
        return found


@lru_cache(maxsize=4096)
def _groupings(
    exponents: _ExponentItems,
) -> list[tuple[_FactorExponents, list[tuple[int, int]]]]:
    """
    Return ways to write a product of the F_n as powers of 2 sin(m t) and 2 cos(m t), times some F_n
    that are left over.

    The highest F_n goes into a sine, goes into a cosine, or is left over, and the rest is treated
    recursively. With more than four distinct F_n, only the choice that leaves the fewest is
    followed.
    """
    given = {n: e for n, e in exponents if e}
    if not given:
        return [({}, [])]
    top = max(given)
    exponent, divisors = given[top], [int(d) for d in range(1, top + 1) if top % d == 0]
    blocks: dict[Any, list[int]] = {(Fraction(top, 2), True): divisors}
    if top % 2 == 0:
        blocks[Fraction(top, 4), False] = [d for d in divisors if (top // 2) % d]
    if top > 2:
        blocks[None] = [top]
    rests = {
        block: {
            n: e for n in {*given, *members} if (e := given.get(n, 0) - exponent * (n in members))
        }
        for block, members in blocks.items()
    }
    chosen = [min(rests, key=lambda b: len(rests[b]))] if len(given) > 4 else rests
    return [
        (powers, [(top, exponent), *left]) if block is None else ({block: exponent, **powers}, left)
        for block in chosen
        for powers, left in _groupings(frozenset(rests[block].items()))
    ]


class FractionWriter:
    """
    Writes a fraction of two polynomials of one ring as the shortest expression found. ``offer`` may
    propose an expression for an irreducible factor.
    """

    def __init__(self, ring: Ring, pairs: Sequence[TrigonometricPair], offer: FactorForm) -> None:
        self._ring, self._pairs, self._offer = ring, pairs, offer
        self._known: dict[tuple[str, str], _Form] = {}
        self._gathered = cache(lambda pair, exponents: pair.gathered(exponents, self._as_sum))
        self._lengths = [len(g.name) if isinstance(g, Variable) else 8 for g in ring.generators]

    def __call__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Any:
        form = self._fraction(top, bottom)
        return form.build() * to_sage(form.scale)

    def _remembered(self, kind: str, polynomial: fmpq_mpoly, find: Callable[..., _Form]) -> _Form:
        """
        Return the form that ``find`` gives, cached for all rational multiples of the polynomial.
        """
        lead = polynomial.leading_coefficient()
        if (key := (kind, str(monic := polynomial / lead))) not in self._known:
            self._known[key] = find(monic)
        return self._known[key]._replace(scale=self._known[key].scale * lead)

    def _fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> _Form:
        bottom = self._ring.one if bottom is None else bottom
        forms = [self._factored([(top, 1), (bottom, -1)])]
        if 1 < len(top) <= _SEARCHED_TERMS:
            forms.append(
                _product_form([(self._as_sum(top), 1), (self._factored([(bottom, -1)]), 1)])
            )
        return _shortest_form(forms)

    def _factored(self, powers: Sequence[tuple[fmpq_mpoly, int]]) -> _Form:
        """Return a factored form of a product of polynomials, each with the exponent 1 or -1."""
        scale, factors, sums = fmpq(1), [], defaultdict(list)
        cyclotomic: dict[TrigonometricPair, Counter[int]] = {
            pair: Counter() for pair in self._pairs
        }
        in_angles = {i: 1 for pair in self._pairs for i in pair.positions}
        for polynomial, side in powers:
            monomial = polynomial.term_content().subs(in_angles)
            factors.append((self._term_by_term(monomial), side))
            rest = polynomial / monomial
            content, found = (
                polynomial_factors(rest) if len(rest) <= _FACTORED_TERMS else (1, [(rest, 1)])
            )
            scale *= fmpq(content) ** side
            for factor, count in found:
                exponent = side * int(count)
                for pair, exponents in cyclotomic.items():
                    if (parts := pair.cyclotomic(factor)) is not None:
                        scale *= parts[0] ** exponent
                        exponents.update({n: e * exponent for n, e in parts[1].items()})
                        break
                else:
                    sums[exponent].append(factor)
        factors += [
            (self._gathered(pair, frozenset(own.items())), 1)
            for pair, own in cyclotomic.items()
            if own
        ]
        for exponent, group in sums.items():
            forms = [_product_form([(self._offered(factor), 1) for factor in group])]
            if len(group) > 1 and prod(map(len, group)) <= _FACTORED_TERMS:
                forms += [self._as_sum(prod(group))] * all(map(self._has_angles, group))
            factors.append((_shortest_form(forms), exponent))
        return _product_form([(_UNIT._replace(scale=scale), 1), *factors])

    def _has_angles(self, polynomial: fmpq_mpoly) -> bool:
        return any(pair.occurs_in(polynomial) for pair in self._pairs)

    def _offered(self, factor: fmpq_mpoly) -> _Form:
        """Return the expression from ``offer`` for a factor, unless a sum is clearly shorter."""
        form, offered = self._as_sum(factor), self._offer(NormalForm(self._ring, factor))
        if offered is None or len(str(offered)) > form.length + 2:
            return form
        return _Form(fmpq(1), len(str(offered)), lambda: offered)

    def _as_sum(self, polynomial: fmpq_mpoly) -> _Form:
        return self._remembered("sum", polynomial, lambda f: _shortest_form(self._sums(f)))

    def _sums(self, polynomial: fmpq_mpoly) -> Iterator[_Form]:
        """Yield the ways to write a polynomial as a sum: as it stands, and in several bases."""
        yield self._term_by_term(polynomial)
        pairs = [pair for pair in self._pairs if pair.occurs_in(polynomial)]
        is_searched = len(polynomial) <= _SEARCHED_TERMS
        for pair in pairs if is_searched and len(pairs) <= 2 else pairs[:1]:
            expansions = [pair.expansion(polynomial, "multiples")]
            common = gcd(*(n for n, _, _ in expansions[0]))
            steps = sorted({common, common // gcd(common, 2), 1}) if is_searched else ()
            expansions += [
                pair.expansion(polynomial, k, h) for h in steps for k in ("cosines", "sines")
            ]
            for terms in expansions:
                yield _sum_form(
                    [_product_form([(form, 1), (self._coefficient(c), 1)]) for _, form, c in terms]
                )

    def _coefficient(self, polynomial: fmpq_mpoly) -> _Form:
        if polynomial.is_constant():
            return _UNIT._replace(scale=polynomial.leading_coefficient())
        return self._remembered("coefficient", polynomial, self._fraction)

    def _term_by_term(self, polynomial: fmpq_mpoly) -> _Form:
        """Return the form of a polynomial as the sum of its monomials."""
        terms = []
        for row, c in polynomial.terms():
            exponents = list(map(int, row))
            factors = []
            for pair in self._pairs:
                i, j = pair.positions
                if n := exponents[i] + exponents[j]:
                    factors.append((pair.basis("cosines", 1, n, bool(exponents[j]))[1], 1))
                exponents[i] = exponents[j] = 0
            length = sum(
                n + 1 + 2 * (e > 1) for n, e in zip(self._lengths, exponents, strict=True) if e
            )
            build = partial(expanded, self._ring, self._ring.context.term(1, tuple(exponents)))
            terms.append(_product_form([*factors, (_Form(c, length, build), 1)]))
        return _sum_form(terms)

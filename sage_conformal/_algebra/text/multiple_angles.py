"""
The shortest of several ways to write a fraction in sines and cosines.

Cyclotomic factors are gathered into powers of sin(m t) and cos(m t). Each other factor is a sum,
which is tried in multiple angles and in powers, one angle after the other. Lengths are only
estimated, and the expression is built for the winner alone.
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
from ..kernel.guarded import factorization

#: A polynomial with more terms is not factored, and one with more than the second number is tried
#: in multiple angles alone.
_FACTORED_TERMS, _SEARCHED_TERMS = 400, 40
#: What it costs, in characters, to show a zero and a pole that cancel.
_FALSE_POLE = 25
#: The exponents of the cyclotomic polynomials, or of the (multiple, is sine), in one angle.
_Exponents = Mapping[Any, int]
_Pairs = frozenset[tuple[int, int]]


class _Form(NamedTuple):
    """``scale * build()``, of which the second factor has about so many characters."""

    scale: fmpq
    length: int
    build: Callable[[], Any]


_UNIT = _Form(fmpq(1), 0, SR.one)


def _product(factors: Sequence[tuple[_Form, int]]) -> _Form:
    return _Form(
        prod((f.scale**e for f, e in factors), start=fmpq(1)),
        sum(f.length + 1 + 2 * (abs(e) > 1) for f, e in factors if f.length),
        lambda: prod((f.build() ** e for f, e in factors), start=SR.one()),
    )


def _sum(terms: Sequence[_Form]) -> _Form:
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


def _shortest(forms: Any) -> _Form:
    return min(forms, key=attrgetter("length"))


class Turn:
    """The cosine and sine of one angle in a ring. They may stand for hyperbolic ones."""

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
        factor = multiple / self._level
        length = self._name_length + (factor != 1) * (len(str(factor)) + 2)
        return _Form(
            fmpq(1), length, lambda: self._functions[kind](self._symbol * sage_number(multiple))
        )

    # Products

    def cyclotomic(self, factor: fmpq_mpoly) -> tuple[fmpq, _Exponents] | None:
        """Write an irreducible factor in the real F_n with 2 sin(m t/2) = prod(F_n, n | m)."""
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

    def gathered(self, exponents: _Pairs, as_sum: Callable[[fmpq_mpoly], _Form]) -> _Form:
        """Return a product of the F_n in sines and cosines of multiples, or with some as sums."""
        forms, degree = [], sum(abs(e) * _totient(n) for n, e in exponents)
        for powers, left in _groupings(exponents):
            sums = [(as_sum(self._cyclotomic(n)), e) for n, e in left]
            form = _product([*self._powers(powers), *sums])
            written = sum(abs(e) * 2 * multiple for (multiple, _), e in powers.items())
            cancels = written + sum(abs(e) * _totient(n) for n, e in left) > degree
            forms.append(form._replace(length=form.length + cancels * _FALSE_POLE))
        return _shortest(forms)

    def _cyclotomic(self, n: int) -> fmpq_mpoly:
        twice = 2 * self._ring.context.gen(self.positions[0])
        return sum(c * twice**k for k, c in enumerate(fmpz_poly.cos_minpoly(n).coeffs()))

    def _powers(self, powers: _Exponents) -> Iterator[tuple[_Form, int]]:
        yield _UNIT._replace(scale=fmpq(2)), sum(powers.values())
        for (multiple, is_sine), exponent in powers.items():
            if powers.get((multiple, not is_sine)) != -exponent:
                yield self._function(multiple, is_sine), exponent
            elif exponent > 0:
                yield self._function(multiple, 2 + is_sine), exponent

    # Sums

    def _basis(self, kind: str, step: int, n: int, is_odd: bool) -> tuple[fmpq_mpoly, _Form]:
        """Return the member with the frequency ``n``, which is a multiple of ``step``."""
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
            _product([(form, e) for form, e in powers if e]),
        )

    def expansion(
        self, polynomial: fmpq_mpoly, kind: str, step: int = 1
    ) -> list[tuple[int, _Form, fmpq_mpoly]]:
        """Return the frequency, form and coefficient of each member of a basis that occurs."""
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
    exponents: _Pairs,
) -> list[tuple[_Exponents, list[tuple[int, int]]]]:
    """
    Return ways to write a product of the F_n as one of 2 sin(m t) and 2 cos(m t), and some F_n. The
    highest F_n goes into a sine or a cosine, or is left; past three, it goes where it fits best.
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


class Shortening:
    """Writes fractions of polynomials over one ring. ``offer`` may know a form for a factor."""

    def __init__(self, ring: Ring, turns: Sequence[Turn], offer: FactorForm) -> None:
        self._ring, self._turns, self._offer = ring, turns, offer
        self._known: dict[tuple[str, str], _Form] = {}
        self._gathered = cache(lambda turn, exponents: turn.gathered(exponents, self._as_sum))
        self._lengths = [len(g.name) if isinstance(g, Variable) else 8 for g in ring.generators]

    def __call__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Any:
        form = self._fraction(top, bottom)
        return form.build() * to_sage(form.scale)

    def _remembered(self, kind: str, polynomial: fmpq_mpoly, find: Callable[..., _Form]) -> _Form:
        lead = polynomial.leading_coefficient()
        if (key := (kind, str(monic := polynomial / lead))) not in self._known:
            self._known[key] = find(monic)
        return self._known[key]._replace(scale=self._known[key].scale * lead)

    def _fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> _Form:
        bottom = self._ring.one if bottom is None else bottom
        forms = [self._factored([(top, 1), (bottom, -1)])]
        if 1 < len(top) <= _SEARCHED_TERMS:
            forms.append(_product([(self._as_sum(top), 1), (self._factored([(bottom, -1)]), 1)]))
        return _shortest(forms)

    def _factored(self, powers: Sequence[tuple[fmpq_mpoly, int]]) -> _Form:
        scale, factors, sums = fmpq(1), [], defaultdict(list)
        cyclotomic: dict[Turn, Counter[int]] = {turn: Counter() for turn in self._turns}
        in_angles = {i: 1 for turn in self._turns for i in turn.positions}
        for polynomial, side in powers:
            monomial = polynomial.term_content().subs(in_angles)
            factors.append((self._plain(monomial), side))
            rest = polynomial / monomial
            content, found = (
                factorization(rest) if len(rest) <= _FACTORED_TERMS else (1, [(rest, 1)])
            )
            scale *= fmpq(content) ** side
            for factor, count in found:
                exponent = side * int(count)
                for turn, exponents in cyclotomic.items():
                    if (parts := turn.cyclotomic(factor)) is not None:
                        scale *= parts[0] ** exponent
                        exponents.update({n: e * exponent for n, e in parts[1].items()})
                        break
                else:
                    sums[exponent].append(factor)
        factors += [
            (self._gathered(turn, frozenset(own.items())), 1)
            for turn, own in cyclotomic.items()
            if own
        ]
        for exponent, group in sums.items():
            forms = [_product([(self._offered(factor), 1) for factor in group])]
            if len(group) > 1 and prod(map(len, group)) <= _FACTORED_TERMS:
                forms += [self._as_sum(prod(group))] * all(map(self._has_angles, group))
            factors.append((_shortest(forms), exponent))
        return _product([(_UNIT._replace(scale=scale), 1), *factors])

    def _has_angles(self, polynomial: fmpq_mpoly) -> bool:
        return any(turn.occurs_in(polynomial) for turn in self._turns)

    def _offered(self, factor: fmpq_mpoly) -> _Form:
        form, offered = self._as_sum(factor), self._offer(NormalForm(self._ring, factor))
        if offered is None or len(str(offered)) > form.length + 2:
            return form
        return _Form(fmpq(1), len(str(offered)), lambda: offered)

    def _as_sum(self, polynomial: fmpq_mpoly) -> _Form:
        return self._remembered("sum", polynomial, lambda f: _shortest(self._sums(f)))

    def _sums(self, polynomial: fmpq_mpoly) -> Iterator[_Form]:
        yield self._plain(polynomial)
        turns = [turn for turn in self._turns if turn.occurs_in(polynomial)]
        is_searched = len(polynomial) <= _SEARCHED_TERMS
        for turn in turns if is_searched and len(turns) <= 2 else turns[:1]:
            expansions = [turn.expansion(polynomial, "multiples")]
            common = gcd(*(n for n, _, _ in expansions[0]))
            steps = sorted({common, common // gcd(common, 2), 1}) if is_searched else ()
            expansions += [
                turn.expansion(polynomial, k, h) for h in steps for k in ("cosines", "sines")
            ]
            for terms in expansions:
                yield _sum(
                    [_product([(form, 1), (self._coefficient(c), 1)]) for _, form, c in terms]
                )

    def _coefficient(self, polynomial: fmpq_mpoly) -> _Form:
        if polynomial.is_constant():
            return _UNIT._replace(scale=polynomial.leading_coefficient())
        return self._remembered("coefficient", polynomial, self._fraction)

    def _plain(self, polynomial: fmpq_mpoly) -> _Form:
        """Write it term by term."""
        terms = []
        for row, c in polynomial.terms():
            exponents = list(map(int, row))
            factors = []
            for turn in self._turns:
                i, j = turn.positions
                if n := exponents[i] + exponents[j]:
                    factors.append((turn.basis("cosines", 1, n, bool(exponents[j]))[1], 1))
                exponents[i] = exponents[j] = 0
            length = sum(
                n + 1 + 2 * (e > 1) for n, e in zip(self._lengths, exponents, strict=True) if e
            )
            build = partial(expanded, self._ring, self._ring.context.term(1, tuple(exponents)))
            terms.append(_product([*factors, (_Form(c, length, build), 1)]))
        return _sum(terms)

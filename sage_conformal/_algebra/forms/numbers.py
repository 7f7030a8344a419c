"""
Algebraic numbers as functions in normal form, and their conversion to and from Sage's fields.

A number of degree 2 is written in *surds*, the square roots of -1 and of primes, so that
``sqrt(6)`` and ``sqrt(2)*sqrt(3)`` have the same form. A number of higher degree becomes a
generator of its own. A Sage number field is built only when a caller asks for one.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, prod
from typing import Any

from flint import fmpq, fmpz
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from ..._runtime.forks import in_child
from ..._runtime.pari import degree_bound, in_pari
from ..kernel.literals import to_flint
from .normal_form import ONE, ZERO, NormalForm, total
from .ring import Ring, ring_on
from .symbols import Algebraic, Root, Surd, Symbol

IMAGINARY_UNIT = NormalForm.of(Surd(-1))

#: Radicands up to this size are factored in full, larger ones by small primes only.
_FACTORED_BITS = 128
#: The most characters in a formula in radicals, and a precision in bits that tells any two such
#: formulas apart.
_RADICAL_LENGTH, _RADICAL_BITS = 80, 2000


def sage_number(value: Fraction) -> Any:
    """Return a Python fraction as a Sage integer or rational."""
    return ZZ(value.numerator) if value.denominator == 1 else QQ(value.as_integer_ratio())


def to_sage(value: fmpq) -> Any:
    """Return a FLINT rational as Sage's."""
    return QQ((int(value.p), int(value.q)))


def rational_sqrt(value: fmpq | int) -> NormalForm:
    """Return the principal square root of a rational number."""
    value = fmpq(value)
    if not value:
        return ZERO
    root = _integer_sqrt(abs(value.p)) * _integer_sqrt(value.q) / value.q
    return root * IMAGINARY_UNIT if value < 0 else root


def _integer_sqrt(number: fmpz) -> NormalForm:
    factors = number.factor() if number.bit_length() <= _FACTORED_BITS else number.factor_smooth()
    root = ONE
    for factor, exponent in factors:
        if factor.is_square():
            factor, exponent = factor.isqrt(), 2 * exponent
        root *= factor ** (exponent // 2)
        if exponent % 2:
            root *= NormalForm.of(Surd(int(factor)))
    return root


def new_root(radicand: NormalForm, index: int = 2) -> NormalForm:
    """
    Return the principal root of a prime index, without factoring the radicand.

    Unless the radicand is rational, the root is one new generator. For the normal form of a root,
    use ``Domain.root``.
    """
    if (value := radicand.rational()) is None:
        return NormalForm.of(Root(radicand, index)) / radicand.parts()[1]
    if index == 2:
        return rational_sqrt(value)
    number = to_sage(value)
    return algebraic_number(QQbar(number).nth_root(index), SR(number) ** (1 / QQ(index)))


def algebraic_number(value: Any, symbol: Any = None) -> NormalForm:
    """Return an element of QQbar as a function; ``symbol`` is how the user wrote the number."""
    value = QQbar(value)
    polynomial = _minimal_polynomial(value)
    if polynomial.degree() == 1:
        return NormalForm.of(-to_flint(polynomial[0]))
    if polynomial.degree() > 2:
        symbol = in_radicals(value) if symbol is None else symbol
        return NormalForm.of(in_pari(polynomial.degree(), Algebraic, value, symbol))
    centre = -polynomial[1] / 2
    square = centre**2 - polynomial[0]
    offset = rational_sqrt(to_flint(square))
    return (offset if value - centre == QQbar(square).sqrt() else -offset) + to_flint(centre)


def _minimal_polynomial(value: Any) -> Any:
    return in_pari(degree_bound([value]), value.minpoly)


def in_radicals(value: Any) -> Any:
    """Return an element of QQbar as an expression: in radicals, if Sage finds short ones."""
    polynomial, field = _minimal_polynomial(value), ComplexField(_RADICAL_BITS)
    exponents, number = polynomial.exponents(), field(value)
    if len(exponents) == 2 and exponents[1] > 2 and polynomial[0] < 0 and polynomial[0] in ZZ:
        principal = SR(-polynomial[0]) ** (1 / QQ(exponents[1]))
        if abs(number / field(principal) - 1) < 1e-9 and len(str(principal)) <= _RADICAL_LENGTH:
            return principal
    # Maxima takes seconds to start, so it gets only trinomials of degree at most 4 in a power of x.
    is_solvable = len(exponents) <= 3 and exponents[-1] <= 4 * gcd(*exponents)
    if is_solvable and (roots := _radical_roots(polynomial)):
        expression = min(roots, key=lambda root: abs(field(root) - number))
        if len(str(expression)) <= _RADICAL_LENGTH:
            return expression
    return SR(value)


@lru_cache(maxsize=256)
def _radical_roots(polynomial: Any) -> list[Any]:
    """
    Return all the roots of a monic polynomial in radicals, or an empty list if some are not found.

    Maxima handles Ctrl-C itself and does not recover from it, so it runs in a child process.
    """
    if (degree := polynomial.degree()) == 1:
        return [SR(-polynomial[0])]
    if degree == 2:
        centre = -polynomial[1] / 2
        square = centre**2 - polynomial[0]
        size = SR(abs(square.numerator()) * square.denominator()).sqrt() / square.denominator()
        return [centre + sign * size * (I if square < 0 else 1) for sign in (-1, 1)]
    roots = in_child("a formula for a root", lambda: polynomial.roots(SR, multiplicities=False))
    return roots if len(roots) == degree else []


def to_algebraic(number: NormalForm) -> Any:
    """Convert a function that is an algebraic number to an element of QQbar."""
    generators = number.ring.generators
    return QQbar.sum(
        QQbar(to_sage(c))
        * prod(g.value ** int(e) for g, e in zip(generators, row, strict=True) if e)  # type: ignore[attr-defined]
        for row, c in number.numerator.terms()
    )


class ConstantField:
    """The embedded Sage number field that is generated by the numbers of a ring."""

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self.field, self._images = _number_field(ring.generators)
        monomials = [(ONE, self.field.one())]
        for position, degree, _ in ring.equations:
            number, image = NormalForm.of(ring.generators[position]), self._images[position]
            monomials = [(m * number**e, v * image**e) for m, v in monomials for e in range(degree)]
        #: A basis of the field over the rationals, as functions. It starts with 1.
        self.monomials = [monomial for monomial, _ in monomials]
        self._coordinates = matrix(QQ, [list(value) for _, value in monomials]).inverse()

    def element(self, number: NormalForm) -> Any:
        """Convert a function that is an algebraic number to an element of the field."""
        terms = number.over(self._ring).numerator.terms()
        return self.field.sum(
            to_sage(c) * prod(v ** int(e) for v, e in zip(self._images, exponents, strict=True))
            for exponents, c in terms
        )

    def function(self, element: Any) -> NormalForm:
        """Return an element of the field as a function."""
        weights = matrix(QQ, [list(self.field(element))]) * self._coordinates
        return total(m * to_flint(w) for m, w in zip(self.monomials, weights.list(), strict=True))


def _number_field(generators: tuple[Symbol, ...]) -> tuple[Any, list[Any]]:
    if not generators:
        return QQ, []
    if len(generators) == 1 and isinstance(surd := generators[0], Surd):
        field = quadratic_field(surd.square)
        return field, [field.gen()]
    values = [generator.value for generator in generators]  # type: ignore[attr-defined]
    return in_pari(degree_bound(values), _common_field, values)


def _common_field(values: Sequence[Any]) -> tuple[Any, list[Any]]:
    abstract, images, embedding = number_field_elements_from_algebraics(values, minimal=True)
    if abstract is QQ:
        return QQ, images
    field = NumberField(abstract.polynomial(), "a", embedding=_embedding(embedding(abstract.gen())))
    return field, [field(list(image)) for image in images]


def _embedding(root: Any) -> Any:
    return AA(root) if root in AA else root


@lru_cache(maxsize=64)
def quadratic_field(square: int) -> Any:
    """Return ``QQ(sqrt(square))``, with a generator named like ``i``, ``sqrt2`` or ``sqrtm3``."""
    return QuadraticField(QQ(square), "i" if square == -1 else f"sqrt{square}".replace("-", "m"))


def constant_field(generators: Iterable[Symbol]) -> ConstantField:
    """Return the field of the algebraic numbers among ``generators``."""
    return _constant_field(ring_on(frozenset(g for g in generators if g.is_number)))


_constant_field = lru_cache(maxsize=64)(ConstantField)


def smallest_field(
    numbers: Sequence[NormalForm], taken: Collection[str] = ()
) -> tuple[Any, list[Any]]:
    """
    Return an embedded Sage number field that contains ``numbers``, and the numbers as its elements.

    The name of the field's generator is not among the ``taken`` names.
    """
    rationals = [number.rational() for number in numbers]
    others = [number for number, q in zip(numbers, rationals, strict=True) if q is None]
    field, converted = _field_of(others, taken)
    values = iter(converted)
    return field, [next(values) if q is None else field(to_sage(q)) for q in rationals]


def _field_of(numbers: Sequence[NormalForm], taken: Collection[str]) -> tuple[Any, list[Any]]:
    if any(isinstance(g, Algebraic) for number in numbers for g in number.generators()) and all(
        _minimal_polynomial(to_algebraic(number)).degree() <= 2 for number in numbers
    ):
        numbers = [algebraic_number(to_algebraic(number)) for number in numbers]
    monomials = {
        m.key(): m for number in numbers for m, _ in number.collect(lambda g: True) if m != 1
    }
    generators = {g for number in numbers for g in number.generators()}
    if len(monomials) == 1 and all(isinstance(g, Surd) for g in generators):
        # A product of principal roots is principal, since at most one of them is imaginary.
        field = quadratic_field(prod(g.square for g in generators))  # type: ignore[attr-defined]
        values = [
            field.sum(to_sage(c) * field.gen() ** any(row) for row, c in number.numerator.terms())
            for number in numbers
        ]
    else:
        constants = constant_field(generators)
        field, values = constants.field, [constants.element(number) for number in numbers]
    if field is QQ or (name := field.variable_name()) not in taken:
        return field, values
    while name in taken:
        name += "_"
    field = NumberField(field.polynomial(), name, embedding=_embedding(QQbar(field.gen())))
    return field, [field(list(value)) for value in values]


def split_number(function: NormalForm) -> tuple[NormalForm, NormalForm]:
    """
    Return ``(c, f)`` with ``function = c*f``, where ``c`` is the largest monomial in surds and
    algebraic numbers that divides every term of the numerator.
    """
    ring = function.ring
    count = sum(generator.is_number for generator in ring.generators)
    if not function or not count:
        return ONE, function
    content = function.numerator.term_content().monomial(0)
    number = prod(
        (
            NormalForm.of(g) ** int(e)
            for g, e in zip(ring.generators, content, strict=True)
            if g.is_number
        ),
        start=ONE,
    )
    return number, function / number

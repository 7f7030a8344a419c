"""
The eigenvalues of a matrix of constants, as exact symbolic expressions.

The characteristic polynomial is factored over the parameters. Linear and quadratic factors are
solved by formula. The roots of a higher factor are algebraic numbers or, if the factor has
parameters, values of the symbolic function ``polynomial_root``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq_mat
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.numbers import in_radicals, to_algebraic
from ..._algebra.forms.sage_reading import read_sage_polynomial
from ..._algebra.forms.symbols import Variable
from ..._algebra.forms.writing import as_factors
from ..._algebra.kernel.guarded import polynomial_factors
from ..._algebra.values.substitution import replacing
from ..._classification.algebras.ideals import sage_polynomials
from ..._runtime.forks import in_child
from ..._runtime.pari import degree_bound, in_pari

_UNKNOWN = Variable("eigenvalue", is_auxiliary=True)
#: Up to this many terms, Singular handles a polynomial in less time than a fork takes.
_FEW_TERMS = 40


class PolynomialRoot(BuiltinFunction):
    """
    The symbolic function ``polynomial_root(k, a0, a1, ...)``: root number k of a0 + a1 t + ..., by
    rising real part. It evaluates to a number once the coefficients are numbers.

    A saved expression names this class and its module, so a move needs an entry in
    ``_migration.py``.
    """

    def __init__(self) -> None:
        super().__init__("polynomial_root", nargs=0, latex_name=r"\operatorname{root}")

    def _eval_(self, index: Any, *coefficients: Any) -> Any:
        try:
            numbers = [QQbar(c) for c in coefficients]
        except (TypeError, ValueError, NotImplementedError):
            return None
        return in_radicals(_roots(QQbar, numbers)[int(index)])

    def _evalf_(self, index: Any, *coefficients: Any, parent: Any = None, **_: Any) -> Any:
        from sage.rings.complex_mpfr import ComplexField

        field = ComplexField(getattr(parent, "precision", lambda: 53)())
        return _roots(field, coefficients)[int(field(index).real())]


polynomial_root = PolynomialRoot()


def _roots(field: Any, coefficients: Sequence[Any]) -> list[Any]:
    polynomial = PolynomialRing(field, "t")(list(coefficients))
    roots = in_pari(polynomial.degree() * degree_bound(polynomial), polynomial.roots)
    return _rising([z for z, times in roots for _ in range(times)], field)


def _rising(numbers: Sequence[Any], field: Any) -> list[Any]:
    """
    Sort numbers by their real parts, and then by their imaginary parts.

    The sort is guarded, since PARI may take long to prove that two real parts are equal.
    """
    keys = [(z.real(), z.imag()) for z in map(field, numbers)]
    degree = max(map(degree_bound, keys), default=1) ** 2
    order = in_pari(degree, lambda: sorted(range(len(keys)), key=keys.__getitem__))
    return [numbers[i] for i in order]


def _characteristic_polynomial(rows: Sequence[Sequence[NormalForm]]) -> NormalForm:
    """Return det(t - A). Sage computes it for A cleared of denominators, with free symbols."""
    t, size = NormalForm.of(_UNKNOWN), len(rows)
    numbers = [[entry.rational() for entry in row] for row in rows]
    if all(entry is not None for row in numbers for entry in row):
        return total(t**k * c for k, c in enumerate(fmpq_mat(numbers).charpoly().coeffs()))
    entries = [entry.combined() for row in rows for entry in row]
    scale = common_denominator(entries)
    ring, converted, read = _in_sage([t, *(entry * scale for entry in entries)])
    space = MatrixSpace(ring, size, implementation="generic")
    coefficients = _in_child_if_long(
        "a characteristic polynomial",
        size * sum(map(len, entries)) // _FEW_TERMS,
        lambda: space(converted[1:]).charpoly("t", algorithm="df").list(),
    )
    return total(read(c) * t**k / scale ** (size - k) for k, c in enumerate(coefficients))


def _irreducible_factors(polynomial: NormalForm) -> list[tuple[NormalForm, int]]:
    """
    Return the irreducible factors of a polynomial, with their multiplicities.

    FLINT treats an algebraic number as a variable, so a polynomial with such numbers goes to Sage.
    """
    if not any(g.is_number for g in polynomial.generators()):
        found = polynomial_factors(polynomial.numerator)[1]
        return [(NormalForm(polynomial.ring, factor), times) for factor, times in found]
    _, (converted,), read = _in_sage([polynomial])
    pairs = _in_child_if_long("a factorization", len(polynomial), converted.factor)
    return [(read(factor), times) for factor, times in pairs]


def _in_sage(
    polynomials: Sequence[NormalForm],
) -> tuple[Any, list[Any], Callable[[Any], NormalForm]]:
    """Return a Sage ring over a number field, the polynomials in that ring, and the way back."""
    used = (g for f in polynomials for g in f.generators() if not g.is_number)
    symbols = list(dict.fromkeys(used))
    terms = [by_exponents(f, symbols) for f in polynomials]
    # A root or another function stands in the Sage ring as a variable of its own.
    variables = [
        g if isinstance(g, Variable) else Variable(f"symbol{i}", is_auxiliary=True)
        for i, g in enumerate(symbols)
    ]
    meanings = {v: NormalForm.of(g) for v, g in zip(variables, symbols, strict=True) if v is not g}

    def read(polynomial: Any) -> NormalForm:
        function = read_sage_polynomial(polynomial, variables)
        return replacing(meanings)(function) if meanings else function

    return *sage_polynomials(None, [1] * len(symbols), terms), read


def _in_child_if_long(what: str, terms: int, compute: Callable[[], Any]) -> Any:
    return in_child(what, compute) if terms > _FEW_TERMS else compute()


def eigenvalues(rows: Sequence[Sequence[NormalForm]]) -> list[Any]:
    """Return the eigenvalues with their multiplicities, in rising order if they are all numbers."""
    if not rows:
        return []
    polynomial, found = _characteristic_polynomial(rows), []
    for factor, times in _irreducible_factors(polynomial.parts()[0]):
        terms = by_exponents(factor, [_UNKNOWN])
        coefficients = [terms.get((k,), ZERO) for k in range(max(terms)[0] + 1)]
        found += _roots_of_factor(coefficients) * int(times)
    if polynomial.variables() == {_UNKNOWN} and not polynomial.applied():
        return _rising(found, QQbar)
    return found


def _roots_of_factor(coefficients: Sequence[NormalForm]) -> list[Any]:
    """Return the roots of an irreducible polynomial, given its coefficients by rising degree."""
    *lower, leading = coefficients
    monic = [c / leading for c in lower]
    if len(monic) <= 1:
        return [as_factors(-c) for c in monic]
    if len(monic) == 2:
        mean = monic[1] / -2
        root = _simplified_sqrt(mean**2 - monic[0])
        return [as_factors(mean) - root, as_factors(mean) + root]
    if all(c.is_number() for c in coefficients):
        return list(map(in_radicals, _roots(QQbar, list(map(to_algebraic, coefficients)))))
    symbolic = list(map(as_factors, coefficients))
    return [polynomial_root(SR(k), *symbolic) for k in range(len(monic))]


def _simplified_sqrt(function: NormalForm) -> Any:
    """Return one of the two square roots, with the square factors taken out of the radical."""
    top, bottom = function.parts()
    whole = top * bottom
    content, factors = polynomial_factors(whole.numerator) if whole else (0, [])
    outer, inner = ONE, ONE
    for factor, exponent in factors:
        outer *= NormalForm(whole.ring, factor) ** (int(exponent) // 2)
        inner *= NormalForm(whole.ring, factor) ** (int(exponent) % 2)
    size = as_factors(ONE * abs(content)).sqrt()
    return as_factors(outer / bottom) * size * as_factors(inner * (-1 if content < 0 else 1)).sqrt()

"""Conversion of polynomials to and from Sage's rings, and tests on their ideals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import prod
from operator import mul
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ

from ..._algebra.forms.normal_form import ONE, NormalForm, total
from ..._algebra.forms.numbers import algebraic_number, smallest_field
from ..._algebra.forms.symbols import Symbol
from ..._algebra.kernel.literals import to_flint
from ..._runtime.forks import in_child
from .monomial_values import Polynomial


class KnownBasis(NamedTuple):
    """
    The data that complete some relations to a Gröbner basis, up to the weight that they reach.
    """

    #: The orders of the generators. Among monomials of equal order, a higher power of an earlier
    #: generator is less.
    orders: Sequence[int]
    #: The members of the Gröbner basis that follow from the relations, and are not listed among
    #: them.
    further: Sequence[Polynomial]

    def term_order(self, weights: Sequence[int], polynomials: Sequence[Polynomial]) -> Any:
        """
        Return the Sage term order in which the basis is a Gröbner basis.

        The order compares the ``weights`` first, so that Sage's degree is the weight, provided that
        this changes no leading term of the ``polynomials``.
        """
        size, count = len(weights), len(self.orders)
        units = [[-int(i == j) for j in range(size)] for i in range(size)]
        orders, parameters = (
            [*self.orders, *[0] * (size - count)],
            [0] * count + [1] * (size - count),
        )
        rows = [orders, *units[: count - 1], parameters, *units[:count:-1]]

        def keeps_leading(polynomial: Polynomial) -> bool:
            degrees = [(_weight(row, orders), _weight(row, weights)) for row in polynomial]
            return max(degrees)[1] == max(weight for _, weight in degrees)

        if list(weights[:count]) == list(self.orders) and all(map(keeps_leading, polynomials)):
            rows.insert(0, list(weights))
        # Over the integers this would need PARI, which only the main thread may call.
        return TermOrder(matrix(ZZ, rows)[list(matrix(QQ, rows).pivot_rows())])


def _weight(row: Sequence[int], weights: Sequence[int]) -> int:
    return sum(map(mul, row, weights))


def sage_polynomials(
    names: Sequence[str] | None,
    weights: Sequence[int] | None,
    polynomials: Sequence[Polynomial],
    numbers: Iterable[Symbol] = (),
    order: Any = None,
) -> tuple[Any, list[Any]]:
    """Return a weighted ring whose field also holds ``numbers``, and the polynomials in it."""
    names = [f"v{i}" for i in range(len(weights or ()))] if names is None else list(names)
    coefficients = [c for polynomial in polynomials for c in polynomial.values()]
    field, converted = smallest_field([*coefficients, *map(NormalForm.of, numbers)], names)
    if order is None:
        order = "degrevlex" if weights is None else TermOrder("wdegrevlex", tuple(weights))
    ring, values = PolynomialRing(field, len(names), names, order=order), iter(converted)
    return ring, [ring({row: next(values) for row in polynomial}) for polynomial in polynomials]


def from_sage(polynomial: Any) -> Polynomial:
    """Convert a Sage polynomial back, as the inverse of :func:`sage_polynomials`."""
    field = polynomial.base_ring()
    primitive = ONE if field is QQ else algebraic_number(field.gen())
    return {
        tuple(map(int, row)): total(
            primitive**e * to_flint(part) for e, part in enumerate([c] if field is QQ else c)
        )
        for row, c in polynomial.dict().items()
    }


def in_singular(generators: Sequence[Any], compute: Callable[[], Any]) -> Any:
    """
    Return ``compute()``, which may need a Gröbner basis of the ``generators``.

    Singular heeds no deadline, and ends the process if memory runs out. So with more than one
    generator, the computation runs in a child process.
    """
    return in_child("a Gröbner basis", compute) if len(generators) > 1 else compute()


def is_prime(
    weights: Sequence[int], polynomials: Sequence[Polynomial], numbers: Iterable[Symbol]
) -> bool:
    """Decide whether an ideal is prime over the field of its coefficients and ``numbers``."""
    if is_seen_absolutely_prime(weights, polynomials):
        return True
    ring, generators = sage_polynomials(None, weights, polynomials, numbers)
    pending = _without_solved_variables(ring, generators)
    if len(pending) > 1:
        return bool(ring.change_ring(order="degrevlex").ideal(pending).is_prime())
    return _is_irreducible(*pending)


def is_seen_absolutely_prime(weights: Sequence[int], polynomials: Sequence[Polynomial]) -> bool:
    """
    Return whether a quick test shows the ideal to be prime over the complex numbers.

    The test recognises an affine space, and an irreducible hypersurface of degree 1 or 2 in some
    variable.
    """
    pending = _without_solved_variables(*sage_polynomials(None, weights, polynomials))
    if len(pending) != 1:
        return not pending
    (f,) = pending
    for v in sorted((v for v in f.variables() if _degree(f, v) <= 2), key=partial(_degree, f)):
        a, b, c = (f.coefficient({v: e}) for e in (2, 1, 0))
        if a.gcd(b).gcd(c).is_constant():
            discriminant = b**2 - 4 * a * c
            return not a or (bool(discriminant) and any(e % 2 for _, e in discriminant.factor()))
    return False


def _degree(f: Any, variable: Any) -> int:
    """Return the plain degree in one variable. Sage's own ``degree`` would be weighted."""
    index = f.parent().gens().index(variable)
    return max(int(row[index]) for row in f.exponents())


def _is_irreducible(f: Any) -> bool:
    return [exponent for _, exponent in f.factor()] == [1]


def _without_solved_variables(ring: Any, generators: Sequence[Any]) -> list[Any]:
    """Eliminate each variable for which some generator can be solved."""
    pending = [f for f in generators if f]
    while solved := next(
        ((f, v) for f in pending for v in f.variables() if f.derivative(v).is_constant()), None
    ):
        f, v = solved
        image = v - f / f.derivative(v).constant_coefficient()
        pending = [g for g in (ring(g.subs({v: image})) for g in pending) if g]
    return list(ring.ideal(pending).groebner_basis()) if len(pending) > 1 else pending


def quotient_series(ideal: Any, weights: Sequence[int], variable: Any) -> Any:
    """Return the series that counts, by weight, the monomials outside the leading ideal."""
    leading = [f.lm() for f in ideal.groebner_basis() if f]
    if not leading:
        return 1 / prod(1 - variable**weight for weight in weights)
    return ideal.ring().ideal(leading).hilbert_series(grading=list(weights))(variable)

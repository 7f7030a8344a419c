"""Polynomials with algebraic coefficients as Sage's, and tests on their ideals."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder

from .._algebra.numbers import smallest_field
from .monomial_values import Polynomial


def sage_polynomials(
    names: Sequence[str], weights: Sequence[int], polynomials: Sequence[Polynomial]
) -> tuple[Any, list[Any]]:
    """Return a weighted ring over the smallest field that serves, and the polynomials in it."""
    field, numbers = smallest_field([c for polynomial in polynomials for c in polynomial.values()])
    ring = PolynomialRing(
        field, len(names), list(names), order=TermOrder("wdegrevlex", tuple(weights))
    )
    values = iter(numbers)
    return ring, [ring({row: next(values) for row in polynomial}) for polynomial in polynomials]


def within(seconds: float | None, compute: Callable[[], Any]) -> Any:
    """Return the result of a call into Singular, or ``None`` if time runs out."""
    if seconds is None or threading.current_thread() is not threading.main_thread():
        return compute()
    try:
        alarm(max(seconds, 0.01))
        return compute()
    except AlarmInterrupt:
        return None
    finally:
        cancel_alarm()


def is_prime(ring: Any, generators: Sequence[Any]) -> bool:
    """Decide primality, by cheap means where they suffice."""
    pending = [f for f in generators if f]
    while solved := next(
        ((f, v) for f in pending for v in f.variables() if f.derivative(v).is_constant()), None
    ):
        f, v = solved
        image = v - f / f.derivative(v).constant_coefficient()
        pending = [g for g in (ring(g.subs({v: image})) for g in pending) if g]
    if len(pending) > 1:
        pending = list(ring.ideal(pending).groebner_basis())
    if len(pending) > 1:
        return bool(ring.change_ring(order="degrevlex").ideal(pending).is_prime())
    return not pending or [exponent for _, exponent in pending[0].factor()] == [1]


def quotient_series(ideal: Any, weights: Sequence[int], variable: Any) -> Any:
    """Return the series that counts, by weight, the monomials outside the leading ideal."""
    leading = [f.lm() for f in ideal.groebner_basis() if f]
    if not leading:
        return 1 / prod(1 - variable**weight for weight in weights)
    return ideal.ring().ideal(leading).hilbert_series(grading=list(weights))(variable)

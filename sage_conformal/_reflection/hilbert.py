"""
The number of polynomial integrals of each order that a Calogero model can have.

The top part of an integral of the spherical mechanics is an invariant polynomial in the angular
momenta L_ij; see "Proofs by values" in doc/proofs.md. As in Molien's formula, the dimension of the
invariants of each degree is the average of a character over the group, which needs only the
eigenvalues of the conjugacy classes.
"""

from __future__ import annotations

from collections import Counter
from functools import cache
from itertools import combinations
from math import comb, lcm, prod
from typing import Any

from flint import fmpz_mod_poly_ctx, fmpz_poly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._runtime.deadlines import checked
from .._runtime.progress import progress
from .conjugacy import root_of_unity, spectra
from .group import Group


@cache
def integral_counts(group: Group, bound: int) -> list[int]:
    """
    Return the dimension of the invariant polynomials of degree k in the L_ij, for k up to
    ``bound``.

    The dimension is the average over the group of h_k^2 - h_(k+1) h_(k-1), where h_k(w) is the
    coefficient of t^k in 1/det(1 - t w). The sum is taken modulo a prime that exceeds every such
    dimension.
    """
    classes = spectra(group)
    order = lcm(*(turn.denominator for turns in classes for turn in turns))
    largest = max(
        comb(bound + group.rank, bound) ** 2, *(share.denominator for share in classes.values())
    )
    prime, phase = root_of_unity(order, max(largest, 2**20))
    ring, counts = fmpz_mod_poly_ctx(prime), [0] * (bound + 1)
    for turns, share in progress(list(classes.items()), "summing over classes"):
        determinant = prod(
            (ring([1, -pow(phase, int(turn * order), prime)]) for turn in turns), start=ring(1)
        )
        h = [0, *map(int, determinant.inverse_series_trunc(bound + 2).coeffs()), *[0] * (bound + 2)]
        weight = share.numerator * pow(share.denominator, -1, prime)
        for k in range(bound + 1):
            counts[k] += weight * (h[k + 1] ** 2 - h[k + 2] * h[k])
    return [count % prime for count in counts]


@cache
def hilbert_series(group: Group) -> Any:
    """
    Return the generating function of :func:`integral_counts`, a rational function of t.

    Each class contributes a rational function of negative degree. Its poles lie at products of two
    eigenvalues, and have order at most 2n - 3 in rank n. That gives a common denominator, and the
    first counts then give the numerator.
    """
    poles: Counter[int] = Counter()
    for turns in checked(spectra(group)):
        for turn, times in Counter((a + b) % 1 for a, b in combinations(turns, 2)).items():
            poles[turn.denominator] = max(poles[turn.denominator], min(times, 2 * group.rank - 3))
    denominator = prod(
        (fmpz_poly.cyclotomic(n) ** times for n, times in poles.items()), start=fmpz_poly(1)
    )
    size = max(denominator.degree(), 1)
    numerator = fmpz_poly((fmpz_poly(integral_counts(group, size)) * denominator).coeffs()[:size])
    ring = PolynomialRing(QQ, "t")
    top, bottom = (ring([int(c) for c in part.coeffs()]) for part in (numerator, denominator))
    return top / bottom

"""
Wigner's d(pi/2) and the Clebsch-Gordan coefficients: Appendices A and B of the paper.

Both come from recurrences in the rational basis c_k of ``ladder``. A column of d(pi/2) is an
eigenvector of S_x. A coupled multiplet is found by lowering its top state, which S_+ annihilates.
One square root, for the normalisation, is taken at the end.
"""

from __future__ import annotations

from functools import lru_cache
from math import comb
from typing import Any

from flint import fmpq
from sage.symbolic.ring import SR

from .._algebra.forms.numbers import to_sage
from .._algebra.kernel.literals import read_doubled_spin, read_projection
from .._runtime.interrupts import shielded
from .ladder import ladder


def rotation_weights(two_s: int, j: int) -> list[fmpq]:
    """
    Return the coefficients of the c_k in the eigenvector of S_x with the eigenvalue m = j - s,
    scaled so that the first is 1. The unit eigenvector is sqrt(binomial(2s, j) / 2^(2s)) times
    this.
    """
    action, column = ladder(two_s), [fmpq(1)]
    for k in range(two_s):
        previous = action.raising[k - 1] * column[-2] if k else 0
        column.append(((2 * j - two_s) * column[-1] - previous) / action.lowering[k + 1])
    return column


@lru_cache(maxsize=1024)
def coupled_states(
    two_s1: int, two_s2: int, two_s: int
) -> tuple[fmpq, list[dict[tuple[int, int], fmpq]]]:
    """
    Couple two spins to the spin ``two_s/2``, and return ``(n, states)``. In the tensor product, the
    basis vector c_K of that spin is sqrt(n) times the sum of ``states[K][k, l]`` c_k c_l.
    """
    left, right, result = ladder(two_s1), ladder(two_s2), ladder(two_s)
    steps = (two_s1 + two_s2 - two_s) // 2
    k, l = two_s1, two_s2 - steps
    top = {(k, l): fmpq(1)}
    for _ in range(steps):  # S_+ annihilates the top state
        top[k - 1, l + 1] = -top[k, l] * right.raising[l] / left.raising[k - 1]
        k, l = k - 1, l + 1
    states = [top]
    for index in range(two_s, 0, -1):
        lowered: dict[tuple[int, int], fmpq] = {}
        for (k, l), weight in states[-1].items():
            for pair, factor in (((k - 1, l), left.lowering[k]), ((k, l - 1), right.lowering[l])):
                if min(pair) >= 0:
                    lowered[pair] = lowered.get(pair, 0) + weight * factor / result.lowering[index]
        states.append(lowered)
    norm = sum((w**2 * comb(two_s1, k) * comb(two_s2, l) for (k, l), w in top.items()), fmpq(0))
    return 1 / norm, states[::-1]


def coupled_two_s(two_s1: int, two_s2: int) -> range:
    """Return the values of 2s to which the spins ``two_s1/2`` and ``two_s2/2`` couple."""
    return range(abs(two_s1 - two_s2), two_s1 + two_s2 + 1, 2)


@shielded
def wigner_d(s: Any, m1: Any, m2: Any) -> Any:
    r"""
    Return `d^s_{m_1 m_2}(\pi/2) = \langle s, m_1 | e^{-i \pi S_y / 2} | s, m_2 \rangle`.

    EXAMPLES::

        sage: from sage_conformal import wigner_d
        sage: wigner_d(1/2, 1/2, -1/2)
        -1/2*sqrt(2)
        sage: wigner_d(2, 0, 0)
        -1/2
    """
    two_s = read_doubled_spin(s)
    k, j = read_projection(two_s, m1), read_projection(two_s, m2)
    square = fmpq(comb(two_s, j) * comb(two_s, k), 2**two_s)
    return _times_sqrt(rotation_weights(two_s, j)[k], square)


@shielded
def clebsch_gordan(s1: Any, s2: Any, s: Any, m1: Any, m2: Any, m: Any) -> Any:
    r"""
    Return `\langle s_1 m_1 s_2 m_2 | s m \rangle`, in the Condon-Shortley convention.

    The arguments are in the order of Sage's function of this name. The result is zero
    where a selection rule forbids the coupling; a projection that its spin does not have
    is an error.

    EXAMPLES::

        sage: from sage_conformal import clebsch_gordan
        sage: clebsch_gordan(1/2, 1/2, 0, 1/2, -1/2, 0)
        1/2*sqrt(2)
        sage: clebsch_gordan(1, 1, 1, 1/2, -1/2, 0)
        Traceback (most recent call last):
        ...
        ValueError: the projection 1/2 has the wrong parity for spin 1: s - m must be an integer
    """
    two_s1, two_s2, two_s = map(read_doubled_spin, (s1, s2, s))
    k, l, index = map(read_projection, (two_s1, two_s2, two_s), (m1, m2, m))
    if two_s not in coupled_two_s(two_s1, two_s2):
        return SR.zero()
    square, states = coupled_states(two_s1, two_s2, two_s)
    square *= fmpq(comb(two_s1, k) * comb(two_s2, l), comb(two_s, index))
    return _times_sqrt(states[index].get((k, l), fmpq(0)), square)


def _times_sqrt(factor: fmpq, square: fmpq) -> Any:
    return to_sage(factor / square.q) * SR(int(square.p * square.q)).sqrt()

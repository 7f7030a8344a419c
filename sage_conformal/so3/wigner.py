"""Appendices A and B of the paper: the quarter turn, and the coupling of two spins."""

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


def rotation_weights(degree: int, j: int) -> list[fmpq]:
    """
    Return the weights, the first being 1, of the c_k in the eigenvector of S_x for
    m = j - s. Its normalisation is sqrt(binomial(2s, j) / 2^(2s)).
    """
    action, column = ladder(degree), [fmpq(1)]
    for k in range(degree):
        previous = action.raising[k - 1] * column[-2] if k else 0
        column.append(((2 * j - degree) * column[-1] - previous) / action.lowering[k + 1])
    return column


@lru_cache(maxsize=1024)
def coupled_states(
    first: int, second: int, degree: int
) -> tuple[fmpq, list[dict[tuple[int, int], fmpq]]]:
    """
    Return ``(n, states)``: in the tensor product, the c_K of spin ``degree/2`` is
    sqrt(n) times the sum of ``states[K][k, l]`` c_k c_l.
    """
    left, right, result = ladder(first), ladder(second), ladder(degree)
    steps = (first + second - degree) // 2
    k, l = first, second - steps
    top = {(k, l): fmpq(1)}
    for _ in range(steps):  # S_+ annihilates the top state
        top[k - 1, l + 1] = -top[k, l] * right.raising[l] / left.raising[k - 1]
        k, l = k - 1, l + 1
    states = [top]
    for index in range(degree, 0, -1):
        lowered: dict[tuple[int, int], fmpq] = {}
        for (k, l), weight in states[-1].items():
            for pair, factor in (((k - 1, l), left.lowering[k]), ((k, l - 1), right.lowering[l])):
                if min(pair) >= 0:
                    lowered[pair] = lowered.get(pair, 0) + weight * factor / result.lowering[index]
        states.append(lowered)
    norm = sum((w**2 * comb(first, k) * comb(second, l) for (k, l), w in top.items()), fmpq(0))
    return 1 / norm, states[::-1]


def coupled_degrees(first: int, second: int) -> range:
    """Return the doubled spins to which two doubled spins couple."""
    return range(abs(first - second), first + second + 1, 2)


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
    degree = read_doubled_spin(s)
    k, j = read_projection(degree, m1), read_projection(degree, m2)
    square = fmpq(comb(degree, j) * comb(degree, k), 2**degree)
    return _times_sqrt(rotation_weights(degree, j)[k], square)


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
    first, second, degree = map(read_doubled_spin, (s1, s2, s))
    k, l, index = map(read_projection, (first, second, degree), (m1, m2, m))
    if degree not in coupled_degrees(first, second):
        return SR.zero()
    square, states = coupled_states(first, second, degree)
    square *= fmpq(comb(first, k) * comb(second, l), comb(degree, index))
    return _times_sqrt(states[index].get((k, l), fmpq(0)), square)


def _times_sqrt(factor: fmpq, square: fmpq) -> Any:
    return to_sage(factor / square.q) * SR(int(square.p * square.q)).sqrt()

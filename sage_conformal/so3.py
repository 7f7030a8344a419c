r"""
Representations of `so(3)`: spin modules, Wigner's `d(\pi/2)`, Clebsch-Gordan coefficients.

A spin or a projection may be ``3/2``, ``1.5``, ``"3/2"`` or any other form of that number.
"""

from __future__ import annotations

from functools import cache, lru_cache
from math import comb
from typing import Any

from flint import fmpq
from sage.algebras.lie_algebras.examples import so
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ._algebra.literals import read_doubled_spin, read_projection
from ._algebra.numbers import to_flint, to_sage
from ._algebra.reading import exact_expression

__all__ = ["SpinModule", "clebsch_gordan", "wigner_d"]


def __dir__() -> list[str]:
    return __all__


_ALGEBRA = so(QQ, ZZ(3))
_FUNDAMENTAL_WEIGHT = _ALGEBRA.cartan_type().root_system().weight_lattice().fundamental_weight(1)
_RAISING, _LOWERING = (_ALGEBRA.pbw_basis()(x) for x in (_ALGEBRA.e(1), _ALGEBRA.f(1)))


class SpinModule:
    r"""
    The irreducible module of spin `s`: a quotient of a Verma module of Sage's `so(3)`.

    Matrices act on the states `|s, m\rangle` in the order `m = -s, \dots, s`.

    EXAMPLES::

        sage: from sage_conformal.so3 import SpinModule
        sage: SpinModule(3/2)
        Spin-3/2 module of so(3)
    """

    def __init__(self, spin: Any) -> None:
        self._degree = read_doubled_spin(spin)
        self._verma = _ALGEBRA.verma_module(self._degree * _FUNDAMENTAL_WEIGHT)
        # On f^j v, e gives a multiple of f^(j-1) v that is quadratic in j and zero for
        # j = 0. Sage's action is slow for large j, so two values fix the parabola.
        states = [self._verma.highest_weight_vector()]
        for _ in range(2):
            states.append(_LOWERING * states[-1])
        self._action = [
            to_flint((_RAISING * states[j])[states[j - 1].leading_support()]) for j in (1, 2)
        ]

    def __repr__(self) -> str:
        return f"Spin-{QQ((self._degree, 2))} module of so(3)"

    # Heavy work uses the basis c_k = sqrt(binomial(2s, k)) |s, k - s> = f^j v / j!, with
    # j = 2s - k, where every number is rational.

    def _raising(self, k: int) -> fmpq:
        """Return the coefficient of c_(k+1) in S_+ c_k."""
        first, second = self._action
        return first + (self._degree - k - 1) * (second / 2 - first)

    def _lowering(self, k: int) -> int:
        """Return the coefficient of c_(k-1) in S_- c_k: f steps along the Verma basis."""
        return self._degree - k + 1

    def verma_module(self) -> Any:
        r"""
        Return the Sage module whose quotient this is.

        EXAMPLES::

            sage: from sage_conformal.so3 import SpinModule
            sage: SpinModule(3/2).verma_module().highest_weight()
            3*Lambda[1]
        """
        return self._verma

    def matrices(self) -> tuple[Any, Any, Any]:
        r"""
        Return the matrices of `S_+`, `S_-` and `S_z`.

        EXAMPLES::

            sage: from sage_conformal.so3 import SpinModule
            sage: Sp, Sm, Sz = SpinModule(1).matrices()
            sage: Sp
            [      0       0       0]
            [sqrt(2)       0       0]
            [      0 sqrt(2)       0]
            sage: Sz.diagonal()
            [-1, 0, 1]
        """
        raising = matrix(SR, self._degree + 1)
        for k in range(self._degree):
            raising[k + 1, k] = SR(to_sage(self._raising(k) * self._lowering(k + 1))).sqrt()
        lowering = raising.transpose()
        return raising, lowering, (raising * lowering - lowering * raising) / 2

    def recurrence_matrix(self, casimir: Any = None) -> Any:
        r"""
        Return the matrix `M` with `\{\mathcal{I}, f_{s,m}\} = \sum_{m'} M_{mm'} f_{s,m'}`.

        The Casimir is the symbol ``calI``, unless a value is given.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(1/2).recurrence_matrix()
            [      0       2]
            [-2*calI       0]
        """
        raising, lowering, _ = self.matrices()
        return 2 * (lowering - _casimir(casimir) * raising)

    def diagonalization(self, casimir: Any = None) -> tuple[Any, Any]:
        r"""
        Return `U_{m'm} = (-\mathcal{I})^{m'/2} d^s_{m'm}(\pi/2)` and the diagonal matrix
        `U^{-1} M U = 4 \sqrt{-\mathcal{I}}\, S_z`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: U, diagonal = SpinModule(1).diagonalization(-4)
            sage: diagonal.diagonal()
            [-8, 0, 8]
        """
        projections = [QQ((2 * k - self._degree, 2)) for k in range(self._degree + 1)]
        base, spin = -_casimir(casimir), projections[-1]
        rows = [[base ** (a / 2) * wigner_d(spin, a, b) for b in projections] for a in projections]
        return matrix(SR, rows), 4 * base.sqrt() * self.matrices()[2]

    def characteristic_operator(self) -> Any:
        r"""
        Return `\det(X - M)`, where ``X`` stands for the bracket with `\mathcal{I}`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(1).characteristic_operator()
            X^3 + 16*X*calI
        """
        x, casimir = PolynomialRing(QQ, ["X", "calI"]).gens()
        previous, minor = 0, x.parent().one()
        for k in range(self._degree + 1):  # M is tridiagonal
            product = to_sage(self._raising(k - 1) * self._lowering(k))
            previous, minor = minor, x * minor + 4 * product * casimir * previous
        return minor

    def delta_operator(self) -> Any:
        r"""
        Return `\hat\Delta_s`: the :meth:`characteristic_operator`, over ``X`` for integer spin.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(2).delta_operator().factor()
            (X^2 + 16*calI) * (X^2 + 64*calI)
        """
        operator = self.characteristic_operator()
        return operator if self._degree % 2 else operator // operator.parent().gen(0)


def _casimir(value: Any) -> Any:
    return (
        SR.symbol("calI", latex_name=r"\mathcal{I}") if value is None else exact_expression(value)
    )


@cache
def _module(degree: int) -> SpinModule:
    return SpinModule(QQ((degree, 2)))


def _rotation(degree: int, j: int) -> list[fmpq]:
    """
    Return the weights, the first being 1, of the c_k in the eigenvector of S_x for
    m = j - s. Its normalisation is sqrt(binomial(2s, j) / 2^(2s)).
    """
    module, column = _module(degree), [fmpq(0), fmpq(1)]
    for k in range(degree):
        previous = module._raising(k - 1) * column[-2]
        column.append(((2 * j - degree) * column[-1] - previous) / module._lowering(k + 1))
    return column[1:]


@lru_cache(maxsize=1024)
def _coupling(
    first: int, second: int, degree: int
) -> tuple[fmpq, list[dict[tuple[int, int], fmpq]]]:
    """
    Return ``(n, states)``: in the tensor product, the c_K of spin ``degree/2`` is
    sqrt(n) times the sum of ``states[K][k, l]`` c_k c_l.
    """
    left, right, result = _module(first), _module(second), _module(degree)
    steps = (first + second - degree) // 2
    k, l = first, second - steps
    top = {(k, l): fmpq(1)}
    for _ in range(steps):  # S_+ annihilates the top state
        top[k - 1, l + 1] = -top[k, l] * right._raising(l) / left._raising(k - 1)
        k, l = k - 1, l + 1
    states = [top]
    for index in range(degree, 0, -1):
        lowered: dict[tuple[int, int], fmpq] = {}
        for (k, l), weight in states[-1].items():
            for pair, factor in (((k - 1, l), left._lowering(k)), ((k, l - 1), right._lowering(l))):
                if min(pair) >= 0:
                    lowered[pair] = lowered.get(pair, 0) + weight * factor / result._lowering(index)
        states.append(lowered)
    norm = sum((w**2 * comb(first, k) * comb(second, l) for (k, l), w in top.items()), fmpq(0))
    return 1 / norm, states[::-1]


def _couples(first: int, second: int, degree: int) -> bool:
    """Return whether three doubled spins obey the sum rule."""
    return abs(first - second) <= degree <= first + second and (first + second - degree) % 2 == 0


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
    return _times_sqrt(_rotation(degree, j)[k], square)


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
    if not _couples(first, second, degree):
        return SR.zero()
    square, states = _coupling(first, second, degree)
    square *= fmpq(comb(first, k) * comb(second, l), comb(degree, index))
    return _times_sqrt(states[index].get((k, l), fmpq(0)), square)


def _times_sqrt(factor: fmpq, square: fmpq) -> Any:
    return to_sage(factor / square.q) * SR(int(square.p * square.q)).sqrt()

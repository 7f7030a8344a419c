"""How Sage's so(3) acts on the module of one spin. The rest of this package uses these numbers."""

from __future__ import annotations

from functools import cache
from typing import Any

from flint import fmpq
from sage.algebras.lie_algebras.examples import so
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.literals import to_flint

LIE_ALGEBRA = so(QQ, ZZ(3))
_E, _F = LIE_ALGEBRA.e(1), LIE_ALGEBRA.f(1)
#: The keys of S_+ = e, 2 S_z = h and S_- = f in the basis of the algebra.
_KEYS = [x.leading_support() for x in (_E, _E.bracket(_F), _F)]
_FUNDAMENTAL_WEIGHT = LIE_ALGEBRA.cartan_type().root_system().weight_lattice().fundamental_weight(1)
#: e, h and f in the enveloping algebra.
ENVELOPING = [LIE_ALGEBRA.pbw_basis()(LIE_ALGEBRA.monomial(x)) for x in _KEYS]
#: Row x holds the components of [x, f].
_COMMUTATORS = [[to_flint(LIE_ALGEBRA.monomial(x).bracket(_F)[y]) for y in _KEYS] for x in _KEYS]


class Ladder:
    """
    The matrix elements of e, h and f in the module of spin ``s = two_s/2``.

    The module is the quotient of a Verma module with the highest weight vector v. Its basis is
    c_k = f^j v / j! = sqrt(binomial(2s, k)) |s, k - s> with j = 2s - k, in which every matrix
    element is rational. The angular coefficients of a multiplet transform like these vectors, and
    are called c_k too. See "Spin modules" in doc/methods.md.

    Each of e, h and f takes f^j v to a multiple of one such vector. The Verma module gives those
    multiples for j = 0, and x f = f x + [x, f] carries them from j to j + 1. Sage's own action
    does the same by recursion, which overflows the stack near spin 50.
    """

    def __init__(self, two_s: int) -> None:
        self.verma_module = LIE_ALGEBRA.verma_module(two_s * _FUNDAMENTAL_WEIGHT)
        top = self.verma_module.highest_weight_vector()
        rows = [[to_flint(sum((x * top).coefficients(), QQ.zero())) for x in ENVELOPING]]
        for _ in range(two_s):
            last = rows[-1]
            rows.append([a + dot(row, last) for a, row in zip(last, _COMMUTATORS, strict=True)])
        e, h, f = zip(*rows, strict=True)
        descending = range(two_s, -1, -1)
        #: Indexed by k: the coefficient of c_(k+1) in e c_k, of c_k in h c_k, of c_(k-1) in f c_k.
        self.raising: list[fmpq] = [e[j] / j if j else fmpq(0) for j in descending]
        self.eigenvalues: list[fmpq] = [h[j] for j in descending]
        self.lowering: list[fmpq] = [f[j] * (j + 1) if j < two_s else fmpq(0) for j in descending]

    def image(self, key: Any, k: int) -> tuple[int, fmpq]:
        """Return ``(l, a)``: the basis element of the algebra with this key takes c_k to a c_l."""
        row = _KEYS.index(key)
        return k + 1 - row, (self.raising, self.eigenvalues, self.lowering)[row][k]


ladder = cache(Ladder)


def projection(two_s: int, k: int) -> Any:
    """Return m = k - s as a Sage rational."""
    return QQ((2 * k - two_s, 2))

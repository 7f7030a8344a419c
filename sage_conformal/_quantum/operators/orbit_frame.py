r"""
The orbit chart for operators, in which the invariant operators of a Calogero model are polynomials.

A wave function is written as prod (a.x)^(g_a/hbar) f(r, u), and operators act on f. The u_i are the
basic invariants U_i, of degrees d_i, on the unit sphere. The choice of couplings in the factor in
front is called the *gauge*. The momenta are P_i = hbar d/du_i and E = hbar r d/dr. With gamma = sum
g_a, and W = sum d_i u_i P_i for the degree in x,

    I = (gamma + W)(gamma + W + (n - 2) hbar) - L

    L = sum (grad U_i . grad U_j) P_i P_j + sum (hbar Laplacian + 2 A . grad) U_i P_i

where A = sum g_a a/(a.x). Give both u_i and P_i the weight d_i. A term of L annihilates every
polynomial whose weight is below that of its momenta, so low levels need only a part of L. See "The
orbit chart" in ``doc/methods.md`` for the classical chart, and "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import inf
from operator import methodcaller
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.substitution import replacing
from .frames import Frame
from .normal_ordering import Calculus, KeyedTerms, sum_by_key

if TYPE_CHECKING:
    from .nodes import LeafOperator
    from .space import QuantumSpace

EULER = Variable("E", is_auxiliary=True)


class OrbitFrame(Frame):
    """
    The frame of the orbit chart, in the gauge of the given ``couplings``. A key k stands for the
    factor r^k, to the left of its symbol.
    """

    unit = 0

    def __init__(self, space: QuantumSpace, couplings: Sequence[NormalForm]) -> None:
        self.couplings, self.hbar = couplings, space.hbar
        self.group, self.geometry = space.calogero.group, space.calogero.geometry
        self.coordinates, momenta = self.geometry.coordinates, self.geometry.momenta
        derivations = [methodcaller("derivative", u) for u in self.coordinates]
        self.calculus = Calculus(momenta, derivations, space.hbar)
        self.grading = Grading(dict.fromkeys([*momenta, EULER], 1))
        #: The grading that gives each u_i the degree in x of its basic invariant.
        self.weights = Grading(dict(zip(self.coordinates, self.group.degrees[1:], strict=True)))
        self.gamma = dot(couplings, self.group.mirror_counts)
        self._casimir = cache(self._casimir_up_to)

    def leaf(self, node: LeafOperator) -> KeyedTerms:
        return node.in_chart(self)

    def joined(
        self, first: int, left: NormalForm, second: int, right: NormalForm
    ) -> tuple[Any, NormalForm, NormalForm]:
        if second and EULER in left.ring.variables:
            left = replacing({EULER: NormalForm.of(EULER) + self.hbar * second})(left)
        return first + second, left, right

    def generator(self, name: str, weight: float = inf) -> KeyedTerms:
        """Return H, iD, K or I, as it acts on the invariants of degree at most ``weight``."""
        euler, size = NormalForm.of(EULER) + self.gamma, self.group.rank
        if name == "H":
            return sum_by_key([(-2, (self._casimir(weight) - self.casimir_eigenvalue(euler)) / 2)])
        if name == "iD":
            return {0: euler + self.hbar * fmpq(size, 2)}
        if name == "K":
            return {2: NormalForm.of(fmpq(1, 2))}
        return sum_by_key([(0, self._casimir(weight))])

    def casimir_eigenvalue(self, q: NormalForm) -> NormalForm:
        """Return q (q + (n - 2) hbar), the eigenvalue of I on level l for q = gamma + hbar l."""
        return q * (q + self.hbar * (self.group.rank - 2))

    def laplacian(self, weight: float) -> NormalForm:
        """
        Return the terms of L whose momenta have at most this weight. L lowers the degree in x.
        """
        momenta, geometry = list(map(NormalForm.of, self.geometry.momenta)), self.geometry
        terms = [
            geometry.laplacian(i) * momenta[i] * self.hbar
            for i, degree in enumerate(self.group.degrees[1:])
            if degree <= weight
        ]
        for (kind, i, j), value in geometry.coefficients_up_to(weight - 2).items():
            factor = self.couplings[i] * 2 if kind == "gauge" else momenta[i] * (2 - (i == j))
            terms.append(value * momenta[j] * factor)
        return total(terms)

    def _casimir_up_to(self, weight: float) -> NormalForm:
        triples = zip(self.coordinates, self.geometry.momenta, self.group.degrees[1:], strict=True)
        q = self.gamma + total(NormalForm.of(u) * NormalForm.of(p) * d for u, p, d in triples)
        shifted = q + self.hbar * (self.group.rank - 2)
        return self.calculus.product(q, shifted) - self.laplacian(weight)

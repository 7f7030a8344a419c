r"""
The orbit chart for operators, in which the invariant ones of a Calogero model are polynomials.

They act on f(r, u) in the wave function prod (a.x)^(g_a/hbar) f. The momenta are P_i = hbar d/du_i,
and E = hbar r d/dr. With gamma = sum g_a, and W = sum d_i u_i P_i for the degree in x,

    I = (gamma + W)(gamma + W + (n - 2) hbar) - L

    L = sum (grad U_i . grad U_j) P_i P_j + sum (hbar Laplacian + 2 A . grad) U_i P_i

where A = sum g_a a/(a.x). The terms of L whose momenta weigh more than a polynomial annihilate it.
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
from .normal_ordering import Calculus, Terms, gathered

if TYPE_CHECKING:
    from .nodes import Leaf
    from .space import QuantumSpace

EULER = Variable("E", internal=True)


class OrbitFrame(Frame):
    """A key is the exponent of r, on the left. The ``couplings`` are those of the gauge."""

    unit = 0

    def __init__(self, space: QuantumSpace, couplings: Sequence[NormalForm]) -> None:
        self.couplings, self.hbar = couplings, space.hbar
        self.group, self.geometry = space.calogero.group, space.calogero.geometry
        self.coordinates, momenta = self.geometry.coordinates, self.geometry.momenta
        derivations = [methodcaller("derivative", u) for u in self.coordinates]
        self.calculus = Calculus(momenta, derivations, space.hbar)
        self.grading = Grading(dict.fromkeys([*momenta, EULER], 1))
        #: The degree in x of the invariants that the u_i stand for.
        self.weights = Grading(dict(zip(self.coordinates, self.group.degrees[1:], strict=True)))
        self.gamma = dot(couplings, self.group.mirror_counts)
        self._casimir = cache(self._casimir_up_to)

    def leaf(self, node: Leaf) -> Terms:
        return node.in_chart(self)

    def joined(
        self, first: int, left: NormalForm, second: int, right: NormalForm
    ) -> tuple[Any, NormalForm, NormalForm]:
        if second and EULER in left.ring.variables:
            left = replacing({EULER: NormalForm.of(EULER) + self.hbar * second})(left)
        return first + second, left, right

    def generator(self, name: str, weight: float = inf) -> Terms:
        """Return H, iD, K or I, as it acts on the invariants of at most that degree."""
        euler, size = NormalForm.of(EULER) + self.gamma, self.group.rank
        if name == "H":
            return gathered([(-2, (self._casimir(weight) - self.level(euler)) / 2)])
        if name == "iD":
            return {0: euler + self.hbar * fmpq(size, 2)}
        if name == "K":
            return {2: NormalForm.of(fmpq(1, 2))}
        return gathered([(0, self._casimir(weight))])

    def level(self, q: NormalForm) -> NormalForm:
        return q * (q + self.hbar * (self.group.rank - 2))

    def laplacian(self, weight: float) -> NormalForm:
        """Return the terms of L up to a weight. It lowers the degree in x."""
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

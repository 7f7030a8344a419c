"""The irreducible representations of so(3), with the paper's matrices on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import factorial
from typing import Any

from sage.categories.modules import Modules
from sage.combinat.free_module import CombinatorialFreeModule
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from .._algebra.forms.numbers import sage_number, to_sage
from .._algebra.kernel.literals import read_doubled_spin, read_projection
from .._algebra.text.expressions import exact_expression
from .ladder import ladder, projection
from .representation import Representation
from .wigner import wigner_d


class SpinModule(Representation, CombinatorialFreeModule):
    r"""
    The irreducible representation of spin `s` of Sage's Lie algebra `so(3)`.

    This is a Sage module over the rationals. Its basis vector ``v[m]`` is
    `S_-^{s-m} |s, s\rangle / (s-m)! = \sqrt{\binom{2s}{s+m}}\, |s, m\rangle`. The paper's
    matrices act on the states `|s, m\rangle` themselves. Both bases are in the order
    `m = -s, \dots, s`.

    EXAMPLES::

        sage: from sage_conformal import SpinModule
        sage: V = SpinModule(3/2); V
        Spin-3/2 module of so(3)
        sage: e, f = V.lie_algebra().e(1), V.lie_algebra().f(1)
        sage: e * (f * V.highest_weight_vector())
        3*v[3/2]
        sage: [phi.domain().spin() for phi in tensor([V, SpinModule(1)]).decomposition()]
        [1/2, 3/2, 5/2]
        sage: TestSuite(V).run()
    """

    @staticmethod
    def __classcall_private__(cls: Any, spin: Any) -> Any:
        return UniqueRepresentation.__classcall__(cls, QQ((read_doubled_spin(spin), 2)))

    def __init__(self, spin: Any) -> None:
        self._two_s = read_doubled_spin(spin)
        self._two_s_values = (self._two_s,)
        self._projections = [self._index([k]) for k in range(self._two_s + 1)]
        category = Modules(QQ).WithBasis().FiniteDimensional()
        CombinatorialFreeModule.__init__(self, QQ, self._projections, category=category, prefix="v")

    def _stored(self) -> dict[str, Any]:
        return {"kind": "spin module", "degree": self._two_s}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        """
        Load a pickle of format 1, which holds the attributes. The result is a copy that coerces
        into the unique module of its spin.
        """
        SpinModule.__init__(self, QQ((state["_degree"], 2)))
        unique = SpinModule(self.spin())
        self.register_embedding(self.module_morphism(unique.monomial, codomain=unique))

    def _positions(self, index: Any) -> list[int]:
        return [read_projection(self._two_s, index)]

    def _index(self, positions: Sequence[int]) -> Any:
        return projection(self._two_s, *positions)

    def _element_constructor_(self, value: Any) -> Any:
        if parent(value) is not self.verma_module():
            return super()._element_constructor_(value)
        powers = ((len(monomial), c) for monomial, c in value)
        return self.sum_of_terms(
            (self.spin() - j, c * factorial(j)) for j, c in powers if j <= self._two_s
        )

    def _repr_(self) -> str:
        return f"Spin-{self.spin()} module of so(3)"

    def _latex_(self) -> str:
        return f"V_{{{self.spin()}}}"

    def spin(self) -> Any:
        r"""
        Return `s`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(1.5).spin()
            3/2
        """
        return sage_number(Fraction(self._two_s, 2))

    def highest_weight_vector(self) -> Any:
        r"""
        Return `|s, s\rangle`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(2).highest_weight_vector()
            v[2]
        """
        return self.monomial(self._projections[-1])

    def verma_module(self) -> Any:
        r"""
        Return Sage's Verma module, of which this module ``V`` is the quotient. ``V(w)`` projects
        a vector ``w`` of the Verma module.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(3/2).verma_module().highest_weight()
            3*Lambda[1]
            sage: V = SpinModule(2); V(V.verma_module().highest_weight_vector())
            v[2]
        """
        return ladder(self._two_s).verma_module

    def _squared_step(self, k: int) -> Any:
        """Return the square of the entry of S_+ that leads from m = k - s to the next state."""
        action = ladder(self._two_s)
        return to_sage(action.raising[k] * action.lowering[k + 1])

    def matrices(self) -> tuple[Any, Any, Any]:
        r"""
        Return the matrices of `S_+`, `S_-` and `S_z`.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: Sp, Sm, Sz = SpinModule(1).matrices()
            sage: Sp
            [      0       0       0]
            [sqrt(2)       0       0]
            [      0 sqrt(2)       0]
            sage: Sz.diagonal()
            [-1, 0, 1]
        """
        raising = matrix(SR, self._two_s + 1)
        for k in range(self._two_s):
            raising[k + 1, k] = SR(self._squared_step(k)).sqrt()
        diagonal = [to_sage(h / 2) for h in ladder(self._two_s).eigenvalues]
        return raising, raising.transpose(), diagonal_matrix(SR, diagonal, sparse=False)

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
        projections, base, spin = self._projections, -_casimir(casimir), self.spin()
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
        previous, minor = 1, x
        for k in range(self._two_s):  # M is tridiagonal
            previous, minor = minor, x * minor + 4 * self._squared_step(k) * casimir * previous
        return minor

    def delta_operator(self) -> Any:
        r"""
        Return `\hat\Delta_s`: the :meth:`characteristic_operator`, divided by ``X`` if the spin
        is an integer.

        EXAMPLES::

            sage: from sage_conformal import SpinModule
            sage: SpinModule(2).delta_operator().factor()
            (X^2 + 16*calI) * (X^2 + 64*calI)
        """
        operator = self.characteristic_operator()
        return operator if self._two_s % 2 else operator // operator.parent().gen(0)


def _casimir(value: Any) -> Any:
    return (
        SR.symbol("calI", latex_name=r"\mathcal{I}") if value is None else exact_expression(value)
    )

"""Multiplets of angular operators."""

from __future__ import annotations

from typing import Any

from .._algebra.forms.normal_form import ONE
from .._algebra.forms.numbers import rational_sqrt
from .._algebra.forms.symbols import Surd
from .._algebra.kernel.literals import read_projection
from .._algebra.kernel.names import latex_text
from .._display.results import TYPESET_COMPONENTS
from .._display.typesetting import aligned
from .._multiplets.labels import bilinear_name, component_name, linear_name
from .._observables.nodes import Label
from .._quantum.operators.arithmetic import linear_combination, product
from .._quantum.operators.nodes import Node, constant_of, scaled, split_constant
from .._quantum.operators.towers import CoupledTower, LoweredTower, Tower
from .._quantum.questions import integrals
from .._quantum.questions.recipes import encode_recipes
from ..mechanics._spin_multiplet import (
    SpinMultiplet,
    normalized_scale,
    read_coupled_spin,
    require_integer_spin,
)
from .operator import Operator


class QuantumMultiplet(SpinMultiplet):
    r"""
    The angular operators `f_{s,m}` of an integral `\sum_m f_{s,m} R_{s,m}` of `H`, where the radial
    function `R_{s,m}` has Weyl's ordering in `r` and `p_r`.

    For `\hbar \to 0`, the result of each method tends to that of the same method of a classical
    :class:`~sage_conformal.Multiplet`. Products of two multiplets are symmetrised, so Hermitian
    integrals give Hermitian charges.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: Q = models.free_particle(3).quantum(); QS = Q.spherical()
        sage: f = QS.multiplet(Q.hamiltonian())
        sage: f[-1] == 1/2, f[0] == 0, f[1] == QS.hamiltonian()/2
        (True, True, True)
        sage: TestSuite(f).run()
    """

    def __init__(self, system: Any, tower: Tower) -> None:
        self._system, self._tower, self._two_s = system, tower, tower.two_s

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "quantum multiplet",
            "system": self._system._stored(),
            **encode_recipes([self._tower]),
        }

    def _latex_(self) -> str:
        if len(self) > TYPESET_COMPONENTS:
            return latex_text(f"Multiplet of spin {self.spin()}, {len(self)} components; see f[m]")
        names = (component_name(self._two_s, k)[1] for k in range(len(self)))
        formulas = (
            self._system._element(self._tower.component(k))._latex_() for k in range(len(self))
        )
        return aligned(
            [f"{name} &= {formula}" for name, formula in zip(names, formulas, strict=True)]
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, QuantumMultiplet)
            and (other._system, other._two_s) == (self._system, self._two_s)
            and self.conformal_integral() == other.conformal_integral()
        )

    def __hash__(self) -> int:
        return hash((self._system, self._two_s))

    def _tower_of(self, other: Any) -> Tower:
        if not isinstance(other, QuantumMultiplet):
            raise TypeError(f"expected a quantum multiplet, not {type(other).__name__}")
        if other._system is self._system:
            return other._tower
        if other._system != self._system:
            raise TypeError(
                f"the multiplets are of two systems: {self._system}, and {other._system}"
            )
        integral = self._system.conformal()(other.conformal_integral())
        return LoweredTower(integral._node, other._two_s)

    def _of(self, integral: Node) -> QuantumMultiplet:
        return QuantumMultiplet(self._system, LoweredTower(integral, self._two_s))

    def _component(self, k: int) -> Node:
        return self._tower.component(k)

    def _plus(self, other: QuantumMultiplet) -> QuantumMultiplet:
        terms = [(1, tower.integral) for tower in (self._tower, self._tower_of(other))]
        return self._of(linear_combination(self._tower.space, terms))

    def _times(self, factor: Any, is_on_left: bool) -> QuantumMultiplet:
        node, own = self._system._node(factor, is_implicit=True), self._tower.integral
        if constant := constant_of(node):
            return QuantumMultiplet(self._system, self._tower.times(constant))
        self._conserved(node)
        return self._of(product(node, own) if is_on_left else product(own, node))

    def _normalized(self, node: Node, normalization: str, label: Label) -> Operator:
        """
        Return the operator with its constant factor normalised. A factor i is kept, since it comes
        from the momenta.
        """
        factor, unscaled = split_constant(node)
        real, imaginary = factor.split(Surd(-1))
        scale = real or imaginary or ONE
        size = normalized_scale(scale, normalization) / scale
        return self._system._element(scaled(factor * size, unscaled), label)

    def conformal_integral(self) -> Operator:
        r"""
        Return the integral of `H`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("H4").quantum(); F = Q.liouville_integrals()[1]
            sage: Q.spherical().multiplet(F).conformal_integral() == F
            True
        """
        return self._system.conformal()._element(self._tower.integral)

    def subs(self, /, *substitutions: Any, **values: Any) -> QuantumMultiplet:
        r"""
        Return the multiplet in the system in which some parameters have values.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B1").quantum()
            sage: list(Q.spherical().multiplet(2*Q.hamiltonian()).subs(g=3, hbar=1))
            [1, 0, 6]
        """
        integral = self.conformal_integral().subs(*substitutions, **values)
        tower = (
            integrals.tower_of(integral._node)
            if integral
            else LoweredTower(integral._node, self._two_s)
        )
        return QuantumMultiplet(integral.parent().spherical(), tower)

    def couple(self, other: QuantumMultiplet, spin: Any) -> QuantumMultiplet:
        r"""
        Return the multiplet of the given ``spin`` in the product of this multiplet and ``other``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.free_particle(2).quantum()
            sage: f, h = map(Q.spherical().multiplet, Q.momenta())
            sage: f.couple(h, 0).conformal_integral()
            1/2*sqrt(2)*x2*p1 - 1/2*sqrt(2)*x1*p2
        """
        tower = self._tower_of(other)
        two_s = read_coupled_spin(self._two_s, tower.two_s, spin)
        return QuantumMultiplet(self._system, CoupledTower(self._tower, tower, two_s))

    def linear_integral(self, normalization: str = "paper") -> Operator:
        r"""
        Return the charge `\mathcal{J}_s`, for integer `s`. It is obtained by coupling this
        multiplet with that of `H` until the spin is 0, and commutes with `H`, `D` and `K`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3"); Q = M.quantum()
            sage: J = Q.spherical().multiplet(Q.liouville_integrals()[2]).linear_integral()
            sage: f = M.spherical().multiplet(M.liouville_integrals()[2])
            sage: J.expand().classical_limit() == f.linear_integral()
            True
        """
        require_integer_spin(self._two_s)
        return self._normalized(
            self._tower.linear_integral, normalization, linear_name(self._two_s)
        )

    def bilinear_integral(self, m: Any, normalization: str = "paper") -> Operator:
        r"""
        Return the charge `\mathcal{J}_s^m`. It is the same linear combination of the :meth:`blend`
        operators as in the classical system.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("D3").quantum(); QS = Q.spherical()
            sage: J = QS.multiplet(Q.liouville_integrals()[1]).bilinear_integral(1/2)
            sage: J.order(), QS.is_integral(J.expand())
            (6, True)
        """
        j = read_projection(self._two_s, m)
        return self._normalized(
            integrals.bilinear(self._tower, j), normalization, bilinear_name(self._two_s, j)
        )

    def blend(self, other: QuantumMultiplet, spin: Any, normalization: str = "paper") -> Operator:
        r"""
        Return the paper's `\mathcal{F}^S`: a power of `-\mathcal{I}` times the `\mathcal{J}_S` of
        the multiplet ``self.couple(other, spin)``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B3").quantum()
            sage: _, f, h = map(Q.spherical().multiplet, Q.liouville_integrals())
            sage: f.blend(h, 4).order()
            9
        """
        tower = self._tower_of(other)
        two_s, label = self._blend_spin(tower.two_s, spin)
        return self._normalized(integrals.blend(self._tower, tower, two_s), normalization, label)

    def singlet(self) -> Operator:
        r"""
        Return the alternating sum of the products of two members, which tends to
        `\sum_m (-1)^{s-m} f_{s,m} f_{s,-m}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.conformal_particle().quantum()
            sage: Q.spherical().multiplet(2*Q.hamiltonian()).singlet()
            2*g^2 - 3/2*hbar^2
        """
        coupled = CoupledTower(self._tower, self._tower, 0).integral
        return self._system._element(scaled(rational_sqrt(len(self)), coupled))

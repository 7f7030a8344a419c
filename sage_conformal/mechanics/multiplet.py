"""Multiplets of angular functions."""

from __future__ import annotations

from typing import Any

from .._algebra.kernel.literals import read_integer, read_projection
from .._algebra.text.encoding import encode_function
from .._display.results import multiplet_latex
from .._multiplets import rotation, spherical_integrals
from .._multiplets.coefficients import AngularCoefficients
from .._multiplets.decomposition import decompose
from .._multiplets.labels import bilinear_name, component_name, linear_name
from .._multiplets.recurrence import apply_delta
from .._multiplets.spherical_integrals import ScaledIntegral
from .._observables.node_table import encode_observables
from .._observables.nodes import Label, Observable, parameters_of
from .._runtime.limits import check_limit
from ._spin_multiplet import (
    SpinMultiplet,
    normalized_scale,
    read_coupled_spin,
    require_integer_spin,
)
from .element import PhaseSpaceFunction


class Multiplet(SpinMultiplet):
    r"""
    The angular coefficients `f_{s,m}` of an integral `I_s = \sum_m f_{s,m} R_{s,m}` of `H`.

    ``f[m]`` is `f_{s,m}`, and iteration runs from `m = -s` to `s`. The methods that return
    an integral of `\mathcal{I}` use the paper's normalisation; with
    ``normalization="rational"`` they return a multiple that is free of its square roots.
    Multiplets of one spin can be added, and multiplied by constants and by such integrals.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.ttw(1)
        sage: f = M.spherical().multiplet(M.hamiltonian()); f
        Multiplet of spin 1 in the Spherical part of the TTW model with k = 1
        sage: f[-1], f[0], f[1] == M.casimir()/2
        (1/2, 0, True)
        sage: (3*f - f).conformal_integral() == 2*M.hamiltonian()
        True
        sage: TestSuite(f).run()
    """

    def __init__(self, system: Any, coefficients: AngularCoefficients) -> None:
        self._system = system._extended(frozenset(parameters_of(*coefficients.c)))
        self._coefficients = coefficients
        self._two_s = coefficients.two_s

    def _stored(self) -> dict[str, Any]:
        data = {
            "kind": "multiplet",
            "system": self._system._stored(),
            "scale": encode_function(self._coefficients.scale),
        }
        return {**data, **encode_observables(self._coefficients.c)}

    def _latex_(self) -> str:
        return multiplet_latex(self._coefficients)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Multiplet)
            and other._system._space is self._system._space
            and list(self) == list(other)
        )

    def __hash__(self) -> int:
        return hash((self._two_s, next(iter(self))))

    def _component(self, k: int) -> Observable:
        return self._coefficients.component(k)

    def _plus(self, other: Multiplet) -> Multiplet:
        return Multiplet(
            self._system, self._coefficients.plus(self._system._coefficients_of(other))
        )

    def _times(self, factor: Any, is_on_left: bool) -> Multiplet:
        integral = self._conserved(self._system._node(factor))
        return Multiplet(self._system, self._coefficients.times(integral))

    def _normalized(
        self, scaled: ScaledIntegral, normalization: str, label: Label | None = None
    ) -> PhaseSpaceFunction:
        integral, scale = scaled
        return self._system._element(integral * normalized_scale(scale, normalization), label)

    def _test_recurrence(self, **options: Any) -> None:
        """Check that the bracket with I acts as the matrix M."""
        tester, casimir = self._tester(**options), self._system.hamiltonian()
        for component, image in zip(self, self.descendant(), strict=True):
            tester.assertEqual(casimir.bracket(component), image)

    def conformal_integral(self) -> PhaseSpaceFunction:
        r"""
        Return the integral `\sum_m f_{s,m} R_{s,m}` of `H`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("H4"); F = M.liouville_integrals()[1]
            sage: M.spherical().multiplet(F).conformal_integral() == F
            True
        """
        return self._system.conformal()._element(self._coefficients.integral)

    def subs(self, /, *substitutions: Any, **values: Any) -> Multiplet:
        r"""
        Return the multiplet in the system in which some parameters have values.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: list(M.spherical().multiplet(2*M.hamiltonian()).subs(g=3))
            [1, 0, 9]
        """
        system = self._system.subs(*substitutions, **values)
        integral = self.conformal_integral().subs(*substitutions, **values)
        found = decompose(system._node(integral))
        return Multiplet(
            system, found if integral else AngularCoefficients(found.c[:1] * len(self))
        )

    def descendant(self, k: Any = 1) -> Multiplet:
        r"""
        Return the multiplet of `I_s^{(k)} = \hat{\mathcal{I}}^k I_s`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.spherical().multiplet(M.momenta()[0]).descendant().conformal_integral()
            -2*p2^2*x1 + 2*p1*p2*x2
        """
        coefficients, steps = self._coefficients, read_integer(k, "the number of steps")
        check_limit("exponent", steps, "the number of steps {}")
        for _ in range(steps):
            coefficients = coefficients.descendant()
        return Multiplet(self._system, coefficients)

    def delta(self, m: Any) -> PhaseSpaceFunction:
        r"""
        Return `\hat\Delta_s f_{s,m}`, where
        `\hat\Delta_s = \prod_{0 < n \le s} (\hat{\mathcal{I}}^2 + 16 n^2 \mathcal{I})`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.spherical().multiplet(M.liouville_integrals()[1]).delta(1/2)
            0
        """
        return self._system._element(apply_delta(self[m]._observable, self._two_s))

    def rotated(self, m: Any) -> PhaseSpaceFunction:
        r"""
        Return `\tilde f_{s,m} = \sum_{m'} (-\mathcal{I})^{-m'/2} d^s_{m'm}(\pi/2) f_{s,m'}`,
        with principal roots. Its bracket with `\mathcal{I}` is `4 m \sqrt{-\mathcal{I}}` times
        itself.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2"); S = M.spherical()
            sage: F = S.multiplet(M.liouville_integrals()[1]).rotated(1/2)
            sage: S.hamiltonian().bracket(F) == 2 * sqrt(-S.hamiltonian()) * F
            True
        """
        j = read_projection(self._two_s, m)
        return self._system._element(
            rotation.rotated(self._coefficients, j), component_name(self._two_s, j, True)
        )

    def frequency(self, m: Any) -> PhaseSpaceFunction:
        r"""
        Return the rate `\omega_m = -4 i m \sqrt{-\mathcal{I}}` at which `\tilde f_{s,m}` turns.
        It is `4 m \sqrt{\mathcal{I}}` where `\mathcal{I} > 0`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.spherical().multiplet(M.momenta()[0]).frequency(1/2).evaluate((1, 0), (0, 3))
            6
        """
        return self._system._element(
            rotation.frequency(self._coefficients, read_projection(self._two_s, m))
        )

    def linear_integral(
        self, normalization: str = "paper", method: str = "sum"
    ) -> PhaseSpaceFunction:
        r"""
        Return `\mathcal{J}_s`, a real multiple of `\mathcal{I}^{s/2} \tilde f_{s,0}`, for
        integer `s`.

        The ``method`` is the ``"sum"`` over the components, or the ``"operator"``
        `\hat\Delta_s` applied to the leading one. Both give the same function.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3"); p1, p2, p3 = M.momenta()
            sage: F = M.liouville_integral(p1^2*p2^2 + p1^2*p3^2 + p2^2*p3^2)
            sage: f = M.spherical().multiplet(F)
            sage: f.linear_integral().evaluate((1, 2, 4), (3, -1, 2), g=1)
            -7551069/625*sqrt(6)
            sage: f.linear_integral() == f.linear_integral(method="operator")
            True
        """
        require_integer_spin(self._two_s)
        if method not in ("sum", "operator"):
            raise ValueError(f"the method must be 'sum' or 'operator', not {method!r}")
        build = (
            spherical_integrals.linear
            if method == "sum"
            else spherical_integrals.linear_by_operator
        )
        return self._normalized(build(self._coefficients), normalization, linear_name(self._two_s))

    def bilinear_integral(self, m: Any, normalization: str = "paper") -> PhaseSpaceFunction:
        r"""
        Return `\mathcal{J}_s^m = (-\mathcal{I})^s \tilde f_{s,m} \tilde f_{s,-m}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3")
            sage: f = M.spherical().multiplet(M.liouville_integrals()[1])
            sage: f.bilinear_integral(1/2).evaluate((1, 2, 4), (3, -1, 2), g=1)
            -79580124/625
        """
        j = read_projection(self._two_s, m)
        return self._normalized(
            spherical_integrals.bilinear(self._coefficients, j),
            normalization,
            bilinear_name(self._two_s, j),
        )

    def singlet(self) -> PhaseSpaceFunction:
        r"""
        Return `\sum_m (-1)^{s-m} f_{s,m} f_{s,-m}`, which vanishes for half-integer `s`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.spherical().multiplet(2*M.hamiltonian()).singlet()
            2*g^2
        """
        return self._normalized(spherical_integrals.singlet(self._coefficients), "paper")

    def sum_of_squares(self) -> PhaseSpaceFunction:
        r"""
        Return `\sum_m \mathcal{I}^{s-m} f_{s,m}^2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.spherical().multiplet(M.momenta()[0]).sum_of_squares() == M.casimir()
            True
        """
        return self._normalized(spherical_integrals.sum_of_squares(self._coefficients), "paper")

    def couple(self, other: Multiplet, spin: Any) -> Multiplet:
        r"""
        Return the multiplet `\sum C^{S,m}_{s_1 m_1 s_2 m_2} f_{s_1,m_1} h_{s_2,m_2}` of spin `S`.
        Its :meth:`conformal_integral` is the new integral `I'_S`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: f, h = map(M.spherical().multiplet, M.momenta())
            sage: f.couple(h, 0).conformal_integral()
            -1/2*sqrt(2)*(p2*x1 - p1*x2)
        """
        coefficients = self._system._coefficients_of(other)
        return Multiplet(
            self._system,
            self._coefficients.couple(
                coefficients, read_coupled_spin(self._two_s, coefficients.two_s, spin)
            ),
        )

    def blend(
        self, other: Multiplet, spin: Any, normalization: str = "paper"
    ) -> PhaseSpaceFunction:
        r"""
        Return `(-\mathcal{I})^{(s_1+s_2)/2} \sum_m C^{S,0}_{s_1,m,s_2,-m} \tilde f_{s_1,m}
        \tilde h_{s_2,-m}`, divided by `\sqrt{-\mathcal{I}}` if `s_1 + s_2 - S` is odd.

        ``f.blend(f, S)`` is the paper's `\mathcal{F}^S_s`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("B3")
            sage: _, f, h = map(M.spherical().multiplet, M.liouville_integrals())
            sage: f.blend(h, 4).order()
            9
        """
        coefficients = self._system._coefficients_of(other)
        two_s, label = self._blend_spin(coefficients.two_s, spin)
        blend = spherical_integrals.blend(self._coefficients, coefficients, two_s)
        return self._normalized(blend, normalization, label)

    def ratio(self, other: Multiplet, m: Any) -> PhaseSpaceFunction:
        r"""
        Return the integral `\tilde f_{s_1,m} / \tilde h_{s_2,m}`, a complex fraction.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: f, h = map(M.spherical().multiplet, M.momenta())
            sage: f.ratio(h, 1/2).evaluate((1, 0), (0, 3))
            I
        """
        top, bottom = self._coefficients, self._system._coefficients_of(other)
        j, l = read_projection(top.two_s, m), read_projection(bottom.two_s, m)
        return self._system._element(spherical_integrals.ratio(top, j, bottom, l))

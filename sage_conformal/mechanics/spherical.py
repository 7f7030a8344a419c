"""Spherical mechanics: the angular part of a conformal system."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, reduce
from typing import Any

from sage.misc.latex import latex
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ

from .._algebra.literals import read_doubled_spin, read_projection
from .._algebra.normal_form import ONE
from .._algebra.writing import abbreviated
from .._display.pictures import plot_potential
from .._display.typesetting import latex_text
from .._multiplets.coefficients import Form, pair_product
from .._observables import decisions
from .._observables.nodes import SPHERICAL_INTEGRAL, Observable
from .._typed.definition import Definition
from .._typed.model import typed_space
from ._classifying import Classifying
from ._polynomial_ring import AngularRing
from .element import PhaseSpaceFunction
from .multiplet import Multiplet


class SphericalMechanics(Classifying):
    r"""
    The angular part of a conformal system, whose Hamiltonian is the Casimir `\mathcal{I}`.

    Its elements are the functions that commute with `D` and `K`. They coerce into the
    conformal system.

    INPUT:

    - ``hamiltonian`` -- an expression: rational in the variables, in square roots, and in
      the trigonometric functions of rational combinations of the angles
    - ``coordinates``, ``momenta``, ``brackets`` -- as for :class:`ConformalMechanics`

    EXAMPLES::

        sage: from sage_conformal import SphericalMechanics
        sage: t, p, g = var("t p g")
        sage: S = SphericalMechanics(p^2 + g^2/sin(3*t/2)^2, [t], [p])
        sage: S(2*sin(t)^2 - sin(2*t)*tan(t))
        0
        sage: S.hamiltonian().evaluate([pi/3], [2], g=1)
        5
        sage: TestSuite(S).run()
    """

    _family = "I"

    @staticmethod
    def __classcall_private__(
        cls: Any, hamiltonian: Any, coordinates: Any, momenta: Any, brackets: Any = None
    ) -> Any:
        return cls._of(
            typed_space(Definition.read(True, hamiltonian, coordinates, momenta, brackets))
        )

    def _repr_(self) -> str:
        if self._space.name is None:
            return f"Spherical mechanics with I = {abbreviated(self.hamiltonian())}"
        return f"Spherical part of the {self._space.name}"

    def _latex_(self) -> str:
        formula = self.hamiltonian()._short_expression()
        if formula is None:
            return latex_text("Spherical part of the ") + latex_text(self._space.name or "system")
        if (
            self._space.radial_index is None
            and len(self._space.variables) <= 6
            and self._space.name
        ):
            formula = self.hamiltonian().expression("spherical")
        return rf"\mathcal{{I}} = {latex(formula)}"

    def _element_constructor_(self, value: Any) -> PhaseSpaceFunction:
        observable = super()._element_constructor_(value)._observable
        if not decisions.is_angular(observable):
            raise ValueError(
                "the function is not angular: it depends on r or p_r; "
                "convert it with the conformal system, as in M(expression)"
            )
        return self._element(observable)

    def some_elements(self) -> list[PhaseSpaceFunction]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: len(models.calogero("B3").spherical().some_elements())
            3
        """
        return [self.hamiltonian(), *map(self._element, self._space.simple_angular_functions())]

    # The polynomial ring

    @cached_property
    def _ring(self) -> AngularRing:
        return AngularRing(self._space)

    def _from_ring(self, value: Any) -> Observable | None:
        return self._ring.observable(value) if isinstance(value, MPolynomial) else None

    def ring(self) -> Any:
        r"""
        Return the polynomial ring over the angular variables and the parameters.

        For a Calogero model these are the basic invariants `u_i` on the unit sphere and
        complex momenta `Q_i` with `\{Q_i, u_j\} = -i \delta_{ij}`. For other systems they are
        the components of the unit vector and of `r` times the tangential momentum, or sines
        and cosines, with the reciprocals of the factors in the denominator of `\mathcal{I}`.
        Calling the system on a polynomial gives the function that it stands for.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("A3").spherical()
            sage: S.ring()
            Multivariate Polynomial Ring in u1, u2, Q1, Q2, g over Rational Field
            sage: S(S.hamiltonian().polynomial()) == S.hamiltonian()
            True
        """
        return self._ring.ring

    # Multiplets

    def multiplet(self, integral: Any) -> Multiplet:
        r"""
        Decompose an integral of `H` of spin `s` as `\sum_m f_{s,m} R_{s,m}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: f = M.spherical().multiplet(M.momenta()[0])
            sage: [component.expression("spherical") for component in f]
            [cos(phi), -p_phi*sin(phi)]
            sage: M.spherical().multiplet(M.boost())
            Traceback (most recent call last):
            ...
            ValueError: the function is not conserved: it does not commute with H
        """
        return Multiplet(self, self._form(integral))

    def multiplet_from_leading(self, coefficient: Any, spin: Any) -> Multiplet:
        r"""
        Return the multiplet with `f_{s,-s}` equal to ``coefficient``; the recurrence gives the
        rest.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.free_particle(2).spherical()
            sage: S.multiplet_from_leading(sin(var("phi")), 1/2).conformal_integral()
            p2
        """
        degree = read_doubled_spin(spin)
        form = Form.of_leading(self(coefficient)._observable, degree)
        if form is None:
            raise ValueError(
                "the recurrence does not close, so no conserved function of spin "
                f"{QQ((degree, 2))} has this leading coefficient"
            )
        return Multiplet(self, form)

    def multilinear_integrals(
        self, factors: Iterable[tuple[Multiplet, Any]]
    ) -> tuple[PhaseSpaceFunction, PhaseSpaceFunction]:
        r"""
        Return the integrals `a` and `b` in
        `(-\mathcal{I})^{\sum s/2} \prod \tilde f_{s,m} = a + b \sqrt{-\mathcal{I}}`,
        for pairs ``(f, m)`` whose projections add up to zero.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3"); S = M.spherical()
            sage: _, cubic, quartic = map(S.multiplet, M.liouville_integrals())
            sage: a, b = S.multilinear_integrals([(cubic, 1/2), (cubic, 1/2), (quartic, -1)])
            sage: a.order(), b.order()
            (10, 9)
        """
        pairs, scale, doubled = [], ONE, 0
        for multiplet, m in factors:
            form = self._form_of(multiplet)
            j = read_projection(form.degree, m)
            pairs.append(form.eigenfunction(j))
            scale, doubled = scale * form.norm(j), doubled + 2 * j - form.degree
        if doubled or not pairs:
            raise ValueError(
                f"the projections must add up to zero, not to {QQ((doubled, 2))}"
                if pairs
                else "no factors were given"
            )
        a, b = (
            self._element((part * scale).known_to(SPHERICAL_INTEGRAL))
            for part in reduce(pair_product, pairs)
        )
        return a, b

    def plot_potential(self, /, view: Any = None, **parameters: Any) -> Any:
        r"""
        Return a picture of the angular potential on the circle or the sphere, with its walls.

        For a Calogero model it also shows the force centres, the directions of the roots.
        The sphere is seen from the direction ``view``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.cuboctahedric_higgs_oscillator().plot_potential(g=1)
            Graphics object consisting of ... graphics primitives
        """
        return plot_potential(self._space, parameters, view)

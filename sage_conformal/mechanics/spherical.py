"""Spherical mechanics: the angular part of a conformal system."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sized
from functools import partial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algebra.kernel.literals import (
    read_doubled_spin,
    read_order,
    read_projection,
    read_seconds,
)
from .._calogero.commuting.search import polynomial_commuting_set
from .._classification.ranks.complete_sets import commuting_set, independent_set
from .._classification.ranks.finding import Finding
from .._display.pictures import plot_potential
from .._display.systems import spherical_latex, spherical_text
from .._hamiltonians.choice import classical_hamiltonian
from .._hamiltonians.radial import RadialHamiltonian
from .._hamiltonians.spherical import SphericalHamiltonian
from .._multiplets.coefficients import AngularCoefficients
from .._multiplets.decomposition import decompose, from_leading
from .._multiplets.spherical_integrals import multilinear
from .._observables.decisions import is_angular
from .._observables.facts import ANGULAR
from .._reflection.hilbert import hilbert_series, integral_counts
from .._runtime.deadlines import Deadline
from .._spaces.functions.radial_potential import POTENTIAL_RADIUS, RadialPotential
from .._typed.definition import Definition
from .._typed.typed_model import typed_space
from ._potential_arguments import read_constant, read_radial_function
from ._searching import found_integrals, search_in, special_parameters_of
from ._system_ring import system_for, system_with
from .element import PhaseSpaceFunction
from .integrals import Integrals
from .multiplet import Multiplet
from .named_integrals import NamedIntegrals
from .special_parameters import SpecialParameters
from .symmetry_algebra import SymmetryAlgebra
from .system import MechanicalSystem
from .timeouts import time_limit


@system_for(SphericalHamiltonian)
class SphericalMechanics(MechanicalSystem):
    r"""
    The angular part of a conformal system, whose Hamiltonian is the Casimir `\mathcal{I}`.

    Its elements are the functions that commute with `D` and `K`. They coerce into the
    conformal system.

    The ``timeout`` of a method is a :func:`~sage_conformal.time_limit`, unless it says otherwise.

    INPUT:

    - ``hamiltonian`` -- `\mathcal{I}`, an expression in the angles and their momenta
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

    @staticmethod
    def __classcall__(
        cls: Any,
        hamiltonian: Any,
        coordinates: Any,
        momenta: Any,
        brackets: Any = None,
        boost: Any = None,
    ) -> Any:
        if boost is not None:
            raise TypeError("a spherical system has no boost to give; use ConformalMechanics")
        definition = Definition.typed(True, hamiltonian, coordinates, momenta, brackets, boost)
        return cls._with(classical_hamiltonian(typed_space(definition), "spherical"))

    def _repr_(self) -> str:
        return self._described(spherical_text(self._space))

    def _latex_(self) -> str:
        return spherical_latex(self._space)

    def _element_constructor_(self, value: Any) -> PhaseSpaceFunction:
        element = super()._element_constructor_(value)
        if not is_angular(element._observable):
            raise ValueError(
                "the function is not angular: it depends on r or p_r; "
                "convert it with the conformal system, as in M(expression)"
            )
        return element

    def some_elements(self) -> list[PhaseSpaceFunction]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: len(models.calogero("B3").spherical().some_elements())
            3
        """
        return [
            self.hamiltonian(),
            *map(self._element, self._space.model.simple_angular_functions()),
        ]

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
        return self._space.model.angular_ring.ring

    # Multiplets

    def _coefficients_of(self, multiplet: Any) -> AngularCoefficients:
        if not isinstance(multiplet, Multiplet):
            raise TypeError(f"expected a multiplet, not {type(multiplet).__name__}")
        self._check_same_system(multiplet.system())
        own = multiplet._coefficients
        if (adopted := list(map(self._adopted, own.c))) == own.c:
            return own
        return AngularCoefficients([c.with_facts(ANGULAR) for c in adopted], own.scale)

    def multiplet(self, integral: Any, timeout: Any = None) -> Multiplet:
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
        with time_limit(timeout):
            return Multiplet(self, decompose(self._node(integral)))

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
        two_s = read_doubled_spin(spin)
        found = from_leading(self(coefficient)._observable, two_s)
        if found is None:
            raise ValueError(
                "the recurrence does not close, so no conserved function of spin "
                f"{QQ((two_s, 2))} has this leading coefficient"
            )
        return Multiplet(self, found)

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
        factors = list(factors)
        if any(
            isinstance(f, Multiplet) or not isinstance(f, Sized) or len(f) != 2 for f in factors
        ):
            raise TypeError("each factor is a pair of a multiplet and a projection, as in (f, 1)")
        pairs = [(self._coefficients_of(multiplet), m) for multiplet, m in factors]
        a, b = multilinear([(f, read_projection(f.two_s, m)) for f, m in pairs])
        return self._element(a), self._element(b)

    # Sets of integrals

    def _chosen(self, choose: Callable[..., Finding], integrals: Any) -> Integrals:
        given = None if integrals is None else self.conformal()._nodes(integrals)
        return self._integrals(
            self._hamiltonian.chosen_integrals(partial(choose, self._space), given)
        )

    def find_integrals(self, order: Any, extra_degree: Any = 0, timeout: Any = None) -> Integrals:
        r"""
        Return a basis of the integrals of `\mathcal{I}` that are polynomials of at most this
        ``order`` in the momenta, with the constant.

        They are those of spin 0 in :meth:`ConformalMechanics.find_integrals`.

        EXAMPLES::

            sage: from sage_conformal import SphericalMechanics
            sage: t, f, pt, pf, a = var("t f pt pf a")
            sage: S = SphericalMechanics(pt^2 + pf^2/sin(t)^2 + a*cos(t), [t, f], [pt, pf])
            sage: S.find_integrals(1)
            [1,
             pf]
            Integrals of I up to order 1, for generic parameters: these are all.
            sage: found = S.find_integrals(2)
            sage: found.upper_bound, found.is_complete, found.certificate.verify(found)
            (4, True, True)
        """
        with time_limit(timeout):
            return found_integrals(self, search_in(self, extra_degree).basis(0, read_order(order)))

    def special_parameters(self, order: Any, timeout: Any = None) -> SpecialParameters:
        r"""
        Return prime ideals in the parameters, on whose zeros there are more integrals up to this
        ``order`` than in general. The system must be rational in its parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.neumann().special_parameters(1)
            [(a1 - a2): 2 integrals,
             (a1 - a3): 2 integrals,
             (a2 - a3): 2 integrals]
            Parameters with more than 1 integral of I up to order 1: these are all.
        """
        with time_limit(timeout):
            return special_parameters_of(self, 0, read_order(order))

    def known_integrals(self, order: Any = None, timeout: Any = None) -> NamedIntegrals:
        r"""
        Return, by name, the :meth:`independent_integrals` that the known integrals of `H` give.

        For a system that is not from the catalog, or with an ``order``, those come from a search;
        see :meth:`ConformalMechanics.known_integrals`. Then all that it finds of spin 0 are here.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: sorted(models.cuboctahedric_higgs_oscillator().known_integrals())
            ['I', 'J4', 'J6']
            sage: sorted(models.kepler_on_sphere().known_integrals(order=2))
            ['I', 'J1', 'J2a', 'J2b']
        """
        return self._known_integrals(order, timeout)

    def independent_integrals(self, integrals: Any = None, timeout: Any = None) -> Integrals:
        r"""
        Return functionally independent integrals: `2n - 3` for a Calogero model of rank `n`.

        They come from the multiplets of ``integrals``, by default the Liouville integrals or
        the :meth:`ConformalMechanics.known_integrals`, and are real if those are. The result states
        the rule that chose them, and has a certificate of their rank, for generic parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.calogero("D4").spherical().independent_integrals()
            sage: [J.order() for J in found]
            [2, 4, 4, 6, 12]
            sage: found.certificate.verify(found)
            True
        """
        with time_limit(timeout):
            return self._chosen(independent_set, integrals)

    def commuting_integrals(self, integrals: Any = None, timeout: Any = None) -> Integrals:
        r"""
        Return independent integrals in involution: `n - 1` for a Calogero model of rank `n`.

        They are `\mathcal{I}`, any integrals of spin 0, and ratios of the
        `T = \sum_k c_k (-\mathcal{I})^{(2s-k)/2}` of commuting ``integrals`` of `H`; of those
        given, each is kept that commutes with the earlier ones. The ratios are not
        polynomial in the momenta, and are complex where `\mathcal{I} > 0`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I, A, B = models.calogero("B4").spherical().commuting_integrals()
            sage: A.bracket(B).evaluate((1, 2, 4, 7), (3, -1, 2, 5), g_short=1, g_long=2)
            0
        """
        with time_limit(timeout):
            return self._chosen(commuting_set, integrals)

    # The polynomial integrals of a Calogero model

    def hilbert_series(self, timeout: Any = None) -> Any:
        r"""
        Return the series whose coefficient of `t^k` counts the invariant polynomials of
        degree `k` in the angular momenta.

        Each is a possible top part of an integral of order `k`, so the count is an upper
        bound; :meth:`integrals_of_order` says whether it attains it.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: series = models.calogero("A3").spherical().hilbert_series()
            sage: t = series.parent().gen()
            sage: series == (1 + t^9) / ((1 - t^2) * (1 - t^4) * (1 - t^6))
            True
        """
        with time_limit(timeout):
            return hilbert_series(
                self._calogero("a Hilbert series", "integrals_of_order(order)").group
            )

    def integral_counts(self, max_order: Any, timeout: Any = None) -> list[Any]:
        r"""
        Return the coefficients of the :meth:`hilbert_series` up to ``max_order``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A4").spherical().integral_counts(12)
            [1, 0, 1, 0, 3, 0, 7, 2, 12, 7, 22, 14, 38]
        """
        with time_limit(timeout):
            group = self._calogero("a Hilbert series", "integrals_of_order(order)").group
            return [ZZ(count) for count in integral_counts(group, read_order(max_order))]

    def polynomial_commuting_integrals(self, max_order: Any, timeout: Any = None) -> Integrals:
        r"""
        Return `\mathcal{I}` and two real invariant polynomials of the least orders that are
        independent and in involution, for a Calogero model of rank 4.

        All combinations of the integrals up to ``max_order`` are searched. If none will do, the
        result is `\mathcal{I}` alone, and states to which order that is proved for generic
        couplings. So it does after ``timeout`` seconds.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.calogero("B4").spherical().polynomial_commuting_integrals(8)
            sage: [J.order() for J in found], found.is_complete
            ([2, 6, 6], True)
            sage: S = models.calogero("A4").spherical()
            sage: print(S.polynomial_commuting_integrals(6).statement)
            Up to order 6, it is proved that for generic couplings no two invariant polynomial
            integrals, real or complex, commute and are independent with I. Higher orders are
            unknown; raise max_order to go on.
        """
        bound, deadline = read_order(max_order), Deadline(read_seconds(timeout))
        model = self._calogero("a search for such a set", "centralizer(functions, max_order)")
        return self._integrals(polynomial_commuting_set(model.invariant_integrals, bound, deadline))

    def symmetry_algebra(
        self, generators: Any = None, max_order: Any = None, timeout: Any = "default"
    ) -> SymmetryAlgebra:
        r"""
        Return the Poisson algebra of the integrals: generators, brackets and relations.

        By default the generators of a Calogero model are its :meth:`minimal_generators`: all
        of them up to rank 3, and beyond that those up to order 8. Other systems start from
        their :meth:`known_integrals`. A bracket that :meth:`express` does not write in the
        generators becomes a new one.

        Brackets and relations are sought up to ``max_order``. With ``Infinity``, a Calogero model
        through rank 4 gets its whole algebra. For symbolic couplings its relations are minimal;
        for numbers only their top parts are. That has no ``timeout`` by default, and all else has
        one of 120 seconds. After it, the result says what is missing.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A3").spherical().symmetry_algebra()
            sage: algebra.orders(), algebra.is_complete()
            ({'I': 2, 'J4': 4, 'J6': 6, 'J9': 9}, True)
            sage: S = models.calogero("B1xB1xB1xB1").spherical()
            sage: algebra = S.symmetry_algebra(max_order=Infinity)
            sage: len(algebra.generators()), len(algebra.relations().gens()), algebra.is_complete()
            (10, 14, True)
        """
        return self._symmetry_algebra(generators, max_order, timeout)

    # Radial potentials

    def _in_potential(
        self, build: Callable[..., RadialPotential], strength: Any, curvature: Any
    ) -> Any:
        potential = build(self._space, strength, read_constant(self, curvature, "the curvature"))
        return system_with(RadialHamiltonian(potential), self._new_parameters)

    def oscillator(self, omega: Any, curvature: Any = 0) -> Any:
        r"""
        Return the system with `V = \omega^2 r^2/2`; see :class:`RadialMechanics`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("E8").spherical()
            sage: O = S.oscillator(var("omega")); O
            Calogero model of type E8, in the potential 1/2*omega^2*r^2
            sage: O.is_integral(S.hamiltonian()), O.is_integral(S.conformal().hamiltonian())
            (True, False)
        """
        omega = read_constant(self, omega, "the frequency")
        return self._in_potential(RadialPotential.oscillator, omega, curvature)

    def coulomb(self, gamma: Any, curvature: Any = 0) -> Any:
        r"""
        Return the system with `V = -\gamma/r`; see :class:`RadialMechanics`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: C = models.free_particle(3).spherical().coulomb(1, curvature=var("kappa"))
            sage: [J.order() for J in C.independent_integrals()]
            [2, 1, 1, 1, 2]
        """
        gamma = read_constant(self, gamma, "the strength")
        return self._in_potential(RadialPotential.coulomb, gamma, curvature)

    def radial_potential(self, potential: Any, curvature: Any = 0) -> Any:
        r"""
        Return the system with any `V(r)`, which keeps the spherical integrals; see
        :class:`RadialMechanics`.

        The ``potential`` is a function of one argument, an expression in the symbol ``r``, or an
        expression or element that depends on `r` alone.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B3").spherical()
            sage: len(S.radial_potential(function("V")).independent_integrals())
            4
            sage: S.radial_potential(lambda r: -2/r) is S.coulomb(2)
            True
        """
        function = read_radial_function(self, potential)
        if (used := function.variables()) and POTENTIAL_RADIUS not in used:
            raise ValueError(
                "the potential has parameters but no r; write it in r, or as a function such as "
                "lambda rho: rho^4"
            )
        return self._in_potential(RadialPotential, function, curvature)

    # Pictures

    def plot_potential(self, /, view: Any = None, **parameters: Any) -> Any:
        r"""
        Return a picture of the angular potential on the circle or the sphere, with its walls.

        For a Calogero model it also shows the force centres, the directions of the roots.
        The colour scale runs by quantiles, and gives the values of `\mathcal{I}` at rest. The
        sphere is seen from the direction ``view``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.cuboctahedric_higgs_oscillator().plot_potential(g=1)
            Graphics object consisting of ... graphics primitives
        """
        return plot_potential(self._scope, parameters, view)

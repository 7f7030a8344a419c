"""A spherical system in a radial potential, flat or curved."""

from __future__ import annotations

from functools import partial
from typing import Any

from .._algebra.forms.normal_form import ZERO
from .._algebra.forms.symbols import by_name
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.literals import read_projection
from .._classification.ranks.radial_sets import radial_independent_set
from .._display.systems import conformal_latex, radial_text
from .._hamiltonians.radial import RadialHamiltonian
from .._multiplets.coefficients import AngularCoefficients
from .._multiplets.decomposition import decompose
from .._multiplets.radial_integrals import added_order, radial_integral, rotated_integrals
from .._observables.decisions import commutes
from .._observables.nodes import Observable
from .._spaces.core.notation import added_variables
from .._spaces.functions.radial_potential import RadialPotential
from .._typed.definition import Definition
from .._typed.radial_terms import split_hamiltonian
from ._potential_arguments import read_radial_function
from ._system_ring import system_for
from .conformal import ConformalMechanics
from .element import PhaseSpaceFunction
from .integrals import Integrals
from .multiplet import Multiplet
from .named_integrals import NamedIntegrals
from .symmetry_algebra import SymmetryAlgebra
from .system import MechanicalSystem
from .timeouts import time_limit


@system_for(RadialHamiltonian)
class RadialMechanics(MechanicalSystem):
    r"""
    A spherical system in a radial potential, with the Hamiltonian
    `(1 + \kappa r^2) (H + \kappa D^2/2) + V(r)`.

    Here `H`, `D` and `r` are those of the conformal system, on whose phase space it lives. So
    `r^2 = 2K = \sum m_i x_i^2` holds the masses. The elements of that system and of its spherical
    part coerce into this. For a curvature `\kappa \ne 0`, the coordinates are gnomonic ones on a
    sphere or a hyperboloid.

    It comes from :meth:`SphericalMechanics.oscillator`, :meth:`SphericalMechanics.coulomb` or
    :meth:`SphericalMechanics.radial_potential`. A flat one can also be typed, with the arguments of
    :class:`ConformalMechanics`; `V(r)` is then split off.

    The ``timeout`` of a method is a :func:`~sage_conformal.time_limit`, unless it says otherwise.

    EXAMPLES::

        sage: from sage_conformal import RadialMechanics
        sage: x, y, px, py, a, w = var("x y px py a w")
        sage: O = RadialMechanics((px^2 + py^2)/2 + a/x^2 + w^2*(x^2 + y^2)/2, [x, y], [px, py])
        sage: O is O.spherical().oscillator(w)
        True
        sage: O.is_integral(py^2 + w^2*y^2), len(O.independent_integrals())
        (True, 3)
        sage: TestSuite(O).run()
    """

    _hamiltonian: RadialHamiltonian

    @staticmethod
    def __classcall__(
        cls: Any,
        hamiltonian: Any,
        coordinates: Any,
        momenta: Any,
        brackets: Any = None,
        boost: Any = None,
    ) -> Any:
        definition = Definition.typed(False, hamiltonian, coordinates, momenta, brackets, boost)
        space, term = split_hamiltonian(definition)
        for name in by_name(definition.parameters).keys() & by_name(added_variables(space)):
            raise ValueError(
                f"{name} names a spherical coordinate of this system: write it in the "
                "coordinates that you gave, or rename the parameter"
            )
        function = read_radial_function(ConformalMechanics._of(space, definition.parameters), term)
        return cls._with(RadialHamiltonian(RadialPotential(space, function, ZERO)))

    def _repr_(self) -> str:
        return self._described(radial_text(self._hamiltonian.potential))

    def _latex_(self) -> str:
        return conformal_latex(self._space, self._hamiltonian.potential)

    def some_elements(self) -> list[PhaseSpaceFunction]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: len(models.trapped_calogero("B2").some_elements())
            3
        """
        return [
            self.hamiltonian(),
            *map(self._element, (self._space.dilatation, self._space.boost)),
        ]

    def potential(self) -> Any:
        r"""
        Return `V` as a symbolic function of the radius.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.post_winternitz(3).potential()
            r |--> -gamma/r
        """
        symbol, expression = self._hamiltonian.potential.written()
        return expression.function(symbol)

    def curvature(self) -> Any:
        r"""
        Return `\kappa`, as a symbolic expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).spherical().coulomb(1, curvature=-1).curvature()
            -1
        """
        return to_symbolic(self._hamiltonian.potential.curvature)

    # Integrals from multiplets

    def _multiplet(self, given: Any) -> AngularCoefficients:
        if not self._hamiltonian.potential.has_closed_orbits:
            raise ValueError(
                "a multiplet gives radial integrals only in an oscillator or a Coulomb potential, "
                f"not in {self.potential()}; its spherical integrals are conserved in any"
            )
        if isinstance(given, Multiplet):
            return self.spherical()._extended(self._new_parameters)._coefficients_of(given)
        return decompose(*self._conformal_integrals([given]))

    def _conformal_integrals(self, functions: Any) -> list[Observable]:
        observables = self._nodes(functions)
        if not all(commutes(f, "H") for f in observables):
            raise ValueError(
                "a multiplet needs an integral of the conformal system, which lacks the radial "
                "potential; this function does not commute with conformal().hamiltonian()"
            )
        return observables

    def radial_integral(self, multiplet: Any) -> PhaseSpaceFunction:
        r"""
        Return the polynomial integral that a multiplet gives, or an integral `F` of the conformal
        system with a spin `s`.

        In an oscillator it is the average of `F` over the flow, and has the order of `F`. For a
        half-integer spin that vanishes, so it is the average of `F^2`. In a Coulomb field it is
        `\sum_k c_k (\mathcal{I}/r - \gamma)^{2s-k} (-P)^k`, whose order is higher by `2s`, with
        `P = (1 + \kappa r^2) p_r`. Its brackets with `\mathcal{I}` are those of the descendants.

        The free momenta give Fradkin's tensor and the Runge-Lenz vector.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); S = M.spherical()
            sage: (x1, x2), (p1, p2), (omega, gamma) = M.coordinates(), M.momenta(), var("w g")
            sage: S.oscillator(omega).radial_integral(p1*p2) == p1*p2 + omega^2*x1*x2
            True
            sage: A = S.coulomb(gamma).radial_integral(p1)
            sage: A == p2*(x1*p2 - x2*p1) - gamma*x1/sqrt(x1^2 + x2^2)
            True
        """
        f, potential = self._multiplet(multiplet), self._hamiltonian.potential
        if added_order(potential, f.two_s) is None:
            f = f.couple(f, 2 * f.two_s)
        return self._element(radial_integral(f, potential) * f.scale)

    def rotated_integrals(
        self, multiplet: Any, m: Any = None
    ) -> tuple[PhaseSpaceFunction, PhaseSpaceFunction]:
        r"""
        Return the polynomial integrals `a` and `b` in `a + b w`, where `w = \sqrt{-\mathcal{I}}`.

        Let `T` be `w^s \tilde f_{s,m}`, scaled so that for the default `m = s` it is
        `\sum_k c_k w^{2s-k}`. Then `a + b w` is

        - `T Z^{2m}` in a Coulomb field, with `Z = \mathcal{I}/r - \gamma - w P`;
        - `T Z^m` in an oscillator, or its square for a half-integer spin, with
          `Z = -((P + w/r)^2 + \omega^2 r^2)/2`.

        For `m < 0`, `Z` has `-w` for `w`, and its power has `|m|`. Their orders are higher than
        that of the :meth:`radial_integral`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: C = models.calogero("D3").spherical().coulomb(var("gamma"), curvature=1)
            sage: a, b = C.rotated_integrals(C.conformal().liouville_integrals()[1])
            sage: a.order(), b.order()
            (9, 8)
            sage: C.hamiltonian().expand().bracket(b.expand())
            0
        """
        f = self._multiplet(multiplet)
        j = f.two_s if m is None else read_projection(f.two_s, m)
        a, b = rotated_integrals(f, j, self._hamiltonian.potential)
        return self._element(a), self._element(b)

    # Sets of integrals

    def known_integrals(self, order: Any = None, timeout: Any = None) -> NamedIntegrals:
        r"""
        Return the Hamiltonian, spherical integrals, and radial ones by name.

        They come from the :meth:`ConformalMechanics.known_integrals` for that ``order``. ``R_F`` is
        the :meth:`radial_integral` of ``F``, and ``R_F_G`` that of the product of two.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: list(models.free_particle(2).spherical().oscillator(1).known_integrals())
            ['H', 'L12', 'R_P1_P1', 'R_P1_P2', 'R_P2_P2']
            sage: list(models.calogero("A3").spherical().coulomb(1).known_integrals())
            ['H', 'I', 'J6', 'J4', 'R_I3', 'R_I4']
        """
        return self._known_integrals(order, timeout)

    def independent_integrals(self, integrals: Any = None, timeout: Any = None) -> Integrals:
        r"""
        Return functionally independent polynomial integrals, with low orders first: `2n - 1` for a
        Calogero model of rank `n` in an oscillator or a Coulomb field, and `2n - 2` in another.

        They come from the multiplets of ``integrals`` of the conformal system, as in
        :meth:`SphericalMechanics.independent_integrals`. In the ``origins`` of the result those
        are ``f1``, ``f2``, ... Its certificate proves their rank for generic parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.trapped_calogero("A3").independent_integrals()
            sage: [J.order() for J in found], found.is_complete
            ([2, 2, 4, 4, 4], True)
            sage: found.certificate.verify(found)
            True
        """
        with time_limit(timeout):
            given = None if integrals is None else self._conformal_integrals(integrals)
            choose = partial(radial_independent_set, self._hamiltonian.potential)
            return self._integrals(self._hamiltonian.chosen_integrals(choose, given))

    def symmetry_algebra(
        self, generators: Any = None, max_order: Any = None, timeout: Any = 120
    ) -> SymmetryAlgebra:
        r"""
        Close ``generators``, by default the :meth:`known_integrals`, under brackets, as
        :meth:`ConformalMechanics.symmetry_algebra` does.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: C = models.free_particle(2).spherical().coulomb(var("gamma"), var("kappa"))
            sage: algebra = C.symmetry_algebra(); H, L, A, B, gamma, kappa = algebra.ring().gens()
            sage: algebra.bracket(A, B) == 2*H*L - 2*kappa*L^3
            True
        """
        return self._symmetry_algebra(generators, max_order, timeout)

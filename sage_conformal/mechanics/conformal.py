"""Conformal mechanical systems."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from .._algebra.forms.numbers import sage_number
from .._algebra.forms.symbols import Variable
from .._algebra.kernel.literals import (
    read_doubled_spin,
    read_order,
    read_projection,
)
from .._calogero.decoupling import decoupled_space, restrict
from .._display.systems import conformal_latex, conformal_text
from .._hamiltonians.choice import classical_hamiltonian
from .._hamiltonians.conformal import ConformalHamiltonian
from .._multiplets import radial
from .._search.integrals.discovery import default_order, first_nontrivial_order
from .._spaces.core.phase_space import PhaseSpace
from .._typed.definition import Definition
from .._typed.typed_model import typed_space
from ._searching import found_integrals, search_in, special_parameters_of
from ._system_ring import system_for
from .element import PhaseSpaceFunction
from .integrals import Integrals
from .named_integrals import NamedIntegrals
from .special_parameters import SpecialParameters
from .symmetry_algebra import SymmetryAlgebra
from .system import MechanicalSystem
from .timeouts import time_limit


@system_for(ConformalHamiltonian)
class ConformalMechanics(MechanicalSystem):
    r"""
    A system whose Hamiltonian `H` forms `so(1,2)` with a dilatation `D` and a boost `K`.

    The ``timeout`` of a method is a :func:`~sage_conformal.time_limit`, unless it says otherwise.

    INPUT:

    - ``hamiltonian`` -- an expression in rational powers, and in trigonometric, hyperbolic,
      exponential and unknown functions; symbols that are neither coordinates nor momenta are
      parameters
    - ``coordinates``, ``momenta`` -- lists of symbolic variables
    - ``brackets`` -- a dictionary ``{(a, b): value}`` that adds to or overrides the
      canonical `\{p, x\} = 1`; new symbols in its keys are internal variables
    - ``boost`` -- `K`; by default it is derived from the kinetic term, as `\sum m_i x_i^2/2` in
      Cartesian coordinates

    The dilatation is `D = \{H, K\}`.

    EXAMPLES::

        sage: from sage_conformal import ConformalMechanics
        sage: x, y, px, py, a = var("x y px py a")
        sage: M = ConformalMechanics((px^2 + py^2)/2 + a/x^2, [x, y], [px, py])
        sage: M.casimir().expression("spherical")
        p_phi^2 + 2*a/cos(phi)^2
        sage: TestSuite(M).run()
        sage: ConformalMechanics((px^2 + py^2)/(2*x^2 + 2*y^2), [x, y], [px, py]).boost()
        1/8*(x^2 + y^2)^2
        sage: W = sqrt(x^2*px^2 + a^2)
        sage: ConformalMechanics(x*W, [x], [px], boost=W/x).casimir()
        4*a^2
        sage: ConformalMechanics(px^2/2 + 1/x, [x], [px])
        Traceback (most recent call last):
        ...
        ValueError: the Hamiltonian is not conformal: with K = 1/2*x^2 and D = {H, K},
        the remainder {H, D} - 2 H is -1/x. It is conformal apart from the Coulomb term 1/x. ...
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
        definition = Definition.typed(False, hamiltonian, coordinates, momenta, brackets, boost)
        return cls._of(typed_space(definition))

    @classmethod
    def _of(cls, space: PhaseSpace, new_parameters: Iterable[Variable] = ()) -> Any:
        return cls._with(classical_hamiltonian(space, "conformal"), new_parameters)

    def _repr_(self) -> str:
        return self._described(conformal_text(self._space))

    def _latex_(self) -> str:
        return conformal_latex(self._space)

    def some_elements(self) -> list[PhaseSpaceFunction]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).some_elements()
            [1/2*p1^2, p1*x1, 1/2*x1^2, p1*sqrt(x1^2)/x1]
        """
        return [self.hamiltonian(), self.dilatation(), self.boost(), self.radial_momentum()]

    # so(1,2) and the radial variables

    def dilatation(self) -> PhaseSpaceFunction:
        r"""
        Return `D = r p_r`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).dilatation()
            p1*x1 + p2*x2
        """
        return self._element(self._space.dilatation)

    def boost(self) -> PhaseSpaceFunction:
        r"""
        Return `K = r^2/2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).boost()
            1/2*x1^2 + 1/2*x2^2
        """
        return self._element(self._space.boost)

    def casimir(self) -> PhaseSpaceFunction:
        r"""
        Return `\mathcal{I} = 4 K H - D^2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().casimir()
            g^2
        """
        return self._element(self._space.casimir)

    def radius(self) -> PhaseSpaceFunction:
        r"""
        Return `r = \sqrt{2K}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).radius()
            sqrt(x1^2 + x2^2)
        """
        return self._element(self._space.radius)

    def radial_momentum(self) -> PhaseSpaceFunction:
        r"""
        Return `p_r = D/r`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("B2")
            sage: M.radial_momentum().bracket(M.radius())
            1
        """
        return self._element(self._space.radial_momentum)

    def spherical_coordinates(self) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        r"""
        Return the radius with the angles, and their momenta.

        In three dimensions `x = r(\sin\theta\cos\phi, \sin\theta\sin\phi, \cos\theta)`. Each
        further dimension adds a polar angle in front. On the span of some roots, `x` stands
        for the components in an orthonormal basis; for `A_3`, in that of the paper.
        They exist where the kinetic energy is positive definite, and on a line cover `x > 0`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").spherical_coordinates()
            ((r, theta, phi), (p_r, p_theta, p_phi))
        """
        angles = self._space.in_angles
        return self._symbols(angles.coordinates), self._symbols(angles.momenta)

    def radial_function(self, s: Any, m: Any) -> PhaseSpaceFunction:
        r"""
        Return `R_{s,m} = \sqrt{\binom{2s}{s+m}}\, p_r^{s-m} / r^{s+m}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.ttw(1).radial_function(1, 0)
            sqrt(2)*p_r/r
        """
        two_s = read_doubled_spin(s)
        return self._element(radial.radial_function(self._space, two_s, read_projection(two_s, m)))

    def spin_operator(self, component: str, function: Any) -> PhaseSpaceFunction:
        r"""
        Apply `\hat S_+ = r^{-1} \partial_{p_r}`, `\hat S_- = -p_r r^2 \partial_r` or
        `\hat S_z = -(r \partial_r + p_r \partial_{p_r})/2`, chosen by ``"+"``, ``"-"`` or ``"z"``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.ttw(1)
            sage: M.spin_operator("+", M.radial_function(1, 0))
            sqrt(2)/r^2
        """
        if component not in ("+", "-", "z"):
            raise ValueError(f"the component must be '+', '-' or 'z', not {component!r}")
        return self._element(radial.spin_operator(component, self._node(function)))

    def spin_components(self, function: Any) -> dict[Any, PhaseSpaceFunction]:
        r"""
        Split a function by conformal spin. The parts of an integral are integrals.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.spin_components(M.hamiltonian() + M.momenta()[0])
            {1/2: p1, 1: 1/2*p1^2 + 1/2*p2^2}
        """
        parts = radial.spin_components(self._node(function))
        return {sage_number(spin): self._element(parts[spin]) for spin in sorted(parts)}

    # Integrals

    def known_integrals(self, order: Any = None, timeout: Any = None) -> NamedIntegrals:
        r"""
        Return `H` and further integrals by name.

        For a system from the catalog they are those that are known for it. For another, or with
        an ``order``, they come from :meth:`find_integrals` for every spin, less those that are
        polynomials in earlier ones. The result says how far it searched.

        EXAMPLES::

            sage: from sage_conformal import ConformalMechanics, models
            sage: models.free_particle(2).known_integrals()
            {'H': 1/2*p1^2 + 1/2*p2^2,
             'P1': p1,
             'P2': p2,
             'L12': p2*x1 - p1*x2}
            From the integrals that are known for this model. Give an order for a search.
            sage: x, y, px, py, a = var("x y px py a")
            sage: M = ConformalMechanics((px^2 + py^2)/2 + a/x^2, [x, y], [px, py])
            sage: known = M.known_integrals()
            sage: list(known), known["P2"]
            (['H', 'P2', 'I', 'J2'], py)
            sage: known.statement
            'From a search up to order 10, which found all the integrals there.'
        """
        return self._known_integrals(order, timeout)

    def find_integrals(
        self, spin: Any, order: Any = None, extra_degree: Any = 0, timeout: Any = None
    ) -> Integrals:
        r"""
        Return a basis of the integrals of this spin that are polynomial in the momenta.

        Jets at a point give an ``upper_bound`` on their number, and the ansatz is widened until
        that is reached. The result says whether it ``is_complete``. Its coefficients are functions
        of the parameters, so it holds for generic ones; see :meth:`special_parameters`.

        INPUT:

        - ``order`` -- the largest degree in the momenta. By default it is `2s`, or `2s + 2` for
          spin 0 and for a system with one angle. If that leaves only polynomials in `H` and
          `\mathcal{I}`, it rises to the first other integrals, should the jets show some soon.
        - ``extra_degree`` -- how much further to widen the ansatz

        EXAMPLES::

            sage: from sage_conformal import ConformalMechanics, models
            sage: x, y, px, py, a = var("x y px py a")
            sage: M = ConformalMechanics((px^2 + py^2)/2 + a/x^2, [x, y], [px, py])
            sage: M.find_integrals(1/2, order=1)
            [py]
            Integrals of spin 1/2 up to order 1, for generic parameters: these are all.
            sage: [F.order() for F in models.ttw(3/2).find_integrals(3, order=10)]
            [6, 8, 8, 9, 10, 10]
        """
        with time_limit(timeout):
            two_s, search = read_doubled_spin(spin), search_in(self, extra_degree)
            top = (
                first_nontrivial_order(search, two_s) if order is None else read_order(order, two_s)
            )
            return found_integrals(self, search.basis(two_s, top))

    def special_parameters(
        self, spin: Any, order: Any = None, timeout: Any = None
    ) -> SpecialParameters:
        r"""
        Return prime ideals in the parameters, on whose zeros there are more integrals of this
        spin than in general.

        The ``order`` is by default `2s`, or `2s + 2` for spin 0 and for a system with one angle.
        The system must be rational in its parameters.

        EXAMPLES::

            sage: from sage_conformal import ConformalMechanics
            sage: x, y, z, px, py, pz, a, b = var("x y z px py pz a b")
            sage: V = 1/(x - y)^2 + a/(y - z)^2 + b/(z - x)^2
            sage: M = ConformalMechanics((px^2 + py^2 + pz^2)/2 + V, [x, y, z], [px, py, pz])
            sage: M.special_parameters(3/2)
            [(a - 1, b - 1): 3 integrals,
             (a, b): 6 integrals]
            Parameters with more than 2 integrals of spin 3/2 up to order 3: these are all.
        """
        with time_limit(timeout):
            two_s = read_doubled_spin(spin)
            top = default_order(self._space, two_s) if order is None else read_order(order, two_s)
            return special_parameters_of(self, two_s, top)

    def liouville_integral(self, symbol: Any) -> PhaseSpaceFunction:
        r"""
        Return the integral of pure spin whose top part is the polynomial ``symbol`` in the momenta.

        In a Calogero model there is one exactly when ``symbol`` is homogeneous and invariant.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3")
            sage: p1, p2, p3 = M.momenta()
            sage: M.liouville_integral(3*p1*p2*p3) == (M.lax_matrix()^3).trace()
            True
            sage: M.liouville_integral(p1^2)
            Traceback (most recent call last):
            ...
            ValueError: the top part p1^2 is not invariant under the reflection group D3
        """
        return self._element(self._space.model.integrals.with_top_part(*self._formula(symbol)))

    def liouville_integrals(self) -> list[PhaseSpaceFunction]:
        r"""
        Return one commuting integral for each basic invariant: `2H`, then by rising order.

        For type A and for `D_3` they are the traces `\mathrm{Tr}\, L^k`; for B, C and D, half
        of those and the integral with top part `p_1 \cdots p_n`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: [F.order() for F in models.calogero("H4").liouville_integrals()]
            [2, 12, 20, 30]
        """
        integrals = self._calogero(
            "standard Liouville integrals", "liouville_integral(symbol) or known_integrals()"
        ).integrals
        return [self._element(integrals.standard(i)) for i in (0, *integrals.indices)]

    def wojciechowski_integrals(self) -> list[PhaseSpaceFunction]:
        r"""
        Return `\{\mathcal{I}, I_s\}` for each Liouville integral other than `2H`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: [F.order() for F in models.calogero("A3").wojciechowski_integrals()]
            [4, 5]
        """
        integrals = self._calogero(
            "Wojciechowski integrals", "casimir().bracket(F) of an integral F"
        ).integrals
        return [self._element(integrals.multiplet(i).descendant) for i in integrals.indices]

    def lax_matrix(self) -> Any:
        r"""
        Return a Lax matrix, with entries in this system, whose traces are Liouville integrals.

        In a Calogero model, rows are labelled by an orbit of weights `\mu`. The diagonal is
        `\mu \cdot p`, and the entry of two weights that the root `a` exchanges is
        `i g_a (a \cdot \mu)/(a \cdot x)`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: L = M.lax_matrix()
            sage: L[0, 1]
            I*g/(x1 - x2)
            sage: (L^2).trace() == 2*M.hamiltonian()
            True
        """
        if (rows := self._space.model.integrals.lax_rows()) is None:
            raise ValueError(
                "only a model from models.calogero, spin_calogero or wolfes has a Lax matrix; for "
                "this system, use known_integrals()"
            )
        return matrix(self, [[self(entry) for entry in row] for row in rows])

    def degrees(self) -> list[Any]:
        r"""
        Return the degrees of the reflection group, in the order of :meth:`liouville_integrals`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("E6").degrees()
            [2, 5, 6, 8, 9, 12]
        """
        return [
            ZZ(degree)
            for degree in self._calogero(
                "degrees", "minimal_generators(max_order) for the orders of its integrals"
            ).group.degrees
        ]

    def decouple(self, function: Any, cartan_type: Any = None) -> PhaseSpaceFunction:
        r"""
        Set the centre of mass and the total momentum of a type A model to zero.

        The result lies in the model of that type on the span of the roots, or for four
        particles and ``cartan_type="D3"`` in the coordinates of the paper.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero_with_center_of_mass(4)
            sage: M.decouple(M.hamiltonian(), "D3") == models.calogero("D3").hamiltonian()
            True
        """
        target = decoupled_space(
            self._calogero("a centre of mass to decouple", "subs(...) in the function"), cartan_type
        )
        return self._of(target)._element(restrict(self._node(function), target))

    def symmetry_algebra(
        self, generators: Any = None, max_order: Any = None, timeout: Any = 120
    ) -> SymmetryAlgebra:
        r"""
        Close ``generators``, by default the :meth:`known_integrals`, under brackets.

        A bracket that :meth:`express` does not write in the generators becomes a new one.
        Brackets and relations are sought up to ``max_order``. After ``timeout`` seconds in all,
        the result says what is missing.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra()
            Poisson algebra with generators H, I3, W3 of orders 2, 3, 4
              {I3, W3} = -24*H^3 + 18*I3^2
            The other brackets vanish. There are no relations. Integrals beyond the known ones
            were not sought.
        """
        return self._symmetry_algebra(generators, max_order, timeout)

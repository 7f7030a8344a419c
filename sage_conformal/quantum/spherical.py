"""The quantum spherical system."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .._algebra.forms.writing import as_factors
from .._algebra.kernel.literals import read_integer
from .._hamiltonians.quantum import QuantumSphericalHamiltonian
from .._quantum.dunkl import intertwiners
from .._quantum.dunkl.momenta import angular_momentum
from .._quantum.questions.decisions import commutes
from .._quantum.questions.integrals import tower_of
from .._quantum.states import levels
from .._quantum.states.ambient import Ambient
from .._quantum.states.eigenvalues import eigenvalues
from .._quantum.states.pictures import plot_spectrum, plot_state
from .._runtime.deadlines import checked
from ..mechanics._system_ring import system_for
from ..mechanics.named_integrals import NamedIntegrals
from ..mechanics.timeouts import time_limit
from .algebra import OperatorAlgebra, read_ordering
from .multiplet import QuantumMultiplet
from .operator import Operator
from .results import Intertwiners
from .system import QuantumSystem


@system_for(QuantumSphericalHamiltonian)
class QuantumSphericalMechanics(QuantumSystem):
    r"""
    The operators that commute with `D` and `K`, from ``M.quantum().spherical()``. The Hamiltonian
    is `\mathcal{I} = -\hbar^2 \Delta_{S^{n-1}} + 2 r^2 V`.

    The states of a Calogero model are `\prod_a (a \cdot x)^{g_a/\hbar}` times the invariant
    :meth:`harmonics`. They are the physical ones for `g_a \geq 0`.

    The ``timeout`` of a method is a :func:`~sage_conformal.time_limit`, unless it says otherwise.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: QS = models.free_particle(2).quantum().spherical(); x1, x2 = QS.coordinates()
        sage: QS.hamiltonian()((x1 + I*x2)^3)
        9*hbar^2*(x1 + I*x2)^3
        sage: TestSuite(QS).run()
    """

    _hamiltonian: QuantumSphericalHamiltonian

    def some_elements(self) -> list[Operator]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: len(models.calogero("A2").quantum().spherical().some_elements())
            3
        """
        return [self.hamiltonian(), *map(self._element, self._hamiltonian.simple_operators())]

    # Charges

    def multiplet(self, integral: Any, timeout: Any = None) -> QuantumMultiplet:
        r"""
        Return the multiplet of an operator that commutes with `H` and has a spin.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.free_particle(2).quantum()
            sage: Q.spherical().multiplet(Q.momenta()[0])[-1/2]
            x1/sqrt(x1^2 + x2^2)
        """
        with time_limit(timeout):
            node = self._node(integral)
            if not isinstance(integral, Operator) and not commutes(node, "H"):
                raise ValueError(
                    "the Weyl ordering of that function is not conserved; for the operator with "
                    "its top part, use conformal().liouville_integral(...)"
                )
            return QuantumMultiplet(self, tower_of(node))

    def known_integrals(self, order: Any = None, timeout: Any = None) -> NamedIntegrals:
        r"""
        Return conserved operators by name.

        For a Calogero model they are the :meth:`minimal_generators` up to ``order``, which by
        default is the highest degree of the group, and at least 6. For another system they are the
        Weyl orderings of the classical ``known_integrals(order)``, as far as these are conserved.
        Where possible, charges of multiplets replace the integrals that are not.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: list(models.calogero("D3").quantum().spherical().known_integrals())
            ['I', 'J4', 'J6']
        """
        return self._known_integrals(order, timeout)

    def dunkl_angular_momenta(self) -> dict[tuple[Any, Any], Operator]:
        r"""
        Return `L_{jk} = x_j \pi_k - x_k \pi_j` of a Calogero model, by ``(j, k)`` with
        `1 \le j < k`. If `A` is an invariant polynomial in the `L_{jk}`, then ``A.restricted()`` is
        an integral.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("D3").quantum(hbar=1).spherical()
            sage: J = sum(L^4 for L in QS.dunkl_angular_momenta().values()).restricted()
            sage: QS.is_integral(J), QS.eigenvalues(J, 3)
            (True, [48*(3*g + 1)^2])
        """
        size = range(self._calogero("Dunkl operators").group.dimension)
        return {
            (ZZ(j + 1), ZZ(k + 1)): self._element(angular_momentum(self._space, j, k))
            for j in checked(size)
            for k in size[j + 1 :]
        }

    def symmetry_algebra(
        self,
        generators: Any = None,
        max_order: Any = None,
        timeout: Any = "default",
        ordering: str = "ordered",
    ) -> OperatorAlgebra:
        r"""
        Return the algebra of the conserved operators: generators, commutators and relations.

        By default the generators of a Calogero model are its :meth:`minimal_generators`: all of
        them up to rank 3, and beyond that those up to order 8. At `\hbar = 0` the result is then
        the classical algebra. Other systems start from their :meth:`known_integrals`, and a
        commutator that is no polynomial in the generators becomes a new one.

        INPUT:

        - ``max_order`` -- up to which commutators and relations are sought
        - ``timeout`` -- after which the result says what is missing. By default there is none for a
          Calogero model up to rank 3, and otherwise it is 120 seconds.
        - ``ordering`` -- ``"ordered"`` for products in the order of the generators, or
          ``"symmetric"`` for their means over all orders, which make the table real

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("B3").quantum().spherical()
            sage: algebra = QS.symmetry_algebra(max_order=9)
            sage: algebra.orders(), algebra.brackets()["J4", "J6"]
            ({'I': 2, 'J4': 4, 'J6': 6, 'J9': 9}, -12/7*J9)
        """
        return self._symmetry_algebra(
            generators, max_order, timeout, is_symmetric=read_ordering(ordering)
        )

    def intertwiners(self, timeout: Any = None) -> Intertwiners:
        r"""
        Return angular operators with `X \mathcal{I}(g) = \mathcal{I}(g + \hbar) X`, for a Calogero
        model through rank 3. They take level `l` to `l - N`, where `N` mirrors have that coupling.

        The operators are polynomials in Dunkl angular momenta that change sign in those mirrors.
        They have minimal orders, and together with the charges they generate all such intertwiners.
        If no two levels differ by `N`, as for `H_3`, there is no intertwiner. Couplings that can
        only be raised together share a key.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("D3").quantum().spherical(); g, hbar = QS.parameters()
            sage: X3, X6 = QS.intertwiners()["g"]; I2 = QS.hamiltonian()
            sage: X3 * I2 == I2.subs(g=g + hbar) * X3
            True
        """
        group = self._calogero("intertwiners").group
        if group.rank > intertwiners.MOST_RANK:
            raise NotImplementedError(
                f"angular intertwiners are found through rank {intertwiners.MOST_RANK}; for those "
                "of H, use conformal().intertwiners()"
            )
        with time_limit(timeout):
            shifts, names = intertwiners.possible_shifts(self._space), group.coupling_names
            found = {
                ", ".join(names[k] for k in orbits): list(
                    map(self._element, intertwiners.angular_intertwiners(self._space, orbits))
                )
                for orbits in shifts
            }
        statement = (
            "Each X has X I = I' X, where I' has the couplings of its key raised by hbar."
            * bool(found)
        )
        if lone := [name for k, name in enumerate(names) if (k,) not in shifts]:
            statement += (
                f" For generic couplings none raises {' or '.join(lone)} alone by hbar, since the "
                "two spectra share no level; conformal().intertwiners() has those of H."
            )
        return Intertwiners(found, statement.strip())

    # Levels

    def _level_number(self, level: Any) -> int:
        self._calogero("a known spectrum")
        levels.check_couplings(self._space)
        return read_integer(level, "the level")

    def _level(self, level: Any) -> levels.EnergyLevel:
        return self._space.once(levels.EnergyLevel, self._level_number(level))

    def energy(self, level: Any) -> Any:
        r"""
        Return `q (q + (n - 2) \hbar)` with `q = \sum_{a > 0} g_a + \hbar l`: the eigenvalue of
        `\mathcal{I}` on the states of level `l`, if there are any. The level may be a symbol.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("E8").quantum(hbar=1).spherical().energy(8)
            16*(60*g + 7)*(15*g + 1)
        """
        is_symbolic = isinstance(level, Expression) and bool(level.variables())
        number = self._level_number(0 if is_symbolic else level)
        value = self._space.phase.reader(
            *self._functions()._formula(level if is_symbolic else number)
        )
        if not self._space.phase.is_constant(value):
            raise ValueError(f"the level must be a constant, and {level} is none")
        return as_factors(levels.energy(self._space, value))

    def degeneracy(self, level: Any) -> Any:
        r"""
        Return the number of states of this level. It equals the number of monomials of that degree
        in the basic invariants other than `r^2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("A3").quantum().spherical()
            sage: [QS.degeneracy(l) for l in range(13)]
            [1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 1, 2]
        """
        return ZZ(levels.degeneracy(self._space, self._level_number(level)))

    def harmonics(self, level: Any, timeout: Any = None) -> list[Any]:
        r"""
        Return a basis of the invariant polynomials of this degree that
        `\hbar \Delta + 2 \sum_a g_a\, a \cdot \nabla/(a \cdot x)` annihilates.

        Each is an expression in the basic invariants, which ``expand()`` multiplies out. The basis
        is not orthogonal.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("D3").quantum().spherical().harmonics(3)
            [x1*x2*x3]
        """
        with time_limit(timeout):
            found = self._level(level)
            ambient = self._space.once(Ambient)
            return [ambient.from_chart({found.level: state}) for state, _ in checked(found.states)]

    def eigenfunctions(self, level: Any, timeout: Any = None) -> list[Any]:
        r"""
        Return `\prod_{a > 0} (a \cdot x)^{g_a/\hbar}` times each of the :meth:`harmonics`.

        On the unit sphere they are the wave functions, real in the chamber where each
        `a \cdot x > 0`, and not normalised. In the whole space `H` annihilates them.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("H3").quantum().spherical()
            sage: psi, = QS.eigenfunctions(10)
            sage: QS.hamiltonian()(psi) / psi
            5*(15*g + 11*hbar)*(3*g + 2*hbar)
        """
        harmonics, space = self.harmonics(level, timeout), self._space
        ground = space.once(Ambient).ground_state(space.calogero_quantisation.exponents)
        return [ground * h for h in harmonics]

    def matrix(self, operator: Any, level: Any, timeout: Any = None) -> Any:
        r"""
        Return the matrix `A` of a charge `J` on the :meth:`eigenfunctions` of a level, with
        `J \psi_k = \sum_j \psi_j A_{jk}`.

        States are defined in one Weyl chamber and extended to the others by symmetry, so every
        reflection acts on them as the identity.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("A3", g=1).quantum(hbar=1).spherical()
            sage: QS.matrix(QS.hamiltonian(), 12)
            [342   0]
            [  0 342]
        """
        with time_limit(timeout):
            found = self._level(level)
            scales = [scale for _, scale in found.states]
            rows = [
                [as_factors(entry * right / left) for entry, right in zip(row, scales, strict=True)]
                for row, left in zip(found.matrix(self._node(operator)), scales, strict=True)
            ]
            return matrix(SR, len(rows), len(rows), rows)

    def eigenvalues(self, operator: Any, level: Any, timeout: Any = None) -> list[Any]:
        r"""
        Return the exact eigenvalues of a charge on a level, each as often as it occurs.

        An irreducible factor of the characteristic polynomial of degree above 2 has algebraic
        numbers as its roots. If that factor has parameters, a root is written as
        ``polynomial_root(k, a0, a1, ...)``: the root number `k`, by rising real part, of
        `a_0 + a_1 t + \dots`. Such a root becomes a number with ``subs``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("A3", g=1).quantum(hbar=1).spherical()
            sage: len(set(QS.eigenvalues(QS.minimal_generators(4)[1], 12)))
            2
        """
        with time_limit(timeout):
            return eigenvalues(self._level(level).matrix(self._node(operator)))

    # Pictures

    def _numerical(self, parameters: Mapping[str, Any]) -> Any:
        """Return the system with values for all its parameters. By default hbar is 1."""
        self._calogero("a known spectrum")
        usual = {symbol.name: 1 for symbol in self._space.hbar.variables()}
        system = self.subs(usual | dict(parameters))
        if missing := system.parameters():
            raise ValueError(f"a picture needs a value for {', '.join(map(str, missing))}")
        return system

    def plot_eigenfunction(
        self, level: Any, /, index: Any = 0, view: Any = None, **parameters: Any
    ) -> Any:
        r"""
        Return a picture of one of the :meth:`eigenfunctions` on the circle or the sphere, with the
        walls of the potential. The function is extended from one Weyl chamber to the others by
        symmetry. On the circle, positive values are drawn outwards. The sphere is seen from the
        direction ``view``.

        The ``index`` may also be a list of coefficients, such as an eigenvector of a
        :meth:`matrix`; the real part is drawn. `\hbar` is 1 unless a value is given.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("D3").quantum().spherical().plot_eigenfunction(6, g=1)
            Graphics object consisting of ... graphics primitives
        """
        system = self._numerical(parameters)
        return plot_state(system._space, system._level(level), index, view)

    def plot_levels(self, max_level: Any, /, **parameters: Any) -> Any:
        r"""
        Return a picture of the spectrum up to a level, with a dash for each state. `\hbar` is 1
        unless a value is given.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("F4").quantum().spherical().plot_levels(24, g=1)
            Graphics object consisting of ... graphics primitives
        """
        system = self._numerical(parameters)
        return plot_spectrum(system._space, system._level_number(max_level))

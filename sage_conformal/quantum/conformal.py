"""The quantum conformal system."""

from __future__ import annotations

from typing import Any

from .._algebra.forms.numbers import IMAGINARY_UNIT
from .._hamiltonians.quantum import QuantumConformalHamiltonian
from .._multiplets.labels import conformal_name
from .._quantum.dunkl.momenta import dunkl_momenta
from .._quantum.dunkl.shift_operators import ShiftOperator
from .._quantum.operators.nodes import scaled
from .._quantum.operators.towers import radial_momentum
from .._quantum.questions import integrals
from ..mechanics._system_ring import system_for
from ..mechanics.named_integrals import NamedIntegrals
from ..mechanics.timeouts import time_limit
from .algebra import OperatorAlgebra, read_ordering
from .operator import Operator
from .results import Intertwiners
from .system import QuantumSystem


@system_for(QuantumConformalHamiltonian)
class QuantumConformalMechanics(QuantumSystem):
    r"""
    The differential operators of a conformal system, from ``M.quantum()``.

    ``Q(expr)`` is the Weyl ordering of a polynomial in the momenta. A typed potential stays as it
    is, and in a Calogero model each `g^2` becomes `g (g - \hbar)`. Systems that differ only in the
    values of their parameters share their operators.

    The ``timeout`` of a method is a :func:`~sage_conformal.time_limit`, unless it says otherwise.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: Q = models.conformal_particle().quantum(); x, p = var("x p")
        sage: Q(x^2 * p)
        x^2*p - I*hbar*x
        sage: TestSuite(Q).run()
        sage: models.ttw(2).quantum()
        Traceback (most recent call last):
        ...
        NotImplementedError: this system has an ordering problem: H has the term ...
    """

    _hamiltonian: QuantumConformalHamiltonian

    def some_elements(self) -> list[Operator]:
        r"""
        Return the elements on which ``TestSuite`` checks the laws.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).quantum().some_elements()
            [1/2*p1^2, x1*p1 - 1/2*I*hbar, 1/2*x1^2]
        """
        return [self.hamiltonian(), self.dilatation(), self.boost()]

    def dilatation(self) -> Operator:
        r"""
        Return `D = (x \cdot p + p \cdot x)/2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().dilatation()
            x1*p1 + x2*p2 - I*hbar
        """
        return self._element(scaled(-IMAGINARY_UNIT, self._space.generators["iD"]))

    def boost(self) -> Operator:
        r"""
        Return `K = r^2/2`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().boost()
            1/2*x1^2 + 1/2*x2^2
        """
        return self._element(self._space.generators["K"])

    def casimir(self) -> Operator:
        r"""
        Return `\mathcal{I} = -\hbar^2 \Delta_{S^{n-1}} + 2 r^2 V`, which is
        `2 (K H + H K) - D^2 - \hbar^2 n (n - 4)/4`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B1").quantum(hbar=1).casimir()
            g^2 - g
        """
        return self(self.spherical().hamiltonian())

    def radius(self) -> Operator:
        r"""
        Return `r = \sqrt{2K}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().radius()
            sqrt(x1^2 + x2^2)
        """
        return self._element(self._space.radius(1))

    def radial_momentum(self) -> Operator:
        r"""
        Return the Hermitian `p_r = -i \hbar (\partial_r + (n - 1)/2r)`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B3").quantum()
            sage: Q.radial_momentum().bracket(Q.radius()) == 1
            True
        """
        return self._element(scaled(-IMAGINARY_UNIT, self._space.once(radial_momentum)))

    def liouville_integral(self, symbol: Any, timeout: Any = None) -> Operator:
        r"""
        Return the integral of pure spin whose top part is the polynomial ``symbol`` in the momenta.

        The integral is a repeated commutator of `H` with a polynomial in the coordinates, so no
        ordering has to be chosen. Except in a Calogero model, the result is checked to commute with
        `H`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.inverse_squares(2).quantum(); p1, p2 = Q.momenta()
            sage: Q.liouville_integral(p1^2)
            p1^2 + 2*a1/x1^2
        """
        given = symbol.expression() if isinstance(symbol, Operator) else symbol
        expression, positive = self._functions()._formula(given)
        with time_limit(timeout):
            node = self._hamiltonian.with_top_part(self._expression(expression), positive)
            return self._element(node)

    def liouville_integrals(self) -> list[Operator]:
        r"""
        Return the commuting Liouville integrals of a Calogero model: `2H`, and then the others by
        rising order. Each tends to the classical integral in the same place.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: _, F, G = models.calogero("A3").quantum().liouville_integrals()
            sage: F.expand().commutator(G.expand()).is_zero()
            True
        """
        degrees = self._calogero(
            "standard Liouville integrals", "liouville_integral(symbol) or known_integrals()"
        ).group.degrees
        return [
            self._element(
                integrals.liouville_integral(self._space, i), conformal_name(d) if i else None
            )
            for i, d in enumerate(degrees)
        ]

    def known_integrals(self, order: Any = None, timeout: Any = None) -> NamedIntegrals:
        r"""
        Return, by name, counterparts of the classical system's ``known_integrals(order)``.

        For a Calogero model they are the Liouville integrals and their brackets with `\mathcal{I}`.
        For another system they are the Weyl orderings of the classical integrals, as far as these
        are conserved, which they always are up to order 2. The result names the integrals that were
        left out.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: list(models.calogero("A3").quantum().known_integrals())
            ['H', 'I3', 'I4', 'W3', 'W4']
            sage: models.free_particle(2).quantum().known_integrals()["L12"]
            -x2*p1 + x1*p2
        """
        return self._known_integrals(order, timeout)

    def dunkl_operators(self) -> list[Operator]:
        r"""
        Return `\pi_j = p_j + i \sum_a g_a a_j s_a/(a \cdot x)` for each coordinate of a Calogero
        model. They commute.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B1").quantum().dunkl_operators()
            [p1 + I*g/x1*s[x1]]
        """
        self._calogero("Dunkl operators")
        return list(map(self._element, dunkl_momenta(self._space)))

    def intertwiners(self) -> Intertwiners:
        r"""
        Return, for each coupling, Heckman's operator `X` with `X H(g) = H(g + \hbar) X`.

        `X` is the product of the Dunkl operators along the roots that have this coupling,
        restricted to symmetric functions.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("A2").quantum(); g, hbar = Q.parameters()
            sage: X, = Q.intertwiners()["g"]; H = Q.hamiltonian()
            sage: X * H == H.subs(g=g + hbar) * X
            True
        """
        names = self._calogero("intertwiners").group.coupling_names
        found = {
            name: [self._element(self._space.once(ShiftOperator, k))]
            for k, name in enumerate(names)
        }
        return Intertwiners(
            found, "Each X has X H = H' X, where H' has that coupling raised by hbar."
        )

    def symmetry_algebra(
        self,
        generators: Any = None,
        max_order: Any = None,
        timeout: Any = 120,
        ordering: str = "ordered",
    ) -> OperatorAlgebra:
        r"""
        Close ``generators``, by default the :meth:`known_integrals`, under commutators.

        The arguments are those of :meth:`QuantumSphericalMechanics.symmetry_algebra`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").quantum().symmetry_algebra().brackets()["I3", "W3"]
            -24*H^3 + 18*I3^2
        """
        return self._symmetry_algebra(
            generators, max_order, timeout, is_symmetric=read_ordering(ordering)
        )

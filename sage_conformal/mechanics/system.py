"""What the three classical systems have in common: H, I, and a radial Hamiltonian."""

from __future__ import annotations

from typing import Any

from .._algebra.forms.symbols import by_name
from .._algebra.kernel.literals import read_integer, read_seconds
from .._classification.algebras.ideals import sage_polynomials
from .._classification.algebras.monomial_values import Monomials
from .._classification.algebras.relations import express, find_relations
from .._classification.ranks.jacobian import certified_rank
from .._classification.ranks.variable_names import ring_names
from .._hamiltonians.choice import quantised
from .._numerics.motion import integrate
from .._runtime.deadlines import Deadline
from .._runtime.errors import NotPolynomialError
from .._runtime.predicates import predicate
from .._spaces.functions.specialization import Specialization
from ._function_ring import FunctionRing
from ._subs_arguments import read_substitutions
from ._system_ring import system_with
from .integrals import Integrals
from .rank import Rank, RankCertificate
from .relation_ideal import RelationIdeal
from .symmetry_algebra import SymmetryAlgebra
from .timeouts import time_limit
from .trajectory import Trajectory


class MechanicalSystem(FunctionRing):
    """A ring of functions on a phase space, with a Hamiltonian."""

    _list_class, _algebra_class = Integrals, SymmetryAlgebra

    def _test_poisson_bracket(self, **options: Any) -> None:
        """Check antisymmetry, the Leibniz rule and the Jacobi identity."""
        tester = self._tester(**options)
        elements = list(tester.some_elements())
        for a, b, c in zip(
            elements, elements[1:] + elements, elements[2:] + elements * 2, strict=False
        ):
            tester.assertEqual(a.bracket(b), -b.bracket(a))
            tester.assertEqual(a.bracket(b * c), a.bracket(b) * c + b * a.bracket(c))
            tester.assertEqual(
                a.bracket(b.bracket(c)), a.bracket(b).bracket(c) + b.bracket(a.bracket(c))
            )

    def _test_conformal_algebra(self, **options: Any) -> None:
        """Check so(1,2), and that I is its Casimir."""
        tester, system = self._tester(**options), self.conformal()
        H, D, K = system.hamiltonian(), system.dilatation(), system.boost()
        tester.assertEqual(H.bracket(D), 2 * H)
        tester.assertEqual(K.bracket(D), -2 * K)
        tester.assertEqual(H.bracket(K), D)
        tester.assertEqual(system.casimir(), 4 * K * H - D**2)

    def classical(self) -> Any:
        r"""
        Return this system, which is classical already.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.classical() is M is M.quantum().classical()
            True
        """
        return self

    def quantum(self, hbar: Any = None) -> Any:
        r"""
        Return this system as an algebra of differential operators. By default `\hbar` is the symbol
        ``hbar``.

        It must be a Calogero model, or have a constant kinetic term and a scalar potential. See
        :class:`~sage_conformal.quantum.QuantumConformalMechanics`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").quantum().spherical().energy(3)
            6*(3*g + 2*hbar)*(2*g + hbar)
        """
        return system_with(quantised(self._hamiltonian, hbar))

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Return the system in which some parameters have values, given as for Sage's ``subs``.

        A value is a number or an expression in parameters, old or new. In a Calogero model
        ``g`` stands for all the couplings, as in the constructor. A key such as ``V(u)`` defines
        an unknown function.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B3").subs(g_long=1/2)
            Calogero model of type B3 with g_long = 1/2
            sage: models.conformal_particle().subs(var("g") == 0).hamiltonian()
            1/2*p^2
        """
        found = read_substitutions(self._scope, substitutions, values)
        if found.others:
            key, value = next(iter(found.others.items()))
            raise ValueError(
                f"{key} = {value} does not set a parameter to a constant; substitute in an "
                "element, as in hamiltonian().subs(...), to get an expression"
            )
        return self._specialized(Specialization(self._space, found.parameters))

    substitute = subs

    @predicate
    def is_integral(self, function: Any, timeout: Any = None) -> bool:
        r"""
        Return whether ``function`` commutes with the Hamiltonian, at all real points and
        for all values of the parameters. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.is_integral(M.momenta()[0]), M.is_integral(M.boost())
            (True, False)
        """
        with time_limit(timeout):
            return self._hamiltonian.conserves(self._node(function))

    def trajectory(
        self,
        /,
        *start: Any,
        duration: Any = 1,
        samples: Any = 1000,
        timeout: Any = None,
        **parameters: Any,
    ) -> Trajectory:
        r"""
        Integrate the equations of motion numerically from ``x, p``, a point as for
        :meth:`~sage_conformal.PhaseSpaceFunction.evaluate`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B2").trajectory((3, 1), (0, 1), duration=2, g_short=1, g_long=1)
            Trajectory of H at 1000 times from 0 to 2
            sage: models.calogero("D3").spherical().trajectory((1, 0.4), (0, 1), duration=0.1, g=1)
            Trajectory of I at 1000 times from 0 to 0.1
        """
        hamiltonian, count = self._hamiltonian, read_integer(samples, "the number of samples", 2)
        if timeout is not None and "timeout" in by_name(self._scope.parameters):
            parameters, timeout = {**parameters, "timeout": timeout}, None
        with time_limit(timeout):
            motion = integrate(
                self._scope,
                start,
                parameters,
                float(duration),
                count,
                hamiltonian.new_parameters,
                hamiltonian.numerical_flow,
            )
        return Trajectory(self, *motion)

    # Algebra among elements

    def rank(self, functions: Any, timeout: Any = None) -> Rank:
        r"""
        Return how many of ``functions`` are functionally independent.

        The Jacobian at a point proves a lower bound, for generic parameters. If nothing
        proves it to be the upper bound too, the result says so.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.rank(M.liouville_integrals() + M.wojciechowski_integrals())
            5
        """
        with time_limit(timeout):
            observables = self._nodes(functions)
            witness, is_proved = certified_rank(self._space, observables, self._hamiltonian.family)
            return Rank(RankCertificate(*witness), is_proved)

    def relations(self, functions: Any, max_weight: Any = None, timeout: Any = 60) -> RelationIdeal:
        r"""
        Return the ideal of algebraic relations among ``functions``, a dictionary by name.

        The ring has those names and the parameters as variables. Each weighs its order, unless only
        other weights, such as those that count the coordinates too, make them all homogeneous.
        Every relation is proved, and completeness refers to all those with complex
        coefficients. The search stops when the ideal is proved complete, at ``max_weight``, or
        after ``timeout`` seconds (``None`` for no limit); the result says up to which weight it
        is complete.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.relations({"H": M.hamiltonian(), "D": M.dilatation(), "K": M.boost()})
            Ideal (-1/4*D^2 + H*K - 1/4*g^2) of Multivariate Polynomial Ring in H, D, K, g
            over Rational Field (proved complete)
        """
        deadline = Deadline(read_seconds(timeout))
        keys, observables = self._named(functions)
        names = ring_names(keys, observables)
        bound = None if max_weight is None else read_integer(max_weight, "max_weight")
        return RelationIdeal(names, find_relations(self._space, observables, bound, deadline))

    def express(
        self, function: Any, generators: Any, max_weight: Any = None, timeout: Any = None
    ) -> Any:
        r"""
        Return ``function`` as a polynomial in ``generators`` and the parameters.

        If there is none with complex coefficients, :class:`~sage_conformal.NotPolynomialError`
        is raised. That answer is final if some weighting of the variables makes all the functions
        homogeneous, and the generators positive. Otherwise it holds, and says so, up to
        ``max_weight``: by default, as far past the weight of ``function`` as is quick.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: H, I3 = M.hamiltonian(), M.liouville_integrals()[1]
            sage: M.express(I3.bracket(M.casimir().bracket(I3)), {"H": H, "I3": I3})
            -24*H^3 + 18*I3^2
            sage: M = models.free_particle(2); x, y = M.coordinates()
            sage: M.express(x^2 + y^2, [x + y, x*y])
            F1^2 - 2*F2
        """
        with time_limit(timeout):
            keys, observables = self._named(generators)
            *observables, target = self._nodes([*map(self._element, observables), self(function)])
            names = ring_names(keys, [*observables, target])
            monomials = Monomials(self._space, observables, [target])
            bound = None if max_weight is None else read_integer(max_weight, "max_weight")
            polynomial, searched = express(monomials, target, bound)
            if polynomial is None:
                limit = (
                    ""
                    if searched is None
                    else f" of weight at most {searched}; raise max_weight to search further"
                )
                raise NotPolynomialError(
                    f"the function is not a polynomial in {', '.join(names)}{limit}"
                )
            return sage_polynomials(names, monomials.weights, [polynomial])[1][0]

"""What the two quantum systems have in common: H and I as operators."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.writing import abbreviated, to_symbolic
from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.literals import as_list
from .._algebra.kernel.names import latex_text
from .._algebra.text.encoding import encode_function
from .._algebra.text.expressions import exact_expression
from .._algebra.text.reading import Reader
from .._hamiltonians.hamiltonian import Proposal
from .._quantum.dunkl.momenta import reflection
from .._quantum.operators.space import HBAR
from .._runtime.predicates import predicate
from ..mechanics._system_ring import system_with
from ..mechanics.timeouts import time_limit
from ._operator_ring import OperatorRing
from .algebra import OperatorAlgebra
from .operator import Operator
from .results import Charges


class QuantumSystem(OperatorRing):
    """An algebra of operators, with a Hamiltonian."""

    _list_class, _algebra_class = Charges, OperatorAlgebra

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "quantum system",
            "classical": self.classical()._stored(),
            "hbar": encode_function(self._space.hbar),
        }

    def _repr_(self) -> str:
        text, name, hbar = str(self.classical()), self._space.phase.model.name, self.hbar()
        text = (
            name + text[len(name) :]
            if name and text[1:].startswith(name[1:])
            else text[0].lower() + text[1:]
        )
        value = f", at hbar = {hbar}" * (str(hbar) != HBAR.name)
        return f"{'Quantum' if name else 'Quantisation of the'} {text}{value}"

    def _latex_(self) -> str:
        name = self._hamiltonian.label[1]
        formula = str(latex(self.hamiltonian()))
        return latex_text(repr(self)) if r"\text{(operator" in formula else f"{name} = {formula}"

    def _test_conformal_algebra(self, **options: Any) -> None:
        """Check so(1,2) term by term, and that I is its Casimir up to a constant."""
        tester, system = self._tester(**options), self.conformal()
        H, D, K = (A.expand() for A in (system.hamiltonian(), system.dilatation(), system.boost()))
        tester.assertEqual(H * D - D * H, H * (-2 * I * self.hbar()))
        tester.assertEqual(K.bracket(D), -2 * K)
        tester.assertEqual(H.bracket(K), D)
        constant = to_symbolic(self._space.quantisation.casimir_shift)
        tester.assertEqual(system.casimir() + constant, 2 * (K * H + H * K) - D**2)

    def _proposal(self, generators: Any) -> Proposal:
        given = (
            list(generators.values()) if isinstance(generators, Mapping) else as_list(generators)
        )
        names, nodes = self._named(generators if isinstance(generators, Mapping) else given)
        typed = (name for name, A in zip(names, given, strict=True) if not isinstance(A, Operator))
        return Proposal(
            names, nodes, "given", {name: f"Weyl's ordering of {name}" for name in typed}
        )

    def classical(self) -> Any:
        r"""
        Return the classical system.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").quantum().spherical().classical()
            Spherical part of the Calogero model of type A3
        """
        return system_with(self._hamiltonian.classical)

    def quantum(self, hbar: Any = None) -> Any:
        r"""
        Return this system or, if ``hbar`` is given, the :meth:`classical` system quantised with
        that value.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("A3").quantum()
            sage: Q.quantum() is Q, Q.quantum(hbar=1).hbar()
            (True, 1)
        """
        return self if hbar is None else self.classical().quantum(hbar)

    def hbar(self) -> Any:
        r"""
        Return `\hbar`, as a symbolic expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().hbar()
            hbar
        """
        return to_symbolic(self._space.hbar)

    def reflection(self, root: Any) -> Operator:
        r"""
        Return the reflection in a mirror of a Calogero model, given by any multiple of its root,
        or by its equation.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B2").quantum(); x1, x2 = Q.coordinates()
            sage: s = Q.reflection([1, -1]); s * x1, s(x1)
            (x2*s[x1 - x2], x2)
        """
        self._calogero("reflections")
        if isinstance(root, Expression):
            wall, x = Reader()(root), self._space.phase.chart.coordinates
            normal = [wall.derivative(v) for v in x]
            if wall != dot(normal, list(map(NormalForm.of, x))):
                raise ValueError(f"{abbreviated(root)} is not the equation of a mirror")
        else:
            normal = [Reader()(exact_expression(entry)) for entry in as_list(root)]
        return self._element(reflection(self._space, normal))

    def commutator(self, left: Any, right: Any) -> Operator:
        r"""
        Return `[A, B]`, of operators or of the Weyl orderings of expressions.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().quantum().commutator(var("x"), var("p"))
            I*hbar
        """
        return self._fitting(self._node(left)).commutator(self._fitting(self._node(right)))

    @predicate
    def is_integral(self, operator: Any, timeout: Any = None) -> bool:
        r"""
        Return whether an operator commutes with the Hamiltonian, for all values of the
        parameters. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.free_particle(2).quantum()
            sage: Q.is_integral(Q.momenta()[0]), Q.is_integral(Q.boost())
            (True, False)
        """
        with time_limit(timeout):
            return self._hamiltonian.conserves(self._node(operator))

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Return the system in which some parameters, or `\hbar`, have values.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("A3").quantum(); g, hbar = Q.parameters()
            sage: Q.subs(g=g + hbar)
            Quantum Calogero model of type A3 with g = g + hbar
        """
        found = self._values(substitutions, values)
        return self._with(self._hamiltonian.on(self._specialization(found).target))

    substitute = subs

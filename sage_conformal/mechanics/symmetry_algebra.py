"""Poisson algebras of integrals."""

from __future__ import annotations

from typing import Any

from .._algebra.kernel.literals import read_seconds
from .._algebra.text.encoding import encode_polynomial
from .._classification.algebras.presentation import Presentation
from .._classification.algebras.simplified_algebra import simplified
from .._classification.algebras.stops import encode_stops
from .._display.algebras import POISSON
from .._observables.node_table import encode_observables
from .._runtime.deadlines import Deadline
from ._presented import PresentedAlgebra
from .relation_ideal import RelationIdeal


class SymmetryAlgebra(PresentedAlgebra):
    r"""
    A Poisson algebra of integrals: generators, their brackets, and their relations.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.free_particle(3)
        sage: known = M.known_integrals()
        sage: algebra = M.symmetry_algebra({"A": known["L12"], "B": known["L23"]}); algebra
        Poisson algebra with generators A, B, A_B of orders 1, 1, 1
          {A, B} = A_B
          {A, A_B} = -B
          {B, A_B} = A
        There are no relations.
    """

    _kind = POISSON

    def __init__(self, system: Any, presentation: Presentation) -> None:
        self._system, self._presentation = system, presentation
        self._names, self._scope = presentation.names, presentation.scope
        self._elements = list(map(system._fitting, presentation.generators))
        self._table = dict(sorted(presentation.table.items()))
        others = [*self._table.values(), *(presentation.change or ())]
        self._ideal = RelationIdeal(self._names, presentation.relations, others)
        self._relation_terms = self._ideal._polynomials
        self._brackets = dict(zip(self._table, self._ideal._others, strict=False))

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "algebra",
            "system": self._system._stored(),
            "table": [
                [i, j, encode_polynomial(polynomial)] for (i, j), polynomial in self._table.items()
            ],
            "relations": self._ideal._stored(),
            "scope": self._scope,
            "stops": encode_stops(self._presentation.stops),
            "change": (change := self._presentation.change)
            and list(map(encode_polynomial, change)),
            **encode_observables(self._presentation.generators),
        }

    def _parts(self) -> tuple[Any, ...]:
        claims = self._scope, self._ideal.weight_bound()
        return (
            self._names,
            claims,
            self._system._space.identity,
            self._table,
            self._ideal,
            self._elements,
        )

    def _change(self) -> dict[str, Any]:
        return self.change_of_generators()

    def ring(self) -> Any:
        r"""
        Return the polynomial ring on the generators and the parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().ring()
            Multivariate Polynomial Ring in H, I3, W3, g over Rational Field
        """
        return self._ideal.ring()

    def relations(self) -> RelationIdeal:
        r"""
        Return the ideal of relations.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).symmetry_algebra().relations().gens()
            [-2*H + P1^2]
        """
        return self._ideal

    def quotient_ring(self) -> Any:
        r"""
        Return the Sage quotient of :meth:`ring` by the :meth:`relations`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: H, P = models.free_particle(1).symmetry_algebra().quotient_ring().gens()
            sage: P^2 == 2*H
            True
        """
        return self.ring().quotient(self._ideal, names=self.ring().variable_names())

    def bracket(self, left: Any, right: Any) -> Any:
        r"""
        Return the bracket of two polynomials in the generators, or of two names, reduced by the
        relations.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").symmetry_algebra()
            sage: H, I3, W3, g = algebra.ring().gens()
            sage: algebra.bracket(W3, H*I3)
            24*H^4 - 18*H*I3^2
        """
        ring = self.ring()
        f, g = (self._polynomial(value) for value in (left, right))
        result = ring.zero()
        for j, b in enumerate(ring.gens()[: len(self._elements)]):
            for i, a in enumerate(ring.gens()[:j]):
                if minor := f.derivative(a) * g.derivative(b) - f.derivative(b) * g.derivative(a):
                    if (i, j) not in self._brackets:
                        advice = " ".join(self._presentation.advice)
                        raise ValueError(f"the bracket of {a} and {b} was not computed. {advice}")
                    result += minor * self._brackets[i, j]
        return self._ideal._remainder(result)

    def _polynomial(self, value: Any) -> Any:
        if not isinstance(value, str):
            return self.ring()(
                value.lift()
                if hasattr(value.parent() if hasattr(value, "parent") else None, "cover_ring")
                else value
            )
        index = self._names.index(value) if value in self._names else self._index(value)
        return self.ring().gen(index)

    def simplified(self, timeout: Any = 60) -> SymmetryAlgebra:
        r"""
        Return the same algebra on generators, with the same names, that make its table short.

        Each but `H` and `\mathcal{I}` is shifted by a polynomial in the others and the parameters
        to cancel terms, and scaled to make the coefficients small. The search is greedy, and stops
        shifting after ``timeout`` seconds, so a shorter table may exist.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().simplified()
            Poisson algebra with generators H, I3, W3 of orders 2, 3, 4
              {I3, W3} = -H^3 + 3*I3^2
            The other brackets vanish. There are no relations. Integrals beyond the known ones
            were not sought.
            In terms of the original generators:
              I3 := 1/2*I3_old
              W3 := 1/12*W3_old
        """
        deadline = Deadline(read_seconds(timeout))
        short = simplified(self._presentation, self._system._hamiltonian.node, deadline)
        return SymmetryAlgebra(self._system, short)

    def change_of_generators(self) -> dict[str, Any]:
        r"""
        Return each generator as a polynomial in those that it was :meth:`simplified` from.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().simplified().change_of_generators()
            {'H': H, 'I3': 1/2*I3, 'W3': 1/12*W3}
        """
        change = self._ideal._others[len(self._table) :] or self.ring().gens()
        return dict(zip(self.generators(), change, strict=False))

"""Algebras of conserved operators."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ

from .._algebra.forms.monomials import by_exponents
from .._algebra.forms.numbers import IMAGINARY_UNIT
from .._algebra.text.encoding import encode_polynomial
from .._classification.algebras.monomial_values import Polynomial
from .._classification.algebras.stops import encode_stops
from .._display.algebras import OPERATORS, generator_label, relations_statement
from .._display.results import with_statement
from .._quantum.algebras.invariant_algebra import in_generators
from .._quantum.algebras.presentations import OperatorPresentation, as_monomial
from .._quantum.algebras.table_ring import TableRing
from .._quantum.dunkl.delta_basis import OperatorMonomials
from .._quantum.operators.arithmetic import linear_combination
from .._quantum.questions.recipes import encode_recipes, scope_of
from .._runtime.interrupts import shield_methods
from .._runtime.predicates import predicate
from ..mechanics._presented import PresentedAlgebra
from ..mechanics._result import Result
from ..mechanics.timeouts import time_limit
from .operator import Operator


def read_ordering(ordering: Any) -> bool:
    """Check the argument ``ordering``, and return whether it is ``"symmetric"``."""
    if ordering not in ("ordered", "symmetric"):
        raise ValueError(f"the ordering must be 'ordered' or 'symmetric', not {ordering!r}")
    return bool(ordering == "symmetric")


@shield_methods
class OperatorRelations(Result, list):
    r"""
    The relations of an algebra of operators: polynomials in the generators that vanish as
    operators, in the ordering of that algebra.

    They do not generate an ideal of relations in the commutative ring, since the product of a
    relation with a generator must be reordered.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.free_particle(1).quantum().symmetry_algebra().relations()
        [-2*H + P1^2] (proved complete)
    """

    def __init__(
        self, polynomials: Iterable[Any], bound: int | None, status: str, remark: str = ""
    ) -> None:
        super().__init__(polynomials)
        self._bound, self._status, self._remark = bound, status, remark

    def __repr__(self) -> str:
        return f"{list(self)} ({self._status})" + (self._remark and f"\n{self._remark}")

    @property
    def statement(self) -> str:
        return relations_statement(self._status, self._remark)

    def _table_rows(self) -> list[tuple[str, ...]]:
        return [("relation",), *((f"0 = {f}",) for f in self)]

    def _latex_(self) -> str:
        return with_statement([f"0 &= {latex(f)}" for f in self], self.statement)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return OperatorRelations, (list(self), self._bound, self._status, self._remark)

    def gens(self) -> list[Any]:
        r"""
        Return the relations as a plain list, like ``gens()`` of the classical ideal.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).quantum().symmetry_algebra().relations().gens()
            [-2*H + P1^2]
        """
        return list(self)

    @predicate
    def is_complete(self) -> bool:
        r"""
        Return whether every relation is proved to follow from these and the commutators.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).quantum().symmetry_algebra().relations().is_complete()
            True
        """
        return self._bound is None

    def weight_bound(self) -> Any:
        r"""
        Return the weight up to which the relations are complete, or ``None`` if they are complete
        in all weights. The weight of a monomial is the sum of the orders of its factors.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: QS = models.calogero("B3").quantum().spherical()
            sage: QS.symmetry_algebra(max_order=9).relations().weight_bound()
            9
        """
        return None if self._bound is None else ZZ(self._bound)


class OperatorAlgebra(PresentedAlgebra):
    r"""
    An algebra of conserved operators: generators, their commutators, and their relations.

    The commutators and relations are polynomials of a commutative Sage ring, in which ``i`` is the
    imaginary unit. A monomial stands for the product of its factors in the order of the generators,
    or with ``ordering="symmetric"`` for the mean over all orders. :meth:`operator` applies that
    rule.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: Q = models.free_particle(3).quantum(); known = Q.known_integrals()
        sage: Q.symmetry_algebra({"A": known["L12"], "B": known["L23"]})
        Operator algebra with generators A, B, A_B of orders 1, 1, 1
          i/hbar*[A, B] = A_B
          i/hbar*[A, A_B] = -B
          i/hbar*[B, A_B] = A
        There are no relations. The factors of a monomial act in the order that is shown.
    """

    _kind = OPERATORS
    _presentation: OperatorPresentation

    def __init__(self, system: Any, presentation: OperatorPresentation) -> None:
        self._system, self._presentation = system, presentation
        self._elements = [
            system._element(node, generator_label(name))
            for name, node in zip(presentation.names, presentation.generators, strict=True)
        ]
        self._products = OperatorMonomials(
            system._space, presentation.generators, presentation.is_symmetric
        )
        table = dict(sorted(presentation.table.items()))
        relations = list(map(self._tidy, presentation.relations.polynomials))
        self._ring = self._ring_for([*table.values(), *relations], not presentation.is_symmetric)
        self._names, flat = self._ring.names, self._ring.by_variables
        self._table, self._relation_terms = (
            {pair: flat(f) for pair, f in table.items()},
            list(map(flat, relations)),
        )
        self._brackets = dict(
            zip(table, self._ring.converted(list(table.values()))[1], strict=True)
        )
        self._relations = self._ring.converted(relations)[1]

    def _ring_for(self, polynomials: Sequence[Polynomial], has_i: bool) -> TableRing:
        found, space = self._presentation, self._system._space
        samples = [
            space.hbar,
            *[IMAGINARY_UNIT] * has_i,
            *(c for f in polynomials for c in f.values()),
        ]
        parameters = scope_of(space, *found.generators).parameters
        return TableRing(found.names, found.relations.weights, parameters, samples)

    def _tidy(self, relation: Polynomial) -> Polynomial:
        """
        Normalise a relation like its classical limit: divide by the coefficient of the leading term
        that survives at hbar = 0, provided that this coefficient is a number.
        """
        hbar = self._system._space.hbar.variables()
        rows = [
            row
            for row, c in relation.items()
            if not hbar or any(not any(m) for m in by_exponents(c.parts()[0], list(hbar)))
        ]
        scale = relation[max(rows, key=lambda row: row[::-1])]
        return {row: c / scale for row, c in relation.items()} if scale.is_number() else relation

    def _stored(self) -> dict[str, Any]:
        found = self._presentation
        return {
            "kind": "operator algebra",
            "system": self._system._stored(),
            "names": found.names,
            "weights": found.relations.weights,
            "table": [[i, j, encode_polynomial(f)] for (i, j), f in found.table.items()],
            "polynomials": list(map(encode_polynomial, found.relations.polynomials)),
            "weight_bound": found.relations.weight_bound,
            "scope": found.scope,
            "stops": encode_stops(found.stops),
            "relation_stops": encode_stops(found.relations.stops),
            "is_symmetric": found.is_symmetric,
            **encode_recipes(found.generators),
        }

    def _parts(self) -> tuple[Any, ...]:
        found = self._presentation
        claims = found.scope, found.relations.weight_bound, found.is_symmetric
        return self._names, claims, self._system, self._table, self._relation_terms, self._elements

    def ring(self) -> Any:
        r"""
        Return the commutative polynomial ring in the generators and the parameters.

        A root or another function of the parameters counts as one more parameter. If some
        coefficient is a fraction, the parameters belong to the base field instead.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").quantum().symmetry_algebra().ring().gens()
            (H, I3, W3, g, hbar)
        """
        return self._ring.ring

    def relations(self) -> OperatorRelations:
        r"""
        Return the relations besides the commutators.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A1").quantum().spherical().symmetry_algebra().relations()
            [-g^2 + g*hbar + I] (proved complete)
        """
        found = self._presentation.relations
        return OperatorRelations(self._relations, found.weight_bound, found.status, found.remark)

    def commutators(self) -> dict[tuple[str, str], Any]:
        r"""
        Return `[A, B]` for each pair that was computed: `-i \hbar` times the :meth:`brackets`.

        If the :meth:`ring` lacks `i`, the commutators lie in an extension of that ring.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").quantum().symmetry_algebra().commutators()["I3", "W3"]
            (24*i)*H^3*hbar + (-18*i)*I3^2*hbar
        """
        factor, table = self._system._space.hbar * -IMAGINARY_UNIT, self._presentation.table
        products = [{row: c * factor for row, c in table[pair].items()} for pair in self._table]
        ring = self._ring_for([*table.values(), *self._presentation.relations.polynomials], True)
        return dict(zip(self.brackets(), ring.converted(products)[1], strict=True))

    def operator(self, polynomial: Any) -> Any:
        r"""
        Return the operator that a polynomial in the generators, or a name, stands for.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").quantum().symmetry_algebra()
            sage: F, W = algebra.operator("I3"), algebra.operator("W3")
            sage: F*W - W*F == algebra.operator(algebra.commutators()["I3", "W3"])
            True
        """
        if isinstance(polynomial, Operator):
            return self._system(polynomial)
        if isinstance(polynomial, str):
            return self._elements[self._index(polynomial)]
        pairs = (
            (c, self._products.node(as_monomial(row)))
            for row, c in self._ring.read(polynomial).items()
        )
        return self._system._element(linear_combination(self._system._space, pairs))

    def bracket(self, left: Any, right: Any, timeout: Any = None) -> Any:
        r"""
        Return `(i/\hbar) [A, B]` as a polynomial in the generators. Each operand is the name of a
        generator, a polynomial in the generators, or a conserved operator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").quantum().symmetry_algebra()
            sage: H, I3, W3, g, hbar = algebra.ring().gens()
            sage: algebra.bracket(W3, H*I3)
            24*H^4 - 18*H*I3^2
        """
        if isinstance(left, str) and isinstance(right, str):
            for sign, pair in ((1, (left, right)), (-1, (right, left))):
                if pair in self.brackets():
                    return sign * self.brackets()[pair]
        with time_limit(timeout):
            if not all(
                self._system.is_integral(A) for A in (left, right) if isinstance(A, Operator)
            ):
                raise ValueError(
                    "an operand is not conserved, so it is not in this algebra; its couplings "
                    "must be those of the system"
                )
            node = self.operator(left).bracket(self.operator(right))._node
            found = in_generators(node, self._products, self._presentation)
        if found is None or not all(map(self._ring.holds, found.values())):
            advice = " ".join(self._presentation.advice)
            raise ValueError(f"the bracket is no polynomial in these generators. {advice}".strip())
        return self._ring.converted([found])[1][0]

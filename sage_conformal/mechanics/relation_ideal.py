"""The ideal of the algebraic relations among some functions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ideal import MPolynomialIdeal
from sage.rings.polynomial.multi_polynomial_sequence import PolynomialSequence
from sage.rings.rational_field import QQ

from .._algebra.text.encoding import encode_polynomial
from .._classification.algebras.ideals import in_singular, quotient_series, sage_polynomials
from .._classification.algebras.monomial_values import Polynomial
from .._classification.algebras.relations import Relations
from .._classification.algebras.stops import encode_stops
from .._display.algebras import (
    ideal_latex,
    is_large,
    relation_line,
    relations_statement,
    relations_summary,
    relations_text,
)
from .._runtime.predicates import predicate, predicates_of
from .._stored import Stored
from ._result import Result

_IdealPredicates: Any = predicates_of(MPolynomialIdeal)


def _tidy(polynomial: Polynomial, parameters_start: int) -> Polynomial:
    """Scale a relation so that the highest power of its last generator has the coefficient 1."""
    scale = polynomial[max(polynomial, key=lambda row: row[:parameters_start][::-1])]
    return {row: c / scale for row, c in polynomial.items()}


class RelationIdeal(Stored, Result, _IdealPredicates, MPolynomialIdeal):
    r"""
    A Sage ideal of proved relations that knows whether it holds them all.

    A relation is a polynomial with complex coefficients, in the functions and the parameters,
    that vanishes at every real point. The base field is one that holds the generators.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
        sage: ideal = S.relations({"A": I^2, "B": I^3})
        sage: ideal.groebner_basis()
        [A^3 - B^2]
    """

    def __init__(
        self, names: Sequence[str], relations: Relations, others: Sequence[Polynomial] = ()
    ) -> None:
        """Build the ideal over a field that holds the coefficients of the ``others`` too."""
        self._names, self._relations = list(names), relations
        self._polynomials = [_tidy(p, relations.generator_count) for p in relations.polynomials]
        basis, count = relations.basis, len(self._polynomials)
        own = [*self._polynomials, *(basis.further if basis else ())]
        order = basis and basis.term_order(relations.weights, own)
        ring, converted = sage_polynomials(names, relations.weights, [*own, *others], order=order)
        self._basis, self._others = basis and converted[: len(own)], converted[len(own) :]
        MPolynomialIdeal.__init__(self, ring, converted[:count] or [ring.zero()])
        if self._basis and self.is_complete():
            known = sorted((f / f.lc() for f in self._basis), key=lambda f: f.lm(), reverse=True)
            self.groebner_basis.set_cache(PolynomialSequence(ring, known, immutable=True))

    def _remainder(self, polynomial: Any) -> Any:
        """Reduce a polynomial. Past the weight bound, the remainder may not be a normal form."""
        return polynomial.reduce(self._basis) if self._basis else self._solved().reduce(polynomial)

    def _solved(self) -> RelationIdeal:
        """Return this ideal once it knows its Gröbner basis, which Ctrl-C can stop safely."""
        if not self.groebner_basis.is_in_cache():
            basis = in_singular(self.gens(), lambda: list(self.groebner_basis()))
            self.groebner_basis.set_cache(PolynomialSequence(self.ring(), basis, immutable=True))
        return self

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "relations",
            "names": self._names,
            "weights": self._relations.weights,
            "generator_count": self._relations.generator_count,
            "polynomials": [encode_polynomial(polynomial) for polynomial in self._polynomials],
            "weight_bound": self._relations.weight_bound,
            "stops": encode_stops(self._relations.stops),
            "is_checked": self._relations.is_checked,
            "basis": (basis := self._relations.basis)
            and {"orders": basis.orders, "further": list(map(encode_polynomial, basis.further))},
        }

    @predicate
    def is_complete(self) -> bool:
        r"""
        Return whether it is proved that these generate every relation, over the complex numbers.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I^2, "B": I^3}, max_weight=10).is_complete()
            False
        """
        return self._relations.weight_bound is None

    @predicate
    def is_prime(self, **options: Any) -> bool:
        r"""
        Return whether the ideal is prime. An ideal that :meth:`is_complete` is prime by theorem.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").spherical().symmetry_algebra().relations().is_prime()
            True
        """
        is_known = self.is_complete() and self._relations.is_checked
        return is_known or bool(in_singular(self.gens(), partial(super().is_prime, **options)))

    def weight_bound(self) -> Any:
        r"""
        Return the weight up to which every relation is in this ideal; ``None`` if all are.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I^2, "B": I^3}, max_weight=10).weight_bound()
            10
        """
        return None if self.is_complete() else ZZ(self._relations.weight_bound)

    def hilbert_series(self, grading: Any = None, algorithm: str = "sage") -> Any:
        r"""
        Return the Hilbert series of the quotient; by default, for the weights of the variables.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2", g=0).spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I, "B": I^2}).hilbert_series()
            -1/(t^2 - 1)
        """
        weights = self._relations.weights if grading is None else grading
        return quotient_series(self._solved(), weights, QQ["t"].gen())

    @property
    def statement(self) -> str:
        return relations_statement(self._relations.status, self._relations.remark)

    def _table_rows(self) -> list[tuple[str, ...]]:
        count = self._relations.generator_count
        return [("relation",), *((relation_line(f, count),) for f in self.gens() if f)]

    def _repr_short(self) -> str:
        """Return the short text that Sage prints for the ideal of a quotient ring."""
        if is_large(self._polynomials):
            return f"({relations_summary(self._polynomials)})"
        return str(super()._repr_short())

    def __repr__(self) -> str:
        count, status = self._relations.generator_count, self._relations.status
        is_long, remark = is_large(self._polynomials), self._relations.remark
        text = (
            relations_summary(self._polynomials) if is_long else relations_text(self.gens(), count)
        )
        return f"Ideal ({text}) of {self.ring()} ({status})" + (remark and f"\n{remark}")

    def _latex_(self) -> str:
        count, status = self._relations.generator_count, self._relations.status
        return ideal_latex(self._names, count, self._polynomials, status, self._relations.remark)

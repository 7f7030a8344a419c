"""Algebras of operators by generators, commutators and relations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..._algebra.forms.monomials import exponents_of_factors
from ..._algebra.forms.normal_form import NormalForm
from ..._calogero.generators.invariant_integrals import Monomial
from ..._classification.algebras.monomial_values import Polynomial
from ..._classification.algebras.presentation import Presentation
from ..operators.nodes import Node

#: Constants, by monomials in the generators.
Expansion = Mapping[Monomial, NormalForm]


@dataclass
class OperatorPresentation(Presentation):
    """Its polynomials are in the generators alone, and its table is of i/hbar times commutators."""

    generators: list[Node]  # type: ignore[assignment]
    #: Whether a monomial is the mean over the orders of its factors, or their product as listed.
    is_symmetric: bool = False

    def remarks(self, bracket: str, is_abridged: bool = True) -> list[str]:
        ordering = (
            "A monomial is the mean over all orders of its factors."
            if self.is_symmetric
            else "The factors of a monomial act in the order that is shown."
        )
        return [*super().remarks(bracket, is_abridged), ordering]


def by_rows(terms: Expansion, count: int) -> Polynomial:
    return {exponents_of_factors(monomial, count): c for monomial, c in terms.items()}


def as_monomial(row: Sequence[int]) -> Monomial:
    return tuple(index for index, exponent in enumerate(row) for _ in range(exponent))

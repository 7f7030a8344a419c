"""Algebras of operators by generators, commutators and relations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..._algebra.forms.monomials import exponents_of_factors
from ..._algebra.forms.normal_form import NormalForm
from ..._classification.algebras.monomial_values import Polynomial
from ..._classification.algebras.presentation import Presentation
from ..._classification.algebras.stops import Stop
from ..._classification.generators.by_order import GeneratorMonomial
from ..dunkl.delta_basis import OperatorMonomials

#: A polynomial in the generators, as the constant coefficient of each monomial.
MonomialTerms = Mapping[GeneratorMonomial, NormalForm]


@dataclass
class OperatorPresentation(Presentation):
    """
    A presentation of an algebra of operators. Its polynomials have only the generators as
    variables, and its table holds i/hbar times the commutators.
    """

    #: Whether a monomial is the mean over the orders of its factors, or their product as listed.
    is_symmetric: bool = False

    def remarks(self, bracket: str, is_abridged: bool = True) -> list[str]:
        ordering = (
            "A monomial is the mean over all orders of its factors."
            if self.is_symmetric
            else "The factors of a monomial act in the order that is shown."
        )
        return [*super().remarks(bracket, is_abridged), ordering]


def presentation_in(
    products: OperatorMonomials, *fields: Any, stops: tuple[Stop, ...]
) -> Presentation:
    """Return the presentation whose monomials stand for these products."""
    return OperatorPresentation(*fields, stops=stops, is_symmetric=products.is_symmetric)  # type: ignore[misc]


def by_rows(terms: MonomialTerms, count: int) -> Polynomial:
    """Return a polynomial in ``count`` generators, keyed by exponents instead of by factors."""
    return {exponents_of_factors(monomial, count): c for monomial, c in terms.items()}


def as_monomial(row: Sequence[int]) -> GeneratorMonomial:
    """Return the indices of the factors of the monomial with these exponents, with repetition."""
    return tuple(index for index, exponent in enumerate(row) for _ in range(exponent))

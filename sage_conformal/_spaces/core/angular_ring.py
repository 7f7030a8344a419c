"""The Sage polynomial ring in the angular variables, with conversions to and from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import smallest_field, to_sage
from ..._algebra.forms.sage_reading import read_sage_polynomial
from ..._algebra.forms.symbols import Variable, unused_variable
from ..._algebra.kernel.names import plain_names
from ..._algebra.values.substitution import replacing
from ..._observables.facts import ANGULAR
from ..._observables.nodes import Expanded, Observable
from ..._runtime.limits import check_memory

if TYPE_CHECKING:
    from .phase_space import PhaseSpace

_SAGE_TERM_BYTES = 600


class AngularRing(ABC):
    """
    A polynomial ring whose variables stand for angular functions.

    Each model has a subclass, which chooses the variables and writes angular functions in them.
    """

    def __init__(self, space: PhaseSpace) -> None:
        self._space = space

    @property
    @abstractmethod
    def meanings(self) -> dict[Variable, Observable]:
        """The angular function that each variable stands for."""

    @abstractmethod
    def restricted(self, observable: Observable) -> NormalForm:
        """
        Return an angular observable in the variables of the ring, as far as possible. The result
        need not be a polynomial in them.
        """

    @cached_property
    def ring(self) -> Any:
        typed = [v.name for v in self.meanings if not v.is_auxiliary]
        own = dict(zip(typed, plain_names(typed), strict=True))
        names = [
            unused_variable(v.name, own.values()).name if v.is_auxiliary else own[v.name]
            for v in self.meanings
        ]
        return PolynomialRing(QQ, len(names), names)

    def polynomial(self, observable: Observable) -> Any:
        """
        Return an angular observable as a Sage polynomial, or raise ``ValueError``.

        The base field is extended by the algebraic numbers among the coefficients.
        """
        function = self.restricted(observable)
        if not function.denominator.is_one() or not all(
            g.is_number or g in self.meanings for g in function.generators()
        ):
            raise ValueError(
                f"the function is not a polynomial in {', '.join(self.ring.variable_names())}"
            )
        check_memory("the Sage polynomial", len(function), _SAGE_TERM_BYTES)
        parts = function.collect(lambda generator: generator.is_number)
        field, numbers = smallest_field([number for number, _ in parts], self.ring.variable_names())
        ring = self.ring.change_ring(field)
        result = ring.zero()
        for number, (_, part) in zip(numbers, parts, strict=True):
            positions = [part.ring.position.get(variable) for variable in self.meanings]
            terms = {
                tuple(0 if i is None else int(row[i]) for i in positions): to_sage(c)
                for row, c in part.numerator.terms()
            }
            result += ring(terms) * number
        return result

    def holds(self, polynomial: Any) -> bool:
        """Return whether a polynomial has this ring's variables, and exact coefficients."""
        is_own = polynomial.parent().variable_names() == self.ring.variable_names()
        return is_own and polynomial.base_ring().is_exact()

    def observable(self, polynomial: Any) -> Observable:
        """Return the function that a polynomial of this ring stands for."""
        function = read_sage_polynomial(polynomial, list(self.meanings))
        images = {v: meaning.normal_form() for v, meaning in self.meanings.items()}
        return Expanded(self._space, replacing(images)(function)).with_facts(ANGULAR)

"""
The choices that turn a classical system into operators: an ordering, a measure, and generators.

Everything else in this package multiplies normal-ordered symbols and does not depend on those
choices. A symbol is a function of x and of P = i p = hbar d/dx, with P on the right.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache, partial

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.symbols import Variable
from ..._spaces.core.phase_space import PhaseSpace
from .normal_ordering import Calculus, KeyedTerms


class Quantisation(ABC):
    """
    One set of those choices. A subclass refuses to be built for a system that it does not fit.
    """

    #: Whether the invariant operators are polynomials in an orbit chart.
    has_orbit_chart = False

    def __init__(self, phase: PhaseSpace, hbar: NormalForm) -> None:
        self.phase, self.hbar = phase, hbar
        momenta = phase.variables[phase.dimension :]
        derivations = [partial(phase.structure.bracket, NormalForm.of(p)) for p in momenta]
        self.calculus = Calculus(momenta, derivations, hbar)
        self.grading = Grading(dict.fromkeys(momenta, 1))
        #: A function from the name ``"H"``, ``"iD"``, ``"K"`` or ``"I"`` to the symbol of that
        #: generator.
        self.generator = cache(self._generator)

    def in_derivatives(self, function: NormalForm) -> NormalForm:
        """Substitute -i P for each momentum p."""
        return self._with_momenta_times(function, -IMAGINARY_UNIT)

    def in_momenta(self, symbol: NormalForm) -> NormalForm:
        """Substitute i p for each P."""
        return self._with_momenta_times(symbol, IMAGINARY_UNIT)

    def _with_momenta_times(self, function: NormalForm, factor: NormalForm) -> NormalForm:
        parts = self.grading.parts(function) or {}
        return total(part * factor ** int(k) for k, part in parts.items())

    # The ordering

    @abstractmethod
    def ordered(self, function: NormalForm) -> NormalForm:
        """Return the symbol of the operator that a polynomial in the momenta stands for."""

    @abstractmethod
    def unordered(self, symbol: NormalForm) -> NormalForm:
        """Return the classical function that :meth:`ordered` maps to this symbol."""

    def depends_on_ordering(self, function: NormalForm) -> bool:
        pairs = zip(self.calculus.momenta, self.calculus.derivations, strict=True)
        return any(derive(function.derivative(p)) for p, derive in pairs)

    @property
    @abstractmethod
    def momenta_without_ordering(self) -> Sequence[Variable]:
        """The momenta that a user may type, but whose products the ordering does not define."""

    # The measure

    @abstractmethod
    def adjoint(self, symbol: NormalForm) -> NormalForm:
        """Return the symbol of the formal adjoint, for real parameters."""

    # The generators

    @abstractmethod
    def _generator(self, name: str) -> NormalForm: ...

    @property
    @abstractmethod
    def casimir_shift(self) -> NormalForm:
        """The constant 2 (K H + H K) - D^2 - I."""

    @abstractmethod
    def at_radial_momentum(self, polynomial: NormalForm) -> NormalForm:
        """Evaluate a polynomial in the momenta at p = dK/dx, where its multiplet starts."""

    def in_orbit_chart(self, function: NormalForm) -> KeyedTerms | None:
        """
        Return a function of the coordinates as polynomials in the orbit chart, keyed by the power
        of r in front of each. Return ``None`` if no such form is found.
        """
        return None

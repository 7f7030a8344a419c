"""
Canonical quantisation in Cartesian coordinates, with Weyl's ordering and the measure d^n x.

This applies to a constant kinetic term with a scalar potential, for which all orderings give the
same H.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.symbols import Variable
from ..._algebra.forms.writing import abbreviated
from ..._algebra.kernel.matrices import independent_rows
from ..._algebra.values.conjugation import conjugate
from ..._algebra.values.substitution import replacing
from ..._spaces.core.phase_space import PhaseSpace
from .quantisation import Quantisation


class FlatQuantisation(Quantisation):
    def __init__(self, phase: PhaseSpace, hbar: NormalForm) -> None:
        if reason := self._ordering_problem(phase):
            raise NotImplementedError(
                f"this system has an ordering problem: {reason}, so its operators depend on how "
                "coordinates and momenta are ordered. Only a constant kinetic term with a scalar "
                "potential is quantised; write it in Cartesian coordinates if it has those"
            )
        super().__init__(phase, hbar)

    @staticmethod
    def _ordering_problem(phase: PhaseSpace) -> str | None:
        """Return the reason why this quantisation does not apply to the system, or ``None``."""
        chart, hamiltonian = phase.chart, phase.hamiltonian.normal_form()
        if not chart.is_canonical:
            return "its brackets are not just {p, x} = 1"
        if not is_polynomial_in_momenta(phase, hamiltonian):
            return "H is no polynomial in the momenta"
        grading = phase.atlas.order_grading
        for monomial, coefficient in hamiltonian.collect(chart.momenta.__contains__):
            if (order := grading.degree(monomial)) and not (
                order == 2 and phase.is_constant(coefficient)
            ):
                return f"H has the term {abbreviated(chart.write(monomial * coefficient))}"
        momenta = chart.momenta
        kinetic = [
            [hamiltonian.derivative(a).derivative(b).combined() for b in momenta] for a in momenta
        ]
        if len(independent_rows(kinetic)) < len(momenta):
            return "its kinetic term lacks some of the momenta"
        if not phase.boost.normal_form().variables().isdisjoint(chart.momenta):
            return "K depends on the momenta"
        return None

    def ordered(self, function: NormalForm) -> NormalForm:
        return self.calculus.reordered(self.in_derivatives(function), fmpq(1, 2))

    def unordered(self, symbol: NormalForm) -> NormalForm:
        return self.in_momenta(self.calculus.reordered(symbol, fmpq(-1, 2)))

    @property
    def momenta_without_ordering(self) -> Sequence[Variable]:
        return self.phase.chart.spherical_variables()[1]

    def adjoint(self, symbol: NormalForm) -> NormalForm:
        """Conjugate the coefficients, and move each Hermitian momentum to the left of them."""
        conjugated = conjugate(self.in_momenta(symbol), self.phase.domain)
        return self.calculus.reordered(self.in_derivatives(conjugated), 1)

    def _generator(self, name: str) -> NormalForm:
        phase, hbar = self.phase, self.hbar
        if name == "H":
            return self._hamiltonian()
        if name == "iD":
            return self.ordered(phase.dilatation.in_coordinates()) * IMAGINARY_UNIT
        if name == "K":
            return phase.boost.in_coordinates()
        euler = self.generator("iD") - hbar * fmpq(phase.dimension, 2)
        radial = self.calculus.product(euler, euler + hbar * (phase.dimension - 2))
        return self.generator("K") * self.generator("H") * 4 + radial

    def _hamiltonian(self) -> NormalForm:
        return self.in_derivatives(self.phase.hamiltonian.normal_form())

    @property
    def casimir_shift(self) -> NormalForm:
        return self.hbar**2 * fmpq(self.phase.dimension * (self.phase.dimension - 4), 4)

    def at_radial_momentum(self, polynomial: NormalForm) -> NormalForm:
        pairs = zip(self.phase.chart.momenta, self.phase.chart.coordinates, strict=True)
        return replacing({p: self.generator("K").derivative(x) for p, x in pairs})(polynomial)


def is_polynomial_in_momenta(phase: PhaseSpace, function: NormalForm) -> bool:
    momenta = set(phase.chart.momenta)
    inner = [*(f.parts()[1] for f, _ in function.summands()), *map(NormalForm.of, function.roots())]
    return all(momenta.isdisjoint(f.variables()) for f in inner)

"""A conformal system with a value of hbar: which ones can be quantised, and their generators."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, partial
from typing import Any
from weakref import WeakValueDictionary

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import PLANCK_NAME, Variable
from ..._algebra.forms.writing import abbreviated
from ..._algebra.kernel.matrices import independent_rows
from ..._algebra.values.signs import with_variables
from ..._calogero.calogero_model import CalogeroModel
from ..._spaces.core.phase_space import PhaseSpace
from .frames import CoordinateFrame
from .leaves import GENERATORS, ConformalGenerator, Radius
from .nodes import Identity, LinearCombination
from .orbit_frame import OrbitFrame

HBAR = Variable(PLANCK_NAME)

_SPACES: WeakValueDictionary[Any, QuantumSpace] = WeakValueDictionary()


class QuantumSpace:
    """Obtain one with :func:`quantum_space`."""

    def __init__(self, phase: PhaseSpace, hbar: NormalForm) -> None:
        self.phase, self.hbar = phase, hbar
        self.is_calogero = isinstance(phase.model, CalogeroModel)
        self.coordinates, self.one = CoordinateFrame(self), Identity(self)
        self.zero = LinearCombination(self, [])
        self.generators = {name: ConformalGenerator(self, name) for name in GENERATORS}
        self.radius = cache(partial(Radius, self))
        #: What :func:`once` has built.
        self.built: dict[Any, Any] = {}

    @property
    def calogero(self) -> CalogeroModel:
        assert isinstance(self.phase.model, CalogeroModel)
        return self.phase.model

    @cached_property
    def strengths(self) -> list[NormalForm]:
        """What the squares of the couplings become."""
        return [g * (g - self.hbar) for g in self.calogero.couplings]

    @cached_property
    def exponents(self) -> list[NormalForm]:
        """Those of the walls in the ground state."""
        return [g / self.hbar for g in self.calogero.couplings]

    @cached_property
    def chart(self) -> OrbitFrame:
        """Its polynomials are the wave functions."""
        return OrbitFrame(self, self.calogero.couplings)

    @cached_property
    def dual_chart(self) -> OrbitFrame:
        """The gauge of hbar - g, whose limit is the classical orbit chart."""
        return OrbitFrame(self, [self.hbar - g for g in self.calogero.couplings])

    def constants_in(self, functions: Iterable[NormalForm]) -> set[Variable]:
        """Return the parameters that they may hold."""
        used = (v for function in functions for v in function.possible_variables())
        return set(filter(self.phase.chart.is_parameter, used))

    def signed(self, function: NormalForm) -> NormalForm:
        """Give each variable the sign that its name has in this system, or in hbar."""
        chart = self.phase.chart
        known = (*chart.coordinates, *chart.parameters, *self.hbar.variables())
        return with_variables(function, known, self.phase.domain)

    def once(self, build: Any, *arguments: Any) -> Any:
        """Return the one object that ``build`` makes of this space and some plain data."""
        if (key := (build, *arguments)) not in self.built:
            self.built[key] = build(self, *arguments)
        return self.built[key]


def quantum_space(phase: PhaseSpace, hbar: NormalForm) -> QuantumSpace:
    if (space := _SPACES.get(key := (phase, hbar.key()))) is None:
        if not hbar:
            raise ValueError("hbar must not be zero; for that limit use A.classical_limit()")
        if not phase.is_constant(hbar):
            raise ValueError("hbar must be a constant, and no coordinate or momentum; name another")
        if not isinstance(phase.model, CalogeroModel) and (reason := _ordering_problem(phase)):
            raise NotImplementedError(
                f"this system has an ordering problem: {reason}, so its operators depend on how "
                "coordinates and momenta are ordered. Only a constant kinetic term with a scalar "
                "potential is quantised; write it in Cartesian coordinates if it has those"
            )
        space = _SPACES[key] = QuantumSpace(phase, hbar)
    return space


def is_polynomial_in_momenta(phase: PhaseSpace, function: NormalForm) -> bool:
    momenta = set(phase.chart.momenta)
    inner = [*(f.parts()[1] for f, _ in function.summands()), *map(NormalForm.of, function.roots())]
    return all(momenta.isdisjoint(f.variables()) for f in inner)


def _ordering_problem(phase: PhaseSpace) -> str | None:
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

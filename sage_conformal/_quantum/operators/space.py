"""What the operators of one quantised system share: the frames, the generators and a cache."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, partial
from typing import Any
from weakref import WeakValueDictionary

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import PLANCK_NAME, Variable
from ..._algebra.values.signs import with_variables
from ..._calogero.calogero_model import CalogeroModel
from ..._runtime.once import BuildsOnce
from ..._spaces.core.phase_space import PhaseSpace
from .calogero_quantisation import CalogeroQuantisation
from .flat_quantisation import FlatQuantisation
from .frames import CoordinateFrame
from .leaves import GENERATORS, ConformalGenerator, Radius
from .nodes import IdentityOperator, LinearCombination
from .orbit_frame import OrbitFrame
from .quantisation import Quantisation

HBAR = Variable(PLANCK_NAME)
#: The models that have a quantisation of their own.
_QUANTISATIONS: dict[type, type[Quantisation]] = {CalogeroModel: CalogeroQuantisation}

_SPACES: WeakValueDictionary[Any, QuantumSpace] = WeakValueDictionary()


class QuantumSpace(BuildsOnce):
    """A phase space with a quantisation. Use :func:`quantum_space` to get the unique instance."""

    def __init__(self, quantisation: Quantisation) -> None:
        super().__init__()
        self.quantisation = quantisation
        self.phase, self.hbar = quantisation.phase, quantisation.hbar
        self.coordinate_frame, self.one = CoordinateFrame(self), IdentityOperator(self)
        self.zero = LinearCombination(self, [])
        self.generators = {name: ConformalGenerator(self, name) for name in GENERATORS}
        self.radius = cache(partial(Radius, self))

    @property
    def calogero_quantisation(self) -> CalogeroQuantisation:
        """The quantisation, for the code on reflections, Dunkl operators and levels."""
        assert isinstance(self.quantisation, CalogeroQuantisation)
        return self.quantisation

    @property
    def calogero(self) -> CalogeroModel:
        return self.calogero_quantisation.model

    @cached_property
    def orbit_frame(self) -> OrbitFrame:
        """The orbit chart in the gauge of g, in which the eigenfunctions are polynomials."""
        return OrbitFrame(self, self.calogero.couplings)

    @cached_property
    def dual_orbit_frame(self) -> OrbitFrame:
        """The orbit chart in the gauge of hbar - g, which tends to the classical orbit chart."""
        return OrbitFrame(self, [self.hbar - g for g in self.calogero.couplings])

    def constants_in(self, functions: Iterable[NormalForm]) -> set[Variable]:
        """Return the parameters that may occur in the functions."""
        used = (v for function in functions for v in function.possible_variables())
        return set(filter(self.phase.chart.is_parameter, used))

    def signed(self, function: NormalForm) -> NormalForm:
        """Give each variable the sign that its name has in this system, or in hbar."""
        chart = self.phase.chart
        known = (*chart.coordinates, *chart.parameters, *self.hbar.variables())
        return with_variables(function, known, self.phase.domain)


def quantum_space(phase: PhaseSpace, hbar: NormalForm) -> QuantumSpace:
    if (space := _SPACES.get(key := (phase, hbar.key()))) is None:
        if not hbar:
            raise ValueError("hbar must not be zero; for that limit use A.classical_limit()")
        if not phase.is_constant(hbar):
            raise ValueError("hbar must be a constant, and no coordinate or momentum; name another")
        quantisation = _QUANTISATIONS.get(type(phase.model), FlatQuantisation)(phase, hbar)
        space = _SPACES[key] = QuantumSpace(quantisation)
    return space

"""The variables in which a user writes a system."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.angle_fractions import coarsened
from ..._algebra.forms.domain import REAL, Domain
from ..._algebra.forms.grading import Degree
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.poisson import PoissonStructure, VariablePair
from ..._algebra.forms.symbols import Root, Symbol, Variable
from ..._algebra.forms.writing import fractions_to_symbolic, to_symbolic
from ..._algebra.fractions.partial_fractions import PartialFractions
from ..._algebra.fractions.walls import WallVariables
from ..._algebra.text.style import Style, in_one_angle
from ..._algebra.text.tidying import split_for_reading, tidied
from ..._algebra.text.typed_parts import TypedParts
from ..._algebra.values.substitution import renormalized

if TYPE_CHECKING:
    from .notation import Notation
    from .phase_space import PhaseSpace


class Chart(ABC):
    """
    The variables of a system, with their Poisson brackets.

    There are coordinates, momenta, internal variables such as spins, and parameters. The argument
    ``brackets`` maps pairs of variables to their brackets. In this class all variables are
    independent. A subclass may constrain them, as the Calogero model of type A does by
    sum(x) = sum(p) = 0.
    """

    #: The kind is ``"cartesian"``, ``"spherical"`` or ``"curvilinear"``. The first two are the
    #: words by which users ask for a formula in such coordinates.
    kind: str
    #: If r and p_r are variables of the chart, their values 1 and 0 on the unit sphere.
    radial_variables: Mapping[Variable, int] = {}
    #: The coordinates other than r, if r is a variable of the chart.
    angular_coordinates: Sequence[Variable] = ()
    #: The names that stand for several parameters at once.
    aliases: Mapping[str, Sequence[Variable]] = {}
    #: Whether a point must give all the variables, since they are checked against constraints.
    needs_whole_point = False
    domain: Domain = REAL
    #: The divisors and roots of the Hamiltonian as it was typed, which printing reuses.
    typed = TypedParts()

    def __init__(
        self,
        coordinates: Sequence[Variable],
        momenta: Sequence[Variable],
        internal_variables: Sequence[Variable],
        parameters: Sequence[Variable],
        brackets: Mapping[VariablePair, NormalForm],
    ) -> None:
        self.coordinates, self.momenta = tuple(coordinates), tuple(momenta)
        self.internal_variables, self.parameters = tuple(internal_variables), tuple(parameters)
        #: All the coordinates, momenta and internal variables, whether independent or not.
        self.dynamical_variables = (*coordinates, *momenta, *internal_variables)
        #: The independent variables, in which functions are written.
        self.variables = self.dynamical_variables
        self._brackets = brackets

    @property
    def dimension(self) -> int:
        """The number of independent coordinates."""
        return (len(self.variables) - len(self.internal_variables)) // 2

    @cached_property
    def meanings(self) -> dict[str, NormalForm]:
        """Each of the user's names as a function of the independent variables."""
        return {v.name: NormalForm.of(v) for v in (*self.variables, *self.parameters)}

    @cached_property
    def structure(self) -> PoissonStructure:
        return PoissonStructure({pair: self.in_domain(f) for pair, f in self._brackets.items()})

    @cached_property
    def is_canonical(self) -> bool:
        """Whether {p, x} = 1 are the only brackets."""
        canonical, own = self.canonical_structure.table, self.structure.table
        return (
            not self.internal_variables
            and len(own) == len(canonical)
            and all(own.get((p, x)) == 1 or own.get((x, p)) == -1 for p, x in canonical)
        )

    @cached_property
    def wall_variables(self) -> WallVariables:
        excluded = frozenset([*self.momenta, *self.internal_variables])
        return WallVariables(frozenset(self.coordinates), excluded)

    @cached_property
    def canonical_structure(self) -> PoissonStructure:
        """The bracket {p, x} = 1, whatever the system's own is."""
        return PoissonStructure(
            dict.fromkeys(zip(self.momenta, self.coordinates, strict=True), ONE)
        )

    @cached_property
    def _dynamical_set(self) -> frozenset[Variable]:
        return frozenset(self.dynamical_variables)

    def is_parameter(self, symbol: Symbol) -> bool:
        """Return whether a symbol is a parameter, either of the system or a new one."""
        return (
            isinstance(symbol, Variable)
            and not symbol.is_auxiliary
            and symbol not in self._dynamical_set
        )

    def new_parameters_among(self, variables: frozenset[Variable]) -> frozenset[Variable]:
        """Return the parameters among the ``variables`` that the system does not have."""
        return frozenset(filter(self.is_parameter, variables)).difference(self.parameters)

    @property
    def spin_weights(self) -> dict[Variable, Degree]:
        """Twice the conformal spin of each variable that has one."""
        return {v: w for x, p in self.scaled_pairs for v, w in ((x, -1), (p, 1))}

    @property
    @abstractmethod
    def scaled_pairs(self) -> list[tuple[Variable, Variable]]:
        """The pairs (x, p) of a coordinate that scales as a length and its momentum."""

    @abstractmethod
    def spherical_variables(self) -> tuple[list[Variable], list[Variable]]:
        """
        Return the list of the radius and the angles, and the list of their momenta. Both are empty
        unless spherical coordinates exist in addition to the chart's own variables.
        """

    @abstractmethod
    def in_angles(self, space: PhaseSpace) -> Notation:
        """Return the notation that reads and writes functions in a radius and angles."""

    def on_sphere(self, space: PhaseSpace) -> Iterator[tuple[str, Symbol, NormalForm]]:
        """
        Yield the variables restricted to r = 1, p_r = 0. Each item is a name, the variable, and the
        angular function that equals the variable there.
        """
        return iter(())

    @abstractmethod
    def radial_momenta(self, space: PhaseSpace) -> dict[Variable, NormalForm]:
        """Return the Cartesian momenta of a motion along the radius, with p_r = 1."""

    def has_points_of(self, other: Chart) -> bool:
        """Return whether two charts name their variables alike, as after values for parameters."""
        return self._points() == other._points()

    def _points(self) -> tuple[Any, ...]:
        groups = self.coordinates, self.momenta, self.variables, self.radial_variables
        return tuple([variable.name for variable in group] for group in groups)

    def commute(self, first: str, second: str) -> bool:
        """Return whether the two names are those of variables whose bracket is zero."""
        meanings = [self.meanings.get(name) for name in (first, second)]
        are_dynamical = all(
            f is not None and f.variables() <= self._dynamical_set for f in meanings
        )
        return are_dynamical and not self.structure.bracket(*meanings)  # type: ignore[arg-type]

    def in_domain(self, function: NormalForm) -> NormalForm:
        """Simplify again any roots that contain a variable which is positive in this chart."""
        roots = (g for g in function.ring.generators if isinstance(g, Root))
        if not any(root.variables & self.domain.positive for root in roots):
            return function
        return renormalized(function, self.domain)

    def write(self, function: NormalForm) -> Any:
        """Return a function of these variables as an expression, sorted by walls and momenta."""
        # If the denominator is a sum of parameters, such as masses, sort by all the variables.
        bottom = ONE if isinstance(function, PartialFractions) else function.parts()[1]
        is_over_masses = len(bottom) > 1 and all(map(self.is_parameter, bottom.generators()))
        sorted_by = self._dynamical_set if is_over_masses else self.momenta

        def outer(symbol: Symbol) -> bool:
            return symbol in sorted_by or self.is_parameter(symbol)

        if len(self.angular_coordinates) != 1:
            function = split_for_reading(function, self.wall_variables)
        if isinstance(function, PartialFractions):
            return fractions_to_symbolic(tidied(function, outer), outer, self._style)
        return to_symbolic(coarsened(function), outer, self._style)

    @cached_property
    def _style(self) -> Style:
        return Style(self._factor_form, self.typed)

    def _factor_form(self, factor: NormalForm) -> Any:
        """Return a better expression for one factor of a formula, or ``None`` if there is none."""
        return in_one_angle(factor)

    def full_gradient(self, partials: list[NormalForm]) -> list[NormalForm]:
        """Return the derivatives by all the variables, given those by the independent variables."""
        return partials

    def check_point(self, values: Mapping[Variable, NormalForm]) -> None:  # noqa: B027
        """Refuse exact values that break a constraint."""

    def check_numerical_point(self, state: Any) -> None:  # noqa: B027
        """Refuse a floating-point array of coordinates and momenta that breaks a constraint."""

"""The phase space that a conformal system and its spherical part share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from .._algebra.domain import REAL, Domain
from .._algebra.grading import Grading
from .._algebra.levels import coarsened
from .._algebra.normal_form import ONE, NormalForm, Operand
from .._algebra.poisson import PoissonStructure
from .._algebra.reading import Reader
from .._algebra.symbols import Symbol, Variable
from .._algebra.writing import to_symbolic
from .._observables.interpreter import Expansion
from .._observables.nodes import SPHERICAL_INTEGRAL, Expanded, Observable, Product
from .._observables.points import Point, RootChoice

Space = TypeVar("Space", bound="PhaseSpace")
Vector = Sequence[NormalForm]

_SPACES: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def unique_space(key: Hashable, build: Callable[[], Space]) -> Space:
    """Return the one space with this key, building it if none is alive."""
    space = _SPACES.get(key)
    if space is None:
        space = _SPACES[key] = build()
    return space


def unused_variable(name: str, taken: Collection[str]) -> Variable:
    while name in taken:
        name += "_"
    return Variable(name)


class PhaseSpace:
    """
    Variables, their brackets, and the generators of so(1,2).

    The methods here serve a space with a single chart, in which every observable is
    expanded. A subclass with a second chart overrides them.
    """

    #: What the system is called, if it is a named one.
    name: str | None = None
    #: The variables of the conformal system as the user knows them.
    coordinates: tuple[Variable, ...]
    momenta: tuple[Variable, ...]
    internal_variables: tuple[Variable, ...] = ()
    parameters: tuple[Variable, ...]
    #: The independent phase-space variables, of which functions are made.
    variables: tuple[Variable, ...]
    #: Each of the user's names as a function.
    symbols: dict[str, NormalForm]
    structure: PoissonStructure
    #: Whether the coordinates are a radius, at this index, and angular ones.
    radial_index: int | None = None
    #: Whether D is x.p or r p_r, and D and K move nothing but the radius and its momentum.
    is_separated = True
    #: Whether there are observables that are not expanded. The brackets are canonical then.
    defers = False
    domain: Domain = REAL

    hamiltonian: Observable
    dilatation: Observable
    boost: Observable
    casimir: Observable
    radius: Observable
    radial_momentum: Observable

    def _record_conformal_algebra(self) -> None:
        self.hamiltonian.known_to(["H", "I", "liouville"], ["H", "liouville"])
        self.dilatation.known_to(["D", "I"], ["D"])
        self.boost.known_to(["K", "I"], ["K"])
        self.casimir.known_to([*SPHERICAL_INTEGRAL, "ratios"], ["I"])
        self.casimir.label = ("I", r"\mathcal{I}")
        self.hamiltonian.label = ("H", "H")

    @property
    def dimension(self) -> int:
        """The number of independent coordinates."""
        return (len(self.variables) - len(self.internal_variables)) // 2

    @cached_property
    def canonical_structure(self) -> PoissonStructure:
        """The bracket {p, x} = 1 of the user's variables, whatever the system's own is."""
        return PoissonStructure(
            dict.fromkeys(zip(self.momenta, self.coordinates, strict=True), ONE)
        )

    def generators(self) -> dict[str, Observable]:
        return {
            "H": self.hamiltonian,
            "D": self.dilatation,
            "K": self.boost,
            "I": self.casimir,
            "r": self.radius,
            "p_r": self.radial_momentum,
        }

    def root_of(self, radicand: Observable) -> Observable:
        """Return the square root; for a rebuilt -I, the node that the multiplets use."""
        if isinstance(radicand, Product):
            left, right = radicand.operands
            if left is self.casimir and right.rational() == -1:
                return self.casimir_root
        return radicand.sqrt()

    @cached_property
    def casimir_root(self) -> Observable:
        """The principal square root of -I."""
        return (-self.casimir).sqrt()

    def constant(self, value: Operand) -> Observable:
        return Expanded(self, NormalForm.of(value))

    def is_constant(self, function: NormalForm) -> bool:
        return function.variables().issubset(self.parameters)

    def defining_functions(self) -> list[NormalForm]:
        """Return the functions whose roots and numbers any computation may bring in."""
        generators = (self.hamiltonian, self.casimir, self.radius)
        return [*map(self.expand, generators), *self.structure.table.values()]

    def numbers(self) -> set[Symbol]:
        """Return the algebraic numbers in the definition of the system."""
        return {g for f in self.defining_functions() for g in f.ring.generators if g.is_number}

    def shares_points_with(self, other: PhaseSpace) -> bool:
        """Return whether the two have the same variables, as after a change of parameters."""
        return self.domain.positive == other.domain.positive and all(
            getattr(self, name) == getattr(other, name)
            for name in ("coordinates", "momenta", "variables")
        )

    def specialized(self, values: Mapping[Variable, Any]) -> PhaseSpace:
        """Return the space in which some parameters are replaced by expressions."""
        raise NotImplementedError

    def parameter_aliases(self) -> dict[str, list[Variable]]:
        """Return the names that stand for several parameters at once."""
        return {}

    def known_integrals(self) -> dict[str, Observable]:
        return {}

    def simple_angular_functions(self) -> list[Observable]:
        """Return up to two observables of low order, on which to check laws."""
        raise NotImplementedError

    def encode(self) -> dict[str, Any]:
        """Return the plain data that defines this space."""
        raise NotImplementedError

    def primitive(self, identity: Sequence[Any]) -> Observable:
        raise KeyError(identity)

    # Gradings

    def _weights(self, coordinate: int, momentum: int) -> dict[Variable, int]:
        return {
            **dict.fromkeys(self.coordinates, coordinate),
            **dict.fromkeys(self.momenta, momentum),
        }

    @cached_property
    def order_grading(self) -> Grading:
        return Grading(self._weights(0, 1))

    @cached_property
    def spin_grading(self) -> Grading:
        """Twice the conformal spin."""
        if self.radial_index is None:
            return Grading(self._weights(-1, 1))
        return Grading(
            {self.coordinates[self.radial_index]: -1, self.momenta[self.radial_index]: 1}
        )

    @cached_property
    def weight_grading(self) -> Grading:
        """The order in the momenta, with parameters weighted so that H is homogeneous."""
        raise NotImplementedError

    def has_homogeneous_primitives(self) -> bool:
        """Return whether the primitives, and the variables of a chart, have definite weights."""
        return True

    def has_real_primitives(self) -> bool:
        return True

    # Charts

    def expand(self, observable: Observable) -> NormalForm:
        known = observable.expansion
        return Expansion()(observable) if known is None else known

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        return True

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        return self.structure.bracket(left, right)

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]:
        """Return the expansions of some observables in a chart that holds them all."""
        return expansions

    def has_radial_variables(self, function: NormalForm) -> bool:
        """Return whether r and p_r are variables of the chart that a function is written in."""
        return False

    def faithful_expansion(
        self, observables: Sequence[Observable]
    ) -> Callable[[Observable], NormalForm]:
        """
        Return an injective ring homomorphism, on the Poisson algebra that ``observables``
        generate, into the functions of one chart.
        """
        return self.expand

    def charts_for_roots(self, nodes: Sequence[Observable]) -> Iterator[RootChoice]:
        """Yield ways to write all the roots among some nodes in one chart, cheapest first."""
        yield RootChoice({}, self.expand)

    def parameter_derivative(self, function: NormalForm, parameter: Variable) -> NormalForm:
        """Differentiate at fixed values of the user's variables."""
        return function.derivative(parameter)

    def in_coordinates(self, observable: Observable) -> NormalForm:
        """Return an observable as a function of the independent variables."""
        return self.expand(observable)

    def check_writable(self, observable: Observable) -> None:
        """Refuse an observable whose form in the user's variables would be too large."""

    def full_gradient(self, partials: list[NormalForm]) -> list[NormalForm]:
        """Return the derivatives by all the user's variables, from the independent ones."""
        return partials

    def chart_value(self, point: Point, variable: Variable) -> Any:
        """Return the value of an internal variable."""
        raise NotImplementedError

    def check_point(self, values: Mapping[Variable, NormalForm]) -> None:
        """Refuse values of the user's variables that are no point of this space."""

    def frame(self) -> tuple[list[Vector], list[Vector]]:
        """Return bases, of positions and of momenta, in which 2K is a sum of squares."""
        raise NotImplementedError

    def angular_ring(self) -> dict[Variable, Observable]:
        """Return the generators of the polynomial ring over the angular variables."""
        raise NotImplementedError

    def in_angular_ring(self, observable: Observable) -> NormalForm:
        """Return an angular observable in those generators, as far as that goes."""
        raise NotImplementedError

    # Reading and writing

    def angles(self) -> Collection[Variable]:
        """Return the coordinates that may stand inside trigonometric functions."""
        if self.radial_index is None:
            return self.internal_variables
        radius = self.coordinates[self.radial_index]
        return [v for v in (*self.coordinates, *self.internal_variables) if v != radius]

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.symbols, self.angles(), self.domain)

    def write(self, function: NormalForm) -> Any:
        """Return a function of the user's variables as an expression, sorted by momenta."""
        outer = {*self.momenta, *self.parameters}
        return to_symbolic(coarsened(function), outer.__contains__, self.linear_form)

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        """Return whether the form in the user's variables may be short, and is cheap to find."""
        return len(self.expand(observable)) <= most_terms

    def linear_form(self, function: NormalForm) -> Any:
        """Return a better way to write a linear factor, or ``None``."""
        return None

    def potential(self, positions: Sequence[Any]) -> Any:
        """Return the potential at symbolic positions as a sum of simple terms, or ``None``."""
        return None

    # Floating-point work

    def velocity_field(
        self, is_angular: bool, parameters: Mapping[str, Any]
    ) -> Callable[[Any], Any]:
        """Return the time derivative, under H or I, of an array of all the user's variables."""
        raise NotImplementedError

    def check_numerical_point(self, state: Any) -> None:
        """Refuse such an array if it is no point of this space."""

    def walls(self) -> list[NormalForm]:
        """
        Return the irreducible factors of the denominator of I, unless :meth:`mirrors` has
        them.
        """
        return []

    def mirrors(self) -> list[tuple[NormalForm, list[list[float]]]]:
        """Return each coupling of a reflection group, with the normals of its mirrors."""
        return []

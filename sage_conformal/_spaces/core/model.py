"""What every kind of system must supply."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.matrices import Rows
from ..._algebra.text.parameter_values import ParameterValues
from ..._observables.nodes import Observable
from .angular_ring import AngularRing
from .phase_space import PhaseSpace

#: Gives the derivatives of a function by H, D and K, from the values of those.
Slopes = Callable[[Any, Any, Any], Sequence[Any]]


class KnownIntegrals(ABC):
    """The integrals of H that a model has without a search."""

    @abstractmethod
    def by_name(self) -> dict[str, Observable]:
        """Return those other than H."""

    @abstractmethod
    def sources(self) -> list[Observable]:
        """Return those whose multiplets give spherical integrals."""

    def named_sources(self) -> dict[str, Observable]:
        sources = self.sources()
        return {name: integral for name, integral in self.by_name().items() if integral in sources}

    @abstractmethod
    def multiplets(self) -> list[list[Observable]]:
        """Return the angular coefficients c_k of each of the :meth:`sources`."""

    @abstractmethod
    def lax_rows(self) -> Rows | None:
        """Return a Lax matrix as expressions, if one is known."""

    @abstractmethod
    def with_top_part(self, expression: Any, positive: Collection[str]) -> Observable:
        """Return the integral of pure spin whose top part is a polynomial in the momenta."""


class Walls(NamedTuple):
    """Where the potential is singular."""

    #: The normals of the mirrors of a reflection group, in the user's coordinates.
    normals: Sequence[Sequence[float]] = ()
    #: Irreducible polynomials, for other walls.
    equations: Sequence[NormalForm] = ()


class Forces(ABC):
    """The potential and the equations of motion, for formulas, pictures and trajectories."""

    @abstractmethod
    def potential(self, positions: Sequence[Any]) -> Any:
        """Return it at symbolic positions as a sum of simple terms; ``None`` if that is unknown."""

    @abstractmethod
    def walls(self, parameters: Mapping[Variable, Any]) -> Walls:
        """Return them for floating-point values of the parameters."""

    @abstractmethod
    def velocity_field(
        self, slopes: Slopes | None, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        """
        Return the time derivative of an array of all the user's variables: under H, or under
        the function of H, D and K that has these ``slopes``.
        """


class Weights(NamedTuple):
    #: The order in the momenta, with parameters weighted so that H is homogeneous.
    grading: Grading
    #: Whether the primitives, and the variables of the atlas, have definite weights.
    are_definite: bool = True


class Model(ABC):
    """One system. It builds its :class:`PhaseSpace`, and the parts that it offers."""

    space: PhaseSpace
    integrals: KnownIntegrals
    forces: Forces
    angular_ring: AngularRing

    #: Whether the bracket is symplectic, and no integral that it offers vanishes in a region.
    is_regular = False
    #: Whether the kinetic term is known to be constant, so that a Liouville integral has a top part
    #: with no coordinate.
    has_constant_kinetic_term = False
    #: Whether a theorem says that values for the parameters take each generator to its namesake in
    #: :meth:`specialized`. If not, that is checked before any recorded fact is carried over.
    specializes_exactly = False
    #: The degrees of the reflection group, if the model has one.
    degrees: Sequence[int] = ()

    @property
    @abstractmethod
    def name(self) -> str | None:
        """What the system is called, if it is a named one."""

    @property
    def title(self) -> tuple[str | None, str]:
        """The name for typesetting: text, and a formula that follows it."""
        return self.name, ""

    @property
    def literal_formulas(self) -> Hashable:
        """What tells this from a system that differs only at complex values of the parameters."""
        return None

    @property
    def misread_parameters(self) -> Collection[Variable]:
        """Those whose complex or negative values H takes otherwise as typed than in normal form."""
        return ()

    @property
    @abstractmethod
    def is_separated(self) -> bool:
        """Whether D is x.p or r p_r, and D and K move nothing but the radius and its momentum."""

    @property
    @abstractmethod
    def weights(self) -> Weights: ...

    def basic_gradings(self) -> list[tuple[Grading, int]]:
        """
        Return a basis of the gradings that may be given to the variables and the parameters. Each
        comes with 1 if the weight of a primitive counts in it, and else with 0.
        """
        return [(Grading({v: 1}), 0) for v in (*self.space.variables, *self.space.parameters)]

    def hidden_constants(self, expansions: Sequence[NormalForm]) -> list[NormalForm]:
        """Return the functions of the parameters that primitives, or these expansions, conceal."""
        return []

    @property
    def possible_cyclic_momenta(self) -> Sequence[Variable]:
        """The momenta that a search names as integrals, if they are conserved."""
        return self.space.chart.momenta

    @abstractmethod
    def generators(self, space: PhaseSpace) -> dict[str, Observable]:
        """Return H, D, K, I, r and p_r by those names, for the space while it is being built."""

    @abstractmethod
    def defining_functions(self) -> list[NormalForm]:
        """Return functions that hold all the roots and numbers which a computation may bring in."""

    @abstractmethod
    def simple_angular_functions(self) -> list[Observable]:
        """Return up to two observables of low order, on which to check laws."""

    @abstractmethod
    def specialized(self, values: ParameterValues) -> PhaseSpace:
        """Return the space in which some parameters are replaced by expressions."""

    def continued(self, values: ParameterValues) -> PhaseSpace:
        """Do the same by the normal form, which is analytic where a typed formula may not be."""
        return self.specialized(values)

    @abstractmethod
    def encode(self) -> dict[str, Any]:
        """Return the plain data that defines this model."""

    def primitive(self, identity: Sequence[Any]) -> Observable:
        """Return the :class:`Primitive` that was stored, or that another system has."""
        raise KeyError(identity)

"""
The interface that every kind of system implements.

A :class:`Model` is one particular system: a Calogero model, or a Hamiltonian that a user typed. The
rest of the package learns about the system only through the classes of this module.
"""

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

#: For a Hamiltonian F(H, D, K), the map from values of H, D and K to the partial derivatives dF/dH,
#: dF/dD and dF/dK.
HamiltonianPartials = Callable[[Any, Any, Any], Sequence[Any]]


class KnownIntegrals(ABC):
    """The integrals of H that a model has without a search."""

    @abstractmethod
    def by_name(self) -> dict[str, Observable]:
        """Return the known integrals other than H, by their names."""

    @abstractmethod
    def sources(self) -> list[Observable]:
        """Return the known integrals whose multiplets are used to build spherical integrals."""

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
        """
        Return the integral of pure spin whose part of highest order is ``expression``, a polynomial
        in the momenta.
        """


class Walls(NamedTuple):
    """The hypersurfaces on which the potential is singular."""

    #: The normals of the mirrors of a reflection group, in the user's coordinates.
    normals: Sequence[Sequence[float]] = ()
    #: Irreducible polynomials whose zeros are the walls that are not such mirrors.
    equations: Sequence[NormalForm] = ()


class Forces(ABC):
    """The potential and the equations of motion, for formulas, pictures and trajectories."""

    @abstractmethod
    def potential(self, positions: Sequence[Any]) -> Any:
        """
        Return the potential at symbolic positions, as a sum of simple terms, or ``None`` if the
        model knows no such formula.
        """

    @abstractmethod
    def walls(self, parameters: Mapping[Variable, Any]) -> Walls:
        """Return the walls of the potential for floating-point values of the parameters."""

    @abstractmethod
    def velocity_field(
        self, slopes: HamiltonianPartials | None, parameters: Mapping[Variable, Any]
    ) -> Callable[[Any], Any]:
        """
        Return the right-hand side of Hamilton's equations, as a function of an array of all the
        user's variables. The Hamiltonian is H, or else the function of H, D and K whose partial
        derivatives are given by ``slopes``.
        """


class Weights(NamedTuple):
    """A grading of the variables and parameters that extends the order in the momenta."""

    #: The order in the momenta, with parameters weighted so that H is homogeneous.
    grading: Grading
    #: Whether the primitives, and the variables of the atlas, have definite weights.
    are_definite: bool = True


class Model(ABC):
    """
    One particular system.

    A model builds its :class:`PhaseSpace`, its known integrals, its forces and its ring of angular
    functions. It may also have *primitives*: angular functions that it can evaluate at a point
    without expanding them, such as the coefficients of the Liouville multiplets of a Calogero
    model.
    """

    space: PhaseSpace
    integrals: KnownIntegrals
    forces: Forces
    angular_ring: AngularRing

    #: Whether the bracket is symplectic, and no known integral vanishes on an open set.
    is_regular = False
    #: Whether the kinetic term is known to have constant coefficients. Then the top part of a
    #: Liouville integral depends on the momenta alone.
    has_constant_kinetic_term = False
    #: Whether it is a theorem that substituting values for the parameters takes each generator to
    #: the generator of the same name in :meth:`specialized`. If not, the generators are compared
    #: before any recorded fact is carried over.
    specializes_exactly = False
    #: The degrees of the reflection group, if the model has one.
    degrees: Sequence[int] = ()

    @property
    @abstractmethod
    def name(self) -> str | None:
        """The name of the system, or ``None`` if it has no name."""

    @property
    def title(self) -> tuple[str | None, str]:
        """The name for typesetting: text, and a formula that follows it."""
        return self.name, ""

    @property
    def literal_formulas(self) -> Hashable:
        """
        The typed formulas that are read again when a parameter gets a complex value. They
        distinguish this system from one that agrees with it for all real values.
        """
        return None

    @property
    def misread_parameters(self) -> Collection[Variable]:
        """
        The parameters at whose complex or negative values the typed Hamiltonian may differ from its
        normal form, as ``abs(g)^2`` differs from ``g^2``.
        """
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
        Return a basis of the gradings that may be given to the variables and the parameters.

        Each grading is paired with 1 if a primitive has its weight as its degree, and with 0 if
        primitives have degree zero.
        """
        return [(Grading({v: 1}), 0) for v in (*self.space.variables, *self.space.parameters)]

    def hidden_constants(self, expansions: Sequence[NormalForm]) -> list[NormalForm]:
        """
        Return the functions of the parameters that occur implicitly, inside the primitives or
        inside the variables of the ``expansions``.
        """
        return []

    @property
    def possible_cyclic_momenta(self) -> Sequence[Variable]:
        """The momenta that a search names as integrals, if they are conserved."""
        return self.space.chart.momenta

    @abstractmethod
    def generators(self, space: PhaseSpace) -> dict[str, Observable]:
        """Return H, D, K, I, r and p_r by those names. The constructor of ``space`` calls this."""

    @abstractmethod
    def defining_functions(self) -> list[NormalForm]:
        """Return functions that contain every root and algebraic number of the model."""

    @abstractmethod
    def simple_angular_functions(self) -> list[Observable]:
        """Return up to two observables of low order, on which to check laws."""

    @abstractmethod
    def specialized(self, values: ParameterValues) -> PhaseSpace:
        """Return the space in which some parameters are replaced by expressions."""

    def continued(self, values: ParameterValues) -> PhaseSpace:
        """
        Return the space in which some parameters are replaced in the normal form of H.

        The normal form is analytic in the parameters, whereas the typed formula that
        :meth:`specialized` uses may not be.
        """
        return self.specialized(values)

    @abstractmethod
    def encode(self) -> dict[str, Any]:
        """Return the plain data that defines this model."""

    def primitive(self, identity: Sequence[Any]) -> Observable:
        """
        Return the :class:`Primitive` with this ``identity``, which was read from a file or taken
        from a primitive of another system.
        """
        raise KeyError(identity)

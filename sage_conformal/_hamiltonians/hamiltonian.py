"""
What every Hamiltonian knows, whether its integrals are functions or operators.

A system that a user holds is a Sage ring together with one of these objects. The system reads the
arguments and wraps the results, and asks the Hamiltonian for everything else. So code that is
written against this class works for H, for I and in a radial potential, classical or quantum.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Self

from .._classification.algebras.closure import BracketSolver, closed_algebra
from .._classification.algebras.presentation import Presentation
from .._classification.algebras.stops import TIMEOUT, Stop
from .._classification.generators.by_order import IntegralsByOrder
from .._classification.generators.minimal_generators import minimal_generators
from .._classification.ranks.finding import Finding
from .._classification.ranks.variable_names import checked_names, distinct_names
from .._observables.nodes import Label
from .._runtime.deadlines import Deadline, checked
from .._spaces.core.phase_space import GENERATOR_LABELS

#: However short the timeout of an algebra, so many seconds go to checking its generators.
_LEAST_CHECK = 0.5


class Proposal(NamedTuple):
    """The generators with which an algebra starts, before they are checked."""

    names: list[str]
    nodes: list[Any]
    #: Which integrals the generators stand for, as in a :class:`Presentation`.
    scope: str | int = "given"
    #: What an error calls a generator, if not by its name.
    descriptions: Mapping[str, str] = {}


class Hamiltonian(ABC):
    """
    A Hamiltonian on a ``space``, which is a phase space or a quantum space.

    A node is an observable in the classical case, and an operator in the quantum one. A family is
    the name under which the facts on a node list a generator; see ``_observables/facts.py``.
    """

    #: ``"conformal"``, ``"spherical"`` or ``"radial"``, as the stored form says.
    part: str
    #: The Hamiltonian's own family. Each integral commutes with this family.
    family: str
    label: Label
    #: The families with which every element of its system commutes.
    constraints: tuple[str, ...] = ()
    #: The families of the other Hamiltonians whose systems coerce into the system of this one.
    subsystems: tuple[str, ...] = ()
    space: Any

    def __init__(self, space: Any) -> None:
        self.space = space

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hamiltonian) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, str]:
        return self.space, self.family

    def on(self, space: Any) -> Self:
        """Return the same Hamiltonian of a system that has other values for its parameters."""
        return type(self)(space)

    @property
    @abstractmethod
    def node(self) -> Any:
        """The Hamiltonian itself, as a function or an operator."""

    # Facts

    @abstractmethod
    def commutes(self, node: Any, family: str) -> bool:
        """Decide whether a node commutes with the generator of a family, and record a yes."""

    def conserves(self, node: Any) -> bool:
        return self.commutes(node, self.family)

    def admits(self, node: Any) -> bool:
        """Return whether a node is an element of the system."""
        return all(self.commutes(node, family) for family in self.constraints)

    def includes(self, other: Hamiltonian) -> bool:
        """Return whether the system of another Hamiltonian coerces into the system of this one."""
        return other.family in (self.family, *self.subsystems)

    # Integrals

    @abstractmethod
    def known_integrals(self, order: int | None) -> Finding:
        """Return integrals by name: from a search up to an ``order``, or else the usual ones."""

    @abstractmethod
    def integrals_by_order(self) -> IntegralsByOrder:
        """Return the source of the bases and upper bounds, or refuse if there is none."""

    def minimal_generators(self, max_order: float, deadline: Deadline) -> Finding:
        return minimal_generators(self.integrals_by_order(), max_order, deadline)

    # The algebra of the integrals

    def has_quick_algebra(self, max_order: float | None) -> bool:
        """Return whether the :meth:`default_algebra` is sure to end, and so needs no timeout."""
        return False

    def default_algebra(
        self, max_order: float | None, deadline: Deadline, **options: Any
    ) -> Presentation:
        return self.generated_algebra(self._default_proposal, max_order, deadline, **options)

    def _default_proposal(self) -> Proposal:
        return self._proposal_of(self.known_integrals(None), "known")

    def _proposal_of(self, known: Finding, scope: str | int) -> Proposal:
        names = distinct_names(known.names, self.constant_names(known.integrals))
        return Proposal(names, known.integrals, scope)

    def generated_algebra(
        self,
        propose: Callable[[], Proposal],
        max_order: float | None,
        deadline: Deadline,
        **options: Any,
    ) -> Presentation:
        """Close some integrals under brackets. The deadline covers finding and checking them."""
        names: list[str] = []
        nodes: list[Any] = []
        scope: str | int = "some"
        with deadline.stage(1, _LEAST_CHECK):
            proposal = propose()
            valid = checked_names(proposal.names, self.constant_names(proposal.nodes))
            for given, name, node in checked(
                zip(proposal.names, valid, proposal.nodes, strict=False)
            ):
                if not self.conserves(node):
                    raise ValueError(
                        f"{proposal.descriptions.get(given, given)} is not conserved, so it is no "
                        "generator of a symmetry algebra"
                    )
                names.append(name)
                nodes.append(node)
            scope = proposal.scope
        if not names:
            names, nodes = [self.label[0]], [self.node]
        solver = self._solver(nodes, max_order, scope, **options)
        algebra = closed_algebra(solver, names, scope, deadline)
        if isinstance(scope, int):
            return algebra.stopped_by([Stop("known", scope + 1)])
        return algebra.stopped_by([TIMEOUT] * (scope == "some"))

    @abstractmethod
    def constant_names(self, nodes: Sequence[Any]) -> list[str]:
        """Return the names of the parameters in some nodes, which no generator may have."""

    @abstractmethod
    def _solver(
        self, nodes: Sequence[Any], max_order: float | None, scope: str | int, **options: Any
    ) -> BracketSolver: ...


class ConformalRole:
    """What sets H apart, as a function and as an operator."""

    part, family, label = "conformal", "H", GENERATOR_LABELS["H"]
    subsystems: tuple[str, ...] = ("I",)


class SphericalRole:
    """What sets I apart, as a function and as an operator."""

    part, family, label = "spherical", "I", GENERATOR_LABELS["I"]
    constraints: tuple[str, ...] = ("D", "K")

"""H and I as operators. Their integrals are the counterparts of the classical ones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NoReturn

from .._classification.algebras.presentation import Presentation
from .._classification.generators.basis_algebra import algebra_of_all_integrals
from .._classification.ranks.finding import Finding
from .._classification.ranks.variable_names import named_by_order
from .._display.algebras import generator_label
from .._multiplets.labels import conformal_name
from .._quantum.algebras.invariant_algebra import charge_solver
from .._quantum.algebras.operator_solver import OperatorSolver
from .._quantum.dunkl.charges import charge
from .._quantum.operators.arithmetic import quantum_bracket
from .._quantum.operators.nodes import Node
from .._quantum.operators.space import QuantumSpace
from .._quantum.questions import decisions, integrals
from .._quantum.questions.recipes import scope_of
from .._runtime.deadlines import Deadline
from .classical import ClassicalHamiltonian
from .conformal import ConformalHamiltonian
from .hamiltonian import ConformalRole, Hamiltonian, SphericalRole
from .spherical import CalogeroSphericalHamiltonian, SphericalHamiltonian

#: The least order up to which the known charges of a Calogero model are found by default.
_USUAL_ORDER = 6


class QuantumHamiltonian(Hamiltonian):
    space: QuantumSpace
    _classical_type: type[ClassicalHamiltonian]

    @property
    def node(self) -> Node:
        return self.space.generators[self.family]

    @property
    def classical(self) -> ClassicalHamiltonian:
        return self._classical_type(self.space.phase)

    def commutes(self, node: Node, family: str) -> bool:
        return decisions.commutes(node, family)

    def known_integrals(self, order: int | None) -> Finding:
        """Return the known classical integrals whose Weyl ordering is conserved."""
        return self._ordered(self.classical.known_integrals(order))

    def _ordered(self, known: Finding) -> Finding:
        functions = dict(zip(known.names, known.integrals, strict=True))
        nodes = integrals.conserved_when_ordered(self.space, functions)
        statement = (
            "The classical system's known integrals, in Weyl's ordering. Others were not sought."
        )
        if lost := [name for name in functions if name not in nodes]:
            statement += f" That of {', '.join(lost)} is not conserved, and is left out."
        return Finding(list(nodes.values()), statement, False, names=list(nodes), order=known.order)

    def integrals_by_order(self) -> NoReturn:
        raise NotImplementedError(
            "conserved operators are not sought order by order yet; use known_integrals(), or "
            "classical() for the functions. Only the spherical() part of a Calogero model has "
            "minimal_generators"
        )

    def constant_names(self, nodes: Sequence[Node]) -> list[str]:
        return [variable.name for variable in scope_of(self.space, *nodes).parameters]

    def _solver(
        self, nodes: Sequence[Node], max_order: float | None, scope: str | int, **options: Any
    ) -> OperatorSolver:
        return OperatorSolver(nodes, inf if max_order is None else max_order, **options)


class QuantumConformalHamiltonian(ConformalRole, QuantumHamiltonian):
    _classical_type = ConformalHamiltonian

    def with_top_part(self, expression: Any, positive: Collection[str]) -> Node:
        """Return the integral of pure spin whose top part is a polynomial in the momenta."""
        return integrals.with_top_part(self.space, expression, positive)


class QuantumSphericalHamiltonian(SphericalRole, QuantumHamiltonian):
    _classical_type: type[SphericalHamiltonian] = SphericalHamiltonian

    def known_integrals(self, order: int | None) -> Finding:
        """Return the ordered integrals, with charges of multiplets in place of the lost ones."""
        found = self._ordered(classical := self.classical.known_integrals(order))
        if lost := len(classical.integrals) - len(found.integrals):
            sources = QuantumConformalHamiltonian(self.space).known_integrals(order).integrals
            charges = integrals.new_charges(found.integrals, sources, lost)
            found.integrals += charges
            found.names = [*found.names, *(f"C{i + 1}" for i in range(len(charges)))]
            found.statement += " C1, C2, ... are charges of multiplets." * bool(charges)
        return found

    def simple_operators(self) -> list[Node]:
        """Return up to two angular operators of low order, on which to check laws."""
        functions = self.space.phase.model.simple_angular_functions()
        return [integrals.weyl_ordered(self.space, f.in_coordinates()) for f in functions]


class QuantumCalogeroHamiltonian(QuantumConformalHamiltonian):
    """H of a Calogero model, whose integrals are repeated commutators and need no ordering."""

    def with_top_part(self, expression: Any, positive: Collection[str]) -> Node:
        return integrals.invariant_with_top_part(self.space, expression, positive)

    def known_integrals(self, order: int | None) -> Finding:
        if order is not None:
            return super().known_integrals(order)
        space, degrees = self.space, self.space.calogero.degrees[1:]
        liouville = [integrals.liouville_integral(space, i + 1) for i in range(len(degrees))]
        nodes = [
            self.node,
            *liouville,
            *(quantum_bracket(space.generators["I"], F) for F in liouville),
        ]
        labels = dict(zip(nodes, [self.label, *map(conformal_name, degrees)], strict=False))
        return replace(self.classical.known_integrals(None), integrals=nodes, labels=labels)


class QuantumCalogeroSphericalHamiltonian(QuantumSphericalHamiltonian):
    """I of a Calogero model. Each classical generator has a charge, built by the same recipe."""

    _classical_type = CalogeroSphericalHamiltonian

    def minimal_generators(self, max_order: float, deadline: Deadline) -> Finding:
        space, found = self.space, self.classical.minimal_generators(max_order, deadline)
        generators = space.calogero.invariant_integrals.generators[: len(found.integrals)]
        named = named_by_order(space.phase, found.integrals, [g.order for g in generators])
        nodes = [space.once(charge, i) for i in range(len(generators))]
        names = list(named)[: len(nodes)]
        labels = dict(zip(nodes, map(generator_label, names), strict=True))
        return replace(found, integrals=nodes, names=names, labels=labels)

    def known_integrals(self, order: int | None) -> Finding:
        bound = max(_USUAL_ORDER, *self.space.calogero.degrees) if order is None else order
        found = replace(self.minimal_generators(bound, Deadline(None)), order=bound)
        statement = f"The minimal generators of the invariant charges up to order {bound}."
        if found.integrals:
            return replace(found, statement=statement)
        labels = {self.node: self.label}
        return replace(
            found, statement=statement, integrals=[self.node], names=["I"], labels=labels
        )

    def simple_operators(self) -> list[Node]:
        if self.space.phase.dimension == 1:
            return []
        tower = integrals.tower_of(integrals.liouville_integral(self.space, 1))
        return [tower.component(0), tower.component(1)]

    def has_quick_algebra(self, max_order: float | None) -> bool:
        return self.space.phase.dimension <= 3

    def default_algebra(
        self, max_order: float | None, deadline: Deadline, **options: Any
    ) -> Presentation:
        space, solver_for = self.space, partial(charge_solver, self.space, **options)
        search, hbar = self.classical.integrals_by_order(), space.phase.constant(space.hbar)
        return algebra_of_all_integrals(search, max_order, deadline, solver_for, hbar)

"""A quantum system as a Sage ring: what converts or coerces into it, and values for parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from sage.categories.rings import Rings
from sage.misc.cachefunc import cached_method
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable, doubly_signed
from .._algebra.forms.writing import abbreviated
from .._algebra.kernel.literals import as_list
from .._algebra.text.expressions import exact_expression, substituted_expression
from .._algebra.text.noncommuting import is_noncommuting
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.values.signs import with_variables
from .._hamiltonians.choice import quantum_hamiltonian
from .._hamiltonians.quantum import QuantumHamiltonian
from .._observables.nodes import Label
from .._quantum.operators.arithmetic import explicit_operator
from .._quantum.operators.nodes import Node
from .._quantum.operators.space import HBAR, QuantumSpace
from .._quantum.questions.integrals import weyl_ordered
from .._quantum.questions.ordered_input import OrderedInput, momentum_without_ordering
from .._quantum.questions.recipes import scope_of
from .._quantum.questions.specialization import OperatorSpecialization
from .._spaces.core.notation import read_observable
from ..mechanics._questions import IntegralQuestions
from ..mechanics._subs_arguments import read_substitutions
from ..mechanics._system_ring import system_with
from ..mechanics.conformal import ConformalMechanics
from ..mechanics.element import PhaseSpaceFunction
from ._inherited import AlgebraMethods
from .operator import Operator


class OperatorRing(AlgebraMethods, IntegralQuestions):
    """The ring of the operators on a quantum space. An operator may contain any parameters."""

    Element = Operator
    _hamiltonian: QuantumHamiltonian
    _space: QuantumSpace

    def __init__(self, hamiltonian: QuantumHamiltonian) -> None:
        if not isinstance(hamiltonian, QuantumHamiltonian):
            raise TypeError("obtain a quantum system from a classical one, with M.quantum()")
        self._hamiltonian, self._space = hamiltonian, (space := hamiltonian.space)
        self._identity, self._scope = (space.phase.identity, space.hbar.key()), scope_of(space)
        Parent.__init__(self, base=QQ, category=Rings().Infinite())

    @classmethod
    def _with(cls, hamiltonian: QuantumHamiltonian, new_parameters: Iterable[Variable] = ()) -> Any:
        return cls._unique(hamiltonian)

    def _related(self, part: str) -> Any:
        return system_with(quantum_hamiltonian(self._space, part))

    # Conversion

    def _element(self, node: Node, label: Label | None = None) -> Operator:
        return self.element_class(self, node, label)

    def _has_operators_of(self, other: OperatorRing) -> bool:
        """Return whether two systems share their operators: they differ at most in parameters."""
        own, theirs = self._space, other._space
        is_same_hbar = own.hbar == with_variables(theirs.hbar, own.hbar.variables())
        return is_same_hbar and own.phase.chart.has_points_of(theirs.phase.chart)

    @property
    def _replaces_hbar(self) -> bool:
        """Whether the symbol ``hbar`` in an input stands for the value of Planck's constant."""
        space = self._space
        return HBAR not in space.hbar.variables() and space.phase.chart.is_parameter(HBAR)

    def _expression(self, value: Any) -> Any:
        expression = exact_expression(value, self._space.phase.chart.commute)
        if self._replaces_hbar and expression.has(HBAR.symbol):
            return substituted_expression(expression, {HBAR.symbol: self.hbar()})
        return expression

    def _node(self, value: Any, is_implicit: bool = False) -> Node:
        """
        Convert a value to a node of the graph.

        The conversion of an operand in arithmetic ``is_implicit``. It accepts only values whose
        operator does not depend on an ordering.
        """
        space = self._space
        if isinstance(value, Operator):
            node, other = value._node, value.parent()
            if not self._has_operators_of(other):
                raise TypeError(
                    f"these are operators of two different systems: {self}, and {other}"
                )
            if node.space is space:
                return node
            terms = node.terms(node.space.coordinate_frame)
            return explicit_operator(space, {key: space.signed(f) for key, f in terms.items()})
        if isinstance(value, PhaseSpaceFunction) and is_implicit:
            raise TypeError("a classical function is no operator; Q(F) gives its Weyl ordering")
        if isinstance(value, (Matrix, Vector)) or value is SR.an_element():
            raise TypeError("expected one operator; for the entries of an array, use apply_map")
        if is_noncommuting(value):
            commuting = partial(self._node, is_implicit=is_implicit)
            return OrderedInput(space, commuting, self._node)(value)
        node = weyl_ordered(space, function := self._function(value))
        is_formula = not isinstance(value, PhaseSpaceFunction)
        if (
            is_formula
            and node.order_bound > 1
            and (momentum := momentum_without_ordering(space.quantisation, value))
        ):
            raise (TypeError if is_implicit else ValueError)(
                f"the operator of {abbreviated(value)} depends on the ordering, and Weyl's is "
                "known here for the Cartesian momenta alone; multiply operators of the first "
                f"order in the order that you mean, as in Q({momentum}) * Q({momentum})"
            )
        if is_implicit and node.order_bound and space.quantisation.depends_on_ordering(function):
            raise TypeError(
                f"the operator of {abbreviated(value)} depends on the ordering; write Q(...) for "
                "Weyl's, or multiply operators"
            )
        return node

    def _nodes(self, values: Any) -> list[Node]:
        given = values.values() if isinstance(values, Mapping) else as_list(values)
        return [A._node for A in self._with_common_signs(list(map(self, given)))]

    @cached_method
    def _functions(self) -> ConformalMechanics:
        """Return the classical system that reads expressions, and knows the signs in hbar."""
        return ConformalMechanics._of(self._space.phase, self._space.hbar.variables())

    def _function(self, value: Any) -> NormalForm:
        """Return the classical function, in which the symbol hbar has its value."""
        space, system = self._space, self._functions()
        function = system(value)._observable.in_coordinates()
        if self._replaces_hbar and HBAR in function.variables():
            # The value of hbar may be negative, so it is substituted before any root is taken.
            expression, positive = system._formula(value)
            function = read_observable(
                space.phase, self._expression(expression), positive
            ).in_coordinates()
        return space.signed(function)

    def _checked(self, node: Node) -> Operator:
        if (element := self._fitting(node)).parent() is not self:
            raise ValueError(
                "the operator is not angular: it does not commute with D and K; convert it with "
                "the conformal system, as in Q(expression)"
            )
        return element

    def _element_constructor_(self, value: Any) -> Operator:
        return self._checked(self._node(value, is_implicit=True))

    def __call__(self, value: Any = 0) -> Operator:
        is_own = isinstance(value, Operator) and value.parent() is self
        return value if is_own else self._checked(self._node(value))

    def _coerce_map_from_(self, other: Any) -> bool:
        if not isinstance(other, OperatorRing):
            return super()._coerce_map_from_(other)
        return other._space is self._space and self._hamiltonian.includes(other._hamiltonian)

    def __contains__(self, value: Any) -> bool:
        return not isinstance(value, PhaseSpaceFunction) and super().__contains__(value)

    # Values for parameters

    def _values(
        self, substitutions: Sequence[Any], values: Mapping[str, Any], *nodes: Node
    ) -> ParameterValues:
        """Read the arguments of ``subs``, for the parameters of this system and of some nodes."""
        found = read_substitutions(scope_of(self._space, *nodes), substitutions, values)
        for key in found.others:
            raise ValueError(
                f"only a parameter of an operator can be set, and only to a constant; {key} is not"
            )
        return found.parameters

    def _specialization(self, values: ParameterValues, *nodes: Node) -> OperatorSpecialization:
        return OperatorSpecialization(self._space, values, scope_of(self._space, *nodes).parameters)

    def _specialized(self, operator: Operator, values: ParameterValues) -> Operator:
        specialization = self._specialization(values, operator._node)
        target = self._with(self._hamiltonian.on(specialization.target))
        return target._element(specialization(operator._node), operator._label)

    def _with_common_signs(self, operators: Sequence[Operator]) -> Sequence[Operator]:
        """Return the operators, with a parameter positive in all if it is declared so in one."""
        names = doubly_signed(frozenset().union(*(A._node.possible_variables for A in operators)))
        if not names:
            return operators
        changes = (
            ParameterValues.making_positive(A._node.possible_variables, names) for A in operators
        )
        pairs = zip(operators, changes, strict=True)
        return [A.parent()._specialized(A, values) if values else A for A, values in pairs]

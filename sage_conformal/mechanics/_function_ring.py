"""A classical system as a Sage ring: what converts or coerces into it, and its new parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import filterfalse
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from .._algebra.forms.symbols import (
    Variable,
    by_name,
    check_one_sign,
    declared_names,
    doubly_signed,
)
from .._algebra.kernel.literals import as_list, to_flint
from .._algebra.text.declarations import positive_names
from .._algebra.text.encoding import encode_signs
from .._algebra.text.expressions import exact_expression
from .._algebra.text.parameter_values import ParameterValues
from .._hamiltonians.choice import classical_hamiltonian
from .._hamiltonians.classical import ClassicalHamiltonian
from .._observables.nodes import Label, Observable
from .._spaces.core.notation import read_observable
from .._spaces.core.phase_space import PhaseSpace, space_of
from .._spaces.functions.point_arguments import Scope
from .._spaces.functions.specialization import Specialization
from ._inherited import RingMethods
from ._questions import IntegralQuestions
from ._system_ring import system_with
from .element import PhaseSpaceFunction


class FunctionRing(RingMethods, IntegralQuestions):
    """The functions on a phase space, with some parameters that the space itself lacks."""

    Element = PhaseSpaceFunction
    _hamiltonian: ClassicalHamiltonian
    _space: PhaseSpace

    def __init__(
        self, hamiltonian: ClassicalHamiltonian, new_parameters: frozenset[Variable]
    ) -> None:
        check_one_sign(new_parameters)
        self._hamiltonian, self._new_parameters = hamiltonian, new_parameters
        self._space = space = hamiltonian.space
        self._identity = space.identity, hamiltonian.family, new_parameters
        ordered = sorted(new_parameters, key=lambda variable: variable.name)
        self._scope = Scope(space, bool(hamiltonian.constraints), ordered)
        Parent.__init__(self, base=QQ, category=CommutativeRings().Infinite())

    @classmethod
    def _with(
        cls, hamiltonian: ClassicalHamiltonian, new_parameters: Iterable[Variable] = ()
    ) -> Any:
        new = hamiltonian.space.new_parameters_among(
            hamiltonian.new_parameters.union(new_parameters)
        )
        return cls._unique(hamiltonian, new)

    def _related(self, part: str) -> Any:
        return system_with(classical_hamiltonian(self._space, part), self._further_parameters())

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "system",
            **self._hamiltonian.encode(),
            "new_parameters": [variable.name for variable in self._scope.new_parameters],
            **self._space.model.encode(),
            **encode_signs(self._scope.variables),
        }

    # New parameters

    def _extended(self, parameters: frozenset[Variable]) -> Any:
        """Return the system with further parameters, which replace any of the same names."""
        if parameters <= self._new_parameters:
            return self
        names = by_name(parameters)
        kept = (v for v in self._new_parameters if v.name not in names)
        return self._with(self._hamiltonian, parameters.union(kept))

    def _further_parameters(self) -> frozenset[Variable]:
        """Return the new parameters that the Hamiltonian lacks."""
        return self._new_parameters - self._hamiltonian.node.new_parameters

    def _described(self, text: str) -> str:
        names = ", ".join(sorted(variable.name for variable in self._further_parameters()))
        positive = ", ".join(declared_names(self._scope.variables))
        return (
            text + f", extended by {names}" * bool(names) + f", for {positive} > 0" * bool(positive)
        )

    def _specialized(self, specialization: Specialization) -> Any:
        hamiltonian = self._hamiltonian.specialized(specialization)
        return self._with(hamiltonian, self._kept_parameters(specialization))

    def _kept_parameters(self, specialization: Specialization) -> frozenset[Variable]:
        """Return the new parameters that get no value, or only a sign."""
        images = specialization.given.images
        kept = (images[v].variables() if v in images else {v} for v in self._new_parameters)
        names = by_name(self._new_parameters)
        return frozenset(v for variables in kept for v in variables if v.name in names)

    def _with_positive(self, names: Collection[str]) -> Any:
        """Return the system in which the parameters of these names are positive."""
        values = ParameterValues.making_positive(self._scope.parameters, names)
        return self._specialized(Specialization(self._space, values)) if values else self

    # Conversion

    def _element(self, observable: Observable, label: Label | None = None) -> PhaseSpaceFunction:
        """Return an element of this system, extended by the parameters that the system lacks."""
        system = self._extended(observable.new_parameters)
        return system.element_class(system, observable.presented(label) if label else observable)

    def _check_same_system(self, other: FunctionRing) -> None:
        if other._space not in self._space.twins:
            is_variant = self._space.chart.has_points_of(other._space.chart)
            advice = "; convert one with F.subs(...) or M(F)" if is_variant else ""
            raise TypeError(
                f"these are elements of two different systems: {self}, and {other}{advice}"
            )

    def _node(self, value: Any) -> Observable:
        """Convert an element, a number or an expression to an observable on the phase space."""
        space = self._space
        if isinstance(value, PhaseSpaceFunction):
            self._check_same_system(value.parent())
            return self._adopted(value._observable)
        if isinstance(value, (Integer, Rational)) or type(value) is int:
            return space.constant(to_flint(value))
        if isinstance(value, MPolynomial) and space.model.angular_ring.holds(value):
            return space.model.angular_ring.observable(value)
        if isinstance(value, Factorization):
            return self._node(value.value())
        if isinstance(value, (Matrix, Vector)):
            raise TypeError("expected one function; for the entries of an array, use apply_map")
        if value is SR.an_element():  # Sage tries this when it looks for an action
            raise ValueError("to multiply a matrix by an expression, convert that first: M(c) * A")
        return read_observable(space, *self._formula(value))

    def _adopted(self, observable: Observable) -> Observable:
        """Move a function from a twin system to this one, and apply the signs known here."""
        space, new = space_of(observable), observable.new_parameters
        if space is self._space and new <= self._new_parameters:
            return observable
        values = ParameterValues.renaming(new, self._new_parameters)
        if space is self._space and not values:
            return observable
        return Specialization(space, values, self._space)(observable)

    def _formula(self, value: Any) -> tuple[Any, frozenset[str]]:
        """Return an exact expression, and the names of the symbols that are positive in it."""
        known = self._scope.variables
        if isinstance(value, PhaseSpaceFunction):
            return value.expression(), positive_names(known=(*value._scope().variables, *known))
        expression = exact_expression(value, self._space.chart.commute)
        return expression, positive_names(value, known=known)

    def _element_constructor_(self, value: Any) -> PhaseSpaceFunction:
        # Coercion needs an element of this very parent, so only a call extends the system.
        if isinstance(value, PhaseSpaceFunction) and value._is_from_variant_of(self._space):
            observable = read_observable(self._space, *self._formula(value))
            for lost in by_name(observable.new_parameters).keys() & by_name(
                value._space.parameters
            ):
                raise ValueError(f"{lost} is no parameter of the {self}; set it with subs")
            return self.element_class(self, observable)
        return self.element_class(self, self._node(value))

    def __call__(self, *arguments: Any, **keywords: Any) -> PhaseSpaceFunction:
        element = Parent.__call__(self, *arguments, **keywords)
        is_own = element._observable.new_parameters <= self._new_parameters
        return element if is_own else self._element(element._observable)

    def _nodes(self, functions: Any) -> list[Observable]:
        given = functions.values() if isinstance(functions, Mapping) else as_list(functions)
        elements = [self.conformal()._element(self._node(function)) for function in given]
        names = doubly_signed({v for F in elements for v in F._observable.new_parameters})
        return [self(F._with_positive(names))._observable for F in elements]

    # Coercion

    def _coerce_map_from_(self, other: Any) -> bool:
        """Coercion goes from the spherical system to the conformal one, and on to a radial one."""
        if not isinstance(other, FunctionRing):
            return super()._coerce_map_from_(other)
        return (
            other._space in self._space.twins
            and self._hamiltonian.includes(other._hamiltonian)
            and all(map(self._holds_parameter, other._new_parameters))
        )

    def _holds_parameter(self, variable: Variable) -> bool:
        """Return whether the system has this new parameter, or its restriction to values > 0."""
        return not self._new_parameters.isdisjoint(
            [variable, Variable(variable.name, positive=True)]
        )

    def _pushout_(self, other: Any) -> Any:
        """Return a system that contains two systems on one phase space, for mixed arithmetic."""
        if isinstance(other, FunctionRing) and other._space in self._space.twins:
            for larger, smaller in ((self, other), (other, self)):
                if larger._hamiltonian.includes(smaller._hamiltonian):
                    larger = larger._with_positive(declared_names(smaller._new_parameters))
                    new = filterfalse(larger._holds_parameter, smaller._new_parameters)
                    return larger._extended(frozenset(new))
        return None

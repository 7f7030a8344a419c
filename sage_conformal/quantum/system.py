"""What the conformal and the spherical algebra of operators have in common, as Sage parents."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Number
from typing import TYPE_CHECKING, Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.rings import Rings
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import by_name, doubly_signed
from .._algebra.forms.writing import abbreviated, to_symbolic
from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.literals import as_list, names_infinity, read_max_order
from .._algebra.kernel.names import latex_text, restore_latex_names
from .._algebra.text.declarations import positive_names
from .._algebra.text.encoding import encode_function
from .._algebra.text.expressions import exact_expression, substituted_expression
from .._algebra.text.noncommuting import is_noncommuting
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.text.reading import Reader
from .._algebra.values.signs import with_variables
from .._classification.ranks.variable_names import checked_names
from .._observables.nodes import Label
from .._quantum.algebras.closure import closed_presentation
from .._quantum.dunkl.momenta import reflection
from .._quantum.operators.arithmetic import written
from .._quantum.operators.nodes import Node
from .._quantum.operators.space import HBAR, QuantumSpace
from .._quantum.questions import decisions
from .._quantum.questions.integrals import weyl_ordered
from .._quantum.questions.ordered_input import OrderedInput, curved_momentum
from .._quantum.questions.recipes import functions_in
from .._quantum.questions.specialization import OperatorSpecialization, quantised_space
from .._runtime.completion import completions
from .._runtime.deadlines import Deadline, checked
from .._runtime.predicates import predicate
from .._spaces.core.notation import added_variables, read_observable
from .._spaces.core.phase_space import PhaseSpace
from .._spaces.functions.point_arguments import Scope
from .._spaces.functions.specialization import Specialization
from .._stored import Stored
from ..mechanics._subs_arguments import read_substitutions
from ..mechanics._system_ring import SystemRing
from ..mechanics.conformal import ConformalMechanics
from ..mechanics.element import PhaseSpaceFunction
from ..mechanics.timeouts import time_limit
from ._inherited import AlgebraMethods
from .algebra import OperatorAlgebra, read_ordering
from .operator import Operator

if TYPE_CHECKING:
    from .conformal import QuantumConformalMechanics
    from .spherical import QuantumSphericalMechanics


def quantised(phase: PhaseSpace, hbar: Any) -> QuantumSpace:
    """A value for hbar goes into a Hamiltonian that has that symbol, too."""
    restore_latex_names({"symbols": {HBAR.name: r"\hbar"}})
    expression = HBAR.symbol if hbar is None else exact_expression(hbar)
    positive = positive_names(hbar, known=Scope(phase).variables)
    value = Reader()(expression, positive)
    if not by_name(value.variables()).keys().isdisjoint(by_name(added_variables(phase))):
        raise ValueError(f"hbar must be a constant, and {hbar} has a spherical coordinate")
    is_other = value and phase.is_constant(value) and value != NormalForm.of(HBAR)
    if is_other and HBAR in phase.parameters:
        phase = Specialization(phase, ParameterValues({HBAR: expression}, positive)).target
    return quantised_space(phase, value)


def system_on(space: QuantumSpace, family: str) -> Any:
    from . import QuantumConformalMechanics, QuantumSphericalMechanics

    return (QuantumConformalMechanics if family == "H" else QuantumSphericalMechanics)(space)


class QuantumSystem(Stored, SystemRing, AlgebraMethods, UniqueRepresentation, Parent):
    """An algebra of operators, with a Hamiltonian."""

    Element = Operator
    #: The Hamiltonian: ``"H"`` or ``"I"``.
    _family: str
    known_integrals: Callable[..., Any]

    def __init__(self, space: QuantumSpace) -> None:
        if not isinstance(space, QuantumSpace):
            raise TypeError("obtain a quantum system from a classical one, with M.quantum()")
        self._space, self._identity = space, (space.phase.identity, space.hbar.key())
        Parent.__init__(self, base=QQ, category=Rings().Infinite())

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "quantum system",
            "classical": self.classical()._stored(),
            "hbar": encode_function(self._space.hbar),
        }

    def __dir__(self) -> list[str]:
        inherited = {"an_element", "category", "one", "zero", "prod", "sum", "save"}
        return completions(self, Parent.__dir__(self), inherited)

    def _repr_(self) -> str:
        text, name, hbar = str(self.classical()), self._space.phase.model.name, self.hbar()
        text = (
            name + text[len(name) :] if name and self._family == "H" else text[0].lower() + text[1:]
        )
        value = f", at hbar = {hbar}" * (str(hbar) != HBAR.name)
        return f"{'Quantum' if name else 'Quantisation of the'} {text}{value}"

    def _latex_(self) -> str:
        name = "H" if self._family == "H" else r"\mathcal{I}"
        formula = str(latex(self.hamiltonian()))
        return latex_text(repr(self)) if r"\text{(operator" in formula else f"{name} = {formula}"

    def classical(self) -> Any:
        r"""
        Return the classical system.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").quantum().spherical().classical()
            Spherical part of the Calogero model of type A3
        """
        system = ConformalMechanics._of(self._space.phase)
        return system if self._family == "H" else system.spherical()

    def conformal(self) -> QuantumConformalMechanics:
        r"""
        Return the algebra of all the operators, whose Hamiltonian is `H`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.cuboctahedric_higgs_oscillator().quantum().conformal()
            Quantum Calogero model of type D3
        """
        return system_on(self._space, "H")

    def spherical(self) -> QuantumSphericalMechanics:
        r"""
        Return the algebra of the angular operators, whose Hamiltonian is `\mathcal{I}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B3").quantum(hbar=1).spherical()
            Quantum spherical part of the Calogero model of type B3, at hbar = 1
        """
        return system_on(self._space, "I")

    def _calogero(self, what: str) -> Any:
        return self.classical()._calogero(what)

    # Elements

    def _element(self, node: Node, label: Label | None = None) -> Operator:
        return self.element_class(self, node, label)

    def _fitting(self, node: Node, label: Label | None = None) -> Operator:
        """Return an element of this algebra if it can be one, and else of the conformal one."""
        fits = self._family == "H" or decisions.is_angular(node)
        return (self if fits else self.conformal())._element(node, label)

    def _has_operators_of(self, other: QuantumSystem) -> bool:
        """Systems that differ in their parameters alone share their operators."""
        own, theirs = self._space, other._space
        is_same_hbar = own.hbar == with_variables(theirs.hbar, own.hbar.variables())
        return is_same_hbar and own.phase.chart.has_points_of(theirs.phase.chart)

    @property
    def _replaces_hbar(self) -> bool:
        """Whether the symbol of that name stands for the value that it was given."""
        space = self._space
        return HBAR not in space.hbar.variables() and space.phase.chart.is_parameter(HBAR)

    def _expression(self, value: Any) -> Any:
        expression = exact_expression(value, self._space.phase.chart.commute)
        if self._replaces_hbar and expression.has(HBAR.symbol):
            return substituted_expression(expression, {HBAR.symbol: self.hbar()})
        return expression

    def _node(self, value: Any, is_implicit: bool = False) -> Node:
        """Arithmetic ``is_implicit``, and takes only what needs no ordering."""
        space = self._space
        if isinstance(value, Operator):
            node, other = value._node, value.parent()
            if not self._has_operators_of(other):
                raise TypeError(
                    f"these are operators of two different systems: {self}, and {other}"
                )
            if node.space is space:
                return node
            terms = node.terms(node.space.coordinates)
            return written(space, {key: space.signed(f) for key, f in terms.items()})
        if isinstance(value, PhaseSpaceFunction) and is_implicit:
            raise TypeError("a classical function is no operator; Q(F) gives its Weyl ordering")
        if isinstance(value, (Matrix, Vector)) or value is SR.an_element():
            raise TypeError("expected one operator; for the entries of an array, use apply_map")
        if is_noncommuting(value):
            commuting = partial(self._node, is_implicit=is_implicit)
            return OrderedInput(space, commuting, self._node)(value)
        node = weyl_ordered(space, function := self._function(value))
        is_typed = not isinstance(value, PhaseSpaceFunction)
        if is_typed and node.order_bound > 1 and (momentum := curved_momentum(space.phase, value)):
            raise (TypeError if is_implicit else ValueError)(
                f"the operator of {abbreviated(value)} depends on the ordering, and Weyl's is "
                "known here for the Cartesian momenta alone; multiply operators of the first "
                f"order in the order that you mean, as in Q({momentum}) * Q({momentum})"
            )
        if is_implicit and node.order_bound and space.coordinates.depends_on_ordering(function):
            raise TypeError(
                f"the operator of {abbreviated(value)} depends on the ordering; write Q(...) for "
                "Weyl's, or multiply operators"
            )
        return node

    @cached_method
    def _functions(self) -> ConformalMechanics:
        """Return the classical system that reads expressions, and knows the signs in hbar."""
        return ConformalMechanics._of(self._space.phase, self._space.hbar.variables())

    def _function(self, value: Any) -> NormalForm:
        """Return the classical function, in which the symbol hbar has its value."""
        space, system = self._space, self._functions()
        function = system(value)._observable.in_coordinates()
        if self._replaces_hbar and HBAR in function.variables():
            # That value may be negative, so it goes into the formula before any root is taken.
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
        if isinstance(other, QuantumSystem):
            return other._space is self._space and other._family == "I"
        if isinstance(other, type):
            return issubclass(other, Number)
        is_scalar = other in CommutativeRings() and SR.has_coerce_map_from(other)
        return other is SR or (is_scalar and not other.characteristic())

    def __contains__(self, value: Any) -> bool:
        return not isinstance(value, PhaseSpaceFunction) and super().__contains__(value)

    def _test_conformal_algebra(self, **options: Any) -> None:
        """Check so(1,2) term by term, and that I is its Casimir up to a constant."""
        tester, system = self._tester(**options), self.conformal()
        H, D, K = (A.expand() for A in (system.hamiltonian(), system.dilatation(), system.boost()))
        tester.assertEqual(H * D - D * H, H * (-2 * I * self.hbar()))
        tester.assertEqual(K.bracket(D), -2 * K)
        tester.assertEqual(H.bracket(K), D)
        size = self._space.phase.dimension
        constant = self.hbar() ** 2 * size * (size - 4) / 4
        tester.assertEqual(system.casimir() + constant, 2 * (K * H + H * K) - D**2)

    # The system

    def hbar(self) -> Any:
        r"""
        Return `\hbar`, as a symbolic expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().hbar()
            hbar
        """
        return to_symbolic(self._space.hbar)

    def coordinates(self) -> tuple[Any, ...]:
        r"""
        Return the variables of the wave functions. They are symbols; ``Q(x)`` is the operator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").quantum().coordinates()
            (x1, x2, x3)
        """
        return self.classical().conformal().coordinates()

    def momenta(self) -> tuple[Any, ...]:
        r"""
        Return the momenta. They are symbols; ``Q(p)`` is the operator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").quantum().momenta()
            (p1, p2, p3)
        """
        return self.classical().conformal().momenta()

    def _scope(self, *nodes: Any) -> Scope:
        phase = self._space.phase
        used = self._space.hbar.variables().union(*(f.variables() for f in functions_in(*nodes)))
        return Scope(phase, False, sorted(phase.new_among(frozenset(used)), key=lambda v: v.name))

    def parameters(self) -> tuple[Any, ...]:
        r"""
        Return the symbolic couplings and other parameters, with `\hbar` if it is one.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("F4").quantum().parameters()
            (g_short, g_long, hbar)
        """
        return tuple(v.symbol for v in self._scope().parameters)

    def hamiltonian(self) -> Operator:
        r"""
        Return `H` for the conformal system, and `\mathcal{I}` for the spherical one.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B1").quantum().hamiltonian()
            1/2*p1^2 + 1/2*(g - hbar)*g/x1^2
        """
        label = ("H", "H") if self._family == "H" else ("I", r"\mathcal{I}")
        return self._element(self._space.generators[self._family], label)

    def reflection(self, root: Any) -> Operator:
        r"""
        Return the reflection in a mirror of a Calogero model, given by any multiple of its root,
        or by its equation.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B2").quantum(); x1, x2 = Q.coordinates()
            sage: s = Q.reflection([1, -1]); s * x1, s(x1)
            (x2*s[x1 - x2], x2)
        """
        self._calogero("reflections")
        if isinstance(root, Expression):
            wall, x = Reader()(root), self._space.phase.chart.coordinates
            normal = [wall.derivative(v) for v in x]
            if wall != dot(normal, list(map(NormalForm.of, x))):
                raise ValueError(f"{abbreviated(root)} is not the equation of a mirror")
        else:
            normal = [Reader()(exact_expression(entry)) for entry in as_list(root)]
        return self._element(reflection(self._space, normal))

    def commutator(self, left: Any, right: Any) -> Operator:
        r"""
        Return `[A, B]`, of operators or of the Weyl orderings of expressions.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().quantum().commutator(var("x"), var("p"))
            I*hbar
        """
        return self._fitting(self._node(left)).commutator(self._fitting(self._node(right)))

    def bracket(self, left: Any, right: Any) -> Operator:
        r"""
        Return `(i/\hbar) [A, B]`, whose limit is the Poisson bracket.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().quantum().bracket(var("p"), var("x"))
            1
        """
        return self._fitting(self._node(left)).bracket(self._fitting(self._node(right)))

    @predicate
    def is_integral(self, operator: Any, timeout: Any = None) -> bool:
        r"""
        Return whether an operator commutes with the Hamiltonian, for all values of the
        parameters. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.free_particle(2).quantum()
            sage: Q.is_integral(Q.momenta()[0]), Q.is_integral(Q.boost())
            (True, False)
        """
        with time_limit(timeout):
            return decisions.commutes(self._node(operator), self._family)

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Return the system in which some parameters, or `\hbar`, have values.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("A3").quantum(); g, hbar = Q.parameters()
            sage: Q.subs(g=g + hbar)
            Quantum Calogero model of type A3 with g = g + hbar
        """
        found = self._values(substitutions, values)
        return system_on(self._specialization(found).target, self._family)

    substitute = subs

    def _values(
        self, substitutions: Sequence[Any], values: Mapping[str, Any], *nodes: Node
    ) -> ParameterValues:
        """Read the arguments of ``subs``, for the parameters of this system and of some nodes."""
        found = read_substitutions(self._scope(*nodes), substitutions, values)
        for key in found.others:
            raise ValueError(
                f"only a parameter of an operator can be set, and only to a constant; {key} is not"
            )
        return found.parameters

    def _specialization(self, values: ParameterValues, *nodes: Node) -> OperatorSpecialization:
        return OperatorSpecialization(self._space, values, self._scope(*nodes).parameters)

    def _specialized(self, operator: Operator, values: ParameterValues) -> Operator:
        specialization = self._specialization(values, operator._node)
        target = system_on(specialization.target, self._family)
        return target._element(specialization(operator._node), operator._label)

    def _with_common_signs(self, operators: Sequence[Operator]) -> Sequence[Operator]:
        """A parameter that was declared positive for one of them is so for all."""
        names = doubly_signed(frozenset().union(*(A._node.possible_variables for A in operators)))
        if not names:
            return operators
        changes = (
            ParameterValues.making_positive(A._node.possible_variables, names) for A in operators
        )
        pairs = zip(operators, changes, strict=True)
        return [A.parent()._specialized(A, values) if values else A for A, values in pairs]

    def _closed_algebra(
        self, generators: Any, max_order: Any, deadline: Deadline, ordering: str
    ) -> OperatorAlgebra:
        """Without ``generators``, start from the known ones."""
        if names_infinity(generators):
            raise TypeError("the first argument is the generators; write max_order=Infinity")
        bound, is_symmetric = (
            None if max_order is None else read_max_order(max_order),
            read_ordering(ordering),
        )
        scope = "known" if generators is None else "given"
        with deadline.enforced():
            if generators is None:
                generators = self.known_integrals()
            if not isinstance(generators, Mapping):
                generators = {f"F{i}": A for i, A in enumerate(as_list(generators), 1)}
            operators = self._with_common_signs(list(map(self, generators.values())))
            names, nodes = list(map(str, generators)), [A._node for A in operators]
            names = checked_names(names, [v.name for v in self._scope(*nodes).parameters])[
                : len(names)
            ]
            for name, node, given in checked(zip(names, nodes, generators.values(), strict=True)):
                if not decisions.commutes(node, self._family):
                    subject = name if isinstance(given, Operator) else f"Weyl's ordering of {name}"
                    raise ValueError(
                        f"{subject} is not conserved, so it is no generator of a symmetry algebra"
                    )
        return OperatorAlgebra(
            self, closed_presentation(names, nodes, bound, deadline, scope, is_symmetric)
        )

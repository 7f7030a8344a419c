"""What all the systems on one phase space have in common, as Sage parents."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import astuple
from itertools import filterfalse
from numbers import Number
from typing import TYPE_CHECKING, Any

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.dynamic_class import DynamicMetaclass
from sage.structure.element import Matrix, Vector
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from .._algebra.forms.symbols import (
    Variable,
    by_name,
    check_one_sign,
    declared_names,
    doubly_signed,
)
from .._algebra.kernel.literals import (
    as_list,
    names_infinity,
    read_integer,
    read_order,
    read_seconds,
    to_flint,
)
from .._algebra.text.declarations import positive_names
from .._algebra.text.encoding import encode_signs
from .._algebra.text.expressions import exact_expression
from .._algebra.text.parameter_values import ParameterValues
from .._calogero.calogero_model import CalogeroModel
from .._classification.algebras.ideals import sage_polynomials
from .._classification.algebras.monomial_values import Monomials
from .._classification.algebras.presentation import generated_algebra
from .._classification.algebras.relations import express, find_relations
from .._classification.ranks.finding import Finding
from .._classification.ranks.jacobian import certified_rank
from .._classification.ranks.variable_names import ring_names, unused_names
from .._numerics.motion import integrate
from .._observables.decisions import commutes, is_angular
from .._observables.nodes import Observable
from .._runtime.completion import completions
from .._runtime.deadlines import Deadline
from .._runtime.errors import NotPolynomialError
from .._runtime.limits import check_limit, limits
from .._runtime.predicates import predicate
from .._search.integrals.discovery import Discovery, discovered
from .._search.integrals.search import Basis, Search
from .._search.parameters.special import special_loci
from .._search.statements import basis_statement, loci_statement
from .._spaces.core.notation import read_observable
from .._spaces.core.phase_space import PhaseSpace, space_of
from .._spaces.functions.point_arguments import Scope
from .._spaces.functions.radial_potential import RadialPotential
from .._spaces.functions.specialization import Specialization
from .._stored import Stored
from .._typed.definition import Definition
from .._typed.typed_model import typed_space
from ._inherited import RingMethods
from ._subs_arguments import read_substitutions
from ._system_ring import SystemRing
from .bound import BoundCertificate
from .element import PhaseSpaceFunction
from .integrals import Integrals
from .named_integrals import NamedIntegrals
from .rank import Rank, RankCertificate
from .relation_ideal import RelationIdeal
from .special_parameters import SpecialCase, SpecialParameters
from .symmetry_algebra import SymmetryAlgebra
from .timeouts import time_limit
from .trajectory import Trajectory

if TYPE_CHECKING:
    from .conformal import ConformalMechanics
    from .spherical import SphericalMechanics

#: An algebra starts from a search to a lower order, if that has found more generators than this.
_MOST_SEARCHED = 12


class MechanicalSystem(Stored, SystemRing, RingMethods, UniqueRepresentation, Parent):
    """A ring of functions on a phase space, with a Hamiltonian."""

    Element = PhaseSpaceFunction
    #: The family of the Hamiltonian: ``"H"``, ``"I"``, or that of the radial potential.
    _family: str
    _radial_potential: RadialPotential | None = None
    known_integrals: Callable[..., Any]

    @staticmethod
    def __classcall__(
        cls: Any,
        hamiltonian: Any,
        coordinates: Any,
        momenta: Any,
        brackets: Any = None,
        boost: Any = None,
    ) -> Any:
        if boost is not None and cls._family == "I":
            raise TypeError("a spherical system has no boost to give; use ConformalMechanics")
        definition = Definition.typed(
            cls._family == "I", hamiltonian, coordinates, momenta, brackets, boost
        )
        return cls._of(typed_space(definition))

    def __init__(self, space: PhaseSpace, new_parameters: frozenset[Variable]) -> None:
        check_one_sign(new_parameters)
        self._space, self._new_parameters = space, new_parameters
        self._identity = space.identity, self._family, new_parameters
        ordered = sorted(new_parameters, key=lambda variable: variable.name)
        self._scope = Scope(space, self._family == "I", ordered)
        Parent.__init__(self, base=QQ, category=CommutativeRings().Infinite())

    @classmethod
    def _of(cls, space: PhaseSpace, new_parameters: Iterable[Variable] = (), *more: Any) -> Any:
        """Return the system on a space, with parameters that the space lacks."""
        # An instance belongs to a subclass that Sage made for its category.
        public = cls.__base__ if isinstance(cls, DynamicMetaclass) else cls
        return UniqueRepresentation.__classcall__(
            public, space, space.new_among(frozenset(new_parameters)), *more
        )

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "system",
            "part": "conformal" if self._family == "H" else "spherical",
            "new_parameters": [variable.name for variable in self._scope.new_parameters],
            **self._space.model.encode(),
            **encode_signs(self._scope.variables),
        }

    def __dir__(self) -> list[str]:
        inherited = {
            "an_element",
            "category",
            "has_coerce_map_from",
            "one",
            "zero",
            "prod",
            "sum",
            "save",
            "some_elements",
        }
        return completions(self, Parent.__dir__(self), inherited)

    def conformal(self) -> ConformalMechanics:
        r"""
        Return the conformal system, whose Hamiltonian is `H = p_r^2/2 + \mathcal{I}/(2 r^2)`.

        EXAMPLES::

            sage: from sage_conformal import SphericalMechanics
            sage: phi, p = var("phi p")
            sage: SphericalMechanics(p^2, [phi], [p]).conformal()
            Conformal mechanics with H = 1/2*p_r^2 + 1/2*p^2/r^2
        """
        from .conformal import ConformalMechanics

        return ConformalMechanics._of(self._space, self._further_parameters())

    def spherical(self) -> SphericalMechanics:
        r"""
        Return the spherical system, whose Hamiltonian is the Casimir `\mathcal{I}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B3").spherical()
            Spherical part of the Calogero model of type B3
        """
        from .spherical import SphericalMechanics

        return SphericalMechanics._of(self._space, self._further_parameters())

    def quantum(self, hbar: Any = None) -> Any:
        r"""
        Return this system as an algebra of differential operators. By default `\hbar` is the symbol
        ``hbar``.

        It must be a Calogero model, or have a constant kinetic term and a scalar potential. See
        :class:`~sage_conformal.quantum.QuantumConformalMechanics`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").quantum().spherical().energy(3)
            6*(3*g + 2*hbar)*(2*g + hbar)
        """
        from ..quantum.system import quantised, system_on

        if self._radial_potential is not None:
            raise NotImplementedError(
                "a radial potential is not quantised; use conformal().quantum(), and add the "
                "potential to its hamiltonian()"
            )
        return system_on(quantised(self._space, hbar), self._family)

    def _calogero(self, what: str) -> CalogeroModel:
        if not isinstance(self._space.model, CalogeroModel):
            raise ValueError(f"only a model from models.calogero has {what}")
        return self._space.model

    # Elements

    def _element(self, observable: Observable) -> PhaseSpaceFunction:
        """Return an element of this system, extended by the parameters that it lacks."""
        system = self._extended(observable.new_parameters)
        return system.element_class(system, observable)

    def _extended(self, parameters: frozenset[Variable]) -> Any:
        if parameters <= self._new_parameters:
            return self
        potential, new = self._radial_potential, by_name(parameters)
        kept = [v for v in self._new_parameters if v.name not in new]
        if potential is None:
            return self._of(self._space, parameters.union(kept))
        return self._of(self._space, parameters.union(kept, potential.parameters), potential)

    def _further_parameters(self) -> frozenset[Variable]:
        """Return those that the Hamiltonian lacks."""
        return self._new_parameters - self._space.generator(self._family).new_parameters

    def _described(self, text: str) -> str:
        names = ", ".join(sorted(variable.name for variable in self._further_parameters()))
        positive = ", ".join(declared_names(self._scope.variables))
        return (
            text + f", extended by {names}" * bool(names) + f", for {positive} > 0" * bool(positive)
        )

    def _fitting(self, observable: Observable) -> PhaseSpaceFunction:
        """Return an element of this system if it can be one, and else of the conformal one."""
        fits = self._family != "I" or is_angular(observable)
        return (self if fits else self.conformal())._element(observable)

    def _integrals(self, finding: Finding) -> Integrals:
        certificate = RankCertificate(*finding.witness) if finding.witness else None
        elements = map(self._element, finding.observables)
        return Integrals(
            elements, finding.statement, finding.is_complete, certificate, finding.origins
        )

    def _search(self, extra_degree: Any) -> Search:
        extra = read_integer(extra_degree, "extra_degree")
        check_limit("exponent", extra, "the extra degree {}")
        return Search(self._space, extra)

    def _found(self, basis: Basis) -> Integrals:
        bound, count, certificate = basis.bound, len(basis.observables), None
        if bound is not None and bound.has_every_region:
            spin = QQ((basis.two_s, 2))
            certificate = BoundCertificate(
                self,
                spin,
                basis.order,
                count,
                bound.counts[-1],
                bound.points,
                bound.prime,
                bound.depth,
            )
        statement = basis_statement(self._space, self._family, basis)
        elements = map(self._element, basis.observables)
        return Integrals(elements, statement, basis.is_complete, certificate)

    def _special_parameters(self, two_s: int, order: int) -> SpecialParameters:
        loci = special_loci(self._space, two_s, order)
        proved = [
            SpecialCase(
                locus.equations,
                {v.symbol: value for v, value in locus.values.items()},
                self._of(locus.space)._found(locus.basis),
            )
            for locus in loci.proved
        ]
        statement = loci_statement(self._family, loci)
        return SpecialParameters(self, proved, loci.candidates, statement, loci.is_complete)

    def _discovery(self, order: Any = None) -> Discovery | None:
        """Return the integrals of all spins, unless the catalog has them and no order is given."""
        if order is None and self._space.model.name is not None:
            return None
        system = self.conformal()._of(self._space)
        return system._discovered(None if order is None else read_order(order), astuple(limits))

    @cached_method
    def _discovered(self, order: int | None, _limits: tuple[int, ...]) -> Discovery:
        """How far a search goes depends on the limits, so those are part of the cache's key."""
        return discovered(self._space, order)

    def _from_integrals_of_h(self, choose: Callable[..., Finding], integrals: Any) -> Integrals:
        """By default they are those of the catalog, or of a search."""
        if integrals is not None:
            return self._integrals(choose(self._space, self.conformal()._observables(integrals)))
        found = self._discovery()
        finding = choose(self._space, found and found.sources)
        finding.statement += f" {self._search_statement(found)}" if found else ""
        return self._integrals(finding)

    def _search_statement(self, found: Discovery) -> str:
        if self._radial_potential is None:
            return found.statement + found.advice
        return (
            f"Built on the conformal system's integrals. {found.statement[:-1]} for that "
            f"system.{found.advice}"
        )

    def _named_integrals(self, named: Mapping[str, Observable], found: Discovery | None) -> Any:
        elements = {name: self._element(f) for name, f in named.items()}
        if found is None:
            return elements
        is_complete = found.is_complete and self._radial_potential is None
        return NamedIntegrals(elements, found.order, self._search_statement(found), is_complete)

    def _check_same_system(self, other: MechanicalSystem) -> None:
        if other._space not in self._space.twins:
            is_variant = self._space.chart.has_points_of(other._space.chart)
            advice = "; convert one with F.subs(...) or M(F)" if is_variant else ""
            raise TypeError(
                f"these are elements of two different systems: {self}, and {other}{advice}"
            )

    def _observable(self, value: Any) -> Observable:
        """Return whatever stands for a function on the whole phase space as an observable."""
        space = self._space
        if isinstance(value, PhaseSpaceFunction):
            self._check_same_system(value.parent())
            return self._adopted(value._observable)
        if isinstance(value, (Integer, Rational)) or type(value) is int:
            return space.constant(to_flint(value))
        if isinstance(value, MPolynomial) and space.model.angular_ring.holds(value):
            return space.model.angular_ring.observable(value)
        if isinstance(value, Factorization):
            return self._observable(value.value())
        if isinstance(value, (Matrix, Vector)):
            raise TypeError("expected one function; for the entries of an array, use apply_map")
        if value is SR.an_element():  # Sage tries this when it looks for an action
            raise ValueError("to multiply a matrix by an expression, convert that first: M(c) * A")
        return read_observable(space, *self._formula(value))

    def _adopted(self, observable: Observable) -> Observable:
        """Return it in this spelling of its system, and with the signs that are known here."""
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
        """Coercion needs an element of this very parent; a call, or arithmetic, extends it."""
        if isinstance(value, PhaseSpaceFunction) and value._is_from_variant_of(self._space):
            observable = read_observable(self._space, *self._formula(value))
            for lost in by_name(observable.new_parameters).keys() & by_name(
                value._space.parameters
            ):
                raise ValueError(f"{lost} is no parameter of the {self}; set it with subs")
            return self.element_class(self, observable)
        return self.element_class(self, self._observable(value))

    def __call__(self, *arguments: Any, **keywords: Any) -> PhaseSpaceFunction:
        element = Parent.__call__(self, *arguments, **keywords)
        is_own = element._observable.new_parameters <= self._new_parameters
        return element if is_own else self._element(element._observable)

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, MechanicalSystem):
            return (
                other._space in self._space.twins
                and self._holds_functions_of(other)
                and all(map(self._holds_parameter, other._new_parameters))
            )
        if isinstance(other, type):
            return issubclass(other, Number)
        return other is SR or (
            other in CommutativeRings()
            and SR.has_coerce_map_from(other)
            and not other.characteristic()
        )

    def _holds_parameter(self, variable: Variable) -> bool:
        """A function of a parameter of any sign restricts to its positive values."""
        return not self._new_parameters.isdisjoint(
            [variable, Variable(variable.name, positive=True)]
        )

    def _holds_functions_of(self, other: MechanicalSystem) -> bool:
        """Coercion goes from the spherical system to the conformal one, and on to a radial one."""
        return other._family in ("I", self._family) or (
            other._family == "H" and self._family != "I"
        )

    def _pushout_(self, other: Any) -> Any:
        """Return the system that holds the elements of both, if they share their phase space."""
        if isinstance(other, MechanicalSystem) and other._space in self._space.twins:
            for larger, smaller in ((self, other), (other, self)):
                if larger._holds_functions_of(smaller):
                    larger = larger._with_positive(declared_names(smaller._new_parameters))
                    new = filterfalse(larger._holds_parameter, smaller._new_parameters)
                    return larger._extended(frozenset(new))
        return None

    def _test_poisson_bracket(self, **options: Any) -> None:
        """Check antisymmetry, the Leibniz rule and the Jacobi identity."""
        tester = self._tester(**options)
        elements = list(tester.some_elements())
        for a, b, c in zip(
            elements, elements[1:] + elements, elements[2:] + elements * 2, strict=False
        ):
            tester.assertEqual(a.bracket(b), -b.bracket(a))
            tester.assertEqual(a.bracket(b * c), a.bracket(b) * c + b * a.bracket(c))
            tester.assertEqual(
                a.bracket(b.bracket(c)), a.bracket(b).bracket(c) + b.bracket(a.bracket(c))
            )

    def _test_conformal_algebra(self, **options: Any) -> None:
        """Check so(1,2), and that I is its Casimir."""
        tester, system = self._tester(**options), self.conformal()
        H, D, K = system.hamiltonian(), system.dilatation(), system.boost()
        tester.assertEqual(H.bracket(D), 2 * H)
        tester.assertEqual(K.bracket(D), -2 * K)
        tester.assertEqual(H.bracket(K), D)
        tester.assertEqual(system.casimir(), 4 * K * H - D**2)

    # The system

    def _symbols(self, variables: Iterable[Any]) -> tuple[Any, ...]:
        skipped = self._space.chart.radial_variables if self._family == "I" else ()
        return tuple(v.symbol for v in variables if v not in skipped)

    def coordinates(self) -> tuple[Any, ...]:
        r"""
        Return the coordinates in which the system was defined, as symbolic variables.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").coordinates()
            (x1, x2, x3)
        """
        return self._symbols(self._space.chart.coordinates)

    def momenta(self) -> tuple[Any, ...]:
        r"""
        Return the momenta, as symbolic variables.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.ttw(2).spherical().momenta()
            (p_phi,)
        """
        return self._symbols(self._space.chart.momenta)

    def parameters(self) -> tuple[Any, ...]:
        r"""
        Return the symbolic couplings and other parameters.

        A new symbol in an expression is a further one, of a system that extends this.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("F4").parameters()
            (g_short, g_long)
            sage: M = models.calogero("A2"); omega = var("omega")
            sage: (M.hamiltonian() + omega^2*M.boost()).parent().parameters()
            (g, omega)
        """
        return tuple(v.symbol for v in self._scope.parameters)

    def internal_variables(self) -> tuple[Any, ...]:
        r"""
        Return the variables that have brackets but are neither coordinates nor momenta.

        EXAMPLES::

            sage: from sage_conformal import ConformalMechanics
            sage: x, p, a, b, c = var("x p a b c")
            sage: spin = {(a, b): c, (b, c): a, (c, a): b}
            sage: ConformalMechanics(p^2/2 + c^2/x^2, [x], [p], spin).internal_variables()
            (a, b, c)
        """
        return tuple(v.symbol for v in self._space.chart.internal_variables)

    def hamiltonian(self) -> PhaseSpaceFunction:
        r"""
        Return `H` for a conformal system, `\mathcal{I}` for a spherical one, and the whole energy
        in a radial potential.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian()
            1/2*p^2 + 1/2*g^2/x^2
        """
        return self._element(self._space.generator(self._family))

    def bracket(self, left: Any, right: Any) -> PhaseSpaceFunction:
        r"""
        Return the Poisson bracket, with the convention `\{p, x\} = 1`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.bracket(M.hamiltonian(), M.boost())
            p*x
        """
        return self._fitting(self._observable(left)).bracket(self._fitting(self._observable(right)))

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Return the system in which some parameters have values, given as for Sage's ``subs``.

        A value is a number or an expression in parameters, old or new. In a Calogero model
        ``g`` stands for all the couplings, as in the constructor. A key such as ``V(u)`` defines
        an unknown function.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B3").subs(g_long=1/2)
            Calogero model of type B3 with g_long = 1/2
            sage: models.conformal_particle().subs(var("g") == 0).hamiltonian()
            1/2*p^2
        """
        found = read_substitutions(self._scope, substitutions, values)
        if found.others:
            key, value = next(iter(found.others.items()))
            raise ValueError(
                f"{key} = {value} does not set a parameter to a constant; substitute in an "
                "element, as in hamiltonian().subs(...), to get an expression"
            )
        return self._specialized(Specialization(self._space, found.parameters))

    substitute = subs

    def _specialized(self, specialization: Specialization) -> Any:
        return self._of(specialization.target, self._kept_parameters(specialization))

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

    @predicate
    def is_integral(self, function: Any, timeout: Any = None) -> bool:
        r"""
        Return whether ``function`` commutes with the Hamiltonian, at all real points and
        for all values of the parameters. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.is_integral(M.momenta()[0]), M.is_integral(M.boost())
            (True, False)
        """
        with time_limit(timeout):
            return commutes(self._observable(function), self._family)

    def trajectory(
        self,
        /,
        *start: Any,
        duration: Any = 1,
        samples: Any = 1000,
        timeout: Any = None,
        **parameters: Any,
    ) -> Trajectory:
        r"""
        Integrate the equations of motion numerically from ``x, p``, a point as for
        :meth:`~sage_conformal.PhaseSpaceFunction.evaluate`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B2").trajectory((3, 1), (0, 1), duration=2, g_short=1, g_long=1)
            Trajectory of H at 1000 times from 0 to 2
            sage: models.calogero("D3").spherical().trajectory((1, 0.4), (0, 1), duration=0.1, g=1)
            Trajectory of I at 1000 times from 0 to 0.1
        """
        count = read_integer(samples, "the number of samples", 2)
        if timeout is not None and "timeout" in by_name(self._scope.parameters):
            parameters, timeout = {**parameters, "timeout": timeout}, None
        with time_limit(timeout):
            motion = integrate(
                self._scope, start, parameters, float(duration), count, self._radial_potential
            )
        return Trajectory(self, *motion)

    # Algebra among elements

    def _observables(self, functions: Any) -> list[Observable]:
        given = functions.values() if isinstance(functions, Mapping) else as_list(functions)
        elements = [self.conformal()._element(self._observable(function)) for function in given]
        names = doubly_signed({v for F in elements for v in F._observable.new_parameters})
        return [self(F._with_positive(names))._observable for F in elements]

    def _named(self, functions: Any) -> tuple[list[str], list[Observable]]:
        """Return the keys, or else F1, F2, ..., and the observables."""
        observables = self._observables(functions)
        if isinstance(functions, Mapping):
            return list(map(str, functions)), observables
        return [f"F{i + 1}" for i in range(len(observables))], observables

    def rank(self, functions: Any, timeout: Any = None) -> Rank:
        r"""
        Return how many of ``functions`` are functionally independent.

        The Jacobian at a point proves a lower bound, for generic parameters. If nothing
        proves it to be the upper bound too, the result says so.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.rank(M.liouville_integrals() + M.wojciechowski_integrals())
            5
        """
        with time_limit(timeout):
            observables = self._observables(functions)
            witness, is_proved = certified_rank(self._space, observables, self._family)
            return Rank(RankCertificate(*witness), is_proved)

    def relations(self, functions: Any, max_weight: Any = None, timeout: Any = 60) -> RelationIdeal:
        r"""
        Return the ideal of algebraic relations among ``functions``, a dictionary by name.

        The ring has those names and the parameters as variables. Each weighs its order, unless only
        other weights, such as those that count the coordinates too, make them all homogeneous.
        Every relation is proved, and completeness refers to all those with complex
        coefficients. The search stops when the ideal is proved complete, at ``max_weight``, or
        after ``timeout`` seconds (``None`` for no limit); the result says up to which weight it
        is complete.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.relations({"H": M.hamiltonian(), "D": M.dilatation(), "K": M.boost()})
            Ideal (-1/4*D^2 + H*K - 1/4*g^2) of Multivariate Polynomial Ring in H, D, K, g
            over Rational Field (proved complete)
        """
        deadline = Deadline(read_seconds(timeout))
        keys, observables = self._named(functions)
        names = ring_names(keys, observables)
        bound = None if max_weight is None else read_integer(max_weight, "max_weight")
        return RelationIdeal(names, find_relations(self._space, observables, bound, deadline))

    def express(
        self, function: Any, generators: Any, max_weight: Any = None, timeout: Any = None
    ) -> Any:
        r"""
        Return ``function`` as a polynomial in ``generators`` and the parameters.

        If there is none with complex coefficients, :class:`~sage_conformal.NotPolynomialError`
        is raised. That answer is final if some weighting of the variables makes all the functions
        homogeneous, and the generators positive. Otherwise it holds, and says so, up to
        ``max_weight``: by default, as far past the weight of ``function`` as is quick.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: H, I3 = M.hamiltonian(), M.liouville_integrals()[1]
            sage: M.express(I3.bracket(M.casimir().bracket(I3)), {"H": H, "I3": I3})
            -24*H^3 + 18*I3^2
            sage: M = models.free_particle(2); x, y = M.coordinates()
            sage: M.express(x^2 + y^2, [x + y, x*y])
            F1^2 - 2*F2
        """
        with time_limit(timeout):
            keys, observables = self._named(generators)
            *observables, target = self._observables(
                [*map(self._element, observables), self(function)]
            )
            names = ring_names(keys, [*observables, target])
            monomials = Monomials(self._space, observables, [target])
            bound = None if max_weight is None else read_integer(max_weight, "max_weight")
            polynomial, searched = express(monomials, target, bound)
            if polynomial is None:
                limit = (
                    ""
                    if searched is None
                    else f" of weight at most {searched}; raise max_weight to search further"
                )
                raise NotPolynomialError(
                    f"the function is not a polynomial in {', '.join(names)}{limit}"
                )
            return sage_polynomials(names, monomials.weights, [polynomial])[1][0]

    def _closed_algebra(
        self, generators: Any, max_order: float | None, timeout: Any
    ) -> SymmetryAlgebra:
        """Without ``generators``, start from the known ones."""
        if names_infinity(generators):
            raise TypeError("the first argument is the generators; write max_order=Infinity")

        def candidates() -> tuple[list[str], list[Observable], str | int]:
            if generators is not None:
                return *self._named(generators), "given"
            known = self.known_integrals()
            while len(known) > _MOST_SEARCHED and getattr(known, "order", 0) > 1:
                known = self.known_integrals(known.order - 1)
            keys, observables = self._named(known)
            scope = "known" if self._radial_potential else getattr(known, "order", "known")
            return unused_names(keys, observables), observables, scope

        deadline = Deadline(read_seconds(timeout))
        algebra = generated_algebra(self._space, self._family, candidates, max_order, deadline)
        return SymmetryAlgebra(self, algebra)

"""The phase space of a Hamiltonian that a user wrote down."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy

from .._algebra.branches import vanishes
from .._algebra.calculus import dot
from .._algebra.domain import Domain
from .._algebra.grading import Grading
from .._algebra.matrices import solve
from .._algebra.normal_form import ONE, ZERO, NormalForm, total
from .._algebra.poisson import Pair, PoissonStructure
from .._algebra.reading import Reader
from .._algebra.scalars import Arrays, Exact, real_if_close
from .._algebra.substitution import Substitution, renormalized
from .._algebra.symbols import Cosine, Sine, Symbol, Variable
from .._algebra.writing import abbreviated
from .._observables.decisions import is_angular
from .._observables.nodes import ANGULAR, Expanded, Observable
from .._spaces.phase_space import PhaseSpace, Vector, unique_space, unused_variable
from .._spaces.spherical_coordinates import orthonormal_frame
from .definition import Definition, by_name


def typed_space(definition: Definition) -> TypedSpace:
    """Return the one space of all the definitions that describe this system."""
    read = Reader(angles={*definition.coordinates, *definition.internal_variables})
    hamiltonian = read(definition.hamiltonian)
    given: dict[Pair, NormalForm] = {}
    for a, b, expression in definition.brackets:
        pair, value = _ordered(a, b, read(expression))
        if given.setdefault(pair, value) != value or (a == b and value):
            raise ValueError(f"the bracket of {a.name} and {b.name} is not antisymmetric")
    table = dict(
        _ordered(p, x, ONE) for p, x in zip(definition.momenta, definition.coordinates, strict=True)
    )
    table.update(given)
    key = (
        definition.is_spherical,
        hamiltonian.key(),
        definition.coordinates,
        definition.momenta,
        definition.internal_variables,
        frozenset((pair, value.key()) for pair, value in table.items() if value),
        definition.name,
    )
    return unique_space(key, lambda: TypedSpace(definition, hamiltonian, table))


def _ordered(a: Variable, b: Variable, value: NormalForm) -> tuple[Pair, NormalForm]:
    return ((a, b), value) if a.key <= b.key else ((b, a), -value)


class TypedSpace(PhaseSpace):
    def __init__(
        self, definition: Definition, hamiltonian: NormalForm, table: dict[Pair, NormalForm]
    ) -> None:
        self.definition = definition
        self.name = definition.name
        self.coordinates, self.momenta = definition.coordinates, definition.momenta
        self.internal_variables = definition.internal_variables
        typed = (definition.hamiltonian, *(value for _, _, value in definition.brackets))
        used = {Variable(str(symbol)) for expression in typed for symbol in expression.variables()}
        self.parameters = by_name(
            used.difference(self.coordinates, self.momenta, self.internal_variables)
        )
        formula = definition.hamiltonian
        if definition.is_spherical:
            taken = {
                v.name for v in (*used, *self.coordinates, *self.momenta, *self.internal_variables)
            }
            r, p_r = unused_variable("r", taken), unused_variable("p_r", taken)
            self.coordinates, self.momenta = (r, *self.coordinates), (p_r, *self.momenta)
            table = {**table, (p_r, r): ONE}
            hamiltonian = (NormalForm.of(p_r) ** 2 + hamiltonian / NormalForm.of(r) ** 2) / 2
            formula = p_r.symbol**2 / 2 + formula / (2 * r.symbol**2)
        self.variables = (*self.coordinates, *self.momenta, *self.internal_variables)
        self.symbols = {v.name: NormalForm.of(v) for v in (*self.variables, *self.parameters)}
        self.structure = PoissonStructure(table)
        for triple, remainder in self.structure.jacobi_failures():
            if vanishes(remainder, self.domain):
                continue
            names = ", ".join(variable.name for variable in triple)
            raise ValueError(
                f"the brackets break the Jacobi identity for {names}: the remainder is "
                f"{self._show(remainder)}"
            )
        self._find_conformal_algebra(hamiltonian)
        self.hamiltonian.formula = lambda: formula
        if definition.is_spherical:
            self.casimir.formula = lambda: definition.hamiltonian

    def _show(self, function: NormalForm) -> str:
        return abbreviated(self.write(function))

    def _in_domain(self, function: NormalForm) -> NormalForm:
        """Take the roots again, now that the radius is known to be positive."""
        if not any(root.radicand.variables() & self.domain.positive for root in function.roots()):
            return function
        return renormalized(function, self.domain)

    def _find_conformal_algebra(self, typed: NormalForm) -> None:
        failures = []
        for radial_index, metric, boost in self._candidate_boosts(typed):
            self.radial_index, self._metric = radial_index, metric
            positive = [] if radial_index is None else [self.coordinates[radial_index]]
            self.domain = Domain(frozenset(positive))
            hamiltonian = self._in_domain(typed)
            dilatation = self.bracket(hamiltonian, boost)
            remainders = (
                ("{K, D} + 2 K", self.bracket(boost, dilatation) + boost * 2),
                ("{H, D} - 2 H", self.bracket(hamiltonian, dilatation) - hamiltonian * 2),
            )
            failure = next(
                ((law, f, boost) for law, f in remainders if not vanishes(f, self.domain)), None
            )
            if failure is None:
                break
            failures.append(failure)
        else:
            law, remainder, boost = min(failures, key=lambda failure: failure[0].startswith("{K"))
            raise ValueError(
                f"the Hamiltonian is not conformal: with K = {self._show(boost)} and "
                f"D = {{H, K}}, the remainder {law} is {self._show(remainder)}"
            )
        self.structure = PoissonStructure(
            {pair: self._in_domain(value) for pair, value in self.structure.table.items()}
        )
        radius = self.domain.sqrt(boost * 2)
        casimir = boost * hamiltonian * 4 - dilatation**2
        (
            self.hamiltonian,
            self.dilatation,
            self.boost,
            self.casimir,
            self.radius,
            self.radial_momentum,
        ) = (
            Expanded(self, f)
            for f in (hamiltonian, dilatation, boost, casimir, radius, dilatation / radius)
        )
        self._record_conformal_algebra()

    def _candidate_boosts(
        self, hamiltonian: NormalForm
    ) -> Iterator[tuple[int | None, list[list[NormalForm]], NormalForm]]:
        """Yield a radial index, a mass matrix and K: for Cartesian, then polar coordinates."""
        x = [NormalForm.of(variable) for variable in self.coordinates]
        identity = [[NormalForm.of(int(a is b)) for b in x] for a in x]
        velocities = [hamiltonian.derivative(p) for p in self.momenta]
        kinetic = [[velocity.derivative(p) for p in self.momenta] for velocity in velocities]
        if not self.definition.is_spherical:
            masses = identity
            if all(self.is_constant(entry) for row in kinetic for entry in row):
                with suppress(ZeroDivisionError):
                    masses = solve(kinetic, identity)
            yield None, masses, dot(x, [dot(row, x) for row in masses]) / 2
        for index, coordinate in enumerate(x):
            if (inverse_mass := kinetic[index][index]) and self.is_constant(inverse_mass):
                yield index, identity, coordinate**2 / (inverse_mass * 2)

    @cached_property
    def is_separated(self) -> bool:  # type: ignore[override]
        pairs = list(zip(self.momenta, self.coordinates, strict=True))
        scaled = pairs if self.radial_index is None else [pairs[self.radial_index]]
        dilatation, boost = self.expand(self.dilatation), self.expand(self.boost)
        return dilatation == total(NormalForm.of(p) * NormalForm.of(x) for p, x in scaled) and all(
            self.bracket(generator, f) == self.canonical_structure.bracket(generator, f)
            for generator in (dilatation, boost)
            for f in map(NormalForm.of, self.variables)
        )

    def specialized(self, values: Mapping[Variable, Any]) -> PhaseSpace:
        return typed_space(self.definition.specialized(values))

    def encode(self) -> dict[str, Any]:
        return self.definition.encode()

    def has_radial_variables(self, function: NormalForm) -> bool:
        return self.definition.is_spherical

    def velocity_field(
        self, is_angular: bool, parameters: Mapping[str, Any]
    ) -> Callable[[Any], Any]:
        generator, scalars = self.expand(self.casimir if is_angular else self.hamiltonian), Arrays()
        rates = [self.bracket(generator, NormalForm.of(variable)) for variable in self.variables]
        fixed = {Variable(name): numpy.asarray(value + 0.0) for name, value in parameters.items()}

        def field(state: Any) -> Any:
            substitute = Substitution(
                scalars, {**fixed, **dict(zip(self.variables, state, strict=True))}.__getitem__
            )
            return real_if_close(numpy.array([substitute(rate) for rate in rates]))

        return field

    def walls(self) -> list[NormalForm]:
        casimir = self.expand(self.casimir)
        factors = [
            NormalForm(casimir.ring, factor) for factor, _ in casimir.denominator.factor()[1]
        ]
        return [f for f in factors if (f / self.expand(self.boost)).rational() is None]

    def known_integrals(self) -> dict[str, Observable]:
        found: dict[str, Observable] = {}
        for name, expression in self.definition.integrals:
            found[name] = Expanded(self, self.reader(expression))
            found[name].formula = lambda expression=expression: expression
        return found

    @cached_property
    def weight_grading(self) -> Grading:
        """A parameter weighs what the terms of I with its highest power lack of order 2."""
        weights = {**self.order_grading.weights, **dict.fromkeys(self.internal_variables, 1)}
        known, casimir = Grading(dict(weights)), self.expand(self.casimir)
        for parameter in self.parameters:
            monomial, coefficient = max(
                casimir.collect(parameter.__eq__) or [(ONE, ONE)],
                key=lambda pair: pair[0].numerator.total_degree(),
            )
            exponent = int(monomial.numerator.total_degree())
            weights[parameter] = (
                max((2 - int(known.degree(coefficient))) // exponent, 1) if exponent else 1
            )
        return Grading(weights)

    def frame(self) -> tuple[list[Vector], list[Vector]]:
        size = range(len(self.coordinates))
        return orthonormal_frame(
            [[ONE if i == j else ZERO for j in size] for i in size], self._metric
        )

    # The ring over the angular variables: the user's own on the unit sphere at p_r = 0,
    # sines and cosines, and the reciprocals of the factors of I's denominator.

    @cached_property
    def _restriction(self) -> tuple[Substitution, dict[Variable, NormalForm]]:
        """The map onto that ring, and the angular function that each generator stands for."""
        if not self.is_separated:
            raise ValueError(
                f"D = {self._show(self.expand(self.dilatation))} moves more than the radius, so "
                "the coordinates of this system give no angular variables"
            )
        radius, radial_momentum = self.expand(self.radius), self.expand(self.radial_momentum)
        images: dict[Symbol, NormalForm] = {}
        meanings: dict[Variable, NormalForm] = {}

        def add(name: str, generator: Symbol, meaning: NormalForm) -> None:
            variable = unused_variable(name, {*self.symbols, *(v.name for v in meanings)})
            images[generator], meanings[variable] = NormalForm.of(variable), meaning

        if self.radial_index is None:
            x = [NormalForm.of(variable) for variable in self.coordinates]
            for variable, position in zip(self.coordinates, x, strict=True):
                add(f"{variable.name}_hat", variable, position / radius)
            for variable, row in zip(self.momenta, self._metric, strict=True):
                add(
                    f"{variable.name}_hat",
                    variable,
                    NormalForm.of(variable) * radius - dot(row, x) * radial_momentum,
                )
            if len(roots := [g for g in radius.roots() if not self.is_constant(g.radicand)]) == 1:
                images[roots[0]] = NormalForm.of(roots[0]) / radius
            plain = list(self.internal_variables)
        else:
            radial = self.coordinates[self.radial_index], self.momenta[self.radial_index]
            levels = self.expand(self.casimir).trimmed().ring.levels
            for angle, level in levels.items():
                for name, kind in (("cos", Cosine), ("sin", Sine)):
                    generator = kind(angle, level)
                    add(
                        f"{name}_{angle.name}" + f"_over_{level}" * (level > 1),
                        generator,
                        NormalForm.of(generator),
                    )
            plain = [v for v in self.variables if v not in (*radial, *levels)]
        meanings.update((v, NormalForm.of(v)) for v in (*plain, *self.parameters))
        return Substitution(Exact(), NormalForm.of, images), meanings

    @cached_property
    def _walls(self) -> dict[Variable, NormalForm]:
        """The irreducible factors of I's denominator, by the name of their reciprocal."""
        radius = self.expand(self.radius)
        return {
            unused_variable(f"inverse{i}", self.symbols): wall
            for i, wall in enumerate(self.walls(), 1)
            if is_angular(Expanded(self, wall * radius ** int(self.spin_grading.degree(wall))))
        }

    def angular_ring(self) -> dict[Variable, Observable]:
        meanings = dict(self._restriction[1])
        for variable, wall in self._walls.items():
            meanings[variable] = (
                self.expand(self.radius) ** -int(self.spin_grading.degree(wall)) / wall
            )
        return {v: Expanded(self, f).known_to(ANGULAR) for v, f in meanings.items()}

    def simple_angular_functions(self) -> list[Observable]:
        return list(self.angular_ring().values())[:2] if self.is_separated else []

    def in_angular_ring(self, observable: Observable) -> NormalForm:
        function = self.expand(observable)
        levels = self.expand(self.casimir).trimmed().ring.levels
        for angle, level in levels.items():
            function = function.refined(angle, level)
        result, denominator = function.parts()
        reciprocals = [(NormalForm.of(v), wall) for v, wall in self._walls.items()]
        for reciprocal, factor in (*reciprocals, (ONE, self.expand(self.boost) * 2)):
            while (
                denominator.rational() is None
                and (quotient := denominator / factor).denominator.is_one()
            ):
                result, denominator = result * reciprocal, quotient
        return self._restriction[0](result / denominator)

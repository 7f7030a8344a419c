"""The phase space of a Calogero model, with its two charts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from math import comb
from typing import Any
from weakref import ref

import numpy
from flint import fmpq

from .._algebra.calculus import add_up, dot
from .._algebra.domain import Domain
from .._algebra.encoding import encode_function
from .._algebra.grading import Grading
from .._algebra.monomials import count_by_weight
from .._algebra.normal_form import NormalForm
from .._algebra.numbers import to_sage
from .._algebra.poisson import PoissonStructure
from .._algebra.products import TERM_BYTES
from .._algebra.reading import Reader
from .._algebra.scalars import Arrays, Balls, Exact, Expressions, UnluckyPoint, real_if_close
from .._algebra.substitution import replacing
from .._algebra.symbols import Root, Symbol, Variable
from .._algebra.writing import to_symbolic
from .._limits import check_memory
from .._numerics.values import constants_at
from .._observables.interpreter import graph, order_bound
from .._observables.nodes import (
    ANGULAR,
    SPHERICAL_INTEGRAL,
    Bracket,
    Expanded,
    Observable,
    Primitive,
    SquareRoot,
)
from .._observables.points import Point, RootChoice
from .._reflection.group import Group
from .._reflection.root_systems import TETRAHEDRON
from .._spaces.assumptions import check_values
from .._spaces.phase_space import PhaseSpace, Vector, unique_space, unused_variable
from .._spaces.spherical_coordinates import orthonormal_frame
from .dunkl import DunklSum
from .motion import velocity_field
from .orbit_chart import RADIAL_MOMENTUM, RADIUS, InvariantGeometry, geometry
from .primitives import Casimir, LiouvilleMultiplet

_STILL_WORKS = (
    ". Without expanding, it still has its order and spin, exact values and gradients at "
    "points, arithmetic, brackets and ranks"
)
#: Cartesian functions up to this many terms move to the orbit chart when they meet it.
_CONVERTED_TERMS = 300
#: A Cartesian form estimated at up to this many terms is found just to print it.
_QUICK_TERMS = 500


def calogero_space(group: Group, couplings: Sequence[NormalForm]) -> CalogeroSpace:
    return unique_space(
        (group, *(g.key() for g in couplings)), lambda: CalogeroSpace(group, couplings)
    )


class CalogeroSpace(PhaseSpace):
    """Invariant functions are expanded in the orbit chart, all others in Cartesian coordinates."""

    defers = True

    def __init__(self, group: Group, couplings: Sequence[NormalForm]) -> None:
        self.group, self.couplings = group, list(couplings)
        used = (sorted(g.variables(), key=lambda v: v.name) for g in couplings)
        self.parameters = tuple(dict.fromkeys(v for variables in used for v in variables))
        taken = {v.name for v in self.parameters}
        self.coordinates, self.momenta = (
            tuple(unused_variable(f"{letter}{i + 1}", taken) for i in range(group.dimension))
            for letter in "xp"
        )
        self.variables = tuple(
            v[i] for v in (self.coordinates, self.momenta) for i in group.independent
        )
        r, p_r = NormalForm.of(RADIUS), NormalForm.of(RADIAL_MOMENTUM)
        self.radius, self.radial_momentum, self.dilatation, self.boost = (
            Expanded(self, function) for function in (r, p_r, r * p_r, r**2 / 2)
        )
        self.casimir = Casimir(self)
        self.hamiltonian = self.casimir * Expanded(self, r**-2 / 2) + Expanded(self, p_r**2 / 2)
        self._record_conformal_algebra()
        self._record_formulas()
        self.multiplet = cache(lambda index: LiouvilleMultiplet(self, index))
        self.dunkl_sum = cache(lambda orbit, exponent: DunklSum(self, orbit, exponent))
        self._generic_memo: dict[Any, Any] = {}

    def _record_formulas(self) -> None:
        def product(left: Sequence[Variable], right: Sequence[Variable]) -> Any:
            return dot([v.symbol for v in left], [v.symbol for v in right])

        def potential() -> Any:
            return self.potential([v.symbol for v in x])

        x, p = self.coordinates, self.momenta
        self.radius.formula = lambda: product(x, x).sqrt()
        self.radial_momentum.formula = lambda: product(x, p) / product(x, x).sqrt()
        self.dilatation.formula = lambda: product(x, p)
        self.boost.formula = lambda: product(x, x) / 2
        self.hamiltonian.formula = lambda: product(p, p) / 2 + potential()
        self.casimir.formula = lambda: (
            product(x, x) * (product(p, p) + 2 * potential()) - product(x, p) ** 2
        )

    @property
    def geometry(self) -> InvariantGeometry:
        return geometry(self.group)

    @cached_property
    def name(self) -> str:  # type: ignore[override]
        group = self.group
        pairs = zip(group.coupling_names, self.couplings, strict=True)
        fixed = ", ".join(
            f"{name} = {to_symbolic(g)}" for name, g in pairs if g != NormalForm.of(Variable(name))
        )
        kind = f"{group.dimension} particles" if group.center_of_mass else f"type {group.name}"
        return f"Calogero model of {kind}" + f" with {fixed}" * bool(fixed)

    def encode(self) -> dict[str, Any]:
        return {
            "calogero": [list(factor) for factor in self.group.factors],
            "center_of_mass": self.group.center_of_mass,
            "couplings": [encode_function(coupling) for coupling in self.couplings],
        }

    def simple_angular_functions(self) -> list[Observable]:
        return self.multiplet(1).form.coefficients[:2] if self.group.rank > 1 else []

    def primitive(self, identity: Sequence[Any]) -> Observable:
        kind, *numbers = identity
        if kind == "liouville":
            return self.multiplet(numbers[0]).form.coefficients[numbers[1]]
        return self.dunkl_sum(*numbers) if kind == "dunkl" else self.casimir

    @cached_property
    def domain(self) -> Domain:  # type: ignore[override]
        real = frozenset([RADIAL_MOMENTUM, *self.geometry.coordinates])
        return Domain(frozenset([RADIUS]), real, ref(self))

    def chart_values(self, given: Callable[[Variable], Any]) -> Callable[[Variable], Any]:
        values = {variable: given(variable) for variable in (*self.variables, *self.parameters)}
        return Point(self, Balls(), values).substitute.generator

    def positive_functions(self) -> list[NormalForm]:
        """r, I and 2 H r^2. From rank 3 on, their zeros separate nothing."""
        if self.group.rank < 3 or not all(
            self.domain.is_real(g) and g.denominator.is_one() and not g.roots()
            for g in self.couplings
        ):
            return []
        r, casimir, dilatation = map(self.expand, (self.radius, self.casimir, self.dilatation))
        return [r, casimir, casimir + dilatation**2]

    def defining_functions(self) -> list[NormalForm]:
        return list(self.couplings)

    def numbers(self) -> set[Symbol]:
        return self.group.numbers | super().numbers()

    def shares_points_with(self, other: PhaseSpace) -> bool:
        return super().shares_points_with(other) and self.group is getattr(other, "group", None)

    def specialized(self, values: Mapping[Variable, Any]) -> PhaseSpace:
        images = {variable: Reader()(value) for variable, value in values.items()}
        for coupling in self.couplings:
            check_values(Expanded(self, coupling), images)
        return calogero_space(self.group, list(map(replacing(images), self.couplings)))

    def parameter_aliases(self) -> dict[str, list[Variable]]:
        """As in the constructor, ``g`` stands for all the couplings."""
        couplings = [v for v in self.parameters if v.name in self.group.coupling_names]
        return {"g": couplings} if couplings and Variable("g") not in self.parameters else {}

    def _weights(self, coordinate: int, momentum: int) -> dict[Variable, int]:
        return {
            **super()._weights(coordinate, momentum),
            RADIUS: coordinate,
            RADIAL_MOMENTUM: momentum,
        }

    @cached_property
    def order_grading(self) -> Grading:
        return Grading({**self._weights(0, 1), **dict.fromkeys(self.geometry.momenta, 1)})

    @cached_property
    def weight_grading(self) -> Grading:
        return Grading({**self.order_grading.weights, **dict.fromkeys(self.parameters, 1)})

    def has_homogeneous_primitives(self) -> bool:
        grading = self.weight_grading
        return all(
            not g or (grading.is_homogeneous(g) and grading.degree(g) == 1) for g in self.couplings
        )

    def has_real_primitives(self) -> bool:
        """They are even in each coupling."""
        return all(self.domain.is_real(g**2) for g in self.couplings)

    # The Cartesian chart

    @cached_property
    def _vectors(self) -> list[list[NormalForm]]:
        """All the coordinates, and all the momenta, in terms of the independent ones."""
        rank, functions = self.group.rank, [NormalForm.of(v) for v in self.variables]
        return [self.group.embed(part, Exact()) for part in (functions[:rank], functions[rank:])]

    @cached_property
    def symbols(self) -> dict[str, NormalForm]:  # type: ignore[override]
        variables = (*self.coordinates, *self.momenta, *self.parameters)
        functions = (*self._vectors[0], *self._vectors[1], *map(NormalForm.of, self.parameters))
        return {v.name: f for v, f in zip(variables, functions, strict=True)}

    @cached_property
    def structure(self) -> PoissonStructure:  # type: ignore[override]
        rank, number = self.group.rank, cache(NormalForm.of)
        return PoissonStructure(
            {
                (p, x): number(entry)
                for p, row in zip(self.variables[rank:], self.group.inverse_metric, strict=True)
                for x, entry in zip(self.variables, row, strict=False)
            }
        )

    @cached_property
    def _cartesian_radius(self) -> NormalForm:
        return self.domain.sqrt(dot(self._vectors[0], self._vectors[0]))

    def in_coordinates(self, observable: Observable) -> NormalForm:
        if observable is self.radius:
            return self._cartesian_radius
        self.check_writable(observable)
        point = _GenericPoint(
            self, Exact(), {v: NormalForm.of(v) for v in (*self.variables, *self.parameters)}
        )
        point.memo = self._generic_memo
        return point(observable)

    def _cartesian_terms(self, observable: Observable) -> int:
        """Estimate the size that the parts from the orbit chart have in Cartesian coordinates."""
        angular = {*self.geometry.coordinates, *self.geometry.momenta}
        orders = [
            order_bound(node)
            for node in graph(observable)
            if isinstance(node, Primitive)
            or (isinstance(node, Expanded) and node.expansion.variables() & angular)
        ]
        if not orders:
            return 0
        order, rank = int(max(*orders, order_bound(observable))), self.group.rank
        mirrors = sum(part.mirror_count(i) for part, _, i in self.group.orbits)
        degree = max(self.group.degrees) + order * mirrors * (order > 1)
        return comb(degree + rank - 1, rank - 1) * comb(order + rank, rank) // 4 + 1

    def check_writable(self, observable: Observable) -> None:
        check_memory(
            "the function in Cartesian coordinates",
            self._cartesian_terms(observable),
            8 * TERM_BYTES,
            _STILL_WORKS,
        )

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        nodes = graph(observable)
        if any(isinstance(node, Expanded) and len(node.expansion) > most_terms for node in nodes):
            return False
        return self._cartesian_terms(observable) <= _QUICK_TERMS

    def full_gradient(self, partials: list[NormalForm]) -> list[NormalForm]:
        group, scalars = self.group, Exact()
        halves = (partials[: group.rank], partials[group.rank :])
        return [
            entry for half in halves for entry in group.embed(group.raised(half, scalars), scalars)
        ]

    def frame(self) -> tuple[list[Vector], list[Vector]]:
        """For type A, the Jacobi coordinates; for A3, those of the paper."""
        rows = self.group.spanning_vectors()
        if self.group.name == "A3" and not self.group.center_of_mass:
            rows = [list(row) for row in zip(*TETRAHEDRON, strict=True)]
        return orthonormal_frame([[NormalForm.of(entry) for entry in row] for row in rows])

    def potential(self, positions: Sequence[Any]) -> Any:
        pairs = zip(self.group.orbits, self.couplings, strict=True)
        terms = (
            to_symbolic(g**2 / 2) * part.potential(i, positions[block], Expressions())
            for (part, block, i), g in pairs
        )
        return add_up(list(terms))

    def linear_form(self, function: NormalForm) -> Any:
        """Write a mirror's equation in all the coordinates, not only the independent ones."""
        if self.group.rank == self.group.dimension:
            return None
        for part, block, number in self.group.orbits:
            walls = part.walls(number, self._vectors[0][block], Exact())
            for index, wall in enumerate(walls):
                if wall.variables() == function.variables() and (
                    ratio := (function / wall).rational()
                ):
                    symbols = [v.symbol for v in self.coordinates[block]]
                    return part.walls(number, symbols, Expressions())[index] * to_sage(ratio)
        return None

    # The orbit chart

    def estimated_terms(self, observable: Observable) -> int:
        """Count the monomials that a polynomial integral of the largest order involved can have."""
        primitives = [node for node in graph(observable) if isinstance(node, Primitive)]
        order = int(max(map(order_bound, [observable, *primitives])))
        degrees, couplings = self.group.degrees[1:], max(len(self.parameters), 1)
        if not degrees:
            return 1
        mean = fmpq(sum(degrees), len(degrees))
        counts = count_by_weight(degrees, int(order * mean) + degrees[-1])
        parity = 2 if any(degree % 2 for degree in degrees) else 1
        return (
            sum(
                comb(j + len(degrees) - 1, j)
                * comb(order - j + couplings - 1, order - j)
                * sum(counts[: int(j * mean) + 1])
                for j in range(order + 1)
            )
            // parity
        )

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        return self.group.rank <= 4 and self.estimated_terms(observable) <= 20_000

    def expand(self, observable: Observable) -> NormalForm:
        if observable.expansion is None and not all(
            o.expansion is not None for o in observable.operands or [observable]
        ):
            check_memory(
                "the expansion", self.estimated_terms(observable), 4 * TERM_BYTES, _STILL_WORKS
            )
        return super().expand(observable)

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm:
        return (
            self.geometry.structure if _is_internal(left) or _is_internal(right) else self.structure
        ).bracket(left, right)

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]:
        cartesian = [i for i, f in enumerate(expansions) if self._is_cartesian(f)]
        internal = [i for i, f in enumerate(expansions) if _is_internal(f)] if cartesian else []
        if not internal:
            return expansions
        converted = list(expansions)
        is_radial = all(
            expansions[i].variables() <= {RADIUS, RADIAL_MOMENTUM, *self.parameters}
            for i in internal
        )
        if not is_radial and all(
            len(expansions[i]) <= _CONVERTED_TERMS and self._is_invariant(expansions[i])
            for i in cartesian
        ):
            for i in cartesian:
                converted[i] = self._to_orbit_chart(expansions[i])
        else:
            for i in internal:
                converted[i] = self.in_coordinates(observables[i])
        return converted

    def charts_for_roots(self, nodes: Sequence[Observable]) -> Iterator[RootChoice]:
        if not any(isinstance(n, Expanded) and self._is_cartesian(n.expansion) for n in nodes):
            yield RootChoice({}, self.expand)
        yield RootChoice({RADIUS: self._cartesian_radius}, self.in_coordinates)

    def parameter_derivative(self, function: NormalForm, parameter: Variable) -> NormalForm:
        """At fixed p, the momenta Q of the orbit chart change with the couplings."""
        result = function.derivative(parameter)
        if not function.variables().isdisjoint(self.geometry.momenta):
            rates = [g.derivative(parameter) for g in self.couplings]
            for momentum, shifts in zip(
                self.geometry.momenta, self.geometry.gauge_components, strict=True
            ):
                result -= function.derivative(momentum) * dot(shifts, rates)
        return result

    def has_radial_variables(self, function: NormalForm) -> bool:
        return not self._is_cartesian(function)

    def faithful_expansion(
        self, observables: Sequence[Observable]
    ) -> Callable[[Observable], NormalForm]:
        leaves = [node.expansion for node in graph(*observables) if isinstance(node, Expanded)]
        if any(map(self._is_cartesian, leaves)):
            return self.in_coordinates
        if self.group.rank == 1 or not self.are_polynomial_integrals(observables):
            return self.expand
        # An integral that vanishes on a hypersurface which the flow of I crosses is zero.
        u = self.geometry.coordinates[0]

        def restricted(observable: Observable) -> NormalForm:
            return self.expand(observable).at_zero(u)

        rate = self.casimir.bracket(Expanded(self, NormalForm.of(u)))
        return restricted if restricted(rate) else self.expand

    def are_polynomial_integrals(self, observables: Sequence[Observable]) -> bool:
        """Return whether they are seen to be integrals of I, and polynomials in the orbit chart."""

        def is_polynomial(node: Observable) -> bool:
            if not isinstance(node, Expanded):
                return not isinstance(node, SquareRoot) and getattr(node, "exponent", 1) > 0
            function = node.expansion
            fixed = [function.parts()[1], *(root.radicand for root in function.roots())]
            return not self._is_cartesian(function) and all(map(self.is_constant, fixed))

        return all(f.commutes >= SPHERICAL_INTEGRAL for f in observables) and all(
            map(is_polynomial, graph(*observables))
        )

    def _is_cartesian(self, function: NormalForm) -> bool:
        # A look at the ring alone settles most cases without a pass over the terms.
        known = {
            *self.parameters,
            *self.geometry.coordinates,
            *self.geometry.momenta,
            RADIUS,
            RADIAL_MOMENTUM,
        }
        if all(g.is_number or g in known for g in function.ring.generators):
            return False
        return not function.variables() <= known

    def _is_invariant(self, function: NormalForm) -> bool:
        """Return whether a Cartesian function belongs to the orbit chart."""
        roots = {
            g
            for g in function.generators()
            if isinstance(g, Root) and not self.is_constant(g.radicand)
        }
        copies = list(zip((self.coordinates, self.momenta), self._vectors, strict=True))
        return roots <= set(self._cartesian_radius.generators()) and self.group.fixes(
            function, copies
        )

    def _to_orbit_chart(self, function: NormalForm) -> NormalForm:
        positions = (self.coordinates, self._vectors[0])
        return self.geometry.from_cartesian(
            function, positions, self.momenta, self._cartesian_radius, self.couplings
        )

    def angular_ring(self) -> dict[Variable, Observable]:
        variables = (*self.geometry.coordinates, *self.geometry.momenta, *self.parameters)
        return {v: Expanded(self, NormalForm.of(v)).known_to(ANGULAR) for v in variables}

    def in_angular_ring(self, observable: Observable) -> NormalForm:
        function = self.expand(observable)
        if not self._is_cartesian(function):
            return function
        if not self._is_invariant(function):
            raise ValueError(
                "the function is not invariant under the reflection group, so it is not in the ring"
            )
        return self._to_orbit_chart(function)

    # Points

    def check_point(self, values: Mapping[Variable, NormalForm]) -> None:
        group, scalars = self.group, Exact()
        x, p = ([values[v] for v in variables] for variables in (self.coordinates, self.momenta))
        for name, vector in (("position", x), ("momentum", p)):
            projected = group.embed([vector[i] for i in group.independent], scalars)
            for variable, given, expected in zip(self.coordinates, vector, projected, strict=True):
                if given != expected:
                    law = to_symbolic(NormalForm.of(variable) - self.symbols[variable.name])
                    raise ValueError(
                        f"the {name} is off the span of the roots of {group.name}, where {law} = 0"
                    )
        for (part, block, number), coupling in zip(group.orbits, self.couplings, strict=True):
            for index, wall in enumerate(part.walls(number, x[block], scalars) if coupling else ()):
                if not wall:
                    law = part.walls(
                        number, [v.symbol for v in self.coordinates[block]], Expressions()
                    )[index]
                    raise ValueError(f"the point lies on the singular hyperplane {law} = 0")

    def mirrors(self) -> list[tuple[NormalForm, list[list[float]]]]:
        size = self.group.dimension
        return [
            (
                g,
                [
                    [0.0] * block.start + normal + [0.0] * (size - block.stop)
                    for normal in part.normals(number)
                ],
            )
            for g, (part, block, number) in zip(self.couplings, self.group.orbits, strict=True)
        ]

    def velocity_field(
        self, is_angular: bool, parameters: Mapping[str, Any]
    ) -> Callable[[Any], Any]:
        constant = constants_at(self, parameters)
        return velocity_field(
            [(real_if_close(constant(g**2)), normals) for g, normals in self.mirrors()], is_angular
        )

    def check_numerical_point(self, state: Any) -> None:
        group = self.group
        for vector in (state[: group.dimension], state[group.dimension :]):
            if not numpy.allclose(vector, group.embed(vector[group.independent], Arrays())):
                raise ValueError(f"the starting point is off the span of the roots of {group.name}")

    def position_and_momentum(self, point: Point) -> tuple[list[Any], list[Any]]:
        if "vectors" not in point.memo:
            values, rank = [point.given[v] for v in self.variables], self.group.rank
            point.memo["vectors"] = tuple(
                self.group.embed(part, point.scalars) for part in (values[:rank], values[rank:])
            )
        return point.memo["vectors"]

    def coupling_values(self, point: Point, exponent: int, in_top_part: bool = False) -> list[Any]:
        """Return a power of each coupling, with ``None`` for one that is zero or left out."""
        is_left_out = point.top_only and not in_top_part
        return [
            point.substitute(g**exponent) if g and not is_left_out else None for g in self.couplings
        ]

    def chart_value(self, point: Point, variable: Variable) -> Any:
        x, p = self.position_and_momentum(point)
        if variable == RADIUS:
            return point.scalars.sqrt(dot(x, x))
        radius = point.substitute.generator(RADIUS)
        if variable == RADIAL_MOMENTUM:
            return dot(x, p) * radius**-1
        chart, memo, scalars = self.geometry, point.memo, point.scalars
        if variable not in (*chart.coordinates, *chart.momenta):  # a formal one has no value
            raise UnluckyPoint
        if variable not in memo and variable in chart.coordinates:
            pairs = list(
                zip(self.group.chart_invariants(x, scalars), self.group.degrees, strict=True)
            )
            memo.update(
                zip(chart.coordinates, (value * radius**-d for value, d in pairs[1:]), strict=True)
            )
        elif variable not in memo:
            values = chart.momentum_values(x, p, radius, self.coupling_values(point, 1), scalars)
            memo.update(zip(chart.momenta, values, strict=True))
        return memo[variable]


class _GenericPoint(Point):
    """The point whose coordinates are the variables themselves."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands

    def leaf(self, node: Expanded) -> NormalForm:
        return super().leaf(node) if _is_internal(node.expansion) else node.expansion

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
        return self.space.structure.bracket(*values)


def _is_internal(function: NormalForm) -> bool:
    return any(variable.internal for variable in function.variables())

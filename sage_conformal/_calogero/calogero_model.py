"""The rational Calogero model of a reflection group, put together from its parts."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import Any

from sage.rings.rational_field import QQ

from .._algebra.forms.domain import REAL
from .._algebra.forms.elementary import PI
from .._algebra.forms.grading import Grading
from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.held import without_assumptions
from .._algebra.text.encoding import encode_function
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.values.removable_poles import regular_value
from .._observables.nodes import Expanded, Formula, Observable
from .._observables.points import Point
from .._reflection.cartan_types import type_latex
from .._reflection.group import Group
from .._spaces.core.model import Model, Weights
from .._spaces.core.phase_space import PhaseSpace, unique_space
from .._spaces.functions.assumptions import UnsafeValues
from .expansion.estimates import EstimatedSizes
from .expansion.orbit_atlas import OrbitAtlas
from .generators.invariant_integrals import InvariantIntegrals
from .geometry.invariant_geometry import RADIAL_MOMENTUM, RADIUS, InvariantGeometry, geometry
from .geometry.mirror_forces import MirrorForces
from .geometry.orbit_chart import OrbitChart, OrbitRing
from .geometry.root_span import RootSpan
from .integrals.dunkl_chains import DunklChain
from .integrals.dunkl_sums import DunklSum
from .integrals.liouville import LiouvilleIntegrals
from .integrals.primitives import Casimir


def calogero_space(group: Group, couplings: Sequence[NormalForm]) -> PhaseSpace:
    key = (group, *(g.key() for g in couplings))
    return unique_space(key, lambda: CalogeroModel(group, couplings))


class CalogeroModel(Model):
    """
    The rational Calogero model of a reflection group, with a coupling for each orbit of mirrors.

    Its integrals are graphs of operations on *primitives*: functions such as I, or the coefficients
    of a Liouville multiplet, that can be evaluated at a point without a formula. They are expanded
    only on demand. See "Deferred elements" in ``doc/methods.md``.
    """

    integrals: LiouvilleIntegrals
    is_regular = is_separated = has_constant_kinetic_term = specializes_exactly = True
    possible_cyclic_momenta = ()

    def __init__(self, group: Group, couplings: Sequence[NormalForm]) -> None:
        self.group, self.couplings = group, list(couplings)
        self.degrees = group.degrees
        self.chart = RootSpan(group, couplings)
        self.orbit_chart = OrbitChart(self)
        self.atlas, self.sizes = OrbitAtlas(self), EstimatedSizes(self)
        self.forces = MirrorForces(self)
        self.space = space = PhaseSpace(self, self.chart, self.atlas, self.sizes)
        self.integrals, self.angular_ring = (
            LiouvilleIntegrals(self),
            OrbitRing(space, self.orbit_chart),
        )
        self.dunkl_sum = cache(partial(DunklSum, space))
        self.dunkl_chain = cache(partial(DunklChain, self))

    def generators(self, space: PhaseSpace) -> dict[str, Observable]:
        x, p = self.chart.coordinates, self.chart.momenta

        def product(left: Sequence[Variable], right: Sequence[Variable]) -> Any:
            return dot([v.symbol for v in left], [v.symbol for v in right])

        def radius() -> Any:
            return without_assumptions(operator.pow, product(x, x), QQ((1, 2)))

        def potential() -> Any:
            return self.forces.potential([v.symbol for v in x])

        def leaf(function: NormalForm, formula: Formula | None = None) -> Observable:
            return Expanded(space, function).presented(formula=formula)

        r, p_r = NormalForm.of(RADIUS), NormalForm.of(RADIAL_MOMENTUM)
        casimir = Casimir(
            space, lambda: product(x, x) * (product(p, p) + 2 * potential()) - product(x, p) ** 2
        )
        hamiltonian = casimir * leaf(r**-2 / 2) + leaf(p_r**2 / 2)
        return {
            "H": hamiltonian.presented(formula=lambda: product(p, p) / 2 + potential()),
            "D": leaf(r * p_r, lambda: product(x, p)),
            "K": leaf(r**2 / 2, lambda: product(x, x) / 2),
            "I": casimir,
            "r": leaf(r, radius),
            "p_r": leaf(p_r, lambda: product(x, p) / radius()),
        }

    @property
    def geometry(self) -> InvariantGeometry:
        return geometry(self.group)

    @cached_property
    def invariant_integrals(self) -> InvariantIntegrals:
        return InvariantIntegrals(self)

    @cached_property
    def name(self) -> str:
        group = self.group
        pairs = zip(group.coupling_names, map(to_symbolic, self.couplings), strict=True)
        fixed = ", ".join(f"{name} = {g}" for name, g in pairs if str(g) != name)
        kind = f"{group.dimension} particles" if group.center_of_mass else f"type {group.name}"
        return f"Calogero model of {kind}" + f" with {fixed}" * bool(fixed)

    @property
    def title(self) -> tuple[str | None, str]:
        return "Calogero model of type ", type_latex(self.group.factors)

    @cached_property
    def weights(self) -> Weights:
        grading = Grading(
            {**self.atlas.order_grading.weights, **dict.fromkeys(self.chart.parameters, 1)}
        )
        return Weights(
            grading,
            all(
                not g or (grading.is_homogeneous(g) and grading.degree(g) == 1)
                for g in self.couplings
            ),
        )

    def basic_gradings(self) -> list[tuple[Grading, int]]:
        """
        Return the gradings in which the primitives are homogeneous: the conformal spin, and also
        the weight if each nonzero coupling has weight 1.
        """
        grading, are_definite = self.weights
        return [(self.atlas.spin_grading, 0), *[(grading, 1)] * are_definite]

    def hidden_constants(self, expansions: Sequence[NormalForm]) -> list[NormalForm]:
        """
        Return the functions of the parameters that the primitives or the expansions conceal.

        A primitive depends on the squared couplings. The angular variables of the orbit chart
        depend on the couplings themselves.
        """
        used = {v for f in expansions for v in f.variables()} - {RADIUS, RADIAL_MOMENTUM}
        bare = self.space.parameters if any(v.is_auxiliary for v in used) else ()
        return [*map(NormalForm.of, bare), *(f**2 for f in self.defining_functions())]

    def defining_functions(self) -> list[NormalForm]:
        return [*self.couplings, *map(NormalForm.of, self.group.numbers)]

    def simple_angular_functions(self) -> list[Observable]:
        return self.integrals.multiplet(1).coefficients.c[:2] if self.group.rank > 1 else []

    def specialized(self, values: ParameterValues) -> PhaseSpace:
        unsafe = UnsafeValues.about(values.images, REAL, values.undeclared)
        substitute = values.substitution()
        for coupling in self.couplings:
            unsafe.check(Expanded(self.space, coupling))
        couplings = [regular_value(coupling, substitute) for coupling in self.couplings]
        if any(PI in coupling.variables() for coupling in couplings):
            raise ValueError("pi is not an algebraic number; use a parameter in its place")
        return calogero_space(self.group, couplings)

    def encode(self) -> dict[str, Any]:
        return {
            "calogero": [list(factor) for factor in self.group.factors],
            "center_of_mass": self.group.center_of_mass,
            "couplings": [encode_function(coupling) for coupling in self.couplings],
        }

    def primitive(self, identity: Sequence[Any]) -> Observable:
        kind, *numbers = identity
        if kind == "liouville":
            return self.integrals.multiplet(numbers[0]).coefficients.c[numbers[1]]
        if kind == "chain":
            return self.dunkl_chain(*numbers[:2]).coefficients.c[numbers[2]]
        return self.dunkl_sum(*numbers) if kind == "dunkl" else self.space.casimir

    def coupling_values(self, point: Point, exponent: int, in_top_part: bool = False) -> list[Any]:
        """
        Return a power of each coupling at a point, with ``None`` for a coupling that is zero.

        At a point that evaluates only top parts, all are ``None`` unless ``in_top_part`` is set.
        """
        is_left_out = point.top_only and not in_top_part
        return [
            point.coupling(g, exponent) if g and not is_left_out else None for g in self.couplings
        ]

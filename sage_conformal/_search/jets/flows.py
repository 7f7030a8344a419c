"""
The flows of H, D and K as differential operators, and whether the bound on integrals applies.

The bracket with a generator is a vector field on phase space. It splits into parts by what each
adds to the order in the momenta, and the part of H that adds 1 is free motion: the flow of the
kinetic term. The jets and the ansatz both work with those parts. The assumptions of the bound are
stated under "The number of integrals" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, cached_property

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import ZERO, NormalForm, total
from ..._algebra.forms.symbols import Symbol, Variable
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.guarded import polynomial_factors
from ..._algebra.kernel.matrices import Rows
from ..._spaces.core.phase_space import PhaseSpace
from ..._typed.boosts import metric_of

#: A formal variable t that packs several equations into one: f + t g = 0 means f = g = 0.
CONDITION_TAG = Variable("condition", is_auxiliary=True)
#: The most that the bracket with each generator adds to the order in the momenta.
_SHIFTS = {"H": 1, "D": 0, "K": -1}


class FirstOrderOperator:
    """The operator ``sum rates[v] d/dv + multiplier``: a vector field plus a function."""

    def __init__(self, rates: Mapping[Variable, NormalForm], multiplier: NormalForm = ZERO) -> None:
        self.rates = {v: rate for v, rate in rates.items() if rate}
        self.multiplier = multiplier

    def __bool__(self) -> bool:
        return bool(self.rates or self.multiplier)

    def __getitem__(self, variable: Variable) -> NormalForm:
        return self.rates.get(variable, ZERO)

    def derivative(self, function: NormalForm) -> NormalForm:
        """Apply the vector field alone, without the multiplier."""
        used = function.variables()
        return total(function.derivative(v) * f for v, f in self.rates.items() if v in used)

    def __call__(self, function: NormalForm) -> NormalForm:
        return self.derivative(function) + function * self.multiplier

    @cached_property
    def combined(self) -> FirstOrderOperator:
        """This operator with each rate written as a single fraction."""
        return FirstOrderOperator({v: f.combined() for v, f in self.rates.items()}, self.multiplier)

    @cached_property
    def variables(self) -> set[Variable]:
        """The variables that move, or on which the motion depends."""
        return set(self.rates).union(*(rate.variables() for rate in self.rates.values()))


class VectorFields:
    """The Hamiltonian vector fields of a system, in its independent variables."""

    def __init__(self, space: PhaseSpace) -> None:
        self.space, count = space, space.dimension
        self.coordinates, self.momenta = space.variables[:count], space.variables[count : 2 * count]
        self._fields: dict[str, FirstOrderOperator] = {}
        self.leading, self.equation = cache(self._leading), cache(self._equation)

    def __getitem__(self, name: str) -> FirstOrderOperator:
        """Return the bracket with H, D, K or I."""
        if name not in self._fields:
            space = self.space
            generator = space.generators[name].in_coordinates()
            self._fields[name] = FirstOrderOperator(
                {v: space.structure.bracket(generator, NormalForm.of(v)) for v in space.variables}
            )
        return self._fields[name]

    @cached_property
    def obstacle(self) -> str | None:
        """The reason why the jets give no bound, or ``None`` if they give one."""
        space = self.space
        if space.chart.internal_variables:
            return "the system has internal variables"
        if any(set(pair) <= set(self.coordinates) for pair in space.structure.table):
            return "the coordinates do not commute"
        for name, shift in _SHIFTS.items():
            for variable, rate in self[name].rates.items():
                if not self.has_order_at_most(rate, shift + (variable in self.momenta)):
                    return (
                        "the kinetic term is not quadratic in the momenta"
                        if name == "H"
                        else "the boost depends on the momenta"
                    )
        return "the kinetic term is degenerate" if self.metric is None else None

    def has_order_at_most(self, function: NormalForm, order: float) -> bool:
        """Return whether a function is a polynomial in the momenta, of degree at most ``order``."""
        inside = [g for g in function.generators() if not isinstance(g, Variable)]
        below = [f.parts()[1] for f, _ in function.summands()]
        used = set().union(*(g.variables for g in inside), *(f.variables() for f in below))
        grading = self.space.atlas.order_grading
        return used.isdisjoint(self.momenta) and grading.degree(function) <= order

    @cached_property
    def kinetic(self) -> Rows:
        """The inverse metric: the derivatives of the velocities by the momenta."""
        return [[self["H"][q].derivative(p) for p in self.momenta] for q in self.coordinates]

    @cached_property
    def metric(self) -> Rows | None:
        """The inverse of the ``kinetic`` matrix, or ``None`` if that is degenerate."""
        return metric_of(self.kinetic)

    @cached_property
    def metric_denominator(self) -> NormalForm:
        return common_denominator([entry for row in self.metric or () for entry in row])

    @cached_property
    def generators(self) -> set[Symbol]:
        """The ring generators in which the flows are written: variables, sines, roots and so on."""
        return {g for name in "HDK" for f in self[name].rates.values() for g in f.ring.generators}

    @cached_property
    def poles(self) -> list[NormalForm]:
        """Polynomials off whose zeros the flows are regular, and the metric is not degenerate."""
        summands = (s for name in "HDK" for f in self[name].rates.values() for s in f.summands())
        divisors = (d for f, walls in summands for d in (f.parts()[1], *(w for w, _ in walls)))
        return list({f.key(): f for f in (*divisors, self.metric_denominator)}.values())

    @property
    def is_polar(self) -> bool:
        """Whether the radius is a coordinate, and D and K move nothing else."""
        return self.space.model.is_separated and bool(self.space.chart.radial_variables)

    @cached_property
    def has_linear_walls(self) -> bool:
        """
        Whether the system is rational in flat coordinates that are all lengths, and has its poles
        on hyperplanes, not all of which are coordinate planes.
        """
        space = self.space
        has_only_lengths = len(space.chart.scaled_pairs) == len(space.chart.coordinates)
        if not has_only_lengths or not space.model.is_separated:
            return False
        moving = [f for f in self.poles if not space.is_constant(f)]
        factored = [space.wall_variables.factored(f) for f in moving]
        walls = [wall for _, powers in factored for wall, _ in powers]
        others = [NormalForm.of(g) for g in self.generators if not isinstance(g, Variable)]
        return (
            self.leading("H").rates.keys().isdisjoint(self.momenta)
            and all(map(space.is_constant, [*others, *(rest for rest, _ in factored)]))
            and all(wall.is_linear for wall in walls)
            and any(len(wall.polynomial) > 1 for wall in walls)
        )

    def walls_of(self, free: FirstOrderOperator) -> list[NormalForm]:
        """
        Return the walls of the metric: the irreducible polynomials at whose zeros it or its inverse
        is singular. Keep only the walls in a variable that the motion ``free`` involves.
        """
        entries = [entry for row in self.kinetic for entry in row]
        both = common_denominator(entries) * self.metric_denominator
        walls = (
            NormalForm(both.ring, f).trimmed() for f, _ in polynomial_factors(both.numerator)[1]
        )
        moving = free.variables.difference(self.space.parameters)
        return [wall for wall in walls if wall.variables() & moving]

    def squared_gradient(self, function: NormalForm) -> NormalForm:
        gradient = [function.derivative(q) for q in self.coordinates]
        return dot(gradient, [dot(row, gradient) for row in self.kinetic]).combined()

    @cached_property
    def is_scaling_homogeneous(self) -> bool:
        """Whether D keeps the parts of a function of different orders apart."""
        return not self.parts(self["D"])[-1]

    def _leading(self, name: str) -> FirstOrderOperator:
        """Return the flow of H, D or K for the kinetic term alone."""
        return self.parts(self[name])[_SHIFTS[name]]

    def parts(self, operator: FirstOrderOperator) -> dict[int, FirstOrderOperator]:
        """
        Split an operator into the parts that add 1, 0 and -1 to the order in the momenta. The
        ``CONDITION_TAG`` counts as a momentum.
        """
        rates: dict[int, dict[Variable, NormalForm]] = {shift: {} for shift in (1, 0, -1)}
        for variable, rate in operator.rates.items():
            for degree, part in self._grading.parts(rate).items():  # type: ignore[union-attr]
                rates[int(degree) - (variable in self.momenta)][variable] = part
        return {
            s: FirstOrderOperator(rates[s], operator.multiplier if s == 1 else ZERO) for s in rates
        }

    @cached_property
    def _grading(self) -> Grading:
        return Grading(dict.fromkeys([*self.momenta, CONDITION_TAG], 1))

    def _equation(self, two_s: int) -> dict[int, FirstOrderOperator]:
        """
        Return the ``parts`` of an operator that annihilates the integrals of spin ``two_s/2``.

        The operator is {H, .} + t ({D, .} + 2s), where t is the tag. If D only rescales
        variables, the ansatz has the right spin already, and {H, .} is enough; or {I, .}, for
        spin 0 in polar coordinates.
        """
        space = self.space
        if space.model.is_separated:
            return self.parts(self["I" if not two_s and self.is_polar else "H"])
        tag = NormalForm.of(CONDITION_TAG)
        rates = {v: self["H"][v] + self["D"][v] * tag for v in space.variables}
        return self.parts(FirstOrderOperator(rates, tag * two_s))

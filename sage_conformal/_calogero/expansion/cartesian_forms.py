"""
Observables of a Calogero model in Cartesian coordinates, as partial fractions.

The graph of an observable is rebuilt on Cartesian leaves, as if the user had typed the Hamiltonian
and its integrals. A coefficient of a Liouville multiplet becomes a polynomial in D, 1/r and the
tower of its integral, and the radius is eliminated before anything is multiplied out. See "Deferred
elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.fractions.partial_fractions import in_partial_fractions
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Exact
from ..._observables.interpreter import Expansion, Interpreter
from ..._observables.nodes import Expanded, Observable, Operation, Sum, parameters_of
from ..._observables.points import Point
from ..._observables.radius_elimination import RadiusElimination, tower_coefficient
from ..geometry.invariant_geometry import RADIAL_MOMENTUM, RADIUS
from ..integrals.liouville_multiplet import LiouvilleCoefficient

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class CartesianForms:
    """Maps an observable of the model to its expansion in Cartesian coordinates."""

    def __init__(self, model: CalogeroModel) -> None:
        self.model, self._space = model, model.space
        self._towers: dict[int, list[Observable]] = {}
        self._memo: dict[Any, Any] = {}

    def __call__(self, observable: Observable) -> NormalForm:
        typed = _OnCartesianLeaves(self)(observable)
        return Expansion()(RadiusElimination(self.generators).rewritten(typed))

    @cached_property
    def generators(self) -> dict[str, Observable]:
        """H, D, K, I, r and p_r in Cartesian coordinates."""
        model, (x, p) = self.model, self.model.chart.vectors
        # In the plane a common denominator is short, and a dihedral one has no rational factors.
        is_split = model.group.rank > 2
        y = [in_partial_fractions(f, self._space.wall_variables) for f in x] if is_split else x
        potential = total(
            part.inverse_squares(number, y[block], Exact()) * g**2
            for (part, block, number), g in zip(model.group.orbits, model.couplings, strict=True)
            if g
        )
        H, D, K, r = (dot(p, p) + potential) / 2, dot(x, p), dot(x, x) / 2, model.orbit_chart.radius
        functions = {"H": H, "D": D, "K": K, "I": K * H * 4 - D**2, "r": r, "p_r": D / r}
        return {name: Expanded(self._space, f) for name, f in functions.items()}

    def tower(self, index: int, length: int) -> list[Observable]:
        """
        Return the last ``length`` members of the tower of a Liouville integral.

        The tower ends with an invariant of the coordinates, and the earlier members are its
        repeated brackets with H.
        """
        if index not in self._towers:
            invariant = self.model.group.invariant(index, self.model.chart.vectors[0], Exact())
            self._towers[index] = [Expanded(self._space, invariant)]
        found = self._towers[index]
        while len(found) < length:
            found.append(self.generators["H"].bracket(found[-1]) / len(found))
        return found[:length][::-1]

    def by_values(self, node: Observable) -> Observable:
        """Expand a node by evaluating it at the point whose coordinates are the variables."""
        space = self._space
        point = Point(
            space, Exact(), {v: NormalForm.of(v) for v in (*space.variables, *parameters_of(node))}
        )
        point.memo = self._memo
        return Expanded(space, point(node))


class _OnCartesianLeaves(Interpreter):
    """Rebuilds the graph of an observable on leaves that are in Cartesian coordinates."""

    def __init__(self, forms: CartesianForms) -> None:
        super().__init__()
        self._forms, self._generators = forms, forms.generators
        self._radius = self._generators["r"].deferred()
        for name, node in forms.model.space.generators.items():
            self.values[node] = self._generators[name]

    def visit(self, node: Observable) -> Observable:
        if isinstance(node, Operation):
            return node.build([self.values[f] for f in node.operands], node.options())
        if isinstance(node, LiouvilleCoefficient):
            two_s, k = node.multiplet.two_s, node.k
            tail = self._forms.tower(node.multiplet.index, k + 1)
            return tower_coefficient(tail, two_s, two_s - k, self._radius, self._generators["D"])
        if isinstance(node, Expanded):
            if not any(variable.is_auxiliary for variable in node.expansion.variables()):
                return node
            if (radial := self._laurent_polynomial(node)) is not None:
                return radial
        return self._forms.by_values(node)

    def _laurent_polynomial(self, leaf: Expanded) -> Observable | None:
        """
        Return a Laurent polynomial in r and p_r as a graph in D and the deferred radius.

        Return ``None`` if the leaf is any other function.
        """
        space, r, function = leaf.space, self._radius, leaf.expansion
        if not function.variables() <= {RADIUS, RADIAL_MOMENTUM, *parameters_of(leaf)}:
            return None
        in_r, in_p = Grading({RADIUS: 1}), Grading({RADIAL_MOMENTUM: 1})
        shift, terms = int(in_r.degree(function.parts()[1])), []
        cleared = function * NormalForm.of(RADIUS) ** shift
        for monomial, c in cleared.collect({RADIUS, RADIAL_MOMENTUM}.__contains__):
            if not space.is_constant(c):
                return None
            a, b = int(in_p.degree(monomial)), int(in_r.degree(monomial)) - shift
            terms.append(self._generators["D"].deferred() ** a * r ** (b - a) * c)
        return Sum(*terms)

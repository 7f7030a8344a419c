"""
Quantum multiplets: an integral of H, and its repeated commutators with K.

An integral of spin s and these commutators span a module of so(1,2) of dimension 2s + 1. We call it
a *tower*, and its basis R_0, ..., R_2s the *members*. R_0 commutes with K, a commutator with H
leads from R_k to R_(k+1), and R_2s commutes with H.

The members transform under so(1,2) as the classical coefficients c_k do under so(3), and tend to
those coefficients at r = 1, p_r = 0. So the same Clebsch-Gordan weights couple two towers, with
products of operators in place of products of functions. See "Charges" under "Operators" in
``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from functools import cache, cached_property, partial
from math import comb, factorial

from flint import fmpq

from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT, rational_sqrt
from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.spherical_integrals import linear, linear_weights
from ..._observables.facts import ANGULAR, SPHERICAL_INTEGRAL
from ..._observables.nodes import add_observables
from ...so3.ladder import ladder
from ...so3.wigner import coupled_states
from .arithmetic import commutator, linear_combination, product, symmetric_product
from .frames import Frame
from .leaves import Invariant
from .nodes import Act, FromRecipe, Node, Opaque, ScaledSymbol, scaled, split_constant
from .normal_ordering import KeyedTerms
from .space import QuantumSpace


class Tower(FromRecipe):
    """
    The tower of an integral of spin ``two_s/2``.

    The k-th operator of the multiplet is ``scale * (-i)^k * R_k``, and the integral is the last of
    these. The constants are kept apart so that the members R_k are real wherever possible.
    """

    #: The classical limit of the multiplet, if that is known without expanding any operator.
    classical: AngularCoefficients | None = None

    def __init__(self, sources: Sequence[Node], two_s: int, order: int, scale: NormalForm) -> None:
        """``order`` is the order of R_0. The members are built from ``sources`` and so(1,2)."""
        self.space, self.sources = sources[0].space, sources
        self.two_s, self.order, self.scale = two_s, order, scale
        self.operator = cache(partial(TowerOperator, self))

    def member(self, k: int) -> Node:
        return self.operator("member", k)

    def define(self, k: int) -> Node:
        """Return R_k in terms of other nodes."""
        raise NotImplementedError

    def factor(self, k: int) -> NormalForm:
        """Return the constant ``scale * (-i)^k`` in front of R_k."""
        return self.scale * (-IMAGINARY_UNIT) ** (k % 4)

    def times(self, constant: NormalForm) -> Tower:
        """Return the tower times a constant. The two towers share their members."""
        if constant == 1:
            return self
        multiple = copy(self)
        vars(multiple).pop("possible_variables", None)
        multiple.scale, multiple.recipe = self.scale * constant, ("multiple", self, constant)
        if self.classical:
            multiple.classical = AngularCoefficients(
                self.classical.c, self.classical.scale * constant
            )
        return multiple

    @property
    def integral(self) -> Node:
        return scaled(self.factor(self.two_s), self.member(self.two_s))

    def component(self, k: int) -> Node:
        """Return f_{s,m} for ``m = k - s``."""
        return scaled(
            self.factor(k) / rational_sqrt(comb(self.two_s, k)), self.operator("angular", k)
        )

    @property
    def linear_integral(self) -> Node:
        """J_s, in the paper's normalisation."""
        factor = self.factor(self.two_s) / rational_sqrt(factorial(self.two_s))
        return scaled(factor, self.operator("linear", 0))


class RaisedTower(Tower):
    """The tower that is built upwards from its first member, which commutes with K."""

    def __init__(self, first: Node, two_s: int) -> None:
        unit, self._first = split_constant(first)
        super().__init__([self._first], two_s, first.order_bound, unit)
        self.recipe = "raised", first, two_s

    def define(self, k: int) -> Node:
        if not k:
            return self._first
        raised = commutator(self.member(k - 1), self.space.generators["H"])
        return scaled(1 / ladder(self.two_s).raising[k - 1], raised)

    def remainder(self) -> Node:
        """
        Return [R_2s, H]/hbar, which vanishes if the tower is a multiplet of the stated spin.

        The commutator ignores the facts recorded on R_2s, since those presume that it vanishes.
        """
        return commutator(Opaque(self.member(self.two_s)), self.space.generators["H"])


class LoweredTower(Tower):
    """The tower that is built downwards from an integral of H, which has this spin or is zero."""

    def __init__(self, integral: Node, two_s: int) -> None:
        unit, self._last = split_constant(integral)
        scale = unit * IMAGINARY_UNIT ** (two_s % 4)
        super().__init__([self._last], two_s, max(integral.order_bound - two_s, 0), scale)
        self.recipe = "lowered", integral, two_s

    def define(self, k: int) -> Node:
        if k == self.two_s:
            return self._last
        lowered = commutator(self.member(k + 1), self.space.generators["K"])
        return scaled(1 / ladder(self.two_s).lowering[k + 1], lowered)


def liouville_tower(space: QuantumSpace, index: int) -> Tower:
    """Return the tower of a Liouville integral. Its first member is a standard invariant of x."""
    model = space.calogero
    tower = RaisedTower(Invariant(space, index), model.group.degrees[index])
    tower.recipe, tower.classical = (
        ("liouville", index),
        model.integrals.multiplet(index).coefficients,
    )
    tower.member(tower.two_s).learn(["liouville"], ["liouville"])
    return tower


class CoupledTower(Tower):
    """
    The tower of spin ``two_s/2`` in the product of two towers.

    Each product of members is symmetrised, so two Hermitian multiplets give a Hermitian one.
    """

    def __init__(self, left: Tower, right: Tower, two_s: int) -> None:
        square, self._states = coupled_states(left.two_s, right.two_s, two_s)
        steps = (left.two_s + right.two_s - two_s) // 2
        scale = left.factor(steps) * right.scale * rational_sqrt(square)
        order = left.order + right.order + steps
        super().__init__([*left.sources, *right.sources], two_s, order, scale)
        self._left, self._right, self.recipe = left, right, ("coupled", left, right, two_s)
        if left.classical and right.classical:
            self.classical = left.classical.couple(right.classical, two_s)

    def define(self, k: int) -> Node:
        weights: dict[tuple[Node, Node], fmpq] = {}
        for (a, b), weight in self._states[k].items():
            pair = self._left.member(a), self._right.member(b)
            for ordered in (pair, pair[::-1]):
                weights[ordered] = weights.get(ordered, 0) + weight / 2
        return linear_combination(self.space, ((w, product(*pair)) for pair, w in weights.items()))


class TowerOperator(Node):
    """
    An operator that is derived from a tower. Its ``role`` says which one, with d = 2s:

    - ``"member"`` -- R_k
    - ``"angular"`` -- C_k in R_d = sum C_k W(P_r^(d-k)/r^k), where W is Weyl's ordering
    - ``"linear"`` -- J_s, without its constant factor
    """

    def __init__(self, tower: Tower, role: str, k: int) -> None:
        is_linear = role == "linear"
        super().__init__(tower.space, tower.order + (tower.two_s if is_linear else k))
        self.tower, self.role, self._k, self.recipe = tower, role, k, ("part", tower, role, k)
        self._degree_in_x = tower.two_s - 2 * k
        self.has_reflections = any(source.has_reflections for source in tower.sources)
        if role == "member":
            facts = {"K": k == 0, "D": 2 * k == tower.two_s, "H": k == tower.two_s}
            self.learn(family for family, holds in facts.items() if holds)
        else:
            self.learn(SPHERICAL_INTEGRAL if is_linear else ANGULAR)

    @cached_property
    def is_chart_polynomial(self) -> bool:
        return all(source.is_chart_polynomial for source in self.tower.sources)

    def definition(self) -> Node:
        """
        Return the operator in terms of other nodes.

        The graph is built anew on each call, so that the terms of intermediate nodes are not kept.
        """
        if self.role == "member":
            return self.tower.define(self._k)
        return (
            _coupled_to_spin_zero(self.tower)
            if self.role == "linear"
            else _angular_component(self.tower, self._k)
        )

    def _expand(self, frame: Frame) -> KeyedTerms:
        return self.definition().terms(frame)

    def act(self, act: Act, state: KeyedTerms) -> KeyedTerms:
        return act(self.definition(), state)

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        tower, k, f = self.tower, self._k, self.tower.classical
        if f is None:
            return classical_symbol(self.definition())
        if self.role == "linear":
            return f.scale / tower.factor(f.two_s), linear(f).integral
        if self.role == "angular":
            return f.scale / tower.factor(k), f.c[k]
        if k == f.two_s:
            is_standard = tower.recipe[0] == "liouville"
            own = self.space.calogero.integrals.standard(tower.recipe[1]) if is_standard else None
            return ONE / tower.factor(k), own or f.integral
        phase, d = self.space.phase, f.two_s
        terms = (
            c
            * (phase.radial_momentum ** (k - l) * phase.radius ** (d - k - l) * comb(d - l, d - k))
            for l, c in enumerate(f.c[: k + 1])
        )
        return f.scale / tower.factor(k), add_observables(phase, terms)


def _coupled_to_spin_zero(tower: Tower) -> Node:
    """
    Return J_s without its constant factor, by coupling the tower with 2H until no spin is left.

    The result is normalised so that at I = 0 only the term c_d would remain, where d = 2s.
    """
    space, members = tower.space, list(map(tower.member, range(tower.two_s + 1)))
    H, iD, K = (space.generators[name] for name in ("H", "iD", "K"))
    triplet, factor = (
        [scaled(2, K), scaled(2, iD), scaled(-2, H)],
        fmpq(linear_weights(tower.two_s // 2)[-1]),
    )
    for two_s in range(tower.two_s, 0, -2):
        states = coupled_states(2, two_s, two_s - 2)[1]
        factor /= states[-1][0, two_s]
        members = [
            linear_combination(
                space, ((w, product(triplet[a], members[b])) for (a, b), w in state.items())
            )
            for state in states
        ]
    return scaled(factor, members[0])


def radial_momentum(space: QuantumSpace) -> Node:
    """Return i times the Hermitian p_r."""
    return symmetric_product(space.radius(-1), space.generators["iD"])


def _radial_weyl_monomial(space: QuantumSpace, of_radius: int, of_momentum: int) -> Node:
    """Return Weyl's ordering of r^of_radius P_r^of_momentum, where P_r = i p_r."""
    if not of_momentum:
        return space.radius(of_radius)
    lower = space.once(_radial_weyl_monomial, of_radius, of_momentum - 1)
    return symmetric_product(space.once(radial_momentum), lower)


def _angular_component(tower: Tower, k: int) -> Node:
    """
    Return the angular operator C_k, from R_k and the C_l with l < k.

    A commutator with K applies r d/dP_r to a Weyl symbol. So with d = 2s, the member R_k is the sum
    of binomial(d - l, d - k) C_l W(r^(d-k-l) P_r^(k-l)) over l <= k, which is solved for C_k.
    """
    space, d = tower.space, tower.two_s
    lower = (
        (
            -comb(d - l, d - k),
            product(
                tower.operator("angular", l), space.once(_radial_weyl_monomial, d - k - l, k - l)
            ),
        )
        for l in range(k)
    )
    return product(
        space.radius(2 * k - d), linear_combination(space, [(1, tower.member(k)), *lower])
    )

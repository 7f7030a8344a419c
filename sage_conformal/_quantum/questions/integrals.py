"""Conserved operators and their multiplets, as counterparts of the classical integrals."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from math import comb
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.numbers import rational_sqrt
from ..._algebra.forms.writing import abbreviated
from ..._classification.ranks.jacobian import select_independent
from ..._multiplets.decomposition import multiplet_two_s, read_top_part
from ..._observables.nodes import Observable
from ...so3.wigner import coupled_states, coupled_two_s
from ..operators.arithmetic import explicit_operator, linear_combination, power, product, product_of
from ..operators.flat_quantisation import is_polynomial_in_momenta
from ..operators.nodes import Node, scaled, split_constant
from ..operators.space import QuantumSpace
from ..operators.towers import (
    CoupledTower,
    LoweredTower,
    RaisedTower,
    Tower,
    TowerOperator,
    liouville_tower,
)
from .decisions import commutes, is_zero, spin, top_part


def weyl_ordered(space: QuantumSpace, function: NormalForm) -> Node:
    if not is_polynomial_in_momenta(space.phase, function):
        raise ValueError("only a polynomial in the momenta gives a differential operator")
    return explicit_operator(space, {None: space.quantisation.ordered(function)})


def liouville_integral(space: QuantumSpace, index: int) -> Node:
    """Return the Liouville integral whose top part is a standard invariant. Index 0 gives 2H."""
    return (
        space.once(liouville_tower, index).integral if index else scaled(2, space.generators["H"])
    )


def invariant_with_top_part(
    space: QuantumSpace, expression: Any, positive: Collection[str]
) -> Node:
    """Return the polynomial in the Liouville integrals of a Calogero model with this top part."""
    found = space.calogero.integrals.in_standard_invariants(expression, positive)
    return linear_combination(space, ((c, _monomial(space, row)) for row, c in found.items()))


def with_top_part(space: QuantumSpace, expression: Any, positive: Collection[str]) -> Node:
    """Return the integral of pure spin with this top part, as the last member of its tower."""
    symbol, two_s = read_top_part(space.phase, expression, positive)
    first = space.quantisation.at_radial_momentum(symbol)
    tower = RaisedTower(explicit_operator(space, {None: first}), two_s)
    if not is_zero(tower.remainder()):
        raise ValueError(
            f"no conserved operator of pure spin has the top part {abbreviated(expression)}"
        )
    return tower.integral


def _monomial(space: QuantumSpace, exponents: Sequence[int]) -> Node:
    powers = (power(liouville_integral(space, i), e) for i, e in enumerate(exponents) if e)
    return product_of([space.one, *powers])


def conserved_when_ordered(space: QuantumSpace, named: Mapping[str, Observable]) -> dict[str, Node]:
    """
    Return, by name, the Weyl orderings of the given functions that commute with H.

    The classical H and I become the generators of the same names.
    """
    own = {space.phase.hamiltonian: "H", space.phase.casimir: "I"}
    functions = {name: f.in_coordinates() for name, f in named.items()}
    nodes = {
        name: space.generators[own[named[name]]] if named[name] in own else weyl_ordered(space, f)
        for name, f in functions.items()
        if is_polynomial_in_momenta(space.phase, f)
    }
    return {name: node for name, node in nodes.items() if commutes(node, "H")}


def tower_of(integral: Node) -> Tower:
    """Return the tower of an operator, after checking that it commutes with H and has a spin."""
    if (
        isinstance(unscaled := split_constant(integral)[1], TowerOperator)
        and split_constant(unscaled.tower.integral)[1] is unscaled
    ):
        return unscaled.tower.times(
            split_constant(integral)[0] / split_constant(unscaled.tower.integral)[0]
        )
    if not commutes(integral, "H"):
        raise ValueError("the operator is not conserved: it does not commute with H")
    return LoweredTower(integral, multiplet_two_s(spin(integral)))


def blend(left: Tower, right: Tower, two_s: int) -> Node:
    """
    Return the blend F^S of two towers for S = ``two_s/2``: a power of -I times the J_S of their
    coupling. The overall sign comes from the weights of J_S.
    """
    spin, space = two_s // 2, left.space
    casimir = power(scaled(-1, space.generators["I"]), (left.two_s + right.two_s - two_s) // 4)
    linear = CoupledTower(left, right, two_s).linear_integral
    return scaled((-1) ** (spin // 2 + spin), product(casimir, linear))


def bilinear(tower: Tower, j: int) -> Node:
    """
    Return J_s^m for ``m = j - s``, as a combination of the blends of the tower with itself.

    The weights follow from the orthogonality of the Clebsch-Gordan coefficients.
    """
    d, terms = tower.two_s, []
    for two_s in coupled_two_s(d, d)[d % 2 :: 2]:
        square, states = coupled_states(d, d, two_s)
        weight = rational_sqrt(square / comb(two_s, two_s // 2)) * comb(d, j)
        terms.append((weight * states[two_s // 2].get((j, d - j), 0), blend(tower, tower, two_s)))
    return linear_combination(tower.space, terms)


def new_charges(known: Sequence[Node], sources: Sequence[Node], wanted: int) -> list[Node]:
    """
    Return up to ``wanted`` charges from the multiplets of ``sources``, which are integrals of H.
    Their top parts are independent of each other and of those of the ``known`` charges.
    """
    towers = sorted(map(tower_of, sources), key=lambda tower: tower.order + tower.two_s)
    charges = [bilinear(t, t.two_s) if t.two_s % 2 else t.linear_integral for t in towers]
    tops = {top_part(node): node for node in [*known, *charges] if not is_zero(node)}
    chosen = select_independent(known[0].space.phase, list(tops), len(tops), list(tops))[0]
    return [tops[f] for f in chosen if tops[f] not in known][:wanted]

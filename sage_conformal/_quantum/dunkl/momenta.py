"""Reflections and Dunkl operators, as operators on wave functions of any symmetry."""

from __future__ import annotations

from collections.abc import Sequence

from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.matrices import independent_rows
from ..._observables.facts import ANGULAR, SPHERICAL_INTEGRAL
from ..._reflection.elements import GroupElement, elements
from ..operators.arithmetic import explicit_operator
from ..operators.nodes import Node, known_to_commute, scaled
from ..operators.normal_ordering import KeyedTerms, combine_terms, sum_by_key
from ..operators.space import QuantumSpace


def group_operator(space: QuantumSpace, weights: dict[GroupElement | None, NormalForm]) -> Node:
    """Return the linear combination of group elements with these weights, as an operator."""
    return known_to_commute(explicit_operator(space, weights), SPHERICAL_INTEGRAL)


def reflection(space: QuantumSpace, normal: Sequence[NormalForm]) -> Node:
    group = elements(space.calogero.group)
    if len(normal) != (size := space.calogero.group.dimension):
        raise ValueError(
            f"a root has {size} components, one for each coordinate, not {len(normal)}"
        )
    for index, mirror in enumerate(group.mirrors if any(normal) else ()):
        if len(independent_rows([mirror.root, normal])) == 1:
            return group_operator(space, {group.reflection(index): ONE})
    raise ValueError(f"the vector is no multiple of a root of {space.calogero.group.name}")


def _dunkl_terms(space: QuantumSpace, vector: Sequence[NormalForm]) -> KeyedTerms:
    """Return the terms of the Dunkl operator hbar d_v - sum g_a (a.v)/(a.x) s_a along v."""
    model, group = space.calogero, elements(space.calogero.group)
    x, p = space.calogero_quantisation.as_walls(model.chart.vectors[0]), model.chart.vectors[1]
    exchanges = (
        (group.reflection(index), dot(root, x) ** -1 * (weight * -model.couplings[orbit]))
        for index, (orbit, root) in enumerate(group.mirrors)
        if (weight := dot(root, vector))
    )
    return sum_by_key([(None, dot(vector, p)), *exchanges])


def _unit_vector(space: QuantumSpace, index: int) -> list[NormalForm]:
    return [ONE * int(i == index) for i in range(space.calogero.group.dimension)]


def dunkl_momentum(space: QuantumSpace, vector: Sequence[NormalForm]) -> Node:
    return scaled(-IMAGINARY_UNIT, explicit_operator(space, _dunkl_terms(space, vector)))


def dunkl_momenta(space: QuantumSpace) -> list[Node]:
    return [
        dunkl_momentum(space, _unit_vector(space, i)) for i in range(space.calogero.group.dimension)
    ]


def angular_momentum(space: QuantumSpace, i: int, j: int) -> Node:
    """Return x_i pi_j - x_j pi_i, where the pi_j are the Dunkl momenta."""
    x = space.calogero.chart.vectors[0]
    terms = combine_terms(
        [
            (x[i], _dunkl_terms(space, _unit_vector(space, j))),
            (-x[j], _dunkl_terms(space, _unit_vector(space, i))),
        ]
    )
    return known_to_commute(scaled(-IMAGINARY_UNIT, explicit_operator(space, terms)), ANGULAR)

"""
From Killing tensors to integrals: the lower parts, order by order.

Write an integral as a sum of parts F_k of order k in the momenta, and the bracket with H as
L_1 + L_0 + L_-1, where L_j adds j to the order and L_1 is free motion. Conservation then reads

    L_1 F_k + L_0 F_(k+1) + L_-1 F_(k+2) = 0.

So the top part is a Killing tensor, and each lower part cancels a source that the higher parts
give. At each order, only the linear combinations for which such a part is found are kept. See "The
search for integrals" in doc/methods.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._algebra.deciding.elimination import Combination
from ..._algebra.deciding.linear_relations import linear_relations
from ..._algebra.forms.normal_form import ZERO, NormalForm, total
from ..._runtime.deadlines import checked
from ..._runtime.progress import progress
from ..jets.flows import VectorFields
from ..jets.free_motion import free_eigenvalues, preimage_and_remainder
from .killing import KillingTensors
from .quadrature import quadrature_ansatz
from .simple_fractions import SimpleFractionAnsatz

#: The homogeneous parts of a function, by their orders.
PartsByOrder = dict[int, NormalForm]


def lift_killing_tensors(
    flows: VectorFields, tensors: KillingTensors, two_s: int, order: int, width: int | None
) -> list[NormalForm]:
    """
    Return integrals of spin ``two_s/2`` and exactly this order, with independent top parts.

    The lower parts are sought over a common denominator, in an ansatz of this ``width``. If the
    width is ``None``, they are sought as sums of simple fractions.
    """
    equation = flows.equation(two_s)
    if order - 2 >= two_s and width is not None:
        equation = {s: part.combined for s, part in equation.items()}
    pending: list[PartsByOrder] = [{order: tensor} for tensor in tensors(two_s, order)]
    for level in range(order - 1, -2, -1):
        if not equation[0] and (order - level) % 2:
            continue
        sources = [
            total(equation[s](parts[level + 1 - s]) for s in (0, -1) if level + 1 - s in parts)
            for parts in progress(pending, f"terms of order {level}")
        ]
        pending = list(_with_next_part(flows, two_s, level, width, pending, sources))
        if not any(parts.get(order) for parts in pending):
            return []
        pending[:0] = [{level: tensor} for tensor in tensors(two_s, level)]
    return [total(parts.values()) for parts in pending if parts.get(order)]


def _with_next_part(
    flows: VectorFields,
    two_s: int,
    level: int,
    width: int | None,
    pending: Sequence[PartsByOrder],
    sources: Sequence[NormalForm],
) -> Iterator[PartsByOrder]:
    """
    Yield the linear combinations of the ``pending`` functions whose sources a part of order
    ``level`` can cancel, each with that part added.
    """
    free = flows.equation(two_s)[1].combined
    solutions: Iterator[tuple[NormalForm, Combination]]
    if level >= 0 and any(sources) and (level >= two_s or not flows.is_scaling_homogeneous):
        ansatz = (
            SimpleFractionAnsatz(flows, free, sources, level, two_s)
            if width is None
            else quadrature_ansatz(flows, free, sources, level, width)
        )
        solutions = ((found.function, found.source_weights) for found in ansatz.solutions())
    else:  # below the order 2s, the algebra so(1,2) inverts free motion
        boost, values = flows.leading("K"), free_eigenvalues(-two_s - 2, level + 1)
        pairs = [
            preimage_and_remainder(f, free, lambda g: -boost(g), values) for f in checked(sources)
        ]
        pending = [{**parts, level: f} for parts, (f, _) in zip(pending, pairs, strict=True)]
        relations = linear_relations([rest for _, rest in pairs], flows.space.parameters)
        solutions = ((ZERO, relation) for relation in relations)
    for part, weights in solutions:
        combination = {level: part}
        for index, weight in checked(weights.items()):
            for k, f in pending[index].items():
                combination[k] = combination.get(k, ZERO) + f * weight
        yield combination

"""
A check that functions are among the integrals that an upper bound counts.

Conservation is verified by differentiating, and is not read from the facts recorded on a node.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import inf

from ..._observables.decisions import is_zero
from ..._observables.degrees import order, spin
from ..._observables.nodes import Bracket, Expanded, Observable, Power, Product, Sum
from ..jets.flows import VectorFields


def are_integrals(
    flows: VectorFields, observables: Sequence[Observable], two_s: int, top: int
) -> bool:
    """
    Return whether each observable is a nonzero polynomial integral of spin ``two_s/2`` and order at
    most ``top``.
    """
    space = flows.space

    @cache
    def is_conserved_polynomial(node: Observable) -> bool:
        keeps_both = isinstance(node, Sum | Product | Bracket) or (
            isinstance(node, Power) and node.exponent > 0
        )
        if keeps_both and all(map(is_conserved_polynomial, node.operands)):
            return True
        function = node.in_coordinates()
        return flows.has_order_at_most(function, inf) and is_zero(
            Expanded(space, flows["H"].derivative(function))
        )

    return all(
        is_conserved_polynomial(f)
        and not is_zero(f)
        and spin(f) == Fraction(two_s, 2)
        and order(f) <= top
        for f in observables
    )

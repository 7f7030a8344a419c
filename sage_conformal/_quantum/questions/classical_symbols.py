"""
The classical functions that operators tend to.

Where possible, the graph of the operator is repeated with classical functions: products stay
products, and commutators become Poisson brackets. Otherwise the function is read from the expanded
terms. See the shortcuts under "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from functools import cache

from ..._algebra.deciding.limit_at_zero import limit_at_zero, may_cross_cut
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.values.substitution import replacing
from ..._calogero.geometry.invariant_geometry import RADIAL_MOMENTUM, RADIUS
from ..._observables.nodes import Expanded, Observable
from ..operators.nodes import Node, ScaledSymbol
from ..operators.orbit_frame import EULER
from .recipes import functions_in, in_dependency_order


def classical_symbol(root: Node) -> Observable:
    """
    Return a classical function that differs from the symbol of the operator only by terms of order
    below its ``order_bound``. These terms have a factor hbar, unless some node of the graph has a
    pole at hbar = 0.
    """

    @cache
    def of(node: Node) -> ScaledSymbol:
        return (not node.has_reflections and node.classical_symbol(of)) or (
            ONE,
            expanded_symbol(node),
        )

    factor, function = of(root)
    return function * factor


def expanded_symbol(node: Node) -> Observable:
    """
    Return a classical function that is read from the expanded terms of the operator. The function
    has the same order as the operator, and a pole at hbar = 0 only if the operator has one.
    """
    space = node.space
    if not node.is_chart_polynomial or space.coordinate_frame in node.cached_terms:
        symbol = node.terms(space.coordinate_frame).get(None, ZERO)
        return Expanded(space.phase, space.quantisation.in_momenta(symbol))
    frame, r = space.dual_orbit_frame, NormalForm.of(RADIUS)
    images = {p: -NormalForm.of(p) for p in frame.calculus.momenta}
    images[EULER] = r * NormalForm.of(RADIAL_MOMENTUM) * IMAGINARY_UNIT - frame.gamma
    terms = node.terms(frame).items()
    return Expanded(space.phase, total(replacing(images)(f) * r**key for key, f in terms))


def symbol_for_limit(node: Node) -> Observable:
    """Return a function whose value at hbar = 0 is the classical limit. hbar must be a variable."""
    (hbar,) = node.space.hbar.variables()
    at_zero = replacing({hbar: ZERO})

    def is_regular(function: NormalForm) -> bool:
        try:
            for numerator, _ in function.summands() if hbar in function.variables() else ():
                at_zero(numerator)
        except (ZeroDivisionError, ValueError):
            return False
        return not may_cross_cut(function, hbar, node.space.phase.domain)

    def has_fixed_walls(function: NormalForm) -> bool:
        walls = (wall for _, powers in function.summands() for wall, _ in powers)
        return all(hbar not in wall.variables() for wall in walls)

    # With reflections, a commutator need not have a factor hbar.
    reflects = any(getattr(item, "has_reflections", False) for item in in_dependency_order([node]))
    if not reflects and all(has_fixed_walls(f) and is_regular(f) for f in functions_in(node)):
        return classical_symbol(node)
    function, phase = (found := expanded_symbol(node)).normal_form(), node.space.phase
    if is_regular(function) and has_fixed_walls(function):
        return found
    if (limit := limit_at_zero(function, hbar, phase.domain)) is None:
        raise ValueError(f"the operator has no classical limit: it has a pole at {hbar.name} = 0")
    return Expanded(phase, limit)

"""
Exact answers about operators, with as little expansion as each question allows.

Recorded facts come first, and then a cheap expansion is tried. If that is too expensive, the
classical symbol may show the order, and with it that the operator is not zero. Invariant integrals
in ranks 3 and 4 are compared by their action on delta functions. A full expansion is the last
resort. See "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ..._algebra.deciding.branches import relations_among, vanishes
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._observables import degrees
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.nodes import Observable
from ..._runtime.limits import TooLargeError
from ..._spaces.functions.parts import top_symbol
from ..dunkl.delta_basis import DeltaBasis
from ..operators.arithmetic import commutator
from ..operators.frames import Frame
from ..operators.nodes import Node, cheap_terms, is_seen_zero, known_to_commute, split_constant
from .classical_symbols import classical_symbol, expanded_symbol

#: An expansion counts as cheap if it multiplies at most this many pairs of terms.
_CHEAP = 1_000_000
#: Past this rank the orbit chart takes longer to build than a cheap expansion in coordinates.
_QUICK_CHART = 7
#: The ranks in which delta functions are used to decide, because the generators are few.
_DELTA_RANKS = (3, 4)
#: The terms of each key are multiplied by a different power of this variable, so that one function
#: holds a whole operator.
_KEY = Variable("key", is_auxiliary=True)


def best_frame(nodes: Sequence[Node]) -> Frame:
    """
    Return the frame in which to expand the operators: the orbit chart if they are polynomials
    there, unless they have all been expanded in coordinates already.
    """
    space = nodes[0].space
    if all(space.coordinate_frame in split_constant(node)[1].cached_terms for node in nodes):
        return space.coordinate_frame
    return (
        space.orbit_frame
        if all(node.is_chart_polynomial for node in nodes)
        else space.coordinate_frame
    )


def _cheap_frame(nodes: Sequence[Node]) -> Frame | None:
    """Expand the operators and return the frame that was used, or ``None`` if that is not cheap."""
    space = nodes[0].space
    frame = best_frame(nodes) if space.phase.dimension <= _QUICK_CHART else space.coordinate_frame
    return frame if all(cheap_terms(node, frame, _CHEAP) is not None for node in nodes) else None


def faithful_images(nodes: Sequence[Node]) -> tuple[list[NormalForm], Grading]:
    """
    Return a function for each operator, such that the functions obey the same linear relations as
    the operators. Also return the grading under which each function has the order of its operator.
    """
    space, frame = nodes[0].space, _cheap_frame(nodes)
    are_integrals = all(
        node.commutes >= SPHERICAL_INTEGRAL and node.is_chart_polynomial for node in nodes
    )
    if frame is None and are_integrals and space.phase.dimension in _DELTA_RANKS:
        with suppress(TooLargeError):
            if (basis := space.once(DeltaBasis)).reach(max(node.order_bound for node in nodes)):
                return list(map(basis.image, nodes)), basis.grading
    frame = frame or best_frame(nodes)
    expansions = [node.terms(frame) for node in nodes]
    keys = dict.fromkeys(key for terms in expansions for key in terms)
    tags = {key: NormalForm.of(_KEY) ** i for i, key in enumerate(keys)}
    return [total(f * tags[key] for key, f in terms.items()) for terms in expansions], frame.grading


def _order_is_bound(node: Node) -> bool:
    """
    Return whether the order is seen to equal ``order_bound``, so that the top parts do not cancel.

    The classical symbol is consulted only for an operator whose expansion is not cheap.
    """
    if node.attains_bound or not node.is_chart_polynomial or _cheap_frame([node]) is not None:
        return node.attains_bound
    function = classical_symbol(node)
    return function.rational() != 0 and degrees.evident_order(function) == node.order_bound > 0


def is_zero(node: Node) -> bool:
    (factor, unscaled), domain = split_constant(node), node.space.phase.domain
    if is_seen_zero(unscaled) or vanishes(factor, domain):
        return True
    return not _order_is_bound(unscaled) and vanishes(faithful_images([unscaled])[0][0], domain)


def order(node: Node) -> int:
    """Return the highest number of derivatives in the operator. The zero operator has order 0."""
    if _order_is_bound(unscaled := split_constant(node)[1]):
        return unscaled.order_bound
    (function,), grading = faithful_images([unscaled])
    found, domain = grading.parts(function) or {}, node.space.phase.domain
    return int(max((k for k, part in found.items() if not vanishes(part, domain)), default=0))


def evident_order(node: Node) -> int | None:
    """Return the order if it can be found quickly, and otherwise ``None``."""
    unscaled = split_constant(node)[1]
    return (
        order(unscaled)
        if _order_is_bound(unscaled) or _cheap_frame([unscaled]) is not None
        else None
    )


def top_part(node: Node) -> Observable:
    return top_symbol(
        classical_symbol(node)
        if node.is_chart_polynomial and _order_is_bound(node)
        else expanded_symbol(node)
    )


def commutes(node: Node, family: str) -> bool:
    """Return whether the operator commutes with H, D, K or I, and record the fact if it does."""
    unscaled = split_constant(node)[1]
    if family not in node.commutes | unscaled.commutes:
        generator = node.space.generators["iD" if family == "D" else family]
        if not is_zero(commutator(generator, unscaled)):
            return False
    known_to_commute(node, [family])
    return True


def is_angular(node: Node) -> bool:
    return commutes(node, "D") and commutes(node, "K")


def spin(node: Node) -> Fraction:
    """Return the conformal spin of the operator, which is minus half its degree in x."""
    if (unscaled := split_constant(node)[1]).degree_in_x is not None:
        return Fraction(-unscaled.degree_in_x, 2)
    functions = faithful_images([unscaled, commutator(node.space.generators["iD"], unscaled)])[0]
    for relation in relations_among(functions, node.space.phase.domain):
        if (ratio := relation.get(0, functions[0] * 0).rational()) is not None:
            return Fraction(int(ratio.p), 2 * int(ratio.q)) if 1 in relation else Fraction(0)
    raise ValueError("the operator has mixed conformal spin")

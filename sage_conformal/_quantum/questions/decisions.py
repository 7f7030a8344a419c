"""Exact answers about operators, with as little expansion as each allows."""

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

#: The pairs of terms for which an expansion is tried before anything else.
_CHEAP = 1_000_000
#: Past this rank the orbit chart takes longer to build than a cheap expansion in coordinates.
_QUICK_CHART = 7
#: The ranks in which delta functions decide, as the generators are few.
_DELTA_RANKS = (3, 4)
#: Its powers tell the keys of some terms apart.
_KEY = Variable("key", internal=True)


def best_frame(nodes: Sequence[Node]) -> Frame:
    space = nodes[0].space
    if all(space.coordinates in split_constant(node)[1].known for node in nodes):
        return space.coordinates
    return space.chart if all(node.fits_chart for node in nodes) else space.coordinates


def _cheap_frame(nodes: Sequence[Node]) -> Frame | None:
    """Return one in which they have all been expanded, if that took little."""
    space = nodes[0].space
    frame = best_frame(nodes) if space.phase.dimension <= _QUICK_CHART else space.coordinates
    return frame if all(cheap_terms(node, frame, _CHEAP) is not None for node in nodes) else None


def images(nodes: Sequence[Node]) -> tuple[list[NormalForm], Grading]:
    """Return functions with their linear relations, and the grading that gives their orders."""
    space, frame = nodes[0].space, _cheap_frame(nodes)
    are_integrals = all(node.commutes >= SPHERICAL_INTEGRAL and node.fits_chart for node in nodes)
    if frame is None and are_integrals and space.phase.dimension in _DELTA_RANKS:
        with suppress(TooLargeError):
            if (basis := space.once(DeltaBasis)).reach(max(node.order_bound for node in nodes)):
                return list(map(basis.image, nodes)), basis.grading
    frame = frame or best_frame(nodes)
    expansions = [node.terms(frame) for node in nodes]
    keys = dict.fromkeys(key for terms in expansions for key in terms)
    tags = {key: NormalForm.of(_KEY) ** i for i, key in enumerate(keys)}
    return [total(f * tags[key] for key, f in terms.items()) for terms in expansions], frame.grading


def _has_its_bound(node: Node) -> bool:
    """Return whether the top parts are seen not to cancel. It is asked of what is not cheap."""
    if node.attains_bound or not node.fits_chart or _cheap_frame([node]) is not None:
        return node.attains_bound
    function = classical_symbol(node)
    return function.rational() != 0 and degrees.evident_order(function) == node.order_bound > 0


def is_zero(node: Node) -> bool:
    (factor, core), domain = split_constant(node), node.space.phase.domain
    if is_seen_zero(core) or vanishes(factor, domain):
        return True
    return not _has_its_bound(core) and vanishes(images([core])[0][0], domain)


def order(node: Node) -> int:
    """Return 0 for zero."""
    if _has_its_bound(core := split_constant(node)[1]):
        return core.order_bound
    (function,), grading = images([core])
    found, domain = grading.parts(function) or {}, node.space.phase.domain
    return int(max((k for k, part in found.items() if not vanishes(part, domain)), default=0))


def evident_order(node: Node) -> int | None:
    """Return it if that is quick."""
    core = split_constant(node)[1]
    return order(core) if _has_its_bound(core) or _cheap_frame([core]) is not None else None


def top_part(node: Node) -> Observable:
    return top_symbol(
        classical_symbol(node)
        if node.fits_chart and _has_its_bound(node)
        else expanded_symbol(node)
    )


def commutes(node: Node, family: str) -> bool:
    """Decide by the commutator with H, D, K or I, and remember a yes."""
    core = split_constant(node)[1]
    if family not in node.commutes | core.commutes:
        generator = node.space.generators["iD" if family == "D" else family]
        if not is_zero(commutator(generator, core)):
            return False
    known_to_commute(node, [family])
    return True


def is_angular(node: Node) -> bool:
    return commutes(node, "D") and commutes(node, "K")


def spin(node: Node) -> Fraction:
    """Return minus half its degree in x."""
    if (core := split_constant(node)[1]).degree is not None:
        return Fraction(-core.degree, 2)
    functions = images([core, commutator(node.space.generators["iD"], core)])[0]
    for relation in relations_among(functions, node.space.phase.domain):
        if (ratio := relation.get(0, functions[0] * 0).rational()) is not None:
            return Fraction(int(ratio.p), 2 * int(ratio.q)) if 1 in relation else Fraction(0)
    raise ValueError("the operator has mixed conformal spin")

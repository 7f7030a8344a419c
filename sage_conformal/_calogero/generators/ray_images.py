"""
Identities among invariant polynomial integrals, decided by their values along rays.

The values of an integral at the points of :mod:`.rays` are packed into one function, its *image*.
Integrals have the same linear relations as their images, which are far shorter than their
expansions. See "Proofs by values" in ``doc/proofs.md``, and :mod:`.ray_point` for atoms and depths.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..._algebra.forms.normal_form import ONE, NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.values.batches import Batch, depth_of
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.interpreter import Interpreter, graph, has_parity, order_bound
from ..._observables.nodes import Expanded, Observable, Power, Primitive, SquareRoot, Sum
from ..._reflection.hilbert import integral_counts
from ..._runtime.deadlines import checked
from ..._runtime.limits import TooLargeError, most_allowed
from .rays import Rays

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The most points at which an identity is evaluated.
_MOST_POINTS = 1000
#: A formal variable. In an image, each of its powers marks one point and one depth.
_TAG = NormalForm.of(Variable("ray", is_auxiliary=True))


def ray_images(
    model: CalogeroModel, terms: Sequence[Observable], top_only: bool
) -> list[NormalForm] | None:
    """
    Return functions that have the same linear relations as the terms, over the numbers and also
    over the functions of the parameters.

    Return ``None`` if the theorem does not cover the terms, or needs too many points.
    """
    nodes = graph(*terms)
    if model.group.rank < 3 or not all(_is_invariant_polynomial(model, node) for node in nodes):
        return None
    has_others = any(isinstance(f, Primitive) and f is not model.space.casimir for f in nodes)
    if not _are_built_from_integrals(terms, tests_leaves=has_others):
        return None
    top = max(0, *(int(order_bound(f)) for f in terms))
    search = model.invariant_integrals
    try:
        points = max(integral_counts(model.group, top))
        if points > most_allowed(_MOST_POINTS) or search.extend(top):
            return None
        rays = Rays(model, search)
        scalars = rays.scalars(top, 2 if has_parity(Sum(*terms)) else 1, top_only)
        values = rays.values(terms, scalars)
    except (TooLargeError, ZeroDivisionError):
        return None
    depths = (top - int(order_bound(f)) for f in terms)
    lowered = (f * scalars.constant(ONE, d) for f, d in zip(values, depths, strict=True))
    return [_image(model, value) for value in checked(lowered)]


def _are_built_from_integrals(terms: Sequence[Observable], tests_leaves: bool) -> bool:
    """
    Return whether the terms are built from integrals of I.

    With ``tests_leaves``, an expanded leaf that is not known to be such an integral, as when the
    user typed it, is tested by its brackets with D, K and H.
    """
    unknown = [
        f for f in _UnprovedNodes().schedule(*terms) if not f.operands and not _is_known_integral(f)
    ]
    return all(tests_leaves and isinstance(f, Expanded) for f in unknown) and all(
        f.commutes_with(name, lambda bracket: not bracket.normal_form())
        for f in unknown
        for name in "DKH"
    )


def _is_known_integral(node: Observable) -> bool:
    return node.commutes >= SPHERICAL_INTEGRAL


class _UnprovedNodes(Interpreter):
    """Walks a graph without descending into the nodes that are known to be integrals of I."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if _is_known_integral(node) else node.operands


def _is_invariant_polynomial(model: CalogeroModel, node: Observable) -> bool:
    """Return whether a node is invariant and polynomial in the momenta, if its operands are."""
    if isinstance(node, Power) and node.exponent < 0:
        return order_bound(node.operands[0]) == 0
    if not isinstance(node, Expanded) or model.space.is_constant(function := node.expansion):
        return not isinstance(node, SquareRoot)
    chart, grading = model.orbit_chart, model.atlas.order_grading
    if any(map(grading.denominator_degree, function.summands())):
        return False
    if chart.is_cartesian(function):
        return chart.holds(function)
    inner = (*function.roots(), *function.applied())
    return all(model.space.is_constant(NormalForm.of(generator)) for generator in inner)


def _image(model: CalogeroModel, value: Batch) -> NormalForm:
    """Pack the values of a batch into a polynomial in the tag, with the atoms as coefficients."""
    scalars, ring = value.scalars, _TAG.ring
    units = [ONE, *map(NormalForm.of, model.group.numbers)]
    terms = []
    for monomial, array in value.terms.items():
        start = depth_of(monomial) * scalars.lengths[0]
        for unit, column in zip(units, scalars.rational_parts(array), strict=True):
            tagged = ring.context.from_dict({(start + i,): c for i, c in enumerate(column)})
            terms.append(NormalForm(ring, tagged) * (unit * scalars.atoms.function(monomial)))
    return total(terms)

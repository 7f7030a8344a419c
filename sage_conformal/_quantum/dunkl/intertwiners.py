"""
Angular operators that take the system to the one with some couplings raised by hbar.

Take a polynomial in Dunkl operators that changes sign in the mirrors of some orbits, and in no
others. It maps symmetric functions to functions with the same sign changes. On those, the
reflections s of these orbits act as -1, so the strength g (g - hbar s) of the potential becomes g
(g + hbar). See "Missing intertwiners" under "Operators" in ``doc/proofs.md`` for the couplings that
cannot be raised.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from math import gcd, inf, prod

from ..._algebra.deciding.linear_relations import linear_relations
from ..._algebra.forms.monomials import by_exponents, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._classification.algebras.monomial_values import Exponents
from ..._classification.generators.minimal_generators import search_up_to
from ..._observables.facts import ANGULAR
from ..._reflection.elements import GroupElement, elements
from ..._runtime.deadlines import checked
from ..operators.actions import restricted
from ..operators.arithmetic import product_of
from ..operators.nodes import Node, known_to_commute, scaled, split_constant
from ..operators.space import QuantumSpace
from .momenta import angular_momentum, group_operator

#: The highest rank in which the angular momenta obey no relation.
MOST_RANK = 3


def possible_shifts(space: QuantumSpace) -> list[tuple[int, ...]]:
    """
    Return the minimal sets of orbits whose couplings can be raised together.

    The spectra before and after must share a level. Raising the couplings lowers the level by the
    number of their mirrors, and every level is a multiple of the greatest common divisor of the
    degrees. So that divisor must divide the number of mirrors.
    """
    group, found = space.calogero.group, list[tuple[int, ...]]()
    step = gcd(*group.degrees[1:])
    for size in range(1, len(group.orbits) + 1) if step else ():
        for orbits in combinations(range(len(group.orbits)), size):
            is_new = not any(set(known) <= set(orbits) for known in found)
            if is_new and sum(group.mirror_counts[k] for k in orbits) % step == 0:
                found.append(orbits)
    return found


def angular_intertwiners(space: QuantumSpace, orbits: Collection[int]) -> list[Node]:
    """
    Return intertwiners of minimal order that raise the couplings of these orbits. Together with the
    charges, their top symbols generate those of all such intertwiners.
    """
    group, whole = space.calogero.group, elements(space.calogero.group)
    words = whole.with_words()
    signs = {
        w: prod(-1 for m in word if whole.mirrors[m].orbit in orbits) for w, word in words.items()
    }
    projection = group_operator(space, {w: ONE * sign / len(signs) for w, sign in signs.items()})
    pairs = list(combinations(group.independent, 2))
    momenta = [angular_momentum(space, i, j) for i, j in pairs]
    found = []
    for row in _generating_monomials(space, list(signs.items())):
        factors = [
            projection,
            *(L for L, exponent in zip(momenta, row, strict=True) for _ in range(exponent)),
        ]
        unit, projected = split_constant(product_of(factors))
        (unscaled := restricted(projected)).attains_bound = True
        found.append(known_to_commute(scaled(unit, unscaled), ANGULAR))
    return found


def _generating_monomials(
    space: QuantumSpace, signs: Sequence[tuple[GroupElement | None, int]]
) -> Iterator[Exponents]:
    """
    Yield the exponents of monomials in the angular momenta whose projections generate, over the
    invariants, all the polynomials that transform with the given ``signs``.

    The search stops at the highest order of a generator of the invariants. Beyond that order, every
    such polynomial is a sum of invariants times lower ones.
    """
    search = space.calogero.invariant_integrals
    search_up_to(search, inf)
    forms = [_moved_momenta(space, element) for element, _ in signs]
    count, invariants, found = len(forms[0]), {0: [ONE]}, list[tuple[int, NormalForm]]()
    for degree in checked(range(1, max(g.order for g in search.generators) + 1)):
        rows = list(exponents_of_weight([1] * count, degree))
        images = [[prod(map(pow, own, row), start=ONE) for own in forms] for row in rows]
        invariants[degree] = [f for _, f in _independent_beyond([], list(map(total, images)))]
        known = [f * g for k, f in found for g in invariants[degree - k]]
        signed = [
            total(f * sign for f, (_, sign) in zip(own, signs, strict=True)) for own in images
        ]
        for index, f in _independent_beyond(known, signed):
            found.append((degree, f))
            yield rows[index]


def _independent_beyond(
    known: Sequence[NormalForm], others: Sequence[NormalForm]
) -> list[tuple[int, NormalForm]]:
    """Return, with their indices, the ``others`` that are independent of all earlier functions."""
    dependent = set(map(max, linear_relations([*known, *others], None)))
    return [(i, f) for i, f in enumerate(others) if len(known) + i not in dependent]


def _moved_momenta(space: QuantumSpace, element: GroupElement | None) -> list[NormalForm]:
    """Return the angular momenta moved by a group element, as linear forms in variables L_k."""
    variables, size = space.phase.variables, space.phase.dimension
    x, p = (
        [space.coordinate_frame.reflected(element, NormalForm.of(v)) for v in half]
        for half in (variables[:size], variables[size:])
    )
    pairs, found = list(combinations(range(size), 2)), []
    for i, j in pairs:
        terms = by_exponents(x[i] * p[j] - x[j] * p[i], variables)
        rows = (tuple(int(k in (a, size + b)) for k in range(2 * size)) for a, b in pairs)
        found.append(
            total(
                NormalForm.of(Variable(f"L{k}", is_auxiliary=True)) * terms.get(row, 0)
                for k, row in enumerate(rows)
            )
        )
    return found

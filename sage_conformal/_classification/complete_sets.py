"""The two questions that the paper leaves open: an independent set, and a commuting one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import gcd

from .._multiplets.coefficients import Form, joined
from .._multiplets.names import bilinear_name, blend_name, linear_name
from .._observables.decisions import divides, is_zero
from .._observables.nodes import SPHERICAL_INTEGRAL, Observable
from .._spaces.phase_space import PhaseSpace
from ..so3.wigner import coupled_degrees
from .rank import Witness, most_integrals, select_independent

INDEPENDENCE_RULE = (
    "I; the lowest integral of each multiplet, J_s or J_s^(1/2), by rising spin; the moduli "
    "J_s^s, by falling spin; then the blends of two multiplets; each kept if it raises the rank"
)


def independent_set(
    space: PhaseSpace, forms: Sequence[Form]
) -> tuple[list[Observable], Witness, int]:
    """
    Return the integrals that :data:`INDEPENDENCE_RULE` picks, their witness, and the most
    possible.
    """
    wanted = most_integrals(space)
    regular = [form.coefficients[0] for form in forms]
    return *select_independent(space, _candidates(space, forms), wanted, regular), wanted


def _candidates(space: PhaseSpace, forms: Sequence[Form]) -> Iterator[Observable]:
    forms = sorted(forms, key=lambda form: form.degree)
    yield space.casimir
    for form in forms:
        if form.degree % 2:
            middle = (form.degree + 1) // 2
            yield form.bilinear(middle)[0].named(*bilinear_name(form.degree, middle))
        else:
            yield form.linear()[0].named(*linear_name(form.degree))
    for form in reversed(forms):
        yield form.bilinear(form.degree)[0].named(*bilinear_name(form.degree, form.degree))
    for first, second in combinations(forms, 2):
        if (first.degree + second.degree) % 2 == 0:
            for degree in coupled_degrees(first.degree, second.degree):
                yield first.blend(second, degree)[0].named(
                    *blend_name(first.degree, second.degree, degree)
                )


def commuting_set(
    space: PhaseSpace, forms: Sequence[Form], family: Sequence[str] = ()
) -> tuple[list[Observable], Witness]:
    """
    Return I and ratios of weight zero of the T = sum_k c_k sqrt(-I)^(d-k), for forms
    whose integrals commute with each other.

    T is the integral on the surface H = 0, r = 1. That surface is the symplectic reduction
    by H, so the T commute as the integrals do. And {I, T} = 2 d sqrt(-I) T.
    """
    candidates = [space.casimir, *(form.coefficients[0] for form in forms if form.degree == 0)]
    spinning, extremes = [], []
    for form in sorted((form for form in forms if form.degree), key=lambda form: form.degree):
        extreme = joined(form.eigenfunction(form.degree))  # zero for a multiple of H
        if not is_zero(extreme) and (space.defers or divides(extreme, space.constant(1))):
            spinning.append(form)
            extremes.append(extreme)
    for j in range(1, len(spinning)):
        common = gcd(spinning[0].degree, spinning[j].degree)
        up, down = spinning[0].degree // common, spinning[j].degree // common
        ratio = (extremes[j] ** up / extremes[0] ** down).known_to(
            [*SPHERICAL_INTEGRAL, *family], family
        )
        candidates.append(
            ratio.named(f"T{j + 1}^{up}/T1^{down}", f"T_{{{j + 1}}}^{{{up}}} / T_1^{{{down}}}")
        )
    regular = [space.casimir_root, *candidates] if len(spinning) > 1 else candidates
    return select_independent(space, candidates, len(candidates), regular)

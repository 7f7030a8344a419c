"""
Sets of spherical integrals that are functionally independent, or in involution.

The paper leaves open how to choose either set. Here the candidates are built from the multiplets of
some integrals of H, in a fixed order, and each is kept if it raises the rank of the Jacobian. A set
is complete when its size reaches the bound that the dimension of phase space gives. See "Ranks and
relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import gcd

from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.decomposition import decompose
from ..._multiplets.labels import bilinear_name, blend_name, linear_name
from ..._multiplets.rotation import eigenfunction
from ..._multiplets.spherical_integrals import bilinear, blend, linear
from ..._observables.decisions import divides, is_zero
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.nodes import Observable
from ..._spaces.core.phase_space import PhaseSpace
from ...so3.wigner import coupled_two_s
from .finding import Finding
from .jacobian import most_commuting, most_integrals, select_independent

INDEPENDENCE_RULE = (
    "I; the lowest integral of each multiplet, J_s or J_s^(1/2), by rising spin; the moduli "
    "J_s^s, by falling spin; then the blends of two multiplets; each kept if it raises the rank"
)


def counted_independent(chosen: Sequence[Observable]) -> str:
    return f"{len(chosen)} independent integral{'s' * (len(chosen) != 1)}"


def multiplets_of(
    space: PhaseSpace, integrals: Sequence[Observable] | None
) -> list[AngularCoefficients]:
    """Return the multiplets of some integrals of H; by default, of the model's integrals."""
    if integrals is None:
        space.sizes.check_gradients()
        return list(map(AngularCoefficients, space.model.integrals.multiplets()))
    return list(map(decompose, integrals))


def independent_set(space: PhaseSpace, integrals: Sequence[Observable] | None) -> Finding:
    """
    Return independent spherical integrals, chosen by :data:`INDEPENDENCE_RULE`.

    They are built from the given integrals of H, or by default from the model's integrals.
    """
    multiplets = multiplets_of(space, integrals)
    most, regular = most_integrals(space), [f.c[0] for f in multiplets]
    chosen, witness = select_independent(
        space, _independence_candidates(space, multiplets), most, regular
    )
    is_complete = len(chosen) == most
    verdict = (
        "the most possible" if is_complete else f"of at most {most}; pass integrals of H for more"
    )
    statement = f"{counted_independent(chosen)}, {verdict}. The rule: {INDEPENDENCE_RULE}."
    return Finding(chosen, statement, is_complete, witness)


def _independence_candidates(
    space: PhaseSpace, multiplets: Sequence[AngularCoefficients]
) -> Iterator[Observable]:
    """Yield spherical integrals in the order that :data:`INDEPENDENCE_RULE` states."""
    multiplets = sorted(multiplets, key=lambda f: f.two_s)
    yield space.casimir
    for f in multiplets:
        if f.two_s % 2:
            middle = (f.two_s + 1) // 2
            yield bilinear(f, middle).integral.presented(bilinear_name(f.two_s, middle))
        else:
            yield linear(f).integral.presented(linear_name(f.two_s))
    for f in reversed(multiplets):
        yield bilinear(f, f.two_s).integral.presented(bilinear_name(f.two_s, f.two_s))
    for f, h in combinations(multiplets, 2):
        if (f.two_s + h.two_s) % 2 == 0:
            for two_s in coupled_two_s(f.two_s, h.two_s):
                yield blend(f, h, two_s).integral.presented(blend_name(f.two_s, h.two_s, two_s))


def commuting_set(space: PhaseSpace, integrals: Sequence[Observable] | None) -> Finding:
    """
    Return independent spherical integrals in involution.

    They are built from the given integrals of H, or by default from the model's integrals. An
    integral of H is used only if it commutes with all that were used before it.
    """
    multiplets = multiplets_of(space, integrals)
    sources = space.model.integrals.sources() if integrals is None else integrals
    kept: dict[Observable, AngularCoefficients] = {}
    for source, multiplet in zip(sources, multiplets, strict=True):
        if all(is_zero(source.bracket(other)) for other in kept):
            kept[source] = multiplet
    is_liouville = space.model.is_regular and all("liouville" in source.belongs for source in kept)
    ratios = _commuting_ratios(space, list(kept.values()), ["ratios"] * is_liouville)
    candidates = [space.casimir, *(f.c[0] for f in kept.values() if f.two_s == 0), *ratios]
    regular = [space.casimir_root, *candidates] if ratios else candidates
    chosen, witness = select_independent(space, candidates, len(candidates), regular)
    is_complete = len(chosen) == (most := most_commuting(space))
    verdict = (
        "the most possible" if is_complete else f"of at most {most}; pass integrals of H for more"
    )
    statement = f"{counted_independent(chosen)} in involution, {verdict}."
    if any(f.label and "/" in f.label[0] for f in chosen):
        statement += (
            " The ratios of the T_i are rational in the momenta and sqrt(-I), not polynomial, "
            "and complex where I > 0."
        )
    return Finding(chosen, statement, is_complete, witness)


def _commuting_ratios(
    space: PhaseSpace, multiplets: Sequence[AngularCoefficients], family: Sequence[str]
) -> list[Observable]:
    """
    Return commuting integrals of I, from multiplets whose integrals of H commute with each other.

    For a multiplet of spin d/2, let T = sum_k c_k sqrt(-I)^(d-k). This is its integral of H on the
    surface H = 0, r = 1. That surface is the symplectic reduction by H, so the T commute as the
    integrals do. Since {I, T} = 2 d sqrt(-I) T, a ratio of powers of two T in which the d cancel
    commutes with I. The ratios are recorded as belonging to, and commuting with, the ``family``.
    """
    doubled_spins, extremes, ratios = [], [], []
    for f in sorted((f for f in multiplets if f.two_s), key=lambda f: f.two_s):
        extreme = eigenfunction(f, f.two_s).joined()  # zero for a multiple of H
        one, modulus = space.constant(1), bilinear(f, f.two_s).integral
        if not is_zero(extreme) and (
            space.model.is_regular or divides(modulus, one) or divides(extreme, one)
        ):
            doubled_spins.append(f.two_s)
            extremes.append(extreme)
    for j in range(1, len(doubled_spins)):
        common = gcd(doubled_spins[0], doubled_spins[j])
        up, down = doubled_spins[0] // common, doubled_spins[j] // common
        ratio = (extremes[j] ** up / extremes[0] ** down).with_facts(
            [*SPHERICAL_INTEGRAL, *family], family
        )
        label = f"T{j + 1}^{up}/T1^{down}", f"T_{{{j + 1}}}^{{{up}}} / T_1^{{{down}}}"
        ratios.append(ratio.presented(label))
    return ratios

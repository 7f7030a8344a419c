"""
Independent integrals, and named integrals, of a spherical system in a radial potential.

The candidates are the spherical and the radial integrals of each multiplet of the conformal system,
and of each coupling of two multiplets. They are merged by rising order, and each is built only when
its turn comes. See "Radial potentials" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from heapq import merge
from itertools import combinations_with_replacement
from operator import attrgetter
from typing import NamedTuple

from ..._algebra.forms.symbols import unused_variable
from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.decomposition import decompose
from ..._multiplets.radial_integrals import added_order, radial_integral
from ..._multiplets.spherical_integrals import linear
from ..._observables.interpreter import order_bound
from ..._observables.nodes import Observable
from ..._spaces.functions.radial_potential import RadialPotential
from ...so3.wigner import coupled_two_s
from .complete_sets import counted_independent, independent_set, multiplets_of
from .finding import Finding
from .jacobian import most_integrals, select_independent
from .variable_names import named_by_order

_RULE = (
    "H; then by rising order I, and for the multiplets f1, f2, ... of the conformal system and "
    "each coupling [f, h]_S, the radial integral R, its repeated brackets R', R'', ... with I, "
    "and J_S; each kept if it raises the rank"
)


class _LazyMultiplet(NamedTuple):
    """A multiplet that has yet to be built."""

    name: str
    two_s: int
    #: An upper bound on the order of the multiplet's integral of H.
    order: Fraction
    build: Callable[[], AngularCoefficients]


class _LazyIntegral(NamedTuple):
    """An integral that has yet to be built, with its kind and recipe as the ``origin``."""

    order: Fraction
    origin: tuple[str, str]
    build: Callable[[], Observable]


def radial_independent_set(
    potential: RadialPotential, integrals: Sequence[Observable] | None
) -> Finding:
    """
    Return independent integrals of the radial Hamiltonian, chosen by :data:`_RULE`.

    They are built from the given integrals of the conformal system, or by default from the model's.
    """
    space, hamiltonian = potential.space, potential.hamiltonian
    multiplets, origins = multiplets_of(space, integrals), {hamiltonian: ("Hamiltonian", "H")}

    def candidates() -> Iterator[Observable]:
        yield hamiltonian
        casimir = _LazyIntegral(Fraction(2), ("casimir", "I"), lambda: space.casimir)
        streams = (
            part for f in _with_couplings(multiplets) for part in _candidate_streams(f, potential)
        )
        for candidate in merge([casimir], *streams, key=attrgetter("order")):
            origins.setdefault(built := candidate.build(), candidate.origin)
            yield built

    most = len(space.variables) - 1
    within_reach = min(most, most_integrals(space) + 1 + potential.has_closed_orbits)
    regular = [hamiltonian, *(f.c[0] for f in multiplets)]
    chosen, witness = select_independent(space, candidates(), within_reach, regular)
    if len(chosen) == most:
        verdict = "the most possible"
    elif len(chosen) == within_reach:
        verdict = f"of at most {most}; only an oscillator or a Coulomb term gets radial integrals"
    else:
        verdict = f"of at most {most}; pass conformal().known_integrals(order) for more"
    statement = f"{counted_independent(chosen)}, {verdict}. The rule: {_RULE}."
    return Finding(chosen, statement, len(chosen) == most, witness, [origins[f] for f in chosen])


def _with_couplings(multiplets: Sequence[AngularCoefficients]) -> Iterator[_LazyMultiplet]:
    """Yield the multiplets, and then the couplings of two that do not vanish by antisymmetry."""
    own = [
        _LazyMultiplet(f"f{i}", f.two_s, _integral_order(f), partial(multiplets.__getitem__, i - 1))
        for i, f in enumerate(multiplets, 1)
    ]
    yield from own
    for f, h in combinations_with_replacement([f for f in own if f.two_s], 2):
        for two_s in coupled_two_s(f.two_s, h.two_s):
            steps = (f.two_s + h.two_s - two_s) // 2
            if f is not h or steps % 2 == 0:
                name = f"[{f.name}, {h.name}]_{Fraction(two_s, 2)}"
                build = cache(partial(f.build().couple, h.build(), two_s))
                yield _LazyMultiplet(name, two_s, f.order + h.order - steps, build)


def _integral_order(f: AngularCoefficients) -> Fraction:
    """Return an upper bound on the order of the multiplet's integral of H."""
    return max(
        order_bound(c) + f.two_s - k for k, c in enumerate(f.c) if c.rational() != 0 or not k
    )


def _candidate_streams(
    f: _LazyMultiplet, potential: RadialPotential
) -> Iterator[Iterator[_LazyIntegral]]:
    """Yield the radial and the spherical candidates of a multiplet, each by rising order."""
    if f.two_s and (added := added_order(potential, f.two_s)) is not None:
        yield _radial_candidates(f, potential, f.order + added)
    if f.two_s % 2 == 0:
        origin = "spherical", f"J_{f.two_s // 2} of {f.name}"
        yield iter([_LazyIntegral(f.order, origin, lambda: linear(f.build()).integral)])


def _radial_candidates(
    f: _LazyMultiplet, potential: RadialPotential, order: Fraction
) -> Iterator[_LazyIntegral]:
    """Yield the radial integral of a multiplet, and its repeated brackets with I."""

    @cache
    def descendant(steps: int) -> AngularCoefficients:
        return descendant(steps - 1).descendant() if steps else f.build()

    def build(steps: int) -> Observable:
        return radial_integral(descendant(steps), potential)

    for steps in range(f.two_s + 1):
        primes = "'" * steps
        yield _LazyIntegral(
            order + steps, ("radial", f"R{primes} of {f.name}"), partial(build, steps)
        )


def named_radial_set(
    potential: RadialPotential, integrals: Mapping[str, Observable]
) -> dict[str, Observable]:
    """
    Return integrals of the radial Hamiltonian by name, from ``integrals`` of the conformal system.

    First come the Hamiltonian, the given integrals of spin 0, and further spherical integrals that
    raise the rank. If the orbits are closed, the radial integral R_F of each other given F follows.
    In an oscillator, an F of half-integer spin has none, so each two such F and G give an R_F_G.
    """
    space = potential.space
    multiplets = {name: decompose(F) for name, F in integrals.items() if F is not space.casimir}
    named = {"H": potential.hamiltonian}
    named |= (own := {name: integrals[name] for name, f in multiplets.items() if not f.two_s})
    built = independent_set(space, list(integrals.values())).integrals
    both = [*own.values(), *built]
    new = [f for f in select_independent(space, both, len(built), both)[0] if f in built]
    for name, integral in named_by_order(space, new).items():
        if integral in new and integral not in own.values():
            named[unused_variable(name, named).name] = integral

    moving = {name: f for name, f in multiplets.items() if f.two_s and potential.has_closed_orbits}
    halves = [name for name, f in moving.items() if added_order(potential, f.two_s) is None]
    for a, b in combinations_with_replacement(halves, 2):
        moving[f"{a}_{b}"] = moving[a].couple(moving[b], moving[a].two_s + moving[b].two_s)
    for name, f in moving.items():
        if name not in halves:
            label = f"R_{name}", rf"R_{{\mathrm{{{name.replace('_', ',')}}}}}"
            named[label[0]] = (radial_integral(f, potential) * f.scale).presented(label)
    return named

"""
The methods that only some systems answer.

Every system has each of these methods. Where one does not apply, it raises an error that gives the
reason, and the shortest way to a system that answers it.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial, reduce
from typing import Any, NoReturn

_IN_A_POTENTIAL = "curvature potential radial_integral rotated_integrals"
#: The methods that need a reflection group.
_OF_A_CALOGERO_MODEL = (
    "decouple degeneracy degrees dunkl_angular_momenta dunkl_operators eigenfunctions eigenvalues "
    "energy harmonics hilbert_series integral_counts intertwiners liouville_integrals matrix "
    "plot_eigenfunction plot_levels polynomial_commuting_integrals reflection "
    "wojciechowski_integrals"
)
#: The names of some methods, and the reason why a system may lack those methods.
_REASONS = {
    "boost casimir dilatation liouville_integral liouville_integrals radial_momentum "
    "radius": "it belongs to the conformal system, whose H, D and K form so(1,2)",
    "decouple degrees lax_matrix radial_function spherical_coordinates spin_components "
    "spin_operator wojciechowski_integrals": "it belongs to the classical conformal system",
    "multiplet": "a multiplet consists of angular functions or operators",
    "commuting_integrals hilbert_series integral_counts multilinear_integrals "
    "multiplet_from_leading plot_potential polynomial_commuting_integrals "
    "ring": "it concerns the classical motion on the sphere",
    "independent_integrals": "it chooses among classical integrals on the sphere or in a radial "
    "potential, which multiplets give",
    "coulomb oscillator radial_potential": "a radial potential is added to the classical spherical "
    "system",
    _IN_A_POTENTIAL: "it concerns the potential V(r) that a radial system adds",
    "find_integrals special_parameters": "the search covers only the classical H and I so far",
    "express rank relations": "it takes only functions so far, such as the classical_limit of an "
    "operator (for the relations of operators, see symmetry_algebra)",
    "trajectory": "only a classical system has trajectories",
    "commutator hbar reflection": "it concerns operators",
    "dunkl_operators": "Dunkl operators belong to the quantum H of a Calogero model",
    "intertwiners": "intertwiners belong to the quantum H or I of a Calogero model",
    "degeneracy dunkl_angular_momenta eigenfunctions eigenvalues energy harmonics matrix "
    "plot_eigenfunction plot_levels": "it belongs to the quantum I of a Calogero model",
}
#: The ways from a system to a related one, the shortest first.
_ROUTES = (
    (),
    ("spherical",),
    ("conformal",),
    ("classical",),
    ("quantum",),
    ("classical", "conformal"),
    ("classical", "spherical"),
    ("conformal", "quantum"),
    ("spherical", "quantum"),
)


def _route_to(system: Any, name: str) -> str | None:
    """Return the calls that lead to a system with this method, after trying them."""
    for route in _ROUTES:
        with suppress(NotImplementedError):  # the system cannot be quantised
            related = reduce(lambda reached, step: getattr(reached, step)(), route, system)
            if not isinstance(getattr(type(related), name), _Refusal):
                return "".join(f"{step}()." for step in route)
    return None


def _way_to_an_answer(system: Any, name: str) -> str:
    if name in _IN_A_POTENTIAL.split():
        return f"use {_route_to(system, 'oscillator')}oscillator(omega).{name}(...), or coulomb"
    if name in _OF_A_CALOGERO_MODEL.split() and not system._scope.space.model.degrees:
        return "it also needs a reflection group, so start from models.calogero(cartan_type)"
    if (route := _route_to(system, name)) is None:
        return "this system has no quantum counterpart, and quantum() says why"
    has_potential = not isinstance(type(system).potential, _Refusal)
    return f"use {route}{name}(...)" + ", which leaves out the radial potential" * has_potential


def _refuse(system: Any, name: str, reason: str, /, *arguments: Any, **keywords: Any) -> NoReturn:
    raise NotImplementedError(
        f"{name} is not offered here, since {reason}; {_way_to_an_answer(system, name)}"
    )


class _Refusal(property):
    """A method that is a property, which keeps it out of the reference manual."""


class OfferedElsewhere:
    """A base class that refuses each listed method. A system overrides the methods it answers."""


def _refusal(name: str, reason: str) -> _Refusal:
    return _Refusal(lambda system: partial(_refuse, system, name, reason))


for _names, _reason in _REASONS.items():
    for _name in _names.split():
        setattr(OfferedElsewhere, _name, _refusal(_name, _reason))

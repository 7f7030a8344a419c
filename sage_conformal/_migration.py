"""
Checks of the claims that files of format 1 store as proved.

The release that wrote format 1 could record a false fact in three cases: in a typed system whose D
moves the angles, with dependent roots or algebraic numbers, and with a coupling that is a fraction.
Stored values are kept as they are. A stored claim is proved again where the file has enough data,
and is withdrawn if the proof fails. See "Opening format 1" in ``doc/storage.md``.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from operator import mul
from types import ModuleType
from typing import Any

from . import mechanics
from ._algebra.forms.normal_form import NormalForm
from ._algebra.forms.symbols import Algebraic
from ._calogero.calogero_model import CalogeroModel
from ._classification.algebras.ideals import is_seen_absolutely_prime
from ._classification.algebras.monomial_values import Monomials, Polynomial
from ._classification.algebras.presentation import Presentation
from ._classification.algebras.relations import Relations, holds_all_relations
from ._classification.ranks.jacobian import most_commuting
from ._classification.ranks.sampling import Sampler
from ._observables import decisions
from ._observables.interpreter import graph
from ._observables.nodes import (
    Expanded,
    Observable,
    SquareRoot,
    add_observables,
    multiply_observables,
)
from ._runtime.errors import NotPolynomialError, UndecidedError
from ._spaces.core.phase_space import PhaseSpace, space_of
from ._stored import UNCHECKED
from .mechanics.integrals import Integrals
from .mechanics.multiplet import Multiplet
from .mechanics.system import MechanicalSystem

_MODULES = "algebras classifying conformal element multiplet results spherical system trajectory"
#: The modules that define errors and symbolic functions: the paths that formats 1 and 2 store, and
#: the present paths.
_MOVED_MODULES = {
    "_errors": "_runtime.errors",
    "_limits": "_runtime.limits",
    "_algebra.elementary": "_algebra.forms.elementary",
    "_algebra.reading": "_algebra.text.reading",
    "_quantum.eigenvalues": "_quantum.states.eigenvalues",
}
_WITHDRAWN = "Stored in format 1 with a claim that does not pass a new check; compute it again."


def keep_class_names() -> None:
    """
    Make the module paths of older formats importable.

    A class, a method or an error is pickled as its module and name, so an old file opens only if
    the module that it names can be found.
    """
    classes = ModuleType(f"{__package__}._interface")
    vars(classes).update({name: getattr(mechanics, name) for name in mechanics.__all__})
    vars(classes).update(
        Mechanics=MechanicalSystem,
        Classifying=mechanics.SphericalMechanics,
        NotPolynomialError=NotPolynomialError,
    )
    for name in [classes.__name__, *(f"{classes.__name__}.{name}" for name in _MODULES.split())]:
        sys.modules[name] = classes
    for old, new in _MOVED_MODULES.items():
        sys.modules[f"{__package__}.{old}"] = import_module(f"{__package__}.{new}")


def has_sound_facts(space: PhaseSpace) -> bool:
    """Return whether format 1's recorded facts can be trusted, as for any Calogero model."""
    return isinstance(space.model, CalogeroModel)


def checked_multiplet(multiplet: Multiplet) -> Any:
    """Return the multiplet, or only its components if they do not obey the recurrence."""
    found = multiplet._coefficients
    space = found.space
    if has_sound_facts(space) or all(
        decisions.is_angular(c) and decisions.is_zero(space.casimir.bracket(c) - found.rate(k))
        for k, c in enumerate(found.c)
    ):
        return multiplet
    warnings.warn("a stored multiplet is not conserved, so it opens as a list", stacklevel=2)
    system = multiplet.system().conformal()
    return [system._element(found.component(k)) for k in range(len(multiplet))]


def checked_integrals(integrals: Integrals) -> Integrals:
    """Return stored integrals, with each claim about them withdrawn that fails a new check."""
    if not integrals:
        return integrals
    observables = [element._observable for element in integrals]
    space, certificate = space_of(observables[0]), integrals.certificate
    holds = all(
        element.parent().is_integral(element) for element in integrals if not has_sound_facts(space)
    )
    if certificate and _may_have_dependent_roots(observables):
        holds = holds and certificate.verify(integrals)
    if "commute with the given" in integrals.statement:  # the given functions were not stored
        holds = holds and not _has_fractional_coupling(space)
        integrals.statement += f" That these are new is {UNCHECKED}."
    if not holds:
        return Integrals(integrals, _WITHDRAWN, is_complete=False, origins=integrals.origins)
    if "in involution" in integrals.statement:
        integrals.is_complete &= len(integrals) == most_commuting(space)
    return integrals


def checked_relations(relations: Relations) -> Relations:
    """
    Return stored relations, marked as unchecked, and with a lower weight bound if they look wrong.

    The functions were not stored, so only symptoms of the faults can be sought: a dropped
    denominator breaks homogeneity, and an ideal that is not prime over the complex numbers lacks
    relations.
    """
    weights = [
        {sum(map(mul, row, relations.weights)) for row in polynomial}
        for polynomial in relations.polynomials
    ]
    bound = relations.weight_bound
    if len(relations.weights) > relations.generator_count and any(len(w) > 1 for w in weights):
        bound = 0
    elif bound is None and not is_seen_absolutely_prime(relations.weights, relations.polynomials):
        bound = max(map(max, weights))
    return replace(relations, weight_bound=bound, is_checked=False)


def checked_algebra(system: Any, stored: Presentation) -> Presentation:
    """
    Return a stored algebra with only the brackets and relations that hold, and with its ``scope``
    corrected, which says what the generators are claimed to generate.
    """
    space, observables, names = system._space, stored.generators, stored.names
    table, relations, scope = stored.table, stored.relations, stored.scope
    factors = [*observables, *(Expanded(space, NormalForm.of(v)) for v in space.parameters)]
    if scope == "given":  # format 1 did not say whether the generators were the default ones
        known = list(system.known_integrals()) if space.model.name else [system._hamiltonian.family]
        scope = "known" if names[: len(known)] == known else scope

    def equals(polynomial: Polynomial, observable: Observable) -> bool:
        terms = (
            multiply_observables(space, map(pow, factors, row)) * c for row, c in polynomial.items()
        )
        return decisions.is_zero(add_observables(space, terms) - observable)

    if not has_sound_facts(space) and not all(
        decisions.commutes(f, system._hamiltonian.family) for f in observables
    ):
        warnings.warn("a generator of a stored symmetry algebra is not conserved", stacklevel=2)
        scope = "known"
    polynomials, bound = relations.polynomials, relations.weight_bound
    if _may_have_dependent_roots(observables) or _has_fractional_coupling(space):
        table = {
            (i, j): polynomial
            for (i, j), polynomial in table.items()
            if equals(polynomial, observables[i].bracket(observables[j]))
        }
        polynomials = [p for p in polynomials if equals(p, space.constant(0))]
        bound = bound and 0
    if bound is None and not holds_all_relations(Monomials(space, observables), polynomials):
        bound, scope = 0, "known" if scope == "all" else scope
    relations = replace(relations, polynomials=polynomials, weight_bound=bound)
    return Presentation(names, observables, table, relations, scope)


def _may_have_dependent_roots(observables: Sequence[Observable]) -> bool:
    """
    Return whether the observables may contain roots or algebraic numbers, whose relations format 1
    could miss when it took values modulo a prime.
    """
    try:
        numbers = Sampler(observables).numbers
    except UndecidedError:
        return True
    nodes = graph(*observables)
    return bool(
        observables[0].space.rooted_functions
        or any(isinstance(node, SquareRoot) or decisions.has_own_root(node) for node in nodes)
        or any(isinstance(g, Algebraic) for g in numbers)
    )


def _has_fractional_coupling(space: PhaseSpace) -> bool:
    """Return whether the space is that of a Calogero model with a denominator in a coupling."""
    couplings = space.model.couplings if isinstance(space.model, CalogeroModel) else []
    return not all(g.denominator.is_one() for g in couplings)

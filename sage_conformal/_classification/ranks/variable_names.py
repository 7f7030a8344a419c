"""Names for integrals, as the variables of a polynomial ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from string import ascii_lowercase
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.ring import ring_on
from ..._algebra.forms.symbols import Symbol, unused_variable
from ..._algebra.forms.writing import symbol_name
from ..._algebra.kernel.names import plain_name, plain_names
from ..._observables.degrees import order
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, parameters_of
from ..._spaces.core.phase_space import PhaseSpace


def ring_constants(observables: Sequence[Observable]) -> list[Symbol]:
    """
    Return the constants that become variables of the polynomial ring: first the parameters, and
    then transcendental constants such as cos(alpha) or exp(1).
    """
    functions = [node.expansion for node in graph(*observables) if isinstance(node, Expanded)]
    functions += (space := observables[0].space).structure.table.values()
    used = frozenset(g for f in functions if f.ring.applied for g in f.generators())
    applied = [g for g in ring_on(used).applied if space.is_constant(NormalForm.of(g))]
    return [*parameters_of(*observables), *sorted(applied, key=symbol_name)]


def ring_names(given: Sequence[str], observables: Sequence[Observable]) -> list[str]:
    """Check the ``given`` names of the observables, and append the names of their constants."""
    return checked_names(
        given, list(map(symbol_name, ring_constants(observables))) if given else []
    )


def checked_names(given: Sequence[str], constants: Sequence[str]) -> list[str]:
    """Return all the names in ASCII. Raise ``ValueError`` if one is invalid or repeated."""
    if not given:
        raise ValueError("no functions were given")
    given = [
        name if name.isascii() or not name.isidentifier() else plain_name(name) for name in given
    ]
    names = [*given, *plain_names(constants)]
    for name in names:
        if not (name.isascii() and name.isidentifier() and name[0].isalpha()):
            raise ValueError(
                f"{name!r} cannot name a variable: use a letter, then letters, digits or _"
            )
        if names.count(name) > 1:
            raise ValueError(f"the name {name} is used twice, or is that of a parameter")
    return names


def unused_names(names: Sequence[str], observables: Sequence[Observable]) -> list[str]:
    """Return ``names``, which the package chose, made distinct from the names of the constants."""
    return distinct_names(names, list(map(symbol_name, ring_constants(observables))))


def distinct_names(names: Sequence[str], constants: Sequence[str]) -> list[str]:
    taken = plain_names(constants)
    return [unused_variable(name, taken).name for name in names]


def named_by_order(
    space: PhaseSpace, integrals: Sequence[Observable], orders: Iterable[Any] | None = None
) -> dict[str, Observable]:
    """Return the integrals by name: I, and the others after their orders, as J4, J6a, J6b."""
    known = zip(map(order, integrals) if orders is None else orders, integrals, strict=True)
    pairs = [(k, f) for k, f in known if f is not space.casimir]
    totals, seen, named = Counter(k for k, _ in pairs), Counter[Fraction](), {"I": space.casimir}
    for k, integral in pairs:
        suffix = ascii_lowercase[seen[k] % 26] * (seen[k] // 26 + 1) if totals[k] > 1 else ""
        named[f"J{k}{suffix}"] = integral
        seen[k] += 1
    return named

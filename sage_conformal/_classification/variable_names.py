"""Names for integrals, as the variables of a polynomial ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from string import ascii_lowercase

from .._observables.degrees import order
from .._observables.nodes import Observable
from .._spaces.phase_space import PhaseSpace


def ring_names(space: PhaseSpace, given: Sequence[str]) -> list[str]:
    """Check the names of some functions, and return them followed by those of the parameters."""
    if not given:
        raise ValueError("no functions were given")
    names = [*given, *(v.name for v in space.parameters)]
    for name in names:
        if not (name.isascii() and name.isidentifier() and name[0].isalpha()):
            raise ValueError(
                f"{name!r} cannot name a variable: use a letter, then letters, digits or _"
            )
        if names.count(name) > 1:
            raise ValueError(f"the name {name} is used twice, or is that of a parameter")
    return names


def named_by_order(space: PhaseSpace, integrals: Sequence[Observable]) -> dict[str, Observable]:
    """Return I, and the other integrals as J4, J6a, J6b and so on."""
    pairs = [(order(f), f) for f in integrals if f is not space.casimir]
    totals, seen, named = Counter(k for k, _ in pairs), Counter[Fraction](), {"I": space.casimir}
    for k, integral in pairs:
        suffix = ascii_lowercase[seen[k] % 26] * (seen[k] // 26 + 1) if totals[k] > 1 else ""
        named[f"J{k}{suffix}"] = integral
        seen[k] += 1
    return named

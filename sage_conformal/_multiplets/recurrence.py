"""
The recurrence from c_0 to the other coefficients of a multiplet, and its differential equation.

For spin s = d/2, the relation {I, c_k} = 2 (k + 1) c_(k+1) - 2 (d - k + 1) I c_(k-1) is solved for
c_(k+1). The coefficients form an integral of H exactly if the step after c_d gives zero, which is a
differential equation for c_0. See "Conventions" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from .._algebra.forms.normal_form import NormalForm
from .._observables.nodes import Observable
from .._spaces.core.phase_space import PhaseSpace, space_of
from ..so3.ladder import ladder


def run_recurrence(
    space: PhaseSpace, casimir: NormalForm, leading: NormalForm, two_s: int
) -> list[NormalForm]:
    """Return c_0, ..., c_d, and the remainder that vanishes if they form an integral."""
    found = [leading]
    for _ in range(two_s + 1):
        found.append(next_coefficient(space.atlas.bracket, casimir, found, two_s))
    return found


def next_coefficient(
    bracket: Callable[[NormalForm, NormalForm], NormalForm],
    casimir: NormalForm,
    found: Sequence[NormalForm],
    two_s: int,
) -> NormalForm:
    """Return c_(k+1), given c_0, ..., c_k. For k = d, the result must vanish for an integral."""
    action, k = ladder(two_s), len(found) - 1
    weight = 1 / action.raising[k] if k < two_s else fmpq(1)
    following = bracket(casimir * (weight / 2), found[k])
    return following + found[k - 1] * (casimir * (weight * action.lowering[k])) if k else following


def apply_delta(observable: Observable, two_s: int) -> Observable:
    """Apply the product over ``0 < m <= s`` of ``{I, {I, .}} + 16 m^2 I``."""
    casimir = space_of(observable).casimir.expanded()
    result: Observable = observable.expanded()
    for doubled in range(two_s, 0, -2):
        result = casimir.bracket(casimir.bracket(result)) + result * (casimir * (4 * doubled**2))
    return result

"""Linear relations among observables that values modulo a prime suggest, proved exactly."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.elimination import Combination
from ..._algebra.forms.normal_form import NormalForm
from ..._spaces.core.phase_space import PhaseSpace


def proved_relations(
    space: PhaseSpace,
    guesses: Mapping[int, Sequence[int]],
    images: Callable[[Sequence[int]], list[NormalForm]],
    count: int,
) -> list[Combination]:
    """
    Return all the linear relations among ``count`` terms, over the functions of the parameters.

    The ``guesses`` map each term that is dependent modulo a prime to the terms that it depends on.
    There can be too many guesses, but never too few. So the terms that they name are tried first,
    and all the terms only if that gives fewer relations than guesses. The function ``images`` takes
    the indices of some terms to normal forms that have the same relations as those terms.
    """
    support = sorted({i for j, needed in guesses.items() for i in (j, *needed)})
    for indices in (support, list(range(count))):
        terms = images(indices)
        used = (v for f in terms for v in f.possible_variables())
        found = relations_among(terms, space.domain, set(filter(space.chart.is_parameter, used)))
        if len(found) == len(guesses):
            break
    return [{indices[i]: c for i, c in relation.items()} for relation in found]

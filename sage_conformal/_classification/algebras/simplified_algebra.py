"""An algebra of functions on new generators, which make its table short."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._observables.decisions import is_zero
from ..._observables.nodes import Observable, add_observables, multiply_observables
from ..._runtime.deadlines import Deadline
from ..ranks.variable_names import ring_constants
from .ideals import from_sage, sage_polynomials
from .presentation import Presentation
from .simplification import shortened
from .tables import StructureTable


def simplified(
    presentation: Presentation, hamiltonian: Observable, deadline: Deadline
) -> Presentation:
    """
    Return the same algebra on new generators, with a short table.

    A generator that equals H, I or the ``hamiltonian`` is not changed.
    """
    names, generators, table, relations = (
        presentation.names,
        presentation.generators,
        dict(sorted(presentation.table.items())),
        presentation.relations,
    )
    space, count, earlier = generators[0].space, len(generators), presentation.change or []
    given = [*table.values(), *relations.polynomials, *earlier]
    ring, converted = sage_polynomials(None, relations.weights, given)
    polynomials = iter(converted)
    kept = {space.generator("H"), space.generator("I"), hamiltonian}
    brackets = {pair: next(polynomials) for pair in table}
    # The search breaks ties by the size of coefficients, so the scale must not be an accident.
    equations = [f / f.lc() for f in islice(polynomials, len(relations.polynomials))]
    short = shortened(
        StructureTable(ring, relations.weights, count, brackets, equations, ring.gens()),
        [i for i, f in enumerate(generators) if not any(is_zero(f - g) for g in kept)],
        deadline,
    )
    factors = [*generators, *(space.constant(NormalForm.of(g)) for g in ring_constants(generators))]

    def element(polynomial: Any) -> Observable:
        terms = from_sage(polynomial).items()
        return add_observables(
            space, (multiply_observables(space, map(pow, factors, row)) * c for row, c in terms)
        )

    original = [*polynomials, *ring.gens()[count:]] if earlier else ring.gens()
    return Presentation(
        names,
        [element(f) for f in short.change[:count]],
        {pair: from_sage(f) for pair, f in short.brackets.items()},
        replace(relations, polynomials=list(map(from_sage, short.relations)), basis=None),
        presentation.scope,
        [from_sage(ring(f(*original))) for f in short.change[:count]],
        presentation.stops,
    )

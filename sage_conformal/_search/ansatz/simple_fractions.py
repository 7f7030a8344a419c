"""
A lower part of an integral as a sum of simple fractions, for linear walls in flat space.

Many walls have a vast common denominator. But free motion keeps the walls of each simple fraction,
so the source shows which fractions may occur, and the spin fixes the degree of their numerators.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._algebra.deciding.elimination import Combination
from ..._algebra.deciding.linear_relations import as_polynomials
from ..._algebra.forms.monomials import exponents_of_weight, monomials
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.fractions.fraction_sums import FractionSum, aligned
from ..._algebra.fractions.partial_fractions import PartialFractions, in_partial_fractions
from ..._runtime.deadlines import checked
from ..._runtime.progress import progress
from ..jets.flows import FirstOrderOperator, Flows
from .boxes import check_unknowns, solved


def fraction_quadratures(
    flows: Flows, free: FirstOrderOperator, sources: Sequence[NormalForm], order: int, two_s: int
) -> Iterator[tuple[NormalForm, Combination]]:
    """Do what ``quadratures`` does, for the spin ``two_s/2``."""
    variables, parameters = flows.space.wall_variables, flows.space.parameters
    sources = [in_partial_fractions(f, variables) for f in sources]
    momenta = list(monomials(list(map(NormalForm.of, flows.momenta)), order))
    fractions = []
    for fraction in checked(_fractions(flows, sources, order - two_s)):
        fractions.append(fraction)
        check_unknowns(len(fractions) * len(momenta))
    rates = [free(f) for f in progress(fractions, "differentiating")]
    cleared = as_polynomials([*rates, *sources, total(momenta)])
    ring, polynomials = cleared[0].ring, [f.numerator for f in cleared[:-1]]
    factors = [m.over(ring).numerator for m in momenta]
    images = [f * m for f in checked(polynomials[: len(rates)]) for m in factors]
    for own, weights in solved(ring, parameters, images, polynomials[len(rates) :]):
        numerators = defaultdict(list)
        for i, c in own.items():
            numerators[i // len(momenta)].append(momenta[i % len(momenta)] * c)
        if weights:
            yield total(fractions[i] * total(terms) for i, terms in numerators.items()), weights


def _fractions(flows: Flows, sources: Sequence[NormalForm], growth: int) -> Iterator[NormalForm]:
    """Yield those with walls as in the sources, one pole less, and this degree in all."""
    sums = aligned([f.sum for f in sources if isinstance(f, PartialFractions)])
    depths: dict[tuple[int, ...], int] = {(): 0}
    used = defaultdict[tuple[int, ...], set[Variable]](set, {(): set(flows.coordinates)})
    for denominator, numerator in (term for f in sums for term in f.terms.items()):
        walls = tuple(sorted(set(denominator)))
        depths[walls] = max(depths.get(walls, 0), len(denominator) - 1)
        used[walls] |= numerator.variables()
    for walls, depth in sorted(depths.items(), key=lambda item: (len(item[0]), item)):
        coordinates = [NormalForm.of(q) for q in flows.coordinates if q in used[walls]]
        for poles in range(len(walls), depth + 1):
            for surplus in exponents_of_weight([1] * len(walls), poles - len(walls)):
                powers = [(sums[0].walls[i], e + 1) for i, e in zip(walls, surplus, strict=True)]
                for numerator in monomials(coordinates, growth + poles):
                    yield PartialFractions(
                        flows.space.wall_variables, FractionSum.of(numerator, powers)
                    )

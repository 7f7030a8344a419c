"""
Simple fractions as trial functions for a lower part of an integral, in flat space.

The poles lie on walls, which here are hyperplanes. Many walls have a vast common denominator. But
free motion keeps the walls of each simple fraction, so the sources show which fractions may occur,
and the spin fixes the degree of their numerators. See "Partial fractions" and "The search for
integrals" in doc/methods.md.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._algebra.deciding.linear_relations import as_polynomials
from ..._algebra.forms.monomials import exponents_of_weight, monomials
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.fractions.fraction_sums import FractionSum, over_common_walls
from ..._algebra.fractions.partial_fractions import PartialFractions, in_partial_fractions
from ..._runtime.deadlines import checked
from ..._runtime.progress import progress
from ..jets.flows import FirstOrderOperator, VectorFields
from .base import Ansatz


class SimpleFractionAnsatz(Ansatz):
    """
    Simple fractions in the coordinates times monomials in the momenta, of one ``order`` and of spin
    ``two_s/2``, for the equation ``free(G) + sum w_j source_j = 0``.
    """

    def __init__(
        self,
        flows: VectorFields,
        free: FirstOrderOperator,
        sources: Sequence[NormalForm],
        order: int,
        two_s: int,
    ) -> None:
        self._free = free
        self._sources = [in_partial_fractions(f, flows.space.wall_variables) for f in sources]
        self._momenta = list(monomials(list(map(NormalForm.of, flows.momenta)), order))
        fractions = _trial_fractions(flows, self._sources, order - two_s)
        super().__init__(((f, self._momenta) for f in fractions), flows.space.parameters)

    def images_and_sources(self) -> tuple[list[NormalForm], list[NormalForm]]:
        """Free motion keeps the momenta, so each fraction is differentiated only once."""
        rates = [self._free(f) for f in progress(self.factors, "differentiating")]
        # The last entry only brings all the momenta into the ring.
        *cleared, last = as_polynomials([*rates, *self._sources, total(self._momenta)])
        ring, count = last.ring, len(rates)
        momenta = [m.over(ring).numerator for m in self._momenta]
        products = (f.numerator * m for f in checked(cleared[:count]) for m in momenta)
        return [NormalForm(ring, f) for f in products], cleared[count:]


def _trial_fractions(
    flows: VectorFields, sources: Sequence[NormalForm], degree: int
) -> Iterator[NormalForm]:
    """
    Yield the simple fractions that are homogeneous of this ``degree`` in the coordinates, have the
    walls of some term of the sources, and have at least one pole less than such a term.
    """
    sums = over_common_walls([f.sum for f in sources if isinstance(f, PartialFractions)])
    most_poles: dict[tuple[int, ...], int] = {(): 0}
    used = defaultdict[tuple[int, ...], set[Variable]](set, {(): set(flows.coordinates)})
    for denominator, numerator in (term for f in sums for term in f.terms.items()):
        walls = tuple(sorted(set(denominator)))
        most_poles[walls] = max(most_poles.get(walls, 0), len(denominator) - 1)
        used[walls] |= numerator.variables()
    for walls, most in sorted(most_poles.items(), key=lambda item: (len(item[0]), item)):
        coordinates = [NormalForm.of(q) for q in flows.coordinates if q in used[walls]]
        for poles in range(len(walls), most + 1):
            for surplus in exponents_of_weight([1] * len(walls), poles - len(walls)):
                powers = [(sums[0].walls[i], e + 1) for i, e in zip(walls, surplus, strict=True)]
                for numerator in monomials(coordinates, degree + poles):
                    yield PartialFractions(
                        flows.space.wall_variables, FractionSum.of(numerator, powers)
                    )

"""
Monomials over one denominator as trial functions, for a first-order equation.

The unknown function is N/Q. The denominator Q is given, and N is a polynomial in the generators of
a ring: variables, sines, roots and so on. Once the equation is cleared of fractions, the image of
a monomial is a polynomial, which FLINT computes quickly. The monomials are chosen by their exponent
vectors, which are the rows of a NumPy array, with a column for each generator.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import numpy
from flint import fmpq_mpoly

from ..._algebra.deciding.linear_relations import as_polynomials
from ..._algebra.forms.monomials import exponents_of_weight
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.ring import join, ring_on
from ..._algebra.forms.symbols import Symbol
from ..._runtime.deadlines import checked
from ..jets.flows import FirstOrderOperator, VectorFields
from .base import Ansatz, check_unknowns

#: At most so many monomials are listed, of which the wanted classes then keep a part.
_MOST_LISTED = 2_000_000

#: The columns of some generators, and the highest total degree that a monomial may have in them.
DegreeLimit = tuple[Sequence[int], int]


class NumeratorEquation:
    """
    The equation ``operator(N / denominator) + sum w_j source_j = 0``, cleared of fractions.

    It reads ``m N + sum r_g dN/dg + sum w_j s_j = 0``, with polynomials m, r_g and s_j of one
    ``ring``. The g are the ``generators`` of which N may be made: among the ``further_generators``
    and those of the other arguments, the ones that the motion involves.
    """

    def __init__(
        self,
        flows: VectorFields,
        operator: FirstOrderOperator,
        denominator: NormalForm,
        further_generators: Iterable[Symbol] = (),
        sources: Sequence[NormalForm] = (),
    ) -> None:
        self.flows, operator = flows, operator.combined
        given = (denominator, *sources, *operator.rates.values())
        ring = reduce(join, (f.ring for f in given), ring_on(frozenset(further_generators)))
        moving = operator.variables.intersection(flows.space.variables)
        self.generators = [g for g in ring.generators if not g.variables.isdisjoint(moving)]
        self.reciprocal = denominator.inverse()
        rates = [operator.derivative(NormalForm.of(g)) * self.reciprocal for g in self.generators]
        one = NormalForm(ring, ring.one)
        _, *cleared = as_polynomials([one, operator(self.reciprocal), *rates, *sources])
        self.ring = cleared[0].ring
        self._multiplier, *self._rates = (f.numerator for f in cleared[: len(rates) + 1])
        self.sources = cleared[len(rates) + 1 :]
        self._positions = [self.ring.position[g] for g in self.generators]
        self.denominator_exponents = self.exponents(denominator.over(self.ring).numerator)

    def columns(self, is_selected: Callable[[Symbol], bool]) -> list[int]:
        return [i for i, g in enumerate(self.generators) if is_selected(g)]

    def exponents(self, polynomial: fmpq_mpoly) -> Any:
        """Return the distinct exponent vectors of the terms of a polynomial of the ``ring``."""
        rows = numpy.array([*map(tuple, polynomial.monoms())], dtype=int)
        return numpy.unique(rows.reshape(-1, len(self.ring.generators))[:, self._positions], axis=0)

    def shifts(self) -> list[Any]:
        """Return the vectors that each r_g d/dg, and lastly m, adds to an exponent vector."""
        units = numpy.eye(len(self.generators), dtype=int)
        own = (self.exponents(rate) - unit for rate, unit in zip(self._rates, units, strict=True))
        return [*own, self.exponents(self._multiplier)]

    def generator_relations(self) -> list[fmpq_mpoly]:
        """Return the equations of the sines and roots among the generators."""
        return [e.polynomial for e in self.ring.equations if e.position in self._positions]

    def monomial(self, row: Sequence[int]) -> NormalForm:
        exponents = [0] * len(self.ring.generators)
        for position, exponent in zip(self._positions, row, strict=True):
            exponents[position] = exponent
        return NormalForm(self.ring, self.ring.context.term(1, tuple(exponents)))

    def image(self, numerator: NormalForm) -> NormalForm:
        """Return ``m N + sum r_g dN/dg`` for a polynomial N of the ``ring``."""
        polynomial = numerator.numerator
        image = polynomial * self._multiplier
        for position, rate in zip(self._positions, self._rates, strict=True):
            if slope := polynomial.derivative(position):
                image += slope * rate
        return NormalForm(self.ring, self.ring.reduce(image))


class MonomialAnsatz(Ansatz):
    """
    The monomials of one ``order`` in the momenta, over the denominator of an ``equation``.

    They keep within the ``limits``, and belong to one of the ``wanted`` classes. The function
    ``classes`` maps exponent vectors to their classes, such as a spin or some parities. The class
    of a product must depend only on the classes of its factors.
    """

    def __init__(
        self,
        equation: NumeratorEquation,
        order: int,
        limits: Sequence[DegreeLimit],
        classes: Callable[[Any], Any],
        wanted: Iterable[tuple[int, ...]],
    ) -> None:
        self._equation = equation
        momenta = equation.columns(equation.flows.momenta.__contains__)
        rows = _bounded_exponents(equation, limits, skipped=momenta)
        rows = _with_momenta(rows, momenta, order, classes, set(wanted))
        monomials = list(map(equation.monomial, sorted(rows.tolist(), key=lambda r: (sum(r), r))))
        super().__init__([(equation.reciprocal, monomials)], equation.flows.space.parameters)

    def images_and_sources(self) -> tuple[list[NormalForm], list[NormalForm]]:
        equation = self._equation
        return [equation.image(monomial) for _, monomial in checked(self.trials)], equation.sources


def _bounded_exponents(
    equation: NumeratorEquation, limits: Sequence[DegreeLimit], skipped: Sequence[int]
) -> Any:
    """
    Return all the exponent vectors within the ``limits`` that are zero in the ``skipped`` columns.
    The exponent of a sine or a root also stays below the degree of its equation.
    """
    generators, ring = equation.generators, equation.ring
    degrees = {ring.generators[e.position]: e.degree for e in ring.equations}
    limits = [*limits, *(([i], degrees[g] - 1) for i, g in enumerate(generators) if g in degrees)]
    rows = numpy.zeros((1, len(generators)), dtype=numpy.int32)
    for column in checked(sorted(set(range(len(generators))).difference(skipped))):
        room = [most - rows[:, group].sum(axis=1) for group, most in limits if column in group]
        counts = numpy.maximum(numpy.min(room, axis=0) + 1, 0)
        check_unknowns(int(counts.sum()), _MOST_LISTED)
        # Each row is repeated, with the exponents 0, 1, ..., count - 1 in this column.
        rows = numpy.repeat(rows, counts, axis=0)
        rows[:, column] = numpy.arange(len(rows)) - numpy.repeat(counts.cumsum() - counts, counts)
    return rows


def _with_momenta(
    rows: Any,
    momenta: Sequence[int],
    order: int,
    classes: Callable[[Any], Any],
    wanted: set[tuple[int, ...]],
) -> Any:
    """
    Multiply the ``rows`` by each monomial of this ``order`` in the ``momenta``, and return the
    products in a ``wanted`` class. One representative decides for all the rows of a class.
    """
    _, labels = numpy.unique(classes(rows), axis=0, return_inverse=True)
    labels = labels.ravel()
    representatives = rows[numpy.unique(labels, return_index=True)[1]]
    found = [rows[:0]]
    for powers in exponents_of_weight([1] * len(momenta), order):
        factor = numpy.zeros(rows.shape[1], dtype=numpy.int32)
        factor[momenta] = powers
        fits = [tuple(kind) in wanted for kind in classes(representatives + factor).tolist()]
        found.append(rows[numpy.array(fits, dtype=bool)[labels]] + factor)
        check_unknowns(sum(map(len, found)))
    return numpy.concatenate(found)

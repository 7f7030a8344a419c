"""An ansatz of monomials over one denominator, for a first-order linear equation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy
from flint import fmpq_mpoly

from ..._algebra.deciding.elimination import Combination, Elimination
from ..._algebra.deciding.linear_relations import as_polynomials
from ..._algebra.forms.monomials import exponents_of_weight
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.ring import Ring, join, ring_on
from ..._algebra.forms.symbols import Symbol, Variable
from ..._runtime.deadlines import checked
from ..._runtime.limits import TooLargeError, most_allowed
from ..._runtime.progress import progress
from ..jets.flows import FirstOrderOperator, Flows

#: Unknown coefficients past which an ansatz is given up, and monomials that are sifted for them.
_MOST_UNKNOWNS, _MOST_SIFTED = 40_000, 2_000_000

#: Some generators, by their columns, with a bound on their total degree.
Limit = tuple[Sequence[int], int]


def check_unknowns(count: int, most: int = _MOST_UNKNOWNS) -> None:
    if count > (most := most_allowed(most)):
        raise TooLargeError(
            f"the ansatz has more than {most:,} unknowns; lower the order or the spin, or raise "
            "limits.memory"
        )


def solved(
    ring: Ring,
    parameters: Collection[Variable],
    images: Sequence[fmpq_mpoly],
    sources: Sequence[fmpq_mpoly],
) -> Iterator[tuple[Combination, Combination]]:
    """Yield a basis of the relations, as the coefficients of the images and of the sources."""
    elimination, count = Elimination(ring, lambda g: g.variables.issubset(parameters)), len(images)
    for relation in filter(None, map(elimination.add, progress([*images, *sources], "solving"))):
        own = {i: c for i, c in relation.items() if i < count}
        yield own, {i - count: c for i, c in relation.items() if i >= count}


class Box:
    """
    The equation ``operator(N / denominator) + sum c_i source_i = 0``, cleared of fractions. The
    numerator N is a polynomial in the ``generators``, and a row of exponents has a column for
    each of them.
    """

    def __init__(
        self,
        flows: Flows,
        operator: FirstOrderOperator,
        denominator: NormalForm,
        atoms: Iterable[Symbol] = (),
        sources: Sequence[NormalForm] = (),
    ) -> None:
        """The generators are the ``atoms``, and those that the other arguments have."""
        operator, self._momenta = operator.combined, flows.momenta
        given = (denominator, *sources, *operator.rates.values())
        ring = reduce(join, (f.ring for f in given), ring_on(frozenset(atoms)))
        self.is_coordinate = flows.coordinates.__contains__
        self._parameters = flows.space.parameters
        moving = operator.variables.intersection(flows.space.variables)
        self.generators = [g for g in ring.generators if not g.variables.isdisjoint(moving)]
        self._reciprocal = denominator.inverse()
        rates = [operator.derivative(NormalForm.of(g)) * self._reciprocal for g in self.generators]
        one = NormalForm(ring, ring.one)
        _, *cleared = as_polynomials([one, operator(self._reciprocal), *rates, *sources])
        self.ring = cleared[0].ring
        self._base, *self._rates = (f.numerator for f in cleared[: len(rates) + 1])
        self.sources = [f.numerator for f in cleared[len(rates) + 1 :]]
        self._positions = [self.ring.position[g] for g in self.generators]
        self.denominator_rows = self.exponents(denominator.over(self.ring).numerator)

    def columns(self, selected: Callable[[Symbol], bool]) -> list[int]:
        return [i for i, g in enumerate(self.generators) if selected(g)]

    def exponents(self, polynomial: fmpq_mpoly) -> Any:
        """Return the distinct rows of a polynomial of the ``ring``."""
        rows = numpy.array([*map(tuple, polynomial.monoms())], dtype=int)
        return numpy.unique(rows.reshape(-1, len(self.ring.generators))[:, self._positions], axis=0)

    def shifts(self) -> list[Any]:
        """Return the rows that the derivative by each generator adds, and last the other ones."""
        units = numpy.eye(len(self.generators), dtype=int)
        own = (self.exponents(rate) - unit for rate, unit in zip(self._rates, units, strict=True))
        return [*own, self.exponents(self._base)]

    def equations(self) -> list[fmpq_mpoly]:
        """Those of the sines and roots among the generators."""
        return [e.polynomial for e in self.ring.equations if e.position in self._positions]

    def rows(
        self,
        order: int,
        limits: Sequence[Limit],
        classes: Callable[[Any], Any],
        wanted: Iterable[tuple[int, ...]],
    ) -> Any:
        """
        Return the monomials of this ``order`` in the momenta, within the ``limits``, that are in
        a ``wanted`` class. The class of a product must depend on those of its factors alone.
        """
        size, momenta = len(self.generators), self.columns(self._momenta.__contains__)
        indices = {self.ring.generators[e.position]: e.degree for e in self.ring.equations}
        limits = [
            *limits,
            *(([i], indices[self.generators[i]] - 1) for i in self.columns(indices.__contains__)),
        ]
        rows = numpy.zeros((1, size), dtype=numpy.int32)
        for column in checked(sorted(set(range(size)).difference(momenta))):
            own = [most - rows[:, group].sum(axis=1) for group, most in limits if column in group]
            counts = numpy.maximum(numpy.min(own, axis=0) + 1, 0)
            check_unknowns(int(counts.sum()), _MOST_SIFTED)
            rows = numpy.repeat(rows, counts, axis=0)
            rows[:, column] = numpy.arange(len(rows)) - numpy.repeat(
                counts.cumsum() - counts, counts
            )
        _, labels = numpy.unique(classes(rows), axis=0, return_inverse=True)
        labels = labels.ravel()
        examples = rows[numpy.unique(labels, return_index=True)[1]]
        wanted, found = set(wanted), [rows[:0]]
        for powers in exponents_of_weight([1] * len(momenta), order):
            factor = numpy.zeros(size, dtype=numpy.int32)
            factor[momenta] = powers
            fits = [tuple(kind) in wanted for kind in classes(examples + factor).tolist()]
            found.append(rows[numpy.array(fits, dtype=bool)[labels]] + factor)
            check_unknowns(sum(map(len, found)))
        return numpy.concatenate(found)

    def solutions(self, rows: Any) -> Iterator[tuple[NormalForm, Combination]]:
        """Yield a basis of the functions with their ``c_i``; first those that need no source."""
        monomials = list(map(self._monomial, sorted(rows.tolist(), key=lambda r: (sum(r), r))))
        images = list(map(self._image, checked(monomials)))
        for own, weights in solved(self.ring, self._parameters, images, self.sources):
            numerator = total(NormalForm(self.ring, monomials[i]) * c for i, c in own.items())
            yield numerator * self._reciprocal, weights

    def _monomial(self, row: Sequence[int]) -> fmpq_mpoly:
        exponents = [0] * len(self.ring.generators)
        for position, exponent in zip(self._positions, row, strict=True):
            exponents[position] = exponent
        return self.ring.context.term(1, tuple(exponents))

    def _image(self, monomial: fmpq_mpoly) -> fmpq_mpoly:
        image = monomial * self._base
        for position, rate in zip(self._positions, self._rates, strict=True):
            image += monomial.derivative(position) * rate
        return self.ring.reduce(image)

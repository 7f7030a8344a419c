"""
A word in Dunkl operators in the orbit chart, from its exact action on delta functions.

The word commutes with r, so it is sum A_m(x) (hbar d/dU)^m at fixed r, and each A_m is an invariant
polynomial of a known degree. Here hbar is 1, and the couplings are formal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count
from math import comb, factorial, prod
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..._algebra.forms.monomials import by_exponents, count_by_weight, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.ring import ring_on
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import Series, add_up, dot
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import replacing
from ..._calogero.geometry.invariant_geometry import geometry
from ..._reflection.group import Group
from ..._reflection.interpolation import substitute
from ..._reflection.vectors import SparseVector, pairing
from ..._runtime.limits import check_memory
from ..._runtime.progress import progress
from ..operators.normal_ordering import Exponents
from .words import Word


def formal_couplings(group: Group, letter: str) -> list[Variable]:
    return [Variable(f"{letter}{k}", internal=True) for k in range(len(group.orbits))]


def averaged(
    symbol: NormalForm, group: Group, couplings: Sequence[NormalForm], hbar: NormalForm
) -> NormalForm:
    """Put g and hbar - g, which have the same Hamiltonian, for each coupling of the exchanges."""
    for b, g in zip(formal_couplings(group, "b"), couplings, strict=True):
        if b in symbol.variables():
            symbol = (replacing({b: g})(symbol) + replacing({b: hbar - g})(symbol)) / 2
    return symbol


def _series(coefficients: Sequence[NormalForm]) -> Series:
    return Series(lambda k: coefficients[k] if k < len(coefficients) else ZERO)


class ChartForm:
    """The A_m on the unit sphere, of a word with this order and this degree in x."""

    def __init__(self, group: Group, word: Word, order: int, degree: int) -> None:
        self._group, self._word, self._order, self._degree = group, word, order, degree
        self._geometry = geometry(group)
        self._at_sample, self._coefficient = cache(self._sampled), cache(self._interpolated)

    def up_to_weight(self, weight: float) -> dict[Exponents, NormalForm]:
        """Return those that act on the invariants of at most that degree."""
        degrees, size = self._group.degrees[1:], len(self._group.degrees) - 1
        rows = (row for k in range(self._order + 1) for row in exponents_of_weight([1] * size, k))
        wanted = [row for row in rows if dot([0, *row], [0, *degrees]) <= weight]
        top = max(map(self._weight, wanted))
        samples = max(count_by_weight(self._group.degrees, max(top, 0)))
        terms = samples * self._word.steps * comb(self._order + size + 1, size + 1)
        check_memory("the action of these Dunkl operators", terms, 20, unit="steps")
        for index in progress(range(samples), "applying Dunkl operators"):
            self._at_sample(index)
        return {row: self._coefficient(row) for row in progress(wanted, "interpolating")}

    def _weight(self, row: Exponents) -> int:
        return dot([1, *row], [self._degree, *self._group.degrees[1:]])

    def _interpolated(self, row: Exponents) -> NormalForm:
        solve = self._geometry.interpolation.solve_functions
        found = solve(self._weight(row), lambda index: self._at_sample(index)(row))
        return substitute(found, self._geometry.on_sphere)

    def _sampled(self, index: int) -> Callable[[Exponents], NormalForm]:
        """A_m is the word on the ground state times (U - U(x))^m/m!, at x."""
        group, interpolation, order = self._group, self._geometry.interpolation, self._order
        x = list(map(interpolation.scalars.to_function, interpolation.sample(index)))
        deltas = _Deltas(group, x)
        weights = by_exponents(deltas.with_ground_state(self._word), deltas.variables)
        steps = group.embed(list(map(NormalForm.of, deltas.variables)), Exact())
        path = [_series(line) for line in zip(x, steps, strict=True)]
        changes = [U - _series([U[0]]) for U in group.chart_invariants(path, Exact())[1:]]

        @cache
        def monomial(row: Exponents) -> Series:
            if (i := next((i for i, e in enumerate(row) if e), None)) is None:
                return _series([ONE])
            return monomial((*row[:i], row[i] - 1, *row[i + 1 :])) * changes[i] * fmpq(1, row[i])

        def value(row: Exponents) -> NormalForm:
            # The word is its own transpose, up to the sign of its order.
            taylor = total(
                monomial(row)[k] * (-1) ** (order - k) for k in range(sum(row), order + 1)
            )
            terms = by_exponents(taylor, deltas.variables).items()
            return total(weights[m] * c * prod(map(factorial, m)) for m, c in terms if m in weights)

        return value


class _Deltas:
    """
    The derivatives of a delta function at x, as FLINT polynomials in the derivatives by the
    independent coordinates. A function of x acts on those as its Taylor series in -d/d(those).
    """

    def __init__(self, group: Group, x: Sequence[NormalForm]) -> None:
        self._group, self._x = group, x
        self.variables = [Variable(f"d{i}", internal=True) for i in range(group.rank)]
        self._exchange, self._gauge = (formal_couplings(group, letter) for letter in "bg")
        symbols = [*self.variables, *self._exchange, *self._gauge, *group.numbers]
        self._ring = ring_on(frozenset(symbols))
        self.one, self._form = self._ring.one, cache(self._linear_form)
        self._zero = self.one * 0
        self._number = cache(lambda number: self._raw(ONE * Exact().number(number)))

    def _raw(self, function: NormalForm) -> Any:
        value = function.rational()
        return function.over(self._ring).numerator if value is None else value

    def _linear_form(self, vector: SparseVector) -> tuple[Any, Any, list[tuple[int, Any]], Any]:
        """Return its value, the reciprocal of that, its slopes, and the derivative along it."""
        group, scalars = self._group, Exact()
        if not vector:
            return 0, None, [], 0
        value = pairing(vector, self._x, scalars)
        slopes = [pairing(vector, list(map(NormalForm.of, row)), scalars) for row in group.basis]
        along = dot(group.raised(slopes, scalars), list(map(NormalForm.of, self.variables)))
        places = map(self._ring.position.__getitem__, self.variables)
        pairs = [(i, self._raw(-c)) for i, c in zip(places, slopes, strict=True) if c]
        return self._raw(value), value and self._raw(1 / value), pairs, self._raw(along)

    def _shift(self, vector: SparseVector, f: fmpq_mpoly) -> fmpq_mpoly:
        slopes = self._form(vector)[2] if not f.is_constant() else ()
        return add_up([f.derivative(i) * c for i, c in slopes] or [self._zero])

    def position(self, vector: SparseVector, f: fmpq_mpoly) -> fmpq_mpoly:
        return self._ring.reduce(f * self._form(vector)[0] + self._shift(vector, f))

    def momentum(self, vector: SparseVector, f: fmpq_mpoly) -> fmpq_mpoly:
        return self._ring.reduce(f * self._form(vector)[3])

    def times(self, number: Any, f: fmpq_mpoly) -> fmpq_mpoly:
        return self._ring.reduce(f * self._number(number))

    def coupled(self, orbit: int, f: fmpq_mpoly) -> fmpq_mpoly:
        return f * self._ring.gen(self._exchange[orbit])

    def _wall_power(self, root: SparseVector, exponent: Any, f: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
        """Yield the terms of the binomial series of a wall over its value."""
        reciprocal = self._form(root)[1]
        for k in count():
            yield f
            if not (
                f := self._ring.reduce(
                    self._shift(root, f) * (reciprocal * (exponent - k) / (k + 1))
                )
            ):
                return

    def over_wall(self, root: SparseVector, f: fmpq_mpoly) -> fmpq_mpoly:
        return self._ring.reduce(add_up(list(self._wall_power(root, -1, f))) * self._form(root)[1])

    def with_ground_state(self, word: Word) -> NormalForm:
        """Return the word on the delta function, times the ground state over its value."""
        group, ring = self._group, self._ring
        exchanged = NormalForm(ring, word.value(self))
        f = (
            averaged(exchanged, group, list(map(NormalForm.of, self._gauge)), ONE)
            .over(ring)
            .numerator
        )
        for orbit in word.orbits:
            part, block, number = group.orbits[orbit]
            for root in part.roots[number]:  # type: ignore[attr-defined]
                placed = tuple((block.start + i, entry) for i, entry in root)
                f = add_up(list(self._wall_power(placed, ring.gen(self._gauge[orbit]), f)))
        return NormalForm.fraction(ring, f)

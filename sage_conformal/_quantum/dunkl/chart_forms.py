"""
A word in Dunkl operators, expanded in the orbit chart by interpolation.

The word commutes with r, so it is sum A_m(x) (hbar d/dU)^m at fixed r, where U are the basic
invariants. Each A_m is an invariant polynomial of a known degree. Its exact value at a point comes
from the action of the word on a delta function there, and enough such values determine it. In this
module hbar is 1, and the couplings are formal variables. See "Dunkl generators" under "Operators"
in ``doc/proofs.md``.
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
from ..._classification.algebras.monomial_values import Exponents
from ..._reflection.group import Group
from ..._reflection.interpolation import substitute
from ..._reflection.vectors import SparseVector, pairing
from ..._runtime.limits import check_memory
from ..._runtime.progress import progress
from .words import Word


def formal_couplings(group: Group, letter: str) -> list[Variable]:
    """
    Return a variable for the coupling of each orbit of mirrors. The ``letter`` is ``"b"`` for the
    couplings inside the Dunkl operators, and ``"g"`` for those of the ground state.
    """
    return [Variable(f"{letter}{k}", is_auxiliary=True) for k in range(len(group.orbits))]


def averaged_over_couplings(
    symbol: NormalForm, group: Group, couplings: Sequence[NormalForm], hbar: NormalForm
) -> NormalForm:
    """
    Average a symbol over b = g and b = hbar - g, for each formal coupling b of the Dunkl operators.
    The two values give the same Hamiltonian.
    """
    for b, g in zip(formal_couplings(group, "b"), couplings, strict=True):
        if b in symbol.variables():
            symbol = (replacing({b: g})(symbol) + replacing({b: hbar - g})(symbol)) / 2
    return symbol


def _series(coefficients: Sequence[NormalForm]) -> Series:
    return Series(lambda k: coefficients[k] if k < len(coefficients) else ZERO)


class ChartForm:
    """The coefficients A_m on the unit sphere, for a word of the given order and degree in x."""

    def __init__(self, group: Group, word: Word, order: int, degree: int) -> None:
        self._group, self._word, self._order, self._degree = group, word, order, degree
        self._geometry = geometry(group)
        self._at_sample, self._coefficient = cache(self._sampled), cache(self._interpolated)

    def up_to_weight(self, weight: float) -> dict[Exponents, NormalForm]:
        """Return the A_m, by m, of the derivatives that act on invariants of degree <= weight."""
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
        """Return the degree in x of A_m, for m = ``row``."""
        return dot([1, *row], [self._degree, *self._group.degrees[1:]])

    def _interpolated(self, row: Exponents) -> NormalForm:
        solve = self._geometry.interpolation.solve_functions
        found = solve(self._weight(row), lambda index: self._at_sample(index)(row))
        return substitute(found, self._geometry.on_sphere)

    def _sampled(self, index: int) -> Callable[[Exponents], NormalForm]:
        """
        Return the function that takes m to the value of A_m at one sample point x.

        To get that value, apply the word to the ground state times (U - U(x))^m/m!, evaluate at x,
        and divide by the ground state there.
        """
        group, interpolation, order = self._group, self._geometry.interpolation, self._order
        x = list(map(interpolation.scalars.to_function, interpolation.sample(index)))
        deltas = _EntriesOnDeltas(group, x)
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


class _EntriesOnDeltas:
    """
    The :class:`~.words.Entries` of a word, acting on the derivatives of a delta function at x.

    Such a distribution is stored as a FLINT polynomial in variables d_i, which stand for the
    derivatives by the independent coordinates. A function of the position acts as its Taylor series
    about x, with -d/d(d_i) in place of the i-th displacement.
    """

    def __init__(self, group: Group, x: Sequence[NormalForm]) -> None:
        self._group, self._x = group, x
        self.variables = [Variable(f"d{i}", is_auxiliary=True) for i in range(group.rank)]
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
        """
        Return four things for the linear form v.x of a vector v: its value at the point, the
        reciprocal of that value, its negated slopes with the places of their d_i in the ring, and
        the derivative along v as a polynomial in the d_i.
        """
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
        """Multiply a distribution by v.x minus the value of v.x at the point."""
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
        """Yield the terms of (a.x/its value at the point)^exponent f, by the binomial series."""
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
        """
        Apply the word to the delta function, and multiply the result by the ground state,
        normalised to 1 at the point.
        """
        group, ring = self._group, self._ring
        exchanged = NormalForm(ring, word.value(self))
        f = (
            averaged_over_couplings(exchanged, group, list(map(NormalForm.of, self._gauge)), ONE)
            .over(ring)
            .numerator
        )
        for orbit in word.orbits:
            part, block, number = group.orbits[orbit]
            for root in part.roots[number]:  # type: ignore[attr-defined]
                placed = tuple((block.start + i, entry) for i, entry in root)
                f = add_up(list(self._wall_power(placed, ring.gen(self._gauge[orbit]), f)))
        return NormalForm.fraction(ring, f)

"""
Words in Dunkl operators as leaves of the graph.

They supply the generators of a Calogero model that the multiplets of the Liouville integrals miss.
A word ends with a sum over an orbit, and so is called a *trace*. See "Generators" in
``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property
from math import prod
from typing import Any

from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import ONE, NormalForm, total
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.values.scalars import Exact
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._reflection.group import Group
from ..._reflection.vectors import SparseVector, pairing
from ..operators.frames import SLOW_TERM, CoordinateFrame
from ..operators.nodes import LeafOperator, Node, ScaledSymbol, scaled
from ..operators.normal_ordering import KeyedTerms, spend_work, sum_by_key
from ..operators.orbit_frame import OrbitFrame
from ..operators.space import QuantumSpace
from ..operators.towers import RaisedTower, Tower
from .chart_forms import ChartForm, averaged_over_couplings, formal_couplings
from .words import ChainWord, PowerSum, Word

_WORDS: dict[str, Callable[..., Word]] = {"sum": PowerSum, "word": ChainWord}
#: The cost of one step of a word, in pairs of terms.
_STEP = 100 * SLOW_TERM


@cache
def _word(group: Group, kind: str, *data: Any) -> Word:
    return _WORDS[kind](group, *data)


@cache
def _chart_form(group: Group, identity: tuple[Any, ...], order: int, degree: int) -> ChartForm:
    return ChartForm(group, _word(group, *identity), order, degree)


class DunklTrace(LeafOperator):
    """
    The operator of a word in Dunkl operators, written in the momenta P = i p.

    - ``"sum"`` is a :class:`PowerSum`. ``number`` is its orbit of bivectors, and ``power`` its
      exponent.
    - ``"word"`` is a :class:`ChainWord`, the first member of a tower. ``number`` is its
      irreducible factor of the group, and ``power`` its string of letters.
    """

    def __init__(self, space: QuantumSpace, kind: str, number: int, power: Any) -> None:
        is_sum = kind == "sum"
        super().__init__(space, power if is_sum else power.count("d"))
        self.radial_degree = self._degree_in_x = (
            0 if is_sum else power.count("u") - power.count("d")
        )
        self.learn(SPHERICAL_INTEGRAL if is_sum else ["K"])
        self._identity, self._group = (kind, number, power), space.calogero.group
        self.recipe, self._truncated = ("trace", *self._identity), cache(self._terms)
        self.full_weight = self.order_bound * max(self._group.degrees)

    @cached_property
    def is_chart_polynomial(self) -> bool:
        return True

    def _spend(self) -> None:
        spend_work(sum(self._group.mirror_counts) ** 2 * self.order_bound * _STEP)

    def in_coordinates(self, frame: CoordinateFrame) -> KeyedTerms:
        self._spend()
        symbol = _word(self._group, *self._identity).value(_EntriesOnSymbols(self.space))
        couplings = self.space.calogero.couplings
        return sum_by_key(
            [(None, averaged_over_couplings(symbol, self._group, couplings, self.space.hbar))]
        )

    def in_chart(self, frame: OrbitFrame) -> KeyedTerms:
        self._spend()
        return self.up_to_weight(frame, self.full_weight)

    def up_to_weight(self, frame: OrbitFrame, weight: float) -> KeyedTerms:
        return self._truncated(frame, weight)

    def _terms(self, frame: OrbitFrame, weight: float) -> KeyedTerms:
        form = _chart_form(self._group, self._identity, self.order_bound, self.radial_degree)
        formal, momenta = formal_couplings(self._group, "g"), frame.calculus.momenta
        powers = [*map(NormalForm.of, momenta), *frame.couplings]
        symbol = total(
            prod(
                map(pow, powers, row + own),
                start=c * frame.hbar ** (self.order_bound - sum(row + own)),
            )
            for row, coefficient in form.up_to_weight(weight).items()
            for own, c in by_exponents(coefficient, formal).items()
        )
        return sum_by_key([(self.radial_degree, symbol)])

    def classical_symbol(self, classical_symbol: Callable[[Node], ScaledSymbol]) -> ScaledSymbol:
        (kind, *data), model = self._identity, self.space.calogero
        f = model.dunkl_sum(*data) if kind == "sum" else model.dunkl_chain(*data).coefficients.c[0]
        return IMAGINARY_UNIT**self.order_bound, f * model.space.radius**self.radial_degree


def dunkl_trace(space: QuantumSpace, *identity: Any) -> Node:
    """Return the :class:`DunklTrace` times (-i)^order, which is the same word in the momenta p."""
    leaf = space.once(DunklTrace, *identity)
    return scaled((-IMAGINARY_UNIT) ** leaf.order_bound, leaf)


def word_tower(space: QuantumSpace, factor: int, word: str) -> Tower:
    classical = space.calogero.dunkl_chain(factor, word)
    tower = RaisedTower(dunkl_trace(space, "word", factor, word), classical.two_s)
    tower.recipe, tower.classical = ("word", factor, word), classical.coefficients
    return tower


class _EntriesOnSymbols:
    """The :class:`~.words.Entries` of a word, acting on symbols in the user's coordinates."""

    one = ONE

    def __init__(self, space: QuantumSpace) -> None:
        self._product, (self._x, self._p) = (
            space.coordinate_frame.calculus.product,
            space.calogero.chart.vectors,
        )
        walls = space.calogero_quantisation.as_walls(self._x)
        self._reciprocal = cache(lambda root: pairing(root, walls, Exact()) ** -1)
        self._couplings = list(map(NormalForm.of, formal_couplings(space.calogero.group, "b")))

    def position(self, vector: SparseVector, f: NormalForm) -> NormalForm:
        return f * (pairing(vector, self._x, Exact()) if vector else 0)

    def momentum(self, vector: SparseVector, f: NormalForm) -> NormalForm:
        return self._product(pairing(vector, self._p, Exact()), f)

    def over_wall(self, root: SparseVector, f: NormalForm) -> NormalForm:
        return f * self._reciprocal(root)

    def times(self, number: Any, f: NormalForm) -> NormalForm:
        return f * Exact().number(number)

    def coupled(self, orbit: int, f: NormalForm) -> NormalForm:
        return f * self._couplings[orbit]

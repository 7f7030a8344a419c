"""The linear conditions on the jets of an integral, exactly and with symbolic parameters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from math import lcm
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.ring import Ring, ring_on
from ..._algebra.forms.symbols import Elementary, Symbol, Variable
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import Substitution
from ..._algebra.values.taylor import Polynomials
from ..._runtime.deadlines import checked
from ..._runtime.errors import UndecidedError
from ..jets.flows import Flows
from ..jets.prolongation import Prolongation, Slice
from .polynomial_rows import Row, independent

#: Among so many of each size the best is sought; among more, if roots are to be rational.
_POINTS_OF_A_SIZE = 6
#: Conditions are gathered past the least depth while they are new, and have fewer terms than this.
_MOST_TERMS = 1500


class Conditions(NamedTuple):
    """The jets at a point solve these, unless one of the ``divisors`` vanishes."""

    #: Of the parameters and some algebraic numbers.
    ring: Ring
    unknowns: int
    rows: list[Row]
    divisors: list[fmpq_mpoly]


class _Rational(Exact):
    """Transcendental functions are independent, so they may take any rational values."""

    def __init__(self, flows: Flows, random: Random, size: int) -> None:
        super().__init__(flows.space.domain)
        self._level = lcm(*(g.level for g in flows.generators if isinstance(g, Elementary)))
        self._number = cache(lambda *key: fmpq(random.randrange(2, size)))

    def cos_sin(self, angle: NormalForm, level: int) -> tuple[NormalForm, NormalForm]:
        t, cosine, sine = self._number("tan", angle.key()), ONE, ZERO
        c, s = (t * t - 1) / (t * t + 1), 2 * t / (t * t + 1)
        for _ in range(self._level // level):
            cosine, sine = cosine * c - sine * s, sine * c + cosine * s
        return cosine, sine

    def exp(self, angle: NormalForm, level: int) -> NormalForm:
        return NormalForm.of(self._number("exp", angle.key()) ** (self._level // level))

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> NormalForm:
        key = name, tuple(f.key() for f in arguments), tuple(orders)
        return NormalForm.of(self._number(*key) + Random(repr(key)).randrange(50))


def jet_conditions(flows: Flows, degree: int, order: int, depth: int, seed: int) -> Conditions:
    """Return those up to at least this ``depth``, at a point that the ``seed`` chooses."""
    parameters = flows.space.parameters
    has_masses = any(f.variables() & {*parameters} for row in flows.kinetic for f in row)
    # Fixing a momentum too would bring the masses, times the coordinates, into denominators.
    where = Slice(flows, degree, not degree and (not has_masses or flows.is_polar))
    for value in _points(flows, seed):
        polynomials = Polynomials(value.scalars, where.variable_count)
        try:
            jets = Prolongation(where, order, polynomials, value.generator, {})
            divisors = list(map(value, [*flows.poles, *where.crossings]))
        except ZeroDivisionError:
            continue
        if all(divisors):
            numbers = {g for f in divisors for g in f.ring.generators}
            given = {*parameters, *numbers, *(g for g in flows.generators if g.is_number)}
            ring, rows = _gathered(jets, polynomials.symbols, given, depth)
            below = [f.over(ring).numerator for f in divisors]
            return Conditions(ring, len(jets.solutions), rows, below)
    raise UndecidedError("found no point with small coordinates at which the system is regular")


def _points(flows: Flows, seed: int) -> Iterator[Substitution]:
    """
    Yield first those with rational roots, and for the seed 0 those with short numbers. Later seeds
    give larger numbers, so as not to repeat a point.
    """
    random, count = Random(seed), len(flows.coordinates)
    roots = [g for g in flows.generators if g.depth and not isinstance(g, Elementary)]

    def point(size: int) -> Substitution:
        numbers = random.sample(range(1, size + 3), count)
        given: Mapping[Variable, Any] = dict(zip(flows.coordinates, numbers, strict=True))
        scalars = _Rational(flows, random, size)
        return Substitution(scalars, lambda v: NormalForm.of(given.get(v, v)))

    def cost(value: Substitution) -> tuple[int, int]:
        with suppress(ZeroDivisionError):
            numbers = (c for f in flows.poles for c in value(f).numerator.coeffs())
            irrational = sum(value.generator(root).rational() is None for root in roots)
            return irrational, 0 if seed else sum(c.height_bits() for c in numbers)
        return len(roots) + 1, 0

    sizes = range(count + 2 + 10 * seed, count + 12 + 10 * seed)
    repeats = _POINTS_OF_A_SIZE * (1 + 7 * bool(roots))
    return iter(sorted(map(point, checked([*sizes] * repeats)), key=cost))


def _gathered(
    jets: Prolongation, symbols: Sequence[Symbol], given: set[Symbol], depth: int
) -> tuple[Ring, list[Row]]:
    """
    Once they span all that there are over the rationals, their echelon form is nearly free of the
    numbers of the point, and has a quick Gröbner basis.
    """
    remainders: dict[int, list[NormalForm]] = defaultdict(list)
    rows: list[Row] = []
    known: tuple[Ring, NormalForm] | None = None
    while True:
        for remainder, solution in zip(jets.advance(), jets.solutions, strict=True):
            own = remainders[id(solution)]
            own += [ZERO] * (jets.degree - 1 - len(own)) + [remainder]
        if jets.degree < depth - 1:
            continue
        layers = list(zip(*(remainders[id(solution)] for solution in jets.solutions), strict=True))
        generators = {g for layer in layers for f in layer for g in f.ring.generators}
        ring = ring_on(frozenset(generators.difference(symbols).union(given)))
        common = common_denominator([f for layer in layers for f in layer])
        if known != (ring, common):
            is_bounded = known is None or known[1] == common
            rows, known = [], (ring, common)
        else:
            is_bounded, layers = True, layers[-1:]
        count = len(rows)
        for layer in layers:
            scale = common if is_bounded else common_denominator(layer)
            rows += _rows([f * scale for f in layer], ring, symbols)
        rows, terms = independent(rows)
        if jets.degree >= depth and (len(rows) == count or not is_bounded or terms > _MOST_TERMS):
            return ring, rows


def _rows(remainders: Sequence[NormalForm], ring: Ring, symbols: Sequence[Symbol]) -> list[Row]:
    whole = ring_on(frozenset([*ring.generators, *symbols]))
    own, other = ([whole.position[g] for g in part] for part in (ring.generators, symbols))
    rows: dict[Any, dict[int, dict[Any, fmpq]]] = defaultdict(lambda: defaultdict(dict))
    for index, f in enumerate(checked(remainders)):
        for exponents, c in f.over(whole).numerator.terms():
            rows[tuple(exponents[i] for i in other)][index][tuple(exponents[i] for i in own)] = c
    build = ring.context.from_dict
    return [{index: build(terms) for index, terms in row.items()} for row in rows.values()]

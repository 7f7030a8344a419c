"""
The integrals that are tried as generators, with the values of their top parts.

At each order the candidates are, in turn: the J_S of repeatedly coupled Liouville multiplets, the
brackets of two generators, sums of powers of Dunkl angular momenta, and the J_S of couplings that
involve the multiplet of a word in Dunkl operators. Most candidates turn out to be dependent. So
multiplets are coupled on their values modulo a prime, and the observable is built only for a
candidate that is accepted. See "Generators" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import chain, combinations, count, islice
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from ..._classification.generators.by_order import Generator
from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.spherical_integrals import linear, linear_weights
from ..._observables.facts import SPHERICAL_INTEGRAL
from ..._observables.nodes import Observable
from ..._reflection.bivectors import bivector_orbits
from ..._runtime.deadlines import checked, checkpoint
from ...so3.wigner import coupled_states, coupled_two_s
from ..integrals.dunkl_sums import has_dunkl_sums
from .top_values import PRIME, RESIDUES, TopValues

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The number of words in Dunkl operators that are tried for each missing integral, and the number
#: after which a word may have one more link. See ``_random_word`` for links.
_WORDS, _WORDS_PER_LINK = 400, 25
_MOST_LINKS = 4

#: A recipe as data. A multiplet is ``("liouville", index)``, ``("word", factor, word)`` or
#: ``("coupled", plan, plan, 2 S)``. A generator is ``("casimir",)``, ``("linear", plan)``,
#: ``("bracket", i, j)`` or ``("sum", orbit, exponent)``.
ConstructionPlan = tuple[Any, ...]


class GeneratorCandidate(NamedTuple):
    """The ``values`` of an integral's top part, and a function that builds it as a generator."""

    values: Any
    build: Callable[[], Generator]


class _SampledMultiplet:
    """
    The top parts of a multiplet at the sample points, with a row of ``values`` for each c_k.

    The ``coefficients`` themselves are built on demand, since most multiplets never need them.
    """

    def __init__(
        self,
        values: Any,
        recipe: str,
        plan: ConstructionPlan,
        build: Callable[[], AngularCoefficients],
    ) -> None:
        self.values, self.recipe, self.plan, self._build = values, recipe, plan, build
        self.two_s = len(values) - 1

    @cached_property
    def coefficients(self) -> AngularCoefficients:
        return self._build()


class _BasicMultiplet(NamedTuple):
    """
    A multiplet that is not a coupling of others.

    If ``word`` is empty, this is the Liouville multiplet with the index ``number``. Otherwise it is
    the multiplet of that word, on the irreducible factor of the group with the index ``number``.
    """

    number: int
    word: str
    #: Twice the spin, and the degree in the position and the momenta together.
    two_s: int
    size: int


class Candidates:
    def __init__(self, model: CalogeroModel) -> None:
        self._model = model
        degrees = model.group.degrees
        self._liouville = [
            _BasicMultiplet(i, "", degrees[i], degrees[i]) for i in model.integrals.indices
        ]
        #: The words that have given a generator, each with the order of its first generator.
        self._words: dict[_BasicMultiplet, int] = {}

    def of_order(
        self, order: int, earlier: Sequence[Generator], top: TopValues, missing: int
    ) -> Iterator[GeneratorCandidate]:
        """Yield the candidates of one order, where the basis lacks ``missing`` integrals."""
        model = self._model
        # An attempt at this order that was cut short must not steer the next.
        self._words = {word: first for word, first in self._words.items() if first < order}

        def ready(observable: Observable, kind: str, recipe: str, *plan: Any) -> GeneratorCandidate:
            build = partial(Generator, observable, order, kind, recipe, plan)
            return GeneratorCandidate(top(observable), build)

        if order == 2:
            yield ready(model.space.casimir, "casimir", "the Casimir", "casimir")
        for sources in _multisets(self._liouville, 2 * order):
            yield from self._linear(sources, order, top)
        for (i, first), (j, second) in combinations(enumerate(earlier), 2):
            # Each nested bracket would multiply the cost of a value by a multiple of the rank.
            is_plain = not {first.kind, second.kind} & {"casimir", "bracket"}
            if first.order + second.order == order + 1 and is_plain:
                bracket = first.observable.bracket(second.observable).with_facts(SPHERICAL_INTEGRAL)
                recipe = f"the bracket of generators {i + 1} and {j + 1}"
                yield ready(bracket, "bracket", recipe, "bracket", i, j)
        if has_dunkl_sums(model.group):
            for number, orbit in enumerate(bivector_orbits(model.group).orbits):
                recipe = (
                    f"the sum of Dunkl angular momenta to the power {order} over {len(orbit)} "
                    "bivectors"
                )
                yield ready(model.dunkl_sum(number, order), "Dunkl", recipe, "sum", number, order)
        for word in chain(list(self._words), islice(self._random_words(order), _WORDS * missing)):
            others = list(dict.fromkeys([*self._liouville, *self._words, word]))
            for sources in _multisets(others, 2 * order - word.size):
                yield from self._linear((*sources, word), order, top)

    def _random_words(self, order: int) -> Iterator[_BasicMultiplet]:
        """Yield the multiplets of random words, which may have more links as more are drawn."""
        random = Random(order)
        special = [i for i, (part, _) in enumerate(self._model.group.blocks) if part.extra_weights]
        for tried in count() if special else ():
            word = _random_word(random, order, min(1 + tried // _WORDS_PER_LINK, _MOST_LINKS))
            up, down = word.count("u"), word.count("d")
            yield _BasicMultiplet(random.choice(special), word, up - down, up + down)

    def _linear(
        self, sources: tuple[_BasicMultiplet, ...], order: int, top: TopValues
    ) -> Iterator[GeneratorCandidate]:
        """
        Yield the J_S of this order, for each way to couple the ``sources``.

        Coupling multiplets of total size 2 n to the spin S gives a J_S of order n + S.
        """
        total, casimir = sum(source.size for source in sources), top(self._model.space.casimir)
        for f in (
            self._coupled(sources, 2 * order - total, top) if sources and not total % 2 else ()
        ):
            values = 0
            for row, weight in zip(f.values[::2], linear_weights(f.two_s // 2), strict=True):
                values = (values * casimir + row * (weight % PRIME)) % PRIME
            yield GeneratorCandidate(values, partial(self._accepted, f, sources[-1], order))

    def _accepted(self, f: _SampledMultiplet, last: _BasicMultiplet, order: int) -> Generator:
        """Build the J_S of a multiplet as a generator, and remember the word that gave it."""
        if last.word:
            self._words.setdefault(last, order)
        kind, recipe = "Dunkl" if last.word else "multiplets", f"J_{f.two_s // 2} of {f.recipe}"
        return Generator(linear(f.coefficients).integral, order, kind, recipe, ("linear", f.plan))

    def _coupled(
        self, sources: tuple[_BasicMultiplet, ...], two_s: int, top: TopValues
    ) -> list[_SampledMultiplet]:
        """
        Return the nonzero ways to couple the ``sources``, one by one, to the spin ``two_s/2``.
        """
        if (key := (sources, two_s)) not in top.memo:
            checkpoint()
            *first, last = sources
            if not first:
                found = [self._sampled(last, top)] if last.two_s == two_s else []
            else:
                found = [
                    _couple(f, h, two_s)
                    for middle in coupled_two_s(two_s, last.two_s)
                    for f in self._coupled(tuple(first), middle, top)
                    for h in self._coupled((last,), last.two_s, top)
                ]
            top.memo[key] = [f for f in found if f.values.any()]
        return top.memo[key]

    def _sampled(self, source: _BasicMultiplet, top: TopValues) -> _SampledMultiplet:
        model, number = self._model, source.number
        if source.word:
            place = f" of factor {number + 1}" * (len(model.group.blocks) > 1)
            f, recipe = (
                model.dunkl_chain(number, source.word).coefficients,
                f"<{source.word}>{place}",
            )
        else:
            f, recipe = model.integrals.multiplet(number).coefficients, f"f{number}"
        plan = ("word", number, source.word) if source.word else ("liouville", number)
        return _SampledMultiplet(numpy.array(list(map(top, f.c))), recipe, plan, lambda: f)


def _multisets(
    sources: Sequence[_BasicMultiplet], budget: int
) -> Iterator[tuple[_BasicMultiplet, ...]]:
    """Yield the multisets of ``sources`` with total size at most ``budget``, the shortest first."""

    def of_length(length: int, budget: int, start: int) -> Iterator[tuple[_BasicMultiplet, ...]]:
        if not length:
            yield ()
        elif length * least <= budget:
            for index, source in enumerate(checked(sources[start:]), start):
                if source.size <= budget:
                    rests = of_length(length - 1, budget - source.size, index)
                    yield from ((source, *rest) for rest in rests)

    least = min(source.size for source in sources)
    for length in range(budget // least + 1):
        yield from of_length(length, budget, 0)


def _random_word(random: Random, order: int, most_links: int) -> str:
    """
    Return a word that raises the spin, and then has up to ``most_links`` links.

    A *link* is a run of ``s``, then of ``d``, then perhaps of ``u``. It starts by mixing the
    weights, because lowering straight after raising has no top part.
    """
    word = "u" * random.randint(1, order)
    for _ in range(random.randint(1, most_links)):
        two_s, room = word.count("u") - word.count("d"), order - word.count("u")
        if two_s:
            word += "s" * random.choice(
                [1, 1, random.randint(1, most_links)]
            ) + "d" * random.randint(1, two_s)
            word += "u" * random.randint(0, room)
    return word


def _couple(left: _SampledMultiplet, right: _SampledMultiplet, two_s: int) -> _SampledMultiplet:
    k, l, weights, starts = _coupling_table(left.two_s, right.two_s, two_s)
    terms = left.values[k] * right.values[l] % PRIME * weights % PRIME
    return _SampledMultiplet(
        numpy.add.reduceat(terms, starts) % PRIME,
        f"[{left.recipe}, {right.recipe}]_{Fraction(two_s, 2)}",
        ("coupled", left.plan, right.plan, two_s),
        lambda: left.coefficients.couple(right.coefficients, two_s),
    )


@lru_cache(maxsize=4096)
def _coupling_table(first: int, second: int, two_s: int) -> tuple[Any, Any, Any, Any]:
    """Return the two indices and the weight of each term, and where each coefficient starts."""
    states = coupled_states(first, second, two_s)[1]
    terms = [(*pair, int(RESIDUES.rational(w))) for state in states for pair, w in state.items()]
    k, l, weights = numpy.array(terms).T
    return k, l, weights[:, None], numpy.cumsum([0, *map(len, states[:-1])])

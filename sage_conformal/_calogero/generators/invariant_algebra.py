"""The algebra of all the invariant polynomial integrals of a Calogero model, from exact values."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from itertools import accumulate, combinations
from math import inf

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.monomials import count_by_weight, exponents_of_factors
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._classification.algebras.ideals import KnownBasis, quotient_series
from ..._classification.algebras.monomial_values import Exponents, Polynomial, weight_of
from ..._classification.algebras.presentation import Presentation, closed_algebra
from ..._classification.algebras.relations import Relations
from ..._classification.algebras.stops import TIMEOUT, Stop, memory_stop, resource_stop
from ..._classification.generators.minimal_generators import has_all_generators, search_all
from ..._classification.generators.minimal_relations import needed_relations
from ..._classification.ranks.jacobian import certified_rank
from ..._classification.ranks.variable_names import named_by_order, ring_names
from ..._observables.decisions import is_zero
from ..._reflection.hilbert import hilbert_series
from ..._runtime.deadlines import Deadline, checked, has_deadline
from ..._runtime.limits import memory_budget
from ..calogero_model import CalogeroModel
from .generator_bound import BOUNDED_RANK
from .invariant_integrals import GeneratorSearch, Monomial
from .ray_solver import BasisTerms
from .rays import Rays
from .structure_constants import structure_constants
from .top_values import TopValues

#: The order up to which the algebra is found by default, past rank 3.
_DEFAULT_ORDER = 8
#: The share of the time that goes to the generators, if there is an end to them and if not.
_SHARE, _ENDLESS_SHARE = 2 / 3, 1 / 10
#: The values that the first stage keeps, their growth from stage to stage, and the size of one.
_FIRST_STAGE, _GROWTH, _VALUE_BYTES = 10_000, 15, 200
_FEW_POINTS = 2


def invariant_algebra(
    search: GeneratorSearch, max_order: float | None, deadline: Deadline
) -> Presentation:
    """The ``max_order`` may be infinite."""
    model, space, rank = search.model, search.space, search.model.group.rank
    wanted, searched, last = searched_orders(search, max_order, deadline)
    stops = generator_stops(wanted, searched, last, deadline)
    found = [g for g in search.generators if g.order <= searched]
    # With these factors, the brackets are polynomials in the parameters too.
    scale = common_denominator(model.couplings)
    named = named_by_order(space, [g.observable for g in found], [g.order for g in found])
    scaled = [g.observable * scale**g.order for g in found if g.kind != "casimir"]
    scaled.insert(0, space.casimir)
    is_plain = _has_plain_couplings(model) and found and found[0].kind == "casimir"
    if not is_plain or search.extend(searched):
        algebra = closed_algebra(space, list(named), scaled, wanted, deadline, searched)
        is_whole = last is not None and algebra.relations.weight_bound is None
        return replace(algebra, scope="all") if is_whole else algebra.stopped_by(stops)

    identities = _Identities(search, len(found))
    with deadline.stage():
        identities.extend(searched)
        identities.add_vanishing_brackets()
    writer = _Writer(model, identities, scale)
    weights = [*(weight_of(J)[0] for J in scaled), *[1] * len(space.parameters)]
    is_whole = identities.weight_bound == last
    relations = writer.relations(weights, None if is_whole else identities.weight_bound)
    if not (is_whole or relations.polynomials):
        with deadline.stage():
            if len(scaled) < 2 * rank - 2 and certified_rank(space, scaled)[0].rank == len(scaled):
                relations.weight_bound = None
    names = ring_names(list(named), scaled)
    if is_whole:
        return Presentation(names, scaled, writer.table(), relations, "all")
    stops += (*identities.stops, *[TIMEOUT] * deadline.cut_short)
    if relations.weight_bound is not None:
        relations.stops = stops
    return Presentation(names, scaled, writer.table(), relations, searched, stops=stops)


def searched_orders(
    search: GeneratorSearch, max_order: float | None, deadline: Deadline
) -> tuple[float, int, int | None]:
    """Return the order that is wanted, the one reached, and that again if it covers the algebra."""
    rank, last = search.model.group.rank, None
    wanted = max_order if max_order is not None else _DEFAULT_ORDER if rank > 3 else inf
    with deadline.stage(_ENDLESS_SHARE if wanted == inf and rank > BOUNDED_RANK else _SHARE):
        last = _last_identity(search, wanted)
    return wanted, int(min(wanted, len(search.levels) - 1) if last is None else last), last


def generator_stops(
    wanted: float, searched: int, last: int | None, deadline: Deadline
) -> tuple[Stop, ...]:
    """Return what ended the search for generators, given the result of :func:`searched_orders`."""
    if last is not None:
        return ()
    if searched >= wanted:
        return (Stop("max_order", searched),)
    return (resource_stop(deadline),)


def has_whole_algebra(model: CalogeroModel) -> bool:
    """Return whether the search for every order ends by itself."""
    return model.group.rank <= BOUNDED_RANK and _has_plain_couplings(model)


def _has_plain_couplings(model: CalogeroModel) -> bool:
    """Return whether, cleared of denominators, their squares are polynomials in the parameters."""
    scale = common_denominator(model.couplings)
    return all(
        square.is_polynomial()
        and all(g.is_number or isinstance(g, Variable) for g in square.generators())
        for square in ((coupling * scale) ** 2 for coupling in model.couplings)
    )


def _last_identity(search: GeneratorSearch, wanted: float) -> int | None:
    """Search up to ``wanted``. If that covers the whole algebra, return its highest weight."""
    if search.model.group.rank > BOUNDED_RANK:
        search_all(search) if wanted == inf else search.extend(int(wanted))
        return None
    reached = 0
    while (order := _next_difference(search, reached)) or not has_all_generators(search):
        if order is None:
            search_all(search)
        elif reached >= wanted:
            return None
        step = len(search.levels) - 1 if order is None else max(order, reached + reached // 6 + 2)
        if search.extend(reached := int(min(step, wanted))):
            return None
    orders = [g.order for g in search.generators]
    relations = (k for k, level in enumerate(search.levels) if level.leading)
    last = max([*orders, *relations, sum(orders[-2:]) - 1 if len(orders) > 2 else 0])
    return last if last <= wanted and not search.extend(last) else None


def _next_difference(search: GeneratorSearch, max_order: int) -> int | None:
    """
    Return the first order at which the monomials outside the leading ones are not as many as the
    Hilbert series says.
    """
    if not (orders := [g.order for g in search.generators if g.order <= max_order]):
        return None if search.model.group.rank == 1 else 2
    ring, series = PolynomialRing(QQ, len(orders), "v"), hilbert_series(search.model.group)
    levels = search.levels[: max_order + 1]
    leading = [
        ring({exponents_of_factors(m, len(orders)): 1}) for level in levels for m in level.leading
    ]
    excess = quotient_series(ring.ideal(leading), orders, series.parent().gen()) - series
    return int(excess.numerator().valuation()) if excess else None


def _sizes(search: GeneratorSearch, max_order: int) -> list[int]:
    """Return, for each weight, the values of products that the identities up to there keep."""
    counts = [level.allowed for level in search.levels[: max_order + 1]]
    squares = {(g / g.numerator.leading_coefficient()).key() for g in search.model.couplings if g}
    tiers = count_by_weight([2] * len(squares), max_order)
    own = [h * dot(counts[k::-1], tiers[: k + 1]) for k, h in enumerate(counts)]
    return list(accumulate((sum(own[k::-2]) for k in range(len(own))), max))


class _Identities:
    """The brackets and a Gröbner basis of the relations, with the squared couplings as atoms."""

    def __init__(self, search: GeneratorSearch, count: int) -> None:
        self._search, self.generators, self.rays = search, search.generators[:count], Rays(search)
        self.table: dict[tuple[int, int], BasisTerms] = {(0, j): {} for j in range(1, count)}
        #: What each leading monomial equals, and whether that follows from the others.
        self.rules: dict[Monomial, BasisTerms] = {}
        self.needed: set[Monomial] = set()
        #: Up to which those are all.
        self.weight_bound = 0
        self.stops: list[Stop] = []

    def extend(self, max_order: int) -> None:
        """Stop where the memory would not do. Go in stages, so that a timeout leaves something."""
        sizes = _sizes(self._search, max_order)
        stages = [sum(size * _VALUE_BYTES <= memory_budget() for size in sizes[1:])]
        if stages[0] < max_order:
            self.stops.append(memory_stop())
        while has_deadline() and (size := sizes[stages[0]]) > _FIRST_STAGE:
            stages.insert(0, sum(other * _GROWTH <= size for other in sizes[1:]))
        for stage in stages:
            self._reach(stage)

    def add_vanishing_brackets(self) -> None:
        """Among those past the bound, a top part at a few points rules out nearly all."""
        functions = [g.observable for g in self.generators]
        missing = sorted(set(combinations(range(len(functions)), 2)).difference(self.table))
        if not missing:
            return
        top = TopValues.at_random(self._search.model, _FEW_POINTS)
        for i, j in checked(missing):
            if not top(bracket := functions[i].bracket(functions[j])).any() and is_zero(bracket):
                self.table[i, j] = {}

    def _reach(self, max_order: int) -> None:
        search, start = self._search, self.weight_bound + 1
        pairs = {((i,), (j,)): (i, j) for i, j in combinations(range(1, len(self.generators)), 2)}
        brackets = [pair for pair in pairs if start < search.order(sum(pair, ())) <= max_order + 1]
        leading = [m for level in search.levels[start : max_order + 1] for m in level.leading]
        rules = dict(self.rules)
        for key, terms in structure_constants(self.rays, leading, brackets):
            if key in pairs:
                self.table[pairs[key]] = terms
            else:
                rules[key] = terms
        needed = needed_relations([g.order for g in self.generators], rules, start)
        self.rules, self.needed, self.weight_bound = rules, self.needed | needed, max_order


class _Writer:
    """
    Puts the couplings in. Multiplying them by the ``scale`` multiplies each homogeneous integral
    by a power, which the generators other than I have taken.
    """

    def __init__(self, model: CalogeroModel, identities: _Identities, scale: NormalForm) -> None:
        self._identities, self._scale, self._parameters = identities, scale, model.space.parameters
        self._orders = [g.order for g in identities.generators]
        self._factor = cache(self._coefficient)

    def _coefficient(self, atoms: int, power: int) -> list[tuple[Exponents, NormalForm]]:
        function = self._identities.rays.atoms.function(atoms) * self._scale**power
        return [
            (tuple(int(Grading({v: 1}).degree(monomial)) for v in self._parameters), c)
            for monomial, c in function.collect(self._parameters.__contains__)
        ]

    def _polynomial(self, terms: BasisTerms, weight: int) -> Polynomial:
        """Multiply an identity by that power of the scale."""
        found: Polynomial = {}
        for (monomial, atoms), c in terms.items():
            row = exponents_of_factors(monomial, len(self._orders))
            power = weight - sum(self._orders[i] for i in monomial if i)
            for exponents, factor in self._factor(atoms, power):
                key, term = row + exponents, c * factor
                found[key] = found[key] + term if key in found else term
        return {key: c for key, c in found.items() if c}

    def table(self) -> dict[tuple[int, int], Polynomial]:
        return {
            (i, j): self._polynomial(terms, self._orders[i] + self._orders[j])
            for (i, j), terms in self._identities.table.items()
        }

    def relations(self, weights: list[int], bound: int | None) -> Relations:
        rules, orders = self._identities.rules, self._orders
        found, further = Relations(weights, len(orders), [], bound), list[Polynomial]()
        for weight, monomial in sorted((sum(orders[i] for i in m), m) for m in rules):
            relation = self._polynomial({**rules[monomial], (monomial, 0): -ONE}, weight)
            (found.polynomials if monomial in self._identities.needed else further).append(relation)
        return replace(found, basis=KnownBasis(orders, further)) if len(rules) > 1 else found

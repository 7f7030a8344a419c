"""
Monomials in given observables and the parameters: their weights, values and linear relations.

An algebraic relation among observables is a linear relation among their monomials. Values modulo a
prime suggest which monomials take part, and exact elimination on expansions, or on exact values,
then finds and proves the relation. See "Ranks and relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import ceil
from operator import mul
from typing import Any, cast

from flint import fmpq

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.linear_relations import Combination, dense_relations, linear_relations
from ..._algebra.forms.monomials import count_by_weight, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.numbers import IMAGINARY_UNIT, split_number
from ..._algebra.forms.symbols import Symbol
from ..._algebra.kernel.differentiation import dot
from ..._algebra.kernel.matrices import dependent_rows
from ..._observables.interpreter import OrderBound, graph
from ..._observables.nodes import Bracket, Expanded, Observable, Primitive, Product
from ..._runtime.deadlines import checkpoint
from ..._runtime.progress import progress
from ..._spaces.core.phase_space import PhaseSpace, space_of
from ..ranks.sampling import Sampler
from ..ranks.variable_names import ring_constants
from .gradings import Multidegree, Multigrading, even_parameters, positive_form

#: Up to this many branches of the roots each get a full set of points. More branches share the
#: points, which can only add wrong guesses.
_BRANCHES = 4
#: The largest weight that a grading may give, unless the orders are high too. A search goes through
#: every weight, so a heavier grading is slower than none.
_HEAVIEST = 60

Exponents = tuple[int, ...]
#: A polynomial, as its nonzero coefficients by their exponents. They are algebraic numbers.
Polynomial = dict[Exponents, NormalForm]


class _HighestWeight(OrderBound):
    """Computes the highest weight in an observable, and notes whether each step is homogeneous."""

    is_homogeneous = True

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands

    def visit(self, node: Observable) -> Fraction:
        return Fraction(node.apply(self, [self.values[operand] for operand in node.operands]))

    def leaf(self, node: Expanded) -> Any:
        grading, are_definite = space_of(node).model.weights
        self.is_homogeneous &= grading.is_homogeneous(node.expansion)
        if not are_definite:  # the momenta of the orbit chart hold the couplings
            self.is_homogeneous &= not any(v.is_auxiliary for v in node.expansion.variables())
        return grading.degree(node.expansion)

    def primitive(self, node: Primitive) -> Fraction:
        self.is_homogeneous &= space_of(node).model.weights.are_definite
        return Fraction(node.weight)

    def sum(self, node: Observable, values: list[Fraction]) -> Fraction:
        self.is_homogeneous &= len(set(values)) == 1
        return max(values)

    def bracket(self, node: Bracket, values: list[Fraction]) -> Fraction:
        space = space_of(node)
        if space.chart.is_canonical:
            return super().bracket(node, values)
        grading = space.model.weights.grading
        shifts = set(space.structure.shifts(grading).values())
        self.is_homogeneous &= len(shifts) == 1 and all(
            map(grading.is_homogeneous, space.structure.table.values())
        )
        return values[0] + values[1] + max(shifts)


def weight_of(observable: Observable) -> tuple[int, bool]:
    """Return a positive weight, and whether the observable is homogeneous of that weight."""
    interpreter = _HighestWeight()
    weight = interpreter(observable)
    rounded = max(ceil(weight), 1)
    return rounded, interpreter.is_homogeneous and weight == rounded


class Monomials:
    """The monomials in the ``factors``: some observables, followed by their constants."""

    def __init__(
        self,
        space: PhaseSpace,
        observables: Sequence[Observable],
        others: Sequence[Observable] = (),
    ) -> None:
        """
        Choose the weights of the factors.

        The monomials may later be compared with the ``others``, or with brackets of the
        observables.
        """
        self.space = space
        self.observables = list(observables)
        self.constants = ring_constants([*observables, *others])
        self.factors = [*observables, *(Expanded(space, NormalForm.of(g)) for g in self.constants)]
        found = [weight_of(factor) for factor in self.factors]
        #: The weight of a factor is its order, and at least 1, unless another grading is found.
        self._orders = self.weights = [weight for weight, _ in found]
        self.is_graded = all(is_homogeneous for _, is_homogeneous in found)
        self._multigrading: Multigrading | None = None
        self._form: list[Any] | None = None
        self._degrees: list[Multidegree] = [()] * len(self.factors)
        if not self.is_graded:
            self._use_multigrading(others)
        even = even_parameters([*observables, *others])
        #: No relation needs an odd power of a parameter in which all the functions are even.
        self._steps = [*[1] * len(observables), *(1 + (g in even) for g in self.constants)]
        self._sampler = Sampler([space.casimir, *self.factors, *others])
        self._is_cheap = all(map(space.sizes.is_cheap_to_expand, [*observables, *others]))
        self._products = {(0,) * len(self.factors): space.constant(1)}
        self._formal = _MonomialExpansions(self.factors, space.atlas.formal_expansion(space))
        self._others = list(others)

    @cached_property
    def _faithful(self) -> _MonomialExpansions:
        return _MonomialExpansions(
            self.factors, self._sampler.faithful_expansion([*self.factors, *self._others])
        )

    def _use_multigrading(self, others: Sequence[Observable]) -> None:
        """Find a multigrading of the factors, and adopt its weights if small and positive."""
        self._multigrading = Multigrading([*self.factors, *others])
        self._degrees = [cast(Multidegree, self._multigrading.degree(f)) for f in self.factors]
        if (form := positive_form(self._degrees)) is not None:
            weights = [int(dot(form, degree)) for degree in self._degrees]
            if max(weights) <= max(_HEAVIEST, 2 * max(self._orders)):
                self._form, self.weights, self.is_graded = form, weights, True

    def degree_of(self, target: Observable) -> tuple[int, Multidegree | None, bool]:
        """
        Return the weight of ``target``, its multidegree or ``None``, and whether ``target`` is
        homogeneous of that weight.
        """
        degree = self._multigrading.degree(target) if self._multigrading else ()
        if self._form is None or degree is None:
            weight, is_homogeneous = weight_of(target)
            return weight, degree, is_homogeneous and self._multigrading is None
        return max(int(dot(self._form, degree)), 0), degree, True

    def covering(self, bound: int) -> int:
        """Return a weight that covers all monomials whose weight or order is at most ``bound``."""
        return max(
            bound, *(bound * w // k for w, k in zip(self.weights, self._orders, strict=True))
        )

    def in_blocks(self, rows: Sequence[Exponents]) -> dict[Multidegree, list[Exponents]]:
        """Group monomials by multidegree. Relations within the groups generate all the others."""
        columns, blocks = list(zip(*self._degrees, strict=True)), defaultdict(list)
        for row in rows:
            blocks[tuple(dot(column, row) for column in columns)].append(row)
        return blocks

    def numbers(self) -> set[Symbol]:
        """Return numbers over whose field the ideal of all relations is defined."""
        leaves = (node for node in graph(*self.factors) if isinstance(node, Expanded))
        variables = {v for leaf in leaves for v in leaf.expansion.variables()}
        is_real = all(self.space.domain.is_real(NormalForm.of(v)) for v in variables)
        return self._sampler.numbers.union([] if is_real else IMAGINARY_UNIT.generators())

    def of_weight(self, weight: int, or_less: bool) -> list[Exponents]:
        """Return the monomials of a weight, rising in the weighted reverse lexicographic order."""
        rows = (
            row
            for w in (range(weight + 1) if or_less else [weight])
            for row in reversed(list(exponents_of_weight(self._step_weights(), w)))
        )
        return [tuple(map(mul, row, self._steps)) for row in rows]

    def count(self, weight: int, or_less: bool) -> int:
        """Return the number of monomials that :meth:`of_weight` would list."""
        return sum(count_by_weight(self._step_weights(), weight)[0 if or_less else weight :])

    def _step_weights(self) -> list[int]:
        return list(map(mul, self.weights, self._steps))

    def dependencies(
        self, monomials: Sequence[Exponents], last: Observable | None = None
    ) -> dict[int, list[int]]:
        """
        Guess the linear dependencies among the monomials, from their values modulo a prime.

        The result maps the index of each dependent monomial to the indices of the earlier ones that
        it needs. The observable ``last``, if given, counts as one more monomial at the end.
        """
        points = self._sampler.points(
            (len(monomials) + 3) * min(len(self._sampler.choices), _BRANCHES)
        )
        values = [
            [point(factor) for point in progress(points, "sampling")] for factor in self.factors
        ]

        @cache
        def column(row: Exponents) -> list[Any]:
            if not any(row):
                return [self._sampler.residues.rational(fmpq(1))] * len(points)
            checkpoint()
            index, rest = _divided_by_factor(row)
            return [a * b for a, b in zip(column(rest), values[index], strict=True)]

        extra = [] if last is None else [[point(last) for point in points]]
        return dependent_rows([*map(column, monomials), *extra])

    def exact_relations(
        self, terms: Sequence[Exponents | Observable], expected: int
    ) -> list[Combination]:
        """
        Return proved linear relations among the terms.

        These are all the relations, unless the ``expected`` number of them already follows from how
        the observables were built.
        """
        if not self._is_cheap:
            formal = _scaled_relations(
                map(self._formal.term, progress(terms, "expanding")), _among_free
            )
            if len(formal) >= expected:
                return formal
        if (found := self.relations_by_values(terms)) is not None:
            return found
        return _scaled_relations(
            map(self._faithful.term, progress(terms, "expanding")), self._among
        )

    def relations_by_values(
        self, terms: Sequence[Exponents | Observable]
    ) -> list[Combination] | None:
        """Return all the linear relations among the terms, if exact values can prove them."""
        if (images := self.space.atlas.value_images(list(map(self._observable, terms)))) is None:
            return None
        solve = self._among if any(f.roots() for f in images) else dense_relations
        return _scaled_relations(map(split_number, images), solve)

    def _among(self, functions: Sequence[NormalForm]) -> list[Combination]:
        return relations_among(functions, self.space.domain, None)

    def _observable(self, term: Exponents | Observable) -> Observable:
        """Return a term as a graph of products, which share factors and are not multiplied out."""
        if isinstance(term, Observable):
            return term
        if term not in self._products:
            index, rest = _divided_by_factor(term)
            self._products[term] = Product(self.factors[index], self._observable(rest))
        return self._products[term]


def _among_free(functions: Sequence[NormalForm]) -> list[Combination]:
    return linear_relations(functions, None)


def _scaled_relations(
    terms: Iterable[tuple[NormalForm, NormalForm]],
    solve: Callable[[Sequence[NormalForm]], list[Combination]],
) -> list[Combination]:
    """
    Return the linear relations among terms, each given as a number and a function to multiply.

    The function ``solve`` finds the relations among the functions alone.
    """
    scales, functions = zip(*terms, strict=True)
    return [
        {i: c * scales[max(relation)] / scales[i] for i, c in relation.items()}
        for relation in solve(functions)
    ]


class _MonomialExpansions:
    """Expands monomials as a number times a function that is rational where it can be."""

    def __init__(
        self, factors: Sequence[Observable], expand: Callable[[Observable], NormalForm]
    ) -> None:
        self._split = cache(lambda observable: split_number(expand(observable)))
        self._factors = factors
        self._known: dict[Exponents, tuple[NormalForm, NormalForm]] = {
            (0,) * len(factors): (ONE, ONE)
        }

    def term(self, term: Exponents | Observable) -> tuple[NormalForm, NormalForm]:
        if isinstance(term, Observable):
            return self._split(term)
        if term not in self._known:
            # Multiplying by the smallest factor last is the cheapest way.
            used = [i for i, e in enumerate(term) if e]
            index, rest = _divided_by_factor(
                term, min(used, key=lambda i: len(self._split(self._factors[i])[1]))
            )
            (a, f), (b, g) = self.term(rest), self._split(self._factors[index])
            self._known[term] = a * b, f * g
        return self._known[term]


def _divided_by_factor(row: Exponents, index: int | None = None) -> tuple[int, Exponents]:
    """Return the index of one factor of a monomial, and the exponents of the quotient by it."""
    index = next(i for i, e in enumerate(row) if e) if index is None else index
    return index, (*row[:index], row[index] - 1, *row[index + 1 :])

"""
The algebra of all the invariant polynomial integrals of a Calogero model, from exact values.

Brackets and leading monomials are written in the basis by their values along rays, as polynomials
in the generators and the squared couplings. The couplings are put in last. See "Proofs by values"
in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from ..._algebra.deciding.linear_relations import common_denominator
from ..._algebra.forms.grading import Grading
from ..._algebra.forms.monomials import count_by_weight, exponents_of_factors
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.differentiation import dot
from ..._classification.algebras.closure import BracketSolver, IndexPair
from ..._classification.algebras.function_solver import FunctionSolver
from ..._classification.algebras.ideals import KnownBasis
from ..._classification.algebras.monomial_values import Exponents, Polynomial, weight_of
from ..._classification.algebras.relations import Relations
from ..._classification.generators.basis_algebra import BasisSolver, SearchedOrders
from ..._classification.generators.by_order import GeneratorMonomial
from ..._classification.ranks.jacobian import certified_rank
from ..._classification.ranks.variable_names import ring_names
from ..._observables.decisions import is_zero
from ..._observables.nodes import Observable
from ..._runtime.deadlines import Deadline, has_deadline
from ..._runtime.limits import memory_budget
from .ray_solver import BasisTerms
from .rays import Rays
from .structure_constants import structure_constants
from .top_values import TopValues

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The most values that the first stage keeps, the factor by which that number grows from stage to
#: stage, and the size of one value in bytes.
_FIRST_STAGE, _GROWTH, _VALUE_BYTES = 10_000, 15, 200
_FEW_POINTS = 2


def invariant_solver(model: CalogeroModel, searched: SearchedOrders) -> BracketSolver:
    """Return the solver by values if its hypotheses hold, and else the general solver."""
    found, scale = searched.generators, common_denominator(model.couplings)
    # With these factors, the brackets are polynomials in the parameters too.
    scaled = [g.observable * scale**g.order for g in found if g.kind != "casimir"]
    generators = [model.space.casimir, *scaled]
    if has_plain_couplings(model) and searched.has_complete_basis and found[0].kind == "casimir":
        return _ValueSolver(model, searched, generators, scale)
    return FunctionSolver(generators, searched.wanted)


def has_plain_couplings(model: CalogeroModel) -> bool:
    """Return whether the squared couplings, cleared of denominators, are polynomials."""
    scale = common_denominator(model.couplings)
    return all(
        square.is_polynomial()
        and all(g.is_number or isinstance(g, Variable) for g in square.generators())
        for square in ((coupling * scale) ** 2 for coupling in model.couplings)
    )


def _stages(model: CalogeroModel, searched: SearchedOrders) -> list[int]:
    """
    Return the rising weights at which the stages of the computation end.

    The last is the highest weight whose values fit in memory. Under a deadline there are smaller
    stages before it, so that a timeout leaves a partial result.
    """
    max_order = searched.reached
    counts = [len(found.basis) for found in searched.search.at_order[: max_order + 1]]
    squares = {(g / g.numerator.leading_coefficient()).key() for g in model.couplings if g}
    monomials = count_by_weight([2] * len(squares), max_order)
    own = [h * dot(counts[k::-1], monomials[: k + 1]) for k, h in enumerate(counts)]
    # For each weight, the number of values of products that are kept on the way there.
    sizes = list(accumulate((sum(own[k::-2]) for k in range(len(own))), max))
    stages = [sum(size * _VALUE_BYTES <= memory_budget() for size in sizes[1:])]
    while has_deadline() and (size := sizes[stages[0]]) > _FIRST_STAGE:
        stages.insert(0, sum(other * _GROWTH <= size for other in sizes[1:]))
    return stages


class _ValueSolver(BasisSolver):
    """
    Finds the brackets and relations of the generators from their values along rays.

    The ``scale`` is the common denominator of the couplings. Each of the ``generators`` other than
    I has been multiplied by the scale to the power of its order, so that the brackets are
    polynomials in the parameters.
    """

    def __init__(
        self,
        model: CalogeroModel,
        searched: SearchedOrders,
        generators: Sequence[Observable],
        scale: NormalForm,
    ) -> None:
        super().__init__(searched, generators)
        self._model, self._scale, self._rays = model, scale, Rays(model, searched.search)
        self._factor = cache(self._coefficient)

    def _planned_stages(self) -> list[int]:
        return _stages(self._model, self.searched)

    def _in_basis(
        self,
        monomials: Sequence[GeneratorMonomial],
        brackets: Collection[tuple[GeneratorMonomial, GeneratorMonomial]],
    ) -> Iterator[tuple[Any, BasisTerms]]:
        return structure_constants(self._rays, monomials, brackets)

    def _top_part(self, terms: BasisTerms, weight: int) -> Mapping[GeneratorMonomial, NormalForm]:
        return {monomial: c for (monomial, atoms), c in terms.items() if not atoms}

    def _bracket_polynomial(self, terms: BasisTerms, pair: IndexPair) -> Polynomial:
        return self._polynomial(terms, self.weight(pair) + 1)

    @cached_property
    def _top_values(self) -> TopValues:
        return TopValues.at_random(self._model, _FEW_POINTS)

    def is_seen_zero(self, pair: IndexPair) -> bool:
        """
        Return whether the bracket of two generators vanishes.

        Nearly every bracket is shown to be nonzero by its top part at a few points.
        """
        left, right = (self.search.generators[i].observable for i in pair)
        return not self._top_values(bracket := left.bracket(right)).any() and is_zero(bracket)

    def _relations(self, weight_bound: int | None, deadline: Deadline) -> Relations:
        space, count, order = self._model.space, len(self.generators), self.search.order
        weights = [*(weight_of(J)[0] for J in self.generators), *[1] * len(space.parameters)]
        found, further = Relations(weights, count, [], weight_bound), list[Polynomial]()
        for weight, monomial in sorted((order(m), m) for m in self.rules):
            relation = self._polynomial({**self.rules[monomial], (monomial, 0): -ONE}, weight)
            (found.polynomials if monomial in self.needed else further).append(relation)
        if weight_bound is not None and not self.rules and count < 2 * space.dimension - 2:
            with deadline.stage():
                if certified_rank(space, self.generators)[0].rank == count:
                    found.weight_bound = None
        has_several = len(self.rules) > 1
        return replace(found, basis=KnownBasis(self.orders, further)) if has_several else found

    def variable_names(self, names: Sequence[str]) -> list[str]:
        return ring_names(names, self.generators)

    def _coefficient(self, atoms: int, power: int) -> list[tuple[Exponents, NormalForm]]:
        """Return the terms of a monomial in the squared couplings, times a power of the scale."""
        parameters = self._model.space.parameters
        function = self._rays.atoms.function(atoms) * self._scale**power
        return [
            (tuple(int(Grading({v: 1}).degree(monomial)) for v in parameters), c)
            for monomial, c in function.collect(parameters.__contains__)
        ]

    def _polynomial(self, terms: BasisTerms, weight: int) -> Polynomial:
        """
        Return the terms as a polynomial in the scaled generators and the parameters.

        The atoms are replaced by the squared couplings, and the whole is multiplied by the scale to
        the power ``weight``.
        """
        found: Polynomial = {}
        for (monomial, atoms), c in terms.items():
            row = exponents_of_factors(monomial, len(self.orders))
            power = weight - sum(self.orders[i] for i in monomial if i)
            for exponents, factor in self._factor(atoms, power):
                key, term = row + exponents, c * factor
                found[key] = found[key] + term if key in found else term
        return {key: c for key, c in found.items() if c}

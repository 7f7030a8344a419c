"""Linear relations among functions, found and proved by one elimination."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import reduce

from flint import fmpq_mpoly

from .._deadlines import checked
from .._progress import progress
from .guarded import cancelled
from .normal_form import ONE, ZERO, NormalForm, total, unify
from .partial_fractions import in_one_normal_form
from .products import multiply
from .ring import join
from .symbols import Symbol, Variable

#: The nonzero coefficients of a linear combination, by index.
Combination = dict[int, NormalForm]
#: Its powers stand for the denominators of partial fractions.
_TAG = NormalForm.of(Variable("denominator", internal=True))


def linear_relations(
    functions: Sequence[NormalForm], parameters: Collection[Variable] | None = ()
) -> list[Combination]:
    """
    Return a relation for each function that depends on earlier ones, in which it has the
    coefficient 1. Coefficients are numbers, or functions of the ``parameters``; with ``None`` for
    those, they are algebraic numbers.
    """

    def is_scalar(generator: Symbol) -> bool:
        if parameters is None:
            return not generator.variables and not NormalForm.of(generator).ring.applied
        return generator.variables.issubset(parameters)

    pivots: list[tuple[dict[Symbol, int], NormalForm, Combination]] = []
    relations = []
    for index, remainder in progress(list(enumerate(as_polynomials(functions))), "solving"):
        combination = {index: ONE}
        for monomial, pivot, recipe in checked(pivots):
            if factor := _coefficient(remainder, monomial, is_scalar):
                remainder -= pivot * factor
                for i, weight in recipe.items():
                    combination[i] = combination.get(i, ZERO) - weight * factor
        if not remainder:
            relations.append({i: weight for i, weight in combination.items() if weight})
            continue
        leading = zip(remainder.ring.generators, remainder.numerator.monomial(0), strict=True)
        monomial = {g: int(e) for g, e in leading if e and not is_scalar(g)}
        scale = _coefficient(remainder, monomial, is_scalar).inverse()
        pivots.append(
            (monomial, remainder * scale, {i: w * scale for i, w in combination.items() if w})
        )
    return relations


def common_denominator(functions: Sequence[NormalForm]) -> NormalForm:
    def lcm(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        return multiply(a, cancelled(a, b)[2])

    functions = unify([ONE, *functions])
    return NormalForm(functions[0].ring, reduce(lcm, (f.denominator for f in functions)))


def as_polynomials(functions: Sequence[NormalForm]) -> list[NormalForm]:
    """Return polynomials over one ring, with the linear relations that the functions have."""
    if (sums := in_one_normal_form(functions)) is not None:
        denominators = dict.fromkeys(d for f in sums for d in f.terms)
        ring = join(sums[0].ring, _TAG.ring)
        tags = {
            d: NormalForm(ring, _TAG.over(ring).numerator ** i) for i, d in enumerate(denominators)
        }
        functions = [total(n.over(ring).times(tags[d]) for d, n in f.terms.items()) for f in sums]
    common, *functions = unify([common_denominator(functions), *functions])
    if common == 1:
        return functions
    return [
        NormalForm(f.ring, multiply(f.numerator, common.numerator / f.denominator))
        for f in functions
    ]


def _coefficient(
    function: NormalForm, monomial: dict[Symbol, int], is_scalar: Callable[[Symbol], bool]
) -> NormalForm:
    ring = function.ring
    if not function or not monomial.keys() <= ring.position.keys():
        return ZERO
    exponents = tuple(monomial.get(g, 0) for g in ring.generators)
    others = {i: 0 for i, g in enumerate(ring.generators) if not is_scalar(g)}
    degrees = function.numerator.degrees()
    if function.denominator.is_one() and all(
        i in others for i, degree in enumerate(degrees) if degree
    ):
        return NormalForm.of(function.numerator[exponents])
    quotient = function.numerator // ring.context.term(1, exponents)
    return NormalForm.fraction(ring, quotient.subs(others), function.denominator)

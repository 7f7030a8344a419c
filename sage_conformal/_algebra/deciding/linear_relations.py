"""
Linear relations among functions, found and proved by one elimination.

The functions are first turned into polynomials with the same relations, by a common denominator or
by the normal form of partial fractions. Exact Gaussian elimination on those polynomials then gives
every relation. Roots are taken to be independent here; ``branches`` handles the other case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial, reduce

from flint import fmpq, fmpq_mpoly

from ..._runtime.deadlines import checked
from ..._runtime.progress import progress
from ..forms.normal_form import ONE, ZERO, NormalForm, total, unify
from ..forms.numbers import constant_field
from ..forms.ring import join
from ..forms.symbols import Symbol, Variable
from ..fractions.partial_fractions import in_one_normal_form
from ..kernel.guarded import gcd_with_cofactors
from ..kernel.matrices import echelon, in_child_if_large
from ..kernel.products import multiply
from .elimination import Combination, Elimination

#: A variable whose powers stand for the distinct denominators of partial fractions.
_TAG = NormalForm.of(Variable("denominator", is_auxiliary=True))
_ZERO = fmpq(0)


def linear_relations(
    functions: Sequence[NormalForm], parameters: Collection[Variable] | None = ()
) -> list[Combination]:
    """
    Return a linear relation for each function that depends on earlier ones. That function has the
    coefficient 1 in its relation.

    The coefficients are constants or functions of the ``parameters``. If ``parameters`` is
    ``None``, the coefficients are algebraic numbers.
    """

    def is_scalar(generator: Symbol) -> bool:
        if parameters is None:
            return not generator.variables and not NormalForm.of(generator).ring.applied
        return generator.variables.issubset(parameters)

    polynomials = as_polynomials(functions)
    if not polynomials:
        return []
    elimination = Elimination(polynomials[0].ring, is_scalar)
    found = (elimination.add(f.numerator) for f in progress(polynomials, "solving"))
    return [relation for relation in found if relation]


def dense_relations(functions: Sequence[NormalForm]) -> list[Combination]:
    """
    Return the linear relations over the algebraic numbers, by the echelon form of a dense matrix.

    This suits functions that share their monomials and have long coefficients. FLINT finds the
    relations modulo primes, and checks them over the integers.
    """
    polynomials = as_polynomials(functions)
    numbers = {g for f in polynomials for g in f.generators() if g.is_number}
    units = constant_field(numbers).monomials
    columns = [f.numerator.to_dict() for f in unify([f * u for f in polynomials for u in units])]
    if not (monomials := sorted(set().union(*columns))):
        return [{i: ONE} for i in range(len(functions))]
    rows = [[column.get(m, _ZERO) for column in columns] for m in checked(monomials)]
    reduced, pivots = in_child_if_large(rows, partial(echelon, rows))
    found = []
    for column in sorted(set(range(0, len(columns), len(units))).difference(pivots)):
        relation = defaultdict(lambda: ZERO, {column // len(units): ONE})
        for pivot, row in zip(pivots, reduced, strict=True):
            relation[pivot // len(units)] -= units[pivot % len(units)] * row[column]
        found.append({i: relation[i] for i in sorted(relation) if relation[i]})
    return found


def common_denominator(functions: Sequence[NormalForm]) -> NormalForm:
    def lcm(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        return multiply(a, gcd_with_cofactors(a, b)[2])

    functions = unify([ONE, *functions])
    return NormalForm(functions[0].ring, reduce(lcm, (f.denominator for f in functions)))


def primitive_factor(function: NormalForm, parameters: Collection[Variable]) -> NormalForm:
    """
    Return the factor, a function of the ``parameters``, after multiplication by which the numerator
    of ``function`` has coprime integral coefficients.
    """

    def content(polynomial: NormalForm) -> NormalForm:
        terms = polynomial.collect(lambda g: not g.variables.issubset(parameters))
        coefficients = unify([c for _, c in terms])
        common = reduce(
            lambda a, b: gcd_with_cofactors(a, b)[0], (c.numerator for c in coefficients)
        )
        return NormalForm.fraction(coefficients[0].ring, common)

    top, bottom = function.combined().parts()
    factor = content(bottom) / content(top)
    numbers = (function.combined() * factor).numerator.coeffs()
    return factor / reduce(fmpq.gcd, numbers, numbers[0] * 0)


def as_polynomials(functions: Sequence[NormalForm]) -> list[NormalForm]:
    """Return polynomials in one ring that obey the same linear relations as the functions."""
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

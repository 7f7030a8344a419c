"""
Deriving a boost K that depends on the coordinates alone, from the kinetic term.

The law {H, {H, K}} = 2 H is linear in K, and says that the Hessian of K is the metric. It is solved
with an ansatz made of the terms of the metric. For a solution, {K, D} + 2 K is a constant, which a
shift of K removes. See "Finding the boost" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb, prod

from .._algebra.deciding.linear_relations import linear_relations
from .._algebra.forms.normal_form import ONE, NormalForm, total
from .._algebra.forms.symbols import Cosine, Exponential, Sine, Symbol
from .._algebra.kernel.guarded import polynomial_factors
from .._algebra.kernel.matrices import Rows, solve
from .._spaces.core.chart import Chart

#: The highest degree, and the largest number, of the monomials in an ansatz.
_HIGHEST_DEGREE, _MOST_MONOMIALS = 4, 130


def kinetic_matrix(hamiltonian: NormalForm, chart: Chart) -> Rows:
    """Return the matrix of the second derivatives of H by the momenta."""
    velocities = [hamiltonian.derivative(p) for p in chart.momenta]
    return [[velocity.derivative(p) for p in chart.momenta] for velocity in velocities]


def metric_of(kinetic: Rows) -> Rows | None:
    """Return the inverse of the kinetic matrix, or ``None`` if it is singular."""
    size = range(len(kinetic))
    try:
        return solve(kinetic, [[NormalForm.of(int(i == j)) for j in size] for i in size])
    except ZeroDivisionError:
        return None


def derived_boost(hamiltonian: NormalForm, chart: Chart, metric: Rows) -> NormalForm | None:
    """Return a candidate for K, or ``None``. The caller must check the laws of so(1,2)."""
    bracket = chart.structure.bracket
    candidates: dict[object, NormalForm] = {}

    @cache
    def acceleration(key: object) -> NormalForm:
        return bracket(hamiltonian, bracket(hamiltonian, candidates[key]))

    for functions in _ansatzes(hamiltonian, chart, metric):
        keys = list(dict.fromkeys(f.key() for f in functions))
        candidates.update((f.key(), f) for f in functions)
        images = [*map(acceleration, keys), hamiltonian * -2]
        for relation in linear_relations(images, chart.parameters):
            if relation.pop(len(keys), None):
                boost = total(candidates[keys[i]] * weight for i, weight in relation.items())
                return -bracket(boost, bracket(hamiltonian, boost)) / 2
    return None


def _ansatzes(hamiltonian: NormalForm, chart: Chart, metric: Rows) -> Iterator[list[NormalForm]]:
    """
    Yield lists of functions among whose linear combinations K is sought.

    The first has the terms of the metric times up to two coordinates. The others have monomials of
    rising degree, alone or over one factor of the metric's denominators.
    """
    x = [NormalForm.of(variable) for variable in chart.coordinates]

    def varies(generator: Symbol) -> bool:
        return not generator.variables.isdisjoint(chart.coordinates)

    terms, divisors = list(x), {ONE.key(): ONE}
    for i, j in combinations_with_replacement(range(len(x)), 2):
        top, bottom = metric[i][j].parts()
        walls = [NormalForm(bottom.ring, f) for f, _ in polynomial_factors(bottom.numerator)[1]]
        divisors.update((f.key(), f) for f in walls if any(map(varies, f.generators())))
        for monomial, _ in top.collect(varies):
            terms += [monomial / bottom * f for f in (ONE, x[i], x[j], x[i] * x[j])]
    yield sorted(terms, key=len)
    generators = {g for row in metric for entry in row for g in entry.generators() if varies(g)}
    if not generators:  # K is then a quadratic polynomial
        return
    generators.update(g for g in hamiltonian.applied() if varies(g))
    factors = _monomial_factors(chart, generators)
    for degree in range(1, _HIGHEST_DEGREE + 1):
        if comb(len(factors) + degree, degree) > _MOST_MONOMIALS:
            return
        choices = (c for d in range(degree + 1) for c in combinations_with_replacement(factors, d))
        monomials = [prod(choice, start=ONE) for choice in choices]
        for divisor in divisors.values():
            yield [monomial / divisor for monomial in monomials]


def _monomial_factors(chart: Chart, generators: set[Symbol]) -> Sequence[NormalForm]:
    """
    Return the functions from which the monomials of an ansatz are built.

    These are the ``generators``, with both the sine and the cosine of each angle and the inverse of
    each exponential, and the coordinates. A coordinate that occurs only inside functions counts as
    an angle, and is left out.
    """
    inside = {v for g in generators for v in g.variables if v not in generators}
    found = generators | {v for v in chart.coordinates if v not in inside}
    found |= {
        k(g.angle, g.level) for g in found if isinstance(g, (Cosine, Sine)) for k in (Cosine, Sine)
    }
    ordered = sorted(found, key=lambda generator: generator.key)
    inverses = [1 / NormalForm.of(g) for g in ordered if isinstance(g, Exponential)]
    return [*map(NormalForm.of, ordered), *inverses]

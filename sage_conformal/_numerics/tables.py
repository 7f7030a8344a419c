"""
Many functions at one floating-point state, in a fixed number of array operations.

An integrator evaluates the same functions at every step, so their structure is compiled once into
index arrays. An evaluation then has two stages of the same form, a sum of products of powers. The
first computes every distinct numerator and denominator from the variables, sines and roots, and the
second computes the functions from those polynomials.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy
from flint import acb, ctx, fmpq_mpoly

from .._algebra.forms.normal_form import LARGE_DENOMINATOR, ONE, NormalForm, Summand, total
from .._algebra.forms.ring import join
from .._algebra.forms.symbols import Variable
from .._algebra.fractions.partial_fractions import PartialFractions
from .._algebra.kernel.guarded import polynomial_factors
from .._algebra.text.typed_parts import TypedParts
from .._algebra.values.scalars import Arrays, RoundedBalls, real_if_close
from .._algebra.values.substitution import Substitution

#: A term: the index of the sum that it belongs to, its coefficient, and its factors. Each factor is
#: an index into the array of values, with an exponent.
_ProductTerm = tuple[int, float, list[tuple[int, int]]]
#: A matrix with at most this many entries is faster dense than sparse.
_DENSE_ENTRIES = 20_000
#: A divisor counts as nearly zero if its value is at most this fraction of the sum of the absolute
#: values of its terms.
_CANCELLATION = 0.05
_PRECISION = 200


class _SumsOfProducts:
    """Sums of products of powers of the entries of an array."""

    def __init__(self, terms: Sequence[_ProductTerm], count: int) -> None:
        from scipy.sparse import csr_matrix

        width = max((len(powers) for _, _, powers in terms), default=0)
        padded = [powers + [(0, 0)] * (width - len(powers)) for _, _, powers in terms]
        table = numpy.array(padded, dtype=int).reshape(len(terms), width, 2)
        # Each power is taken once, and each product has its factors along the first axis.
        powers, factors = numpy.unique(table.reshape(-1, 2), axis=0, return_inverse=True)
        self._bases, self._exponents = powers.T
        self._factors = factors.reshape(len(terms), width).T.copy()
        sums, coefficients = ([term[i] for term in terms] for i in (0, 1))
        matrix = csr_matrix((coefficients, (sums, range(len(terms)))), (count, len(terms)), float)
        self._matrix = matrix.toarray() if count * len(terms) <= _DENSE_ENTRIES else matrix

    def __call__(self, values: Any) -> Any:
        powers = values[self._bases] ** self._exponents
        return self._matrix.dot(numpy.multiply.reduce(powers[self._factors]))


def _combined_unless_large(function: NormalForm) -> NormalForm:
    return function.combined() if function.denominator_size() <= LARGE_DENOMINATOR else function


class FunctionTable:
    """Gives the values of ``functions`` for an array of the ``variables``."""

    def __init__(
        self,
        functions: Sequence[NormalForm],
        variables: Sequence[Variable],
        parameters: Mapping[Variable, Any],
        typed: TypedParts,
    ) -> None:
        self._typed, self._given_functions = typed, functions
        self._variables, self._parameters, self._scalars = variables, parameters, Arrays()
        self._ring = reduce(join, (f.ring for f in functions), ONE.ring)
        self._monomials: list[_ProductTerm] = []
        self._indices: dict[str, int] = {}
        fractions: list[_ProductTerm] = []
        for index, function in enumerate(functions):
            for f, powers in self._without_false_poles(function):
                factors = [(f.over(self._ring).numerator, 1), (f.over(self._ring).denominator, -1)]
                factors += [(wall.over(self._ring).numerator, -e) for wall, e in powers]
                fractions.append((index, 1, [(self._index(p), e) for p, e in factors]))
        self._polynomials = _SumsOfProducts(self._monomials, len(self._indices))
        self._functions = _SumsOfProducts(fractions, len(functions))
        generators, constant = self._ring.generators, Substitution(self._scalars, parameters.get)
        is_fixed = [NormalForm.of(g).variables().isdisjoint(variables) for g in generators]
        pairs = list(zip(generators, is_fixed, strict=True))
        self._values = numpy.array([*(constant.generator(g) if f else 0 for g, f in pairs), 1.0])
        used = [i for i, variable in enumerate(variables) if variable in self._ring.position]
        self._given = numpy.array(used, int)
        self._places = numpy.array([self._ring.position[variables[i]] for i in used], int)
        #: The sines, cosines and roots that change with the state.
        self._moving = [i for i, (g, f) in enumerate(pairs) if not (f or isinstance(g, Variable))]

    def _without_false_poles(self, function: NormalForm) -> list[Summand]:
        """
        Return the summands of a function, in a form that is accurate at these parameters.

        Partial fractions may divide by a function of the parameters that nearly vanishes, although
        their sum has no pole there. Such fractions are put over a common denominator, unless that
        denominator is too large.
        """
        if not isinstance(function, PartialFractions) or self._is_accurate(function):
            return self._typed.summands(function)
        summands: list[Summand] = []
        left = []
        for cluster in function.in_clusters():
            part = cluster if self._is_accurate(cluster) else _combined_unless_large(cluster)
            if self._is_accurate(part):
                summands += part.summands()
            else:
                left.append(cluster)
        return summands + _combined_unless_large(total(left)).summands()

    def _is_accurate(self, function: NormalForm) -> bool:
        """Return whether no divisor in the parameters alone loses digits as its terms are added."""
        value = Substitution(self._scalars, self._parameters.__getitem__)
        for f, _ in function.summands():
            for factor, _ in polynomial_factors(f.denominator)[1]:
                if (divisor := NormalForm(f.ring, factor)).variables() <= self._parameters.keys():
                    terms = [value(m * c) for m, c in divisor.collect(lambda generator: True)]
                    if abs(sum(terms)) <= _CANCELLATION * sum(map(abs, terms)):
                        return False
        return True

    def _index(self, polynomial: fmpq_mpoly) -> int:
        if (key := str(polynomial)) not in self._indices:
            index = self._indices[key] = len(self._indices)
            self._monomials += [
                (index, self._scalars.rational(c), [(i, int(e)) for i, e in enumerate(row) if e])
                for row, c in polynomial.terms()
            ]
        return self._indices[key]

    def __call__(self, state: Any) -> Any:
        generators = self._values.copy()
        generators[self._places] = state[self._given]
        if self._moving:
            given = {**self._parameters, **dict(zip(self._variables, state, strict=True))}
            value = Substitution(self._scalars, given.__getitem__).generator
            moving = numpy.array([value(self._ring.generators[i]) for i in self._moving])
            generators = generators.astype(numpy.result_type(generators, moving))
            generators[self._moving] = moving
        values = self._functions(self._polynomials(generators))
        if self._scalars.may_overflow and not numpy.isfinite(values).all():
            values = self._in_balls(state)
        return real_if_close(values) if values.dtype.kind == "c" else values

    def _in_balls(self, state: Any) -> Any:
        """Evaluate the functions in ball arithmetic, for a state at which floats may overflow."""
        given = {**self._parameters, **dict(zip(self._variables, state, strict=True))}
        with ctx.workprec(_PRECISION), suppress(ZeroDivisionError):
            value = Substitution(RoundedBalls(), lambda variable: acb(complex(given[variable])))
            return numpy.array([complex(value(f)) for f in self._given_functions])
        return numpy.full(len(self._given_functions), numpy.nan)

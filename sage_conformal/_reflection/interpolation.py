"""
Invariant polynomials in terms of basic invariants, from their values at sample points.

A polynomial that is known to be invariant and homogeneous is a linear combination of finitely many
monomials in the basic invariants. So its exact values at points where those monomials are linearly
independent determine it, with proof.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from math import prod
from random import Random
from typing import Any

from flint import fmpq

from .._algebra.forms.grading import Grading
from .._algebra.forms.monomials import count_by_weight, exponents_of_weight
from .._algebra.forms.normal_form import ONE, NormalForm, total
from .._algebra.forms.symbols import Variable
from .._algebra.kernel.matrices import independent_rows, solve
from .._algebra.values.scalars import Scalars, exact_numbers
from .._algebra.values.substitution import replacing
from .._runtime.deadlines import checked
from .._runtime.forks import in_child
from .._runtime.limits import check_memory
from .group import Group

#: The memory that one matrix entry takes while a system is solved over QQ, per unknown.
_ENTRY_BYTES = 40
#: If the number of unknowns times the degree is at most this, FLINT solves the system so quickly
#: that no child process is needed.
_QUICK_SYSTEM = 1000


class Interpolation:
    """
    Writes invariant polynomials in the basic invariants that ``invariants(x, scalars)`` evaluates.
    A result maps the exponents of each monomial in the basic invariants to its coefficient.
    """

    def __init__(
        self, group: Group, invariants: Callable[[Sequence[Any], Scalars], list[Any]]
    ) -> None:
        self.group = group
        self.scalars = exact_numbers(group.numbers)
        self.sample = cache(self._sample)
        self._values = cache(lambda index: invariants(self.sample(index), self.scalars))
        self._system = cache(self._build_system)

    def _sample(self, index: int) -> list[Any]:
        """Return a point with small integer coordinates, off the mirrors."""
        group, random = self.group, Random(index)
        bound = 2 * max(group.degrees) + index
        while True:
            values = [fmpq(random.randint(-bound, bound)) for _ in range(group.rank)]
            x = group.embed([self.scalars.rational(value) for value in values], self.scalars)
            if all(all(part.walls(i, x[block], self.scalars)) for part, block, i in group.orbits):
                return x

    def _build_system(
        self, degree: int
    ) -> tuple[list[tuple[int, ...]], list[int], list[list[Any]]]:
        """
        Return the exponents of the monomials of a degree, the indices of as many samples at which
        the monomials are independent, and the matrix of their values there.
        """
        count = count_by_weight(self.group.degrees, degree)[degree] if degree >= 0 else 0
        check_memory(
            f"solving for the invariants of degree {degree}", count**2, _ENTRY_BYTES * count
        )
        exponents = list(exponents_of_weight(self.group.degrees, degree))
        rows: list[list[Any]] = []
        chosen: list[int] = []
        while len(chosen) < count:
            for index in checked(range(len(rows), len(rows) + count - len(chosen))):
                values = self._values(index)
                one = self.scalars.rational(fmpq(1))
                rows.append(
                    [
                        prod((v**e for v, e in zip(values, row, strict=True) if e), start=one)
                        for row in exponents
                    ]
                )
            chosen = independent_rows(rows)
        return exponents, chosen, [rows[index] for index in chosen]

    def solve(
        self, degree: int, values: Callable[[int], list[Any]]
    ) -> list[dict[tuple[int, ...], NormalForm]]:
        """
        Return the coefficients of several invariants, whose values at sample i are ``values(i)``.
        """
        exponents, samples, rows = self._system(degree)
        if not exponents:
            return [{} for _ in values(0)]
        solved = partial(solve, rows, [values(index) for index in checked(samples)])
        is_long = not self.group.numbers and len(rows) * degree > _QUICK_SYSTEM
        solution = in_child("a linear system", solved) if is_long else solved()
        return [
            {
                row: self.scalars.to_function(c)
                for row, c in zip(exponents, column, strict=True)
                if c
            }
            for column in zip(*solution, strict=True)
        ]

    def solve_functions(
        self, degree: int, value: Callable[[int], NormalForm]
    ) -> dict[tuple[int, ...], NormalForm]:
        """Return the coefficients of one invariant whose values depend on further variables."""
        samples = self._system(degree)[1]
        if not samples:
            return {}
        cardinal = self.solve(
            degree, lambda index: [self.scalars.rational(fmpq(int(index == i))) for i in samples]
        )
        terms: dict[tuple[int, ...], list[NormalForm]] = {}
        for index, coefficients in zip(samples, cardinal, strict=True):
            found = value(index)
            for row, weight in coefficients.items():
                terms.setdefault(row, []).append(found * weight)
        return {row: c for row, group in terms.items() if (c := total(group))}

    def decompose(
        self, polynomial: NormalForm, variables: Sequence[Variable]
    ) -> dict[tuple[int, ...], NormalForm]:
        """Return the coefficients of an invariant polynomial in the ambient ``variables``."""
        found = {}
        for degree, part in (Grading(dict.fromkeys(variables, 1)).parts(polynomial) or {}).items():

            def value(index: int, part: NormalForm = part) -> NormalForm:
                point = map(self.scalars.to_function, self.sample(index))
                return replacing(dict(zip(variables, point, strict=True)))(part)

            found.update(self.solve_functions(int(degree), value))
        return found


def substitute(
    coefficients: Mapping[tuple[int, ...], NormalForm], images: Sequence[NormalForm]
) -> NormalForm:
    """Return the polynomial with these coefficients, at the given values of the invariants."""
    return total(
        prod((image**e for image, e in zip(images, row, strict=True) if e), start=ONE) * c
        for row, c in coefficients.items()
    )

"""
The parameters at which linear conditions have more than so many solutions.

Gaussian elimination goes as far as it can with constant pivots, and splits into cases at each
common factor of a row. A Gröbner basis settles what is left.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations_with_replacement
from operator import mod
from typing import Any

from flint import fmpq_mpoly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ

from ..._runtime.deadlines import checkpoint
from .conditions import Conditions
from .polynomial_rows import Row, interreduced
from .varieties import ParameterSpace, components


@dataclass(frozen=True)
class _Case:
    rows: Sequence[Row]
    #: Those that are not yet expressed by the others.
    unknowns: frozenset[int]
    #: Polynomials that vanish: those that were solved for a variable and substituted, and the rest.
    solved: Sequence[fmpq_mpoly]
    equations: Sequence[fmpq_mpoly]
    #: Irreducible polynomials that do not.
    nonzero: Sequence[fmpq_mpoly]


class Strata:
    def __init__(self, conditions: Conditions, usual: int) -> None:
        """The conditions have ``usual`` independent solutions for generic parameters."""
        self._ring, self._usual = conditions.ring, usual
        self._rows = interreduced(conditions.rows)
        self._unknowns = frozenset(range(conditions.unknowns))
        self.space = ParameterSpace(self._ring)
        self._parameters = [i for i, g in enumerate(self._ring.generators) if not g.is_number]
        self._divisors = self._factors(conditions.divisors)

    def special(self, equations: Sequence[fmpq_mpoly]) -> Iterator[Any]:
        """Yield primes among the zeros of the equations: with more solutions, or of a divisor."""
        for divisor in self._divisors:
            yield from self.space.primes([*equations, divisor])
        pending = [_Case(self._rows, self._unknowns, (), equations, self._divisors)]
        while pending:
            checkpoint()
            case = self._substituted(pending.pop())
            if case is None or len((case := self._eliminated(case)).unknowns) <= self._usual:
                continue
            contents = (reduce(fmpq_mpoly.gcd, row.values()) for row in case.rows)
            if factors := self._factors(contents):
                factor = min(factors, key=lambda f: (f.total_degree(), len(f)))
                pending.append(replace(case, equations=[*case.equations, factor]))
                pending.append(replace(case, nonzero=[*case.nonzero, factor]))
            else:
                yield from self._settled(case)

    def _is_number(self, polynomial: fmpq_mpoly) -> bool:
        degrees = polynomial.degrees()
        return all(degrees[i] <= 0 for i in self._parameters)

    def _factors(self, polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
        found = (f for polynomial in polynomials for f, _ in polynomial.factor()[1])
        return list({str(f): f for f in found if not self._is_number(f)}.values())

    def _substituted(self, case: _Case) -> _Case | None:
        """Use each equation that gives a parameter. Return ``None`` if the case is empty."""
        for equation in case.equations:
            for i in reversed(self._parameters):
                if (slope := equation.derivative(i)) and slope.is_constant():
                    images = list(self._ring.context.gens())
                    images[i] -= equation / slope

                    def image(f: fmpq_mpoly, images: Sequence[Any] = images) -> fmpq_mpoly:
                        return self._ring.reduce(f.compose(*images))

                    if not all(nonzero := list(map(image, case.nonzero))):
                        return None
                    return self._substituted(
                        _Case(
                            [_trimmed((j, image(f)) for j, f in row.items()) for row in case.rows],
                            case.unknowns,
                            [*case.solved, equation],
                            list(filter(None, map(image, case.equations))),
                            self._factors(nonzero),
                        )
                    )
        return None if any(map(self._is_number, case.equations)) else case

    def _eliminated(self, case: _Case) -> _Case:
        """Cancel the factors that do not vanish, and use each pivot that is a unit."""
        rows, unknowns, is_reduced = list(case.rows), set(case.unknowns), False
        while len(unknowns) > self._usual:
            before, rows = rows, [_modulo(row, case.equations) for row in rows]
            rows = [_without(row, case.nonzero) for row in rows if row]
            entries = ((row, i, f) for row in rows for i, f in row.items())
            units = [(row, i) for row, i, f in entries if self._is_unit(f)]
            if units:
                pivot, i = min(units, key=lambda u: (len(u[0][u[1]]), sum(map(len, u[0].values()))))
                rows = [self._cleared(row, i, pivot) for row in rows]
                unknowns.remove(i)
                is_reduced = False
            elif is_reduced and rows == before:
                break
            else:
                rows, is_reduced = interreduced(rows), True
        return replace(case, rows=rows, unknowns=frozenset(unknowns))

    def _is_unit(self, entry: fmpq_mpoly) -> bool:
        """Pivots with other factors than the divisors would leave long, irreducible rows."""
        return self._is_number(_without({0: entry}, self._divisors)[0])

    def _cleared(self, row: Row, index: int, pivot: Row) -> Row:
        if index not in row:
            return row
        common = row[index].gcd(pivot[index]) * pivot[index].leading_coefficient()
        own, other = pivot[index] / common, row[index] / common
        mixed = ((j, own * row.get(j, 0) - other * pivot.get(j, 0)) for j in {*row, *pivot})
        return _trimmed((j, self._ring.reduce(f)) for j, f in mixed)

    def _settled(self, case: _Case) -> Iterator[Any]:
        """An unknown is free on a prime if its leading coefficients all vanish there."""
        nonzero = list(map(self.space.to_sage, case.nonzero))
        pending, seen = self.space.primes(case.equations), []
        solved = self.space.sage_ring.ideal([0, *map(self.space.to_sage, case.solved)])
        while pending:
            if (prime := pending.pop()) in seen or any(f in prime for f in nonzero):
                continue
            seen.append(prime)
            fixed = [ideal for ideal in self._leading(case, prime) if not ideal <= prime]
            if len(case.unknowns) - len(fixed) > self._usual:
                yield prime + solved
            else:
                pending += (smaller for ideal in fixed for smaller in components(ideal + prime))

    def _leading(self, case: _Case, prime: Any) -> list[Any]:
        """
        Return, for each unknown, its coefficients in the consequences that have no later one. The
        unknowns are variables with zero products, and an elimination order finds those.
        """
        used = sorted({i for row in case.rows for i in row}, reverse=True)
        if not used:
            return []
        small, count = self.space.sage_ring, len(used)
        order = TermOrder("lex", count) + TermOrder("degrevlex", small.ngens())
        ring = PolynomialRing(QQ, count + small.ngens(), "c", order=order)
        c, a = ring.gens()[:count], ring.gens()[count:]
        unknown, lift = dict(zip(used, c, strict=True)), small.hom(a, ring)
        rows = [
            sum(unknown[i] * lift(self.space.to_sage(f)) for i, f in row.items())
            for row in case.rows
        ]
        rows += (e * lift(f) for e in c for f in prime.gens() if f)
        rows += (e * f for e, f in combinations_with_replacement(c, 2))
        coefficients: dict[Any, list[Any]] = {e: [] for e in c}
        for f in ring.ideal(rows).groebner_basis("libsingular:std"):
            if sum(powers := tuple(f.lm().exponents()[0])[:count]) == 1:
                e = c[powers.index(1)]
                coefficients[e].append(small(f.derivative(e)(*[0] * count, *small.gens())))
        return [small.ideal([0, *found]) for found in coefficients.values()]


def _trimmed(entries: Iterable[tuple[int, fmpq_mpoly]]) -> Row:
    return {i: f for i, f in entries if f}


def _modulo(row: Row, equations: Sequence[fmpq_mpoly]) -> Row:
    reduced = _trimmed((i, reduce(mod, equations, f)) for i, f in row.items())
    return row if reduced == row else _modulo(reduced, equations)


def _without(row: Row, factors: Sequence[fmpq_mpoly]) -> Row:
    for factor in factors:
        while not any(f % factor for f in row.values()):
            row = {i: f / factor for i, f in row.items()}
    return row

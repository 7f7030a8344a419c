"""
The values of the parameters at which linear conditions have more solutions than in general.

Gaussian elimination goes as far as it can with constant pivots, and splits into cases at each
common factor of a row. In one case the factor vanishes, and in the other it can be cancelled. Each
case is a stratum of the space of the parameters. A Gröbner basis settles what is left. See "Special
parameters" in doc/methods.md.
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
from .conditions import JetConditions
from .polynomial_rows import PolynomialRow, interreduced
from .varieties import ParameterSpace, minimal_primes


@dataclass(frozen=True)
class _ParameterStratum:
    """The parameters at which some polynomials vanish and others do not, and the rows there."""

    rows: Sequence[PolynomialRow]
    #: The unknowns that are not yet expressed by the others.
    unknowns: frozenset[int]
    #: Vanishing polynomials that were solved for a parameter, which was then substituted.
    solved: Sequence[fmpq_mpoly]
    #: The other vanishing polynomials.
    equations: Sequence[fmpq_mpoly]
    #: Irreducible polynomials that do not vanish.
    nonzero: Sequence[fmpq_mpoly]


class Strata:
    """The case analysis of ``conditions`` that have ``usual`` solutions for generic parameters."""

    def __init__(self, conditions: JetConditions, usual: int) -> None:
        self._ring, self._usual = conditions.ring, usual
        self._rows = interreduced(conditions.rows)
        self._unknowns = frozenset(range(conditions.unknowns))
        self.space = ParameterSpace(self._ring)
        self._parameters = [i for i, g in enumerate(self._ring.generators) if not g.is_number]
        self._divisors = self._factors(conditions.divisors)

    def special(self, equations: Sequence[fmpq_mpoly]) -> Iterator[Any]:
        """
        Yield primes within the zeros of the ``equations``: those on which a divisor vanishes, so
        that the conditions say nothing, and those with more solutions than usual.
        """
        for divisor in self._divisors:
            yield from self.space.primes([*equations, divisor])
        pending = [_ParameterStratum(self._rows, self._unknowns, (), equations, self._divisors)]
        while pending:
            checkpoint()
            stratum = self._substituted(pending.pop())
            if stratum is None:
                continue
            stratum = self._eliminated(stratum)
            if len(stratum.unknowns) <= self._usual:
                continue
            contents = (reduce(fmpq_mpoly.gcd, row.values()) for row in stratum.rows)
            if factors := self._factors(contents):
                factor = min(factors, key=lambda f: (f.total_degree(), len(f)))
                pending.append(replace(stratum, equations=[*stratum.equations, factor]))
                pending.append(replace(stratum, nonzero=[*stratum.nonzero, factor]))
            else:
                yield from self._special_primes(stratum)

    def _is_number(self, polynomial: fmpq_mpoly) -> bool:
        degrees = polynomial.degrees()
        return all(degrees[i] <= 0 for i in self._parameters)

    def _factors(self, polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
        """Return the distinct irreducible factors that involve a parameter."""
        found = (f for polynomial in polynomials for f, _ in polynomial.factor()[1])
        return list({str(f): f for f in found if not self._is_number(f)}.values())

    def _substituted(self, stratum: _ParameterStratum) -> _ParameterStratum | None:
        """Substitute each parameter that an equation gives. Return ``None`` if no point is left."""
        for equation in stratum.equations:
            for i in reversed(self._parameters):
                if (slope := equation.derivative(i)) and slope.is_constant():
                    images = list(self._ring.context.gens())
                    images[i] -= equation / slope

                    def image(f: fmpq_mpoly, images: Sequence[Any] = images) -> fmpq_mpoly:
                        return self._ring.reduce(f.compose(*images))

                    if not all(nonzero := list(map(image, stratum.nonzero))):
                        return None
                    rows = [
                        _nonzero_entries((j, image(f)) for j, f in row.items())
                        for row in stratum.rows
                    ]
                    return self._substituted(
                        _ParameterStratum(
                            rows,
                            stratum.unknowns,
                            [*stratum.solved, equation],
                            list(filter(None, map(image, stratum.equations))),
                            self._factors(nonzero),
                        )
                    )
        return None if any(map(self._is_number, stratum.equations)) else stratum

    def _eliminated(self, stratum: _ParameterStratum) -> _ParameterStratum:
        """Cancel the factors that do not vanish, and use each pivot that is a unit."""
        rows, unknowns, is_reduced = list(stratum.rows), set(stratum.unknowns), False
        while len(unknowns) > self._usual:
            before, rows = rows, [_row_modulo(row, stratum.equations) for row in rows]
            rows = [_without_factors(row, stratum.nonzero) for row in rows if row]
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
        return replace(stratum, rows=rows, unknowns=frozenset(unknowns))

    def _is_unit(self, entry: fmpq_mpoly) -> bool:
        """
        Return whether an entry is a number times a product of the divisors. A pivot with other
        factors would leave long, irreducible rows.
        """
        return self._is_number(_without_factors({0: entry}, self._divisors)[0])

    def _cleared(self, row: PolynomialRow, index: int, pivot: PolynomialRow) -> PolynomialRow:
        """Eliminate the unknown at ``index`` from a row, without fractions."""
        if index not in row:
            return row
        common = row[index].gcd(pivot[index]) * pivot[index].leading_coefficient()
        own, other = pivot[index] / common, row[index] / common
        mixed = ((j, own * row.get(j, 0) - other * pivot.get(j, 0)) for j in {*row, *pivot})
        return _nonzero_entries((j, self._ring.reduce(f)) for j, f in mixed)

    def _special_primes(self, stratum: _ParameterStratum) -> Iterator[Any]:
        """
        Yield the primes of a stratum that have more solutions than usual. An unknown is free on a
        prime if its leading coefficients all vanish there.
        """
        nonzero = list(map(self.space.to_sage, stratum.nonzero))
        pending, seen = self.space.primes(stratum.equations), []
        solved = self.space.sage_ring.ideal([0, *map(self.space.to_sage, stratum.solved)])
        while pending:
            if (prime := pending.pop()) in seen or any(f in prime for f in nonzero):
                continue
            seen.append(prime)
            leading = self._leading_coefficients(stratum, prime)
            fixed = [ideal for ideal in leading if not ideal <= prime]
            if len(stratum.unknowns) - len(fixed) > self._usual:
                yield prime + solved
            else:
                pending += (smaller for ideal in fixed for smaller in minimal_primes(ideal + prime))

    def _leading_coefficients(self, stratum: _ParameterStratum, prime: Any) -> list[Any]:
        """
        Return, for each unknown, the ideal of its leading coefficients on a prime: those in the
        consequences of the rows that involve no later unknown. A Gröbner basis in an elimination
        order finds them, with the unknowns as variables whose products are zero.
        """
        used = sorted({i for row in stratum.rows for i in row}, reverse=True)
        if not used:
            return []
        small, count = self.space.sage_ring, len(used)
        order = TermOrder("lex", count) + TermOrder("degrevlex", small.ngens())
        ring = PolynomialRing(QQ, count + small.ngens(), "c", order=order)
        c, a = ring.gens()[:count], ring.gens()[count:]
        unknown, lift = dict(zip(used, c, strict=True)), small.hom(a, ring)
        rows = [
            sum(unknown[i] * lift(self.space.to_sage(f)) for i, f in row.items())
            for row in stratum.rows
        ]
        rows += (e * lift(f) for e in c for f in prime.gens() if f)
        rows += (e * f for e, f in combinations_with_replacement(c, 2))
        coefficients: dict[Any, list[Any]] = {e: [] for e in c}
        for f in ring.ideal(rows).groebner_basis("libsingular:std"):
            if sum(powers := tuple(f.lm().exponents()[0])[:count]) == 1:
                e = c[powers.index(1)]
                coefficients[e].append(small(f.derivative(e)(*[0] * count, *small.gens())))
        return [small.ideal([0, *found]) for found in coefficients.values()]


def _nonzero_entries(entries: Iterable[tuple[int, fmpq_mpoly]]) -> PolynomialRow:
    return {i: f for i, f in entries if f}


def _row_modulo(row: PolynomialRow, equations: Sequence[fmpq_mpoly]) -> PolynomialRow:
    """Divide the entries by the ``equations`` until their remainders are stable."""
    reduced = _nonzero_entries((i, reduce(mod, equations, f)) for i, f in row.items())
    return row if reduced == row else _row_modulo(reduced, equations)


def _without_factors(row: PolynomialRow, factors: Sequence[fmpq_mpoly]) -> PolynomialRow:
    """Divide a row by each of the ``factors`` as often as that divides all its entries."""
    for factor in factors:
        while not any(f % factor for f in row.values()):
            row = {i: f / factor for i, f in row.items()}
    return row

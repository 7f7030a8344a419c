"""Minimal generators of the polynomial integrals of a Calogero model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import chain, combinations, count, islice
from math import prod
from typing import Any

from .._algebra.matrices import independent_rows
from .._algebra.monomials import exponents_of_weight
from .._algebra.normal_form import NormalForm
from .._algebra.scalars import Exact
from .._calogero.calogero_model import CalogeroModel
from .._calogero.dunkl import has_dunkl_sums
from .._deadlines import Deadline, checked, checkpoint
from .._multiplets.coefficients import AngularCoefficients
from .._multiplets.spherical_integrals import linear
from .._observables.nodes import SPHERICAL_INTEGRAL, Observable, multiply_observables
from .._observables.points import Point, random_integers, regular_points
from .._progress import progress
from .._reflection.bivectors import bivector_orbits
from ..so3.wigner import coupled_degrees
from .finding import Finding
from .hilbert import integral_counts
from .sampling import Sampler


@dataclass
class Generator:
    observable: Observable
    order: int
    #: ``"casimir"``, ``"multiplets"`` for the paper's constructions, ``"bracket"`` or ``"Dunkl"``.
    kind: str
    recipe: str


class GeneratorSearch:
    """
    Builds the integrals order by order, and compares their top parts with the count that
    the Hilbert series allows. Reaching that count proves a basis complete.
    """

    def __init__(self, model: CalogeroModel) -> None:
        self.model, self.space = model, model.space
        self.generators: list[Generator] = []
        #: For each order that has been searched, integrals with independent top parts.
        self.bases: list[list[Observable]] = [[self.space.constant(1)]]
        #: How many the Hilbert series allows at those orders.
        self._allowed = [1]
        self._multiplets = list(map(AngularCoefficients, model.integrals.multiplets()))
        self._coupled = cache(self._couple)
        self._exact_point = cache(self._build_exact_point)

    def extend(self, max_order: int) -> list[int]:
        """Search that far, and return the orders with fewer integrals than the series allows."""
        if orders := range(len(self.bases), max_order + 1):
            counts = integral_counts(self.model.group, max_order)
            sampler = Sampler([self.space.casimir], top_only=True)
        for order in progress(orders, "searching order by order"):
            basis, found = self._search(order, sampler.points(counts[order] + 1), counts[order])
            grown = self.generators + found, [*self.bases, basis], counts
            self.generators, self.bases, self._allowed = grown
        return [k for k in range(max_order + 1) if len(self.bases[k]) < self._allowed[k]]

    def basis(self, order: int) -> Finding:
        is_complete = order not in self.extend(order)
        statement = (
            f"Found {len(self.bases[order])} of order {order}; the Hilbert series allows "
            f"{self._allowed[order]}, so the basis is "
            f"{'complete' if is_complete else 'not proved complete'}."
        )
        return Finding(self.bases[order], statement, is_complete)

    def minimal(self, wanted: int, deadline: Deadline | None = None) -> Finding:
        with (deadline or Deadline(None)).stage():
            self.extend(wanted)
        max_order = min(wanted, len(self.bases) - 1)
        late = f", where the time ran out on the way to {wanted}" * (max_order < wanted)
        shortfalls = self.extend(max_order)
        generators = [g for g in self.generators if g.order <= max_order]
        verdict = (
            f"Products fall short of the Hilbert series at orders {shortfalls}, so generators may "
            "be missing, and the list is not proved minimal"
            if shortfalls
            else "Their products reach the Hilbert series, so the list is complete to that order"
        )
        statement = (
            f"Generators up to order {max_order}{late}. {verdict}. In the origins, f1, f2, ... "
            "are the multiplets of the Liouville integrals after 2H, and [f, h]_S is a coupling."
        )
        origins = [(g.kind, g.recipe) for g in generators]
        return Finding(
            [g.observable for g in generators], statement, not (shortfalls or late), None, origins
        )

    def _search(
        self, order: int, points: list[Point], wanted: int
    ) -> tuple[list[Observable], list[Generator]]:
        exponents = list(exponents_of_weight([g.order for g in self.generators], order))
        rows = _products(
            exponents, [[point(g.observable) for g in self.generators] for point in points]
        )
        chosen = independent_rows(rows)
        rows = [rows[i] for i in chosen]
        basis = [
            multiply_observables(
                self.space,
                (g.observable**e for g, e in zip(self.generators, exponents[i], strict=True) if e),
            )
            for i in chosen
        ]
        found = []
        for candidate in self._candidates(order) if len(basis) < wanted else ():
            row = [point(candidate.observable) for point in points]
            if len(independent_rows([*rows, row])) > len(rows):
                self.space.atlas.keep(candidate.observable)
                rows.append(row)
                basis.append(candidate.observable)
                found.append(candidate)
                if len(basis) == wanted:
                    break
        if found and len(chosen) < len(exponents):
            self._check_needed(exponents, found, len(chosen))
        return basis, found

    def _check_needed(
        self, exponents: Sequence[tuple[int, ...]], found: Sequence[Generator], rank: int
    ) -> None:
        """
        Show that the products have only the ``rank`` seen modulo a prime. Where a whole basis
        has independent exact values, those values determine any top part of its order.
        """
        observables = [generator.observable for generator in (*self.generators, *found)]
        regular = regular_points(map(self._exact_point, count()), observables)
        exact = [
            [point(f) for f in observables] for point in islice(regular, rank + len(found) + 2)
        ]
        scalars, _, _ = Exact().accelerated(list(chain(*exact)), ())
        values = [list(map(scalars.from_function, row)) for row in exact]  # type: ignore[attr-defined]
        rows = _products(exponents, values)
        rows += [[row[i] for row in values] for i in range(len(self.generators), len(observables))]
        chosen = independent_rows(rows)
        if chosen[rank:] != list(range(len(exponents), len(rows))):
            raise ArithmeticError("the sample points were special; please report this as a bug")

    def _build_exact_point(self, seed: int) -> Point:
        integers = random_integers(self.space, seed, 100)
        return Point(self.space, Exact(), {v: NormalForm.of(n) for v, n in integers.items()}, True)

    def _candidates(self, order: int) -> Iterator[Generator]:
        if order == 2:
            yield Generator(self.space.casimir, 2, "casimir", "the Casimir")
        # Coupling multiplets of total degree 2 n to the spin S gives a J_S of order n + S.
        for size in range(1, 2 * order + 1):
            for indices in checked(self._multisets(size, 2 * order, 0)):
                total = sum(self._multiplets[i].degree for i in indices)
                for f, recipe in (
                    self._coupled(indices, 2 * order - total) if total % 2 == 0 else ()
                ):
                    yield Generator(
                        linear(f).integral, order, "multiplets", f"J_{f.degree // 2} of {recipe}"
                    )
        for (i, first), (j, second) in combinations(enumerate(self.generators), 2):
            if first.order + second.order == order + 1 and first.kind != "casimir":
                bracket = first.observable.bracket(second.observable).known_to(SPHERICAL_INTEGRAL)
                yield Generator(
                    bracket, order, "bracket", f"the bracket of generators {i + 1} and {j + 1}"
                )
        if has_dunkl_sums(self.model.group):
            for number, orbit in enumerate(bivector_orbits(self.model.group).orbits):
                recipe = (
                    f"the sum of Dunkl angular momenta to the power {order} over {len(orbit)} "
                    "bivectors"
                )
                yield Generator(self.model.dunkl_sum(number, order), order, "Dunkl", recipe)

    def _multisets(self, size: int, budget: int, start: int) -> Iterator[tuple[int, ...]]:
        """Yield rising tuples of multiplets whose degrees add up to at most ``budget``."""
        if size == 0:
            yield ()
            return
        for index in range(start, len(self._multiplets)):
            if (degree := self._multiplets[index].degree) * size <= budget:
                yield from (
                    (index, *rest) for rest in self._multisets(size - 1, budget - degree, index)
                )

    def _couple(
        self, indices: tuple[int, ...], degree: int
    ) -> list[tuple[AngularCoefficients, str]]:
        """
        Return the ways to couple these multiplets, one after the other, to the spin
        ``degree/2``.
        """
        checkpoint()
        last = self._multiplets[indices[-1]]
        name = f"f{indices[-1] + 1}"
        if len(indices) == 1:
            return [(last, name)] if last.degree == degree else []
        return [
            (f.couple(last, degree), f"[{recipe}, {name}]_{Fraction(degree, 2)}")
            for middle in coupled_degrees(degree, last.degree)
            for f, recipe in self._coupled(indices[:-1], middle)
            if f is not last or (2 * last.degree - degree) % 4 == 0
        ]


def _products(exponents: Sequence[tuple[int, ...]], values: Sequence[list[Any]]) -> list[list[Any]]:
    """Return a row for each monomial, given the values of its factors at each point."""
    return [
        [prod(v**e for v, e in zip(at, row, strict=False) if e) for at in values]
        for row in checked(exponents)
    ]

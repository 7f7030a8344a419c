"""Brackets and products of general combinations of the basis, with coefficients in a Sage ring."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import Any, NamedTuple

from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.numbers import smallest_field
from ..._algebra.values.batches import depth_of
from ..._classification.generators.by_order import Monomial
from ..generators.invariant_integrals import InvariantIntegrals
from ..generators.rays import Rays
from ..generators.structure_constants import structure_constants

#: The coefficients of the monomials of a basis.
BasisCombination = dict[Monomial, Any]


class _Term(NamedTuple):
    monomial: Monomial
    #: The exponents of the ratios.
    powers: Sequence[int]
    number: Any


def without_casimir(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """Return the power of I, which is the first generator, and the rest."""
    count = monomial.count(0)
    return monomial[:count], monomial[count:]


class BracketTable:
    """
    It holds the brackets of the monomials up to ``max_order``. The last variables of a ring stand
    for the ``ratios``, which are the squares of the symbolic couplings over that of the ``unit``.
    """

    def __init__(self, search: InvariantIntegrals, max_order: int) -> None:
        self._search, self.order, rays = search, search.order, Rays(search.model, search)
        free = [m for k in range(max_order + 1) for m in self.basis(k) if m[0]]
        products = {tuple(sorted(u + v)) for u, v in combinations_with_replacement(free, 2)}
        low = [m for m in products if self.order(m) <= max_order]
        found = dict(structure_constants(rays, low, list(combinations(free, 2))))

        squares = rays.atoms.functions
        symbolic = [i for i, square in enumerate(squares) if not square.is_number()]
        #: If no coupling is a number other than zero, homogeneity makes one of them 1.
        self.unit = ONE
        if squares and len(symbolic) == len(squares):
            self.unit = NormalForm.of(*squares[symbolic.pop()].variables())
        self.ratios = [squares[i] / self.unit**2 for i in symbolic]

        @cache
        def split(atoms: int) -> tuple[NormalForm, list[int]]:
            exponents = rays.atoms.exponents(atoms)
            numbers = (squares[i] ** e for i, e in enumerate(exponents) if squares[i].is_number())
            return prod(numbers, start=ONE), [exponents[i] for i in symbolic]

        entries = [(key, *term, c) for key, terms in found.items() for term, c in terms.items()]
        self.field, numbers = smallest_field([c * split(atoms)[0] for *_, atoms, c in entries])
        #: By a product or a pair, and by the depth.
        self._terms: dict[Any, dict[int, list[_Term]]] = {key: defaultdict(list) for key in found}
        for (key, monomial, atoms, _), value in zip(entries, numbers, strict=True):
            self._terms[key][depth_of(atoms)].append(_Term(monomial, split(atoms)[1], value))

    def basis(self, order: int) -> list[Monomial]:
        """Return the monomials of an order, rising, other than a power of I."""
        return [m for m in self._search.at_order[order].basis if any(m)]

    def below(self, lead: Monomial) -> list[Monomial]:
        order = self.order(lead)
        return [m for k in range(order + 1) for m in self.basis(k) if (k, m) < (order, lead)]

    def top(self, element: BasisCombination) -> int:
        return max(map(self.order, element))

    def ratios_in(self, ring: Any) -> Sequence[Any]:
        return ring.gens()[ring.ngens() - len(self.ratios) :]

    def restricts_couplings(self, equations: Iterable[Any]) -> bool:
        """Return whether one of them has no unknown, and so fails for generic couplings."""
        return any(f and set(f.variables()) <= set(self.ratios_in(f.parent())) for f in equations)

    def _sum(self, parts: Iterable[tuple[Iterable[_Term], Monomial, Any]]) -> BasisCombination:
        """Each part has terms, a power of I, and a factor."""
        result: BasisCombination = {}
        for terms, shift, factor in parts:
            ratios = self.ratios_in(factor.parent())
            for monomial, powers, number in terms:
                term = prod(map(pow, ratios, powers), start=factor * number)
                result[shift + monomial] = result.get(shift + monomial, 0) + term
        return result

    def bracket(self, f: BasisCombination, g: BasisCombination, depth: int) -> BasisCombination:
        """Return the terms whose order is so far below the highest possible."""
        order = self.top(f) + self.top(g) - depth

        def parts() -> Iterator[tuple[Iterable[_Term], Monomial, Any]]:
            for (u, a), (v, b) in product(f.items(), g.items()):
                (i, left), (j, right) = without_casimir(u), without_casimir(v)
                if (rest := self.order(u + v) - order) >= 0 and left != right:
                    is_listed = (left, right) in self._terms
                    terms = self._terms[(left, right) if is_listed else (right, left)]
                    yield terms.get(rest, ()), i + j, a * b if is_listed else -a * b

        return self._sum(parts())

    def whole_bracket(self, f: BasisCombination, g: BasisCombination) -> BasisCombination:
        depths = range(self.top(f) + self.top(g))
        return {m: c for depth in depths for m, c in self.bracket(f, g, depth).items()}

    def product(self, f: BasisCombination, g: BasisCombination) -> BasisCombination:
        def parts() -> Iterator[tuple[Iterable[_Term], Monomial, Any]]:
            for (u, a), (v, b) in product(f.items(), g.items()):
                shift, rest = without_casimir(tuple(sorted(u + v)))
                by_depth = self._terms[rest].values() if rest[1:] else [[_Term(rest, (), 1)]]
                yield from ((terms, shift, a * b) for terms in by_depth)

        return self._sum(parts())

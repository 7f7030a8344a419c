"""
Brackets and products of general combinations of the basis, with coefficients in a Sage ring.

The structure constants are computed once, from values along rays, for the monomials without a
factor I. Since I commutes with every integral, bilinearity gives all the others. The *depth* of a
term in a bracket or product is the amount by which its order lies below the highest possible.
"""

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
from ..._classification.generators.by_order import GeneratorMonomial
from ..generators.invariant_integrals import InvariantIntegrals
from ..generators.rays import Rays
from ..generators.structure_constants import structure_constants

#: An integral, as its coefficients by the monomials of the basis.
BasisCombination = dict[GeneratorMonomial, Any]


class _StructureTerm(NamedTuple):
    """A ``number`` times a monomial of the basis, times powers of the ratios of the couplings."""

    monomial: GeneratorMonomial
    #: The exponents of ``BracketTable.ratios``.
    powers: Sequence[int]
    number: Any


def without_casimir(monomial: GeneratorMonomial) -> tuple[GeneratorMonomial, GeneratorMonomial]:
    """Split a monomial into its power of I, which is the first generator, and the rest."""
    count = monomial.count(0)
    return monomial[:count], monomial[count:]


class BracketTable:
    """
    The brackets of the basis monomials up to ``max_order``, and their products up to that order.

    The ``ratios`` are the squares of the symbolic couplings, divided by the square of the ``unit``.
    In every ring of coefficients, the last variables stand for these ratios.
    """

    def __init__(self, search: InvariantIntegrals, max_order: int) -> None:
        self._search, self.order, rays = search, search.order, Rays(search.model, search)
        free = [m for k in range(max_order + 1) for m in self.basis(k) if m[0]]
        products = {tuple(sorted(u + v)) for u, v in combinations_with_replacement(free, 2)}
        low = [m for m in products if self.order(m) <= max_order]
        found = dict(structure_constants(rays, low, list(combinations(free, 2))))

        squares = rays.atoms.functions
        symbolic = [i for i, square in enumerate(squares) if not square.is_number()]
        #: The symbol that homogeneity lets us set to 1, if every nonzero coupling is symbolic.
        #: Otherwise the unit is 1.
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
        #: The terms of each product, and of the bracket of each pair, grouped by their depth.
        self._terms: dict[Any, dict[int, list[_StructureTerm]]] = {
            key: defaultdict(list) for key in found
        }
        for (key, monomial, atoms, _), value in zip(entries, numbers, strict=True):
            self._terms[key][depth_of(atoms)].append(
                _StructureTerm(monomial, split(atoms)[1], value)
            )

    def basis(self, order: int) -> list[GeneratorMonomial]:
        """Return the basis monomials of an order, rising, without the power of I."""
        return [m for m in self._search.at_order[order].basis if any(m)]

    def below(self, lead: GeneratorMonomial) -> list[GeneratorMonomial]:
        """Return the monomials of :meth:`basis`, of all orders, that are less than ``lead``."""
        order = self.order(lead)
        return [m for k in range(order + 1) for m in self.basis(k) if (k, m) < (order, lead)]

    def top_order(self, element: BasisCombination) -> int:
        return max(map(self.order, element))

    def ratios_in(self, ring: Any) -> Sequence[Any]:
        return ring.gens()[ring.ngens() - len(self.ratios) :]

    def restricts_couplings(self, equations: Iterable[Any]) -> bool:
        """Return whether some equation has only the ratios in it, and so fails generically."""
        return any(f and set(f.variables()) <= set(self.ratios_in(f.parent())) for f in equations)

    def _sum(
        self, parts: Iterable[tuple[Iterable[_StructureTerm], GeneratorMonomial, Any]]
    ) -> BasisCombination:
        """Add up the parts, each of which is a list of terms times a power of I and a factor."""
        result: BasisCombination = {}
        for terms, shift, factor in parts:
            ratios = self.ratios_in(factor.parent())
            for monomial, powers, number in terms:
                term = prod(map(pow, ratios, powers), start=factor * number)
                result[shift + monomial] = result.get(shift + monomial, 0) + term
        return result

    def bracket(self, f: BasisCombination, g: BasisCombination, depth: int) -> BasisCombination:
        """Return the terms of {f, g} whose order is ``depth`` below the highest possible."""
        order = self.top_order(f) + self.top_order(g) - depth

        def parts() -> Iterator[tuple[Iterable[_StructureTerm], GeneratorMonomial, Any]]:
            for (u, a), (v, b) in product(f.items(), g.items()):
                (i, left), (j, right) = without_casimir(u), without_casimir(v)
                if (rest := self.order(u + v) - order) >= 0 and left != right:
                    is_listed = (left, right) in self._terms
                    terms = self._terms[(left, right) if is_listed else (right, left)]
                    yield terms.get(rest, ()), i + j, a * b if is_listed else -a * b

        return self._sum(parts())

    def whole_bracket(self, f: BasisCombination, g: BasisCombination) -> BasisCombination:
        depths = range(self.top_order(f) + self.top_order(g))
        return {m: c for depth in depths for m, c in self.bracket(f, g, depth).items()}

    def product(self, f: BasisCombination, g: BasisCombination) -> BasisCombination:
        def parts() -> Iterator[tuple[Iterable[_StructureTerm], GeneratorMonomial, Any]]:
            for (u, a), (v, b) in product(f.items(), g.items()):
                shift, rest = without_casimir(tuple(sorted(u + v)))
                by_depth = (
                    self._terms[rest].values() if rest[1:] else [[_StructureTerm(rest, (), 1)]]
                )
                yield from ((terms, shift, a * b) for terms in by_depth)

        return self._sum(parts())

"""
The integrals of one Hamiltonian, order by order in the momenta.

At each order there is a basis modulo the lower orders, an upper bound on its size, and the fact
whether the basis reaches that bound, which proves it complete. The Hilbert series gives the bound
for a Calogero model, and the jets give it for any other system. Generators, centralizers and
algebras ask for nothing else.

The basis consists of monomials in generators. Products of earlier generators come first, and a new
generator is added only where the products fall short. A product that depends on lesser monomials
leads a relation, so no multiple of that product needs to be tried.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..._observables.nodes import Observable, multiply_observables
from ..._spaces.core.phase_space import PhaseSpace

#: The rising indices of some generators. At one order, tuples compare as their monomials do: in
#: the reverse lexicographic order in which the first generator is the least.
GeneratorMonomial = tuple[int, ...]


class Generator(NamedTuple):
    """An integral that is no polynomial in the earlier ones."""

    observable: Observable
    order: int
    #: The construction that gave the generator, in one word and in full.
    kind: str
    recipe: str
    #: The recipe as data, if the quantum counterpart can follow it.
    plan: tuple[Any, ...] = ()


class OrderBasis(NamedTuple):
    """The integrals of one order, modulo those of lower orders."""

    #: The monomials that are independent of the lesser ones, rising.
    basis: list[GeneratorMonomial]
    #: The dependent monomials whose divisors are all independent. Each leads a relation.
    leading: list[GeneratorMonomial]
    #: The most members that a basis can have, or ``None`` if no theorem says.
    upper_bound: int | None
    is_reached: bool


class Choice(NamedTuple):
    """What one more order adds: independent products, and new generators."""

    products: list[GeneratorMonomial]
    generators: list[Generator]
    upper_bound: int | None
    is_reached: bool


class IntegralsByOrder(ABC):
    """The bases of the orders that have been searched. The state is true at every checkpoint."""

    #: What the statements call one of these integrals, and the source of the upper bounds.
    noun: str
    bound_name: str
    #: Why the generators of all orders cannot be found, or ``None`` if a theorem bounds their
    #: orders. Only then are :meth:`find_generator_bound` and :meth:`hilbert_series` needed.
    why_endless: str | None = "no theorem bounds the orders of the generators of this system"

    def __init__(self, space: PhaseSpace, family: str, has_regular_kinetic_term: bool) -> None:
        """
        Start at order 0, for the Hamiltonian that has this ``family``.

        If the kinetic term is quadratic and invertible, and there are no internal variables, the
        constants are all the integrals of order 0. Otherwise that order has no upper bound.
        """
        self.space, self.family = space, family
        self.generators: list[Generator] = []
        bound = 1 if has_regular_kinetic_term else None
        self.at_order = [OrderBasis([()], [], bound, has_regular_kinetic_term)]
        #: The order up to which the leading monomials are proved to be dependent.
        self.confirmed = 0
        #: An order past which there is no new generator, once that is known.
        self.generator_bound: int | None = None

    @property
    def searched_order(self) -> int:
        return len(self.at_order) - 1

    def extend(self, max_order: int) -> list[int]:
        """Search up to an order, and return the orders whose basis is not proved complete."""
        if orders := range(len(self.at_order), max_order + 1):
            for choice in self._choices(orders):
                self._record(choice)
        return [k for k, found in enumerate(self.at_order[: max_order + 1]) if not found.is_reached]

    def _record(self, choice: Choice) -> None:
        leading = sorted(set(self._open_products(len(self.at_order))).difference(choice.products))
        new = [(len(self.generators) + i,) for i in range(len(choice.generators))]
        found = OrderBasis([*choice.products, *new], leading, choice.upper_bound, choice.is_reached)
        self.generators = [*self.generators, *choice.generators]
        self.at_order = [*self.at_order, found]

    def _open_products(self, order: int) -> list[GeneratorMonomial]:
        """Return, rising, the products that no leading monomial of a lower order divides."""
        known = {monomial for found in self.at_order for monomial in found.basis}
        products = (
            (index, *rest)
            for index, generator in enumerate(self.generators)
            for rest in self.at_order[order - generator.order].basis
            if rest and index <= rest[0]
        )
        return [m for m in products if all(m[:i] + m[i + 1 :] in known for i in range(1, len(m)))]

    def basis_monomials(self, order: int) -> list[GeneratorMonomial]:
        """Return the basis of an order that has been searched, with the new generators last."""
        return sorted(self.at_order[order].basis, key=lambda monomial: monomial[::-1])

    def basis(self, order: int) -> list[Observable]:
        return list(map(self.product, self.basis_monomials(order)))

    def order(self, monomial: GeneratorMonomial) -> int:
        return sum(self.generators[index].order for index in monomial)

    def product(self, monomial: GeneratorMonomial) -> Observable:
        powers = (self.generators[i].observable ** e for i, e in Counter(monomial).items())
        return multiply_observables(self.space, powers)

    @abstractmethod
    def _choices(self, orders: range) -> Iterator[Choice]:
        """
        For each order, choose among the :meth:`_open_products` and add generators. A choice is
        recorded before the next is asked for.
        """

    @abstractmethod
    def confirm(self, max_order: int) -> None:
        """Raise ``confirmed`` by exact relations, since a prime might have hidden a rank."""

    @abstractmethod
    def are_counted(self, integrals: Sequence[Observable]) -> bool:
        """Return whether some integrals are seen to be of the kind that the bounds count."""

    @abstractmethod
    def may_differ_by_region(self, integrals: Sequence[Observable]) -> bool:
        """Return whether roots in some integrals let a combination of them vary with the region."""

    def in_counted_form(self, integral: Observable) -> Observable:
        """Return an integral in the variables in which :meth:`are_counted` can recognise it."""
        return integral

    @abstractmethod
    def remark(self, generators: Sequence[Generator] = ()) -> str:
        """Return sentences on which integrals are counted, and on the recipes of ``generators``."""

    def find_generator_bound(self) -> int:
        """Search until ``generator_bound`` is known, and return the bound."""
        raise NotImplementedError

    def hilbert_series(self) -> Any:
        """Return the rational function whose Taylor coefficients are the upper bounds."""
        raise NotImplementedError

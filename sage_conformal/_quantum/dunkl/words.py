"""
Words in Dunkl operators, as matrices of differential operators on an orbit of the group.

On a family f(mu) that the group permutes, a reflection in the Dunkl operator
hbar d_mu - sum_a b_a (a.mu)/(a.x) s_a only exchanges its members. A word starts from a constant
family and ends with the sum over the orbit, so no reflection is left in it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

from ..._algebra.kernel.differentiation import add_up
from ..._reflection.bivectors import bivector_orbits
from ..._reflection.group import Group
from ..._reflection.permutations import Exchanges, OrbitAction, weight_action
from ..._reflection.vectors import SparseVector, dense, overlap, sparse
from ..._runtime.deadlines import checked


class Entries(Protocol):
    """The entries of those matrices, acting on some values from the left."""

    one: Any

    def position(self, vector: SparseVector, f: Any) -> Any: ...
    def momentum(self, vector: SparseVector, f: Any) -> Any: ...
    def over_wall(self, root: SparseVector, f: Any) -> Any: ...
    def times(self, number: Any, f: Any) -> Any: ...
    def coupled(self, orbit: int, f: Any) -> Any: ...


class Link(NamedTuple):
    """A term of one letter: from a coefficient of a binary form to one of the next."""

    target: int
    source: int
    weight: int
    #: The position ``"x"``, the Dunkl operator ``"p"``, or the mixing ``"s"``.
    kind: str


class Word(ABC):
    """Its value is half the sum of the word and its mirror image, which makes it Hermitian."""

    def __init__(
        self, action: OrbitAction, exchanges: Mapping[int, Exchanges], letters: list[list[Link]]
    ) -> None:
        self._action, self._letters = action, letters
        #: Those orbits of mirrors whose couplings it holds.
        self.orbits = list(exchanges)
        self._edges = [
            (orbit, some.roots[mirror], int(member), int(image))
            for orbit, some in exchanges.items()
            for member, mirror, image in zip(some.members, some.mirrors, some.images, strict=True)
        ]
        #: The steps that one value takes.
        self.steps = len(self._edges) * sum(map(len, letters))

    @abstractmethod
    def _diagonal(self, entries: Entries, member: int, f: Any) -> Any: ...

    @abstractmethod
    def _numerator(self, entries: Entries, member: int, root: SparseVector, f: Any) -> Any: ...

    def _other(self, entries: Entries, kind: str, family: Sequence[Any], is_odd: bool) -> list[Any]:
        raise NotImplementedError

    def _at(self, family: Sequence[Any], member: int, is_odd: bool) -> Any:
        f = family[self._action.places[member]]
        return -f if is_odd and self._action.signs[member] < 0 else f

    def _dunkl(
        self, entries: Entries, family: list[Any], is_odd: bool, is_summed: bool
    ) -> list[Any]:
        """If only their sum matters, the members share each division by a wall."""
        action, over = self._action, defaultdict[tuple[int, int, SparseVector], list](list)
        for orbit, root, member, image in checked(self._edges):
            term = self._numerator(entries, member, root, self._at(family, image, is_odd))
            over[0 if is_summed else action.places[member], orbit, root].append(term)
        terms = [[self._diagonal(entries, m, f)] for m, f in zip(action.kept, family, strict=True)]
        for (place, orbit, root), group in checked(over.items()):
            terms[place].append(-entries.coupled(orbit, entries.over_wall(root, add_up(group))))
        return list(map(add_up, terms))

    def _sum(self, entries: Entries, letters: Sequence[Sequence[Link]]) -> Any:
        kept = self._action.kept

        @cache
        def coefficient(length: int, index: int) -> list[Any] | None:
            if not length:
                return None if index else [entries.one] * len(kept)
            is_odd = sum(letter[0].kind != "s" for letter in letters[: length - 1]) % 2 == 1
            families = []
            for link in letters[length - 1]:
                if link.target == index and (family := coefficient(length - 1, link.source)):
                    if link.kind == "p":
                        family = self._dunkl(entries, family, is_odd, length == len(letters))
                    else:
                        family = self._other(entries, link.kind, family, is_odd)
                    families.append([f * link.weight for f in family])
            return [add_up(list(column)) for column in zip(*families, strict=True)] or None

        copies = self._action.size // len(kept)
        is_odd = sum(letter[0].kind != "s" for letter in letters) % 2 == 1
        last = None if is_odd and copies == 2 else coefficient(len(letters), 0)
        return add_up(last) * copies if last else entries.one * 0

    def value(self, entries: Entries) -> Any:
        mirrored = [
            [link._replace(target=link.source, source=link.target) for link in letter]
            for letter in reversed(self._letters)
        ]
        if mirrored == self._letters:
            return self._sum(entries, mirrored)
        return (self._sum(entries, self._letters) + self._sum(entries, mirrored)) / 2


class PowerSum(Word):
    """The sum of a power of the Dunkl angular momenta, over one orbit of bivectors."""

    def __init__(self, group: Group, orbit: int, exponent: int) -> None:
        bivectors, self._size = bivector_orbits(group), group.dimension
        exchanges = {k: bivectors.exchanges(orbit, k) for k in range(len(group.orbits))}
        super().__init__(bivectors.action(orbit), exchanges, [[Link(0, 0, 1, "p")]] * exponent)
        roots = bivectors.roots
        self._wedges = [[(roots[i], roots[j]) for i, j in b] for b in bivectors.orbits[orbit]]
        self._contracted = cache(self._contraction)

    def _diagonal(self, entries: Entries, member: int, f: Any) -> Any:
        def term(a: SparseVector, b: SparseVector) -> Any:
            return entries.position(a, entries.momentum(b, f))

        return add_up([term(a, b) - term(b, a) for a, b in self._wedges[member]])

    def _contraction(self, member: int, root: SparseVector) -> SparseVector:
        rows = [
            [entry * weight for entry in dense(vector, self._size)]
            for a, b in self._wedges[member]
            for vector, weight in ((a, overlap(b, root)), (b, -overlap(a, root)))
        ]
        return sparse(map(sum, zip(*rows, strict=True)))

    def _numerator(self, entries: Entries, member: int, root: SparseVector, f: Any) -> Any:
        return entries.position(self._contracted(member, root), f)


class Chain(Word):
    """The first coefficient of a word in ``u``, ``d`` and ``s``, as for the classical chains."""

    def __init__(self, group: Group, factor: int, word: str) -> None:
        self._weights, action, exchanges = weight_action(group, factor)
        degrees = (word[:i].count("u") - word[:i].count("d") for i in range(len(word)))
        letters = [list(_links(*pair)) for pair in zip(word, degrees, strict=True)]
        super().__init__(action, exchanges, letters)

    def _diagonal(self, entries: Entries, member: int, f: Any) -> Any:
        return entries.momentum(self._weights[member], f)

    def _numerator(self, entries: Entries, member: int, root: SparseVector, f: Any) -> Any:
        return entries.times(overlap(self._weights[member], root), f)

    def _other(self, entries: Entries, kind: str, family: Sequence[Any], is_odd: bool) -> list[Any]:
        weights, action = self._weights, self._action
        if kind == "x":
            return [
                entries.position(weights[m], f) for m, f in zip(action.kept, family, strict=True)
            ]
        terms: list[list[Any]] = [[] for _ in family]
        for _, root, member, image in checked(self._edges):
            f = self._at(family, image, is_odd)
            terms[action.places[member]].append(
                entries.times(overlap(weights[member], root) ** 2, f)
            )
        return list(map(add_up, terms))


def _links(letter: str, degree: int) -> Iterator[Link]:
    for k in range(degree + (letter != "d")):
        if letter == "u":
            yield from (Link(k, k, 1, "x"), Link(k + 1, k, 1, "p"))
        elif letter == "d":
            yield from (Link(k, k + 1, k + 1, "x"), Link(k, k, k - degree, "p"))
        else:
            yield Link(k, k, 1, "s")

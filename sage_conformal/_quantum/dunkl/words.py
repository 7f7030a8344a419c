"""
Words in Dunkl operators, as matrices of differential operators on an orbit of the group.

A *family* is a function f(mu) for each member mu of an orbit of vectors or bivectors, such that the
group permutes these functions. On a family, a reflection in the Dunkl operator hbar d_mu - sum_a
b_a (a.mu)/(a.x) s_a only exchanges members. So the Dunkl operator is a matrix, whose entries are
differential operators. A *word* is a product of such matrices, its *letters*. It is applied to a
constant family and then summed over the orbit, so no reflection is left in the result.

The classical words are in ``_calogero/integrals``. See "Dunkl generators" under "Operators" in
``doc/proofs.md``.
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
    """
    The operations from which the entries of the matrices are made. Each acts on a value f from the
    left, and a word starts from the value ``one``.

    ``position`` multiplies by v.x, and ``momentum`` applies hbar d_v. ``over_wall`` divides by a.x,
    ``times`` multiplies by a number, and ``coupled`` by the coupling b of an orbit of mirrors.
    """

    one: Any

    def position(self, vector: SparseVector, f: Any) -> Any: ...
    def momentum(self, vector: SparseVector, f: Any) -> Any: ...
    def over_wall(self, root: SparseVector, f: Any) -> Any: ...
    def times(self, number: Any, f: Any) -> Any: ...
    def coupled(self, orbit: int, f: Any) -> Any: ...


class Link(NamedTuple):
    """
    One term of a letter. A letter maps a binary form, whose coefficients are families, to another.
    This term adds ``weight`` times an operator on coefficient ``source`` to coefficient ``target``.
    """

    target: int
    source: int
    weight: int
    #: The operator: the position ``"x"``, the Dunkl operator ``"p"``, or the mixing of members
    #: ``"s"``.
    kind: str


class Word(ABC):
    """
    A word in Dunkl operators. Its value is the mean of the word and its mirror image, which has the
    transposed letters in reverse order. This mean is Hermitian.
    """

    def __init__(
        self, action: OrbitAction, exchanges: Mapping[int, Exchanges], letters: list[list[Link]]
    ) -> None:
        self._action, self._letters = action, letters
        #: The orbits of mirrors whose couplings occur in the word.
        self.orbits = list(exchanges)
        self._edges = [
            (orbit, some.roots[mirror], int(member), int(image))
            for orbit, some in exchanges.items()
            for member, mirror, image in zip(some.members, some.mirrors, some.images, strict=True)
        ]
        #: The number of elementary steps in one call of :meth:`value`.
        self.steps = len(self._edges) * sum(map(len, letters))

    @abstractmethod
    def _diagonal(self, entries: Entries, member: int, f: Any) -> Any:
        """Apply the part of a member's Dunkl operator that has no reflection."""

    @abstractmethod
    def _numerator(self, entries: Entries, member: int, root: SparseVector, f: Any) -> Any:
        """Multiply by the numerator over a.x in the term of a member with the reflection s_a."""

    def _other(self, entries: Entries, kind: str, family: Sequence[Any], is_odd: bool) -> list[Any]:
        """Apply the operator ``"x"`` or ``"s"`` of a :class:`Link` to a family."""
        raise NotImplementedError

    def _at(self, family: Sequence[Any], member: int, is_odd: bool) -> Any:
        """Return the function of a member. A family stores only one of two opposite members."""
        f = family[self._action.places[member]]
        return -f if is_odd and self._action.signs[member] < 0 else f

    def _dunkl(
        self, entries: Entries, family: list[Any], is_odd: bool, is_summed: bool
    ) -> list[Any]:
        """
        Apply the Dunkl operator to a family.

        If ``is_summed``, only the sum of the result over the members is right. The members then
        share each division by a.x, which saves work.
        """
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


class ChainWord(Word):
    """
    The first coefficient of the binary form that a word in ``u``, ``d`` and ``s`` produces. The
    letters are those of the classical chains, in ``_calogero/integrals/dunkl_chains.py``.
    """

    def __init__(self, group: Group, factor: int, word: str) -> None:
        self._weights, action, exchanges = weight_action(group, factor)
        two_spins = (word[:i].count("u") - word[:i].count("d") for i in range(len(word)))
        letters = [list(_links(*pair)) for pair in zip(word, two_spins, strict=True)]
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


def _links(letter: str, two_s: int) -> Iterator[Link]:
    """Yield the terms of a letter, as it acts on a binary form of spin ``two_s/2``."""
    for k in range(two_s + (letter != "d")):
        if letter == "u":
            yield from (Link(k, k, 1, "x"), Link(k + 1, k, 1, "p"))
        elif letter == "d":
            yield from (Link(k, k + 1, k + 1, "x"), Link(k, k, k - two_s, "p"))
        else:
            yield Link(k, k, 1, "s")

"""The elements of a reflection group as exact matrices, on all the coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, reduce
from typing import NamedTuple

from .._algebra.forms.normal_form import ZERO, NormalForm, total
from .._algebra.kernel.differentiation import dot
from .._algebra.kernel.matrices import independent_rows
from .._runtime.deadlines import checked
from .group import Group


class Mirror(NamedTuple):
    """A reflecting hyperplane: the number of its orbit, and a normal vector."""

    orbit: int
    root: list[NormalForm]


class GroupElements:
    """
    The mirrors of a group, and a unique object for each group element that has been computed. The
    identity is represented by ``None``.
    """

    def __init__(self, group: Group) -> None:
        size = group.dimension
        self.mirrors = [
            Mirror(orbit, [ZERO] * block.start + root + [ZERO] * (size - block.stop))
            for orbit, (part, block, number) in enumerate(group.orbits)
            for root in part.exact_normals(number)
        ]
        self._known: dict[tuple[object, ...], GroupElement] = {}
        self.reflection, self.product = cache(self._reflection), cache(self._product)

    def _element(self, rows: list[list[NormalForm]]) -> GroupElement | None:
        """Return the unique element with this matrix, or ``None`` for the identity."""
        if all(entry == int(i == j) for i, row in enumerate(rows) for j, entry in enumerate(row)):
            return None
        key = tuple(entry.key() for row in rows for entry in row)
        return self._known.setdefault(key, GroupElement(self, rows))

    def _reflection(self, mirror: int) -> GroupElement | None:
        root = self.mirrors[mirror].root
        scaled = [entry * -2 / dot(root, root) for entry in root]
        return self._element(
            [[a * b + int(i == j) for j, b in enumerate(scaled)] for i, a in enumerate(root)]
        )

    def _product(
        self, left: GroupElement | None, right: GroupElement | None
    ) -> GroupElement | None:
        """Return the element that acts on a function as ``right`` followed by ``left``."""
        if left is None or right is None:
            return left or right
        columns = list(zip(*left.rows, strict=True))
        return self._element([[_sparse_dot(row, c) for c in columns] for row in right.rows])

    def from_word(self, mirrors: Iterable[int]) -> GroupElement | None:
        """Return the product of the reflections in the mirrors with these numbers."""
        return reduce(self.product, map(self.reflection, mirrors), None)

    def with_words(self) -> dict[GroupElement | None, tuple[int, ...]]:
        """
        Return every element of the group, each with a list of mirrors whose reflections give it.
        """
        words: dict[GroupElement | None, tuple[int, ...]] = {None: ()}
        for element in checked(pending := list(words)):
            for mirror in range(len(self.mirrors)):
                if (image := self.product(element, self.reflection(mirror))) not in words:
                    words[image] = (*words[element], mirror)
                    pending.append(image)
        return words


class GroupElement:
    """A group element, which takes f(x) to f(M x) for the matrix M with the given ``rows``."""

    def __init__(self, elements: GroupElements, rows: list[list[NormalForm]]) -> None:
        self._elements, self.rows = elements, rows

    def moved(self, vector: Sequence[NormalForm]) -> list[NormalForm]:
        """Return the vector M v."""
        return [_sparse_dot(row, vector) for row in self.rows]

    def inverse(self) -> GroupElement | None:
        return self._elements.from_word(reversed(self.word))

    @cached_property
    def word(self) -> tuple[int, ...]:
        """
        The lexicographically first of the shortest lists of mirrors whose reflections multiply to
        this element.

        A reflection shortens the word when its root lies in the image of M - 1.
        """
        elements = self._elements
        shifts = [[e - int(i == j) for j, e in enumerate(row)] for i, row in enumerate(self.rows)]
        span = [shifts[i] for i in independent_rows(shifts)]
        first = next(
            index
            for index, mirror in enumerate(elements.mirrors)
            if len(independent_rows([*span, mirror.root])) == len(span)
        )
        rest = elements.product(elements.reflection(first), self)
        return first, *(rest.word if rest else ())


def _sparse_dot(left: Sequence[NormalForm], right: Sequence[NormalForm]) -> NormalForm:
    return total(a * b for a, b in zip(left, right, strict=True) if a and b)


elements = cache(GroupElements)

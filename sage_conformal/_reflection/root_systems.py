"""
The roots, weights and degrees of each irreducible type.

"Cartan types" in doc/methods.md lists the coordinates that are used.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, reduce
from itertools import combinations, permutations, product
from math import lcm, prod
from operator import mul
from typing import Any

from sage.combinat.root_system.root_system import RootSystem
from sage.rings.rational_field import QQ
from sage.sets.recursively_enumerated_set import RecursivelyEnumeratedSet

from .._algebra.forms.numbers import quadratic_field
from .._algebra.kernel.differentiation import dot
from .._algebra.values.scalars import Scalars
from .._runtime.limits import check_memory
from .components import Component, Dihedral, RootComponent
from .vectors import SparseVector, dense, reflect, sparse, square

_EXCEPTIONAL_DEGREES = {
    ("E", 6): [2, 5, 6, 8, 9, 12],
    ("E", 7): [2, 6, 8, 10, 12, 14, 18],
    ("E", 8): [2, 8, 12, 14, 18, 20, 24, 30],
    ("F", 4): [2, 6, 8, 12],
    ("G", 2): [2, 6],
    ("H", 3): [2, 6, 10],
    ("H", 4): [2, 12, 20, 30],
}
#: The index of a fundamental weight whose orbit, of 27 or 56 vectors, is smaller than that of the
#: roots.
_MINUSCULE = {("E", 6): 1, ("E", 7): 7}
#: The memory for the image of one weight in one mirror.
_ENTRY_BYTES = 100
#: Twice the positions of the four particles of A3, in the coordinates of D3.
TETRAHEDRON = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]


class TypeA(RootComponent):
    """Type A, which permutes rank + 1 particles, with or without their centre of mass."""

    letter = "A"
    has_paired_weights = False

    def __init__(self, rank: int, center_of_mass: bool) -> None:
        self.dimension = rank + 1
        self.degrees = list(range(1 if center_of_mass else 2, rank + 2))
        self.orbits = [""]
        self.roots = [[((i, 1), (j, -1)) for i, j in combinations(range(rank + 1), 2)]]
        self.simple_roots = [((i, 1), (i + 1, -1)) for i in range(rank)]
        self.weights = [((i, 1),) for i in range(rank + 1)]
        if not center_of_mass:
            self.span = [dense(root, rank + 1) for root in self.simple_roots]

    def chart_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        elementary = _elementary_symmetric(x)
        return [dot(x, x) if degree == 2 else elementary[degree - 1] for degree in self.degrees]


class TypeBCD(RootComponent):
    """Types B, C and D, which permute the coordinates and change their signs."""

    def __init__(self, letter: str, rank: int) -> None:
        self.letter, self.dimension = letter, rank
        pairs: list[SparseVector] = [
            ((i, 1), (j, s)) for i, j in combinations(range(rank), 2) for s in (-1, 1)
        ]
        self.weights = [((i, 1),) for i in range(rank)]
        self.simple_roots = [((i, 1), (i + 1, -1)) for i in range(rank - 1)]
        self.degrees = list(range(2, 2 * rank + 1, 2))
        #: For type D, the index of the invariant x_1 ... x_n among the basic invariants.
        self._product_index: int | None = None
        if letter == "D":
            self.simple_roots.append(pairs[-1])
            self._product_index = rank // 2
            self.degrees = [*self.degrees[: rank // 2], rank, *self.degrees[rank // 2 : -1]]
            self.roots, self.orbits = (
                ([pairs], [""]) if rank > 2 else ([pairs[:1], pairs[1:]], ["1", "2"])
            )
        else:
            self.simple_roots.append(self.weights[-1])
            orbits = [self.weights, pairs] if letter == "B" else [pairs, self.weights]
            self.roots, self.orbits = (
                (orbits, ["_short", "_long"]) if rank > 1 else ([self.weights], [""])
            )
        if (letter, rank) == ("D", 3):  # the four particles of A3
            self.weights = [sparse(QQ((sign, 2)) for sign in row) for row in TETRAHEDRON]
            self.has_paired_weights = False

    def invariant(self, index: int, x: Sequence[Any], scalars: Scalars) -> Any:
        return super().invariant(index, x, scalars) if self.is_trace(index) else reduce(mul, x)

    @cached_property
    def extra_weights(self) -> list[SparseVector]:
        """
        For type D from rank 4 on, the weights of a half-spin representation, which distinguish D
        from B. In rank 4 these weights have a further symmetry, so one coordinate is stretched to
        break it.
        """
        size = self.dimension
        if self.letter != "D" or size < 4:
            return []
        check_memory("the weights of a spinor", 2**size * size**2, _ENTRY_BYTES)
        lengths = sorted(set(permutations((2, 1, 1, 1)))) if size == 4 else [(1,) * size]
        signs = (row for row in product((1, -1), repeat=size) if prod(row) > 0)
        return [sparse(map(mul, *pair)) for pair in product(signs, lengths)]

    def is_trace(self, index: int) -> bool:
        return index != self._product_index or not self.has_paired_weights

    def chart_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        invariants = _elementary_symmetric([entry * entry for entry in x])
        if self._product_index is not None:
            invariants.pop()
            invariants.insert(self._product_index, reduce(mul, x))
        return invariants


class Exceptional(RootComponent):
    """Types E, F and G, in the coordinates of Sage's ambient spaces."""

    def __init__(self, letter: str, rank: int) -> None:
        space = RootSystem([letter, rank]).ambient_space()
        self.letter, self.dimension = letter, int(space.dimension())
        self.degrees = _EXCEPTIONAL_DEGREES[letter, rank]
        roots = _scaled_to_integers(space.positive_roots())
        lengths = sorted(set(map(square, roots)))
        self.roots = [[root for root in roots if square(root) == length] for length in lengths]
        self.orbits = [""] if len(lengths) == 1 else ["_short", "_long"]
        self.simple_roots = _scaled_to_integers(space.simple_roots())
        if rank < self.dimension:
            self.span = [dense(root, self.dimension) for root in self.simple_roots]
        self.weights = self.roots[0]
        if (letter, rank) in _MINUSCULE:
            orbit = _scaled_to_integers(space.fundamental_weight(_MINUSCULE[letter, rank]).orbit())
            self.has_paired_weights = rank == 7
            self.weights = [w for w in orbit if w[0][1] > 0 or not self.has_paired_weights]

    @property
    def extra_weights(self) -> list[SparseVector]:
        return [] if self.letter == "G" else self.weight_orbit


class TypeF4(Exceptional):
    """
    Type F4. Its last two chart invariants are the classical invariants of the quartic polynomial
    whose roots are the x_i^2.
    """

    def chart_invariants(self, x: Sequence[Any], scalars: Scalars) -> list[Any]:
        a, b, c, d = _elementary_symmetric([entry * entry for entry in x])
        return [
            a,
            c * 6 - a * b,
            d * 12 - a * c * 3 + b * b,
            b * (d * 72 + a * c * 9 - b * b * 2) - (c * c + a * a * d) * 27,
        ]


class Icosahedral(RootComponent):
    """
    Types H3 and H4, whose roots include the coordinate axes and the even permutations of
    (tau, 1, 1/tau, 0), for the golden ratio tau.
    """

    letter = "H"

    def __init__(self, rank: int) -> None:
        self.dimension, self.degrees, self.orbits = rank, _EXCEPTIONAL_DEGREES["H", rank], [""]
        tau = (1 + quadratic_field(5).gen()) / 2
        generating = [(2, 0, 0, 0), (0, 2, 0, 0), (tau, 1, tau - 1, 0), (1, 1, 1, 1)][:rank]
        self.simple_roots = [sparse(root[:rank]) for root in generating]
        orbit = RecursivelyEnumeratedSet(
            self.simple_roots, lambda v: [reflect(v, root, rank) for root in self.simple_roots]
        )
        self.weights = sorted(
            (v for v in orbit if v[0][1] > 0), key=lambda v: [float(e) for e in dense(v, rank)]
        )
        self.roots = [self.weights]

    @property
    def extra_weights(self) -> list[SparseVector]:
        return self.weight_orbit


@cache
def component(letter: str, n: int, center_of_mass: bool = False) -> Component:
    if letter == "A":
        return TypeA(n, center_of_mass)
    if letter in "BCD":
        return TypeBCD(letter, n)
    if letter == "I":
        return Dihedral(n)
    if letter == "H":
        return Icosahedral(n)
    return (TypeF4 if letter == "F" else Exceptional)(letter, n)


def _scaled_to_integers(vectors: Iterable[Any]) -> list[SparseVector]:
    """Return vectors of an ambient space, all scaled alike to integers, in a fixed order."""
    rows = [vector.to_vector() for vector in vectors]
    scale = lcm(*(int(row.denominator()) for row in rows))
    return sorted(sparse(row * scale) for row in rows)


def _elementary_symmetric(values: Sequence[Any]) -> list[Any]:
    """Return the elementary symmetric polynomials of positive degree."""
    found = [values[0]]
    for value in values[1:]:
        shifted = [value, *(e * value for e in found)]
        found = [*(a + b for a, b in zip(found, shifted, strict=False)), shifted[-1]]
    return found

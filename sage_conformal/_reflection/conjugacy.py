"""
The eigenvalues of the conjugacy classes of a reflection group, found without listing the group.

The classes of types A, B, C and D are the cycle types of permutations and signed permutations, and
the dihedral classes are known in closed form. For the exceptional types, ``root_action`` gives
weighted representatives. The eigenvalues in a product of groups are those of the factors together.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import count, product
from typing import Any

from flint import fmpz, nmod, nmod_mat, nmod_poly
from sage.combinat.partition import Partitions, number_of_partitions

from .._algebra.kernel.matrices import independent_rows
from .._algebra.values.scalars import Residues
from .._runtime.deadlines import checked
from .._runtime.limits import TooLargeError, most_allowed
from .components import Component, RootComponent
from .group import Group
from .root_action import RootAction
from .vectors import dense, reflect, with_opposites

#: For each spectrum, the fraction of the group that has this spectrum. A spectrum is the sorted
#: tuple of the q in [0, 1) for which exp(2 pi i q) is an eigenvalue.
Spectra = dict[tuple[Fraction, ...], Fraction]

_MOST_CLASSES = 20_000


def spectra(group: Group) -> Spectra:
    found: Spectra = {(): Fraction(1)}
    for part, _ in group.blocks:
        own = _component_spectra(part)
        _check_count(len(found) * len(own))
        pairs = product(found.items(), own.items())
        found = _tally((a + b, share * other) for (a, share), (b, other) in pairs)
    return found


def _check_count(classes: int) -> None:
    if classes > (most := most_allowed(_MOST_CLASSES)):
        raise TooLargeError(
            f"the group has about {classes:,} conjugacy classes, and {most:,} is the most that "
            "limits.memory allows; raise that limit to go on"
        )


def _tally(pairs: Any) -> Spectra:
    """Add up the shares of equal spectra, given pairs of a spectrum and a share."""
    found: Any = Counter()
    for turns, share in checked(pairs):
        found[tuple(sorted(turns))] += share
    return dict(found)


@cache
def _component_spectra(part: Component) -> Spectra:
    if part.letter == "A":
        return _tally(_permutation_spectra(part.dimension, len(part.degrees)))
    if part.letter in "BCD":
        return _tally(_signed_permutation_spectra(part.dimension, part.letter == "D"))
    if isinstance(part, RootComponent):
        return _tally(_spectra_from_roots(part))
    m = part.degrees[1]
    rotations = [((Fraction(k, m), Fraction(-k, m) % 1), Fraction(1, 2 * m)) for k in range(m)]
    return _tally([*rotations, ((Fraction(0), Fraction(1, 2)), Fraction(1, 2))])


def _cycle_eigenvalues(lengths: Any, is_negative: bool = False) -> list[Fraction]:
    """Return the spectrum of cycles of these lengths. A negative cycle also changes one sign."""
    return [Fraction(2 * k + is_negative, 2 * int(n)) for n in lengths for k in range(n)]


def _permutation_spectra(size: int, rank: int) -> Iterator[tuple[list[Fraction], Fraction]]:
    _check_count(number_of_partitions(size))
    for shape in Partitions(size):
        yield _cycle_eigenvalues(shape)[size - rank :], Fraction(1, int(shape.centralizer_size()))


def _signed_permutation_spectra(
    size: int, is_even: bool
) -> Iterator[tuple[list[Fraction], Fraction]]:
    _check_count(
        sum(number_of_partitions(k) * number_of_partitions(size - k) for k in range(size + 1))
    )
    for k in range(size + 1):
        for positive, negative in product(Partitions(k), Partitions(size - k)):
            if not (is_even and len(negative) % 2):
                centralizer = (
                    positive.centralizer_size()
                    * negative.centralizer_size()
                    * 2 ** (len(positive) + len(negative))
                )
                yield (
                    _cycle_eigenvalues(positive) + _cycle_eigenvalues(negative, True),
                    Fraction(1 + is_even, int(centralizer)),
                )


def _spectra_from_roots(part: RootComponent) -> Iterator[tuple[list[Fraction], Fraction]]:
    """
    Yield the spectra and shares of an exceptional group. Representatives of all the classes are
    found as permutations of the roots, and their eigenvalues are computed modulo a prime.
    """
    roots = with_opposites([root for orbit in part.roots for root in orbit])
    label = {root: i for i, root in enumerate(roots)}
    simple = [
        [label[reflect(v, root, part.dimension)] for v in roots] for root in part.simple_roots
    ]
    # The order of every element of an exceptional group divides this number.
    exponent = 2520
    prime, phase = root_of_unity(exponent, 2**40)
    residues, turn = (
        Residues(prime),
        {pow(phase, k, prime): Fraction(k, exponent) for k in range(exponent)},
    )
    zero = nmod(0, prime)
    vectors = [
        [zero + residues.number(entry) for entry in dense(root, part.dimension)] for root in roots
    ]
    basis = independent_rows(vectors)
    frame = nmod_mat([vectors[i] for i in basis], prime).transpose()
    coordinates = (frame.transpose() * frame).inv() * frame.transpose()
    shares: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    action = RootAction(simple)
    for element, share in action.weighted_elements():
        matrix = coordinates * nmod_mat([vectors[element[i]] for i in basis], prime).transpose()
        shares[tuple(map(int, matrix.charpoly().coeffs()))] += share
    for coefficients, share in shares.items():
        eigenvalues = nmod_poly(list(coefficients), prime).roots()
        yield [turn[int(root)] for root, times in eigenvalues for _ in range(times)], share


def root_of_unity(order: int, least: int) -> tuple[int, int]:
    """Return a prime above ``least``, and a primitive root of unity of this order modulo it."""
    prime = next(
        p for p in count((least // order + 1) * order + 1, order) if fmpz(p).is_probable_prime()
    )
    factors = [int(q) for q, _ in fmpz(order).factor()]
    phases = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return prime, next(z for z in phases if all(pow(z, order // q, prime) != 1 for q in factors))

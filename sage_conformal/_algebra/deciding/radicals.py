"""
Whether a function is a power already, in a tower of roots of any prime index.

A *tower* is a list of independent sines and roots, each listed after those in its radicand. It
generates a field over the rational functions and the algebraic numbers. The function and the
radicands are factored, and linear algebra on the exponents modulo the index tells whether the
function is a product of radicands and a power. If it is not, Kummer's theory or a power residue
symbol proves that the root is new. See "Equality" in doc/proofs.md.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Any

from flint import nmod

from ..._runtime.errors import UndecidedError
from ..forms.domain import factors, number_root
from ..forms.normal_form import ONE, NormalForm, unify
from ..forms.symbols import Root, Symbol, Unknown, Variable
from ..forms.writing import abbreviated, to_symbolic
from ..kernel.matrices import echelon
from ..values.scalars import Residues, UnluckyPoint
from ..values.substitution import Substitution
from .squares import square_root_in

#: The most random points to try, and the number of usable points (where all the roots exist modulo
#: the prime) whose residue symbols must agree before the test gives up.
_MOST_POINTS, _AGREEING_POINTS = 20_000, 40


def is_quadratic(function: NormalForm) -> bool:
    """Return whether all the roots in a function, at any depth, are square roots."""
    return all(g.index == 2 for g in function.ring.generators if isinstance(g, Root))


def root_in(function: NormalForm, index: int, tower: Sequence[Symbol]) -> NormalForm | None:
    """
    Return a root of ``function`` of the given index, with any phase, in the field of the ``tower``.
    Return ``None`` if there is no such root, and raise ``UndecidedError`` if neither can be shown.
    """
    roots = [g for g in tower if isinstance(g, Root)]
    if index == 2 and all(g.index == 2 for g in roots):
        return square_root_in(function, tower)
    if not function:
        return function
    irreducibles: dict[Any, NormalForm] = {}

    def exponents(f: NormalForm) -> Counter[Any]:
        found = Counter[Any]()
        for factor, exponent in factors(f):
            if not factor.is_number():
                irreducibles[factor.key()] = factor
                found[factor.key()] += exponent
        return found

    target, relations = exponents(function), [exponents(g.power) for g in roots]
    for relation, root in zip(relations, roots, strict=True):
        relation.subtract(dict.fromkeys(exponents(NormalForm.of(root)), root.index))
    rows = [[nmod(f[key], index) for f in (*relations, target)] for key in irreducibles]
    reduced, pivots = echelon(rows)
    if len(relations) not in pivots:
        for pivot, row in zip(pivots, reduced, strict=True):
            target.subtract({key: e * int(row[-1]) for key, e in relations[pivot].items()})
        monic = prod((irreducibles[key] ** (e // index) for key, e in target.items()), start=ONE)
        return monic * number_root(function / monic**index, index)
    if all(_is_coprime_to_the_rest(irreducible) for irreducible in irreducibles.values()):
        return None  # by Kummer's theory, only a product of these factors could be the root
    if _takes_two_characters(function, index, tower):
        return None
    raise UndecidedError(
        f"cannot decide this: the root of index {index} of {abbreviated(to_symbolic(function))} "
        "may depend on the other roots; write the functions with independent roots"
    )


def _is_coprime_to_the_rest(irreducible: NormalForm) -> bool:
    """
    Return whether a factor is sure to have no divisor in common with the other factors: it is an
    irreducible rational polynomial in variables and unknown functions, or a single root.
    """
    first, *_ = generators = irreducible.generators()
    return all(isinstance(g, (Variable, Unknown)) for g in generators) or (
        isinstance(first, Root) and irreducible == NormalForm.of(first)
    )


def _takes_two_characters(function: NormalForm, index: int, tower: Sequence[Symbol]) -> bool:
    """
    Return whether the power residue symbol of a function takes two values at random points modulo a
    prime.

    If so, the function is not a constant times a power, since that would have the same symbol
    wherever it is a unit.
    """
    *generators, function = unify([*map(NormalForm.of, tower), function])
    residues = next(r for r in Residues.holding(function.ring.generators) if r.prime % index == 1)
    random, seen = Random(0), []
    for _ in range(_MOST_POINTS):
        value = Substitution(residues, lambda _: nmod(random.getrandbits(60), residues.prime))
        with suppress(UnluckyPoint, ZeroDivisionError):
            if all(value(f) != 0 for f in (*generators, function)):
                seen.append(value(function) ** ((residues.prime - 1) // index))
                if seen[-1] != seen[0] or len(seen) == _AGREEING_POINTS:
                    return bool(seen[-1] != seen[0])
    return False

"""Whether a function is a power already, in a tower of roots of any prime index."""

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

#: Points that are tried, and those with all the roots that must agree before giving up.
_MOST_POINTS, _AGREEING_POINTS = 20_000, 40


def is_quadratic(function: NormalForm) -> bool:
    """Return whether all the roots in a function, at any depth, are square roots."""
    return all(g.index == 2 for g in function.ring.generators if isinstance(g, Root))


def root_in(function: NormalForm, index: int, tower: Sequence[Symbol]) -> NormalForm | None:
    """
    Return a root, of any phase, made of the rational functions, any algebraic numbers, and the
    ``tower``: independent sines and roots, each after those that it needs.
    """
    roots = [g for g in tower if isinstance(g, Root)]
    if index == 2 and all(g.index == 2 for g in roots):
        return square_root_in(function, tower)
    if not function:
        return function
    atoms: dict[Any, NormalForm] = {}

    def exponents(f: NormalForm) -> Counter[Any]:
        found = Counter[Any]()
        for factor, exponent in factors(f):
            if not factor.is_number():
                atoms[factor.key()] = factor
                found[factor.key()] += exponent
        return found

    target, relations = exponents(function), [exponents(g.power) for g in roots]
    for relation, root in zip(relations, roots, strict=True):
        relation.subtract(dict.fromkeys(exponents(NormalForm.of(root)), root.index))
    rows = [[nmod(f[key], index) for f in (*relations, target)] for key in atoms]
    reduced, pivots = echelon(rows)
    if len(relations) not in pivots:
        for pivot, row in zip(pivots, reduced, strict=True):
            target.subtract({key: e * int(row[-1]) for key, e in relations[pivot].items()})
        monic = prod((atoms[key] ** (e // index) for key, e in target.items()), start=ONE)
        return monic * number_root(function / monic**index, index)
    if all(_is_coprime_to_the_rest(atom) for atom in atoms.values()):
        return None  # by Kummer's theory, only a product of the atoms could be the root
    if _takes_two_characters(function, index, tower):
        return None
    raise UndecidedError(
        f"cannot decide this: the root of index {index} of {abbreviated(to_symbolic(function))} "
        "may depend on the other roots; write the functions with independent roots"
    )


def _is_coprime_to_the_rest(atom: NormalForm) -> bool:
    """A rational polynomial that is irreducible has no factor in common with another."""
    first, *_ = generators = atom.generators()
    return all(isinstance(g, (Variable, Unknown)) for g in generators) or (
        isinstance(first, Root) and atom == NormalForm.of(first)
    )


def _takes_two_characters(function: NormalForm, index: int, tower: Sequence[Symbol]) -> bool:
    """A constant times a power has the same residue symbol wherever it is a unit."""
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

"""The timed jobs on operators, and the same product by two peers."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import sympy
from jobs import EVERY_TYPE
from sage.all import QQ, algebras

from sage_conformal import models


def _spherical(name: str) -> Any:
    return models.calogero(name).quantum().spherical()


def cubes() -> bool:
    """The cube of a Dunkl operator of A3 times that of a coordinate, at g = 2 and hbar = 1."""
    Q = models.calogero("A3", g=2).quantum(hbar=1)
    (a, b, *_), (x, y, *_) = Q.dunkl_operators(), Q.coordinates()
    return bool(((a - b) ** 3 * Q(x - y) ** 3).expand())


def cherednik_cubes() -> bool:
    generators = algebras.RationalCherednik(["A", 3], 2, 1, QQ).algebra_generators()
    return bool(generators["ac1"] ** 3 * generators["a1"] ** 3)


def sympy_cubes() -> bool:
    """SymPy has no such algebra. Its fractions stand before a derivative and a permutation."""
    field, *x = sympy.field("x1:5", sympy.QQ)

    def exchanged(row: Any, i: int, j: int) -> tuple[Any, ...]:
        return tuple(row[{i: j, j: i}.get(k, k)] for k in range(4))

    def reflected(f: Any, i: int, j: int) -> Any:
        top, bottom = (
            field.ring({exchanged(row, i, j): c for row, c in part.items()})
            for part in (f.numer, f.denom)
        )
        return field.new(top, bottom)

    terms = {((0, 0, 0, 0), (0, 1, 2, 3)): (x[0] - x[1]) ** 3}
    for _ in range(3):
        found: Any = defaultdict(lambda: field.zero)
        for (row, order), f in terms.items():
            for i, sign in ((0, 1), (1, -1)):
                found[row, order] += sign * f.diff(x[i])
                found[tuple(e + (k == i) for k, e in enumerate(row)), order] += sign * f
            for i, j in combinations(range(4), 2):
                if weight := (i == 0) - (i == 1) - (j == 1):
                    key = exchanged(row, i, j), exchanged(order, i, j)
                    found[key] -= 2 * weight * reflected(f, i, j) / (x[i] - x[j])
        terms = found
    return any(terms.values())


def charges(name: str) -> bool:
    """Charges of the orders 4 and 6, with their commutators with I and each other written out."""
    QS = _spherical(name)
    by_order = {J.order(): J.expand() for J in reversed(QS.minimal_generators(6))}
    assert QS.is_integral(by_order[4]) and QS.is_integral(by_order[6])
    return bool(by_order[4].commutator(by_order[6]).expand())


def algebra(name: str, max_order: int | None = None) -> str:
    found = _spherical(name).symmetry_algebra(max_order=max_order, timeout=None)
    count = sum(map(bool, found.brackets().values()))
    sizes = len(found.generators()), count, len(found.relations())
    return "{} generators, {} commutators, {} relations".format(*sizes)


def spectra() -> str:
    for name in EVERY_TYPE:
        QS = _spherical(name)
        assert all(QS.energy(level) for level in range(31) if QS.degeneracy(level))
    return f"{len(EVERY_TYPE)} types to level 30"


def states(name: str, level: int) -> str:
    return f"{len(_spherical(name).eigenfunctions(level))} states"


def eigenvalues(name: str, max_order: int, level: int) -> str:
    QS = _spherical(name)
    return f"{len([QS.eigenvalues(J, level) for J in QS.minimal_generators(max_order)])} charges"


def intertwiners(name: str) -> bool:
    """Found, and each checked term by term."""
    QS = _spherical(name)
    ((key, operators),), casimir = QS.intertwiners().items(), QS.hamiltonian()
    (g,) = (parameter for parameter in QS.parameters() if str(parameter) == key)
    return all(X * casimir == casimir.subs({g: g + QS.hbar()}) * X for X in operators)

"""Varieties in the space of the parameters, and formulas for their generic points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

from flint import fmpq_mpoly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..._algebra.forms.domain import REAL
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.numbers import algebraic_number, to_algebraic, to_sage
from ..._algebra.forms.ring import Ring
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.literals import to_flint
from ..._algebra.values.substitution import replacing
from ..._runtime.forks import in_child
from ..._runtime.pari import degree_bound, in_pari

#: Up to this product of the degrees, Singular is quicker than a fork.
_EASY_PRODUCT = 64


class ParameterSpace:
    """
    The generators of its ``ring`` are parameters and algebraic numbers. An ideal is Sage's, over
    the rationals, and holds the equations of those numbers.
    """

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.sage_ring = PolynomialRing(QQ, len(ring.generators), "a")
        self._symbols = dict(zip(self.sage_ring.variable_names(), ring.generators, strict=True))
        self._numbers = [name for name, g in self._symbols.items() if g.is_number]
        self._parameters = [name for name in self._symbols if name not in self._numbers]

    def to_sage(self, polynomial: fmpq_mpoly) -> Any:
        return self.sage_ring({tuple(map(int, m)): to_sage(c) for m, c in polynomial.terms()})

    def function(self, polynomial: Any) -> NormalForm:
        terms = self.sage_ring(polynomial).dict().items()
        built = self.ring.context.from_dict({tuple(map(int, m)): to_flint(c) for m, c in terms})
        return NormalForm.fraction(self.ring, built).trimmed()

    def primes(self, equations: Iterable[fmpq_mpoly]) -> list[Any]:
        """Return the components of their zeros."""
        equations = [*equations, *(e.polynomial for e in self.ring.equations)]
        return components(self.sage_ring.ideal([0, *map(self.to_sage, equations)]))

    def equations(self, prime: Any) -> list[NormalForm]:
        """Return generators over the field of the numbers."""
        numbers, names = self._numbers, self._parameters
        order = TermOrder("degrevlex", len(names))
        order = order + TermOrder("lex", len(numbers)) if numbers else order
        return list(filter(None, map(self.function, _basis(prime, [*names, *numbers], order))))

    def projected(self, prime: Any, target: ParameterSpace) -> Any:
        """Eliminate the numbers that another space lacks."""
        names = {g: name for name, g in target._symbols.items()}
        images = [target.sage_ring(names.get(g, 0)) for g in self.ring.generators]
        if foreign := [v for v, f in zip(self.sage_ring.gens(), images, strict=True) if not f]:
            prime = prime.elimination_ideal(foreign)
        return target.sage_ring.ideal([0, *(f(*images) for f in prime.gens())])

    def generic_point(self, prime: Any) -> dict[Variable, NormalForm] | None:
        """
        Return some parameters in terms of the others, unless that takes more than square roots
        and algebraic numbers. Later ones are solved for if that is as simple.
        """
        numbers, names, chains = self._numbers, self._parameters[::-1], []
        for start in range(len(names)):
            basis = _basis(prime, [*names[start:], *names[:start], *numbers], "lex")
            chains.append([pair for pair in _chain(basis) if str(pair[0]) not in numbers])
        points = map(self._solved, sorted(chains, key=_difficulty))
        return next((point for point in points if point is not None), None)

    def _solved(self, chain: Sequence[tuple[Any, Any]]) -> dict[Variable, NormalForm] | None:
        point: dict[Any, NormalForm] = {}
        for variable, f in chain:
            parts = (f.coefficient({variable: e}) for e in range(f.degree(variable) + 1))
            if (root := _root([replacing(point)(self.function(c)) for c in parts])) is None:
                return None
            point[self._symbols[str(variable)]] = root
        return point


def components(ideal: Any) -> list[Any]:
    if ideal.is_zero():
        return [ideal]
    return [] if 1 in ideal else list(ideal.minimal_associated_primes())


def _basis(ideal: Any, names: Sequence[str], order: Any) -> Any:
    ring = PolynomialRing(QQ, len(names), names, order=order)
    generators = list(map(ring, ideal.gens()))

    def compute() -> list[Any]:
        return list(ring.ideal(generators).groebner_basis())

    is_hard = len(generators) > 1 and prod(max(f.degree(), 1) for f in generators) > _EASY_PRODUCT
    return in_child("a Gröbner basis", compute) if is_hard else compute()


def _chain(basis: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Return the minimal polynomial of each dependent variable over the lower ones, those first."""
    lowest = {max(f.variables()): f for f in sorted(basis, reverse=True) if f}
    return sorted(lowest.items(), key=lambda pair: pair[0])


def _difficulty(chain: Sequence[tuple[Any, Any]]) -> tuple[int, int]:
    fractions = sum(not f.coefficient({v: f.degree(v)}).is_constant() for v, f in chain)
    return prod(f.degree(v) for v, f in chain), fractions


def _root(coefficients: Sequence[NormalForm]) -> NormalForm | None:
    *lower, _ = (c / coefficients[-1] for c in coefficients)
    if len(lower) == 1:
        return -lower[0]
    if len(lower) == 2:
        return (REAL.any_sqrt(lower[1] ** 2 - lower[0] * 4) - lower[1]) / 2
    for scale in [ONE, *map(NormalForm.of, lower[0].variables())]:
        numbers = [c / scale ** (len(lower) - e) for e, c in enumerate(lower)]
        if all(c.is_number() for c in numbers):
            polynomial = QQbar["x"]([*map(to_algebraic, numbers), 1])
            degree = polynomial.degree() * degree_bound(polynomial)
            roots = [root for root, _ in in_pari(degree, polynomial.roots)]
            return scale * algebraic_number(min(roots, key=lambda r: (r.imag() != 0, -r.real())))
    return None

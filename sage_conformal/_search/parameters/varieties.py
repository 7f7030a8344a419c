"""
Varieties in the space of the parameters, and formulas for their generic points.

An irreducible variety is given by its prime ideal, which is called a prime for short. A Gröbner
basis in a lexicographic order gives a triangular system for it, which is solved for one parameter
after another. The remaining parameters stay free. See "Special parameters" in doc/methods.md.
"""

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

#: Up to this product of the degrees, a Gröbner basis takes less time than starting a child process.
_EASY_PRODUCT = 64


class ParameterSpace:
    """
    The affine space of a ``ring`` whose generators are parameters and algebraic numbers.

    Ideals belong to ``sage_ring``, which is over the rationals and has a variable for each
    generator. So every ideal includes the equations of the algebraic numbers.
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
        """Convert a polynomial of the ``sage_ring`` to a normal form."""
        terms = self.sage_ring(polynomial).dict().items()
        built = self.ring.context.from_dict({tuple(map(int, m)): to_flint(c) for m, c in terms})
        return NormalForm.fraction(self.ring, built).trimmed()

    def primes(self, equations: Iterable[fmpq_mpoly]) -> list[Any]:
        """Return the primes of the irreducible components of the zeros of the ``equations``."""
        equations = [*equations, *(e.polynomial for e in self.ring.equations)]
        return minimal_primes(self.sage_ring.ideal([0, *map(self.to_sage, equations)]))

    def equations(self, prime: Any) -> list[NormalForm]:
        """Return generators of a prime over the field of the algebraic numbers."""
        numbers, names = self._numbers, self._parameters
        order = TermOrder("degrevlex", len(names))
        order = order + TermOrder("lex", len(numbers)) if numbers else order
        basis = _groebner_basis_in(prime, [*names, *numbers], order)
        return list(filter(None, map(self.function, basis)))

    def projected(self, prime: Any, target: ParameterSpace) -> Any:
        """Return a prime as an ideal of ``target``, eliminating the numbers which that lacks."""
        names = {g: name for name, g in target._symbols.items()}
        images = [target.sage_ring(names.get(g, 0)) for g in self.ring.generators]
        if foreign := [v for v, f in zip(self.sage_ring.gens(), images, strict=True) if not f]:
            prime = prime.elimination_ideal(foreign)
        return target.sage_ring.ideal([0, *(f(*images) for f in prime.gens())])

    def generic_point(self, prime: Any) -> dict[Variable, NormalForm] | None:
        """
        Solve the equations of a prime for some parameters in terms of the others. Return ``None``
        if that takes more than square roots and algebraic numbers. Among equally simple
        solutions, prefer the one that solves for later parameters.
        """
        numbers, names, systems = self._numbers, self._parameters[::-1], []
        for start in range(len(names)):
            basis = _groebner_basis_in(prime, [*names[start:], *names[:start], *numbers], "lex")
            system = _triangular_system(basis)
            systems.append([pair for pair in system if str(pair[0]) not in numbers])
        points = map(self._back_substituted, sorted(systems, key=_difficulty))
        return next((point for point in points if point is not None), None)

    def _back_substituted(
        self, system: Sequence[tuple[Any, Any]]
    ) -> dict[Variable, NormalForm] | None:
        """Solve a triangular system from its lowest variable up, or return ``None``."""
        point: dict[Any, NormalForm] = {}
        for variable, f in system:
            parts = (f.coefficient({variable: e}) for e in range(f.degree(variable) + 1))
            root = _explicit_root([replacing(point)(self.function(c)) for c in parts])
            if root is None:
                return None
            point[self._symbols[str(variable)]] = root
        return point


def minimal_primes(ideal: Any) -> list[Any]:
    if ideal.is_zero():
        return [ideal]
    return [] if 1 in ideal else list(ideal.minimal_associated_primes())


def _groebner_basis_in(ideal: Any, names: Sequence[str], order: Any) -> Any:
    """Return a Gröbner basis, with the variables in the order of the ``names``."""
    ring = PolynomialRing(QQ, len(names), names, order=order)
    generators = list(map(ring, ideal.gens()))

    def compute() -> list[Any]:
        return list(ring.ideal(generators).groebner_basis())

    is_hard = len(generators) > 1 and prod(max(f.degree(), 1) for f in generators) > _EASY_PRODUCT
    return in_child("a Gröbner basis", compute) if is_hard else compute()


def _triangular_system(basis: Sequence[Any]) -> list[tuple[Any, Any]]:
    """
    Return each dependent variable of a lexicographic basis, with its minimal polynomial over the
    lower variables. The lowest variable comes first.
    """
    lowest = {max(f.variables()): f for f in sorted(basis, reverse=True) if f}
    return sorted(lowest.items(), key=lambda pair: pair[0])


def _difficulty(system: Sequence[tuple[Any, Any]]) -> tuple[int, int]:
    """Return the degree of a triangular system, and how many of its equations need a division."""
    fractions = sum(not f.coefficient({v: f.degree(v)}).is_constant() for v, f in system)
    return prod(f.degree(v) for v, f in system), fractions


def _explicit_root(coefficients: Sequence[NormalForm]) -> NormalForm | None:
    """
    Return one root of the polynomial with these coefficients, the constant term first. Past degree
    2, return ``None`` unless the roots are algebraic numbers, perhaps times one parameter.
    """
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

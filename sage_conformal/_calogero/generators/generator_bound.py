"""
An order past which the invariant polynomial integrals need no new generator, through rank 4.

In rank 3 the angular momentum is a vector, which the group rotates. Klein's list shows that there
are four basic invariants.

In rank 4 the angular momentum is a pair of vectors of equal length. Where I = 0 they are the
squares of two spinors, so a top part of order k is a form of degree 2 k in four variables. Suppose
that the ideal of the generators holds all forms of that degree. Then an invariant is a combination
of the generators and I, and after averaging over the group its coefficients are invariants of lower
order. See "All the generators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpq, nmod_mpoly_ctx
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.scalars import Scalars
from ..._algebra.values.substitution import Substitution
from ..._classification.algebras.ideals import in_singular, quotient_series
from ..._classification.generators.by_order import IntegralsByOrder
from ..._observables.points import Point
from ..._runtime.main_thread import in_main_thread
from .top_values import PRIME, RESIDUES

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: The highest rank for which there is a bound, and the number of generators in each lower rank.
BOUNDED_RANK = 4
_GENERATORS_BY_RANK = {1: 0, 2: 1, 3: 4}

_CONTEXT = nmod_mpoly_ctx.get(("a", "t", "c"), modulus=PRIME)


def generator_bound(model: CalogeroModel, search: IntegralsByOrder) -> int:
    """
    Extend the search until it shows an order past which there is no new generator, and return that.

    The bound holds provided that the search reaches the Hilbert series up to that order.
    """
    if search.generator_bound is None:
        rank, order = model.group.rank, 0
        forms = _SpinorForms(model, search) if rank == BOUNDED_RANK else None
        while search.generator_bound is None:
            search.extend(order := order + max(order // 3, 4))
            if forms is not None:
                search.generator_bound = forms.bound()
            elif len(search.generators) >= _GENERATORS_BY_RANK[rank]:
                search.generator_bound = max((g.order for g in search.generators), default=0)
    return search.generator_bound


class _SpinorPolynomials(Scalars):
    """The scalars whose values are polynomials in a, t and c, modulo the prime."""

    def rational(self, value: fmpq) -> Any:
        return _CONTEXT.constant(int(RESIDUES.rational(value)))

    def root(self, value: Any, index: int) -> Any:
        number = RESIDUES.rational(fmpq(int(value.coefficient(0))))
        return _CONTEXT.constant(int(RESIDUES.root(number, index)))


class _SpinorForms:
    """
    The top parts of the generators at I = 0, as forms in two spinors modulo a prime.

    Reduction modulo a prime can only make their ideal smaller, so the bound holds over the
    rationals too.
    """

    def __init__(self, model: CalogeroModel, search: IntegralsByOrder) -> None:
        self._search, self._ring = search, in_main_thread(_spinor_ring)
        self._forms: list[Any] = []
        scalars, (a, t, c) = _SpinorPolynomials(), _CONTEXT.gens()
        i, number = scalars.sqrt(scalars.rational(fmpq(-1))), Substitution(scalars, _no_variable)
        frame = [list(map(number, vector)) for vector in model.chart.frame()[0]]

        def vector(m: Sequence[Any]) -> list[Any]:
            """Return the vector of a 2 by 2 matrix. Its square is the matrix's determinant."""
            parts = [m[0] + m[3], (m[3] - m[0]) * i, m[1] - m[2], (m[1] + m[2]) * -i]
            return [dot(parts, [e[k] for e in frame]) / 2 for k in model.group.independent]

        # The spinors are (1, a) and (t, s). The momentum is their product, and r = 1.
        s = 1 + t * c
        x, p = vector([a * 0 - 1, -t - a, -c, -s - a * c]), vector([t, t * a, s, s * a])
        given = dict(zip(model.space.variables, [*x, *p], strict=True))
        self._point = Point(model.space, scalars, given, top_only=True)

    def bound(self) -> int | None:
        """
        Add the generators order by order, and return the bound once their forms have no common
        zero. Return ``None`` if the generators found so far do not suffice.
        """
        generators = self._search.generators
        for order in sorted({g.order for g in generators[len(self._forms) :]}):
            new = (g.observable for g in generators if g.order == order)
            self._forms += [self._form(self._point(f), 2 * order) for f in new]
            if (degree := in_singular(self._forms, self._last_degree)) is not None:
                return max(order, degree // 2)
        return None

    def _form(self, value: Any, degree: int) -> Any:
        """Write a polynomial in a, t and c as a form in the spinors, by t c = s - 1."""
        a, t, s = _CONTEXT.gens()
        by_product = _CONTEXT.from_dict({(i, j - k, k): n for (i, j, k), n in value.terms()})
        terms = by_product.compose(a, t, s - 1).terms()
        return self._ring({(*map(int, row), degree - int(sum(row))): int(n) for row, n in terms})

    def _last_degree(self) -> int | None:
        """Return the highest degree in which the ideal lacks a form, or ``None`` if unbounded."""
        series = quotient_series(self._ring.ideal(self._forms), [1] * 4, QQ["t"].gen())
        return int(series.numerator().degree()) if series.denominator().is_constant() else None


def _spinor_ring() -> Any:
    """Return the ring of the forms. PARI tests the prime, so call this in the main thread."""
    return PolynomialRing(GF(PRIME), 4, "s")


def _no_variable(variable: Any) -> Any:
    raise AssertionError("a frame has only numbers")

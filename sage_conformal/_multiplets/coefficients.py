"""Multiplets as binary forms, and the spherical integrals that so(3) builds from them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import comb, factorial, prod
from typing import Any

from flint import fmpq

from .._algebra.normal_form import ONE, NormalForm
from .._algebra.numbers import rational_sqrt
from .._algebra.reading import Reader
from .._algebra.substitution import replacing
from .._algebra.writing import abbreviated
from .._limits import check_limit
from .._observables.decisions import is_angular, is_zero, order
from .._observables.nodes import ANGULAR, SPHERICAL_INTEGRAL, Expanded, Observable, add_observables
from .._spaces.phase_space import PhaseSpace
from ..so3.ladder import ladder
from ..so3.wigner import coupled_states, rotation_weights
from .radial import from_radial_terms, radial_terms

#: The angular functions ``(a, b)`` that stand for ``a + b sqrt(-I)``.
Pair = tuple[Observable, Observable]


class Form:
    """
    The integral ``scale * sum_k c_k p_r^(d-k) / r^k`` of H, of spin ``d/2``.

    Square roots of integers stay in ``scale``, so that the heavy work is rational.
    """

    def __init__(self, coefficients: Sequence[Observable], scale: NormalForm = ONE) -> None:
        self.coefficients = list(coefficients)
        self.scale = scale
        self.space = coefficients[0].space
        self.degree = len(coefficients) - 1
        for coefficient in coefficients:
            coefficient.is_kept = True

    @staticmethod
    def of_integral(integral: Observable, degree: int) -> Form:
        """Decompose an integral of H that has the spin ``degree/2``."""
        terms, zero = radial_terms(integral), integral.space.constant(0)
        return Form([terms.get((degree - k, -k), zero) for k in range(degree + 1)])

    @staticmethod
    def of_leading(leading: Observable, degree: int) -> Form | None:
        """Return the form with the given ``c_0``, if there is one."""
        if not is_angular(leading):
            return None
        space, given = leading.space, [leading.space.casimir, leading]
        casimir, start = space.in_one_chart(
            given, [space.expand(observable) for observable in given]
        )
        *coefficients, remainder = run_recurrence(space, casimir, start, degree)
        return (
            Form.of_functions(space, coefficients) if is_zero(Expanded(space, remainder)) else None
        )

    @staticmethod
    def of_functions(space: PhaseSpace, coefficients: Sequence[NormalForm]) -> Form:
        """These must come from the recurrence, for an angular ``c_0`` on which it closes."""
        return Form([Expanded(space, function).known_to(ANGULAR) for function in coefficients])

    @cached_property
    def integral(self) -> Observable:
        terms = {(self.degree - k, -k): c for k, c in enumerate(self.coefficients)}
        return (from_radial_terms(self.space, terms) * self.scale).known_to(["H"])

    def component(self, k: int) -> Observable:
        """Return f_{s,m} for ``m = k - s``."""
        return self.coefficients[k] * (self.scale / rational_sqrt(comb(self.degree, k)))

    def rate(self, k: int) -> Observable:
        """Return {I, c_k}, from the matrix M."""
        module, c = ladder(self.degree), self.coefficients
        terms = []
        if k < self.degree:
            terms.append(c[k + 1] * (2 * module.raising[k]))
        if k > 0:
            terms.append(c[k - 1] * (self.space.casimir * (-2 * module.lowering[k])))
        return add_observables(self.space, terms)

    def descendant(self) -> Form:
        """Return the form of the bracket of I with this integral."""
        return Form([self.rate(k) for k in range(self.degree + 1)], self.scale)

    def couple(self, other: Form, degree: int) -> Form:
        square, states = coupled_states(self.degree, other.degree, degree)
        left, right = self.coefficients, other.coefficients
        coefficients = [
            add_observables(
                self.space, (left[k] * weight * right[l] for (k, l), weight in state.items())
            )
            for state in states
        ]
        return Form(coefficients, self.scale * other.scale * rational_sqrt(square))

    # The rotated coefficient for m = j - s is norm(j) * eigenfunction(j) / sqrt(-I)^s.

    def norm(self, j: int) -> NormalForm:
        return self.scale * rational_sqrt(fmpq(comb(self.degree, j), 2**self.degree))

    def eigenfunction(self, j: int) -> Pair:
        terms = [
            c * w for c, w in zip(self.coefficients, rotation_weights(self.degree, j), strict=True)
        ]
        parity = self.degree % 2
        variable = -self.space.casimir
        return _horner(terms[parity::2], variable), _horner(terms[1 - parity :: 2], variable)

    def rotated(self, j: int) -> Observable:
        root = self.space.casimir_root
        power = root.sqrt() ** -self.degree if self.degree % 2 else root ** (-self.degree // 2)
        return joined(self.eigenfunction(j)) * power * self.norm(j)

    # Each integral comes as a rational observable and the number that normalises it.

    def linear(self) -> tuple[Observable, NormalForm]:
        spin = self.degree // 2
        weights = [_odd_product(l) * _odd_product(spin - l) for l in range(spin + 1)]
        terms = [
            c * (w * (-1) ** (spin // 2))
            for c, w in zip(self.coefficients[::2], weights, strict=True)
        ]
        integral = _horner(terms, self.space.casimir).known_to(SPHERICAL_INTEGRAL)
        return integral, self.scale / rational_sqrt(factorial(self.degree))

    def linear_by_operator(self) -> tuple[Observable, NormalForm]:
        spin = self.degree // 2
        weight = fmpq((-1) ** (spin // 2) * _odd_product(spin), 4**spin * factorial(self.degree))
        integral = apply_delta(self.coefficients[0], self.degree) * weight
        return integral.known_to(SPHERICAL_INTEGRAL), self.scale / rational_sqrt(
            factorial(self.degree)
        )

    def bilinear(self, j: int) -> tuple[Observable, NormalForm]:
        a, b = self.eigenfunction(j)
        modulus = (a**2 + self.space.casimir * b**2).known_to(SPHERICAL_INTEGRAL)
        return modulus, self.norm(j) ** 2 * (-1) ** self.degree

    def singlet(self) -> tuple[Observable, NormalForm]:
        d, c = self.degree, self.coefficients
        terms = (c[k] * fmpq((-1) ** k, comb(d, k)) * c[d - k] for k in range(d + 1) if d % 2 == 0)
        return add_observables(self.space, terms).known_to(SPHERICAL_INTEGRAL), self.scale**2

    def sum_of_squares(self) -> tuple[Observable, NormalForm]:
        terms = [c**2 * fmpq(1, comb(self.degree, k)) for k, c in enumerate(self.coefficients)]
        return _horner(terms, self.space.casimir).known_to(SPHERICAL_INTEGRAL), self.scale**2

    def blend(self, other: Form, degree: int) -> tuple[Observable, NormalForm]:
        """Return the m = 0 state of the coupled rotated coefficients, freed of sqrt(-I)."""
        square, states = coupled_states(self.degree, other.degree, degree)
        part = (self.degree + other.degree - degree) // 2 % 2
        terms = (
            pair_product(self.eigenfunction(j), other.eigenfunction(l))[part]
            * (weight * comb(self.degree, j) * comb(other.degree, l))
            for (j, l), weight in states[degree // 2].items()
        )
        square /= comb(degree, degree // 2) * 2 ** (self.degree + other.degree)
        integral = add_observables(self.space, terms).known_to(SPHERICAL_INTEGRAL)
        return integral, self.scale * other.scale * rational_sqrt(square)


def read_top_part(space: PhaseSpace, expression: Any) -> tuple[NormalForm, int]:
    """Return a homogeneous polynomial in all the user's momenta, and its degree."""
    variables = (*space.coordinates, *space.momenta, *space.parameters)
    symbol = Reader({v.name: NormalForm.of(v) for v in variables})(expression)
    top, bottom = symbol.parts()
    has_roots = any(g.depth and not space.is_constant(NormalForm.of(g)) for g in top.generators())
    if (
        has_roots
        or not symbol.variables().isdisjoint(space.coordinates)
        or not space.is_constant(bottom)
    ):
        raise ValueError(
            f"the top part {abbreviated(expression)} is not a polynomial in the momenta alone"
        )
    if not space.order_grading.is_homogeneous(symbol):
        raise ValueError(
            f"the top part {abbreviated(expression)} is not homogeneous, so no integral of pure "
            "spin has it"
        )
    degree = int(space.order_grading.degree(symbol))
    check_limit("spin", degree // 2)
    return symbol, degree


def form_with_top_part(space: PhaseSpace, expression: Any) -> Form:
    """Return the integral with this top part: its c_0 is the top part at a radial momentum."""
    if space.radial_index is not None:
        raise ValueError(
            "a top part needs Cartesian momenta; in angles, use multiplet_from_leading"
        )
    symbol, degree = read_top_part(space, expression)
    radius = space.expand(space.radius)
    radial = {
        p: radius.derivative(x) for x, p in zip(space.coordinates, space.momenta, strict=True)
    }
    if not space.is_separated:
        raise ValueError("a top part needs D = x.p; in this system, use multiplet_from_leading")
    form = Form.of_leading(Expanded(space, replacing(radial)(symbol)), degree)
    # With a kinetic term that is not constant, this c_0 may belong to another top part.
    if form is None or (degree and order(form.integral - symbol) >= degree):
        raise ValueError(
            f"no conserved function of pure spin has the top part {abbreviated(expression)}"
        )
    return form


def run_recurrence(
    space: PhaseSpace, casimir: NormalForm, leading: NormalForm, degree: int
) -> list[NormalForm]:
    """Return c_0, ..., c_d, and the remainder that vanishes if they form an integral."""
    found = [leading]
    for _ in range(degree + 1):
        found.append(next_coefficient(space.bracket, casimir, found, degree))
    return found


def next_coefficient(
    bracket: Callable[[NormalForm, NormalForm], NormalForm],
    casimir: NormalForm,
    found: Sequence[NormalForm],
    degree: int,
) -> NormalForm:
    """Continue c_0, ..., c_k by the recurrence. What follows c_d must vanish."""
    module, k = ladder(degree), len(found) - 1
    weight = 1 / module.raising[k] if k < degree else fmpq(1)
    following = bracket(casimir * (weight / 2), found[k])
    return following + found[k - 1] * (casimir * (weight * module.lowering[k])) if k else following


def apply_delta(observable: Observable, degree: int) -> Observable:
    """Apply the product over ``0 < m <= s`` of ``{I, {I, .}} + 16 m^2 I``."""
    casimir = observable.space.casimir.expanded()
    result: Observable = observable.expanded()
    for doubled in range(degree, 0, -2):
        result = casimir.bracket(casimir.bracket(result)) + result * (casimir * (4 * doubled**2))
    return result


def pair_product(left: Pair, right: Pair) -> Pair:
    (a, b), (c, d) = left, right
    return a * c - a.space.casimir * (b * d), a * d + b * c


def joined(pair: Pair) -> Observable:
    return pair[0] + pair[0].space.casimir_root * pair[1]


def _horner(terms: Sequence[Observable], variable: Observable) -> Observable:
    """Return the polynomial in ``variable`` with these coefficients, highest first."""
    result = variable.space.constant(0)
    for term in terms:
        result = result * variable + term
    return result


def _odd_product(count: int) -> int:
    """Return ``(2 count - 1)!!``."""
    return prod(range(1, 2 * count, 2))

"""
Observables as sums of angular functions times powers of r and p_r.

The separation follows the graph. Sums, products and brackets of separated functions are separated
by the rules for polynomials, with {p_r, r} = 1. A leaf is split by collecting powers if its chart
has r and p_r as variables. Otherwise its coefficients come from its tower, the repeated brackets
with K. See "Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import comb
from typing import Any

from flint import fmpq

from .._algebra.forms.grading import Grading
from .._algebra.forms.numbers import rational_sqrt
from .._observables.decisions import is_zero
from .._observables.degrees import spin
from .._observables.facts import ANGULAR
from .._observables.interpreter import Interpreter
from .._observables.nodes import Bracket, Expanded, Observable, Power, add_observables
from .._observables.radius_elimination import tower_coefficient
from .._observables.space import Space
from .._spaces.core.phase_space import PhaseSpace, space_of

#: The angular coefficient of ``p_r^a r^b``, by ``(a, b)``.
RadialTerms = dict[tuple[int, int], Observable]
#: The coefficients of a function are expanded at once if its number of terms, times the number of
#: terms of I, is at most this.
_SEPARATED_AT_ONCE = 200


def radial_function(space: PhaseSpace, two_s: int, k: int) -> Observable:
    """Return R_{s,m} = sqrt(binomial(2s, k)) p_r^(2s - k) / r^k, for m = k - s."""
    return space.radial_momentum ** (two_s - k) * space.radius**-k * rational_sqrt(comb(two_s, k))


def spin_operator(component: str, observable: Observable) -> Observable:
    """Apply S_+, S_- or S_z. They use dF/dp_r = {F, r} and dF/dr = -{F, p_r}."""
    space = space_of(observable)
    r, p_r = space.radius, space.radial_momentum
    if component == "+":
        return observable.bracket(r) / r
    if component == "-":
        return observable.bracket(p_r) * (p_r * r**2)
    return (r * observable.bracket(p_r) - p_r * observable.bracket(r)) / 2


def spin_components(observable: Observable) -> dict[Fraction, Observable]:
    """Return the nonzero parts of definite conformal spin."""
    if isinstance(observable, Expanded):
        parts = _parts_by_spin(observable)
    else:
        groups: dict[Fraction, RadialTerms] = defaultdict(dict)
        for (a, b), coefficient in radial_terms(observable).items():
            groups[Fraction(a - b, 2)][a, b] = coefficient
        parts = {s: from_radial_terms(space_of(observable), terms) for s, terms in groups.items()}
    return {
        s: part.with_facts(observable.commutes & {"H"})
        for s, part in parts.items()
        if not is_zero(part)
    }


def radial_terms(observable: Observable) -> RadialTerms:
    """Return the angular coefficient of each ``p_r^a r^b``. Some coefficients may be zero."""
    return _Separation()(observable)


def from_radial_terms(space: PhaseSpace, terms: RadialTerms) -> Observable:
    r, p_r = radius_and_momentum(space, terms.values())
    return add_observables(space, (c * (p_r**a * r**b) for (a, b), c in terms.items()))


def radius_and_momentum(
    space: PhaseSpace, coefficients: Iterable[Observable], defers: bool = False
) -> tuple[Observable, Observable]:
    """
    Return r and p_r, in the form in which to multiply them by these coefficients.

    If r contains a root and some coefficient is not expanded, or if ``defers`` is set, then r is
    deferred and p_r is D/r, so that the radius can cancel before anything is expanded.
    """
    r, are_written = space.radius, all(isinstance(c, Expanded) for c in coefficients)
    if defers or (r.normal_form().roots() and not are_written):
        return (r := r.deferred()), space.dilatation / r
    return r, space.radial_momentum


def _sum_by_exponents(
    space: Space, pairs: Iterable[tuple[tuple[int, int], Observable]]
) -> RadialTerms:
    groups = defaultdict(list)
    for exponents, coefficient in pairs:
        groups[exponents].append(coefficient)
    return {exponents: add_observables(space, group) for exponents, group in groups.items()}


class _Separation(Interpreter):
    """Gives each node its :data:`RadialTerms`."""

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if node.commutes >= ANGULAR else node.operands

    def visit(self, node: Observable) -> RadialTerms:
        return {(0, 0): node} if node.commutes >= ANGULAR else super().visit(node)

    def leaf(self, node: Any) -> RadialTerms:
        space, terms = space_of(node), {}
        if (separated := _by_collecting(node)) is not None:
            return separated
        for part_spin, part in _parts_by_spin(node).items():
            tower, radius = _boost_tower(part, part_spin), _radius_for(part)
            if part_spin.denominator > 2:
                raise ValueError(f"the conformal spin {part_spin} is not a multiple of 1/2")
            two_s = int(2 * part_spin)
            for a in range(len(tower)):
                coefficient = tower_coefficient(tower[a:], two_s, a, radius, space.dilatation)
                terms[a, a - two_s] = coefficient
        return terms

    def sum(self, node: Observable, values: list[RadialTerms]) -> RadialTerms:
        return _sum_by_exponents(node.space, (pair for terms in values for pair in terms.items()))

    def product(self, node: Observable, values: list[RadialTerms]) -> RadialTerms:
        left, right = (terms.items() for terms in values)
        return _sum_by_exponents(
            node.space, (((a + c, b + d), f * g) for (a, b), f in left for (c, d), g in right)
        )

    def power(self, node: Power, base: RadialTerms) -> RadialTerms:
        if node.exponent < 0:
            return self.leaf(node.expanded())
        result = base
        for _ in range(node.exponent - 1):
            result = self.product(node, [result, base])
        return result

    def sqrt(self, node: Observable, radicand: RadialTerms) -> RadialTerms:
        return self.leaf(node.expanded())

    def bracket(self, node: Bracket, values: list[RadialTerms]) -> RadialTerms:
        pairs = []
        for (a, b), f in values[0].items():
            for (c, d), g in values[1].items():
                pairs.append(((a + c, b + d), f.bracket(g)))
                if a * d != b * c:
                    pairs.append(((a + c - 1, b + d - 1), f * g * (a * d - b * c)))
        return _sum_by_exponents(node.space, pairs)


def _by_collecting(leaf: Expanded) -> RadialTerms | None:
    """
    Separate a leaf by collecting its powers of r and p_r.

    Return ``None`` unless the leaf is a Laurent polynomial in r and p_r, in a chart that has them
    as variables.
    """
    space = space_of(leaf)
    radial = [observable.normal_form() for observable in (space.radial_momentum, space.radius)]
    if not space.atlas.has_radial_variables(leaf.expansion):
        return None
    (p_r,), (r,) = (f.variables() for f in radial)
    gradings = Grading({p_r: 1}), Grading({r: 1})
    shift = int(max(map(gradings[1].denominator_degree, leaf.expansion.summands()), default=0))
    terms = {}
    for monomial, coefficient in (leaf.expansion * radial[1] ** shift).collect(
        {p_r, r}.__contains__
    ):
        if coefficient.variables() & {p_r, r}:
            return None
        a, b = (int(grading.degree(monomial)) for grading in gradings)
        terms[a, b - shift] = Expanded(space, coefficient).with_facts(ANGULAR)
    return terms


def _parts_by_spin(leaf: Expanded) -> dict[Fraction, Observable]:
    """Split an expanded observable by conformal spin."""
    if (whole := spin(leaf)) is not None:
        return {whole: leaf}
    functions = space_of(leaf).atlas.spin_grading.parts(leaf.expansion) or {0: leaf.expansion}
    parts = [Expanded(leaf.space, function) for function in functions.values()]
    parts = [part for part in parts if not is_zero(part)]
    found: dict[Any, Observable] = {spin(part): part for part in parts}
    if None in found or len(found) < len(parts):
        raise ValueError("the function is not a finite sum of parts of definite conformal spin")
    return found


def _boost_tower(observable: Observable, own_spin: Fraction) -> list[Observable]:
    """Return the tower of a function F: the nonzero ``t_j = r^j (d/dp_r)^j F / j!``."""
    tower, space = [observable], space_of(observable)
    grading = space.atlas.order_grading
    most = max(
        (grading.degree(f.parts()[0]) for f, _ in observable.normal_form().summands()), default=0
    )
    while not is_zero(following := tower[-1].bracket(space.boost)):
        if len(tower) > max(most, 2 * own_spin):
            raise ValueError("the function is not a polynomial in the radial momentum")
        tower.append(following * fmpq(1, len(tower)))
    return tower


def _radius_for(observable: Observable) -> Observable:
    """
    Return r for the coefficients of an observable. Unless they are sure to be short, r is
    deferred, and so is their expansion.
    """
    space = space_of(observable)
    length = len(observable.normal_form())
    if isinstance(space.casimir, Expanded):
        length *= len(space.casimir.expansion)
    return space.radius if length <= _SEPARATED_AT_ONCE else space.radius.deferred()

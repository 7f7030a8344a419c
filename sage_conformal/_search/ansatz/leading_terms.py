"""
Trial functions for the leading coefficient c_0 of an integral, and their description in words.

The coefficient c_0 is an angular function. It is sought as a polynomial of degree m in the angular
momenta and the internal variables. A term of degree j has the denominator of I, the product of its
walls, to the power floor((m - j)/2). The degree of its numerator exceeds that of the denominator by
about 2s, plus the extra degree that the user asks for. See the end of "The search for integrals" in
doc/methods.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import prod

from ..._algebra.forms.domain import factors
from ..._algebra.forms.monomials import monomials
from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._algebra.forms.symbols import Cosine, Exponential, Root, Sine, Symbol, Unknown, Variable
from ..._algebra.forms.writing import abbreviated, to_symbolic
from ..._algebra.kernel.guarded import polynomial_factors
from ..._observables.degrees import spin
from ..._observables.nodes import Expanded
from ..._spaces.core.phase_space import PhaseSpace


def leading_terms(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    """
    Return trial functions for the c_0 of an integral of spin ``two_s/2``, and their description.
    The ``order`` is that of c_0, and ``extra`` is added to the degree of the numerators.
    """
    chart = space.chart
    if chart.radial_variables:  # the other coordinates are angles
        return _terms_in_angles(space, two_s, order, extra)
    if len(chart.scaled_pairs) == len(chart.coordinates):  # all the coordinates are lengths
        return _terms_in_unit_vector(space, two_s, order, extra)
    return _rescaled_terms(space, two_s, order, extra)


def _angular_denominator(space: PhaseSpace, function: NormalForm) -> NormalForm:
    """Return the denominator of a function, without the factors that are constant on a sphere."""
    boost, kept = space.boost.in_coordinates(), ONE
    for polynomial, exponent in polynomial_factors(function.denominator)[1]:
        factor = NormalForm.fraction(function.ring, polynomial)
        if not space.is_constant(factor) and not space.is_constant(factor / boost):
            kept *= factor ** int(exponent)
    return kept


def _terms_in_unit_vector(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    """Return the terms as polynomials in the angular momenta and x/r, over powers of the walls."""
    casimir, radius = space.casimir.in_coordinates(), space.radius.in_coordinates()
    x = [NormalForm.of(v) for v in space.variables if v in space.chart.coordinates]
    velocities = [
        space.atlas.bracket(space.hamiltonian.in_coordinates(), position) for position in x
    ]
    generators = [
        a * w - b * v for (a, v), (b, w) in combinations(zip(x, velocities, strict=True), 2)
    ]
    generators += map(NormalForm.of, space.chart.internal_variables)
    walls = _angular_denominator(space, casimir) if order >= 2 else ONE
    wall_degree = -int(space.atlas.spin_grading.degree(walls))
    has_radius = any(
        isinstance(g, Root)
        for f in (casimir, *space.structure.table.values())
        for g in f.generators()
    )

    def terms() -> Iterator[NormalForm]:
        for j in range(order + 1):
            power = (order - j) // 2
            top = two_s + power * wall_degree + extra + (order - j) * has_radius
            degrees = (top - 1, top) if has_radius or extra else (top,)
            for size, monomial in ((d, f) for d in degrees for f in monomials(generators, j)):
                scale = monomial * radius ** (power * wall_degree - size) / walls**power
                yield from (numerator * scale for numerator in monomials(x, size))

    names = ["the angular momenta", *(v.name for v in space.chart.internal_variables)]
    return terms(), _description(order, names, ["the unit vector"], walls)


def _terms_in_angles(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    """Return the terms as polynomials in the angular momenta and in functions of the angles."""
    casimir = space.casimir.normal_form().trimmed()
    coordinates = [v for v in space.chart.coordinates if v not in space.chart.radial_variables]
    momenta = [p for p in space.chart.momenta if p not in space.chart.radial_variables]
    generators = [NormalForm.of(v) for v in (*momenta, *space.chart.internal_variables)]
    kinetic = _angular_denominator(space, space.atlas.order_grading.top(casimir))
    walls = _angular_denominator(space, casimir)
    roots = [
        (NormalForm.of(g), g.index) for g in casimir.roots() if not space.is_constant(g.radicand)
    ]
    applied = [g for g in casimir.ring.applied if not space.is_constant(NormalForm.of(g))]
    unknowns = [NormalForm.of(g) for g in applied if isinstance(g, Unknown)]
    # A numerator is a product of powers of these: the cosines and exponentials that occur in I,
    # and for each remaining coordinate either the coordinate itself or its cosine.
    bases: list[Symbol] = [
        g for g in applied if isinstance(g, (Cosine, Exponential)) and g.variables & {*coordinates}
    ]
    for v in coordinates:
        if not any(v in base.variables for base in bases):
            is_bare = v in casimir.variables() and not any(v in g.variables for g in applied)
            is_bare |= bool(space.chart.spin_weights.get(v))
            bases.append(v if is_bare else Cosine(v, 1))
    bases.sort(key=lambda base: min(map(coordinates.index, base.variables & {*coordinates})))

    def numerators(denominator: NormalForm, j: int) -> Iterator[NormalForm]:
        """Return the numerators for the terms of degree ``j`` in the momenta."""
        choices = [[root**e for e in range(index)] for root, index in roots]
        choices += [[ONE, *unknowns]] if j < order - 1 else []
        for base in bases:
            level, is_angle = getattr(base, "level", 1), not isinstance(base, Variable)
            in_denominator = int(
                denominator.numerator.degrees()[denominator.ring.position[base]]
                if base in denominator.ring.position
                else 0
            )
            top = (
                in_denominator
                + extra
                + level * (two_s + j * (len(coordinates) > 1))
                + 2 * j * (not is_angle)
            )
            lowest = in_denominator - top if isinstance(base, Exponential) else 0
            powers = [NormalForm.of(base) ** e for e in range(lowest, top + 1)]
            if isinstance(base, Cosine):
                powers += [power * NormalForm.of(Sine(base.angle, level)) for power in powers[:-1]]
            choices.append(powers)
        return (prod(choice, start=ONE) for choice in product(*choices))

    def terms() -> Iterator[NormalForm]:
        for j in range(order + 1):
            denominator = kinetic ** ((j + 1) // 2) * walls ** ((order - j) // 2)
            for monomial in monomials(generators, j):
                yield from (
                    numerator * monomial / denominator for numerator in numerators(denominator, j)
                )

    names = [v.name for v in (*momenta, *space.chart.internal_variables)]
    sines = (Sine(base.angle, base.level) for base in bases if isinstance(base, Cosine))
    functions = [*map(NormalForm.of, (*bases, *sines)), *(root for root, _ in roots), *unknowns]
    shown = [abbreviated(to_symbolic(f)) for f in functions]
    return terms(), _description(order, names, shown, walls if order > 1 else kinetic)


def _description(
    order: int, variables: Sequence[str], functions: Sequence[str], denominator: NormalForm
) -> str:
    """Describe polynomials in the ``variables``, whose coefficients hold the ``functions``."""
    text = f"a polynomial of degree at most {order} in {', '.join(variables)}"
    if functions:
        text += f", whose coefficients are polynomials of low degree in {', '.join(functions)}"
    if denominator != 1:
        walls = prod((f for f, _ in factors(denominator) if not f.is_number()), start=ONE)
        text += f" over powers of {abbreviated(to_symbolic(walls))}"
    return text


def _rescaled_terms(
    space: PhaseSpace, two_s: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    """
    Return the terms for a chart with neither angles nor a unit vector. All the coordinates are
    treated as angles, and a term that has a spin is scaled to spin 0 by a power of r.
    """
    radius = space.radius.normal_form()
    terms, description = _terms_in_angles(space, two_s, order, extra)
    if not radius.variables().isdisjoint(space.chart.momenta):
        return (term for term in terms if spin(Expanded(space, term)) in (None, 0)), description

    def scaled() -> Iterator[NormalForm]:
        for term in terms:
            if (found := spin(Expanded(space, term))) is None:
                yield term * radius**-two_s
            elif found.denominator <= 2:
                yield term * radius ** int(2 * found)

    return scaled(), f"{description}, times a power of r"

"""The leading coefficients among which a search looks, and their description."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import prod

from .._algebra.monomials import exponents_of_weight
from .._algebra.normal_form import ONE, NormalForm
from .._algebra.symbols import Cosine, Root, Sine
from .._spaces.phase_space import PhaseSpace


def ansatz_terms(
    space: PhaseSpace, degree: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    """The c_0 of spin ``degree/2`` has this ``order``, and numerators of ``extra`` degree."""
    build = {"cartesian": _cartesian_ansatz, "spherical": _angular_ansatz}[space.chart.kind]
    return build(space, degree, order, extra)


def _monomials(functions: Sequence[NormalForm], degree: int) -> Iterator[NormalForm]:
    for row in exponents_of_weight([1] * len(functions), degree) if degree >= 0 else ():
        yield prod((f**e for f, e in zip(functions, row, strict=True) if e), start=ONE)


def _denominator(space: PhaseSpace, function: NormalForm) -> NormalForm:
    """Return the denominator without the factors that are constant on the sphere."""
    boost, kept = space.boost.in_coordinates(), ONE
    for polynomial, exponent in function.denominator.factor()[1]:
        factor = NormalForm.fraction(function.ring, polynomial)
        if not space.is_constant(factor) and not space.is_constant(factor / boost):
            kept *= factor ** int(exponent)
    return kept


def _cartesian_ansatz(
    space: PhaseSpace, degree: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    casimir, radius = space.casimir.in_coordinates(), space.radius.in_coordinates()
    x = [NormalForm.of(v) for v in space.variables if v in space.chart.coordinates]
    velocities = [
        space.atlas.bracket(space.hamiltonian.in_coordinates(), position) for position in x
    ]
    generators = [
        a * w - b * v for (a, v), (b, w) in combinations(zip(x, velocities, strict=True), 2)
    ]
    generators += map(NormalForm.of, space.chart.internal_variables)
    walls = _denominator(space, casimir) if order >= 2 else ONE
    wall_degree = -int(space.atlas.spin_grading.degree(walls))
    has_radius = any(
        isinstance(g, Root)
        for f in (casimir, *space.structure.table.values())
        for g in f.generators()
    )

    def terms() -> Iterator[NormalForm]:
        for j in range(order + 1):
            power = (order - j) // 2
            top = degree + power * wall_degree + extra + (order - j) * has_radius
            degrees = (top - 1, top) if has_radius or extra else (top,)
            for size, monomial in product(degrees, list(_monomials(generators, j))):
                scale = monomial * radius ** (power * wall_degree - size) / walls**power
                yield from (numerator * scale for numerator in _monomials(x, size))

    surplus = f" + {extra}" * bool(extra) + f" + ({order} - j)" * has_radius
    return terms(), (
        f"a polynomial of degree at most {order} in the angular momenta, where a term of degree j "
        f"has a polynomial in x/r of degree {degree} + {wall_degree} k{surplus} over the k-th "
        "power "
        f"of the potential's denominator, k = floor(({order} - j)/2)"
    )


def _angular_ansatz(
    space: PhaseSpace, degree: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    casimir = space.casimir.normal_form().trimmed()
    coordinates = space.chart.angular_coordinates
    momenta = [p for p in space.chart.momenta if p not in space.chart.radial_variables]
    generators = [NormalForm.of(v) for v in (*momenta, *space.chart.internal_variables)]
    kinetic = _denominator(space, space.atlas.order_grading.top(casimir))
    walls = _denominator(space, casimir)
    roots = [
        NormalForm.of(g)
        for g in casimir.generators()
        if isinstance(g, Root) and not space.is_constant(g.radicand)
    ]

    def numerators(denominator: NormalForm, j: int) -> Iterator[NormalForm]:
        factors = [[ONE, root] for root in roots]
        for v in coordinates:
            level = space.angle_levels.get(v)
            is_angle = level is not None or v not in casimir.variables()
            base = Cosine(v, level or 1) if is_angle else v
            used = (
                denominator.numerator.degrees()[denominator.ring.position[base]]
                if base in denominator.ring.position
                else 0
            )
            top = (
                int(used)
                + extra
                + (level or 1) * (degree + j * (len(coordinates) > 1))
                + 2 * j * (not is_angle)
            )
            powers = [NormalForm.of(base) ** e for e in range(top + 1)]
            factors.append(
                powers
                + [power * NormalForm.of(Sine(v, level or 1)) for power in powers[:-1] if is_angle]
            )
        return (prod(choice, start=ONE) for choice in product(*factors))

    def terms() -> Iterator[NormalForm]:
        for j in range(order + 1):
            denominator = kinetic ** ((j + 1) // 2) * walls ** ((order - j) // 2)
            for monomial in _monomials(generators, j):
                yield from (
                    numerator * monomial / denominator for numerator in numerators(denominator, j)
                )

    return terms(), (
        f"a polynomial of degree at most {order} in the angular momenta, where a term of degree j "
        "is over "
        f"the kinetic denominator to the power ceil(j/2) and the whole denominator to the power "
        f"floor(({order} - j)/2), and its numerator's degree in each angle exceeds theirs by at "
        "most "
        f"{degree + extra}{' + j' * (len(coordinates) > 1)} (2 j more for an algebraic coordinate)"
    )

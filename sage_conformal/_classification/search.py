"""The search for integrals that are polynomial in the momenta."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, product
from math import prod
from random import Random

from .._algebra.branches import relations_among
from .._algebra.linear import common_denominator
from .._algebra.monomials import exponents_of_weight
from .._algebra.normal_form import ONE, NormalForm, total
from .._algebra.scalars import Exact
from .._algebra.substitution import replacing
from .._algebra.symbols import Cosine, Root, Sine, Variable
from .._limits import TooLargeError
from .._multiplets.coefficients import Form, run_recurrence
from .._progress import progress
from .._spaces.phase_space import PhaseSpace

#: Unknown coefficients past which a search would take hours.
_MOST_UNKNOWNS = 20_000


def default_order(space: PhaseSpace, degree: int) -> int:
    """Return the order of the simplest integrals that the known systems have at this spin."""
    has_one_angle = space.radial_index is not None and len(space.coordinates) == 2
    return degree + 2 * (degree == 0 or has_one_angle)


def find_forms(space: PhaseSpace, degree: int, order: int, extra: int) -> tuple[list[Form], str]:
    """
    Return a basis of the integrals of spin ``degree/2`` within an ansatz, and that ansatz.

    The unknown is the leading coefficient c_0, and the equation is that its recurrence closes.
    """
    build = _cartesian_ansatz if space.radial_index is None else _angular_ansatz
    terms, shape = build(space, degree, order - degree, extra)
    ansatz: list[NormalForm] = []
    for term in terms:
        ansatz.append(term)
        if len(ansatz) > _MOST_UNKNOWNS:
            raise TooLargeError(
                f"the ansatz has more than {_MOST_UNKNOWNS:,} unknowns; lower the order or the spin"
            )

    solve = partial(relations_among, domain=space.domain, parameters=space.parameters)
    dependent = {max(relation) for relation in solve(ansatz)}
    ansatz = [term for i, term in enumerate(ansatz) if i not in dependent]
    recurrence = partial(run_recurrence, space, space.in_coordinates(space.casimir), degree=degree)
    remainders = [recurrence(term)[-1] for term in progress(ansatz, "trying the ansatz")]
    if not space.is_separated:  # the ansatz need not be angular, so that is a further equation
        tag = NormalForm.of(Variable("condition", internal=True))
        for generator in map(space.expand, (space.dilatation, space.boost)):
            pairs = zip(remainders, ansatz, strict=True)
            remainders = [f * tag + space.bracket(generator, term) for f, term in pairs]

    # Special values of the parameters can only add solutions, so they bound the search.
    random = Random(0)
    specialise = replacing(
        {v: NormalForm.of(random.randrange(100, 1000) ** 2) for v in space.parameters},
        Exact(space.domain.sqrt),
    )
    bound = relations_among([specialise(remainder) for remainder in remainders], space.domain)
    support = sorted({i for relation in bound for i in relation})
    relations = solve([remainders[i] for i in support])
    if len(relations) < len(bound):
        support, relations = list(range(len(ansatz))), solve(remainders)

    forms = []
    for relation in relations:
        leading = total(ansatz[support[i]] * weight for i, weight in relation.items())
        leading *= common_denominator(list(relation.values()))
        forms.append(Form.of_functions(space, recurrence(leading)[:-1]))
    return forms, f"the coefficient of p_r^{degree} is {shape} ({len(ansatz)} unknowns)"


def _monomials(functions: Sequence[NormalForm], degree: int) -> Iterator[NormalForm]:
    for row in exponents_of_weight([1] * len(functions), degree) if degree >= 0 else ():
        yield prod((f**e for f, e in zip(functions, row, strict=True) if e), start=ONE)


def _denominator(space: PhaseSpace, function: NormalForm) -> NormalForm:
    """Return the denominator without the factors that are constant on the sphere."""
    boost, kept = space.in_coordinates(space.boost), ONE
    for polynomial, exponent in function.denominator.factor()[1]:
        factor = NormalForm.fraction(function.ring, polynomial)
        if not space.is_constant(factor) and not space.is_constant(factor / boost):
            kept *= factor ** int(exponent)
    return kept


def _cartesian_ansatz(
    space: PhaseSpace, degree: int, order: int, extra: int
) -> tuple[Iterator[NormalForm], str]:
    casimir, radius = space.in_coordinates(space.casimir), space.in_coordinates(space.radius)
    x = [NormalForm.of(v) for v in space.variables if v in space.coordinates]
    velocities = [
        space.bracket(space.in_coordinates(space.hamiltonian), position) for position in x
    ]
    generators = [
        a * w - b * v for (a, v), (b, w) in combinations(zip(x, velocities, strict=True), 2)
    ]
    generators += map(NormalForm.of, space.internal_variables)
    walls = _denominator(space, casimir)
    wall_degree = -int(space.spin_grading.degree(walls))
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
    assert space.radial_index is not None
    casimir = space.expand(space.casimir).trimmed()
    coordinates, momenta = (
        [v for i, v in enumerate(group) if i != space.radial_index]
        for group in (space.coordinates, space.momenta)
    )
    generators = [NormalForm.of(v) for v in (*momenta, *space.internal_variables)]
    kinetic = _denominator(space, space.order_grading.top(casimir))
    walls = _denominator(space, casimir)
    roots = [
        NormalForm.of(g)
        for g in casimir.generators()
        if isinstance(g, Root) and not space.is_constant(g.radicand)
    ]

    def numerators(denominator: NormalForm, j: int) -> Iterator[NormalForm]:
        factors = [[ONE, root] for root in roots]
        for v in coordinates:
            level = casimir.ring.levels.get(v)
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

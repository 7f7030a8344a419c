"""
The orbit chart, in which the integrals of a Calogero model are polynomials.

Let U_i be the basic invariants of the reflection group other than x.x, of degrees d_i. The angular
coordinates are their values on the unit sphere, u_i = U_i / r^(d_i). With A = sum g_a a/(a.x) over
the mirrors, the momentum is p = i A + i sum Q_i grad(u_i) + a radial part. Then {Q_i, u_j} = -i
delta_ij, and with gamma = sum g_a the Casimir has rational coefficients:

    I = gamma^2 - sum (grad U_i . grad U_j - d_i d_j u_i u_j) Q_i Q_j
                - 2 sum (A . grad U_i - d_i u_i gamma) Q_i

The products grad U_i . grad U_j and A . grad U_i are invariant polynomials of known degree, so they
are interpolated from exact values at sample points. See "The orbit chart" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, partial
from itertools import combinations_with_replacement
from math import inf
from typing import Any

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.monomials import count_by_weight
from ..._algebra.forms.normal_form import ONE, NormalForm, total, unify
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.poisson import PoissonStructure
from ..._algebra.forms.symbols import Root, Variable
from ..._algebra.kernel.differentiation import Jet, add_up, dot
from ..._algebra.kernel.matrices import solve
from ..._algebra.kernel.products import TERM_BYTES
from ..._algebra.values.scalars import Exact, Scalars
from ..._algebra.values.substitution import Substitution
from ..._reflection.group import Group
from ..._reflection.interpolation import Interpolation, substitute
from ..._runtime.deadlines import checked
from ..._runtime.limits import check_memory
from ..._runtime.progress import progress

RADIUS = Variable("r", is_auxiliary=True)
RADIAL_MOMENTUM = Variable("p_r", is_auxiliary=True)

#: ``("metric", i, j)`` stands for grad U_i . grad U_j, and ``("gauge", orbit, i)`` for A . grad U_i
#: with unit coupling on one orbit of mirrors.
CoefficientKey = tuple[str, int, int]


class InvariantGeometry:
    """The part of the chart that depends on the group alone."""

    def __init__(self, group: Group) -> None:
        self.group = group
        self.coordinates = [Variable(f"u{i}", is_auxiliary=True) for i in range(1, group.rank)]
        self.momenta = [Variable(f"Q{i}", is_auxiliary=True) for i in range(1, group.rank)]
        pairs = list(zip(self.momenta, self.coordinates, strict=True))
        table = dict.fromkeys(pairs, -IMAGINARY_UNIT)
        self.structure = PoissonStructure({**table, (RADIAL_MOMENTUM, RADIUS): ONE})
        self.real_structure = PoissonStructure(dict.fromkeys(pairs, ONE))
        self.interpolation = Interpolation(group, group.chart_invariants)
        self.standard_interpolation = Interpolation(group, group.standard_invariants)
        #: The basic invariants on the unit sphere.
        self.on_sphere = unify([ONE, *map(NormalForm.of, self.coordinates)])
        #: The grading in which Q_i has the degree d_i. The coefficient of a monomial in the Q_i is
        #: an invariant whose degree in x follows from the monomial's degree in this grading.
        self.filtration = Grading(dict(zip(self.momenta, group.degrees[1:], strict=True)))
        self._solved: dict[int, list[NormalForm]] = {}
        self.laplacian, self._sample_laplacians = cache(self._laplacian), cache(self._laplacians_at)
        self.sample_gradients = cache(
            lambda index: self.gradients(
                self.interpolation.sample(index), self.interpolation.scalars
            )
        )

    def gradients(self, x: Sequence[Any], scalars: Scalars) -> tuple[list[Any], list[list[Any]]]:
        """Return the U_i, and their derivatives by the independent coordinates."""
        group = self.group
        jets = group.embed(Jet.variables([x[i] for i in group.independent]), scalars)
        invariants = group.chart_invariants(jets, scalars)[1:]
        return [jet.value for jet in invariants], [list(jet.partials) for jet in invariants]

    def _gauge_slopes(
        self, orbit: int, x: Sequence[Any], slopes: list[list[Any]], scalars: Scalars
    ) -> list[Any]:
        """Return A . grad U_i for unit coupling on one orbit."""
        field = self.group.reciprocals(orbit, x, scalars)
        return [dot([field[i] for i in self.group.independent], row) for row in slopes]

    @cached_property
    def coefficients(self) -> dict[CoefficientKey, NormalForm]:
        """grad U_i . grad U_j, and A . grad U_i for each orbit, on the unit sphere."""
        return self.coefficients_up_to(inf)

    def coefficients_up_to(self, bound: float) -> dict[CoefficientKey, NormalForm]:
        """Return the :attr:`coefficients` whose degree in x is at most ``bound``."""
        group, scalars = self.group, self.interpolation.scalars
        degrees, wanted = group.degrees[1:], defaultdict(list)
        for i, j in combinations_with_replacement(range(len(degrees)), 2):
            wanted[degrees[i] + degrees[j] - 2].append(("metric", i, j))
        for orbit in range(len(group.orbits)):
            for i, degree in enumerate(degrees):
                wanted[degree - 2].append(("gauge", orbit, i))

        @cache
        def sample(index: int) -> dict[str, list[list[Any]]]:
            x, slopes = self.interpolation.sample(index), self.sample_gradients(index)[1]
            raised = [group.raised(row, scalars) for row in slopes]
            return {
                "metric": [[dot(a, b) for b in raised] for a in slopes],
                "gauge": [
                    self._gauge_slopes(orbit, x, slopes, scalars)
                    for orbit in range(len(group.orbits))
                ],
            }

        def values(degree: int, index: int) -> list[Any]:
            return [sample(index)[kind][i][j] for kind, i, j in wanted[degree]]

        chosen = [degree for degree in sorted(wanted, reverse=True) if degree <= bound]
        for degree in progress([d for d in chosen if d not in self._solved], "building the chart"):
            solved = self.interpolation.solve(degree, partial(values, degree))
            self._solved[degree] = [substitute(c, self.on_sphere) for c in solved]
        return {key: f for d in chosen for key, f in zip(wanted[d], self._solved[d], strict=True)}

    def _laplacian(self, index: int) -> NormalForm:
        """Return the Laplacian of U_i, restricted to the unit sphere."""
        (coefficients,) = self.interpolation.solve(
            self.group.degrees[index + 1] - 2, lambda k: [self._sample_laplacians(k)[index]]
        )
        return substitute(coefficients, self.on_sphere)

    def _laplacians_at(self, sample: int) -> list[Any]:
        """
        Return the Laplacians of all the U_i at a sample point.

        Each is the sum of the second derivatives along the projections of the coordinate axes on
        the span of the roots.
        """
        group, scalars, terms = self.group, self.interpolation.scalars, []
        for column in checked(zip(*group.basis, strict=True)):
            axis = group.embed(group.raised(list(map(scalars.rational, column)), scalars), scalars)
            pairs = zip(self.interpolation.sample(sample), axis, strict=True)
            line = [Jet(Jet(x, [v], 1), [Jet(v, [v * 0], 1)], 2) for x, v in pairs]
            terms.append([U.partials[0] for U in group.chart_invariants(line, scalars)[1:]])
        return [add_up(row).partials[0] for row in zip(*terms, strict=True)]

    @cached_property
    def gauge_components(self) -> list[list[NormalForm]]:
        """
        The components of the tangential part of A in the basis of the grad(u_i).

        There is a row for each u_i, and a column for unit coupling on each orbit of mirrors.
        """
        group, degrees = self.group, self.group.degrees[1:]
        mirrors = group.mirror_counts
        terms = sum(count_by_weight(degrees, 2 * sum(mirrors)))  # of the discriminant
        check_memory("the derivative by a coupling", terms**2, TERM_BYTES)
        eulers = list(enumerate(u * d for u, d in zip(self.on_sphere[1:], degrees, strict=True)))
        known = self.coefficients
        return solve(
            [[known["metric", min(i, j), max(i, j)] - a * b for j, b in eulers] for i, a in eulers],
            [[known["gauge", k, i] - a * n for k, n in enumerate(mirrors)] for i, a in eulers],
        )

    def casimir(self, couplings: Sequence[NormalForm]) -> NormalForm:
        group, degrees = self.group, self.group.degrees[1:]
        gamma = total(g * n for g, n in zip(couplings, group.mirror_counts, strict=True))
        momenta = [NormalForm.of(variable) for variable in self.momenta]
        euler = total(
            u * q * d for u, q, d in zip(self.on_sphere[1:], momenta, degrees, strict=True)
        )
        terms = (
            value
            * (
                momenta[i] * momenta[j] * (2 - (i == j))
                if kind == "metric"
                else couplings[i] * momenta[j] * 2
            )
            for (kind, i, j), value in self.coefficients.items()
        )
        return (gamma + euler) ** 2 - total(terms)

    def standard_invariant(self, index: int) -> NormalForm:
        """Return a standard invariant on the unit sphere."""
        group, interpolation = self.group, self.interpolation
        (coefficients,) = interpolation.solve(
            group.degrees[index],
            lambda sample: [
                group.invariant(index, interpolation.sample(sample), interpolation.scalars)
            ],
        )
        return substitute(coefficients, self.on_sphere)

    def momentum_values(
        self,
        x: Sequence[Any],
        p: Sequence[Any],
        radius: Any,
        couplings: Sequence[Any],
        unit: Any,
        scalars: Scalars,
    ) -> list[Any]:
        """Return the Q_i at a point. The ``unit`` is the value of sqrt(-1) in the ``scalars``."""
        group, degrees = self.group, self.group.degrees[1:]
        values, slopes = self.gradients(x, scalars)
        inverse_square = dot(x, x) ** -1
        # The rows below are the gradients of the u_i, times r^(d_i).
        eulers = [value * degree for value, degree in zip(values, degrees, strict=True)]
        raised = [group.raised(row, scalars) for row in slopes]
        gram = [
            [
                dot(row, other) - e * f * inverse_square
                for other, f in zip(raised, eulers, strict=True)
            ]
            for row, e in zip(slopes, eulers, strict=True)
        ]
        vector = [entry * unit for entry in p]
        for orbit, g in enumerate(couplings):
            if g is not None:
                vector = [
                    a + b * g
                    for a, b in zip(vector, group.reciprocals(orbit, x, scalars), strict=True)
                ]
        radial = dot(vector, x) * inverse_square
        right = [
            [e * radial - dot([vector[i] for i in group.independent], row)]
            for row, e in zip(slopes, eulers, strict=True)
        ]
        return [
            q * radius**d
            for (q,), d in zip(solve(gram, right, scalars.is_nonzero), degrees, strict=True)
        ]

    def from_cartesian(
        self,
        function: NormalForm,
        positions: tuple[Sequence[Variable], Sequence[NormalForm]],
        momenta: Sequence[Variable],
        radius: NormalForm,
        couplings: Sequence[NormalForm],
    ) -> NormalForm:
        """Rewrite an invariant function of x and p in this chart. Its only root is ``radius``."""
        group, scalars, (variables, x) = self.group, Exact(), positions
        r, degrees = NormalForm.of(RADIUS), group.degrees[1:]
        slopes = self.gradients(x, scalars)[1]
        fields = [
            [entry * g for entry in group.reciprocals(orbit, x, scalars)]
            for orbit, g in enumerate(couplings)
        ]
        weights = [NormalForm.of(q) * r**-d for q, d in zip(self.momenta, degrees, strict=True)]
        tangents = [group.embed(group.raised(row, scalars), scalars) for row in slopes]
        terms = [
            *fields,
            *(
                [entry * w for entry in tangent]
                for tangent, w in zip(tangents, weights, strict=True)
            ),
        ]
        vector = [add_up(column) * IMAGINARY_UNIT for column in zip(*terms, strict=True)]
        radial = (NormalForm.of(RADIAL_MOMENTUM) * r - dot(vector, x)) / r**2
        images: dict[Any, NormalForm] = {
            v: a + b * radial for v, a, b in zip(momenta, vector, x, strict=True)
        }
        images.update(
            (g, NormalForm.of(g) / radius * r) for g in radius.generators() if isinstance(g, Root)
        )
        top, bottom = Substitution(scalars, NormalForm.of, images)(function).parts()
        if not group.fixes(bottom, [positions]):  # it changes sign under some reflection
            top, bottom = top * bottom, bottom * bottom
        invariants = [u * r**d for u, d in zip(self.on_sphere, group.degrees, strict=True)]
        top, bottom = (
            substitute(self.interpolation.decompose(part, variables), invariants)
            for part in (top, bottom)
        )
        return top / bottom


geometry = cache(InvariantGeometry)

"""
Dunkl operators on functions of a finite set on which the group acts.

An operator that is invariant as a whole acts on invariant functions as a function on phase space.
That is even in each coupling after averaging over their signs, which H does not see.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import chain
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy

from ..._algebra.forms.normal_form import ZERO, NormalForm, total
from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.kernel.differentiation import add_up, dot, innermost, map_scalars
from ..._algebra.values.batches import Atoms, Batches, stacked, summed, taken
from ..._algebra.values.scalars import Scalars
from ..._reflection.group import Group
from ..._reflection.interpolation import substitute
from ..._reflection.permutations import Exchanges, OrbitAction
from ..._reflection.vectors import Sparse, pairing
from ..._runtime.progress import progress
from .flow import in_fast_scalars
from .primitives import CalogeroPrimitive

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: A function on the members that are kept, as a stack. Bit j of a key stands for a factor i g_j.
State = dict[int, Any]


class Site:
    """A position, a momentum and squared couplings, in fast scalars. A zero one is ``None``."""

    def __init__(
        self,
        group: Group,
        x: Sequence[Any],
        p: Sequence[Any],
        squares: Sequence[Any],
        scalars: Scalars,
    ) -> None:
        self.x, self.p, strengths, self.scalars, self._restore = in_fast_scalars(
            group, x, p, squares, scalars
        )
        self.squares = {orbit: stacked([square]) for orbit, square in strengths.items()}

    def along(self, vectors: Sequence[Sparse]) -> tuple[Any, Any]:
        """Return the products of the position, and of the momentum, with some vectors."""
        x, p = ([pairing(v, side, self.scalars) for v in vectors] for side in (self.x, self.p))
        return stacked(x), stacked(p)

    def reciprocals(self, roots: Sequence[Sparse]) -> list[Any]:
        walls = [pairing(root, self.x, self.scalars) for root in roots]
        if not all(self.scalars.is_nonzero(innermost(wall)) for wall in walls):
            raise ZeroDivisionError("the point is on a mirror")
        return [wall**-1 for wall in walls]

    def numbers(self, values: Sequence[Any]) -> Any:
        """Stack integers, or elements of a quadratic field."""
        zero, places = innermost(self.x[0]) * 0, {v: i for i, v in enumerate(dict.fromkeys(values))}
        distinct = stacked([zero + self.scalars.number(value) for value in places])
        return taken(distinct, numpy.array([places[value] for value in values]))

    def restored(self, value: Any) -> Any:
        """Return it in the scalars that were given."""
        return map_scalars(self._restore, value)


class DunklOperator:
    """
    Takes f to ``diagonal * f + i sum_a g_a numerator_a / (a.x) * f(s_a .)``, times an integer
    ``unit`` that spares exact values their denominators.
    """

    def __init__(
        self,
        site: Site,
        action: OrbitAction,
        diagonal: Any,
        exchanges: Mapping[int, Exchanges],
        numerators: Callable[[int, Exchanges], Any],
    ) -> None:
        """The ``exchanges`` are by the number of their coupling."""
        self._site, self._action, self._signs = site, action, site.numbers(action.signs)
        reciprocals = {orbit: site.reciprocals(some.roots) for orbit, some in exchanges.items()}
        denominators = (
            site.scalars.denominator(innermost(z)) for z in chain(*reciprocals.values())
        )
        self.unit = lcm(*denominators) ** (1 + getattr(diagonal, "level", 0))
        self._diagonal, self._operators = diagonal * self.unit, {}
        for orbit, some in exchanges.items():
            factors = taken(stacked([z * self.unit for z in reciprocals[orbit]]), some.mirrors)
            self._operators[orbit] = some.pattern.operator(numerators(orbit, some) * factors)

    def completed(self, f: Any, is_odd: bool) -> Any:
        """Return a function on the whole set, from its values at the members that are kept."""
        whole = taken(f, self._action.places)
        return whole * self._signs if is_odd else whole

    def __call__(self, state: State, is_odd: bool) -> State:
        """It changes the parity under the exchange of opposite members."""
        result = {key: self._diagonal * f for key, f in state.items()}
        for key, f in state.items() if self._operators else ():
            whole = self.completed(f, is_odd)
            for orbit, operator in self._operators.items():
                term, bit = operator * whole, 1 << orbit
                term = term * -self._site.squares[orbit] if key & bit else term
                result = added(result, {key ^ bit: term})
        return result

    def total(self, f: Any, degree: int) -> Any:
        """Return the sum over the whole set, of a function with so many factors of the unit."""
        copies = self._action.size // len(self._action.kept)
        value = summed(f) * (0 if copies == 2 and degree % 2 else copies)
        return self._site.restored(value / self.unit**degree)

    def product(self, left: State, right: State) -> Any:
        """Return the part of conj(left) * right that is even in each coupling."""
        terms = []
        for key in left.keys() & right.keys():
            term = left[key] * right[key]
            for orbit, square in self._site.squares.items():
                term = term * square if key >> orbit & 1 else term
            terms.append(term)
        return add_up(terms)


def added(left: State, right: State) -> State:
    return {**left, **{key: left[key] + f if key in left else f for key, f in right.items()}}


class DunklPrimitive(CalogeroPrimitive):
    """One that is built from Dunkl operators."""


def interpolated(
    model: CalogeroModel, function: Callable[[Site], Any], degrees: tuple[int, int]
) -> NormalForm:
    """
    Return in the orbit chart, at r = 1, a function that commutes with K. It has ``degrees`` in x,
    and in p and g/x. So the coefficient of a monomial in the Q_i is an invariant of known degree.
    """
    group, geometry = model.group, model.geometry
    interpolation, field = geometry.interpolation, geometry.interpolation.scalars
    scalars = Batches(field, Atoms(), [1])
    weights = list(map(scalars.constant, [*map(NormalForm.of, geometry.momenta), *model.couplings]))
    # The common factor i of p and g is restored at the end.
    squares = [scalars.constant(-(g**2)) if g else None for g in model.couplings]

    @cache
    def sample(index: int) -> dict[Any, tuple[NormalForm, NormalForm]]:
        x, slopes = interpolation.sample(index), geometry.sample_gradients(index)[1]
        vectors = [group.embed(group.raised(row, field), field) for row in slopes]
        vectors += [group.reciprocals(orbit, x, field) for orbit in range(len(group.orbits))]
        x, *vectors = ([scalars.of([entry]) for entry in vector] for vector in (x, *vectors))
        p = [dot(column, weights) for column in zip(*vectors, strict=True)]
        terms = function(Site(group, x, p, squares, scalars)).terms.items()
        value = total(scalars.atoms.function(m) * field.to_function(c[0]) for m, c in terms)
        return {m.key(): (m, c) for m, c in value.collect(geometry.momenta.__contains__)}

    def coefficient(key: Any, monomial: NormalForm) -> NormalForm:
        degree = int(geometry.filtration.degree(monomial)) + degrees[0] - degrees[1]
        found = interpolation.solve_functions(
            degree, lambda index: sample(index).get(key, (ZERO, ZERO))[1]
        )
        return substitute(found, geometry.on_sphere)

    monomials = {key: m for index in range(3) for key, (m, _) in sample(index).items()}
    terms = (m * coefficient(key, m) for key, m in progress(monomials.items(), "interpolating"))
    return total(terms) * IMAGINARY_UNIT ** degrees[1]

"""
Dunkl operators on functions of a finite set on which the reflection group acts.

The set is an orbit of weights or of bivectors, and its elements are called *members*. At one point
of phase space a Dunkl operator is a sparse matrix on this set. An operator that is invariant as a
whole acts on invariant functions as multiplication by a function on phase space. H depends only on
the squared couplings, so that function is averaged over the signs of the couplings, which makes it
even in each.

Every function on the set is even or odd under the exchange of opposite members, so only one member
of each opposite pair is *kept*. The values at the kept members form a *stack*: one scalar whose
entries are arrays. See "Generators" in ``doc/methods.md``.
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
from ..._reflection.vectors import SparseVector, pairing
from ..._runtime.progress import progress
from .flow import in_fast_scalars
from .primitives import CalogeroPrimitive

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

#: A function on the kept members, as a sum of stacks times products of couplings. Bit j of a key
#: says that its stack is multiplied by i g_j.
OrbitFunction = dict[int, Any]


class FastPoint:
    """
    A position, a momentum and the squared couplings, converted to the fastest scalars that hold
    them. A coupling that is zero is given as ``None``.
    """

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

    def along(self, vectors: Sequence[SparseVector]) -> tuple[Any, Any]:
        """Return the stacks of v.x and of v.p, over the given vectors v."""
        x, p = ([pairing(v, side, self.scalars) for v in vectors] for side in (self.x, self.p))
        return stacked(x), stacked(p)

    def reciprocals(self, roots: Sequence[SparseVector]) -> list[Any]:
        walls = [pairing(root, self.x, self.scalars) for root in roots]
        if not all(self.scalars.is_nonzero(innermost(wall)) for wall in walls):
            raise ZeroDivisionError("the point is on a mirror")
        return [wall**-1 for wall in walls]

    def numbers(self, values: Sequence[Any]) -> Any:
        """Return the stack of some integers, or of elements of a quadratic field."""
        zero, places = innermost(self.x[0]) * 0, {v: i for i, v in enumerate(dict.fromkeys(values))}
        distinct = stacked([zero + self.scalars.number(value) for value in places])
        return taken(distinct, numpy.array([places[value] for value in values]))

    def restored(self, value: Any) -> Any:
        """Convert a value from the fast scalars back to the scalars that were given."""
        return map_scalars(self._restore, value)


class DunklOperator:
    """
    The operator that takes f to ``diagonal * f + i sum_a g_a numerator_a / (a.x) * f(s_a .)``.

    The operator is multiplied by the integer ``unit``, which clears the denominators of exact
    values. :meth:`total` divides by it again.
    """

    def __init__(
        self,
        fast_point: FastPoint,
        action: OrbitAction,
        diagonal: Any,
        exchanges: Mapping[int, Exchanges],
        numerators: Callable[[int, Exchanges], Any],
    ) -> None:
        """The keys of ``exchanges`` number the orbits of mirrors, and so their couplings."""
        self._fast_point, self._action = fast_point, action
        self._signs = fast_point.numbers(action.signs)
        reciprocals = {
            orbit: fast_point.reciprocals(exchange.roots) for orbit, exchange in exchanges.items()
        }
        denominators = (
            fast_point.scalars.denominator(innermost(z)) for z in chain(*reciprocals.values())
        )
        self.unit = lcm(*denominators) ** (1 + getattr(diagonal, "level", 0))
        self._diagonal, self._operators = diagonal * self.unit, {}
        for orbit, exchange in exchanges.items():
            factors = taken(stacked([z * self.unit for z in reciprocals[orbit]]), exchange.mirrors)
            self._operators[orbit] = exchange.pattern.operator(
                numerators(orbit, exchange) * factors
            )

    def completed(self, f: Any, is_odd: bool) -> Any:
        """Return a function on the whole set, from its values at the members that are kept."""
        whole = taken(f, self._action.places)
        return whole * self._signs if is_odd else whole

    def __call__(self, state: OrbitFunction, is_odd: bool) -> OrbitFunction:
        """
        Apply the operator to a function that is odd or even under the exchange of opposite members.
        The result has the other parity.
        """
        result = {key: self._diagonal * f for key, f in state.items()}
        for key, f in state.items() if self._operators else ():
            whole = self.completed(f, is_odd)
            for orbit, operator in self._operators.items():
                term, bit = operator * whole, 1 << orbit
                term = term * -self._fast_point.squares[orbit] if key & bit else term
                result = add_orbit_functions(result, {key ^ bit: term})
        return result

    def total(self, f: Any, degree: int) -> Any:
        """
        Return the sum of ``f`` over the whole set, in the scalars that were given.

        The function has the parity of ``degree``, and carries a factor ``unit^degree``, which is
        divided out.
        """
        copies = self._action.size // len(self._action.kept)
        value = summed(f) * (0 if copies == 2 and degree % 2 else copies)
        return self._fast_point.restored(value / self.unit**degree)

    def product(self, left: OrbitFunction, right: OrbitFunction) -> Any:
        """Return the part of conj(left) * right that is even in each coupling."""
        terms = []
        for key in left.keys() & right.keys():
            term = left[key] * right[key]
            for orbit, square in self._fast_point.squares.items():
                term = term * square if key >> orbit & 1 else term
            terms.append(term)
        return add_up(terms)


def add_orbit_functions(left: OrbitFunction, right: OrbitFunction) -> OrbitFunction:
    return {**left, **{key: left[key] + f if key in left else f for key, f in right.items()}}


class DunklPrimitive(CalogeroPrimitive):
    """A primitive that is built from Dunkl operators, and is expanded by interpolation."""


def interpolate_in_orbit_chart(
    model: CalogeroModel, function: Callable[[FastPoint], Any], degrees: tuple[int, int]
) -> NormalForm:
    """
    Return the formula in the orbit chart, at r = 1, of a function that commutes with K.

    The function is known by its values at points. It has the degree ``degrees[0]`` in x, and the
    degree ``degrees[1]`` in p and g/x together. So the coefficient of each monomial in the Q_i is
    an invariant of known degree, which its values at enough sample points determine.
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
        terms = function(FastPoint(group, x, p, squares, scalars)).terms.items()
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

"""
Values of observables at random points modulo a prime.

Such values suggest relations and prove independence, but never prove an identity. Independence
modulo a prime carries over to the functions only if the values obey every relation among the
algebraic numbers and the roots involved. The prime is chosen to respect the numbers. The roots are
either proved independent, or evaluated on the branches that real points have. A *branch* is a
consistent choice of the values of roots that depend on each other, such as sqrt(x^2) = -x in the
region x < 0. See "Ranks and relations" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial, reduce
from itertools import count, cycle, islice, tee
from typing import Any

from ..._algebra.deciding.branches import branches_of
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.ring import join
from ..._algebra.forms.symbols import Root, Symbol, Variable
from ..._algebra.kernel.matrices import independent_rows
from ..._algebra.values.scalars import Residues, UnluckyPoint
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, SquareRoot, parameters_of
from ..._observables.points import (
    NoRegularPoint,
    Point,
    RootChoice,
    random_integers,
    regular_points,
    residue_point,
)
from ..._runtime.deadlines import checked
from ..._runtime.errors import UndecidedError
from ..._spaces.core.phase_space import space_of

#: The number of primes that are tried for a given point.
_PRIMES = 400
#: The number of points that are tried to prove roots independent. Each root, up to 7, doubles it.
_POINTS = 24
_SPARE_PRIMES = 12
_SPARE_POINTS = 2


class Sampler:
    """
    A growing list of points at which the given observables are regular. Other observables
    may be evaluated there, if they have no further roots.
    """

    #: The finite field of the points, which is chosen together with the first point.
    residues: Residues

    def __init__(
        self,
        observables: Sequence[Observable],
        top_only: bool = False,
        fixes_parameters: bool = False,
        region: int | None = None,
    ) -> None:
        """
        Choose how the roots are evaluated. The points themselves are drawn on demand.

        With ``top_only``, the points evaluate the top parts of observables. With
        ``fixes_parameters``, all the points share their values of the parameters, and lie on one
        branch. If a ``region`` is given, every branch is listed where that is possible, and the
        first point lies on the branch with that index.
        """
        self._region, self._lists_all = region or 0, region is not None
        self._space = space = space_of(observables[0])
        self._regular = [space.radius, *observables]
        self._top_only, self._fixes_parameters = top_only, fixes_parameters
        self._parameters = parameters_of(*observables)
        self._integers = partial(random_integers, space, parameters=self._parameters)
        nodes = graph(*observables)
        self._functions = [n.expansion for n in nodes if isinstance(n, Expanded)]
        self._functions += space.model.defining_functions()
        #: The algebraic numbers that the values involve.
        self.numbers = _numbers(self._functions)
        #: Whether all the branches can be listed only in the user's coordinates.
        self.needs_coordinates = False
        #: Whether it is certain that no real region has a branch that is not sampled.
        self.has_every_region = True
        #: How to evaluate the roots, for each branch that is sampled.
        self.choices = self._choose_roots(nodes)
        self._points: list[Point] = []
        self._source = self._generate()

    def _choose_roots(self, nodes: Sequence[Observable]) -> list[RootChoice]:
        """Return a choice for each branch, in the first chart in which a real branch is seen."""
        deferred = [node for node in nodes if isinstance(node, SquareRoot)]
        leaves = [n for n in nodes if isinstance(n, Expanded) and n.expansion.roots()]
        for attempt, chart in enumerate(self._space.atlas.charts_for_roots(nodes)):
            self.numbers |= _numbers(chart.meanings.values())
            if deferred and not attempt and self._are_independent(deferred, chart.meanings):
                return [RootChoice(chart.meanings)]
            assert chart.expand is not None
            expand = cache(chart.expand)
            functions = [*map(expand, [*deferred, *leaves]), *chart.meanings.values()]
            functions += self._space.model.defining_functions()
            # The other leaves have no roots, but may have finer parts of the angles.
            functions += [f for f in self._functions if not f.roots()]
            branches = branches_of(functions, self._space.domain)
            self.needs_coordinates |= branches.needs_coordinates()
            if branches.seen:
                break
        seen, self.has_every_region = branches.seen or branches.all(), False
        if self._lists_all:
            with suppress(UndecidedError):
                seen, self.has_every_region = branches.all(), True
        self.numbers |= _numbers([*functions, *(f for b in seen for f in b.images.values())])
        return [RootChoice({**chart.meanings, **branch.images}, expand) for branch in seen]

    def _are_independent(
        self, deferred: Sequence[Observable], meanings: Mapping[Symbol, NormalForm]
    ) -> bool:
        """
        Return whether the roots are proved independent, without expanding the ``deferred`` ones.

        A constant times a square has the same quadratic character at all points where it is a unit.
        So a radicand that is a residue at one point, and a non-residue at another, gives a new
        root.
        """
        space, residues = self._space, next(Residues.holding(self.numbers))
        ring = reduce(join, (f.ring for f in (*self._functions, *meanings.values())))
        is_own_root = not meanings and any(
            v.is_auxiliary for v in space.radius.normal_form().variables()
        )
        if any(g.index > 2 for g in ring.generators if isinstance(g, Root)):
            return False
        roots: list[Observable] = [space.radius] * is_own_root
        roots += [
            Expanded(space, NormalForm.of(g)) for g in ring.generators[::-1] if isinstance(g, Root)
        ]
        roots += deferred
        unseen = set(range(len(roots) + 1))  # where the first root is missing, if anywhere
        for seed in range(_POINTS << min(len(roots), 7)):
            point = residue_point(space, residues, self._integers(seed), roots=RootChoice(meanings))
            found = 0
            try:
                while found < len(roots):
                    point(roots[found]) ** -1
                    found += 1
            except UnluckyPoint:
                pass
            except ZeroDivisionError:
                continue
            unseen.discard(found)
            if not unseen:
                return True
        return False

    def _generate(self) -> Iterator[Point]:
        space, seeds = self._space, count(1)
        fixed: dict[Variable, int] = {}

        def regular(choice: RootChoice) -> Point:
            integers = ({**self._integers(seed), **fixed} for seed in seeds)
            points = (
                residue_point(space, self.residues, n, self._top_only, choice) for n in integers
            )
            return next(regular_points(points, self._regular))

        # A radicand in angles can be a non-residue times a square, at every point of one prime.
        for residues in islice(Residues.holding(self.numbers), _SPARE_PRIMES):
            self.residues = residues
            with suppress(NoRegularPoint):
                point = regular(self.choices[self._region])
                break
        else:
            raise NoRegularPoint
        yield point
        choices = self.choices
        if self._fixes_parameters:
            fixed = {v: int(point.given[v]) for v in self._parameters}
            choices = [choices[self._region]]
        yield from map(regular, islice(cycle(choices), 1, None))

    def faithful_expansion(
        self, observables: Sequence[Observable]
    ) -> Callable[[Observable], NormalForm]:
        """
        Return an injective map from observables to normal forms, which shows all the branches.
        """
        if self.needs_coordinates:
            return Observable.in_coordinates
        return self._space.atlas.faithful_expansion(observables)

    def value_rows(self, observables: Sequence[Observable]) -> list[list[Any]]:
        """Return a row of values for each observable, at a few more points than there are rows."""
        points = self.points(len(observables) + _SPARE_POINTS)
        return [[point(f) for point in points] for f in checked(observables)]

    def points(self, number: int) -> list[Point]:
        """Return the first ``number`` points, which take the branches in turn."""
        self._points.extend(islice(self._source, max(number - len(self._points), 0)))
        return self._points[:number]

    def at(self, values: Mapping[Variable, int], prime: int) -> Iterator[Point]:
        """
        Yield the point with the given ``values`` on each branch.

        The point is taken modulo ``prime``, or else modulo the next prime for which the roots
        exist.
        """
        fields = tee(Residues.holding(self.numbers, prime), len(self.choices))
        for choice, primes in zip(self.choices, fields, strict=True):
            points = (
                residue_point(self._space, residues, values, roots=choice)
                for residues in islice(primes, _PRIMES)
            )
            yield from islice(regular_points(points, self._regular), 1)


def _numbers(functions: Iterable[NormalForm]) -> set[Symbol]:
    return {g for function in functions for g in function.ring.generators if g.is_number}


def linearly_independent(observables: Sequence[Observable], region: int = 0) -> list[int]:
    """
    Return the indices of observables that are proved linearly independent over the functions of the
    parameters, on the branch with the index ``region``.
    """
    sampler = Sampler(observables, fixes_parameters=True, region=region)
    return independent_rows(sampler.value_rows(observables))


def region_ranks(observables: Sequence[Observable]) -> Iterator[int]:
    """
    Yield, for each branch, how many of the observables are proved linearly independent there.

    If a branch may have been missed, end with a further 0.
    """
    if observables:
        sampler = Sampler(observables, region=0)
        yield from (len(linearly_independent(observables, i)) for i in range(len(sampler.choices)))
        if not sampler.has_every_region:
            yield 0

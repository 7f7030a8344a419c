"""
Exact answers about functions whose roots depend on each other.

A normal form treats its roots as independent. If one is instead a square root ``q`` that the
earlier ones give already, it equals ``q`` in some regions and ``-q`` in others, as ``abs(x)``
does; a higher root equals ``q`` times a root of unity. A choice of all those is a branch. On a
branch the remaining roots generate a field, so there a normal form that is not zero is a function
that is not zero.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from itertools import product
from random import Random

import flint
from flint import acb, arb, fmpq
from sage.rings.qqbar import QQbar

from ..._runtime.errors import UndecidedError
from ..forms.domain import Domain, number_sign
from ..forms.normal_form import ONE, ZERO, NormalForm, unify
from ..forms.numbers import algebraic_number, new_root
from ..forms.ring import Ring, ring_on
from ..forms.symbols import (
    Applied,
    Cosine,
    Elementary,
    Exponential,
    Root,
    Sine,
    Symbol,
    Trigonometric,
    Variable,
)
from ..forms.writing import abbreviated, to_symbolic
from ..values.scalars import Balls, RoundedBalls, UnluckyPoint
from ..values.substitution import Substitution, rewritten
from .cells import cell_samples
from .elimination import Combination
from .linear_relations import linear_relations
from .radicals import is_quadratic, root_in

#: Random points that look for branches, before the regions are listed.
_TRIALS = 48
_PRECISION = 512
_TAG = Variable("branch", internal=True)

#: A ball for each variable.
Values = Callable[[Variable], acb]


class Branch:
    """Signs for the dependent roots, up to the ``fork`` where the next one is needed."""

    def __init__(
        self,
        ring: Ring,
        images: Mapping[Symbol, NormalForm],
        tower: list[Symbol],
        roots: Sequence[Root],
    ) -> None:
        #: Each root that is not an independent one, in terms of those.
        self.images = dict(images)
        #: The radicand of the next dependent root, and one root of it.
        self.fork: tuple[NormalForm, NormalForm] | None = None
        self._ring, self._tower, self._roots = ring, list(tower), list(roots)
        while self._roots:
            root = self._roots[0]
            radicand = self(root.radicand)
            finest = unify([radicand, *map(NormalForm.of, (*self._tower, *ring.applied))])[0]
            if found := root_in(finest, root.index, self._tower):
                self.fork, self.index = (radicand, found), root.index
                break
            self._roots.pop(0)
            if radicand.key() == root.radicand.key():
                self._tower.append(root)
            else:
                self._tower += [Root(radicand, root.index)] if radicand else []
                self.images[root] = new_root(radicand, root.index) * root.radicand.parts()[1]

    def __call__(self, function: NormalForm) -> NormalForm:
        return rewritten(function, self.images)

    @cached_property
    def choices(self) -> list[NormalForm]:
        """All the roots at the fork."""
        assert self.fork is not None
        unity = algebraic_number(QQbar.zeta(self.index)) if self.index > 2 else -ONE
        return [self.fork[1] * unity**k for k in range(self.index)]

    @cached_property
    def children(self) -> list[Branch]:
        root, *rest = self._roots
        images = (choice * root.radicand.parts()[1] for choice in self.choices)
        return [Branch(self._ring, {**self.images, root: f}, self._tower, rest) for f in images]


class Branches:
    """The branches that real points lie on. Obtain it with :func:`branches_of`."""

    def __init__(self, ring: Ring, domain: Domain) -> None:
        self._ring, self._domain = ring, domain
        self._roots = [g for g in reversed(ring.generators) if isinstance(g, Root)]
        self._roots.sort(key=lambda root: not is_quadratic(NormalForm.of(root)))
        sines: list[Symbol] = [g for g in ring.generators if isinstance(g, Sine)]
        self._trunk = Branch(ring, {}, sines, self._roots)
        #: Whether the roots are independent, so that the normal form is faithful everywhere.
        self.is_single = self._trunk.fork is None
        #: All that some real point has passed through, in the order found.
        self._visited = {self._trunk: None}
        self._is_rigid = cache(self._has_one_sign)

    @cached_property
    def seen(self) -> list[Branch]:
        """The branches of some random points."""
        for seed in range(_TRIALS):
            if self._is_settled():
                break
            self._visit(self._random_point(seed))
        return self._leaves()

    def needs_coordinates(self) -> bool:
        """Return whether a branch may be missing that depends on the range of a chart."""
        return not (self.seen and self._is_settled()) and any(
            isinstance(g, Variable) and g.internal for g in self._fork_generators()
        )

    @cached_property
    def _all(self) -> list[Branch] | None:
        known = None
        while self.seen and not self._is_settled() and known != (walls := self._walls()):
            if (points := self._point_in_each_region(walls)) is None:
                return None
            if not all(self._visit(point, must_extend=True) for point in points):
                return None
            known = walls
        return self._leaves() or None

    def all(self) -> list[Branch]:
        """Return every branch that a region of real points has."""
        if self._all is None:
            shown = (to_symbolic(new_root(g.radicand, g.index)) for g in self._roots)
            roots = ", ".join(map(abbreviated, shown))
            raise UndecidedError(
                f"cannot decide this: the roots {roots} depend on each other through signs, and "
                "the regions of those signs could not all be found; write the functions with "
                "independent roots"
            )
        return self._all

    def is_zero(self, function: NormalForm) -> bool:
        if self.is_single or not function:
            return not function
        return not any(b(function) for b in self.seen) and not any(b(function) for b in self.all())

    def linear_relations(
        self, functions: Sequence[NormalForm], parameters: Collection[Variable] | None = ()
    ) -> list[Combination]:
        """Return the relations that hold on every branch; see ``linear.linear_relations``."""
        formal = linear_relations(functions, parameters)
        # A root of what vanishes on a branch is nilpotent in the normal form.
        is_reduced = all(image for branch in self.seen for image in branch.images.values())
        if self._is_full() and is_reduced:
            return formal

        def relations_on(branches: Sequence[Branch]) -> list[Combination]:
            return linear_relations([_tagged(f, branches) for f in functions], parameters)

        if len(relations_on(self.seen)) == len(formal):
            return formal
        if parameters and any(g.radicand.variables() <= set(parameters) for g in self._roots):
            raise UndecidedError(
                "cannot solve over parameters that stand under roots, when roots depend on each "
                "other; give those parameters values"
            )
        return relations_on(self.all())

    # Real points

    def _leaves(self) -> list[Branch]:
        return [branch for branch in self._visited if branch.fork is None]

    def _is_full(self) -> bool:
        return all(child in self._visited for b in self._visited if b.fork for child in b.children)

    def _is_settled(self) -> bool:
        """Return whether each fork was taken every way, or has only one."""
        return all(
            sum(child in self._visited for child in b.children)
            == (1 if self._is_rigid(b) else b.index)
            for b in self._visited
            if b.fork
        )

    def _has_one_sign(self, branch: Branch) -> bool:
        """Return whether a fork has only radicands that its chart knows never to change sign."""
        assert branch.fork is not None
        radicands, chart = _radicands(branch.fork), self._domain.chart()
        if chart is None or not all(any(v.internal for v in f.variables()) for f in radicands):
            return False
        for rest in radicands:
            for positive in chart.positive_functions():
                while (quotient := rest / positive).denominator.is_one():
                    rest = quotient
            if not (rest.is_number() and number_sign(rest)):
                return False
        return True

    def _random_point(self, seed: int) -> Values:
        """No value is a binary fraction, so a ball is exactly real only for a reason."""

        def draw(variable: Variable) -> acb:
            if variable.internal:
                raise UnluckyPoint
            random = Random(f"{seed} {variable.name}")
            size = 7 * self._ring.levels.get(variable, 0) or 2 ** random.randrange(8) / 8
            sign = 1 if self._domain.is_positive(variable) else random.choice((1, -1))
            return acb(fmpq(sign * random.randrange(1, int(size * 10**7)), 10**7 + 19))

        if (chart := self._domain.chart()) is None:
            return draw
        with flint.ctx.workprec(_PRECISION):
            in_chart = chart.chart_values(draw)
        return lambda variable: in_chart(variable) if variable.internal else draw(variable)

    def _visit(self, point: Values, must_extend: bool = False) -> bool:
        """
        Follow the signs at a point, and return whether they were clear. With ``must_extend``
        they must hold throughout its region, so no radicand may reach the negative axis from
        aside.
        """
        branch = self._trunk
        with flint.ctx.workprec(_PRECISION):
            while branch.fork is not None:
                balls = RoundedBalls() if self._is_rigid(branch) else Balls()
                value = Substitution(balls, point)
                try:
                    root = balls.root(value(branch.fork[0]), branch.index)
                    matches = [(root - value(choice)).contains(0) for choice in branch.choices]
                except (ZeroDivisionError, UnluckyPoint):
                    return False
                if sum(matches) != 1:
                    return False
                radicands = map(value, _radicands(branch.fork)) if must_extend else ()
                if not all(ball.real.is_zero() or ball.imag.is_zero() for ball in radicands):
                    return False
                branch = branch.children[matches.index(True)]
                self._visited[branch] = None
        return True

    def _fork_generators(self) -> set[Symbol]:
        forks = [f for b in self._visited if b.fork for f in (*b.fork, *_radicands(b.fork))]
        return {generator for f in forks for generator in f.generators()}

    def _walls(self) -> dict[object, NormalForm]:
        """Return polynomials off whose zeros the signs of the visited forks cannot change."""
        radicands = (f for b in self._visited if b.fork for f in _radicands(b.fork))
        walls = (part for f in radicands for part in (f.parts()[0].norm(), f.parts()[1]))
        return {wall.key(): wall for wall in walls}

    def _point_in_each_region(self, walls: Mapping[object, NormalForm]) -> Iterator[Values] | None:
        """
        A cosine is a variable between -1 and 1, which leaves two signs for the sine, and an
        exponential is a positive one. The exponential of a positive variable exceeds 1.
        """
        used = self._fork_generators()
        applied = {g for g in used if isinstance(g, Applied)}
        plain = [g for g in applied if isinstance(g, Elementary) and not g.arguments]
        angles = {g.angle for g in plain if isinstance(g, Trigonometric)}
        exponents = {g.angle for g in plain if isinstance(g, Exponential)}
        # An angle, its cosine and its other functions are not free of each other.
        is_tied = angles & used or exponents & {*used, *angles}
        if is_tied or len(plain) < len(applied) or self.needs_coordinates():
            return None
        cosines = [Cosine(a, level) for a, level in self._ring.levels.items() if a in angles]
        growing = [
            g for g in self._ring.applied if isinstance(g, Exponential) and g.angle in exponents
        ]
        is_positive = self._domain.is_positive
        lowest: dict[Symbol, int] = {g: 0 for g in used if is_positive(g)}
        lowest |= {g: int(is_positive(g.angle)) for g in growing}
        bounds = [1 - NormalForm.of(cosine) ** 2 for cosine in cosines]
        bounds += (NormalForm.of(g) - least for g, least in lowest.items())
        polynomials = unify([ONE, *walls.values(), *bounds])
        ring = polynomials[0].ring
        if (samples := cell_samples(f.numerator for f in polynomials)) is None:
            return None
        start = self._random_point(0)

        def points(values: Mapping[Symbol, fmpq]) -> Iterator[Values]:
            if any(abs(values[cosine]) > 1 for cosine in cosines) or any(
                values[g] < least for g, least in lowest.items()
            ):
                return
            with flint.ctx.workprec(_PRECISION):
                given = {g: acb(x) for g, x in values.items() if isinstance(g, Variable)}
                given |= {g.angle: acb(values[g]).log() * g.level for g in growing}  # type: ignore[misc]
                turns = [acb(arb(values[c]).acos() * c.level) for c in cosines]
                choices = list(product(*((turn, -turn) for turn in turns)))
            for choice in choices:
                fixed = given | dict(zip((c.angle for c in cosines), choice, strict=True))
                yield lambda v, fixed=fixed: fixed[v] if v in fixed else start(v)  # type: ignore[misc]

        return (
            point
            for sample in samples
            for point in points({ring.generators[i]: x for i, x in sample.items()})
        )


def _radicands(fork: tuple[NormalForm, NormalForm]) -> list[NormalForm]:
    """Return the radicand of a fork, and those of all the roots that it involves."""
    found, pending = [fork[0]], list(fork)
    while pending:
        inner = [g.radicand for g in pending.pop().generators() if isinstance(g, Root)]
        found += inner
        pending += inner
    return found


def _tagged(function: NormalForm, branches: Iterable[Branch]) -> NormalForm:
    """Return the forms on some branches, as the coefficients of one polynomial."""
    result = ZERO
    for branch in branches:
        result = result * NormalForm.of(_TAG) + branch(function)
    return result


def branches_of(functions: Iterable[NormalForm], domain: Domain) -> Branches:
    """Return the branches of the roots in some functions."""
    generators: set[Symbol] = set()
    for function in functions:
        generators.update(g for g in function.ring.generators if isinstance(g, (Root, Elementary)))
    return _branches(ring_on(frozenset(generators)), domain)


_branches = lru_cache(maxsize=256)(Branches)


def vanishes(function: NormalForm, domain: Domain) -> bool:
    """Return whether a function is zero at every real point."""
    return not function or branches_of([function], domain).is_zero(function)


def relations_among(
    functions: Sequence[NormalForm], domain: Domain, parameters: Collection[Variable] | None = ()
) -> list[Combination]:
    """Return the linear relations that hold at every real point."""
    return branches_of(functions, domain).linear_relations(functions, parameters)

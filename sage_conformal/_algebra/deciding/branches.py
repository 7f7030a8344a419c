"""
Exact answers about functions whose roots depend on each other.

A normal form treats its roots as independent. But the radicand of a square root may be the square
of a function ``q`` of the earlier roots. Then the root equals ``q`` in some regions and ``-q`` in
others, as ``sqrt(x^2)`` does; a higher root equals ``q`` times a root of unity. A *branch* is a
choice of this sign or phase for every dependent root. On a branch the remaining roots generate a
field, so there a nonzero normal form is a nonzero function.

The choices form a tree, with a *fork* at each dependent root. Only the branches on which real
points lie count. Random points find some of them, which is enough to prove that a function is not
zero. If all are needed, a point is taken in each region of constant signs (see ``cells``). See
"Equality" in doc/proofs.md.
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

#: The number of random points that look for branches, before the regions are listed.
_TRIALS = 48
_PRECISION = 512
#: The variable whose powers keep the forms of a function on different branches apart.
_TAG = Variable("branch", is_auxiliary=True)

#: A point, as the function that gives a complex ball for each variable.
BallPoint = Callable[[Variable], acb]


class Branch:
    """
    A node of the tree of branches: a choice of signs for the dependent roots up to the next
    ``fork``.

    The ``tower`` lists the independent sines and roots so far, and ``roots`` are still to be
    examined. Calling a branch rewrites a function in the independent roots.
    """

    def __init__(
        self,
        ring: Ring,
        images: Mapping[Symbol, NormalForm],
        tower: list[Symbol],
        roots: Sequence[Root],
    ) -> None:
        #: The roots that are replaced on this branch, each written in the independent ones.
        self.images = dict(images)
        #: The radicand of the next dependent root, and one root of that radicand in the tower. A
        #: complete branch has ``None``.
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
        """The values that the dependent root at the fork can take, one for each root of unity."""
        assert self.fork is not None
        unity = algebraic_number(QQbar.zeta(self.index)) if self.index > 2 else -ONE
        return [self.fork[1] * unity**k for k in range(self.index)]

    @cached_property
    def children(self) -> list[Branch]:
        root, *rest = self._roots
        images = (choice * root.radicand.parts()[1] for choice in self.choices)
        return [Branch(self._ring, {**self.images, root: f}, self._tower, rest) for f in images]


class Branches:
    """The branches on which real points lie. Obtain an instance from :func:`branches_of`."""

    def __init__(self, ring: Ring, domain: Domain) -> None:
        self._ring, self._domain = ring, domain
        self._roots = [g for g in reversed(ring.generators) if isinstance(g, Root)]
        self._roots.sort(key=lambda root: not is_quadratic(NormalForm.of(root)))
        sines: list[Symbol] = [g for g in ring.generators if isinstance(g, Sine)]
        self._trunk = Branch(ring, {}, sines, self._roots)
        #: Whether the roots are independent, so that the normal form is faithful everywhere.
        self.is_single = self._trunk.fork is None
        #: The nodes of the tree that some real point has passed through, in the order found.
        self._visited = {self._trunk: None}
        self._is_sign_fixed = cache(self._has_one_sign)

    @cached_property
    def seen(self) -> list[Branch]:
        """The complete branches on which some random points lie. Others may exist."""
        for seed in range(_TRIALS):
            if self._is_settled():
                break
            self._visit(self._random_point(seed))
        return self._leaves()

    def needs_coordinates(self) -> bool:
        """
        Return whether a branch may be missing whose signs depend on the auxiliary variables of a
        chart, so that finding it takes the range of those variables.
        """
        return not (self.seen and self._is_settled()) and any(
            isinstance(g, Variable) and g.is_auxiliary for g in self._fork_generators()
        )

    @cached_property
    def _all(self) -> list[Branch] | None:
        """The branches of all the regions, or ``None`` if the regions cannot be listed."""
        known = None
        while (
            self.seen
            and not self._is_settled()
            and known != (boundaries := self._sign_boundaries())
        ):
            if (points := self._point_in_each_region(boundaries)) is None:
                return None
            if not all(self._visit(point, must_extend=True) for point in points):
                return None
            known = boundaries
        return self._leaves() or None

    def all(self) -> list[Branch]:
        """
        Return every branch on which a region of real points lies, or raise ``UndecidedError``.
        """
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
        """
        Return the relations that hold on every branch, as :func:`linear_relations` lists them.
        """
        formal = linear_relations(functions, parameters)
        # The root of a radicand that vanishes on a branch is nilpotent in the normal form.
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
        """Return whether real points have taken every choice at every visited fork."""
        return all(child in self._visited for b in self._visited if b.fork for child in b.children)

    def _is_settled(self) -> bool:
        """
        Return whether no branch can be missing: at each visited fork, real points have taken every
        choice, or the only choice if the sign is fixed.
        """
        return all(
            sum(child in self._visited for child in b.children)
            == (1 if self._is_sign_fixed(b) else b.index)
            for b in self._visited
            if b.fork
        )

    def _has_one_sign(self, branch: Branch) -> bool:
        """Return whether the chart knows that no radicand of the fork ever changes sign."""
        assert branch.fork is not None
        radicands, chart = _radicands(branch.fork), self._domain.chart()
        if chart is None or not all(any(v.is_auxiliary for v in f.variables()) for f in radicands):
            return False
        for rest in radicands:
            for positive in chart.positive_functions():
                while (quotient := rest / positive).denominator.is_one():
                    rest = quotient
            if not (rest.is_number() and number_sign(rest)):
                return False
        return True

    def _random_point(self, seed: int) -> BallPoint:
        """
        Return a random real point. Its coordinates are not binary fractions, so that rounding
        cannot make a ball exactly real by accident.
        """

        def draw(variable: Variable) -> acb:
            if variable.is_auxiliary:
                raise UnluckyPoint
            random = Random(f"{seed} {variable.name}")
            size = 7 * self._ring.levels.get(variable, 0) or 2 ** random.randrange(8) / 8
            sign = 1 if self._domain.is_positive(variable) else random.choice((1, -1))
            return acb(fmpq(sign * random.randrange(1, int(size * 10**7)), 10**7 + 19))

        if (chart := self._domain.chart()) is None:
            return draw
        with flint.ctx.workprec(_PRECISION):
            in_chart = chart.chart_values(draw)
        return lambda variable: in_chart(variable) if variable.is_auxiliary else draw(variable)

    def _visit(self, point: BallPoint, must_extend: bool = False) -> bool:
        """
        Record the branch on which a point lies, and return whether the balls decided every fork.

        With ``must_extend`` the choices must hold throughout the region of the point. So each
        radicand must be real or purely imaginary, as any other might cross the negative axis within
        the region.
        """
        branch = self._trunk
        with flint.ctx.workprec(_PRECISION):
            while branch.fork is not None:
                balls = RoundedBalls() if self._is_sign_fixed(branch) else Balls()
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

    def _sign_boundaries(self) -> dict[object, NormalForm]:
        """
        Return polynomials such that the signs at the visited forks change only at their zeros.
        """
        radicands = (f for b in self._visited if b.fork for f in _radicands(b.fork))
        boundaries = (part for f in radicands for part in (f.parts()[0].norm(), f.parts()[1]))
        return {boundary.key(): boundary for boundary in boundaries}

    def _point_in_each_region(
        self, boundaries: Mapping[object, NormalForm]
    ) -> Iterator[BallPoint] | None:
        """
        Return a point in each region between the zeros of ``boundaries``, or ``None`` if the
        regions cannot be listed.

        A cosine is treated as a variable between -1 and 1, which leaves two signs for the sine. An
        exponential is treated as a positive variable, which exceeds 1 if its argument is positive.
        """
        used = self._fork_generators()
        applied = {g for g in used if isinstance(g, Applied)}
        plain = [g for g in applied if isinstance(g, Elementary) and not g.arguments]
        angles = {g.angle for g in plain if isinstance(g, Trigonometric)}
        exponents = {g.angle for g in plain if isinstance(g, Exponential)}
        # An angle, its cosine and its exponential cannot be treated as independent variables.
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
        polynomials = unify([ONE, *boundaries.values(), *bounds])
        ring = polynomials[0].ring
        if (samples := cell_samples(f.numerator for f in polynomials)) is None:
            return None
        start = self._random_point(0)

        def points(values: Mapping[Symbol, fmpq]) -> Iterator[BallPoint]:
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
    """Return one polynomial in ``_TAG`` whose coefficients are the function on each branch."""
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

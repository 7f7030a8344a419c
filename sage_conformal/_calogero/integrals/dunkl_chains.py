"""
Multiplets beyond those of the Liouville integrals, from words in Dunkl operators.

Over an orbit of weights mu, the positions X = mu.x and the Dunkl momenta L are a doublet of
so(1,2). A word acts, letter by letter, on a binary form in u and v whose coefficients are
functions of mu. It starts from 1, and ends with the sum over the orbit.

- ``u`` multiplies by X u + L v, which raises the spin by 1/2;
- ``d`` applies X d/dv - L d/du, which lowers it;
- ``s`` takes f(mu) to the sum of (a.mu)^2 f(s_a mu) over the mirrors, which mixes the weights.

A word in ``u`` alone gives a trace of the Lax matrix. The multiplet of a word is called a *chain*.
See "Generators" in ``doc/methods.md``.
"""

from __future__ import annotations

from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.kernel.differentiation import add_up
from ..._multiplets.coefficients import AngularCoefficients
from ..._multiplets.recurrence import run_recurrence
from ..._observables.nodes import Observable
from ..._observables.points import Point
from ..._reflection.group import Group
from ..._reflection.permutations import weight_action
from ..._reflection.vectors import overlap
from ..._runtime.deadlines import checked
from .dunkl import (
    DunklOperator,
    DunklPrimitive,
    FastPoint,
    OrbitFunction,
    add_orbit_functions,
    interpolate_in_orbit_chart,
)
from .flow import tangential

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel


class DunklChain:
    """The multiplet of one word, on the weights of one irreducible factor."""

    def __init__(self, model: CalogeroModel, factor: int, word: str) -> None:
        self.model, self.factor, self.word = model, factor, word
        self.two_s = word.count("u") - word.count("d")
        self.coefficients = AngularCoefficients(
            [ChainCoefficient(self, k) for k in range(self.two_s + 1)]
        )

    def values(self, point: Point) -> list[Any]:
        """
        Return the coefficients of the word's binary form at a point.

        The radial part of the momentum is dropped. At p_r = 0 the coefficients are c_k r^(d - 2k),
        where d is twice the spin.
        """
        model, memo = self.model, point.memo
        if (key := ("chains", self.factor)) not in memo:
            x, p = model.chart.vectors_at(point)
            squares = model.coupling_values(point, 2)
            fast_point = FastPoint(model.group, x, tangential(x, p), squares, point.scalars)
            memo[key] = cache(_WordEvaluator(fast_point, model.group, self.factor).form)
        return memo[key](self.word)

    @cached_property
    def expansions(self) -> list[NormalForm]:
        """The c_k in the orbit chart: c_0 by interpolation, and the others by the recurrence."""
        model, word, space = self.model, self.word, self.model.space
        leading = interpolate_in_orbit_chart(
            model,
            lambda fast_point: _WordEvaluator(fast_point, model.group, self.factor).form(word)[0],
            (word.count("u"), word.count("d")),
        )
        *found, rest = run_recurrence(space, space.casimir.normal_form(), leading, self.two_s)
        if rest:
            raise ArithmeticError("the recurrence does not close; please report this as a bug")
        return found


class ChainCoefficient(DunklPrimitive):
    def __init__(self, chain: DunklChain, k: int) -> None:
        identity = ("chain", chain.factor, chain.word, k)
        super().__init__(chain.model.space, identity, chain.word.count("d") + k)
        self._chain, self._k = chain, k

    def expand(self) -> NormalForm:
        return self._chain.expansions[self._k]

    def value(self, point: Point) -> Any:
        chain, k = self._chain, self._k
        return chain.values(point)[k] * self.radius_power(point, 2 * k - chain.two_s)

    def rate(self) -> Observable:
        return self._chain.coefficients.rate(self._k)


@cache
def _overlaps(group: Group, factor: int, orbit: int) -> list[Any]:
    weights, _, exchanges = weight_action(group, factor)
    roots, _, members, mirrors, _ = exchanges[orbit]
    return [overlap(weights[i], roots[m]) for i, m in zip(members, mirrors, strict=True)]


class _WordEvaluator:
    """Applies the letters ``u``, ``d`` and ``s`` to binary forms, at one point of phase space."""

    def __init__(self, fast_point: FastPoint, group: Group, factor: int) -> None:
        weights, action, exchanges = weight_action(group, factor)
        x, p = fast_point.along([weights[i] for i in action.kept])
        overlaps = {
            orbit: fast_point.numbers(_overlaps(group, factor, orbit)) for orbit in exchanges
        }
        self._mixers = [exchanges[orbit].pattern.operator(a * a) for orbit, a in overlaps.items()]
        active = {
            orbit: exchange for orbit, exchange in exchanges.items() if orbit in fast_point.squares
        }
        self._momentum = DunklOperator(
            fast_point, action, p, active, lambda orbit, _: overlaps[orbit]
        )
        self._position = x * self._momentum.unit
        self._one = fast_point.numbers([1] * len(action.kept))

    def form(self, word: str) -> list[Any]:
        """
        Return the coefficients of the binary form of a word, summed over the orbit.

        At each step the coefficients are odd functions of the weight if the degree of the form is
        odd, and even functions otherwise.
        """
        form: list[OrbitFunction] = [{0: self._one}]
        for letter in checked(word):
            act = {"u": self._up, "d": self._down, "s": self._mixed}[letter]
            form = act(form, len(form) % 2 == 0)
        return [self._momentum.total(state[0], len(word) - word.count("s")) for state in form]

    def _up(self, form: list[OrbitFunction], is_odd: bool) -> list[OrbitFunction]:
        by_x = [_times(state, self._position) for state in form]
        by_p = [self._momentum(state, is_odd) for state in form]
        return list(map(add_orbit_functions, [*by_x, {}], [{}, *by_p]))

    def _down(self, form: list[OrbitFunction], is_odd: bool) -> list[OrbitFunction]:
        two_s = len(form) - 1
        return [
            add_orbit_functions(
                _times(form[k + 1], self._position * (k + 1)),
                _times(self._momentum(form[k], is_odd), k - two_s),
            )
            for k in range(two_s)
        ]

    def _mixed(self, form: list[OrbitFunction], is_odd: bool) -> list[OrbitFunction]:
        def mixed(f: Any) -> Any:
            whole = self._momentum.completed(f, is_odd)
            return add_up([mixer * whole for mixer in self._mixers])

        return [{key: mixed(f) for key, f in state.items()} for state in form]


def _times(state: OrbitFunction, factor: Any) -> OrbitFunction:
    return {key: f * factor for key, f in state.items()}

"""
Angular functions written without the radius.

The *tower* of a function F is ``t_0 = F``, ``t_j = {t_(j-1), K} / j``. The coefficients of F as a
polynomial in p_r are polynomials in the tower, D and 1/r. In an integral of I the radius cancels
again, whatever the ``t_j`` are. So the cancellation is done with the ``t_j`` as free variables,
before anything is expanded. Until then the radius is wrapped by :meth:`Observable.deferred`, so
that it is not multiplied into other functions. See "Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from math import comb

from flint import fmpq

from .._algebra.forms.grading import Grading
from .._algebra.forms.normal_form import ZERO, NormalForm
from .._algebra.forms.symbols import Variable
from .facts import ANGULAR
from .formal import FormalExpansion
from .interpreter import graph
from .nodes import Bracket, Expanded, Observable, Operation, Power, Product, Sum, horner

_RADIUS, _DILATATION, _HAMILTONIAN = (
    Variable(name, is_auxiliary=True) for name in ("~r", "~D", "~H")
)


def tower_coefficient(
    tail: Sequence[Observable], two_s: int, a: int, radius: Observable, dilatation: Observable
) -> Observable:
    """
    Return the angular coefficient of ``p_r^a`` in a function of spin ``two_s/2``.

    The ``tail`` is the part of the function's tower that starts with ``t_a``. Up to powers of r,
    the tower holds the Taylor coefficients in p_r, and the sum re-expands that series at p_r = 0.
    """
    terms = [t * ((-1) ** m * comb(a + m, m)) for m, t in enumerate(tail)]
    series = horner(terms[::-1], dilatation * radius**-2)
    return (series * radius ** (two_s - 2 * a)).with_facts(ANGULAR)


def is_deferred_radius(node: Observable, radius: Observable) -> bool:
    return isinstance(node, Sum) and node.operands == (radius,)


class LeafExpansion(FormalExpansion):
    """
    Expands with a free variable for each of r, D and H, and for each other leaf or bracket.

    Leaves that are rational multiples of each other share a variable. A rational multiple of one of
    the ``generators`` is written in r, D and H.
    """

    def __init__(self, generators: Mapping[str, Observable]) -> None:
        super().__init__()
        r, D, H = map(NormalForm.of, (_RADIUS, _DILATATION, _HAMILTONIAN))
        #: The node that each variable stands for.
        self.meanings = {
            _RADIUS: generators["r"],
            _DILATATION: generators["D"],
            _HAMILTONIAN: generators["H"],
        }
        self._by_length: dict[int, list[tuple[NormalForm, NormalForm]]] = defaultdict(list)
        values = {"r": r, "D": D, "H": H, "K": r**2 / 2, "I": r**2 * H * 2 - D**2, "p_r": D / r}
        for name, value in values.items():
            function = generators[name].normal_form()
            self._by_length[len(function)].append((function, value))

    def variable(self, node: Observable) -> NormalForm:
        variable = Variable(f"~{len(self.meanings)}", is_auxiliary=True)
        self.meanings[variable] = node
        return NormalForm.of(variable)

    def leaf(self, node: Expanded) -> NormalForm:
        function = node.expansion
        if node.space.is_constant(function):
            return function.combined()
        known = self._by_length[len(function)]
        for other, value in known:
            ratio = _leading_coefficient(function) / _leading_coefficient(other)
            if function is other or _is_multiple(function, other, ratio):
                return value * ratio
        known.append((function, self.variable(node)))
        return known[-1][1]

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if isinstance(node, Bracket) else node.operands

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
        return ZERO if node.vanishes else self.variable(node)


def _leading_coefficient(function: NormalForm) -> fmpq:
    return function.summands()[0][0].numerator.leading_coefficient()


def _is_multiple(function: NormalForm, other: NormalForm, ratio: fmpq) -> bool:
    pairs = function.summands(), other.summands()
    return len(pairs[0]) == len(pairs[1]) and all(
        list(own) == list(others) and f == g * ratio
        for (f, own), (g, others) in zip(*pairs, strict=True)
    )


class _PolynomialExpansion(LeafExpansion):
    """
    Expands only the sums, products, positive powers and powers of the deferred radius.

    Any other operation becomes a free variable, once the radius is eliminated inside it.
    """

    def __init__(
        self, generators: Mapping[str, Observable], elimination: RadiusElimination
    ) -> None:
        super().__init__(generators)
        self._elimination = elimination

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands if self._elimination.is_polynomial(node) else ()

    def visit(self, node: Observable) -> NormalForm:
        if isinstance(node, Expanded) or self._elimination.is_polynomial(node):
            return super().visit(node)
        return self.variable(self._elimination.rewritten(node))


class RadiusElimination:
    """Rewrites a graph so that the deferred radius stays only where it does not cancel."""

    def __init__(self, generators: Mapping[str, Observable]) -> None:
        self._generators, self._radius = generators, generators["r"]
        self._rewritten_nodes: dict[Observable, Observable] = {}

    def is_polynomial(self, node: Observable) -> bool:
        if isinstance(node, Power):
            return node.exponent > 0 or is_deferred_radius(node.operands[0], self._radius)
        return isinstance(node, (Sum, Product))

    def rewritten(self, node: Observable) -> Observable:
        if node not in self._rewritten_nodes:
            self._rewritten_nodes[node] = self._rewrite(node)
        return self._rewritten_nodes[node]

    def _rewrite(self, node: Observable) -> Observable:
        if not any(is_deferred_radius(below, self._radius) for below in graph(node)):
            return node
        assert isinstance(node, Operation)
        if not self.is_polynomial(node):
            if node.expansion is not None:
                return node
            return node.build(list(map(self.rewritten, node.operands)), node.options())
        expansion = _PolynomialExpansion(self._generators, self)
        function, r = expansion(node), NormalForm.of(_RADIUS)
        shift = int(Grading({_RADIUS: 1}).degree(function.parts()[1]))
        result = _in_horner_form(function * r**shift, expansion.meanings, self._radius)
        return Product(result, Power(self._radius, -shift)) if shift else result


def _in_horner_form(
    polynomial: NormalForm, meanings: Mapping[Variable, Observable], radius: Observable
) -> Observable:
    """
    Return a graph that computes the polynomial by Horner's rule, with the nodes in ``meanings`` for
    its variables. The shortest functions go outermost, where they multiply the longest sums.
    """
    space = radius.space

    def length(variable: Variable) -> float:
        expansion = meanings[variable].expansion
        return float("inf") if expansion is None else len(expansion)

    order = sorted(meanings, key=length)
    order.insert(order.index(_DILATATION), order.pop(order.index(_RADIUS)))
    terms = []
    for monomial, coefficient in polynomial.collect(meanings.__contains__):
        exponents = dict(zip(monomial.ring.generators, monomial.numerator.monomial(0), strict=True))
        terms.append(([int(exponents.get(v, 0)) for v in order], coefficient))
    powers: dict[tuple[int, int], Observable] = {}

    def times(node: Observable, position: int, exponent: int) -> Observable:
        if not exponent:
            return node
        base = meanings[order[position]]
        factor = base if exponent == 1 else Power(base, exponent)
        return Product(node, powers.setdefault((position, exponent), factor))

    def nested(terms: list[tuple[list[int], NormalForm]], position: int) -> Observable:
        while position < len(order) and not terms[0][0][position]:
            position += 1
        if position == len(order):
            return Expanded(space, terms[0][1])
        (last, result), *lower = (
            (exponent, nested(list(group), position + 1))
            for exponent, group in groupby(terms, lambda term: term[0][position])
        )
        for exponent, inner in lower:
            last, result = exponent, Sum(times(result, position, last - exponent), inner)
        return times(result, position, last)

    terms.sort(key=lambda term: term[0], reverse=True)
    return nested(terms, 0) if terms else space.constant(0)

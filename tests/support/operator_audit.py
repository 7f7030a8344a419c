"""
The audit of what is recorded on operators: what each commutes with, its order, its spin, whether it
has reflections, and its classical symbol.

An operator is written out in coordinates, and a commutator is found at a point by Leibniz's rule in
ball arithmetic. That consults neither the fact in question nor the package's own commutator.
"""

from collections import Counter, defaultdict
from contextlib import suppress
from functools import cache
from math import factorial, prod
from random import Random

import flint
import pytest
from audit import PARTNERS, PRECISION, FalseFactError, ball_points

from sage_conformal import TooLargeError
from sage_conformal._algebra.forms.normal_form import ZERO, NormalForm
from sage_conformal._observables.points import Point
from sage_conformal._quantum.operators.nodes import (
    Commutator,
    LinearCombination,
    Node,
    Product,
    cheap_terms,
    constant_of,
)
from sage_conformal._quantum.questions.classical_symbols import classical_symbol, symbol_for_limit
from sage_conformal._quantum.questions.recipes import functions_in

#: Pairs of terms, for each unit of the rank that is audited, past which an operator is passed over.
WORK = 500_000
#: These inherit their facts by one rule, so a test checks this many of them in each system.
ARITHMETIC, HEIRS = (LinearCombination, Product, Commutator), 30
#: A leading term is read off at momenta of this size, or at an hbar that is its reciprocal.
HUGE = 2**120


class OperatorAudit:
    """Operators gain facts after they are built, so they are checked when a test has ended."""

    def __init__(self, rank):
        self.rank, self.work = rank, WORK * rank
        #: How many operators of each class were checked.
        self.checked = Counter()
        #: For each operator of a space, whether it has only the facts of its operands.
        self._pending = defaultdict(dict)

    def watch(self, monkeypatch):
        def note(name):
            method = getattr(Node, name)

            def noted(node, *arguments, **keywords):
                method(node, *arguments, **keywords)
                if node.space.phase.dimension <= self.rank:
                    is_heir = name == "__init__" and isinstance(node, ARITHMETIC)
                    self._pending[node.space][node] = is_heir

            monkeypatch.setattr(Node, name, noted)

        note("__init__")
        note("learn")

    def drain(self):
        @cache
        def terms(node, frame):
            """Expansions that stayed on the nodes would change what later calls compute."""
            return node.cached_terms[frame] if frame in node.cached_terms else node._expand(frame)

        batches = {space: _chosen(nodes) for space, nodes in self._pending.items()}
        try:
            with pytest.MonkeyPatch.context() as patch, flint.ctx.workprec(PRECISION):
                patch.setattr(Node, "terms", terms)
                for space, nodes in batches.items():
                    self._check(space, nodes)
        finally:
            self._pending.clear()

    def _check(self, space, nodes):
        nodes = [node for node in nodes if self._is_small(node)]
        if not nodes:
            return
        values, random = _Values(space, nodes), Random(0)
        for node in nodes:
            for name, generator in space.generators.items():
                if generator.belongs & node.commutes:
                    _require(values.commute(node, generator), node, f"commutes with {name}")
            _check_order_and_spin(node, values)
            if not node.has_reflections:
                _require(
                    set(node.terms(space.coordinate_frame)) <= {None}, node, "has no reflections"
                )
                _check_classical_symbol(node, values)
            self.checked[type(node)] += 1
        for node in nodes:
            for family in sorted(node.belongs):
                others = [other for other in nodes if family in other.commutes]
                for other in random.sample(others, min(len(others), PARTNERS)):
                    _require(values.commute(node, other), node, f"is in the family {family}")

    def _is_small(self, node):
        with suppress(TooLargeError):
            return cheap_terms(node, node.space.coordinate_frame, self.work) is not None
        return False


def _chosen(pending):
    """Return all that were given a fact, and a sample of those that only inherit theirs."""
    nodes = [node for node in pending if constant_of(node) is None]
    heirs = [node for node in nodes if pending[node]]
    sample = Random(0).sample(heirs, min(len(heirs), HEIRS))
    return [node for node in nodes if not pending[node]] + sample


def _require(holds, node, fact):
    if not holds:
        raise FalseFactError(f"it is false that this {type(node).__name__} {fact}")


def _check_order_and_spin(node, values):
    space, bound = node.space, node.order_bound
    orders = [
        order
        for symbol in node.terms(space.coordinate_frame).values()
        for order, part in space.coordinate_frame.grading.parts(symbol).items()
        if not values.at(part).contains(0)
    ]
    _require(max(orders, default=0) <= bound, node, f"has at most the order {bound}")
    _require(not node.attains_bound or bound in orders, node, f"has the order {bound}")
    if node.degree_in_x is not None:
        holds = values.commute(node, space.generators["iD"], -node.degree_in_x)
        _require(holds, node, f"has the degree {node.degree_in_x}")


def _check_classical_symbol(node, values):
    hbar = node.space.hbar
    gap = values.gap(node, classical_symbol(node), dict.fromkeys(values.momenta, HUGE))
    _require(not gap > HUGE ** (node.order_bound - flint.arb(0.5)), node, "has that top symbol")
    if [hbar] == list(map(NormalForm.of, hbar.variables())):
        try:
            limit = symbol_for_limit(node)
        except ValueError:  # no limit is claimed
            return
        gap = values.gap(node, limit, dict.fromkeys(hbar.variables(), 1 / HUGE))
        _require(not gap > HUGE**-0.5, node, "has that classical limit")


class _Values:
    """Normal-ordered symbols and their derivatives at a point. A momentum stands for hbar d/dx."""

    def __init__(self, space, nodes):
        self._space, phase = space, space.phase
        used = space.constants_in([space.hbar, *functions_in(*nodes)]).union(phase.parameters)
        point = ball_points(phase, sorted(used, key=lambda v: v.name))[0]
        # Squares, since hbar is positive.
        self._given = point.given | {v: point.given[v] ** 2 for v in space.hbar.variables()}
        self._scalars, self.momenta = point.scalars, phase.variables[phase.dimension :]
        self.at = self._point({}).substitute
        self._hbar = self.at(space.hbar)
        self._derivative, self._value = cache(self._new_derivative), cache(self._new_value)

    def _point(self, factors):
        given = {v: value * factors.get(v, 1) for v, value in self._given.items()}
        return Point(self._space.phase, self._scalars, given)

    def gap(self, node, function, factors):
        """Return how far its symbol is from a classical function, with some variables scaled."""
        with_i = factors | {p: flint.acb(0, factors.get(p, 1)) for p in self.momenta}
        symbol = node.terms(self._space.coordinate_frame).get(None, ZERO)
        return abs(self._point(with_i).substitute(symbol) - self._point(factors)(function))

    def _new_derivative(self, term, by, indices):
        """A ``term`` is an operator, the key of one of its symbols, and a reflection of that."""
        if not indices:
            (node, key, reflection), frame = term, self._space.coordinate_frame
            return frame.reflected(reflection, node.terms(frame)[key])
        lower, p = self._derivative(term, by, indices[:-1]), self.momenta[indices[-1]]
        if by == "momenta":
            return lower.derivative(p)
        return self._space.phase.structure.bracket(NormalForm.of(p), lower)

    def _new_value(self, *derivative):
        return self.at(self._derivative(*derivative))

    def _product(self, left, right, indices=()):
        """Return the sum of hbar^m (d_P^m left)(d_x^m right)/m!, over the m that start so."""
        if not (
            self._derivative(left, "momenta", indices)
            and self._derivative(right, "coordinates", indices)
        ):
            return 0
        weight = self._hbar ** len(indices) / prod(map(factorial, Counter(indices).values()))
        term = self._value(left, "momenta", indices) * self._value(right, "coordinates", indices)
        following = range(max(indices, default=0), len(self.momenta))
        return weight * term + sum(self._product(left, right, (*indices, i)) for i in following)

    def commute(self, left, right, eigenvalue=0):
        """Return whether [left, right] = eigenvalue hbar left. One of them has no reflections."""
        frame, found = self._space.coordinate_frame, defaultdict(flint.acb)
        for a in left.terms(frame):
            found[a] -= eigenvalue * self._hbar * self._value((left, a, None), "momenta", ())
            for b in right.terms(frame):
                found[a or b] += self._product((left, a, None), (right, b, a))
                found[a or b] -= self._product((right, b, None), (left, a, b))
        return all(value.contains(0) for value in found.values())

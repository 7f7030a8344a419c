"""
A mode in which each recorded fact is checked as it is recorded, by the value of its bracket.

Values come from gradients in ball arithmetic, which consult no recorded fact.
"""

import sys
from collections import defaultdict
from functools import cache
from random import Random

import flint

from sage_conformal._algebra.kernel.matrices import echelon
from sage_conformal._algebra.values.scalars import RoundedBalls
from sage_conformal._calogero.integrals.liouville_multiplet import LiouvilleMultiplet
from sage_conformal._observables.facts import FAMILIES, SPHERICAL_INTEGRAL
from sage_conformal._observables.interpreter import graph
from sage_conformal._observables.nodes import Expanded, Observable, Primitive, parameters_of
from sage_conformal._observables.points import Point
from sage_conformal._spaces.core.model import Model

PRECISION = 600
#: Each new fact meets this many of the functions that are on the other side of its family.
PARTNERS = 3
#: Terms, for each unit of the rank that is audited, past which a function is passed over.
TERMS = 500


class FalseFactError(AssertionError):
    pass


class Audit:
    def __init__(self, rank):
        self.rank, self.checked = rank, 0
        self._pending, self._points = [], cache(ball_points)
        self._members, self._commuting = defaultdict(list), defaultdict(list)
        self._spherical = defaultdict(list)

    def watch(self, monkeypatch):
        record, construct = Observable.learn, Observable.__init__

        def inherit(node, *arguments, **keywords):
            construct(node, *arguments, **keywords)
            if radial := node.commutes - FAMILIES:  # these are inherited by a rule of their own
                self._pending.append((node, radial, ()))

        def learn(node, commute, belong=()):
            commutes, belongs = node.commutes, node.belongs
            record(node, commute, belong)
            if (commutes, belongs) != (node.commutes, node.belongs):
                self._pending.append((node, node.commutes - commutes, node.belongs - belongs))
                if not _is_under_construction():
                    self.drain()

        monkeypatch.setattr(Observable, "learn", learn)
        monkeypatch.setattr(Observable, "__init__", inherit)

    def drain(self):
        while self._pending:
            node, commutes, belongs = self._pending.pop(0)
            space = node.space
            if not self._is_small(node):
                continue
            radial = dict(space.radial_hamiltonians)
            generators = space.generators | radial
            if commutes & SPHERICAL_INTEGRAL and node.commutes >= SPHERICAL_INTEGRAL:
                # This implies that it commutes with each radial Hamiltonian, now or later.
                for family in list(radial)[-PARTNERS:]:
                    self._check(node, radial[family], family)
                self._spherical[space].append(node)
            for family in commutes:
                members = self._members[space, family][:PARTNERS]
                for member in [generators[family]] if family in generators else members:
                    self._check(node, member, family)
                self._commuting[space, family].append(node)
            for family in belongs:
                implied = [] if family in FAMILIES else self._spherical[space][-PARTNERS:]
                for other in [*self._commuting[space, family][:PARTNERS], *implied]:
                    self._check(other, node, family)
                self._members[space, family].append(node)

    def _is_small(self, node):
        space = node.space
        terms = sum(len(n.expansion) for n in graph(node) if isinstance(n, Expanded))
        return space.dimension <= self.rank and terms <= TERMS * self.rank

    def _check(self, left, right, family):
        with flint.ctx.workprec(PRECISION):
            for point in self._points(left.space, parameters_of(left, right)):
                try:
                    value = _bracket(point, left, right)
                except ZeroDivisionError:
                    continue
                if not value.contains(0):
                    raise FalseFactError(f"a bracket with the family {family} is {value.str(5)}")
                self.checked += 1


def rank_and_brackets(elements):
    """Return their rank at a point, and for each pair whether its bracket vanishes there."""
    observables = [element._observable for element in elements]
    with flint.ctx.workprec(PRECISION):
        point = ball_points(observables[0].space, parameters_of(*observables))[0]
        rows = [point.gradient(f) for f in observables]
        rank = len(echelon(rows, lambda ball: not ball.contains(0))[1])
        return rank, [[_bracket(point, f, g).contains(0) for g in observables] for f in observables]


def is_conserved(element):
    """Return whether its bracket with the Hamiltonian of its parent vanishes at two points."""
    pair = element.parent().hamiltonian()._observable, element._observable
    with flint.ctx.workprec(PRECISION):
        points = ball_points(pair[0].space, parameters_of(*pair))
        return all(_bracket(point, *pair).contains(0) for point in points)


def _bracket(point, left, right):
    variables = point.space.variables
    a, b = (dict(zip(variables, point.gradient(f), strict=True)) for f in (left, right))
    return point.space.structure.contract(a, b, point.substitute)


def ball_points(space, parameters):
    """Return two points, with opposite signs."""
    random = Random(5)
    values = {
        v: random.choice((1, -1)) * random.uniform(0.3, 3) for v in (*space.variables, *parameters)
    }
    return [
        Point(
            space,
            RoundedBalls(),
            {
                v: flint.acb(abs(x) if space.domain.is_positive(v) else x * sign)
                for v, x in values.items()
            },
        )
        for sign in (1, -1)
    ]


def _is_under_construction():
    """Return whether a constructor is running whose object cannot be evaluated yet."""
    frame = sys._getframe()
    while frame := frame.f_back:
        if frame.f_code.co_name == "__init__" and isinstance(
            frame.f_locals.get("self"), (Model, Primitive, LiouvilleMultiplet)
        ):
            return True
    return False

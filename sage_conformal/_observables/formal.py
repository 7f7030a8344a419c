"""Identities that follow from how observables were built."""

from __future__ import annotations

from collections.abc import Sequence

from .._algebra.forms.normal_form import ZERO, NormalForm, total
from .._algebra.forms.symbols import Variable
from .interpreter import Interpreter
from .nodes import Bracket, Expanded, Observable, Primitive, parameters_of


class FormalExpansion(Interpreter):
    """
    Expands with each primitive, and each bracket that no rule gives, as a new variable.
    A zero here is a zero of the observable.
    """

    def __init__(self) -> None:
        super().__init__()
        self._primitives: dict[Variable, Primitive] = {}

    def leaf(self, node: Expanded) -> NormalForm:
        return node.expansion

    def primitive(self, node: Primitive) -> NormalForm:
        variable = Variable(repr(node.identity), internal=True)
        self._primitives[variable] = node
        return NormalForm.of(variable)

    def sum(self, node: Observable, values: list[NormalForm]) -> NormalForm:
        return total(values)

    def sqrt(self, node: Observable, radicand: NormalForm) -> NormalForm:
        return node.space.domain.sqrt(radicand)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if isinstance(node, Bracket) and node.vanishes else node.operands

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
        if node.vanishes:
            return ZERO
        parameters = parameters_of(node)
        left, right = (
            {v: f.derivative(v) for v in f.variables() if v not in parameters} for f in values
        )
        return total(
            first * total(second * self._basic(node, a, b) for b, second in right.items())
            for a, first in left.items()
        )

    def _basic(self, node: Bracket, a: Variable, b: Variable) -> NormalForm:
        space = node.space
        if a == b:
            return ZERO
        radial = {
            v for name in ("r", "p_r") for v in space.generators[name].normal_form().variables()
        }
        if {a, b} <= radial:
            return space.atlas.bracket(NormalForm.of(a), NormalForm.of(b))
        for first, second, sign in ((a, b, 1), (b, a, -1)):
            if second in self._primitives:
                if first in radial:
                    return ZERO
                if self._primitives.get(first) is space.generators["I"]:
                    return self(self._primitives[second].rate()) * sign
        low, high = sorted((a.key, b.key))
        return NormalForm.of(Variable(repr((low, high)), internal=True)) * (
            1 if low == a.key else -1
        )

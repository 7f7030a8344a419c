"""
Identities that follow from how observables were built.

Many identities among integrals hold whatever the angular coefficients c_k are. To prove one, the
graph is expanded with a free variable for each :class:`Primitive`, such as a c_k, which is far
cheaper than inserting its formula. A result of zero proves the identity; any other result proves
nothing. See "Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._algebra.forms.normal_form import ZERO, NormalForm, total
from .._algebra.forms.symbols import Variable
from .interpreter import Interpreter
from .nodes import Bracket, Expanded, Observable, Primitive, parameters_of


class FormalExpansion(Interpreter):
    """
    Expands with a new variable for each primitive, and for each bracket that no rule gives.

    If the result is zero, so is the observable.
    """

    def __init__(self) -> None:
        super().__init__()
        self._primitives: dict[Variable, Primitive] = {}

    def leaf(self, node: Expanded) -> NormalForm:
        return node.expansion

    def primitive(self, node: Primitive) -> NormalForm:
        variable = Variable(repr(node.identity), is_auxiliary=True)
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
            first
            * total(second * self._bracket_of_variables(node, a, b) for b, second in right.items())
            for a, first in left.items()
        )

    def _bracket_of_variables(self, node: Bracket, a: Variable, b: Variable) -> NormalForm:
        """
        Return the bracket {a, b} of two variables, or a new variable if no rule gives it.

        A primitive commutes with r and p_r, and its bracket with I is its ``rate()``.
        """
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
        return NormalForm.of(Variable(repr((low, high)), is_auxiliary=True)) * (
            1 if low == a.key else -1
        )

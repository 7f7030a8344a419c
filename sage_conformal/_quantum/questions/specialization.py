"""Operators carried over to the system in which some parameters, or hbar, have values."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Variable, by_name, declared_names
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.names import restore_latex_names
from ..._algebra.text.declarations import positive_names
from ..._algebra.text.expressions import exact_expression, substituted_expression
from ..._algebra.text.parameter_values import ParameterValues
from ..._algebra.text.reading import Reader
from ..._algebra.values.signs import seen_sign, with_variables
from ..._spaces.core.notation import added_variables
from ..._spaces.core.phase_space import PhaseSpace
from ..._spaces.functions.point_arguments import Scope
from ..._spaces.functions.specialization import Specialization
from ..operators.arithmetic import explicit_operator
from ..operators.nodes import Node
from ..operators.space import HBAR, QuantumSpace, quantum_space
from .recipes import rebuilt


def space_for_hbar(phase: PhaseSpace, hbar: Any) -> QuantumSpace:
    """Return the space for a user's value of hbar, which also replaces a parameter hbar in H."""
    restore_latex_names({"symbols": {HBAR.name: r"\hbar"}})
    expression = HBAR.symbol if hbar is None else exact_expression(hbar)
    positive = positive_names(hbar, known=Scope(phase).variables)
    value = Reader()(expression, positive)
    if not by_name(value.variables()).keys().isdisjoint(by_name(added_variables(phase))):
        raise ValueError(f"hbar must be a constant, and {hbar} has a spherical coordinate")
    is_other = value and phase.is_constant(value) and value != NormalForm.of(HBAR)
    if is_other and HBAR in phase.parameters:
        phase = Specialization(phase, ParameterValues({HBAR: expression}, positive)).target
    return quantised_space(phase, value)


def quantised_space(phase: PhaseSpace, hbar: NormalForm) -> QuantumSpace:
    """Return the space for a value of hbar. If the value is a symbol h, then h becomes positive."""
    names = _planck_names(phase, hbar)
    if values := ParameterValues.making_positive(phase.parameters, names):
        phase = Specialization(phase, values).target
    return quantum_space(phase, with_variables(hbar, (Variable(n, positive=True) for n in names)))


def _planck_names(phase: PhaseSpace, hbar: NormalForm) -> set[str]:
    """Return the name of the one symbol in ``hbar`` if hbar > 0 makes it positive, as a set."""
    if len(used := hbar.variables()) != 1 or not phase.is_constant(hbar):
        return set()
    return {v.name for v in used if seen_sign(hbar / NormalForm.of(v)) > 0}


class OperatorSpecialization:
    """The classical :class:`Specialization`, applied to the coefficients of operators."""

    def __init__(
        self, space: QuantumSpace, given: ParameterValues, known: Iterable[Variable]
    ) -> None:
        """The ``known`` parameters are those of the system, and of the operators to be mapped."""
        self._space = space
        self._classical = Specialization(space.phase, _with_hbar_resolved(space, given, known))
        try:
            hbar = self._classical.function(space.hbar)
        except ZeroDivisionError:
            raise ValueError(f"hbar is singular at {given}: a denominator vanishes") from None
        self.target = quantum_space(self._classical.target, hbar)

    def __call__(self, node: Node) -> Node:
        space, image = self._space, self._classical.function
        for name in ("H", "I"):
            if node is space.generators[name] and name in self._classical.kept_generators:
                return self.target.generators[name]
        if space.phase.model.specializes_exactly:
            with suppress(ZeroDivisionError):  # the poles of its parts may cancel
                return rebuilt(node, self.target, image)
        terms = node.terms(space.coordinate_frame)
        try:
            return explicit_operator(self.target, {key: image(f) for key, f in terms.items()})
        except ZeroDivisionError:
            raise ValueError(
                f"the operator is singular at {self._classical.given}: a denominator vanishes"
            ) from None


def _with_hbar_resolved(
    space: QuantumSpace, given: ParameterValues, known: Iterable[Variable]
) -> ParameterValues:
    """
    Return the given values, with the consequences of a value for Planck's constant.

    The symbol hbar stands for that value everywhere, and so also in the values of the other
    parameters. If the value is a symbol such as h, that symbol becomes positive.
    """
    try:
        hbar = given.substitution()(space.hbar)
    except ZeroDivisionError:
        return given
    new = _planck_names(space.phase, hbar) if hbar != space.hbar else set()
    positive = given.positive.union(new, declared_names(hbar.variables()))
    expressions = {**ParameterValues.making_positive(known, new).expressions, **given.expressions}
    if HBAR not in hbar.variables() and space.phase.chart.is_parameter(HBAR):
        rule = {HBAR.symbol: to_symbolic(hbar)}
        expressions = {
            key: substituted_expression(value, rule) if value.has(HBAR.symbol) else value
            for key, value in expressions.items()
        }
    return ParameterValues(expressions, positive, undeclared=space.hbar.variables())

"""
What a system keeps of the way in which it was typed.

Two definitions with the same normal form describe one system, but the spelling still shows in two
ways. The Hamiltonian prints as it was typed, if that is the shorter form. And a formula with a
parameter under a root or a complex part, such as ``conjugate(g)``, is read again when that
parameter gets a complex value. Definitions share a phase space only if they agree in both, so no
answer depends on which of them was typed first. See "Equal systems" in ``doc/input.md``.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable, by_name
from .._algebra.kernel.held import held, held_parts, operation_of
from .._algebra.kernel.names import unknown_function
from .._algebra.text.typed_parts import TypedParts
from .._spaces.core.chart import Chart
from .definition import Definition

#: A function with more terms is kept as it was typed, and no shorter formula is looked for.
_MOST_TERMS = 60


class Spelling:
    """
    The formulas of one system, from the ``definition`` that was typed first. The ``functions`` are
    the normal forms of the fields of that definition which are printed.
    """

    def __init__(
        self, definition: Definition, chart: Chart, functions: Mapping[str, NormalForm]
    ) -> None:
        self._typed, self._chart, self._functions = definition, chart, functions
        #: The formulas that are read again for complex values, as text.
        self.literal = self._literal(definition.formulas)

    @cached_property
    def definition(self) -> Definition:
        """The definition by which the system is printed, stored and given values."""
        return replace(self._typed, **self._printed_formulas(self._typed))

    @cached_property
    def misread_parameters(self) -> list[Variable]:
        """
        The parameters at whose complex or negative values the normal form may differ from the typed
        formula: any under ``abs``, ``conjugate`` or the like, and positive ones under a root.
        """
        parts = [part for formula in self._typed.formulas for part in held_parts(formula)]
        return [
            v
            for v in self._chart.parameters
            for part in parts
            if part.has(v.symbol) and (v.is_positive or operation_of(part)[0] is not operator.pow)
        ]

    def fits(self, other: Definition) -> bool:
        """Return whether a definition with the same normal form gives the same answers."""
        if self._literal(other.formulas) != self.literal:
            return False
        if other.name is not None:  # an older release may have stored less of a catalog model
            return _entry_names(other) == _entry_names(self._typed)
        typed = {field: getattr(other, field) for field in self._functions}
        return _has_formulas(self._typed, typed) or _has_formulas(
            self.definition, self._printed_formulas(other)
        )

    def _literal(self, formulas: Iterable[Any]) -> frozenset[str]:
        return frozenset(str(f) for f in formulas if any(map(self._has_unknowns, held_parts(f))))

    def _has_unknowns(self, part: Any) -> bool:
        """Return whether a part has a parameter or an unknown function."""
        if part.is_symbol():
            return str(part) in by_name(self._chart.parameters)
        return bool(unknown_function(part)) or any(map(self._has_unknowns, part.operands()))

    def _has_typed_parts(self, formula: Any) -> bool:
        return bool(TypedParts(formula, self._chart.domain, self._typed.positive))

    @cached_property
    def _standard_formulas(self) -> dict[str, Any]:
        """The package's own formulas, where they may stand in for the typed ones."""
        typed = self._typed
        if typed.name is not None or self.literal or self._chart.typed:
            return {}
        written = {
            field: held(self._chart.write(function))
            for field, function in self._functions.items()
            if len(function) <= _MOST_TERMS
        }
        if replace(typed, **written).parameters != typed.parameters:
            return {}
        return {
            field: formula
            for field, formula in written.items()
            if not (self._literal([formula]) or self._has_typed_parts(formula))
        }

    def _printed_formulas(self, definition: Definition) -> dict[str, Any]:
        """Return the formula to print for each field: the shorter of the typed and the standard."""
        kept = {field: getattr(definition, field) for field in self._functions}
        if self._standard_formulas and not self._has_typed_parts(definition.hamiltonian):
            for field, formula in self._standard_formulas.items():
                kept[field] = min(formula, kept[field], key=lambda form: len(str(form)))
        return kept


def _entry_names(definition: Definition) -> list[list[str]]:
    """Return the names of the integrals, couplings, matrices and traces of a definition."""
    tables = definition.integrals, definition.couplings, definition.matrices, definition.traces
    return [[name for name, _ in table] for table in tables]


def _has_formulas(definition: Definition, formulas: Mapping[str, Any]) -> bool:
    return all(getattr(definition, field).is_trivially_equal(f) for field, f in formulas.items())

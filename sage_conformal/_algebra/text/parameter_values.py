"""Values for parameters, and definitions for unknown functions."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

from ..forms.domain import REAL, Domain
from ..forms.normal_form import NormalForm
from ..forms.symbols import Unknown, Variable, by_name, declared_names
from ..forms.writing import generator_symbol
from ..values.scalars import Exact
from ..values.substitution import Substitution, replacing
from .reading import Reader


class ParameterValues:
    """
    Values for some parameters, and definitions for some unknown functions.

    ``expressions`` maps each parameter, or unknown function of distinct variables, to a symbolic
    expression. There the symbols named in ``positive`` are positive. The ``undeclared`` parameters
    may take a value of either sign, as hbar may.
    """

    def __init__(
        self,
        expressions: Mapping[Any, Any] | None = None,
        positive: Collection[str] = (),
        undeclared: Collection[Variable] = (),
    ) -> None:
        self.expressions: Mapping[Variable | Unknown, Any] = expressions or {}
        self.positive, self.undeclared = frozenset(positive), undeclared

    @staticmethod
    def making_positive(variables: Iterable[Variable], names: Collection[str]) -> ParameterValues:
        """Return the values that restrict the ``variables`` of these names to positive numbers."""
        return ParameterValues.renaming(
            variables, (Variable(name, positive=True) for name in names)
        )

    @staticmethod
    def renaming(variables: Iterable[Variable], namesakes: Iterable[Variable]) -> ParameterValues:
        """Return the values that give the ``variables`` the signs of their ``namesakes``."""
        named = by_name(namesakes)
        changed = {v: v.symbol for v in variables if named.get(v.name, v) != v}
        return ParameterValues(changed, declared_names(named[v.name] for v in changed), changed)

    def __bool__(self) -> bool:
        return bool(self.expressions)

    def __str__(self) -> str:
        return ", ".join(f"{key} = {value}" for key, value in self.rules.items())

    @cached_property
    def rules(self) -> dict[Any, Any]:
        """The ``expressions`` with symbolic keys, as Sage's ``subs`` takes them."""
        return {generator_symbol(key): value for key, value in self.expressions.items()}

    @cached_property
    def images(self) -> dict[Variable, NormalForm]:
        """The value of each parameter, as a function."""
        return {
            key: Reader().with_phase(value, self.positive)
            for key, value in self.expressions.items()
            if isinstance(key, Variable)
        }

    def without(self, variables: Collection[Variable]) -> ParameterValues:
        kept = {key: value for key, value in self.expressions.items() if key not in variables}
        return ParameterValues(kept, self.positive, self.undeclared)

    def substitution(
        self, domain: Domain = REAL, renamed: Mapping[Variable, NormalForm] | None = None
    ) -> Substitution:
        """Return the substitution of these values. It also maps the variables in ``renamed``."""
        return replacing({**self.images, **(renamed or {})}, _ExactWithDefinitions(self, domain))


class _ExactWithDefinitions(Exact):
    """Normal forms as scalars, where some unknown functions are replaced by their definitions."""

    def __init__(self, values: ParameterValues, domain: Domain) -> None:
        super().__init__(domain)
        self._definitions: dict[tuple[str, int], tuple[list[Variable], NormalForm]] = {}
        for key, value in values.expressions.items():
            if isinstance(key, Unknown):
                variables = [cast(Variable, f.generators()[0]) for f in key.arguments]
                body = Reader()(value, values.positive - {v.name for v in variables})
                self._definitions[key.name, len(key.orders)] = variables, body

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> NormalForm:
        if (name, len(orders)) not in self._definitions:
            return super().unknown(name, arguments, orders)
        variables, body = self._definitions[name, len(orders)]
        for variable, order in zip(variables, orders, strict=True):
            for _ in range(order):
                body = body.derivative(variable)
        images = dict(zip(variables, arguments, strict=True))
        value = replacing(images, Exact(self._domain))(body)
        if not self._domain.is_real(value) and all(map(self._domain.is_real, arguments)):
            raise ValueError(
                f"{name} was taken to be real, and its definition is not seen to be; define it "
                "in the system, and convert the expression() of this function"
            )
        return value

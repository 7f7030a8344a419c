"""Values for parameters, and definitions for unknown functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, cast

from .domain import REAL, Domain
from .normal_form import NormalForm
from .reading import Reader
from .scalars import Exact
from .substitution import replacing
from .symbols import Unknown, Variable

#: An expression for each parameter, and for each unknown function at distinct variables.
Values = Mapping[Variable | Unknown, Any]


def parameter_images(values: Values) -> dict[Variable, NormalForm]:
    return {v: Reader().phase(value) for v, value in values.items() if isinstance(v, Variable)}


class Defining(Exact):
    """Functions as scalars, among which some unknown ones have their definitions."""

    def __init__(self, values: Values, domain: Domain = REAL) -> None:
        super().__init__(domain)
        self._definitions = {
            (key.name, len(key.orders)): (key, Reader()(value))
            for key, value in values.items()
            if isinstance(key, Unknown)
        }

    def unknown(self, name: str, arguments: Sequence[Any], orders: Sequence[int]) -> NormalForm:
        if (name, len(orders)) not in self._definitions:
            return super().unknown(name, arguments, orders)
        key, body = self._definitions[name, len(orders)]
        variables = [cast(Variable, f.generators()[0]) for f in key.arguments]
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

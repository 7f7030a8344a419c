"""The floating-point function of an element, as an object that pickles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy

from .._numerics.values import as_array, numerical_function
from .._stored import Stored


class NumericalFunction(Stored):
    def __init__(self, element: Any, parameters: Mapping[str, Any]) -> None:
        self._element, self._parameters = element, dict(parameters)
        self._evaluate = numerical_function(element._observable, element._scope(), parameters)

    def __call__(self, /, *point: Any, **parameters: Any) -> Any:
        return self._evaluate(*point, **parameters)

    def __repr__(self) -> str:
        return f"Numerical function of {self._element!r}"

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, NumericalFunction) and self._fixed() == other._fixed()
        return is_alike and self._element == other._element  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(frozenset(self._parameters))

    def _fixed(self) -> dict[str, Any]:
        return {name: _encode_argument(value) for name, value in self._parameters.items()}

    def _stored(self) -> dict[str, Any]:
        return {**self._element._stored(), "kind": "numerical", "parameters": self._fixed()}


def _encode_argument(value: Any) -> Any:
    """Return the name of a chart, or the real and imaginary parts of a number or an array."""
    if isinstance(value, str):
        return value
    array = as_array(value)
    return [array.real.tolist(), array.imag.tolist()]


def decode_argument(data: Any) -> Any:
    return data if isinstance(data, str) else numpy.array(data[0]) + 1j * numpy.array(data[1])

"""
The version of the stored form, and how a public object pickles.

An object is stored as plain data, and pickles as one call of ``storage.restore`` on that data. The
reader knows every class, so it lies in the highest layer, and it registers itself here.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any, TypeVar

from ._algebra.kernel.names import latex_names
from ._runtime.interrupts import shield_methods

ReaderFunction = TypeVar("ReaderFunction", bound=Callable[..., Any])

#: The version of the stored form, which ``sage_conformal.storage`` reads.
FORMAT = 3
#: The remark on a result that format 1 stored without the functions that it is about.
UNCHECKED = "as stored in format 1, and not proved again"
#: Fields in which no name of a symbol is sought: they are long, or hold words of the format alone.
_NAMELESS_FIELDS = {
    *("numerator", "denominator", "times", "states", "records", "commutes", "belongs"),
    *("table", "polynomials", "basis"),
}

_restore: Callable[[Mapping[str, Any]], Any]


def registered_reader(restore: ReaderFunction) -> ReaderFunction:
    """Register the function that every pickle names."""
    global _restore
    _restore = restore
    return restore


def check_format(version: Any) -> None:
    if not isinstance(version, Integral) or int(version) < 1:
        raise ValueError("the stored data has no format version")
    if int(version) > FORMAT:
        raise ValueError(
            f"this was stored in format {version} by a newer sage_conformal, and this version "
            f"reads formats up to {FORMAT}; upgrade sage_conformal to open it"
        )


def stored_form(value: Stored) -> dict[str, Any]:
    """Return the plain data of an object, with the format and the LaTeX of the names in it."""
    data = value._stored()
    latex = {kind: names for kind, names in latex_names(_strings_in(data)).items() if names}
    return {"format": FORMAT, **data, **({"latex": latex} if latex else {})}


def restored(data: Mapping[str, Any]) -> Any:
    return _restore(data)


def _strings_in(data: Mapping[str, Any]) -> set[str]:
    strings: set[str] = set()
    pending: list[Any] = [data]
    while pending:
        if isinstance(part := pending.pop(), str):
            strings.add(part)
        elif isinstance(part, (list, tuple)):
            pending += part
        elif isinstance(part, dict):
            pending += [value for key, value in part.items() if key not in _NAMELESS_FIELDS]
    return strings


class Stored:
    """A public object. It pickles as versioned plain data, and its methods hold interrupts back."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        shield_methods(cls)

    def _stored(self) -> dict[str, Any]:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (stored_form(self),)

"""The version of the stored form, and how a public object pickles."""

from __future__ import annotations

from numbers import Integral
from typing import Any

from ._interrupts import shield_methods

#: The version of the stored form, which ``sage_conformal.storage`` reads.
FORMAT = 3
#: The remark on a result that format 1 stored without the functions that it is about.
UNCHECKED = "as stored in format 1, and not proved again"


def check_format(version: Any) -> None:
    if not isinstance(version, Integral) or int(version) < 1:
        raise ValueError("the stored data has no format version")
    if int(version) > FORMAT:
        raise ValueError(
            f"this was stored in format {version} by a newer sage_conformal, and this version "
            f"reads formats up to {FORMAT}; upgrade sage_conformal to open it"
        )


def stored_form(value: Stored) -> dict[str, Any]:
    return _storage()._completed(value._stored())


def restored(data: Any) -> Any:
    return _storage().restore(data)


def _storage() -> Any:
    from . import storage

    return storage


class Stored:
    """A public object. It pickles as versioned plain data, and its methods hold interrupts back."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        shield_methods(cls)

    def _stored(self) -> dict[str, Any]:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage().restore, (stored_form(self),)

"""What the public objects have in common: how they are stored, completed and typeset."""

from __future__ import annotations

import re
from fractions import Fraction
from numbers import Integral
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

#: The version of the stored form, which ``sage_conformal.storage`` reads.
FORMAT = 2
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


class Stored:
    """Pickles as versioned plain data."""

    def _stored(self) -> dict[str, Any]:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        from .storage import restore

        return restore, ({"format": FORMAT, **self._stored()},)


def completions(instance: object, names: list[str], inherited: set[str]) -> list[str]:
    """Keep the names that this package defines, and of Sage's hundreds only ``inherited``."""
    modules = {cls: cls.__module__ for cls in type(instance).__mro__}
    own = inherited.union(
        name
        for cls, module in modules.items()
        if module.startswith("sage_conformal") and not module.endswith("._inherited")
        for name, value in vars(cls).items()
        if getattr(value, "__name__", name) == name  # an alias is for Sage's global functions
    )
    return [name for name in names if name.startswith("_") or name in own]


def sage_number(value: Fraction) -> Any:
    return ZZ(value.numerator) if value.denominator == 1 else QQ(value.as_integer_ratio())


def latex_text(text: str) -> str:
    """Return text for math mode. Special characters become words or are escaped outside."""
    words = {"\\": r"\backslash{}", "^": r"\hat{\ }", "~": r"\sim{}"}
    pieces = re.split(r"([\\^~_{}$&#%])", text)
    return "".join(
        words.get(piece, "\\" + piece) if i % 2 else rf"\text{{{piece}}}"
        for i, piece in enumerate(pieces)
        if piece
    )


def aligned(rows: list[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"

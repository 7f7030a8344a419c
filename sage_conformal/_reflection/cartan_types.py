"""Reading and printing Cartan types. "Cartan types" in doc/methods.md has the conventions."""

from __future__ import annotations

import re
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType_abstract

from .._algebra.kernel.literals import read_integer
from .._runtime.limits import as_too_large_error, check_limit

#: An irreducible type: its letter and its rank, or for the dihedral type ``I`` its number of
#: mirrors.
SimpleType = tuple[str, int]

_RANKS = {"E": (6, 7, 8), "F": (4,), "G": (2,), "H": (2, 3, 4)}
_FACTOR = re.compile(r"([A-Z])_?\{?(\d{1,9})\}?(?:\((\d{1,9})\))?")
_EXAMPLES = "such as 'A3', ['B', 4], 'I2(5)' or 'A1xA2'"


@as_too_large_error("the Cartan type")
def read_cartan_type(value: Any) -> tuple[SimpleType, ...]:
    """Return the irreducible factors of a finite Coxeter type."""
    factors = _simple_factors(value)
    check_limit("rank", sum(2 if letter == "I" else n for letter, n in factors))
    return factors


def _simple_factors(value: Any) -> tuple[SimpleType, ...]:
    if isinstance(value, str):
        return _from_text(value)
    if isinstance(value, CartanType_abstract):
        if not value.is_finite():
            raise _not_finite(value)
        if value.is_reducible():
            return _simple_factors(value.component_types())
        return (_validated_type(value.type(), value.n if value.type() == "I" else value.rank()),)
    if hasattr(value, "cartan_type"):
        return _simple_factors(value.cartan_type())
    if not isinstance(value, (list, tuple)) or not value:
        raise TypeError(f"expected a Cartan type {_EXAMPLES}, not {value!r}")
    if len(value) > 1 and isinstance(value[0], str) and len(letter := value[0].strip()) == 1:
        if len(value) > 2:
            raise _not_finite(value)
        return (_validated_type(letter.upper(), read_integer(value[1], "the rank", 1)),)
    return tuple(factor for part in value for factor in _simple_factors(part))


def _from_text(text: str) -> tuple[SimpleType, ...]:
    factors = []
    for part in re.split(r"[X×]", re.sub(r"\s+", "", text).upper()):  # noqa: RUF001
        match = _FACTOR.fullmatch(part)
        if "~" in part or "^" in part or (match and match[3] and match[1] != "I"):
            raise _not_finite(text)
        if not match or (match[3] and match[2] != "2"):
            raise ValueError(f"{text!r} is not a Cartan type {_EXAMPLES}")
        factors.append(_validated_type(match[1], int(match[3] or match[2])))
    return tuple(factors)


def _not_finite(value: Any) -> ValueError:
    return ValueError(f"{value!r} is an affine or indefinite type; the group must be finite")


def _validated_type(letter: str, n: int) -> SimpleType:
    n = int(n)
    least = 2 if letter in "DI" else 1
    if letter not in tuple("ABCDEFGHI") or n < least or n not in _RANKS.get(letter, (n,)):
        raise ValueError(f"there is no finite reflection group of type {letter}{n}")
    if letter == "I":
        check_limit("spin", n // 2, f"the largest spin {{}} of I2({n})")
    return ("I", 5) if (letter, n) == ("H", 2) else (letter, n)


def type_name(factors: tuple[SimpleType, ...]) -> str:
    return "x".join(f"I2({n})" if letter == "I" else f"{letter}{n}" for letter, n in factors)


def type_latex(factors: tuple[SimpleType, ...]) -> str:
    return r" \times ".join(
        f"I_2({n})" if letter == "I" else f"{letter}_{{{n}}}" for letter, n in factors
    )

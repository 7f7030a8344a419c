"""The cases of a survey: a way to build a system, and values for its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.symbolic.expression import Expression

from .. import models
from .._algebra.forms.numbers import sage_number
from .._algebra.kernel.literals import as_list, is_sympy, read_rational
from .._algebra.text.declarations import positive_names
from .._algebra.text.expressions import exact_expression
from .._algebra.text.reading import Reader
from .._reflection.cartan_types import read_cartan_type, type_name
from ..mechanics.conformal import ConformalMechanics
from ..mechanics.system import MechanicalSystem


@dataclass
class Case:
    """One system of a survey, which becomes one row of the table."""

    #: The name of the system, which the record stores as its ``"type"``.
    label: str
    #: Gives the system, from the values of the parameters.
    builder: Callable[[dict[Any, Any]], Any]
    couplings: dict[Any, Any]
    #: The form of the couplings by which cases are compared, so that 1/2 and 0.5 are one case.
    key: Any


def read_case(case: Any) -> Case:
    """
    Return the :class:`Case` for one entry of the user's list.

    A bad type or coupling is left for the worker to refuse, so that the error becomes a row.
    """
    source, given = _split(case)
    if isinstance(source, str) and source in models.__all__:
        source = getattr(models, source)
    couplings = {name: _exact(value) for name, value in given.items()}
    builder: Callable[[dict[Any, Any]], Any]
    if isinstance(source, MechanicalSystem):
        label, builder = str(source), partial(_specialized, source)
    elif _is_definition(source):
        label, builder = f"H = {source[0]}", partial(_typed, source)
    elif _is_constructor(source):
        label, builder = _name(source), partial(_called, source)
        if not any(source is getattr(models, name) for name in models.__all__):
            return Case(label, builder, dict(given), dict(given))
    else:
        with suppress(TypeError, ValueError):
            source = type_name(read_cartan_type(source))
        label, builder = str(source), partial(_called, partial(models.calogero, source))
    key = sorted(((str(name), _key(value)) for name, value in couplings.items()), key=itemgetter(0))
    return Case(label, builder, couplings, key)


def grid(systems: Any, values: Mapping[str, Any]) -> list[tuple[Any, dict[str, Any]]]:
    """Return a case for each system and each combination of values; the last varies fastest."""
    is_several = isinstance(systems, list) and not _is_cartan_pair(systems)
    rows = [dict(zip(values, row, strict=True)) for row in product(*map(as_list, values.values()))]
    cases = []
    for case in systems if is_several else [systems]:
        source, fixed = _split(case)
        cases += [(source, {**fixed, **row}) for row in rows]
    return cases


def read_cases(cases: Any) -> list[Case]:
    is_one = isinstance(cases, (str, MechanicalSystem)) or not isinstance(cases, Iterable)
    if is_one or _has_couplings(cases) or _is_definition(cases):
        raise TypeError(f"the cases must be a list of Cartan types or systems, not {cases!r}")
    return list(map(read_case, cases))


def _split(case: Any) -> Any:
    return case if _has_couplings(case) else (case, {})


def _has_couplings(case: Any) -> bool:
    return isinstance(case, (tuple, list)) and len(case) == 2 and isinstance(case[1], Mapping)


def _is_cartan_pair(value: list[Any]) -> bool:
    return len(value) == 2 and isinstance(value[0], str) and len(value[0]) == 1


def _is_definition(source: Any) -> bool:
    is_long = isinstance(source, (tuple, list)) and len(source) >= 3
    return is_long and (isinstance(source[0], Expression) or is_sympy(source[0]))


def _is_constructor(source: Any) -> bool:
    is_type = isinstance(source, CartanType_abstract) or hasattr(source, "cartan_type")
    return callable(source) and not is_type and not hasattr(source, "parent")


def _name(function: Any) -> str:
    if not isinstance(function, partial):
        return str(getattr(function, "__name__", type(function).__name__))
    fixed = [*map(str, function.args), *(f"{k}={v}" for k, v in function.keywords.items())]
    return f"{_name(function.func)}({', '.join(fixed)})"


def _exact(value: Any) -> Any:
    """Convert a rational number in any notation to Sage's type, and leave other values alone."""
    if type(value) in (list, tuple):
        return list(map(_exact, value))
    try:
        return sage_number(read_rational(value, "a coupling"))
    except (TypeError, ValueError, ArithmeticError):
        return value


def _key(value: Any) -> Any:
    if type(value) is list:
        return list(map(_key, value))
    try:
        return Reader()(exact_expression(value), positive_names(value)).key()
    except (TypeError, ValueError, ArithmeticError):
        return value


def _called(constructor: Callable[..., Any], couplings: Mapping[Any, Any]) -> Any:
    return constructor(**{str(name): value for name, value in couplings.items()})


def _specialized(system: MechanicalSystem, couplings: Mapping[Any, Any]) -> Any:
    return system.subs(couplings) if couplings else system


def _typed(arguments: Iterable[Any], couplings: Mapping[Any, Any]) -> Any:
    return _specialized(ConformalMechanics(*arguments), couplings)

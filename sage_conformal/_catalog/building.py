"""Functions with which the entries of the catalog read their couplings and build their systems."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from itertools import combinations
from typing import Any, ParamSpec, TypeVar

from sage.functions.trig import cos, cot, sin

from .._algebra.forms.symbols import unused_variable
from .._algebra.kernel.held import held
from .._algebra.kernel.literals import read_integer
from .._algebra.kernel.names import sage_symbol
from .._algebra.text.declarations import positive_names
from .._algebra.text.expressions import exact_expression
from .._runtime.limits import check_limit
from .._typed.definition import Definition
from .._typed.typed_model import typed_space
from ..mechanics.conformal import ConformalMechanics
from ..mechanics.system import MechanicalSystem

Arguments = ParamSpec("Arguments")
System = TypeVar("System", bound=MechanicalSystem)


def with_declared_signs(build: Callable[Arguments, System]) -> Callable[Arguments, System]:
    """Decorate a builder, so that couplings which the user declared positive stay positive."""

    @wraps(build)
    def signed(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> System:
        return build(*arguments, **keywords)._with_positive(positive_names(arguments, keywords))

    return signed


def read_coupling(name: str, value: Any) -> Any:
    """Return a coupling as an exact expression; for ``None``, as the symbol called ``name``."""
    return sage_symbol(name) if value is None else held(exact_expression(value))


def read_couplings(couplings: Any) -> dict[str, Any]:
    """Return the couplings a1, a2, ... by name, from a list of values or from their number."""
    if not isinstance(couplings, (list, tuple)):
        dimension = read_integer(couplings, "the dimension", 1)
        check_limit("rank", dimension, "the dimension {}")
        couplings = [None] * dimension
    return {f"a{i}": read_coupling(f"a{i}", value) for i, value in enumerate(couplings, 1)}


def free_symbols(names: Sequence[str], couplings: Sequence[Any]) -> list[Any]:
    """Return symbols with the given names, altered where a coupling already uses the name."""
    taken = {str(symbol) for coupling in couplings for symbol in coupling.variables()}
    return [unused_variable(name, taken).symbol for name in names]


def cartesian_symbols(dimension: int, couplings: Sequence[Any]) -> list[list[Any]]:
    check_limit("rank", dimension, "the dimension {}")
    return [
        free_symbols([f"{letter}{i + 1}" for i in range(dimension)], couplings) for letter in "xp"
    ]


def named_definition(
    name: str, couplings: Mapping[str, Any], definition: Definition, integrals: Mapping[str, Any]
) -> Definition:
    return replace(definition, integrals=tuple(integrals.items())).named(name, couplings)


def system_of(definition: Definition) -> ConformalMechanics:
    return ConformalMechanics._of(typed_space(definition))


def named_system(
    name: str, couplings: Mapping[str, Any], definition: Definition, integrals: Mapping[str, Any]
) -> ConformalMechanics:
    return system_of(named_definition(name, couplings, definition, integrals))


def angular_momenta(x: Sequence[Any], p: Sequence[Any]) -> dict[tuple[int, int], Any]:
    return {(i, j): x[i] * p[j] - x[j] * p[i] for i, j in combinations(range(len(x)), 2)}


def pole_rotations(theta: Any, phi: Any, p_theta: Any, p_phi: Any) -> tuple[Any, Any]:
    """Return the angular momenta that move the pole of the sphere along x, and along y."""
    return (
        p_theta * cos(phi) - p_phi * cot(theta) * sin(phi),
        p_theta * sin(phi) + p_phi * cot(theta) * cos(phi),
    )


def pair_name(letter: str, i: int, j: int) -> str:
    """Return a name such as s12 or s1_10, for the indices i < j counted from zero."""
    return f"{letter}{i + 1}{'_' * (j > 8)}{j + 1}"

"""Liouville integrals: the standard family, and the one with a given top part."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.symbolic.ring import SR

from .._algebra.normal_form import NormalForm
from .._algebra.numbers import IMAGINARY_UNIT
from .._algebra.scalars import Exact, Expressions
from .._algebra.substitution import replacing
from .._algebra.writing import abbreviated, to_symbolic
from .._multiplets.coefficients import read_top_part
from .._observables.nodes import Observable, add_observables, multiply_observables
from .._reflection.components import RootComponent
from .lax import lax_rows
from .model import CalogeroSpace

#: A trace of L^k is written out if L has at most this many closed paths of length k.
_WRITTEN_PATHS = 5000


def standard_integral(space: CalogeroSpace, index: int) -> Observable:
    """Return the integral whose top part is a standard invariant; 2H for the first."""
    if index == 0:
        integral = space.hamiltonian * 2
        integral.formula = lambda: 2 * space.hamiltonian.formula()  # type: ignore[misc]
        return integral
    integral = space.multiplet(index).integral
    part, _, number = space.group.invariants[index - 1]
    degree = space.group.degrees[index]
    is_trace = (
        len(space.group.blocks) == 1 and isinstance(part, RootComponent) and part.is_trace(number)
    )
    if is_trace and len(part.weight_orbit) ** degree <= _WRITTEN_PATHS:  # type: ignore[attr-defined]
        integral.formula = lambda: _trace(space, degree) / (1 + part.has_paired_weights)  # type: ignore[attr-defined]
    return integral


def standard_families(space: CalogeroSpace) -> dict[str, Observable]:
    """Return the Liouville integrals after 2H as I3, I4, ..., and Wojciechowski's as W3, W4, ..."""
    degrees = space.group.degrees[1:]
    tags = [
        f"{d}_{degrees[:i].count(d) + 1}" if degrees.count(d) > 1 else f"{d}"
        for i, d in enumerate(degrees)
    ]
    return {
        **{f"I{tag}": standard_integral(space, index) for index, tag in enumerate(tags, 1)},
        **{f"W{tag}": space.multiplet(index).descendant for index, tag in enumerate(tags, 1)},
    }


def _trace(space: CalogeroSpace, exponent: int) -> Any:
    lax = matrix(SR, symbolic_lax_rows(space))
    return (lax**exponent).trace().expand()


def symbolic_lax_rows(space: CalogeroSpace) -> list[list[Any]]:
    x, p = ([v.symbol for v in variables] for variables in (space.coordinates, space.momenta))
    couplings = [to_symbolic(g * IMAGINARY_UNIT) for g in space.couplings]
    return lax_rows(space.group, x, p, couplings, Expressions())


def liouville_integral(space: CalogeroSpace, expression: Any) -> Observable:
    """Return the integral of pure spin whose top part is an invariant polynomial."""
    group, momenta = space.group, space.momenta
    symbol, degree = read_top_part(space, expression)
    ambient = [NormalForm.of(v) for v in momenta]
    if not group.fixes(symbol, [(momenta, ambient)]):
        on_span = [space.symbols[v.name] for v in momenta]
        symbol = replacing(dict(zip(momenta, on_span, strict=True)))(symbol)
        if not group.fixes(symbol, [(momenta, on_span)]):
            raise ValueError(
                f"the top part {abbreviated(expression)} is not invariant under the reflection "
                f"group {group.name}"
            )
    # A power sum of a large classical type is recognised without solving for it.
    for index in range(group.rank):
        if group.degrees[index] == degree and len(symbol) <= group.dimension:
            ratio = symbol / group.invariant(index, ambient, Exact())
            if space.is_constant(ratio):
                return standard_integral(space, index) * ratio
    coefficients = space.geometry.standard_interpolation.decompose(symbol, momenta)
    return add_observables(
        space,
        (
            multiply_observables(
                space, (standard_integral(space, i) ** e for i, e in enumerate(row) if e)
            )
            * c
            for row, c in coefficients.items()
        ),
    )

"""The numerical values for pictures of states and levels. All parameters must have values."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy
from flint import fmpq

from ..._algebra.forms.monomials import by_exponents, count_by_weight
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.literals import read_integer
from ..._algebra.values.scalars import Arrays
from ..._algebra.values.substitution import replacing
from ..._display.pictures import plot_levels, plot_wave_function
from ..._runtime.deadlines import checkpoint
from ..._runtime.limits import check_limit, check_memory
from ..._spaces.functions.point_arguments import Scope
from ..operators.space import QuantumSpace
from .levels import EnergyLevel, energy

_DASH_BYTES = 100_000
#: The rounding error that a picture may have, relative to the largest value of the wave function.
_ROUNDING = 0.01


def _real(constant: NormalForm) -> float:
    if (value := complex(to_symbolic(constant))).imag:
        raise ValueError("a picture needs real couplings and a real hbar")
    return value.real


def plot_spectrum(space: QuantumSpace, max_level: int) -> Any:
    check_limit("exponent", max_level, "the level {}")
    counts = count_by_weight(space.calogero.group.degrees[1:], max_level)
    check_memory("the picture", sum(counts), _DASH_BYTES, unit="states")
    return plot_levels(
        [(l, _real(energy(space, NormalForm.of(l))), n) for l, n in enumerate(counts) if n]
    )


def _state_coefficients(level: EnergyLevel, index: Any) -> list[float]:
    """Return the coefficient of each state of a level, from one index or a list of coefficients."""
    count = len(level.states)
    if not count:
        raise ValueError(f"level {level.level} has no state")
    if hasattr(index, "__len__"):
        if len(index) != count:
            raise ValueError(f"level {level.level} needs {count} coefficients, not {len(index)}")
        if not any(weights := [complex(entry).real for entry in index]):
            raise ValueError("the real parts of the coefficients are all zero")
        return weights
    if (chosen := read_integer(index, "the index")) >= count:
        raise ValueError(f"the states of level {level.level} have the indices 0 to {count - 1}")
    return [float(k == chosen) for k in range(count)]


def plot_state(space: QuantumSpace, level: EnergyLevel, index: Any, view: Any) -> Any:
    weights, frame, group = (
        _state_coefficients(level, index),
        space.orbit_frame,
        space.calogero.group,
    )
    exponents = list(map(_real, space.calogero_quantisation.exponents))

    def psi(x: list[Any]) -> Any:
        # Expanding about the middle of the range of each invariant avoids most of the cancellation.
        u = group.chart_invariants(x, Arrays())[1:]
        centres = [fmpq(*float((v.max() + v.min()) / 2).as_integer_ratio()) for v in u]
        centred = replacing(
            {v: NormalForm.of(v) + c for v, c in zip(frame.coordinates, centres, strict=True)}
        )
        shifts = [v - float(c) for v, c in zip(u, centres, strict=True)]
        value, size, ground = (numpy.zeros_like(x[0]) for _ in range(3))
        for weight, (state, _) in zip(weights, level.states, strict=True):
            for row, c in by_exponents(centred(state), frame.coordinates).items() if weight else ():
                checkpoint()
                term = prod(map(pow, shifts, row), start=weight * _real(c))
                value, size = value + term, size + abs(term)
        for (part, block, number), exponent in zip(group.orbits, exponents, strict=True):
            for wall in part.walls(number, x[block], Arrays()) if exponent else ():
                ground += exponent * numpy.log(abs(wall) + numpy.finfo(float).tiny)
        ground = numpy.exp(ground - ground.max())
        if (size * ground).max() * numpy.finfo(float).eps > _ROUNDING * abs(value * ground).max():
            raise ValueError(f"level {level.level} cancels too many digits to be drawn")
        return value * ground

    return plot_wave_function(Scope(space.phase, True), psi, view)

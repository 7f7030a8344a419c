"""Refusals of values that contradict what a normal form took to be real or positive."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from sage.rings.complex_double import CDF

from .._algebra.domain import REAL, factors
from .._algebra.normal_form import NormalForm
from .._algebra.symbols import Root, Transcendental, Variable
from .._algebra.writing import to_symbolic
from .._observables.interpreter import graph
from .._observables.nodes import Expanded, Observable, Power, SquareRoot, parameters_of


def check_values(observable: Observable, values: Mapping[Variable, NormalForm]) -> None:
    radii = observable.space.domain.positive & values.keys()
    negative = {v for v in values if v in radii and REAL.sign(values[v]) < 0}
    check_assumptions(observable, unreal_among(values), negative)


def unreal_among(values: Mapping[Variable, NormalForm]) -> set[Variable]:
    """Return the variables whose values are not seen to be real."""

    def is_real(value: NormalForm) -> bool:
        if (used := value.variables()) and all(isinstance(v, Transcendental) for v in used):
            return not CDF(to_symbolic(value)).imag()
        return REAL.is_real(value)

    return {variable for variable, value in values.items() if not is_real(value)}


def check_assumptions(
    observable: Observable, unreal: Collection[Variable], negative: Collection[Variable]
) -> None:
    """Refuse to make some variables complex, and others negative, if that may be wrong."""
    for variable in (*unreal, *negative):
        if variable in observable.space.domain.positive:
            raise ValueError(f"the radius {variable.name} must be positive")
    for variable in _taken_as_real(observable) if unreal else ():
        if variable in unreal:
            raise must_be_real(variable)


def must_be_real(variable: Variable) -> ValueError:
    return ValueError(
        f"{variable.name} must be real, as it was taken to be in a root or an absolute value; "
        "for a complex coupling, build the system with its value first"
    )


def _taken_as_real(observable: Observable) -> Iterator[Variable]:
    """An absolute value is kept as the root of a square, or of a sum of squares."""
    space = observable.space
    for node in graph(observable):
        if isinstance(node, SquareRoot) and isinstance(node.operands[0], Power):
            yield from parameters_of(node)
        roots = node.expansion.ring.generators if isinstance(node, Expanded) else ()
        for radicand in (root.radicand for root in roots if isinstance(root, Root)):
            if all(e % 2 == 0 or f.is_number() for f, e in factors(radicand)):
                yield from radicand.variables()
            elif space.domain.sign(radicand):
                yield from radicand.variables() & set(parameters_of(node))

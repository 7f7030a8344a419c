"""
The action of an operator on a wave function that is given as a symbolic expression.

The expression is split into a function in normal form, and a factor such as exp(-x^2) or x^g whose
logarithm has a gradient in normal form. The operator then acts in exact arithmetic, with its
derivatives shifted by that gradient. The ground state of a Calogero model times an invariant
polynomial takes a faster way, through the orbit chart where possible. Any other expression is left
to Sage's differentiation. See the shortcuts under "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.rings.integer_ring import ZZ
from sage.symbolic.constants import I
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..._algebra.deciding.linear_relations import linear_relations, primitive_factor
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.symbols import Unknown
from ..._algebra.forms.writing import as_factors, fractions_to_symbolic, to_symbolic
from ..._algebra.fractions.partial_fractions import PartialFractions
from ..._algebra.kernel.held import without_assumptions
from ..._reflection.elements import GroupElement
from ..._runtime.limits import TooLargeError
from ..._spaces.core.notation import added_variables
from ..dunkl.shift_operators import ShiftOperator
from ..operators.actions import PolynomialStates
from ..operators.nodes import Node
from ..operators.normal_ordering import KeyedTerms, derivative_terms
from ..operators.space import QuantumSpace
from .ambient import Ambient, FunctionModule


class _Factored(NamedTuple):
    """A product of a ``factor`` that is only differentiated, and a ``function`` in normal form."""

    factor: Any
    #: The gradient of the logarithm of the factor.
    slopes: list[NormalForm]
    function: NormalForm
    #: Whether the factor is free of the coordinates.
    is_bare: bool


def act_on_expression(node: Node, psi: Any, positive: Collection[str]) -> Any:
    """
    Return the operator applied to ``psi``. The symbols whose names are in ``positive`` are
    positive.

    If ``psi`` is a factor times a function in normal form, then the result has that form too.
    """
    space = node.space
    psi = _in_coordinates(space, psi, positive)
    parts = _factored(space, psi, positive)
    if parts is None and psi.operator() is add_vararg:
        return SR.sum(act_on_expression(node, term, positive) for term in psi.operands())
    if parts is None or (node.has_reflections and not parts.is_bare):
        return by_derivatives(node, psi)
    if (
        space.quantisation.has_orbit_chart
        and not node.has_reflections
        and (found := _on_invariant(node, psi, parts)) is not None
    ):
        return found
    state = {0: parts.function} if parts.function else {}
    image = FunctionModule(space, parts.slopes, parts.is_bare)(node, state)
    multiple = _multiple(space, image, state)
    return psi * multiple if multiple is not None else parts.factor * _expression(space, image[0])


def by_derivatives(node: Node, psi: Any) -> Any:
    """Return the operator applied to ``psi`` by Sage's differentiation, without simplifying."""
    ambient = node.space.once(Ambient)

    def along(direction: Sequence[NormalForm], f: Any) -> Any:
        pairs = zip(ambient.coordinates, direction, strict=True)
        return SR.sum(f.diff(x.symbol) * to_symbolic(c) for x, c in pairs if c)

    def moved(key: GroupElement | None) -> Any:
        images = ambient.moved(key).items() if key else ()
        return psi.subs({x.symbol: to_symbolic(image) for x, image in images})

    derivations = [partial(along, direction) for direction in ambient.directions]
    return SR.sum(
        term
        for key, table in ambient.tables(node).items()
        for term in derivative_terms(
            {row: _expression(node.space, c) for row, c in table.items()}, derivations, moved(key)
        )
    )


def _expression(space: QuantumSpace, function: NormalForm) -> Any:
    if isinstance(function := function.simplest(), PartialFractions):
        return fractions_to_symbolic(function.summands())
    scale = primitive_factor(function, space.constants_in([function]))
    return as_factors(1 / scale) * as_factors(function * scale)


def _in_coordinates(space: QuantumSpace, psi: Any, positive: Collection[str]) -> Any:
    """Return ``psi`` with r and the angles replaced by their expressions in the coordinates."""
    phase, ambient, names = space.phase, space.once(Ambient), set(map(str, psi.variables()))
    radial, conjugate = phase.chart.spherical_variables()
    for variable in (*phase.chart.momenta, *conjugate):
        if variable.name in names:
            raise ValueError(f"a wave function must not depend on the momentum {variable.name}")
    angles = {v.name for v in radial[1:]}

    def converted(part: Any) -> Any:
        if angles.isdisjoint(map(str, part.variables())):
            return part
        if part.operator() is exp:  # its imaginary multiples of the angles are sines and cosines
            argument = part.operands()[0].expand()
            turn = SR.sum(argument.coefficient(v.symbol) * v.symbol / I for v in radial[1:])
            if angles.isdisjoint(map(str, (rest := (argument - I * turn).expand()).variables())):
                return exp(rest) * converted(cos(turn) + I * sin(turn))
        try:
            return to_symbolic(ambient.lifted(phase.in_angles.read(part, positive)))
        except ValueError:
            if not part.operands():
                raise ValueError(
                    f"write the wave function in the coordinates, not in {part}"
                ) from None
        return part.operator()(*map(converted, part.operands()))

    if names.isdisjoint(v.name for v in added_variables(phase)):
        return psi
    square = ambient.lifted(space.quantisation.generator("K") * 2)
    radius = without_assumptions(operator.pow, to_symbolic(square), SR(1) / 2)
    return converted(psi).subs({radial[0].symbol: radius})


def _factored(space: QuantumSpace, psi: Any, positive: Collection[str]) -> _Factored | None:
    """
    Split ``psi`` into a factor and a function in normal form, or return ``None`` if that fails.

    The factor takes the constants, the exponentials, and the powers whose exponents are constants
    other than positive integers.
    """
    ambient = space.once(Ambient)
    symbols, read = {v.name for v in ambient.coordinates}, partial(ambient.read, positive=positive)
    factor, slopes, function = SR.one(), [ZERO] * len(ambient.x), ONE

    def is_constant(part: Any) -> bool:
        return symbols.isdisjoint(map(str, part.variables()))

    for part in psi.operands() if psi.operator() is mul_vararg else [psi]:
        base, exponent = part.operands() if part.operator() is operator.pow else (part, SR.one())
        is_natural = exponent.is_numeric() and exponent.pyobject() in ZZ and exponent > 0
        try:
            if is_constant(part):
                inner, rate = ZERO, ZERO
            elif part.operator() is exp:
                inner, rate = read(*part.operands()), ONE
            elif is_constant(exponent) and not is_natural:
                inner, rate = read(base), read(exponent) * read(1 / base)
            else:
                function *= read(part)
                continue
        except TooLargeError:
            raise
        except ValueError:
            return None
        factor *= part
        slopes = [
            s + inner.derivative(x) * rate for s, x in zip(slopes, ambient.coordinates, strict=True)
        ]
    is_unknown = any(isinstance(g, Unknown) for f in (function, *slopes) for g in f.ring.applied)
    return None if is_unknown else _Factored(factor, slopes, function, is_constant(factor))


def _multiple(space: QuantumSpace, image: KeyedTerms, state: KeyedTerms) -> Any:
    """Return the constant c with ``image = c * state``, or ``None`` if none is found."""
    if not image:
        return SR.zero()
    if len(image) == len(state) == 1 and image.keys() == state.keys():
        functions = [*state.values(), *image.values()]
        for relation in linear_relations(functions, space.constants_in(functions)):
            return as_factors(-relation[0])
    return None


def _on_invariant(node: Node, psi: Any, parts: _Factored) -> Any:
    """
    Apply the operator in the gauge of the ground state, if ``psi`` is the ground state times an
    invariant polynomial. Otherwise return ``None``.

    A further radial factor is allowed if the operator commutes with K.
    """
    space, ambient = node.space, node.space.once(Ambient)
    exponents = space.calogero_quantisation.exponents
    whole = [
        e if (q := e.rational()) is not None and q > 0 and q.q == 1 else ZERO for e in exponents
    ]
    others = ambient.ground_slopes([e - own for e, own in zip(exponents, whole, strict=True)])
    rest = list(zip(ambient.projection, map(operator.sub, parts.slopes, others), strict=True))
    is_radial = "K" in node.commutes and not any(
        x * b - y * a for (x, a), (y, b) in combinations(rest, 2)
    )
    if any(slope for _, slope in rest) and not is_radial:
        return None
    walls = ambient.ground_state(whole)
    polynomial = parts.function.combined() / ambient.read(walls)
    if (state := ambient.to_chart(polynomial)) is None:
        return None
    if isinstance(node, ShiftOperator):
        raised, image = node.on_state(state)
        return parts.factor * walls * raised * ambient.from_chart(image)
    if node.is_chart_polynomial:
        image = PolynomialStates(space.orbit_frame)(node, state)
    else:
        state = state and {0: polynomial}
        image = FunctionModule(space, ambient.ground_slopes(exponents), True)(node, state)
    if (multiple := _multiple(space, image, state)) is not None:
        return psi * multiple
    return (
        parts.factor
        * walls
        * (ambient.from_chart(image) if node.is_chart_polynomial else _expression(space, image[0]))
    )

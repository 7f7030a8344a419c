"""
The Hamiltonian H' = (1 + kappa r^2) (H + kappa D^2 / 2) + V(r) on the phase space of H.

Here V is a radial potential and kappa is the curvature. V is stored as a function of one auxiliary
variable, for which the radius of the system is substituted when H' is built. See "Radial
potentials" in ``doc/methods.md``.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any

from ..._algebra.forms.domain import REAL, Domain
from ..._algebra.forms.elementary import ArgumentError
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm
from ..._algebra.forms.symbols import Root, Variable, unused_variable
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.held import held, held_parts
from ..._algebra.text.encoding import encode_function
from ..._algebra.text.expressions import substituted_expression
from ..._algebra.text.reading import Reader
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import Substitution, replacing
from ..._observables.decisions import is_zero
from ..._observables.node_table import decode_normal_form
from ..._observables.nodes import Expanded, Observable
from ..core.notation import Notation
from ..core.phase_space import GENERATOR_LABELS, PhaseSpace, space_of

#: The argument of V, whatever the chart is.
POTENTIAL_RADIUS = Variable("radius", is_auxiliary=True)

_R = NormalForm.of(POTENTIAL_RADIUS)
_HALF_LINE = Domain(frozenset([POTENTIAL_RADIUS]))
_SQUARE = Variable("squared radius", is_auxiliary=True)


def radius_domain(space: PhaseSpace) -> Domain:
    """
    Return the domain of :data:`POTENTIAL_RADIUS`: the half-line if K is seen to be positive.
    Otherwise no sign is assumed, since the radius is imaginary where K is negative.
    """
    return _HALF_LINE if space.domain.sign(space.boost.normal_form().combined()) > 0 else REAL


class RadialPotential:
    """
    A potential V and a ``curvature`` kappa. V is a ``function`` of :data:`POTENTIAL_RADIUS` and of
    parameters.
    """

    def __init__(self, space: PhaseSpace, function: NormalForm, curvature: NormalForm) -> None:
        self.space, self.function, self.curvature = space, function.combined(), curvature
        self.parameters = (function.variables() | curvature.variables()) - {POTENTIAL_RADIUS}
        slope = self.function.derivative(POTENTIAL_RADIUS)
        #: The stiffness is omega^2 if V = omega^2 r^2/2 + constant, and the charge is gamma if
        #: V = -gamma/r + constant. Each is ``None`` if V is not of its form.
        self.stiffness, self.charge = (
            None if POTENTIAL_RADIUS in f.variables() else f for f in (slope / _R, slope * _R**2)
        )
        digest = sha256(json.dumps(self.encode()).encode()).hexdigest()
        #: The name under which observables record that they commute with H'.
        self.family = f"H'{digest[:32]}"

    @staticmethod
    def oscillator(space: PhaseSpace, omega: NormalForm, curvature: NormalForm) -> RadialPotential:
        return RadialPotential(space, (omega * _R) ** 2 / 2, curvature)

    @staticmethod
    def coulomb(space: PhaseSpace, gamma: NormalForm, curvature: NormalForm) -> RadialPotential:
        return RadialPotential(space, -gamma / _R, curvature)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RadialPotential) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[PhaseSpace, str]:
        return self.space, self.family

    def encode(self) -> dict[str, Any]:
        return {
            "potential": encode_function(self.function),
            "curvature": encode_function(self.curvature),
        }

    @staticmethod
    def decode(space: PhaseSpace, data: Mapping[str, Any]) -> RadialPotential:
        domain = radius_domain(space)
        parts = (decode_normal_form(data[key], domain) for key in ("potential", "curvature"))
        return RadialPotential(space, *parts)

    def mapped(
        self, space: PhaseSpace, substitute: Callable[[NormalForm], NormalForm]
    ) -> RadialPotential:
        return RadialPotential(space, substitute(self.function), substitute(self.curvature))

    @property
    def has_closed_orbits(self) -> bool:
        """Whether V is an oscillator or a Coulomb potential, so that multiplets give integrals."""
        return self.stiffness is not None or self.charge is not None

    @cached_property
    def hamiltonian(self) -> Observable:
        """The observable H', which equal potentials on one space share."""
        space, known = self.space, self.space.radial_hamiltonians.get(self.family)
        if known is not None:
            return known
        H, D, K, kappa = space.hamiltonian, space.dilatation, space.boost, self.curvature
        kinetic = (K * (kappa * 2) + 1) * (H + D**2 * (kappa / 2)) if kappa else H
        built = (kinetic + at_radius(space, self.function)).with_facts(
            ["I", self.family], [self.family]
        )
        built = built.presented(GENERATOR_LABELS["H"], self._formula)
        return space.radial_hamiltonians.setdefault(self.family, built)

    def _formula(self) -> Any:
        space, kappa = self.space, to_symbolic(self.curvature)
        H, D, K, r = (Notation(space).expression(space.generators[name]) for name in "HDKr")
        symbol, potential = self.written()
        kinetic = (1 + 2 * kappa * K) * (H + kappa * D**2 / 2)
        return kinetic + substituted_expression(potential, {symbol: r})

    def written(self) -> tuple[Any, Any]:
        """Return a symbol for the radius, and V as an expression in it."""
        r = unused_variable("r", {variable.name for variable in self.parameters})
        stand_in = Variable(r.name, is_auxiliary=True)
        domain = Domain(frozenset(stand_in for _ in radius_domain(self.space).positive))
        named = replacing({POTENTIAL_RADIUS: NormalForm.of(stand_in)}, Exact(domain))
        return r.symbol, to_symbolic(named(self.function), lambda symbol: True)


def at_radius(space: PhaseSpace, function: NormalForm) -> Observable:
    """Return the observable f(r), for a function f of :data:`POTENTIAL_RADIUS`."""
    substitute = replacing({POTENTIAL_RADIUS: space.radius.normal_form()}, Exact(space.domain))
    try:
        return Expanded(space, substitute(function))
    except ArgumentError:
        raise ValueError(
            "in these coordinates r cannot stand in an exponential or trigonometric function. Type "
            "the system in polar ones, or take function('V'), whose results hold for every V"
        ) from None


def read_potential(
    space: PhaseSpace, expression: Any, radius: Any, positive: Collection[str]
) -> NormalForm:
    """
    Read an exact expression in parameters and the symbol ``radius``, as a function of
    :data:`POTENTIAL_RADIUS`.
    """
    domain = radius_domain(space)
    if domain.positive or not list(held_parts(held(expression))):
        return Reader({str(radius): _R}, domain=domain)(expression, positive)
    # K may be negative, so only the square of the radius is known to be real.
    root = Root(NormalForm.of(_SQUARE))
    read = Reader({str(radius): NormalForm.of(root)}, domain=Domain(real=frozenset([_SQUARE])))
    in_radius = Substitution(Exact(domain), NormalForm.of, {root: _R, _SQUARE: _R**2})
    return in_radius(read(expression, positive))


def along_radius(observable: Observable) -> NormalForm | None:
    """
    Return an observable as a function of :data:`POTENTIAL_RADIUS`, or ``None`` if it is not found
    to depend on r alone.

    The function is read off along a coordinate axis on which K is a power of the coordinate. It is
    then compared with the observable on the whole space.
    """
    space = space_of(observable)
    functions = observable.in_coordinates(), space.boost.in_coordinates() * 2
    for variable in space.variables[: space.dimension]:
        axis = replacing(dict.fromkeys(space.variables, ZERO) | {variable: _R}, Exact(_HALF_LINE))
        with suppress(ZeroDivisionError):
            function, square = map(axis, functions)
            if (
                degree := (square.derivative(POTENTIAL_RADIUS) * _R / square).rational()
            ) is not None:
                root, scale = (
                    Fraction(int(degree.q), int(degree.p)),
                    replacing({POTENTIAL_RADIUS: ONE})(square),
                )
                place = _HALF_LINE.power(_R, 2 * root, pow) / _HALF_LINE.power(scale, root, pow)
                found = replacing({POTENTIAL_RADIUS: place}, Exact(_HALF_LINE))(function)
                if is_zero(at_radius(space, found) - observable):
                    return found
    return None

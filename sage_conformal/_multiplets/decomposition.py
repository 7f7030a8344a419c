"""
The three ways to a multiplet: from an integral, from its c_0, or from its top part.

An integral is split by its powers of r and p_r. The leading coefficient c_0 determines the others
by the recurrence, and belongs to an integral exactly if c_(d+1) = 0. A top part, the terms of
highest degree in the momenta, gives c_0 when it is evaluated on a radial motion with p_r = 1. See
"Conventions" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.numbers import sage_number
from .._algebra.forms.writing import abbreviated
from .._algebra.text.reading import Reader
from .._algebra.values.substitution import replacing
from .._observables.decisions import commutes, is_angular, is_zero
from .._observables.degrees import definite_spin, order
from .._observables.facts import ANGULAR
from .._observables.nodes import Expanded, Observable
from .._runtime.limits import check_limit
from .._spaces.core.phase_space import PhaseSpace, space_of
from .coefficients import AngularCoefficients
from .radial import radial_terms
from .recurrence import run_recurrence


def decompose(integral: Observable) -> AngularCoefficients:
    """Check that the function is an integral of H of definite spin, and return its multiplet."""
    atlas = space_of(integral).atlas
    atlas.keep(integral)
    if not commutes(integral, "H"):
        raise ValueError("the function is not conserved: it does not commute with H")
    written = None if isinstance(integral, Expanded) else integral.expansion
    if written is not None and not atlas.has_radial_variables(written):
        integral = integral.expanded()  # one tower serves, in place of one for each leaf
    two_s, terms = multiplet_two_s(definite_spin(integral)), radial_terms(integral)
    zero = integral.space.constant(0)
    return AngularCoefficients([terms.get((two_s - k, -k), zero) for k in range(two_s + 1)])


def multiplet_two_s(spin: Fraction) -> int:
    """Return twice the conformal spin of an integral, if a multiplet can have that spin."""
    if spin < 0 or spin.denominator > 2:
        raise ValueError(
            f"the conformal spin is {spin}, but a multiplet needs one of 0, 1/2, 1, ..."
        )
    check_limit("spin", sage_number(spin))
    return int(2 * spin)


def from_leading(leading: Observable, two_s: int) -> AngularCoefficients | None:
    """Return the multiplet with the given ``c_0``, if there is one."""
    if not is_angular(leading):
        return None
    space = space_of(leading)
    given = [space.casimir, leading]
    casimir, start = space.atlas.in_one_chart(given, [f.normal_form() for f in given])
    *c, remainder = run_recurrence(space, casimir, start, two_s)
    return from_solution(space, c) if is_zero(Expanded(space, remainder)) else None


def from_solution(space: PhaseSpace, c: Sequence[NormalForm]) -> AngularCoefficients:
    """
    Return the multiplet with the coefficients ``c``, which are not checked.

    They must come from the recurrence, for an angular ``c_0`` that gives ``c_(d+1) = 0``.
    """
    return AngularCoefficients([Expanded(space, function).with_facts(ANGULAR) for function in c])


def read_top_part(
    space: PhaseSpace, expression: Any, positive: Collection[str]
) -> tuple[NormalForm, int]:
    """Read a homogeneous polynomial in the user's momenta, and return it with its degree."""
    variables = (*space.chart.coordinates, *space.chart.momenta, *space.parameters)
    symbol = Reader({v.name: NormalForm.of(v) for v in variables})(expression, positive)
    top, bottom = symbol.parts()
    has_roots = any(g.depth and not space.is_constant(NormalForm.of(g)) for g in top.generators())
    if (
        has_roots
        or not symbol.variables().isdisjoint(space.chart.coordinates)
        or not space.is_constant(bottom)
    ):
        raise ValueError(
            f"the top part {abbreviated(expression)} is not a polynomial in the momenta alone"
        )
    if not space.atlas.order_grading.is_homogeneous(symbol):
        raise ValueError(
            f"the top part {abbreviated(expression)} is not homogeneous, so no integral of pure "
            "spin has it"
        )
    two_s = int(space.atlas.order_grading.degree(symbol))
    check_limit("spin", two_s // 2)
    return symbol, two_s


def from_top_part(
    space: PhaseSpace, expression: Any, positive: Collection[str]
) -> AngularCoefficients:
    """
    Return the multiplet of the integral with this top part.

    The coefficient c_0 is the value of the top part on a radial motion with p_r = 1.
    """
    radial = space.chart.radial_momenta(space)
    symbol, two_s = read_top_part(space, expression, positive)
    if not space.model.is_separated:
        raise ValueError("a top part needs D = x.p; in this system, use multiplet_from_leading")
    multiplet = from_leading(Expanded(space, replacing(radial)(symbol)), two_s)
    # With a kinetic term that is not constant, this c_0 may belong to another top part.
    if multiplet is None or (two_s and order(multiplet.integral - symbol) >= two_s):
        raise ValueError(
            f"no conserved function of pure spin has the top part {abbreviated(expression)}"
        )
    return multiplet

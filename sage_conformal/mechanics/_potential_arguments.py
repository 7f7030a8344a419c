"""A radial potential and its constants, as users give them."""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.writing import abbreviated
from .._algebra.kernel.literals import is_sympy
from .._runtime.interrupts import interruptibly
from .._spaces.core.notation import added_variables
from .._spaces.functions.radial_potential import along_radius, read_potential
from .element import PhaseSpaceFunction


def read_constant(system: Any, value: Any, what: str) -> NormalForm:
    """Return a number, or a function of parameters."""
    if isinstance(value, bool) or value is None:
        raise TypeError(f"{what} must be a number or an expression in parameters, not {value}")
    function = system._node(value).in_coordinates()
    if not system._space.is_constant(function):
        raise ValueError(
            f"{what} must be constant, but {abbreviated(value)} changes over the phase space; "
            "for another function of r, use radial_potential"
        )
    return function.combined()


def read_radial_function(system: Any, value: Any) -> NormalForm:
    """Read V(r) from a Python function, an expression in r, or an element that is radial."""
    space = system._space
    chart = space.chart
    moving = {v.name for v in chart.dynamical_variables}
    added = [v.name for v in added_variables(space)]
    if not isinstance(value, PhaseSpaceFunction):
        if _takes_radius(value):
            value = interruptibly(value, radius := SR.symbol())
        else:
            name = added[0] if added else "r"
            radius = None if name in chart.meanings else name
        expression, positive = system._formula(value)
        others = set(map(str, expression.variables())) - {str(radius)}
        if others.isdisjoint([*moving, *added]):
            return read_potential(space, expression, radius, positive)
        if isinstance(radius, Expression):
            names = ", ".join(sorted(others.intersection([*moving, *added])))
            raise ValueError(f"the potential must depend on its argument alone, not on {names}")
    if (function := along_radius(system._node(value))) is None:
        raise ValueError(
            f"the potential {abbreviated(value)} is not seen to depend on "
            f"r = {abbreviated(system.conformal().radius())} alone; radial_potential also takes "
            "a function, such as lambda r: r^4"
        )
    return function


def _takes_radius(value: Any) -> bool:
    """Return whether to call a value on r. Expressions and polynomials are read instead."""
    if isinstance(value, Expression):
        return value.parent() is not SR
    return callable(value) and not (isinstance(value, Element) or is_sympy(value))

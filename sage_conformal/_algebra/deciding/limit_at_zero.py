"""The limit of a function as a positive parameter, such as hbar, tends to zero."""

from __future__ import annotations

from math import prod

from ..._runtime.deadlines import checked
from ..._runtime.errors import UndecidedError
from ..._runtime.limits import limits
from ..forms.domain import Domain
from ..forms.normal_form import ZERO, NormalForm
from ..forms.symbols import Root, Variable
from ..values.scalars import Exact
from ..values.substitution import replacing
from .branches import vanishes


def may_cross_cut(function: NormalForm, parameter: Variable, domain: Domain) -> bool:
    """Return whether a complex radicand may tend to the negative axis, where its root jumps."""
    at_zero = replacing({parameter: ZERO}, Exact(domain))
    radicands = (root.radicand for root in _roots_with(function, parameter))
    try:
        return any(not domain.is_real(f) and domain.sign(at_zero(f)) <= 0 for f in radicands)
    except (ZeroDivisionError, ValueError):
        return True


def _roots_with(function: NormalForm, parameter: Variable) -> list[Root]:
    generators = function.ring.generators
    return [g for g in generators if isinstance(g, Root) and parameter in g.variables]


def limit_at_zero(function: NormalForm, parameter: Variable, domain: Domain) -> NormalForm | None:
    """
    Return the limit as ``parameter`` tends to zero, or ``None`` for a pole. By L'Hôpital's rule,
    the numerator and the denominator are differentiated until one of them is not zero there.
    """
    index = prod(root.index for root in _roots_with(function, parameter))
    if index > 1 and parameter.is_positive:  # a power of the parameter makes its roots smooth
        smoothing = replacing({parameter: NormalForm.of(parameter) ** index}, Exact(domain))
        function = smoothing(function)
    at_zero, parts = replacing({parameter: ZERO}, Exact(domain)), function.combined().parts()
    for _ in checked(range(0 if may_cross_cut(function, parameter, domain) else limits.exponent)):
        try:
            top, bottom = map(at_zero, parts)
        except (ZeroDivisionError, ValueError):
            break
        if not vanishes(bottom, domain):
            return top / bottom
        if not vanishes(top, domain):
            return None
        parts = parts[0].derivative(parameter), parts[1].derivative(parameter)
    raise UndecidedError(
        f"cannot find the limit, since the function is not seen to be smooth at {parameter.name} "
        f"= 0; try expression().limit({parameter.name}=0, dir='+')"
    )

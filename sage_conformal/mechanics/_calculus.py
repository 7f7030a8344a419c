"""Complex parts, derivatives and substitutions of the elements of a system."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sage.misc.derivative import derivative_parse

from .._algebra.conjugation import COMPLEX_PARTS
from .._algebra.reading import read_symbols
from .._observables import decisions
from .._observables.nodes import Expanded, Observable
from .._spaces import evaluation
from .._spaces.derivatives import derivative, spherical_derivative
from .._spaces.phase_space import PhaseSpace
from .._spaces.specialization import Specialization
from ._subs_arguments import angular_variables, as_symbol, read_substitutions

if TYPE_CHECKING:
    from .element import PhaseSpaceFunction


class Calculus:
    """The methods of an element that Sage's symbolic expressions have too."""

    _observable: Observable
    _space: PhaseSpace
    _like: Callable[[Observable], PhaseSpaceFunction]
    expression: Callable[..., Any]
    parent: Callable[[], Any]

    def _complex_part(self, name: str) -> PhaseSpaceFunction:
        space = self._space
        function = COMPLEX_PARTS[name](space.in_coordinates(self._observable), space.domain)
        return self.parent()._fitting(Expanded(space, function))

    def conjugate(self) -> PhaseSpaceFunction:
        r"""
        Return the complex conjugate, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").lax_matrix()[0, 1].conjugate()
            -I*g/(x1 - x2)
        """
        return (
            self._like(self._observable)
            if decisions.is_seen_real(self._observable)
            else self._complex_part("conjugate")
        )

    def real(self) -> PhaseSpaceFunction:
        r"""
        Return the real part, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); x1, x2 = M.coordinates()
            sage: real(M(x1 + I*x2)^2)
            (x1 + x2)*(x1 - x2)
        """
        return (
            self._like(self._observable)
            if decisions.is_seen_real(self._observable)
            else self._complex_part("real_part")
        )

    def imag(self) -> PhaseSpaceFunction:
        r"""
        Return the imaginary part, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); x1, x2 = M.coordinates()
            sage: imag(M(x1 + I*x2)^2)
            2*x1*x2
        """
        is_real = decisions.is_seen_real(self._observable)
        return self.parent().zero() if is_real else self._complex_part("imag_part")

    def abs(self) -> PhaseSpaceFunction:
        r"""
        Return the absolute value, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); x1, x2 = M.coordinates()
            sage: abs(M(x1 + I*x2)) == M.radius()
            True
        """
        is_deferred = not isinstance(self._observable, Expanded)
        if is_deferred and decisions.is_seen_real(self._observable):
            return self._like((self._observable**2).sqrt())
        return self._complex_part("abs")

    real_part, imag_part, __abs__ = real, imag, abs

    def diff(self, *variables: Any) -> PhaseSpaceFunction:
        r"""
        Return a partial derivative. As in Sage, ``diff(x, y)`` and ``diff(x, 2)`` repeat it.

        A variable is a coordinate, momentum, internal variable or parameter, with the others
        of those fixed; or one of the system's ``spherical_coordinates()``, with the others of
        those fixed. On the span of some roots, the derivative by a coordinate is that
        component of the :meth:`gradient`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3"); (r, _, _), (_, p_theta, _) = M.spherical_coordinates()
            sage: M.casimir().diff(p_theta) == 2*p_theta
            True
            sage: diff(M.hamiltonian(), r) == -M.casimir()/r^3
            True
            sage: models.conformal_particle().hamiltonian().diff(var("g"))
            g/x^2
        """
        if not variables:
            raise TypeError("name the variable to differentiate by, as in F.diff(x)")
        result = self._like(self._observable)
        for variable in derivative_parse(variables):
            result = result._derivative(variable)
        return result

    derivative = differentiate = diff

    def _derivative(self, symbol: Any = None) -> PhaseSpaceFunction:
        space, system = self._space, self.parent()
        if symbol is None:
            return self.diff()
        known = [*space.coordinates, *space.momenta, *space.internal_variables, *space.parameters]
        angular = angular_variables(space)
        (variable,) = read_symbols([as_symbol(symbol)], "the variables of a derivative")
        if variable in known:
            return system._fitting(derivative(self._observable, variable))
        if variable in angular:
            chart = system.conformal()._spherical_chart
            return system._fitting(spherical_derivative(self._observable, variable, chart))
        names = ", ".join(v.name for v in known + angular)
        raise ValueError(f"unknown symbol {variable.name}: the symbols of this system are {names}")

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Substitute, with the arguments of Sage's ``subs``.

        Values for parameters give an element of the system that has those values. A
        substitution for a coordinate, momentum or angle is made in the :meth:`expression`, and
        gives a symbolic expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.liouville_integrals()[1].subs(g=0).parent()
            Calogero model of type A3 with g = 0
            sage: models.conformal_particle().hamiltonian().subs(p=0)
            1/2*g^2/x^2
        """
        found = read_substitutions(self._space, substitutions, values)
        if found.others:
            expression = self.expression("spherical" if found.is_in_angles else None)
            return evaluation.substituted(self._observable, expression, found.rules())
        if not found.parameters:
            return self
        specialization = Specialization(self._space, found.parameters)
        return self.parent()._of(specialization.target)._fitting(specialization(self._observable))

    substitute = subs

    def __call__(self, /, *point: Any, **values: Any) -> Any:
        """Sage substitutes so in the coefficients of a polynomial."""
        if point:
            raise TypeError("use evaluate(x, p) for the value at a point")
        return self.subs(**values)

"""The elements of a mechanical system."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from sage.misc.derivative import derivative_parse
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeRingElement
from sage.structure.factorization import Factorization
from sage.structure.richcmp import op_EQ, op_NE, rich_to_bool
from sage.symbolic.expression import Expression

from .._algebra.forms.numbers import sage_number
from .._algebra.forms.symbols import declared_names, doubly_signed
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.literals import is_sympy, read_rational
from .._algebra.text.expressions import exact_expression, read_symbols
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.values.conjugation import COMPLEX_PARTS
from .._algebra.values.signs import constant_sign
from .._display.elements import element_latex, element_text
from .._display.export import mathematica_input, sympy_expression
from .._observables.decisions import agree, divides, is_seen_real, is_zero, square_root
from .._observables.degrees import constant_value, definite_spin, order
from .._observables.enclosures import rounded_value
from .._observables.node_table import encode_observables
from .._observables.nodes import Expanded, Observable
from .._runtime.completion import completions
from .._spaces.core.notation import notation
from .._spaces.core.phase_space import PhaseSpace, space_of
from .._spaces.functions import parts
from .._spaces.functions.derivatives import partial_derivative
from .._spaces.functions.evaluation import exact_gradient, exact_point, exact_value
from .._spaces.functions.partial_evaluation import substituted
from .._spaces.functions.point_arguments import Scope, assign_values
from .._spaces.functions.specialization import Specialization
from .._stored import Stored
from ._factorization import BracketedFactorization
from ._inherited import RingElementMethods
from ._numerical import NumericalFunction
from ._subs_arguments import as_symbol, read_substitutions
from .timeouts import time_limit


def _within_one_system(name: str) -> Callable[[Any, Any], Any]:
    """
    Return Sage's operator of this name, with a plain message for elements of two systems.
    An expression that is not angular takes a spherical element to the conformal system.
    """

    def operator(self: Any, other: Any) -> Any:
        if isinstance(other, (PhaseSpaceFunction, Expression)) or is_sympy(other):
            self, other = self._with_operand(other)
        return getattr(CommutativeRingElement, name)(self, other)

    return operator


class PhaseSpaceFunction(Stored, RingElementMethods, CommutativeRingElement):
    r"""
    A function on phase space: an element of a conformal, a spherical or a radial system.

    Arithmetic and ``==`` are exact. A large element is expanded only when an answer needs
    that, so its values are available even when its formula is not.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.conformal_particle()
        sage: H, D, K = M.hamiltonian(), M.dilatation(), M.boost()
        sage: 4*K*H - D^2
        g^2
        sage: TestSuite(H).run()
    """

    def __init__(self, parent: Any, observable: Observable) -> None:
        CommutativeRingElement.__init__(self, parent)
        self._observable = observable
        self._space = space_of(observable)
        self._hash: int | None = None

    def _like(self, observable: Observable) -> PhaseSpaceFunction:
        return self.parent()._element(observable)

    def _scope(self) -> Scope:
        return self.parent()._extended(self._observable.new_parameters)._scope

    def _with_operand(self, other: Any) -> tuple[PhaseSpaceFunction, PhaseSpaceFunction]:
        """
        Return this element and ``other`` in a form that Sage can coerce into one system.

        An expression goes to this element's system if it fits there, and else to the conformal
        system. An element keeps its system, unless the two have different radial potentials.
        """
        parent = self.parent()
        if not isinstance(other, PhaseSpaceFunction):
            return self, parent._fitting(parent._node(other))
        if other.parent() is parent:
            return self, other
        parent._check_same_system(other.parent())
        # A parameter that was declared positive for one operand is positive for both.
        names = doubly_signed(parent._new_parameters | other.parent()._new_parameters)
        left, right = self._with_positive(names), other._on(self._space)._with_positive(names)
        first, second = (F.parent()._hamiltonian for F in (left, right))
        are_rivals = not (first.includes(second) or second.includes(first))
        return left, left.parent()._fitting(right._observable) if are_rivals else right

    def _positive_names(self) -> list[str]:
        return declared_names(self._scope().variables)

    def _specialized(self, specialization: Specialization) -> PhaseSpaceFunction:
        system = self.parent()._specialized(specialization)
        return system._fitting(specialization(self._observable))

    def _with_positive(self, names: Collection[str]) -> PhaseSpaceFunction:
        values = (
            ParameterValues.making_positive(self.parent()._new_parameters, names) if names else None
        )
        return self._specialized(Specialization(self._space, values)) if values else self

    def _on(self, twin: PhaseSpace) -> PhaseSpaceFunction:
        """Return this function in another spelling of its system."""
        if twin is self._space:
            return self
        return self._specialized(Specialization(self._space, ParameterValues(), twin))

    def _is_from_variant_of(self, space: PhaseSpace) -> bool:
        return self._space not in space.twins and self._space.chart.has_points_of(space.chart)

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "element",
            "system": self.parent()._stored(),
            **encode_observables([self._observable]),
        }

    def __dir__(self) -> list[str]:
        return completions(
            self, CommutativeRingElement.__dir__(self), {"parent", "is_zero", "is_one", "save"}
        )

    # Arithmetic

    __add__, __sub__, __mul__, __truediv__ = map(
        _within_one_system, ("__add__", "__sub__", "__mul__", "__truediv__")
    )

    def _add_(self, other: PhaseSpaceFunction) -> PhaseSpaceFunction:
        return self._like(self._observable + other._observable)

    def _sub_(self, other: PhaseSpaceFunction) -> PhaseSpaceFunction:
        return self._like(self._observable - other._observable)

    def _neg_(self) -> PhaseSpaceFunction:
        return self._like(-self._observable)

    def _mul_(self, other: PhaseSpaceFunction) -> PhaseSpaceFunction:
        return self._like(self._observable * other._observable)

    def _div_(self, other: PhaseSpaceFunction) -> PhaseSpaceFunction:
        return self * ~other

    def __invert__(self) -> PhaseSpaceFunction:
        if not self:
            raise ZeroDivisionError("division by zero")
        return self._like(self._observable**-1)

    def __pow__(self, exponent: Any, modulus: Any = None) -> PhaseSpaceFunction:
        power = read_rational(exponent, "an exponent")
        if power.denominator > 2:
            if power < 0:
                return ~(self**-power)
            function, domain = self._observable.in_coordinates(), self._space.domain
            return self._like(Expanded(self._space, domain.power(function, power, pow)))
        base = self.sqrt() if power.denominator == 2 else self
        return self._like((~base if power < 0 else base)._observable ** abs(power.numerator))

    def sqrt(self) -> PhaseSpaceFunction:
        r"""
        Return the principal square root.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("G2")
            sage: sqrt(2*M.boost()) == M.radius()
            True
        """
        return self._like(square_root(self._observable))

    def divides(self, other: Any) -> bool:
        r"""
        Return whether ``other`` is a multiple of this. Elements are fractions, so that fails
        only if this is zero in a region where ``other`` is not.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.hamiltonian().divides(M.boost())
            True
        """
        return divides(*(F._observable for F in self._with_operand(other)))

    def __bool__(self) -> bool:
        return not is_zero(self._observable)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PhaseSpaceFunction) and other._is_from_variant_of(self._space):
            return agree(self._observable, other._observable)
        if isinstance(other, PhaseSpaceFunction) and other._space in self._space.twins:
            self, other = self._with_operand(other)
        elif isinstance(other, Factorization):
            other = other.value()
        elif is_sympy(other):
            other = exact_expression(other, self._space.chart.commute)
        return CommutativeRingElement.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: PhaseSpaceFunction, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            difference = constant_value(self._observable - other._observable)
            if difference is None or (sign := constant_sign(difference)) is None:
                raise TypeError("functions have no order; compare their values from evaluate(x, p)")
            return rich_to_bool(op, sign)
        left, right = self._observable, other._observable
        if left.rational() == 0:
            left, right = right, left
        return (left is right or is_zero(left - right)) == (op == op_EQ)

    def __hash__(self) -> int:
        if self._hash is None:
            real, imaginary = rounded_value(self._observable)
            self._hash = hash((real, imaginary)) if imaginary else hash(QQ(real.as_integer_ratio()))
        return self._hash

    def bracket(self, other: Any) -> PhaseSpaceFunction:
        r"""
        Return the Poisson bracket, with the convention `\{p, x\} = 1`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("E8")
            sage: M.hamiltonian().bracket(M.boost()) == M.dilatation()
            True
        """
        left, right = self._with_operand(other)
        if (parent := left.parent()) is not right.parent():
            parent = parent._pushout_(right.parent())
        return parent._element(left._observable.bracket(right._observable))

    # Complex parts, derivatives and substitutions, as for symbolic expressions

    def _complex_part(self, name: str, if_real: Observable | None) -> PhaseSpaceFunction:
        """Return a complex part. For a function that is plainly real, that is ``if_real``."""
        if if_real is not None and is_seen_real(self._observable):
            return self._like(if_real)
        function = COMPLEX_PARTS[name](self._observable.in_coordinates(), self._space.domain)
        return self.parent()._fitting(Expanded(self._space, function))

    def conjugate(self) -> PhaseSpaceFunction:
        r"""
        Return the complex conjugate, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").lax_matrix()[0, 1].conjugate()
            -I*g/(x1 - x2)
        """
        return self._complex_part("conjugate", self._observable)

    def real(self) -> PhaseSpaceFunction:
        r"""
        Return the real part, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); x1, x2 = M.coordinates()
            sage: real(M(x1 + I*x2)^2)
            (x1 + x2)*(x1 - x2)
        """
        return self._complex_part("real_part", self._observable)

    def imag(self) -> PhaseSpaceFunction:
        r"""
        Return the imaginary part, for real variables and parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2); x1, x2 = M.coordinates()
            sage: imag(M(x1 + I*x2)^2)
            2*x1*x2
        """
        return self._complex_part("imag_part", self._space.constant(0))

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
        return self._complex_part("abs", (self._observable**2).sqrt() if is_deferred else None)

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
        if symbol is None:
            return self.diff()
        (variable,) = read_symbols([as_symbol(symbol)], "the variables of a derivative")
        new = self._scope().new_parameters
        return self.parent()._fitting(partial_derivative(self._observable, variable.name, new))

    def subs(self, /, *substitutions: Any, **values: Any) -> Any:
        r"""
        Substitute, with the arguments of Sage's ``subs``.

        Values for parameters, or for an unknown function as in ``{V(u): 1/u^2}``, give an element
        of the system that has those values. A substitution for a coordinate, momentum or angle is
        made in the :meth:`expression`, and gives a symbolic expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: M.liouville_integrals()[1].subs(g=0).parent()
            Calogero model of type A3 with g = 0
            sage: models.conformal_particle().hamiltonian().subs(p=0)
            1/2*g^2/x^2
        """
        found = read_substitutions(self._scope(), substitutions, values)
        if found.others:
            expression = self.expression("spherical" if found.is_in_angles else None)
            return substituted(self._observable, expression, found.rules())
        if not found.parameters:
            return self
        return self._specialized(Specialization(self._space, found.parameters))

    substitute = subs

    def __call__(self, /, *point: Any, **values: Any) -> Any:
        """Substitute as :meth:`subs` does. Sage calls the coefficients of a polynomial so."""
        if point:
            raise TypeError("use evaluate(x, p) for the value at a point")
        return self.subs(**values)

    # Properties

    def order(self) -> Any:
        r"""
        Return the degree in the momenta; for a fraction, numerator minus denominator.
        With roots it is the rate of growth at large momenta, in the region where that is largest.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("E8").liouville_integrals()[-1].order()
            30
        """
        return sage_number(order(self._observable))

    def spin(self) -> Any:
        r"""
        Return the conformal spin `s`, for which `\{D, F\} = -2 s F`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A3")
            sage: [F.spin() for F in M.liouville_integrals()]
            [1, 3/2, 2]
            sage: (M.hamiltonian() + 1).spin()
            Traceback (most recent call last):
            ...
            ValueError: the function has mixed conformal spin; split it with spin_components()
        """
        return sage_number(definite_spin(self._observable))

    def variables(self) -> tuple[Any, ...]:
        r"""
        Return the coordinates, momenta, internal variables and parameters on which this depends.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.inverse_squares(2).known_integrals()["H2"].variables()
            (x2, p2, a2)
        """
        return tuple(variable.symbol for variable in parts.variables(self._observable))

    # Parts

    def top_symbol(self) -> PhaseSpaceFunction:
        r"""
        Return the part of highest order in the momenta; with roots, the first term at large ones.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("D3").liouville_integrals()[1].top_symbol()
            3*p1*p2*p3
        """
        return self.parent()._fitting(parts.top_symbol(self._observable))

    def coefficient(self, monomial: Any, n: Any = 1) -> PhaseSpaceFunction:
        r"""
        Return the coefficient of ``monomial^n``, a product of variables, in which it is free of
        those. They may be the system's own, its ``spherical_coordinates()``, or parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3"); g, p3, p_phi = var("g p3 p_phi")
            sage: M.liouville_integrals()[1].coefficient(g^2*p3)
            3/(x1 + x2)^2 - 3/(x1 - x2)^2
            sage: M.casimir().coefficient(p_phi, 2).expression("spherical")
            sin(theta)^(-2)
        """
        exponent = read_rational(n, "the exponent")
        if exponent.denominator > 1:
            raise ValueError(f"the exponent must be an integer, not {exponent}")
        symbols = exact_expression(as_symbol(monomial))
        return self.parent()._fitting(parts.coefficient(self._observable, symbols, int(exponent)))

    def numerator(self) -> PhaseSpaceFunction:
        r"""
        Return this function times its :meth:`denominator`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian().numerator()
            p^2*x^2 + g^2
        """
        return self.parent()._fitting(parts.fraction(self._observable)[0])

    def denominator(self) -> PhaseSpaceFunction:
        r"""
        Return the least common denominator. Roots and odd powers of sines are cleared from it,
        except in a divisor that the Hamiltonian was typed with.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian().denominator()
            2*x^2
        """
        return self.parent()._fitting(parts.fraction(self._observable)[1])

    def factor(self) -> Factorization:
        r"""
        Return a Sage factorization over the rationals, in which each root, sine, algebraic number
        or other function counts as a variable.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: factor(M.casimir() / M.boost())
            2 * (x1^2 + x2^2)^-1 * (-p2*x1 + p1*x2)^2
        """
        unit, factors = parts.factorization(self._observable)
        element = self.parent().conformal()._extended(self._observable.new_parameters)._element
        powers = sorted(((element(f), ZZ(e)) for f, e in factors), key=lambda pair: pair[1])
        return BracketedFactorization(powers, element(unit), sort=False, simplify=False)

    def expand(self, timeout: Any = None) -> PhaseSpaceFunction:
        r"""
        Return this element written out in normal form.

        Brackets of expanded elements are computed term by term, with no appeal to a theorem.
        An expansion that would pass ``limits.memory`` is refused.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("A4").spherical()
            sage: I, J = S.independent_integrals()[:2]
            sage: I.expand().bracket(J.expand())
            0
        """
        with time_limit(timeout):
            observable = self._observable
            leaf = observable.expanded()
            len(leaf.expansion)  # partial fractions are reduced when first looked at
            return self._like(leaf.presented(observable.label, observable.formula))

    # Values

    def _point(self, point: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return exact_point(self._observable, assign_values(self._scope(), point, keywords))

    def _number(self) -> Any:
        if (number := constant_value(self._observable)) is None:
            raise TypeError("the function is not a number; use evaluate(x, p) or numerical()")
        return to_symbolic(number)

    def evaluate(self, /, *point: Any, **parameters: Any) -> Any:
        r"""
        Return the exact value at ``x, p``: two sequences, in the coordinates of the system.

        Parameters and internal variables are given by name. The result is a rational number
        if it can be, and a symbolic expression otherwise.

        With ``chart="spherical"`` the sequences are the system's ``spherical_coordinates()``, and
        an element of a spherical system takes the angles alone. All variables of a point may also
        come by name, or in one dictionary.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I = models.calogero("D3").casimir()
            sage: I.evaluate((1, 2, 4), (3, -1, 2), g=1)
            6942/25
            sage: I.evaluate((1, 2, 2), (3, -1, 2), g=1)
            Traceback (most recent call last):
            ...
            ValueError: the point lies on the singular hyperplane x2 - x3 = 0
            sage: S = models.calogero("D3").spherical()
            sage: S.hamiltonian().evaluate(theta=pi/2, phi=pi/6, p_theta=0, p_phi=1, g=1)
            115/3
        """
        return exact_value(self._point(point, parameters), self._observable)

    def gradient(self, /, *point: Any, **parameters: Any) -> tuple[Any, ...]:
        r"""
        Return the exact derivatives at ``x, p``: by the coordinates of the conformal system,
        its momenta, and its internal variables. On the span of some roots, it lies in that span.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian().gradient([2], [3], g=1)
            (-1/8, 3)
        """
        return tuple(exact_gradient(self._point(point, parameters), self._observable))

    def numerical(self, /, **parameters: Any) -> Callable[..., Any]:
        r"""
        Return a floating-point function ``f(x, p, **parameters)`` of NumPy arrays.

        The first axis of ``x`` and ``p`` runs over the coordinates, and the others over
        points. Parameters may be given now or with each call. A point at which
        cancellation leaves less than about eight digits is computed again, slowly, with more.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: f = models.conformal_particle().hamiltonian().numerical(g=2)
            sage: f([[1, 2]], [[0, 1]]).tolist()
            [2.0, 1.0]
        """
        return NumericalFunction(self, parameters)

    # Formulas

    def expression(self, chart: str | None = None) -> Any:
        r"""
        Return a symbolic expression: in the coordinates of the system, or with
        ``"spherical"`` in those of
        :meth:`~sage_conformal.ConformalMechanics.spherical_coordinates`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I = models.inverse_squares(2).casimir()
            sage: I.expression("spherical")
            p_phi^2 + 2*a1/cos(phi)^2 + 2*a2/sin(phi)^2
        """
        return notation(self._space, chart).expression(self._observable)

    def polynomial(self) -> Any:
        r"""
        Return the function as an element of :meth:`~sage_conformal.SphericalMechanics.ring`, whose
        base is extended if the coefficients are irrational.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").casimir().polynomial()
            9*u1^2*Q1^2 + 18*u1*Q1*g - 1/6*Q1^2 + 9*g^2
        """
        angular = self.parent().spherical()(self)
        return self._space.model.angular_ring.polynomial(angular._observable)

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.expression())

    def to_latex(self, chart: str | None = None) -> str:
        r"""
        Return the whole formula as LaTeX; ``latex(F)`` only summarises a long one.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: print(models.free_particle(2).casimir().to_latex("spherical"))
            p_{\phi}^{2}
        """
        return str(latex(self.expression(chart)))

    def to_sympy(self, chart: str | None = None) -> Any:
        r"""
        Return the formula as a SymPy expression, which the system converts back.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.hamiltonian().to_sympy()
            g**2/(2*x**2) + p**2/2
            sage: M(_) == M.hamiltonian()
            True
        """
        return sympy_expression(self.expression(chart))

    _sympy_ = to_sympy

    def to_mathematica(self, chart: str | None = None) -> str:
        r"""
        Return the formula as Mathematica input. Names that mean something else there are
        changed: ``p_phi`` to ``pPhi``, and ``E`` to ``varE``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).casimir().to_mathematica("spherical")
            'pPhi^2'
        """
        return mathematica_input(self.to_sympy(chart))

    def _repr_(self) -> str:
        return element_text(self._observable)

    def _latex_(self) -> str:
        return element_latex(self._observable)

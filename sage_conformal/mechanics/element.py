"""The elements of a mechanical system."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeRingElement
from sage.structure.richcmp import op_EQ, op_NE, rich_to_bool
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .._algebra.domain import number_sign
from .._algebra.literals import read_rational
from .._algebra.numbers import rational_sqrt, sage_number, to_flint
from .._algebra.writing import to_symbolic
from .._completion import completions
from .._display.export import mathematica_input, sympy_expression
from .._display.typesetting import latex_text
from .._numerics.values import numerical_function
from .._observables import decisions
from .._observables.interpreter import graph, order_bound
from .._observables.node_table import encode_observables
from .._observables.nodes import Expanded, Observable
from .._spaces import evaluation
from .._spaces.phase_space import PhaseSpace
from .._stored import Stored
from ._calculus import Calculus
from ._inherited import RingElementMethods

#: An element prints as a formula if that has at most this many terms and characters.
_PRINTED_TERMS = 120
_PRINTED_LENGTH = 1500


def _within_one_system(name: str) -> Callable[[Any, Any], Any]:
    """
    Return Sage's operator of this name, with a plain message for elements of two systems.
    An expression that is not angular takes a spherical element to the conformal system.
    """

    def operator(self: Any, other: Any) -> Any:
        if isinstance(other, (PhaseSpaceFunction, Expression)):
            other = self._operand(other)
        return getattr(CommutativeRingElement, name)(self, other)

    return operator


class PhaseSpaceFunction(Stored, Calculus, RingElementMethods, CommutativeRingElement):
    r"""
    A function on phase space: an element of a conformal or a spherical system.

    Arithmetic and ``==`` are exact. In a Calogero model an element is expanded only when
    an answer needs that, so its values are available even when its formula is not.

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
        self._space = observable.space
        self._hash: int | None = None

    def _like(self, observable: Observable) -> PhaseSpaceFunction:
        return self.parent()._element(observable)

    def _operand(self, other: Any) -> PhaseSpaceFunction:
        """Return ``other`` in this element's system if it fits, and else in the conformal one."""
        parent = self.parent()
        observable = parent._observable(other)
        return other if isinstance(other, PhaseSpaceFunction) else parent._fitting(observable)

    def _is_from_variant_of(self, space: PhaseSpace) -> bool:
        return self._space is not space and self._space.shares_points_with(space)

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
            raise ValueError(f"an exponent must be a multiple of 1/2, not {power}")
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
        space, observable = self._space, self._observable
        if not isinstance(observable, Expanded) and decisions.commutes(observable, "D"):
            # A positive multiple of -I shares the root that the multiplets use.
            ratio, _ = decisions.fingerprint(observable / -space.casimir)
            if ratio > 0 and self == self._like(space.casimir) * -sage_number(ratio):
                return self._like(space.casimir_root * rational_sqrt(to_flint(sage_number(ratio))))
        return self._like(observable.sqrt())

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
        return decisions.divides(self._observable, self.parent()._observable(other))

    def __bool__(self) -> bool:
        return not decisions.is_zero(self._observable)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PhaseSpaceFunction) and other._is_from_variant_of(self._space):
            return decisions.agree(self._observable, other._observable)
        return CommutativeRingElement.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: PhaseSpaceFunction, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            difference = decisions.constant_value(self._observable - other._observable)
            if difference is None or not self._space.domain.is_real(difference):
                raise TypeError("functions have no order; compare their values from evaluate(x, p)")
            return rich_to_bool(op, number_sign(difference))
        left, right = self._observable, other._observable
        if left.rational() == 0:
            left, right = right, left
        return (left is right or decisions.is_zero(left - right)) == (op == op_EQ)

    def __hash__(self) -> int:
        if self._hash is None:
            real, imaginary = decisions.fingerprint(self._observable)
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
        other = self._operand(other)
        parent = self.parent() if other.parent() is self.parent() else self.parent().conformal()
        return parent._element(self._observable.bracket(other._observable))

    # Properties

    def order(self) -> Any:
        r"""
        Return the degree in the momenta; for a fraction, that of its top less that of its bottom.
        With roots it is the rate of growth at large momenta, in the region where that is largest.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("E8").liouville_integrals()[-1].order()
            30
        """
        return sage_number(decisions.order(self._observable))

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
        spin = decisions.spin(self._observable)
        if spin is None:
            raise ValueError(
                "the function has mixed conformal spin; split it with spin_components()"
            )
        return sage_number(spin)

    def expand(self) -> PhaseSpaceFunction:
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
        leaf = self._observable.expanded()
        leaf.label, leaf.formula = self._observable.label, self._observable.formula
        return self._like(leaf)

    # Values

    def _point(self, point: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        is_angular = self.parent() is self.parent().spherical()
        return evaluation.exact_point(
            self._observable, evaluation.name_values(self._space, is_angular, point, keywords)
        )

    def _number(self) -> Any:
        if (number := decisions.constant_value(self._observable)) is None:
            raise TypeError("the function is not a number; use evaluate(x, p) or numerical()")
        return to_symbolic(number)

    def evaluate(self, /, *point: Any, **parameters: Any) -> Any:
        r"""
        Return the exact value at ``x, p``: two sequences, in the coordinates of the system.

        Parameters and internal variables are given by name. The result is a rational number
        if it can be, and a symbolic expression otherwise.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I = models.calogero("D3").casimir()
            sage: I.evaluate((1, 2, 4), (3, -1, 2), g=1)
            6942/25
            sage: I.evaluate((1, 2, 2), (3, -1, 2), g=1)
            Traceback (most recent call last):
            ...
            ValueError: the point lies on the singular hyperplane x2 - x3 = 0
        """
        return evaluation.exact_value(self._point(point, parameters), self._observable)

    def gradient(self, /, *point: Any, **parameters: Any) -> tuple[Any, ...]:
        r"""
        Return the exact derivatives at ``x, p``: by the coordinates of the conformal system,
        its momenta, and its internal variables. On the span of some roots, it lies in that span.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian().gradient([2], [3], g=1)
            (-1/8, 3)
        """
        return tuple(evaluation.exact_gradient(self._point(point, parameters), self._observable))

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
        return numerical_function(
            self._observable, self.parent() is self.parent().spherical(), parameters
        )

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
        space, observable = self._space, self._observable
        if chart not in (None, "cartesian", "spherical"):
            raise ValueError(f"the chart must be 'cartesian' or 'spherical', not {chart!r}")
        if space.radial_index is None and chart == "spherical":
            return self.parent().conformal()._spherical_chart.expression(observable)
        if space.radial_index is not None and chart == "cartesian":
            raise ValueError(
                "this system was defined in angles, so it has no Cartesian coordinates"
            )
        return (
            observable.formula()
            if observable.formula
            else space.write(space.in_coordinates(observable))
        )

    def polynomial(self) -> Any:
        r"""
        Return this as an element of :meth:`~sage_conformal.SphericalMechanics.ring`, whose
        base is extended if the coefficients are irrational.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").casimir().polynomial()
            9*u1^2*Q1^2 + 18*u1*Q1*g - 1/6*Q1^2 + 9*g^2
        """
        spherical = self.parent().spherical()
        return spherical._ring.polynomial(spherical(self)._observable)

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

    def _short_expression(self, in_angles: bool = False) -> Any:
        """Return the formula if it is quick to find and short enough to read."""
        space, observable = self._space, self._observable
        if observable.formula:
            expression = observable.formula()
        elif getattr(observable, "vanishes", False):
            return SR.zero()
        elif space.is_quick_to_write(observable, _PRINTED_TERMS):
            chart = (
                self.parent().conformal()._spherical_chart
                if in_angles and space.radial_index is None
                else None
            )
            function = chart.function(observable) if chart else space.in_coordinates(observable)
            if len(function) > _PRINTED_TERMS:
                return None
            expression = (chart or space).write(function)
        else:
            is_cheap = observable.expansion is None and space.is_cheap_to_expand(observable)
            if is_cheap and not decisions.is_seen_nonzero(observable):
                space.expand(observable)
            return SR.zero() if observable.expansion == 0 else None
        return expression if len(str(expression)) <= _PRINTED_LENGTH else None

    def _summary(self) -> str:
        if (order := decisions.evident_order(self._observable)) is not None:
            return f"function of order {order} in the momenta"
        if any(getattr(node, "exponent", 1) < 0 for node in graph(self._observable)):
            return "fraction of functions of the momenta"
        return f"function of order at most {order_bound(self._observable)} in the momenta"

    def _repr_(self) -> str:
        if (expression := self._short_expression()) is not None:
            return str(expression)
        label = self._observable.label
        return f"<{label[0] + ': ' if label else ''}{self._summary()}>"

    def _latex_(self) -> str:
        if (expression := self._short_expression()) is not None:
            return str(latex(expression))
        label = self._observable.label
        return (label[1] + r"\ " if label else "") + latex_text(f"({self._summary()})")

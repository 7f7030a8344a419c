"""The elements of a quantum system."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.expression import Expression

from .._algebra.forms.normal_form import ZERO, NormalForm
from .._algebra.forms.numbers import sage_number, to_sage
from .._algebra.forms.symbols import Variable
from .._algebra.forms.writing import to_symbolic
from .._algebra.fractions.partial_fractions import reciprocal
from .._algebra.kernel.literals import is_sympy, read_rational
from .._algebra.kernel.names import sage_function
from .._algebra.text.declarations import positive_names
from .._display.export import mathematica_input, sympy_expression
from .._observables.nodes import Label
from .._quantum.operators import arithmetic
from .._quantum.operators.actions import restricted
from .._quantum.operators.nodes import Node, Opaque, scaled
from .._quantum.questions import decisions, printing
from .._quantum.questions.classical_symbols import symbol_for_limit
from .._quantum.questions.recipes import scope_of
from .._quantum.states.ambient import Ambient
from .._quantum.states.wave_functions import act_on_expression, by_derivatives
from .._runtime.completion import completions
from .._runtime.errors import UndecidedError
from .._runtime.limits import TooLargeError
from .._stored import Stored
from ..mechanics.element import PhaseSpaceFunction
from ..mechanics.timeouts import time_limit
from ._inherited import OperatorMethods
from .results import stored_operators


def _in_one_algebra(name: str) -> Callable[[Any, Any], Any]:
    """Return Sage's arithmetic method of this name, preceded by a conversion of the operand."""

    def operator(self: Any, other: Any) -> Any:
        if isinstance(other, (Operator, PhaseSpaceFunction, Expression)) or is_sympy(other):
            self, other = self._with_operand(other)
        return getattr(RingElement, name)(self, other)

    return operator


def _after_sympy(name: str) -> Callable[[Any, Any], Any]:
    """
    Return a reflected arithmetic method, such as ``__rmul__``, that accepts a SymPy expression on
    the left. Sage's own method would convert the expression, and so lose the order of its factors.
    """

    def reflected(self: Any, other: Any) -> Any:
        if not is_sympy(other):
            return getattr(RingElement, f"__r{name}__")(self, other)
        right, left = self._with_operand(other)
        return getattr(left, f"__{name}__")(right)

    return reflected


class Operator(Stored, OperatorMethods, RingElement):
    r"""
    A differential operator on wave functions, in which `p = -i \hbar\, \partial/\partial x`.

    It prints with its momenta on the right. In a Calogero model, a term may end in reflections
    such as ``s[x1 - x2]``. Arithmetic and ``==`` are exact, and a large operator is written out
    only when an answer needs that.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: Q = models.conformal_particle().quantum()
        sage: x, p = map(Q, Q.coordinates() + Q.momenta())
        sage: p * x
        x*p - I*hbar
        sage: TestSuite(p * x).run()
    """

    def __init__(self, parent: Any, node: Node, label: Label | None = None) -> None:
        RingElement.__init__(self, parent)
        self._node, self._label = node, label

    def _like(self, node: Node) -> Operator:
        return self.parent()._element(node)

    def _with_operand(self, other: Any) -> Sequence[Operator]:
        """
        Return ``self`` and ``other`` as operators on one space, with one sign for each symbol.
        """
        parent = self.parent()
        if not (isinstance(other, Operator) and other._node.space is self._node.space):
            other = parent._fitting(parent._node(other, is_implicit=True))
        return parent._with_common_signs([self, other])

    def _stored(self) -> dict[str, Any]:
        return {"kind": "operator", **stored_operators([self])}

    def __dir__(self) -> list[str]:
        return completions(self, RingElement.__dir__(self), {"parent", "is_zero", "is_one", "save"})

    # Arithmetic

    __add__, __sub__, __mul__, __truediv__ = map(
        _in_one_algebra, ("__add__", "__sub__", "__mul__", "__truediv__")
    )
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(_after_sympy, ("add", "sub", "mul", "truediv"))

    def _add_(self, other: Operator) -> Operator:
        return self._like(
            arithmetic.linear_combination(self._node.space, [(1, self._node), (1, other._node)])
        )

    def _neg_(self) -> Operator:
        return self._like(scaled(-1, self._node))

    def _sub_(self, other: Operator) -> Operator:
        return self + -other

    def _mul_(self, other: Operator) -> Operator:
        return self._like(arithmetic.product(self._node, other._node))

    def _div_(self, other: Operator) -> Operator:
        return self * ~other

    def __invert__(self) -> Operator:
        if not self:
            raise ZeroDivisionError("division by zero")
        space = self._node.space
        if self.order() or len(terms := self._node.terms(space.coordinate_frame)) > 1:
            raise ValueError(
                "only a function of the coordinates, or one times a reflection, has an inverse here"
            )
        ((key, function),) = terms.items()
        inverse = arithmetic.explicit_operator(
            space, {None: reciprocal(function, space.phase.wall_variables)}
        )
        return self._like(
            arithmetic.product(arithmetic.inverse_group_operator(space, key), inverse)
        )

    def __pow__(self, exponent: Any, modulus: Any = None) -> Operator:
        power = read_rational(exponent, "an exponent")
        if power.denominator > 1:
            raise ValueError(f"an operator has only integer powers, and {power} is none")
        return self._like(arithmetic.power((~self if power < 0 else self)._node, abs(int(power))))

    def __bool__(self) -> bool:
        return not decisions.is_zero(self._node)

    def __eq__(self, other: object) -> bool:
        is_alien = isinstance(other, Operator) and not self.parent()._has_operators_of(
            other.parent()
        )
        if is_alien or isinstance(other, PhaseSpaceFunction):
            return False
        if isinstance(other, (Operator, Expression)) or is_sympy(other):
            try:
                left, right = self._with_operand(other)
            except (TooLargeError, UndecidedError):
                raise
            except ValueError:  # no operator
                return False
            return not left - right
        return RingElement.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: Operator, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            raise TypeError("operators have no order; compare their eigenvalues")
        return (not self - other) == (op == op_EQ)

    def __hash__(self) -> int:
        if (order := self.order()) or self._reflects():
            return hash(order)
        return hash(to_sage(self._symbol().rational() or fmpq(0)))

    def commutator(self, other: Any) -> Operator:
        r"""
        Return `[A, B] = A B - B A`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B3").quantum()
            sage: Q.hamiltonian().commutator(Q.boost()) == -I * Q.hbar() * Q.dilatation()
            True
        """
        return self._paired(other, lambda a, b: scaled(a.space.hbar, arithmetic.commutator(a, b)))

    def bracket(self, other: Any) -> Operator:
        r"""
        Return `(i/\hbar) [A, B]`, whose limit is the Poisson bracket.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.conformal_particle().quantum()
            sage: Q.hamiltonian().bracket(Q.boost())
            x*p - 1/2*I*hbar
        """
        return self._paired(other, arithmetic.quantum_bracket)

    def _paired(self, other: Any, build: Callable[[Node, Node], Node]) -> Operator:
        left, right = self._with_operand(other)
        parent = left.parent() if right.parent() is left.parent() else left.parent().conformal()
        return parent._element(build(left._node, right._node))

    def adjoint(self, timeout: Any = None) -> Operator:
        r"""
        Return the formal adjoint, for real parameters. It is found term by term.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.conformal_particle().quantum()
            sage: (Q(var("x")) * var("p")).adjoint()
            x*p - I*hbar
        """
        with time_limit(timeout):
            return self._like(arithmetic.adjoint(self._node))

    def restricted(self) -> Operator:
        r"""
        Return the operator without reflections that acts on symmetric functions as this one does.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B2").quantum()
            sage: sum(pi^2 for pi in Q.dunkl_operators()).restricted() == 2*Q.hamiltonian()
            True
        """
        return self._like(restricted(self._node))

    def subs(self, /, *substitutions: Any, **values: Any) -> Operator:
        r"""
        Substitute values for parameters or for `\hbar`. The result is an operator of the system
        with those values.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B1").quantum().hamiltonian().subs(g=3, hbar=1)
            1/2*p1^2 + 3/x1^2
        """
        parent = self.parent()
        return parent._specialized(self, parent._values(substitutions, values, self._node))

    substitute = subs

    # Properties

    def order(self, timeout: Any = None) -> Any:
        r"""
        Return the highest number of derivatives.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: [F.order() for F in models.calogero("H4").quantum().liouville_integrals()]
            [2, 12, 20, 30]
        """
        with time_limit(timeout):
            return ZZ(decisions.order(self._node))

    def spin(self) -> Any:
        r"""
        Return the conformal spin `s`, for which `(i/\hbar) [D, A] = -2 s A`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: [F.spin() for F in models.calogero("A3").quantum().liouville_integrals()]
            [1, 3/2, 2]
        """
        return sage_number(decisions.spin(self._node))

    def _reflects(self) -> bool:
        node = self._node
        return node.has_reflections and any(node.terms(node.space.coordinate_frame))

    def _differential(self, what: str) -> Node:
        if self._reflects():
            raise ValueError(f"an operator with reflections has no {what}; take A.restricted()")
        return self._node

    def _symbol(self) -> NormalForm:
        return self._differential("symbol").terms(self._node.space.coordinate_frame).get(None, ZERO)

    def classical_limit(self, timeout: Any = None) -> PhaseSpaceFunction:
        r"""
        Return the function on phase space that this operator tends to for `\hbar \to 0`, at fixed
        couplings. `\hbar` must be a symbol.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("B3")
            sage: M.quantum().casimir().classical_limit() == M.casimir()
            True
        """
        hbar = self._node.space.hbar
        if len(used := hbar.variables()) != 1 or hbar != NormalForm.of(
            variable := next(iter(used))
        ):
            raise ValueError(
                f"hbar is {to_symbolic(hbar)} here, so it cannot tend to zero; leave it a symbol, "
                "or use top_symbol()"
            )
        with time_limit(timeout):
            return _at_zero(
                self._function(symbol_for_limit(self._differential("classical limit"))), variable
            )

    def _function(self, observable: Any) -> PhaseSpaceFunction:
        return self.parent().classical()._fitting(observable)

    def top_symbol(self) -> PhaseSpaceFunction:
        r"""
        Return the part of highest order, as a function on phase space. No ordering changes it.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("D3").quantum(hbar=1).liouville_integrals()[1].top_symbol()
            3*p1*p2*p3
        """
        return self._function(decisions.top_part(self._differential("symbol")))

    def expand(self, timeout: Any = None) -> Operator:
        r"""
        Return this operator written out in terms. Commutators with the result are computed term by
        term, and not deduced from known facts.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I2, J4 = models.calogero("A3").quantum().spherical().minimal_generators(4)
            sage: I2.expand().commutator(J4.expand()).is_zero()
            True
        """
        with time_limit(timeout):
            (node := Opaque(self._node)).terms(decisions.best_frame([self._node]))
            return self.parent()._element(node, self._label)

    # Action and formulas

    def __call__(self, psi: Any, *, timeout: Any = None) -> Any:
        r"""
        Return the result of acting on a symbolic expression in the coordinates of the system.

        If ``psi`` is a product of powers, exponentials and expressions that ``M(expr)`` accepts,
        the result is in normal form, and the image of an eigenfunction is a constant times ``psi``.
        Any other expression is differentiated by Sage, and the result is not simplified.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: Q = models.calogero("B1").quantum(hbar=1); x1, g = var("x1 g")
            sage: Q.hamiltonian()(x1^g)
            0
            sage: Q(Q.momenta()[0])(function("f")(x1))
            -I*diff(f(x1), x1)
        """
        if isinstance(psi, Operator):
            raise TypeError("an operator acts on a symbolic expression; to compose two, use A * B")
        with time_limit(timeout):
            if isinstance(psi, PhaseSpaceFunction):
                function = self.parent()._functions()(psi)._observable.in_coordinates()
                psi = to_symbolic(self._node.space.once(Ambient).lifted(function))
            known = scope_of(self._node.space, self._node).variables
            positive = positive_names(psi, known=known)
            return act_on_expression(self._node, self.parent()._expression(psi), positive)

    def expression(self, ordering: str = "weyl", timeout: Any = None) -> Any:
        r"""
        Return the symbol of this operator, an expression in commuting variables.

        With the ``"weyl"`` ordering, ``Q(...)`` turns the symbol back into this operator. With the
        ``"normal"`` ordering, the momenta are understood to stand on the right.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: D = models.conformal_particle().quantum().dilatation()
            sage: D.expression(), D.expression("normal")
            (p*x, p*x - 1/2*I*hbar)
        """
        if ordering not in ("weyl", "normal"):
            raise ValueError(f"the ordering must be 'weyl' or 'normal', not {ordering!r}")
        with time_limit(timeout):
            quantisation = self._node.space.quantisation
            read = quantisation.unordered if ordering == "weyl" else quantisation.in_momenta
            return quantisation.phase.chart.write(read(self._symbol()))

    def to_latex(self) -> str:
        r"""
        Return the whole formula as LaTeX; ``latex(A)`` only summarises a long one.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: print(models.conformal_particle().quantum().dilatation().to_latex())
            x \, p - \frac{1}{2} i \, \hbar
        """
        return printing.whole_latex(self._node)

    def to_sympy(self, name: str = "psi") -> Any:
        r"""
        Return this operator applied to an unknown function called ``name``, as a SymPy expression.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).quantum().hamiltonian().to_sympy()
            -hbar**2*Derivative(psi(x1), (x1, 2))/2
        """
        if not (isinstance(name, str) and name.isidentifier()):
            raise ValueError(f"{name!r} cannot name a function")
        psi = sage_function(name)(*self.parent().coordinates())
        action = by_derivatives(self._node, psi)
        if name in map(str, action.variables()):
            raise ValueError(f"{name} is a variable here; give the function another name")
        return sympy_expression(action)

    def to_mathematica(self, name: str = "psi") -> str:
        r"""
        Return this operator applied to an unknown function called ``name``, as Mathematica input.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).quantum().hamiltonian().to_mathematica()
            '-1/2*hbar^2*Derivative[2][psi][x1]'
        """
        return mathematica_input(self.to_sympy(name))

    def _symbolic_(self, ring: Any) -> Any:
        raise TypeError(
            "an operator is no symbolic expression and no classical function; use A(psi), "
            "A.expression() or A.classical_limit()"
        )

    def _repr_(self) -> str:
        return printing.operator_text(self._node, self._label)

    def _latex_(self) -> str:
        return printing.operator_latex(self._node, self._label)


def _at_zero(function: PhaseSpaceFunction, hbar: Variable) -> PhaseSpaceFunction:
    if hbar not in function._scope().parameters:
        return function
    try:
        return function.subs({hbar.symbol: 0})
    except ValueError as error:
        raise ValueError(f"the operator has no classical limit: {error}") from None

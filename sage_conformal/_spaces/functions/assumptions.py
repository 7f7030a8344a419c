"""
Checks that given values agree with the assumptions behind a normal form.

A normal form takes its variables to be real, and some to be positive. For example, it stores abs(g)
as sqrt(g^2), and reduces sqrt(m^2) to m if m is positive. A complex or negative value would then
give a wrong answer without any error. So such a value is refused wherever its variable stands under
a root that may rest on the assumption.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from sage.rings.complex_double import CDF

from ..._algebra.forms.domain import REAL, Domain, factors
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Root, Symbol, Transcendental, Trigonometric, Variable
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.values.signs import seen_sign
from ..._observables.interpreter import graph
from ..._observables.nodes import Expanded, Observable, Power, SquareRoot, parameters_of
from ..core.phase_space import space_of


class UnsafeValues:
    """
    The variables whose given values may break the assumption that they are real or positive.

    - ``unreal`` -- variables whose values are not seen to be real
    - ``negative`` -- positive variables whose values are seen to be negative
    - ``unsigned`` -- positive variables whose values are of unknown sign
    - ``undeclared`` -- positive variables that the user has not declared positive, such as hbar
    """

    def __init__(
        self,
        unreal: Collection[Variable],
        negative: Collection[Variable],
        unsigned: Collection[Variable] = (),
        undeclared: Collection[Variable] = (),
    ) -> None:
        self._unreal, self._negative = frozenset(unreal), frozenset(negative)
        self._undeclared = undeclared
        self.variables = self._unreal | self._negative | frozenset(unsigned)

    @staticmethod
    def about(
        values: Mapping[Variable, NormalForm], domain: Domain, undeclared: Collection[Variable] = ()
    ) -> UnsafeValues:
        """Find the unsafe variables of a substitution, from its ``values``."""
        signs = {v: seen_sign(f) for v, f in values.items() if domain.is_positive(v)}
        return UnsafeValues(
            [variable for variable, value in values.items() if not _is_real(value)],
            [variable for variable, sign in signs.items() if sign < 0],
            [variable for variable, sign in signs.items() if not sign],
            undeclared,
        )

    def check_at_point(self, observable: Observable) -> None:
        """
        Refuse the values as a point at which to evaluate the observable.

        A value of unknown sign is accepted, since a symbol in a point stands for any allowed value.
        So is a negative angle in which the observable is periodic.
        """
        if not self.variables:
            return
        negative = [v for v in self._negative if not is_periodic(observable, v)]
        (unsafe := UnsafeValues(self._unreal, negative)).check(observable)
        for variable in unsafe.variables.intersection(
            space_of(observable).model.misread_parameters
        ):
            raise self.refusal(variable)

    def check_declarations(self, domain: Domain) -> None:
        """Refuse a complex or negative value for the radius or a variable declared positive."""
        for variable in sorted(self._unreal | self._negative, key=lambda v: v.name):
            if variable in domain.positive:
                raise ValueError(f"the radius {variable.name} must be positive")
            if variable.is_declared and variable not in self._undeclared:
                raise ValueError(
                    f"{variable.name} must be positive or zero, since it was declared positive; "
                    "for other values, build the system from a symbol with no declared sign"
                )

    def check(self, observable: Observable) -> None:
        """Refuse the values, if the normal form of the observable may be wrong for them."""
        if not self.variables:
            return
        self.check_declarations(observable.space.domain)
        for variable, is_taken_as_real in _under_roots(observable):
            if variable in self.variables and (variable.is_positive or is_taken_as_real):
                raise self.refusal(variable)

    def refusal(self, variable: Variable) -> ValueError:
        if variable.is_positive and variable not in self._unreal:
            return ValueError(
                f"{variable.name} was taken to be positive in a root or an absolute value, but its "
                "value may be negative; put the value into the formula before the system reads it"
                + ", or declare the symbols in that value positive"
                * (variable not in self._negative)
            )
        return ValueError(
            f"{variable.name} must be real, as it was taken to be in a root or an absolute value; "
            "for a complex coupling, build the system with its value first"
        )


def check_point(observable: Observable, values: Mapping[Variable, NormalForm]) -> None:
    UnsafeValues.about(values, observable.space.domain).check_at_point(observable)


def is_periodic(observable: Observable, variable: Variable) -> bool:
    """
    Return whether the variable is an angle that occurs in the observable only in sines and cosines.
    A negative value of such an angle is equivalent to a positive one.
    """
    leaves = (node.expansion for node in graph(observable) if isinstance(node, Expanded))
    return variable in space_of(observable).chart.angular_coordinates and all(
        isinstance(g, Root) or (isinstance(g, Trigonometric) and g.angle == variable)
        for function in leaves
        for g in _nested_generators(function)
        if variable in g.variables
    )


def _nested_generators(function: NormalForm) -> Iterator[Symbol]:
    for generator in function.generators():
        yield generator
        for argument in generator.arguments:
            yield from _nested_generators(argument)


def _is_real(value: NormalForm) -> bool:
    if (used := value.variables()) and all(isinstance(v, Transcendental) for v in used):
        return not CDF(to_symbolic(value)).imag()
    return REAL.is_real(value)


def _under_roots(observable: Observable) -> Iterator[tuple[Variable, bool]]:
    """
    Yield each variable under a root, and whether the root assumes that variable to be real. An
    absolute value is stored as the root of a square, or of a sum of squares, and so assumes this.
    """
    domain = observable.space.domain
    for node in graph(observable):
        if isinstance(node, SquareRoot) and isinstance(node.operands[0], Power):
            yield from ((variable, True) for variable in parameters_of(node))
        roots = node.expansion.ring.generators if isinstance(node, Expanded) else ()
        for radicand in (root.radicand for root in roots if isinstance(root, Root)):
            is_square = all(e % 2 == 0 or f.is_number() for f, e in factors(radicand))
            parameters = parameters_of(node) if not is_square and domain.sign(radicand) else ()
            yield from ((v, is_square or v in parameters) for v in radicand.variables())

"""
Values and gradients of observables at a point, in any kind of scalars.

A :class:`Point` evaluates a graph node by node, without expanding it. The scalars may be exact
numbers, residues modulo a prime, balls or NumPy arrays. Gradients come from automatic
differentiation with jets, and a bracket is evaluated from the gradients of its operands. See
"Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq

from .._algebra.deciding.growth import top_parts
from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Symbol, Variable, by_name
from .._algebra.kernel.differentiation import Jet
from .._algebra.kernel.names import plain_name
from .._algebra.values.scalars import Jets, Residues, Scalars, UnluckyPoint
from .._algebra.values.substitution import Substitution
from .._runtime.errors import UndecidedError
from .interpreter import Interpreter, order_bound
from .nodes import Bracket, Expanded, Observable, Power, Primitive, SquareRoot, parameters_of

if TYPE_CHECKING:
    from .space import Space

#: Points tried in a row before the functions are declared singular everywhere.
_ATTEMPTS = 2000


class NoRegularPoint(UndecidedError):
    def __str__(self) -> str:
        return "found no point modulo a prime at which all the functions and their roots exist"


class RootChoice(NamedTuple):
    """How a point evaluates square roots. By default, each root is taken independently."""

    #: Formulas for some roots, or for the radius, in terms of other roots.
    meanings: Mapping[Symbol, NormalForm] = {}
    #: Gives the function that is evaluated in place of a node with a root.
    expand: Callable[[Observable], NormalForm] | None = None


_SEPARATE_ROOTS = RootChoice()


class Point(Interpreter):
    """
    Evaluation at a point, given by values of the independent variables and the parameters.

    With ``top_only``, each observable is replaced by its part of degree :func:`order_bound` in the
    momenta.
    """

    def __init__(
        self,
        space: Space,
        scalars: Scalars,
        given: Mapping[Variable, Any],
        top_only: bool = False,
        roots: RootChoice = _SEPARATE_ROOTS,
    ) -> None:
        super().__init__()
        self.space = space
        self.scalars = scalars
        self.given = given
        self.top_only = top_only
        self.roots = roots
        self.substitute = Substitution(scalars, self._variable, meanings=roots.meanings)
        #: A cache in which the model keeps its intermediate results at this point.
        self.memo: dict[Any, Any] = {}

    def _variable(self, variable: Variable) -> Any:
        if variable in self.given:
            return self.given[variable]
        if variable.is_auxiliary:
            return self.space.atlas.internal_value(self, variable)
        kind = "variable" if variable in self.space.variables else "parameter"
        keyword = plain_name(variable.name)
        raise ValueError(f"missing {kind} {variable.name}: give its value as {keyword}=...")

    def coupling(self, function: NormalForm, exponent: int) -> Any:
        """Return the value of a power of a coupling, a constant that multiplies a lower term."""
        return self.substitute(function**exponent)

    @cached_property
    def _with_jets(self) -> Point:
        variables = self.space.variables
        jets = Jet.variables([self._variable(variable) for variable in variables])
        given = {**self.given, **dict(zip(variables, jets, strict=True))}
        return self._moved(Jets(self.scalars, jets[0].level), given)

    def _moved(self, scalars: Scalars, given: Mapping[Variable, Any]) -> Point:
        return Point(self.space, scalars, given, self.top_only, self.roots)

    def gradient(self, observable: Observable) -> list[Any]:
        """Return the partial derivatives by the independent variables."""
        value = self._with_jets(observable)
        if self._with_jets.scalars.varies(value):  # type: ignore[attr-defined]
            return list(value.partials)
        return [self.scalars.rational(fmpq(0))] * len(self.space.variables)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if isinstance(node, Bracket) or self._is_replaced(node) else node.operands

    def _is_replaced(self, node: Observable) -> bool:
        return self.roots.expand is not None and (
            isinstance(node, SquareRoot)
            or (isinstance(node, Expanded) and bool(node.expansion.roots()))
        )

    def visit(self, node: Observable) -> Any:
        if self._is_replaced(node):
            return self._function(self.roots.expand(node))  # type: ignore[misc]
        return super().visit(node)

    def leaf(self, node: Expanded) -> Any:
        return self._function(node.expansion)

    def _function(self, function: NormalForm) -> Any:
        if self.top_only and function.rational() is None:
            function, *others = top_parts(
                function, self.space.atlas.order_grading, self.space.domain
            )
            if others:
                raise UnluckyPoint
        return self.substitute(function)

    def primitive(self, node: Primitive) -> Any:
        return node.value(self)

    def sum(self, node: Observable, values: list[Any]) -> Any:
        if self.top_only:
            pairs = zip(node.operands, values, strict=True)
            values = [value for term, value in pairs if order_bound(term) == order_bound(node)]
        return super().sum(node, values)

    def power(self, node: Power, base: Any) -> Any:
        if node.exponent < 0 and not self.scalars.is_nonzero(base):
            raise ZeroDivisionError("a denominator vanishes")
        return base**node.exponent

    def sqrt(self, node: Observable, radicand: Any) -> Any:
        return self.scalars.sqrt(radicand)

    def bracket(self, node: Bracket, values: list[Any]) -> Any:
        left, right = (
            dict(zip(self.space.variables, self.gradient(operand), strict=True))
            for operand in node.operands
        )
        if self.top_only:
            return self.space.top_structure.contract(left, right, self._function)
        return self.space.structure.contract(left, right, self.substitute)


def random_integers(
    space: Space, seed: int, bound: int = 10**9, parameters: Sequence[Variable] = ()
) -> dict[Variable, int]:
    """Return reproducible positive values for the independent variables and the parameters."""
    random, variables = Random(seed), (*space.variables, *(parameters or space.parameters))
    return {v: random.randrange(1, bound) for v in variables}


def named_values(
    observables: Sequence[Observable], values: Mapping[str, int]
) -> dict[Variable, int]:
    """Return a stored point with each name replaced by the observables' variable of that name."""
    known = by_name([*observables[0].space.variables, *parameters_of(*observables)])
    return {known.get(name, Variable(name)): value for name, value in values.items()}


def residue_point(
    space: Space,
    residues: Residues,
    integers: Mapping[Variable, int],
    top_only: bool = False,
    roots: RootChoice = _SEPARATE_ROOTS,
) -> Point:
    given = {variable: residues.rational(fmpq(value)) for variable, value in integers.items()}
    return Point(space, residues, given, top_only, roots)


def regular_points(points: Iterable[Point], observables: Sequence[Observable]) -> Iterator[Point]:
    """Yield the ``points`` at which all the observables have a value."""
    failures = 0
    for point in points:
        try:
            for observable in observables:
                point(observable)
        except (UnluckyPoint, ZeroDivisionError):
            failures += 1
            if failures > _ATTEMPTS:
                raise NoRegularPoint from None
        else:
            failures = 0
            yield point

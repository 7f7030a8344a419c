"""Values and gradients of observables at a point, in any kind of scalars."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any

from flint import fmpq

from .._algebra.calculus import Jet
from .._algebra.generators import Generator, Variable
from .._algebra.scalars import Jets, Residues, Scalars, UnluckyPoint
from .._algebra.substitution import Substitution
from .interpreter import Interpreter, graph, order_bound
from .observables import Bracket, Expanded, Observable, Power, Primitive

if TYPE_CHECKING:
    from .phase_space import PhaseSpace

#: Points tried in a row before the functions are declared singular everywhere.
_ATTEMPTS = 2000


class Point(Interpreter):
    """
    The homomorphism that values of the independent variables and the parameters define.

    With ``top_only``, each observable is replaced by its part of degree
    :func:`order_bound` in the momenta.
    """

    def __init__(
        self,
        space: PhaseSpace,
        scalars: Scalars,
        given: Mapping[Variable, Any],
        top_only: bool = False,
    ) -> None:
        super().__init__()
        self.space = space
        self.scalars = scalars
        self.given = given
        self.top_only = top_only
        self.substitute = Substitution(scalars, self._variable)
        #: For the phase space to keep its own work at this point.
        self.memo: dict[Any, Any] = {}

    def _variable(self, variable: Variable) -> Any:
        if variable in self.given:
            return self.given[variable]
        if variable.internal:
            return self.space.chart_value(self, variable)
        kind = "parameter" if variable in self.space.parameters else "variable"
        raise ValueError(f"missing {kind} {variable.name}: give its value as {variable.name}=...")

    @cached_property
    def _with_jets(self) -> Point:
        variables = self.space.variables
        jets = Jet.variables([self._variable(variable) for variable in variables])
        given = {**self.given, **dict(zip(variables, jets, strict=True))}
        return Point(self.space, Jets(self.scalars, jets[0].level), given, self.top_only)

    def gradient(self, observable: Observable) -> list[Any]:
        """Return the partial derivatives by the independent variables."""
        value = self._with_jets(observable)
        if self._with_jets.scalars.varies(value):  # type: ignore[attr-defined]
            return list(value.partials)
        return [self.scalars.rational(fmpq(0))] * len(self.space.variables)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        if isinstance(node, Bracket):
            return ()
        return node.operands

    def leaf(self, node: Expanded) -> Any:
        function = node.expansion
        return self.substitute(
            self.space.order_grading.top(function) if self.top_only else function
        )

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
        return self.space.structure.contract(left, right, self.substitute)


def random_integers(space: PhaseSpace, seed: int, bound: int = 10**9) -> dict[Variable, int]:
    """Return reproducible positive values for the independent variables and the parameters."""
    random = Random(seed)
    return {v: random.randrange(1, bound) for v in (*space.variables, *space.parameters)}


def numbers_in(observables: Sequence[Observable]) -> set[Generator]:
    """Return the algebraic numbers that evaluating ``observables`` involves."""
    space = observables[0].space
    leaves = (node for root in observables for node in graph(root) if isinstance(node, Expanded))
    found = {g for leaf in leaves for g in leaf.expansion.ring.generators if g.is_number}
    return found | space.numbers()


def residue_point(
    space: PhaseSpace, residues: Residues, integers: Mapping[Variable, int], top_only: bool = False
) -> Point:
    given = {variable: residues.rational(fmpq(value)) for variable, value in integers.items()}
    return Point(space, residues, given, top_only)


def regular_points(points: Iterable[Point], observables: Sequence[Observable]) -> Iterator[Point]:
    """Yield those of ``points`` at which all the observables have a value."""
    failures = 0
    for point in points:
        try:
            for observable in observables:
                point(observable)
        except (UnluckyPoint, ZeroDivisionError):
            failures += 1
            if failures > _ATTEMPTS:
                raise ValueError("found no point at which all the functions are regular") from None
        else:
            failures = 0
            yield point

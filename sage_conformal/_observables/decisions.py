"""
Exact answers about observables, with as little expansion as possible.

To decide whether a function is zero, the cheap tests come first: a recorded fact, a value whose
enclosure excludes zero, a formal identity, and exact values at enough points. Only then is the
function expanded. Roots that depend on each other, as sqrt(x^2) does on x, have signs that vary
with the region. A choice of those signs is a *branch*, and a question is then asked on each branch.
See "Deferred elements" in ``doc/methods.md``, and "Equality" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from flint import fmpq

from .._algebra.deciding.branches import Branches, branches_of, vanishes
from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.numbers import rational_sqrt
from .._algebra.values.scalars import Balls
from .._algebra.values.signs import with_variables
from .._runtime.errors import UndecidedError
from .enclosures import enclosure, is_seen_nonzero, rounded_value
from .interpreter import graph
from .nodes import Bracket, Expanded, Observable, Power, Primitive, SquareRoot

Answer = TypeVar("Answer")

#: The sign of a function with more terms than this is not looked for.
_FACTORED_TERMS = 200


def is_zero(observable: Observable) -> bool:
    if observable.expansion is None:
        if isinstance(observable, Bracket) and observable.vanishes:
            return True
        if is_seen_nonzero(observable):
            return False
        space = observable.space
        if not space.sizes.is_cheap_to_expand(observable):
            if not space.atlas.formal_expansion(space)(observable):
                return True
            if images := space.atlas.value_images([observable]):
                return vanishes(images[0], space.domain)
    if not (function := observable.normal_form()) or not function.roots():
        return not function
    return decide([observable], lambda branches, functions: branches.is_zero(*functions))


def agree(left: Observable, right: Observable) -> bool:
    """Return whether observables of two spaces with the same points are the same function."""
    a, b = (enclosure(f, Balls(), lambda ball: False) for f in (left, right))
    if a is not None and b is not None and not a.overlaps(b):
        return False
    functions, domain = [f.in_coordinates() for f in (left, right)], left.space.domain
    # Compare where both are defined: a variable is positive if either space declares it so.
    positive = [v for f in functions for v in f.possible_variables() if v.is_positive]
    first, second = (with_variables(f, positive, domain) for f in functions)
    return vanishes(first - second, domain)


def decide(
    observables: Sequence[Observable], question: Callable[[Branches, list[NormalForm]], Answer]
) -> Answer:
    """
    Return the answer to ``question``, which gets the branches and the expansions of the
    observables.

    If the signs of the roots cannot be decided in auxiliary variables, the question is repeated in
    the user's coordinates.
    """
    space = observables[0].space
    functions = space.atlas.in_one_chart(observables, [f.normal_form() for f in observables])
    try:
        return question(branches_of(functions, space.domain), functions)
    except UndecidedError:
        if not any(variable.is_auxiliary for f in functions for variable in f.variables()):
            raise
    functions = [f.in_coordinates() for f in observables]
    return question(branches_of(functions, space.domain), functions)


def varies_with_region(observable: Observable) -> bool:
    """Return whether the observable may be a different algebraic function in different regions."""
    space, nodes = observable.space, graph(observable)
    leaves = [node.expansion for node in nodes if isinstance(node, Expanded)]
    if any(isinstance(node, SquareRoot) for node in nodes):
        return True
    functions = [*space.rooted_functions, *leaves]
    return any(f.roots() for f in functions) and not branches_of(functions, space.domain).is_single


def has_own_root(node: Observable) -> bool:
    """Return whether a node brings in a root other than sqrt(-I) and its square root."""
    if isinstance(node, SquareRoot):
        return node.space.casimir_root not in (node, *node.operands)
    return isinstance(node, Expanded) and bool(node.expansion.roots())


def divides(divisor: Observable, multiple: Observable) -> bool:
    """Return whether ``multiple`` vanishes in each region where ``divisor`` does."""

    def question(branches: Branches, functions: list[NormalForm]) -> bool:
        def holds_on(chosen: Sequence[Any]) -> bool:
            return all(branch(functions[0]) or not branch(functions[1]) for branch in chosen)

        if not branches.is_single and functions[0].norm():
            return True
        return holds_on(branches.seen) and holds_on(branches.all())

    if varies_with_region(divisor):
        return decide([divisor, multiple], question)
    return not is_zero(divisor) or is_zero(multiple)


def is_seen_real(observable: Observable) -> bool:
    """Return whether the observable is built of real functions, with no root of unknown sign."""
    space, nodes = observable.space, graph(observable)
    leaves = [node.expansion for node in nodes if isinstance(node, Expanded)]
    return (
        all(map(space.domain.is_real, leaves))
        and all(node.is_real() for node in nodes if isinstance(node, Primitive))
        and all(_is_seen_nonnegative(node) for node in nodes if isinstance(node, SquareRoot))
    )


def _is_seen_nonnegative(node: Observable) -> bool:
    """Return whether a node that is built of real functions is evidently never negative."""
    space = node.space
    if node in (space.generators["H"], space.generators["I"]) and (chart := space.domain.chart()):
        return chart.has_positive_energy
    if isinstance(node, Expanded):
        return len(node.expansion) <= _FACTORED_TERMS and space.domain.sign(node.expansion) > 0
    if isinstance(node, Power) and node.exponent % 2 == 0:
        return True
    return not isinstance(node, (Primitive, Bracket)) and all(
        map(_is_seen_nonnegative, node.operands)
    )


def commutes(observable: Observable, family: str) -> bool:
    """Return whether ``observable`` commutes with the :meth:`Space.generator` of a family."""
    return observable.commutes_with(family, is_zero)


def is_angular(observable: Observable) -> bool:
    return commutes(observable, "D") and commutes(observable, "K")


def square_root(observable: Observable) -> Observable:
    """
    Return the principal square root.

    The root of a positive rational multiple of -I is written with the node sqrt(-I) that the
    multiplets use, so that the two are seen to be the same root.
    """
    space = observable.space
    if not isinstance(root := observable.sqrt(), Expanded) and commutes(observable, "D"):
        casimir = space.generators["I"]
        ratio = fmpq(*rounded_value(observable / -casimir)[0].as_integer_ratio())
        if ratio > 0 and is_zero(observable + casimir * ratio):
            return space.casimir_root * rational_sqrt(ratio)
    return root

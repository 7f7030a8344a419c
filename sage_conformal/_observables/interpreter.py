"""
Traversals of the graph of an observable.

An :class:`Interpreter` gives each node a value that is computed from the values of its operands. A
subclass chooses the kind of value by defining one method for each kind of node. This module has the
interpreters for the normal form, for the cost of computing it, and for the order in the momenta.
See "Deferred elements" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from fractions import Fraction
from functools import reduce
from math import comb
from operator import mul
from typing import Any

from .._algebra.forms.normal_form import ONE, NormalForm, total
from .._algebra.fractions.partial_fractions import integer_power
from .._algebra.kernel.differentiation import add_up
from .._algebra.kernel.products import product_size
from .._runtime.deadlines import checkpoint
from .._runtime.progress import progress
from .nodes import Bracket, Expanded, Observable, Power, Primitive, SquareRoot, Sum


class Interpreter:
    """Gives each node a value, operands first and without recursion."""

    def __init__(self) -> None:
        self.values: dict[Observable, Any] = {}

    def __call__(self, root: Observable) -> Any:
        for node in self.schedule(root):
            checkpoint()
            self.values[node] = self.visit(node)
        return self.values[root]

    def schedule(self, *roots: Observable) -> list[Observable]:
        """Return the nodes that need a value, each after its inputs."""
        ordered: list[Observable] = []
        seen: set[Observable] = set()
        stack = [(root, False) for root in reversed(roots)]
        while stack:
            node, is_ready = stack.pop()
            if is_ready:
                ordered.append(node)
            elif node not in seen and node not in self.values:
                seen.add(node)
                stack.append((node, True))
                stack.extend((operand, False) for operand in reversed(self.inputs(node)))
        return ordered

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands

    def visit(self, node: Observable) -> Any:
        return node.apply(self, [self.values[operand] for operand in self.inputs(node)])

    def leaf(self, node: Expanded) -> Any:
        raise NotImplementedError

    def primitive(self, node: Primitive) -> Any:
        raise NotImplementedError

    def sum(self, node: Observable, values: list[Any]) -> Any:
        return add_up(values)

    def product(self, node: Observable, values: list[Any]) -> Any:
        return reduce(mul, values)

    def power(self, node: Power, base: Any) -> Any:
        return base**node.exponent

    def sqrt(self, node: Observable, radicand: Any) -> Any:
        raise NotImplementedError

    def bracket(self, node: Bracket, values: list[Any]) -> Any:
        raise NotImplementedError


class ExpansionCost(Interpreter):
    """Estimates the cost of one operation on normal forms, in multiplications of two terms."""

    #: The fixed cost of handling one fraction, however short.
    _FRACTION_COST = 500

    def _product_cost(self, left: NormalForm, right: NormalForm) -> int:
        """Estimate the cost of multiplying two functions term by term."""
        fractions = len(left.summands()) * len(right.summands())
        return len(left) * len(right) + fractions * self._FRACTION_COST

    def _factoring_cost(self, function: NormalForm) -> int:
        """Estimate the cost of putting the function over one denominator and factoring it."""
        is_single = len(function.summands()) == 1
        return len(function) * (1 if is_single else function.denominator_size())

    def sum(self, node: Observable, values: list[NormalForm]) -> int:
        return add_up([self._product_cost(f, ONE) for f in values])

    def product(self, node: Observable, values: list[NormalForm]) -> int:
        if any(f.rational() is not None for f in values):
            return max(map(len, values))
        return self._product_cost(*values)

    def power(self, node: Power, base: NormalForm) -> int:
        if not base:
            return 0
        count, base = abs(node.exponent), _longest_part(base)
        terms = comb(len(base) + count - 2, count - 1)
        if len(base.summands()) == 1:
            terms = min(terms, product_size([(base.summands()[0][0].numerator, count - 1)]))
        return self._product_cost(base, ONE) * terms + (
            node.exponent < 0 and self._factoring_cost(base)
        )

    def sqrt(self, node: Observable, radicand: NormalForm) -> int:
        return self._factoring_cost(radicand)

    def bracket(self, node: Bracket, values: list[NormalForm]) -> int:
        return self._product_cost(*values) * node.space.dimension


def _longest_part(function: NormalForm) -> NormalForm:
    """
    Return the longest of a function and the radicands in it, at any depth.

    A power of a root is as long as a power of its radicand, so the radicands count too.
    """
    return max([function, *(_longest_part(root.radicand) for root in function.roots())], key=len)


class ExpansionOverBudget(Exception):
    """An expansion would take more work than it was given."""


class Expansion(Interpreter):
    """Computes normal forms, and frees each intermediate result after its last use."""

    def __init__(self, kept: Container[Observable] = (), budget: int | None = None) -> None:
        """
        The expansion is stored on the requested node, on the primitives and on the ``kept`` nodes.
        :class:`ExpansionOverBudget` is raised once the estimated cost exceeds the ``budget``.
        """
        super().__init__()
        self._kept, self._budget = kept, budget

    def __call__(self, root: Observable) -> NormalForm:
        nodes = self.schedule(root)
        uses = Counter(operand for node in nodes for operand in self.inputs(node))
        for node in progress(nodes, "expanding") if len(nodes) > 3 else nodes:
            inputs = self.inputs(node)
            self.values[node] = self.visit(node)
            if node is root or isinstance(node, Primitive) or node in self._kept:
                node.expansion = self.values[node] = self.values[node].simplest()
            for operand in inputs:
                uses[operand] -= 1
                if not uses[operand]:
                    del self.values[operand]
        return self.values.pop(root)

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands if node.expansion is None else ()

    def visit(self, node: Observable) -> NormalForm:
        if node.expansion is not None:
            return node.expansion
        values = [self.values[operand] for operand in node.operands]
        if self._budget is not None:
            self._budget -= node.apply(ExpansionCost(), values)
            if self._budget < 0:
                raise ExpansionOverBudget
        return node.apply(self, node.space.atlas.in_one_chart(node.operands, values))

    def primitive(self, node: Primitive) -> NormalForm:
        return node.expand()

    def sum(self, node: Observable, values: list[NormalForm]) -> NormalForm:
        return total(values)

    def power(self, node: Power, base: NormalForm) -> NormalForm:
        return integer_power(base, node.exponent, node.space.wall_variables)

    def sqrt(self, node: Observable, radicand: NormalForm) -> NormalForm:
        return node.space.domain.sqrt(radicand)

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
        return node.space.atlas.bracket(*values)


class OrderBound(Interpreter):
    """
    Gives the degree in the momenta that a node has if no top parts cancel.

    That degree is an upper bound on the order, unless top parts cancel in a denominator.
    """

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return node.operands if node.order_bound is None else ()

    def visit(self, node: Observable) -> Fraction:
        if node.order_bound is None:
            node.order_bound = Fraction(super().visit(node))
        return node.order_bound

    def leaf(self, node: Expanded) -> Any:
        return node.space.atlas.order_grading.degree(node.expansion)

    def sum(self, node: Observable, values: list[Fraction]) -> Fraction:
        return max(values)

    def product(self, node: Observable, values: list[Fraction]) -> Fraction:
        return add_up(values)

    def power(self, node: Power, base: Fraction) -> Fraction:
        return base * node.exponent

    def sqrt(self, node: Observable, radicand: Fraction) -> Fraction:
        return radicand / 2

    def bracket(self, node: Bracket, values: list[Fraction]) -> Fraction:
        return add_up(values) + node.space.bracket_order


def order_bound(observable: Observable) -> Fraction:
    known = observable.order_bound
    return OrderBound()(observable) if known is None else known


def graph(*observables: Observable) -> list[Observable]:
    """Return all the nodes under some observables, operands first."""
    return Interpreter().schedule(*observables)


def has_parity(*observables: Observable) -> bool:
    """
    Return whether each observable F is seen to obey F(x, -p) = (-1)^n F(x, p), where n is its
    :func:`order_bound`.
    """

    def keeps_parity(node: Observable) -> bool:
        if isinstance(node, Expanded):
            return node.space.is_constant(node.expansion)
        if isinstance(node, Sum):
            return len({order_bound(term) % 2 for term in node.operands}) == 1
        return not isinstance(node, SquareRoot)

    return all(map(keeps_parity, graph(*observables)))

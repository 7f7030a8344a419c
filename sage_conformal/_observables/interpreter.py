"""Walks over the graph of an observable: the common traversal, and expansion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from .._algebra.calculus import add_up
from .._algebra.normal_form import NormalForm, total
from .._progress import progress
from .nodes import Bracket, Expanded, Observable, Power, Primitive


class Interpreter:
    """Gives each node a value, operands first and without recursion."""

    def __init__(self) -> None:
        self.values: dict[Observable, Any] = {}

    def __call__(self, root: Observable) -> Any:
        for node in self.schedule(root):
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


class Expansion(Interpreter):
    """Computes normal forms, and lets go of each intermediate one after its last use."""

    def __init__(self, kept: Container[Observable]) -> None:
        """The root, the primitives and the ``kept`` nodes remember their expansions."""
        super().__init__()
        self._kept = kept

    def __call__(self, root: Observable) -> NormalForm:
        nodes = self.schedule(root)
        uses = Counter(operand for node in nodes for operand in self.inputs(node))
        for node in progress(nodes, "expanding") if len(nodes) > 3 else nodes:
            inputs = self.inputs(node)
            self.values[node] = self.visit(node)
            if node is root or isinstance(node, Primitive) or node in self._kept:
                node.expansion = self.values[node]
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
        return node.apply(self, node.space.atlas.in_one_chart(node.operands, values))

    def primitive(self, node: Primitive) -> NormalForm:
        return node.expand()

    def sum(self, node: Observable, values: list[NormalForm]) -> NormalForm:
        return total(values)

    def sqrt(self, node: Observable, radicand: NormalForm) -> NormalForm:
        return node.space.domain.sqrt(radicand)

    def bracket(self, node: Bracket, values: list[NormalForm]) -> NormalForm:
        return node.space.atlas.bracket(*values)


class OrderBound(Interpreter):
    """
    Gives the degree in the momenta that a node has unless top parts cancel. It is an upper
    bound, unless they cancel in a denominator.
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
        return add_up(values) - 1


def order_bound(observable: Observable) -> Fraction:
    known = observable.order_bound
    return OrderBound()(observable) if known is None else known


def graph(*observables: Observable) -> list[Observable]:
    """Return all the nodes under some observables, operands first."""
    return Interpreter().schedule(*observables)

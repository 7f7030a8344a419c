"""Observables as plain data: a table of nodes, each after its operands."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from .._algebra.domain import REAL, Domain
from .._algebra.encoding import (
    decode_expression,
    decode_function,
    encode_expression,
    encode_function,
)
from .._algebra.normal_form import NormalForm
from .._algebra.substitution import renormalized
from .._spaces.phase_space import PhaseSpace
from .decisions import is_zero
from .interpreter import Interpreter
from .nodes import Bracket, Expanded, Observable, Power, Primitive, Product, SquareRoot, Sum

_OPERATIONS = {"sum": Sum, "product": Product, "sqrt": SquareRoot}


class _Table(Interpreter):
    def __init__(self, space: PhaseSpace) -> None:
        super().__init__()
        self.rows: list[dict[str, Any]] = []
        self._names = {node: name for name, node in space.generators().items()}

    def inputs(self, node: Observable) -> Sequence[Observable]:
        return () if node in self._names else node.operands

    def visit(self, node: Observable) -> int:
        row: dict[str, Any] = {"operands": [self.values[operand] for operand in self.inputs(node)]}
        if node in self._names:
            row.update(node="generator", name=self._names[node])
        elif isinstance(node, Expanded):
            row.update(node="function", function=encode_function(node.expansion))
            if node.formula:
                row["formula"] = encode_expression(node.formula())
        elif isinstance(node, Primitive):
            row.update(node="primitive", identity=list(node.identity))
        elif isinstance(node, Power):
            row.update(node="power", exponent=int(node.exponent))
        else:
            row["node"] = next(
                (name for name, kind in _OPERATIONS.items() if isinstance(node, kind)), "bracket"
            )
        row.update(
            commutes=sorted(node.commutes),
            belongs=sorted(node.belongs),
            label=node.label and list(node.label),
        )
        self.rows.append(row)
        return len(self.rows) - 1


def encode_observables(observables: Sequence[Observable]) -> dict[str, Any]:
    if not observables:
        return {"nodes": [], "roots": []}
    table = _Table(observables[0].space)
    return {"roots": [table(observable) for observable in observables], "nodes": table.rows}


def decode_observables(
    space: PhaseSpace, data: Mapping[str, Any], is_trusted: bool = True
) -> list[Observable]:
    """Unless the data ``is_trusted``, its facts are left to be proved again when needed."""
    nodes: list[Observable] = []
    for row in data["nodes"]:
        kind, operands = row["node"], [nodes[index] for index in row["operands"]]
        if kind in ("generator", "primitive"):
            nodes.append(
                space.generators()[row["name"]]
                if kind == "generator"
                else space.primitive(row["identity"])
            )
            continue
        node: Observable
        if kind == "function":
            node = Expanded(space, decode_normal_form(row["function"], space.domain))
            tree = row.get("formula")
            if tree and (is_trusted or _is_formula_of(node, decode_expression(tree))):
                node.formula = partial(decode_expression, tree)
        elif kind == "sqrt":
            node = space.root_of(*operands)
        elif kind == "power":
            node = Power(operands[0], row["exponent"])
        else:
            node = Bracket(*operands) if kind == "bracket" else _OPERATIONS[kind](space, operands)
        node.label = row["label"] and tuple(row["label"])
        nodes.append(node.known_to(row["commutes"], row["belongs"]) if is_trusted else node)
    return [nodes[index] for index in data["roots"]]


def decode_normal_form(data: Mapping[str, Any], domain: Domain = REAL) -> NormalForm:
    """Read a function, and bring its roots to the normal form of this release."""
    return renormalized(decode_function(data), domain)


def _is_formula_of(leaf: Expanded, expression: Any) -> bool:
    try:
        return is_zero(leaf - leaf.space.reader(expression))
    except ValueError:
        return False

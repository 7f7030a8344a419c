"""
Observables as plain data, for storage.

A graph is stored as a table with one row for each node. A row refers to its operands by their
indices, and comes after them, so a shared node is stored once and no operation is expanded.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from .._algebra.forms.domain import REAL, Domain
from .._algebra.forms.normal_form import NormalForm
from .._algebra.text.encoding import (
    decode_expression,
    decode_function,
    encode_expression,
    encode_function,
)
from .._algebra.text.reading import Reader
from .._algebra.values.substitution import renormalized
from .decisions import is_zero
from .interpreter import Interpreter
from .nodes import (
    Expanded,
    Observable,
    Operation,
    Primitive,
)
from .space import Space

_OPERATIONS = {operation.kind: operation for operation in Operation.__subclasses__()}


class _NodeEncoder(Interpreter):
    """Appends a row for each node to ``rows``. The value of a node is the index of its row."""

    def __init__(self, space: Space) -> None:
        super().__init__()
        self.rows: list[dict[str, Any]] = []
        self._names = {node: name for name, node in space.generators.items()}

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
        else:
            assert isinstance(node, Operation)
            row.update(node=node.kind, **node.options())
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
    table = _NodeEncoder(observables[0].space)
    return {"roots": [table(observable) for observable in observables], "nodes": table.rows}


def decode_observables(
    space: Space,
    data: Mapping[str, Any],
    primitive: Callable[[Sequence[Any]], Observable],
    checker: Reader | None = None,
) -> list[Observable]:
    """
    Rebuild the observables that :func:`encode_observables` stored.

    The function ``primitive`` returns the node for a stored identity. If a ``checker`` is given,
    the data is not trusted: a stored formula is kept only if the checker reads it as the stored
    function, and the stored facts are dropped, to be proved again when needed.
    """
    nodes: list[Observable] = []
    for row in data["nodes"]:
        kind, formula = row["node"], None
        if kind in ("generator", "primitive"):
            is_generator = kind == "generator"
            nodes.append(
                space.generators[row["name"]] if is_generator else primitive(row["identity"])
            )
            continue
        node: Observable
        if kind == "function":
            node = Expanded(space, decode_normal_form(row["function"], space.domain))
            tree = row.get("formula")
            if tree and (checker is None or _is_formula_of(node, decode_expression(tree), checker)):
                formula = partial(decode_expression, tree)
        else:
            node = _OPERATIONS[kind].build([nodes[index] for index in row["operands"]], row)
        node = node.presented(row["label"] and tuple(row["label"]), formula)
        nodes.append(node if checker else node.with_facts(row["commutes"], row["belongs"]))
    return [nodes[index] for index in data["roots"]]


def decode_normal_form(data: Mapping[str, Any], domain: Domain = REAL) -> NormalForm:
    """Read a function, and bring its roots to the normal form of this release."""
    return renormalized(decode_function(data), domain)


def _is_formula_of(leaf: Expanded, expression: Any, read: Reader) -> bool:
    try:
        return is_zero(leaf - read(expression))
    except ValueError:
        return False

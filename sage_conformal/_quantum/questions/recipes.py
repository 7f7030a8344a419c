"""
Operators and multiplets as plain data, for storing and rebuilding them.

A *recipe* is the name of a builder with its arguments, which may be other operators or towers. A
graph is stored as a table of recipes, in which each row comes after the rows that it uses. The
names of the builders occur in saved files, and so must not change.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.text.encoding import encode_function
from ..._observables.node_table import decode_normal_form
from ..._reflection.elements import GroupElement, elements
from ..._spaces.functions.point_arguments import Scope
from ..dunkl.shift_operators import ShiftOperator
from ..dunkl.traces import DunklTrace, word_tower
from ..operators.actions import restricted
from ..operators.arithmetic import commutator, explicit_operator, linear_combination, product
from ..operators.leaves import Invariant
from ..operators.nodes import Node, Opaque, known_to_commute
from ..operators.space import QuantumSpace
from ..operators.towers import CoupledTower, LoweredTower, RaisedTower, Tower, liouville_tower

_BUILDERS: dict[str, Callable[..., Any]] = {
    "identity": lambda space: space.one,
    "written": lambda space, pairs: explicit_operator(space, dict(pairs)),
    "generator": lambda space, name: space.generators[name],
    "radius": lambda space, exponent: space.radius(exponent),
    "invariant": Invariant,
    "trace": lambda space, *identity: space.once(DunklTrace, *identity),
    "combination": linear_combination,
    "product": lambda _, *operands: product(*operands),
    "commutator": lambda _, *operands: commutator(*operands),
    "restricted": lambda _, operand: restricted(operand),
    "shift": lambda space, orbit: space.once(ShiftOperator, orbit),
    "opaque": lambda _, operand: Opaque(operand),
    "liouville": lambda space, index: space.once(liouville_tower, index),
    "word": lambda space, *identity: space.once(word_tower, *identity),
    "raised": lambda _, *arguments: RaisedTower(*arguments),
    "lowered": lambda _, *arguments: LoweredTower(*arguments),
    "coupled": lambda _, *arguments: CoupledTower(*arguments),
    "multiple": lambda _, tower, constant: tower.times(constant),
    "part": lambda _, tower, role, k: tower.operator(role, k),
}


def in_dependency_order(roots: Sequence[Node | Tower]) -> list[Any]:
    """Return the roots and all that their recipes use, each after its own ingredients."""
    done: dict[Any, None] = {}
    pending = list(reversed(roots))
    while pending:
        used = (e for e in pending[-1].ingredients() if isinstance(e, (Node, Tower)))
        if missing := [entry for entry in used if entry not in done]:
            pending += missing
        else:
            done[pending.pop()] = None
    return list(done)


def scope_of(space: QuantumSpace, *nodes: Node) -> Scope:
    """Return the scope of a system, extended by the new parameters in hbar and in the operators."""
    used = space.hbar.variables().union(*(f.variables() for f in functions_in(*nodes)))
    new = sorted(
        space.phase.new_parameters_among(frozenset(used)), key=lambda variable: variable.name
    )
    return Scope(space.phase, False, new)


def functions_in(*roots: Node | Tower) -> list[NormalForm]:
    """
    Return the coefficients and explicit terms in the recipes. Everything else in the operators
    comes from the system itself.
    """
    entries = (entry for item in in_dependency_order(roots) for entry in item.ingredients())
    return [entry for entry in entries if isinstance(entry, NormalForm)]


def rebuilt(root: Any, space: QuantumSpace, change: Callable[[NormalForm], NormalForm]) -> Any:
    """
    Rebuild a node or a tower from its recipe, in a Calogero model with other constants.

    ``change`` is applied to each function in the recipe. The result has only the facts that follow
    from its construction.
    """
    images: dict[Any, Any] = {}

    def image(entry: Any) -> Any:
        if isinstance(entry, (list, tuple)):
            return list(map(image, entry))
        if isinstance(entry, (Node, Tower)):
            return images[entry]
        return change(entry) if isinstance(entry, NormalForm) else entry

    for item in in_dependency_order([root]):
        images[item] = _BUILDERS[item.recipe[0]](space, *image(item.recipe[1:]))
    return images[root]


def encode_recipes(roots: Sequence[Node | Tower]) -> dict[str, Any]:
    places = {item: place for place, item in enumerate(in_dependency_order(roots))}

    def plain(entry: Any) -> Any:
        if isinstance(entry, (list, tuple)):
            return list(map(plain, entry))
        if isinstance(entry, (Node, Tower)):
            return {"row": places[entry]}
        if isinstance(entry, GroupElement):
            return {"mirrors": list(entry.word)}
        return {"function": encode_function(entry)} if isinstance(entry, NormalForm) else entry

    rows = [
        {"recipe": plain(item.recipe), "commutes": sorted(getattr(item, "commutes", ()))}
        for item in places
    ]
    return {"rows": rows, "roots": [places[root] for root in roots]}


def decode_recipes(space: QuantumSpace, data: Mapping[str, Any]) -> list[Any]:
    items: list[Any] = []

    def value(entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            return list(map(value, entry)) if isinstance(entry, list) else entry
        if "mirrors" in entry:
            return elements(space.calogero.group).from_word(entry["mirrors"])
        if "row" in entry:
            return items[entry["row"]]
        return space.signed(decode_normal_form(entry["function"], space.phase.domain))

    for row in data["rows"]:
        kind, *arguments = value(row["recipe"])
        items.append(item := _BUILDERS[kind](space, *arguments))
        if row["commutes"]:
            known_to_commute(item, row["commutes"])
    return [items[place] for place in data["roots"]]

"""A system as a user typed it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sage.symbolic.ring import SR

from .._algebra.definitions import Values
from .._algebra.encoding import decode_expression, encode_expression
from .._algebra.expressions import exact_expression, read_symbols, substituted_expression
from .._algebra.matrices import Rows
from .._algebra.symbols import Variable, unused_variable
from .._algebra.writing import generator_symbol


@dataclass(frozen=True)
class Definition:
    """A system as it was typed, free of floats."""

    #: Whether ``hamiltonian`` is the angular one, I.
    is_spherical: bool
    hamiltonian: Any
    coordinates: tuple[Variable, ...]
    momenta: tuple[Variable, ...]
    brackets: tuple[tuple[Variable, Variable, Any], ...] = ()
    name: str | None = None
    integrals: tuple[tuple[str, Any], ...] = ()
    #: The values from which a catalog model was built; its ``name`` ends with them.
    couplings: tuple[tuple[str, Any], ...] = ()
    #: Matrices that move by commutators with one matrix, by a letter; L is the Lax matrix.
    matrices: tuple[tuple[str, Rows], ...] = ()
    #: Further integrals: the traces of words in those letters.
    traces: tuple[tuple[str, str], ...] = ()
    #: K, if it was given.
    boost: Any = None

    @staticmethod
    def read(
        is_spherical: bool,
        hamiltonian: Any,
        coordinates: Any,
        momenta: Any,
        brackets: Any,
        boost: Any = None,
    ) -> Definition:
        x, p = read_symbols(coordinates, "the coordinates"), read_symbols(momenta, "the momenta")
        if len(x) != len(p):
            raise ValueError(
                f"the lists have unequal length: {len(x)} coordinates but {len(p)} momenta"
            )
        if not x and not is_spherical:
            raise ValueError("a conformal system needs at least one coordinate")
        for variable in x + p:
            if (x + p).count(variable) > 1:
                raise ValueError(f"{variable.name} is repeated among the coordinates and momenta")
        if brackets is not None and not isinstance(brackets, Mapping):
            raise TypeError("the brackets must be a dictionary such as {(a, b): value}")
        entries = []
        for pair, value in (brackets or {}).items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise TypeError(f"a key of the brackets must be a pair of variables, not {pair!r}")
            a, b = read_symbols(pair, "the keys of the brackets")
            entries.append((a, b, exact_expression(value)))
        return Definition(
            is_spherical,
            exact_expression(hamiltonian),
            tuple(x),
            tuple(p),
            tuple(entries),
            boost=None if boost is None else exact_expression(boost),
        )

    def named(self, title: str, couplings: Mapping[str, Any]) -> Definition:
        fixed = [f"{key} = {value}" for key, value in couplings.items() if str(value) != key]
        name = title + (f" with {', '.join(fixed)}" if fixed else "")
        return replace(self, name=name, couplings=tuple(couplings.items()))

    def specialized(self, values: Values) -> Definition:
        """Return the definition with expressions in place of some parameters."""
        rules = {generator_symbol(key): value for key, value in values.items()}

        def image(expression: Any) -> Any:
            try:
                result = substituted_expression(SR(expression), rules)
            except (ValueError, RuntimeError):  # Sage's errors for a pole
                raise ZeroDivisionError from None
            if result.is_infinity():
                raise ZeroDivisionError
            return result

        definition = replace(
            self,
            hamiltonian=image(self.hamiltonian),
            brackets=tuple((a, b, image(value)) for a, b, value in self.brackets),
            integrals=tuple((name, image(value)) for name, value in self.integrals),
            matrices=_mapped(image, self.matrices),
            boost=None if self.boost is None else image(self.boost),
        )
        if self.name is None:
            return definition
        if not self.couplings:  # format 1 stored the name alone
            given = ", ".join(f"{v.name} = {value}" for v, value in values.items())
            joint = ", " if " with " in self.name else " with "
            return replace(definition, name=self.name + joint + given)
        title = self.name.partition(" with ")[0]
        return definition.named(title, {key: image(value) for key, value in self.couplings})

    def encode(self) -> dict[str, Any]:
        return {
            "is_spherical": self.is_spherical,
            "hamiltonian": encode_expression(self.hamiltonian),
            "coordinates": [variable.name for variable in self.coordinates],
            "momenta": [variable.name for variable in self.momenta],
            "brackets": [
                [a.name, b.name, encode_expression(value)] for a, b, value in self.brackets
            ],
            "name": self.name,
            "integrals": [[name, encode_expression(value)] for name, value in self.integrals],
            "couplings": [[name, encode_expression(SR(value))] for name, value in self.couplings],
            "matrices": [
                [letter, [[encode_expression(SR(entry)) for entry in row] for row in rows]]
                for letter, rows in self.matrices
            ],
            "traces": [list(pair) for pair in self.traces],
            "boost": None if self.boost is None else encode_expression(self.boost),
        }

    @staticmethod
    def decode(data: Mapping[str, Any]) -> Definition:
        return Definition(
            data["is_spherical"],
            decode_expression(data["hamiltonian"]),
            tuple(map(Variable, data["coordinates"])),
            tuple(map(Variable, data["momenta"])),
            tuple(
                (Variable(a), Variable(b), decode_expression(value))
                for a, b, value in data["brackets"]
            ),
            data["name"],
            tuple((name, decode_expression(value)) for name, value in data["integrals"]),
            tuple((name, decode_expression(value)) for name, value in data.get("couplings", ())),
            _mapped(decode_expression, data.get("matrices", ())),
            tuple((name, word) for name, word in data.get("traces", ())),
            decode_expression(data["boost"]) if data.get("boost") else None,
        )

    @property
    def internal_variables(self) -> tuple[Variable, ...]:
        paired = {v for a, b, _ in self.brackets for v in (a, b)}
        return _by_name(paired.difference(self.coordinates, self.momenta))

    @property
    def parameters(self) -> tuple[Variable, ...]:
        typed = [self.hamiltonian, *(value for _, _, value in self.brackets)]
        typed += [] if self.boost is None else [self.boost]
        used = {Variable(str(symbol)) for expression in typed for symbol in expression.variables()}
        return _by_name(used.difference(self.coordinates, self.momenta, self.internal_variables))

    @property
    def conformal_variables(self) -> tuple[tuple[Variable, ...], tuple[Variable, ...]]:
        """The coordinates and the momenta; for a spherical system, after an r and a p_r."""
        if not self.is_spherical:
            return self.coordinates, self.momenta
        used = (*self.coordinates, *self.momenta, *self.internal_variables, *self.parameters)
        r, p_r = (unused_variable(name, {v.name for v in used}) for name in ("r", "p_r"))
        return (r, *self.coordinates), (p_r, *self.momenta)


def _mapped(
    change: Callable[[Any], Any], matrices: Iterable[tuple[str, Rows]]
) -> tuple[tuple[str, Rows], ...]:
    return tuple(
        (letter, [[change(entry) for entry in row] for row in rows]) for letter, rows in matrices
    )


def _by_name(variables: set[Variable]) -> tuple[Variable, ...]:
    return tuple(sorted(variables, key=lambda variable: variable.name))

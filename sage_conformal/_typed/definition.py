"""A system as a user typed it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.symbolic.ring import SR

from .._algebra.forms.symbols import Variable, declared_names, named_variable, unused_variable
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.held import held, released
from .._algebra.kernel.matrices import Rows
from .._algebra.text.declarations import positive_names
from .._algebra.text.encoding import decode_expression, encode_expression
from .._algebra.text.expressions import exact_expression, read_symbols, substituted_expression
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.text.reading import PoleError, Reader
from .._algebra.values.removable_poles import regular_value


@dataclass(frozen=True)
class Definition:
    """
    A system as it was typed, with exact numbers in place of floats.

    The expressions are *held*, so that Sage's assumptions cannot rewrite their roots later.
    """

    #: Whether ``hamiltonian`` is the angular Hamiltonian I, and not H.
    is_spherical: bool
    hamiltonian: Any
    coordinates: tuple[Variable, ...]
    momenta: tuple[Variable, ...]
    brackets: tuple[tuple[Variable, Variable, Any], ...] = ()
    name: str | None = None
    integrals: tuple[tuple[str, Any], ...] = ()
    #: The values from which a catalog model was built; its ``name`` ends with them.
    couplings: tuple[tuple[str, Any], ...] = ()
    #: Matrices X that obey dX/dt = [M, X] with one common M, each named by a letter. The letter L
    #: is the Lax matrix.
    matrices: tuple[tuple[str, Rows], ...] = ()
    #: Further integrals, each as a name and a word in those letters. The integral is the trace of
    #: the product of the matrices.
    traces: tuple[tuple[str, str], ...] = ()
    #: The boost K, if it was given.
    boost: Any = None
    #: The names of the coordinates and parameters that were declared positive.
    positive: frozenset[str] = frozenset()

    @staticmethod
    def typed(is_spherical: bool, *arguments: Any) -> Definition:
        """Read a user's arguments as :meth:`read` does, and keep the signs that were declared."""
        return Definition.read(is_spherical, *arguments).with_positive(positive_names(*arguments))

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
        pairs = []
        for pair in brackets or {}:
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise TypeError(f"a key of the brackets must be a pair of variables, not {pair!r}")
            pairs.append(read_symbols(pair, "the keys of the brackets"))
        conjugate = [{a.name, b.name} for a, b in (*pairs, *zip(x, p, strict=True))]

        def commute(*names: str) -> bool:
            return set(names) <= set().union(*conjugate) and set(names) not in conjugate

        def formula(value: Any) -> Any:
            return held(exact_expression(value, commute))

        values = map(formula, (brackets or {}).values())
        return Definition(
            is_spherical,
            formula(hamiltonian),
            tuple(x),
            tuple(p),
            tuple((a, b, value) for (a, b), value in zip(pairs, values, strict=True)),
            boost=None if boost is None else formula(boost),
        )

    def with_positive(self, names: Collection[str]) -> Definition:
        """Return the definition in which the coordinates and parameters so named are positive."""
        if not names and not self.positive:
            return self

        def signed(variable: Variable) -> Variable:
            return named_variable(variable.name, names if variable in self.coordinates else ())

        parameters = (named_variable(v.name, names) for v in self.parameters)
        coordinates = tuple(map(signed, self.coordinates))
        return replace(
            self,
            coordinates=coordinates,
            brackets=tuple((signed(a), signed(b), value) for a, b, value in self.brackets),
            positive=frozenset(declared_names([*coordinates, *parameters])),
        )

    def named(self, title: str, couplings: Mapping[str, Any]) -> Definition:
        fixed = [f"{key} = {released(SR(f))}" for key, f in couplings.items() if str(f) != key]
        name = title + (f" with {', '.join(fixed)}" if fixed else "")
        return replace(self, name=name, couplings=tuple(couplings.items()))

    def specialized(self, values: ParameterValues) -> Definition:
        """
        Substitute values into the formulas as they were typed.

        A ``PoleError`` is raised if a typed formula is singular there, even if the pole cancels.
        """

        def image(expression: Any) -> Any:
            try:
                result = substituted_expression(expression, values.rules)
            except (ValueError, RuntimeError, ZeroDivisionError):  # Sage's errors for a pole
                raise PoleError from None
            if result.is_infinity():
                raise PoleError
            return result

        return self._with_images(image, values)

    def specialized_in_lowest_terms(self, values: ParameterValues) -> Definition:
        """Substitute values into the normal forms. A ``ZeroDivisionError`` means a true pole."""
        read, substitute = Reader(), values.substitution()

        def image(expression: Any) -> Any:
            return to_symbolic(regular_value(read(expression, self.positive), substitute))

        return self._with_images(image, values)

    def _with_images(self, change: Callable[[Any], Any], values: ParameterValues) -> Definition:
        def image(expression: Any) -> Any:
            return held(change(SR(expression)))

        kept = self.positive.difference(v.name for v in values.images)
        definition = replace(
            self,
            hamiltonian=image(self.hamiltonian),
            brackets=tuple((a, b, image(value)) for a, b, value in self.brackets),
            integrals=tuple((name, image(value)) for name, value in self.integrals),
            matrices=_mapped(image, self.matrices),
            boost=None if self.boost is None else image(self.boost),
        ).with_positive(kept | values.positive)
        if self.name is None:
            return definition
        if not self.couplings:  # format 1 stored the name alone
            joint = ", " if " with " in self.name else " with "
            return replace(definition, name=f"{self.name}{joint}{values}")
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
            "positive": sorted(self.positive),
        }

    @staticmethod
    def decode(data: Mapping[str, Any]) -> Definition:
        def formula(tree: Any) -> Any:
            return held(decode_expression(tree))

        return Definition(
            data["is_spherical"],
            formula(data["hamiltonian"]),
            tuple(map(Variable, data["coordinates"])),
            tuple(map(Variable, data["momenta"])),
            tuple((Variable(a), Variable(b), formula(tree)) for a, b, tree in data["brackets"]),
            data["name"],
            tuple((name, formula(tree)) for name, tree in data["integrals"]),
            tuple((name, formula(tree)) for name, tree in data.get("couplings", ())),
            _mapped(formula, data.get("matrices", ())),
            tuple((name, word) for name, word in data.get("traces", ())),
            formula(data["boost"]) if data.get("boost") else None,
        ).with_positive(data.get("positive", ()))

    @property
    def formulas(self) -> list[Any]:
        """The Hamiltonian, the brackets, and the boost if it was given."""
        typed = [self.hamiltonian, *(value for _, _, value in self.brackets)]
        return typed if self.boost is None else [*typed, self.boost]

    @property
    def internal_variables(self) -> tuple[Variable, ...]:
        paired = {v for a, b, _ in self.brackets for v in (a, b)}
        internal = paired.difference(self.coordinates, self.momenta)
        return tuple(sorted(internal, key=lambda variable: variable.name))

    @cached_property
    def parameters(self) -> tuple[Variable, ...]:
        moving = {v.name for v in (*self.coordinates, *self.momenta, *self.internal_variables)}
        used = {str(symbol) for formula in self.formulas for symbol in formula.variables()}
        return tuple(named_variable(name, self.positive) for name in sorted(used - moving))

    @property
    def conformal_variables(self) -> tuple[tuple[Variable, ...], tuple[Variable, ...]]:
        """The coordinates and the momenta. For a spherical system, r and p_r are put first."""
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

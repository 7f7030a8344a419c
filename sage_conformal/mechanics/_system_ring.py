"""
A system as a Sage ring: its Hamiltonian, its variables, and the systems that are related to it.

Each class of Hamiltonian has one class of system. So a system reaches a related one through the
related Hamiltonian, and no class of system needs to import another.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from numbers import Number
from typing import Any, TypeVar

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.integer_ring import ZZ
from sage.structure.dynamic_class import DynamicMetaclass
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from .._algebra.forms.symbols import Variable
from .._calogero.calogero_model import CalogeroModel
from .._hamiltonians.hamiltonian import Hamiltonian
from .._observables.nodes import Label
from .._runtime.completion import completions
from .._runtime.errors import UndecidedError
from .._spaces.functions.point_arguments import Scope
from .._stored import Stored

SystemClass = TypeVar("SystemClass", bound=type)

_SYSTEM_CLASSES: dict[type, Any] = {}
#: Of the hundreds of methods that Sage gives a ring, tab completion shows these.
_SHOWN_FROM_SAGE = {
    "an_element",
    "category",
    "has_coerce_map_from",
    "one",
    "zero",
    "prod",
    "sum",
    "save",
}


def system_for(hamiltonian_class: type[Hamiltonian]) -> Callable[[SystemClass], SystemClass]:
    """Return a decorator that makes a class the system of a class of Hamiltonians."""

    def register(system_class: SystemClass) -> SystemClass:
        _SYSTEM_CLASSES[hamiltonian_class] = system_class
        return system_class

    return register


def system_with(hamiltonian: Hamiltonian, new_parameters: Iterable[Variable] = ()) -> Any:
    """Return the system of a Hamiltonian, extended by parameters that its phase space lacks."""
    system_class = next(filter(None, map(_SYSTEM_CLASSES.get, type(hamiltonian).__mro__)))
    return system_class._with(hamiltonian, new_parameters)


class SystemRing(Stored, UniqueRepresentation, Parent):
    """A ring of functions or of operators. A value is ``in`` the ring if the value converts."""

    _hamiltonian: Any
    #: The phase space, or for operators the quantum one.
    _space: Any
    _scope: Scope
    #: The key for equality, which is the same for two spellings of one system.
    _identity: Hashable

    @classmethod
    def _with(cls, hamiltonian: Any, new_parameters: Iterable[Variable] = ()) -> Any:
        """Return the one system of this class that has a Hamiltonian and some new parameters."""
        raise NotImplementedError

    @classmethod
    def _unique(cls, *arguments: Any) -> Any:
        # An instance belongs to a subclass that Sage made for its category.
        public = cls.__base__ if isinstance(cls, DynamicMetaclass) else cls
        return UniqueRepresentation.__classcall__(public, *arguments)

    def _related(self, part: str) -> Any:
        """Return the conformal or the spherical system on the same space."""
        raise NotImplementedError

    def _node(self, value: Any) -> Any:
        """Convert an element, a number or an expression to a node of the conformal system."""
        raise NotImplementedError

    def _element(self, node: Any, label: Label | None = None) -> Any:
        raise NotImplementedError

    def _fitting(self, node: Any) -> Any:
        """Return an element of this system if the node can be one, or else of the conformal one."""
        return (self if self._hamiltonian.admits(node) else self.conformal())._element(node)

    def _calogero(self, what: str, instead: str = "") -> CalogeroModel:
        """Return the Calogero model, or refuse a system that lacks ``what`` was asked for."""
        if not isinstance(model := self._scope.space.model, CalogeroModel):
            advice = f"; for this system, use {instead}" * bool(instead)
            raise ValueError(f"only a model from models.calogero has {what}{advice}")
        return model

    def __dir__(self) -> list[str]:
        return completions(self, Parent.__dir__(self), _SHOWN_FROM_SAGE)

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and other._identity == self._identity)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._identity)

    def __contains__(self, value: Any) -> bool:
        try:
            return self(value).parent() is self
        except UndecidedError:
            raise
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Any:
        return self.hamiltonian()

    def _coerce_map_from_(self, other: Any) -> bool:
        """Numbers and symbolic expressions coerce into every system."""
        if isinstance(other, type):
            return issubclass(other, Number)
        is_scalar = other in CommutativeRings() and SR.has_coerce_map_from(other)
        return other is SR or (is_scalar and not other.characteristic())

    def characteristic(self) -> Any:
        r"""
        Return zero.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.characteristic(), M.quantum().characteristic()
            (0, 0)
        """
        return ZZ.zero()

    def conformal(self) -> Any:
        r"""
        Return the conformal system, whose Hamiltonian is `H = p_r^2/2 + \mathcal{I}/(2 r^2)`.

        EXAMPLES::

            sage: from sage_conformal import SphericalMechanics
            sage: phi, p = var("phi p")
            sage: SphericalMechanics(p^2, [phi], [p]).conformal()
            Conformal mechanics with H = 1/2*p_r^2 + 1/2*p^2/r^2
            sage: from sage_conformal import models
            sage: models.cuboctahedric_higgs_oscillator().quantum().conformal()
            Quantum Calogero model of type D3
        """
        return self._related("conformal")

    def spherical(self) -> Any:
        r"""
        Return the spherical system, whose Hamiltonian is the Casimir `\mathcal{I}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("B3").spherical()
            Spherical part of the Calogero model of type B3
            sage: models.calogero("B3").quantum(hbar=1).spherical()
            Quantum spherical part of the Calogero model of type B3, at hbar = 1
        """
        return self._related("spherical")

    def _symbols(self, variables: Iterable[Variable]) -> tuple[Any, ...]:
        skipped = self._scope.space.chart.radial_variables if self._scope.is_angular else ()
        return tuple(v.symbol for v in variables if v not in skipped)

    def coordinates(self) -> tuple[Any, ...]:
        r"""
        Return the coordinates in which the system was defined, as symbolic variables. In a quantum
        system ``Q``, the operator of ``x`` is ``Q(x)``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").coordinates()
            (x1, x2, x3)
        """
        return self._symbols(self._scope.space.chart.coordinates)

    def momenta(self) -> tuple[Any, ...]:
        r"""
        Return the momenta, as symbolic variables. In a quantum system ``Q``, the operator of ``p``
        is ``Q(p)``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.ttw(2).spherical().momenta()
            (p_phi,)
        """
        return self._symbols(self._scope.space.chart.momenta)

    def parameters(self) -> tuple[Any, ...]:
        r"""
        Return the symbolic couplings and other parameters, with `\hbar` if it is a symbol.

        In a classical system, a new symbol in an expression is a further parameter of a system that
        extends this one.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("F4").parameters()
            (g_short, g_long)
            sage: M = models.calogero("A2"); omega = var("omega")
            sage: (M.hamiltonian() + omega^2*M.boost()).parent().parameters()
            (g, omega)
            sage: models.calogero("F4").quantum().parameters()
            (g_short, g_long, hbar)
        """
        return tuple(v.symbol for v in self._scope.parameters)

    def internal_variables(self) -> tuple[Any, ...]:
        r"""
        Return the variables that have brackets but are neither coordinates nor momenta.

        EXAMPLES::

            sage: from sage_conformal import ConformalMechanics
            sage: x, p, a, b, c = var("x p a b c")
            sage: spin = {(a, b): c, (b, c): a, (c, a): b}
            sage: ConformalMechanics(p^2/2 + c^2/x^2, [x], [p], spin).internal_variables()
            (a, b, c)
        """
        return tuple(v.symbol for v in self._scope.space.chart.internal_variables)

    def hamiltonian(self) -> Any:
        r"""
        Return `H` for a conformal system, `\mathcal{I}` for a spherical one, and the whole energy
        in a radial potential.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle().hamiltonian()
            1/2*p^2 + 1/2*g^2/x^2
            sage: models.calogero("B1").quantum().hamiltonian()
            1/2*p1^2 + 1/2*(g - hbar)*g/x1^2
        """
        return self._element(self._hamiltonian.node, self._hamiltonian.label)

    def bracket(self, left: Any, right: Any) -> Any:
        r"""
        Return the Poisson bracket, with the convention `\{p, x\} = 1`. For operators it is
        `(i/\hbar) [A, B]`, whose limit is the Poisson bracket.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.bracket(M.hamiltonian(), M.boost())
            p*x
            sage: M.quantum().bracket(var("p"), var("x"))
            1
        """
        return self._fitting(self._node(left)).bracket(self._fitting(self._node(right)))

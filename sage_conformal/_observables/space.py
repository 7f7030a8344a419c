"""
The interface through which the graph of an observable uses its phase space.

These protocols keep this package from importing ``_spaces``, where ``PhaseSpace`` implements
:class:`Space`, and ``Atlas`` implements and documents :class:`Expander`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from .._algebra.forms.domain import Domain
from .._algebra.forms.grading import Degree, Grading
from .._algebra.forms.normal_form import NormalForm, Operand
from .._algebra.forms.poisson import PoissonStructure
from .._algebra.forms.symbols import Variable
from .._algebra.fractions.walls import WallVariables

if TYPE_CHECKING:
    from .nodes import Observable
    from .points import Point
    from .sizes import Sizes


class Expander(Protocol):
    """Computes the normal forms of observables, in one chart or in several."""

    @property
    def order_grading(self) -> Grading:
        """The degree in the momenta."""

    def expand(self, observable: Observable, budget: int | None = None) -> NormalForm: ...

    def formal_expansion(self, space: Space) -> Callable[[Observable], NormalForm]: ...

    def value_images(
        self, terms: Sequence[Observable], top_only: bool = False
    ) -> list[NormalForm] | None: ...

    def in_coordinates(self, observable: Observable) -> NormalForm: ...

    def in_one_chart(
        self, observables: Sequence[Observable], expansions: list[NormalForm]
    ) -> list[NormalForm]: ...

    def bracket(self, left: NormalForm, right: NormalForm) -> NormalForm: ...

    def internal_value(self, point: Point, variable: Variable) -> Any: ...


class Space(Protocol):
    #: The independent variables, on which points and gradients are given.
    variables: tuple[Variable, ...]
    parameters: tuple[Variable, ...]
    #: The number of independent coordinates.
    dimension: int
    #: H, D, K, I, r and p_r, by those names.
    generators: dict[str, Observable]
    sizes: Sizes

    @property
    def atlas(self) -> Expander: ...

    @property
    def structure(self) -> PoissonStructure: ...

    @property
    def bracket_order(self) -> Degree:
        """The largest value of order({f, g}) - order(f) - order(g); -1 for a canonical bracket."""

    @property
    def top_structure(self) -> PoissonStructure:
        """The terms of the bracket that change the order by exactly :attr:`bracket_order`."""

    @property
    def wall_variables(self) -> WallVariables: ...

    @property
    def domain(self) -> Domain: ...

    @property
    def casimir_root(self) -> Observable:
        """The principal square root of -I."""

    @property
    def rooted_functions(self) -> list[NormalForm]:
        """Functions that contain every root and absolute value which the system itself has."""

    def generator(self, family: str) -> Observable:
        """Return the generator of a family: H, D, K, I or a radial Hamiltonian."""

    def constant(self, value: Operand) -> Observable: ...

    @property
    def new_parameters_among(self) -> Callable[[frozenset[Variable]], frozenset[Variable]]:
        """The function that selects the new parameters from a set of variables."""

    def is_constant(self, function: NormalForm) -> bool: ...

"""All that the graph asks of a phase space."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

from .._algebra.domain import Domain
from .._algebra.grading import Grading
from .._algebra.normal_form import NormalForm, Operand
from .._algebra.poisson import PoissonStructure
from .._algebra.symbols import Variable

if TYPE_CHECKING:
    from .nodes import Observable
    from .points import Point
    from .sizes import Sizes


class Expander(Protocol):
    """Writes observables out, in one chart or in several."""

    @property
    def order_grading(self) -> Grading:
        """The degree in the momenta."""

    def expand(self, observable: Observable) -> NormalForm: ...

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
    def domain(self) -> Domain: ...

    @property
    def casimir_root(self) -> Observable:
        """The principal square root of -I."""

    @property
    def has_roots(self) -> bool:
        """Whether any computation may bring in a root or an absolute value."""

    def constant(self, value: Operand) -> Observable: ...

    def is_constant(self, function: NormalForm) -> bool: ...

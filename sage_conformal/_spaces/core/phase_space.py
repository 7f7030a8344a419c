"""
The phase space that a conformal system and its spherical part share.

Definitions that have the same normal form describe the same system. They share one phase space
unless their spelling matters, for printing or at complex values of the parameters. The separate
spaces of one system are called *twins*.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, cast
from weakref import WeakSet, WeakValueDictionary

from ..._algebra.forms.domain import Domain
from ..._algebra.forms.grading import Degree
from ..._algebra.forms.normal_form import NormalForm, Operand
from ..._algebra.forms.poisson import PoissonStructure
from ..._algebra.forms.ring import ring_on
from ..._algebra.forms.symbols import Angle
from ..._algebra.fractions.walls import WallVariables
from ..._algebra.text.reading import Reader
from ..._observables.facts import GENERATOR_FACTS
from ..._observables.nodes import Expanded, Observable, Product
from ..._observables.sizes import Sizes
from ..._runtime.once import BuildsOnce
from .atlas import Atlas

if TYPE_CHECKING:
    from .chart import Chart
    from .model import Model
    from .notation import Notation

GENERATOR_LABELS = {"H": ("H", "H"), "I": ("I", r"\mathcal{I}")}

_TWINS: WeakValueDictionary[Hashable, WeakSet[PhaseSpace]] = WeakValueDictionary()


class PhaseSpace(BuildsOnce):
    """
    The phase space of one system, with its ``generators`` H, D, K, I, r and p_r.

    Most of the work is left to four objects:

    - ``model`` -- the particular system, with its known integrals and its forces
    - ``chart`` -- the user's variables and their brackets
    - ``atlas`` -- the variables in which observables are expanded
    - ``sizes`` -- the cost of expanding an observable
    """

    def __init__(
        self,
        model: Model,
        chart: Chart,
        atlas: Atlas,
        sizes: Sizes,
        walls: WallVariables | None = None,
    ) -> None:
        """Partial fractions use the variables ``walls``; by default the chart's wall variables."""
        super().__init__()
        self.model, self.chart, self.atlas, self.sizes = model, chart, atlas, sizes
        self.variables, self.parameters = chart.variables, chart.parameters
        self.dimension, self.wall_variables = chart.dimension, walls or chart.wall_variables
        #: The spaces of this system that are in use: this space, and those of other spellings.
        self.twins: WeakSet[PhaseSpace] = WeakSet()
        self.new_parameters_among = lru_cache(maxsize=256)(chart.new_parameters_among)
        self.generators = {
            name: node.with_facts(*GENERATOR_FACTS.get(name, ())).presented(
                GENERATOR_LABELS.get(name)
            )
            for name, node in model.generators(self).items()
        }
        #: The Hamiltonians H' of the radial potentials in use, by the names of their families.
        self.radial_hamiltonians: WeakValueDictionary[str, Observable] = WeakValueDictionary()
        self.hamiltonian, self.dilatation, self.boost = (self.generators[name] for name in "HDK")
        self.casimir, self.radius, self.radial_momentum = (
            self.generators[name] for name in ("I", "r", "p_r")
        )

    @property
    def identity(self) -> Hashable:
        """A key that twins share, unless they differ at complex values of the parameters."""
        return id(self.twins), self.model.literal_formulas

    @cached_property
    def structure(self) -> PoissonStructure:
        return self.chart.structure

    @cached_property
    def bracket_order(self) -> Degree:
        if self.chart.is_canonical:
            return -1
        return max(self.structure.shifts(self.atlas.order_grading).values())

    @cached_property
    def top_structure(self) -> PoissonStructure:
        is_canonical = self.chart.is_canonical
        return self.structure if is_canonical else self.structure.top(self.atlas.order_grading)

    @cached_property
    def domain(self) -> Domain:
        return self.atlas.domain

    @cached_property
    def casimir_root(self) -> Observable:
        root = (-self.casimir).sqrt()
        return (
            root if isinstance(root, Expanded) else Product(self.casimir, self.constant(-1)).sqrt()
        )

    @cached_property
    def rooted_functions(self) -> list[NormalForm]:
        functions = self.model.defining_functions()
        if self.dimension == 1:  # where the radius is an absolute value
            functions = [*functions, self.radius.in_coordinates()]
        return [f for f in functions if f.roots()]

    @cached_property
    def angle_levels(self) -> dict[Angle, int]:
        """For each angle a in I, the n such that I is written in sin(a/n) and cos(a/n)."""
        return ring_on(frozenset(self.casimir.normal_form().generators())).levels

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.chart.meanings, self.chart.momenta, self.domain, self.wall_variables)

    @cached_property
    def in_angles(self) -> Notation:
        return self.chart.in_angles(self)

    def generator(self, family: str) -> Observable:
        return self.generators.get(family) or self.radial_hamiltonians[family]

    def radial_flows(self, observable: Observable) -> list[Observable]:
        """Return the radial Hamiltonians with which the observable is recorded to commute."""
        return [
            H for family, H in self.radial_hamiltonians.items() if family in observable.commutes
        ]

    def constant(self, value: Operand) -> Observable:
        return Expanded(self, NormalForm.of(value))

    def is_constant(self, function: NormalForm) -> bool:
        return all(map(self.chart.is_parameter, function.variables()))


def space_of(observable: Observable) -> PhaseSpace:
    """Return the space of an observable, typed as a :class:`PhaseSpace` and not the protocol."""
    return cast(PhaseSpace, observable.space)


def unique_space(
    key: Hashable, build: Callable[[], Model], fits: Callable[[Model], bool] = bool
) -> PhaseSpace:
    """Return the space in use that has this key and whose model ``fits``; or else build it."""
    twins = _TWINS.setdefault(key, WeakSet())
    space = next((twin for twin in list(twins) if fits(twin.model)), None)
    if space is None:
        space = build().space
        space.twins = twins
        twins.add(space)
    return space

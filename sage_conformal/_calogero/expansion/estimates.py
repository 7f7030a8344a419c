"""
How large the expansions of a Calogero model will be, before they are made.

Each estimate counts the monomials that a function of the given order could have, in the orbit chart
or in Cartesian coordinates. The estimates decide what is expanded unasked, and what is refused
because it would pass ``limits.memory``.
"""

from __future__ import annotations

from math import comb
from typing import TYPE_CHECKING

from flint import fmpq

from ..._algebra.forms.monomials import count_by_weight
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.kernel.products import TERM_BYTES
from ..._observables.enclosures import is_seen_nonzero
from ..._observables.interpreter import graph, order_bound
from ..._observables.nodes import Expanded, Observable, Primitive
from ..._observables.sizes import Sizes
from ..._runtime.limits import check_memory
from ..integrals.dunkl import DunklPrimitive
from ..integrals.liouville_multiplet import LiouvilleCoefficient

if TYPE_CHECKING:
    from ..calogero_model import CalogeroModel

_STILL_WORKS = (
    ". Without expanding, it still has its order and spin, exact values and gradients at "
    "points, arithmetic, brackets and ranks"
)
#: A Cartesian form that is estimated at up to this many terms is cheap enough to compute just for
#: printing.
_QUICK_TERMS = 500
_SERIES_PER_WALL, _RESIDUE_BYTES = 7, 56


class EstimatedSizes(Sizes):
    printed_terms = 120

    def __init__(self, model: CalogeroModel) -> None:
        self._model, self._group = model, model.group

    def estimated_terms(self, observable: Observable) -> int:
        """Count the monomials that a polynomial integral of the largest order involved can have."""
        primitives = [node for node in graph(observable) if isinstance(node, Primitive)]
        order = int(max(map(order_bound, [observable, *primitives])))
        degrees, couplings = self._group.degrees[1:], max(len(self._model.chart.parameters), 1)
        if not degrees:
            return 1
        mean = fmpq(sum(degrees), len(degrees))
        counts = count_by_weight(degrees, int(order * mean) + degrees[-1])
        parity = 2 if any(degree % 2 for degree in degrees) else 1
        return (
            sum(
                comb(j + len(degrees) - 1, j)
                * comb(order - j + couplings - 1, order - j)
                * sum(counts[: int(j * mean) + 1])
                for j in range(order + 1)
            )
            // parity
        )

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        """
        Return whether the expansion is estimated to be short and quick.

        An integral from Dunkl operators is short, but does not count as cheap, since it is slow to
        interpolate.
        """
        return (
            self._group.rank <= 4
            and self.estimated_terms(observable) <= 20_000
            and not any(
                isinstance(f, DunklPrimitive) and f.expansion is None for f in graph(observable)
            )
            and not self._model.atlas.is_long_in_coordinates(observable)
        )

    def is_done_at_once(self, node: Observable) -> bool:
        """Return whether to expand an operation at once, as is always done in the orbit chart."""
        is_cartesian = self._model.orbit_chart.is_cartesian
        return super().is_done_at_once(node) or not any(
            is_cartesian(f.normal_form()) for f in node.operands
        )

    def defers_products(self, terms: int) -> bool:
        return False

    def affordable_expansion(self, observable: Observable) -> NormalForm | None:
        return observable.expansion if isinstance(observable, Expanded) else None

    def is_seen_zero(self, observable: Observable) -> bool:
        is_cheap = observable.expansion is None and self.is_cheap_to_expand(observable)
        if is_cheap and not is_seen_nonzero(observable):
            observable.normal_form()
        return observable.expansion == 0

    def check_expandable(self, observable: Observable) -> None:
        """
        Refuse an expansion that is estimated to be too large.

        A single operation on expanded operands passes, since it checks its own products.
        """
        if not all(node.expansion is not None for node in observable.operands or [observable]):
            check_memory(
                "the expansion", self.estimated_terms(observable), 4 * TERM_BYTES, _STILL_WORKS
            )

    def _cartesian_terms(self, observable: Observable) -> int:
        """Estimate the size that the parts from the orbit chart have in Cartesian coordinates."""
        angular = set(self._model.orbit_chart.angular_variables)
        orders = [
            order_bound(node)
            for node in graph(observable)
            if isinstance(node, Primitive)
            or (isinstance(node, Expanded) and node.expansion.variables() & angular)
        ]
        if not orders:
            return 0
        order, rank = int(max(*orders, order_bound(observable))), self._group.rank
        mirrors = sum(self._group.mirror_counts)
        degree = max(self._group.degrees) + order * mirrors * (order > 1)
        return comb(degree + rank - 1, rank - 1) * comb(order + rank, rank) // 4 + 1

    def check_writable(self, observable: Observable) -> None:
        check_memory(
            "the function in Cartesian coordinates",
            self._cartesian_terms(observable),
            8 * TERM_BYTES,
            _STILL_WORKS,
        )

    def written_terms(self, observable: Observable) -> tuple[int, bool]:
        function = observable.expansion
        if function is not None and not any(v.is_auxiliary for v in function.variables()):
            return len(function), True
        terms = self.partial_fraction_terms(observable) or super().written_terms(observable)[0]
        return terms, False

    def check_gradients(self) -> None:
        """
        Refuse if the gradients of the Liouville integrals at one point would be too large.

        The Taylor series of the motion keeps several series for each mirror, with all their partial
        derivatives.
        """
        group = self._group
        walls = sum(len(part.roots[i]) for part, _, i in group.orbits if hasattr(part, "roots"))
        count = walls * max(group.degrees) * 2 * group.dimension
        what = f"the Jacobian of the integrals of {group.name}"
        check_memory(what, count * _SERIES_PER_WALL, _RESIDUE_BYTES, unit="numbers")

    def check_top_symbol(self, observable: Observable, is_of_momenta: bool) -> None:
        rank, order = self._group.rank, max(int(order_bound(observable)), 0)
        terms = comb(order + rank - 1, order) ** (1 if is_of_momenta else 2)
        check_memory("the top symbol", terms, 4 * TERM_BYTES, _STILL_WORKS)

    def partial_fraction_terms(self, observable: Observable) -> int:
        """
        Estimate the number of terms in Cartesian coordinates, as partial fractions.

        The estimate for a single fraction is improved only for functions of Liouville multiplets
        and I, which are expanded through their towers.
        """
        angular, nodes = set(self._model.orbit_chart.angular_variables), graph(observable)
        primitives = [node for node in nodes if isinstance(node, Primitive)]
        as_one_fraction = 2 * self._cartesian_terms(observable)
        if (
            not primitives
            or any(isinstance(node, DunklPrimitive) for node in primitives)
            or any(isinstance(n, Expanded) and n.expansion.variables() & angular for n in nodes)
        ):
            return as_one_fraction
        rank, order = self._group.rank, int(max(map(order_bound, [observable, *primitives])))
        degrees = (f.multiplet.two_s for f in primitives if isinstance(f, LiouvilleCoefficient))
        degree = max([order, *degrees])
        # The denominators in normal form have the series prod (1 + (d - 2) t) / (1 - t).
        counts = count_by_weight([1] * rank, order)
        for d in self._group.degrees:
            counts = [a + (d - 2) * b for a, b in zip(counts, [0, *counts], strict=False)]
        terms = sum(
            counts[j] * comb(order - j + rank - 1, rank - 1) * comb(degree - j + rank - 1, rank - 1)
            for j in range(0, order + 1, 2)
        )
        return min(terms, as_one_fraction)

    def check_partial_fractions(self, observable: Observable) -> None:
        terms = self.partial_fraction_terms(observable)
        check_memory("the function in Cartesian coordinates", terms, 4 * TERM_BYTES, _STILL_WORKS)

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        nodes = graph(observable)
        if any(isinstance(node, Expanded) and len(node.expansion) > most_terms for node in nodes):
            return False
        return self._cartesian_terms(observable) <= _QUICK_TERMS

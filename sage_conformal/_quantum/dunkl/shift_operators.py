"""Heckman's operators, which take H to the one with a coupling raised by hbar."""

from __future__ import annotations

from math import comb, factorial
from typing import Any

from sage.symbolic.ring import SR

from ..._algebra.forms.numbers import IMAGINARY_UNIT
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.differentiation import dot
from ..._reflection.elements import elements
from ..._runtime.progress import progress
from ..operators.actions import PolynomialStates, Restricted
from ..operators.arithmetic import product_of
from ..operators.normal_ordering import KeyedTerms, combine_terms
from ..operators.orbit_frame import OrbitFrame
from ..operators.space import QuantumSpace
from .momenta import dunkl_momentum


class ShiftOperator(Restricted):
    """The product of the Dunkl operators along the roots of an orbit, on symmetric functions."""

    attains_bound = True

    def __init__(self, space: QuantumSpace, orbit: int) -> None:
        self._roots = [m.root for m in elements(space.calogero.group).mirrors if m.orbit == orbit]
        super().__init__(product_of([dunkl_momentum(space, root) for root in self._roots]))
        self._orbit, self.recipe = orbit, ("shift", orbit)

    def on_state(self, state: KeyedTerms) -> tuple[Any, KeyedTerms]:
        """
        Return the image of a state of the orbit chart, as two factors: the product of a.x over the
        roots of the orbit, and a state in the gauge of the raised coupling.

        Up to a constant, the operator is the repeated commutator of H with that product, in which
        each H on the left has the raised coupling.
        """
        space, count = self.space, len(self._roots)
        raised = [
            g + space.hbar * int(k == self._orbit)
            for k, g in enumerate(space.orbit_frame.couplings)
        ]
        before, after = (
            PolynomialStates(space.orbit_frame),
            PolynomialStates(OrbitFrame(space, raised)),
        )
        H, image = space.generators["H"], state
        for k in progress(range(1, count + 1), "shifting"):
            state = before(H, state)
            image = combine_terms([(1, after(H, image)), ((-1) ** k * comb(count, k), state)])
        x = [v.symbol for v in space.phase.chart.coordinates]
        walls = SR.prod(dot(list(map(to_symbolic, root)), x) for root in self._roots)
        return walls, combine_terms(
            [((IMAGINARY_UNIT / space.hbar) ** count / factorial(count), image)]
        )

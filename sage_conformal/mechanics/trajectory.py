"""Numerical solutions of the equations of motion."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy
from sage.structure.sage_object import SageObject

from .._display import pictures
from .._runtime.completion import completions
from .._stored import Stored
from .multiplet import Multiplet


class Trajectory(Stored, SageObject):
    r"""
    A motion under a system's Hamiltonian, from SciPy's DOP853 integrator at tolerance `10^{-11}`.

    ``times`` is a NumPy array, and ``coordinates`` and ``momenta`` have a row for each
    variable of the conformal system.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: path = models.free_particle(2).trajectory((1, 0), (0, 1), duration=2, samples=3)
        sage: path.coordinates.round(6).tolist()
        [[1.0, 1.0, 1.0], [0.0, 1.0, 2.0]]
    """

    def __init__(self, system: Any, times: Any, states: Any, parameters: Mapping[str, Any]) -> None:
        self._system, self._space, self._states = system, system._space, states
        self._parameters = dict(parameters)
        size = len(self._space.chart.coordinates)
        self.times, self.coordinates, self.momenta = times, states[:size], states[size : 2 * size]

    def _stored(self) -> dict[str, Any]:
        arrays = {"times": self.times.tolist(), "states": self._states.tolist()}
        return {
            "kind": "trajectory",
            "system": self._system._stored(),
            "parameters": self._parameters,
            **arrays,
        }

    def __dir__(self) -> list[str]:
        return completions(
            self, list(object.__dir__(self)), {"times", "coordinates", "momenta", "save"}
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Trajectory)
            and (self._system, self._parameters) == (other._system, other._parameters)
            and numpy.array_equal(self.times, other.times)
            and numpy.array_equal(self._states, other._states)
        )

    def __hash__(self) -> int:
        return hash((self._system, len(self.times)))

    def _repr_(self) -> str:
        name = self._system._hamiltonian.label[0]
        return f"Trajectory of {name} at {len(self.times)} times from 0 to {self.times[-1]:g}"

    def values(self, function: Any, **parameters: Any) -> Any:
        r"""
        Return the values of a function along the motion, with those of its new ``parameters``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.trajectory([1], [0], samples=3, g=2).values(M.hamiltonian()).round(6).tolist()
            [2.0, 2.0, 2.0]
        """
        internal = zip(
            self._space.chart.internal_variables,
            self._states[2 * len(self.coordinates) :],
            strict=True,
        )
        system = self._system.conformal() if self._system._scope.is_angular else self._system
        evaluate = system(function).numerical(**self._parameters | parameters)
        return evaluate(self.coordinates, self.momenta, **{v.name: row for v, row in internal})

    def plot(self) -> Any:
        r"""
        Return a picture of the path in its chamber: in the plane, or on the sphere. In other
        dimensions it shows each coordinate against time.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("D3").spherical()
            sage: S.trajectory((4, 2, 1), (0, 1, -1), duration=0.5, g=1).plot()
            Graphics object consisting of ... graphics primitives
        """
        return pictures.plot_path(
            self._system._scope, self._parameters, self.times, self.coordinates
        )

    def plot_values(self, functions: Any) -> Any:
        r"""
        Return a picture of real ``functions``, a dictionary by name, against time. Each is
        divided by its largest absolute value, and an integral is a level line.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.conformal_particle()
            sage: M.trajectory([1], [-1], g=1).plot_values({"H": M.hamiltonian(), "K": M.boost()})
            Graphics object consisting of 2 graphics primitives
        """
        if not isinstance(functions, Mapping):
            functions = {f"F{i}": function for i, function in enumerate(functions, 1)}
        return pictures.plot_series(
            self.times, {str(name): self.values(f) for name, f in functions.items()}
        )

    def plot_rotated(self, multiplet: Multiplet) -> Any:
        r"""
        Return a picture of the phase of each `\tilde f_{s,m}` against time, with dots on the
        lines of slope `4 m \sqrt{\mathcal{I}}` that it follows under `\mathcal{I}`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("D3"); S = M.spherical()
            sage: f = S.multiplet(M.liouville_integrals()[1])
            sage: S.trajectory((4, 2, 1), (0, 1, -1), duration=0.1, g=1).plot_rotated(f)
            Graphics object consisting of 8 graphics primitives
        """
        self._system.spherical()._coefficients_of(multiplet)
        if self._system != self._system.spherical():
            raise ValueError(
                "the rotated coefficients turn uniformly under I; use a trajectory of the "
                "spherical system"
            )
        curves = {
            m: (self.values(multiplet.rotated(m)), self.values(multiplet.frequency(m))[0].real)
            for m in multiplet.projections()
        }
        return pictures.plot_phases(self.times, curves)

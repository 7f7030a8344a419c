"""The one place that says which class of Hamiltonian a model gets."""

from __future__ import annotations

from typing import Any

from .._calogero.calogero_model import CalogeroModel
from .._quantum.operators.space import QuantumSpace
from .._quantum.questions.specialization import space_for_hbar
from .._spaces.core.model import Model
from .._spaces.core.phase_space import PhaseSpace
from . import quantum
from .classical import ClassicalHamiltonian
from .conformal import ConformalHamiltonian
from .spherical import CalogeroSphericalHamiltonian, SphericalHamiltonian

#: For each part of a system: the class for any model, and for models with methods of their own.
_CLASSICAL: dict[str, dict[type, type]] = {
    "conformal": {Model: ConformalHamiltonian},
    "spherical": {Model: SphericalHamiltonian, CalogeroModel: CalogeroSphericalHamiltonian},
}
_QUANTUM: dict[str, dict[type, type]] = {
    "conformal": {
        Model: quantum.QuantumConformalHamiltonian,
        CalogeroModel: quantum.QuantumCalogeroHamiltonian,
    },
    "spherical": {
        Model: quantum.QuantumSphericalHamiltonian,
        CalogeroModel: quantum.QuantumCalogeroSphericalHamiltonian,
    },
}


def classical_hamiltonian(space: PhaseSpace, part: str) -> ClassicalHamiltonian:
    return _class_for(space.model, _CLASSICAL[part])(space)


def quantum_hamiltonian(space: QuantumSpace, part: str) -> quantum.QuantumHamiltonian:
    return _class_for(space.phase.model, _QUANTUM[part])(space)


def quantised(hamiltonian: ClassicalHamiltonian, hbar: Any) -> quantum.QuantumHamiltonian:
    """Return the operator of a Hamiltonian, for ``hbar`` as a user gives it."""
    if hamiltonian.part not in _QUANTUM:
        raise NotImplementedError(
            "a radial potential is not quantised; use conformal().quantum(), and add the "
            "potential to its hamiltonian()"
        )
    return quantum_hamiltonian(space_for_hbar(hamiltonian.space, hbar), hamiltonian.part)


def _class_for(model: Model, classes: dict[type, type]) -> Any:
    return classes.get(type(model), classes[Model])

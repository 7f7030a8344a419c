"""The Sage algebras of operators that ``M.quantum()`` leads to, one concept in a file."""

from .algebra import OperatorAlgebra, OperatorRelations
from .conformal import QuantumConformalMechanics
from .multiplet import QuantumMultiplet
from .operator import Operator
from .results import Charges, Intertwiners
from .spherical import QuantumSphericalMechanics

__all__ = [
    "Charges",
    "Intertwiners",
    "Operator",
    "OperatorAlgebra",
    "OperatorRelations",
    "QuantumConformalMechanics",
    "QuantumMultiplet",
    "QuantumSphericalMechanics",
]


def __dir__() -> list[str]:
    return __all__

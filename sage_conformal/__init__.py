r"""
Conformal mechanics, its spherical part, and their integrals of motion, exactly.

EXAMPLES::

    sage: from sage_conformal import models
    sage: M = models.calogero("B3")
    sage: [J.order() for J in M.spherical().independent_integrals()]
    [2, 4, 6]
"""

from . import _startup, mechanics, models, quantum, so3, storage  # noqa: F401
from ._runtime.errors import NotPolynomialError, UndecidedError
from ._runtime.limits import TooLargeError, limits
from ._surveys.running import survey
from ._surveys.table import Survey
from .mechanics import (
    ConformalMechanics,
    Integrals,
    Multiplet,
    PhaseSpaceFunction,
    RadialMechanics,
    Rank,
    RankCertificate,
    RelationIdeal,
    SphericalMechanics,
    SymmetryAlgebra,
    Trajectory,
)
from .mechanics.timeouts import time_limit
from .so3 import SpinModule, clebsch_gordan, wigner_d

__version__ = "0.1.0"

__all__ = [
    "ConformalMechanics",
    "Integrals",
    "Multiplet",
    "NotPolynomialError",
    "PhaseSpaceFunction",
    "RadialMechanics",
    "Rank",
    "RankCertificate",
    "RelationIdeal",
    "SphericalMechanics",
    "SpinModule",
    "Survey",
    "SymmetryAlgebra",
    "TooLargeError",
    "Trajectory",
    "UndecidedError",
    "clebsch_gordan",
    "limits",
    "mechanics",
    "models",
    "quantum",
    "so3",
    "storage",
    "survey",
    "time_limit",
    "wigner_d",
]


def __dir__() -> list[str]:
    return __all__

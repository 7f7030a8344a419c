"""The Sage parents, elements and results that users hold, one concept in a file."""

from .conformal import ConformalMechanics
from .element import PhaseSpaceFunction
from .integrals import Integrals
from .multiplet import Multiplet
from .rank import Rank, RankCertificate
from .relation_ideal import RelationIdeal
from .spherical import SphericalMechanics
from .symmetry_algebra import SymmetryAlgebra
from .trajectory import Trajectory

__all__ = [
    "ConformalMechanics",
    "Integrals",
    "Multiplet",
    "PhaseSpaceFunction",
    "Rank",
    "RankCertificate",
    "RelationIdeal",
    "SphericalMechanics",
    "SymmetryAlgebra",
    "Trajectory",
]


def __dir__() -> list[str]:
    return __all__

"""
How these files were made: with the release that wrote format 1, on each Sage. It left these
objects to Python's own pickling, which names the module of a class.
"""

import sys

from sage.all import save

import sage_conformal
from sage_conformal import NotPolynomialError, SphericalMechanics, SpinModule, models

public = {name: getattr(sage_conformal, name) for name in sage_conformal.__all__}
save(
    {
        "classes": {name: value for name, value in public.items() if callable(value)},
        "module": SpinModule("3/2"),
        "error": NotPolynomialError("no polynomial"),
        "method": models.free_particle(1).hamiltonian,
        "unbound": [SphericalMechanics.rank, SphericalMechanics.hilbert_series],
    },
    sys.argv[1],
)

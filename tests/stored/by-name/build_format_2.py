"""
How ``format-2.sobj`` was made: with the release that wrote format 2. It holds every public class,
function and method, and the other objects that pickle as a module and a name.
"""

import inspect
import sys

from sage.all import save

import sage_conformal
from sage_conformal import TooLargeError, UndecidedError, mechanics, models, quantum, so3, storage

named = {}
for module in (sage_conformal, mechanics, models, quantum, so3, storage):
    for name in module.__all__:
        if callable(value := getattr(module, name)):
            named[module.__name__, name] = value
        for key in dir(value) if inspect.isclass(value) else ():
            method = getattr(value, key, None)
            is_own = inspect.isfunction(method) and method.__module__.startswith("sage_conformal")
            if is_own and key[0] != "_" and "<locals>" not in method.__qualname__:
                named[module.__name__, name, key] = method

QS = models.calogero("A3").quantum(hbar=1).spherical()
save(
    {
        "named": named,
        "errors": [TooLargeError("too large"), UndecidedError("undecided")],
        "eigenvalue": QS.eigenvalues(QS.minimal_generators(4)[1], 24)[0],
        "relations": models.free_particle(1).quantum().symmetry_algebra().relations(),
        "bound method": QS.minimal_generators,
    },
    sys.argv[1],
)

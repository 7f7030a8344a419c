"""Loads Sage and then FLINT, before any other module of this package."""

import os
import sys
from importlib import import_module

try:
    # Sage's modules can be imported one by one only after it has set itself up.
    import_module("sage.all")
except ImportError as error:
    raise ImportError(
        "sage_conformal needs SageMath. Install it into an existing Sage with "
        "`sage -pip install .`, or get Sage as wheels with `pip install '.[passagemath]'`, "
        "both from the folder of this project."
    ) from error

# A distribution's Sage makes the symbols of its own, older FLINT global. python-flint would
# bind to those and crash, unless it is told to prefer the library that it ships.
_flags = sys.getdlopenflags()
sys.setdlopenflags(_flags | getattr(os, "RTLD_DEEPBIND", 0))
try:
    import_module("flint")
finally:
    sys.setdlopenflags(_flags)

# In a virtual environment, Debian's Sage looks for GAP under that environment, and crashes
# when it starts GAP without its library.
_settings = import_module("sage.env")
for _name in ("GAP_LIB_DIR", "GAP_SHARE_DIR"):
    _folder = getattr(_settings, _name, None)
    if _folder and not os.path.isdir(_folder):
        setattr(_settings, _name, _folder.replace(sys.prefix, sys.base_prefix, 1))

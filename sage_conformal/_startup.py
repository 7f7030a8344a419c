"""Load Sage and then FLINT, before any other module of this package."""

import os
import sys
from importlib import import_module

# `python -m` puts the current folder first, where a file such as numbers.py would hide Python's.
if sys.argv[:1] == ["-m"] and __package__ in sys.orig_argv and sys.path[0] == os.getcwd():
    sys.path.append(sys.path.pop(0))

try:
    # Single modules of Sage can be imported only after sage.all has initialised Sage.
    import_module("sage.all")
except Exception as error:
    _first = os.path.abspath(sys.path[0])
    for _name in sorted(sys.stdlib_module_names) if _first != os.path.dirname(os.__file__) else ():
        if os.path.isfile(_file := os.path.join(_first, f"{_name}.py")):
            raise ImportError(
                f"Sage cannot start, since {_file} hides Python's own {_name}; rename that file"
            ) from error
    if not isinstance(error, ImportError):
        raise
    raise ImportError(
        "sage_conformal needs SageMath. Install it into an existing Sage with "
        "`sage -pip install .`, or get Sage as wheels with `pip install '.[passagemath]'`, "
        "both from the folder of this project."
    ) from error

# A distribution's Sage makes the symbols of its own, older FLINT global. python-flint would
# bind to those symbols and crash; RTLD_DEEPBIND makes it prefer the FLINT that it ships.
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

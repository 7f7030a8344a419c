"""What a system of functions and one of operators have in common, as Sage rings."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ

from .._errors import UndecidedError


class SystemRing:
    """A parent with a Hamiltonian, which holds whatever it can convert."""

    __call__: Callable[..., Any]
    hamiltonian: Callable[[], Any]

    def __contains__(self, value: Any) -> bool:
        try:
            return self(value).parent() is self
        except UndecidedError:
            raise
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Any:
        return self.hamiltonian()

    def characteristic(self) -> Any:
        r"""
        Return zero.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(2)
            sage: M.characteristic(), M.quantum().characteristic()
            (0, 0)
        """
        return ZZ.zero()

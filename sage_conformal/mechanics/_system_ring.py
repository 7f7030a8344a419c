"""What a system of functions and one of operators have in common, as Sage rings."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from sage.rings.integer_ring import ZZ

from .._runtime.errors import UndecidedError


class SystemRing:
    """A parent with a Hamiltonian, which holds whatever it can convert."""

    __call__: Callable[..., Any]
    hamiltonian: Callable[[], Any]
    #: What two spellings of one system share.
    _identity: Hashable

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and other._identity == self._identity)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._identity)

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

"""A number of independent functions, with its proof."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from .._algebra.kernel.names import latex_text
from .._classification.ranks.jacobian import rank_at
from .._display.results import rank_text
from .._runtime.predicates import predicate
from .._stored import Stored
from ._result import Result


@dataclass(frozen=True)
class RankCertificate(Stored):
    r"""
    The Jacobian at ``point`` has this ``rank`` modulo ``prime``, which proves that many
    functions independent.

    The point gives an integer for each independent variable and each parameter. Of the
    two square roots of a residue, the smaller is used; a root that depends on the others
    takes the signs that it has in some real region.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: certificate = models.calogero("H3").spherical().independent_integrals().certificate
        sage: certificate.rank, is_prime(certificate.prime), sorted(certificate.point)
        (3, True, ['g', 'p1', 'p2', 'p3', 'x1', 'x2', 'x3'])
    """

    point: dict[str, int]
    prime: int
    rank: int

    def _stored(self) -> dict[str, Any]:
        return {"kind": "certificate", **asdict(self)}

    @predicate
    def verify(self, functions: Iterable[Any]) -> bool:
        r"""
        Compute the Jacobian of ``functions`` again, and return whether it has this rank.

        If the prime does not respect their algebraic numbers and roots, the next that does is
        used. So True always proves that many of ``functions`` independent.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.calogero("B3").spherical().independent_integrals()
            sage: found.certificate.verify(found), found.certificate.verify(found[:2])
            (True, False)
        """
        elements = list(functions)
        observables = elements[0].parent().conformal()._nodes(elements) if elements else []
        return rank_at(observables, self.point, self.prime) == self.rank


class Rank(Stored, Result, int):
    r"""
    An integer with a ``certificate`` of it as a lower bound. ``is_proved`` tells whether it
    is known to be the upper bound too, and so does ``is_complete``. With absolute values a rank can
    vary with the region, and this is the largest.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.calogero("E6")
        sage: rank = M.rank([M.hamiltonian(), M.hamiltonian()^2]); rank, rank.is_proved
        (1, True)
    """

    certificate: RankCertificate
    is_proved: bool
    _is_checked: bool

    def __new__(
        cls, certificate: RankCertificate, is_proved: bool, is_checked: bool = True
    ) -> Rank:
        rank = super().__new__(cls, certificate.rank)
        rank.certificate, rank.is_proved = certificate, is_proved
        rank._is_checked = is_checked
        return rank

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "rank",
            "certificate": self.certificate._stored(),
            "is_proved": self.is_proved,
            "is_checked": self._is_checked,
        }

    @property
    def is_complete(self) -> bool:
        return self.is_proved and self._is_checked

    @property
    def statement(self) -> str:
        return f"The number of independent functions is {self!r}."

    def __repr__(self) -> str:
        return rank_text(int(self), self.is_proved, self._is_checked)

    def _latex_(self) -> str:
        return latex_text(repr(self))

    def _table_latex(self) -> str:
        return latex_text(self.statement)

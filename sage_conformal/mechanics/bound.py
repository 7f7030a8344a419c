"""The proof of an upper bound on the number of integrals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .._algebra.kernel.literals import read_doubled_spin
from .._classification.ranks.sampling import linearly_independent
from .._display.results import counted
from .._runtime.predicates import predicate
from .._search.integrals.membership import are_integrals
from .._search.jets.bounds import bound_from_certificate
from .._search.jets.flows import VectorFields
from .._stored import Stored


@dataclass(frozen=True, repr=False)
class BoundCertificate(Stored):
    r"""
    The ``system`` has at least ``count``, and at most ``upper_bound``, linearly independent
    integrals of this ``spin`` up to this ``order``.

    The bound is the number of power series, cut after this ``degree``, that are conserved at a
    point modulo ``prime``. There is one of the ``points`` for each region in which roots depend on
    each other in another way. It gives an integer for each variable and parameter.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.neumann().find_integrals(4).certificate
        Certificate of 6 integrals, and at most 6 by the jets of degree 6 modulo ...
    """

    system: Any
    spin: Any
    order: int
    count: int
    upper_bound: int
    points: list[dict[str, int]]
    prime: int
    degree: int

    def _stored(self) -> dict[str, Any]:
        numbers = ("order", "count", "upper_bound", "points", "prime", "degree")
        return {
            "kind": "bound",
            "system": self.system._stored(),
            "doubled_spin": int(2 * self.spin),
            **{name: getattr(self, name) for name in numbers},
        }

    def __repr__(self) -> str:
        return (
            f"Certificate of {counted(self.count)}, and at most "
            f"{self.upper_bound} by the jets of degree {self.degree} modulo {self.prime}"
        )

    @predicate
    def verify(self, functions: Iterable[Any]) -> bool:
        r"""
        Compute the bound again, and return whether it holds and ``functions`` are integrals of
        this kind, of which ``count`` are independent. Their conservation is proved again too.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.higgs_oscillator().find_integrals(2)
            sage: found.certificate.verify(found), found.certificate.verify(found[1:])
            (True, False)
        """
        flows, doubled = VectorFields(self.system._space), read_doubled_spin(self.spin)
        observables = self.system.conformal()._nodes(list(functions))
        if flows.obstacle or not are_integrals(flows, observables, doubled, self.order):
            return False
        if len(linearly_independent(observables) if observables else ()) < self.count:
            return False
        most = bound_from_certificate(
            flows, doubled, self.order, self.points, self.prime, self.degree
        )
        return most is not None and most <= self.upper_bound

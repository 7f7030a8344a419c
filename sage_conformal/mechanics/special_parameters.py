"""The values of the parameters at which a system has more integrals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from .._algebra.forms.monomials import by_exponents
from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.writing import to_symbolic
from .._algebra.kernel.names import plain_names
from .._algebra.text.encoding import encode_expression, encode_function
from .._classification.algebras.ideals import sage_polynomials
from .._display.results import primes_latex, primes_text
from .._stored import Stored
from ._result import Result
from .integrals import WITHDRAWN, Integrals


class SpecialCase(NamedTuple):
    equations: Sequence[NormalForm]
    values: dict[Any, Any]
    integrals: Integrals


class SpecialParameters(Stored, Result, list):
    r"""
    A list of prime ideals in a polynomial ``ring`` on the parameters, with a ``statement``. On the
    zeros of each, the system has more integrals than in general.

    - ``is_complete`` -- whether it is proved that there are no more at any other complex values,
      at which the system is defined and its kinetic term is not degenerate
    - ``candidates`` -- further primes that were neither excluded nor given an integral

    No variety lies in another, so within one there may be values with more integrals still.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: special = models.inverse_squares(2).special_parameters(1/2, order=1); special
        [(a1): 1 integral,
         (a2): 1 integral]
        Parameters with integrals of spin 1/2 up to order 1: these are all.
        sage: special[0]
        Ideal (a1) of Multivariate Polynomial Ring in a1, a2 over Rational Field
    """

    def __init__(
        self,
        system: Any,
        cases: Sequence[SpecialCase],
        candidates: Sequence[Sequence[NormalForm]],
        statement: str,
        is_complete: bool,
    ) -> None:
        self._system, self._claims, self._open = system, (statement, is_complete), candidates
        self.ring, ideals = _ideals(system, [*(case.equations for case in cases), *candidates])
        self._cases = list(zip(ideals, cases, strict=False))
        self.candidates = ideals[len(cases) :]
        super().__init__(ideals[: len(cases)])

    def _is_unchanged(self) -> bool:
        return sorted(map(id, self)) == sorted(id(prime) for prime, _ in self._cases)

    @property
    def statement(self) -> str:
        return self._claims[0] if self._is_unchanged() else WITHDRAWN

    @property
    def is_complete(self) -> bool:
        return self._claims[1] and self._is_unchanged()

    def _case(self, prime: Any) -> SpecialCase:
        for own, case in self._cases:
            if own is prime or own == prime:
                return case
        raise ValueError("expected one of the ideals in this list")

    def values(self, prime: Any) -> dict[Any, Any]:
        r"""
        Return a generic zero of one of the ideals, as a dictionary for ``subs``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: special = models.neumann().special_parameters(1)
            sage: special.values(special[0])
            {a2: a1}
        """
        return dict(self._case(prime).values)

    def integrals(self, prime: Any) -> Integrals:
        r"""
        Return the integrals of the system at those :meth:`values`, which prove that it is special.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: special = models.neumann().special_parameters(1)
            sage: list(special.integrals(special[0]))
            [1, p2*x1 - p1*x2]
        """
        return self._case(prime).integrals

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "special parameters",
            "system": self._system._stored(),
            "cases": [
                {
                    "equations": list(map(encode_function, case.equations)),
                    "values": [[str(v), encode_expression(f)] for v, f in case.values.items()],
                    "integrals": case.integrals._stored(),
                }
                for case in map(self._case, self)
            ],
            "candidates": [list(map(encode_function, equations)) for equations in self._open],
            "statement": self.statement,
            "is_complete": self.is_complete,
        }

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__() if self._is_unchanged() else (list, (list(self),))

    def _rows(self) -> list[tuple[Sequence[Any], int]]:
        """Return the equations of each case, and the number of its integrals."""
        # Radicals are printed, since a number field's generator would not say which number it is.
        is_rational, rows = self.ring.base_ring() is QQ, []
        for prime in self:
            case = self._case(prime)
            equations = prime.gens() if is_rational else list(map(to_symbolic, case.equations))
            rows.append((equations, len(case.integrals)))
        return rows

    def _table_rows(self) -> list[tuple[str, ...]]:
        rows = self._rows() if self._is_unchanged() else []
        cells = ((" = ".join([*map(str, equations), "0"]), str(count)) for equations, count in rows)
        return [("parameters", "integrals"), *cells]

    def __repr__(self) -> str:
        return primes_text(self._rows(), self.statement) if self._is_unchanged() else repr([*self])

    def _latex_(self) -> str:
        return primes_latex(self._rows() if self._is_unchanged() else [], self.statement)


def _ideals(system: Any, systems: Sequence[Sequence[NormalForm]]) -> tuple[Any, list[Any]]:
    """Return a ring over the smallest field, and an ideal for each list of equations."""
    parameters = system._space.parameters
    names = plain_names([v.name for v in parameters])
    terms = [by_exponents(f, parameters) for group in systems for f in group]
    ring, found = sage_polynomials(names, None, terms)
    polynomials = iter(found)
    ideals = (ring.ideal([0, *(next(polynomials) for _ in group)]) for group in systems)
    return ring, [ring.ideal(list(ideal.groebner_basis())) for ideal in ideals]

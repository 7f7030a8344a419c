"""
The values of the parameters at which there are more integrals than in general.

The jets at one point confine those values to finitely many irreducible varieties, each given by a
prime ideal. The search for integrals then runs at the generic point of each prime. If it finds more
than in general, the prime is proved. The jets at further points narrow down the other primes, and
any that is left is a candidate. See "Special parameters" in doc/methods.md, and the end of "The
number of integrals" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ..._algebra.deciding.branches import branches_of
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.ring import ring_on
from ..._algebra.forms.symbols import Variable, declared_names
from ..._algebra.forms.writing import abbreviated, to_symbolic
from ..._algebra.text.parameter_values import ParameterValues
from ..._runtime.deadlines import checked
from ..._runtime.errors import UndecidedError
from ..._runtime.forks import in_child
from ..._runtime.limits import TooLargeError
from ..._spaces.core.phase_space import PhaseSpace
from ..integrals.search import IntegralBasis, IntegralSearch
from ..jets.flows import VectorFields
from .conditions import JetConditions, jet_conditions
from .strata import Strata
from .varieties import ParameterSpace

#: The jets at so many points are tried before a prime is left as a candidate.
_POINTS = 5


class Locus(NamedTuple):
    """
    A variety of parameters with further integrals. The ``values`` are a generic solution of its
    ``equations``, the ``space`` is the system at those values, and the ``basis`` has its integrals.
    """

    equations: list[NormalForm]
    values: dict[Variable, Any]
    space: PhaseSpace
    basis: IntegralBasis


class Loci(NamedTuple):
    """The result of a search for special parameters."""

    #: The integrals for generic parameters.
    generic: IntegralBasis
    proved: list[Locus]
    #: The equations of primes that the jets do not exclude, but where nothing new was found.
    candidates: list[list[NormalForm]]
    #: Whether the proved loci and the candidates together cover all the special values.
    are_all: bool

    @property
    def is_complete(self) -> bool:
        return self.are_all and not self.candidates


def special_loci(space: PhaseSpace, two_s: int, order: int) -> Loci:
    search = IntegralSearch(space)
    _check_searchable(search.flows)
    generic = search.basis(two_s, order)
    if generic.bound is None:
        raise TooLargeError(f"{generic.hindrance}; lower the order, or raise that limit")
    if generic.upper_bound is None:
        raise UndecidedError(f"cannot bound the integrals, since {generic.hindrance}")
    if not space.parameters:
        return Loci(generic, [], [], True)
    return _LocusSearch(search.flows, generic).loci()


def _check_searchable(flows: VectorFields) -> None:
    """Refuse a system that has no bound, or that is not rational in its parameters."""
    if flows.obstacle:
        raise ValueError(
            f"special parameters are found from the bound on the integrals, and {flows.obstacle}"
        )
    for generator in sorted(flows.generators, key=lambda g: g.key):
        inside = [v.name for v in flows.space.parameters if v in generator.variables]
        is_constant = flows.space.is_constant(function := NormalForm.of(generator))
        if (inside or is_constant) and not (isinstance(generator, Variable) or generator.is_number):
            remedy = f"give {inside[0]} a value" if inside else "use a parameter in its place"
            raise ValueError(
                f"the system must be rational in its parameters, and has "
                f"{abbreviated(to_symbolic(function))}; {remedy}"
            )


class _LocusSearch:
    """One search for special parameters, in which each further point narrows the open primes."""

    def __init__(self, flows: VectorFields, generic: IntegralBasis) -> None:
        assert generic.bound is not None
        self._flows, self._generic, self._bound = flows, generic, generic.bound
        self._positive = declared_names(flows.space.parameters)
        self._usual = generic.bound.counts[-1]
        numbers = (g for g in flows.generators if g.is_number)
        self._space = ParameterSpace(ring_on(frozenset([*flows.space.parameters, *numbers])))
        #: The primes on which the bound is higher, each with its locus if the integrals were found.
        self._settled: list[tuple[Any, Locus | None]] = []

    def loci(self) -> Loci:
        generic, pending = self._generic, self._space.primes([])
        tried = list(pending)
        for seed in range(_POINTS):
            if not pending:
                break
            depth = self._bound.depth + 1 + seed
            conditions = jet_conditions(self._flows, generic.two_s, generic.order, depth, seed)
            bases = in_child("a Gröbner basis", partial(self._narrowed, conditions, pending))
            narrowed = list(map(self._space.sage_ring.ideal, bases))
            pending = [p for p in checked(narrowed) if p in tried or not self._settle(p)]
            tried += narrowed
        settled = sorted(self._settled, key=lambda pair: _prime_sort_key(pair[0]))
        candidates = [*(prime for prime, locus in settled if not locus), *pending]
        proved = [(prime, locus) for prime, locus in settled if locus]
        known = [prime for prime, _ in proved]
        return Loci(
            generic,
            [locus for p, locus in proved if not any(q < p for q in known)],
            list(map(self._space.equations, _largest_varieties(candidates, known))),
            generic.is_complete and self._has_one_region(),
        )

    def _has_one_region(self) -> bool:
        functions = map(NormalForm.of, self._flows.generators)
        with suppress(UndecidedError):
            return len(branches_of(functions, self._flows.space.domain).all()) == 1
        return False

    def _narrowed(self, conditions: JetConditions, pending: Sequence[Any]) -> list[list[Any]]:
        """Return Gröbner bases of the largest new varieties that the conditions leave open."""
        strata, found = Strata(conditions, self._usual), list[Any]()
        for prime in pending:
            found += strata.special(
                [f.over(conditions.ring).numerator for f in self._space.equations(prime)]
            )
        primes = (strata.space.projected(prime, self._space) for prime in found)
        return [
            list(p.groebner_basis())
            for p in _largest_varieties(primes, [p for p, _ in self._settled])
        ]

    def _settle(self, prime: Any) -> bool:
        """
        Examine the generic point of a prime, and return whether the prime needs no further jets.

        That is so if the bound is higher there, and the prime is then recorded. It is also so if
        the system is singular on the prime, or the prime is a point with no higher bound.
        """
        flows, space = self._flows, None
        if (point := self._space.generic_point(prime)) is not None:
            values: dict[Any, Any] = {
                v: to_symbolic(point[v]) for v in flows.space.parameters if v in point
            }
            # A refusal proves nothing. The prime stays a candidate, unless it is shown singular.
            with suppress(ValueError, ZeroDivisionError):
                space = flows.space.model.continued(ParameterValues(values, self._positive))
        if space is None or (search := IntegralSearch(space)).flows.obstacle:
            return self._is_singular(prime)
        basis = search.start(self._generic.two_s, self._generic.order)
        if (basis.upper_bound or 0) <= self._usual:
            return basis.upper_bound is not None and not prime.dimension()
        with suppress(UndecidedError):
            search.fill(basis)
        locus = Locus(self._space.equations(prime), values, space, basis)
        self._settled.append((prime, locus if len(basis.observables) > self._usual else None))
        return True

    def _is_singular(self, prime: Any) -> bool:
        """
        Return whether a denominator is proved to vanish on a prime. If the generators obey
        equations and the numerator vanishes too, the zero may be an accident of the normal form.
        """
        flows, space = self._flows, self._flows.space
        metric = (entry for row in flows.metric or () for entry in row)
        functions = (*metric, *space.structure.table.values(), space.hamiltonian.in_coordinates())
        fractions = (f.combined().trimmed().parts() for f in functions)
        return any(
            self._vanishes(bottom, prime)
            and not (top.ring.equations and self._vanishes(top, prime))
            for top, bottom in fractions
        )

    def _vanishes(self, polynomial: NormalForm, prime: Any) -> bool:
        """Return whether a polynomial is zero at all points, for the parameters on a prime."""
        space = self._space
        terms = polynomial.collect(lambda generator: generator not in space.ring.position)
        return all(space.to_sage(c.over(space.ring).numerator) in prime for _, c in terms)


def _prime_sort_key(prime: Any) -> tuple[int, int, str]:
    """Sort larger varieties first, and among equal ones those with fewer couplings at zero."""
    return (
        -prime.dimension(),
        sum(f.is_monomial() for f in prime.groebner_basis()),
        str(prime.groebner_basis()),
    )


def _largest_varieties(primes: Iterable[Any], known: Sequence[Any]) -> list[Any]:
    """Return the primes whose varieties lie in no other one, and in no ``known`` one."""
    kept: list[Any] = []
    for prime in sorted(primes, key=_prime_sort_key):
        if not any(other <= prime for other in (*known, *kept)):
            kept.append(prime)
    return kept

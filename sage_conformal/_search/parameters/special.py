"""The values of the parameters at which there are more integrals than in general."""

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
from ..integrals.search import Basis, Search
from ..jets.flows import Flows
from .conditions import Conditions, jet_conditions
from .strata import Strata
from .varieties import ParameterSpace

#: Points whose jets are tried before a candidate is left open.
_POINTS = 5


class Locus(NamedTuple):
    """At a generic zero of some ``equations``, the ``values`` give a ``space`` of its own."""

    equations: list[NormalForm]
    values: dict[Variable, Any]
    space: PhaseSpace
    basis: Basis


class Loci(NamedTuple):
    generic: Basis
    proved: list[Locus]
    #: The equations of primes that the jets do not exclude, but where nothing new was found.
    candidates: list[list[NormalForm]]
    #: Whether those cover all the special values.
    are_all: bool

    @property
    def is_complete(self) -> bool:
        return self.are_all and not self.candidates


def special_loci(space: PhaseSpace, two_s: int, order: int) -> Loci:
    search = Search(space)
    _check(search.flows)
    generic = search.basis(two_s, order)
    if generic.bound is None:
        raise TooLargeError(f"{generic.hindrance}; lower the order, or raise that limit")
    if generic.upper_bound is None:
        raise UndecidedError(f"cannot bound the integrals, since {generic.hindrance}")
    if not space.parameters:
        return Loci(generic, [], [], True)
    return _Exploration(search.flows, generic).loci()


def _check(flows: Flows) -> None:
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


class _Exploration:
    """The jets at each further point narrow down the primes on which no integral was found."""

    def __init__(self, flows: Flows, generic: Basis) -> None:
        assert generic.bound is not None
        self._flows, self._generic, self._bound = flows, generic, generic.bound
        self._positive = declared_names(flows.space.parameters)
        self._usual = generic.bound.counts[-1]
        numbers = (g for g in flows.generators if g.is_number)
        self._space = ParameterSpace(ring_on(frozenset([*flows.space.parameters, *numbers])))
        #: The primes that have more solutions for the jets, with their integrals if found.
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
        settled = sorted(self._settled, key=lambda pair: _rank(pair[0]))
        candidates = [*(prime for prime, locus in settled if not locus), *pending]
        proved = [(prime, locus) for prime, locus in settled if locus]
        known = [prime for prime, _ in proved]
        return Loci(
            generic,
            [locus for p, locus in proved if not any(q < p for q in known)],
            list(map(self._space.equations, _minimal(candidates, known))),
            generic.is_complete and self._has_one_region(),
        )

    def _has_one_region(self) -> bool:
        functions = map(NormalForm.of, self._flows.generators)
        with suppress(UndecidedError):
            return len(branches_of(functions, self._flows.space.domain).all()) == 1
        return False

    def _narrowed(self, conditions: Conditions, pending: Sequence[Any]) -> list[list[Any]]:
        """Return the bases of the largest new components that these conditions do not exclude."""
        strata, found = Strata(conditions, self._usual), list[Any]()
        for prime in pending:
            found += strata.special(
                [f.over(conditions.ring).numerator for f in self._space.equations(prime)]
            )
        primes = (strata.space.projected(prime, self._space) for prime in found)
        return [list(p.groebner_basis()) for p in _minimal(primes, [p for p, _ in self._settled])]

    def _settle(self, prime: Any) -> bool:
        """Record a prime at whose generic point the jets allow more, or exclude all its points."""
        flows, space = self._flows, None
        if (point := self._space.generic_point(prime)) is not None:
            values: dict[Any, Any] = {
                v: to_symbolic(point[v]) for v in flows.space.parameters if v in point
            }
            # A refusal proves nothing. The prime stays a candidate, unless it is shown singular.
            with suppress(ValueError, ZeroDivisionError):
                space = flows.space.model.continued(ParameterValues(values, self._positive))
        if space is None or (search := Search(space)).flows.obstacle:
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
        Return whether a denominator is proved to vanish on a prime. Where the symbols obey
        equations, it may be an accident of the normal form, if the numerator vanishes too.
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


def _rank(prime: Any) -> tuple[int, int, str]:
    """Larger varieties come first, and among those the ones with fewer couplings at zero."""
    return (
        -prime.dimension(),
        sum(f.is_monomial() for f in prime.groebner_basis()),
        str(prime.groebner_basis()),
    )


def _minimal(primes: Iterable[Any], known: Sequence[Any]) -> list[Any]:
    kept: list[Any] = []
    for prime in sorted(primes, key=_rank):
        if not any(other <= prime for other in (*known, *kept)):
            kept.append(prime)
    return kept

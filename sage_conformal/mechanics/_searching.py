"""The results of a search for the integrals of one spin, as users hold them."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from .._algebra.kernel.literals import read_integer
from .._runtime.limits import check_limit
from .._search.integrals.search import IntegralBasis, IntegralSearch
from .._search.parameters.special import special_loci
from .._search.statements import basis_statement, loci_statement
from .bound import BoundCertificate
from .integrals import Integrals
from .special_parameters import SpecialCase, SpecialParameters


def search_in(system: Any, extra_degree: Any) -> IntegralSearch:
    extra = read_integer(extra_degree, "extra_degree")
    check_limit("exponent", extra, "the extra degree {}")
    return IntegralSearch(system._space, extra)


def found_integrals(system: Any, basis: IntegralBasis) -> Integrals:
    bound, certificate = basis.bound, None
    if bound is not None and bound.has_every_region:
        certificate = BoundCertificate(
            system,
            spin=QQ((basis.two_s, 2)),
            order=basis.order,
            count=len(basis.observables),
            upper_bound=bound.counts[-1],
            points=bound.points,
            prime=bound.prime,
            degree=bound.depth,
        )
    kind = system._hamiltonian.integrals_of_spin(basis.two_s)
    statement = basis_statement(system._space, kind, basis)
    elements = map(system._element, basis.observables)
    return Integrals(elements, statement, basis.is_complete, certificate)


def special_parameters_of(system: Any, two_s: int, order: int) -> SpecialParameters:
    hamiltonian, loci = system._hamiltonian, special_loci(system._space, two_s, order)
    proved = [
        SpecialCase(
            locus.equations,
            {v.symbol: value for v, value in locus.values.items()},
            found_integrals(system._with(hamiltonian.on(locus.space)), locus.basis),
        )
        for locus in loci.proved
    ]
    statement = loci_statement(hamiltonian.integrals_of_spin(two_s), loci)
    return SpecialParameters(system, proved, loci.candidates, statement, loci.is_complete)

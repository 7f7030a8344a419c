"""What a search has found and proved, in words."""

from __future__ import annotations

from .._algebra.forms.writing import abbreviated, to_symbolic
from .._display.results import counted
from .._spaces.core.phase_space import PhaseSpace
from .integrals.search import IntegralBasis
from .parameters.special import Loci


def basis_statement(space: PhaseSpace, kind: str, basis: IntegralBasis) -> str:
    """
    Return sentences on how many integrals were found, whether they are all, and how to go on.

    The ``kind`` says which integrals were sought, as in ``"of spin 1"``.
    """
    generic = ", for generic parameters" * bool(space.parameters)
    subject, count = f"Integrals {kind} up to order {basis.order}{generic}", len(basis.observables)
    if basis.is_complete:
        return f"{subject}: these are all."
    if basis.upper_bound is None:
        found = f"{subject}: found {count}, and there is no bound, since {basis.hindrance}."
        return " ".join(
            filter(None, [found, basis.ansatz, "Raise extra_degree for a wider ansatz."])
        )
    if count == basis.upper_bound:
        advice = "In some region of the signs of the roots, they are not independent."
    elif basis.hindrance:
        advice = f"The search stopped short: {basis.hindrance}."
    elif basis.bound and len(basis.bound.points) > 1:
        advice = "A missing one may exist only for some signs of the roots, or differ with them."
    else:
        advice = "A missing one may need a higher extra_degree, or functions such as logarithms."
    return f"{subject}: found {count} of at most {basis.upper_bound}. {advice}"


def loci_statement(kind: str, loci: Loci) -> str:
    """Return sentences on the special parameters that were found, and whether they are all."""
    usual = loci.generic.upper_bound
    many = f"more than {counted(usual)}" if usual else "integrals"
    subject = f"Parameters with {many} {kind} up to order {loci.generic.order}"
    if loci.is_complete:
        return f"{subject}: {'these are all' if loci.proved else 'there are none'}."
    remarks = [f"{subject}: found {len(loci.proved)}, and there may be more."]
    if loci.candidates:
        shown = (", ".join(abbreviated(to_symbolic(f)) for f in fs) for fs in loci.candidates)
        primes = ", ".join(f"({text or 0})" for text in shown)
        remarks.append(
            f"The candidates {primes} were not excluded, but showed no further integral."
        )
    if not loci.generic.is_complete:
        count = len(loci.generic.observables)
        remarks.append(f"For generic values, the search found {count} of at most {usual}.")
    elif not loci.are_all:
        remarks.append("Only one region of the signs of the roots was examined.")
    return " ".join(remarks)

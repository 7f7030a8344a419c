"""What a search has found and proved, in words."""

from __future__ import annotations

from fractions import Fraction

from .._spaces.phase_space import PhaseSpace
from .search import Basis
from .special import Loci


def _subject(family: str, basis: Basis) -> str:
    kind = "I" if family == "I" else f"spin {Fraction(basis.degree, 2)}"
    return f"of {kind} up to order {basis.order}"


def basis_statement(space: PhaseSpace, family: str, basis: Basis) -> str:
    generic = ", for generic parameters" * bool(space.parameters)
    subject, count = f"Integrals {_subject(family, basis)}{generic}", len(basis.observables)
    if basis.is_complete:
        return f"{subject}: these are all."
    if basis.bound is None:
        found = f"{subject}: found {count}, and there is no bound, since {basis.hindrance}."
        return f"{found} {basis.ansatz} Raise extra_degree to widen the ansatz.".replace("  ", " ")
    if count == basis.upper_bound:
        advice = "The signs of the roots leave open whether they are all in every region."
    elif basis.hindrance:
        advice = f"The search stopped, since {basis.hindrance}."
    else:
        advice = "A missing one may need a logarithm, or a higher extra_degree."
    return f"{subject}: found {count} of at most {basis.upper_bound}. {advice}"


def loci_statement(family: str, loci: Loci) -> str:
    usual = loci.generic.upper_bound
    many = "is more than 1 integral" if usual == 1 else f"are more than {usual} integrals"
    subject = f"Where there {many if usual else 'are integrals'} {_subject(family, loci.generic)}"
    if loci.are_all and not loci.candidates:
        return f"{subject}: these are all."
    remarks = [f"{subject}: these are proved, but perhaps not all."]
    if count := len(loci.candidates):
        remarks.append(
            f"No integral was found on {count} more that the jets allow; see candidates."
        )
    if not loci.generic.is_complete:
        remarks.append(f"For generic values, {len(loci.generic.observables)} were found.")
    elif not loci.are_all:
        remarks.append("Only one region of the signs of the roots was examined.")
    return " ".join(remarks)

"""
Splitting a typed Hamiltonian into a conformal Hamiltonian and a function of r.

The remainder of the law {H, D} = 2 H reveals the common powers of r, however they were typed. Any
other function of r is found only if it was typed as a term of its own. The rest of the Hamiltonian
is then split again, until it is conformal.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from .._algebra.forms.normal_form import NormalForm
from .._algebra.kernel.held import held
from .._algebra.text.reading import Reader
from .._spaces.core.phase_space import PhaseSpace
from .definition import Definition
from .diagnosis import Failure, depends_on_radius_alone, radial_powers
from .typed_model import failure_of, typed_space

ReadFormula = Callable[[Any], NormalForm]


def split_hamiltonian(definition: Definition) -> tuple[PhaseSpace, Any]:
    """Return the space of the conformal part, and the rest as an expression."""
    if (failure := failure_of(definition)) is None:
        return typed_space(definition), SR.zero()
    hamiltonian, chart = definition.hamiltonian, failure.chart
    reader = Reader(momenta=chart.momenta, domain=chart.domain, walls=chart.wall_variables)
    read = partial(reader, positive=definition.positive)
    parts = _split_off_powers(hamiltonian, failure, read) or _split_off_typed_terms(
        hamiltonian, failure, read
    )
    if parts is None:
        raise ValueError(
            f"the Hamiltonian is not seen to be conformal apart from a function of r: {failure}. "
            "If there is one, type it as a term of its own. A trap must be isotropic, and hold the "
            "centre of mass too; models.trapped_calogero has the relative motion alone."
        )
    conformal = replace(definition, hamiltonian=held(parts[0]))
    space, rest = split_hamiltonian(conformal.with_positive(definition.positive))
    return space, parts[1] + rest


def _typed_terms(hamiltonian: Any) -> list[Any]:
    return hamiltonian.operands() if hamiltonian.operator() is add_vararg else [hamiltonian]


def _split_off_powers(
    hamiltonian: Any, failure: Failure, read: ReadFormula
) -> tuple[Any, Any] | None:
    """
    Return the Hamiltonian without the powers of r that the failure shows, and those powers.

    The first part keeps the form in which it was typed, if it is a sum of typed terms.
    """
    if (powers := radial_powers(failure)) is None:
        return None
    chart = failure.chart
    rest, bracket = read(hamiltonian) - powers.term, chart.structure.bracket
    dilatation = bracket(rest, failure.boost)
    scaling = (f for f in _typed_terms(hamiltonian) if bracket(read(f), dilatation) == read(f) * 2)
    kept = sum(scaling, SR.zero())
    return kept if read(kept) == rest else chart.write(rest), chart.write(powers.term)


def _split_off_typed_terms(
    hamiltonian: Any, failure: Failure, read: ReadFormula
) -> tuple[Any, Any] | None:
    """
    Return the Hamiltonian without its typed terms in r alone, and the sum of those terms.

    A multiple of 1/r^2 is conformal, and stays in the first part.
    """

    def is_radial(term: Any) -> bool:
        is_conformal = (read(term) * failure.boost).variables() <= set(failure.chart.parameters)
        return not is_conformal and depends_on_radius_alone(read(term), failure)

    terms = list(filter(is_radial, _typed_terms(hamiltonian)))
    return (hamiltonian - sum(terms), sum(terms)) if terms else None

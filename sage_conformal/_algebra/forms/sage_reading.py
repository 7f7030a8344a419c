"""A multivariate Sage polynomial over a number field, as a normal form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ..._runtime.deadlines import checked
from ..kernel.literals import to_flint
from ..kernel.terms import from_terms
from .normal_form import ONE, NormalForm, total
from .numbers import algebraic_number
from .ring import ring_on
from .symbols import Variable


def read_sage_polynomial(polynomial: Any, variables: Sequence[Variable]) -> NormalForm:
    """Return a Sage polynomial with these ``variables`` in place of the generators of its ring."""
    ring = ring_on(frozenset(variables))
    places = list(map(variables.index, ring.generators))
    by_power: dict[int, dict[tuple[int, ...], Any]] = defaultdict(dict)
    for row, coefficient in checked(polynomial.dict().items()):
        for power, part in enumerate([coefficient] if coefficient in QQ else list(coefficient)):
            by_power[power][tuple(int(row[i]) for i in places)] = to_flint(QQ(part))
    primitive = algebraic_number(polynomial.base_ring().gen()) if any(by_power) else ONE
    return total(
        NormalForm(ring, from_terms(ring.context, terms)) * primitive**power
        for power, terms in by_power.items()
    )

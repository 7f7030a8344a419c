"""
The members of a Gröbner basis of relations that do not follow from the others.

A relation is redundant if its leading monomial also leads a consequence of the relations of lower
weight. Only the top parts are compared. See "All the relations" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from sage.libs.singular.option import opt_ctx

from ..._algebra.forms.normal_form import ONE, NormalForm
from ..._runtime.progress import progress
from ..algebras.ideals import KnownBasis, in_singular, sage_polynomials
from .by_order import GeneratorMonomial


def needed_relations(
    orders: Sequence[int],
    rules: Mapping[GeneratorMonomial, Mapping[GeneratorMonomial, NormalForm]],
    least_weight: int,
) -> set[GeneratorMonomial]:
    """
    Return the leading monomials of the relations that are not redundant, from ``least_weight`` on.

    The ``rules`` give the top part of what each leading monomial equals. A consequence of relations
    of lower weight has no term of degree 2, so a relation that such a term leads is needed. For the
    other relations a Gröbner basis decides. The couplings, and the generators that divide no
    leading monomial, are a regular sequence, so they may be set to zero in that computation.
    """
    weights = {monomial: sum(orders[i] for i in monomial) for monomial in rules}
    needed = {monomial for monomial in rules if weights[monomial] >= least_weight}
    if not (doubtful := sorted(m for m in needed if len(m) > 2)):
        return needed
    used = sorted(set().union(*rules))
    kept = set(used).issuperset

    def row(monomial: GeneratorMonomial) -> tuple[int, ...]:
        return tuple(map(monomial.count, used))

    tops = [
        {row(lead): -ONE} | {row(m): c for m, c in terms.items() if kept(m)}
        for lead, terms in rules.items()
    ]
    grading = [orders[i] for i in used]
    order = KnownBasis(grading, []).term_order(grading, [])
    _, relations = sage_polynomials(None, grading, tops, order=order)
    for weight in progress(sorted({weights[m] for m in doubtful}), "dropping relations"):
        lower = [f for m, f in zip(rules, relations, strict=True) if weights[m] < weight]
        implied = in_singular(lower, partial(_leading, lower, weight)) if lower else set()
        needed -= {m for m in doubtful if weights[m] == weight and row(m) in implied}
    return needed


def _leading(relations: Sequence[Any], weight: int) -> set[tuple[int, ...]]:
    """Return the leading exponents of a Gröbner basis that is computed only up to ``weight``."""
    with opt_ctx(deg_bound=weight, red_tail=False, red_sb=False):
        basis = relations[0].parent().ideal(relations).groebner_basis("libsingular:std")
    return {tuple(map(int, f.lm().exponents()[0])) for f in basis}

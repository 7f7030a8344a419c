"""
The rate at which a function grows when each variable v is scaled by t^(weight of v), for large t.

Without roots this is the degree of the normal form. With roots the top terms may cancel, as in
sqrt(p^2 + 1) - sqrt(p^2). Euler's operator minus the top degree then removes the top term of the
expansion and only rescales the lower terms. This is repeated until a top term is not zero. See
"Equality" in doc/proofs.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import prod

from ..._runtime.errors import UndecidedError
from ..forms.domain import Domain
from ..forms.grading import Degree, Grading
from ..forms.normal_form import ZERO, NormalForm, total
from ..forms.symbols import Root, Symbol
from ..values.substitution import rewritten
from .branches import branches_of, vanishes

#: The number of terms of the expansion that are tried. A limit is needed because all the terms
#: vanish if a function is zero far enough out.
_MOST_TERMS = 12


def growth(function: NormalForm, grading: Grading, domain: Domain) -> Degree:
    """
    Return the degree of the first term in the expansion at infinity, in the region where that
    degree is highest; 0 for the zero function. The result is less than the degree of the normal
    form if roots cancel.
    """
    if not function.roots():
        return grading.degree(function)
    return 0 if vanishes(function, domain) else _first_term(function, grading, domain)[0]


def leading_part(function: NormalForm, grading: Grading, domain: Domain) -> NormalForm:
    """Return the first term in the expansion at infinity, whose degree :func:`growth` gives."""
    if not function.roots():
        return grading.top(function)
    if vanishes(function, domain):
        return ZERO
    top, *others = _first_term(function, grading, domain)[1]
    if others:
        raise UndecidedError("the top part is not one function: it jumps at the cut of a root")
    return top


def _first_term(
    function: NormalForm, grading: Grading, domain: Domain
) -> tuple[Degree, list[NormalForm]]:
    """Return the degree of the first nonzero term at infinity, and the candidates for the term."""
    removed: list[Degree] = []
    for _ in range(_MOST_TERMS):
        degree = grading.degree(function)
        tops = list(top_parts(function, grading, domain))
        branches = branches_of(tops, domain)
        if not all(map(branches.is_zero, tops)):
            if not any(all(map(branch, tops)) for branch in branches.seen) and len(tops) > 1:
                raise _undecided()
            scale = Fraction(prod(degree - higher for higher in removed))
            return degree, [top * scale.denominator / scale.numerator for top in tops]
        # Euler's operator minus this degree removes the top term, and rescales the lower ones.
        euler = total(
            NormalForm.of(v) * function.derivative(v) * grading.weights[v]
            for v in function.variables()
            if grading.weights.get(v)
        )
        function = euler - function * degree.numerator / degree.denominator
        removed.append(degree)
    raise _undecided()


def top_parts(function: NormalForm, grading: Grading, domain: Domain) -> Iterator[NormalForm]:
    """
    Yield the candidates for the term at infinity that has the degree of the normal form. There are
    several if a complex radicand may approach the negative axis from either side.
    """
    top = grading.top(function)
    roots = [g for g in top.roots() if not grading.is_homogeneous(g.radicand)]
    for images in product(*(_root_tops(root, grading, domain) for root in roots)):
        replaced: dict[Symbol, NormalForm] = dict(zip(roots, images, strict=True))
        yield rewritten(top, replaced)


def _root_tops(root: Root, grading: Grading, domain: Domain) -> Iterator[NormalForm]:
    """Yield the candidates for the first term of a root at infinity."""
    signs = (1,) if domain.is_real(root.radicand) else (1, -1)
    if len(signs) > 1 and root.index > 2:
        raise _undecided()
    for radicand in top_parts(root.radicand, grading, domain):
        if not radicand.norm():
            raise _undecided()
        top = domain.root(radicand, root.index) * grading.top(root.radicand.parts()[1])
        yield from (top * sign for sign in signs)


def _undecided() -> UndecidedError:
    return UndecidedError(
        "cannot decide the order: the highest terms cancel under a root, for one sign of a root, "
        "or at all orders"
    )

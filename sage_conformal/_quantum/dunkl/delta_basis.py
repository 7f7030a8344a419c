"""
The invariant integrals of a Calogero model, identified by their action on delta functions.

An operator takes a delta function at a point of the orbit chart to a polynomial in the derivatives,
which is its *image*. The top part of the image is the top symbol of the operator at that point.
Suppose that the products of the generators reach the Hilbert series, and that their top parts at
the chosen points are linearly independent. Then the images determine every integral, and nothing
needs to be expanded. See "Proofs by delta functions" under "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from math import prod
from random import Random

from flint import fmpq

from ..._algebra.forms.grading import Grading
from ..._algebra.forms.monomials import by_exponents
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.kernel.matrices import independent_rows, solve
from ..._classification.algebras.monomial_values import Exponents
from ..._classification.generators.by_order import GeneratorMonomial
from ..._runtime.deadlines import checked
from ..operators.actions import DeltaModule
from ..operators.arithmetic import linear_combination, product
from ..operators.nodes import Node, split_constant
from ..operators.space import QuantumSpace
from .charges import charge

#: The image at the k-th point is multiplied by the k-th power of this variable, so that one
#: polynomial holds the images at all the points.
_POINT = Variable("point", is_auxiliary=True)
_LARGEST_COORDINATE = 4


class OperatorMonomials:
    """
    The monomials in some operators. A monomial is the product of its factors in the listed order
    or, if ``is_symmetric``, the mean over all orders of its factors.
    """

    def __init__(self, space: QuantumSpace, factors: Sequence[Node], is_symmetric: bool) -> None:
        self._space, self.factors, self.is_symmetric = space, factors, is_symmetric
        self.node = cache(self._node)

    def _node(self, monomial: GeneratorMonomial) -> Node:
        if not monomial:
            return self._space.one
        terms = []
        for index, times in (
            Counter(monomial).items() if self.is_symmetric else [(monomial[0], len(monomial))]
        ):
            place = monomial.index(index)
            rest = self.node(monomial[:place] + monomial[place + 1 :])
            terms.append((fmpq(times, len(monomial)), product(self.factors[index], rest)))
        return linear_combination(self._space, terms)


class DeltaBasis:
    """Delta functions at enough points to tell the invariant integrals apart, order by order."""

    def __init__(self, space: QuantumSpace) -> None:
        self._space, self._search = space, space.calogero.invariant_integrals
        momenta = space.orbit_frame.calculus.momenta
        self._variables, self.grading = [_POINT, *momenta], Grading(dict.fromkeys(momenta, 1))
        self._modules: list[DeltaModule] = []
        #: For each order, the monomials in the top parts whose coefficients tell the basis of that
        #: order apart, and the inverse of the matrix of those coefficients.
        self._solvers: dict[int, tuple[list[Exponents], list[list[NormalForm]]]] = {}
        self._add_point()

    def _add_point(self) -> None:
        random, frame = Random(len(self._modules)), self._space.orbit_frame
        bound = _LARGEST_COORDINATE + len(self._modules)
        self._modules.append(
            DeltaModule(frame, [random.randint(1, bound) for _ in frame.coordinates])
        )

    def image(self, node: Node) -> NormalForm:
        """Return the images of all the delta functions under an operator, as one polynomial."""
        marker = NormalForm.of(_POINT)
        return total(m.image(node).get(0, ZERO) * marker**i for i, m in enumerate(self._modules))

    def reach(self, order: int) -> bool:
        """
        Add points until the images determine the integrals of at most this order. Return ``False``
        if the known generators do not span those integrals.
        """
        if self._search.extend(order):
            return False
        for k in checked(range(order + 1)):
            while k not in self._solvers:
                self._try_order(k)
        return True

    def _try_order(self, order: int) -> None:
        """Invert the top parts of the basis of this order, or add a point if they are dependent."""
        basis, marker = self._search.at_order[order].basis, NormalForm.of(_POINT)

        @cache
        def top(module: DeltaModule, index: int) -> NormalForm:
            image = module.image(split_constant(self._space.once(charge, index))[1]).get(0, ZERO)
            return self._part(image, self._search.generators[index].order)

        tops = (
            total(
                prod((top(m, i) for i in monomial), start=marker**k)
                for k, m in enumerate(self._modules)
            )
            for monomial in basis
        )
        columns = [by_exponents(f, self._variables) for f in tops]
        keys = sorted(set().union(*columns))
        field = self._space.orbit_frame.geometry.interpolation.scalars
        rows = [[field.from_function(column.get(key, ZERO)) for column in columns] for key in keys]
        if len(chosen := independent_rows(rows)) < len(basis):
            self._add_point()
            return
        units = [[field.rational(fmpq(int(i == j))) for j in chosen] for i in chosen]
        inverse = solve([rows[i] for i in chosen], units) if chosen else []
        self._solvers[order] = (
            [keys[i] for i in chosen],
            [list(map(field.to_function, row)) for row in inverse],
        )

    def _part(self, image: NormalForm, order: int) -> NormalForm:
        return (self.grading.parts(image) or {}).get(order, ZERO)

    def expressed(
        self, node: Node, products: OperatorMonomials
    ) -> dict[GeneratorMonomial, NormalForm]:
        """
        Return the coefficients of an integral in the monomials of the generators, from the top
        order down. :meth:`reach` must have succeeded for the order of the integral.
        """
        found, (unit, unscaled) = {}, split_constant(node)
        rest = self.image(unscaled)
        while rest:
            order = int(self.grading.degree(rest))
            (keys, inverse), basis = self._solvers[order], self._search.at_order[order].basis
            top = by_exponents(self.grading.top(rest), self._variables)
            values, terms = [top.get(key, ZERO) for key in keys], [rest]
            for monomial, row in checked(zip(basis, inverse, strict=True)):
                if c := total(value * entry for value, entry in zip(values, row, strict=True)):
                    own, unscaled_monomial = split_constant(products.node(monomial))
                    units = prod(
                        (split_constant(products.factors[i])[0] for i in monomial), start=ONE
                    )
                    terms.append(self.image(unscaled_monomial) * (-c * own / units))
                    found[monomial] = c * unit / units
            if (rest := total(terms)) and self.grading.degree(rest) >= order:
                raise ArithmeticError(
                    "an integral is outside the basis; please report this as a bug"
                )
        return found

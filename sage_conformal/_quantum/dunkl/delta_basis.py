"""
The invariant integrals of a Calogero model by their images of delta functions.

The top part of an image is the top symbol at that point. If the products of the generators reach
the Hilbert series, and their top parts are independent, the images determine every integral.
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
from ..._classification.generators.by_order import Monomial
from ..._runtime.deadlines import checked
from ..operators.actions import Deltas
from ..operators.arithmetic import combination, product
from ..operators.nodes import Node, split_constant
from ..operators.normal_ordering import Exponents
from ..operators.space import QuantumSpace
from .charges import charge

#: Its powers tell the points apart.
_POINT = Variable("point", internal=True)
_LARGEST_COORDINATE = 4


class Products:
    """The monomials in some operators: with the factors in their order, or averaged over all."""

    def __init__(self, space: QuantumSpace, factors: Sequence[Node], is_symmetric: bool) -> None:
        self._space, self.factors, self.is_symmetric = space, factors, is_symmetric
        self.node = cache(self._node)

    def _node(self, monomial: Monomial) -> Node:
        if not monomial:
            return self._space.one
        terms = []
        for index, times in (
            Counter(monomial).items() if self.is_symmetric else [(monomial[0], len(monomial))]
        ):
            place = monomial.index(index)
            rest = self.node(monomial[:place] + monomial[place + 1 :])
            terms.append((fmpq(times, len(monomial)), product(self.factors[index], rest)))
        return combination(self._space, terms)


class DeltaBasis:
    def __init__(self, space: QuantumSpace) -> None:
        self._space, self._search = space, space.calogero.invariant_integrals
        momenta = space.chart.calculus.momenta
        self._variables, self.grading = [_POINT, *momenta], Grading(dict.fromkeys(momenta, 1))
        self._modules: list[Deltas] = []
        #: By order, some monomials of the top parts, and the inverse of the basis's matrix there.
        self._solvers: dict[int, tuple[list[Exponents], list[list[NormalForm]]]] = {}
        self._add_point()

    def _add_point(self) -> None:
        random, frame = Random(len(self._modules)), self._space.chart
        bound = _LARGEST_COORDINATE + len(self._modules)
        self._modules.append(Deltas(frame, [random.randint(1, bound) for _ in frame.coordinates]))

    def image(self, node: Node) -> NormalForm:
        marker = NormalForm.of(_POINT)
        return total(m.image(node).get(0, ZERO) * marker**i for i, m in enumerate(self._modules))

    def reach(self, order: int) -> bool:
        """Return whether the images determine the integrals of at most that order."""
        if self._search.extend(order):
            return False
        for k in checked(range(order + 1)):
            while k not in self._solvers:
                self._try_order(k)
        return True

    def _try_order(self, order: int) -> None:
        basis, marker = self._search.at_order[order].basis, NormalForm.of(_POINT)

        @cache
        def top(module: Deltas, index: int) -> NormalForm:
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
        field = self._space.chart.geometry.interpolation.scalars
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

    def expressed(self, node: Node, products: Products) -> dict[Monomial, NormalForm]:
        """Write an integral, of an order that was reached, in the products of the generators."""
        found, (unit, core) = {}, split_constant(node)
        rest = self.image(core)
        while rest:
            order = int(self.grading.degree(rest))
            (keys, inverse), basis = self._solvers[order], self._search.at_order[order].basis
            top = by_exponents(self.grading.top(rest), self._variables)
            values, terms = [top.get(key, ZERO) for key in keys], [rest]
            for monomial, row in checked(zip(basis, inverse, strict=True)):
                if c := total(value * entry for value, entry in zip(values, row, strict=True)):
                    own, monomial_core = split_constant(products.node(monomial))
                    units = prod(
                        (split_constant(products.factors[i])[0] for i in monomial), start=ONE
                    )
                    terms.append(self.image(monomial_core) * (-c * own / units))
                    found[monomial] = c * unit / units
            if (rest := total(terms)) and self.grading.degree(rest) >= order:
                raise ArithmeticError(
                    "an integral is outside the basis; please report this as a bug"
                )
        return found

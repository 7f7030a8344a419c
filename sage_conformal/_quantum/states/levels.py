"""
The levels of the spherical Calogero model: their states, and the matrices of charges on them.

On polynomials in the orbit chart, I is triangular: it multiplies the part of degree l by the energy
of level l, and adds terms of lower degree. So each monomial of degree l in the basic invariants is
the leading term of one eigenfunction. The matrix of a charge can then be read from the leading
terms of the images. See "Levels" under "Operators" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import factorial, prod

from ..._algebra.deciding.linear_relations import common_denominator, primitive_factor
from ..._algebra.forms.monomials import by_exponents, count_by_weight, exponents_of_weight
from ..._algebra.forms.normal_form import ONE, ZERO, NormalForm, total
from ..._algebra.forms.symbols import Variable, declared_names
from ..._algebra.forms.writing import to_symbolic
from ..._algebra.kernel.differentiation import dot
from ..._algebra.values.signs import seen_sign
from ..._classification.algebras.monomial_values import Exponents
from ..._runtime.deadlines import checked
from ..._runtime.limits import check_limit, check_memory
from ..._runtime.progress import progress
from ..operators.actions import PolynomialStates, restricted
from ..operators.nodes import Node
from ..operators.normal_ordering import derivative_terms
from ..operators.space import QuantumSpace
from ..questions.decisions import commutes, is_angular
from .ambient import Ambient, FunctionModule

#: The k-th state of a level is multiplied by the k-th power of this variable, so that an operator
#: acts on all the states at once.
_STATE = Variable("state", is_auxiliary=True)
_COUNT_BYTES = 50


def check_couplings(space: QuantumSpace) -> None:
    """Refuse a negative coupling, for which the states are different or cannot be normalised."""
    for g in space.calogero.couplings:
        if seen_sign(g / space.hbar) < 0:
            raise ValueError(
                f"the levels are known where g/hbar is not negative, and it is "
                f"{to_symbolic(g / space.hbar)} here; hbar - g has the same Hamiltonian"
            )


def energy(space: QuantumSpace, level: NormalForm | int) -> NormalForm:
    return space.orbit_frame.casimir_eigenvalue(space.orbit_frame.gamma + space.hbar * level)


def degeneracy(space: QuantumSpace, level: int) -> int:
    check_memory(f"the count of level {level}", level, _COUNT_BYTES, unit="numbers")
    return count_by_weight(space.calogero.group.degrees[1:], level)[level]


class EnergyLevel:
    """
    The states of one level. Each is a constant times a monomial in the basic invariants other than
    r^2, its leading monomial, plus terms that are divisible by r^2.
    """

    def __init__(self, space: QuantumSpace, level: int) -> None:
        check_limit("exponent", level, "the level {}")
        self._space, self._frame, self.level = space, space.orbit_frame, level
        counts = count_by_weight(self._frame.group.degrees[1:], level)
        check_memory(f"level {level}", counts[-1] * sum(counts[::-2]) * (level + 1), 100)
        self.monomials = list(exponents_of_weight(self._frame.group.degrees[1:], level))
        self._u = list(map(NormalForm.of, self._frame.coordinates))
        #: Each state as a polynomial on the unit sphere, with the coefficient of its leading
        #: monomial.
        self.states = [self._harmonic(row) for row in progress(self.monomials, "finding states")]

    @cached_property
    def _laplacian(self) -> dict[Exponents, NormalForm]:
        return PolynomialStates(self._frame).table(self._frame.laplacian(self.level))

    def _harmonic(self, row: Exponents) -> tuple[NormalForm, NormalForm]:
        """
        Return the state whose leading monomial has these exponents, and that monomial's
        coefficient.

        On each degree, I is the energy of that degree minus the operator L of ``orbit_frame.py``. L
        lowers the degree, so the eigenvalue equation is solved from the top degree down.
        """
        frame = self._frame
        top, found = self._monomial(row), []
        pending: dict[int, NormalForm] = {self.level: top}
        for degree in checked(range(self.level, -1, -1)):
            if not (part := pending.pop(degree, ZERO)):
                continue
            if degree < self.level:
                gap = energy(self._space, degree) - energy(self._space, self.level)
                if not gap:
                    raise ValueError(
                        f"at these couplings the levels {degree} and {self.level} meet"
                    )
                part /= gap
            found.append(part)
            image = (
                total(derivative_terms(self._laplacian, frame.calculus.derivations, part))
                if degree
                else ZERO
            )
            for lower, term in (frame.weights.parts(image) or {}).items():
                pending[int(lower)] = pending.get(int(lower), ZERO) + term
        state, common = total(found), common_denominator(found)
        scale = common * primitive_factor(state * common, self._space.constants_in([state]))
        scale *= 1 if scale.numerator.leading_coefficient() > 0 else -1
        return state * scale, scale

    def matrix(self, node: Node) -> list[list[NormalForm]]:
        """Return the matrix of a charge, on the states scaled to have the leading coefficient 1."""
        if not (is_angular(node := restricted(node)) and commutes(node, "I")):
            raise ValueError(
                "the operator does not commute with the I of this system, or with D and K, so it "
                "has no matrix on a level; its couplings must be those of the system, and Weyl's "
                "ordering of a classical integral need not be conserved"
            )
        images = self._in_chart(node) if node.is_chart_polynomial else self._in_coordinates(node)
        columns = [by_exponents(f, self._frame.coordinates) for f in images]
        return [[column.get(row, ZERO) for column in columns] for row in self.monomials]

    def _in_chart(self, node: Node) -> Sequence[NormalForm]:
        """
        Return the images of the leading monomials, computed in the orbit chart.

        A charge maps multiples of r^2 to multiples of r^2, so the other terms do not matter.
        """
        rows = enumerate(self.monomials)
        state = total(NormalForm.of(_STATE) ** i * self._monomial(row) for i, row in rows)
        image = PolynomialStates(self._frame)(node, {0: state} if state else {}).get(0, ZERO)
        found = by_exponents(image, [_STATE])
        return [found.get((i,), ZERO) for i in range(len(self.monomials))]

    def _in_coordinates(self, node: Node) -> Sequence[NormalForm]:
        """Return images with the leading terms of :meth:`_in_chart`, computed in coordinates."""
        space, ambient, images = self._space, self._space.once(Ambient), []
        module = FunctionModule(
            space, ambient.ground_slopes(space.calogero_quantisation.exponents), True
        )

        def act(degree: int, state: NormalForm) -> NormalForm | None:
            """Return the image of an invariant of this degree, if that is invariant too."""
            positive = declared_names(state.variables())
            polynomial = ambient.read(ambient.from_chart({degree: state}), positive)
            image = ambient.to_chart(module(node, {0: polynomial}).get(0, ZERO))
            return None if image is None else image.get(degree, ZERO)

        if (table := self._table(act, node.order_bound)) is not None:
            return [self._applied(table, row) for row in self.monomials]
        for state, scale in progress(self.states, "acting on the states"):
            if (image := act(self.level, state)) is None:
                raise ValueError(
                    f"the operator leads out of level {self.level}, whose states are symmetric; it "
                    "must be invariant under the reflection group"
                )
            images.append(image / scale)
        return images

    def _table(
        self, act: Callable[[int, NormalForm], NormalForm | None], order: int
    ) -> dict[Exponents, NormalForm] | None:
        """
        Return the coefficient of each derivative by the u_i in an angular operator. Return ``None``
        if acting on the states is less work, or if an image is not invariant.

        The operator is determined by its images of the monomials up to its order. Taken in turn,
        the image of u^m has one unknown, the coefficient of the derivative (d/du)^m.
        """
        degrees, rank = self._frame.group.degrees[1:], self._frame.group.rank
        if not degrees or order * max(degrees) >= self.level:
            return None
        rows = [row for k in range(order + 1) for row in exponents_of_weight([1] * len(degrees), k)]
        if sum(dot(row, degrees) ** rank for row in rows) > len(self.states) * self.level**rank:
            return None
        table: dict[Exponents, NormalForm] = {}
        for row in progress(sorted(rows), "acting on the invariants"):
            if (image := act(dot(row, degrees), self._monomial(row))) is None:
                return None
            table[row] = (image - self._applied(table, row)) / prod(map(factorial, row))
        return table

    def _monomial(self, row: Exponents) -> NormalForm:
        return prod(map(pow, self._u, row), start=ONE)

    def _applied(self, table: dict[Exponents, NormalForm], row: Exponents) -> NormalForm:
        return total(derivative_terms(table, self._frame.calculus.derivations, self._monomial(row)))

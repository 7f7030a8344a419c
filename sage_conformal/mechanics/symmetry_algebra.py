"""Ideals of relations, and Poisson algebras of integrals."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ideal import MPolynomialIdeal
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from .._algebra.encoding import encode_function
from .._algebra.writing import to_symbolic
from .._classification.ideals import quotient_series, sage_polynomials
from .._classification.monomial_values import Polynomial
from .._classification.relations import Relations
from .._completion import completions
from .._display.typesetting import aligned, latex_text
from .._observables.node_table import encode_observables
from .._stored import UNCHECKED, Stored

#: Terms of a typeset polynomial on one line, and in all.
_TERMS_PER_LINE = 4
_SHOWN_TERMS = 80


class NotPolynomialError(ValueError):
    r"""
    A function is not a polynomial in the given ones.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.calogero("B3").spherical()
        sage: I, J4, J6 = S.independent_integrals()
        sage: S.express(J6, {"I": I, "J4": J4})
        Traceback (most recent call last):
        ...
        NotPolynomialError: the function is not a polynomial in I, J4, g_short, g_long
    """


def polynomial_in(names: Sequence[str], weights: Sequence[int], polynomial: Polynomial) -> Any:
    return sage_polynomials(names, weights, [polynomial])[1][0]


def _encoded(polynomial: Polynomial) -> list[Any]:
    return [[list(row), encode_function(c)] for row, c in polynomial.items()]


def _latex_name(name: str) -> str:
    if name == "I":
        return r"\mathcal{I}"
    letter, index = name[0], name[1:].strip("_")
    if not letter.isupper() or not index:
        return str(latex(SR.symbol(name)))
    return rf"{letter}_{{\mathrm{{{re.sub('_+', ',', index)}}}}}"


def _typeset(names: Sequence[str], polynomial: Polynomial) -> str:
    """Write a polynomial for the right-hand column of an ``aligned`` environment."""
    if len(polynomial) > _SHOWN_TERMS:
        return latex_text(f"(a polynomial of {len(polynomial)} terms)")
    terms: list[str] = []
    for row in sorted(polynomial, reverse=True):
        number = to_symbolic(polynomial[row])
        factors = " ".join(
            _latex_name(name) if e == 1 else f"{{{_latex_name(name)}}}^{{{e}}}"
            for name, e in zip(names, row, strict=True)
            if e
        )
        text = str(latex(number)) if len(polynomial[row]) == 1 else rf"\left({latex(number)}\right)"
        text = {"1": "", "-1": "-"}.get(text, text + r"\,") + factors if factors else text
        terms.append(text if text.startswith("-") or not terms else "+ " + text)
    lines = [
        " ".join(terms[i : i + _TERMS_PER_LINE]) for i in range(0, len(terms), _TERMS_PER_LINE)
    ]
    return r" \\ &\quad ".join(lines) or "0"


def _tidy(polynomial: Polynomial, parameters_start: int) -> Polynomial:
    """Scale a relation so that the highest power of its last generator has the coefficient 1."""
    scale = polynomial[max(polynomial, key=lambda row: row[:parameters_start][::-1])]
    return {row: c / scale for row, c in polynomial.items()}


class RelationIdeal(Stored, MPolynomialIdeal):
    r"""
    A Sage ideal of proved relations that knows whether it holds them all.

    A relation is a polynomial with complex coefficients, in the functions and the parameters,
    that vanishes at every real point. The base field is one that holds the generators.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
        sage: ideal = S.relations({"A": I^2, "B": I^3})
        sage: ideal.groebner_basis()
        [A^3 - B^2]
    """

    def __init__(
        self, names: Sequence[str], relations: Relations, others: Sequence[Polynomial] = ()
    ) -> None:
        """The base field also holds the coefficients of the ``others``."""
        self._names, self._relations = list(names), relations
        self._polynomials = [_tidy(p, relations.generator_count) for p in relations.polynomials]
        ring, converted = sage_polynomials(names, relations.weights, [*self._polynomials, *others])
        count = len(self._polynomials)
        self._others = converted[count:]
        MPolynomialIdeal.__init__(self, ring, converted[:count] or [ring.zero()])

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "relations",
            "names": self._names,
            "weights": self._relations.weights,
            "generator_count": self._relations.generator_count,
            "polynomials": [_encoded(polynomial) for polynomial in self._polynomials],
            "weight_bound": self._relations.weight_bound,
            "is_checked": self._relations.is_checked,
        }

    def is_complete(self) -> bool:
        r"""
        Return whether it is proved that these generate every relation, over the complex numbers.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I^2, "B": I^3}, max_weight=10).is_complete()
            False
        """
        return self._relations.weight_bound is None

    def weight_bound(self) -> Any:
        r"""
        Return the weight up to which every relation is in this ideal; ``None`` if all are.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2").spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I^2, "B": I^3}, max_weight=10).weight_bound()
            10
        """
        return None if self.is_complete() else ZZ(self._relations.weight_bound)

    def hilbert_series(self, grading: Any = None, algorithm: str = "sage") -> Any:
        r"""
        Return the Hilbert series of the quotient; by default, for the weights of the variables.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("B2", g=0).spherical(); I = S.hamiltonian()
            sage: S.relations({"A": I, "B": I^2}).hilbert_series()
            -1/(t^2 - 1)
        """
        weights = self._relations.weights if grading is None else grading
        return quotient_series(self.ring().ideal(self.gens()), weights, QQ["t"].gen())

    def _status(self) -> str:
        status = (
            "proved complete"
            if self.is_complete()
            else f"complete up to weight {self.weight_bound()}"
        )
        return status if self._relations.is_checked else f"{status}, {UNCHECKED}"

    def __repr__(self) -> str:
        generators = ", ".join(map(str, self.gens()))
        return f"Ideal ({generators}) of {self.ring()} ({self._status()})"

    def _rows(self) -> list[str]:
        return [f"0 &= {_typeset(self._names, polynomial)}" for polynomial in self._polynomials]

    def _latex_(self) -> str:
        return aligned(
            [
                *self._rows(),
                "&"
                + latex_text(f"({'' if self._polynomials else 'no relations; '}{self._status()})"),
            ]
        )


class SymmetryAlgebra(Stored, SageObject):
    r"""
    A Poisson algebra of integrals: generators, their brackets, and their relations.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.free_particle(3)
        sage: known = M.known_integrals()
        sage: algebra = M.symmetry_algebra({"A": known["L12"], "B": known["L23"]}); algebra
        Poisson algebra with generators A, B, A_B of orders 1, 1, 1
          {A, B} = A_B
          {A, A_B} = -B
          {B, A_B} = A
        There are no relations.
    """

    def __init__(
        self,
        system: Any,
        names: Sequence[str],
        elements: Sequence[Any],
        table: Mapping[tuple[int, int], Polynomial],
        relations: Relations,
        scope: str | int = "given",
    ) -> None:
        """
        The ``scope`` of the generators is ``"given"`` by the user, the ``"known"`` ones of the
        system, ``"all"`` if they generate every invariant polynomial integral, or else the
        order up to which they were sought.
        """
        self._system, self._names, self._elements = system, list(names), list(elements)
        self._table = dict(sorted(table.items()))
        self._ideal = RelationIdeal(names, relations, list(self._table.values()))
        self._brackets = dict(zip(self._table, self._ideal._others, strict=True))
        self._scope = scope

    def _stored(self) -> dict[str, Any]:
        return {
            "kind": "algebra",
            "system": self._system._stored(),
            "table": [[i, j, _encoded(polynomial)] for (i, j), polynomial in self._table.items()],
            "relations": self._ideal._stored(),
            "scope": self._scope,
            **encode_observables([element._observable for element in self._elements]),
        }

    def __dir__(self) -> list[str]:
        return completions(self, list(object.__dir__(self)), {"save"})

    def _remarks(self) -> str:
        count, remarks = len(self._elements), []
        missing = count * (count - 1) // 2 - len(self._table)
        if missing:
            remarks.append(f"Past the bounds of the search, {missing} brackets were not computed.")
        if not all(self._table.values()):
            remarks.append("The other brackets vanish.")
        if not self._ideal.is_complete():
            remarks.append(f"The relations are {self._ideal._status()}.")
        else:
            remarks.append(
                "There are no other relations."
                if self._ideal._polynomials
                else "There are no relations."
            )
        if isinstance(self._scope, int):
            remarks.append(f"Generators were sought up to order {self._scope}.")
        elif self._scope == "known":
            remarks.append("Integrals beyond the known ones were not sought.")
        elif self._scope == "all":
            remarks.append(
                "By the Hilbert series, these generate every invariant polynomial integral."
            )
        return " ".join(remarks)

    def _repr_(self) -> str:
        def shown(polynomial: Any) -> str:
            size = len(polynomial.dict())
            return str(polynomial) if size <= _SHOWN_TERMS else f"(a polynomial of {size} terms)"

        orders = self.orders()
        lines = [
            f"Poisson algebra with generators {', '.join(orders)} of orders "
            f"{', '.join(map(str, orders.values()))}"
        ]
        lines += [
            f"  {{{a}, {b}}} = {shown(value)}" for (a, b), value in self.brackets().items() if value
        ]
        lines += [f"  0 = {shown(relation)}" for relation in self._ideal.gens() if relation]
        return "\n".join([*lines, self._remarks()])

    def _latex_(self) -> str:
        names = [_latex_name(name) for name in self._names]
        rows = [
            rf"\{{{names[i]}, {names[j]}\}} &= {_typeset(self._names, p)}"
            for (i, j), p in self._table.items()
            if p
        ]
        remarks = [
            "&" + latex_text(sentence + ".")
            for sentence in self._remarks().removesuffix(".").split(". ")
        ]
        return aligned([*rows, *self._ideal._rows(), *remarks])

    def generators(self) -> dict[str, Any]:
        r"""
        Return the generators by name, as elements of the system.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).symmetry_algebra().generators()
            {'H': 1/2*p1^2, 'P1': p1}
        """
        return dict(zip(self._names, self._elements, strict=False))

    def orders(self) -> dict[str, Any]:
        r"""
        Return the order of each generator.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().orders()
            {'H': 2, 'I3': 3, 'W3': 4}
        """
        return {name: element.order() for name, element in self.generators().items()}

    def ring(self) -> Any:
        r"""
        Return the polynomial ring on the generators and the parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().ring()
            Multivariate Polynomial Ring in H, I3, W3, g over Rational Field
        """
        return self._ideal.ring()

    def relations(self) -> RelationIdeal:
        r"""
        Return the ideal of relations.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).symmetry_algebra().relations().gens()
            [-2*H + P1^2]
        """
        return self._ideal

    def quotient_ring(self) -> Any:
        r"""
        Return the Sage quotient of :meth:`ring` by the :meth:`relations`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: H, P = models.free_particle(1).symmetry_algebra().quotient_ring().gens()
            sage: P^2 == 2*H
            True
        """
        ring = self.ring()
        return ring.quotient(ring.ideal(self._ideal.gens()), names=ring.variable_names())

    def brackets(self) -> dict[tuple[str, str], Any]:
        r"""
        Return the bracket table: a polynomial for each pair of generators that was computed.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A2").symmetry_algebra().brackets()["I3", "W3"]
            -24*H^3 + 18*I3^2
        """
        return {(self._names[i], self._names[j]): value for (i, j), value in self._brackets.items()}

    def bracket(self, left: Any, right: Any) -> Any:
        r"""
        Return the bracket of two polynomials in the generators, or of two names, reduced by the
        relations.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").symmetry_algebra()
            sage: H, I3, W3, g = algebra.ring().gens()
            sage: algebra.bracket(W3, H*I3)
            24*H^4 - 18*H*I3^2
        """
        ring = self.ring()
        f, g = (self._polynomial(value) for value in (left, right))
        result = ring.zero()
        for j, b in enumerate(ring.gens()[: len(self._elements)]):
            for i, a in enumerate(ring.gens()[:j]):
                if minor := f.derivative(a) * g.derivative(b) - f.derivative(b) * g.derivative(a):
                    if (i, j) not in self._brackets:
                        raise ValueError(
                            f"the bracket of {a} and {b} was not computed; raise max_order"
                        )
                    result += minor * self._brackets[i, j]
        return self._ideal.reduce(result)

    def _polynomial(self, value: Any) -> Any:
        if not isinstance(value, str):
            return self.ring()(
                value.lift()
                if hasattr(value.parent() if hasattr(value, "parent") else None, "cover_ring")
                else value
            )
        if value not in self._names:
            raise ValueError(
                f"{value!r} is not one of the generators {', '.join(self.generators())}"
            )
        return self.ring().gen(self._names.index(value))

    def is_closed(self) -> bool:
        r"""
        Return whether every bracket of these generators is in the table, and their relations
        are proved complete. That says nothing of other integrals.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A2").symmetry_algebra()
            sage: algebra.is_closed(), algebra.is_complete()
            (True, False)
        """
        count = len(self._elements)
        return len(self._table) == count * (count - 1) // 2 and self._ideal.is_complete()

    def is_complete(self) -> bool:
        r"""
        Return whether this :meth:`is_closed` and is proved to be the algebra that was asked
        for: the one that given generators span, or by default that of
        :meth:`generates_all_integrals`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A3").spherical().symmetry_algebra(max_order=9).is_complete()
            False
        """
        return self.is_closed() and self._scope in ("given", "all")

    def generates_all_integrals(self) -> bool:
        r"""
        Return whether the Hilbert series proves that this is the algebra of all integrals of
        `\mathcal{I}` that are polynomials in the orbit chart, for generic couplings.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("G2").spherical().symmetry_algebra().generates_all_integrals()
            True
        """
        return self._scope == "all"

"""The methods of a spherical system that classify its integrals."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from string import ascii_lowercase
from typing import Any

from sage.rings.integer_ring import ZZ

from .._algebra.linear import common_denominator
from .._algebra.literals import read_integer
from .._calogero.model import CalogeroSpace
from .._classification.centralizer import new_commuting_integrals
from .._classification.complete_sets import INDEPENDENCE_RULE, commuting_set, independent_set
from .._classification.generators import GeneratorSearch
from .._classification.hilbert import hilbert_series, integral_counts
from .._classification.rank import most_commuting
from .._limits import check_limit
from .._multiplets.coefficients import Form
from .._observables import decisions
from .._observables.nodes import Observable
from .element import PhaseSpaceFunction
from .integrals import Integrals, RankCertificate
from .multiplet import Multiplet
from .symmetry_algebra import SymmetryAlgebra
from .system import Mechanics

#: The order up to which a symmetry algebra of rank above 3 is found by default.
_DEFAULT_ORDER = 8


class Classifying(Mechanics):
    def _form(self, integral: Any) -> Form:
        observable = self._observable(integral)
        if not decisions.commutes(observable, "H"):
            raise ValueError("the function is not conserved: it does not commute with H")
        spin = self.conformal()._element(observable).spin()
        if spin < 0 or 2 * spin not in ZZ:
            raise ValueError(
                f"the conformal spin is {spin}, but a multiplet needs one of 0, 1/2, 1, ..."
            )
        check_limit("spin", spin)
        return Form.of_integral(observable, int(2 * spin))

    def _form_of(self, multiplet: Any) -> Form:
        if not isinstance(multiplet, Multiplet):
            raise TypeError(f"expected a multiplet, not {type(multiplet).__name__}")
        self._check_same_system(multiplet.system())
        return multiplet._form

    def _source_forms(self, integrals: Any) -> list[Form]:
        """Return the multiplets of the given integrals of H, by default of the known ones."""
        space = self._space
        if integrals is None and isinstance(space, CalogeroSpace):
            return [space.multiplet(index).form for index in range(1, space.group.rank)]
        return [self._form(self.conformal()._element(f)) for f in self._sources(integrals)]

    def _sources(self, integrals: Any) -> list[Observable]:
        if integrals is None:
            return list(self._space.known_integrals().values())
        return self.conformal()._observables(integrals)

    def _integrals(
        self, observables: list[Observable], statement: str, **details: Any
    ) -> Integrals:
        return Integrals(
            [self._element(observable) for observable in observables], statement, **details
        )

    def known_integrals(self) -> dict[str, PhaseSpaceFunction]:
        r"""
        Return, by name, the :meth:`independent_integrals` that the known integrals of `H` give.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: sorted(models.cuboctahedric_higgs_oscillator().known_integrals())
            ['I', 'J4', 'J6']
        """
        return {
            "I": self.hamiltonian(),
            **_by_order(self.independent_integrals(), self._space.casimir),
        }

    def independent_integrals(self, integrals: Any = None) -> Integrals:
        r"""
        Return functionally independent integrals: `2n - 3` for a Calogero model of rank `n`.

        They come from the multiplets of ``integrals``, by default the Liouville integrals or
        those that the catalog knows, and are real if those are. The result states the rule that
        chose them, and has a certificate of their rank, for generic parameters.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: found = models.calogero("D4").spherical().independent_integrals()
            sage: [J.order() for J in found]
            [2, 4, 4, 6, 12]
            sage: found.certificate.verify(found)
            True
        """
        chosen, witness, most = independent_set(self._space, self._source_forms(integrals))
        verdict = (
            "the most possible"
            if len(chosen) == most
            else f"of at most {most}; pass integrals of H for more"
        )
        statement = (
            f"{len(chosen)} independent integrals, {verdict}. The rule: {INDEPENDENCE_RULE}."
        )
        return self._integrals(
            chosen,
            statement,
            is_complete=len(chosen) == most,
            certificate=RankCertificate(*witness),
        )

    def commuting_integrals(self, integrals: Any = None) -> Integrals:
        r"""
        Return independent integrals in involution: `n - 1` for a Calogero model of rank `n`.

        They are `\mathcal{I}`, any integrals of spin 0, and ratios of the
        `T = \sum_k c_k (-\mathcal{I})^{(2s-k)/2}` of commuting ``integrals`` of `H`; of those
        given, each is kept that commutes with the earlier ones. The ratios are not
        polynomial in the momenta, and are complex where `\mathcal{I} > 0`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: I, A, B = models.calogero("B4").spherical().commuting_integrals()
            sage: A.bracket(B).evaluate((1, 2, 4, 7), (3, -1, 2, 5), g_short=1, g_long=2)
            0
        """
        space, forms = self._space, self._source_forms(integrals)
        is_liouville = space.defers
        if integrals is not None or not is_liouville:
            kept: dict[Observable, Form] = {}
            for source, form in zip(self._sources(integrals), forms, strict=True):
                if all(decisions.is_zero(source.bracket(other)) for other in kept):
                    kept[source] = form
            forms = list(kept.values())
            is_liouville &= all("liouville" in source.belongs for source in kept)
        chosen, witness = commuting_set(space, forms, ["ratios"] * is_liouville)
        most = most_commuting(space)
        verdict = "the most possible" if len(chosen) == most else f"of at most {most}"
        statement = f"{len(chosen)} independent integrals in involution, {verdict}."
        if any(f.label and "/" in f.label[0] for f in chosen):
            statement += (
                " The ratios of the T_i are rational in the momenta and sqrt(-I), not polynomial, "
                "and complex where I > 0."
            )
        is_complete = len(chosen) == most
        return self._integrals(
            chosen, statement, is_complete=is_complete, certificate=RankCertificate(*witness)
        )

    def hilbert_series(self) -> Any:
        r"""
        Return the series whose coefficient of `t^k` counts the invariant polynomials of
        degree `k` in the angular momenta.

        Each is a possible top part of an integral of order `k`, so the count is an upper
        bound; :meth:`integrals_of_order` says whether it attains it.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: series = models.calogero("A3").spherical().hilbert_series()
            sage: t = series.parent().gen()
            sage: series == (1 + t^9) / ((1 - t^2) * (1 - t^4) * (1 - t^6))
            True
        """
        return hilbert_series(self._calogero("a Hilbert series").group)

    def integral_counts(self, max_order: Any) -> list[Any]:
        r"""
        Return the coefficients of the :meth:`hilbert_series` up to ``max_order``.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.calogero("A4").spherical().integral_counts(12)
            [1, 0, 1, 0, 3, 0, 7, 2, 12, 7, 22, 14, 38]
        """
        return [
            ZZ(count)
            for count in integral_counts(
                self._calogero("a Hilbert series").group, _order(max_order)
            )
        ]

    @cached_property
    def _generator_search(self) -> GeneratorSearch:
        return GeneratorSearch(self._calogero("a classification of its polynomial integrals"))

    def _searched(self, max_order: int) -> tuple[GeneratorSearch, list[int]]:
        self._generator_search.extend(max_order)
        return self._generator_search, self._generator_search.shortfalls(max_order)

    def integrals_of_order(self, order: Any) -> Integrals:
        r"""
        Return a basis of the invariant polynomial integrals of this order, modulo lower ones.
        Its coefficients are functions of the couplings, and it may fall short, which it states.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: basis = models.calogero("A3").spherical().integrals_of_order(6)
            sage: len(basis), basis.is_complete
            (3, True)
        """
        k = _order(order)
        search, shortfalls = self._searched(k)
        allowed = self.integral_counts(k)[k]
        verdict = (
            "so the basis is not proved complete" if k in shortfalls else "so the basis is complete"
        )
        statement = (
            f"Found {len(search.bases[k])} of order {k}; the Hilbert series allows {allowed}, "
            f"{verdict}."
        )
        return self._integrals(search.bases[k], statement, is_complete=k not in shortfalls)

    def minimal_generators(self, max_order: Any) -> Integrals:
        r"""
        Return minimal generators, under products, of the invariant polynomial integrals up to
        ``max_order``, with coefficients that are functions of the couplings.

        The ``origins`` of the result say how each was built: by the paper's couplings of
        ``"multiplets"``, which are tried first, as a ``"bracket"``, or from ``"Dunkl"`` operators.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: generators = models.calogero("A3").spherical().minimal_generators(12)
            sage: [J.order() for J in generators], generators.is_complete
            ([2, 4, 6, 9], True)
            sage: generators.origins[2]
            ('multiplets', 'J_3 of [f1, f1]_3')
        """
        bound = _order(max_order)
        search, shortfalls = self._searched(bound)
        generators = [g for g in search.generators if g.order <= bound]
        verdict = (
            f"Products fall short of the Hilbert series at orders {shortfalls}, so generators may "
            "be missing, and the list is not proved minimal"
            if shortfalls
            else "Their products reach the Hilbert series, so the list is complete to that order"
        )
        statement = (
            f"Generators up to order {bound}. {verdict}. In the origins, f1, f2, ... are the "
            "multiplets of the Liouville integrals after 2H, and [f, h]_S is a coupling."
        )
        origins = [(g.kind, g.recipe) for g in generators]
        return self._integrals(
            [g.observable for g in generators],
            statement,
            is_complete=not shortfalls,
            origins=origins,
        )

    def centralizer(self, functions: Any, max_order: Any) -> Integrals:
        r"""
        Return the invariant polynomial integrals up to ``max_order`` that commute with
        ``functions``, for generic couplings.

        The result is a basis modulo the obvious ones: the polynomials, with coefficients in
        the couplings, in `\mathcal{I}` and in those of ``functions`` that commute with the
        rest. If it ``is_complete``, there are no others up to that order.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("A4").spherical()
            sage: len(S.centralizer(S.minimal_generators(4)[1], 6))
            0
        """
        bound, given = _order(max_order), self._observables(functions)
        if not all(decisions.commutes(f, "I") for f in given):
            raise ValueError("a function is not conserved: it does not commute with I")
        search, shortfalls = self._searched(bound)
        basis = [f for level in search.bases[: bound + 1] for f in level]
        found, is_beyond_all = new_commuting_integrals(
            search.space, given or [self._space.casimir], basis, bound, not shortfalls
        )
        limit = f" whose terms have order at most {bound}" if found and not is_beyond_all else ""
        scope = (
            "among the integrals found, which may be incomplete"
            if shortfalls
            else "and for generic couplings there are no others"
        )
        statement = (
            f"Up to order {bound}, {len(found)} invariant polynomial integrals commute with the "
            f"given ones besides polynomials in those and I{limit}, {scope}."
        )
        return self._integrals(found, statement, is_complete=not shortfalls)

    def symmetry_algebra(
        self, generators: Any = None, max_order: Any = None, timeout: Any = 60
    ) -> SymmetryAlgebra:
        r"""
        Return the Poisson algebra of the integrals: generators, brackets and relations.

        By default the generators of a Calogero model are its :meth:`minimal_generators`: all
        of them up to rank 3, and beyond that those up to order 8. Other systems start from
        their :meth:`known_integrals`. A bracket that :meth:`express` does not write in the
        generators becomes a new one. Brackets and relations are sought up to ``max_order``,
        each for about ``timeout`` seconds.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: algebra = models.calogero("A3").spherical().symmetry_algebra()
            sage: algebra.orders(), algebra.is_complete()
            ({'I': 2, 'J4': 4, 'J6': 6, 'J9': 9}, True)
        """
        space, bound = self._space, None if max_order is None else _order(max_order)
        if generators is not None or not isinstance(space, CalogeroSpace):
            given = self.known_integrals() if generators is None else generators
            return self._closed_algebra(
                given, bound, timeout, "known" if generators is None else "given"
            )
        if bound is None and space.group.rank > 3:
            bound = _DEFAULT_ORDER
        searched = self._last_generator_order(space) if bound is None else bound
        found = _by_order(self.minimal_generators(searched), space.casimir)
        # With these factors, the brackets are polynomials in the parameters too.
        scale = self._element(space.constant(common_denominator(space.couplings)))
        found = {name: J * scale ** J.order() for name, J in found.items()}
        return self._closed_algebra({"I": self.hamiltonian(), **found}, bound, timeout, searched)

    def _last_generator_order(self, space: CalogeroSpace) -> int:
        """
        Up to rank 3, the group rotates the vector of the L_ij, with at most four basic
        invariants.
        """
        wanted = 4 if space.group.rank == 3 else space.group.rank - 1
        orders = range(2, 2 * max(space.group.degrees) + 2)
        return next((k for k in orders if len(self.minimal_generators(k)) == wanted), orders[-1])


def _order(value: Any) -> int:
    order = read_integer(value, "the order")
    check_limit("exponent", order)
    return order


def _by_order(
    elements: list[PhaseSpaceFunction], casimir: Observable
) -> dict[str, PhaseSpaceFunction]:
    """Name integrals other than I as J4, J6a, J6b and so on."""
    pairs = [
        (element.order(), element) for element in elements if element._observable is not casimir
    ]
    totals, seen, named = Counter(order for order, _ in pairs), Counter[Any](), {}
    for order, element in pairs:
        suffix = (
            ascii_lowercase[seen[order] % 26] * (seen[order] // 26 + 1) if totals[order] > 1 else ""
        )
        named[f"J{order}{suffix}"] = element
        seen[order] += 1
    return named

"""The questions about integrals that every system puts to its Hamiltonian in the same way."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from .._algebra.kernel.literals import names_infinity, read_max_order, read_order, read_seconds
from .._classification.generators.centralizer import centralizer
from .._classification.generators.minimal_generators import basis_of_order
from .._classification.ranks.finding import Finding
from .._hamiltonians.hamiltonian import Proposal
from .._runtime.deadlines import Deadline
from ._elsewhere import OfferedElsewhere
from ._system_ring import SystemRing
from .integrals import Integrals
from .named_integrals import NamedIntegrals
from .rank import RankCertificate
from .timeouts import time_limit

#: The default timeout of an algebra that is not sure to end.
_ALGEBRA_SECONDS = 120


class IntegralQuestions(OfferedElsewhere, SystemRing):
    """A system that reads the arguments of a question, and wraps its Hamiltonian's answer."""

    #: The classes in which the system returns a list of integrals, and an algebra.
    _list_class: type[Integrals]
    _algebra_class: type

    def _nodes(self, values: Any) -> list[Any]:
        """Return the nodes of a list or a dictionary of elements, with one sign for each symbol."""
        raise NotImplementedError

    def _named(self, values: Any) -> tuple[list[str], list[Any]]:
        """Return names and nodes. The names are the keys of a dictionary, or else F1, F2, ..."""
        nodes = self._nodes(values)
        if isinstance(values, Mapping):
            return list(map(str, values)), nodes
        return [f"F{i + 1}" for i in range(len(nodes))], nodes

    def _elements_of(self, finding: Finding) -> list[Any]:
        return [self._element(node, finding.labels.get(node)) for node in finding.integrals]

    def _integrals(self, finding: Finding) -> Integrals:
        return self._list_class(
            self._elements_of(finding),
            finding.statement,
            finding.is_complete,
            finding.witness and RankCertificate(*finding.witness),
            finding.origins,
            finding.upper_bound,
        )

    def _known_integrals(self, order: Any, timeout: Any) -> NamedIntegrals:
        with time_limit(timeout):
            found = self._hamiltonian.known_integrals(None if order is None else read_order(order))
            named = dict(zip(found.names, self._elements_of(found), strict=True))
            return NamedIntegrals(named, found.order or 0, found.statement, found.is_complete)

    def _proposal(self, generators: Any) -> Proposal:
        return Proposal(*self._named(generators))

    def _symmetry_algebra(
        self, generators: Any, max_order: Any, timeout: Any, **options: Any
    ) -> Any:
        if names_infinity(generators):
            raise TypeError("the first argument is the generators; write max_order=Infinity")
        hamiltonian, bound = (
            self._hamiltonian,
            None if max_order is None else read_max_order(max_order),
        )
        if isinstance(timeout, str) and timeout == "default":
            has_end = generators is None and hamiltonian.has_quick_algebra(bound)
            timeout = None if has_end else _ALGEBRA_SECONDS
        close = hamiltonian.default_algebra
        if generators is not None:
            close = partial(hamiltonian.generated_algebra, partial(self._proposal, generators))
        return self._algebra_class(self, close(bound, Deadline(read_seconds(timeout)), **options))

    def integrals_of_order(self, order: Any, timeout: Any = None) -> Integrals:
        r"""
        Return a basis of the integrals that are polynomials of this order in the momenta, modulo
        those of lower orders.

        The coefficients are functions of the parameters. The result has an ``upper_bound`` on the
        size of such a basis, and ``is_complete`` if it reaches that bound. For `\mathcal{I}` of a
        Calogero model, the integrals are those that the reflection group leaves invariant, and the
        bound is the :meth:`~sage_conformal.SphericalMechanics.hilbert_series`. Otherwise they are
        all the integrals that ``find_integrals`` gives, of every spin for `H`, and the bound
        comes from jets.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: basis = models.calogero("A3").spherical().integrals_of_order(6)
            sage: len(basis), basis.upper_bound, basis.is_complete
            (3, 3, True)
            sage: len(models.neumann().integrals_of_order(4))
            3
        """
        with time_limit(timeout):
            k = read_order(order)
            return self._integrals(basis_of_order(self._hamiltonian.integrals_by_order(), k))

    def minimal_generators(self, max_order: Any, timeout: Any = None) -> Integrals:
        r"""
        Return minimal generators, under products, of the :meth:`integrals_of_order` up to
        ``max_order``. Minimal means that none is a polynomial in the others whose terms have at
        most its order, with coefficients that are functions of the parameters.

        For `\mathcal{I}` of a Calogero model through rank 4, ``Infinity`` gives all the generators.
        Otherwise ``Infinity`` needs a ``timeout``. After ``timeout`` seconds the result has the
        generators found so far, and says to which order it came.

        The ``origins`` of the result say how each generator was built. In a Calogero model that is
        by the paper's couplings of ``"multiplets"``, which are tried first, as a ``"bracket"``, or
        from ``"Dunkl"`` operators.

        The quantum `\mathcal{I}` of a Calogero model has operators that follow the same recipes and
        tend to the classical generators. They are Hermitian, and unchanged by `g \to \hbar - g`.
        The claims carry over, since an invariant operator that commutes with `\mathcal{I}` has the
        top part of a classical integral.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: generators = models.calogero("A3").spherical().minimal_generators(12)
            sage: [J.order() for J in generators], generators.is_complete
            ([2, 4, 6, 9], True)
            sage: generators.origins[2]
            ('multiplets', 'J_3 of [f1, f1]_3')
            sage: generators = models.calogero("D4").spherical().minimal_generators(Infinity)
            sage: [J.order() for J in generators], generators.is_complete
            ([2, 3, 4, 4, 4, 6, 6, 6, 6, 7, 9, 9, 9], True)
            sage: [J.order() for J in models.inverse_squares(3).spherical().minimal_generators(4)]
            [2, 2, 2, 3]
            sage: QS = models.calogero("H3").quantum().spherical()
            sage: charges = QS.minimal_generators(Infinity)
            sage: [J.order() for J in charges]
            [2, 6, 10, 15]
            sage: QS.hamiltonian().expand().commutator(charges[1].expand()) == 0
            True
        """
        bound, deadline = read_max_order(max_order), Deadline(read_seconds(timeout))
        return self._integrals(self._hamiltonian.minimal_generators(bound, deadline))

    def centralizer(self, functions: Any, max_order: Any, timeout: Any = None) -> Integrals:
        r"""
        Return the polynomial integrals up to ``max_order`` that commute with ``functions``, for
        generic parameters. They are sought among the :meth:`integrals_of_order`, and the
        ``functions`` must be conserved.

        The result is a basis modulo the obvious solutions. Those are the polynomials, with
        coefficients in the parameters, in the Hamiltonian and in those of ``functions`` that
        commute with the rest. If the result ``is_complete``, there are no others up to that order.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: S = models.calogero("A4").spherical()
            sage: len(S.centralizer(S.minimal_generators(4)[1], 6))
            0
            sage: M = models.free_particle(2); p1, p2 = M.momenta()
            sage: list(M.centralizer(p1, 2))
            [p2, p1*p2]
        """
        with time_limit(timeout):
            bound, hamiltonian = read_order(max_order), self._hamiltonian
            search, given = hamiltonian.integrals_by_order(), self._nodes(functions)
            for index, node in enumerate(given):
                if not hamiltonian.conserves(node):
                    which = f"number {index + 1}" if len(given) > 1 else "it"
                    raise ValueError(
                        f"a function is not conserved: {which} does not commute with "
                        f"{hamiltonian.label[0]}"
                    )
            return self._integrals(centralizer(search, given, bound))

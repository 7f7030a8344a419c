"""
The brackets that are known to vanish, for functions and for operators alike.

A family is a named set of functions. A node records which families it belongs to, and with which it
commutes. The bracket of a member of a family with a node that commutes with that family is zero,
and so costs nothing. Every fact is a theorem, listed under "Recorded facts" in ``doc/proofs.md``.

- ``"H"``, ``"D"``, ``"K"`` and ``"I"`` are the functions of that one generator.
- ``"so(1,2)"`` are the functions of H, D and K together.
- ``"liouville"`` are the functions of the Liouville integrals of a Calogero model.
- ``"ratios"`` are the functions of I and of the commuting ratios of those integrals.

Each radial Hamiltonian adds a family of its own, with which every spherical integral commutes.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set

FAMILIES = frozenset({"H", "D", "K", "I", "so(1,2)", "liouville", "ratios"})
#: The families with which an angular function commutes, and those with which an integral of I does.
ANGULAR = frozenset({"D", "K"})
SPHERICAL_INTEGRAL = frozenset({"H", "D", "K", "I", "so(1,2)"})
#: The families that each generator of so(1,2), and the Casimir, commutes with and belongs to.
GENERATOR_FACTS = {
    "H": (["H", "I", "liouville"], ["H", "so(1,2)", "liouville"]),
    "D": (["D", "I"], ["D", "so(1,2)"]),
    "K": (["K", "I"], ["K", "so(1,2)"]),
    "I": ([*sorted(SPHERICAL_INTEGRAL), "ratios"], ["I", "so(1,2)"]),
}
#: The families that are closed under the bracket.
_CLOSED_FAMILIES = frozenset({"so(1,2)"})


class WithFacts:
    """
    A node of a graph of functions or of operators, with the facts that are known of it.

    Facts are never removed, and each new fact is recorded by :meth:`learn`.
    """

    _commutes: frozenset[str] = frozenset()
    _belongs: frozenset[str] = frozenset()

    @property
    def commutes(self) -> frozenset[str]:
        return self._commutes

    @property
    def belongs(self) -> frozenset[str]:
        return self._belongs

    def _inherit_facts(self, operands: Sequence[WithFacts], is_bracket: bool = False) -> None:
        """Give a sum, product, power or bracket the facts that all its operands share."""
        commutes = belongs = FAMILIES
        has_radial_facts = False
        for operand in operands:
            has_radial_facts |= not operand._commutes <= FAMILIES
            commutes &= operand._commutes
            belongs &= operand._belongs
        if has_radial_facts:
            facts = [f._commutes for f in operands if not f._commutes >= SPHERICAL_INTEGRAL]
            commutes |= frozenset.intersection(*facts or [FAMILIES]) - FAMILIES
        self._commutes = commutes
        self._belongs = belongs & _CLOSED_FAMILIES if is_bracket else belongs

    def learn(self, commute: Iterable[str], belong: Iterable[str] = ()) -> None:
        """Record proved facts. An angular function that commutes with H or I commutes with both."""
        self._commutes = self._commutes.union(commute)
        self._belongs = self._belongs.union(belong)
        if self._commutes >= ANGULAR and self._commutes & {"H", "I"}:
            self._commutes |= SPHERICAL_INTEGRAL

    def is_known_to_commute(self, families: Set[str]) -> bool:
        """Return whether the facts show that this node commutes with one of the families."""
        return not self._commutes.isdisjoint(families) or (
            not families <= FAMILIES and self._commutes >= SPHERICAL_INTEGRAL
        )


def are_known_to_commute(left: WithFacts, right: WithFacts) -> bool:
    return (
        left is right
        or right.is_known_to_commute(left._belongs)
        or left.is_known_to_commute(right._belongs)
    )

"""The audit of operators reaches every kind of node, and catches each kind of false fact."""

from math import inf

import pytest
from audit import FalseFactError
from sage.all import var

from sage_conformal import models
from sage_conformal._quantum.dunkl.traces import DunklTrace, dunkl_trace, word_tower
from sage_conformal._quantum.operators.nodes import Node, split_constant

x1, x2, p1, p2 = var("x1 x2 p1 p2")


def final_classes(base):
    return [found for child in base.__subclasses__() for found in final_classes(child)] or [base]


def test_every_kind_of_operator_is_audited(operator_audit):
    Q = models.calogero("B2", g=var("g_audited")).quantum()
    QS, (H, F) = Q.spherical(), Q.liouville_integrals()
    (H * F + Q.boost().commutator(F)).expand()
    operator_audit.drain()
    f = QS.multiplet(F)
    dunkl_trace(Q._space, "sum", 0, 2)
    f[1], f.linear_integral(), Q.intertwiners(), QS.intertwiners()
    Q.radial_momentum(), Q.reflection(x1)
    operator_audit.drain()
    unseen = {kind.__name__ for kind in final_classes(Node) if not operator_audit.checked[kind]}
    assert unseen == {"IdentityOperator"}  # a constant


def with_other_symbol(node, other):
    node.classical_symbol = lambda classical_symbol: classical_symbol(other)


#: Each is planted on A = x1^2 p2^2 + p1, or on an operator with a reflection.
FALSE_FACTS = {
    "commutes with H": lambda Q, A: A.learn(["H"]),
    "commutes with K": lambda Q, A: A.learn(["K"]),
    "commutes with I": lambda Q, A: Q(x1 * p2 - x2 * p1)._node.learn(["I"]),
    "family liouville": lambda Q, A: (Q.liouville_integrals(), A.learn([], ["liouville"])),
    "at most the order 1": lambda Q, A: vars(A).update(order_bound=1),
    "has the order 3": lambda Q, A: vars(A).update(order_bound=3, attains_bound=True),
    "has the degree 0": lambda Q, A: vars(A).update(_degree_in_x=0),
    "no reflections": lambda Q, A: vars(Q.reflection(x1)._node).update(has_reflections=False),
    "top symbol": lambda Q, A: with_other_symbol(A, Q(x2**2 * p2**2 + p1)._node),
    "classical limit": lambda Q, A: with_other_symbol(A, Q(x1**2 * p2**2 + p2)._node),
}


@pytest.mark.parametrize("fact", FALSE_FACTS)
def test_a_false_fact_is_caught(fact, operator_audit):
    Q = models.calogero("B2", g=var(f"g_false{list(FALSE_FACTS).index(fact)}")).quantum()
    A = split_constant(Q(x1**2 * p2**2 + p1)._node)[1]
    FALSE_FACTS[fact](Q, A)
    with pytest.raises(FalseFactError, match=fact):
        operator_audit.drain()


@pytest.mark.long
def test_the_generators_of_rank_four_are_audited(operator_audit):
    """Words in Dunkl operators first appear in D4."""
    operator_audit.rank, operator_audit.work = 4, inf
    QS = models.calogero("D4", g=var("g_audited")).quantum().spherical()
    QS.minimal_generators(3), word_tower(QS._space, 0, "uuusddu").member(0)
    operator_audit.drain()
    assert operator_audit.checked[DunklTrace] == 2

"""Commutators and relations of quantum charges, against classical algebras and matrices."""

from functools import cache
from itertools import permutations

import pytest
from marks import long, long_except
from sage.all import QQ, SR, prod, var

from sage_conformal import models

m, hbar = var("m hbar")
G, G2, HBAR = QQ(3) / 7, QQ(5) / 2, QQ(2) / 3


@cache
def whole(name):
    return models.calogero(name).quantum().spherical().symmetry_algebra(timeout=None)


WHOLE = long_except(["A3", "B3", "H3"], "A3")


@pytest.mark.parametrize("name", WHOLE)
def test_the_algebra_is_the_classical_one_at_hbar_zero(name):
    algebra = whole(name)
    classical, ring = models.calogero(name).spherical().symmetry_algebra(), algebra.ring()
    at_zero = lambda f: f.subs({ring.gens()[-1]: 0})  # noqa: E731
    assert algebra.is_complete() and algebra.orders() == classical.orders()
    assert {k: at_zero(f) for k, f in algebra.brackets().items()} == {
        k: ring(f) for k, f in classical.brackets().items()
    }
    assert [at_zero(f) for f in algebra.relations()] == [
        ring(f) for f in classical.relations().gens()
    ]


@pytest.mark.parametrize("name", WHOLE)
def test_the_whole_algebra_holds_on_a_level(name):
    """Matrices know nothing of the delta functions that found it. The level has several states."""
    algebra, QS = whole(name), models.calogero(name).quantum().spherical()
    values = dict(zip(map(str, QS.parameters()), (HBAR, G, G2), strict=False))
    level, size = {"A3": 24, "B3": 24, "H3": 60}[name], len(algebra.generators())
    A = {
        key: QS.subs(values).matrix(J.subs(values), level)
        for key, J in algebra.generators().items()
    }
    factors = [*A.values(), *(values[v] for v in algebra.ring().variable_names()[size:])]

    def value(f):
        return sum(SR(c) * prod(map(pow, factors, row)) for row, c in f.dict().items())

    for (a, b), f in algebra.commutators().items():
        assert (A[a] * A[b] - A[b] * A[a] - value(f)).expand() == 0
    *_, first, second = A.values()
    assert value(*algebra.relations()).expand() == 0 != (first * second - second * first).expand()


@pytest.mark.parametrize("ordering", [long("ordered"), "symmetric"])
def test_the_algebra_holds_on_a_level(ordering):
    QS = models.calogero("D3", g=G).quantum(HBAR).spherical()
    algebra = QS.symmetry_algebra(ordering=ordering)
    A = {name: QS.matrix(J, 24) for name, J in algebra.generators().items()}

    def monomial(row):
        letters = [name for name, e in zip(A, row, strict=True) for _ in range(e) if name != "I"]
        orders = [letters] if ordering == "ordered" else list(map(list, set(permutations(letters))))
        return (
            A["I"] ** row[0] * sum(prod(A[name] for name in word) for word in orders) / len(orders)
        )

    value = lambda f: sum(SR(c) * monomial(row) for row, c in f.dict().items())  # noqa: E731
    for (a, b), f in algebra.commutators().items():
        assert A[a] * A[b] - A[b] * A[a] == value(f)
    assert value(*algebra.relations()) == 0 != A["J4"] * A["J9"] - A["J9"] * A["J4"]
    assert (algebra.ring().base_ring() is QQ) == (ordering == "symmetric")


def test_identities_among_charges_are_decided():
    algebra = whole("A3")
    J4, J6, J9 = map(algebra.operator, ("J4", "J6", "J9"))
    relation = algebra.operator(*algebra.relations())
    assert relation == 0 != relation + hbar**14 * J4
    assert (relation + J6).order() == 6
    assert algebra.operator(algebra.bracket("J9", algebra.ring()("J4") ** 2)) == J9.bracket(J4**2)


def test_rank_4_states_its_order(ticking):
    QS = models.calogero("B4").quantum().spherical()
    algebra = QS.symmetry_algebra(timeout=None)
    assert not algebra.is_complete() and algebra.relations().weight_bound() == 8
    a, b = (algebra.operator(name).expand() for name in ("J4a", "J4b"))
    assert a.commutator(b) == algebra.operator(algebra.commutators()["J4a", "J4b"]) != 0
    late = QS.symmetry_algebra(max_order=20, timeout=5000)
    assert late.relations().weight_bound() < 20 and "not computed" in str(late)


def test_a_typed_algebra_holds_term_by_term():
    QS = models.inverse_squares(3).quantum().spherical()
    algebra = QS.symmetry_algebra()
    assert list(algebra.orders().values()) == [2, 2, 2, 3] and algebra.is_closed()
    for (a, b), f in algebra.commutators().items():
        assert algebra.operator(a).expand().commutator(algebra.operator(b)) == algebra.operator(f)
    assert algebra.operator(*algebra.relations()) == 0


def test_couplings_that_are_no_polynomials_go_to_the_base_field():
    algebra = models.calogero("B1xB1xB1", g=1 / m).quantum().spherical().symmetry_algebra()
    assert algebra.ring().base_ring().variable_names() == ("m", "hbar") and algebra.is_complete()
    assert algebra.operator(*algebra.relations()).expand() == 0


def test_an_algebra_names_what_is_not_conserved():
    M = models.calogero("D3")
    QS = M.quantum().spherical()
    algebra = QS.symmetry_algebra(max_order=4)
    with pytest.raises(ValueError, match="its couplings must be those of the system"):
        algebra.bracket(algebra.operator("J4").subs(g=1), "J4")
    with pytest.raises(ValueError, match="Weyl's ordering of F1 is not conserved"):
        QS.symmetry_algebra([M.spherical().hamiltonian()])

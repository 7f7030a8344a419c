"""Pairs of polynomial integrals in involution, in rank 4."""

import pytest
from calogero_models import spherical
from sage.all import QQ, var


@pytest.mark.long
@pytest.mark.parametrize("name, orders", [("D4", [3, 6]), ("B4", [6, 6]), ("F4", [6, 6])])
def test_a_real_polynomial_commuting_set(name, orders):
    S = spherical(name)
    found = S.polynomial_commuting_integrals(8)
    assert [J.order() for J in found] == [2, *orders] and found.certificate.verify(found)
    x, p, at = (1, 2, 4, 9), (3, -1, 2, 5), {str(g): 3 + i for i, g in enumerate(S.parameters())}
    assert found[1].bracket(found[2]).evaluate(x, p, **at) == 0
    assert all(J.evaluate(x, p, **at) in QQ for J in found)
    assert len(S.polynomial_commuting_integrals(5)) == 1


@pytest.mark.long
def test_the_commuting_pair_of_b4_by_expansion():
    _, F, G = spherical("B4").polynomial_commuting_integrals(6)
    assert F.expand().bracket(G.expand()) == 0


@pytest.mark.long
def test_a4_has_none_of_low_order():
    """The centralizers of single generators are a special case."""
    S = spherical("A4")
    found = S.polynomial_commuting_integrals(8)
    assert list(found) == [S.hamiltonian()] and found.statement.startswith("Up to order 8,")
    assert not any(S.centralizer(J, 8) for J in S.minimal_generators(8)[1:])


def test_the_search_for_pairs_refuses_what_it_does_not_cover():
    with pytest.raises(ValueError, match="rank 4, not 5"):
        spherical("A5").polynomial_commuting_integrals(4)
    with pytest.raises(ValueError, match="each coupling"):
        spherical("B4", g=var("a_values") + 1).polynomial_commuting_integrals(4)

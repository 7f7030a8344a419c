"""Relations that are proved on a slice across the flows hold on the whole phase space."""

import pytest
from sage.all import QQ

from sage_conformal import ConformalMechanics, NotPolynomialError, models


@pytest.mark.long
def test_a_relation_with_a_bracket_holds_off_the_slice_that_proves_it():
    D3 = models.calogero("D3")
    M = ConformalMechanics(D3.hamiltonian().expression(), D3.coordinates(), D3.momenta())
    S, (p1, p2, p3) = M.spherical(), M.momenta()
    A = S.multiplet(M.liouville_integral(p1 * p2 * p3)).sum_of_squares()
    B = S.multiplet(M.liouville_integral(p1**4 + p2**4 + p3**4)).linear_integral("rational")
    functions = [S.hamiltonian(), A, B, A.bracket(B)]
    (relation,) = S.relations(functions).gens()
    for point in (((3, -2, 7), (5, 1, -4)), ((-1, 9, 4), (2, 2, 3))):
        assert relation(*(QQ(F.evaluate(*point, g=3)) for F in functions), 3) == 0


def test_a_slice_is_taken_only_across_the_flows_that_conserve_all():
    """The first momentum and the first coordinates are those that a slice would fix."""
    M = models.free_particle(3)
    (x1, x2, _), (p1, p2, _) = M.coordinates(), M.momenta()
    conserved = [M(p1), M(p2), M(x1 * p2 - x2 * p1)]
    assert all(map(M.is_integral, conserved))
    assert M.relations(conserved).is_zero()
    found = M.express(conserved[0] * conserved[2] + conserved[1] ** 2, conserved)
    F1, F2, F3 = found.parent().gens()
    assert found == F1 * F3 + F2**2
    with pytest.raises(NotPolynomialError):
        M.express(x1 * p2, conserved)

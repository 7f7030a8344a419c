from itertools import product

import oracle
import pytest
from sage.all import QQ, SR, ZZ, QQbar, binomial, diagonal_matrix, matrix, prod, sqrt

from sage_conformal import SpinModule, clebsch_gordan, wigner_d

SPINS = [QQ(d) / 2 for d in range(7)]


def projections(s):
    return [k - s for k in range(2 * s + 1)]


def same(a, b):
    """Compare two rational multiples of square roots."""
    return QQ(SR(a) ** 2) == QQ(SR(b) ** 2) and SR(a).n().sign() == SR(b).n().sign()


@pytest.mark.parametrize("s", [*SPINS, QQ(21) / 2])
def test_wigner_d_is_wigners_sum(s):
    for a, b in product(projections(s), repeat=2):
        assert same(wigner_d(s, a, b), oracle.wigner_d(s, a, b))


def test_the_sum_needs_the_factorial_that_appendix_a_omits():
    without = (
        sum(ZZ(-1) ** t * 4 / (ZZ(2 - t).factorial() ** 2 * ZZ(t).factorial()) for t in range(3))
        / 4
    )
    assert wigner_d(2, 0, 0) == QQ(-1) / 2 != without


@pytest.mark.parametrize("s", range(5))
def test_special_values_and_symmetries_of_appendix_a(s):
    for m in range(-s, s + 1):
        square = 0
        if (s - m) % 2 == 0:
            square = binomial(s + m, (s + m) // 2) * binomial(s - m, (s - m) // 2) / QQ(4**s)
        assert same(wigner_d(s, m, 0), ZZ(-1) ** ((s + m) // 2) * sqrt(square))
        assert same(wigner_d(s, 0, m), ZZ(-1) ** ((s - m) // 2) * sqrt(square))
        for n in range(-s, s + 1):
            assert same(wigner_d(s, n, m), ZZ(-1) ** (s + n) * wigner_d(s, n, -m))
            assert same(wigner_d(s, n, m), ZZ(-1) ** (s - m) * wigner_d(s, -n, m))


@pytest.mark.parametrize("s1, s2", list(product(SPINS[:5], repeat=2)))
def test_clebsch_gordan_agrees_with_racahs_formula(s1, s2):
    for s, m1, m2 in product(projections(s1 + s2), projections(s1), projections(s2)):
        if s >= abs(m1 + m2):
            assert same(
                clebsch_gordan(s1, s2, s, m1, m2, m1 + m2),
                oracle.clebsch_gordan(s1, s2, s, m1, m2, m1 + m2),
            )


def test_clebsch_gordan_for_a_large_spin():
    arguments = [ZZ(n) for n in (40, 33, 29, 7, -3, 4)]
    assert same(clebsch_gordan(*arguments), oracle.clebsch_gordan(*arguments))


def test_selection_rules():
    assert clebsch_gordan(1, 1, 1, 1, 0, 0) == 0
    assert clebsch_gordan(1, 1, 3, 0, 0, 0) == 0
    with pytest.raises(ValueError, match="parity"):
        clebsch_gordan(1, 1, 1, 1 / 2, -1 / 2, 0)


@pytest.mark.parametrize("s", SPINS)
def test_matrices_are_those_of_the_paper(s):
    module, ms = SpinModule(s), projections(s)
    raising, lowering, z = module.matrices()
    assert z == diagonal_matrix(ms)
    assert lowering == raising.transpose()
    recurrence = module.recurrence_matrix(5)
    for k, m in enumerate(ms[:-1]):
        step = sqrt((s - m) * (s + m + 1))
        assert same(raising[k + 1, k], step)
        assert same(recurrence[k, k + 1], 2 * step) and same(recurrence[k + 1, k], -10 * step)


@pytest.mark.parametrize("s", SPINS[:5])
def test_diagonalisation(s):
    module = SpinModule(s)
    U, diagonal = (matrix(QQbar, m) for m in module.diagonalization(9))
    assert matrix(QQbar, module.recurrence_matrix(9)) * U == U * diagonal
    assert diagonal.diagonal() == [12 * m * QQbar.gen() for m in projections(s)]
    assert U.det() != 0


@pytest.mark.parametrize("s", SPINS)
def test_characteristic_operator(s):
    module = SpinModule(s)
    X, casimir = module.characteristic_operator().parent().gens()
    delta = prod(X**2 + 16 * m**2 * casimir for m in projections(s) if m > 0)
    assert module.delta_operator() == delta
    assert module.characteristic_operator() == (X if s in ZZ else 1) * delta


@pytest.mark.parametrize("d", [3, 8])
def test_every_number_is_that_of_sages_module(d):
    """The package asks Sage for two coefficients and continues them; here Sage gives all."""
    module = SpinModule(QQ(d) / 2)
    verma = module.verma_module()
    algebra, state = verma.lie_algebra(), verma.highest_weight_vector()
    raising, lowering, _ = module.matrices()
    for k in reversed(range(d)):
        lowered = verma.pbw_basis()(algebra.f(1)) * state
        assert (
            verma.pbw_basis()(algebra.e(1)) * lowered
            == QQ((raising * lowering)[k + 1, k + 1]) * state
        )
        state = lowered

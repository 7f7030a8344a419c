"""Appendices A and B of the paper."""

from itertools import product

import oracle
import pytest
from oracle import projections, same
from sage.all import QQ, ZZ, binomial, sqrt

from sage_conformal import clebsch_gordan, wigner_d

SPINS = [QQ(d) / 2 for d in range(7)]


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

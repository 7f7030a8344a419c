"""Ranks, and sets of integrals that are independent or in involution."""

from itertools import combinations

import audit
import pytest
from calogero_models import spherical
from marks import long, long_except
from sage.all import GF, QQ, SR, matrix, sqrt

from sage_conformal import RankCertificate, models

TYPES = [
    "A2",
    "A3",
    "A6",
    "B2",
    "B3",
    "B5",
    "C4",
    "D4",
    "D5",
    "D6",
    long("E6"),
    long("E7"),
    "F4",
    "G2",
    "H3",
    long("H4"),
    "I2(9)",
    "A1xA1xA1xA1",
    "A2xB2",
]


def rank_of(name):
    return sum(2 if part[0] == "I" else int(part[1:]) for part in name.split("x"))


@pytest.mark.parametrize("name", TYPES)
def test_maximal_superintegrability(name):
    S = spherical(name)
    found = S.independent_integrals()
    rank, commuting = audit.rank_and_brackets([S.hamiltonian(), *found])
    assert len(found) == rank == 2 * rank_of(name) - 3 and all(commuting[0])


@pytest.mark.long
def test_the_sets_of_e8():
    """Values in balls are slow here, so only the sizes are checked."""
    S = spherical("E8")
    assert (len(S.independent_integrals()), len(S.commuting_integrals())) == (13, 7)


def test_a_certificate_can_be_checked_with_exact_gradients():
    found = spherical("B4").independent_integrals()
    point = found.certificate.point
    x, p = ([point[f"{letter}{i}"] for i in (1, 2, 3, 4)] for letter in "xp")
    jacobian = matrix(
        QQ, [J.gradient(x, p, g_short=point["g_short"], g_long=point["g_long"]) for J in found]
    )
    assert jacobian.change_ring(GF(found.certificate.prime)).rank() == 5
    assert found.certificate.verify(found)
    assert not found.certificate.verify([*found[:4], found[0] * found[1]])
    assert not RankCertificate(point, found.certificate.prime, 6).verify(found)


def test_independent_integrals_of_a_users_system():
    M = models.inverse_squares(4)
    assert len(M.spherical().independent_integrals()) == 5
    assert len(M.spherical().independent_integrals(M.find_integrals(1))) == 5
    few = M.spherical().independent_integrals([])
    assert len(few) == 1 and not few.is_complete


def test_a_rank_that_is_only_probable_says_so():
    S = spherical("A4")
    cubic = S.multiplet(S.conformal().liouville_integrals()[1])
    functions = [*cubic, cubic.sum_of_squares(), cubic.bilinear_integral(1 / 2), S.hamiltonian()]
    assert S.rank(functions) == 5
    f, h = cubic[-3 / 2], cubic[-1 / 2]
    rank = S.rank([f, S.multiplet(S.conformal().liouville_integrals()[2])[-2], f.bracket(h)])
    assert rank == 2 and not rank.is_proved and "lower bound" in repr(rank)
    assert S.rank([]) == 0 and S.rank([S(3)]) == 0


@pytest.mark.parametrize("name", TYPES)
def test_a_commuting_set_of_the_right_size(name):
    S = spherical(name)
    found = S.commuting_integrals()
    rank, commuting = audit.rank_and_brackets([S.hamiltonian(), *found])
    assert len(found) == rank == rank_of(name) - 1 and all(map(all, commuting))
    assert ("not polynomial" in found.statement) == (len(found) > 1)


@pytest.mark.parametrize("name", long_except(["A3", "A4", "B3", "D4", "A1xA1xA1xA1"], "A3", "B3"))
def test_the_argument_for_the_commuting_set_holds_identically(name):
    """The T_i commute and are eigenfunctions of I, as expanded polynomials in sqrt(-I)."""
    S = spherical(name)
    casimir = S.hamiltonian().expand()
    root = sqrt(-S.hamiltonian()).expand()
    multiplets = [S.multiplet(F) for F in S.conformal().liouville_integrals()[1:]]
    extremes = [
        sum(
            f[m] * sqrt(SR(2 * f.spin()).binomial(f.spin() + m)) * root ** (f.spin() - m)
            for m in f.projections()
        ).expand()
        for f in multiplets
    ]
    for f, T in zip(multiplets, extremes, strict=True):
        assert casimir.bracket(T) == 4 * f.spin() * root * T
    assert all(a.bracket(b) == 0 for a, b in combinations(extremes, 2))


@pytest.mark.parametrize(
    "name, x, p",
    [
        ("A5", (1, 2, 4, 8, 16, -31), (3, -1, 2, 5, -2, -7)),
        long("D5", (1, 2, 4, 7, 12), (3, -1, 2, 5, 1)),
        long("F4", (1, 2, 4, 9), (3, -1, 2, 5)),
    ],
)
def test_the_commuting_set_commutes_at_a_point(name, x, p):
    S = spherical(name, g=2)
    found = S.commuting_integrals()
    assert all(a.bracket(b).evaluate(x, p) == 0 for a, b in combinations(found, 2))
    assert found[1].bracket(S.independent_integrals()[2]).evaluate(x, p) != 0


def test_commuting_integrals_of_a_users_system():
    found = models.inverse_squares(3).spherical().commuting_integrals()
    rank, commuting = audit.rank_and_brackets(found)
    assert len(found) == rank == 2 and commuting[0][1]

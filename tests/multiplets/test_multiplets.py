"""Sections II and III of the paper, for several spins and in both charts."""

from itertools import product

import oracle
import pytest
from oracle import clebsch_gordan
from sage.all import QQ, ZZ, I, binomial, prod, sqrt

from sage_conformal import models

HALF = QQ(1) / 2


def calogero(name, index):
    M = models.calogero(name)
    return M, M.liouville_integrals()[index]


def known(M, name):
    return M, M.known_integrals()[name]


CASES = {
    "free 1/2": lambda: known(models.free_particle(3), "P1"),
    "inverse squares 1": lambda: known(models.inverse_squares(2), "H1"),
    "TTW 1": lambda: known(models.ttw(HALF), "A"),
    "A3 3/2": lambda: calogero("A3", 1),
    "B3 2": lambda: calogero("B3", 1),
    "I2(5) 5/2": lambda: calogero("I2(5)", 1),
    "G2 3": lambda: calogero("G2", 1),
}


@pytest.fixture(scope="module", params=CASES)
def case(request):
    M, integral = CASES[request.param]()
    return M, integral, M.spherical().multiplet(integral), M.casimir().expand()


def factorial(n):
    return ZZ(n).factorial()


def test_decomposition_and_rebuilding(case):
    M, integral, f, _ = case
    s = f.spin()
    assert integral.spin() == s and M.dilatation().bracket(integral) == -2 * s * integral
    assert M.hamiltonian().expand().bracket(integral.expand()) == 0
    assert sum(f[m] * M.radial_function(s, m) for m in f.projections()) == integral
    assert f.conformal_integral() == integral
    assert M.spherical().multiplet_from_leading(f[-s], s) == f
    assert M.spherical().multiplet(integral.expand()) == f


def test_recurrence(case):
    _, _, f, casimir = case
    s = f.spin()
    for m in f.projections():
        up = sqrt((s - m) * (s + m + 1)) * f[m + 1] if m < s else 0
        down = sqrt((s - m + 1) * (s + m)) * f[m - 1] if m > -s else 0
        assert casimir.bracket(f[m].expand()) == 2 * (up - casimir * down)


def test_conservation_as_an_so3_equation(case):
    M, integral, _, casimir = case
    lowered, raised = M.spin_operator("-", integral), M.spin_operator("+", integral)
    assert casimir.bracket(integral) == 2 * (lowered - casimir * raised)


def test_descendants(case):
    M, integral, f, casimir = case
    twice = casimir.bracket(casimir.bracket(integral.expand()))
    assert f.descendant(2).conformal_integral() == twice
    assert M.is_integral(twice) and twice.spin() == f.spin()
    assert M.spherical().multiplet(M.casimir().bracket(integral)) == f.descendant()


def test_rotated_coefficients(case):
    M, _, f, casimir = case
    s, root = f.spin(), sqrt(-M.casimir())
    for m in (s, s - 1):
        rotated = f.rotated(m)
        assert rotated == sum(
            root ** (-n) * oracle.wigner_d(s, n, m) * f[n] for n in f.projections()
        )
        assert casimir.bracket(rotated) == 4 * m * root * rotated == I * f.frequency(m) * rotated


def test_linear_integral_by_both_routes(case):
    _, _, f, casimir = case
    s = f.spin()
    if s not in ZZ:
        assert f.delta(-s) == 0 and f.singlet() == 0
        return
    s, J = ZZ(s), f.linear_integral()
    weights = [ZZ(2 * l - 1).multifactorial(2) if l else 1 for l in range(s + 1)]
    terms = (
        weights[l]
        * weights[s - l]
        * casimir ** (s - l)
        * sqrt(binomial(2 * s, 2 * l))
        * f[2 * l - s]
        for l in range(s + 1)
    )
    assert (
        (-1) ** (s // 2) * sum(terms) / sqrt(factorial(2 * s))
        == J
        == f.linear_integral(method="operator")
    )
    assert casimir.bracket(J.expand()) == 0
    assert f.bilinear_integral(0) == J**2
    rational = f.linear_integral(normalization="rational")
    assert rational.polynomial().base_ring() is QQ
    assert rational * sqrt(factorial(2 * s).squarefree_part()) == J


@pytest.mark.parametrize("name, index", [("A1xA1", 1), ("B3", 1), ("G2", 1), ("I2(8)", 1)])
def test_the_constants_of_f_fx(name, index):
    """The printed c_{s,m} hold for I^(s/2) f~_0; the real J_s has (-1)^floor(s/2) for (-i)^s."""
    M, integral = calogero(name, index)
    f = M.spherical().multiplet(integral)
    s = ZZ(f.spin())
    for m in range(-s, s + 1):
        if (s - m) % 2:
            assert f.delta(m) == 0
            continue
        size = (
            8**s
            * factorial(s)
            * binomial(s, (s + m) // 2)
            * sqrt(factorial(s - m) * factorial(s + m))
        )
        assert (
            f.delta(m)
            == (-1) ** (s // 2) * size * M.casimir() ** ((s + m) // 2) * f.linear_integral()
        )
    root = -I * sqrt(-M.casimir())  # the square root of I, where I > 0
    assert (-I) ** s * root**s * f.rotated(0) == (-1) ** (s // 2) * f.linear_integral()


def test_the_printed_linear_integrals_are_not_conserved(a3):
    f, casimir = a3.quartic, a3.I
    assert not a3.S.is_integral(3 * casimir**2 * f[-2] + casimir * f[0] + 3 * f[2])
    assert not a3.S.is_integral(3 * f[-2] + casimir * f[0] + 3 * casimir**2 * f[2])
    M = models.inverse_squares(2)
    f, casimir = M.spherical().multiplet(M.known_integrals()["H1"]), M.casimir()
    assert M.is_integral(casimir * f[-1] + f[1]) and not M.is_integral(casimir * f[1] + f[-1])


def test_bilinear_integrals(case):
    M, _, f, casimir = case
    s, ms = f.spin(), f.projections()
    for m in (s, s - 1):
        J, d = f.bilinear_integral(m), {n: oracle.wigner_d(s, n, m) for n in ms}
        assert (
            sum(
                ZZ(-1) ** ZZ(2 * s + (b - a) / 2)
                * d[a]
                * d[b]
                * casimir ** (s - (a + b) / 2)
                * f[a]
                * f[b]
                for a, b in product(ms, repeat=2)
                if ZZ(b - a) % 2 == 0
            )
            == J
        )
        assert sqrt(-M.casimir()) ** (2 * s) * f.rotated(m) * f.rotated(-m) == J
        assert casimir.bracket(J.expand()) == 0


def test_singlet_and_sum_of_squares(case):
    _, _, f, casimir = case
    s, ms = f.spin(), f.projections()
    assert f.singlet() == sum((-1) ** ZZ(s - m) * f[m] * f[-m] for m in ms)
    assert f.sum_of_squares() == sum(casimir ** (s - m) * f[m] ** 2 for m in ms)
    assert f.sum_of_squares() == (-1) ** ZZ(2 * s) * sum(map(f.bilinear_integral, ms))
    assert (
        casimir.bracket(f.singlet().expand()) == casimir.bracket(f.sum_of_squares().expand()) == 0
    )


def test_coupling_a_multiplet_with_itself(case):
    M, integral, f, _ = case
    s = f.spin()
    assert f.couple(f, 2 * s).conformal_integral() == integral**2
    assert f.couple(f, 2 * s - 1).conformal_integral() == 0
    for S in range(2 * s, -1, -2)[:2]:
        assert M.hamiltonian().expand().bracket(f.couple(f, S).conformal_integral().expand()) == 0
        terms = (
            clebsch_gordan(s, s, ZZ(S), m, -m, ZZ(0)) * f.bilinear_integral(m)
            for m in f.projections()
        )
        assert f.blend(f, S) == sum(terms)


@pytest.mark.parametrize("S", [HALF, 3 * HALF, 5 * HALF, 7 * HALF])
def test_coupling_two_multiplets(a3, S):
    f, h = a3.cubic, a3.quartic
    coupled = f.couple(h, S)
    for m in coupled.projections():
        pairs = ((a, m - a) for a in f.projections() if abs(m - a) <= 2)
        assert coupled[m] == sum(
            clebsch_gordan(f.spin(), ZZ(2), S, a, b, m) * f[a] * h[b] for a, b in pairs
        )
    assert a3.M.hamiltonian().expand().bracket(coupled.conformal_integral().expand()) == 0


@pytest.mark.parametrize("S", range(1, 6))
def test_blending_two_integrals(S):
    M = models.calogero("B3", g=2)
    _, f, h = map(M.spherical().multiplet, M.liouville_integrals())
    root, blend = sqrt(-M.casimir()), f.blend(h, S)
    terms = (
        clebsch_gordan(ZZ(2), ZZ(3), ZZ(S), m, -m, ZZ(0)) * f.rotated(m) * h.rotated(-m)
        for m in f.projections()
    )
    assert root**5 * sum(terms) == blend * root ** ((5 - S) % 2)
    assert M.casimir().expand().bracket(blend.expand()) == 0


def test_multilinear_products(a3):
    factors = [(a3.cubic, HALF), (a3.cubic, 3 * HALF), (a3.quartic, -2)]
    with pytest.raises(TypeError, match="a pair of a multiplet and a projection"):
        a3.S.multilinear_integrals([f for f, _ in factors])
    a, b = a3.S.multilinear_integrals(factors)
    root = sqrt(-a3.I)
    assert a + b * root == root**5 * prod(f.rotated(m) for f, m in factors)
    assert a3.I.expand().bracket(a.expand()) == a3.I.expand().bracket(b.expand()) == 0
    assert (a.order(), b.order()) == (10, 9)


def test_ratios():
    M = models.calogero("B3", g=1)
    _, f, h = map(M.spherical().multiplet, M.liouville_integrals())
    ratio = f.ratio(h, 2)
    assert ratio * h.rotated(2) == f.rotated(2)
    assert M.casimir().expand().bracket(ratio.expand()) == 0


@pytest.mark.parametrize(
    "M", [models.calogero("B2"), models.free_particle(2), models.ttw(2)], ids=str
)
def test_radial_functions_form_a_spin_module(M):
    s = 3 * HALF
    R = {m: M.radial_function(s, m) for m in (-s, -HALF, HALF, s)}
    for m in R:
        assert M.spin_operator("+", R[m]) == sqrt((s - m) * (s + m + 1)) * R.get(m + 1, M(0))
        assert M.spin_operator("-", R[m]) == sqrt((s - m + 1) * (s + m)) * R.get(m - 1, M(0))
        assert M.spin_operator("z", R[m]) == m * R[m]
    F, S = M.hamiltonian() * M.dilatation() + M.boost(), M.spin_operator
    assert S("+", S("-", F)) - S("-", S("+", F)) == 2 * S("z", F)


def test_splitting_an_integral_of_mixed_spin(a3):
    H = a3.M.hamiltonian()
    mixed = a3.I3 + 2 * H + a3.J2 + (H * a3.I4 - a3.I4 * H)
    for form in (mixed, mixed.expand()):
        assert a3.M.spin_components(form) == {0: a3.J2, 1: 2 * H, 3 * HALF: a3.I3}
    with pytest.raises(ValueError, match="mixed conformal spin"):
        a3.S.multiplet(mixed)

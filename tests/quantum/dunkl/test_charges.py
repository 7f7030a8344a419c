"""Quantum multiplets, charges and intertwiners."""

from functools import partial
from itertools import combinations

import pytest
from marks import long
from quantum_oracle import Quantum, commutator, composed, roots_of
from sage.all import QQ, SR, I, prod, sqrt, var

from sage_conformal import ConformalMechanics, models
from sage_conformal._quantum.dunkl.traces import word_tower

x1, x2, x3, x4, p1, p2, p3, g, m, hbar = var("x1 x2 x3 x4 p1 p2 p3 g m hbar")
G, G2, HBAR, HALF = QQ(3) / 7, QQ(5) / 2, QQ(2) / 3, QQ(1) / 2


def is_hermitian(A):
    """Then the Weyl symbol is real."""
    return not A.parent().classical().conformal()(A.expression()).imag()


def test_a_charge_is_the_alternating_sum_of_the_oracle():
    """It couples the tower of xyz with itself, which uses no formula of the package."""
    Q, oracle = models.calogero("D3", g=G).quantum(HBAR), Quantum(roots_of("D3", G), HBAR)
    tower = [lambda f: 3 * prod(oracle.x) * f]
    for k in (1, 2, 3):
        tower.append(lambda f, k=k: commutator(tower[k - 1], oracle.H)(f) / (HBAR * k))
    f, psi = Q.spherical().multiplet(Q.liouville_integrals()[1]), x1**2 * x2
    assert oracle.read((I**3 * f.conformal_integral())(psi)) == tower[3](oracle.read(psi))
    dunkl = composed(*(partial(oracle.dunkl, i) for i in range(3)))
    even = oracle.read(x1**4 + x2**4 + x3**4)
    assert tower[3](even) == 3 * dunkl(even)
    t = lambda a, b: tower[a](tower[b](oracle.read(psi)))  # noqa: E731
    found = (f.couple(f, 1) * sqrt(10)).conformal_integral()(psi)
    assert oracle.read(found) == t(1, 3) + t(3, 1) - 2 * t(2, 2) / 3


@pytest.mark.parametrize(
    "name, order, constants", [("D3", 4, {"g": G}), long("B3", 4, {"g_short": G, "g_long": G2})]
)
def test_charges_commute_with_the_oracles_operators(name, order, constants):
    QS = models.calogero(name, **constants).quantum(HBAR).spherical()
    oracle, psi = Quantum(roots_of(name, *constants.values()), HBAR), x1**2 * x2
    J = QS.minimal_generators(order)[-1]
    act = lambda f: oracle.read(J(SR(f)))  # noqa: E731
    assert J.order() == order and act(psi)
    for other in (oracle.H, oracle.K):
        assert commutator(act, other)(oracle.read(psi)) == 0
    assert QS.hamiltonian().expand().commutator(J.expand()) == 0


@pytest.mark.parametrize(
    "name, order", [("A3", 9), ("B3", 6), ("H3", 6), long("A4", 6), ("A2xA1", 7), long("D4", 4)]
)
def test_each_generator_has_its_counterpart(name, order):
    """The terms are computed and compared, so no recorded fact decides."""
    S = models.calogero(name).spherical()
    QS = S.quantum()
    for J, classical in zip(QS.minimal_generators(order), S.minimal_generators(order), strict=True):
        assert J.expand().classical_limit() == classical == J.classical_limit()
        assert QS.is_integral(J.expand())


@pytest.mark.long
def test_a_sum_of_dunkl_angular_momenta_agrees_in_both_charts():
    """An operator of another system is written out in coordinates."""
    QS, dual = (models.calogero("D4", g=c).quantum(HBAR).spherical() for c in (G, HBAR - G))
    J, written = QS.minimal_generators(3)[1], QS(dual.minimal_generators(3)[1])
    assert QS.matrix(J, 4) == QS.matrix(written, 4) != 0


def test_a_word_in_dunkl_operators_gives_a_multiplet():
    QS = models.calogero("D4").quantum().spherical()
    tower = word_tower(QS._space, 0, "uuusddu")
    first = QS.conformal()._element(tower.member(0))
    assert not QS.conformal()._element(tower.remainder()) and first.order() == 2
    assert first.expand().classical_limit() == first.classical_limit() != 0


def test_multiplets_tend_to_the_classical_ones_and_are_hermitian():
    M = models.calogero("B2")
    Q, S = M.quantum(), M.spherical()
    f, h = (Q.spherical().multiplet(F) for F in (3 * Q.liouville_integrals()[1], Q.hamiltonian()))
    a, b = (S.multiplet(F) for F in (3 * M.liouville_integrals()[1], M.hamiltonian()))
    for build in (
        lambda f, h: f[1],
        lambda f, h: f.singlet(),
        lambda f, h: f.couple(h, 2)[0],
        lambda f, h: f.couple(h, 1).linear_integral("rational"),
        lambda f, h: f.blend(f, 2),
        lambda f, h: h.bilinear_integral(1),
        lambda f, h: (f - f.couple(h, 2) / 2).conformal_integral(),
    ):
        A = build(f, h)
        assert A.expand().classical_limit() == build(a, b) == A.classical_limit()
        assert is_hermitian(A) and A.adjoint() == A


def test_the_components_are_angular_and_give_the_integral_back():
    Q = models.calogero("A2").quantum()
    F, r, p = Q.liouville_integrals()[1], Q.radius(), Q.radial_momentum()
    f = list(Q.spherical().multiplet(F))
    weyl = [p**3, (p * p / r + 2 * p / r * p + ~r * p * p) / 4, (p / r**2 + ~(r**2) * p) / 2, r**-3]
    assert sum(c * R * sqrt(n) for c, R, n in zip(f, weyl, (1, 3, 3, 1), strict=True)) == F
    assert all(c.expand().commutator(A) == 0 for c in f for A in (r, p))


def test_the_cubic_charge_of_chalykh_feigin_and_veselov():
    x, p, masses = (x1, x2, x3), (p1, p2, p3), (1, 1, m)
    pairs = {
        (i, j): (m * (m + 1) if j < 2 else m + 1) / (x[i] - x[j]) ** 2
        for i, j in combinations(range(3), 2)
    }
    H = sum(c * q**2 for c, q in zip(masses, p, strict=True)) / 2 + hbar**2 * sum(pairs.values())
    Q = ConformalMechanics(H, x, p).quantum()
    top = p1**3 + p2**3 + m**2 * p3**3
    F = Q.liouville_integral(top)
    point = {x1: 1, x2: 3, x3: 8, m: 5, hbar: HALF}

    def plain(f):
        kinetic = sum(c * f.diff(v, 2) for c, v in zip(masses, x, strict=True)) / 2
        return hbar**2 * (sum(pairs.values()) * f - kinetic)

    psi = x1**4 * x2 * x3**2
    assert (plain(F(psi)) - F(plain(psi))).subs(point).expand() == 0 != F(psi).subs(point)
    assert F.top_symbol() == top and F.order() == 3 and F != Q(top)
    J = (
        Q.spherical()
        .multiplet(F)
        .couple(Q.spherical().multiplet(p1 + p2 + p3), 1)
        .linear_integral()
    )
    assert J and Q.spherical().is_integral(J.expand())
    with pytest.raises(ValueError, match="no conserved operator"):
        Q.liouville_integral(p1**3 + p2**3 + p3**3)


@pytest.mark.parametrize(
    "name, orders",
    [
        ("A2", {"g": [1]}),
        long("I2(5)", {"g": [1]}),
        ("B2", {"g_short, g_long": [1]}),
        ("H3", {}),
        long("B3", {"g_long": [3, 6]}),
        ("A3", {"g": [3, 6]}),
    ],
)
def test_angular_intertwiners(name, orders):
    QS = models.calogero(name).quantum().spherical()
    found, casimir = QS.intertwiners(), QS.hamiltonian()
    assert {key: [X.order() for X in operators] for key, operators in found.items()} == orders
    for key, (X, *_) in found.items():
        raised = casimir.subs({var(name): var(name) + hbar for name in key.split(", ")})
        assert X * casimir == raised * X != casimir * X and X.expand().order() == X.order()


def test_intertwiners_take_states_to_states_of_the_oracle():
    Q, raised = models.calogero("D3", g=G).quantum(HBAR), Quantum(roots_of("D3", G + HBAR), HBAR)
    QS, walls = Q.spherical(), prod(a.dot_product(raised.x) for a, _ in raised.roots)
    (ground,), (psi,) = QS.eigenfunctions(0), QS.eigenfunctions(9)
    for X, unit in zip(QS.intertwiners()["g"], (I, 1), strict=True):
        h = raised.read(unit * X(psi) / ground) / walls
        assert h.denominator().is_constant() and h.numerator().degree() == 3
        assert raised.gauged_laplacian(h) == 0


@pytest.mark.parametrize("name", ["A1", "B2", long("G2")])
def test_heckmans_operators_shift_the_hamiltonian(name):
    Q = models.calogero(name).quantum()
    for key, (X,) in Q.intertwiners().items():
        assert X * Q.hamiltonian() == Q.hamiltonian().subs({var(key): var(key) + hbar}) * X != 0


def test_heckmans_operators_act_on_states():
    Q, oracle = models.calogero("A2", g=G).quantum(HBAR), Quantum(roots_of("A2", G), HBAR)
    (X,), (ground,), (h,) = (
        Q.intertwiners()["g"],
        *(f(l) for f, l in ((Q.spherical().eigenfunctions, 0), (Q.spherical().harmonics, 9))),
    )
    along = [
        lambda f, i=i, j=j: oracle.gauged_dunkl(i, f) - oracle.gauged_dunkl(j, f)
        for i, j in combinations(range(3), 2)
    ]
    assert oracle.read(X(ground * h) / (I * ground)) == composed(*along)(oracle.read(h)) != 0
    # The operator of H3 has order 15. It takes a state of level 30 to the raised ground state.
    QS = models.calogero("H3", g=G).quantum(1).spherical()
    (X,), (raised,) = (
        QS.conformal().intertwiners()["g"],
        models.calogero("H3", g=G + 1).quantum(1).spherical().eigenfunctions(0),
    )
    ratio = X(QS.eigenfunctions(30)[0]) / raised
    a, b = (ratio.subs(x1=k, x2=2, x3=1).n(200) for k in (17, 29))
    assert abs(a / b - 1) < 1e-40

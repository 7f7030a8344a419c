"""The algebras of operators, against plain differentiation."""

from itertools import combinations, product

import pytest
import sympy
from quantum_oracle import Quantum, commutator, composed, roots_of
from sage.all import (
    QQ,
    SR,
    I,
    bessel_J,
    cos,
    dumps,
    exp,
    function,
    latex,
    loads,
    log,
    sin,
    spherical_harmonic,
    sqrt,
    var,
)
from sage.all import TestSuite as Suite

from sage_conformal import ConformalMechanics, TooLargeError, models

x, y, z, px, py, pz, a, m, g, hbar = var("x y z px py pz a m g hbar")
x1, x2, x3, x4 = var("x1 x2 x3 x4")
G, G2, HBAR = QQ(3) / 7, QQ(5) / 2, QQ(2) / 3
POINT = {x: 2, y: 3, z: 7, x1: 11, x2: 5, x3: 3, x4: 2, a: 3, m: 5, g: 4, hbar: QQ(1) / 3}


def agree(left, right):
    left, right = (SR(f).subs(POINT).n(200) for f in (left, right))
    return abs(left - right) <= 1e-45 * abs(right)


def systems(name):
    if name == "B2":
        return models.calogero("B2", g_short=G, g_long=G2).quantum(HBAR), Quantum(
            roots_of(name, G, G2), HBAR
        )
    M = models.calogero_with_center_of_mass(3, g=G) if name == "A2" else models.calogero(name, g=G)
    return M.quantum(HBAR), Quantum(roots_of(name, G), HBAR)


@pytest.mark.parametrize("name", ["A2", "B2", "D3"])
def test_the_generators_act_as_the_oracle_and_form_so12(name):
    Q, oracle = systems(name)
    psi = x1**3 * x2 / (x1 + 2 * x2)
    f, H, K, iD = oracle.read(psi), oracle.H, oracle.K, oracle.iD
    ours = [Q.hamiltonian(), Q.boost(), I * Q.dilatation(), Q.casimir()]
    assert [oracle.read(A(psi)) for A in ours] == [H(f), K(f), iD(f), oracle.casimir(f)]
    assert commutator(H, K)(f) == -HBAR * iD(f) and commutator(H, iD)(f) == 2 * HBAR * H(f)
    assert oracle.read((ours[0] * ours[3] * ours[2])(psi)) == H(oracle.casimir(iD(f)))
    Q._test_conformal_algebra()


@pytest.mark.parametrize("name", ["A1", "A4", "G2", "H3", "F4", "E6", "I2(7)xA1", "A8"])
def test_so12_holds_for_every_kind_of_group(name):
    models.calogero(name).quantum()._test_conformal_algebra()


@pytest.mark.parametrize("name", ["A2", "B2", "D3"])
def test_dunkl_operators_act_as_the_oracle_and_commute(name):
    Q, oracle = systems(name)
    psi, (first, second, *_) = x1**3 * x2 + x2**2, Q.dunkl_operators()
    expected = oracle.dunkl(0, oracle.dunkl(1, oracle.dunkl(1, oracle.read(psi))))
    assert oracle.read((-I * first * second**2)(psi)) == expected
    assert first.commutator(second) == 0 != first.commutator(x1)


def test_the_commutators_of_feigin_and_hakobyan():
    """From arXiv:1409.2480, for four particles."""
    Q, oracle = (
        models.calogero_with_center_of_mass(4, g=G).quantum(HBAR),
        Quantum(roots_of("A3", G), HBAR),
    )
    given, size = Q.spherical().dunkl_angular_momenta(), range(4)
    M = {(i, i): Q(0) for i in size}
    for i, j in combinations(size, 2):
        M[i, j], M[j, i] = I * given[i + 1, j + 1], -I * given[i + 1, j + 1]
    s = {
        (i, j): Q.reflection([(k == i) - (k == j) for k in size])
        for i, j in product(size, size)
        if i != j
    }
    S = {pair: -G * reflection for pair, reflection in s.items()}
    S.update({(i, i): HBAR + G * sum(s[i, k] for k in size if k != i) for i in size})
    for i, j, k, l in [(0, 1, 2, 3), (0, 1, 1, 2), (0, 2, 1, 2)]:
        right = M[i, l] * S[j, k] + M[j, k] * S[i, l] - M[i, k] * S[l, j] - M[j, l] * S[i, k]
        assert M[i, j].commutator(M[k, l]) == right
        first, second = (lambda f, p=p: oracle.angular_momentum(*p, f) for p in ((i, j), (k, l)))
        assert oracle.read(right(x1**2 * x3)) == commutator(first, second)(oracle.read(x1**2 * x3))
    assert (
        M[0, 1] * M[2, 3] + M[1, 2] * M[0, 3] + M[2, 0] * M[1, 3]
        == M[0, 1] * S[2, 3] + M[1, 2] * S[0, 3] + M[2, 0] * S[1, 3]
    )


@pytest.mark.parametrize("name", ["G2", "H3", "I2(5)"])
def test_the_squares_of_dunkl_operators_add_up_to_the_hamiltonian(name):
    Q = models.calogero(name).quantum()
    assert sum(pi**2 for pi in Q.dunkl_operators()).restricted() == 2 * Q.hamiltonian()


def test_adjoints_and_inverses_with_reflections():
    Q = models.calogero("A2").quantum()
    turn, (pi, *_) = Q.reflection(x1 - x2) * Q.reflection([0, 1, -1]), Q.dunkl_operators()
    assert (I * x1 * turn * pi).adjoint() == pi * turn**2 * (-I * x1)
    assert ~(x1 * turn) == turn**2 / x1 and turn**3 == 1


def test_a_restricted_operator_forgets_the_symmetry_of_its_argument():
    Q, oracle = systems("B2")
    psi, L = x1**2 * x2, Q.spherical().dunkl_angular_momenta()[1, 2]
    f, rotation = oracle.read(psi), lambda f: oracle.angular_momentum(0, 1, f)
    assert oracle.read((L**2)(psi)) == -composed(rotation, rotation)(f)
    assert oracle.read(((L**2).restricted() + (2 * G + 2 * G2) ** 2)(psi)) == oracle.casimir(f)


@pytest.fixture(scope="module")
def typed():
    H = px**2 / (2 * m) + px * py / 3 + py**2 + a / (x - y) ** 2 + hbar**2 / (x * sqrt(x**2 + y**2))
    return ConformalMechanics(H, [x, y], [px, py]).quantum()


@pytest.mark.parametrize(
    "psi",
    [
        SR(1),
        x**a * y,
        exp(-a * x**2) * (y + 1),
        sqrt(x + y) + x**m,
        log(x) * bessel_J(1, y),
        x**y,
        sin(x * y) / y,
    ],
    ids=str,
)
def test_a_typed_hamiltonian_acts_on_any_function(typed, psi):
    kinetic = psi.diff(x, 2) / (2 * m) + psi.diff(x, y) / 3 + psi.diff(y, 2)
    potential = a / (x - y) ** 2 + hbar**2 / (x * sqrt(x**2 + y**2))
    assert agree(typed.hamiltonian()(psi), potential * psi - hbar**2 * kinetic)


def test_weyl_ordering_is_the_mean_over_all_orders(typed):
    X, P, f = typed(x), typed(px), function("f")(x, y)
    words = ["xxpp", "xpxp", "xppx", "pxxp", "pxpx", "ppxx"]
    assert 6 * typed(x**2 * px**2) == sum(
        typed.prod({"x": X, "p": P}[c] for c in word) for word in words
    )
    assert (
        (typed(px / x)(f) + I * hbar * (f.diff(x) / x - f / (2 * x**2))).expand().is_trivial_zero()
    )
    A = P**2 * typed(1 / (x - y)) * typed(py)
    assert typed(A.expression()) == A != typed(A.expression("normal"))
    typed._test_conformal_algebra()


def test_on_the_span_of_the_roots_the_centre_of_mass_is_left_out():
    Q, oracle = models.calogero("A2", g=G).quantum(HBAR), Quantum(roots_of("A2", G), HBAR)
    psi = x1**2 * x3**3
    along = lambda f: sum(oracle.d(i, f) for i in range(3))  # noqa: E731
    f = oracle.read(psi)
    assert oracle.read(Q.hamiltonian()(psi)) == oracle.H(f) + along(along(f)) / 6


def test_a_function_of_the_angles_is_understood():
    QS, (r, theta, phi) = models.free_particle(3).quantum().spherical(), var("r theta phi")
    Y = spherical_harmonic(2, 1, theta, phi) * exp(-r)
    assert agree(QS.hamiltonian()(Y), 6 * hbar**2 * QS(1)(Y))
    assert agree(QS(1)(r * cos(theta)), x3)


def test_orders_and_values_of_parameters(typed):
    Q = models.calogero("A3").quantum()
    H, K, D = Q.hamiltonian(), Q.boost(), Q.dilatation()
    assert [A.order() for A in (H * K - K * H, 4 * K * H - D**2 - Q.casimir(), Q(0))] == [1, 1, 0]
    assert (H * D).subs(g=2, hbar=1) == models.calogero("A3", g=2).quantum(
        1
    ).hamiltonian() * D.subs(hbar=1)
    assert H.subs(g=hbar - g) == H != H.subs(g=g + hbar)
    assert agree(typed.hamiltonian().subs(m=5, hbar=POINT[hbar])(x**3), typed.hamiltonian()(x**3))
    assert hash(Q(x1) * Q(1 / x1)) == hash(1) and ~K * K == 1


@pytest.mark.parametrize(
    "build",
    [
        lambda: models.ttw(2),
        models.near_horizon_kerr,
        models.charge_monopole,
        lambda: ConformalMechanics(px**2 / 2 + a / x**2, [x, y], [px, py], boost=x**2 / 2),
        lambda: ConformalMechanics((px**2 + py**2) / (2 * x**2 + 2 * y**2), [x, y], [px, py]),
        lambda: ConformalMechanics((px**2 + (py - a / y) ** 2) / 2, [x, y], [px, py]),
    ],
)
def test_other_kinetic_terms_are_refused(build):
    with pytest.raises(NotImplementedError, match="ordering problem"):
        build().quantum()


@pytest.mark.parametrize(
    "call, error, text",
    [
        (lambda Q: Q(1 / px), ValueError, "polynomial in the momenta"),
        (lambda Q: Q(sqrt(px**2 + 1)), ValueError, "polynomial in the momenta"),
        (lambda Q: Q.boost() * (x * px), TypeError, "depends on the ordering"),
        (lambda Q: Q.boost() == x * px, TypeError, "depends on the ordering"),
        (lambda Q: SR(Q.boost()), TypeError, "no symbolic expression"),
        (lambda Q: Q.classical()(Q.boost()), TypeError, "classical_limit"),
        (lambda Q: Q.boost() * Q.classical().boost(), TypeError, "no operator"),
        (lambda Q: Q.boost() + models.calogero("B2").quantum().boost(), TypeError, "two different"),
        (lambda Q: Q.boost()(px), ValueError, "must not depend on the momentum"),
        (lambda Q: Q.boost()("x"), TypeError, "not an expression"),
        (lambda Q: ~Q(px), ValueError, "has an inverse"),
        (lambda Q: Q(px) ** 10**6, TooLargeError, "limits.exponent"),
        (lambda Q: Q.spherical()(x), ValueError, "not angular"),
        (lambda Q: Q.spherical().energy(1), ValueError, "models.calogero"),
        (lambda Q: Q.spherical().multiplet(Q.boost()), ValueError, "not conserved"),
        (lambda Q: Q.boost().subs(x=1), ValueError, "only a parameter"),
        (lambda Q: Q.hamiltonian().to_sympy("a"), ValueError, "another name"),
        (lambda Q: Q.subs(hbar=0), ValueError, "must not be zero"),
        (lambda Q: Q.classical().quantum(hbar=x), ValueError, "must be a constant"),
        (lambda Q: Q.spherical().classical().coulomb(1).quantum(), NotImplementedError, "radial"),
    ],
)
def test_mistakes_are_named(typed, call, error, text):
    with pytest.raises(error, match=text):
        call(typed)


def test_printing_and_export(typed):
    Q = models.calogero("B2").quantum()
    A = (1 + I) * Q(Q.momenta()[0]) ** 2 * Q.reflection([0, 2])
    assert (str(A), latex(A)) == (
        "(I + 1)*p1^2*s[x2]",
        r"\left(i + 1\right) \, p_{1}^{2} s_{x_{2}}",
    )
    J = models.calogero("E8").quantum().spherical().minimal_generators(8)[2]
    assert str(J).startswith("<J8a: operator of order 8") and "order 8" in latex(J)
    X, Y, h = sympy.symbols("x y hbar")
    psi = sympy.Function("u")(X, Y)
    assert sympy.expand(typed(y * px**2).to_sympy("u") + h**2 * Y * psi.diff(X, 2)) == 0
    assert "Derivative[2, 0][psi][x, y]" in typed(y * px**2).to_mathematica()


def test_saving(typed):
    """The stored files have one object of each kind."""
    QS = models.calogero("A2", g=sqrt(2)).quantum(hbar=a).spherical()
    relations = models.free_particle(1).quantum().symmetry_algebra().relations()
    for value in (QS, typed.hamiltonian() * typed(px / y), typed.known_integrals(1), relations):
        assert loads(dumps(value)) == value and type(loads(dumps(value))) is type(value)
    assert len(dumps(models.calogero("E8").quantum().liouville_integrals()[-1])) < 1000
    Suite(QS).run(raise_on_failure=True)

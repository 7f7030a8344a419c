"""Equal systems that were typed differently give the same answers, whichever came first."""

from itertools import count

import pytest
from sage.all import QQ, SR, I, conjugate, dumps, loads, matrix, sin, sqrt

from sage_conformal import ConformalMechanics, RadialMechanics, limits, models
from sage_conformal._search.jets import bounds

x, y, px, py, w = SR.var("x y px py w")
HALF = QQ(1) / 2
KINETIC = (px**2 + py**2) / 2
_NUMBERS = count()


def plane(potential):
    return ConformalMechanics(KINETIC + potential, [x, y], [px, py])


def found(special):
    return list(map(special.values, special))


@pytest.fixture
def couplings():
    """Two symbols that no earlier system has."""
    number = next(_NUMBERS)
    return SR.var(f"a{number}_ b{number}_")


@pytest.fixture(params=["in order", "reversed"])
def both(request):
    """Builds systems in one order or the other, and returns them in the order given."""
    step = 1 if request.param == "in order" else -1
    return lambda *potentials: [plane(V) for V in potentials[::step]][::step]


def test_a_pole_of_the_spelling_excludes_no_special_case(both, couplings):
    a, b = couplings
    for M in both(a * (1 / x**2 + (b / a) / y**2), a / x**2 + b / y**2):
        special = M.special_parameters(HALF)
        assert special.is_complete
        assert sorted(map(str, found(special))) == [str({a: 0}), str({b: 0})]
        assert M.subs({a: 0}).hamiltonian() == KINETIC + b / y**2


def test_a_pole_that_sage_does_not_see_at_once_cancels_too(couplings):
    a, b = couplings
    hidden = (a + 1) ** 2 - a**2 - 2 * a - b
    M = plane(hidden * (1 / x**2 + sqrt(x**2 + y**2) / (hidden * y**3)))
    assert M.subs({b: 1}).hamiltonian() == KINETIC + sqrt(x**2 + y**2) / y**3


def test_a_true_pole_is_still_refused(couplings):
    a, b = couplings
    with pytest.raises(ValueError, match="the system is singular"):
        plane(a / x**2 + b / (a * y**2)).subs({a: 0})
    special = plane(1 / x**2 + b / (a * y**2)).special_parameters(HALF)
    assert found(special) == [{b: 0}] and special.is_complete


@pytest.mark.parametrize(
    ("spelled", "value"),
    [(conjugate, -I), (lambda g: abs(g) ** 2 / g, -I), (lambda g: g.real(), 0)],
)
def test_a_complex_value_goes_into_the_formula_that_was_typed(both, couplings, spelled, value):
    g, _ = couplings
    first, second = both(spelled(g) / x**2, g / x**2)
    assert first.hamiltonian().subs({g: I}) == KINETIC + value / x**2
    assert second.hamiltonian().subs({g: I}) == KINETIC + I / x**2
    with pytest.raises(ValueError, match="must be real"):
        first.hamiltonian().evaluate((1, 1), (0, 0), **{str(g): I})
    assert first != second and first.hamiltonian() - second.hamiltonian() == 0
    assert matrix(second, [[px]]).base_ring() is second and loads(dumps(first)) is first


def test_special_parameters_are_those_of_the_normal_form(both, couplings):
    a, _ = couplings
    for M in both((conjugate(a) - I) / x**2 + 1 / y**2, (a - I) / x**2 + 1 / y**2):
        assert found(M.special_parameters(HALF)) == [{a: I}]


def test_each_spelling_prints_by_itself(both, couplings):
    a, b = couplings
    factored = (a + b) * (1 / x**2 + 1 / y**2)
    spread = (a + b) / x**2 + (a + b) / y**2
    first, second = both(factored, spread)
    assert str(first.hamiltonian()) == str(KINETIC + factored)
    assert str(second.hamiltonian()) == str(KINETIC + spread)
    assert first == second and len({first, second}) == 1 and first.quantum() == second.quantum()


def test_spellings_of_one_system_work_together(both, couplings):
    a, b = couplings
    factored = (a + b) * (1 / x**2 + 1 / y**2)
    M, N = both(factored, factored.expand())
    F, G = M(px**2 / 2 + (a + b) / x**2), N(py**2 / 2 + (a + b) / y**2)
    assert F + G == M.hamiltonian() and G + F == N.hamiltonian() and F.bracket(G) == 0
    assert M.rank([F, G]) == 2 and M.is_integral(G) and G in M
    f, g = M.spherical().multiplet(F), N.spherical().multiplet(G)
    assert (f + g).conformal_integral() == M.hamiltonian()
    trapped = [P.spherical().oscillator(w).hamiltonian() for P in (M, N)]
    assert trapped[0] - trapped[1] == 0
    A, B = M.quantum()(F), N.quantum()(G)
    assert A + B == N.quantum().hamiltonian()
    f, g = M.quantum().spherical().multiplet(A), N.quantum().spherical().multiplet(B)
    assert (f + g).conformal_integral() == M.quantum().hamiltonian()


def test_a_parameter_that_cancels_belongs_to_its_own_system(both, couplings):
    a, b = couplings
    first, second = both(((a + b) ** 2 - b**2 - 2 * a * b) / x**2, a**2 / x**2)
    assert first.parameters() == (a, b) and second.parameters() == (a,)


def test_a_denominator_does_not_depend_on_an_earlier_spelling(both, couplings):
    a, _ = couplings
    root = sqrt(x**2 + y**2)
    first, second = both(a / (x + root) ** 2, a * (root - x) ** 2 / y**4)
    assert first(1 / (x + root)).denominator() == x + root
    assert second(1 / (x + root)).denominator() == y**2


def test_a_search_under_low_limits_is_not_remembered(couplings, monkeypatch):
    a, _ = couplings
    M = plane(a / x**2 + 1 / y**2)
    monkeypatch.setattr(bounds, "most_allowed", lambda usual: usual * (limits.memory > 10**9))
    with monkeypatch.context() as patch:
        patch.setattr(limits, "memory", 10**9)
        assert not M.known_integrals(2).is_complete
    assert M.known_integrals(2).is_complete


def test_operators_take_values_as_functions_do(couplings):
    g, _ = couplings
    Q = plane(abs(g) ** 2 / x**2).quantum()
    H = Q.hamiltonian().subs({g: I})
    assert H == H.parent().hamiltonian() == H.parent()(KINETIC + 1 / x**2)
    for doubled in (2 * Q.hamiltonian(), 2 * Q.classical().hamiltonian()):
        with pytest.raises(ValueError, match="must be real"):
            doubled.subs({g: I})


def test_a_radial_system_takes_values_as_the_others_do(couplings):
    a, b = couplings
    trap = w**2 * (x**2 + y**2) / 2
    O = RadialMechanics(KINETIC + a * (1 / x**2 + (b / a) / y**2) + trap, [x, y], [px, py])
    assert O.hamiltonian().subs({a: 0}) == KINETIC + b / y**2 + trap


def test_hbar_stands_for_its_new_value_in_the_other_values():
    hbar, x1 = SR.var("hbar x1")
    Q = models.calogero("B1").quantum()
    for H in (Q.subs(g=2 * hbar, hbar=1).hamiltonian(), Q.hamiltonian().subs(g=2 * hbar, hbar=1)):
        # The operator is -d^2/2 + 1/x^2.
        assert H(x1**2) == 0 and H(x1**3) == -2 * x1 and H.parent().parameters() == ()


def test_a_coordinate_that_gets_its_name_back_is_still_the_coordinate():
    Q = models.calogero("B1", g=SR.var("x1")).quantum()
    position, momentum = (Q(v).subs(x1=2) for v in Q.coordinates() + Q.momenta())
    assert momentum.commutator(position) == -I * Q.hbar()


@pytest.mark.parametrize(
    ("typed", "limit"),
    [
        (lambda h: sin(h * x) / h, x),
        (lambda h: px * ((h * x).exp() - 1) / sin(h), px * x),
        (lambda h: (sqrt(1 + h * x**2) - 1) / h, x**2 / 2),
        (lambda h: sin(sqrt(h) * x) / sqrt(h), x),
        (lambda h: h / (x + h) + 1 / (x - h), 1 / x),
    ],
)
def test_a_pole_in_hbar_that_cancels_leaves_the_classical_limit(typed, limit):
    Q = plane(0).quantum()
    assert Q(typed(Q.hbar())).classical_limit() == limit


def test_a_true_pole_in_hbar_has_no_classical_limit():
    Q = plane(0).quantum()
    for typed in (sin(Q.hbar() * x) / Q.hbar() ** 2, x / sqrt(Q.hbar())):
        with pytest.raises(ValueError, match="pole at hbar = 0"):
            Q(typed).classical_limit()
    with pytest.raises(ValueError, match="cannot find the limit"):
        Q((-(x**2) / Q.hbar()).exp()).classical_limit()
    with pytest.raises(ValueError, match="cannot find the limit"):  # the root jumps there
        Q(sqrt(x - I * Q.hbar())).classical_limit()

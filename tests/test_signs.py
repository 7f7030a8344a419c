"""Positive parameters and coordinates, and assumptions that come after a system is built."""

import numpy
import pytest
import sympy
from sage.all import (
    QQ,
    SR,
    I,
    Manifold,
    assume,
    cos,
    dumps,
    exp,
    forget,
    latex,
    loads,
    matrix,
    pi,
    sqrt,
)

from sage_conformal import ConformalMechanics, RadialMechanics, models, survey
from sage_conformal._numerics.angular_view import angular_view

x, y, px, py, q, p, m, w, k, g, h = SR.var("x y px py q p m w k g h")
KINETIC = (px**2 + py**2) / 2
THIRD = QQ(1) / 3


def plane(potential):
    return ConformalMechanics(KINETIC + potential, [x, y], [px, py])


def line():
    return ConformalMechanics(p**2 / 2, [q], [p])


def is_positive(system, symbol):
    return (system(symbol) ** 2).sqrt() == system(symbol)


@pytest.fixture(autouse=True)
def no_assumptions():
    yield
    forget()


@pytest.mark.parametrize("hbar", [None, h, 2 * h])
def test_hbar_is_positive(hbar):
    Q = line().quantum(hbar)
    A = Q((q + I * p) / sqrt(2 * Q.hbar()))
    assert A.commutator(A.adjoint()) == 1 and loads(dumps(A)) == A


def test_a_new_symbol_for_hbar_is_positive_too():
    Q = line().quantum().subs(hbar=h)
    assert Q is line().quantum(h) and Q(sqrt(h**2)) == h


def test_a_negative_hbar_is_refused_under_a_root_alone():
    Q = line().quantum()
    assert Q(p).commutator(q).subs(hbar=-1) == I
    with pytest.raises(ValueError, match="hbar was taken to be positive"):
        Q(q * sqrt(Q.hbar())).subs(hbar=-1)


def test_a_symbol_for_hbar_is_positive_whenever_it_enters_the_hamiltonian():
    Q = plane(h / x**2).quantum(h)
    assert Q is plane(g / x**2).quantum(h).subs(g=h) is plane(SR.var("hbar") / x**2).quantum(h)
    assert Q(sqrt(h) * px).adjoint() == Q(sqrt(h) * px)
    assert Q.subs(h=-1) is plane(-1 / x**2).quantum(-1)


def test_a_multiple_of_hbar_goes_into_the_hamiltonian_once():
    hbar = SR.var("hbar")
    Q = loads(dumps(plane(hbar / x**2).quantum(2 * hbar)))
    assert Q.hamiltonian()(SR(1)) == 2 * hbar / x**2


def test_a_negative_hbar_goes_into_a_formula_before_its_roots_are_taken():
    Q, hbar = line().quantum(-1), SR.var("hbar")
    assert Q(sqrt(hbar * q)) == Q(sqrt(-q)) and Q(abs(hbar)) == 1


def test_the_oscillators_amplitudes_are_conjugate():
    SR.var("m w", domain="positive")
    A = line()(sqrt(m * w / 2) * (q + I * p / (m * w)))
    assert A.bracket(A.conjugate()) == I
    forget()
    assert A.bracket(A.conjugate()) == I and (A * A.conjugate()).imag() == 0


def test_the_same_holds_for_sympy():
    mass, omega = sympy.symbols("m w", positive=True)
    position, momentum = sympy.symbols("q p")
    typed = sympy.sqrt(mass * omega / 2) * (position + sympy.I * momentum / (mass * omega))
    A = line()(typed)
    assert A.bracket(A.conjugate()) == I and A == typed
    assert is_positive((line().hamiltonian() * sympy.sqrt(mass)).parent(), m)
    assert is_positive(ConformalMechanics(A.parent()(m * p**2), [q], [p]), m)
    B = line().quantum(1)(typed)
    assert B.commutator(B.adjoint()) == 1


@pytest.mark.parametrize(
    ("relation", "is_declared"),
    [
        (k > 0, True),
        (0 < k, True),
        (k > pi, True),
        (k >= 0, True),
        (1 - 2 * k < 0, True),
        (k > -1, False),
        (k < 0, False),
        (k**2 > 1, False),
        (k > m, False),
    ],
    ids=str,
)
def test_any_lower_bound_that_is_not_negative_declares_a_sign(relation, is_declared):
    assume(relation)
    assert is_positive(plane(k / x**2), k) == is_declared


BUILDERS = {
    "typed": lambda c: ConformalMechanics(c / x**2 + KINETIC, [x, y], [px, py]),
    "radial": lambda c: plane(0).spherical().oscillator(c),
    "typed radial": lambda c: RadialMechanics(c * (x**2 + y**2) + KINETIC, [x, y], [px, py]),
    "substituted": lambda c: plane(g / x**2).subs(g=c),
    "Calogero": lambda c: models.calogero("B2", g=c),
    "TTW": lambda c: models.ttw(2, alpha=c, beta=0),
    "trapped": lambda c: models.smorodinsky_winternitz([c, 1], omega=1),
    "Neumann": lambda c: models.neumann([0, 1, c]),
}


@pytest.mark.parametrize("build", BUILDERS.values(), ids=BUILDERS)
def test_a_sign_is_part_of_the_system_and_of_its_stored_form(build):
    real, from_sympy = build(k), build(sympy.Symbol("k", positive=True))
    saved = [dumps(real), dumps(from_sympy)]
    assume(k > 0)
    positive = build(k)
    assert positive is from_sympy and positive != real and "for k > 0" in str(positive)
    for _ in range(2):
        assert is_positive(positive, k) and not is_positive(real, k)
        assert list(map(loads, saved)) == [real, positive]
        forget()
    assert build(k) is real and real.hamiltonian() == positive.hamiltonian()


def test_a_default_coupling_follows_its_declaration_and_a_catalog_coordinate_does_not():
    x1, before = SR.var("x1"), dumps(models.gaffet())
    assume(g > 0, x1 > 0)
    M = models.calogero("B2", g=g)
    assert is_positive(models.calogero("A2"), g) and not is_positive(M, x1)
    assert models.gaffet() is loads(before)
    assert models.calogero("B1").radius().evaluate([-2], [1], g=1) == 2


def test_a_value_keeps_the_signs_that_the_system_has():
    M = models.ttw(2)
    assume(SR.var("alpha") > 0)
    assert not is_positive(M.subs(beta=1), SR.var("alpha"))


def test_a_positive_coordinate_has_a_half_line():
    assume(x > 0)
    M = plane(1 / sqrt(x * y**3))
    forget()
    assert M(abs(x)) == x and M(abs(y)) != y and M(sqrt(x * y)) == sqrt(x) * sqrt(y)
    assert M(sqrt(x**2 + 2 * x + 1)) == x + 1 and M(abs(exp(x) - 1)) == exp(x) - 1
    assert M(abs(x - 1)) != x - 1 and M.hamiltonian().diff(x).coefficient(px, 0) != 0
    assert M.hamiltonian().variables() == (x, y, px, py) and loads(dumps(M)) is M
    for refused in (
        lambda: M.hamiltonian().evaluate((-1, 1), (0, 0)),
        lambda: M.hamiltonian().numerical()((-1.0, 1.0), (0.0, 0.0)),
        lambda: M.hamiltonian().subs(x=-pi),
    ):
        with pytest.raises(ValueError, match="x must be positive"):
            refused()


def test_motion_and_pictures_keep_to_the_declared_signs():
    assume(x > 0, g > 0)
    M = plane(g / (x**2 + y**2))
    assert M.trajectory((1, 1), (-2, 0), duration=0.2, g=1).coordinates.min() > 0
    for start, duration, coupling, message in (
        (1, 2, 1, "leaves the region x > 0"),
        (-1, 0.2, 1, "x must be positive"),
        (1, 0.2, -1, "g must be positive"),
    ):
        with pytest.raises(ValueError, match=message):
            M.trajectory((start, 1), (-2, 0), duration=duration, g=coupling)
    with pytest.raises(ValueError, match="g must be positive"):
        M.spherical().plot_potential(g=-1)
    with pytest.raises(ValueError, match=r"at time 1\.5708 the motion leaves"):  # x = cos(t)
        plane(0).spherical().oscillator(1).trajectory((1, 1), (0, 0), duration=6.3, samples=2)
    left_and_right = numpy.array([[-1.0, 1.0], [0.0, 0.0]])
    drawn = angular_view(M._scope, {"g": 1}).potential(left_and_right)
    assert numpy.isnan(drawn[0]) and drawn[1] == 2 and M.spherical().plot_potential(g=1)


def test_the_range_of_a_chart_does_not_keep_an_angle_from_turning():
    r, phi = Manifold(2, "E").chart("r_:(0,+oo) phi_:(0,2*pi)")[:]
    M = ConformalMechanics(p**2 / 2 + (q**2 / 2 + cos(phi)) / r**2, [r, phi], [p, q])
    motion = M.trajectory((1, 0.3), (0, -1))
    assert motion.coordinates[1].min() < 0 and numpy.ptp(motion.values(M.hamiltonian())) < 1e-8
    assert M(cos(phi)).evaluate((1, -pi), (0, 0)) == -1
    with pytest.raises(ValueError, match="phi_ must be positive"):
        M(abs(phi)).evaluate((1, -1), (0, 0))


def test_a_search_on_a_quadrant():
    X, Y, a = sympy.symbols("x y a", positive=True)
    M = ConformalMechanics(KINETIC._sympy_() + a / X**2 + 1 / Y**2, [X, Y], [px, py])
    found = M.find_integrals(1)
    assert len(found) == 2 and found.is_complete and found.certificate.verify(found)
    assert loads(dumps(found)) == found and M.spherical().symmetry_algebra().is_closed()
    Q = M.quantum(1)
    assert Q.is_integral(px**2 / 2 + SR.var("a") / x**2)
    assert Q.hamiltonian()(x**2) == -1 + SR.var("a") + x**2 / y**2
    assert M.quantum().hamiltonian()(x**2) == plane(a / X**2 + 1 / y**2).quantum().hamiltonian()(
        x**2
    )


def test_a_momentum_keeps_both_signs():
    assume(p > 0)
    M = line()
    assert not is_positive(M, p) and M.hamiltonian().evaluate([1], [-2]) == 2


def test_a_value_that_breaks_a_declaration_is_refused():
    assume(m > 0, w > 0)
    M = plane(m / x**2)
    F = M(sqrt(m * y))
    for value in (-1, 1 - exp(1), -w, I):
        for subject in (M, F, M.quantum(), M.quantum()(F)):
            with pytest.raises(ValueError, match="m must be positive"):
                subject.subs(m=value)
    assert F.subs(m=0) == 0 and M.hamiltonian().subs(m=k) == KINETIC + k / x**2
    with pytest.raises(ValueError, match="declare the symbols in that value positive"):
        F.subs(m=k)
    assume(k > 0)
    assert F.subs(m=k) == sqrt(k * y)


@pytest.mark.parametrize("relation", [x > 0, x < 0, k > 0], ids=str)
def test_a_later_assumption_changes_no_system_and_no_formula(relation):
    M = plane(g * sqrt(k**2) / (y * abs(x)) + 1 / (x**2 * y**4) ** THIRD)
    functions = [M.hamiltonian(), M(abs(x * k)), M.casimir(), M((x**2) ** THIRD + abs(k))]
    point = {"x": -8, "y": 1, "px": 0, "py": 0, "k": -2}
    saved, expected = dumps(M), SR(2) / 8 + SR(1) / 4
    assume(relation)
    assert loads(saved) is M and loads(dumps(M)) is M
    assert M.subs(g=1).hamiltonian().evaluate(**point) == expected
    for F in functions:
        assert M(F.expression()) == F and loads(dumps(F)) == F and latex(F)
        assert F.to_sympy().subs({**point, "g": 1}) == F.evaluate(**point, g=1)._sympy_()
    assert str(functions[1]) != str(M(x * k)) and str(functions[1]) != str(M(-x * k))


def test_a_held_root_is_an_expression_like_any_other():
    F = plane(0)(abs(x))
    assume(x > 0)
    root = F.expression()
    assert str(root) == "sqrt(x^2)" and latex(root) == r"\sqrt{x^{2}}"
    assert root._sympy_().subs("x", -3) == 3
    assert root.subs(x=-3) == 3 and root.diff(x).subs(x=-3) == -1 and float(root(x=-0.5)) == 0.5


def test_what_prints_alike_is_equal_across_a_declaration():
    M, Q = line(), line().quantum()
    before, trap, operator = M(m * q), M.spherical().oscillator(m), Q(m * q)
    assume(m > 0)
    after = M(m * q)
    assert before == after and hash(before) == hash(after) and before - after == 0
    assert after.bracket(before) == 0 and M.rank([before, after]) == 1
    assert M.express(after**2, [before]) == M.express(before**2, [before])
    assert trap.is_integral(p**2 + after**2) and matrix([before, after])[0, 0] == after
    assert trap.hamiltonian() - after**2 / 2 == p**2 / 2
    assert operator == Q(m * q) and (operator * Q(sqrt(m)))(q) == m * sqrt(m) * q**2


@pytest.mark.parametrize("name", ["A2", "B3"])
def test_a_calogero_model_knows_that_its_casimir_is_positive(name):
    M = models.calogero(name)
    s = M.casimir().sqrt()
    assert 1 / (s + s.conjugate()) == 1 / (2 * s) and "cannot" not in repr(1 / (s + s.conjugate()))
    assert abs(M.hamiltonian()) == M.hamiltonian()


def test_it_knows_that_of_the_written_casimir_too():
    M = models.calogero("A2")
    for s in (M.casimir().expand().sqrt(), M(M.casimir().expression()).sqrt()):
        assert (s + s.conjugate()) / (s + s.conjugate()) == 1 and s.imag() == 0
    complex_root = models.calogero("A2", g=I).casimir().sqrt()
    assert complex_root.conjugate() != complex_root


def test_printing_reports_a_refusal_and_does_not_raise_it():
    M = models.calogero("A2")
    s = M.liouville_integrals()[1].sqrt()
    F = 1 / (s + s.conjugate())
    assert "cannot be written out" in repr(F) and "cannot be written out" in latex(F)


@pytest.mark.parametrize(
    ("potential", "values"),
    [(abs, (4, 4)), (lambda r: r.real(), (4, 0)), (lambda r: sqrt(r**2), (4, 4 * I))],
)
def test_the_radius_of_an_indefinite_metric_may_be_imaginary(potential, values):
    S = ConformalMechanics((px**2 - py**2) / 2, [x, y], [px, py]).spherical()
    R = S.radial_potential(potential)
    assert tuple(R.hamiltonian().evaluate(point, (0, 0)) for point in ((5, 3), (3, 5))) == values
    assert R.potential()(4 * I) == values[1] and loads(dumps(R)) is R


@pytest.mark.parametrize("coupling", [-exp(1), 1 - exp(1), -(k**2), -sqrt(2)], ids=str)
@pytest.mark.parametrize("hbar", [1, None])
def test_a_coupling_that_is_seen_negative_has_no_states(coupling, hbar):
    with pytest.raises(ValueError, match="not negative"):
        models.calogero("A2", g=coupling).quantum(hbar).spherical().eigenfunctions(0)


def test_levels_with_a_positive_coupling():
    QS = models.calogero("B2", g=sympy.Symbol("k", positive=True)).quantum(h).spherical()
    (state,) = QS.eigenfunctions(4)
    assert QS.energy(4) == (4 * k + 4 * h) ** 2
    assert (QS.hamiltonian()(state) / state).simplify_full() == QS.energy(4).expand()


def by_sign():
    return models.free_particle(2) if bool(k > 0) else models.conformal_particle()


def has_positive_coupling(system):
    return is_positive(system, system.parameters()[0])


@pytest.mark.long
def test_a_survey_tells_declarations_apart(tmp_path):
    def count():
        table = survey("find_integrals", [by_sign], spin=QQ(1) / 2, directory=tmp_path)
        return len(table.column("orders")[0])

    assert count() == 0
    assume(k > 0)
    assert count() == 2


@pytest.mark.long
def test_a_survey_tells_sympys_declarations_apart(tmp_path):
    cases = [("A2", {"g": sympy.Symbol("k", positive=sign)}) for sign in (None, True)]
    assert survey(has_positive_coupling, cases, directory=tmp_path).column() == [False, True]

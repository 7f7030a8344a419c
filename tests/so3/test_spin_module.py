"""Spin modules: the action of Sage's Lie algebra, and the paper's matrices."""

import pytest
from oracle import projections, same
from sage.all import (
    QQ,
    ZZ,
    QQbar,
    binomial,
    diagonal_matrix,
    dumps,
    lie_algebras,
    loads,
    matrix,
    prod,
    sqrt,
)
from sage.all import TestSuite as Suite

from sage_conformal import SpinModule

SPINS = [QQ(d) / 2 for d in range(7)]
ALGEBRA = lie_algebras.so(QQ, ZZ(3))
E, F = ALGEBRA.e(1), ALGEBRA.f(1)
H = E.bracket(F)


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


@pytest.mark.parametrize("s", [0, "1/2", 2])
def test_sage_test_suite(s):
    Suite(SpinModule(s)).run(raise_on_failure=True)


@pytest.mark.parametrize("d", [0, 3, 8])
def test_it_is_the_quotient_of_sages_verma_module(d):
    module = SpinModule(QQ(d) / 2)
    verma = module.verma_module()
    assert module.lie_algebra() is verma.lie_algebra() is ALGEBRA
    lifts, pbw = [verma.highest_weight_vector()], verma.pbw_basis()
    for j in range(1, d + 2):
        lifts.append(pbw(F) * lifts[-1] / j)
    images = [*reversed(list(module.basis())), module.zero()]

    def projected(vector):
        pairs = zip(lifts, images, strict=True)
        return sum(vector[v.leading_support()] / v.leading_coefficient() * w for v, w in pairs)

    for lift, vector in zip(lifts, images[:-1], strict=False):
        for x in (E, H, F, E - 3 * F + H / ZZ(2)):
            assert x * vector == projected(pbw(x) * lift) == module(pbw(x) * lift)


@pytest.mark.parametrize("s", [QQ(1) / 2, 2, 500])
def test_the_ladders_in_the_documented_basis(s):
    module = SpinModule(s)
    for m in {-s, 1 - s, s - 1, s}:
        state = module.basis()[m]
        assert H * state == 2 * m * state
        for x, step in ((E, 1), (F, -1)):
            square = (s - step * m) * (s + step * m + 1)
            assert bool(x * state) == bool(square)
            if square:
                ((index, c),) = x * state
                assert index == m + step and c > 0
                assert c**2 * binomial(2 * s, s + index) == square * binomial(2 * s, s + m)


@pytest.mark.parametrize("lift", [ALGEBRA.pbw_basis(), lambda x: x.lift()], ids=["PBW", "product"])
def test_the_casimir_of_the_enveloping_algebra(lift):
    e, f, h = map(lift, (E, F, H))
    for s in SPINS:
        assert SpinModule(s).representation_matrix((e * f + f * e) / 2 + h * h / 4) == s * (s + 1)


def test_the_algebra_acts_from_the_left_only():
    module = SpinModule(1)
    with pytest.raises(TypeError):
        module.highest_weight_vector() * F
    with pytest.raises(TypeError, match="not an element of lie_algebra"):
        module.representation_matrix(2)


def test_one_module_for_each_spin():
    module = SpinModule(QQ(3) / 2)
    assert SpinModule(1.5) is SpinModule(spin="3/2") is loads(dumps(module)) is module


def test_states_and_coefficients_are_read_exactly():
    module = SpinModule("1/2")
    up = module.highest_weight_vector()
    assert up[0.5] == up["1/2"] == up.coefficient(0.5) == 1
    assert module.monomial(0.5) == up and loads(dumps(0.25 * up)) == up / ZZ(4)


@pytest.mark.parametrize(
    "attempt, message",
    [
        (lambda V: V.monomial(5), "out of range"),
        (lambda V: V.term(1, sqrt(2)), "a coefficient"),
        (lambda V: V(SpinModule(5).verma_module().highest_weight_vector()), "not a vector of"),
        (lambda V: V.tensor([V, V]), "each factor"),
        (lambda V: V.tensor(V).monomial((1,)), "each factor"),
        (lambda V: V.tensor(V).decomposition()[0](V.an_element()), "not a vector of"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises((TypeError, ValueError), match=message):
        attempt(SpinModule(1))

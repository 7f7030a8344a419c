"""Input whose factors do not commute keeps its order, or is refused."""

import pytest
import sympy
from sage.all import QQ, SR, FreeAlgebra, I, cos, sin
from sympy.physics import quantum

from sage_conformal import ConformalMechanics, models

q, p, y, py = sympy.symbols("q p y py", commutative=False)
hbar, g = SR.var("hbar g")


@pytest.fixture(scope="module")
def Q():
    return ConformalMechanics((p**2 + py**2) / 2 + g._sympy_() / q**2, [q, y], [p, py]).quantum()


def by_hand(factors, psi):
    """Apply them from the right, with Sage's own derivative."""
    for factor in reversed(factors):
        psi = -I * hbar * psi.diff(SR.var("q")) if factor == p else SR(str(factor)) * psi
    return psi


@pytest.mark.parametrize(
    "factors",
    [(p, q), (q, p, p, q), (p, 1 / q, p), (sympy.sin(q), p, q**2, p), (p, 1 / (q**2 + y**2), p)],
    ids=str,
)
def test_a_product_keeps_its_order(Q, factors):
    psi = SR.var("q") ** 5
    assert (Q(sympy.Mul(*factors))(psi) - by_hand(factors, psi)).simplify_full() == 0


def test_sums_powers_and_arithmetic_keep_it_too(Q):
    position, momentum = Q(q), Q(p)
    assert Q(p * q - q * p) == -I * hbar == Q(quantum.Commutator(p, q))
    assert Q(q * p**2 * q) == position**2 * momentum**2 - 2 * I * hbar * position * momentum
    assert Q((q**2 + p) ** 3) == (position**2 + momentum) ** 3
    assert (p * q - q * p) * momentum == -I * hbar * momentum
    assert position + 3 * p * q == position + 3 * momentum * position
    assert Q(p * q + sympy.I * quantum.hbar) == position * momentum


def test_adjoints_and_unknown_functions_keep_it(Q):
    lowering, V = q + sympy.I * p, sympy.Function("V")
    assert Q(quantum.Dagger(lowering) * lowering) == Q(q**2 + p**2) - hbar
    assert Q(p * V(q) - V(q) * p) == -I * hbar * Q(V(q)).expression().diff(SR.var("q"))


def test_sympys_operators_are_read_by_their_names(Q):
    position, momentum = quantum.Operator("q"), quantum.HermitianOperator("p")
    assert Q(momentum * position - position * momentum) == -I * hbar
    assert Q(quantum.AntiCommutator(position, momentum)) == 2 * Q(SR.var("q") * SR.var("p"))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (sympy.Symbol("A", commutative=False) * q, "A does not commute"),
        (quantum.Operator("X") * quantum.Operator("Px"), "does not commute"),
        (p * sympy.Symbol("q"), "its place is lost"),
        (sympy.exp(q * p), "no differential operator"),
        (1 / (p + q), "no differential operator"),
    ],
    ids=str,
)
def test_what_has_no_order_here_is_refused(Q, typed, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Q(typed)


def test_a_function_is_refused_where_the_order_would_matter(Q):
    M, (a, b) = Q.classical(), sympy.symbols("a b", commutative=False)
    assert M(q * py - y * p) == M(q) * M(py) - M(y) * M(p)
    free, other = FreeAlgebra(QQ, 2, "q, p").gens()
    for refused in (
        lambda: M(p * q - q * p),
        lambda: M(a * b),
        lambda: M.subs(g=a * b - b * a),
        lambda: ConformalMechanics(p * q**2 * p, [q], [p]),
        lambda: Q(other * free - free * other),
    ):
        with pytest.raises(TypeError, match="would lose the order"):
            refused()


def test_nothing_is_ordered_in_other_momenta_than_those_typed():
    Q = models.free_particle(3).quantum()
    QS, (theta, phi, p_theta, p_phi, p_r) = Q.spherical(), SR.var("theta phi p_theta p_phi p_r")
    polynomial = QS.classical().hamiltonian().polynomial()
    for typed in (p_phi**2, p_theta**2 + p_phi**2 / sin(theta) ** 2, p_r**2, polynomial):
        with pytest.raises(ValueError, match="multiply operators"):
            Q(typed)
    for implicit in (Q.hamiltonian().__add__, Q.hamiltonian().__eq__):
        with pytest.raises(TypeError, match="multiply operators"):
            implicit(p_phi**2)
    radius, radial = sympy.symbols("r p_r", commutative=False)
    assert Q(radial * radius - radius * radial) == -I * hbar
    square, state = QS(p_phi) * QS(p_phi), sin(theta) * cos(phi)
    assert square(SR(1)) == 0 and QS.classical()(square(state)) == hbar**2 * state

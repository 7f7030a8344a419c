"""Searches in random systems, against a plain ansatz or an integral that was planted."""

import precise
import pytest
from plain_ansatz import RING, bracket, count_integrals, fractions, polynomials, rank, read
from precise import C
from sage.all import QQ, SR, cos, prod, sin
from systems import a, f, flat, pf, pt, px, py, sphere, t, x, y

from sage_conformal import ConformalMechanics

#: The degree of the polynomial potentials.
DEGREE = 4


def nonzero(random):
    return random.choice([-3, -2, -1, 1, 2, 3])


def polynomial_potential(random):
    """Return one that separates in some coordinates, or has no reason to."""
    m, n, c, d = (nonzero(random) for _ in range(4))
    u, v = m * x + n * y, n * x - m * y + random.choice([0, 1])
    return random.choice(
        [
            c * u ** random.randint(1, DEGREE) + d * v ** random.randint(1, DEGREE),
            c * u ** random.randint(1, DEGREE),
            c * (u**2 + v**2) ** random.randint(1, 2),
            c * (u**2 + random.choice([4, 9]) * v**2),
            c * (2 * u**3 + u * v**2) + d * (4 * u**2 + v**2),
            c * u**2 * v + d * x**3,
        ]
    )


def count_polynomials(potential, order):
    """Up to order 3, each coefficient is a polynomial of at most this degree."""
    return count_integrals(read(px**2 + py**2 + potential), polynomials(order, DEGREE + order))


def assert_basis(found, hamiltonian, count):
    functions = [read(F.expression()) for F in found]
    assert not any(bracket(read(hamiltonian), F) for F in functions), hamiltonian
    assert len(functions) == rank(functions) == count == found.upper_bound, hamiltonian
    assert found.is_complete, hamiltonian


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_polynomial_potential(order, random):
    V = polynomial_potential(random)
    assert_basis(flat(V).find_integrals(order), px**2 + py**2 + V, count_polynomials(V, order))


@pytest.mark.parametrize("spin, order", [(0, 2), (QQ(1) / 2, 3), (1, 2), (QQ(3) / 2, 3)], ids=str)
def test_walls_in_the_plane(spin, order, random):
    """With the metric of A2, three equal couplings on its walls have a cubic integral."""
    kinetic, lines = random.choice(
        [(px**2 + py**2, [x, y, x - y, x + y]), (px**2 + px * py + py**2, [x, y, x - y])]
    )
    walls, coupling = random.sample(lines, random.randint(1, 3)), nonzero(random)
    H = kinetic / 2 + sum(random.choice([coupling, coupling, 1]) / wall**2 for wall in walls)
    ansatz = fractions(order, spin, RING(read(prod(walls) ** 2)))
    found = ConformalMechanics(H, [x, y], [px, py]).find_integrals(spin, order)
    assert_basis(found, H, count_integrals(read(H), ansatz))


def test_a_planted_integral_on_the_sphere(random):
    polar = nonzero(random) * random.choice([cos(t), 1 / cos(t) ** 2, sin(t) ** 2, a * cos(t) ** 3])
    azimuthal = nonzero(random) * random.choice([cos(f), a / sin(f) ** 2, 1 / (2 + sin(2 * f))])
    potential = polar + azimuthal / sin(t) ** 2
    found = sphere(potential).find_integrals(2)
    H, planted, *functions = map(
        precise.compiled,
        [
            pt**2 + pf**2 / sin(t) ** 2 + potential,
            pf**2 + azimuthal,
            *(F.expression() for F in found),
        ],
    )
    table, value = dict.fromkeys([("pt", "t"), ("pf", "f")], lambda _: 1), C(random.uniform(1, 2))
    points = [
        {"a": value} | {name: C(random.uniform(0.2, 1.2)) for pair in table for name in pair}
        for _ in range(len(found) + 2)
    ]
    assert all(precise.is_close(precise.bracket(H, F, table)(points[0]), 0) for F in functions)
    rows = [list(map(F, points)) for F in [*functions, planted]]
    assert precise.rank(rows[:-1]) == precise.rank(rows) == len(found), potential


@pytest.mark.parametrize("order", [1, 2])
def test_special_parameters(order, random):
    """A value is special exactly if the plain ansatz has more integrals there than in general."""
    planted, change = random.randint(-1, 1), random.choice([x**3, x * y, x**2 * y, y**2, x])
    V = polynomial_potential(random) + (a - planted) * change
    special = flat(V).special_parameters(order)
    listed = {root for prime in special for root, _ in SR(prime.gen(0)).roots(ring=QQ)}
    generic = count_polynomials(V.subs(a=QQ(1009) / 17), order)
    for value in listed | {-1, 0, 1}:
        assert (count_polynomials(V.subs(a=value), order) > generic) == (value in listed), (
            V,
            value,
        )
    assert special.is_complete, V

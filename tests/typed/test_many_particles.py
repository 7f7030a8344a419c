"""Typed systems with many walls, which defer as those of the catalog do."""

from itertools import combinations

import numpy
import pytest
from audit import is_conserved
from marks import long
from sage.all import QQ, SR, I, dumps, loads, matrix, sin

from sage_conformal import ConformalMechanics, SphericalMechanics, models

g, m = SR.var("g m")


def particles(number, wall=lambda difference: difference):
    """Return x, p, and the Hamiltonian and cubic integral of Calogero or Sutherland."""
    x, p = ([SR.symbol(f"{letter}{i + 1}") for i in range(number)] for letter in "xp")
    V = {(i, j): g**2 / wall(x[i] - x[j]) ** 2 for i, j in combinations(range(number), 2)}
    cubic = sum(a**3 for a in p) + 3 * sum((p[i] + p[j]) * term for (i, j), term in V.items())
    return x, p, sum(a**2 for a in p) / 2 + sum(V.values()), cubic


def lax_traces(M, powers):
    x, p = M.coordinates(), M.momenta()
    L = matrix(M, len(x), lambda i, j: M(p[i] if i == j else I * g / (x[i] - x[j])))
    return [(L**k).trace() for k in powers]


def test_the_cubic_integral_needs_equal_masses_and_couplings():
    x, p, H, cubic = particles(12)
    assert ConformalMechanics(H, x, p).is_integral(cubic)
    for change in ((1 / m - 1) * p[4] ** 2 / 2, m / (x[2] - x[9]) ** 2):
        M = ConformalMechanics(H + change, x, p)
        assert not M.is_integral(cubic) and M.is_integral(sum(p))


def test_skew_coordinates():
    """A linear canonical map, with an irrational entry, keeps the integral."""
    x, p, H, cubic = particles(5)
    A = matrix(SR, 5, lambda i, j: (i == j) + (j == i + 1) * (i + 2) + (j == i + 3) * SR(2).sqrt())
    images = [*(A * matrix(x).T).list(), *(A.inverse().T * matrix(p).T).list()]
    rules = dict(zip([*x, *p], images, strict=True))
    M = ConformalMechanics(H.subs(rules), x, p)
    assert M.is_integral(cubic.subs(rules)) and not M.is_integral(cubic)


def test_particles_on_a_circle():
    x, p, H, cubic = particles(5, sin)
    S = SphericalMechanics(2 * H, x, p)
    assert S.is_integral(cubic) and not S.is_integral(cubic + g**2 * p[0])


def test_the_integrals_of_many_particles_are_never_expanded():
    """The catalog has the same values from the motion, for a centre of mass at rest."""
    x, p, H, cubic = particles(9)
    M, A8 = ConformalMechanics(H, x, p), models.calogero("A8")
    S, point = M.spherical(), ((1, 2, 4, 8, -3, -5, 11, 7, -25), (3, -1, 2, 0, 5, -7, 1, 1, -4))
    f = S.multiplet(cubic)
    h = A8.spherical().multiplet(A8.liouville_integral(sum(a**3 for a in A8.momenta())))
    for build, order in (
        (lambda f: f.sum_of_squares(), 6),
        (lambda f: f.bilinear_integral(QQ(1) / 2), 6),
        (lambda f: f.couple(f, 3).linear_integral(), 6),
    ):
        J = build(f)
        assert J.order() == order and S.is_integral(J) and is_conserved(J)
        assert bool(J.evaluate(*point, g=2) == build(h).evaluate(*point, g=2))
        assert bool(loads(dumps(J)).evaluate(*point, g=2) == J.subs(g=2).evaluate(*point))
        assert J._observable.expansion is None


@pytest.mark.parametrize("number", [4, 7])
def test_rotated_coefficients_defer(number):
    x, p, H, cubic = particles(number)
    f, projection = ConformalMechanics(H, x, p).spherical().multiplet(cubic), QQ(3) / 2
    point = [2**i for i in range(number)], range(number)
    up, down, J = (
        F.numerical(g=1)(*point)
        for F in (f.rotated(projection), f.rotated(-projection), f.bilinear_integral(projection))
    )
    casimir = f[projection].parent().hamiltonian().numerical(g=1)(*point)
    assert abs(up * down) * casimir**1.5 == pytest.approx(abs(J))


def test_an_expanded_integral_of_order_six():
    x, p, H, cubic = particles(4)
    S = ConformalMechanics(H, x, p).spherical()
    J = S.multiplet(cubic).sum_of_squares()
    expanded, point = loads(dumps(J.expand())), ((1, 2, 4, 8), (3, -1, 2, 5))
    assert S.hamiltonian().expand().bracket(expanded) == 0
    assert expanded.evaluate(*point, g=3) == J.evaluate(*point, g=3) != 0


@pytest.mark.parametrize("number", [4, 5])
def test_independent_integrals_from_lax_traces(number):
    x, p, H, _ = particles(number)
    M = ConformalMechanics(H, x, p)
    found = M.spherical().independent_integrals(lax_traces(M, range(1, number + 1)))
    assert len(found) == 2 * number - 3 and found.is_complete and found.certificate.verify(found)


def test_the_flow_of_i_is_that_of_h_in_another_time():
    """Both move the direction of x along one curve, on which all integrals of I are constant."""
    x, p, H, cubic = particles(5)
    M = ConformalMechanics(H, x, p)
    S, start = M.spherical(), ((-2, -1, 0.5, 1, 3), (1, 0, -1, 0.5, 0))
    path = M.trajectory(*start, duration=0.5, samples=2, g=1)
    r, p_r = path.values(M.radius()), path.values(M.radial_momentum())
    frequency = path.values(S.hamiltonian())[0] ** 0.5
    duration = numpy.diff(numpy.arctan(r * p_r / frequency))[0] / (2 * frequency)
    angular = S.trajectory(*start, duration=duration, samples=2, g=1)
    assert angular.coordinates[:, 1] / r[0] == pytest.approx(path.coordinates[:, 1] / r[1])
    assert numpy.allclose(*angular.values(S.multiplet(cubic).sum_of_squares()))


@pytest.mark.parametrize("name, power", [("B4", 4), ("A5", 3)])
def test_lax_traces_of_the_catalog(name, power):
    M = models.calogero(name)
    trace = (M.lax_matrix() ** power).trace()
    assert M.hamiltonian().expand().bracket(trace) == 0
    assert not M.is_integral(trace + M.momenta()[0] ** power)


@pytest.mark.parametrize("name", ["E6", long("E8"), long("H4")])
def test_a_large_hamiltonian_is_read_back(name):
    M = models.calogero(name)
    typed = M.hamiltonian().expression()
    assert M(typed) == M.hamiltonian() != M(typed + g**2 / M.coordinates()[0] ** 2)

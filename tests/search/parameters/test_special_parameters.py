"""Families whose integrable members are known."""

import pytest
from plain_ansatz import RING, count_integrals, fractions, read
from sage.all import QQ, SR, I, cos, cot, dumps, latex, loads, sin, sqrt, tan
from systems import (
    a,
    b,
    c,
    cuboctahedron,
    f,
    flat,
    pf,
    pt,
    px,
    py,
    space,
    sphere,
    t,
    three_particles,
    x,
    y,
    z,
)

from sage_conformal import ConformalMechanics, models, survey

CUBIC = QQ("3/2")


def assert_primes(special, *expected):
    assert special.is_complete and not special.candidates and len(special) == len(expected)
    for equations in expected:
        assert special.ring.ideal([special.ring(str(e)) for e in equations]) in special
    assert all(prime.is_prime() for prime in special)


def plane(potential):
    return ConformalMechanics((px**2 + py**2) / 2 + potential, [x, y], [px, py])


@pytest.mark.long
def test_three_couplings_are_equal_or_one_particle_is_free():
    special = (M := three_particles([a, b, c])).special_parameters(CUBIC)
    assert_primes(special, (a - b, b - c), (a, b), (b, c), (a, c))
    calogero = M.subs(special.values(special[0]))
    found, p = special.integrals(special[0]), calogero.momenta()
    assert found[0].parent() is calogero and found.certificate.verify(found)
    cubic = calogero.liouville_integral(sum(q**3 for q in p))
    assert calogero.express(cubic, found, max_weight=3).degree() == 3


@pytest.mark.long
def test_the_masses_are_equal():
    m1, m2, m3 = masses = SR.var("m1 m2 m3")
    special = three_particles([a] * 3, masses).special_parameters(CUBIC)
    assert_primes(special, (m1 - m2, m2 - m3), (a,))


@pytest.mark.long
def test_the_six_walls_of_the_cuboctahedron():
    """The others leave three walls through an axis, or two at a right angle, and so separate."""
    g = SR.var("g0 g1 g2 g3 g4 g5")
    special = space(cuboctahedron((x, y, z), g)).spherical().special_parameters(4)
    axes = [(1, 3, 5), (1, 2, 4), (0, 3, 4), (0, 2, 5)]
    assert_primes(
        special,
        [g[0] - other for other in g[1:]],
        *([g[i] for i in walls] for walls in axes),
        *(g[:i] + g[i + 2 :] for i in (0, 2, 4)),
    )


def test_henon_heiles():
    """The cases of Sawada-Kotera, KdV and Kaup-Kupershmidt: Fordy, Physica D 52 (1991) 204."""
    special = flat(a * x**2 + b * y**2 + x**2 * y + c * y**3).special_parameters(4)
    assert_primes(special, (a - b, 3 * c - 1), (c - 2,), (16 * a - b, 3 * c - 16))


@pytest.mark.long
def test_a_parameter_of_the_metric():
    """The spherical pendulum and Goryachev's top; Kovalevskaya's needs order 4."""
    S = sphere(sin(t) * cos(f), pt**2 + (cot(t) ** 2 + b) * pf**2)
    assert_primes(S.special_parameters(3), (b - 1,), (b - 4,))


def test_bertrands_potentials_on_the_sphere():
    special = sphere(a * cot(t) + b * tan(t) ** 2 + c * cos(t)).special_parameters(2)
    assert_primes(special, (a, c), (b, c))


def test_walls_that_move():
    """Two walls separate if they are at a right angle. One with a coupling of zero is none."""
    assert_primes(plane(1 / y**2 + a / (x - b * y) ** 2).special_parameters(1), (a,), (b,))


def test_algebraic_values():
    """A2 has walls at 60 degrees. A quadratic potential of rank one leaves a free direction."""
    root = sqrt(SR(3))
    M = plane(1 / y**2 + a / (root * x - y) ** 2 + b / (root * x + y) ** 2)
    assert_primes(M.special_parameters(CUBIC), (a - 4, b - 4), (a, b))
    special = flat(x**2 + 2 * a * x * y + 2 * y**2).special_parameters(1)
    assert_primes(special, (a**2 - 2,))
    assert special.values(special[0])[a] ** 2 == 2
    special = flat(a * x**2 + 2 * x * y + I * y**2).special_parameters(1)
    assert [special.values(prime) for prime in special] == [{a: -I}]


def test_a_logarithm_leaves_a_candidate():
    """With b = 0, there is the integral p_y - log(x)."""
    special = flat(b * y**3, brackets={(px, py): 1 / x}).special_parameters(1)
    assert special == [] and not special.is_complete and "candidates" in repr(special)
    assert special.candidates == [special.ring.ideal(special.ring.gens())]


def test_what_is_refused():
    with pytest.raises(ValueError, match=r"rational in its parameters.*give k a value$"):
        models.ttw(SR.symbol("k")).special_parameters(1)
    with pytest.raises(ValueError, match="internal variables"):
        models.spin_calogero(2).special_parameters(0)


def test_b2_separates_if_it_loses_one_pair_of_walls():
    def count(short, long):
        walls = short * (1 / x**2 + 1 / y**2) + long * (1 / (x - y) ** 2 + 1 / (x + y) ** 2)
        denominator = RING(read(x * y * (x**2 - y**2))) ** 2
        return count_integrals(read(px**2 + py**2 + walls), fractions(2, 1, denominator))

    assert (count(1, 2), count(0, 2), count(1, 0)) == (1, 2, 2)
    assert_primes(models.calogero("B2").special_parameters(1), ["g_short"], ["g_long"])
    assert_primes(models.calogero("B2", g=1).special_parameters(1))


def test_the_result_is_saved_whole_and_stays_true():
    special = models.neumann().special_parameters(1)
    copy = loads(dumps(special))
    assert (copy, repr(copy), latex(copy)) == (special, repr(special), latex(special))
    assert all(copy.values(prime) == special.values(prime) for prime in special)
    assert all(copy.integrals(prime) == special.integrals(prime) for prime in special)
    with pytest.raises(ValueError, match="one of the ideals"):
        special.values(special.ring.ideal(0))
    special.pop()
    assert not special.is_complete and "these are all" not in repr(special)


def test_a_survey():
    table = survey("special_parameters", [three_particles([1, a, a])], spin=CUBIC)
    assert table.column("primes") == [["(a - 1)", "(a)"]] and table.column("complete") == [True]


def test_the_conjugate_of_a_pole_is_not_taken_for_one():
    u, root = a**3 + b**3, sqrt(SR(2))
    special = flat((u + root) / (u - root) * cos(x) + y**3).special_parameters(1)
    assert not special.is_complete and "(a^3 + b^3 + sqrt(2))" in special.statement

"""Section IV and appendix C of the paper. Every comparison is an exact identity."""

import oracle
import paper_formulas as paper
import pytest
from paper_formulas import g, p_phi, p_theta, phi, q, theta
from sage.all import QQ, SR, I, cos, sin, sqrt

from sage_conformal import SphericalMechanics, models


@pytest.fixture(scope="module")
def sphere():
    return SphericalMechanics(paper.Z4, [theta, phi], [p_theta, p_phi])


def in_angles(sphere, function):
    return sphere(function.expression("spherical"))


def test_reference_values(a3):
    expected = {
        "I": q(6942, 25),
        "J2": -q(45306414, 625) / sqrt(6),
        "Ja": -q(79580124, 625),
        "Jb": -q(94007298996, 15625),
    }
    for name, function in a3.integrals.items():
        for form in (function, function.expand()):
            assert bool(form.evaluate((1, 2, 4), (3, -1, 2), g=1) == expected[name])


def test_lax_matrix_and_hamiltonian_of_four_particles():
    M = models.calogero_with_center_of_mass(4)
    x, p, L = M.coordinates(), M.momenta(), M.lax_matrix()
    pairs = [(j, k) for j in range(4) for k in range(4)]
    assert M.hamiltonian() == sum(a**2 for a in p) / 2 + sum(
        g**2 / (x[j] - x[k]) ** 2 for j, k in pairs if j < k
    )
    assert all(L[j, k] == (p[j] if j == k else I * g / (x[j] - x[k])) for j, k in pairs)
    assert [(L**k).trace() for k in (2, 1, 3, 4)] == M.liouville_integrals()
    assert (L**2).trace() == 2 * M.hamiltonian()


def test_decoupling_the_centre_of_mass(a3):
    M = models.calogero_with_center_of_mass(4)
    y, p = a3.M.coordinates(), a3.M.momenta()
    potential = sum(
        g**2 / (y[i] + e * y[j]) ** 2 for j in range(3) for i in range(j) for e in (1, -1)
    )
    square, momentum, cubic, quartic = (M.decouple(F, "D3") for F in M.liouville_integrals())
    assert square == sum(a**2 for a in p) + 2 * potential
    assert momentum == 0
    assert cubic == a3.I3
    assert quartic == a3.I4 + a3.M.hamiltonian() ** 2
    assert M.decouple(M.hamiltonian()) == models.calogero("A3").hamiltonian()


def test_top_parts_of_the_traces(a3):
    p1, p2, p3 = a3.M.momenta()
    _, cubic, quartic = a3.M.liouville_integrals()
    mixed = p1**2 * p2**2 + p1**2 * p3**2 + p2**2 * p3**2
    assert (cubic - 3 * p1 * p2 * p3).order() == 1
    assert (quartic - (p1**4 + p2**4 + p3**4) / 4 - q(3, 2) * mixed).order() == 2
    assert a3.S.multiplet(quartic)[-2] == paper.F_QUARTIC + q(1, 4)


@pytest.mark.parametrize("name", ["D3", "A3"])
def test_hamiltonian_in_angles(name, sphere):
    S = models.calogero(name).spherical()
    assert in_angles(sphere, S.hamiltonian()) == sphere.hamiltonian()
    assert in_angles(sphere, S.hamiltonian().expand() + 1) == sphere.hamiltonian() + 1
    assert S(paper.Z4) == S.hamiltonian()


def test_leading_coefficients(a3):
    assert a3.cubic[-3 / 2] == paper.F_CUBIC
    assert a3.quartic[-2] == paper.F_QUARTIC


def test_poisson_algebra_of_the_coefficients(a3):
    f3, f4 = a3.cubic[-3 / 2], a3.quartic[-2]
    g3, g4 = a3.I.bracket(f3), a3.I.bracket(f4)
    assert (g3.order(), g4.order()) == (1, 1)
    assert f3.bracket(g3) == 18 * (f3**2 - f4)
    assert f4.bracket(g4) == 8 * (4 * f4**2 - f3**2 / 3 - f4)
    assert f3.bracket(g4) == f4.bracket(g3) == 8 * f3 * (3 * f4 - 1)
    assert f3.bracket(f4) == 0
    assert g3.bracket(g4) == 4 * (2 * g3 * f4 - 3 * f3 * g4)


def test_poisson_algebra_of_the_integrals(a3):
    H, I3, I4 = a3.M.hamiltonian(), a3.I3, a3.I4
    W3, W4 = a3.I.bracket(I3), a3.I.bracket(I4)
    assert a3.M.wojciechowski_integrals() == [W3, W4]
    assert I3.bracket(W3) == 18 * (I3**2 - 2 * I4 * H)
    assert I4.bracket(W4) == 8 * (4 * I4**2 - q(2, 3) * I3**2 * H - 4 * I4 * H**2)
    assert I3.bracket(W4) == I4.bracket(W3) == 8 * I3 * (3 * I4 - 4 * H**2)
    assert W3.bracket(W4) == 4 * (2 * W3 * I4 - 3 * I3 * W4)
    assert I3.expand().bracket(I4.expand()) == 0
    assert a3.M.rank([H, I3, W3, I4, W4]) == 5
    trace = I4 + H**2
    assert I3.bracket(W3) != 18 * (I3**2 - 2 * trace * H)


def test_components_from_the_leading_one(a3):
    powers = {}
    for name, f in (("cubic", a3.cubic[-3 / 2]), ("quartic", a3.quartic[-2])):
        powers[name] = [f.expand()]
        for _ in range(4):
            powers[name].append(a3.I.expand().bracket(powers[name][-1]))
    f, h, casimir = powers["cubic"], powers["quartic"], a3.I
    assert a3.cubic[-1 / 2] == f[1] / (2 * sqrt(3))
    assert a3.cubic[1 / 2] == f[2] / (8 * sqrt(3)) + sqrt(3) / 2 * casimir * f[0]
    assert a3.cubic[3 / 2] == f[3] / 48 + q(7, 12) * casimir * f[1]
    assert -(h[4] / 256 + q(5, 16) * casimir * h[2] + 4 * casimir**2 * h[0]) / sqrt(6) == a3.J2


def test_j2_with_appendix_c(a3, sphere):
    def printed(K1):
        coupled = K1 * p_theta**2 + paper.K2 * p_theta * p_phi + paper.K3 * p_phi**2
        return sphere(paper.J2_FREE + g**2 * coupled + g**4 * paper.K4)

    corrected = printed(paper.K1_PRINTED / paper.K1_FACTOR)
    assert in_angles(sphere, a3.J2) == corrected
    assert sphere.is_integral(corrected)
    assert printed(paper.K1_PRINTED) != corrected


def test_the_same_j2_from_the_hamiltonian_in_angles(a3, sphere):
    quartic = sphere.multiplet_from_leading(paper.F_QUARTIC, 2)
    assert quartic.linear_integral() == in_angles(sphere, a3.J2)


@pytest.mark.long
def test_leading_parts_of_the_bilinear_integrals(a3, sphere):
    free = models.calogero("D3", g=0)
    cubic = free.spherical().multiplet(free.liouville_integrals()[1])
    for m, leading, coupled in (
        (1 / 2, paper.J12_LEADING, a3.Ja),
        (3 / 2, paper.J32_LEADING, a3.Jb),
    ):
        assert in_angles(sphere, cubic.bilinear_integral(m)) == leading
        assert (in_angles(sphere, coupled) - leading).order() == 4
        assert sphere(paper.J2_FREE).bracket(leading) != 0
        assert a3.J2.bracket(coupled) != 0


def test_the_relation(a3):
    assert a3.Jb == a3.Ja / 3 + 2 * sqrt(q(2, 3)) * a3.J2 * a3.I + a3.I**3 / 3 + 4 * g**2 * a3.I**2
    ideal = a3.S.relations(a3.integrals)
    ring = ideal.ring()
    casimir, J2, Ja, Jb, coupling = ring.gens()
    root = ring.base_ring().gen()
    assert ring.variable_names() == ("I", "J2", "Ja", "Jb", "g")
    assert root**2 == 6 and root > 0
    relation = (
        Jb - Ja / 3 - 2 * root / 3 * J2 * casimir - casimir**3 / 3 - 4 * coupling**2 * casimir**2
    )
    assert list(ideal.gens()) == [relation]
    assert list(ideal.groebner_basis()) == [-3 * relation]
    assert ideal == ring.ideal(relation)
    assert ideal.is_complete()


def test_rank_and_conservation(a3):
    rank = a3.S.rank(a3.integrals)
    assert rank == 3 and rank.is_proved
    assert all(a3.I.expand().bracket(J.expand()) == 0 for J in a3.integrals.values())


@pytest.mark.long
def test_against_a_cartesian_fraction_field(a3):
    model = oracle.FractionFieldModel("D3")
    x1, x2, x3 = model.x
    squared_radius = model.x * model.x
    c = model.coefficients((x1**2 * x2**2 + x1**2 * x3**2 + x2**2 * x3**2) / squared_radius**2, 4)
    assert c[5] == 0
    assert sqrt(24) * a3.J2 == a3.S(-(3 * model.I**2 * c[0] + model.I * c[2] + 3 * c[4]))
    assert model.field(a3.quartic[2].expression()) == c[4]

    c = model.coefficients(3 * x1 * x2 * x3, 3)
    assert c[4] == 0
    point = [QQ(value) for value in (2, 3, 7, -1, 4, 5, q(1, 2))]
    for m, integral in ((q(1, 2), a3.Ja), (q(3, 2), a3.Jb)):
        expected = oracle.bilinear_integral([f(*point) for f in c[:4]], model.I(*point), m)
        assert (
            integral.evaluate(point[:3], point[3:6], g=point[6])
            == expected / squared_radius(*point) ** 3
        )


def test_angles_are_the_usual_ones(a3):
    r = SR.var("r")
    expected = (r * sin(theta) * cos(phi), r * sin(theta) * sin(phi), r * cos(theta))
    assert [a3.M(value) for value in expected] == [a3.M(x) for x in a3.M.coordinates()]

"""Counts from the literature, and integrals checked by differences at 2,000 bits."""

from random import Random

import precise
import pytest
from marks import long, long_except
from precise import C
from sage.all import QQ, SR, I, cos, cosh, cot, coth, dumps, exp, loads, sin, sinh, sqrt, tan
from systems import (
    IN_ANGLES,
    IN_SPACE,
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
    pz,
    space,
    sphere,
    t,
    three_particles,
    top,
    x,
    y,
    z,
)

from sage_conformal import ConformalMechanics, SphericalMechanics, TooLargeError, models

HALF, SQUARE = QQ("1/2"), x**2 + y**2 + z**2


def assert_all(found, count):
    """The integrals are so many, conserved and linearly independent, by plain Sage."""
    assert (len(found), found.upper_bound, found.is_complete) == (count, count, True)
    assert repr(found).endswith(": these are all.")
    system, random = found[0].parent(), Random(1)
    pairs = zip(system.momenta(), system.coordinates(), strict=True)
    table = {(str(p), str(q)): lambda point: 1 for p, q in pairs}
    fixed = {str(v): C(random.uniform(1, 2)) for v in system.parameters()}
    points = [
        fixed | {name: C(random.uniform(0.2, 1.2)) for pair in table for name in pair}
        for _ in range(count)
    ]
    hamiltonian, *functions = (
        precise.compiled(F.expression()) for F in [system.hamiltonian(), *found]
    )
    assert precise.rank([[F(point) for point in points] for F in functions]) == count
    for F in functions:
        assert precise.is_close(precise.bracket(hamiltonian, F, table)(points[0]), 0)


def superintegrable(x, y, z):
    """
    The potentials S1 to S9 on the complex sphere, with their numbers of Killing vectors: Kalnins,
    Kress, Pogosyan and Miller, J. Phys. A 34 (2001) 4705.
    """
    w, bar, rho, sigma = x + I * y, x - I * y, sqrt(x**2 + y**2), sqrt(y**2 + z**2)
    return [
        (a / bar**2 + b * z / bar**3 + c * (1 - 4 * z**2) / bar**4, 0),
        (a / z**2 + b / bar**2 + c * w / bar**3, 0),
        (a / z**2, 1),
        (a / bar**2 + b * z / rho + c / (bar * rho), 0),
        (a / bar**2, 1),
        (a * z / rho, 1),
        (a * x / sigma + b * y / (z**2 * sigma) + c / z**2, 0),
        (
            a * x / sigma
            + b * (w - z) / sqrt(w * (z - I * y))
            + c * (w + z) / sqrt(w * (z + I * y)),
            0,
        ),
        (a / x**2 + b / y**2 + c / z**2, 0),
    ]


@pytest.mark.parametrize("index", long_except(range(9), 2, 6, 8), ids=lambda i: f"S{i + 1}")
@pytest.mark.parametrize("in_angles", [True, False], ids=["angles", "Cartesian"])
def test_the_superintegrable_systems_on_the_sphere(index, in_angles):
    """Each has three quadratic integrals; or else one linear, and four quadratic ones."""
    potential, linear = superintegrable(*IN_ANGLES if in_angles else IN_SPACE)[index]
    S = sphere(potential) if in_angles else space(potential / SQUARE).spherical()
    assert_all(found := S.find_integrals(2), 4 + 2 * linear)
    assert [F.order() for F in found] == [0, *[1] * linear, *[2] * (3 + linear)]


SPHERICAL = {
    "pendulum": (lambda: SphericalMechanics(pf**2 + a * cos(f), [f], [pf]), 2, 2),
    "Neumann": (lambda: space((a * x**2 + b * y**2 + c * z**2) / SQUARE**2).spherical(), 4, 6),
    "Kepler": (lambda: sphere(-2 * a * cot(t)), 2, 6),
    "Higgs": (lambda: sphere(a * tan(t) ** 2), 2, 6),
    "monopole": (lambda: sphere(0, pt**2 + (pf - a * cos(t)) ** 2 / sin(t) ** 2), 1, 4),
    "Goryachev-Chaplygin": (lambda: top(4), 3, 3),
    "Kovalevskaya": (lambda: top(2), 4, 4),
    "another top": (lambda: top(3), 6, 4),
    "Gaffet": (lambda: sphere(a / (IN_ANGLES[0] * IN_ANGLES[1] * cos(t)) ** QQ("2/3")), 3, 3),
    "cuboctahedron": (lambda: sphere(cuboctahedron(IN_ANGLES, [a] * 6)), 4, 4),
    "one wall changed": (lambda: space(cuboctahedron((x, y, z), [a] * 5 + [b])).spherical(), 4, 3),
    "hyperbolic Kepler": (lambda: sphere(a * coth(t), pt**2 + pf**2 / sinh(t) ** 2), 2, 6),
    "half plane": (lambda: flat(a * y**2 / x**2, y**2 * (px**2 + py**2)), 2, 6),
    "stereographic": (lambda: flat(0, (1 + x**2 + y**2) ** 2 * (px**2 + py**2)), 1, 4),
    "height and azimuth": (lambda: flat(0, (4 - x**2) * px**2 + 4 * py**2 / (4 - x**2)), 1, 4),
    "a cone": (lambda: sphere(0, pt**2 + pf**2 / (b * sin(t)) ** 2), 1, 4),
    "equidistant": (lambda: flat(a / sinh(x) ** 2, px**2 + py**2 / cosh(x) ** 2), 2, 6),
    "orthographic": (lambda: flat(0, px**2 + py**2 - (x * px + y * py) ** 2), 1, 4),
    "Kepler on a cone": (lambda: flat(a / x, px**2 + 4 * py**2 / x**2), 2, 6),
    "Landau": (lambda: flat(0, (px - a * y) ** 2 + py**2), 1, 4),
    "Post-Winternitz": (lambda: flat(a * y / x ** QQ("2/3")), 4, 5),
    "Darboux I": (lambda: flat(a / x, (px**2 + py**2) / x), 2, 6),
    "Toda": (lambda: flat(exp(2 * x) + exp(y - x) + exp(-y - x), px**2 + 3 * py**2), 3, 3),
}
SLOW = ["Neumann", "another top", "cuboctahedron", "one wall changed"]


@pytest.mark.parametrize("name", [long(name) if name in SLOW else name for name in SPHERICAL])
def test_spherical_systems(name):
    build, order, count = SPHERICAL[name]
    assert_all(build().find_integrals(order), count)


def planar(hamiltonian):
    return ConformalMechanics(hamiltonian, [x, y], [px, py])


#: The plane with the potential a/x^2, whose integrals of spin 1/2 are p_y, {I, p_y} and I p_y.
DISGUISES = {
    "Cartesian": (px**2 + py**2) / 2 + a / x**2,
    "shifted": (px**2 + py**2) / 2 + a / (x - b) ** 2,
    "gauged": ((px - y) ** 2 + (py - x) ** 2) / 2 + a / x**2,
    "polar, with a phase": (px**2 + py**2 / x**2) / 2 + a / (x * cos(y + b)) ** 2,
    "parabolic": (px**2 + py**2) / (2 * x**2 + 2 * y**2) + a / (x * y) ** 2,
    "elliptic": (px**2 + py**2) / (2 * cosh(x) ** 2 - 2 * cos(y) ** 2)
    + a / (sinh(x) * sin(y)) ** 2,
    "with a sign": (px**2 + py**2) / 2 + a / (x * abs(x)),
}


@pytest.mark.parametrize("name", DISGUISES)
def test_the_count_does_not_depend_on_the_coordinates(name):
    found = planar(DISGUISES[name]).find_integrals(HALF, 3)
    assert_all(found, 3)
    assert [(F.spin(), F.order()) for F in found] == [(HALF, 1), (HALF, 2), (HALF, 3)]


@pytest.mark.long
def test_one_wall_changed_leaves_only_the_powers_of_the_casimir():
    found = space(cuboctahedron((x, y, z), [a] * 5 + [b])).spherical().find_integrals(8)
    assert found.is_complete and found == [found[1] ** k for k in range(5)]


def test_the_default_order_rises_to_the_first_integral():
    assert [F.order() for F in models.gaffet().conformal().find_integrals(0)] == [0, 2, 3]
    assert max(F.order() for F in models.ttw(QQ("1/3")).find_integrals(1)) == 2 * (1 + 3) - 2
    assert len(three_particles([a, b, c]).find_integrals(1)) == 2


def test_a_result_is_saved_whole():
    found = top(4).find_integrals(3)
    copy = loads(dumps(found))
    assert (copy, copy.certificate, repr(copy)) == (found, found.certificate, repr(found))
    assert copy.upper_bound == 3 and copy.certificate.verify(copy)


def test_bad_arguments():
    S = top(2)
    for order, error in ((-1, ValueError), (HALF, ValueError), (10**6, TooLargeError)):
        with pytest.raises(error, match="order"):
            S.find_integrals(order)


def test_typed_systems_start_from_the_search():
    M = three_particles([a] * 3)
    known = M.known_integrals()
    assert known["J1"] == px + py + pz and known.is_complete and "order 4" in repr(known)
    assert M.rank(known) == 5 and (copy := loads(dumps(known))) == known and copy.order == 4
    assert list(M.known_integrals(order=1)) == ["H", "I", "J1"]
    independent = M.spherical().independent_integrals()
    assert independent.is_complete and "up to order 4" in independent.statement
    commuting = top(2).commuting_integrals()
    assert commuting.is_complete and [F.order() for F in commuting] == [2, 4]  # Kovalevskaya's


def test_the_algebra_of_a_typed_kepler_problem():
    """Higgs, J. Phys. A 12 (1979) 309: the Runge-Lenz vector closes on a cubic."""
    algebra = sphere(-2 * a * cot(t)).symmetry_algebra()
    assert algebra.orders() == {"I": 2, "J1": 1, "J2a": 2, "J2b": 2}
    casimir, L = algebra.ring().gens()[:2]
    assert algebra.brackets()["J2a", "J2b"] ** 2 == (casimir * L - 2 * L**3) ** 2
    assert algebra.is_closed() and "up to order 4" in repr(algebra)


def test_generators_avoid_the_names_of_parameters():
    algebra = sphere(SR.symbol("J1") * cos(t)).symmetry_algebra()
    assert algebra.ring().variable_names() == ("I", "J1_", "J1")

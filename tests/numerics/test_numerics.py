"""Floating-point values and trajectories."""

import numpy
import pytest
from sage.all import QQ

from sage_conformal import models

START = ((4, 2, 1), (0, 1, -1))


def test_numerical_values_are_the_exact_ones(a3):
    x, p = numpy.array([[1, 2, 4], [3, 5, 11]]).T, numpy.array([[3, -1, 2], [1, 0, 4]]).T
    for F in (a3.J2, a3.Jb, a3.I3, a3.cubic.rotated(0.5)):
        exact = [complex(F.evaluate(a, b, g=QQ(1) / 2)) for a, b in zip(x.T, p.T, strict=True)]
        for form in (F, F.expand()):
            assert numpy.allclose(form.numerical(g=0.5)(x, p), exact, rtol=1e-7)
    assert a3.J2.numerical()(x, p, g=1).dtype == numpy.float64


@pytest.mark.parametrize("name", ["H3", "F4"])
def test_cancellation_in_a_deferred_integral(name):
    S = models.calogero(name, g=1).spherical()
    point = [part[: int(name[1])] for part in ((1, 2, 4, 9), (3, -1, 2, 5))]
    J = S.independent_integrals()[-1]
    assert numpy.isclose(J.numerical()(*point), float(J.evaluate(*point).n(500)), rtol=1e-8, atol=0)


def test_arrays_broadcast():
    S = models.dihedral(3).spherical()
    angles = numpy.linspace(0.1, 1, 30_000).reshape(100, 300)
    assert numpy.allclose(
        S.hamiltonian().numerical(g=2)([angles], [1]), 1 + 36 / numpy.sin(3 * angles) ** 2
    )
    assert S(2).numerical()([angles], [1]).shape == angles.shape


def test_integrals_stay_constant_and_the_motion_stays_in_its_chamber(a3):
    for system, duration in ((a3.M, 3), (a3.S, 0.5)):
        path = system.trajectory(*START, duration=duration, g=1)
        for J in a3.integrals.values():
            assert numpy.allclose(path.values(J), float(J.evaluate(*START, g=1)), rtol=1e-6)
        x1, x2, x3 = path.coordinates
        assert (x1 > x2).all() and (x2 > abs(x3)).all() and numpy.ptp(x3) > 0.5


def test_rotated_coefficients_turn_at_their_frequency(a3):
    path = a3.S.trajectory(*START, duration=0.2, g=1)
    rate = 4 * float(a3.I.evaluate(*START, g=1)) ** 0.5
    for m in a3.cubic.projections():
        values = path.values(a3.cubic.rotated(m))
        assert numpy.allclose(
            values, values[0] * numpy.exp(1j * float(m) * rate * path.times), rtol=1e-6
        )


@pytest.mark.long
def test_motions_of_typed_systems():
    M = models.charge_monopole()
    path = M.trajectory((1, 0, 0), (0, 1, 0.5), duration=3, q=2)
    assert all(numpy.ptp(path.values(J)) < 1e-7 for J in M.known_integrals().values())
    M = models.ttw(1.5)
    path = M.trajectory((1, 0.4), (-1, 0.3), alpha=1, beta=2)
    assert numpy.allclose(
        path.values(M.known_integrals()["A"]), path.values(M.known_integrals()["A"])[0]
    )


@pytest.mark.parametrize(
    "message, attempt",
    [
        ("singular", lambda: models.calogero("D3").trajectory((1, 1, 2), (0, 0, 0), g=1)),
        ("off the span", lambda: models.calogero("A2").trajectory((1, 2, 4), (0, 0, 0), g=1)),
        ("missing parameter g", lambda: models.calogero("D3").trajectory(*START)),
        (
            "runs into a singularity",
            lambda: models.conformal_particle().trajectory([1], [0], duration=5, g=1j),
        ),
        ("missing parameter g", lambda: models.calogero("D3").spherical().plot_potential()),
        (
            "only a circle or a sphere",
            lambda: models.calogero("B4").spherical().plot_potential(g_short=1, g_long=1),
        ),
    ],
)
def test_refusals(message, attempt):
    with pytest.raises(ValueError, match=message):
        attempt()


@pytest.mark.parametrize("M", [models.calogero("B1"), models.conformal_particle()], ids=str)
def test_a_parameter_of_a_trajectory_may_be_an_array_of_one(M):
    """With p = 0 at x = 1, the motion is x^2 = 1 + g^2 t^2."""
    path = M.trajectory([1], [0], samples=2, g=numpy.array([2.0]))
    assert path.coordinates[0, -1] ** 2 == pytest.approx(5)

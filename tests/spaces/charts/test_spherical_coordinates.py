"""Points and formulas in angles, and the metrics that have no spherical coordinates."""

import numpy
import pytest
from sage.all import QQ, SR, cos, pi, sin, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics, models

x, y, z, px, py, pz, a, t, pt = SR.var("x y z px py pz a t pt")


def test_values_in_angles():
    S = SphericalMechanics(pt**2 + a / sin(t) ** 2, [t], [pt])
    assert S.hamiltonian().evaluate([pi / 4], [3], a=1) == 11
    assert S.conformal().hamiltonian().evaluate([2, pi / 4], [1, 3], a=1) == QQ(15) / 8
    assert abs(S.hamiltonian().evaluate([1], [0], a=1).n() - 1 / sin(1.0) ** 2) < 1e-12
    assert S(S.hamiltonian().evaluate([t], [pt], a=a)) == S.hamiltonian()


@pytest.mark.parametrize("dimension", [1, 2, 3, 4, 5])
def test_angles_in_any_dimension(dimension):
    M = models.free_particle(dimension)
    (_, *angles), (_, *momenta) = M.spherical_coordinates()
    expected, factor = 0, 1
    for angle, momentum in zip(angles, momenta, strict=True):
        expected, factor = expected + momentum**2 / factor, factor * sin(angle) ** 2
    sphere = SphericalMechanics(SR(expected), angles, momenta)
    assert sphere(M.casimir().expression("spherical")) == sphere.hamiltonian()
    assert M(expected) == M.casimir()


def test_points_in_angles(a3):
    r, theta, phi, p_r, p_theta, p_phi = 2, pi / 3, pi / 6, 3, 1, -2
    n = [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)]
    south = [cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)]
    east = [-sin(phi), cos(phi), 0]
    position = [r * entry for entry in n]
    momentum = [
        p_r * i + p_theta * j / r + p_phi * k / (r * sin(theta))
        for i, j, k in zip(n, south, east, strict=True)
    ]
    spherical = (r, theta, phi), (p_r, p_theta, p_phi)
    for F in (a3.I3, a3.J2):
        expected = F.evaluate(position, momentum, g=1)
        assert F.evaluate(*spherical, chart="spherical", g=1) == expected
        assert F.numerical(g=1, chart="spherical")(*spherical) == pytest.approx(float(expected))
    assert a3.J2.evaluate((theta, phi), (p_theta, p_phi), g=1) == expected
    assert a3.J2.evaluate(theta=theta, phi=phi, p_theta=p_theta, p_phi=p_phi, g=1) == expected
    paths = (
        a3.M.trajectory(position, momentum, duration=0.1, g=1),
        a3.M.trajectory(*spherical, chart="spherical", duration=0.1, g=1),
    )
    assert numpy.allclose(*(path.coordinates for path in paths))


def test_an_indefinite_metric():
    M = ConformalMechanics((px**2 + py**2 - pz**2) / 2, [x, y, z], [px, py, pz])
    assert M(abs(x**2 + y**2 - z**2)).evaluate((1, 1, 2), (0, 0, 0)) == 2
    assert sqrt(M.radius() ** 4) != M.radius() ** 2
    masses = ConformalMechanics((px**2 + py**2 / a + pz**2) / 2, [x, y, z], [px, py, pz])
    opposite = ConformalMechanics((px**2 - py**2) / (2 * a), [x, y], [px, py])
    for attempt in (
        lambda: M(x * pz + z * px).expression("spherical"),
        M.spherical().plot_potential,
        lambda: masses.spherical().plot_potential(a=-1),
        lambda: opposite.casimir().expression("spherical"),
    ):
        with pytest.raises(ValueError, match="not positive definite"):
            attempt()

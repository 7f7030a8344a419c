"""Small systems that several test files use."""

from itertools import combinations

from sage.all import SR, cos, cot, sin, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics

x, y, px, py, a, b = SR.var("x y px py a b")
PLANE = ConformalMechanics((px**2 + py**2) / 2 + a / x**2 + b / y**2, [x, y], [px, py])

z, pz, c, t, f, pt, pf = SR.var("z pz c t f pt pf")
ROUND = pt**2 + pf**2 / sin(t) ** 2
#: The unit vector in angles, and in Cartesian coordinates.
IN_ANGLES = (sin(t) * cos(f), sin(t) * sin(f), cos(t))
IN_SPACE = tuple(q / sqrt(x**2 + y**2 + z**2) for q in (x, y, z))


def space(potential, masses=(1, 1, 1)):
    kinetic = sum(p**2 / (2 * m) for p, m in zip((px, py, pz), masses, strict=True))
    return ConformalMechanics(kinetic + potential, [x, y, z], [px, py, pz])


def sphere(potential, kinetic=ROUND):
    return SphericalMechanics(kinetic + potential, [t, f], [pt, pf])


def flat(potential, kinetic=px**2 + py**2, brackets=None):
    """Return a spherical system whose angles span a plane."""
    return SphericalMechanics(kinetic + potential, [x, y], [px, py], brackets)


def cuboctahedron(vector, couplings):
    walls = [u + sign * v for u, v in combinations(vector, 2) for sign in (-1, 1)]
    return sum(g / wall**2 for g, wall in zip(couplings, walls, strict=True))


def three_particles(couplings, masses=(1, 1, 1)):
    walls = (y - z, z - x, x - y)
    return space(sum(g / wall**2 for g, wall in zip(couplings, walls, strict=True)), masses)


def top(inertia):
    """Return a heavy top with no area constant: Kovalevskaya's for 2, Goryachev's for 4."""
    return sphere(a * IN_ANGLES[0], pt**2 + (cot(t) ** 2 + inertia) * pf**2)

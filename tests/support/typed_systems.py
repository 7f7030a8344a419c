"""One system of each kind that a user may write down, and a few from the catalog."""

from sage.all import QQ, SR, sec, sin, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics, models

x, y, z, px, py, pz, a, b, m, t, u, pt, pu = SR.var("x y z px py pz a b m t u pt pu")
KINETIC = (px**2 + py**2) / 2
R = sqrt(x**2 + y**2)


def plane(potential):
    return ConformalMechanics(KINETIC + potential, [x, y], [px, py])


def with_spin():
    s1, s2, s3 = SR.var("s1 s2 s3")
    brackets = {(s1, s2): s3, (s2, s3): s1, (s3, s1): s2}
    return ConformalMechanics(
        KINETIC + a * s3 * (x * py - y * px) / R**2, [x, y], [px, py], brackets
    )


SYSTEMS = {
    "radius": lambda: plane(a * x / R**3),
    "sqrt(3)": lambda: plane(a / x**2 + a / (x + sqrt(3) * y) ** 2 + a / (x - sqrt(3) * y) ** 2),
    "cube root": lambda: plane(1 / (x + 2 ** (QQ(1) / 3) * y) ** 2),
    "masses": lambda: ConformalMechanics(
        px**2 / (2 * m) + py**2 / 6 + a / (x - y) ** 2, [x, y], [px, py]
    ),
    "mixed masses": lambda: ConformalMechanics(
        px**2 + px * py + py**2 + a / x**2, [x, y], [px, py]
    ),
    "polar": lambda: ConformalMechanics(
        px**2 / (2 * m) + (pt**2 + a / sin(t) ** 2) / x**2, [x, t], [px, pt]
    ),
    "spin": with_spin,
    "angles": lambda: SphericalMechanics(
        pt**2 + pu**2 / sin(t) ** 2 + a * sec(t + u / 2) ** 2, [t, u], [pt, pu]
    ).conformal(),
    "algebraic": lambda: SphericalMechanics(
        (1 - u**2) * pu**2 + a / sqrt(1 - u**2), [u], [pu]
    ).conformal(),
    "monopole": models.charge_monopole,
    "A1": lambda: models.calogero("A1"),
    "A3": lambda: models.calogero("A3"),
    "I2(5)": lambda: models.calogero("I2(5)", g=2),
    "E8": lambda: models.calogero("E8"),
}

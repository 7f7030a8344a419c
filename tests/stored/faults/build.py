"""
How ``format-1.sobj`` was made: with the release that wrote format 1, whose faults it records.
"""

import sys

from sage.all import QQ, SR, I, cos, save, sqrt, vector

from sage_conformal import ConformalMechanics, SphericalMechanics, models

x, y, px, py, r, pr, t, pt, a = SR.var("x y px py r pr t pt a")
twisted = ConformalMechanics((pr + pt / r) ** 2 / 2 + pt**2 / (2 * r**2), [r, t], [pr, pt])
false_integrals = twisted.find_integrals(QQ(1) / 2, order=1)
circle = SphericalMechanics(pt**2 + 1 / sqrt(1 + cos(t)), [t], [pt])
twice = [circle.hamiltonian(), circle(pt**2 + 1 / sqrt(2 * cos(t / 2) ** 2))]
plane = ConformalMechanics((px**2 + py**2) / 2 + a / x**2, [x, y], [px, py])
fraction = models.calogero("A2", g=1 / a)
pair = {"A": fraction.casimir(), "B": a**2 * fraction.casimir()}
s, u = SR.var("s1 s2 s3"), SR.var("u1 u2 u3")
brackets = {(v[i], v[i - 2]): v[i - 1] for v in (s, u) for i in range(3)}
spins = ConformalMechanics(px**2 / 2 + vector(s) * vector(u) / x**2, [x], [px], brackets)
turned = ConformalMechanics((px + s[2] / x) ** 2 / 2, [x], [px], brackets).spherical()
multiplet = turned.multiplet_from_leading(turned.ring()(s[0]), 0)
free = models.free_particle(5)
p = free.momenta()
products = [p[i] * p[(i + 1) % 5] for i in range(5)]
save(
    {
        "element": false_integrals[0],
        "integrals": false_integrals,
        "multiplet": multiplet,
        "component": multiplet[0],
        "roots": twice,
        "rank": circle.rank(twice),
        "absolute value": plane(abs(x + I * y) * px),
        "relations": fraction.relations(pair),
        "split ideal": free.relations([*(q**2 for q in p), sqrt(2) * products[0], *products[1:]]),
        "algebra": fraction.spherical().symmetry_algebra(pair),
        "known": plane.symmetry_algebra(),
        "commuting": spins.spherical().commuting_integrals([s[2] + u[2], vector(s) * vector(s)]),
    },
    sys.argv[1],
)

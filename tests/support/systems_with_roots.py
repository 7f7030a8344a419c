"""The systems in which roots and absolute values are tested."""

from sage.all import QQ, SR, cos, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics

x, y, z, px, py, pz, a, r, pr, t, pt = SR.var("x y z px py pz a r pr t pt")
HALF, R = QQ(1) / 2, sqrt(x**2 + y**2)
PLANE = ConformalMechanics((px**2 + py**2) / 2 + a / x**2, [x, y], [px, py])
CIRCLE = SphericalMechanics(pt**2 + 1 / sqrt(1 + cos(t)), [t], [pt]).conformal()

"""Small systems that several test files use."""

from sage.all import SR

from sage_conformal import ConformalMechanics

x, y, px, py, a, b = SR.var("x y px py a b")
PLANE = ConformalMechanics((px**2 + py**2) / 2 + a / x**2 + b / y**2, [x, y], [px, py])

"""
The objects in ``tests/stored``. To add the files for a new format, run this module with
each Sage as ``python tests/support/stored_objects.py tests/stored/format-N-NAME.sobj``, and
once each for ``format-N.sobj`` in the folders ``operators``, ``roots`` and ``signs``.
"""

import sys
from pathlib import Path

import sympy
from sage.all import QQ, SR, save, sin, sqrt

from sage_conformal import ConformalMechanics, SphericalMechanics, models, survey


def build():
    M = models.calogero("D3")
    S, (_, I3, I4) = M.spherical(), M.liouville_integrals()
    cubic, quartic = S.multiplet(I3), S.multiplet(I4 - M.hamiltonian() ** 2)
    integrals = [
        S.hamiltonian(),
        quartic.linear_integral(),
        *map(cubic.bilinear_integral, (0.5, 1.5)),
    ]
    E8, F4 = models.calogero("E8"), models.calogero("F4", g_long=sqrt(2))
    x, y, px, py, t, a = SR.var("x y px py t a")
    typed = ConformalMechanics(
        (px**2 + py**2) / 2 + a / (x + 2 ** (QQ(1) / 3) * y) ** 2, [x, y], [px, py]
    )
    sphere = SphericalMechanics(px**2 + a / sin(3 * t / 2) ** 2, [t], [px])
    return {
        "model": M,
        "spherical": F4.spherical(),
        "monopole": models.charge_monopole(),
        "TTW": models.ttw(2),
        "centre of mass": models.calogero_with_center_of_mass(3).wojciechowski_integrals()[0],
        "root": typed.radial_momentum() * SR(-1).sqrt(),
        "angles": sphere(px * sin(t / 3)),
        "expanded": integrals[1].expand(),
        "expanded F4": F4.spherical().multiplet(F4.liouville_integrals()[1])[-2].expand(),
        "deferred": E8.spherical().multiplet(E8.liouville_integrals()[1]).linear_integral(),
        "bracket": integrals[1].bracket(integrals[2]),
        "rotated": cubic.rotated(0.5),
        "multiplet": cubic.couple(quartic, 0.5),
        "rank": S.rank(integrals),
        "independent": S.independent_integrals(),
        "Dunkl": models.calogero("D4").spherical().minimal_generators(3),
        "relations": S.relations(integrals),
        "algebra": models.calogero("A2").symmetry_algebra(),
        "trajectory": models.free_particle(2).trajectory((1, 0), (0, 1), samples=3),
        "survey": survey("rank", ["A2"]),
    }


def operators():
    Q, x = models.calogero("A2").quantum(), SR.var("x")
    QS, F = Q.spherical(), Q.liouville_integrals()[1]
    f, typed = QS.multiplet(2 * F), models.conformal_particle().quantum(hbar=1)
    return {
        "system": QS,
        "typed": typed.hamiltonian() * typed(1 / x) * typed.radial_momentum(),
        "reflections": Q.dunkl_operators()[0] ** 2,
        "multiplet": (f + f).couple(f, 1),
        "component": f[QQ(1) / 2].expand().commutator(Q.hamiltonian()),
        "charges": models.calogero("D4").quantum().spherical().minimal_generators(4),
        "intertwiners": QS.intertwiners(),
        "shift": Q.intertwiners(),
        "algebra": Q.symmetry_algebra(),
    }


def roots():
    """Symbols that were of any sign in format 2, and results that stopped at a bound."""
    M, (x, p, h, hbar) = models.conformal_particle(), SR.var("x p h hbar")
    S = models.calogero("A3").spherical()
    return {
        "amplitude": M.quantum()((x + SR(-1).sqrt() * p) / sqrt(2 * hbar)),
        "function": M(abs(hbar) * sqrt(hbar * x)),
        "other symbol": M.quantum(h)(p) * M.quantum(h)(x * sqrt(h)),
        "algebra": models.calogero("A2").quantum(h).symmetry_algebra(),
        "partial algebra": S.symmetry_algebra(max_order=9),
        "partial ideal": S.relations([S.hamiltonian() ** 2, S.hamiltonian() ** 3], max_weight=10),
    }


def signs():
    (x, a, m), (y, px, py) = sympy.symbols("x a m", positive=True), sympy.symbols("y px py")
    M = ConformalMechanics((px**2 + py**2) / 2 + a / x**2 + 1 / (x + y) ** 2, [x, y], [px, py])
    return {
        "system": M,
        "function": M.hamiltonian() * M(sympy.sqrt(m) * sympy.sin(x)),
        "radial": M.spherical().oscillator(m).hamiltonian(),
        "Calogero": models.calogero("B2", g=a).quantum().spherical().hamiltonian(),
    }


if __name__ == "__main__":
    builders = {"operators": operators, "roots": roots, "signs": signs}
    save(builders.get(Path(sys.argv[1]).parent.name, build)(), sys.argv[1])

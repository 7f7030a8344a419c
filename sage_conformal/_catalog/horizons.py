"""A massive particle near the horizon of an extremal black hole."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.functions.trig import cos, sin

from .._runtime.interrupts import shielded
from .._typed.definition import Definition
from ..mechanics.conformal import ConformalMechanics
from .building import (
    free_symbols,
    named_system,
    pole_rotations,
    read_coupling,
    with_declared_signs,
)

_NAMES = ("r", "theta", "phi", "p_r", "p_theta", "p_phi")


@shielded
@with_declared_signs
def near_horizon_reissner_nordstrom(m: Any = None, q: Any = None) -> ConformalMechanics:
    r"""
    Return a particle of mass `m` and charge `q` on `AdS_2 \times S^2`, in units of its radius:
    `H = r (W - q)` and `K = (W + q)/r`, where `W^2 = m^2 + r^2 p_r^2 + p_\theta^2 +
    p_\phi^2/\sin^2\theta`.

    The known integrals are the angular momenta ``L1``, ``L2``, ``L3``. The coordinate `r` is not
    the ``radius()``, which is `\sqrt{2K}`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.near_horizon_reissner_nordstrom().casimir() / 4
        m^2 + p_theta^2 - q^2 + p_phi^2/sin(theta)^2
    """
    couplings = {"m": read_coupling("m", m), "q": read_coupling("q", q)}
    symbols = free_symbols(_NAMES, list(couplings.values()))
    _, theta, phi, _, p_theta, p_phi = symbols
    angular = couplings["m"] ** 2 + p_theta**2 + p_phi**2 / sin(theta) ** 2
    along_x, along_y = pole_rotations(theta, phi, p_theta, p_phi)
    integrals = {"L1": -along_y, "L2": along_x, "L3": p_phi}
    definition = _definition(symbols, angular, couplings["q"])
    return named_system(
        "near-horizon Reissner-Nordström particle", couplings, definition, integrals
    )


@shielded
@with_declared_signs
def near_horizon_kerr(m: Any = None) -> ConformalMechanics:
    r"""
    Return a particle of mass `m` in the throat of Bardeen and Horowitz, in units with `G J = 1`:
    `H = r (W - p_\phi)` and `K = (W + p_\phi)/r`, where `W^2 = (1 + \cos^2\theta) m^2 + r^2 p_r^2 +
    p_\theta^2 + (1 + \cos^2\theta)^2 p_\phi^2/(4 \sin^2\theta)`.

    The known integral ``L`` is `p_\phi`, and the Casimir is Carter's constant.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: len(models.near_horizon_kerr().spherical().commuting_integrals())
        2
    """
    m = read_coupling("m", m)
    symbols = free_symbols(_NAMES, [m])
    _, theta, _, _, p_theta, p_phi = symbols
    warp = 1 + cos(theta) ** 2
    angular = warp * m**2 + p_theta**2 + (warp * p_phi / (2 * sin(theta))) ** 2
    definition = _definition(symbols, angular, p_phi)
    return named_system("near-horizon Kerr particle", {"m": m}, definition, {"L": p_phi})


def _definition(symbols: Sequence[Any], angular: Any, charge: Any) -> Definition:
    """Return the system H = r (W - charge), K = (W + charge)/r, with W^2 = (r p_r)^2 + angular."""
    x, p = symbols[:3], symbols[3:]
    root = ((x[0] * p[0]) ** 2 + angular).sqrt()
    return Definition.read(False, x[0] * (root - charge), x, p, None, (root + charge) / x[0])

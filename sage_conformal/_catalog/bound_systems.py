"""Systems in a trap or in a Coulomb field, in a space of any constant ``curvature``."""

from __future__ import annotations

from functools import partial
from typing import Any

from .._runtime.interrupts import shielded
from .._typed.typed_model import BUILDERS
from ..mechanics.radial import RadialMechanics
from .building import read_coupling, system_of, with_declared_signs
from .particles import calogero
from .potentials import inverse_squares, ttw, wedge


@shielded
@with_declared_signs
def trapped_calogero(
    cartan_type: Any, omega: Any = None, curvature: Any = 0, **couplings: Any
) -> RadialMechanics:
    r"""
    Return the :func:`calogero` model with the term `\omega^2 x^2/2`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.trapped_calogero("B3", omega=2, g_long=1)
        Calogero model of type B3 with g_long = 1, in the potential 2*r^2
    """
    sphere = calogero(cartan_type, **couplings).spherical()
    return sphere.oscillator(read_coupling("omega", omega), curvature)


@shielded
@with_declared_signs
def smorodinsky_winternitz(
    couplings: Any = 3, omega: Any = None, curvature: Any = 0
) -> RadialMechanics:
    r"""
    Return `H = p^2/2 + \omega^2 x^2/2 + \sum a_i/x_i^2`, given the dimension or the `a_i`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: O = models.smorodinsky_winternitz(2); (x1, _), (p1, _) = O.coordinates(), O.momenta()
        sage: a1, a2, omega = O.parameters()
        sage: O.known_integrals()["R_H1"] == p1^2/2 + omega^2*x1^2/2 + a1/x1^2
        True
    """
    sphere = inverse_squares(couplings).spherical()
    return sphere.oscillator(read_coupling("omega", omega), curvature)


@shielded
@with_declared_signs
def tremblay_turbiner_winternitz(
    k: Any, alpha: Any = None, beta: Any = None, omega: Any = None, curvature: Any = 0
) -> RadialMechanics:
    r"""
    Return the :func:`ttw` model with its term `\omega^2 r^2/2`.

    For `k = a/b` in lowest terms, the system has an integral of order `2(a + b) - 1`. That order
    need not be the lowest: ``known_integrals(order)`` searches the conformal part for others.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: found = models.tremblay_turbiner_winternitz(3/2).independent_integrals()
        sage: [J.order() for J in found]
        [2, 2, 9]
    """
    return ttw(k, alpha, beta).spherical().oscillator(read_coupling("omega", omega), curvature)


@shielded
@with_declared_signs
def post_winternitz(
    k: Any, alpha: Any = None, beta: Any = None, gamma: Any = None, curvature: Any = 0
) -> RadialMechanics:
    r"""
    Return the system of Post and Winternitz: the Coulomb term `-\gamma/r`, with
    the `\mathcal{I}` that :func:`ttw` has for `k/2`.

    For `k = a/b` in lowest terms, the system has an integral of order `2(a + b) - 1`. That order
    need not be the lowest: ``known_integrals(order)`` searches the conformal part for others.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: found = models.post_winternitz(3/2).independent_integrals()
        sage: [J.order() for J in found]
        [2, 2, 9]
    """
    sphere = system_of(_post_winternitz_part(k, alpha, beta)).spherical()
    return sphere.coulomb(read_coupling("gamma", gamma), curvature)


_TITLE = "Post-Winternitz wedge"
_post_winternitz_part = partial(wedge, _TITLE, 2)
BUILDERS[_TITLE] = _post_winternitz_part

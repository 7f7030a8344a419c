"""
The integrals that a multiplet gives in an oscillator or a Coulomb potential.

Let kappa be the curvature, and P = (1 + kappa r^2) p_r. The angular functions, r and P move as they
do in flat space, but faster by the factor 1 + kappa r^2. So each formula is the flat one, with P in
place of p_r. See "Radial potentials" in ``doc/methods.md`` for the formulas, and "Radial integrals"
in ``doc/proofs.md`` for the proofs.
"""

from __future__ import annotations

from functools import reduce
from math import comb

from flint import fmpq

from .._algebra.forms.normal_form import NormalForm
from .._observables.nodes import Expanded, Observable, add_observables
from .._spaces.functions.radial_potential import RadialPotential
from .coefficients import AngularCoefficients
from .radial import radius_and_momentum
from .rotation import CasimirRootPair, eigenfunction
from .spherical_integrals import linear_weights


def added_order(potential: RadialPotential, two_s: int) -> int | None:
    """
    Return the order of :func:`radial_integral` minus the order of the integral of H, for a
    multiplet of spin ``two_s/2``; or ``None`` if the potential has no such radial integral.
    """
    if potential.stiffness is None:
        return None if potential.charge is None else two_s
    return None if potential.stiffness and two_s % 2 else 0


def radial_integral(f: AngularCoefficients, potential: RadialPotential) -> Observable:
    """
    Return the integral of H' of lowest order that is linear in the multiplet. The constant factor
    ``f.scale`` is left out.
    """
    r, P = _radial_variables(f, potential)
    if potential.stiffness is not None:
        factors = _oscillator_factors(f.two_s, r, P, potential.stiffness)
    else:
        assert potential.charge is not None
        u = f.space.casimir / r - potential.charge
        factors = [u ** (f.two_s - k) * (-P) ** k for k in range(f.two_s + 1)]
    terms = (c * factor for c, factor in zip(f.c, factors, strict=True))
    return add_observables(f.space, terms).with_facts([potential.family])


def _oscillator_factors(
    two_s: int, r: Observable, P: Observable, stiffness: NormalForm
) -> list[Observable]:
    """
    Return the factor of each c_k in the radial integral of an oscillator.

    That integral is the mean of sum(c_k P^(2s-k) / r^k) over the rotations
    p -> p cos(t) + omega x sin(t), scaled so that its terms without omega are the sum itself. The
    ``stiffness`` is omega^2.
    """
    weights = linear_weights(two_s // 2) if stiffness else [1]
    return [
        add_observables(
            r.space,
            (
                P ** (two_s - k - 2 * l)
                * r ** (2 * l - k)
                * (stiffness**l * fmpq(comb(two_s - k, 2 * l) * weight, weights[0]))
                for l, weight in enumerate(weights[: (two_s - k) // 2 + 1])
            ),
        )
        for k in range(two_s + 1)
    ]


def rotated_integrals(
    f: AngularCoefficients, j: int, potential: RadialPotential
) -> list[Observable]:
    """
    Return the integrals a and b in a + b sqrt(-I) = T Z^n.

    Here T is the rotated coefficient with m = j - s, and Z is the radial function whose phase turns
    against that of T. In a Coulomb potential n = 2|m|. In an oscillator n = |m|, and the product is
    squared if the spin is a half-integer.
    """
    (r, P), casimir, turns = _radial_variables(f, potential), f.space.casimir, 2 * j - f.two_s
    factors, forward = [eigenfunction(f, j)], P if turns < 0 else -P
    if potential.stiffness is None:
        assert potential.charge is not None
        Z, count = CasimirRootPair(casimir / r - potential.charge, forward), abs(turns)
    else:
        Z = CasimirRootPair((casimir / r**2 - P**2 - r**2 * potential.stiffness) / 2, forward / r)
        factors *= 1 + f.two_s % 2
        count = abs(turns) * len(factors) // 2
    parts = reduce(CasimirRootPair.times, factors + [Z] * count)
    return [(part * f.scale ** len(factors)).with_facts([potential.family]) for part in parts]


def _radial_variables(
    f: AngularCoefficients, potential: RadialPotential
) -> tuple[Observable, Observable]:
    """Return r and P = (1 + kappa r^2) p_r, in the form in which to multiply the multiplet."""
    terms = sum(len(c.expansion) for c in f.c if isinstance(c, Expanded))
    is_long = f.space.sizes.defers_products(terms * f.two_s)
    r, p_r = radius_and_momentum(f.space, f.c, defers=is_long)
    return r, p_r * (r**2 * potential.curvature + 1)

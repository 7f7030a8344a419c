"""Integrable potentials on the sphere."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from itertools import combinations
from math import comb, prod
from typing import Any

from sage.functions.trig import cos, cot, sin, tan
from sage.rings.rational_field import QQ

from .._algebra.forms.writing import SYMBOLIC_TERM_BYTES
from .._algebra.kernel.held import held, without_assumptions
from .._runtime.interrupts import shielded
from .._runtime.limits import check_memory
from .._typed.definition import Definition
from ..mechanics.spherical import SphericalMechanics
from .building import (
    angular_momenta,
    cartesian_symbols,
    free_symbols,
    named_system,
    pole_rotations,
    read_coupling,
    read_couplings,
    with_declared_signs,
)


@shielded
@with_declared_signs
def neumann(couplings: Any = 3) -> SphericalMechanics:
    r"""
    Return Neumann's system `\mathcal{I} = L^2 + 2 \sum a_i x_i^2/r^2`, given the dimension or the
    `a_i`.

    The known integrals ``F1``, ``F2``, ... of ``conformal()`` are polynomial combinations of
    Uhlenbeck's integrals: `F_k = \sum_{i<j} e_k L_{ij}^2 - 2 \sum_i e_{k+1} x_i^2/r^2`. In each
    term, `e_k` is the elementary symmetric function of the `a_l` whose index is not in that term.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.neumann([0, 1, 3])
        sage: S.commuting_integrals().statement
        '2 independent integrals in involution, the most possible.'
    """
    named = read_couplings(couplings)
    a = list(named.values())
    x, p = cartesian_symbols(len(a), a)
    square, rotations = sum(position**2 for position in x), angular_momenta(x, p)

    def symmetric(degree: int, *omitted: int) -> Any:
        rest = [coupling for i, coupling in enumerate(a) if i not in omitted]
        check_memory(
            "the list of Uhlenbeck's integrals",
            comb(len(rest), degree) * len(a) ** 2,
            SYMBOLIC_TERM_BYTES,
        )
        return sum(map(prod, combinations(rest, degree)))

    integrals = {
        f"F{k}": sum(symmetric(k, *pair) * L**2 for pair, L in rotations.items())
        - 2 * sum(symmetric(k + 1, i) * position**2 for i, position in enumerate(x)) / square
        for k in range(1, len(a) - 1)
    }
    potential = sum(c * position**2 for c, position in zip(a, x, strict=True)) / square**2
    definition = Definition.read(False, sum(q**2 for q in p) / 2 + potential, x, p, None)
    name = f"Neumann system in dimension {len(a)}"
    return named_system(name, named, definition, integrals).spherical()


@shielded
@with_declared_signs
def higgs_oscillator(a: Any = None) -> SphericalMechanics:
    r"""
    Return Higgs's oscillator `\mathcal{I} = p_\theta^2 + p_\phi^2/\sin^2\theta + a \tan^2\theta`.

    The known integrals of ``conformal()`` are ``L``, which is `p_\phi`, and the components ``Sxx``,
    ``Sxy``, ``Syy`` of the tensor `\pi_i \pi_j + a \tan^2\theta\, n_i n_j`. Here `n = (\cos\phi,
    \sin\phi)`, and the `\pi_i` are the rotations that move the pole.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.higgs_oscillator(); known = S.conformal().known_integrals()
        sage: known["Sxx"] + known["Syy"] + known["L"]^2 == S.hamiltonian()
        True
    """
    sphere = _Sphere(a := read_coupling("a", a))
    potential, (n, moved) = a * tan(sphere.theta) ** 2, (sphere.direction, sphere.translations)
    tensor = {
        f"S{'xy'[i]}{'xy'[j]}": moved[i] * moved[j] + potential * n[i] * n[j]
        for i, j in ((0, 0), (0, 1), (1, 1))
    }
    return sphere.system("Higgs oscillator", potential, tensor)


@shielded
@with_declared_signs
def kepler_on_sphere(a: Any = None) -> SphericalMechanics:
    r"""
    Return Schrödinger's Kepler problem `\mathcal{I} = p_\theta^2 + p_\phi^2/\sin^2\theta - 2 a
    \cot\theta`.

    The known integrals of ``conformal()`` are ``I``, ``L``, which is `p_\phi`, and the Runge-Lenz
    vector ``Ax``, ``Ay``: `p_\phi (\pi_y, -\pi_x) - a n`, as in :func:`higgs_oscillator`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.kepler_on_sphere(); known = S.conformal().known_integrals()
        sage: S.express(known["Ax"].bracket(known["Ay"]), {"I": S.hamiltonian(), "L": known["L"]})
        I*L - 2*L^3
    """
    sphere = _Sphere(a := read_coupling("a", a))
    (n_x, n_y), (along_x, along_y) = sphere.direction, sphere.translations
    vector = {"Ax": sphere.p_phi * along_y - a * n_x, "Ay": -sphere.p_phi * along_x - a * n_y}
    potential = -2 * a * cot(sphere.theta)
    integrals = {**vector, "I": sphere.kinetic + potential}
    return sphere.system("Kepler problem on the sphere", potential, integrals)


class _Sphere:
    """The 2-sphere in angles, for a potential with one coupling that depends on theta."""

    def __init__(self, coupling: Any) -> None:
        self._coupling, names = coupling, ["theta", "phi", "p_theta", "p_phi"]
        theta, phi, p_theta, p_phi = self._symbols = free_symbols(names, [coupling])
        self.theta, self.p_phi, self.direction = theta, p_phi, (cos(phi), sin(phi))
        self.kinetic = p_theta**2 + p_phi**2 / sin(theta) ** 2
        self.translations = pole_rotations(theta, phi, p_theta, p_phi)

    def system(self, name: str, potential: Any, integrals: Mapping[str, Any]) -> SphericalMechanics:
        theta, phi, p_theta, p_phi = self._symbols
        casimir = self.kinetic + potential
        definition = Definition.read(True, casimir, [theta, phi], [p_theta, p_phi], None)
        known = {"L": p_phi, **integrals}
        return named_system(name, {"a": self._coupling}, definition, known).spherical()


@shielded
@with_declared_signs
def gaffet(a: Any = None) -> SphericalMechanics:
    r"""
    Return the spherical part of Gaffet's system `H = p^2/2 + a/(x_1^2 x_2^2 x_3^2)^{1/3}`, which
    describes an expanding cloud of gas.

    The known integral ``F`` of ``conformal()`` is cubic: `L_1 L_2 L_3 - 2 V x_1 x_2 x_3 \sum
    L_i/x_i`, where `V` is the potential.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: [J.order() for J in models.gaffet().independent_integrals()]
        [2, 3]
    """
    a = read_coupling("a", a)
    x, p = cartesian_symbols(3, [a])
    potential = a * held(without_assumptions(operator.pow, prod(x) ** 2, QQ((-1, 3))))
    L = [x[j] * p[k] - x[k] * p[j] for j, k in ((1, 2), (2, 0), (0, 1))]
    cubic = prod(L) - 2 * potential * prod(x) * sum(map(operator.truediv, L, x))
    definition = Definition.read(False, sum(q**2 for q in p) / 2 + potential, x, p, None)
    return named_system("Gaffet system", {"a": a}, definition, {"F": cubic}).spherical()

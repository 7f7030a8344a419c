"""The Calogero models, and their relatives with spins or three-body forces."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from sage.symbolic.ring import SR

from .._algebra.kernel.literals import read_integer
from .._algebra.text.reading import Reader
from .._calogero.calogero_model import calogero_space
from .._calogero.integrals.lax import lax_rows
from .._reflection.cartan_types import read_cartan_type
from .._reflection.group import group
from .._runtime.interrupts import shielded
from .._typed.definition import Definition
from ..mechanics.conformal import ConformalMechanics
from ..mechanics.spherical import SphericalMechanics
from .building import (
    cartesian_symbols,
    named_system,
    pair_name,
    read_coupling,
    with_declared_signs,
)


@shielded
@with_declared_signs
def calogero(cartan_type: Any, **couplings: Any) -> ConformalMechanics:
    r"""
    Return the rational Calogero model `H = p^2/2 + \frac12 \sum_{a>0} g_a^2 (a \cdot a)/(a
    \cdot x)^2`.

    The type is any finite Coxeter type, such as ``"B3"``, ``["E", 8]``, ``"I2(7)"`` or
    ``"A1xA2"``. Crystallographic types use the coordinates of Sage's ambient spaces, on the
    span of the roots. There is one coupling for each orbit of roots: ``g``, or ``g_short``
    and ``g_long``; in a product ``g1``, ``g2_short`` and so on. The keyword ``g`` sets every
    coupling that is not given by its own name.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.calogero("A1").hamiltonian()
        1/2*p1^2 + 1/2*p2^2 + g^2/(x1 - x2)^2
        sage: models.calogero("A1xB2").parameters()
        (g1, g2_short, g2_long)
        sage: models.calogero(["B", 3], g_long=0.5)
        Calogero model of type B3 with g_long = 1/2
    """
    return _calogero(read_cartan_type(cartan_type), False, couplings)


@shielded
@with_declared_signs
def calogero_with_center_of_mass(particles: Any, g: Any = None) -> ConformalMechanics:
    r"""
    Return `H = \frac12 \sum p_i^2 + \sum_{i<j} g^2/(x_i - x_j)^2` for particles on a line.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.calogero_with_center_of_mass(3).liouville_integrals()[1]
        p1 + p2 + p3
    """
    rank = read_integer(particles, "the number of particles", 2) - 1
    return _calogero(read_cartan_type(["A", rank]), True, {"g": g})


@shielded
def cuboctahedric_higgs_oscillator(g: Any = None) -> SphericalMechanics:
    r"""
    Return the paper's system on the sphere: the spherical part of the Calogero model `D_3`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.cuboctahedric_higgs_oscillator() is models.calogero("D3").spherical()
        True
    """
    return calogero("D3", g=g).spherical()


def _calogero(
    factors: Any, center_of_mass: bool, couplings: Mapping[str, Any]
) -> ConformalMechanics:
    reflections = group(factors, center_of_mass)
    names = reflections.coupling_names
    for name in couplings:
        if name not in (*names, "g"):
            raise ValueError(
                f"unknown coupling {name}: the couplings of {reflections.name} are "
                f"{', '.join(names)}"
            )
    values = [read_coupling(name, couplings.get(name, couplings.get("g"))) for name in names]
    return ConformalMechanics._of(
        calogero_space(reflections, [Reader()(value) for value in values])
    )


@shielded
def spin_calogero(particles: Any = 3) -> ConformalMechanics:
    r"""
    Return the Euler-Calogero-Moser model `H = \frac12 \sum p_i^2 + \sum_{i<j} s_{ij}^2/(x_i -
    x_j)^2`, whose spins `s_{ij} = -s_{ji}` form `so(N)` with `\{s_{ij}, s_{jk}\} = s_{ki}/2`.

    The Lax matrix `L` has the `p_i` on its diagonal, and `s_{ij}/(x_i - x_j)` off it. The known
    integrals are the total momentum ``P`` and traces: ``L3`` of `L^3`, ``S2`` of `s^2`, ``L2S2`` of
    `L^2 s^2`, and so on.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.spin_calogero(3)
        sage: M.internal_variables(), sorted(M.known_integrals())
        ((s12, s13, s23), ['H', 'L1S2', 'L2S2', 'L3', 'P', 'S2'])
        sage: M.is_integral((M.lax_matrix()^4).trace())
        True
    """
    n = read_integer(particles, "the number of particles", 2)
    (x, p), size = cartesian_symbols(n, []), range(n)
    s = [[SR.zero()] * n for _ in size]
    for i, j in combinations(size, 2):
        s[i][j] = SR.symbol(pair_name("s", i, j))
        s[j][i] = -s[i][j]
    brackets = {}
    for i, j, k in combinations(size, 3):
        a, b, c = s[i][j], s[j][k], s[i][k]
        brackets.update({(a, b): -c / 2, (b, c): -a / 2, (c, a): -b / 2})
    if n == 2:  # a zero bracket marks the only spin as an internal variable, not a parameter
        brackets[s[0][1], x[0]] = SR.zero()
    potential = sum((s[i][j] / (x[i] - x[j])) ** 2 for i, j in combinations(size, 2))
    traces = {f"L{k}": "L" * k for k in range(3, n + 1)}
    traces.update({f"S{k}": "S" * k for k in range(2, n + 1, 2)})
    traces.update({f"L{k}S2": "L" * k + "SS" for k in range(1, n) if n > 2})
    lax = [[p[i] if i == j else s[i][j] / (x[i] - x[j]) for j in size] for i in size]
    definition = replace(
        Definition.read(False, sum(momentum**2 for momentum in p) / 2 + potential, x, p, brackets),
        matrices=(("L", lax), ("S", s)),
        traces=tuple(traces.items()),
    )
    return named_system(f"spin Calogero model of {n} particles", {}, definition, {"P": sum(p)})


@shielded
@with_declared_signs
def wolfes(g: Any = None, h: Any = None) -> ConformalMechanics:
    r"""
    Return three particles with Wolfes's three-body force: `H = \frac12 \sum p_i^2 + \sum_{i<j}
    g^2/(x_i - x_j)^2 + \sum_{i<j} 3 h^2/(x_i + x_j - 2 x_k)^2`.

    It is the Calogero model `G_2`, with ``g_short=g`` and ``g_long=h``, and a free centre of mass.
    The known integrals are the total momentum ``P``, the Casimir ``C`` of the relative motion, and
    the trace ``L6`` of the sixth power of the Lax matrix.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.wolfes()
        sage: {name: F.order() for name, F in M.known_integrals().items()}
        {'C': 2, 'H': 2, 'L6': 6, 'P': 1}
        sage: len(M.spherical().independent_integrals())
        3
    """
    couplings = {"g": read_coupling("g", g), "h": read_coupling("h", h)}
    relative = calogero("G2", g_short=couplings["g"], g_long=couplings["h"])
    x, p = relative.coordinates(), relative.momenta()
    g, h = couplings.values()
    potential = sum(
        g**2 / (x[i] - x[j]) ** 2 + 3 * h**2 / (x[i] + x[j] - 2 * x[3 - i - j]) ** 2
        for i, j in combinations(range(3), 2)
    )
    cycles = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    rotation = sum(p[i] * (x[j] - x[k]) for i, j, k in cycles)
    casimir = (rotation**2 + 2 * sum((x[i] - x[j]) ** 2 for i, j, _ in cycles) * potential) / 3
    definition = replace(
        Definition.read(False, sum(momentum**2 for momentum in p) / 2 + potential, x, p, None),
        matrices=(("L", lax_rows(relative._calogero("a Lax matrix"))),),
        traces=(("L6", "L" * 6),),
    )
    return named_system("Wolfes model", couplings, definition, {"P": sum(p), "C": casimir})

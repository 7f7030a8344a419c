r"""
A catalog of conformal systems. Each has its ``known_integrals()``.

A coupling is a symbolic variable unless a value is given: a number, which may be zero or
imaginary, or an expression in other parameters.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import comb
from typing import Any

from sage.functions.trig import cos, sin
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ._algebra.literals import read_integer, read_rational
from ._algebra.reading import Reader, exact_expression
from ._algebra.symbols import unused_variable
from ._calogero.calogero_model import calogero_space
from ._calogero.lax import lax_rows
from ._limits import check_limit
from ._reflection.cartan_types import read_cartan_type
from ._reflection.group import group
from ._typed.definition import Definition
from ._typed.typed_model import typed_space
from .mechanics.conformal import ConformalMechanics
from .mechanics.spherical import SphericalMechanics

__all__ = [
    "calogero",
    "calogero_with_center_of_mass",
    "charge_monopole",
    "conformal_particle",
    "cuboctahedric_higgs_oscillator",
    "dihedral",
    "free_particle",
    "inverse_squares",
    "spin_calogero",
    "ttw",
    "wolfes",
]


def __dir__() -> list[str]:
    return __all__


def calogero(cartan_type: Any, **couplings: Any) -> ConformalMechanics:
    r"""
    Return the rational Calogero model `H = p^2/2 + \frac12 \sum_{a>0} g_a^2 (a \cdot a)/(a
    \cdot x)^2`.

    The type is any finite Coxeter type, such as ``"B3"``, ``["E", 8]``, ``"I2(7)"`` or
    ``"A1xA2"``. Crystallographic types use the coordinates of Sage's ambient spaces, on the
    span of the roots. There is one coupling for each orbit of roots: ``g``, or ``g_short``
    and ``g_long``; in a product ``g1``, ``g2_short`` and so on. ``g=`` sets all that are
    not given otherwise.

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
    values = [_coupling(name, couplings.get(name, couplings.get("g"))) for name in names]
    return ConformalMechanics._of(
        calogero_space(reflections, [Reader()(value) for value in values])
    )


def _coupling(name: str, value: Any) -> Any:
    return SR.symbol(name) if value is None else exact_expression(value)


def _symbols(names: Sequence[str], couplings: Sequence[Any]) -> list[Any]:
    taken = {str(symbol) for coupling in couplings for symbol in coupling.variables()}
    return [unused_variable(name, taken).symbol for name in names]


def _cartesian(dimension: int, couplings: Sequence[Any]) -> list[list[Any]]:
    check_limit("rank", dimension)
    return [_symbols([f"{letter}{i + 1}" for i in range(dimension)], couplings) for letter in "xp"]


def _system(
    name: str, couplings: Mapping[str, Any], definition: Definition, integrals: Mapping[str, Any]
) -> ConformalMechanics:
    definition = replace(definition, integrals=tuple(integrals.items())).named(name, couplings)
    return ConformalMechanics._of(typed_space(definition))


def _angular_momenta(x: Sequence[Any], p: Sequence[Any]) -> dict[tuple[int, int], Any]:
    return {(i, j): x[i] * p[j] - x[j] * p[i] for i, j in combinations(range(len(x)), 2)}


def _pair_name(letter: str, i: int, j: int) -> str:
    return f"{letter}{i + 1}{'_' * (j > 8)}{j + 1}"


def free_particle(dimension: Any = 3) -> ConformalMechanics:
    r"""
    Return `H = p^2/2`, with the momenta and angular momenta as integrals.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.free_particle(3).casimir().expression("spherical")
        p_theta^2 + p_phi^2/sin(theta)^2
    """
    x, p = _cartesian(read_integer(dimension, "the dimension", 1), [])
    integrals = {f"P{i + 1}": momentum for i, momentum in enumerate(p)}
    integrals.update(
        {_pair_name("L", *pair): value for pair, value in _angular_momenta(x, p).items()}
    )
    definition = Definition.read(False, sum(momentum**2 for momentum in p) / 2, x, p, None)
    return _system(f"free particle in dimension {len(x)}", {}, definition, integrals)


def conformal_particle(g: Any = None) -> ConformalMechanics:
    r"""
    Return `H = p^2/2 + g^2/(2 x^2)` on a line. Its Casimir is the constant `g^2`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.conformal_particle(g=2*I).casimir()
        -4
    """
    g = _coupling("g", g)
    x, p = _symbols(["x", "p"], [g])
    definition = Definition.read(False, p**2 / 2 + g**2 / (2 * x**2), [x], [p], None)
    return _system("conformal particle", {"g": g}, definition, {})


def inverse_squares(couplings: Any = 3) -> ConformalMechanics:
    r"""
    Return the generic potential `H = p^2/2 + \sum a_i/x_i^2`, given the dimension or the `a_i`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.inverse_squares([1, 0, 2]).known_integrals()["H3"]
        1/2*p3^2 + 2/x3^2
    """
    if not isinstance(couplings, (list, tuple)):
        check_limit("rank", dimension := read_integer(couplings, "the dimension", 1))
        couplings = [None] * dimension
    named = {f"a{i}": _coupling(f"a{i}", value) for i, value in enumerate(couplings, 1)}
    a = list(named.values())
    x, p = _cartesian(len(a), a)
    integrals = {f"H{i + 1}": p[i] ** 2 / 2 + a[i] / x[i] ** 2 for i in range(len(a))}
    definition = Definition.read(False, sum(integrals.values()), x, p, None)
    for (i, j), momentum in _angular_momenta(x, p).items():
        integrals[_pair_name("I", i, j)] = (
            momentum**2 + 2 * a[i] * x[j] ** 2 / x[i] ** 2 + 2 * a[j] * x[i] ** 2 / x[j] ** 2
        )
    return _system(f"inverse-square potential in dimension {len(a)}", named, definition, integrals)


def ttw(k: Any, alpha: Any = None, beta: Any = None) -> ConformalMechanics:
    r"""
    Return the Tremblay-Turbiner-Winternitz model without its oscillator term, for rational `k`:
    `\mathcal{I} = p_\phi^2 + k^2 \alpha/\cos^2 k\phi + k^2 \beta/\sin^2 k\phi`.

    For `k = a/b` in lowest terms, its integrals ``A`` and ``B`` have spin `a`. With
    `w^2 = -\mathcal{I}`, they are given by
    `A + wB = (\mathcal{I} \cos 2k\phi + k^2 (\beta - \alpha) + w p_\phi \sin 2k\phi)^b (p_r +
    w/r)^{2a}`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.ttw(3/2)
        sage: A = M.known_integrals()["A"]
        sage: A.spin(), A.order(), M.is_integral(A)
        (3, 10, True)
    """
    ratio = read_rational(k, "k")
    if ratio <= 0:
        raise ValueError(f"k must be a positive rational number, not {ratio}")
    check_limit("spin", ratio.numerator)
    check_limit("exponent", ratio.denominator)
    k, alpha, beta = (
        QQ(ratio.as_integer_ratio()),
        _coupling("alpha", alpha),
        _coupling("beta", beta),
    )
    phi, p, r, p_r = _symbols(["phi", "p_phi", "r", "p_r"], [alpha, beta])
    casimir = p**2 + k**2 * alpha / cos(k * phi) ** 2 + k**2 * beta / sin(k * phi) ** 2

    def power(a: Any, b: Any, n: int) -> list[Any]:
        """Return the two parts of (a + b w)^n."""
        return [
            sum(
                comb(n, j) * a ** (n - j) * b**j * (-casimir) ** (j // 2)
                for j in range(parity, n + 1, 2)
            )
            for parity in (0, 1)
        ]

    a, b = power(
        casimir * cos(2 * k * phi) + k**2 * (beta - alpha), p * sin(2 * k * phi), ratio.denominator
    )
    c, d = power(p_r, 1 / r, 2 * ratio.numerator)
    integrals = {"A": a * c - casimir * b * d, "B": a * d + b * c}
    definition = Definition.read(True, casimir, [phi], [p], None)
    return _system("TTW model", {"k": k, "alpha": alpha, "beta": beta}, definition, integrals)


def dihedral(k: Any, g: Any = None) -> ConformalMechanics:
    r"""
    Return `\mathcal{I} = p_\phi^2 + k^2 g^2/\sin^2 k\phi` for rational `k`. For an integer, it
    is the Calogero model `I_2(k)` with equal couplings, in polar coordinates.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.dihedral(3).casimir()
        p_phi^2 + 9*g^2/sin(3*phi)^2
    """
    return ttw(k, 0, _coupling("g", g) ** 2)


def charge_monopole(q: Any = None) -> ConformalMechanics:
    r"""
    Return a charge near a monopole of strength `q`: `H = p^2/2 + q^2/(2 r^2)`, with
    `\{p_i, p_j\} = -q \epsilon_{ijk} x_k / r^3`. Its Casimir is the square of `J = x \times p -
    q x/r`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.charge_monopole()
        sage: J = M.known_integrals()
        sage: J["J1"]^2 + J["J2"]^2 + J["J3"]^2 == M.casimir()
        True
    """
    q = _coupling("q", q)
    x, p = _cartesian(3, [q])
    r = SR(sum(position**2 for position in x)).sqrt()
    cycles = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    brackets = {(p[i], p[j]): -q * x[k] / r**3 for i, j, k in cycles}
    integrals = {f"J{i + 1}": x[j] * p[k] - x[k] * p[j] - q * x[i] / r for i, j, k in cycles}
    hamiltonian = sum(momentum**2 for momentum in p) / 2 + q**2 / (2 * r**2)
    return _system(
        "charge-monopole system",
        {"q": q},
        Definition.read(False, hamiltonian, x, p, brackets),
        integrals,
    )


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
    (x, p), size = _cartesian(n, []), range(n)
    s = [[SR.zero()] * n for _ in size]
    for i, j in combinations(size, 2):
        s[i][j] = SR.symbol(_pair_name("s", i, j))
        s[j][i] = -s[i][j]
    brackets = {}
    for i, j, k in combinations(size, 3):
        a, b, c = s[i][j], s[j][k], s[i][k]
        brackets.update({(a, b): -c / 2, (b, c): -a / 2, (c, a): -b / 2})
    if n == 2:  # the one spin has no bracket, and is still no parameter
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
    return _system(f"spin Calogero model of {n} particles", {}, definition, {"P": sum(p)})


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
    couplings = {"g": _coupling("g", g), "h": _coupling("h", h)}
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
    return _system("Wolfes model", couplings, definition, {"P": sum(p), "C": casimir})

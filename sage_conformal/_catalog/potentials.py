"""One particle in flat space."""

from __future__ import annotations

from functools import partial
from math import comb
from typing import Any

from sage.functions.trig import cos, sin
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from .._algebra.forms.numbers import sage_number
from .._algebra.kernel.literals import read_integer, read_rational
from .._algebra.text.expressions import exact_expression
from .._runtime.interrupts import shielded
from .._runtime.limits import check_limit
from .._typed.definition import Definition
from .._typed.typed_model import BUILDERS
from ..mechanics.conformal import ConformalMechanics
from .building import (
    angular_momenta,
    cartesian_symbols,
    free_symbols,
    named_definition,
    named_system,
    pair_name,
    read_coupling,
    read_couplings,
    system_of,
    with_declared_signs,
)


@shielded
def free_particle(dimension: Any = 3) -> ConformalMechanics:
    r"""
    Return `H = p^2/2`, with the momenta and angular momenta as integrals.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.free_particle(3).casimir().expression("spherical")
        p_theta^2 + p_phi^2/sin(theta)^2
    """
    x, p = cartesian_symbols(read_integer(dimension, "the dimension", 1), [])
    integrals = {f"P{i + 1}": momentum for i, momentum in enumerate(p)}
    integrals.update(
        {pair_name("L", *pair): value for pair, value in angular_momenta(x, p).items()}
    )
    definition = Definition.read(False, sum(momentum**2 for momentum in p) / 2, x, p, None)
    return named_system(f"free particle in dimension {len(x)}", {}, definition, integrals)


@shielded
@with_declared_signs
def conformal_particle(g: Any = None) -> ConformalMechanics:
    r"""
    Return `H = p^2/2 + g^2/(2 x^2)` on a line. Its Casimir is the constant `g^2`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.conformal_particle(g=2*I).casimir()
        -4
    """
    g = read_coupling("g", g)
    x, p = free_symbols(["x", "p"], [g])
    definition = Definition.read(False, p**2 / 2 + g**2 / (2 * x**2), [x], [p], None)
    return named_system("conformal particle", {"g": g}, definition, {})


@shielded
@with_declared_signs
def inverse_squares(couplings: Any = 3) -> ConformalMechanics:
    r"""
    Return the generic potential `H = p^2/2 + \sum a_i/x_i^2`, given the dimension or the `a_i`.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.inverse_squares([1, 0, 2]).known_integrals()["H3"]
        1/2*p3^2 + 2/x3^2
    """
    named = read_couplings(couplings)
    a = list(named.values())
    x, p = cartesian_symbols(len(a), a)
    integrals = {f"H{i + 1}": p[i] ** 2 / 2 + a[i] / x[i] ** 2 for i in range(len(a))}
    definition = Definition.read(False, sum(integrals.values()), x, p, None)
    for (i, j), momentum in angular_momenta(x, p).items():
        integrals[pair_name("I", i, j)] = (
            momentum**2 + 2 * a[i] * x[j] ** 2 / x[i] ** 2 + 2 * a[j] * x[i] ** 2 / x[j] ** 2
        )
    return named_system(
        f"inverse-square potential in dimension {len(a)}", named, definition, integrals
    )


@shielded
@with_declared_signs
def ttw(k: Any, alpha: Any = None, beta: Any = None) -> ConformalMechanics:
    r"""
    Return the Tremblay-Turbiner-Winternitz model without its oscillator term:
    `\mathcal{I} = p_\phi^2 + k^2 \alpha/\cos^2 k\phi + k^2 \beta/\sin^2 k\phi`.

    For `k = a/b` in lowest terms, its integrals ``A`` and ``B`` have spin `a`. With
    `w^2 = -\mathcal{I}`, they are given by
    `A + wB = (\mathcal{I} \cos 2k\phi + k^2 (\beta - \alpha) + w p_\phi \sin 2k\phi)^b (p_r +
    w/r)^{2a}`. For a symbolic or irrational `k`, these integrals are absent.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.ttw(3/2)
        sage: A = M.known_integrals()["A"]
        sage: A.spin(), A.order(), M.is_integral(A)
        (3, 10, True)
        sage: M = models.ttw(var("k"), beta=0)
        sage: M.casimir().bracket(M.momenta()[1])
        -2*alpha*k^3*sin(k*phi)/cos(k*phi)^3
    """
    return system_of(wedge("TTW model", 1, k, alpha, beta))


def wedge(title: str, divisor: int, k: Any, alpha: Any, beta: Any) -> Definition:
    """
    Return the definition of the TTW model with ``k / divisor`` in place of k.

    For k = a/b in lowest terms, its integrals have the spin ``a / divisor``.
    """
    alpha, beta = read_coupling("alpha", alpha), read_coupling("beta", beta)
    given = SR.zero() if isinstance(k, (str, bool)) else exact_expression(k)
    is_rational = not given.variables() and given in QQ
    if is_rational:
        if (ratio := read_rational(k, "k")) <= 0:
            raise ValueError(f"k must be a positive rational number, not {ratio}")
        check_limit("spin", ratio.numerator, "the numerator {} of k")
        check_limit("exponent", ratio.denominator, "the denominator {} of k")
    k = sage_number(ratio) if is_rational else given
    phi, p, r, p_r = free_symbols(["phi", "p_phi", "r", "p_r"], [alpha, beta, SR(k)])
    n = k / divisor
    casimir = p**2 + n**2 * alpha / cos(n * phi) ** 2 + n**2 * beta / sin(n * phi) ** 2
    couplings, definition = (
        {"k": k, "alpha": alpha, "beta": beta},
        Definition.read(True, casimir, [phi], [p], None),
    )
    if not is_rational:
        return named_definition(title, couplings, definition, {})

    def power(a: Any, b: Any, e: int) -> list[Any]:
        """Return A and B in (a + b w)^e = A + B w, where w^2 = -I."""
        return [
            sum(
                comb(e, j) * a ** (e - j) * b**j * (-casimir) ** (j // 2)
                for j in range(parity, e + 1, 2)
            )
            for parity in (0, 1)
        ]

    a, b = power(
        casimir * cos(2 * n * phi) + n**2 * (beta - alpha), p * sin(2 * n * phi), ratio.denominator
    )
    c, d = power(p_r, 1 / r, 2 * ratio.numerator // divisor)
    integrals = {"A": a * c - casimir * b * d, "B": a * d + b * c}
    return named_definition(title, couplings, definition, integrals)


BUILDERS["TTW model"] = partial(wedge, "TTW model", 1)


@shielded
@with_declared_signs
def dihedral(k: Any, g: Any = None) -> ConformalMechanics:
    r"""
    Return `\mathcal{I} = p_\phi^2 + k^2 g^2/\sin^2 k\phi`. For an integer `k`, it
    is the Calogero model `I_2(k)` with equal couplings, in polar coordinates.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: models.dihedral(3).casimir()
        p_phi^2 + 9*g^2/sin(3*phi)^2
    """
    return ttw(k, 0, read_coupling("g", g) ** 2)


@shielded
@with_declared_signs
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
    q = read_coupling("q", q)
    x, p = cartesian_symbols(3, [q])
    r = SR(sum(position**2 for position in x)).sqrt()
    cycles = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    brackets = {(p[i], p[j]): -q * x[k] / r**3 for i, j, k in cycles}
    integrals = {f"J{i + 1}": x[j] * p[k] - x[k] * p[j] - q * x[i] / r for i, j, k in cycles}
    hamiltonian = sum(momentum**2 for momentum in p) / 2 + q**2 / (2 * r**2)
    return named_system(
        "charge-monopole system",
        {"q": q},
        Definition.read(False, hamiltonian, x, p, brackets),
        integrals,
    )
